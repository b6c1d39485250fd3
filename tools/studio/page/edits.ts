// Small edits to a graph's text. Each replaces as little as it can, so comments and layout stay.
import {
  isMap,
  isNode,
  isScalar,
  isSeq,
  type Pair,
  parseDocument,
  type Scalar,
  type YAMLMap,
} from "yaml";
import type { Range } from "./api";

const rootOf = (text: string) =>
  parseDocument(text, { schema: "failsafe", uniqueKeys: false }).contents;
const keyOf = (pair: Pair) => (isScalar(pair.key) ? String(pair.key.value) : "");
const pairOf = (map: unknown, key: string) =>
  isMap(map) ? map.items.find((pair) => keyOf(pair) === key) : undefined;
const splice = (text: string, from: number, to: number, insert: string) =>
  text.slice(0, from) + insert + text.slice(to);
const lineStart = (text: string, at: number) => text.lastIndexOf("\n", at - 1) + 1;
const lineEnd = (text: string, at: number) => `${text}\n`.indexOf("\n", at);
const indentAt = (text: string, at: number) =>
  text.slice(lineStart(text, at)).match(/^ */)?.[0] ?? "";

/** Without the blank space and the comments that follow it. */
function rangeOf(node: unknown): Range {
  if ((isMap(node) || isSeq(node)) && !node.flow) {
    const last: unknown = node.items.at(-1);
    return {
      from: node.range?.[0] ?? 0,
      to: (isMap(node) ? spanOf(last as Pair) : rangeOf(last)).to,
    };
  }
  const [from, to] = (isNode(node) && node.range) || [0, 0];
  return { from, to };
}

const spanOf = (pair: Pair): Range => ({
  from: rangeOf(pair.key).from,
  to: Math.max(rangeOf(pair.key).to, rangeOf(pair.value).to),
});

/** As YAML that reads back as this text, also inside braces. */
export const scalar = (text: string) =>
  /^[\w.+\-$][\w .+\-%/]*$/.test(text) || text.startsWith("[") ? text : JSON.stringify(text);

/** The entries of `nodes`, or of another section. */
export function entries(text: string, section = "nodes"): (Range & { id: string })[] {
  const map = pairOf(rootOf(text), section)?.value;
  return isMap(map) ? map.items.map((pair) => ({ id: keyOf(pair), ...spanOf(pair) })) : [];
}

/** The text at that path of keys, if it is there and is one value. */
export function valueAt(text: string, path: string[]): string | undefined {
  const node = path.reduce<unknown>((map, key) => pairOf(map, key)?.value, rootOf(text));
  return isScalar(node) ? String(node.value) : undefined;
}

function addPair(text: string, map: YAMLMap, pair: string): string {
  const last = map.items.at(-1);
  if (!last) return splice(text, rangeOf(map).from + 1, rangeOf(map).from + 1, pair);
  const { from, to } = spanOf(last);
  if (map.flow) return splice(text, to, to, `, ${pair}`);
  const end = lineEnd(text, to - 1);
  return splice(text, end, end, `\n${indentAt(text, from)}${pair}`);
}

/** Sets the value at a path of keys, and makes the maps that are missing on the way. */
export function setValue(text: string, path: string[], value: string): string {
  const nested = (keys: string[]): string =>
    keys.reduceRight((inner, key) => `{${key}: ${inner}}`, value);
  let map = rootOf(text) as YAMLMap;
  for (const [depth, key] of path.entries()) {
    const pair = pairOf(map, key);
    const [next, ...rest] = path.slice(depth + 1);
    if (!pair && depth === 0 && !map.flow && next)
      return addSection(text, map, `${key}:\n  ${next}: ${nested(rest)}`);
    if (!pair) return addPair(text, map, `${key}: ${nested(path.slice(depth + 1))}`);
    if (next && isMap(pair.value)) {
      map = pair.value;
      continue;
    }
    const whole = nested(path.slice(depth + 1));
    const { from, to } = rangeOf(pair.value);
    const isInline = from < to && !text.slice(rangeOf(pair.key).to, from).includes("\n");
    return isInline
      ? splice(text, from, to, whole)
      : splice(
          text,
          rangeOf(pair.key).to,
          Math.max(spanOf(pair).to, rangeOf(pair.key).to + 1),
          `: ${whole}`,
        );
  }
  return text;
}

/** Before the wires, where a reader looks for nodes and parameters. */
function addSection(text: string, root: YAMLMap, section: string): string {
  const connect = root.items.findIndex((pair) => keyOf(pair) === "connect");
  const before = root.items[connect - 1];
  if (!before) return `${text.trimEnd()}\n\n${section}\n`;
  const end = lineEnd(text, spanOf(before).to - 1);
  return splice(text, end, end, `\n\n${section}`);
}

/** Takes out an item with its comma, or with its lines if it is not in brackets. */
function removeItem(text: string, { from, to }: Range, inFlow: boolean | undefined): string {
  if (!inFlow) {
    const comment = text.slice(to, lineEnd(text, to - 1)).trim();
    const kept = comment ? `${indentAt(text, from)}${comment}\n` : "";
    return splice(text, lineStart(text, from), lineEnd(text, to - 1) + 1, kept);
  }
  const after = text.slice(to).match(/^\s*,[ \t]*/)?.[0];
  const before = text.slice(0, from).match(/,\s*$/)?.[0];
  return before
    ? splice(text, from - before.length, to, "")
    : splice(text, from, to + (after?.length ?? 0), "");
}

