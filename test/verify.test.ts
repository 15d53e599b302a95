// `fix --apply --verify`, with real Python as the command.

import { chmodSync, existsSync } from "node:fs";
import { expect, test } from "vitest";
import { project } from "./support/cli.js";

const PYTHON = process.env.PYTHON ?? "python3";
const keep = (name) => `def ${name}(ids, known: list):\n    return [i for i in ids if i in known]\n`;
const SOURCE = ["numbers", "lists", "words"].map(keep).join("\n\n");
const CHECK =
  "import a, b\nassert a.numbers([1], [1]) and a.lists([[1]], [[1]]) and a.words('a', ['a']) and b.more([1], [1])\n";
const JOURNAL = ".alnoms-verify.json";

function shop(check = CHECK) {
  const made = project({ "a.py": SOURCE, "b.py": keep("more"), "check.py": check });
  const verify = (command = `${PYTHON} check.py`) =>
    made.run(["fix", "--apply", "--unsafe", "--verify", command], { env: { PYTHONDONTWRITEBYTECODE: "" } });
  return { ...made, verify, hasJournal: () => existsSync(made.path(JOURNAL)) };
}

/** A check that signals alnoms once b.py is patched, and then waits to be stopped. */
const signalling = (signal) => `import json, os, signal, time
if "set(" in open("b.py").read():
    os.kill(json.load(open("${JOURNAL}"))["pid"], signal.${signal})
    time.sleep(5)
`;

test("takes back only the patch that breaks the command", () => {
  const { verify, read, spawn, hasJournal } = shop();
  const { status, stderr } = verify();
  expect(stderr.match(/^\S+ (?:kept|took back)/gm)).toEqual([
    "a.py:2:31: kept",
    "a.py:10:31: kept",
    "b.py:2:31: kept",
    "a.py:6:31: took back",
  ]);
  expect(read("a.py")).toContain(keep("lists"));
  expect(read("a.py").match(/set\(known\)/g)).toHaveLength(2);
  expect([status, spawn(PYTHON, ["check.py"]).status, hasJournal()]).toEqual([0, 0, false]);
});

test("gives each version of a file its own second, so that no .pyc is stale", () => {
  const log =
    "import os\nprint(int(os.stat('a.py').st_mtime), hash(tuple(open('a.py', 'rb').read())), file=open('log', 'a'))\n";
  const { verify, read } = shop(log + CHECK);
  verify();
  const versions = [...new Set(read("log").trim().split("\n"))];
  expect(versions.length).toBeGreaterThan(3);
  expect(new Set(versions.map((line) => line.split(" ")[0])).size).toBe(versions.length);
});

test("changes nothing if the command fails at first, and shows why", () => {
  const { verify, read } = shop("raise SystemExit('no database')");
  const { status, stderr } = verify();
  expect([status, read("a.py")]).toEqual([2, SOURCE]);
  expect(stderr).toMatch(/no database\n.*exited with 1 before any patch/);
});

test("needs --apply, a command and files", () => {
  const { run, verify } = shop();
  const results = [
    run("fix --verify true"),
    verify(" "),
    run("fix --apply --verify true -", { input: SOURCE }),
  ];
  expect(results.map(({ status, stderr }) => [status, stderr.includes("--verify")])).toEqual(
    Array(3).fill([2, true]),
  );
});

test("an interruption takes back what is not verified", () => {
  const { verify, read, hasJournal } = shop(signalling("SIGINT"));
  expect([verify().status, read("a.py"), read("b.py"), hasJournal()]).toEqual([
    130,
    SOURCE,
    keep("more"),
    false,
  ]);
});

test("after a kill, the next run restores the files", () => {
  const { verify, run, read, hasJournal } = shop(signalling("SIGKILL"));
  verify();
  expect(read("a.py")).not.toBe(SOURCE);
  expect(run("fix --apply").stderr).toContain("a.py: restored");
  expect([read("a.py"), read("b.py"), hasJournal()]).toEqual([SOURCE, keep("more"), false]);
});

test("a file that was edited after the kill is not overwritten", () => {
  const { verify, run, read, write, hasJournal } = shop(signalling("SIGKILL"));
  verify();
  write("b.py", "mine = 1\n");
  const { status, stderr } = run("fix --apply");
  expect(stderr).toContain("b.py: it has been edited since");
  expect([status, read("a.py"), read("b.py"), hasJournal()]).toEqual([2, SOURCE, "mine = 1\n", true]);
});

test("leaves a read-only file alone, and verifies the others", () => {
  const { verify, path, read } = shop();
  chmodSync(path("a.py"), 0o444);
  expect(verify()).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("a.py: left alone: it is read-only"),
  });
  expect([read("a.py"), read("b.py").includes("set(known)")]).toEqual([SOURCE, true]);
});
