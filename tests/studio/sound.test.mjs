// What the page plays, measures and makes, in Chromium.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { hearsPeak, launch, Studio, sees, set, typeAfter, visit } from "./support.mjs";

const browser = await launch();
after(() => browser.close());

const graph = `tapegraph: 1
params:
  level: {default: 0 dB, min: -40 dB, max: 40 dB}
nodes:
  amp: {type: gain, gain: $level}
  tone: {type: filter, order: 1, frequency: 1 kHz, bypass: true}
  vu: {type: meter}
connect: [in -> amp -> tone -> out, amp -> vu]
`;

async function playTone(t, text = graph) {
  const studio = await new Studio(t, { "g.yaml": text }).start("--no-browser", "g.yaml");
  const page = await visit(t, browser, studio, { listens: true });
  await page.selectOption("#input", "1 kHz at 0 VU");
  await page.waitForFunction(() => document.querySelector("#loop-to").value === "2.00");
  await page.click("#play");
  return [studio, page];
}

/** The points of a curve on the screen. */
const curve = async (page, selector) =>
  (await page.locator(selector).getAttribute("d"))
    .split(/[ML]/)
    .slice(1)
    .map((point) => point.split(" ").map(Number));

test("what the page plays is render's audio, to the bit", async (t) => {
  const studio = new Studio(t);
  studio.shell("ffmpeg -f lavfi -i anoisesrc=d=1:r=44100:a=0.2 -ac 2 -c:a pcm_f32le in.wav");
  const { latency_frames: latency } = JSON.parse(
    studio.shell("tapegraph render revox in.wav out.wav --preset warm --seed 3 --json"),
  );
  const page = await visit(
    t,
    browser,
    await studio.start("--no-browser", "revox", "in.wav", "--preset", "warm", "--seed", "3"),
    { listens: true },
  );
  await page.click("#play");
  await page.waitForFunction(() => window.heard.length > 340);
  const heard = await page.evaluate(() => window.heard.flatMap((block) => [...block]));
  const expected = [...studio.samples("out.wav").subarray(0, 40_000)];
  const start = heard.indexOf(expected[100]) - 100;
  assert.ok(
    start >= 0 && start <= latency && (latency - start) % 128 === 0,
    `it starts at ${start}`,
  );
  assert.deepEqual(heard.slice(start, start + expected.length), expected);
  assert.deepEqual(page.faults, []);
});

test("a knob is heard and metered, the ceiling holds, and a broken graph plays on", async (t) => {
  const [, page] = await playTone(t);
  await hearsPeak(page, -14);
  await page.getByRole("slider", { name: "level" }).press("PageDown"); // a tenth of 80 dB
  await hearsPeak(page, -22);
  await page.waitForSelector('[aria-label=VU][aria-valuenow="-8.0"]');
  await set(page, "level", "30");
  await sees(page, "#levels", "limit");
  assert.ok(await page.evaluate(() => window.heard.every((block) => Math.max(...block) <= 1)));
  await set(page, "level", "2");
  await typeAfter(page, "vu: {", "}");
  await sees(page, "#problems", "The last good graph plays on");
  await page.evaluate(() => window.heard.splice(0));
  await hearsPeak(page, -12);
});

test("an echo rings on through an edit", async (t) => {
  // Once the gate is shut, only what the loop already holds can be heard.
  const [, page] = await playTone(
    t,
    `tapegraph: 1
params: {gate: 1}
nodes:
  gate: {type: gain, scale: $gate}
  loop: {type: delay, time: 100 ms}
  keep: {type: gain, scale: "= 1 - gate"}
  last:
    type: gain
connect: [in -> gate -> loop -> last -> out, loop -> keep -> loop]
`,
  );
  await hearsPeak(page, -14);
  await set(page, "gate", "0");
  await page.waitForSelector(".control.turned");
  await typeAfter(page, /^ +type: gain/, "\ngain: -6");
  await hearsPeak(page, -20);
});

