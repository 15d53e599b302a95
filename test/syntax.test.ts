import { describe, expect, test, vi } from "vitest";
import { checkDocument } from "../src/engine/check/check-document.js";
import { fileSettings } from "../src/engine/workspace/settings-resolver.js";
import { plainDocument } from "../src/source/document.js";
import { scanSource } from "../src/index.js";
import { Parser } from "../src/syntax/parser.js";
import { descendants } from "../src/syntax/walk.js";
import { ALL_CASES } from "./support/cases.js";
import { SLOW } from "./support/cli.js";

const wasm = await Parser.load("wasm");
const best = await Parser.load();

/** A tree in brief: `Kind(children)`, with leaves as they are written. */
function shape(text) {
  const file = best.parse(text);
  const show = (node) => {
    const children = descendants(node, () => false).slice(1);
    return children.length === 0
      ? file.source.slice(node)
      : `${node.operator ?? node.kind}(${children.map(show).join(" ")})`;
  };
  expect(file.problem).toBeUndefined();
  return file.module.body.statements
    .map((statement) => show(statement.kind === "ExprStatement" ? statement.value : statement))
    .join("; ");
}

test.each([
  ["a ^ b & c", "^(a &(b c))"],
  ["await a ** b", "**(Await(a) b)"],
  ["-a ** -b", "-(**(a -(b)))"],
  ["(x := a if b else c)", "Walrus(x Conditional(a b c))"],
  ["not a in b or c < d < e", "or(not(Compare(a b)) Compare(c d e))"],
  ["type(x).a = 1", "Assign(Attribute(Call(type x)) 1)"],
  ["[*f(y)]", "List(Starred(Call(f y)))"],
  ["pair = *[1], 2", "Assign(pair Tuple(Starred(List(1)) 2))"],
  ["*a, (b) = c", "Assign(Tuple(Starred(a) b) c)"],
  ["print >> f, x", "Tuple(>>(print f) x)"],
  ["with a if b else c as d: pass", "With(WithItem(Conditional(a b c) d) Block(pass))"],
  ["with (a as b, c): pass", "With(WithItem(a b) WithItem(c) Block(pass))"],
  ['f"{x:=10}" "b" f"{y!r:{z}}{"q"}"', 'String(x y z "q")'],
  ["def f() -> T[x] or None: pass", "FunctionDef(f or(Subscript(T x) None) Block(pass))"],
  ["class A[T = int, *Ts]: pass", "ClassDef(A Block(pass))"],
  ["type Pair[T] = tuple[T, T]", "TypeAlias(Pair Subscript(tuple Tuple(T T)))"],
  ["lazy import json", "Import(json)"],
  ["{**t for t in ts}", "Comprehension(t Clause(t ts))"],
  ["[*t for t in ts]", "Comprehension(Starred(t) Clause(t ts))"],
  ["try: pass\nexcept A, B,: pass", "Try(Block(pass) Handler(Tuple(A B) Block(pass)))"],
  [
    "try: pass\nexcept a[b, :] , : pass",
    "Try(Block(pass) Handler(Tuple(Subscript(a Tuple(b :))) Block(pass)))",
  ],
  ["with (*a, b): pass", "With(WithItem(Tuple(Starred(a) b)) Block(pass))"],
  ["match *a, b:\n case P(_=c): pass", "Match(Tuple(Starred(a) b) Case(P c Block(pass)))"],
  [
    "def f[T: (a, b) = c[d], **P = [e]](*g: *h[i]): pass",
    "FunctionDef(f Parameter(g Starred(Subscript(h i))) Block(pass))",
  ],
  [
    "if a:\n  \\\n      *b, c = d\n  lazy import e",
    "If(Branch(a Block(Assign(Tuple(Starred(b) c) d) Import(e))))",
  ],
  [
    "\uFEFFif a:\n \tb\n\f \tif é:\n         c",
    "If(Branch(a Block(ExprStatement(b) If(Branch(é Block(ExprStatement(c)))))))",
  ],
  ['f"""{a # }\n!r:{{b}}\n}\\N{DASH}{{"""', "String(a Set(b))"],
  ["try: pass\nexcept* A, B: pass", "Try(Block(pass) Handler(Tuple(A B) Block(pass)))"],
  [
    "match = 1\nmatch match:\n case [a, *b] | P(c=d) if e: pass",
    "Assign(match 1); Match(match Case(a b P d e Block(pass)))",
  ],
  [
    "if lambda: a: b; c\relse: d",
    "If(Branch(Lambda(a) Block(ExprStatement(b) ExprStatement(c))) Block(ExprStatement(d)))",
  ],
  ["x = (a +\n# note\nb) \\\n + 1if c else 2", "Assign(x Conditional(+(+(a b) 1) c 2))"],
  [
    "f(g(a.b), *h(c), key=[d.e, (i + 1)])",
    "Call(f Call(g Attribute(a)) Starred(Call(h c)) List(Attribute(d) +(i 1)))",
  ],
])("reads %j", (text, expected) => {
  expect(shape(text)).toBe(expected);
});

