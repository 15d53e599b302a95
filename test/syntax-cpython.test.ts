// Holds the parser to CPython's own: the same tree for valid code, and a syntax error for the rest.

import { expect, test } from "vitest";
import { Parser } from "../src/syntax/parser.js";
import { descendants } from "../src/syntax/walk.js";
import { ALL_CASES } from "./support/cases.js";
import { firstDifference, pythonFiles, readByCPython } from "./support/cpython.js";
import { damagedSamples, SAMPLES } from "./support/damage.js";
import { PYTHON, runPython } from "./support/python.js";

const parser = await Parser.load();

/** `onUnparsable` is given each item that CPython's parser refuses. */
async function compare(items, onUnparsable = undefined) {
  const differences = [];
  let compared = 0;
  for await (const reading of readByCPython(PYTHON, items)) {
    if (reading.verdict === "unparsable") onUnparsable?.(reading);
    if (reading.verdict !== "valid") continue;
    compared++;
    const difference = firstDifference({ parser, descendants }, reading);
    if (difference) differences.push(`${reading.name ?? reading.text}: ${difference}`);
  }
  expect(differences).toEqual([]);
  return compared;
}

test("the fixtures have CPython's trees", async () => {
  const items = [
    ...ALL_CASES.map(({ name, source }) => ({ name, text: source })),
    ...SAMPLES.map((text) => ({ text })),
  ];
  expect(await compare(items)).toBeGreaterThan(items.length * 0.95);
});

test("the standard library has CPython's trees", async () => {
  const folder = runPython(["-c", "import sysconfig; print(sysconfig.get_path('stdlib'))"]).trim();
  // Its tests would take three times as long. bench/compare-syntax.js takes any folder whole.
  const files = pythonFiles(folder).filter(({ name }) => !/^(?:test|site-packages)[\\/]/.test(name));
  expect(await compare(files)).toBeGreaterThan(500);
});

test("a tree that is not CPython's is noticed", async () => {
  const differences = [];
  for await (const reading of readByCPython(PYTHON, [{ text: "if a:\n b\n c - d" }])) {
    for (const text of ["if a:\n b\n c + d", "if a:\n b\n\nc - d", "if a:\n b\n c -d "])
      differences.push(firstDifference({ parser, descendants }, { ...reading, text }));
  }
  expect(differences).toEqual(Array(3).fill(expect.stringContaining("only alnoms has")));
});

test("damaged code is accepted or refused as CPython does", async () => {
  const texts = damagedSamples(Number(process.env.FUZZ_RUNS ?? 10_000), Number(process.env.FUZZ_SEED ?? 1));
  const accepted = [];
  let refused = 0;
  const valid = await compare(
    texts.map((text) => ({ text })),
    ({ text, reason }) => {
      const isNewer =
        /unpacking cannot be used in|multiple exception types/.test(reason) || /^type \w+ =/.test(text);
      if (parser.parse(text).problem) refused++;
      // Of a pattern, only the names are read.
      else if (!isNewer && !text.includes("case")) accepted.push(`${text}: ${reason}`);
    },
  );
  expect(accepted).toEqual([]);
  expect(Math.min(valid, refused)).toBeGreaterThan(texts.length / 20);
});