test("the probe shows a wire's wave, its spectrum, and the loop of two", async (t) => {
  const [, page] = await playTone(t, graph.replace(", bypass: true", ""));
  await page.locator('[data-wire="in -> amp"]').press("Enter");
  await page.locator('[data-wire="tone -> out"]').press("Shift+Enter");
  await page.waitForSelector("#scope .second");
  const height = async (selector) => {
    const ys = (await curve(page, selector)).map(([, y]) => y);
    return Math.max(...ys) - Math.min(...ys);
  };
  await page.click("#play"); // the picture stays
  await sees(page, "#play", "Play");
  await page.waitForSelector('[aria-label=VU][aria-valuenow="-100.0"]');
  assert.ok(
    Math.abs((await height("#scope .second")) / (await height("#scope .first")) - Math.SQRT1_2) <
      0.02,
  );

  await page.getByText("Spectrum").click();
  const spectrum = await curve(page, "#scope .first");
  const [x] = spectrum.reduce((best, point) => (point[1] < best[1] ? point : best));
  assert.ok(
    Math.abs(x - (await page.locator("#scope text", { hasText: /^1k$/ }).getAttribute("x"))) < 3,
  );

  // Two sines 45 degrees apart draw an ellipse, on which x^2 - 2 x y cos 45 + y^2 = sin^2 45.
  await page.getByText("X/Y").click();
  const points = await curve(page, "#scope .loop");
  const unit = (values) =>
    values.map(
      (value) =>
        (2 * (value - Math.min(...values))) / (Math.max(...values) - Math.min(...values)) - 1,
    );
  const [xs, ys] = [unit(points.map(([a]) => a)), unit(points.map(([, b]) => -b))];
  for (const [i, a] of xs.entries())
    assert.ok(Math.abs(a * a - Math.SQRT2 * a * ys[i] + ys[i] ** 2 - 0.5) < 0.03);
});

test("the bench follows a change, and keeps the curve from before", async (t) => {
  const studio = await new Studio(t, {
    "g.yaml": `tapegraph: 1
params: {level: 0 dB}
nodes:
  amp: {type: gain, gain: $level}
  second: {type: amplifier, second_harmonic: 10 %}
  hiss: {type: hiss, level: -90 dB}
  roller: {type: wow, rate: 4 Hz, depth: 0.1 %}
  reels: {type: transport}
connect: [in -> amp -> second -> hiss -> reels -> out, roller -> reels.speed]
`,
  }).start("--no-browser", "g.yaml");
  const page = await visit(t, browser, studio);
  await sees(page, "#flutter output", /^0\.(099|10\d) % weighted/); // the weighting is 1 at 4 Hz
  await sees(page, "#distortion output", "2 % at 0 VU"); // 10 % at full scale, 14 dB down
  await sees(page, "#noise output", /^-9\d\.\d dBFS/);
  await page.waitForTimeout(1100);
  await set(page, "level", "-6");
  await sees(page, "#response output", "-6.0 dB at 1 kHz");
  const [now, ghost] = [
    await curve(page, "#response .first"),
    await curve(page, "#response .ghost"),
  ];
  assert.ok(now.length > 50 && now.every(([, y], i) => y > ghost[i][1] + 10));
  for (const kind of ["distortion", "treble", "noise"])
    assert.ok(new Set((await curve(page, `#${kind} .first`)).map(([, y]) => y)).size > 5, kind);
  const [x] = (await curve(page, "#flutter .first")).reduce((best, point) =>
    point[1] < best[1] ? point : best,
  );
  const tick = async (label) =>
    Number(
      await page
        .locator("#flutter text[text-anchor=middle]")
        .getByText(label, { exact: true })
        .getAttribute("x"),
    );
  assert.ok(
    Math.abs((x - (await tick("1"))) / ((await tick("10")) - (await tick("1"))) - Math.log10(4)) <
      0.08,
  );
});

