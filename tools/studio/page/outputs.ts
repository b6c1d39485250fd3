// Render, report and plug-in: each is a new file in the folder, and the command that makes the same.
import { call, type Diagnostic } from "./api";
import { ownDocuments, saveAll } from "./documents";
import { html } from "./dom";
import { closer, dismiss, notify } from "./notices";
import { state } from "./state";

type Made = { name: string; isFile: boolean; command: string; diagnostics: Diagnostic[] };

const buttons = [...document.querySelectorAll<HTMLButtonElement>("[data-make]")];

async function make(kind: string, folder: string) {
  if (!state.check?.outline) throw new Error("Mend the graph's errors first.");
  const unsaved = ownDocuments().filter(
    ({ name, isUnsaved }) => isUnsaved && state.check?.files.includes(name),
  );
  if (!(await saveAll(unsaved))) return; // the command reads the files
  notify("made", "Working…", closer("made"));
  const made = await call<Made | null>("make", { kind, design: state.good?.design }).finally(() =>
    dismiss("made"),
  );
  if (!made) return;
  const remarks = made.diagnostics
    .map(({ severity, message }) => `\n${severity}: ${message}`)
    .join("");
  const link = made.isFile
    ? [
        html(
          "a",
          { href: `made/${encodeURIComponent(made.name)}`, download: made.name },
          "Download",
        ),
      ]
    : [];
  notify(
    "made",
    `${unsaved.map(({ name }) => `Saved ${name}. `).join("")}Made ${made.name} in ${folder}.${remarks}\nIn that folder, the command below does the same.`,
    html("code", {}, made.command),
    ...link,
    closer("made"),
  );
}

export function offerOutputs(folder: string) {
  for (const each of buttons) {
    each.onclick = () => {
      for (const other of buttons) other.disabled = true;
      return make(each.dataset.make ?? "", folder).finally(() => {
        for (const other of buttons) other.disabled = false;
      });
    };
  }
}
