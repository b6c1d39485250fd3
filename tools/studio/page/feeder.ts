// A worker that keeps the speaker fed from the server, whatever the page itself is busy with.
import type { Progress } from "./speaker";

const quantum = 128; // frames

self.onmessage = ({ data, ports: [speaker] }: MessageEvent<{ tab: string; rate: number }>) => {
  if (!speaker) return;
  // A short lead makes a knob quick. It grows if the sound breaks, as it may over a slow link, and shrinks again.
  const least = 0.06 * data.rate;
  let lead = least;
  let sent = 0;
  let played = 0;
  let isFetching = false;

  const feed = async () => {
    const frames = quantum * Math.floor((lead - (sent - played)) / quantum);
    if (isFetching || frames < lead / 5) return;
    isFetching = true;
    const block = await fetch("pull", {
      method: "POST",
      body: JSON.stringify({ tab: data.tab, frames }),
    })
      .then((response) => (response.ok ? response.arrayBuffer() : null))
      .catch(() => null);
    if (block?.byteLength) {
      sent += frames;
      speaker.postMessage(block, [block]);
    } else {
      await new Promise((resolve) => setTimeout(resolve, 250));
    }
    isFetching = false;
    void feed();
  };

  speaker.onmessage = (event: MessageEvent<Progress>) => {
    played = event.data.played;
    lead = event.data.starved
      ? Math.min(1.5 * lead, 0.6 * data.rate)
      : Math.max(0.9995 * lead, least);
    void feed();
  };
  void feed();
};
