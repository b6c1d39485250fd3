// Requests to the studio's server, and what they answer.

export type Point = [number, number];
export type Range = { from: number; to: number };
export type Place = Range & { file: string };
export type Diagnostic = {
  severity: "error" | "warning" | "note";
  message: string;
  place: Place | null;
};

/** A parameter as it stands. */
export interface Control {
  name: string;
  help: string;
  text: string;
  number: number;
  unit: string;
  travel: { low: number; high: number; isLog: boolean; bend: number };
  choices: string[];
  kind: string;
  /** It has one value, and is no list, curve or signal. */
  plain: boolean;
}

export interface OutlineNode {
  id: string;
  kind: "node" | "input" | "output" | "junction" | "fork" | "fader" | "merge";
  type: string;
  controls: Control[];
}

export interface OutlineWire {
  /** Each end is a node's index and a port's. */
  from: [number, number];
  to: [number, number];
  /** Where its end was written, and as what. */
  place: Place | null;
  written: string;
  moves: boolean;
  signal: string;
  rate: number;
  channels: number;
}

export interface Outline {
  name: string;
  rate: number;
  latency_frames: number;
  /** Its own, and then those that it extends. */
  files: string[];
  panel: Control[];
  outlets: string[];
  subGraphs: { id: string; graph: string; files: string[]; controls: Control[] }[];
  nodes: OutlineNode[];
  wires: OutlineWire[];
}

export interface Check {
  diagnostics: Diagnostic[];
  files: string[];
  badSettings: string[];
  given: Record<string, string>;
  presets: string[];
  outline: Outline | null;
}

/** An end without a limit is null. */
export type Parameter = Pick<Control, "name" | "help"> &
  Partial<Pick<Control, "unit" | "choices" | "kind"> & Record<"min" | "max", number | null>>;
export type Port = { name: string; type: string; help: string };
export type NodeType = {
  name: string;
  stage: string;
  help: string;
  inputs: Port[];
  outputs: Port[];
  params: Parameter[];
};
export type Catalogue = {
  types: NodeType[];
  graphs: string[];
  units: { symbol: string; dimension: string }[];
};
export type Clip = { name: string; seconds: number; rate: number; peaks: number[] };

export interface Design {
  graph: string;
  preset: string;
  settings: [string, string][];
  /** Of the user's open files, saved or not. */
  texts: Record<string, string>;
  /** Goes up when a file that is not open has changed. */
  revision: number;
}

/** The server cannot be reached. */
export class Lost extends Error {}

/** Tells this page from others of the same studio. A reloaded page is the same one. */
export const tab = sessionStorage.tab ?? crypto.randomUUID();
sessionStorage.tab = tab;

export async function post<Answer>(path: string, body: BodyInit): Promise<Answer> {
  const lose = () => Promise.reject(new Lost());
  const response = await fetch(path, { method: "POST", body }).catch(lose);
  if (response.status === 403) return lose(); // another studio has the port now
  const text = await response.text().catch(lose);
  if (!response.ok) throw new Error(text.trim());
  return JSON.parse(text);
}

/** Work that a later request has cancelled answers null. */
export const call = <Answer>(name: string, request: object = {}) =>
  post<Answer>(name, JSON.stringify({ tab, ...request }));

/** Runs `work` one at a time. Calls that come meanwhile make it run once more. */
export function oneAtATime(work: () => Promise<void>): () => Promise<void> {
  let running: Promise<void> | null = null;
  let wanted = false;
  const drain = async () => {
    try {
      while (wanted) {
        wanted = false;
        await work();
      }
    } finally {
      running = null;
    }
  };
  return () => {
    wanted = true;
    running ??= drain();
    return running;
  };
}
