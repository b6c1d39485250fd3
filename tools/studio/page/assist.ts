// Completion and help in the editor. The text may be broken, so this goes by the lines near the cursor.
import { autocompletion, type Completion, type CompletionContext } from "@codemirror/autocomplete";
import { hoverTooltip } from "@codemirror/view";
import type { Parameter } from "./api";
import { html } from "./dom";
import { entries, valueAt } from "./edits";
import { controlsOf, scopeFiles, state, typeNamed } from "./state";

const sections = [
  "name",
  "description",
  "extends",
  "channels",
  "params",
  "let",
  "nodes",
  "connect",
  "automation",
];

/** The section and the entry that a place lies in, and that entry's text. */
function surroundings(text: string, at: number) {
  const top = [...text.slice(0, at).matchAll(/^(\w+):/gm)].at(-1);
  const start = (top?.index ?? 0) + (top?.[0].length ?? 0);
  const indent = text.slice(start).match(/^( +)\w/m)?.[1] ?? "  ";
  const keys = [...text.slice(start).matchAll(new RegExp(`^(?:${indent})?(\\w+):`, "gm"))];
  const index = keys.findLastIndex((key) => start + key.index < at);
  const entry = keys[index];
  const body = entry
    ? text.slice(start + entry.index, start + (keys[index + 1]?.index ?? text.length))
    : "";
  return { section: top?.[1] ?? "", id: entry?.[1] ?? "", body };
}

/** The prefix of the ids in that file. */
function prefixOf(file: string) {
  if (scopeFiles().includes(file)) return state.scope;
  const owner = state.good?.outline.subGraphs.find((each) => each.files.includes(file));
  return owner ? `${owner.id}.` : "";
}

function parametersOf(file: string, id: string, body: string): Parameter[] {
  const type = typeNamed(body.match(/\btype: *(\w+)/)?.[1] ?? "");
  const own =
    type?.params ??
    controlsOf(prefixOf(file) + id).map((each) => ({
      ...each,
      name: each.name.replace(/.*\./, ""),
    }));
  return [
    ...own,
    { name: "bypass", help: "Pass the main input on in place of the output", kind: "toggle" },
  ];
}

function describe({ help, min, max, unit, choices }: Parameter) {
  const hasRange = !choices?.length && typeof min === "number" && typeof max === "number";
  const range = choices?.length
    ? choices.join(", ")
    : hasRange
      ? `${min} to ${max} ${unit ?? ""}`.trim()
      : "";
  return range ? `${help} (${range})` : help;
}

function portsOf(text: string, file: string, id: string): Completion[] {
  const whole = prefixOf(file) + id;
  const nodes = state.good?.outline.nodes ?? [];
  const type = typeNamed(
    valueAt(text, ["nodes", id, "type"]) ??
      nodes.find((node) => node.id === whole && node.kind === "node")?.type ??
      "",
  );
  if (type)
    return [...type.inputs, ...type.outputs].map((port) => ({
      label: port.name,
      detail: port.type,
      info: port.help || undefined,
    }));
  const ends = nodes.filter((node) =>
    [`${whole}.in.`, `${whole}.out.`].some((start) => node.id.startsWith(start)),
  );
  return ends.map((node) => ({ label: node.id.replace(/.*\./, "") }));
}

function nodeIds(text: string, file: string): string[] {
  const prefix = prefixOf(file);
  const compiled = (state.good?.outline.outlets ?? []).filter((id) => id.startsWith(prefix));
  return [
    ...entries(text).map(({ id }) => id),
    ...compiled.map((id) => id.slice(prefix.length).replace(/\..*/, "")),
    "in",
    "out",
  ];
}

const plain = (labels: string[]): Completion[] => [...new Set(labels)].map((label) => ({ label }));