export function removeValue(text: string, path: string[]): string {
  const map = path
    .slice(0, -1)
    .reduce<unknown>((outer, key) => pairOf(outer, key)?.value, rootOf(text));
  const pair = pairOf(map, path.at(-1) ?? "");
  if (!pair || !isMap(map)) return text;
  if (map.items.length === 1 && path.length > 1) return removeValue(text, path.slice(0, -1));
  return removeItem(text, spanOf(pair), map.flow);
}

/** A chain of wires as it is written, and the list that it is in, if any. */
type Chain = Range & { words: string[]; list?: { flow?: boolean } };

function chainsIn(node: unknown, list?: Chain["list"]): Chain[] {
  if (isSeq(node)) return node.items.flatMap((item) => chainsIn(item, node));
  if (isMap(node))
    return node.items
      .filter((pair) => keyOf(pair) !== "by")
      .flatMap((pair) => chainsIn(pair.value));
  const written = String((node as Scalar | undefined)?.value ?? "");
  return written.includes("->")
    ? [{ ...rangeOf(node), words: written.split("->").map((word) => word.trim()), list }]
    : [];
}

const chainsOf = (text: string) => chainsIn(pairOf(rootOf(text), "connect")?.value);

function replaceChain(text: string, chain: Chain, chains: string[][]): string {
  const lines = chains.filter((words) => words.length > 1).map((words) => words.join(" -> "));
  if (chain.list && lines.length === 0) return removeItem(text, chain, chain.list.flow);
  const separator = chain.list && !chain.list.flow ? `\n${indentAt(text, chain.from)}- ` : ", ";
  const joined = lines.join(separator);
  return splice(
    text,
    chain.from,
    chain.to,
    chain.list || lines.length === 1 ? joined : `[${joined}]`,
  );
}

/** The chain in which a wire's end is written at that place, and the index of that word. */
function wireAt(text: string, at: number): [Chain, number] {
  const chain = chainsOf(text).find(({ from, to }) => from <= at && at < to);
  const index = chain ? text.slice(chain.from, at).split("->").length - 1 : 0;
  if (!chain || index === 0)
    throw new Error("This wire is written in a way that only the text can change.");
  return [chain, index];
}

export function insertInWire(text: string, at: number, id: string): string {
  const [chain, index] = wireAt(text, at);
  return replaceChain(text, chain, [chain.words.toSpliced(index, 0, id)]);
}

/** `isInput` tells whether a word such as "blend.wet" names an input, and so cannot start a chain. */
export function removeWire(text: string, at: number, isInput: (word: string) => boolean): string {
  const [chain, index] = wireAt(text, at);
  const bare = (word: string) => word.replace(/\..*/, "");
  const first = chain.words
    .slice(0, index)
    .map((word, i) => (i > 0 && i === index - 1 && !isInput(word) ? bare(word) : word));
  const second = chain.words
    .slice(index)
    .map((word, i) => (i === 0 && isInput(word) ? bare(word) : word));
  return replaceChain(text, chain, [first, second]);
}

export function addChain(text: string, words: string[]): string {
  const connect = pairOf(rootOf(text), "connect")?.value;
  if (isMap(connect)) throw new Error("A choice picks these wires, so add this one in the text.");
  const last = chainsOf(text).at(-1);
  if (!last)
    return `${removeValue(text, ["connect"]).trimEnd()}\n\nconnect:\n  - ${words.join(" -> ")}\n`;
  if (!last.list || last.list.flow) return replaceChain(text, last, [last.words, words]);
  const end = lineEnd(text, last.to - 1);
  return splice(text, end, end, `\n${indentAt(text, last.from)}- ${words.join(" -> ")}`);
}

/** What led through the node then leads past it. */
export function removeNode(text: string, id: string): string {
  const isIt = (word: string) => word.split(".")[0] === id;
  const chains = chainsOf(text).filter(({ words }) => words.some(isIt));
  const before = chains.flatMap(({ words }) => (words.at(-1) === id ? words.slice(-2, -1) : []));
  const through = chains.flatMap(({ words }) =>
    words.filter((_, i) => words[i + 1] === id && i + 2 < words.length),
  );
  let result = text;
  for (const chain of chains.reverse()) {
    const rest = chain.words.filter((word) => !isIt(word));
    const sources = chain.words[0] === id ? [...through, ...before].slice(0, 1) : [];
    result = replaceChain(result, chain, [[...sources, ...rest]]);
  }
  if (chainsOf(result).length === 0) result = removeValue(result, ["connect"]);
  return removeValue(result, ["nodes", id]);
}

/** Writes a setting such as "drive" or "tape.gap" into the graph's own text. */
export function writeSetting(text: string, name: string, value: string): string {
  const [id = "", ...rest] = name.split(".");
  if (rest.length > 0) return setValue(text, ["nodes", id, rest.join(".")], value);
  if (value.startsWith("["))
    throw new Error(`A default is one value, so save the list for ${name} as a preset.`);
  const declared = pairOf(pairOf(rootOf(text), "params")?.value, id);
  if (declared)
    return setValue(
      text,
      isMap(declared.value) ? ["params", id, "default"] : ["params", id],
      value,
    );
  const base = valueAt(text, ["extends"]);
  if (!base || ["seed", "track"].includes(id))
    throw new Error(`${name} is no parameter of the graph; save it as a preset.`);
  return setValue(text, ["params", id], `{from: ${scalar(base)}, default: ${value}}`);
}
