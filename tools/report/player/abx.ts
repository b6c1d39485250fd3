// Trials in which X is A or B by lot, and the listener says which.
import { part, type Transport } from "./transport";

export type Side = "a" | "b";
export type Trial = { x: Side; answer: Side };

const leastHearing = 300; // milliseconds

export class Abx {
  trials: Trial[] = [];
  private x: Side = "a";
  private timer = 0;

  /** `trackOf` says which track a side is. `verdict` is shown after the last trial. */
  constructor(
    private readonly transport: Transport,
    private readonly trackOf: (side: Side) => number,
    private readonly count: () => number,
    private readonly verdict: (trials: Trial[]) => string,
  ) {
    for (const side of ["a", "b", "x"] as const) {
      part(transport.root, `hear-${side}`).onclick = () => {
        if (!transport.playing) transport.start();
        this.hear(side);
      };
    }
    for (const answer of ["a", "b"] as const) {
      part(transport.root, `is-${answer}`).onclick = () => {
        this.trials.push({ x: this.x, answer });
        this.next();
      };
    }
  }

  hear(side: Side | "x"): void {
    this.transport.hear(
      this.trackOf(side === "x" ? this.x : side),
      part(this.transport.root, `hear-${side}`),
    );
    clearTimeout(this.timer);
    if (side === "x")
      this.timer = setTimeout(() => this.transport.playing && this.allow(true), leastHearing);
  }

  restart(): void {
    this.trials = [];
    this.next();
  }

  private next(): void {
    this.x = Math.random() < 0.5 ? "a" : "b";
    this.hear("a");
    this.allow(false);
  }

  // The score stays hidden until the last trial. One who stops at a good score would often do so by luck.
  private allow(wasHeard: boolean): void {
    const { root } = this.transport;
    const over = this.trials.length >= this.count();
    part(root, "is-a").disabled = part(root, "is-b").disabled = over || !wasHeard;
    part(root, "score").textContent = over
      ? this.verdict(this.trials)
      : `Trial ${this.trials.length + 1} of ${this.count()}${wasHeard ? "" : ": hear X first"}`;
  }
}
