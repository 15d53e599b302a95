// Prints a seeded sample of the quadratic-or-worse findings under some folders, to be read and labelled.
//
//   node bench/sample.js [--seed N] [--size N] [--high] FOLDER...

import { readFileSync } from "node:fs";
import { draw } from "./draw.js";

const { sample, heading } = await draw(60);

console.log(`${heading}\n`);
// The confidence is left out, so that it cannot sway the label.
for (const { id, path, line, rule, complexity, message, related } of sample) {
  const lines = readFileSync(path, "utf8").split("\n");
  const first = Math.max(1, line - 25, Math.min(line, related[0]?.line ?? line) - 6);
  console.log(`## ${id}\n${rule} ${complexity.now}: ${message}`);
  for (const note of related) console.log(`  line ${note.line}: ${note.message}`);
  for (let number = first; number <= Math.min(lines.length, line + 4); number++) {
    console.log(`${number === line ? ">" : " "}${String(number).padStart(5)} ${lines[number - 1]}`);
  }
  console.log();
}
