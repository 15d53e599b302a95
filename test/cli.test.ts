import { mkdirSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { BIN, PATCHED, project, SLOW } from "./support/cli.js";

const UNTYPED = "def common(left, right):\n    return [item for item in left if item in right]\n";
const LINEAR = "def low(xs: list[int]):\n    return sorted(xs)[0]\n";

describe("scan", () => {
  test("shows the code, the cost and the advice", () => {
    expect(project({ "shop/a.py": SLOW }).run("scan")).toMatchObject({
      status: 1,
      stderr: "",
      stdout: `shop/a.py:2:31 inefficient-membership  O(n²)  in keep()
  \`known\` is a list, scanned once for each item of \`ids\`

  2 |     return [i for i in ids if i in known]
    |                        --- repeats len(ids) times
    |                               ^^^^^^^^^^ scans len(known) items

  slow  about 1 s at 18,000 items
  rank  1: its names suggest a lot of data
  use   a set built once: O(len(ids)·len(known)) -> O(len(ids) + len(known))
  fix   safe

1 finding in 1 file: 1 fails the gate. \`alnoms fix --apply\` patches 1.
`,
    });
  });

  test("prints JSON with columns in characters", () => {
    const { stdout } = project({ "a.py": SLOW.replace("[i for", '["😀" for'), "empty.py": "" }).run(
      "scan --format json",
    );
    const at = (line, column, endColumn) => ({ line, column, endLine: line, endColumn });
    expect(JSON.parse(stdout)).toMatchObject({
      version: 1,
      summary: { files: 2 },
      findings: [
        {
          rule: "inefficient-membership",
          path: "a.py",
          ...at(2, 33, 43),
          function: "keep",
          confidence: "high",
          intent: null,
          complexity: { class: "quadratic" },
          related: [at(2, 26, 29)],
          recommendation: {
            id: "hash-set",
            rejected: expect.arrayContaining([
              { id: "binary-search", why: "nothing shows that the items are sorted" },
            ]),
          },
          fix: {
            safety: "safe",
            assumes: [],
            edits: [
              { ...at(2, 1, 1), text: "    known_set = set(known)\n" },
              { ...at(2, 38, 43), text: "known_set" },
            ],
          },
          noFixReason: null,
        },
      ],
    });
  });

  test.each([
    ["", SLOW, 1],
    ["--fail-on O(N^2)", SLOW, 1],
    ["--fail-on O(n³)", SLOW, 0],
    ["--fail-on never", SLOW, 0],
    ["--fail-on quadratic", LINEAR, 0],
    ["--fail-on any", LINEAR, 1],
    ["--fail-on never", "def (", 1],
    ["--ignore inefficient_membership", SLOW, 0],
    ["--select nested-loops", SLOW, 0],
    ["--select nested-loops --extend-select all", SLOW, 1],
    ["--ignore all --select inefficient-membership", SLOW, 1],
    ["--min-confidence high", UNTYPED, 0],
  ])("`%s` on %j exits with %i", (flags, source, status) => {
    expect(project({ "a.py": source }).run(`scan ${flags}`.trim()).status).toBe(status);
  });

  test.each([
    ["scan missing/", "missing/: no such file"],
    ["scan --select nested-loop", "Did you mean `nested-loops`?"],
    ["scan --fail-on O(n^9)", "unknown gate"],
    ["scan --format xml", "Allowed choices"],
    ["scan --jobs 0", "above zero"],
    ["scan --target-version 2.7", "unknown target version"],
    ["scna", "Did you mean scan?"],
    ["explain djikstra", "Did you mean `dijkstra`?"],
  ])("`%s` is bad usage", (words, message) => {
    expect(project().run(words)).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
  });

  test("colours only when asked to, and never against NO_COLOR", () => {
    const { run } = project({ "a.py": SLOW });
    const isColored = (env) => run("scan", { env }).stdout.includes("\x1b[");
    expect([{}, { FORCE_COLOR: "1" }, { FORCE_COLOR: "1", NO_COLOR: "1" }].map(isColored)).toEqual([
      false,
      true,
      false,
    ]);
  });

  test.each(["0", "false", "False", "no", "off"])("FORCE_COLOR=%s forces no colour", (FORCE_COLOR) => {
    expect(project({ "a.py": SLOW }).run("scan", { env: { FORCE_COLOR } }).stdout).toMatch(/^a\.py:2:31 /);
  });

  test("takes a file whose name starts with a dash for a file, unless it is a flag", () => {
    const names = ["--format=a.py", "-dir/b.py", "-o.py", "-x.py"];
    const { paths, run, read } = project(
      Object.fromEntries([...names, "--unsafe"].map((name) => [name, SLOW])),
    );
    expect(paths(`--force-exclude ${names.join(" ")}`)).toEqual(names);
    expect(paths("--exclude -x.py")).toEqual(names.slice(0, -1));
    run("fix --apply --unsafe -x.py");
    expect([read("-x.py"), read("--unsafe")]).toEqual([PATCHED, SLOW]);
    expect(run("scan -y.py").stderr).toContain("unknown option '-y.py'");
  });

  test("is quiet when its reader leaves", () => {
    const { spawn } = project({ "a.py": SLOW.repeat(900) });
    const { stdout, stderr } = spawn("bash", [
      "-c",
      `"${process.execPath}" "${BIN}" scan | head -1; echo "\${PIPESTATUS[0]}"`,
    ]);
    expect([stdout.split("\n")[1], stderr]).toEqual(["1", ""]);
  });

  test("reads standard input, and a named script with no extension", () => {
    const { paths } = project({ tool: SLOW, "alnoms.toml": 'per-file-ignores = { "old/*" = ["all"] }' });
    expect(paths("-", { input: SLOW })).toEqual(["<stdin>"]);
    expect(paths("--stdin-filename new/a.py", { input: SLOW })).toEqual(["new/a.py"]);
    expect(paths("--stdin-filename old/a.py -", { input: SLOW })).toEqual([]);
    expect([paths("tool"), paths()]).toEqual([["tool"], []]);
  });

  test("honours .gitignore, and skips environments and links to directories", () => {
    const names = [
      "a.py",
      "gen/b.py",
      "src/c_pb.py",
      "src/keep_pb.py",
      "src/local.py",
      "env/lib/d.py",
      ".venv/e.py",
      "node_modules/f.py",
      "src/venv/g.py",
    ];
    const { paths, path } = project({
      ...Object.fromEntries(names.map((name) => [name, SLOW])),
      ".gitignore": "gen/\r\n*_pb.py\r\n",
      "src/.gitignore": "!keep_pb.py\n/local.py\n",
      "env/pyvenv.cfg": "",
      "src/venv/__init__.py": "",
    });
    mkdirSync(path(".git"));
    symlinkSync("..", path("src/loop"));
    symlinkSync("a.py", path("twin.py"));
    expect(paths()).toEqual(["a.py", "src/keep_pb.py", "src/venv/g.py"]);
    expect(paths("", { cwd: "src" })).toEqual(["keep_pb.py", "venv/g.py"]);
    expect(paths("gen src/local.py")).toEqual(["gen/b.py", "src/local.py"]);
  });

  test("never runs what it reads", () => {
    const { run, spawn } = project({
      "a.py": `open("ran", "w")\n${SLOW}`,
      "conftest.py": 'open("ran", "w")\n',
    });
    expect([run("scan --no-cache").status, run("fix --apply --no-cache").status]).toEqual([1, 0]);
    expect(spawn("ls", []).stdout).toBe("a.py\nconftest.py\n");
  });
});

describe("fix", () => {
  test("prints a diff that git applies, and changes nothing itself", () => {
    const files = { "a b.py": SLOW, "ü/crlf.py": SLOW.replaceAll("\n", "\r\n"), "open.py": SLOW.trimEnd() };
    const { run, git, read } = project(files);
    const { bytes, status, stderr } = run("fix");
    expect([status, stderr, read("a b.py")]).toEqual([
      0,
      "3 patches for 3 files. Add --apply to write them.\n",
      SLOW,
    ]);
    git("apply", { input: bytes });
    expect(Object.keys(files).map((name) => read(name))).toEqual([
      PATCHED,
      PATCHED.replaceAll("\n", "\r\n"),
      PATCHED.trimEnd(),
    ]);
  });

  test("--check fails until --apply has written the patch", () => {
    const { run, read } = project({ "a.py": SLOW });
    expect(["fix --check", "fix --apply", "fix --check", "scan"].map((words) => run(words).status)).toEqual([
      1, 0, 0, 0,
    ]);
    expect(read("a.py")).toBe(PATCHED);
  });

  test("holds an unsafe patch back, and says what it assumes", () => {
    const { run, read } = project({ "a.py": UNTYPED });
    expect(run("fix --apply").stderr).toMatch(
      /1 unsafe patch is held back\. Add --unsafe[^]*a\.py:2:38 assumes that the items of `right` are hashable/,
    );
    expect(read("a.py")).toBe(UNTYPED);
    run("fix --apply --unsafe");
    expect(read("a.py")).toContain("    right = set(right)");
  });

  test("leaves a broken file alone and goes on", () => {
    const { run, read } = project({ "a.py": `${SLOW}def (\n`, "b.py": SLOW });
    expect(run("fix --apply")).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("a.py:3:5: left alone"),
    });
    expect([read("a.py"), read("b.py")]).toEqual([`${SLOW}def (\n`, PATCHED]);
  });

  test("filters standard input", () => {
    const { run } = project();
    expect([SLOW, "x = 1\n"].map((input) => run("fix --apply -", { input }).stdout)).toEqual([
      PATCHED,
      "x = 1\n",
    ]);
  });
});

