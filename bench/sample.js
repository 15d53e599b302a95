// Draws a seeded sample of the quadratic-or-worse findings under some folders, to be read and labelled.
// The same folders, build and seed give the same sample.
//
//   node bench/sample.js [--seed N] [--size N] [--high] FOLDER...

import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { scanPaths } from "../dist/src/index.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: "string", default: "1" },
    size: { type: "string", default: "60" },
    high: { type: "boolean" },
  },
});
const { findings } = await scanPaths(positionals, {
  minConfidence: values.high ? "high" : "medium",
  cache: false,
});
const superlinear = findings.filter(({ complexity }) =>
  /quadratic|cubic|exponential/.test(complexity?.class),
);
const lot = (finding) => createHash("sha256").update(`${values.seed}:${finding.fingerprint}`).digest("hex");
const sample = superlinear.toSorted((a, b) => (lot(a) < lot(b) ? -1 : 1)).slice(0, Number(values.size));

console.log(`${sample.length} of ${superlinear.length} findings, seed ${values.seed}\n`);
for (const [index, { path, line, rule, confidence, complexity, message, related }] of sample.entries()) {
  const lines = readFileSync(path, "utf8").split("\n");
  const first = Math.max(1, line - 25, Math.min(line, related[0]?.line ?? line) - 6);
  console.log(`## ${index + 1}. ${path}:${line} ${rule} (${confidence}) ${complexity.now}\n${message}\n`);
  for (let number = first; number <= Math.min(lines.length, line + 4); number++) {
    console.log(`${number === line ? ">" : " "}${String(number).padStart(5)} ${lines[number - 1]}`);
  }
  console.log();
}
