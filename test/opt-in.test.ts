import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DETECTORS } from "../detectors/registry.js";
import { REWRITES } from "../fixes/registry.js";
import { fixSource, scanSource } from "../src/index.js";
import { ALL_CASES } from "./support/cases.js";
import { compareRuns } from "./support/python.js";

const OPT_IN = DETECTORS.filter(({ group }) => group !== "scaling");
const GROUPS = [...new Set(OPT_IN.map(({ group }) => group))];
const rulesIn = async (source, options) => (await scanSource(source, options)).map(({ rule }) => rule);

describe.each(OPT_IN)("$id", ({ id, group, aliases = [], example }) => {
  test("reports its example only when it is selected", async () => {
    expect(await rulesIn(example.before, {})).toEqual([]);
    for (const name of ["all", group, id, ...aliases])
      expect(await rulesIn(example.before, { select: [name] })).toContain(id);
    expect(await rulesIn(example.after, { select: ["all"] })).toEqual([]);
  });

  test("stays below the gate, and recommends no algorithm", async () => {
    const [{ complexity, recommendation }] = await scanSource(example.before, { select: [id] });
    expect(["constant", "linear"]).toContain(complexity.class);
    expect(recommendation).toBeNull();
  });

  test.runIf(REWRITES.some(({ rules }) => rules.includes(id)))("patches as its example shows", async () => {
    const { source } = await fixSource(`${example.before}\n`, { select: [id], unsafe: true });
    expect(source.replace(/\n+/g, "\n")).toBe(`${example.after}\n`.replace(/\n+/g, "\n"));
  });
});

test("selecting every rule hides no finding of the default ones", async () => {
  const optIn = new Set(OPT_IN.map(({ id }) => id));
  for (const { source } of ALL_CASES) {
    const all = await rulesIn(source, { select: ["all"] });
    expect(all.filter((rule) => !optIn.has(rule))).toEqual(await rulesIn(source, {}));
  }
});

