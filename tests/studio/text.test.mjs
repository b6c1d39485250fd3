// The editor, the diagram and the files, in Chromium.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launch, Studio, sees, set, typeAfter, visit } from "./support.mjs";

const browser = await launch();
after(() => browser.close());

const graph = `# Größe 🎵
tapegraph: 1
name: <img src=x onerror=alert(1)>
params:
  level: {default: 0 dB, min: -24 dB, max: 24 dB, help: <b>loud</b>}
nodes:
  first: {type: gain, gain: $level}  # kept
  second:
    type: filter
connect:
  - in -> first -> second -> out  # also kept
`;

async function begin(t, text = graph) {
  const studio = await new Studio(t, { "g.yaml": text }).start("--no-browser", "g.yaml");
  return [studio, await visit(t, browser, studio)];
}

async function saved(page, studio, name = "g.yaml") {
  await page.click("#save");
  await page.waitForSelector("#save:disabled");
  return studio.read(name);
}

const pick = (page, selector) => page.locator(selector).press("Enter");

test("errors show in place, the picture stays, and the editor completes and explains", async (t) => {
  const [, page] = await begin(t);
  await typeAfter(page, "type: filter", "\nfrequenzy: 1");
  await sees(page, "#problems", "did you mean 'frequency'");
  await sees(page, ".cm-lintRange-error", /^frequenzy$/);
  assert.equal(await page.locator("#canvas.stale .box").count(), 4);

  const complete = async (typed, offer) => {
    await page.keyboard.type(typed);
    await page
      .locator(".cm-tooltip-autocomplete li .cm-completionLabel")
      .getByText(offer, { exact: true })
      .click();
  };
  await page.keyboard.press("Shift+Home");
  await complete("freq", "frequency");
  await complete("2 k", "kHz");
  await complete("\nmode: hi", "highpass");
  await typeAfter(page, "# kept", "\nthird: {type: ");
  await complete("mi", "mix");
  await page.keyboard.type("}");
  await typeAfter(page, "# also kept", "\n");
  await page.keyboard.press("Shift+Home");
  await page.keyboard.press("Shift+Home");
  await complete("  - in -> third.w", "wet");
  await sees(page, "#editor", /third: \{type: mix\}.*frequency: 2 kHz *mode: highpass.*third\.wet/);
  const box = await page
    .locator(".cm-line", { hasText: "mode: highpass" })
    .getByText("mode")
    .boundingBox();
  await page.mouse.move(box.x + 8, box.y + 6);
  await sees(page, ".cm-tooltip .help", "lowpass");
  assert.equal(await page.locator("img, #knobs b").count(), 0);
  assert.match(await page.locator(".control").first().getAttribute("title"), /<b>loud/);
  assert.deepEqual(page.faults, []);
});

test("the diagram inserts, connects, bypasses and deletes, and each edit can be undone", async (t) => {
  const [studio, page] = await begin(t);
  await page.click("[data-box=second]");
  await sees(page, ".cm-line.marked", "type: filter");
  await page.locator(".cm-line", { hasText: "# kept" }).click();
  await page.waitForSelector("[data-box=first].selected");

  await pick(page, '[data-wire="first -> second"]');
  await page.selectOption("#insert", "delay");
  await page.locator('[data-output="delay"]').dragTo(page.locator('[data-input="first"]'));
  await page.waitForSelector('[data-wire="delay -> first"]', { state: "attached" });
  await pick(page, "[data-box=first]");
  await page.keyboard.press("b");
  await page.waitForSelector("[data-box=first].bypassed");
  await page.click("[data-box=second]");
  await page.click("#delete");
  await page.waitForSelector("[data-box=second]", { state: "detached" });
  assert.equal(
    (await saved(page, studio)).split("nodes:")[1],
    `
  first: {type: gain, gain: $level, bypass: true}  # kept
  delay: {type: delay}
connect:
  - in -> first -> delay -> out  # also kept
  - delay -> first
`,
  );
  for (let edit = 0; edit < 4; ++edit) await page.click("#undo");
  assert.equal(await saved(page, studio), graph);
});

