// The text: a tab for each open file, with the compiler's messages in place.
import {
  acceptCompletion,
  moveCompletionSelection,
  selectedCompletion,
} from "@codemirror/autocomplete";
import {
  defaultKeymap,
  history,
  historyKeymap,
  isolateHistory,
  undo,
  undoDepth,
} from "@codemirror/commands";
import { yaml } from "@codemirror/lang-yaml";
import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, StateEffect, StateField } from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  keymap,
  lineNumbers,
  type ViewUpdate,
} from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { Diagnostic, Range } from "./api";
import { assistance } from "./assist";
import { type Document, documents, open } from "./documents";
import { button, byId, html, refill } from "./dom";
import { entries } from "./edits";
import { notify } from "./notices";
import { emit, isShipped, on, scopeFiles, state, titleOf } from "./state";

const colours = HighlightStyle.define([
  { tag: tags.comment, color: "var(--faint)", fontStyle: "italic" },
  { tag: tags.propertyName, color: "var(--second)" },
  { tag: tags.string, color: "var(--control)" },
]);

const mark = StateEffect.define<Range | null>();
const marked = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(lines, transaction) {
    const effect = transaction.effects.find((each) => each.is(mark));
    if (!effect) return lines.map(transaction.changes);
    const { doc } = transaction.state;
    const starts = [];
    for (
      let at = effect.value?.from ?? 1;
      at <= (effect.value?.to ?? 0);
      at = doc.lineAt(at).to + 1
    )
      starts.push(doc.lineAt(at).from);
    return Decoration.set(starts.map((at) => Decoration.line({ class: "marked" }).range(at)));
  },
  provide: (field) => EditorView.decorations.from(field),
});

const view = new EditorView({ parent: byId("editor") });
const states = new WeakMap<Document, EditorState>(); // of the tabs that are not in front
let front: Document | undefined;

export const frontName = () => front?.name ?? "";

function acceptFirst(target: EditorView) {
  if (!selectedCompletion(target.state)) moveCompletionSelection(true)(target);
  return acceptCompletion(target);
}

function stateFor(file: Document) {
  const refuse = (event: KeyboardEvent) => {
    if (event.key.length === 1 && !event.ctrlKey && !event.metaKey)
      notify("shipped", "This file is shipped. Press “Make my own copy” to change it.");
  };
  return EditorState.create({
    doc: file.text,
    extensions: [
      lineNumbers(),
      EditorView.lineWrapping,
      history(),
      yaml(),
      syntaxHighlighting(colours),
      marked,
      assistance(file.name),
      keymap.of([
        { key: "Tab", run: acceptFirst },
        ...defaultKeymap,
        ...historyKeymap,
        ...searchKeymap,
      ]),
      EditorState.readOnly.of(isShipped(file.name)),
      isShipped(file.name) ? EditorView.domEventHandlers({ keydown: refuse }) : [],
      EditorView.contentAttributes.of({ "aria-label": titleOf(file.name) }),
      EditorView.updateListener.of((update) => followUpdate(file, update)),
    ],
  });
}

function followUpdate(file: Document, update: ViewUpdate) {
  const text = update.state.doc.toString();
  if (update.docChanged && text !== file.text) file.edit(text);
  if (
    !update.transactions.some((each) => each.isUserEvent("select")) ||
    !scopeFiles().includes(file.name)
  )
    return;
  const line = update.state.doc.lineAt(update.state.selection.main.head);
  const entry = entries(text).find(({ from, to }) => from <= line.to && line.from <= to);
  queueMicrotask(() => {
    state.selected = entry?.id ?? "";
    view.dispatch({ effects: mark.of(entry ?? null) });
    emit("selected");
  });
}

/** As one step that can be undone, and that leaves the cursor and the rest of the text alone. */
function replaceText(text: string) {
  const old = view.state.doc.toString();
  if (text === old) return;
  let from = 0;
  let kept = 0; // at the end
  while (from < old.length && old[from] === text[from]) ++from;
  while (
    kept < Math.min(old.length, text.length) - from &&
    old.at(-1 - kept) === text.at(-1 - kept)
  )
    ++kept;
  view.dispatch({
    changes: { from, to: old.length - kept, insert: text.slice(from, text.length - kept) },
    annotations: isolateHistory.of("full"),
    effects: EditorView.scrollIntoView(text.length - kept, { y: "nearest" }),
  });
}

