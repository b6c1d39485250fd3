// The studio's server keeps to its user, and to its folder.
import assert from "node:assert/strict";
import { once } from "node:events";
import { request } from "node:http";
import { test } from "node:test";
import { Studio } from "./support.mjs";

const wire = "tapegraph: 1\nconnect: in -> out\n";
const design = (graph, texts = {}, settings = []) => ({ graph, preset: "", settings, texts });

async function statusOf(address, options = {}) {
  const sent = request(address, { ...options, agent: false });
  sent.flushHeaders();
  const [response] = await once(sent, "response");
  sent.destroy();
  return response.statusCode;
}

test("it listens on loopback, and needs its token, its host and its origin", async (t) => {
  const studio = await new Studio(t).start("--no-browser");
  const { origin, port } = new URL(studio.address);
  assert.match(studio.address, /^http:\/\/127\.0\.0\.1:\d+\/[0-9a-f]{32}\/$/);
  const listening = studio.shell(`awk '$4 == "0A" { print $2 }' /proc/net/tcp*`).split("\n");
  const own = Number(port).toString(16).toUpperCase().padStart(4, "0");
  assert.deepEqual(
    listening.filter((each) => each.endsWith(`:${own}`)),
    [`0100007F:${own}`],
  );

  const post = (headers) => ({ method: "POST", headers });
  for (const [address, options, status] of [
    [studio.address, {}, 200],
    [studio.address, { headers: { host: "localhost:9", origin: "http://localhost:9" } }, 200], // a forwarded port
    [`${origin}/`, {}, 403],
    [`${origin}/main.js`, {}, 403],
    [`${origin}/${"0".repeat(32)}/`, {}, 403],
    [studio.address, { headers: { host: "tape.example" } }, 403],
    [studio.address, { headers: { host: "localhost.tape.example" } }, 403],
    [`${studio.address}list`, post({ origin: "http://tape.example", "content-length": 0 }), 403],
    [`${studio.address}list`, post({ origin: "null", "content-length": 0 }), 403],
    [`${studio.address}list`, {}, 405],
    [`${studio.address}licences.txt`, {}, 404],
    [`${studio.address}check`, post({ "content-length": 9 << 20 }), 413],
    [`${studio.address}upload/a.wav`, post({ "content-length": 257 << 20 }), 413],
    [`${studio.address}check`, post({ "transfer-encoding": "chunked" }), 411],
  ])
    assert.equal(await statusOf(address, options), status, `${address} ${JSON.stringify(options)}`);

  assert.throws(
    () => studio.shell(`tapegraph studio --no-browser --port ${port}`),
    /cannot listen on port/,
  );
  assert.equal(await studio.kill(), 0);
});

test("it reads and writes only YAML, and only in its folder, whatever links say", async (t) => {
  const studio = new Studio(t, {
    "g.yaml": wire,
    "notes.txt": "private",
    "../outside.yaml": "private: 1",
  });
  studio.shell(
    "ln -s ../outside.yaml link.yaml; ln -s .. up; ln -s notes.txt notes.yaml; ln -s ../new.yaml dangling.yaml; mkfifo pipe.yaml; ln -s ../outside.yaml .g.yaml.draft",
  );
  await studio.start("--no-browser", "g.yaml");
  const state = () => studio.shell("cd ..; find . -type f | sort | xargs sha256sum");
  const before = state();
  for (const name of [
    "../outside.yaml",
    `${studio.root}/outside.yaml`,
    "link.yaml",
    "up/outside.yaml",
    "notes.txt",
    "notes.yaml",
    "dangling.yaml",
    "pipe.yaml",
    "shipped:../docs/x",
    "g.yaml\0.txt",
  ]) {
    assert.match(await studio.call("open", { name }), /^400/, name);
    assert.match(await studio.call("save", { name, text: "x", version: "" }), /^400/, name);
    assert.match(
      await studio.call("draft", { name, draft: { text: "x", version: "", tab: "" } }),
      /^400/,
      name,
    );
    const file = JSON.stringify(name);
    for (const text of [
      `extends: ${file}`,
      `nodes: {a: {graph: ${file}}}\nconnect: in -> a -> out`,
      `extends: revox\nnodes: {tape: {stock: ${file}}}`,
    ]) {
      const answer = await studio.call("check", {
        design: design("g.yaml", { "g.yaml": `tapegraph: 1\n${text}` }),
      });
      if (!name.includes("\0")) assert.equal(answer.outline, null);
      assert.doesNotMatch(JSON.stringify(answer), /private/);
    }
  }
  assert.match(
    await studio.call("draft", { name: "g.yaml", draft: { text: "x", version: "", tab: "" } }),
    /in the way/,
  );
  const { version } = await studio.call("open", { name: "shipped:parts/wear" });
  assert.match(
    await studio.call("save", { name: "shipped:parts/wear", text: "x", version: `no ${version}` }),
    /is shipped/,
  );
  assert.equal((await fetch(`${studio.address}made/notes.txt`)).status, 400);
  assert.equal(state(), before);
  assert.deepEqual(await studio.call("create", { stem: "../g", isPreset: false, text: "" }), {
    name: "___g.yaml",
  });
  assert.deepEqual(await studio.call("create", { stem: "g", isPreset: false, text: "" }), {
    name: "g-2.yaml",
  });
});

