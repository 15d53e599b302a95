// Brings the imports up to date with a patch: adds what it needs, and removes what only the old code used.

import { isStandardModule } from "../../src/analysis/base/standard-modules.js";
import type { Variable } from "../../src/analysis/semantic/binder.js";
import { perFile } from "../../src/analysis/semantic/query.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { contains } from "../../src/source/text.js";
import type { Import, Name, Statement } from "../../src/syntax/ast.js";
import { indentationOf, insertAfter, insertBefore } from "../edit/statements.js";
import type { PatchBuilder } from "../patch.js";
import { usesReflection } from "../safety/preconditions.js";

/** Returns the imported names that lose a use. */
export function updateImports(patch: PatchBuilder): string[] {
  const { model } = patch;
  const edits = [...patch.edits];
  const written = new Set(edits.flatMap(({ text }) => text.match(/(?<![.\p{L}\d_])[\p{L}\d_]+/gu) ?? []));
  const isUsed = (name: string): boolean => written.has(name);
  const isReplaced = (read: Name): boolean => edits.some((edit) => contains(edit, read));
  const released = topImports(model).filter(
    (variable) => variable.reads.some(isReplaced) && !isUsed(variable.name) && isRemovable(patch, variable),
  );
  const unused = released.filter(({ reads }) => reads.every(isReplaced));
  const preamble = preambleOf(model, Math.min(...edits.map(({ start }) => start)));
  const wanted = new Map<string, Set<string>>();
  const plain = new Set<string>();
  for (const { module, name } of patch.imports) {
    if (isUsed(name ?? module) && name) wanted.set(module, (wanted.get(module) ?? new Set()).add(name));
    else if (!name && isUsed(module.replace(/\..*/, ""))) plain.add(module);
  }

  const emptied: Import[] = [];
  for (const statement of model.file.module.body.statements) {
    if (statement.kind !== "Import" || !isOneLine(model, statement)) continue;
    const added =
      (preamble.includes(statement) && !importsOnePerLine(model) && wanted.get(statement.from ?? "")) ||
      new Set<string>();
    const kept = statement.names.filter(
      ({ local }) => !unused.some((each) => each === model.variableOf(local)),
    );
    if (added.size === 0 && kept.length === statement.names.length) continue;
    if (added.size > 0) wanted.delete(statement.from ?? "");
    const names = kept.map(({ path, local, aliased }) => (aliased ? `${path} as ${local.id}` : path));
    for (const name of added)
      names.splice(names.filter((other) => sortKey(other) < sortKey(name)).length, 0, name);
    if (names.length === 0) emptied.push(statement);
    else
      patch.replace(
        statement,
        `${statement.from ? `from ${statement.from} ` : ""}import ${names.join(", ")}`,
      );
  }
  const lines: ImportLine[] = [
    ...[...plain].sort().map((module) => ({ module, isFrom: false, text: `import ${module}` })),
    ...[...wanted.keys()].sort().flatMap((module) => {
      const names = [...(wanted.get(module) ?? [])].sort((a, b) => (sortKey(a) < sortKey(b) ? -1 : 1));
      const groups = importsOnePerLine(model) ? names : [names.join(", ")];
      return groups.map((group) => ({ module, isFrom: true, text: `from ${module} import ${group}` }));
    }),
  ];
  addLines(patch, preamble, lines, emptied);
  for (const statement of emptied) removeImport(patch, statement, lines.length > 0);
  return released.map(({ name }) => name);
}

interface ImportLine {
  module: string;
  isFrom: boolean;
  text: string;
}

/** As isort has it: constants, then classes, then functions. */
function sortKey(name: string): string {
  return `${/^[A-Z\d_]{2,}\b/.test(name) ? 0 : /^[A-Z]/.test(name) ? 1 : 2}${name.toLowerCase()}`;
}

/** As with isort's `force_single_line`. */
const importsOnePerLine = perFile((model: Model): boolean => {
  const imports = model.scopes.imports.filter(({ from }) => from !== undefined);
  return (
    imports.every(({ names }) => names.length === 1) &&
    imports.some(({ from }, index) => from === imports[index + 1]?.from)
  );
});

function isOneLine(model: Model, statement: Import): boolean {
  return statement.names.length > 0 && !/[\r\n]/.test(model.text(statement));
}

const topImports = perFile((model: Model): Variable[] =>
  [...model.scopes.module.variables.values()].filter(
    ({ bindings: [only, second] }) =>
      !second && only?.node.kind === "Import" && only.node.parent === model.file.module.body,
  ),
);