export async function show(name: string): Promise<Document> {
  const file = await open(name);
  if (file !== front) {
    if (front) states.set(front, view.state);
    front = file;
    view.setState(states.get(file) ?? stateFor(file));
    view.dispatch({
      effects: EditorView.scrollIntoView(view.state.selection.main.head, { y: "center" }),
    });
    emit("documents");
    underline();
  }
  return file;
}

/** Brings a file to the front, and changes it. Throws if it is shipped. */
export async function editText(name: string, change: (text: string) => string) {
  const file = await show(name);
  if (isShipped(name))
    throw new Error(`${titleOf(name)} is shipped. Press “Make my own copy” to change it.`);
  replaceText(change(file.text));
}

export const undoEdit = () => undo(view);

/** Marks the lines of a node of the diagram, in the first of its files that has them. */
export async function markNode(id: string) {
  for (const name of scopeFiles()) {
    const entry = entries((await open(name)).text).find((each) => each.id === id);
    if (!entry) continue;
    // A tab changes only for a file that has something to show, and never away from one's own.
    if (isShipped(name) && !isShipped(frontName()) && scopeFiles().includes(frontName())) break;
    await show(name);
    return view.dispatch({
      effects: [
        mark.of(entry),
        EditorView.scrollIntoView(entry.from, { y: "nearest", yMargin: 60 }),
      ],
    });
  }
  view.dispatch({ effects: mark.of(null) });
}

function underline() {
  const end = view.state.doc.length;
  const here = (state.check?.diagnostics ?? []).flatMap(({ place, severity, message }) =>
    place && place.file === front?.name
      ? [
          {
            from: Math.min(place.from, end),
            to: Math.min(place.to, end),
            message,
            severity: severity === "note" ? ("info" as const) : severity,
          },
        ]
      : [],
  );
  view.dispatch(setDiagnostics(view.state, here));
}

function listProblems() {
  const goTo = async ({ place }: Diagnostic) => {
    if (!place) return;
    await show(place.file);
    view.dispatch({
      selection: { anchor: Math.min(place.from, view.state.doc.length) },
      scrollIntoView: true,
    });
    view.focus();
  };
  const isError = ({ severity }: Diagnostic) => Number(severity === "error");
  const sorted = (state.check?.diagnostics ?? []).toSorted((a, b) => isError(b) - isError(a));
  const lines: HTMLElement[] = sorted.map((each) =>
    button(
      `${each.place && each.place.file !== state.graph ? `${titleOf(each.place.file)}: ` : ""}${each.message}`,
      () => goTo(each),
      { class: each.severity },
    ),
  );
  const outline = state.check?.outline;
  const latency = outline ? ((1000 * outline.latency_frames) / outline.rate).toFixed(1) : "";
  lines.push(
    html(
      "div",
      {},
      outline
        ? `It compiles, with ${latency} ms of latency at ${outline.rate / 1000} kHz.`
        : state.good
          ? "The last good graph plays on."
          : "",
    ),
  );
  byId("problems").replaceChildren(...lines);
}

function drawTabs() {
  if (front) replaceText(front.text);
  const close = (file: Document) => {
    documents.delete(file.name);
    emit("edited");
    return file === front ? show(state.graph) : emit("documents");
  };
  const tabs = [...documents.values()].flatMap((file) => [
    button(`${titleOf(file.name)}${file.isUnsaved ? " •" : ""}`, () => show(file.name), {
      role: "tab",
      "aria-selected": file === front,
    }),
    ...(file.name === state.graph || file.isUnsaved
      ? []
      : [
          button("×", () => close(file), {
            class: "close",
            "aria-label": `Close ${titleOf(file.name)}`,
          }),
        ]),
  ]);
  refill(byId("tabs"), tabs);
  byId("tabs")
    .querySelector("[aria-selected=true]")
    ?.scrollIntoView({ block: "nearest", inline: "nearest" });
  byId("undo").disabled = undoDepth(view.state) === 0;
  byId("copy").hidden = !isShipped(frontName());
  byId("save").disabled = ![...documents.values()].some((file) => file.isUnsaved);
}

on(["documents"], drawTabs);
on(["checked"], underline);
on(["checked"], listProblems);
