// The open files: their drafts, their saving, and changes to them from elsewhere.
import { call, oneAtATime, tab } from "./api";
import { button } from "./dom";
import { dismiss, notify } from "./notices";
import { emit, isShipped, state } from "./state";

type Draft = { text: string; version: string; tab: string };
type Opened = { text: string; version: string; draft: Draft | null };

export class Document {
  text: string;
  /** The text on the disk at `version`. */
  private saved: string;
  private version: string;
  /** The draft that the server has from this page. */
  private kept: string | null = null;

  constructor(
    readonly name: string,
    opened: Opened,
  ) {
    const draft: Draft | null =
      JSON.parse(sessionStorage[`draft ${name}`] ?? "null") ?? opened.draft;
    const isUnsaved = draft !== null && draft.text !== opened.text;
    this.saved = opened.text;
    this.text = isUnsaved ? draft.text : opened.text;
    this.version = isUnsaved ? draft.version : opened.version;
    if (isUnsaved) notify(`draft ${name}`, `Your unsaved text of ${name} is back.`);
    if (isUnsaved && opened.draft?.text === this.text) this.kept = this.text;
  }

  get isUnsaved() {
    return this.text !== this.saved;
  }

  edit(text: string) {
    this.text = text;
    void this.keepDraft();
    emit("documents");
    emit("edited");
  }

  /** The page's own copy outlasts a reload, and the server's a crash of either. */
  private keepDraft() {
    if (this.isUnsaved) sessionStorage[`draft ${this.name}`] = JSON.stringify(this.draft());
    else sessionStorage.removeItem(`draft ${this.name}`);
    return this.sendDraft();
  }

  private draft(): Draft | null {
    return this.isUnsaved ? { text: this.text, version: this.version, tab } : null;
  }

  private readonly sendDraft = oneAtATime(async () => {
    const draft = this.draft();
    if (this.kept === (draft?.text ?? null)) return;
    await call("draft", { name: this.name, draft });
    this.kept = draft?.text ?? null;
  });

  /** False if the file has changed meanwhile; the user is then asked. */
  async save(over = this.version): Promise<boolean> {
    if (!this.isUnsaved && over === this.version) return true;
    await this.sendDraft();
    const text = this.text;
    const answer = await call<{ saved: boolean; version: string }>("save", {
      name: this.name,
      text,
      version: over,
    });
    if (answer.saved) this.settle(text, answer.version);
    else this.ask(answer.version);
    return answer.saved;
  }

  private settle(saved: string, version: string) {
    this.saved = saved;
    this.version = version;
    dismiss(`changed ${this.name}`);
    void this.keepDraft();
    emit("documents");
  }

  private ask(version: string) {
    const what = version ? "was changed elsewhere" : "was removed";
    const take = version ? [button("Take theirs", () => this.reload(true))] : [];
    const keep = async () => this.save((await watched([this.name]))[this.name]?.version);
    notify(
      `changed ${this.name}`,
      `${this.name} ${what}, and differs from your text here.`,
      ...take,
      button("Save mine over it", keep),
    );
  }

  /** The editor can undo this. */
  private async reload(overUnsaved: boolean) {
    const opened = await call<Opened>("open", { name: this.name });
    if (this.isUnsaved && !overUnsaved) return;
    this.text = opened.text;
    this.settle(opened.text, opened.version);
    emit("edited");
  }

  /** `known` is the version that this had when the server was asked. */
  async notice(file: Watched, known: string) {
    await this.sendDraft();
    if (file.draftBy && file.draftBy !== tab && this.isUnsaved && this.otherTab !== file.draftBy)
      notify(
        `tabs ${this.name}`,
        `Another tab has unsaved text of ${this.name} too. The second to save will be asked.`,
      );
    if (file.draftBy !== tab && (file.draftBy === "" || this.isUnsaved))
      this.otherTab = file.draftBy;
    if (file.draftBy === "" && this.isUnsaved) this.kept = null; // the other tab's has replaced ours, and gone
    if (known !== this.version || file.version === known) return;
    if (this.isUnsaved || !file.version) return this.ask(file.version);
    await this.reload(false);
    notify(`reloaded ${this.name}`, `${this.name} was changed elsewhere, and has been read again.`);
  }

  private otherTab = "";

  get knownVersion() {
    return this.version;
  }
}

export const documents = new Map<string, Document>();

export async function open(name: string): Promise<Document> {
  const opened = documents.get(name) ?? new Document(name, await call<Opened>("open", { name }));
  if (documents.has(name)) return documents.get(name) ?? opened;
  documents.set(name, opened);
  if (opened.isUnsaved) emit("edited");
  return opened;
}

export const ownDocuments = () => [...documents.values()].filter((each) => !isShipped(each.name));

export async function saveAll(files = ownDocuments()): Promise<boolean> {
  return (await Promise.all(files.map((each) => each.save()))).every(Boolean);
}

type Watched = { version: string; draftBy: string };
const watched = (names: string[]) => call<Record<string, Watched>>("watch", { names });
const versions = new Map<string, string>(); // of files that are used, and not open

/** Looks at every file that is open or used. */
export async function watch() {
  const known = ownDocuments().map((each) => [each, each.knownVersion] as const);
  const closed = (state.check?.files ?? []).filter(
    (name) => !isShipped(name) && !documents.has(name),
  );
  const files = await watched([...known.map(([each]) => each.name), ...closed]);
  for (const [each, version] of known) {
    const file = files[each.name];
    if (file) await each.notice(file, version);
  }
  for (const name of closed) {
    const version = files[name]?.version ?? "";
    if ((versions.get(name) ?? version) !== version) {
      ++state.revision;
      emit("edited");
    }
    versions.set(name, version);
  }
}
