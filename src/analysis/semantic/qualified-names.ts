// Resolves names through imports and aliases to what they mean outside the file.

import type { Call, Expr, Import, Name, Node } from "../../syntax/ast.js";
import { codeIn } from "../../syntax/walk.js";
import { FUNCTIONS } from "../base/builtins.js";
import { assignedValue, type Binding, lookUp, scopeAt, type Variable } from "./binder.js";
import { perTree, query } from "./query.js";
import { reachingBindings } from "./reaching-definitions.js";
import type { Model } from "./semantic-model.js";

/** `len` for the builtin, `numpy.append` for `np.append`; `undefined` for the file's own things. */
export function qualifiedName(model: Model, expr: Expr): string | undefined {
  if (expr.kind === "Name") {
    const origin = nameOrigin(model, expr);
    // Code that also runs on Python 2 spells `range` in these ways.
    if (origin === "xrange" || origin?.endsWith(".xrange") || origin === "six.moves.range") return "range";
    return origin?.startsWith("builtins.") ? origin.slice("builtins.".length) : origin;
  }
  if (expr.kind !== "Attribute") return undefined;
  const base = qualifiedName(model, expr.object);
  return base === "builtins" ? expr.name : base && `${base}.${expr.name}`;
}

const aliasOrigin = query<Expr, string | undefined>({ seed: undefined }, qualifiedName);

function nameOrigin(model: Model, name: Name): string | undefined {
  const variable = model.variableOf(name);
  if (!variable) {
    const { starImports } = model.of(name).scopes;
    if (starImports.length === 0) return name.id;
    const starred = starImports.find((module) => FUNCTIONS.has(`${module}.${name.id}`));
    if (starred) return `${starred}.${name.id}`;
    // NumPy's star import replaces these with functions that behave differently.
    const replaced =
      /^(?:sum|any|all|min|max|round|abs)$/.test(name.id) &&
      starImports.some((module) => /^(?:numpy|pylab)\b/.test(module));
    return replaced ? `numpy.${name.id}` : name.id;
  }
  const { bindings } = variable;
  if (bindings.length === 1) return bindingOrigin(model, bindings[0] as Binding);
  if (bindings.length > 8 || !bindings.some(mayHaveOrigin)) return undefined;
  const origins = reachingBindings(model, name)
    .filter((binding) => assignedValue(binding.name)?.kind !== "Constant")
    .map((binding) => bindingOrigin(model, binding));
  // Of `try: import a as m` and `except ImportError: import b as m`, the first is meant, by its public name.
  const alike =
    origins.every((origin) => origin === origins[0]) ||
    variable.bindings.every(({ node }) => node.kind === "Import");
  return alike ? (origins.find((origin) => `_${origin}` === origins[0]) ?? origins[0]) : undefined;
}

function mayHaveOrigin({ name, node }: Binding): boolean {
  const kind = assignedValue(name)?.kind;
  return node.kind === "Import" || kind === "Name" || kind === "Attribute";
}

function bindingOrigin(model: Model, { name, node }: Binding): string | undefined {
  if (node.kind === "Import") return importOrigin(node, name);
  const value = assignedValue(name);
  return value?.kind === "Name" || value?.kind === "Attribute" ? aliasOrigin(model, value) : undefined;
}

export function importOrigin(statement: Import, local: Name): string {
  const imported = statement.names.find((candidate) => candidate.local === local);
  if (statement.from === undefined) return imported?.aliased ? imported.path : local.id;
  return `${statement.from}${statement.from.endsWith(".") ? "" : "."}${imported?.path ?? ""}`;
}

export function calleeName(model: Model, node: Node | undefined): string | undefined {
  return node?.kind === "Call" ? qualifiedName(model, node.callee) : undefined;
}

/** `node` as a call of one of the named functions. */
export function callOf(model: Model, node: Node | undefined, ...names: string[]): Call | undefined {
  return node?.kind === "Call" && names.includes(calleeName(model, node) ?? "") ? node : undefined;
}

/** `node` as `receiver.name(...)`. */
export function methodCall(node: Node | undefined): { call: Call; receiver: Expr; name: string } | undefined {
  if (node?.kind !== "Call" || node.callee.kind !== "Attribute") return undefined;
  return { call: node, receiver: node.callee.object, name: node.callee.name };
}

export function keywordOf(call: Pick<Call, "keywords">, name: string): Expr | undefined {
  return call.keywords.find((keyword) => keyword.name === name)?.value;
}

export function isBuiltinAt(model: Model, name: string, node: Node): boolean {
  return lookUp(scopeAt(model.scopes, node), name) === undefined;
}

export function namesIn(node: Node): Name[] {
  return codeIn(node).filter((inner) => inner.kind === "Name");
}

export function variablesIn(model: Model, node: Node | undefined): Set<Variable> {
  return new Set(node ? namesIn(node).flatMap((name) => model.variableOf(name) ?? []) : []);
}

export function mentions(model: Model, node: Node, variables: ReadonlySet<Variable>): boolean {
  return namesIn(node).some((name) => variables.has(model.variableOf(name) as Variable));
}

/** The value of an integer literal, which may have a sign. */
export function integerValue(expr: Expr | undefined): number | undefined {
  if (expr?.kind === "Number") return expr.flavor === "int" ? expr.value : undefined;
  const magnitude = expr?.kind === "Unary" && expr.operator === "-" ? integerValue(expr.operand) : undefined;
  return magnitude === undefined ? undefined : -magnitude;
}

export function isConstant(expr: Expr | undefined, value: "True" | "False" | "None"): boolean {
  return expr?.kind === "Constant" && expr.value === value;
}

/** A quick test that spares resolving most calls: the callee's last word, as it was imported, is one of `words`. */
export function mayCall(model: Model, { callee }: Call, ...words: string[]): boolean {
  if (callee.kind === "Attribute") return words.includes(callee.name);
  return callee.kind === "Name" && words.includes(renamedImports(model).get(callee.id) ?? callee.id);
}

const renamedImports = perTree((model: Model): Map<string, string> => {
  const imports = model.file.module.body.statements.flatMap((node) =>
    node.kind === "Import" ? node.names : [],
  );
  return new Map(imports.filter(({ aliased }) => aliased).map(({ local, path }) => [local.id, path]));
});