/** Importing it has no effects, or its module stays imported, and nothing suggests that it is there for others. */
function isRemovable({ model, imports }: PatchBuilder, { name, bindings }: Variable): boolean {
  const { source, module } = model.file;
  const statement = bindings[0]?.node as Import;
  const entry = statement.names.find(({ local }) => local.id === name);
  const origin = statement.from ?? entry?.path ?? "";
  const isExported = model.path?.endsWith("__init__.py") || (entry?.aliased && entry.path === name);
  // In a string or a comment it may be a type, an entry of `__all__` or part of a doctest.
  const isInText = new RegExp(`["']${name}["'.[]|(?:# *type:|>>>).*\\b${name}\\b`).test(source.text);
  return (
    (isStandardModule(origin) || imports.some((each) => each.module === origin)) &&
    !isExported &&
    !isInText &&
    !source.lineText(source.lineOf(statement.start)).includes("#") &&
    !usesReflection(model, module)
  );
}

/** An import that stood alone takes the blank lines after it along. */
function removeImport(patch: PatchBuilder, statement: Import, isSucceeded: boolean): void {
  const { source } = patch.model.file;
  const line = source.lineOf(statement.start);
  if (source.lineText(line).trim() !== patch.model.text(statement)) return;
  const isBlank = (number: number): boolean => source.lineText(number).trim() === "";
  let [first, end] = [line, line + 1];
  if (!isSucceeded && line === 1) while (source.lineStart(end) < source.text.length && isBlank(end)) end++;
  else if (!isSucceeded && isBlank(line - 1) && isBlank(line + 1)) first--;
  patch.replace({ start: source.lineStart(first), end: source.lineStart(end) }, "");
}

function isDocstring(statement: Statement, index: number): boolean {
  return index === 0 && statement.kind === "ExprStatement" && statement.value.kind === "String";
}

/** The docstring, imports and names such as `__all__` that the file opens with, as far as `end`. */
function preambleOf(model: Model, end: number): Statement[] {
  const top = model.file.module.body.statements;
  const isDunder = (statement: Statement): boolean =>
    statement.kind === "Assign" && /^__\w+__\b/.test(model.text(statement));
  const length = top.findIndex(
    (statement, index) =>
      statement.end > end ||
      !(statement.kind === "Import" || isDocstring(statement, index) || isDunder(statement)),
  );
  return length < 0 ? top : top.slice(0, length);
}

/** It goes after the imports of the same library, or else below the standard ones. */
function addLibraryImport(
  patch: PatchBuilder,
  imports: readonly Import[],
  module: string,
  text: string,
): boolean {
  const packageOf = ({ from, names }: Import): string => (from ?? names[0]?.path ?? "").replace(/\..*/, "");
  const alone = imports.filter((statement) => indentationOf(patch.model, statement) !== undefined);
  const kin = alone.findLast((statement) => packageOf(statement) === module.replace(/\..*/, ""));
  const before = kin ?? alone.findLast((statement) => isStandardModule(packageOf(statement)));
  if (before) insertAfter(patch, before, kin ? [text] : ["", text]);
  return before !== undefined;
}

function addLines(
  patch: PatchBuilder,
  preamble: readonly Statement[],
  lines: readonly ImportLine[],
  emptied: readonly Import[],
): void {
  const { model } = patch;
  const imports = preamble.filter(
    (statement): statement is Import => statement.kind === "Import" && statement.from !== "__future__",
  );
  const standard = imports.filter(
    (statement) =>
      isStandardModule(statement.from ?? statement.names[0]?.path ?? "") &&
      indentationOf(model, statement) !== undefined,
  );
  const leading: string[] = [];
  for (const { module, isFrom, text } of lines) {
    if (!isStandardModule(module) && addLibraryImport(patch, imports, module, text)) continue;
    // As isort has it: plain imports first, then `from` imports, each by name.
    const before = standard.findLast((statement) =>
      isFrom
        ? statement.from === undefined ||
          statement.from < module ||
          (statement.from === module && model.text(statement) < text)
        : statement.from === undefined && (statement.names[0]?.path ?? "") < module,
    );
    if (before) (emptied.includes(before) ? insertBefore : insertAfter)(patch, before, [text]);
    else leading.push(text);
  }
  if (leading.length === 0) return;
  const header = preamble.findLast(
    (statement, index) =>
      isDocstring(statement, index) || (statement.kind === "Import" && statement.from === "__future__"),
  );
  const next = standard[0] ?? imports[0];
  if (next) return insertBefore(patch, next, standard[0] ? leading : [...leading, ""]);
  if (header) return insertAfter(patch, header, ["", ...leading]);
  const first = model.file.module.body.statements[0] as Statement;
  const { source } = model.file;
  // Below a licence or a shebang, but above the comments that touch the first definition.
  let number = source.lineOf(first.start);
  while (number > 1 && /^#(?!!|.*coding[:=])/.test(source.lineText(number - 1))) number--;
  const isHeader = number === 1 && source.lineOf(first.start) > 1;
  const gap = first.kind === "FunctionDef" || first.kind === "ClassDef" ? 3 : 2;
  const lineEnd = source.lineEndAt(first.start);
  const start = isHeader ? first.start : source.lineStart(number);
  // It goes before whatever else the patch inserts there.
  patch.edits.unshift({ start, end: start, text: leading.join(lineEnd) + lineEnd.repeat(gap) });
}
