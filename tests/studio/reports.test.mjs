// The HTML reports, in Chromium.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { launch, Studio } from "./support.mjs";

const browser = await launch();
after(() => browser.close());

const hostile = '=<script>"&';
const gain = "tapegraph: 1\nnodes: {g: {type: gain}}\nconnect: in -> g -> out\n";
const sound = (box, name, formula, seconds, rate = 48000) =>
  box.shell(
    `ffmpeg -f lavfi -i "aevalsrc='${formula}':d=${seconds}:s=${rate}" -c:a pcm_f32le ${name}`,
  );
const noise = "random(0)-0.5";

async function open(t, box, name, options = {}, prepare = undefined) {
  const context = await browser.newContext(options);
  const page = await context.newPage();
  page.setDefaultTimeout(Number(process.env.TAPEGRAPH_PATIENCE ?? 120_000));
  const faults = [];
  page.on("pageerror", (failure) => faults.push(failure.message));
  page.on("request", (each) => /^(file|data|blob):/.test(each.url()) || faults.push(each.url()));
  t.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  if (prepare) await page.addInitScript(prepare);
  await page.goto(pathToFileURL(join(box.folder, name)).href);
  return page;
}

async function download(page, control) {
  const [file] = await Promise.all([page.waitForEvent("download"), control.click()]);
  return readFileSync(await file.path(), "utf8");
}

/** Hears X, and answers rightly or wrongly. */
async function answer(page, index, rightly) {
  const player = page.locator(".player").nth(index);
  await player.locator(".hear-x").click();
  const isA = await page.evaluate((i) => players[i].heard === 0, index);
  await player.locator(isA === rightly ? ".is-a" : ".is-b").click();
}

/** Runs in the page. The device is an offline context, at 48 kHz unless the page asks for another rate. */
function playOffline() {
  window.AudioContext = class extends OfflineAudioContext {
    constructor(options) {
      super(1, 24000, options?.sampleRate ?? 48000);
    }
    resume() {}
    goOn = () => super.resume();
  };
}

test("the measurement report has labelled plots and the drawing, in light and dark and on a phone", async (t) => {
  const box = new Studio(t, {
    "g.yaml": `tapegraph: 1\nname: '${hostile}'\nnodes: {deck: {graph: tc260}}\nconnect: in -> deck -> out`,
  });
  box.shell("tapegraph measure g.yaml -o m.html");
  const look = async (options) =>
    (await open(t, box, "m.html", options)).evaluate(() => {
      const all = (selector, root = document) => [...root.querySelectorAll(selector)];
      const plots = all("svg.plot").filter((each) => each.getBoundingClientRect().width > 0);
      const isDark = (colour) => Number(colour.match(/\d+/)[0]) < 60;
      const outside = (text, plot) => {
        const [own, frame] = [text, plot].map((each) => each.getBoundingClientRect());
        return own.left < frame.left || own.right > frame.right;
      };
      return {
        title: all("h1")[0].textContent,
        scripts: all("script").length,
        isDrawn: all("img")[0].naturalWidth > 100,
        units: plots.map(
          (plot) => all("text", plot).filter((each) => /\(.+\)$/.test(each.textContent)).length,
        ),
        darkness: [
          getComputedStyle(all("svg.plot text")[0]).fill,
          getComputedStyle(all(".paper")[0]).fill,
          getComputedStyle(document.body).backgroundColor,
        ].map(isDark),
        isFullSize: plots.every(
          (plot) => plot.getBoundingClientRect().width >= plot.viewBox.baseVal.width,
        ),
        cut: plots.flatMap((plot) =>
          all("text", plot)
            .filter((text) => outside(text, plot))
            .map((text) => text.textContent),
        ),
        scrolls: document.documentElement.scrollWidth > innerWidth,
        hasRoom: all("dd")[0].offsetWidth > 300,
      };
    });
  const wanted = {
    title: hostile,
    scripts: 0,
    isDrawn: true,
    units: Array(9).fill(2),
    isFullSize: true,
    cut: [],
    scrolls: false,
    hasRoom: true,
  };
  assert.deepEqual(await look({}), { ...wanted, darkness: [true, false, false] });
  assert.deepEqual(await look({ colorScheme: "dark", viewport: { width: 390, height: 800 } }), {
    ...wanted,
    darkness: [false, true, true],
  });
});

