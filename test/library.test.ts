import { expect, test } from "vitest";
import * as alnoms from "../src/index.js";
import { PATCHED, project, SLOW } from "./support/cli.js";

test("exports what it promises, and no more", () => {
  expect(Object.keys(alnoms).sort()).toEqual([
    "UsageError",
    "fixPaths",
    "fixSource",
    "scanPaths",
    "scanSource",
  ]);
});

test("scans and fixes a string", async () => {
  expect(await alnoms.scanSource(SLOW, { path: "a.py" })).toMatchObject([
    { rule: "inefficient-membership", path: "a.py", line: 2 },
  ]);
  expect(await alnoms.scanSource("")).toEqual([]);
  expect(await alnoms.fixSource(SLOW)).toMatchObject({
    source: PATCHED,
    applied: [{ line: 2 }],
    remaining: [],
  });
  await expect(alnoms.scanSource(SLOW, { select: ["nothing"] })).rejects.toThrow(alnoms.UsageError);
});

test("scans and fixes paths, and writes only when told to", async () => {
  const { root, read } = project({ "a.py": SLOW, "b.py": "" });
  expect(await alnoms.scanPaths([root], { cache: false })).toMatchObject({
    files: 2,
    failed: true,
    findings: [{ line: 2 }],
  });
  expect(await alnoms.fixPaths([root], { cache: false })).toMatchObject([
    { diff: expect.stringContaining("+    known_set"), error: null },
  ]);
  expect(read("a.py")).toBe(SLOW);
  await alnoms.fixPaths([root], { cache: false, apply: true });
  expect(read("a.py")).toBe(PATCHED);
});

test("a patch of a later pass is reported at its place in the original", async () => {
  const source = `def f(xs, first, second):
    a = [x for x in xs if first.count(x)]
    b = [x for x in xs if x in second]
    return a, b
`;
  const places = (findings) =>
    findings.map(({ line, column, endColumn }) => [line, column, endColumn]).sort();
  const { applied } = await alnoms.fixSource(source, { unsafe: true });
  expect(applied).toHaveLength(2);
  expect(places(applied)).toEqual(places(await alnoms.scanSource(source)));
});

test("an option is understood in each spelling that passes its check", async () => {
  const doubted = SLOW.replace("def ", "def test_");
  expect(await alnoms.scanSource(doubted, { minConfidence: "low" })).toHaveLength(1);
  expect(await alnoms.scanSource(doubted, { minConfidence: "HIGH" })).toEqual([]);
});
