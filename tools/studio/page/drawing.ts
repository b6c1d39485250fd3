// Lays out and draws one level of a graph. Each box, port and wire says what it is in `data-`.
import { Graph, layout } from "@dagrejs/dagre";
import { type Box, keyOf, type Link } from "./boxes";
import { svg } from "./dom";

type Spot = { x: number; y: number };
type Placed = Spot & { width: number; height: number };

const letterWidth = 6.1;

function labelOf({ wire }: Link, hostRate: number) {
  if (wire.moves) return "moves";
  const times = wire.rate / hostRate;
  return wire.signal === "audio" && times === 1
    ? ""
    : `${wire.signal}${times === 1 ? "" : ` ${times}x`}`;
}

function portSpot(box: Placed, ports: string[], name: string, side: number): Spot {
  const share = (Math.max(ports.indexOf(name), 0) + 1) / (Math.max(ports.length, 1) + 1);
  return { x: box.x + (share - 0.5) * box.width, y: box.y + (side * box.height) / 2 };
}

/** It passes each spot upright. */
function curveThrough(spots: Spot[]): string {
  const steps = spots.slice(1).map(({ x, y }, i) => {
    const last = spots[i] ?? { x, y };
    return `C${last.x} ${(last.y + y) / 2} ${x} ${(last.y + y) / 2} ${x} ${y}`;
  });
  return steps.join("");
}

/** A wire that feeds back goes round the sides of its two boxes. */
function pathOf(link: Link, from: Placed, to: Placed, bends: Spot[]): string {
  const start = portSpot(from, link.from.outputs, link.output, 1);
  const end = portSpot(to, link.to.inputs, link.input, -1);
  if (from.y < to.y) return `M${start.x} ${start.y}${curveThrough([start, ...bends, end])}`;
  const beside = (box: Placed, bend: Spot = box) => ({
    x: box.x + (Math.sign(bend.x - box.x) || 1) * (box.width / 2 + 8),
    y: box.y,
  });
  const [first, last] = [beside(from, bends[0]), beside(to, bends.at(-1))];
  const leave = `M${start.x} ${start.y}q0 8 ${Math.sign(first.x - start.x) * 8} 8H${first.x}V${first.y}m-3 6l3 -6l3 6m-3 -6`;
  const arrive = `V${end.y - 8}H${end.x + Math.sign(last.x - end.x) * 8}Q${end.x} ${end.y - 8} ${end.x} ${end.y}`;
  return leave + curveThrough([first, ...bends.slice(1, -1), last]) + arrive;
}

function drawBox(box: Box, at: Placed): SVGElement[] {
  const classes = ["box", box.isPart && "part", box.isBypassed && "bypassed"]
    .filter(Boolean)
    .join(" ");
  const shape = svg(
    "g",
    {
      class: classes,
      "data-box": box.id,
      tabindex: 0,
      role: "button",
      "aria-label": `${box.id} ${box.kind}`.trim(),
    },
    svg("rect", {
      x: at.x - at.width / 2,
      y: at.y - at.height / 2,
      width: at.width,
      height: at.height,
      rx: box.kind ? 3 : at.height / 2,
    }),
    svg(
      "text",
      { x: at.x, y: at.y + 4 },
      box.id,
      svg("tspan", { class: "kind" }, box.kind && ` ${box.kind}${box.isPart ? " ›" : ""}`),
    ),
  );
  const ports = (["inputs", "outputs"] as const).flatMap((side) =>
    box[side].map((name) => {
      const { x, y } = portSpot(at, box[side], name, side === "inputs" ? -1 : 1);
      const title = `${side === "inputs" ? "Input" : "Output"} ${name}`;
      return svg(
        "circle",
        {
          class: "port",
          cx: x,
          cy: y,
          r: 4,
          [`data-${side.slice(0, -1)}`]: name,
          tabindex: 0,
          role: "button",
          "aria-label": title,
        },
        svg("title", {}, title),
      );
    }),
  );
  return [shape, ...ports];
}

export function draw(boxes: Box[], links: Link[], hostRate: number): SVGSVGElement {
  const graph = new Graph({ multigraph: true });
  graph.setGraph({ ranksep: 22, nodesep: 18, edgesep: 16, marginx: 14, marginy: 12 });
  // The prefix keeps a user's id apart from what every object has.
  const placeOf = (box: Box) => graph.node(`#${box.id}`) as Placed;
  const edgeOf = (link: Link) => ({
    v: `#${link.from.id}`,
    w: `#${link.to.id}`,
    name: keyOf(link),
  });
  for (const box of boxes)
    graph.setNode(`#${box.id}`, {
      width: Math.max(44, letterWidth * (box.id.length + box.kind.length + 4)),
      height: 22,
    });
  // Sources that feed one box stand above each other, as side by side they would not fit.
  const isSource = (box: Box) => box.kind !== "" && links.every(({ to }) => to !== box);
  for (const link of links) {
    const minlen =
      1 +
      Math.max(links.filter(({ from, to }) => to === link.to && isSource(from)).indexOf(link), 0);
    const width = letterWidth * labelOf(link, hostRate).length;
    graph.setEdge(edgeOf(link), { width, height: width > 0 ? 8 : 0, labelpos: "c", minlen });
  }
  layout(graph);

  const wires = links.map((link) => {
    const edge = graph.edge(edgeOf(link)) as Spot & { points: Spot[] };
    const d = pathOf(link, placeOf(link.from), placeOf(link.to), edge.points.slice(1, -1));
    const { signal, rate, channels, moves } = link.wire;
    const title = `${keyOf(link)}: ${signal}, ${rate / 1000} kHz, ${channels} ${channels === 1 ? "channel" : "channels"}`;
    const label = labelOf(link, hostRate);
    return svg(
      "g",
      {
        class: `wire ${signal}${moves ? " moves" : ""}`,
        "data-wire": keyOf(link),
        tabindex: 0,
        role: "button",
        "aria-label": title,
      },
      svg("title", {}, title),
      svg("path", { class: "reach", d }),
      svg("path", { class: "line", d }),
      label ? svg("text", { x: edge.x, y: edge.y + 3 }, label) : "",
    );
  });
  const { width = 0, height } = graph.graph();
  const picture = svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}` },
    ...wires,
    ...boxes.flatMap((box) => drawBox(box, placeOf(box))),
  );
  picture.style.width = `clamp(${0.62 * width}px, 100%, ${width}px)`;
  return picture;
}
