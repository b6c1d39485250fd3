// On the browser's audio thread: plays the blocks that it is sent, and says how far it has come.
declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}
declare function registerProcessor(name: string, processor: new () => AudioWorkletProcessor): void;

/** To the feeder: the frames played so far, and whether there were none left. */
export type Progress = { played: number; starved: boolean };

registerProcessor(
  "speaker",
  class extends AudioWorkletProcessor {
    /** Each has all of the left channel and then all of the right, in whole quanta. */
    private readonly blocks: Float32Array[] = [];
    private at = 0;
    private played = 0;
    private wasEmpty = true;
    private feeder?: MessagePort;

    constructor() {
      super();
      this.port.onmessage = ({ ports }) => {
        this.feeder = ports[0];
        if (this.feeder)
          this.feeder.onmessage = ({ data }) => this.blocks.push(new Float32Array(data));
      };
    }

    process(_inputs: unknown, [output = []]: Float32Array[][]) {
      const block = this.blocks[0];
      const frames = output[0]?.length ?? 0;
      if (block) {
        for (const [channel, samples] of output.entries()) {
          const first = (channel * block.length) / 2 + this.at;
          samples.set(block.subarray(first, first + frames));
        }
        this.at += frames;
        this.played += frames;
        if (2 * this.at >= block.length) this.at = 0;
        if (this.at === 0) this.blocks.shift();
      }
      const progress: Progress = { played: this.played, starved: !block };
      if (block ? this.played % 512 === 0 : !this.wasEmpty) this.feeder?.postMessage(progress);
      this.wasEmpty = !block;
      return true;
    }
  },
);
