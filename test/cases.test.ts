import { beforeAll, describe, expect, test } from "vitest";
import { fixSource, scanSource } from "../src/index.js";
import { CASE_FILES } from "./support/cases.js";
import { compareRuns } from "./support/python.js";

const describeFinding = ({ rule, complexity, intent }) => [rule, complexity?.class ?? "-", intent ?? "-"];
const wanted = (each) => each.expect.filter((line) => line !== "none" && line !== "pass");

function matches(line, finding) {
  return line
    .split(" ")
    .every((word, index) => word === "*" || word.split("|").includes(describeFinding(finding)[index]));
}

function faultsOfScan(each, findings) {
  const advised = findings.map(({ recommendation }) => recommendation?.id);
  const unwanted = findings.filter(
    ({ rule, complexity }) =>
      rule === "syntax-error" ||
      each.expect.includes("none") ||
      (each.expect.includes("pass") && !/constant|linear/.test(complexity.class)),
  );
  return [
    ...unwanted.map(({ rule, message }) => `reported ${rule}: ${message}`),
    ...wanted(each)
      .filter((line) => !findings.some((finding) => matches(line, finding)))
      .map((line) => `missed ${line}`),
    ...each.recommend
      .filter((ids) => !ids.split("|").some((id) => advised.includes(id)))
      .map((ids) => `did not recommend ${ids}`),
    ...each.reject.filter((id) => advised.includes(id)).map((id) => `recommended ${id}`),
    ...findings
      .filter(({ fix, noFixReason }) => !fix === !noFixReason)
      .map(({ rule }) => `${rule} needs a patch or a reason`),
  ];
}

describe.each(CASE_FILES)("$file", ({ file, cases }) => {
  const results = new Map();

  beforeAll(async () => {
    const patched = [];
    for (const each of cases) {
      const safe = await fixSource(each.source, each.options);
      const unsafe = await fixSource(each.source, { ...each.options, unsafe: true });
      results.set(each, { safe, unsafe });
      const calls = [...each.call, ...each.grow.map((line) => line.replace(/^\d+ /, ""))];
      if (safe.applied.length > 0)
        patched.push({
          result: safe,
          before: each.source,
          after: safe.source,
          calls: [...calls, ...each.edge],
          invent: "any",
        });
      // Made-up inputs may break what an unsafe patch assumes, so they are used only for want of others.
      const invent = calls.length + each.edge.length === 0 && "plain";
      if (unsafe.source !== safe.source)
        patched.push({ result: unsafe, before: each.source, after: unsafe.source, calls, invent });
    }
    compareRuns(
      patched.map(({ before, after, calls, invent }) => ({ before, after, calls, invent })),
    ).forEach((run, index) => (patched[index].result.run = run));
  });

  test.each(cases)("$name", async (each) => {
    expect(faultsOfScan(each, await scanSource(each.source, each.options))).toEqual([]);
    for (const [tier, { source, remaining, run }] of Object.entries(results.get(each))) {
      if (each.fix.includes(tier)) {
        expect(source).not.toBe(each.source);
        expect(remaining.filter((finding) => wanted(each).some((line) => matches(line, finding)))).toEqual(
          [],
        );
      }
      if (!run) continue;
      expect(run.differences.join("\n")).toBe("");
      if (tier === "safe" || each.edge.length === 0)
        expect(run.compared, "the patched code was never run").not.toBe(0);
      expect(source.match(/# .*/g)?.sort()).toEqual(each.source.match(/# .*/g)?.sort());
      expect((await fixSource(source, { ...each.options, unsafe: tier === "unsafe" })).source).toBe(source);
    }
  });

  test("the patches read as they did", async () => {
    const twins = cases.flatMap((each) => {
      const { source, applied } = results.get(each).unsafe;
      const assumptions = applied.flatMap(({ fix }) =>
        fix.assumes.map((assumption) => `# assumes: ${assumption}\n`),
      );
      return applied.length > 0 ? `# case: ${each.name}\n${assumptions.join("")}${source}` : [];
    });
    await expect(twins.join("\n")).toMatchFileSnapshot(`../fixtures/patched/${file}`);
  });
});