test("twelve variants are all there and can be told apart, on one scale, and each plot can be saved", async (t) => {
  const box = new Studio(t, { "g.yaml": gain.replace("type: gain", "type: filter") });
  sound(box, "in.wav", noise, 0.3);
  box.shell(
    `tapegraph compare g.yaml in.wav --vary g.frequency=20k,19k,17k,15k,13k,11k,9k,7k,5k,3k,2k,1k --variant '${hostile.slice(1)}: dry' -o ab`,
  );
  const page = await open(t, box, "ab/report.html");
  assert.equal(await page.locator(".residuals button").count(), 12);
  assert.equal(await page.locator(".variants button").last().textContent(), hostile.slice(1));
  const spectra = page.locator("figure").first();
  const looks = await spectra
    .locator("svg.plot >> nth=0")
    .locator("polyline")
    .evaluateAll((lines) =>
      lines.map((line) => getComputedStyle(line).stroke + getComputedStyle(line).strokeDasharray),
    );
  assert.equal(new Set(looks).size, 13);
  const scales = await page
    .locator("figure:has(image) > svg:first-child text", { hasText: "1/12 octave" })
    .allTextContents();
  assert.deepEqual([scales.length, new Set(scales).size], [12, 1]);

  assert.equal(await page.locator("figure a").count(), 2 * (await page.locator("figure").count()));
  box.write("plot.svg", await download(page, spectra.getByText("SVG", { exact: true })));
  assert.equal(await (await open(t, box, "plot.svg")).locator("polyline").count(), 13);
  const rows = (await download(page, spectra.getByText("CSV", { exact: true }))).trim().split("\n");
  assert.equal(rows[0], 'Series,"Frequency (Hz)","Third-octave level (dBFS RMS)"');
  // Uniform noise has a mean square of 1/12, spread evenly to 24 kHz.
  const dry = rows.find((row) => row.startsWith('"<script>""&",8000,'));
  assert.ok(Math.abs(dry.split(",")[2] - 10 * Math.log10((8000 * 0.2316) / 24000 / 12)) < 0.7, dry);
});

test("a label that a spreadsheet would run is saved as text", async (t) => {
  const box = new Studio(t, { "g.yaml": gain, [`${hostile}.yaml`]: gain });
  sound(box, "in.wav", noise, 0.1);
  box.shell(`tapegraph compare g.yaml '${hostile}.yaml' in.wav -o ab`);
  const page = await open(t, box, "ab/report.html");
  assert.match(
    await download(page, page.getByText("CSV", { exact: true }).first()),
    /\n"'=<script>""&.yaml",/,
  );
});

test("a report says why a solver's error stops falling", async (t) => {
  const box = new Studio(t);
  sound(box, "in.wav", noise, 0.05);
  box.shell("tapegraph compare tc260 in.wav --vary solver=field,rk4 -o ab");
  const remarks = (
    await (await open(t, box, "ab/report.html")).locator("figcaption p").allTextContents()
  ).join("\n");
  assert.match(
    remarks,
    /field does not fall from 8x to 16x: it changes its method, from '3 passes.*' to '2 passes/,
  );
});

