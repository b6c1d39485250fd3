// Starts the page, has each change compiled, and keeps in touch with the server.
import { offerHolding } from "./ab";
import { type Catalogue, type Check, type Clip, call, type Design, Lost, oneAtATime } from "./api";
import "./bench";
import { offerTypes } from "./diagram";
import { documents, open, ownDocuments, saveAll, watch } from "./documents";
import { byId, html, option, refill } from "./dom";
import { editText, frontName, show } from "./editor";
import { useClip } from "./input";
import { dismiss, notify } from "./notices";
import { offerOutputs } from "./outputs";
import { offerPresets } from "./panel";
import { showCaught } from "./scope";
import { togglePlaying, useDevice } from "./sound";
import { emit, isShipped, on, state, stemOf, titleOf } from "./state";
import { offerSuites } from "./suite";

type Choice = Pick<Design, "graph" | "preset" | "settings">;
type Start = {
  design: Choice;
  folder: string;
  catalogue: Catalogue;
  sounds: string[];
  clip: Clip;
  device: string;
};
type Listing = Record<"graphs" | "presets" | "suites" | "machines" | "earlier", string[]>;

const machines = byId<HTMLSelectElement>("machine");
let isLost = false;

const choice = (): Choice => ({
  graph: state.graph,
  preset: state.preset,
  settings: [...state.settings],
});

/** The preset and the settings that each graph had last, so that a look at another loses none. */
const choices: Record<string, Choice> = JSON.parse(sessionStorage.choices ?? "{}");
const accepted = new Map<string, string>(); // the last value of each setting that has compiled

/**
 * A new value that does not compile is taken back. An older setting that no longer fits is only left
 * out, as its node may come back with the next key.
 */
async function compile(design: Design): Promise<Check> {
  const answer = await call<Check>("check", { design });
  const unfit = design.settings.filter(([name]) => answer.badSettings.includes(name));
  if (unfit.length === 0) return answer;
  design.settings = design.settings.filter((setting) => !unfit.includes(setting));
  for (const [name, value] of unfit) {
    const good = accepted.get(name);
    if (good === value || state.settings.get(name) !== value) continue;
    if (good === undefined) state.settings.delete(name);
    else state.settings.set(name, good);
    if (good !== undefined) design.settings.push([name, good]);
    const reason = answer.diagnostics.find(({ severity, place }) => severity === "error" && !place);
    notify(
      "setting",
      `${name} was not set to ${value}: ${reason?.message ?? "it does not fit the graph"}`,
    );
  }
  return compile(design);
}

const check = oneAtATime(async () => {
  if (!state.graph) return; // a draft has come back while the page starts
  const texts = Object.fromEntries(ownDocuments().map(({ name, text }) => [name, text]));
  const design = { ...choice(), texts, revision: state.revision };
  choices[state.graph] = choice();
  sessionStorage.choices = JSON.stringify(choices);
  sessionStorage[location.pathname] = JSON.stringify({ ...choice(), tabs: [...documents.keys()] });
  const answer = await compile(design);
  if (design.graph !== state.graph) return;
  const { good } = state;
  const isNew =
    JSON.stringify([design, answer.outline?.rate]) !==
    JSON.stringify([good?.design, good?.outline.rate]);
  state.check = answer;
  if (answer.outline) {
    state.good = { design, outline: answer.outline };
    for (const [name, value] of design.settings) accepted.set(name, value);
    if (isNew) emit("compiled");
  }
  emit("checked");
});

async function list() {
  const listing = await call<Listing>("list");
  const group = (label: string, names: string[]) =>
    html("optgroup", { label }, ...names.map((name) => option(name, titleOf(name))));
  const own = new Set([
    ...listing.graphs,
    ...([...listing.machines, ...listing.earlier].includes(state.graph) ? [] : [state.graph]),
  ]);
  refill(machines, [
    ...(own.size > 0 ? [group("Yours", [...own])] : []),
    group("Shipped", listing.machines),
    group("Earlier models", listing.earlier),
  ]);
  machines.value = state.graph;
  offerPresets(listing.presets);
  offerSuites(listing.suites);
}

async function use({ graph, preset, settings }: Choice) {
  await open(graph);
  for (const [name, file] of documents) {
    if (name !== graph && !file.isUnsaved) documents.delete(name);
  }
  Object.assign(state, { graph, preset, settings: new Map(settings), scope: "", selected: "" });
  accepted.clear();
  dismiss("made");
  showCaught(null);
  document.title = `${titleOf(graph)} – tapegraph studio`;
  await show(graph);
  emit("documents");
  await Promise.all([check(), list()]);
}

const useGraph = (graph: string) => use(choices[graph] ?? { graph, preset: "", settings: [] });

/** Copies a shipped file, and each shipped one on the way to it, so that the copy is what plays. Returns its name. */
async function makeOwn(original: string): Promise<string> {
  const read = async (name: string) =>
    documents.get(name)?.text ?? (await call<{ text: string }>("open", { name })).text;
  const files = state.check?.files ?? [];
  const { name } = await call<{ name: string }>("create", {
    stem: `my_${stemOf(original)}`,
    isPreset: false,
    text: await read(original),
  });
  if (original === state.graph) {
    await use({ ...choice(), graph: name });
    return name;
  }
  const mention = new RegExp(`\\b((?:graph|extends): *)${titleOf(original)}(?![\\w./])`, "g");
  for (const user of files) {
    if ((await read(user)).search(mention) < 0) continue;
    await editText(isShipped(user) ? await makeOwn(user) : user, (text) =>
      text.replace(mention, `$1${name}`),
    );
    return name;
  }
  notify(
    "copy",
    `Made ${name}. A choice picks ${titleOf(original)}, so to hear the copy, name it as a node's graph.`,
  );
  return name;
}

async function save() {
  if ((await saveAll()) && state.settings.size > 0)
    notify(
      "saved",
      "The text is saved. To keep what you turned too, press “Write into graph” or “Save as preset”.",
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

/** Takes a step of starting again and again, until the studio answers. */
async function persist<Result>(step: () => Promise<Result>): Promise<Result> {
  for (;;) {
    try {
      return await step();
    } catch (failure) {
      if (!(failure instanceof Lost)) throw failure;
      report(failure);
      await new Promise((resolve) => setTimeout(resolve, 1000));
    }
  }
}

async function start() {
  const given = await persist(() => call<Start>("start"));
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
  await persist(() => use(last ?? first)).catch(() => persist(() => use(first)));
  await Promise.allSettled((last?.tabs ?? []).map(open));
  emit("documents");
  setInterval(oneAtATime(keepInTouch), 1000);
  if (isShipped(state.graph) && !last) byId("play").focus();
}

machines.onchange = () => useGraph(machines.value);
byId("copy").onclick = async () => show(await makeOwn(frontName()));
byId("save").onclick = save;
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
  if (isSave) void save();
  if (isPlay) void togglePlaying();
});
void start();