test("rules, explain and --help", () => {
  const { run } = project();
  expect(run("rules").stdout).toMatch(/^ {2}list-as-queue +fix +`pop\(0\)`/m);
  expect(run("explain redundant_sort").stdout).toMatch(/Before\n[^]*After\n[^]*Memory: [^]*Safe when/);
  expect(run("explain dijkstra").stdout).toMatch(/no weight is negative[^]*heappop/);
  expect(run("scan --help")).toMatchObject({ status: 0, stdout: expect.stringContaining("Examples:") });
});

describe("cache and threads", () => {
  const many = Object.fromEntries(
    Array.from({ length: 12 }, (_, index) => [
      `p${index % 3}/m${index}.py`,
      `${"x = [1, 2, 3]  # filler\n".repeat(4000)}${SLOW.repeat(index)}`,
    ]),
  );

  test("output is the same for any --jobs, cached or not", () => {
    const { run } = project(many);
    const [first, ...others] = ["--jobs 1 --no-cache", "--jobs 3 --no-cache", "--jobs 2", "--jobs 1"].map(
      (flags) => run(`scan ${flags}`).stdout,
    );
    expect(first).toContain("66 findings in 12 files");
    expect(others).toEqual([first, first, first]);
  });

  test("the cache is used, and follows content and settings", () => {
    const { run, write, paths, git, spawn } = project({ "a.py": SLOW });
    const stamp = () => spawn("bash", ["-c", "ls -i .alnoms_cache"]).stdout;
    git("init -q");
    run("scan");
    const written = stamp();
    expect([paths(), stamp(), git("status --short")]).toEqual([["a.py"], written, "?? a.py\n"]);
    expect(paths("--select nested-loops")).toEqual([]);
    write("a.py", SLOW.replace("known: list", "known:  set"));
    expect(paths()).toEqual([]);
  });

  test.each([
    ["altered", "sed -i s/quadratic/linear/ .alnoms_cache/????????????????????????"],
    ["cut short", "for f in .alnoms_cache/*; do head -c 90 $f > t; mv t $f; done"],
    ["in the way", "rm -r .alnoms_cache; touch .alnoms_cache"],
  ])("a cache that is %s changes nothing", (_, damage) => {
    const { run, spawn } = project({ "a.py": SLOW });
    const { stdout } = run("scan");
    expect(spawn("bash", ["-c", damage]).status).toBe(0);
    expect(run("scan")).toMatchObject({ status: 1, stdout, stderr: "" });
  });

  test("runs at the same time agree", () => {
    const { spawn, read } = project({ "a.py": SLOW, "b.py": UNTYPED });
    spawn("bash", [
      "-c",
      `for i in 1 2 3 4; do "${process.execPath}" "${BIN}" scan > $i.txt 2>&1 & done; wait`,
    ]);
    expect(read("1.txt")).toContain("2 findings");
    expect(new Set([1, 2, 3, 4].map((number) => read(`${number}.txt`))).size).toBe(1);
  });
});

test("a directory as the baseline to write is a usage error", () => {
  const { run } = project({ "a.py": SLOW, "out/keep.txt": "" });
  const { status, stderr } = run("scan --write-baseline out");
  expect([status, stderr.includes("internal error"), stderr.includes("out")]).toEqual([2, false, true]);
});

test("force-exclude in the config is as quiet as the flag", () => {
  const { run } = project({ "a.py": SLOW, "alnoms.toml": 'exclude = ["a.py"]\nforce-exclude = true\n' });
  expect(run("scan a.py")).toMatchObject({ status: 0, stderr: "" });
});