test("the player has a telling excerpt, switches in place, and takes only answers that were heard", async (t) => {
  const box = new Studio(t, { "g.yaml": gain });
  sound(box, "in.wav", `(${noise})*if(between(t,21,23),1,0.001)`, 44, 8000);
  box.shell("tapegraph compare g.yaml in.wav --vary g.scale=1,-1 -o ab");
  const page = await open(t, box, "ab/report.html");
  const [from, to] = (await page.textContent(".excerpt"))
    .match(/excerpt, where it is loudest: from (.+) to (.+) s of 44.0 s/)
    .slice(1)
    .map(Number);
  assert.ok(from < 21 && to > 23);
  const sample = await page.evaluate(
    (at) => players[0].buffers[0].getChannelData(0)[at],
    (22 - from) * 8000,
  );
  assert.ok(Math.abs(sample - box.samples("in.wav")[22 * 8000]) < 1e-6);

  await page.locator(".seek").fill("0.5");
  await page.click(".play");
  const source = await page.evaluateHandle(() => players[0].sources[1]);
  await page.locator(".variants button").nth(1).click();
  assert.ok(
    await page.evaluate(
      (old) =>
        old === players[0].sources[1] && players[0].heard === 1 && players[0].position() >= 10,
      source,
    ),
  );

  await page.click(".blind");
  assert.ok(await page.locator(".variants").isHidden());
  await page.selectOption(".trials", "10");
  await page.click(".hear-x");
  const isA = await page.evaluate(() => players[0].heard === 0);
  await page.dblclick(isA ? ".is-b" : ".is-a");
  for (let press = 0; press < 3; press++) await page.keyboard.down("Enter");
  await page.dblclick(".blind");
  assert.equal(await page.textContent(".score"), "Trial 2 of 10: hear X first");
  for (let trial = 1; trial < 10; trial++) await answer(page, 0, true);
  assert.equal(
    await page.textContent(".score"),
    "9 of 10 right; guessing does as well 1.07 % of the time",
  ); // 11 / 1024
});

test("every switch sounds alike, whether or not the track changes", async (t) => {
  const box = new Studio(t, { "g.yaml": gain });
  sound(box, "in.wav", "0.5", 1);
  box.shell("tapegraph compare g.yaml in.wav --vary g.scale=1,-1 -o ab");
  const sizesOnSwitchTo = async (track) =>
    (await open(t, box, "ab/report.html", {}, playOffline)).evaluate(async (index) => {
      players[0].start();
      const { context } = players[0];
      context.suspend(0.2).then(() => {
        document.querySelectorAll(".variants button")[index].click();
        context.goOn();
      });
      return [...(await context.startRendering()).getChannelData(0).slice(8000).map(Math.abs)];
    }, track);
  const [same, other] = [await sizesOnSwitchTo(0), await sizesOnSwitchTo(1)];
  assert.ok(same.includes(0) && same.at(-1) > 0.49);
  assert.ok(same.every((size, n) => Math.abs(size - other[n]) < 1e-5));
});

test("the player adds nothing to a 10 kHz tone, on a device of another rate", async (t) => {
  const box = new Studio(t, { "g.yaml": gain });
  sound(box, "in.wav", "0.5*sin(2*PI*10000*t)", 1, 44100);
  box.shell("tapegraph compare g.yaml in.wav --vary g.gain=0,1 -o ab");
  const page = await open(t, box, "ab/report.html", {}, playOffline);
  await page.locator(".seek").fill("0.123456789");
  await page.click(".play");
  const [rate, heard] = await page.evaluate(async () => {
    const all = await players[0].context.startRendering();
    return [all.sampleRate, [...all.getChannelData(0).slice(8000, 8000 + 441 * 30)]];
  });
  const angle = (n) => (2 * Math.PI * 10000 * n) / rate;
  const [a, b] = [Math.cos, Math.sin].map(
    (wave) => (2 * heard.reduce((sum, x, n) => sum + x * wave(angle(n)), 0)) / heard.length,
  );
  const rest = Math.hypot(
    ...heard.map((x, n) => x - a * Math.cos(angle(n)) - b * Math.sin(angle(n))),
  );
  assert.ok(Math.abs(Math.hypot(a, b) - 0.5) < 0.001);
  assert.ok(20 * Math.log10(rest / Math.hypot(...heard)) < -85);
});

