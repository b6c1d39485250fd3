// One level of a compiled graph, as its file would have it: a box for each entry, and the wires between.
import type { Outline, OutlineWire } from "./api";
import { typeNamed } from "./state";

export interface Box {
  id: string;
  /** Its type or its graph; empty for an end. */
  kind: string;
  isPart: boolean;
  isBypassed: boolean;
  /** Each as a wire would name it. */
  inputs: string[];
  outputs: string[];
}

export interface Link {
  from: Box;
  to: Box;
  output: string;
  input: string;
  wire: OutlineWire;
}

export function levelOf(outline: Outline, scope: string): { boxes: Box[]; links: Link[] } {
  const boxes = new Map<string, Box>();
  const boxOfNode = outline.nodes.map((node) => {
    if (!node.id.startsWith(scope)) return undefined;
    const path = node.id.slice(scope.length);
    const [head = "", side, port] = path.split(".");
    const isEnd = head === "in" || head === "out";
    const id = isEnd ? path : head;
    const part = outline.subGraphs.find((each) => each.id === scope + id);
    const box = boxes.get(id) ?? {
      id,
      kind: part?.graph ?? "",
      isPart: Boolean(part),
      isBypassed: false,
      inputs: [],
      outputs: [],
    };
    boxes.set(id, box);
    const named = (ports: { name: string }[] = []) =>
      ports.map(({ name }, index) => (index === 0 ? id : `${id}.${name}`));
    if (isEnd) {
      box[head === "in" ? "outputs" : "inputs"] = [id];
    } else if (part && node.kind === "junction" && (side === "in" || side === "out")) {
      box[side === "in" ? "inputs" : "outputs"].push(port ? `${id}.${port}` : id);
    } else if (path === id && node.kind === "node") {
      Object.assign(box, {
        kind: node.type,
        inputs: named(typeNamed(node.type)?.inputs),
        outputs: named(typeNamed(node.type)?.outputs),
      });
    } else if (path === id && node.kind === "junction") {
      Object.assign(box, { kind: "(nothing)", inputs: [id], outputs: [id] });
    } else if (path === id && node.kind === "fader") {
      box.isBypassed = node.controls[0]?.number === 1;
    }
    return box;
  });

  /** A bypass and a merge stand in for the port that feeds them. */
  const portOf = ([index, port]: [number, number], side: "inputs" | "outputs"): string => {
    const node = outline.nodes[index];
    const box = boxOfNode[index];
    if (!node || !box) return "";
    const feed =
      side === "outputs" &&
      ["fader", "merge"].includes(node.kind) &&
      outline.wires.find(({ to }) => to[0] === index && to[1] === 0);
    if (feed) return portOf(feed.from, side);
    if (!box.isPart) return box[side][node.kind === "node" ? port : 0] ?? box.id;
    const end = node.id.slice(scope.length).match(/^\w+\.(?:in|out)\.(\w+)$/);
    return end ? `${box.id}.${end[1]}` : box.id;
  };

  const links = new Map<string, Link>();
  for (const wire of outline.wires) {
    const [from, to] = [boxOfNode[wire.from[0]], boxOfNode[wire.to[0]]];
    if (!from || !to || from === to) continue;
    const link = {
      from,
      to,
      output: portOf(wire.from, "outputs"),
      input: wire.moves ? to.id : portOf(wire.to, "inputs"),
      wire,
    };
    links.set(keyOf(link), link);
  }
  return { boxes: [...boxes.values()], links: [...links.values()] };
}

export const keyOf = (link: Link) =>
  `${link.output} ${link.wire.moves ? "moves" : "->"} ${link.input}`;
