// What is converted or planned only on demand: tables of literals, modules of tests, and patches.

import { describe, expect, test } from "vitest";
import { checkDocument } from "../src/engine/check/check-document.js";
import { fileSettings } from "../src/engine/workspace/settings-resolver.js";
import { scanSource } from "../src/index.js";
import { plainDocument } from "../src/source/document.js";
import { Parser } from "../src/syntax/parser.js";
import { descendants } from "../src/syntax/walk.js";
import { SLOW } from "./support/cli.js";

const parser = await Parser.load();
const many = (entry, count = 300) => Array.from({ length: count }, (_, index) => entry(index)).join(", ");
const rulesOf = async (source, options) => (await scanSource(source, options)).map(({ rule }) => rule);

describe("a table", () => {
  test.each([
    ["list", `[${many((n) => `-${n}.5`)}]`],
    ["tuple of tuples", `(${many((n) => `(0x${n}, "é${n}",  # why\n (None), [True])`)},)`],
    ["set", `{${many((n) => `'w${n}'`)}}`],
    ["dict", `{${many((n) => `${n}: {1: "a"}`)}}`],
  ])("%s is left out of the nodes, and is the same tree when it is read", (_, display) => {
    const file = parser.parse(`pass\nx = ${display}\n`);
    expect(file.nodes).toHaveLength(6);
    const table = file.nodes[5];
    const rows = (root) =>
      descendants(root).map((node) => [
        node.kind,
        node.start - root.start,
        node.end - root.start,
        node.value,
      ]);
    const first = table.items?.[0] ?? table.entries[0].key;
    expect(first.parent).toBe(table);
    expect(rows(table)).toEqual(rows(parser.parseExpression(display)));
  });

  test.each([
    ["a name", `[${many(String)}, other]`],
    ["a call", `[${many(String)}, (1)(2)]`],
    ["an f-string", `[${many(String)}, f"{1}"]`],
    ["few entries", `[1,${" ".repeat(2000)}2]`],
    ["deep nesting", `[${many(String)}, ${"[".repeat(199)}1${"]".repeat(199)}]`],
  ])("is no display with %s", (_, display) => {
    const file = parser.parse(`x = ${display}\n`);
    expect(file.nodes.filter(({ kind }) => kind === "Number").length).toBeGreaterThan(1);
  });

  test.each(["0777", "1L", "[,]"])("does not hide the syntax error %s", async (item) => {
    expect(await rulesOf(`x = [${many(String)}, ${item}]\n`)).toEqual(["syntax-error"]);
  });

  test.each([
    ["300", "safe"],
    ["[300]", undefined],
  ])("has the type of all its items, the last being %s", async (last, safety) => {
    const [finding] = await scanSource(`def keep(ids: list[int], more: list[int]):
    known = [${many(String)}, ${last}]
    known.extend(more)
    return [ident for ident in ids if ident in known]
`);
    expect([finding.rule, finding.fix?.safety]).toEqual(["inefficient-membership", safety]);
  });

  test("in a record does not lend its type to the other fields", async () => {
    const source = `def total(values: list[int]):
    state = {"names": [${many((n) => `"n${n}"`)}], "total": 0}
    for value in values:
        state["total"] = state["total"] + value
`;
    expect(await rulesOf(source)).toEqual([]);
  });
});

describe("a module of tests", () => {
  const tests = (count) => Array.from({ length: count }, (_, n) => `def test_${n}():\n    pass\n`).join("");

  test("is outlined by its functions and methods, without the nested ones", () => {
    const source = `@mark\nasync def a():\n    def b(): pass\nclass C:\n    def dé(self): pass\n    class E:\n        def f(self): pass\nif x:\n    def g(): pass\n`;
    expect(parser.outline(source)).toEqual(["a", "dé"]);
  });

  test("takes five tests, which are a quarter of its functions", async () => {
    const helpers = (count) => tests(count).replaceAll("test_", "helper_");
    const found = (source) => rulesOf(source + SLOW).then(({ length }) => length);
    const sources = [tests(4), tests(5), tests(5) + helpers(14), tests(5) + helpers(15)];
    expect(await Promise.all(sources.map(found))).toEqual([1, 0, 0, 1]);
  });

  test("is searched at low confidence, and for unused suppressions", async () => {
    expect(await rulesOf(tests(5) + SLOW, { minConfidence: "low" })).toEqual(["inefficient-membership"]);
    const idle = `${tests(5)}x = 1  # alnoms: ignore\n`;
    expect(await rulesOf(idle, { reportUnusedSuppressions: true })).toEqual(["unused-suppression"]);
  });

  test.each([
    "x = (",
    "def f(:\n    pass",
    "x =\nf()",
    "x = 1 +\nf()",
    "x = a and\nb",
    "print 'a'",
    "  x = 1",
  ])("has the syntax error %j reported", async (line) =>
    expect(await rulesOf(`${tests(5)}${line}\n`)).toEqual(["syntax-error"]),
  );
});

test("a check plans its patches only when they are asked for", () => {
  const checked = checkDocument(parser, plainDocument(SLOW), fileSettings({}));
  const fixes = (entries) => entries.map(({ finding }) => finding.fix?.safety);
  expect([fixes(checked.entries), fixes(checked.withPatches())]).toEqual([[undefined], ["safe"]]);
});