test("a blind test names nothing, and its answers are saved and scored", async (t) => {
  const box = new Studio(t, { "g.yaml": gain });
  sound(box, "secret.wav", noise, 0.5);
  const line =
    "tapegraph compare secret.wav --variant 'Upright: g.yaml' --variant 'Flipped: g.yaml, g.scale=-1' --blind t.html";
  assert.match(box.shell(`${line} && ${line}`), /keep t\.key\.json for/);
  assert.doesNotMatch(
    box.read("t.html").replace(/octet-stream">[^<]*/g, ""),
    /Upright|Flipped|secret|g\.scale|g\.yaml/,
  );
  assert.throws(() => box.shell(line.replace("-1", "-2")), /key of another test/);

  const page = await open(t, box, "t.html");
  const save = async (name) => box.write(name, await download(page, page.locator(".save")));
  await answer(page, 0, false);
  await save("early.json");
  for (let trial = 1; trial < 12; trial++) await answer(page, 0, true);
  assert.equal(await page.textContent(".score"), "This pair is done.");
  await page.selectOption(".liking", "a");
  await page.fill(".comment", "on headphones");
  await save("late.json");

  const isUpright =
    (await page.evaluate(() => players[0].buffers[0].getChannelData(0)[9])) *
      box.samples("secret.wav")[9] >
    0;
  const { listeners, pairs, comments } = JSON.parse(
    box.shell("tapegraph score t.key.json late.json early.json --json"),
  );
  const [{ a, right, trials, chance, prefer_a }] = pairs;
  assert.deepEqual(
    [listeners, a, right, trials, prefer_a, comments],
    [1, isUpright ? "Upright" : "Flipped", 11, 12, 1, ["on headphones"]],
  );
  assert.ok(Math.abs(chance - 13 / 4096) < 1e-12);
  assert.match(box.shell("tapegraph score t.key.json late.json"), /11 of 12 +0.317 % +yes/);
  box.shell(`sed 's/"test":"/&x/' late.json > other.json; head -c 90 late.json > cut.json`);
  assert.throws(() => box.shell("tapegraph score t.key.json other.json"), /answers another test/);
  assert.throws(
    () => box.shell("tapegraph score t.key.json cut.json"),
    /'cut.json' is not the answers to a blind test, or is damaged/,
  );
});

test("each of thirty failures can be heard at its worst, even if its length changed, and its node is marked", async (t) => {
  const cases = Array.from(
    { length: 30 },
    (_, n) => `  - {name: '${hostile}${n}', golden: ${n}.wav}\n`,
  );
  const box = new Studio(t, {
    "g.yaml": gain,
    "s.yaml": `tapegraph: 1\ngraph: g.yaml\ninput: in.wav\ncases:\n${cases.join("")}`,
  });
  sound(box, "in.wav", `(${noise})*between(t,2,2.1)`, 3);
  box.shell(
    "tapegraph test s.yaml --update; sed -i 's/type: gain/&, gain: 1/' g.yaml; sed -i 's/ 0.wav/&, tail: 1/' s.yaml; ! tapegraph test s.yaml",
  );
  const page = await open(t, box, "failures.html");
  assert.equal(await page.locator("h2").first().textContent(), `s.yaml: ${hostile}0`);
  const gains = await page.evaluate(() =>
    players.map(({ buffers }) => {
      const [old, fresh] = buffers.map((each) =>
        each.getChannelData(0).reduce((sum, x) => sum + x * x, 0),
      );
      return (10 * Math.log10(fresh / old)).toFixed(2);
    }),
  );
  assert.deepEqual(gains, Array(30).fill("1.00"));
  const drawing = atob(
    (await page.locator(".drawing img").first().getAttribute("src")).split(",")[1],
  );
  assert.match(drawing, /fill="#ffd9a8"[^>]*>\s*<text[^>]*>g \(gain\)/);
  box.shell("tapegraph test s.yaml --update && test ! -e failures.html");
});
