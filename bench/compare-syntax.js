// Compares our tree with CPython's on every file under a folder that the given Python compiles, as the
// tests do on the standard library.
//
//   node bench/compare-syntax.js FOLDER [PYTHON] [native|wasm]

import { Parser } from "../dist/src/syntax/parser.js";
import { descendants } from "../dist/src/syntax/walk.js";
import { firstDifference, pythonFiles, readByCPython } from "../test/support/cpython.js";

const [folder, python = "python3", binding] = process.argv.slice(2);
if (!folder) {
  console.error("usage: node bench/compare-syntax.js FOLDER [PYTHON] [native|wasm]");
  process.exit(2);
}
const parser = await Parser.load(binding);
let compared = 0;
let differing = 0;
for await (const reading of readByCPython(python, pythonFiles(folder))) {
  if (reading.verdict !== "valid") continue;
  compared++;
  const difference = firstDifference({ parser, descendants }, reading);
  if (!difference) continue;
  differing++;
  console.log(`${reading.path}: ${difference}`);
}
console.log(`${compared} files compared, ${differing} differ`);
process.exitCode = differing > 0 || compared === 0 ? 1 : 0;
