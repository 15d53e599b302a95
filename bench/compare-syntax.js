// Compares our tree with CPython's on every file under a folder: each expression must have the same
// kind and range. Needs Python 3.12 or newer, whose positions inside f-strings are exact. If a binding
// is named, it is given the plain lines too.
//
//   node bench/compare-syntax.js FOLDER [PYTHON] [native|wasm]

import { spawn } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { Parser } from "../dist/src/syntax/parser.js";

const [folder, python = "python3", binding] = process.argv.slice(2);
const parser = await Parser.load(binding);
const EXPRESSIONS =
  /^(Name|List|Tuple|Set|Dict|Comprehension|Attribute|Subscript|Slice|Call|Starred|Unary|Binary|Logical|Compare|Conditional|Lambda|Walrus|Await|Yield|Literal)$/;

/** CPython has no expression node for a name that a definition, import or pattern binds. */
function isDeclaredName(node) {
  const { parent } = node;
  if (parent?.kind === "Case") return parent.guard !== node;
  return parent?.kind === "Import" || (parent?.name === node && parent.kind !== "TypeAlias");
}

function ours(file) {
  return file.nodes.flatMap((node) => {
    const kind = /^(Number|String|Constant)$/.test(node.kind) ? "Literal" : node.kind;
    return EXPRESSIONS.test(kind) && !isDeclaredName(node) ? [`${kind}@${node.start}-${node.end}`] : [];
  });
}

function firstDifference({ text, nodes }) {
  const file = parser.parse(text, binding !== undefined);
  if (file.problem) return `line ${file.source.lineOf(file.problem.start)}: ${file.problem.message}`;
  const [mine, theirs] = [new Set(ours(file)), new Set(nodes)];
  const odd = nodes.find((node) => !mine.has(node)) ?? [...mine].find((node) => !theirs.has(node));
  if (!odd) return undefined;
  return `line ${file.source.lineOf(Number(/\d+/.exec(odd)))}: only ${mine.has(odd) ? "we have" : "CPython has"} ${odd}`;
}

const oracle = spawn(python, [fileURLToPath(new URL("python_nodes.py", import.meta.url))], {
  stdio: ["pipe", "pipe", "inherit"],
});
const paths = readdirSync(folder, { recursive: true }).filter((path) => path.endsWith(".py"));
oracle.stdin.end(paths.map((path) => join(folder, path)).join("\n"));
let compared = 0;
let differing = 0;
for await (const line of createInterface({ input: oracle.stdout })) {
  const expected = JSON.parse(line);
  const difference = firstDifference(expected);
  compared++;
  if (!difference) continue;
  differing++;
  console.log(`${expected.path}: ${difference}`);
}
console.log(`${compared} files compared, ${differing} differ`);
process.exitCode = differing > 0 || compared === 0 ? 1 : 0;
