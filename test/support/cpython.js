// Compares our trees with those of CPython's `ast`: the kind, range and parent of every statement and
// expression, with names and operators. python_nodes.py describes the other side.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setImmediate as nextTurn } from "node:timers/promises";
import { fileURLToPath } from "node:url";

export function pythonFiles(folder) {
  return readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(".py"))
    .map((name) => ({ name, path: join(folder, name) }))
    .filter(({ path }) => statSync(path, { throwIfNoEntry: false })?.isFile());
}

/** Yields CPython's reading of each item, which has a `path` or a `text`. Needs Python 3.9 or newer. */
export async function* readByCPython(python, items) {
  const script = fileURLToPath(new URL("python_nodes.py", import.meta.url));
  const child = spawn(python, [script], { stdio: ["pipe", "pipe", "inherit"] });
  await once(child, "spawn");
  child.stdin.end(items.map((item) => `${JSON.stringify(item)}\n`).join(""));
  let count = 0;
  for await (const line of createInterface({ input: child.stdout })) {
    count++;
    yield JSON.parse(line);
    // This frees native trees.
    await nextTurn();
  }
  if (count < items.length) throw new Error(`${python} stopped after ${count} of ${items.length} items`);
}

/** CPython has no expression node for a name that a definition, import or pattern binds. */
function isDeclaredName(node) {
  const { parent } = node;
  if (node.kind !== "Name") return false;
  if (parent.kind === "Case") return parent.guard !== node;
  return parent.kind === "Import" || (parent.name === node && parent.kind !== "TypeAlias");
}

const definition = (node) => [node.name.id, ...node.typeParameters.map(({ name }) => name)];
const DETAILS = {
  Name: (node) => node.id,
  Attribute: (node) => node.name,
  Number: (node) => node.flavor,
  Compare: (node) => node.operators,
  Call: (node) => node.keywords.map(({ name }) => name ?? "**"),
  Import: (node) => node.names.map(({ path }) => path),
  Parameter: (node) => [node.name.id, node.flavor],
  Case: (node) => node.captures.map(({ id }) => id).sort(),
  Block: (node) => ["body", "orElse", "finalizer"].find((role) => node.parent[role] === node),
  FunctionDef: definition,
  ClassDef: definition,
};
/** The part that places a node which has no range in CPython. */
const FIRST_PARTS = {
  Block: (node) => node.statements[0],
  Case: (node) => node.body.statements[0],
  Clause: (node) => node.target,
  Parameter: (node) => node.name,
  WithItem: (node) => node.context,
};

function rowsOf(file, nodes, exactInStrings) {
  const labels = new Map([[file.module.body, "Module"]]);
  const unplaced = new Set();
  const rows = [];
  for (const node of nodes.slice(2)) {
    if (isDeclaredName(node)) continue;
    if (!exactInStrings && (node.parent.kind === "String" || unplaced.has(node.parent))) unplaced.add(node);
    const first = FIRST_PARTS[node.kind]?.(node) ?? node;
    const range = `@${first.headerStart ?? first.start}-${first === node ? node.end : ""}`;
    const detail = DETAILS[node.kind]?.(node) ?? node.operator ?? "";
    labels.set(node, `${node.kind} ${detail}${unplaced.has(node) ? "" : range}`);
    rows.push(`${labels.get(node)} in ${labels.get(node.parent)}`);
  }
  return rows;
}

/** How our reading of a valid text differs from CPython's, if it does. */
// The caller hands in the code to test, which is the source for the tests and the build for the benchmark.
export function firstDifference({ parser, descendants }, { text, rows, exactInStrings }) {
  const file = parser.parse(text);
  if (file.problem) return `line ${file.source.lineOf(file.problem.start)}: ${file.problem.message}`;
  const surplus = new Map();
  for (const row of rowsOf(file, descendants(file.module), exactInStrings))
    surplus.set(row, (surplus.get(row) ?? 0) + 1);
  for (const row of rows) surplus.set(row, (surplus.get(row) ?? 0) - 1);
  for (const [row, count] of surplus) {
    if (count === 0) continue;
    const line = file.source.lineOf(Number(/@(\d+)/.exec(row)?.[1] ?? 0));
    return `line ${line}: only ${count > 0 ? "alnoms" : "CPython"} has ${row}`;
  }
  return undefined;
}
