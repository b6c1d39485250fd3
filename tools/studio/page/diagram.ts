// The diagram: what is selected in it, and the edits that it makes to the text.
import { type Box, keyOf, type Link, levelOf } from "./boxes";
import { button, byId, html, option, refill } from "./dom";
import { draw } from "./drawing";
import { editText, markNode, show, undoEdit } from "./editor";
import * as edits from "./edits";
import { probe } from "./scope";
import { emit, isShipped, on, scopeFiles, state, stemOf, subGraph } from "./state";

const canvas = byId<HTMLElement>("canvas");
const insertion = byId<HTMLSelectElement>("insert");
let boxes: Box[] = [];
let links: Link[] = [];
let drawn = ""; // what the picture was made from
let shownLevel = "";
let wireKey = ""; // of the selected wire
let source = ""; // the output at which a new wire has been started

const selectedBox = () => boxes.find(({ id }) => id === state.selected);
const selectedLink = () => links.find((link) => keyOf(link) === wireKey);

function redraw() {
  if (!state.good) return canvas.replaceChildren();
  if (state.scope && !subGraph(state.scope.slice(0, -1))) state.scope = "";
  const { outline } = state.good;
  ({ boxes, links } = levelOf(outline, state.scope));
  const picture = JSON.stringify([
    boxes,
    links.map((link) => [keyOf(link), link.wire.signal, link.wire.rate, link.wire.channels]),
  ]);
  if (picture !== drawn || !canvas.firstChild) {
    const hadFocus = canvas.contains(document.activeElement);
    canvas.replaceChildren(draw(boxes, links, outline.rate));
    if (shownLevel !== state.graph + state.scope)
      canvas.scrollTo((canvas.scrollWidth - canvas.clientWidth) / 2, 0);
    shownLevel = state.graph + state.scope;
    if (hadFocus)
      (
        canvas.querySelector<SVGElement>(`[data-box="${state.selected}"]`) ??
        canvas.querySelector<SVGElement>(".box")
      )?.focus({ preventScroll: true });
  }
  drawn = picture;
  const ids = state.scope.split(".").slice(0, -1);
  const crumbs = [stemOf(state.graph), ...ids].map((name, depth) =>
    button(name, () =>
      enter(
        ids
          .slice(0, depth)
          .map((id) => `${id}.`)
          .join(""),
      ),
    ),
  );
  refill(byId("crumbs"), crumbs);
  showSelection();
}

function showSelection() {
  if (state.selected) wireKey = "";
  for (const each of canvas.querySelectorAll<SVGElement>("[tabindex]")) {
    const { box, wire, output } = each.dataset;
    each.classList.toggle(
      "selected",
      box === state.selected || wire === wireKey || output === source,
    );
  }
  if (!canvas.matches(":hover"))
    canvas.querySelector(".box.selected")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  const box = selectedBox();
  const link = selectedLink();
  const isWire = Boolean(link && !link.wire.moves);
  insertion.disabled = !isWire;
  byId("open").disabled = !box?.isPart;
  byId("bypass").disabled = !box?.kind;
  byId("delete").disabled = !box?.kind && !isWire;
  byId("hint").textContent = source
    ? `Now pick the input that ${source} should feed. Escape gives up.`
    : link
      ? (canvas.querySelector(".wire.selected")?.ariaLabel ?? "")
      : "Click a wire to probe it. Drag from port to port to add one.";
}

async function enter(scope: string) {
  Object.assign(state, { scope, selected: "" });
  wireKey = source = "";
  redraw();
  emit("selected");
  await show(scopeFiles()[0] ?? state.graph);
}

/** Changes the file that the diagram shows. The places of its wires hold only for the text that compiled. */
function edit(change: (text: string, file: string) => string) {
  const file = scopeFiles()[0] ?? state.graph;
  return editText(file, (text) => {
    if (!isShipped(file) && text !== (state.good?.design.texts[file] ?? text))
      throw new Error(
        "The diagram shows the last text that compiled. Mend the errors first, or undo.",
      );
    return change(text, file);
  });
}

