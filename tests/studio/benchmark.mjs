// node tests/studio/benchmark.mjs [MINUTES]: how quickly the studio follows, on a copy of the Studer
// that plays, and whether its memory grows in so many minutes of edits.
import { readFileSync } from "node:fs";
import { launch, Studio, sees, typeAfter, visit } from "./support.mjs";

const endings = [];
const run = { after: (end) => endings.unshift(end) };
const browser = await launch();
const studio = await new Studio(run).start("--no-browser");
const page = await visit(run, browser, studio, { listens: true });
await page.click("#copy");
await sees(page, "#crumbs", "my_studer");
await page.selectOption("#input", "1 kHz at 0 VU");
await page.click("#play");
await page.evaluate(() => {
  addEventListener("keydown", () => Object.assign(window, { pressedAt: performance.now() }), true);
  window.when = (isDone) =>
    new Promise((resolve, reject) => {
      setTimeout(() => reject(new Error(`Still false: ${isDone}`)), 10_000);
      const look = () =>
        isDone() ? resolve(performance.now() - window.pressedAt) : requestAnimationFrame(look);
      look();
    });
});

/** The milliseconds from each key until `isDone` is true in the page. The keys take turns. */
async function time(name, pause, turns) {
  const times = [];
  for (let turn = 0; turn < 20; ++turn) {
    await page.waitForTimeout(pause);
    const [key, isDone] = turns[turn % 2];
    await page.evaluate(`void (window.waited = when(() => ${isDone}))`);
    await page.keyboard.press(key);
    times.push(await page.evaluate("waited"));
  }
  times.sort((a, b) => a - b);
  console.log(`${name}: median ${times[10].toFixed(0)} ms, worst ${times[19].toFixed(0)} ms`);
}

const has = (selector) => `document.querySelector('${selector}')`;
await typeAfter(page, "capstan:", "\nphase: {type: filter, mode: allpass}");
await page.keyboard.press("Control+End");
await page.keyboard.insertText("connect: tape -> phase -> replay");
await page.waitForSelector('[data-wire="tape -> phase"]', { state: "attached" });
await time("A key shows its error, or clears it", 200, [
  ["_", has(".cm-lintRange-error")],
  ["Backspace", `!${has(".cm-lintRange-error")}`],
]);
await page.keyboard.insertText("\n");
await page.keyboard.press("Control+Home");
await typeAfter(page, "capstan:", "\n");
await page.keyboard.insertText("blend: {bypass: = 0}");
await page.keyboard.press("ArrowLeft");
await time("A key changes the diagram", 200, [
  ["1", has(".box.bypassed")],
  ["Backspace", `!${has(".box.bypassed")}`],
]);

// At the top of its range, the drive saturates the tape, and the tone falls from 0.2 to 0.01.
await page.getByRole("slider", { name: "drive" }).focus();
const level = "Math.max(...heard.at(-1))";
await time("A knob is heard", 700, [
  ["End", `Math.abs(${level} - 0.2) > 0.03`],
  ["Home", `Math.abs(${level} - 0.01) > 0.03`],
]);
console.log(
  `The browser's own output adds ${await page.evaluate("Math.round(1000 * new AudioContext().baseLatency)")} ms or more`,
);
const gain = `parseFloat(${has("#response output")}.textContent)`;
await time("The response follows", 300, [
  ["End", `${gain} < -3`],
  ["Home", `${gain} > -3`],
]);

await page.evaluate(() => Object.assign(window, { heard: { push() {} } }));
const devtools = await page.context().newCDPSession(page);
await page.locator(".cm-line", { hasText: "bypass: = 0" }).click();
await page.keyboard.press("End");
await page.keyboard.press("ArrowLeft");
for (let minute = 0; minute <= Number(process.argv[2] ?? 10); ++minute) {
  for (const end = Date.now() + (minute === 0 ? 20_000 : 60_000); Date.now() < end; ) {
    for (const key of ["1", "Backspace", "_", "Backspace"])
      await page.keyboard.press(key, { delay: 120 });
  }
  await devtools.send("HeapProfiler.collectGarbage");
  const { usedSize } = await devtools.send("Runtime.getHeapUsage");
  const resident = readFileSync(`/proc/${studio.process.pid}/status`, "utf8").match(
    /VmRSS:\s*(\d+)/,
  )[1];
  console.log(
    `Minute ${minute}: the server holds ${(resident / 1000).toFixed(0)} MB, and the page ${(usedSize / 1e6).toFixed(1)} MB`,
  );
}
for (const end of endings) await end();
await browser.close();
