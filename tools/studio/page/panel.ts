// The panel, the selected node's own parameters, and presets.
import { type Control, call } from "./api";
import { button, byId, option, refill } from "./dom";
import { editText } from "./editor";
import { entries, scalar, setValue, writeSetting } from "./edits";
import { type Widget, widgetFor } from "./knob";
import { notify } from "./notices";
import { controlsOf, emit, on, state, stemOf } from "./state";

const presets = byId<HTMLSelectElement>("preset");
let ownPresets: string[] = [];

function set(name: string, text: string | null) {
  if (text === null) state.settings.delete(name);
  else state.settings.set(name, text);
  emit("edited");
}

/** A widget stays as long as its parameter has the same form, so that it keeps the focus and the pointer. */
function rack(parent: HTMLElement, extra: (control: Control) => Element[] = () => []) {
  let widgets = new Map<string, Widget>();
  return (controls: Control[]) => {
    const next = new Map<string, Widget>();
    for (const control of controls) {
      const form = JSON.stringify({ ...control, number: 0, text: "" });
      const widget = widgets.get(form) ?? widgetFor(control, (text) => set(control.name, text));
      if (!widgets.has(form)) widget.element.append(...extra(control));
      widget.show(control, state.settings.has(control.name));
      next.set(form, widget);
    }
    if ([...next.keys()].join() !== [...widgets.keys()].join())
      parent.replaceChildren(...[...next.values()].map(({ element }) => element));
    widgets = next;
  };
}

const showPanel = rack(byId("panel"));
const showOwn = rack(byId("own"), ({ name, plain }) => {
  const title = `Put ${name} on the panel, where a plug-in has it too`;
  return plain
    ? [button("↑", () => lift(name), { class: "lift", title, "aria-label": title })]
    : [];
});

/** Makes a node's parameter one of the graph's, at the value that it has now. */
async function lift(path: string) {
  const value =
    controlsOf(path.replace(/\.\w+$/, "")).find(({ name }) => name === path)?.text ?? "";
  const short = path.replace(/.*\./, "");
  await editText(state.graph, (text) => {
    const names = [
      ...(state.good?.outline.panel ?? []).map(({ name }) => name),
      ...entries(text, "let").map(({ id }) => id),
    ];
    const name = names.includes(short) ? path.replaceAll(".", "_") : short;
    const declared = setValue(text, ["params", name], `{from: ${path}, default: ${scalar(value)}}`);
    return writeSetting(declared, path, `$${name}`);
  });
  set(path, null);
}

function redraw() {
  const id = state.selected && state.scope + state.selected;
  const heading = byId("selected");
  const title = controlsOf(id).length > 0 ? id : "";
  showPanel(state.good?.outline.panel ?? []);
  showOwn(controlsOf(id));
  if (heading.textContent !== title) {
    heading.textContent = title;
    byId("knobs").scrollTo({ top: title ? heading.offsetTop - byId("knobs").offsetTop : 0 });
  }
  const names = new Set([...(state.check?.presets ?? []), ...ownPresets, state.preset]);
  refill(presets, [
    option("", "No preset"),
    ...[...names].filter(Boolean).map((name) => option(name, stemOf(name))),
  ]);
  presets.value = state.preset;
  const hasAny = state.settings.size > 0 || state.preset !== "";
  for (const each of ["reset", "keep", "write"]) byId(each).disabled = !hasAny;
}

export function offerPresets(names: string[]) {
  ownPresets = names;
  redraw();
}

function usePreset(name: string) {
  state.preset = name;
  state.settings.clear();
  emit("edited");
}

/** All that the preset and the panel have set, as the text of a preset. */
export const givenText = () =>
  Object.entries(state.check?.given ?? {})
    .map(([name, value]) => `${name}: ${value}\n`)
    .join("");

/** Returns the name of its file. */
export async function useNewPreset(stem: string, text: string) {
  const { name } = await call<{ name: string }>("create", { stem, isPreset: true, text });
  ownPresets.push(name);
  usePreset(name);
  return name;
}

async function saveAsPreset() {
  const stem = prompt("A name for the preset", stemOf(state.preset || state.graph));
  if (stem) notify("preset", `Saved ${await useNewPreset(stem, givenText())}.`);
}

async function writeIntoGraph() {
  const given = Object.entries(state.check?.given ?? {});
  await editText(state.graph, (text) =>
    given.reduce((result, [name, value]) => writeSetting(result, name, value), text),
  );
  usePreset("");
}

presets.onchange = () => usePreset(presets.value);
byId("reset").onclick = () => usePreset(state.settings.size > 0 ? state.preset : "");
byId("keep").onclick = saveAsPreset;
byId("write").onclick = writeIntoGraph;
on(["checked", "selected"], redraw);
