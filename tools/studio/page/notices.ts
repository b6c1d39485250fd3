// Messages that float over the page, so that nothing else moves for them.
import { button, byId, html } from "./dom";

const shown = new Map<string, HTMLElement>();

/** Replaces the notice of that topic. One with nothing to press or to copy goes by itself. */
export function notify(topic: string, text: string, ...more: HTMLElement[]) {
  if (more.length > 0 && shown.get(topic)?.firstChild?.textContent === text) return;
  dismiss(topic);
  const notice = html("div", {}, html("p", {}, text), ...more);
  shown.set(topic, notice);
  byId("notices").append(notice);
  if (more.length === 0)
    setTimeout(() => shown.get(topic) === notice && dismiss(topic), 4000 + 50 * text.length);
}

export function dismiss(topic: string) {
  shown.get(topic)?.remove();
  shown.delete(topic);
}

export const closer = (topic: string) => button("Close", () => dismiss(topic));
