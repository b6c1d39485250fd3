// A is the design as it stands, and B one that was held. B plays as loud as A.
import { call, Lost } from "./api";
import { open } from "./documents";
import { byId, html, switcher } from "./dom";
import { emit, on, state } from "./state";

type Pair = {
  change: [string, string][];
  null: number;
  fittedNull: number;
  gain: number;
  costA: number;
  costB: number;
};

const figures = byId<HTMLElement>("figures");
const showChoice = switcher(
  byId("listen"),
  { a: "A", b: "B", difference: "A − B", dry: "Dry" },
  (key) => {
    state.listen = key;
    emit("listening");
  },
);
let round = 0;

function list(rows: [string, string][]) {
  figures.replaceChildren(
    ...rows.map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value))),
  );
}

function showButtons() {
  showChoice(state.listen);
  for (const each of document.querySelectorAll<HTMLButtonElement>(
    "#restore, #release, #listen [value=b], #listen [value=difference]",
  ))
    each.disabled = !state.held;
}

async function compare() {
  const own = ++round;
  if (!state.held || !state.good)
    return list([["Hold the machine as B, change it, and switch between the two.", ""]]);
  figures.classList.add("stale");
  try {
    let pair: Pair | null = null;
    while (!pair && own === round)
      pair = await call("compare", { a: state.good.design, b: state.held, loop: state.loop });
    if (!pair || own !== round) return;
    const depth = (level: number) => (level <= -400 ? "identical" : `${level.toFixed(1)} dB`);
    const cost = (share: number) => `${(100 * share).toPrecision(2)} %`;
    list([
      ...pair.change,
      ["Null", depth(pair.null)],
      ["With gain and delay fitted", depth(pair.fittedNull)],
      ["Share of a core: A, B", `${cost(pair.costA)}, ${cost(pair.costB)}`],
      ["Gain on B, for equal loudness", `${(20 * Math.log10(pair.gain)).toFixed(1)} dB`],
    ]);
    state.heldGain = pair.gain;
    emit("matched");
  } catch (failure) {
    if (own === round && !(failure instanceof Lost)) list([[(failure as Error).message, ""]]);
  }
  if (own === round) figures.classList.remove("stale");
}

function hold(design: typeof state.held) {
  Object.assign(state, { held: design, heldGain: 1, listen: "a" });
  figures.classList.remove("stale");
  list([["Comparing…", ""]]);
  emit("listening");
  return compare();
}

/** `use` makes that graph the one that plays. */
export function offerHolding(use: (graph: string) => Promise<void>) {
  byId("hold").onclick = () => hold(state.good?.design ?? null);
  byId("release").onclick = () => hold(null);
  byId("restore").onclick = async () => {
    const { held } = state;
    if (!held) return;
    if (held.graph !== state.graph) await use(held.graph);
    Object.assign(state, { preset: held.preset, settings: new Map(held.settings) });
    for (const [name, text] of Object.entries(held.texts)) (await open(name)).edit(text);
    emit("edited");
  };
  return hold(null);
}

on(["compiled", "clip", "looped"], compare);
on(["listening"], showButtons);
