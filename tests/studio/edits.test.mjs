// The diagram's edits change only what they must, in each way that YAML can be written.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { build, library } from "./support.mjs";

const outfile = join(build, "studio/edits.mjs");
const banner = {
  js: 'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);',
};
library("esbuild").buildSync({
  entryPoints: [join(build, "studio/page/edits.ts")],
  outfile,
  bundle: true,
  format: "esm",
  platform: "node",
  banner,
});
const edits = await import(outfile);

test("a value is set in a block, in braces, and where its maps are missing", () => {
  for (const [before, after] of [
    ["nodes:\n  a: {type: gain}  # why\n", "nodes:\n  a: {type: gain, gain: 3}  # why\n"],
    ["nodes:\n  a: {gain: 1 dB, scale: 2}\n", "nodes:\n  a: {gain: 3, scale: 2}\n"],
    [
      "nodes:\n  a:\n    type: gain # why\n  # b\n  b: {}\n",
      "nodes:\n  a:\n    type: gain # why\n    gain: 3\n  # b\n  b: {}\n",
    ],
    [
      "nodes:\n  a:\n    gain:\n      - 1\n      - 2\n    scale: 2\n",
      "nodes:\n  a:\n    gain: 3\n    scale: 2\n",
    ],
    ["nodes: {}\n", "nodes: {a: {gain: 3}}\n"],
    ["nodes:\nconnect: x\n", "nodes: {a: {gain: 3}}\nconnect: x\n"],
    [
      "tapegraph: 1\n# wires\nconnect: x\n",
      "tapegraph: 1\n\nnodes:\n  a: {gain: 3}\n# wires\nconnect: x\n",
    ],
    ["extends: revox", "extends: revox\n\nnodes:\n  a: {gain: 3}\n"],
  ])
    assert.equal(edits.setValue(before, ["nodes", "a", "gain"], "3"), after);
});

test("a setting goes into the parameter's default, also of one that is inherited", () => {
  assert.equal(edits.writeSetting("params:\n  a: 1 # why\n", "a", "2"), "params:\n  a: 2 # why\n");
  assert.equal(
    edits.writeSetting("params:\n  a: {from: x}\n", "a", "2"),
    "params:\n  a: {from: x, default: 2}\n",
  );
  assert.equal(
    edits.writeSetting("extends: revox\nparams:\n  b: 1\n", "a", "2"),
    "extends: revox\nparams:\n  b: 1\n  a: {from: revox, default: 2}\n",
  );
  assert.equal(
    edits.writeSetting("nodes: {a: {graph: x}}", "a.b.c", "2"),
    "nodes: {a: {graph: x, b.c: 2}}",
  );
  assert.throws(() => edits.writeSetting("params: {a: 1}", "a", "[1, 2]"), /preset/);
});

test("wires are added, cut and led through a node, in a list or alone", () => {
  const isInput = (word) => word === "m.wet";
  const at = (text, word) => text.lastIndexOf(word);
  for (const [text, added, inserted, cut] of [
    [
      "connect: in -> a -> b -> out # why",
      "connect: [in -> a -> b -> out, x -> y] # why",
      "connect: in -> a -> n -> b -> out # why",
      "connect: [in -> a, b -> out] # why",
    ],
    [
      "connect: [in -> a, a -> b]",
      "connect: [in -> a, a -> b, x -> y]",
      "connect: [in -> a, a -> n -> b]",
      "connect: [in -> a]",
    ],
    [
      "connect:\n- in -> a\n- a -> b # why\n",
      "connect:\n- in -> a\n- a -> b # why\n- x -> y\n",
      "connect:\n- in -> a\n- a -> n -> b # why\n",
      "connect:\n- in -> a\n# why\n",
    ],
  ]) {
    assert.equal(edits.addChain(text, ["x", "y"]), added);
    assert.equal(edits.insertInWire(text, at(text, "b"), "n"), inserted);
    assert.equal(edits.removeWire(text, at(text, "b"), isInput), cut);
  }
  const text = "connect: [a -> m.wet -> out]";
  assert.equal(edits.removeWire(text, at(text, "m.wet"), isInput), "connect: [m -> out]");
});

test("what led through a deleted node leads past it", () => {
  const nodes =
    "nodes:\n  # the first\n  a: {type: gain}\n  b:\n    type: gain\n  c: {type: wow}\n";
  assert.equal(
    edits.removeNode(`${nodes}connect:\n  - in -> a -> b\n  - c -> b.speed\n  - b -> out\n`, "b"),
    "nodes:\n  # the first\n  a: {type: gain}\n  c: {type: wow}\nconnect:\n  - in -> a\n  - a -> out\n",
  );
  assert.equal(
    edits.removeNode("nodes: {a: {type: gain}}\nconnect: in -> a -> out\n", "a"),
    "connect: in -> out\n",
  );
});
