// Follows an imported name to the variable in the project that it stands for, through packages,
// re-exports and star imports. It reads modules, and never runs them.

import type { ClassDef, Expr, FunctionDef, Import, Node } from "../../syntax/ast.js";
import { FUNCTIONS } from "../base/builtins.js";
import { assignedValue, type Binding, frameOf, type Scope, type Variable } from "./binder.js";
import { findModule } from "./module-paths.js";
import { qualifiedName } from "./qualified-names.js";
import { memoized, perFile } from "./query.js";
import { reachingBindings } from "./reaching-definitions.js";
import type { Model } from "./semantic-model.js";

interface Search {
  /** The file that wants the name. */
  asker: Model;
  /** The look-ups so far, since re-exports may form a cycle. */
  seen: Set<string>;
}

/** The variable in another module that `name` or `module.name` stands for. */
export function importedVariable(model: Model, expr: Expr): Variable | undefined {
  return model.modules && mayBeImported(model, expr) ? resolvedImport(model, expr) : undefined;
}

/** It starts with a name that only imports bind, or is a name that only a star import can have bound. */
function mayBeImported(model: Model, expr: Expr): boolean {
  let root = expr;
  while (root.kind === "Attribute") root = root.object;
  if (root.kind !== "Name") return false;
  const variable = model.variableOf(root);
  if (!variable) return root === expr && !FUNCTIONS.has(root.id);
  // With a fallback, as after `except ImportError`, either may be meant.
  return variable.bindings.length > 0 && variable.bindings.every(isImport);
}

function isImport({ node }: Binding): boolean {
  return node.kind === "Import";
}

const resolvedImport = memoized((model: Model, expr: Expr): Variable | undefined => {
  const name = importedName(model, expr);
  return name === undefined ? undefined : variableNamed(model, name);
});

/** The dotted name that an import gives `expr`, or its own if only a star import can have bound it. */
function importedName(model: Model, expr: Expr): string | undefined {
  if (!mayBeImported(model, expr)) return undefined;
  if (expr.kind === "Name" && !model.variableOf(expr)) return expr.id;
  const name = qualifiedName(model, expr);
  return name?.includes(".") ? name : undefined;
}

/** The variable with a dotted name such as `shop.models.Order` or `..models.Order`, as this file would import it. */
export function variableNamed(model: Model, dotted: string): Variable | undefined {
  const known = resolvedNames(model);
  if (!known.has(dotted)) known.set(dotted, lookUpDotted(model, dotted, { asker: model, seen: new Set() }));
  return known.get(dotted);
}

function lookUpDotted(model: Model, dotted: string, search: Search): Variable | undefined {
  if (!dotted.includes(".")) return starImported(model, dotted, search);
  const [, module = "", name = ""] = /^(.*\.)([^.]+)$/.exec(dotted) ?? [];
  const base = module && moduleBase(model, module.replace(/(?<=[^.])\.$/, ""));
  return base ? memberOfModule(model, base, name, search) : undefined;
}

/** The path of a module, without `.py` or `/__init__.py`. */
function moduleBase(model: Model, dotted: string): string | undefined {
  const known = moduleBases(model);
  const { modules, path } = model;
  if (modules && path !== undefined && !known.has(dotted))
    known.set(dotted, findModule(modules, path, dotted));
  return known.get(dotted);
}

function memberOfModule(
  model: Model,
  base: string,
  name: string,
  search: Search,
  isStarred: boolean = false,
): Variable | undefined {
  const { modules } = model;
  if (!modules || search.seen.has(`${base}:${name}`)) return undefined;
  search.seen.add(`${base}:${name}`);
  const found = modules.filesOf(base).flatMap((path) => {
    const other = model.at(path, search.asker);
    if (!other || (isStarred && !isExported(other, name))) return [];
    const own = other.scopes.module.variables.get(name);
    return (own ? behindAliases(other, own, search) : starImported(other, name, search)) ?? [];
  });
  // The source shows what a function costs. For anything else, the stub says more.
  return found.find((variable) => variable.bindings.some(isDefinition)) ?? found.at(-1);
}

function isDefinition({ node }: Binding): boolean {
  return node.kind === "FunctionDef" || node.kind === "ClassDef";
}

