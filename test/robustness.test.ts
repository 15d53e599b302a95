import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { DETECTORS } from "../detectors/registry.js";
import { REWRITES } from "../fixes/registry.js";
import { fixPaths, fixSource, scanPaths } from "../src/index.js";
import { ALL_CASES } from "./support/cases.js";
import { project, SLOW } from "./support/cli.js";

const SCRAPS = [
  "(",
  ")",
  "[",
  "]",
  "{",
  "}",
  ":",
  ";",
  ",",
  "*",
  "\n",
  "\r",
  "\t",
  " ",
  "'",
  '"""',
  'f"{',
  "\\",
  "#",
  "@",
  "=",
  ".",
  "lambda ",
  " if ",
  "é",
  "😀",
  "yield ",
  "0",
];

test("damaged fixtures never crash it, and their patches still parse", async () => {
  const damage = fc.record({
    at: fc.nat(),
    kind: fc.constantFrom("cut", "drop", "insert", "swap", "line"),
    length: fc.nat(12),
    scrap: fc.constantFrom(...SCRAPS),
  });
  const property = fc.asyncProperty(
    fc.constantFrom(...ALL_CASES),
    fc.array(damage, { minLength: 1, maxLength: 3 }),
    async ({ source }, damages) => {
      const damaged = damages.reduce((text, { at, kind, length, scrap }) => {
        const [head, tail] = [text.slice(0, at % (text.length + 1)), text.slice(at % (text.length + 1))];
        const words = text.match(/\w+/g) ?? [""];
        const swapped = head + tail.replace(/\b[a-z]\w*/, words[(at * 7 + length) % words.length]);
        return {
          cut: head,
          drop: head + tail.slice(length),
          insert: head + scrap + tail,
          swap: swapped,
          line: head + tail.replace(/\n.*/, ""),
        }[kind];
      }, source);
      const { applied, remaining } = await fixSource(damaged, {
        select: ["all"],
        minConfidence: "low",
        unsafe: true,
      });
      expect(applied.length > 0 && remaining.some(({ rule }) => rule === "syntax-error")).toBe(false);
    },
  );
  await fc.assert(property, {
    numRuns: Number(process.env.FUZZ_RUNS ?? 4000),
    seed: Number(process.env.FUZZ_SEED ?? 1),
  });
});

test("a rule that throws on one file fails the gate, and the rest are scanned", async ({
  onTestFinished,
}) => {
  const { root } = project({ "a.py": "for x in y:\n    z.sort()\n", "b.py": SLOW });
  const broken = vi
    .spyOn(DETECTORS.find(({ id }) => id === "redundant-sort").inLoops, "Call")
    .mockImplementation(() => {
      throw new Error("out of order");
    });
  onTestFinished(() => broken.mockRestore());
  const { findings, failed } = await scanPaths([root], { cache: false, failOn: "never" });
  expect(findings).toMatchObject([
    { rule: "syntax-error", message: expect.stringContaining("a bug: out of order") },
    { rule: "inefficient-membership" },
  ]);
  expect(failed).toBe(true);
});

test("a patch that would not parse is not written", async ({ onTestFinished }) => {
  const { root, read } = project({ "a.py": SLOW });
  const broken = vi.spyOn(REWRITES[0], "apply").mockImplementation((patch) => patch.insert(0, "(") ?? true);
  onTestFinished(() => broken.mockRestore());
  expect(await fixPaths([root], { cache: false, apply: true })).toMatchObject([
    { error: expect.stringContaining("would not parse"), applied: [] },
  ]);
  expect(read("a.py")).toBe(SLOW);
});
