// A suite in the graph's folder: its bounds are drawn on the bench, and the machine can be tuned to it.
import { call, oneAtATime } from "./api";
import { type Bound, showBounds } from "./bench";
import { byId, option, refill } from "./dom";
import { closer, dismiss, notify } from "./notices";
import { givenText, useNewPreset } from "./panel";
import { on, state, stemOf } from "./state";

type Tuned = {
  preset: string;
  problems: string[];
  values: { name: string; at: string; before: string; after: string; remark: string }[];
};

const suites = byId<HTMLSelectElement>("suite");
const button = byId<HTMLButtonElement>("tune");

export function offerSuites(names: string[]) {
  if (document.activeElement === suites) return;
  const chosen = suites.value;
  refill(suites, [option("", "No suite"), ...names.map((name) => option(name, name))]);
  suites.value = names.includes(chosen) ? chosen : "";
}

const draw = oneAtATime(async () => {
  const design = state.good?.design;
  button.disabled = suites.value === "";
  showBounds(
    design && suites.value ? await call<Bound[]>("bounds", { suite: suites.value, design }) : [],
  );
});

async function tune() {
  notify("tune", "Tuning…", closer("tune"));
  const request = { suite: suites.value, design: state.good?.design, given: givenText() };
  const tuned = await call<Tuned | null>("tune", request).finally(() => dismiss("tune"));
  if (!tuned) return;
  const name = await useNewPreset(`${stemOf(state.graph)}_tuned`, tuned.preset);
  const changes = tuned.values.map(
    ({ name, at, before, after, remark }) =>
      `${name}${at && ` at ${at}`}: ${before} → ${after}${remark && ` (${remark})`}`,
  );
  const verdict = tuned.problems.length === 0 ? ["Every bound is met."] : tuned.problems;
  notify(
    "tune",
    [`You now hear the preset ${name}.`, ...changes, ...verdict].join("\n"),
    closer("tune"),
  );
}

suites.onchange = draw;
button.onclick = tune;
on(["compiled"], draw);
