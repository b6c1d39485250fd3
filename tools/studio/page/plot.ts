// Curves on a pair of axes, in an SVG element of any size.
import type { Point } from "./api";
import { clamp, svg } from "./dom";

export type Axis = { from: number; to: number; log?: boolean; unit: string };
export type Series = { points: Point[]; style: "first" | "second" | "ghost" | "loop" | "bound" };

export function short(value: number): string {
  const size = Math.abs(value);
  if (size >= 1000)
    return `${Number((value / (size >= 1e6 ? 1e6 : 1000)).toPrecision(3))}${size >= 1e6 ? "M" : "k"}`;
  return String(Number(value.toPrecision(3)));
}

function ticksOf({ from, to, log }: Axis, most: number): number[] {
  const rough = (to - from) / most;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = log ? 1 : power * ([1, 2, 5].find((each) => each * power >= rough) ?? 10);
  const [low, high] = log ? [Math.log10(from), Math.log10(to)] : [from, to];
  const ticks = [];
  for (let i = Math.ceil(low / step - 1e-9); i <= high / step + 1e-9; ++i)
    ticks.push(log ? 10 ** i : i * step);
  return ticks;
}

/** The same to both sides of zero. It moves in steps, so that the picture stands still. */
export function aroundZero(values: number[], unit: string): Axis {
  const most = Math.max(1e-6, ...values.map(Math.abs));
  const power = 10 ** Math.floor(Math.log10(most));
  const to = power * ([1, 1.5, 2, 3, 5, 7].find((each) => each * power >= most) ?? 10);
  return { from: -to, to, unit };
}

export function plot(element: SVGSVGElement, x: Axis, y: Axis, series: Series[]) {
  const { width, height } = element.getBoundingClientRect();
  const [left, right, top, bottom] = [36, width - 14, 6, height - 16];
  const share = ({ from, to, log }: Axis, value: number) =>
    clamp(
      log
        ? Math.log(Math.max(value, 1e-30) / from) / Math.log(to / from)
        : (value - from) / (to - from),
      0,
      1,
    );
  const across = (value: number) => (left + share(x, value) * (right - left)).toFixed(1);
  const up = (value: number) => (bottom - share(y, value) * (bottom - top)).toFixed(1);
  const [xs, ys] = [ticksOf(x, width / 48), ticksOf(y, height / 24)];
  const grid = [
    ...xs.map((tick) => `M${across(tick)} ${top}V${bottom}`),
    ...ys.map((tick) => `M${left} ${up(tick)}H${right}`),
  ];
  const pathOf = ({ points }: Series) =>
    points.map(([a, b], i) => `${i === 0 ? "M" : "L"}${across(a)} ${up(b)}`).join("");
  element.replaceChildren(
    svg("path", { class: "grid", d: grid.join("") }),
    ...xs.map((tick) =>
      svg("text", { x: across(tick), y: height - 4, "text-anchor": "middle" }, short(tick)),
    ),
    ...ys.map((tick) =>
      svg("text", { x: left - 3, y: up(tick), dy: 3, "text-anchor": "end" }, short(tick)),
    ),
    svg("text", { x: right - 2, y: bottom - 3, "text-anchor": "end" }, x.unit),
    svg("text", { x: left + 3, y: top + 10 }, y.unit),
    ...series.map((each) => svg("path", { class: each.style, d: pathOf(each) })),
  );
}

export function plotMessage(element: SVGSVGElement, text: string) {
  element.replaceChildren(svg("text", { x: "50%", y: "50%", "text-anchor": "middle" }, text));
}