test("it opens the browser, and the page starts no program", async (t) => {
  const studio = new Studio(t);
  for (const program of ["xdg-open", "ffmpeg", "ffprobe", "dot"])
    studio.write(`../${program}`, `#!/bin/sh\necho ${program} "$1" >> started`, 0o755);
  await studio.start();
  const upload = await fetch(`${studio.address}upload/a%20b.m4a`, {
    method: "POST",
    body: "not for libsndfile",
  });
  assert.match(await upload.text(), /cannot read 'a b\.m4a'; a dropped file must be/);
  studio.write("g.yaml", wire);
  assert.equal(
    (await studio.call("make", { kind: "measure", design: design("g.yaml") })).name,
    "g.html",
  );
  assert.equal(studio.read("started"), `xdg-open ${studio.address}\n`);
});

test("a wrong request gets an error, and the server goes on", async (t) => {
  const studio = await new Studio(t).start("--no-browser");
  const odd = {
    name: 1,
    names: [[]],
    design: { graph: "shipped:studer" },
    frames: "x",
    wires: 3,
    a: null,
    kind: {},
    loop: [],
  };
  for (const name of [
    "open",
    "watch",
    "draft",
    "save",
    "create",
    "clip",
    "play",
    "pull",
    "read",
    "check",
    "bench",
    "compare",
    "make",
  ]) {
    for (const body of ["", "[".repeat(100_000), "null", JSON.stringify({ tab: "t", ...odd })])
      assert.equal(
        (await fetch(studio.address + name, { method: "POST", body })).status,
        400,
        `${name} ${body.slice(0, 9)}`,
      );
  }
  const { machines, earlier } = await studio.call("list");
  assert.ok(machines.includes("shipped:studer") && !machines.includes("shipped:studer_a820"));
  assert.ok(earlier.includes("shipped:studer_a820"));
});

test("a newer reading cancels an older one, and another tab takes the sound", async (t) => {
  const studio = await new Studio(t, { "g.yaml": wire }).start("--no-browser");
  const slow = studio.call("bench", {
    kind: "flutter",
    design: design("shipped:tc260", {}, [
      ["solver", "reference"],
      ["oversampling", "128x"],
    ]),
  });
  let answer;
  void slow.then((result) => {
    answer = result;
  });
  while (answer === undefined)
    await studio.call("bench", { kind: "noise", design: design("g.yaml") });
  assert.equal(answer, null);

  const wish = {
    a: design("shipped:transfer"),
    b: design("g.yaml"),
    listen: "difference",
    gain: 1,
    loop: [0, 0],
  };
  await studio.call("clip", { name: "Silence" });
  assert.deepEqual(await studio.call("play", wish), { rate: 48000 });
  await studio.call("read", { wires: ["player", "reel"] });
  const block = await fetch(`${studio.address}pull`, {
    method: "POST",
    body: JSON.stringify({ tab: "test", frames: 8192 }),
  });
  assert.equal((await block.arrayBuffer()).byteLength, 8192 * 2 * 4);
  assert.deepEqual(
    (await studio.call("read", { wires: [] })).scope.traces.map(({ name }) => name),
    ["player", "reel"],
  );
  await studio.call("play", { ...wish, tab: "other" });
  assert.deepEqual(await studio.call("read", { wires: [] }), { playing: false });
});