test("a shipped deck is read-only, its copy is not, and its parts open", async (t) => {
  const studio = await new Studio(t).start("--no-browser");
  const page = await visit(t, browser, studio);
  await sees(page, '[data-wire="record -> tape"]', "field 4x");
  await typeAfter(page, "extends:", "x");
  await sees(page, "#notices", "This file is shipped");
  await page.click("#copy");
  await sees(page, "#crumbs", "my_studer");
  await pick(page, '[data-wire="replay -> blend.wet"]');
  await page.selectOption("#insert", "delay");
  await sees(page, "#selected", "delay");
  await set(page, "delay.time", "0.2 s");
  await set(page, "mix", "0.5");
  await set(page, "drive", "99");
  await sees(page, "#notices", "outside the range");

  page.on("dialog", (dialog) => dialog.accept("slap"));
  await page.click("#keep");
  await sees(page, "#notices", "Saved slap.preset.yaml");
  assert.equal(studio.read("slap.preset.yaml"), "delay.time: 0.2 s\nmix: 0.5\n");
  await page.waitForSelector(".control.turned", { state: "detached" });
  await page.click("#write");
  await page.waitForSelector("#write:disabled");
  assert.match(
    await saved(page, studio, "my_studer.yaml"),
    /mix: \{from: parts\/deck, default: 0.5\}.*delay: \{type: delay, time: 0.2 s\}.*- replay -> delay -> blend.wet/s,
  );

  await page.dblclick("[data-box=tape]");
  await page.waitForSelector("[data-box=oxide]");
  await sees(page, "[role=tab][aria-selected=true]", "parts/coating");
  await page.click("#copy");
  await sees(page, "[role=tab][aria-selected=true]", "my_coating.yaml");
  assert.match(await saved(page, studio, "my_studer.yaml"), /extends: my_deck.yaml/);
  assert.match(studio.read("my_deck.yaml"), /graph: my_coating.yaml/);
  await sees(page, "#preset", "glue");
  assert.deepEqual(page.faults, []);
});

test("a setting outlasts a typing error and another machine, and can go on the panel", async (t) => {
  const [studio, page] = await begin(t);
  const isSet = (label) =>
    page.waitForFunction(
      (name) => document.querySelector(`[aria-label="${name}, typed"]`)?.value === "300 Hz",
      label,
    );
  await page.click("[data-box=second]");
  await set(page, "second.frequency", "300");
  await isSet("second.frequency");
  await page.click("#delete");
  await page.waitForSelector("[data-box=second]", { state: "detached" });
  await page.click("#undo");
  await page.selectOption("#machine", "shipped:arctan");
  await page.waitForSelector("[data-box=vibrato]");
  await page.selectOption("#machine", "g.yaml");
  await page.click("[data-box=second]");
  await isSet("second.frequency");
  await page.getByLabel("Put second.frequency on the panel").click();
  await isSet("frequency");
  assert.match(
    await saved(page, studio),
    /frequency: \{from: second.frequency, default: 300 Hz\}.*frequency: \$frequency/s,
  );
});

test("unsaved text outlasts a reload and a crash, and a lost connection recovers", async (t) => {
  const [studio, page] = await begin(t);
  await set(page, "level", "3 dB");
  await page.waitForSelector(".control.turned");
  await typeAfter(page, "# kept", " once");
  await page.reload();
  await sees(page, "#editor", "# kept once");
  await page.waitForSelector(".control.turned");

  await page.context().setOffline(true);
  await typeAfter(page, "# kept", " twice\nthird: {type: gain}");
  await sees(page, "#notices", "does not answer");
  await page.context().setOffline(false);
  await sees(page, "#problems", "'third'");
  await page.getByText("does not answer").waitFor({ state: "detached" });
  assert.match(studio.read(".g.yaml.draft"), /third: \{type: gain\}/);

  await typeAfter(page, "third:", " # last");
  while (!studio.read(".g.yaml.draft").includes("# last")) await page.waitForTimeout(20);
  await studio.kill("SIGKILL");
  assert.equal(studio.read("g.yaml"), graph);
  await page.goto((await studio.start("--no-browser", "g.yaml")).address);
  await sees(page, "#editor", /# kept once twice.*# last/);
  await saved(page, studio);
  assert.equal(studio.shell("ls -A"), "g.yaml\n");
});

test("a change by another editor or tab is noticed, and never overwritten in silence", async (t) => {
  const [studio, page] = await begin(t);
  studio.write("g.yaml", graph.replaceAll("second", "other"));
  await page.waitForSelector("[data-box=other]");

  const second = await visit(t, browser, studio);
  await typeAfter(page, "# kept", " mine");
  await typeAfter(second, "# kept", " theirs");
  await sees(page, "#notices", "Another tab has unsaved text");
  await saved(second, studio);
  await page.click("#save");
  await sees(page, "#notices", "differs from your text here");
  assert.match(studio.read("g.yaml"), /theirs/);
  await page.getByText("Save mine over it").click();
  await sees(second, "#editor", "# kept mine");
  await second.click("#undo");
  await sees(second, "#editor", "# kept theirs");
});
