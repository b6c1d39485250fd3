// Starts and stops the sound, keeps the server's machine at the design, and reads the meters.
import { call, Lost, oneAtATime, tab } from "./api";
import { byId } from "./dom";
import { showPosition } from "./input";
import { type Level, showLevels } from "./meters";
import { notify } from "./notices";
import { type Caught, probedWires, showCaught } from "./scope";
import { on, state } from "./state";

type Readings = {
  playing: boolean;
  seconds: number;
  meters: Level[];
  peak: number;
  limited: boolean;
  scope: Caught | null;
};

let isPlaying = false;
let hasStarted = false; // the server has, too
let isOnDevice = false;
let output: { context: AudioContext; feeder: Worker } | null = null;

export function useDevice(name: string) {
  isOnDevice = name !== "";
  if (isOnDevice) byId("play").title = `On ${name} (Space)`;
}

async function openOutput(rate: number) {
  const context = new AudioContext({ sampleRate: rate, latencyHint: "interactive" });
  const feeder = new Worker("feeder.js");
  output = { context, feeder };
  await context.audioWorklet.addModule("speaker.js");
  const speaker = new AudioWorkletNode(context, "speaker", {
    numberOfInputs: 0,
    outputChannelCount: [2],
  });
  const { port1, port2 } = new MessageChannel();
  speaker.port.postMessage(null, [port1]);
  feeder.postMessage({ tab, rate }, [port2]);
  speaker.connect(context.destination);
  void context.resume();
  setTimeout(() => {
    if (context.state === "suspended")
      notify(
        "sound",
        "The browser has not started the sound. Check its audio output, or start the studio with --device.",
      );
  }, 3000);
}

function closeOutput() {
  output?.feeder.terminate();
  void output?.context.close();
  output = null;
}

const follow = oneAtATime(async () => {
  if (!isPlaying) {
    if (!hasStarted) return;
    hasStarted = false;
    closeOutput();
    showLevels([], -100, false);
    return void (await call("stop"));
  }
  if (!state.good) return;
  const { held, listen, heldGain, loop } = state;
  const { rate } = await call<{ rate: number }>("play", {
    a: state.good.design,
    b: held,
    listen,
    gain: heldGain,
    loop,
  });
  hasStarted = true;
  if (isOnDevice || output?.context.sampleRate === rate) return;
  closeOutput();
  await openOutput(rate);
});

async function setPlaying(next: boolean) {
  isPlaying = next;
  byId("play").textContent = next ? "Stop" : "Play";
  try {
    await follow();
  } catch (failure) {
    if (next && !hasStarted) await setPlaying(false);
    throw failure;
  }
}

export const togglePlaying = () => setPlaying(!isPlaying);

const read = oneAtATime(async () => {
  const readings = await call<Readings>("read", { wires: probedWires() });
  if (!isPlaying || !hasStarted) return;
  if (!readings.playing) {
    notify(
      "sound",
      isOnDevice
        ? "The device has stopped, or another tab has taken the sound."
        : "Another tab has taken the sound.",
    );
    return setPlaying(false);
  }
  showLevels(readings.meters, readings.peak, readings.limited);
  showPosition(readings.seconds);
  if (readings.scope) showCaught(readings.scope);
});

setInterval(
  () =>
    hasStarted &&
    !document.hidden &&
    read().catch((failure) => failure instanceof Lost || Promise.reject(failure)),
  66,
);
byId("play").onclick = togglePlaying;
on(["compiled", "clip", "looped", "listening", "matched"], follow);
