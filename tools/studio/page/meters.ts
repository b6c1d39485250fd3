// A needle for the VU meter, and a bar for each other meter and for the output.
import { byId, clamp, html, svg } from "./dom";

export type Level = { name: string; unit: string; now: number };

/** As on a real meter, the scale is even in volts, and ends at +3. In degrees. */
const angleOf = (vu: number) => 88 * clamp(10 ** ((vu - 3) / 20), 0, 1.04) - 44;
const spot = (vu: number, radius: number) => {
  const angle = (angleOf(vu) * Math.PI) / 180;
  return { x: 73 + radius * Math.sin(angle), y: 100 - radius * Math.cos(angle) };
};
const at = (vu: number, radius: number) => Object.values(spot(vu, radius)).join(" ");

const marks = [-20, -10, -7, -5, -3, 0, 3];
const needle = svg("path", { class: "needle", d: "M73 100V22" });
const face = svg(
  "svg",
  { viewBox: "0 0 146 74", role: "meter", "aria-label": "VU" },
  svg("path", {
    d: `M${at(-20, 76)}A76 76 0 0 1 ${at(0, 76)}${marks.map((vu) => `M${at(vu, 76)}L${at(vu, 81)}`).join("")}`,
  }),
  svg("path", { class: "over", d: `M${at(0, 76)}A76 76 0 0 1 ${at(3, 76)}` }),
  ...marks.map((vu) => svg("text", spot(vu, 85), vu > 0 ? `+${vu}` : String(Math.abs(vu)))),
  svg("text", { x: 73, y: 58 }, "VU"),
  needle,
);
const bars = html("div", { id: "levels" });
byId("meters").append(face, bars);

/** `peak` is that of the output, in dBFS. `isLimited` if the ceiling has turned it down. */
export function showLevels(levels: Level[], peak: number, isLimited: boolean) {
  const vu = Math.max(-100, ...levels.filter(({ unit }) => unit === "VU").map(({ now }) => now));
  needle.style.transform = `rotate(${angleOf(vu)}deg)`;
  face.ariaValueNow = vu.toFixed(1);
  const rows = [
    ...levels.filter(({ unit }) => unit !== "VU"),
    { name: isLimited ? "limit" : "out", now: peak },
  ];
  bars.replaceChildren(
    ...rows.map(({ name, now }) =>
      html(
        "label",
        { title: name },
        html("span", { class: name === "limit" ? "error" : undefined }, name.replace(/.*\./, "")),
        html("meter", { min: -30, max: 3, low: -6, high: 0, optimum: -20, value: now }),
        html("output", {}, now > -99 ? String(Math.round(now)) : "–"),
      ),
    ),
  );
}

showLevels([], -100, false);
