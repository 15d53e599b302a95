// Uses the HTML reports in headless Chromium, as a reader would. Build first.
// With a folder as its argument, it leaves screenshots there.

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { clearTimeout, setTimeout } from "node:timers";
import { fileURLToPath, pathToFileURL } from "node:url";

const at = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "alnoms-html-"));
const browser = spawn(
  "chromium",
  [
    "--headless",
    "--remote-debugging-pipe",
    "--disable-background-networking",
    "--no-first-run",
    "--hide-scrollbars",
    `--user-data-dir=${join(scratch, "browser")}`,
    ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
  ],
  { stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"] },
);
const gone = new Promise((resolve) => browser.on("error", resolve).on("exit", resolve));
const broken = gone.then((why) => new Error(`chromium is gone: ${why}`));

// The DevTools protocol: JSON messages, each ended by a zero byte.
const waiting = new Map();
const [requests, complaints] = [[], []];
let [lastId, unread, sessionId] = [0, "", undefined];
browser.stdio[3].on("error", () => undefined);
browser.stdio[4].setEncoding("utf8").on("data", (chunk) => {
  const messages = (unread + chunk).split("\0");
  unread = messages.pop();
  for (const message of messages.map((text) => JSON.parse(text))) {
    if (message.method === "Network.requestWillBeSent") requests.push(message.params.request.url);
    if (/^(?:Runtime.exceptionThrown|Log.entryAdded)$/.test(message.method)) complaints.push(message.params);
    waiting.get(message.id ?? message.method)?.(message);
  }
});

async function arrival(key) {
  let timer;
  const message = await new Promise((resolve) => {
    waiting.set(key, resolve);
    timer = setTimeout(resolve, 120_000, new Error(`chromium did not answer (${key})`));
    broken.then(resolve);
  });
  clearTimeout(timer);
  if (message instanceof Error) throw message;
  assert.equal(message.error, undefined);
  return message.result;
}

function send(method, params = {}) {
  browser.stdio[3].write(`${JSON.stringify({ id: ++lastId, method, params, sessionId })}\0`);
  return arrival(lastId);
}

async function evaluate(expression) {
  const { result, exceptionDetails } = await send("Runtime.evaluate", { expression, returnByValue: true });
  assert.equal(exceptionDetails, undefined);
  return result.value;
}

const texts = (selector) =>
  evaluate(`[...document.querySelectorAll(${JSON.stringify(selector)})].map((node) => node.textContent)`);
const shown = () =>
  evaluate(`[...document.querySelectorAll(".finding")].filter((node) => node.offsetHeight > 0).length`);
const resize = (width, height) =>
  send("Emulation.setDeviceMetricsOverride", { width, height, deviceScaleFactor: 1, mobile: false });

async function press(...keys) {
  const codes = { Tab: 9, Enter: 13, Escape: 27, ArrowDown: 40 };
  for (const key of keys) {
    const text = key === "Enter" ? "\r" : key.length === 1 ? key : undefined;
    for (const type of ["keyDown", "keyUp"])
      await send("Input.dispatchKeyEvent", { type, key, text, windowsVirtualKeyCode: codes[key] });
  }
}

async function open(name, cwd, ...words) {
  const file = join(scratch, `${name}.html`);
  const { status, stderr } = spawnSync(
    process.execPath,
    [at("bin/alnoms.cjs"), ...words, "--format", "html", "-o", file],
    { cwd, encoding: "utf8" },
  );
  assert.ok(status === 0 || status === 1, stderr);
  requests.length = 0;
  const url = pathToFileURL(file).href;
  await Promise.all([arrival("Page.loadEventFired"), send("Page.navigate", { url })]);
  assert.deepEqual(requests, [url], "the page asks for nothing but itself");
}

/** The least contrast of any text against what lies behind it, as WCAG defines it, and the page's brightness. */
const CONTRAST = `(() => {
  const luminance = (color) => color.match(/[\\d.]+/g).slice(0, 3).map((part) => part / 255)
    .map((part) => (part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4))
    .reduce((sum, part, index) => sum + part * [0.2126, 0.7152, 0.0722][index], 0.05);
  const behind = (node) => {
    const color = getComputedStyle(node).backgroundColor;
    return color === "rgba(0, 0, 0, 0)" ? behind(node.parentElement) : luminance(color);
  };
  const ratios = [...document.querySelectorAll("main *")]
    .filter((node) => node.checkVisibility() && [...node.childNodes].some((child) => child.data?.trim()))
    .map((node) => luminance(getComputedStyle(node)[node instanceof SVGElement ? "fill" : "color"]) / behind(node));
  return { least: Math.min(...ratios.map((ratio) => Math.max(ratio, 1 / ratio))), count: ratios.length, page: behind(document.body) };
})()`;

async function checkLooks(name) {
  for (const value of ["dark", "light"]) {
    await send("Emulation.setEmulatedMedia", { features: [{ name: "prefers-color-scheme", value }] });
    const { least, count, page } = await evaluate(CONTRAST);
    assert.ok(count > 20 && least >= 4.5, `${name}, ${value}: a contrast of ${least}`);
    assert.equal(page > 0.5, value === "light");
    if (process.argv[2])
      writeFileSync(
        join(process.argv[2], `${name}-${value}.png`),
        (await send("Page.captureScreenshot")).data,
        "base64",
      );
  }
  await resize(380, 700);
  assert.ok(await evaluate("document.documentElement.scrollWidth <= 380"), `${name} fits a narrow screen`);
  await resize(1000, 1000);
}

const CHECKS = {
  async "a scan with a profile"() {
    await open(
      "scan",
      at("fixtures/demo"),
      "scan",
      "--no-cache",
      "--profile",
      at("fixtures/profiles/demo.prof"),
    );
    assert.equal(await shown(), 5);
    assert.match((await texts("summary"))[0], /\d%.*amounts_paid/);
    assert.ok((await texts(".diff ins")).some((line) => line.includes("set(known)")));
    await checkLooks("scan");
  },
  async "the keyboard"() {
    await press("/", ..."reports.py");
    assert.equal(await shown(), 3);
    await press("Tab", "Tab", "ArrowDown");
    assert.deepEqual(await texts("[role=status]"), ["Showing 1 of 5"]);
    await press("Tab", "Tab", "Tab", "Enter");
    assert.deepEqual(await texts("details[open]"), []);
    await press("Tab", "Enter");
    assert.match((await texts("details[open] summary")).join(), /^[^,]*running_totals\(\)$/);
  },
  async "source text stays text"() {
    const tricky = `</pre></script><img src=x onerror='document.title=1'><!--`;
    writeFileSync(
      join(scratch, "a&lt;<b>.py"),
      `def f(a: list, b: list):\n    return [x for x in a if x in b], "${tricky}"\n`,
    );
    await open("tricky", scratch, "scan", "--no-cache", "a&lt;<b>.py");
    assert.deepEqual(await texts("img"), []);
    assert.ok((await texts("pre")).every((text) => text.includes(tricky)));
    assert.match((await texts("summary"))[0], /a&lt;<b>\.py/);
  },
  async "5,000 findings"() {
    const functions = Array.from(
      { length: 5000 },
      (_, index) => `def keep_${index}(a: list[int], b: list[int]):\n    return [x for x in a if x in b]\n`,
    );
    writeFileSync(join(scratch, "many.py"), functions.join("\n"));
    await open("many", scratch, "scan", "--no-cache", "many.py");
    assert.equal(await shown(), 5000);
    await press("/", ..."keep_4999");
    assert.equal(await shown(), 1);
  },
  async "a measurement"() {
    await open(
      "measure",
      at("fixtures/demo"),
      "measure",
      "shop/orders.py::keep_known",
      "--fix",
      "--python",
      process.env.PYTHON ?? "python3",
    );
    for (const curve of ["original", "patched"]) {
      const { width, height } = await evaluate(
        `document.querySelector("g.${curve} polyline").getBoundingClientRect().toJSON()`,
      );
      assert.ok(width > 50 && height > 50, `the ${curve} curve is drawn`);
    }
    await checkLooks("measure");
  },
};

try {
  const { targetId } = await send("Target.createTarget", { url: "about:blank" });
  ({ sessionId } = await send("Target.attachToTarget", { targetId, flatten: true }));
  for (const domain of ["Page", "Runtime", "Network", "Log"]) await send(`${domain}.enable`);
  await resize(1000, 1000);
  for (const [name, check] of Object.entries(CHECKS)) {
    await check();
    assert.deepEqual(complaints, [], "the browser reports no error");
    console.log(`ok  ${name}`);
  }
} catch (error) {
  console.error(error);
  process.exitCode = 1;
} finally {
  sessionId = undefined;
  await send("Browser.close").catch(() => browser.kill());
  await gone;
  rmSync(scratch, { recursive: true, force: true, maxRetries: 10 });
}