test("B is held, matched in loudness, nulled against A, and gone back to", async (t) => {
  const [, page] = await playTone(t);
  await page.click("#hold");
  await sees(page, "#figures", "identical");
  await page.click("[data-box=tone]");
  await page.click("#bypass"); // 1 kHz falls by 3 dB, and turns by 45 degrees
  await sees(page, "#figures", /Null-3\.0 dB.*equal loudness-3\.0 dB/);
  await sees(page, "#figures", /Edited.*tone.bypass.*First to differtone.*Level3.0 dB quieter/);
  await page.click("#listen [value=b]");
  await hearsPeak(page, -17);
  await page.click("#listen [value=difference]");
  await hearsPeak(page, -17.01 + 20 * Math.log10(2 * Math.sin(Math.PI / 8)));
  await page.click("#listen [value=dry]");
  await hearsPeak(page, -14);
  await page.click("#restore");
  await sees(page, "#figures", "identical");
});

test("a dropped file loops in part, and each output's command makes the same", async (t) => {
  const studio = new Studio(t, { "g.yaml": graph });
  studio.shell(
    `ffmpeg -f lavfi -i "aevalsrc=sin(2*PI*1000*t)*(0.1+0.4*gte(t\\,1)):d=2" -ac 1 "it's.wav"`,
  );
  const page = await visit(t, browser, await studio.start("--no-browser", "g.yaml"), {
    listens: true,
  });
  const dataTransfer = await page.evaluateHandle(
    (text) => {
      const transfer = new DataTransfer();
      transfer.items.add(
        new File([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))], "it's.wav"),
      );
      return transfer;
    },
    studio.read("it's.wav", "base64"),
  );
  await page.dispatchEvent(".cm-content", "drop", { dataTransfer });
  await sees(page, "#input", "it's.wav");
  const { width } = await page.locator("#clip").boundingBox();
  await page.dragAndDrop("#clip", "#clip", {
    sourcePosition: { x: 0.6 * width, y: 9 },
    targetPosition: { x: 0.9 * width, y: 9 },
  });
  await set(page, "level", "-6 dB");
  await page.waitForSelector(".control.turned");
  await page.click("#play");
  await page.waitForFunction(() => window.heard.length > 400);
  assert.ok(
    await page.evaluate(() =>
      window.heard.every((block) => Math.abs(Math.max(...block) - 0.25) < 0.005),
    ),
  );
  await page.click("#play");

  for (const [label, name, content] of [
    ["Render", "it_s-g.wav", ""],
    ["LV2", "g.lv2", "/plugin.ttl"],
    ["VST3", "g.vst3", "/Contents/Resources/bundle.txt"],
  ]) {
    await page.getByText(label, { exact: true }).click();
    await sees(page, "#notices", `Made ${name}`);
    const contents = () => (content ? studio.read(name + content) : studio.samples(name).join());
    const made = contents();
    studio.shell(`rm -r ${name}; ${await page.textContent("#notices code")}`);
    assert.ok(contents() === made, name);
  }
  await page.getByText("Report", { exact: true }).click();
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByText("Download").click(),
  ]);
  assert.match(
    studio.shell(`cat ${await download.path()}`),
    /tapegraph measure g\.yaml -o g\.html/,
  );
});

test("a suite's bounds are drawn on the bench, and the machine is tuned to them", async (t) => {
  const suite = (more) => `tapegraph: 1
graph: g.yaml
free: [level]
cases:
  - {name: here, ${more}expect: {response: {from: 100 Hz, to: 10 kHz, min: -7 dB, max: -5 dB}}}
  - {name: elsewhere, set: {tone.frequency: 2 kHz}, expect: {response: {from: 1 kHz, to: 1 kHz, max: 0 dB}}}
`;
  const files = {
    "g.yaml": graph,
    "s.yaml": suite(""),
    "file.yaml": suite("input: ../secret.wav, "),
  };
  const studio = await new Studio(t, files).start("--no-browser", "g.yaml");
  const page = await visit(t, browser, studio);
  await page.selectOption("#suite", "s.yaml");
  await page.waitForSelector("#response .bound", { state: "attached" });
  assert.equal(await page.locator("#response .bound").count(), 2);
  await page.click("#tune");
  await sees(page, "#notices", "Every bound is met");
  await sees(page, "#response output", "-6.0 dB at 1 kHz");
  assert.match(studio.read("g_tuned.preset.yaml"), /level: -6 dB/);

  await page.selectOption("#suite", "file.yaml");
  await page.click("#tune");
  await sees(page, "#notices", "reads no audio file");
});
