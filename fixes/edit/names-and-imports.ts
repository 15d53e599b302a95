// New names and imports that clash with nothing.

import { type Frame, frameOf, lookUp, scopeAt } from "../../src/analysis/semantic/binder.js";
import { importOrigin, isBuiltinAt, namesIn } from "../../src/analysis/semantic/qualified-names.js";
import { memoized } from "../../src/analysis/semantic/query.js";
import { reachingBindings } from "../../src/analysis/semantic/reaching-definitions.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { isCaptured } from "../../src/analysis/types/escape-analysis.js";
import { contains } from "../../src/source/text.js";
import type { Expr, Import, Node } from "../../src/syntax/ast.js";
import { isKeyword } from "../../src/syntax/keywords.js";
import { descendants, enclosing } from "../../src/syntax/walk.js";
import type { PatchBuilder } from "../patch.js";

const namesUsedIn = memoized((_: Model, frame: Frame): Set<string> => {
  const nodes = descendants(frame);
  return new Set(
    nodes.flatMap((node) =>
      node.kind === "Name" ? node.id : node.kind === "Global" || node.kind === "Nonlocal" ? node.names : [],
    ),
  );
});

/** A name that hides nothing, and that nothing needs while `at` runs. */
export function freshName(patch: PatchBuilder, at: Node, ...wishes: [string, ...string[]]): string {
  const { model } = patch;
  const isFree = (name: string): boolean =>
    !namesUsedIn(model, frameOf(at)).has(name) && isBuiltinAt(model, name, at);
  return chosen(patch, wishes, (name) => isFree(name) || isSpent(model, name, at));
}

/** A name for the variable of a comprehension or lambda that takes the place of `at`. */
export function innerName(patch: PatchBuilder, at: Node, ...wishes: [string, ...string[]]): string {
  const taken = new Set(namesIn(at).map(({ id }) => id));
  const variables = scopeAt(patch.model.scopes, at).variables;
  return chosen(patch, wishes, (name) => !taken.has(name) && !variables.has(name));
}

function chosen(
  patch: PatchBuilder,
  wishes: readonly [string, ...string[]],
  fits: (name: string) => boolean,
): string {
  const isGood = (name: string): boolean =>
    !isKeyword(name) && !BUILTIN_NOUNS.test(name) && !patch.names.has(name) && fits(name);
  let name = [...wishes, ...["other", "next"].map((word) => `${word}_${wishes[0]}`)].find(isGood);
  for (let suffix = 2; name === undefined; suffix++) name = [`${wishes[0]}_${suffix}`].find(isGood);
  patch.names.add(name);
  return name;
}

const BUILTIN_NOUNS =
  /^(?:id|type|list|set|dict|tuple|str|bytes|int|float|bool|range|object|input|filter|format|hash|dir|sum|min|max|all|any|abs|round|next|iter|open|sorted|reversed|slice|property|map|zip|bin|len|vars|help|license|credits)$/;

/** A local that was only ever a loop's target or a table like ours, and is done with before `at` or starts after it. */
function isSpent(model: Model, name: string, at: Node): boolean {
  const frame = frameOf(at);
  const variable =
    frame.kind === "FunctionDef" ? model.scopes.byNode.get(frame)?.variables.get(name) : undefined;
  if (!variable || isCaptured(model, variable) || namesIn(at).some(({ id }) => id === name)) return false;
  const isOurs = /_(?:set|parts|positions|counts|by_\w+)$/.test(name);
  if (!variable.bindings.every(({ node }) => node.kind === "For" || (isOurs && node.kind === "Assign")))
    return false;
  return variable.reads.every((read) =>
    reachingBindings(model, read).every(({ start, node }) => {
      const isApart = start < read.start && (read.end <= at.start || start >= at.end);
      return isApart && !contains(node, at) && isSetAnew(at, read, node);
    }),
  );
}

