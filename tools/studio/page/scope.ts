// The probe: one or two wires as waves, as spectra, or one against the other.
import type { Point } from "./api";
import { byId, option, refill, switcher } from "./dom";
import { aroundZero, plot, plotMessage } from "./plot";
import { on, state } from "./state";

type Trace = { name: string; signal: string; wave: Point[]; spectrum: Point[] };
export type Caught = { traces: Trace[]; against: Point[] };

const screen = byId<SVGSVGElement>("scope");
const pickers = [byId<HTMLSelectElement>("probe-a"), byId<HTMLSelectElement>("probe-b")] as const;
const wanted = ["", ""];
let view: "wave" | "spectrum" | "against" = "wave";
let caught: Caught | null = null;

const showView = switcher(
  byId("views"),
  { wave: "Wave", spectrum: "Spectrum", against: "X/Y" },
  (key) => {
    view = key;
    redraw();
  },
);

export const probedWires = () => pickers.map(({ value }) => value).filter(Boolean);

export function probe(wire: string, isSecond: boolean) {
  wanted[isSecond ? 1 : 0] = wire;
  offerWires();
}

export function showCaught(next: Caught | null) {
  // The first answer from a new plan has nothing yet, and the old picture should stay until it has.
  if (
    next?.traces.length === 0 &&
    caught?.traces.map(({ name }) => name).join() === probedWires().join()
  )
    return;
  caught = next;
  redraw();
}

function offerWires() {
  const outline = state.good?.outline;
  const last = outline?.wires.find(({ to }) => outline.nodes[to[0]]?.kind === "output");
  const lastId = last && outline?.nodes[last.from[0]]?.id.replace(/\..*/, "");
  const exists = (wire: string) =>
    outline?.outlets.includes(wire) || outline?.nodes.some(({ id }) => id === wire);
  const wires = [...new Set([...(outline?.outlets ?? []), ...wanted.filter(exists)])].sort();
  for (const [index, picker] of pickers.entries()) {
    refill(picker, [
      ...(index === 1 ? [option("", "No second probe")] : []),
      ...wires.map((wire) => option(wire)),
    ]);
    picker.value =
      wires.find((wire) => wire === wanted[index]) ?? (index === 0 ? (lastId ?? "in") : "");
    picker.onchange = () => probe(picker.value, index === 1);
  }
}

function redraw() {
  showView(view);
  const [first, second] = caught?.traces ?? [];
  if (!caught) return plotMessage(screen, "Press Play to see the signal.");
  if (!first)
    return plotMessage(screen, "No signal yet. What comes before a reel cannot be probed.");
  const unitOf = (trace: Trace) => (["field", "magnetisation"].includes(trace.signal) ? "A/m" : "");
  const range = (trace: Trace) =>
    aroundZero(
      trace.wave.map(([, y]) => y),
      unitOf(trace),
    );
  if (view === "against") {
    if (!second) return plotMessage(screen, "Pick a second probe, or shift-click a wire.");
    const named = (trace: Trace) => ({ ...range(trace), unit: `${trace.name} ${unitOf(trace)}` });
    return plot(screen, named(second), named(first), [{ points: caught.against, style: "loop" }]);
  }
  const styled = (curves: Point[][]) =>
    curves
      .map((points, i) => ({ points, style: i === 0 ? ("first" as const) : ("second" as const) }))
      .reverse();
  if (view === "spectrum") {
    const curves = caught.traces.map(({ spectrum }) => spectrum);
    const top = Math.max(0, 20 * Math.ceil(Math.max(...curves.flat().map(([, y]) => y)) / 20));
    const highest = Math.max(...curves.flat().map(([x]) => x));
    return plot(
      screen,
      { from: 30, to: highest, log: true, unit: "Hz" },
      { from: top - 120, to: top, unit: "dB" },
      styled(curves),
    );
  }
  // A wave of another kind gets a scale of its own.
  const isAlike = !second || unitOf(second) === unitOf(first);
  const axis = isAlike
    ? aroundZero(
        caught.traces.flatMap(({ wave }) => wave.map(([, y]) => y)),
        unitOf(first),
      )
    : range(first);
  const scaled = (trace: Trace) =>
    trace.wave.map(([x, y]): Point => [x, isAlike ? y : (y * axis.to) / range(trace).to]);
  const unit = isAlike
    ? axis.unit
    : `${axis.unit} (second: ±${range(second).to} ${unitOf(second)})`;
  plot(
    screen,
    { from: 0, to: 1_024_000 / (state.good?.outline.rate ?? 48000), unit: "ms" },
    { ...axis, unit },
    styled(caught.traces.map(scaled)),
  );
}

on(["compiled"], offerWires);
new ResizeObserver(redraw).observe(byId("probe"));
