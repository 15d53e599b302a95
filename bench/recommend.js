// Times every valid recipe on generated instances, and says how often the recommended one is within
// 1.5x of the fastest. With --fit it uses other instances, and rewrites src/advice/calibration.ts.
//
//   node bench/recommend.js [--fit] [--count N] [--seed N]

import { spawn } from "node:child_process";
import { writeFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { rank } from "../dist/src/advice/choose.js";
import { DATA_TASKS } from "../dist/src/advice/features.js";
import { instanceMaker } from "./instances.js";

const FITTING_SEED = 1;
const { values } = parseArgs({
  options: {
    fit: { type: "boolean" },
    count: { type: "string", default: "40" },
    seed: { type: "string", default: "2" },
  },
});
const make = instanceMaker(values.fit ? FITTING_SEED : Number(values.seed));
const timer = spawn(
  process.env.PYTHON ?? "python3",
  [fileURLToPath(new URL("time_recipes.py", import.meta.url))],
  { stdio: ["pipe", "pipe", "inherit"] },
);
const answers = createInterface({ input: timer.stdout })[Symbol.asyncIterator]();

async function timed(command) {
  const { wishes, ...instance } = make(command);
  const { facts } = DATA_TASKS[command].describe(instance.data, wishes);
  const algorithms = rank(facts).candidates.map(({ algorithm }) => algorithm);
  const recipes = Object.fromEntries(algorithms.map(({ id, recipe }) => [id, recipe]));
  timer.stdin.write(`${JSON.stringify({ ...instance, task: facts.task, top: wishes.top, recipes })}\n`);
  return { command, facts, algorithms, times: JSON.parse((await answers.next()).value) };
}

/** The two step times that make the estimates closest in ratio, by a search that narrows around the best. */
function fit(points) {
  const error = ([a, b]) =>
    points.reduce(
      (sum, { steps, time }) => sum + Math.abs(Math.log((a * steps[0] + b * steps[1]) / time)),
      0,
    );
  let best = [30, 30];
  for (const factor of [8, 8, 4, 4, 2, 2, 1.4, 1.4, 1.15, 1.15, 1.05, 1.05]) {
    const scales = [1 / factor, 1, factor];
    best = scales
      .flatMap((a) => scales.map((b) => [best[0] * a, best[1] * b]))
      .reduce((a, b) => (error(b) < error(a) ? b : a), best);
  }
  return best.map((time) => Number(time.toPrecision(2)));
}

function writeCalibration(results) {
  const points = {};
  for (const { facts, algorithms, times } of results) {
    for (const { id, steps } of algorithms.filter(({ id }) => times[id])) {
      (points[`${facts.task}/${id}`] ??= []).push({ steps: steps(facts.measures, facts), time: times[id] });
    }
  }
  const rows = Object.keys(points)
    .sort()
    .map((key) => `  "${key}": [${fit(points[key]).join(", ")}],\n`);
  writeFileSync(
    new URL("../src/advice/calibration.ts", import.meta.url),
    "// Nanoseconds for a step of each phase, by task and algorithm. Written by `node bench/recommend.js --fit`.\n\n" +
      `export const STEP_TIMES: Readonly<Record<string, readonly [number, number]>> = {\n${rows.join("")}};\n`,
  );
}

function report(results) {
  const isGood = ({ algorithms: [chosen], times }) =>
    times[chosen.id] !== null && times[chosen.id] <= 1.5 * Math.min(...Object.values(times).filter(Boolean));
  for (const command of [...Object.keys(DATA_TASKS), "all"]) {
    const own = results.filter((result) => command === "all" || result.command === command);
    console.log(
      `${command.padEnd(7)} ${own.filter(isGood).length} of ${own.length} within 1.5x of the fastest`,
    );
  }
  process.exitCode = results.filter(isGood).length >= 0.9 * results.length ? 0 : 1;
}

const results = [];
for (const command of Object.keys(DATA_TASKS)) {
  for (let index = 0; index < Number(values.count); index++) results.push(await timed(command));
}
timer.stdin.end();
(values.fit ? writeCalibration : report)(results);