function insert(type: string) {
  const link = selectedLink();
  if (!link) return;
  let id = type;
  for (let number = 2; boxes.some((box) => box.id === id); ++number) id = `${type}_${number}`;
  return edit((text, file) => {
    const { place, written } = link.wire;
    const wired =
      place?.file === file
        ? edits.insertInWire(text, place.from, id)
        : edits.addChain(text, [link.output, id, written]);
    state.selected = id;
    return edits.setValue(wired, ["nodes", id], `{type: ${type}}`);
  });
}

function remove() {
  const box = selectedBox();
  const link = selectedLink();
  if (!box?.kind && (!link || link.wire.moves)) return;
  return edit((text, file) => {
    const isOwn = (id: string) =>
      !edits.valueAt(text, ["extends"]) ||
      ["type", "graph", "by"].some((key) => edits.valueAt(text, ["nodes", id, key]));
    if (box && isOwn(box.id)) return edits.removeNode(text, box.id);
    const isInput = (word: string) => boxes.some(({ inputs }) => inputs.includes(word));
    if (!box && link?.wire.place?.file === file)
      return edits.removeWire(text, link.wire.place.from, isInput);
    throw new Error(
      "That comes from the graph that this one extends. You can bypass a node, or insert one on a wire.",
    );
  });
}

function bypass() {
  const box = selectedBox();
  if (!box?.kind) return;
  const path = ["nodes", box.id, "bypass"];
  return edit((text) => {
    const written = edits.valueAt(text, path);
    if (written?.match(/^[$=]/))
      throw new Error(`The bypass of ${box.id} follows a control, so change it in the text.`);
    return box.isBypassed && written
      ? edits.removeValue(text, path)
      : edits.setValue(text, path, String(!box.isBypassed));
  });
}

function openSelected() {
  return selectedBox()?.isPart && enter(`${state.scope}${state.selected}.`);
}

async function activate(target: EventTarget | null, isSecond: boolean) {
  const { box, wire, output, input } =
    (target as Element).closest<SVGElement>("[tabindex]")?.dataset ?? {};
  const from = source;
  source = output ?? "";
  if (!output && !input) {
    state.selected = box ?? "";
    wireKey = wire ?? "";
  }
  emit("selected");
  const link = wire && selectedLink();
  if (link) probe(state.scope + link.output, isSecond);
  if (box) await markNode(box);
  if (input && from) await edit((text) => edits.addChain(text, [from, input]));
}

canvas.onpointerdown = (event) => event.target !== canvas && activate(event.target, event.shiftKey);
canvas.onpointerup = (event) =>
  source && (event.target as SVGElement).dataset.input && activate(event.target, false);
canvas.ondblclick = openSelected;
canvas.onkeydown = (event) => {
  const isSelected = (event.target as SVGElement).dataset.box === state.selected;
  const actions: Record<string, () => unknown> = {
    Enter: () => (isSelected ? openSelected() : activate(event.target, event.shiftKey)),
    Escape: () => activate(canvas, false),
    Delete: remove,
    Backspace: remove,
    b: bypass,
    z: () => (event.ctrlKey || event.metaKey) && undoEdit(),
  };
  return void actions[event.key]?.();
};
insertion.onchange = () => {
  const type = insertion.value;
  insertion.value = "";
  return insert(type);
};
byId("open").onclick = openSelected;
byId("bypass").onclick = bypass;
byId("delete").onclick = remove;
byId("undo").onclick = undoEdit;
on(["compiled"], redraw);
on(["selected"], showSelection);
on(["checked"], () => canvas.classList.toggle("stale", !state.check?.outline));

export function offerTypes() {
  const types = state.catalogue.types.filter(
    (type) => type.inputs.length > 0 && type.outputs.length > 0,
  );
  const group = (stage: string) =>
    html(
      "optgroup",
      { label: stage },
      ...types.filter((type) => type.stage === stage).map(({ name }) => option(name)),
    );
  insertion.append(
    option("", "Insert…"),
    ...[...new Set(types.map(({ stage }) => stage))].map(group),
  );
}
