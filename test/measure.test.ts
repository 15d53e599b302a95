// `measure` end to end. Classes are checked through memory, which is the same on every run; the time
// that a function takes is for bench/growth.js.

import { spawn, spawnSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, describe, expect, test } from "vitest";
import { PYTHON, runPython } from "./support/python.js";

const CLI = fileURLToPath(new URL("../bin/alnoms.cjs", import.meta.url));
const ROOT = mkdtempSync(join(tmpdir(), "alnoms-test-"));
afterAll(() => rmSync(ROOT, { recursive: true }));

function project(files) {
  const cwd = mkdtempSync(join(ROOT, "p"));
  for (const [name, text] of Object.entries(typeof files === "string" ? { "m.py": files } : files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  }
  return cwd;
}

function measure(files, target, ...flags) {
  const cwd = project(files);
  const words = [CLI, "measure", target, "--python", PYTHON, "--timeout", "120", ...flags];
  return { cwd, ...spawnSync(process.execPath, words, { cwd, encoding: "utf8" }) };
}

function measured(files, target, ...flags) {
  const { stdout, stderr, cwd } = measure(files, target, "--memory", "--format", "json", ...flags);
  expect(stderr).toBe("");
  return { cwd, ...JSON.parse(stdout) };
}

/** A line of Python that ends the climb early, to keep the tests short. */
const upTo = (size) => `if ${size} > 2048: raise MemoryError`;
const SQUARE = `def f(n: int):\n    ${upTo("n")}\n    return bytes(n * n)\n`;

describe("results", () => {
  test("JSON has the class, the exponent and the points", () => {
    const result = measured(SQUARE, "m.py::f");
    expect(result).toMatchObject({
      class: "quadratic",
      metric: "memory",
      claim: null,
      stoppedBy: "MemoryError at n = 4096",
    });
    expect(result.exponent).toBeCloseTo(2, 1);
    expect(result.points.at(-1).n).toBe(2048);
    expect(result.points.at(-1).bytes).toBeGreaterThan(2048 ** 2);
  });

  test.each([
    ["quadratic", 1],
    ["O(n^2)", 1],
    ["cubic", 0],
  ])("--fail-on %s exits with %i", (gate, status) => {
    expect(measure(SQUARE, "m.py::f", "--memory", "--fail-on", gate).status).toBe(status);
  });

  test("an inconclusive result does not pass a gate", () => {
    const { status, stderr } = measure(
      SQUARE.replace("n * n", "int(n ** 1.53)"),
      "m.py::f",
      "--memory",
      "--fail-on",
      "cubic",
    );
    expect([status, stderr]).toEqual([1, expect.stringContaining("inconclusive")]);
  });

  test("text has the table, the plot and the claim, and none of the function's output", () => {
    const source = `import os\nprint("noise")\ndef f(a: list[int], b: list[int]):\n    ${upTo("len(a)")}\n    os.write(1, b"noise"); os.write(2, b"noise")\n    return [x for x in a if x in b]\n`;
    const { stdout, stderr, status } = measure(`from __future__ import annotations\n${source}`, "m.py::f");
    expect(status).toBe(0);
    expect(stdout).toMatch(
      /n +time +ratio[\s\S]*\*[\s\S]*log-log[\s\S]*claimed +O\(n²\) quadratic \(inefficient-membership, line 7\)[\s\S]*measured/,
    );
    expect(stdout + stderr).not.toContain("noise");
  });

  test.each([
    ["a generator", `def f(n: int):\n    ${upTo("n")}\n    yield bytes(n * n)\n`],
    [
      "a coroutine",
      `import asyncio\nasync def f(n: int):\n    await asyncio.sleep(0)\n    ${upTo("n")}\n    return bytes(n * n)\n`,
    ],
    ["an async generator", `async def f(n: int):\n    ${upTo("n")}\n    yield bytes(n * n)\n`],
    ["a cached function", `import functools\n@functools.lru_cache(None)\n${SQUARE}`],
    [
      "a function with a memo",
      `def f(n: int, memo={}):\n    ${upTo("n")}\n    if n not in memo: memo[n] = bytes(n * n)\n`,
    ],
    [
      "a function that empties its argument",
      `def f(a: list):\n    ${upTo("len(a)")}\n    size = len(a); a.clear()\n    return bytes(size * size)\n`,
    ],
  ])("%s does its whole work on every run", (_, source) => {
    expect(measured(source, "m.py::f").class).toBe("quadratic");
  });
});

describe("inputs", () => {
  const PAIR = `def f(a, b):\n    assert b == "given"\n    ${upTo("a")}\n    return bytes(a * a)\n`;

  test.each([
    ["data_gen", `${PAIR}def data_gen(n): return n, "given"\n`, []],
    ["data_gen", `${PAIR}def data_gen(n): return {"b": "given", "a": n}\n`, []],
    ["args", `${PAIR}def data_gen(n): return n, "other"\n`, ["--args", "n, 'given'"]],
  ])("come from %s", (origin, source, flags) => {
    expect(measured(source, "m.py::f", ...flags)).toMatchObject({ class: "quadratic", inputs: { origin } });
  });

  test("are made from annotations, and are distinct", () => {
    const source = `
import dataclasses, enum, typing as t
class Kind(enum.Enum): A = 1
class Tag(t.TypedDict): name: str
@dataclasses.dataclass
class Row:
    id: int
    kind: Kind
    tags: t.List[Tag]
    parent: t.Optional["Row"]
def f(rows: "t.Sequence[Row]", *, limit: t.Optional[float], verbose=False):
    ${upTo("len(rows)")}
    assert len({row.id for row in rows}) == len(rows) and isinstance(limit, float) and not verbose
    assert rows[0].kind is Kind.A and rows[0].tags[0]["name"].isalnum() and rows[0].parent is None
`;
    expect(measured(source, "m.py::f").inputs.parameters).toEqual(["rows: list[Row]", "limit: float"]);
  });

  test.each([
    ["for row in a: row['id'], row['name'].lower()", "list[record(id, name)]"],
    ["for row in a: row.total + 1", "list[object(total)]"],
    ["for key, names in a.items(): ', '.join(names)", "dict[int, list[str]]"],
    ["for at, (x, y) in enumerate(sorted(a)): y.strip()", "list[tuple[int, str]]"],
    ["a.split()", "str"],
  ])("are inferred from `%s`", (use, shape) => {
    expect(measured(`def f(a):\n    ${upTo("len(a)")}\n    ${use}\n`, "m.py::f").inputs.parameters).toEqual([
      `a: ${shape}`,
    ]);
  });

  test.each([
    ["any(x in b for x in a)", "apart"],
    ["all(x in b for x in a)", "shared"],
    ["[b.index(x) for x in a]", "shared"],
    ["all(x <= y for x, y in zip(a, a[1:]))", "sorted"],
  ])("do not let `%s` leave early", (use, style) => {
    expect(
      measured(`def f(a: list, b: list):\n    ${upTo("len(a)")}\n    return ${use}\n`, "m.py::f").inputs
        .style,
    ).toBe(style);
  });

  test("leave no file behind when a made-up name is written to", () => {
    const source = `def f(path: str, a: list):\n    ${upTo("len(a)")}\n    open(path, "w").close()\n`;
    expect(readdirSync(measured(source, "m.py::f").cwd)).toEqual(["m.py"]);
  });

  test.each(["Cart.area", "Cart::area", "Cart.size", "Cart.of"])("reach %s inside a package", (name) => {
    const files = {
      "src/shop/__init__.py": "from .cart import Cart\n",
      "src/shop/shapes.py": SQUARE,
      "src/shop/cart.py": `from .shapes import f
class Cart:
    def __init__(self, items): self.items = items
    def area(self): return f(len(self.items))
    @property
    def size(self): return self.area()
    @classmethod
    def of(cls, items: list): return cls(items).area()
`,
    };
    expect(measured(files, `src/shop/cart.py::${name}`).class).toBe("quadratic");
  });

  test("reach a module that is named like one of Python's", () => {
    expect(measured({ "json.py": SQUARE }, "json.py::f").class).toBe("quadratic");
  });
});

describe("--fix", () => {
  const COMMON = `from __future__ import annotations\nfrom . import base\ndef f(a: list[int], b: list[int]):\n    ${upTo("len(a)")}\n    return [x for x in a if x in b]\n`;
  const ADDRESSES = (prelude) =>
    `${prelude}\ndef f(people):\n    ${upTo("len(people)")}\n    seen = []\n    for person in people:\n        if person.email not in seen:\n            seen.append(person.email)\n    return seen\n`;

  test("measures a patched copy, and leaves the file alone", () => {
    const { patched, cwd } = measured(
      { "p/__init__.py": "from . import m\n", "p/base.py": "\n", "p/m.py": COMMON },
      "p/m.py::f",
      "--fix",
    );
    expect(patched.results.same).toBe(true);
    // The set that the patch builds shows in the memory.
    expect(patched.gain.factor).toBeLessThan(0.9);
    expect(readFileSync(join(cwd, "p/m.py"), "utf8")).toBe(COMMON);
    expect(readdirSync(join(cwd, "p")).sort()).toEqual(["__init__.py", "base.py", "m.py"]);
  });

  test("holds an unsafe patch back", () => {
    expect(measured(ADDRESSES(""), "m.py::f", "--fix")).toMatchObject({
      patched: null,
      noFixReason: expect.stringContaining("--unsafe"),
    });
  });

  test("fails where the patched function gives another result", () => {
    const files = {
      "odd.py":
        "class Email:\n    def __init__(self, i): self.i = i\n    def __eq__(self, other): return True\n    def __hash__(self): return self.i\nclass Person:\n    def __init__(self, i): self.email = Email(i)\n",
      "m.py": ADDRESSES("import odd"),
    };
    const { status, stdout } = measure(
      files,
      "m.py::f",
      "--unsafe",
      "--args",
      "[odd.Person(i) for i in range(n)]",
    );
    expect([status, stdout]).toEqual([1, expect.stringContaining("DIFFERENT: at n = 4")]);
  });
});

describe("errors", () => {
  test.each([
    [SQUARE, ["m.py"], /file\.py::function/],
    [SQUARE, ["other.py::f"], /other\.py: .*no such file/],
    [SQUARE, ["m.py::g"], /no function `g`\. Did you mean `f`/],
    ["def f(:\n", ["m.py::f"], /m\.py:1: /],
    ["def f():\n    def g(n): pass\n", ["m.py::f.g"], /only inside another function/],
    [SQUARE, ["m.py::f", "--python", "./absent"], /cannot run \.\/absent: no such file/],
    [SQUARE, ["m.py::f", "--timeout", "0"], /above zero/],
    [SQUARE, ["m.py::f", "--args", "n +"], /SyntaxError/],
    [SQUARE, ["m.py::f", "--args", "size"], /making the arguments: NameError/],
    ["def f(a, b): pass\n", ["m.py::f", "--args", "n"], /does not fit `f\(a, b\)`/],
    ["def f(db): db.query()\n", ["m.py::f"], /parameter `db`[\s\S]*def data_gen\(n\)/],
    ["def f(): pass\n", ["m.py::f"], /nothing that could grow/],
    [`import absent_module\n${SQUARE}`, ["m.py::f"], /loading the module: ModuleNotFoundError/],
    [
      "def f(n: int):\n    return 1 / (n < 100)\n",
      ["m.py::f"],
      /n = 128.*ZeroDivisionError.*\n {2}m\.py:2 in f/,
    ],
    ["import sys\ndef f(n): sys.exit(3)\n", ["m.py::f"], /SystemExit: 3/],
    ["import os\ndef f(n): os._exit(3)\n", ["m.py::f"], /exited with status 3/],
  ])("%j with %j", (source, words, message) => {
    const { status, stdout, stderr } = measure(source, ...words);
    expect(stderr).toMatch(message);
    expect([status, stdout]).toEqual([2, ""]);
  });
});

describe.skipIf(process.platform === "win32")("processes", () => {
  /** Starts a child, and then hangs within one call into C. */
  const HANGS = `import itertools, os, subprocess, sys
child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(120)"])
with open("pids.tmp", "w") as file: file.write(f"{os.getpid()} {child.pid}")
os.rename("pids.tmp", "pids")
def f(n: int): return sum(itertools.repeat(0))
`;
  const stateOf = (pid) => spawnSync("ps", ["-o", "stat=", "-p", pid], { encoding: "utf8" }).stdout.trim();
  const running = (cwd) =>
    readFileSync(join(cwd, "pids"), "utf8")
      .split(" ")
      .filter((pid) => /^[^Z]/.test(stateOf(pid)));
  const PATIENT = { timeout: 60_000 };

  test("a hang ends at the time limit, with all that it started", async () => {
    const { status, stderr, cwd } = measure(HANGS, "m.py::f", "--timeout", "5");
    expect([status, stderr]).toEqual([2, expect.stringContaining("time limit")]);
    await expect.poll(() => running(cwd), PATIENT).toEqual([]);
  });

  test("so does an interrupt", async () => {
    const cwd = project(HANGS);
    const child = spawn(
      process.execPath,
      [CLI, "measure", "m.py::f", "--python", PYTHON, "--timeout", "120"],
      { cwd },
    );
    await expect.poll(() => existsSync(join(cwd, "pids")), PATIENT).toBe(true);
    expect(running(cwd)).toHaveLength(2);
    child.kill("SIGINT");
    await expect.poll(() => running(cwd), PATIENT).toEqual([]);
  });

  test("the active environment's Python is the default", () => {
    const cwd = project({
      "m.py": "import sys\nraise ValueError(sys.executable)\ndef f(n): pass\n",
      "env/bin/activate": "",
    });
    symlinkSync(runPython(["-c", "import sys; print(sys.executable)"]).trim(), join(cwd, "env/bin/python"));
    const env = { ...process.env, VIRTUAL_ENV: join(cwd, "env") };
    expect(
      spawnSync(process.execPath, [CLI, "measure", "m.py::f"], { cwd, env, encoding: "utf8" }).stderr,
    ).toContain("env/bin/python");
  });
});
