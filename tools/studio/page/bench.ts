// The bench: it measures each design that compiles, the quickest figures first.
import { call, Lost, type Point } from "./api";
import { byId, html, svg } from "./dom";
import { type Axis, plot, plotMessage, type Series } from "./plot";
import { on, state } from "./state";

type Reading = { points: Point[]; figure: string };

/** With `against`, its limits are from the curve's own value at that frequency. */
export type Bound = {
  instrument: string;
  from: number;
  to: number;
  min: number | null;
  max: number | null;
  against: number | null;
};

const hertz = { from: 20, to: 20_000, log: true, unit: "Hz" };
const highest = (points: Point[]) => Math.max(...points.map(([, y]) => y));
/** So many dB, up to a step over the highest point, and at least up to `least`. */
const decibels = (span: number, least: number, unit: string) => (points: Point[]) => {
  const to = Math.max(least, 6 * Math.ceil(highest(points) / 6));
  return { from: to - span, to, unit };
};

class Instrument {
  private readonly screen = svg("svg", { class: "plot", role: "img" });
  private readonly figure = html("output");
  readonly element: HTMLElement;
  private now: Reading | null = null;
  private ghost: Reading | null = null;
  private measuredAt = 0;
  bounds: Bound[] = [];

  constructor(
    readonly kind: string,
    title: string,
    help: string,
    private readonly x: Axis,
    private readonly y: (points: Point[]) => Axis,
  ) {
    this.screen.ariaLabel = help;
    this.element = html(
      "figure",
      { id: kind, title: help },
      html("figcaption", {}, html("b", {}, title), this.figure),
      this.screen,
    );
    new ResizeObserver(() => this.draw()).observe(this.element);
  }

  /** Changes that follow each other closely, as a knob's do, count as one. So the ghost is from before them all. */
  show(reading: Reading, changeBegan: number) {
    if (this.measuredAt <= changeBegan && JSON.stringify(reading) !== JSON.stringify(this.now))
      this.ghost = this.now;
    if (JSON.stringify(reading) !== JSON.stringify(this.now)) this.measuredAt = performance.now();
    this.now = reading;
    this.figure.textContent = reading.figure;
    this.element.ariaBusy = "false";
    this.draw();
  }

  fail(reason: string) {
    this.now = null;
    this.figure.textContent = this.figure.title = reason;
    this.element.ariaBusy = "false";
    plotMessage(this.screen, "No reading");
  }

  /** A bound on one point is a short stroke at each limit. */
  private limits(curve: Point[]): Series[] {
    const widened = (x: number, by: number) => (this.x.log ? x * 1.2 ** by : x + by);
    return this.bounds.flatMap(({ from, to, min, max, against }) => {
      const base = against === null ? 0 : (curve.find(([x]) => x >= 0.95 * against)?.[1] ?? 0);
      const ends = from === to ? [widened(from, -1), widened(to, 1)] : [from, to];
      return [min, max].flatMap((y): Series[] =>
        y === null ? [] : [{ points: ends.map((x): Point => [x, base + y]), style: "bound" }],
      );
    });
  }

  draw() {
    if (!this.now) return;
    const ghost = this.ghost?.points ?? [];
    plot(this.screen, this.x, this.y([...ghost, ...this.now.points]), [
      ...this.limits(this.now.points),
      { points: ghost, style: "ghost" },
      { points: this.now.points, style: "first" },
    ]);
    if (this.ghost)
      this.screen.append(svg("text", { x: "92%", y: 16, "text-anchor": "end" }, "- - before"));
  }
}

const instruments = [
  new Instrument(
    "response",
    "Response",
    "The gain of tones at -20 dBFS. The panel's mix is set to 1, and its feedback to 0, if it has those",
    hertz,
    decibels(24, 6, "dB"),
  ),
  new Instrument(
    "distortion",
    "Distortion",
    "The harmonics of 1 kHz, against its level",
    { from: -30, to: 6, unit: "dBFS in" },
    () => ({ from: 0.01, to: 30, log: true, unit: "%" }),
  ),
  new Instrument(
    "treble",
    "Treble",
    "The output of 10 kHz, against its input",
    { from: -36, to: 24, unit: "dBFS in" },
    decibels(42, 0, "dBFS out"),
  ),
  new Instrument(
    "noise",
    "Noise",
    "The noise in a third of an octave",
    hertz,
    decibels(48, -72, "dBFS"),
  ),
  new Instrument(
    "flutter",
    "Flutter",
    "The RMS speed error in a third of an octave",
    { from: 0.5, to: 200, log: true, unit: "Hz" },
    () => ({ from: 0.0003, to: 1, log: true, unit: "%" }),
  ),
];

export function showBounds(bounds: Bound[]) {
  for (const each of instruments) {
    each.bounds = bounds.filter(({ instrument }) => instrument === each.kind);
    each.draw();
  }
}

let round = 0;
let changeBegan = 0;
let changedAt = -Infinity;

async function measure() {
  const own = ++round;
  const design = state.good?.design;
  if (performance.now() - changedAt > 1000) changeBegan = performance.now();
  changedAt = performance.now();
  for (const instrument of instruments) instrument.element.ariaBusy = "true";
  for (const instrument of design ? instruments : []) {
    try {
      let reading: Reading | null = null;
      // Requests may overtake each other, so that an older one cancels this.
      while (!reading && own === round)
        reading = await call("bench", { kind: instrument.kind, design });
      if (reading && own === round) instrument.show(reading, changeBegan);
    } catch (failure) {
      if (failure instanceof Lost) return;
      if (own === round) instrument.fail((failure as Error).message);
    }
    if (own !== round) return;
  }
}

byId("bench").append(...instruments.map(({ element }) => element));
on(["compiled"], measure);