/** What may follow `line`, the text of its line before the word that is being typed. */
function offers(text: string, file: string, at: number, line: string): Completion[] {
  const { section, id, body } = surroundings(text, at);
  const key = line.match(/([\w.]+): *([-+\d.e]+ *)?$/);
  if (line.includes("#")) return [];
  if (line === "") return sections.map((label) => ({ label, apply: `${label}:` }));
  if (line.endsWith("$"))
    return plain([
      ...["params", "let"].flatMap((each) => entries(text, each).map((entry) => entry.id)),
      ...(state.good?.outline.panel ?? []).map((each) => each.name),
    ]);
  if (line.endsWith("@")) return plain(nodeIds(text, file));
  if (section === "connect") {
    const owner = line.match(/(\w+)\.$/)?.[1];
    return owner ? portsOf(text, file, owner) : plain(nodeIds(text, file));
  }
  if (key?.[1] === "type")
    return state.catalogue.types.map((type) => ({
      label: type.name,
      detail: type.stage,
      info: type.help,
    }));
  if (key?.[1] === "graph" || key?.[1] === "extends") return plain(state.catalogue.graphs);

  const parameters = section === "nodes" ? parametersOf(file, id, body) : [];
  const parameter = parameters.find(({ name }) => name === key?.[1]);
  if (key?.[2]) {
    const { units } = state.catalogue;
    const dimension = units.find(({ symbol }) => symbol === parameter?.unit)?.dimension;
    const fitting = units.filter((unit) => !parameter || unit.dimension === dimension);
    return key[2].endsWith(" ")
      ? fitting.map((unit) => ({ label: unit.symbol, detail: unit.dimension }))
      : [];
  }
  if (key)
    return plain(parameter?.kind === "toggle" ? ["true", "false"] : (parameter?.choices ?? []));
  if (section !== "nodes" || !/([{,] *|^ {3,})$/.test(line)) return [];
  const first =
    parameters.length === 1
      ? [
          { name: "type", help: "A node type" },
          { name: "graph", help: "A sub-graph" },
        ]
      : [];
  return [...first, ...parameters].map((each) => ({
    label: each.name,
    apply: `${each.name}: `,
    info: describe(each),
  }));
}

function helpFor(text: string, file: string, from: number, to: number): string | undefined {
  const word = text.slice(from, to);
  const before = text.slice(text.lastIndexOf("\n", from - 1) + 1, from);
  const { section, id, body } = surroundings(text, to);
  if (/\btype: *$/.test(before)) return typeNamed(word)?.help;
  if (section === "connect") {
    const port = portsOf(text, file, before.match(/(\w+)\.$/)?.[1] ?? "").find(
      ({ label }) => label === word,
    );
    return port?.detail && `${port.info ?? word}: ${port.detail}`;
  }
  const unit = /\d *$/.test(before) && state.catalogue.units.find(({ symbol }) => symbol === word);
  if (unit) return `The unit of ${unit.dimension}`;
  const known =
    section === "nodes" && text[to] === ":"
      ? parametersOf(file, id, body)
      : (state.good?.outline.panel ?? []);
  const parameter = known.find(({ name }) => name === word);
  return parameter && describe(parameter);
}

export function assistance(file: string) {
  const complete = (context: CompletionContext) => {
    const from = context.matchBefore(/[A-Za-z_%][\w/]*/)?.from ?? context.pos;
    const line = context.state.sliceDoc(context.state.doc.lineAt(from).from, from);
    if (from === context.pos && !context.explicit && !/(: |\d |[.$@])$/.test(line)) return null;
    return {
      from,
      options: offers(context.state.doc.toString(), file, from, line),
      validFor: /^[A-Za-z_%][\w/]*$/,
    };
  };
  const help = hoverTooltip((view, at) => {
    const word = view.state.wordAt(at);
    const text = word && helpFor(view.state.doc.toString(), file, word.from, word.to);
    return text
      ? {
          pos: word.from,
          end: word.to,
          create: () => ({ dom: html("div", { class: "help" }, text) }),
        }
      : null;
  });
  // Enter must stay a new line after "gain: 6 ", so an offer that was not asked for needs an arrow key or Tab.
  return [autocompletion({ override: [complete], icons: false, selectOnOpen: false }), help];
}
