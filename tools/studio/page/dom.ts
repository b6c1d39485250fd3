// Makes and finds elements. Text only ever goes in as text.

type Attributes = Record<string, string | number | boolean | undefined>;
type Child = Node | string;

function filled<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) element.setAttribute(name, String(value));
  }
  element.append(...children);
  return element;
}

export function html<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Attributes = {},
  ...children: Child[]
) {
  return filled(document.createElement(tag), attributes, children);
}

export function svg<K extends keyof SVGElementTagNameMap>(
  tag: K,
  attributes: Attributes = {},
  ...children: Child[]
) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(label: string, act: () => unknown, attributes: Attributes = {}) {
  const element = html("button", { type: "button", ...attributes }, label);
  element.onclick = act;
  return element;
}

export function byId<E extends Element = HTMLButtonElement>(id: string): E {
  return document.querySelector(`#${id}`) as E;
}

/** Leaves the element alone if it would look the same, so that focus and open menus stay. */
export function refill(element: Element, children: Element[]) {
  const old = [...element.children];
  if (
    old.length === children.length &&
    children.every((child, i) => child.isEqualNode(old[i] ?? null))
  )
    return;
  element.replaceChildren(...children);
}

export const option = (value: string, label = value) => html("option", { value }, label);

/** Buttons of which one is down. Returns a function that shows which. */
export function switcher<K extends string>(
  parent: Element,
  labels: Record<K, string>,
  choose: (key: K) => void,
) {
  const keys = Object.keys(labels) as K[];
  parent.append(...keys.map((key) => button(labels[key], () => choose(key), { value: key })));
  return (chosen: K) => {
    for (const each of parent.querySelectorAll("button"))
      each.setAttribute("aria-pressed", String(each.value === chosen));
  };
}

export const clamp = (value: number, low: number, high: number) =>
  Math.min(Math.max(value, low), high);