/** `from .core import load` and `load = core.load` stand for what they name. */
function behindAliases(model: Model, variable: Variable, search: Search): Variable | undefined {
  const [first, second] = variable.bindings;
  const behind = (expr: Expr): Variable | undefined => {
    const name = importedName(model, expr);
    return name === undefined ? undefined : lookUpDotted(model, name, search);
  };
  if (first && variable.bindings.every(isImport)) return behind(first.name);
  const value = first && !second ? assignedValue(first.name) : undefined;
  const local = value?.kind === "Name" ? model.variableOf(value) : undefined;
  return (value && behind(value)) ?? (local?.bindings.every(isDefinition) ? local : variable);
}

function starImported(model: Model, name: string, search: Search): Variable | undefined {
  const { modules, path } = model;
  if (!modules || path === undefined || model.scopes.starImports.length === 0) return undefined;
  for (const base of modules.starSourcesOf(path, name)) {
    const found = memberOfModule(model, base, name, search, true);
    if (found) return found;
  }
  return undefined;
}

/** Whether `import *` takes the name. A list that is computed may hold any. */
function isExported(model: Model, name: string): boolean {
  const all = model.scopes.module.variables.get("__all__");
  if (!all) return !name.startsWith("_");
  const [only, second] = all.bindings;
  const list = only && !second && all.reads.length === 0 ? assignedValue(only.name) : undefined;
  return (
    !list || !("items" in list) || list.items.some((item) => item.kind !== "String" || item.text === name)
  );
}

/** Some import may lead to a file of the project. Where none does, nothing has to be looked up. */
export const importsFromProject = perFile(
  (model: Model): boolean =>
    model.modules !== undefined &&
    model.scopes.imports.some((node) => modulesNamedBy(node).some((name) => moduleBase(model, name))),
);

/** The modules of the project that the file's own imports name. */
export function importedModules(model: Model): Model[] {
  const { modules } = model;
  const names = model.scopes.imports.flatMap((node) => [
    ...(node.from === undefined ? [] : [node.from]),
    ...modulesNamedBy(node),
  ]);
  const bases = new Set(modules ? names.flatMap((name) => moduleBase(model, name) ?? []) : []);
  return [...bases].flatMap((base) => modules?.filesOf(base) ?? []).flatMap((path) => model.at(path) ?? []);
}

/** After `from`, a name may be a submodule too. */
function modulesNamedBy({ from, names }: Import): string[] {
  if (names.length === 0) return [from ?? ""];
  return names.map(({ path }) =>
    from === undefined ? path : `${from}${from.endsWith(".") ? "" : "."}${path}`,
  );
}

/** The statements that may have given a name, or a name in another module, its value. */
export function definitionsOf(model: Model, expr: Expr): Binding[] {
  return (
    importedVariable(model, expr)?.bindings ?? (expr.kind === "Name" ? reachingBindings(model, expr) : [])
  );
}

/** A stub declares types, and shows nothing of what the code does. */
export function isInStub(model: Model, node: Node): boolean {
  return model.of(node).path?.endsWith(".pyi") === true;
}

/** The same function or method in the stub beside its module. */
export function stubOf(model: Model, definition: FunctionDef): FunctionDef | undefined {
  const { path, modules } = model.of(definition);
  const files =
    model.isInMain(definition) || !path
      ? []
      : (modules?.filesOf(path.replace(/(?:[\\/]__init__)?\.pyi?$/, "")) ?? []);
  const stub = files[0] === path && files[1] ? model.at(files[1]) : undefined;
  const owner = frameOf(definition);
  const twinOf = (scope: Scope | undefined, { name }: FunctionDef | ClassDef): Node | undefined => {
    const [only, second] = scope?.variables.get(name.id)?.bindings ?? [];
    return second ? undefined : only?.node;
  };
  const holder =
    owner.kind === "ClassDef"
      ? twinOf(stub?.scopes.module, owner)
      : owner.kind === "Module"
        ? stub?.file.module
        : undefined;
  const twin = holder && twinOf(model.scopeOf(holder), definition);
  return twin?.kind === "FunctionDef" ? twin : undefined;
}

const resolvedNames = perFile(() => new Map<string, Variable | undefined>());

const moduleBases = perFile(() => new Map<string, string | undefined>());
