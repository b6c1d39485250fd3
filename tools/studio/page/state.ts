// What the parts of the page share, and the events by which they follow it.
import type { Catalogue, Check, Clip, Control, Design, Outline, Point } from "./api";

export const state = {
  graph: "",
  preset: "",
  settings: new Map<string, string>(),
  revision: 0,
  catalogue: { types: [], graphs: [], units: [] } as Catalogue,
  check: null as Check | null,
  /** The last design that compiled, and its outline. */
  good: null as { design: Design; outline: Outline } | null,
  /** The sub-graph that the diagram shows, such as "deck.", and the id that is selected in it. */
  scope: "",
  selected: "",
  clip: { name: "", seconds: 0, rate: 0, peaks: [] } as Clip,
  loop: [0, 0] as Point,
  held: null as Design | null,
  heldGain: 1,
  listen: "a" as "a" | "b" | "difference" | "dry",
};

type Event =
  | "edited" // the design has changed
  | "checked" // the compiler has answered
  | "compiled" // and `good` is new
  | "selected"
  | "documents"
  | "clip"
  | "looped"
  | "listening" // what is heard of A and B
  | "matched"; // their loudness

const events = new EventTarget();
export const emit = (event: Event) => events.dispatchEvent(new CustomEvent(event));
export function on(wanted: Event[], act: () => unknown) {
  for (const event of wanted) events.addEventListener(event, act);
}

export const typeNamed = (name: string) => state.catalogue.types.find((type) => type.name === name);
export const subGraph = (id: string) =>
  state.good?.outline.subGraphs.find((each) => each.id === id);

/** The parameters of a node or a sub-graph, under their whole names. */
export function controlsOf(id: string): Control[] {
  const isIt = (node: { id: string; kind: string }) => node.id === id && node.kind === "node";
  return (subGraph(id) ?? state.good?.outline.nodes.find(isIt))?.controls ?? [];
}

/** Those that the diagram shows: its own file first, and then the ones that it extends. */
export const scopeFiles = () =>
  (state.scope ? subGraph(state.scope.slice(0, -1)) : state.good?.outline)?.files ?? [];

export const isShipped = (name: string) => name.startsWith("shipped:");
export const titleOf = (name: string) => name.replace("shipped:", "");
export const stemOf = (name: string) => titleOf(name).replace(/^.*\/|(\.preset)?\.ya?ml$/g, "");
