// What goes into the machine: a built-in sound or a dropped file, and the part of it that loops.
import { type Clip, call, post } from "./api";
import { byId, clamp, option, refill, svg } from "./dom";
import { emit, state } from "./state";

const mostBytes = 256 * 2 ** 20;
const menu = byId<HTMLSelectElement>("input");
const chooser = byId<HTMLInputElement>("file");
const strip = byId<SVGSVGElement>("clip");
const ends = [byId<HTMLInputElement>("loop-from"), byId<HTMLInputElement>("loop-to")] as const;
const peaks = svg("path", { class: "peaks" });
const region = svg("rect", { class: "loop", height: 2 });
const head = svg("rect", { class: "head", width: 0.6, height: 2 });
let builtIn: string[] = [];

const columnOf = (seconds: number) => (seconds / state.clip.seconds) * state.clip.peaks.length;

export const showPosition = (seconds: number) => head.setAttribute("x", String(columnOf(seconds)));

/** Too short a loop is the whole clip. */
function setLoop(a: number, b: number) {
  const [from, to] = [Math.min(a, b), Math.max(a, b)].map((time) =>
    clamp(time, 0, state.clip.seconds),
  ) as [number, number];
  state.loop = to - from >= 0.05 ? [from, to] : [0, state.clip.seconds];
  for (const [index, end] of ends.entries()) end.value = (state.loop[index] ?? 0).toFixed(2);
  region.setAttribute("x", String(columnOf(from)));
  region.setAttribute(
    "width",
    String(to - from >= 0.05 && to - from < state.clip.seconds ? columnOf(to - from) : 0),
  );
}

export function useClip(clip: Clip, sounds = builtIn) {
  state.clip = clip;
  builtIn = sounds;
  refill(menu, [
    ...[...new Set([...sounds, clip.name])].map((name) => option(name)),
    option("", "Open or drop a file…"),
  ]);
  menu.value = clip.name;
  const bar = (peak: number, x: number) =>
    `M${x} ${1 - Math.min(peak, 1)}h0.8v${2 * Math.min(peak, 1)}h-0.8z`;
  peaks.setAttribute("d", clip.peaks.map(bar).join(""));
  setLoop(0, clip.seconds);
  emit("clip");
}

async function upload(file: File | undefined) {
  if (!file) return;
  if (file.size > mostBytes)
    throw new Error(`${file.name} has more than the limit of 256 MiB; cut out a part.`);
  useClip(await post(`upload/${encodeURIComponent(file.name)}`, file));
}

menu.onchange = async () => {
  const name = menu.value;
  menu.value = state.clip.name;
  if (name) useClip(await call("clip", { name }));
  else chooser.click();
};
chooser.onchange = () =>
  upload(chooser.files?.[0]).finally(() => Object.assign(chooser, { value: "" }));
// This comes before the editor, which would take a file for text.
for (const kind of ["dragover", "drop"] as const) {
  const take = (event: DragEvent) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    if (kind === "drop") void upload(event.dataTransfer.files[0]);
  };
  addEventListener(kind, take, true);
}

strip.append(peaks, region, head);
strip.onpointerdown = (down) => {
  const { left, width } = strip.getBoundingClientRect();
  const timeOf = ({ clientX }: PointerEvent) => ((clientX - left) / width) * state.clip.seconds;
  strip.setPointerCapture(down.pointerId);
  strip.onpointermove = (event) => setLoop(timeOf(down), timeOf(event));
  strip.onpointerup = (event) => {
    strip.onpointermove = null;
    setLoop(timeOf(down), timeOf(event));
    emit("looped");
  };
};
for (const end of ends) {
  end.onchange = () => {
    setLoop(Number(ends[0].value) || 0, Number(ends[1].value) || 0);
    emit("looped");
  };
}
