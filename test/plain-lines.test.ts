// Plain lines are read without tree-sitter. These tests hold both ways of reading to the same result.

import fc from "fast-check";
import { expect, test } from "vitest";
import { GrammarNeeded, Parser } from "../src/syntax/parser.js";
import { ALL_CASES } from "./support/cases.js";

const parser = await Parser.load();

function expectSameReading(text) {
  const [direct, byGrammar] = [false, true].map((onlyGrammar) => {
    const { module, problem } = parser.parse(text, onlyGrammar);
    return { module, problem };
  });
  expect(direct).toEqual(byGrammar);
}

function isPlain(text) {
  try {
    return Parser.plain.parse(text).problem === undefined;
  } catch (error) {
    if (error instanceof GrammarNeeded) return false;
    throw error;
  }
}

const LINES = [
  "a = b = (c), *d,",
  "(a): list[int] = yield from b",
  "a.b[c] //= -d ** -e @ ~f",
  "return (yield), [*a, b], {*c}, {**d, e: f}, (), [], {}",
  "a[b:c, ::d, e,][:]",
  "f(a, *b, c=(d), **e,)(g for g, *h in i if j if k for l in m)",
  "not a < b is not c not in d or e and await f.g ** h",
  "lambda a, /, b=1, *c, d, **e: a if b else lambda *, f: f",
  'f"{(a)!r:{b}} {c[1]=}" "d" + 0x1f + 1_0.5e3 + 2j + 1.',
  "{a: b for a in c}, {a for a in b}, [a for (a) in b], (a for a in b)",
  "raise a(b) from None",
  "assert (a), b",
  "del a, (b, c.d), e[0]",
  "global a, b",
  "import a.b as c, d.e",
  "from ...a.b import (c as d, e,)",
  "from . import *",
  "@a.b(c)\nasync def f(a: int, *b: str, c: int = 1, **d) -> None: pass",
  "class A(B, metaclass=C): pass",
  "async with a as b, c as (d, e), f: pass",
  "for a, (b, *c) in d, e: break\nelse: continue",
  "try: pass\nexcept (A, B) as c: pass\nexcept: pass",
  "if a: pass\nelif (b): pass\nwhile c: pass",
];

test.each(LINES)("%j is plain, and reads as the grammar has it", (text) => {
  expect(isPlain(text)).toBe(true);
  expectSameReading(text);
});

test.each([
  "match a:\n case 1: pass",
  "with (a as b): pass",
  "type A = int",
  "a == not b",
  "f(**a, *b)",
  "def f(*): pass",
  `${"-".repeat(200)}a`,
])("%j is left to the grammar", (text) => expect(() => Parser.plain.parse(text)).toThrow(GrammarNeeded));

test("every case reads alike both ways", () => {
  for (const { source } of ALL_CASES) expectSameReading(source);
});

test("lines with tokens dropped, added or exchanged read alike both ways", () => {
  const tokensOf = (text) => text.match(/f?"[^"]*"|\n|[\w.]+|\*\*|\/\/=|->|\S/g);
  const spare = [...new Set([...LINES.flatMap(tokensOf), ":=", ".", "+=", "True", "..."])].filter(
    (token) => token !== "\n",
  );
  const edit = fc.record({ at: fc.nat(), dropped: fc.nat(2), added: fc.subarray(spare, { maxLength: 1 }) });
  let plain = 0;
  const property = fc.property(
    fc.constantFrom(...LINES),
    fc.array(edit, { minLength: 1, maxLength: 3 }),
    (line, edits) => {
      const tokens = tokensOf(line);
      for (const { at, dropped, added } of edits) tokens.splice(at % (tokens.length + 1), dropped, ...added);
      const text = tokens.join(" ").replaceAll("\n ", "\n");
      if (isPlain(text)) plain++;
      expectSameReading(text);
    },
  );
  const numRuns = Number(process.env.FUZZ_RUNS ?? 10_000);
  fc.assert(property, { numRuns, seed: 1 });
  expect(plain).toBeGreaterThan(numRuns / 20);
}, 600_000);
