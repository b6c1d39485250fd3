// Made from player/*.ts by player/bundle.
"use strict";
(() => {
  // transport.ts
  var fadeSeconds = 8e-3;
  function part(root, name) {
    const found = root.querySelector(`.${name}`);
    if (!found) throw new Error(`the page has no ${name}`);
    return found;
  }
  function decode(element, channels, rate) {
    const text = atob(element.textContent ?? "");
    const length = text.length / 3 / channels;
    const buffer = new AudioBuffer({
      numberOfChannels: channels,
      length: Math.max(length, 1),
      sampleRate: rate
    });
    for (let c = 0; c < channels; c++) {
      const samples = buffer.getChannelData(c);
      for (let i = 0, at = 3 * c * length; i < length; i++, at += 3) {
        samples[i] = (text.charCodeAt(at) << 8 | text.charCodeAt(at + 1) << 16 | text.charCodeAt(at + 2) << 24) / 2 ** 31;
      }
    }
    return buffer;
  }
  var Transport = class _Transport {
    constructor(root) {
      this.root = root;
      _Transport.all.push(this);
      this.rate = Number(root.dataset.rate);
      this.buffers = [...root.querySelectorAll(".samples")].map(
        (each) => decode(each, Number(root.dataset.channels), this.rate)
      );
      this.duration = this.buffers[0]?.duration ?? 0;
      const seek = part(root, "seek");
      part(root, "play").onclick = () => this.playing ? this.pause() : this.start();
      seek.oninput = () => {
        const { playing } = this;
        this.pause();
        this.offset = seek.valueAsNumber * this.duration;
        if (playing) this.start();
      };
      const shown = (seconds) => (Number(root.dataset.start) + seconds).toFixed(1);
      setInterval(() => {
        seek.valueAsNumber = this.position() / this.duration;
        part(root, "time").textContent = `${shown(this.position())} of ${shown(this.duration)} s`;
      }, 100);
    }
    root;
    static all = [];
    buffers;
    context = null;
    sources = [];
    heard = 0;
    gains = [];
    offset = 0;
    startedAt = 0;
    rate;
    duration;
    get playing() {
      return this.sources.length > 0;
    }
    position() {
      const played = this.playing && this.context ? Math.max(0, this.context.currentTime - this.startedAt) : 0;
      return (this.offset + played) % this.duration;
    }
    // A source that lies between two samples is read in straight lines, which adds spurs at -20 dB. So the
    // context runs at the file's rate, and starts on a sample. The browser has a good converter after that.
    start() {
      for (const other of _Transport.all) other.pause();
      this.context ??= new AudioContext({ sampleRate: this.rate });
      const { context } = this;
      const onSample = (seconds) => Math.round(seconds * this.rate) / this.rate;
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
    pause() {
      this.offset = this.position();
      for (const source of this.sources.splice(0)) source.stop();
      part(this.root, "play").textContent = "Play";
    }
    // The sound dips to silence, even if the track stays the same. A cross-fade would dip only between
    // tracks that differ in phase, and so give X away.
    hear(track, button) {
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
  };

  // abx.ts
  var leastHearing = 300;
  var Abx = class {
    /** `trackOf` says which track a side is. `verdict` is shown after the last trial. */
    constructor(transport, trackOf, count, verdict) {
      this.transport = transport;
      this.trackOf = trackOf;
      this.count = count;
      this.verdict = verdict;
      for (const side of ["a", "b", "x"]) {
        part(transport.root, `hear-${side}`).onclick = () => {
          if (!transport.playing) transport.start();
          this.hear(side);
        };
      }
      for (const answer of ["a", "b"]) {
        part(transport.root, `is-${answer}`).onclick = () => {
          this.trials.push({ x: this.x, answer });
          this.next();
        };
      }
    }
    transport;
    trackOf;
    count;
    verdict;
    trials = [];
    x = "a";
    timer = 0;
    hear(side) {
      this.transport.hear(
        this.trackOf(side === "x" ? this.x : side),
        part(this.transport.root, `hear-${side}`)
      );
      clearTimeout(this.timer);
      if (side === "x")
        this.timer = setTimeout(() => this.transport.playing && this.allow(true), leastHearing);
    }
    restart() {
      this.trials = [];
      this.next();
    }
    next() {
      this.x = Math.random() < 0.5 ? "a" : "b";
      this.hear("a");
      this.allow(false);
    }
    // The score stays hidden until the last trial. One who stops at a good score would often do so by luck.
    allow(wasHeard) {
      const { root } = this.transport;
      const over = this.trials.length >= this.count();
      part(root, "is-a").disabled = part(root, "is-b").disabled = over || !wasHeard;
      part(root, "score").textContent = over ? this.verdict(this.trials) : `Trial ${this.trials.length + 1} of ${this.count()}${wasHeard ? "" : ": hear X first"}`;
    }
  };

  // labelled.ts
  function score(trials) {
    const right = trials.filter(({ x, answer }) => x === answer).length;
    let chance = 0;
    for (let wrong = 0, term = 0.5 ** trials.length; wrong <= trials.length - right; wrong++) {
      chance += term;
      term *= (trials.length - wrong) / (wrong + 1);
    }
    return `${right} of ${trials.length} right; guessing does as well ${(100 * chance).toPrecision(3)} % of the time`;
  }
  function offerTracks(transport) {
    const { root } = transport;
    const hear = (button) => transport.hear(Number(button.dataset.track), button);
    const buttons = [...root.querySelectorAll("[data-track]")];
    const variants = [...part(root, "variants").querySelectorAll("button")];
    const choice = (name) => part(root, name);
    for (const button of buttons) button.onclick = () => hear(button);
    for (const name of ["pick-a", "pick-b"]) {
      for (const each of variants)
        choice(name).add(new Option(each.textContent ?? "", each.dataset.track));
    }
    choice("pick-b").selectedIndex = Math.min(1, variants.length - 1);
    const abx = new Abx(
      transport,
      (side) => Number(choice(`pick-${side}`).value),
      () => Number(choice("trials").value),
      score
    );
    for (const name of ["pick-a", "pick-b", "trials"]) choice(name).onchange = () => abx.restart();
    part(root, "again").onclick = () => abx.restart();
    abx.restart();
    const show = (blind) => {
      part(root, "abx").hidden = !blind;
      part(root, "open").hidden = blind;
      part(root, "blind").setAttribute("aria-pressed", String(blind));
      abx.hear("a");
      if (!blind && variants[0]) hear(variants[0]);
    };
    part(root, "blind").onclick = () => show(part(root, "open").hidden === false);
    show(false);
  }

  // sent.ts
  function offerTest(transports) {
    const tests = transports.map((transport) => {
      const count = Number(transport.root.dataset.trials);
      const abx = new Abx(
        transport,
        (side) => side === "a" ? 0 : 1,
        () => count,
        () => "This pair is done."
      );
      abx.restart();
      return { abx, liking: part(transport.root, "liking") };
    });
    const save = part(document, "save");
    const sitting = Math.random().toString(36).slice(2, 10);
    const answers = () => JSON.stringify({
      tapegraph_answers: 1,
      test: save.dataset.test,
      sitting,
      comment: part(document, "comment").value,
      pairs: tests.map(({ abx, liking }) => ({ trials: abx.trials, better: liking.value }))
    });
    let saved = answers();
    save.onclick = () => {
      saved = answers();
      const link = document.createElement("a");
      link.download = `answers-${sitting}.json`;
      link.href = URL.createObjectURL(new Blob([saved], { type: "application/json" }));
      link.click();
    };
    addEventListener("beforeunload", (event) => answers() !== saved && event.preventDefault());
  }

  // main.ts
  var players = [...document.querySelectorAll(".player")].map(
    (root) => new Transport(root)
  );
  if (document.querySelector(".save")) offerTest(players);
  else players.forEach(offerTracks);
  Object.assign(window, { players });
})();
