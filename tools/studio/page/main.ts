// Starts the page, has each change compiled, and keeps in touch with the server.
import { offerHolding } from "./ab";
import { type Catalogue, type Check, type Clip, call, type Design, Lost, oneAtATime } from "./api";
import "./bench";
import { offerTypes } from "./diagram";
import { documents, open, ownDocuments, saveAll, watch } from "./documents";
import { byId, html, option, refill } from "./dom";
import { frontName, show } from "./editor";
import { useClip } from "./input";
import { dismiss, notify } from "./notices";
import { offerOutputs } from "./outputs";
import { offerPresets } from "./panel";
import { togglePlaying, useDevice } from "./sound";
import { emit, isShipped, on, state, stemOf, titleOf } from "./state";

type Choice = Pick<Design, "graph" | "preset" | "settings">;
type Start = {
  design: Choice;
  folder: string;
  catalogue: Catalogue;
  sounds: string[];
  clip: Clip;
  device: string;
};
type Listing = { graphs: string[]; presets: string[]; machines: string[] };

const machines = byId<HTMLSelectElement>("machine");
let isLost = false;

const choice = (): Choice => ({
  graph: state.graph,
  preset: state.preset,
  settings: [...state.settings],
});

const check = oneAtATime(async () => {
  const texts = Object.fromEntries(ownDocuments().map(({ name, text }) => [name, text]));
  const design = { ...choice(), texts, revision: state.revision };
  sessionStorage[location.pathname] = JSON.stringify({ ...choice(), tabs: [...documents.keys()] });
  const answer = await call<Check>("check", { design });
  if (design.graph !== state.graph) return;
  if (answer.badSettings.length > 0) return takeBack(answer, design);
  const isNew =
    answer.outline &&
    JSON.stringify([design, answer.outline.rate]) !==
      JSON.stringify([state.good?.design, state.good?.outline.rate]);
  state.check = answer;
  if (answer.outline) state.good = { design, outline: answer.outline };
  if (isNew) emit("compiled");
  emit("checked");
});

/** A setting that does not compile goes back to its last good value, or goes. */
function takeBack(answer: Check, tried: Design) {
  const good = new Map(state.good?.design.settings);
  for (const name of answer.badSettings) {
    const value = good.get(name);
    if (value !== undefined && value !== new Map(tried.settings).get(name))
      state.settings.set(name, value);
    else state.settings.delete(name);
  }
  const reason = answer.diagnostics.find(
    ({ severity, place }) => severity === "error" && !place,
  )?.message;
  notify(
    "setting",
    `The setting of ${answer.badSettings.join(" and ")} was taken back: ${reason ?? "it does not fit the graph"}`,
  );
  emit("edited");
}

async function list() {
  const listing = await call<Listing>("list");
  const group = (label: string, names: string[]) =>
    html("optgroup", { label }, ...names.map((name) => option(name, titleOf(name))));
  const own = new Set([
    ...listing.graphs,
    ...(listing.machines.includes(state.graph) ? [] : [state.graph]),
  ]);
  refill(machines, [
    ...(own.size > 0 ? [group("Yours", [...own])] : []),
    group("Shipped", listing.machines),
  ]);
  machines.value = state.graph;
  offerPresets(listing.presets);
}

async function use({ graph, preset, settings }: Choice) {
  await open(graph);
  for (const [name, file] of documents) {
    if (name !== graph && !file.isUnsaved) documents.delete(name);
  }
  Object.assign(state, { graph, preset, settings: new Map(settings), scope: "", selected: "" });
  document.title = `${titleOf(graph)} – tapegraph studio`;
  await show(graph);
  emit("documents");
  await Promise.all([check(), list()]);
}

const useGraph = (graph: string) => use({ graph, preset: "", settings: [] });

async function makeCopy() {
  const original = frontName();
  const { name } = await call<{ name: string }>("create", {
    stem: `my_${stemOf(original)}`,
    isPreset: false,
    text: (await open(original)).text,
  });
  if (original === state.graph)
    return use({
      ...choice(),
      graph: name,
      preset: "",
      settings: Object.entries(state.check?.given ?? {}).map(([key, value]) => [
        key,
        value.replace(/^"(.*)"$/, "$1"),
      ]),
    });
  await show(name);
  notify(
    "copy",
    `Made ${name}. To hear it, write that name in place of ${titleOf(original)} in your own graph.`,
  );
}

async function keepInTouch() {
  await watch();
  if (document.activeElement !== machines) await list();
  if (!isLost) return;
  isLost = false;
  dismiss("lost");
  await check();
  emit("compiled"); // whatever was asked meanwhile has had no answer
}

function report(failure: unknown) {
  if (!(failure instanceof Lost))
    return notify("error", failure instanceof Error ? failure.message : String(failure));
  isLost = true;
  notify(
    "lost",
    "The studio does not answer. Your text is kept, and this page goes on trying.",
    html("span", {}, "If it has ended, start it again and use its new address."),
  );
}

async function start() {
  const given = await call<Start>("start");
  state.catalogue = given.catalogue;
  offerTypes();
  offerOutputs(given.folder);
  useDevice(given.device);
  useClip(given.clip, given.sounds);
  void offerHolding(useGraph);
  on(["edited", "clip"], check);
  const first = { ...given.design, graph: given.design.graph || "shipped:studer" };
  const last: (Choice & { tabs: string[] }) | null = JSON.parse(
    sessionStorage[location.pathname] ?? "null",
  );
  await (last ? use(last).catch(() => use(first)) : use(first));
  await Promise.allSettled((last?.tabs ?? []).map(open));
  emit("documents");
  setInterval(oneAtATime(keepInTouch), 1000);
  if (isShipped(state.graph) && !last) byId("play").focus();
}

machines.onchange = () => useGraph(machines.value);
byId("copy").onclick = makeCopy;
addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  report(event.reason);
});
addEventListener("beforeunload", (event) => {
  if (isLost && ownDocuments().some((file) => file.isUnsaved)) event.preventDefault();
});
addEventListener("keydown", (event) => {
  const isSave = event.key === "s" && (event.ctrlKey || event.metaKey);
  const isPlay =
    event.key === " " && !(event.target as Element).closest("input, select, button, .cm-editor");
  if (isSave || isPlay) event.preventDefault();
  if (isSave) void saveAll();
  if (isPlay) void togglePlaying();
});
void start();