describe("generated programs", () => {
  /** Set `PROGRAMS` and `SEED` for a long run. */
  const COUNT = Number(process.env.PROGRAMS ?? 1000);
  const SEED = Number(process.env.SEED ?? 9);

  const oneOf = (...choices) => fc.constantFrom(...choices);
  /** Most programs need few hazards, or hardly any would be patched. */
  const rarely = (usual, ...hazards) =>
    fc.oneof({ weight: 2, arbitrary: fc.constant(usual) }, { weight: 1, arbitrary: oneOf(...hazards) });
  const indent = (code) => code.replace(/^(?=.)/gm, "    ");
  const fromParts = (parts, build) => fc.record(parts).map(build);

  const items = rarely(
    "xs",
    "pair",
    "table",
    "rest",
    "alias",
    "set(xs)",
    "table.values()",
    "counts",
    "grow()",
  );
  const value = fc.oneof(
    oneOf("x", "x + 1", "x * n"),
    oneOf(
      ...["6 // x", "note(x)", "len(out)", "size()", "next(rest)", "xs.pop()", "counts[x]", "table[x]"],
      ...["(y := x)", "x if x else n", "(x, n)", "[x]", "(lambda: x)()", "len(locals())", "len(counts)"],
    ),
  );
  const step = rarely(
    "total += x",
    ...["alias.pop()", "xs.pop()", "note(x)", "n += 1", "total += counts[x + 1]", "shrink()", "rescale()"],
    ...["total += 6 // x", "table.pop(x, 0)", "if x: break", "if x: continue", "word += 'b'", "blob += b'c'"],
  );
  const condition = rarely("", "x", "x % 2", "note(x)", "out", "x if n else 0");
  const between = rarely("", "if not n: continue\n", "note(6 // n)\n", "kept = out\n", "n += 1\n");
  const filling = (start, add) =>
    fromParts({ items, key: value, value, condition, between }, (part) => {
      const last = add(part);
      const body = part.condition ? `if ${part.condition}:\n${indent(last)}` : last;
      return `out = ${start}\n${part.between}for x in ${part.items}:\n${indent(body)}`;
    });
  const loop = (header, work) =>
    fromParts({ header, work, step }, (part) => `${part.header}:\n${indent(`${part.work}\n${part.step}`)}`);
  const overItems = items.map((source) => `for x in ${source}`);

  const shape = fc.oneof(
    filling("[]", ({ value: item }) => `out.append(${item})`),
    filling("{}", ({ key, value: item }) => `out[${key}] = ${item}`),
    filling("{}", ({ key }) => `out[${key}] = out.get(${key}, 0) + 1`),
    fromParts(
      { items, list: oneOf("log", "out") },
      (part) => `for x in ${part.items}:\n    ${part.list}.append(x)`,
    ),
    loop(
      items.map((source) => `for x in list(${source})`),
      oneOf("total += 1"),
    ),
    loop(
      oneOf("for x, y in table.items()", "for y, x in table.items()", "for y, x in counts.items()"),
      oneOf("total += x"),
    ),
    loop(
      overItems,
      oneOf(
        "stride = n * 2 + 1\ntotal += stride",
        "log.append(word.upper())",
        "stride = len(xs) * 2 + n\ntotal += stride",
        "stride = 6 // n + 1\ntotal += stride",
        "y = n * 2 + 1",
      ),
    ),
    loop(overItems, oneOf("total += x * LIMIT", "total += x * SCALE", "total += math.floor(x)")),
    loop(overItems, oneOf("total = zlib.crc32(blob[x : x + n], total)")),
    fromParts(
      { header: overItems, step, exit: oneOf("break", "return total", "raise KeyError", "continue") },
      (part) =>
        `${part.header}:\n    try:\n        total += 6 // x\n        ${part.step}\n    except Exception:\n        ${part.exit}`,
    ),
    oneOf(
      "n in sizes",
      "sizes[n]",
      "sizes",
      "sizes[n:]",
      "sum(sizes)",
      "sizes == xs",
      "[*sizes]",
      "str(sizes)",
    ).map((use) => `sizes = [1, 2]\nout = ${use}`),
    fromParts(
      { name: oneOf("sum", "any", "all", "min", "max"), value, items },
      (part) => `out = ${part.name}([${part.value} for x in ${part.items}])`,
    ),
    fromParts(
      {
        name: oneOf("sorted", "set", "tuple", "sum", "max"),
        items,
        key: rarely("", ", key=note", ", key=lambda x: xs.pop()"),
      },
      (part) => `out = ${part.name}(list(${part.items})${/sorted|max/.test(part.name) ? part.key : ""})`,
    ),
    fromParts(
      {
        step: rarely("total += x", "if x: break", "open('lines', 'w').close()", "note(x)"),
        after: rarely("", "\n    out = source.read()"),
      },
      (part) =>
        `with open('lines', 'w') as sink:\n    sink.write('a\\n' * 5000 * n)\nwith open('lines') as source:\n    for line in source.readlines():\n        x = len(line)\n        ${part.step}${part.after}`,
    ),
  );

  const surround = rarely(
    (code) => code,
    (code) => `try:\n${indent(code)}\nexcept Exception as error:\n    log.append(repr(error))`,
    (code) => `with suppress(Exception):\n${indent(code)}`,
    (code) => `try:\n${indent(code)}\nfinally:\n    print(out)`,
  );
  const program = fromParts(
    { shape, surround, typed: rarely(true, false), result: rarely("", ", x", ", y") },
    (part) => {
      const code = `for _ in range(2):\n${indent(part.surround(part.shape))}`;
      const signature = part.typed
        ? "xs: list[int], pair: tuple[int, ...], table: dict[int, int], n: int, word: str, blob: bytes"
        : "xs, pair, table, n, word, blob";
      const helpers = [
        ["alias", "alias = xs"],
        ["rest", "rest = iter([1, 2, 3, 4, 5, 6, 7])"],
        ["size()", "def size(): return len(out)"],
        ["shrink()", "def shrink(): xs.pop()"],
        ["grow()", "def grow():\n    for item in (1, 2):\n        log.append(len(log))\n        yield item"],
      ].flatMap(([use, definition]) => (code.includes(use) ? definition : []));
      const body = [
        "out, log, total, x, y, counts = [], [], 0, -1, -1, defaultdict(int, {1: 1})",
        "def note(item):\n    log.append(item)\n    return len(log)",
        ...helpers,
        code,
        `return out, log, total, counts${code.includes("rest") ? ", [*rest]" : ""}${part.result}`,
      ];
      return `import math, zlib
from collections import defaultdict
from contextlib import suppress
LIMIT = SCALE = 3
def rescale():
    global SCALE
    SCALE += 1
def f(${signature}):
${indent(body.join("\n"))}
`;
    },
  );
  const CALLS = [
    "f([3, 1, 3, 2], (2, 2, 5), {1: 2, 2: 1, 3: 3}, 1, 'a', b'abcdef')",
    "f([16, 8, 0, 1, 33], (1, 0), {0: 1, 8: 0}, 2, 'a', b'abcdef')",
    "f([], (), {}, 0, '', b'')",
  ];

  test("safe patches change nothing that can be seen", { timeout: COUNT * 500 }, async () => {
    const pairs = [];
    const patchedRules = new Set();
    for (const before of fc.sample(program, { numRuns: COUNT, seed: SEED })) {
      const { source: after, applied } = await fixSource(before, { select: GROUPS });
      if (applied.length > 0) pairs.push({ before, after, calls: CALLS, invent: false, applied });
    }
    const faults = compareRuns(pairs).flatMap(({ compared, differences }, index) => {
      const { before, after, applied } = pairs[index];
      if (compared > 0) for (const { rule } of applied) patchedRules.add(rule);
      return differences.map((difference) => `${before}\n${after}\n${difference}`);
    });
    expect(faults.slice(0, 3).join("\n\n")).toBe("");
    const withSafePatch = REWRITES.filter(({ safeWhen }) => !safeWhen.startsWith("never")).flatMap(
      ({ rules }) => rules,
    );
    const missed = OPT_IN.filter(({ id }) => withSafePatch.includes(id) && !patchedRules.has(id));
    expect(
      missed.map(({ id }) => id),
      "rules whose patch was never run",
    ).toEqual([]);
    if (process.env.PROGRAMS) console.log(`${pairs.length} of ${COUNT} programs were patched`);
  });
});