/** In a loop around `at`, an earlier read follows it in the next iteration, unless that iteration sets the name first. */
function isSetAnew(at: Node, read: Node, binder: Node): boolean {
  for (let loop = enclosing(at, "For", "While"); loop; loop = enclosing(loop, "For", "While")) {
    if (contains(loop, read) && !contains(loop, binder)) return false;
  }
  return true;
}

/** A word for what an expression holds: `users` for `self._users.values()`. */
export function stemOf(expr: Expr, fallback: string = "items"): string {
  switch (expr.kind) {
    case "Name":
    case "Attribute":
      return (
        (expr.kind === "Name" ? expr.id : expr.name)
          .replace(/^_+|_+$/g, "")
          .replace(/(?<=[a-z])(?=[A-Z])/g, "_")
          .toLowerCase() || fallback
      );
    case "Subscript":
      return expr.index.kind === "String" && /^[a-z]\w*$/i.test(expr.index.text)
        ? expr.index.text.replace(/(?<=[a-z])(?=[A-Z])/g, "_").toLowerCase()
        : stemOf(expr.object, fallback);
    case "Call": {
      const { callee, args } = expr;
      if (callee.kind === "Attribute" && args.length === 0)
        return /^(?:keys|values|items|copy)$/.test(callee.name)
          ? `${stemOf(callee.object, fallback)}_${callee.name}`
          : stemOf(/^to_?list$/.test(callee.name) ? callee.object : callee);
      return args[0] ? stemOf(args[0], fallback) : fallback;
    }
    case "Binary":
      return stemOf(expr.left, stemOf(expr.right, fallback));
    case "Comprehension": {
      const source = stemOf(expr.clauses[0]?.iterable ?? expr.element, fallback);
      return expr.element.kind === "Attribute" ? `${singularOf(source)}_${stemOf(expr.element)}` : source;
    }
    default:
      return fallback;
  }
}

/** `label` for `labels`; the word itself where it is no plain plural. */
export function singularOf(word: string): string {
  return /[^su]s$|[^e]ies$/.test(word) && !/(?:[sxh]es|is|ias|species|series|ices)$/.test(word)
    ? word.replace(/ies$/, "y").replace(/s$/, "")
    : word;
}

/** Checks that a builtin still has its name at `at`, and returns that name. */
export function builtin(patch: PatchBuilder, name: string, at: Node): string {
  const { model } = patch;
  if (!isBuiltinAt(model, name, at)) patch.refuse(`the builtin \`${name}\` is shadowed here`);
  const starred = model.scopes.starImports.find(
    (module) =>
      !/^(?:typing|collections|itertools|functools|heapq|bisect|math|os\.path|sys|re|string)$/.test(module),
  );
  if (starred !== undefined) patch.assume(`\`from ${starred} import *\` does not replace \`${name}\``);
  return name;
}

/** How to write `module.name` at `at`, importing it if the file has not. */
export function imported(patch: PatchBuilder, module: string, name: string, at: Node): string {
  const { model } = patch;
  // The file may be that very module, or a stand-in for it, and the call would then never end.
  if (enclosing(at, "FunctionDef")?.name.id === name)
    patch.refuse(`this is itself a definition of \`${name}\``);
  const scope = scopeAt(model.scopes, at);
  const top = model.file.module.body.statements;
  const imports = top.filter(
    (statement): statement is Import => statement.kind === "Import" && statement.end < at.start,
  );
  for (const statement of imports) {
    for (const { local } of statement.names) {
      const origin = importOrigin(statement, local);
      const isVisible =
        lookUp(scope, local.id)?.bindings.length === 1 && lookUp(scope, local.id) === model.variableOf(local);
      if (isVisible && origin === `${module}.${name}`) return local.id;
      if (isVisible && origin === module) return `${local.id}.${name}`;
    }
  }
  const isFree = (word: string): boolean =>
    !namesUsedIn(model, model.file.module).has(word) && !patch.names.has(word);
  if (!isFree(name) && !isFree(module))
    patch.refuse(`the names \`${name}\` and \`${module}\` are both taken`);
  patch.imports.push({ module, name: isFree(name) ? name : undefined });
  return isFree(name) ? name : `${module}.${name}`;
}
