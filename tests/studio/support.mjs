// Starts the real studio in a folder of its own, and Chromium on its page.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";

export const build = resolve(process.env.TAPEGRAPH_BUILD ?? "build");
export const library = createRequire(join(build, "studio/"));
const command = join(build, "bin/tapegraph");

export class Studio {
  root = realpathSync(mkdtempSync(join(tmpdir(), "tapegraph-studio-")));
  folder = join(this.root, "work");
  env = { ...process.env, PATH: `${this.root}:${join(build, "bin")}:${process.env.PATH}` };

  /** `test` removes it all when it ends. */
  constructor(test, files = {}) {
    mkdirSync(this.folder);
    for (const [name, text] of Object.entries(files)) this.write(name, text);
    test.after(async () => {
      await this.kill();
      rmSync(this.root, { recursive: true });
    });
  }

  write = (name, text, mode) => writeFileSync(join(this.folder, name), text, { mode });
  read = (name, encoding = "utf8") => readFileSync(join(this.folder, name), encoding);
  shell = (line) =>
    execFileSync("bash", ["-c", line], {
      cwd: this.folder,
      env: this.env,
      encoding: "utf8",
      stdio: "pipe",
    });

  async start(...words) {
    this.process = spawn(command, ["studio", ...words], {
      cwd: this.folder,
      env: this.env,
      stdio: ["ignore", "pipe", "ignore"],
    });
    const lines = createInterface(this.process.stdout);
    [this.address] = await Promise.race([once(lines, "line"), once(lines, "close")]);
    return this;
  }

  /** Returns its exit code. */
  async kill(signal = "SIGTERM") {
    const { process } = this;
    if (process && process.exitCode === null && process.signalCode === null) {
      process.kill(signal);
      await once(process, "exit");
    }
    return process?.exitCode;
  }

  async call(name, request) {
    const response = await fetch(this.address + name, {
      method: "POST",
      body: JSON.stringify({ tab: "test", ...request }),
    });
    return response.ok ? response.json() : `${response.status} ${await response.text()}`;
  }

  /** The left channel of a file. */
  samples(name) {
    this.shell(`ffmpeg -y -i '${name}' -af 'pan=mono|c0=c0' -f f32le ../samples`);
    return new Float32Array(new Uint8Array(this.read("../samples", null)).buffer);
  }
}

export const launch = () =>
  library("playwright-core").chromium.launch({
    executablePath: execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
    args: ["--autoplay-policy=no-user-gesture-required", "--disable-background-networking"],
  });

/** Runs in the page. It records the left channel of whatever reaches the loudspeaker, but for dropouts. */
function listenIn() {
  const source = `registerProcessor("ear", class extends AudioWorkletProcessor {
    process([[left]]) { if (left?.some(Boolean)) this.port.postMessage(left.slice()); return true; } })`;
  const addModule = AudioWorklet.prototype.addModule;
  AudioWorklet.prototype.addModule = async function (url) {
    await addModule.call(
      this,
      URL.createObjectURL(new Blob([source], { type: "text/javascript" })),
    );
    return addModule.call(this, url);
  };
  const connect = AudioNode.prototype.connect;
  window.heard = [];
  AudioNode.prototype.connect = function (target) {
    const ear = new AudioWorkletNode(this.context, "ear", { numberOfOutputs: 0 });
    ear.port.onmessage = ({ data }) => {
      window.heard.push(data);
      window.onHeard?.(data);
    };
    connect.call(this, ear);
    return connect.call(this, target);
  };
}

/** A page that has compiled its graph. `faults` collects its errors, and its requests to any other place. */
export async function visit(test, browser, studio, options = {}) {
  const context = await browser.newContext({
    viewport: { width: 1280, height: 800 },
    bypassCSP: options.listens,
    ...options,
  });
  test.after(() => context.close());
  const page = await context.newPage();
  page.setDefaultTimeout(Number(process.env.TAPEGRAPH_PATIENCE ?? 120_000));
  page.faults = [];
  page.on("pageerror", (failure) => page.faults.push(failure.message));
  page.on(
    "request",
    (request) =>
      request.url().startsWith(studio.address) ||
      /^(blob|data):/.test(request.url()) ||
      page.faults.push(request.url()),
  );
  if (options.listens) await page.addInitScript(listenIn);
  await page.goto(studio.address);
  await page.waitForSelector(".box");
  return page;
}

export const sees = (page, selector, text) =>
  page.locator(selector).filter({ hasText: text }).first().waitFor({ state: "attached" });

export async function typeAfter(page, line, text) {
  await page
    .locator(".cm-line", { hasText: line })
    .first()
    .click({ position: { x: 4, y: 4 } });
  await page.keyboard.press("End");
  await page.keyboard.type(text);
}

export async function set(page, name, value) {
  await page.getByLabel(`${name}, typed`, { exact: true }).fill(value);
  await page.keyboard.press("Enter");
}

/** Waits until the peak of the last 0.1 s that was heard is near that level. */
export const hearsPeak = (page, level) =>
  page.waitForFunction((wanted) => {
    const blocks = window.heard.slice(-40);
    return (
      blocks.length === 40 &&
      Math.abs(20 * Math.log10(Math.max(...blocks.map((block) => Math.max(...block)))) - wanted) <
        0.1
    );
  }, level);
