// All tracks play at once, in step, and a choice only moves their gains. So the place is never lost.
const fadeSeconds = 0.008;

export function part<T extends HTMLElement = HTMLButtonElement>(root: ParentNode, name: string): T {
  const found = root.querySelector<T>(`.${name}`);
  if (!found) throw new Error(`the page has no ${name}`);
  return found;
}

function decode(element: Element, channels: number, rate: number): AudioBuffer {
  const text = atob(element.textContent ?? "");
  const length = text.length / 3 / channels;
  const buffer = new AudioBuffer({
    numberOfChannels: channels,
    length: Math.max(length, 1),
    sampleRate: rate,
  });
  for (let c = 0; c < channels; c++) {
    const samples = buffer.getChannelData(c);
    for (let i = 0, at = 3 * c * length; i < length; i++, at += 3) {
      samples[i] =
        ((text.charCodeAt(at) << 8) |
          (text.charCodeAt(at + 1) << 16) |
          (text.charCodeAt(at + 2) << 24)) /
        2 ** 31;
    }
  }
  return buffer;
}

export class Transport {
  static readonly all: Transport[] = [];

  readonly buffers: AudioBuffer[];
  context: AudioContext | null = null;
  sources: AudioBufferSourceNode[] = [];
  heard = 0;
  private gains: GainNode[] = [];
  private offset = 0;
  private startedAt = 0;
  private readonly rate: number;
  private readonly duration: number;

  constructor(readonly root: HTMLElement) {
    Transport.all.push(this);
    this.rate = Number(root.dataset.rate);
    this.buffers = [...root.querySelectorAll(".samples")].map((each) =>
      decode(each, Number(root.dataset.channels), this.rate),
    );
    this.duration = this.buffers[0]?.duration ?? 0;
    const seek = part<HTMLInputElement>(root, "seek");
    part(root, "play").onclick = () => (this.playing ? this.pause() : this.start());
    seek.oninput = () => {
      const { playing } = this;
      this.pause();
      this.offset = seek.valueAsNumber * this.duration;
      if (playing) this.start();
    };
    const shown = (seconds: number) => (Number(root.dataset.start) + seconds).toFixed(1);
    setInterval(() => {
      seek.valueAsNumber = this.position() / this.duration;
      part(root, "time").textContent = `${shown(this.position())} of ${shown(this.duration)} s`;
    }, 100);
  }

  get playing(): boolean {
    return this.sources.length > 0;
  }

  position(): number {
    const played =
      this.playing && this.context ? Math.max(0, this.context.currentTime - this.startedAt) : 0;
    return (this.offset + played) % this.duration;
  }

  // A source that lies between two samples is read in straight lines, which adds spurs at -20 dB. So the
  // context runs at the file's rate, and starts on a sample. The browser has a good converter after that.
  start(): void {
    for (const other of Transport.all) other.pause();
    this.context ??= new AudioContext({ sampleRate: this.rate });
    const { context } = this;
    const onSample = (seconds: number) => Math.round(seconds * this.rate) / this.rate;
    void context.resume();
    this.startedAt = onSample(context.currentTime + 0.05);
    this.gains = [];
    this.sources = this.buffers.map((buffer, track) => {
      const source = new AudioBufferSourceNode(context, { buffer, loop: true });
      const gain = new GainNode(context, { gain: track === this.heard ? 1 : 0 });
      source.connect(gain).connect(context.destination);
      source.start(this.startedAt, onSample(this.offset));
      this.gains.push(gain);
      return source;
    });
    part(this.root, "play").textContent = "Pause";
  }

  pause(): void {
    this.offset = this.position();
    for (const source of this.sources.splice(0)) source.stop();
    part(this.root, "play").textContent = "Play";
  }

  // The sound dips to silence, even if the track stays the same. A cross-fade would dip only between
  // tracks that differ in phase, and so give X away.
  hear(track: number, button: Element): void {
    this.heard = track;
    const now = (this.context?.currentTime ?? 0) + fadeSeconds;
    for (const [index, { gain }] of this.gains.entries()) {
      gain.cancelScheduledValues(now);
      gain.setTargetAtTime(0, now, fadeSeconds / 4);
      gain.setValueAtTime(0, now + 2 * fadeSeconds);
      if (index === track) gain.setTargetAtTime(1, now + 2.5 * fadeSeconds, fadeSeconds / 4);
    }
    for (const each of this.root.querySelectorAll(".choice"))
      each.setAttribute("aria-pressed", String(each === button));
  }
}
