// What the page holds. How it behaves in a browser is for test/e2e/html.js.

import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { markup } from "../src/report/html/markup.js";

const CLI = fileURLToPath(new URL("../bin/alnoms.cjs", import.meta.url));
const KNOWN =
  "def keep(ids: list[int], known: list[int]):\n    return [('😀', x) for x in ids if x in known]\n";

function pageOf(input, name = "m.py") {
  return spawnSync(process.execPath, [CLI, "scan", "--format", "html", "--stdin-filename", name], {
    input,
    encoding: "utf8",
  }).stdout;
}

function diffOf(page) {
  const rows = /<pre class="diff">(.*?)<\/pre>/s.exec(page)[1].matchAll(/<(ins|del)>(.*?)<\/\1>/g);
  return Array.from(rows, (row) => row[2].replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)));
}

test("values are text, and nested markup is not", () => {
  expect(markup`<p title="${'"'}">${["<b>&\x1b\u202e", markup`<br>`, false, 0]}</p>`.source).toBe(
    '<p title="&#34;">&#60;b&#62;&#38;\\x1b\\u202e<br>0</p>',
  );
});

test("the diff is the one that `fix` prints, whatever the line ends, and in a notebook", () => {
  const expected = spawnSync(process.execPath, [CLI, "fix", "-"], { input: KNOWN, encoding: "utf8" })
    .stdout.split("\n")
    .filter((line) => /^[-+] /.test(line))
    .map((line) => `${line[0]} ${line.slice(1)}`);
  expect(expected.length).toBeGreaterThan(1);
  const cells = ["x = 1\ny = 2", KNOWN].map((source) => ({
    cell_type: "code",
    metadata: {},
    outputs: [],
    source,
  }));
  expect(diffOf(pageOf(KNOWN))).toEqual(expected);
  expect(diffOf(pageOf(KNOWN.replaceAll("\n", "\r\n")))).toEqual(expected);
  expect(diffOf(pageOf(JSON.stringify({ nbformat: 4, metadata: {}, cells }), "m.ipynb"))).toEqual(expected);
});

test("source text and paths add no element", () => {
  const page = pageOf(KNOWN.replace("😀", "</pre><img src=x>"), "<img src=y>.py");
  expect(page).not.toContain("<img");
  expect(page).toContain("&#60;img src=x");
  expect(page).toContain("&#60;img src=y");
});

test("a finding has its cost, its advice and what was ruled out", () => {
  expect(pageOf(KNOWN)).toMatch(
    /<dt>Cost<.*len\(ids\).*<dt>Use<.*a set built once.*<dt>Ruled out<.*<dt>Patch</s,
  );
});

test("a clean scan and a syntax error each make a page", () => {
  expect(pageOf("x = 1\n")).toContain("No findings in 1 file.");
  expect(pageOf("def f(:\n")).toContain('data-rule="syntax-error"');
});
