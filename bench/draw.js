// Draws the quadratic-or-worse findings that the command line asks for: [--seed N] [--size N] [--high] FOLDER...
// The same folders, build and seed give the same sample, wherever the folders lie.

import { createHash } from "node:crypto";
import { dirname, relative, resolve, sep } from "node:path";
import { parseArgs } from "node:util";
import { scanPaths } from "../dist/src/index.js";

/** Each finding gets an `id` that starts with the name of its folder: `pip/_internal/cache.py:12:5`. */
export async function draw(defaultSize) {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      seed: { type: "string", default: "1" },
      size: { type: "string", default: String(defaultSize) },
      high: { type: "boolean" },
    },
  });
  if (positionals.length === 0 || !(Number(values.size) > 0)) {
    console.error("usage: [--seed N] [--size N] [--high] FOLDER...");
    process.exit(2);
  }
  const all = [];
  for (const folder of positionals) {
    const { findings } = await scanPaths([folder], {
      minConfidence: values.high ? "high" : "medium",
      cache: false,
    }).catch(({ message }) => {
      console.error(message);
      process.exit(2);
    });
    for (const finding of findings) {
      if (!/quadratic|cubic|exponential/.test(finding.complexity?.class)) continue;
      const path = relative(dirname(resolve(folder)), finding.path).replaceAll(sep, "/");
      const id = `${path}:${finding.line}:${finding.column}`;
      all.push({ ...finding, id, lot: createHash("sha256").update(`${values.seed}:${id}`).digest("hex") });
    }
  }
  const sample = all.toSorted((a, b) => (a.lot < b.lot ? -1 : 1)).slice(0, Number(values.size));
  return { sample, heading: `${sample.length} of ${all.length} findings, seed ${values.seed}` };
}
