// Times whole `alnoms scan` processes on a copy of a folder, and prints each ratio beside its target.
// The commands of a ratio take turns, so that a busy machine slows both alike.
//
//   npm run bench -- [FOLDER] [--runs N] [--only scan,file,growth,memory]

import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: "string", default: "5" },
    only: { type: "string", default: "scan,file,growth,memory" },
  },
});
const standardLibrary = () =>
  execFileSync("python3", ["-c", "import sysconfig; print(sysconfig.get_path('stdlib'), end='')"], {
    encoding: "utf8",
  });
const folder = resolve(process.env.INIT_CWD ?? ".", positionals[0] ?? standardLibrary());
const sources = readdirSync(folder, { recursive: true, withFileTypes: true })
  .filter((entry) => entry.isFile() && entry.name.endsWith(".py"))
  .map((entry) => join(entry.parentPath ?? entry.path, entry.name).slice(folder.length + 1))
  .filter((name) => !/(?:^|[\\/])(?:site|dist)-packages[\\/]/.test(name))
  .sort()
  .map((name) => ({ name, lines: readFileSync(join(folder, name), "latin1").split("\n").length - 1 }));
if (sources.length === 0) throw new Error(`${folder} holds no Python files`);
const linesOf = (files) => files.reduce((sum, { lines }) => sum + lines, 0);

const scratch = mkdtempSync(join(tmpdir(), "alnoms-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

function copies(name, files, count = 1) {
  for (let copy = 0; copy < count; copy++) {
    for (const file of files) {
      const path = join(scratch, name, `copy${copy}`, file.name);
      mkdirSync(dirname(path), { recursive: true });
      cpSync(join(folder, file.name), path);
    }
  }
  return name;
}

function node(words) {
  const { status, stderr } = spawnSync(process.execPath, words, {
    cwd: scratch,
    stdio: ["ignore", "ignore", "pipe"],
    encoding: "utf8",
  });
  if (status !== 0 && !(status === 1 && words.includes("scan")))
    throw new Error(`node ${words.join(" ")} failed:\n${stderr}`);
  return stderr;
}

/** The median seconds of each command, after one round that is not counted. */
function medians(commands, runs = Number(values.runs)) {
  const times = commands.map(() => []);
  for (let round = 0; round <= runs; round++) {
    for (const [index, words] of commands.entries()) {
      const start = performance.now();
      node(words);
      if (round > 0) times[index].push((performance.now() - start) / 1000);
    }
  }
  return times.map((each) => each.sort((a, b) => a - b)[each.length >> 1]);
}

const cached = (path) => [here("../bin/alnoms.cjs"), "scan", path];
const cold = (path) => [...cached(path), "--no-cache"];
const seconds = (time) => `${time.toFixed(time < 1 ? 3 : 2)} s`;
const verdict = (value, target, unit) => `${target}${unit}: ${value <= target ? "met" : "**not met**"}`;

function ratio(label, time, base, baseName, target) {
  console.log(
    `| ${label} | ${seconds(time)} | ${(time / base).toFixed(2)}x ${baseName} (${seconds(base)}) | ${target ? verdict(time / base, target, "x") : ""} |`,
  );
}

function tenfold(label, make) {
  const [small, large] = medians([cold(make(1)), cold(make(10))], 3);
  ratio(label, large, small, "a tenth", 12);
}

/** Code with findings and patches, and with names of its own, so that no two steps share a parse. */
const step = (id) => `    out${id} = []
    for item in items:
        if item + ${id} in known and item not in out${id}:
            out${id}.append(item)
            total += len(out${id})
`;
const HEADER = "(items: list[int], known: list[int]):\n    total = 0\n";

function generated(name, steps, write) {
  writeFileSync(join(scratch, name), write(Array.from({ length: steps }, (_, id) => id)));
  return name;
}

const PARTS = {
  scan() {
    const all = copies("all", sources);
    const yardstick = (tool) => [here("yardstick.cjs"), tool, all];
    const [parse, ruff, first, again] = medians([
      yardstick("parse"),
      yardstick("ruff"),
      cold(all),
      cached(all),
    ]);
    ratio("Ruff as WebAssembly, rules PERF and C4", ruff, parse, "the bare parse");
    ratio("cold scan", first, parse, "the bare parse", 1.4);
    ratio("scan again, nothing changed", again, parse, "the bare parse", 0.2);
  },
  file() {
    const [file] = sources.toSorted((a, b) => Math.abs(a.lines - 1000) - Math.abs(b.lines - 1000));
    const [empty, time] = medians([["-e", "0"], cold(copies("one", [file]))], 5 * Number(values.runs));
    ratio(`one file of ${file.lines} lines, no cache`, time, empty, "`node -e 0`", 2.5);
  },
  growth() {
    const tenth = sources.filter((_, index) => index % 10 === 0);
    tenfold("ten times the files", (times) => copies(`files${times}`, tenth, times));
    tenfold("one file ten times as long", (times) =>
      generated(`file${times}.py`, 500 * times, (ids) =>
        ids.map((id) => `def f${id}${HEADER}${step(id)}    return total\n`).join("\n\n"),
      ),
    );
    tenfold("one function ten times as long", (times) =>
      generated(
        `function${times}.py`,
        200 * times,
        (ids) => `def f${HEADER}${ids.map(step).join("")}    return total\n`,
      ),
    );
  },
  memory() {
    const count = Math.ceil(4e6 / linesOf(sources));
    const output = node(["-r", here("peak-memory.cjs"), ...cached(copies("large", sources, count))]);
    const megabytes = Math.round(Number(/peak (\d+)/.exec(output)[1]) / 1024);
    console.log(
      `| peak memory on ${((count * linesOf(sources)) / 1e6).toFixed(1)} million lines | ${megabytes} MB | | ${verdict(megabytes, 500, " MB")} |`,
    );
  },
};

console.log(
  `${sources.length} files, ${linesOf(sources)} lines; ${availableParallelism()} cores of ${cpus()[0]?.model}; Node ${process.versions.node}\n`,
);
console.log("| | measured | ratio | target |\n|---|---|---|---|");
for (const part of values.only.split(",")) PARTS[part]();
