// All variants play at once, in step, and a choice only moves their gains. So the place is never
// lost, and in a blind trial nothing but the sound tells them apart.
"use strict";
const player = (() => {
  const byId = (id) => document.getElementById(id);
  const rate = Number(byId("player").dataset.rate);
  const channels = Number(byId("player").dataset.channels);
  const buttons = [...byId("variants").children];
  const state = { context: null, sources: [], gains: [], heard: 0, offset: 0, startedAt: 0, x: 0, trials: 0, right: 0 };

  const buffers = [...document.querySelectorAll("script.samples")].map((element) => {
    const text = atob(element.textContent);
    const length = text.length / 2 / channels;
    const buffer = new AudioBuffer({ numberOfChannels: channels, length, sampleRate: rate });
    for (let c = 0; c < channels; c++) {
      const samples = buffer.getChannelData(c);
      for (let i = 0, at = 2 * c * length; i < length; i++, at += 2) {
        samples[i] = (((text.charCodeAt(at) | (text.charCodeAt(at + 1) << 8)) << 16) >> 16) / 32768;
      }
    }
    return buffer;
  });
  const duration = buffers[0].duration;
  const playing = () => state.sources.length > 0;
  const position = () => (state.offset + (playing() ? Math.max(0, state.context.currentTime - state.startedAt) : 0)) % duration;

  function start() {
    const context = (state.context ??= new AudioContext());
    context.resume();
    state.startedAt = context.currentTime + 0.05;
    state.gains = buffers.map((_, v) => new GainNode(context, { gain: v === state.heard ? 1 : 0 }));
    state.sources = buffers.map((buffer, v) => {
      const source = new AudioBufferSourceNode(context, { buffer, loop: true });
      source.connect(state.gains[v]).connect(context.destination);
      source.start(state.startedAt, state.offset);
      return source;
    });
    byId("play").textContent = "Pause";
  }

  function pause() {
    state.offset = position();
    state.sources.splice(0).forEach((source) => source.stop());
    byId("play").textContent = "Play";
  }

  function hear(variant, button) {
    state.heard = variant;
    state.gains.forEach((node, v) => node.gain.setTargetAtTime(v === variant ? 1 : 0, state.context.currentTime, 0.004));
    for (const each of document.querySelectorAll(".choice")) each.setAttribute("aria-pressed", each === button);
  }

  const pair = () => [byId("pick-a").selectedIndex, byId("pick-b").selectedIndex];

  // The chance of doing at least this well by guessing.
  function chance() {
    let term = 0.5 ** state.trials;
    let sum = 0;
    for (let wrong = 0; wrong <= state.trials - state.right; wrong++) {
      sum += term;
      term *= (state.trials - wrong) / (wrong + 1);
    }
    return sum;
  }

  function newTrial() {
    state.x = crypto.getRandomValues(new Uint8Array(1))[0] & 1;
    hear(pair()[0], byId("hear-a"));
    byId("score").textContent = state.trials === 0 ? "" :
      `${state.right} of ${state.trials} right; guessing does as well ${(100 * chance()).toPrecision(3)} % of the time`;
  }

  function restart() {
    state.trials = state.right = 0;
    newTrial();
  }

  function answer(guess) {
    state.trials++;
    if (guess === state.x) state.right++;
    newTrial();
  }

  buttons.forEach((button, v) => {
    button.onclick = () => hear(v, button);
    for (const id of ["pick-a", "pick-b"]) byId(id).add(new Option(button.textContent));
  });
  byId("pick-b").selectedIndex = Math.min(1, buttons.length - 1);
  byId("pick-a").onchange = byId("pick-b").onchange = restart;
  byId("play").onclick = () => (playing() ? pause() : start());
  byId("seek").oninput = () => {
    const was = playing();
    pause();
    state.offset = byId("seek").value * duration;
    if (was) start();
  };
  byId("blind").onclick = () => {
    const blind = byId("abx").hidden;
    byId("abx").hidden = !blind;
    byId("variants").hidden = blind;
    byId("blind").setAttribute("aria-pressed", blind);
    if (blind) restart();
    else hear(0, buttons[0]);
  };
  byId("hear-a").onclick = () => hear(pair()[0], byId("hear-a"));
  byId("hear-b").onclick = () => hear(pair()[1], byId("hear-b"));
  byId("hear-x").onclick = () => hear(pair()[state.x], byId("hear-x"));
  byId("is-a").onclick = () => answer(0);
  byId("is-b").onclick = () => answer(1);
  setInterval(() => {
    byId("seek").value = position() / duration;
    byId("time").textContent = `${position().toFixed(1)} of ${duration.toFixed(1)} s`;
  }, 100);
  hear(0, buttons[0]);
  return { state, buffers, position };
})();
