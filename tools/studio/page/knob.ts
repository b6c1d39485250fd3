// One parameter on the panel: a knob with a typed value, a switch or a menu.
import type { Control } from "./api";
import { button, clamp, html, option, svg } from "./dom";

export interface Widget {
  element: HTMLElement;
  show(control: Control, isTurned: boolean): void;
}

/** With null the parameter goes back to what the graph and the preset give it. */
type Setter = (text: string | null) => void;
type Face = { parts: Element[]; show(control: Control): void };

/** From a value to the share of the knob's travel, and back. */
function travelOf({ travel, number, kind }: Control) {
  const { isLog, bend } = travel;
  // A parameter with no limits may have been set past the usual travel.
  const low = number < travel.low - 1e-6 ? number - Math.abs(number) : travel.low;
  const high = number > travel.high + 1e-6 ? number + Math.abs(number) : travel.high;
  const digits = (value: number) =>
    kind === "integer"
      ? Math.round(value)
      : isLog || bend > 1
        ? Number(value.toPrecision(3))
        : Number(value.toFixed(clamp(Math.ceil(2.4 - Math.log10(high - low)), 0, 9)));
  return {
    share: (value: number) =>
      clamp(
        isLog
          ? Math.log(value / low) / Math.log(high / low)
          : ((value - low) / (high - low)) ** (1 / bend),
        0,
        1,
      ) || 0,
    value: (share: number) =>
      clamp(
        digits(isLog ? low * (high / low) ** share : low + (high - low) * share ** bend),
        low,
        high,
      ),
  };
}

function typedValue(label: string, set: Setter): Face & { field: HTMLInputElement } {
  const field = html("input", { "aria-label": `${label}, typed`, spellcheck: false });
  let isTyping = false;
  field.oninput = () => {
    isTyping = true;
  };
  field.onchange = () => {
    isTyping = false;
    set(field.value.trim() || null);
  };
  return {
    field,
    parts: [field],
    show({ plain, number, unit, text }) {
      if (!isTyping) field.value = plain ? `${Number(number.toPrecision(4))} ${unit}`.trim() : text;
    },
  };
}

function knob(first: Control, label: string, set: Setter): Face {
  const arc = "M-9.9 9.9A14 14 0 1 1 9.9 9.9";
  const lit = svg("path", { class: "travel", d: arc, pathLength: 1 });
  const pointer = svg("path", { class: "pointer", d: "M0 -3V-12" });
  const dial = svg(
    "svg",
    { class: "knob", viewBox: "-18 -17 36 32", role: "slider", tabindex: 0, "aria-label": label },
    svg("path", { d: arc }),
    lit,
    pointer,
  );
  const typed = typedValue(label, set);
  const travel = travelOf(first);
  let share = 0;
  let turnedAt = -Infinity;
  const point = (next: number) => {
    share = clamp(next, 0, 1);
    lit.setAttribute("stroke-dasharray", `${share} 1`);
    pointer.setAttribute("transform", `rotate(${270 * share - 135})`);
  };
  const turn = (next: number) => {
    point(next);
    turnedAt = performance.now();
    set(`${travel.value(share)} ${first.unit}`.trim());
  };
  dial.onpointerdown = (event) => {
    dial.setPointerCapture(event.pointerId);
    let last = event.clientY;
    dial.onpointermove = ({ clientY, shiftKey }) => {
      if (clientY !== last) turn(share + (last - clientY) / (shiftKey ? 1500 : 200));
      last = clientY;
    };
  };
  dial.onpointerup = dial.onpointercancel = () => {
    dial.onpointermove = null;
  };
  dial.ondblclick = () => set(null);
  dial.onkeydown = (event) => {
    const step = event.shiftKey ? 0.0025 : 0.0125;
    const by = {
      ArrowUp: step,
      ArrowRight: step,
      ArrowDown: -step,
      ArrowLeft: -step,
      PageUp: 0.1,
      PageDown: -0.1,
      Home: -1,
      End: 1,
    }[event.key];
    if (event.key === "Delete") set(null);
    if (by === undefined) return;
    event.preventDefault();
    turn(share + by);
  };
  return {
    parts: [dial, typed.field],
    show(control) {
      typed.show(control);
      dial.ariaValueNow = String(control.number);
      dial.ariaValueText = typed.field.value;
      // While it turns, the answers lag behind the hand.
      const isAhead = performance.now() - turnedAt < 150 || travel.value(share) === control.number;
      if (!isAhead || turnedAt === -Infinity) point(travel.share(control.number));
    },
  };
}

function faceOf(control: Control, label: string, set: Setter): Face {
  if (!control.plain) return typedValue(label, set);
  if (control.kind === "choice") {
    const menu = html(
      "select",
      { "aria-label": label },
      ...control.choices.map((word) => option(word)),
    );
    menu.onchange = () => set(menu.value);
    return { parts: [menu], show: ({ text }) => Object.assign(menu, { value: text }) };
  }
  if (control.kind !== "toggle") return knob(control, label, set);
  const lever = button("", () => set(String(lever.ariaPressed !== "true")), {
    "aria-label": label,
  });
  return {
    parts: [lever],
    show: ({ number }) =>
      Object.assign(lever, {
        ariaPressed: String(number !== 0),
        textContent: number ? "on" : "off",
      }),
  };
}

export function widgetFor(control: Control, set: Setter): Widget {
  const face = faceOf(control, control.name, set);
  const element = html(
    "div",
    { class: "control", title: `${control.name}: ${control.help}` },
    html("span", {}, control.name.replace(/.*\./, "")),
    ...face.parts,
  );
  return {
    element,
    show(next, isTurned) {
      element.classList.toggle("turned", isTurned);
      face.show(next);
    },
  };
}