describe("a syntax error", () => {
  const BROKEN = [
    ["def f(:\n    pass\n", 1, "never closed"],
    ["def f():\n    x = [1, 2\n    return x\n", 2, "`[` is never closed"],
    ["x = 'open\n", 1, "string is never closed"],
    ["def f():\n    x = 1\n      y = 2\n", 3, "unexpected indent"],
    ["if x:\n        a\n    b\n", 3, "matches no enclosing block"],
    ["if x:\n\ta\n        b\n", 3, "tabs and spaces"],
    ["for x in y\n    pass\n", 1, "`:` must follow"],
    ["class A:\n    def f(self):\n        return 1 +\n", 3, "invalid syntax"],
    ["else:\n    pass\n", 1, "belongs to no statement"],
    ["try:\n    pass\nx = 1\n", 1, "no `except`"],
    ["@\ndef f(): pass\n", 1, "must follow `@`"],
    ["f(a=1, b)\n", 1, "positional argument"],
    ["def f(a, a): pass\n", 1, "repeated"],
    ["True = 1\n", 1, "invalid syntax"],
    ["x = a + *b\n", 1, "invalid syntax"],
    ["x = $\n", 1, "unexpected character `$`"],
    ["f'{'\n", 1, "never closed"],
    ["x = 1 +\ny\n", 1, "invalid syntax"],
    ["x = [*a or b]\n", 1, "`*` cannot unpack"],
    ["x = *a\n", 1, "`*` cannot unpack"],
    ["if x:\ny = 1\n", 1, "an indented block must follow"],
    ["class A: pass\n    x = 1\n", 2, "unexpected indent"],
    ["for x in y: pass\nelse: pass\nfinally: pass\n", 3, "belongs to no statement"],
    ["@a\nx = 1\n", 1, "must follow a decorator"],
    ["match x:\n    y = 1\n", 2, "only `case` clauses"],
    ["x = 1_\n", 1, "invalid syntax"],
    ["x = b'a' 'b'\n", 1, "cannot be joined"],
    [`${"x = 1\n".repeat(1000)}x = = 2\n`, 1001, "invalid syntax"],
    ["x = a <> b\n", 1, "Python 2"],
    ["x = `a`\n", 1, "Python 2"],
    ["x = 10L\n", 1, "Python 2"],
    ["if x: exec code\n", 1, "Python 2"],
    ["print 'hello'\n", 1, "Python 2"],
    ["mode = 0755\n", 1, "Python 2"],
    ["raise ValueError, 'old'\n", 1, "Python 2"],
  ];

  test.each(BROKEN)("in %j is placed and named, and the rest is still analysed", (text, line, message) => {
    for (const parser of [best, wasm]) {
      const found = checkDocument(parser, plainDocument(`${text}\n${SLOW}`), fileSettings({}))
        .withPatches()
        .map(({ finding }) => finding);
      expect(found).toMatchObject([
        { rule: "syntax-error", line, message: expect.stringContaining(message), complexity: null },
        { rule: "inefficient-membership", fix: null, noFixReason: "the file has a syntax error" },
      ]);
    }
  });

  test.each([
    ["def f():\n  def g(): 1 +\n  a\ndef h(): b", "h b"],
    ["class A:\n  def f(): (\n  def g(): a", "A g a"],
    ["@a\nclass B\n  def f(): c", "B f c"],
    ["class A(b=1, c):\n  def f(): d\n  def g(e, e): h", "A f d"],
    ["if a:\n  b\nelif +:\n  c\nd", "d"],
    ["for a in b:\n  $\nelse:\n  c", "a b c"],
    ["def f():\n    a\n  b\nc", "c"],
  ])("in %j spoils its function, or else its statement", (text, left) => {
    const names = best.parse(text).nodes.filter(({ kind }) => kind === "Name");
    expect(names.map(({ id }) => id).join(" ")).toBe(left);
  });
});

// Left to itself, tree-sitter takes 20 s to recover from a twelfth of this.
test("a long run of errors does not hang either binding, which then parses as before", () => {
  for (const parser of [best, wasm]) {
    const { problem, module } = parser.parse(`x = [${"if a: else ()".repeat(60_000)}]\n${SLOW}`);
    expect([problem?.message, module.body.statements.length]).toEqual(["invalid syntax", 1]);
    expect(parser.parse(SLOW.repeat(100)).problem).toBeUndefined();
  }
});

test("a sound file that is parsed slowly gives the same tree", ({ onTestFinished }) => {
  const text = SLOW.repeat(100);
  const expected = best.parse(text).module;
  let now = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => (now += 60_000));
  onTestFinished(() => clock.mockRestore());
  for (const parser of [best, wasm]) expect(parser.parse(text).module).toEqual(expected);
  expect(clock).toHaveBeenCalled();
});

test("a loop over the library lets the event loop turn, which frees native trees", async () => {
  await scanSource(SLOW);
  const turned = vi.fn();
  setImmediate(turned);
  await scanSource(SLOW);
  expect(turned).toHaveBeenCalled();
});

test("an annotation in a string is read as an expression, or not at all", () => {
  expect(best.parseExpression("list[\nint] | None")).toMatchObject({
    kind: "Binary",
    left: { kind: "Subscript" },
  });
  expect(["a b", "a = 1", "[a"].map((text) => best.parseExpression(text))).toEqual(Array(3).fill(undefined));
});

test("both bindings give the same trees and findings on all the cases", ({ skip }) => {
  if (best.bindingName !== "native" && !process.env.CI) skip("the native binding is not built");
  expect(best.bindingName).toBe("native");
  const settings = fileSettings({ select: ["all"], minConfidence: "low" });
  const findings = (parser) =>
    ALL_CASES.map(({ source }) =>
      checkDocument(parser, plainDocument(source), settings).entries.map(({ finding }) => finding),
    );
  expect(findings(wasm)).toEqual(findings(best));
  const trees = (parser) => ALL_CASES.map(({ source }) => parser.parse(source).module);
  expect(trees(wasm)).toEqual(trees(best));
});
