// Finds the class of a model from a name, a string reference or a call that looks it up. It is called an
// entity here, as SQLAlchemy does, because `Model` is the semantic model of a file.

import { join, relative, sep } from "node:path";
import type { Call, ClassDef, Expr } from "../../syntax/ast.js";
import { assignedValue, type Binding } from "../semantic/binder.js";
import { ancestors, externalBases, memberOf } from "../semantic/classes.js";
import { definitionsOf, variableNamed } from "../semantic/import-resolver.js";
import { calleeName, importOrigin, qualifiedName } from "../semantic/qualified-names.js";
import { memoized, perFile, query } from "../semantic/query.js";
import type { Model } from "../semantic/semantic-model.js";
import { calledWord, mayUseDatabase, usesDjango } from "./file-signs.js";
import { DJANGO, type Library, SQLALCHEMY } from "./libraries.js";
import { lastWord } from "../../syntax/nodes.js";

export interface Entity {
  library: Library;
  name: string;
  /** Absent where the class cannot be read. Only the shape of the code is evidence then. */
  definition?: ClassDef | undefined;
  /** It is Django's user model, which keys refer to by a setting. */
  isUser?: boolean;
}

export function unreadable(library: Library, name: string = ""): Entity {
  return { library, name, isUser: library === "django" && name === "User" };
}

/** The calls that a class body assigns to names. */
export const declarationsIn = memoized((_: Model, definition: ClassDef): Map<string, Call> => {
  const calls = new Map<string, Call>();
  for (const statement of definition.body.statements) {
    // SQLAlchemy's `declared_attr` wraps the declaration in a method.
    const isDeclared =
      statement.kind === "FunctionDef" &&
      statement.decorators.some((decorator) => lastWord(decorator) === "declared_attr");
    const last = isDeclared ? statement.body.statements.at(-1) : statement;
    const target = isDeclared ? statement.name : statement.kind === "Assign" && statement.targets[0];
    const value = last?.kind === "Assign" || last?.kind === "Return" ? last.value : undefined;
    if (target && target.kind === "Name" && value?.kind === "Call") calls.set(target.id, value);
  }
  return calls;
});

function libraryShownBy(model: Model, definition: ClassDef): Library | undefined {
  const home = model.of(definition);
  if (!mayUseDatabase(home)) return undefined;
  const calls = [...declarationsIn(home, definition).values()];
  const isDjango =
    definition.args.some((base) => DJANGO.modelBase.test(qualifiedName(home, base) ?? "")) ||
    calls.some((call) => /^django\.db\.models\..*(?:Field|Key)$/.test(calleeName(home, call) ?? ""));
  if (isDjango) return "django";
  const isMapped =
    home.scopeOf(definition)?.variables.has("__tablename__") ||
    calls.some((call) => SQLALCHEMY.relationship.test(calledWord(call))) ||
    calls.some((call) => SQLALCHEMY.column.test(calledWord(call)) && !usesDjango(home));
  return isMapped ? "sqlalchemy" : undefined;
}

export const entityOfClass = memoized((model: Model, definition: ClassDef): Entity | undefined => {
  const library = ancestors(model, definition)
    .map((member) => libraryShownBy(model, member))
    .find(Boolean);
  const isUser = library && externalBases(model, definition).some((base) => /\.Abstract\w*User$/.test(base));
  return library && { library, name: definition.name.id, definition, isUser: isUser === true };
});

/** The entity that an expression names. */
export const entityAt = query<Expr, Entity | undefined>(
  { seed: undefined, same: (a, b) => a?.name === b?.name },
  (model, expr) => {
    if (expr.kind === "Call") return lookedUp(model, expr);
    if (expr.kind !== "Name" && expr.kind !== "Attribute") return undefined;
    if (lastWord(expr) === "AUTH_USER_MODEL") return userModel(model.main);
    const [first] = definitionsOf(model, expr);
    return (first && entityBoundBy(model, first)) ?? builtInto(qualifiedName(model, expr));
  },
);

function builtInto(name: string | undefined): Entity | undefined {
  const own = /^django\.contrib\.\w+\.models\.([A-Z]\w*)$/.exec(name ?? "")?.[1];
  return own === undefined ? undefined : unreadable("django", own);
}

function entityBoundBy(model: Model, { node, name }: Binding): Entity | undefined {
  if (node.kind === "ClassDef") return entityOfClass(model, node);
  const value = assignedValue(name);
  return value && entityAt(model, value);
}

/** `get_user_model()`, or `get_model("shop", "Order")` from the registry of apps or a wrapper of it. */
function lookedUp(model: Model, call: Call): Entity | undefined {
  const word = calledWord(call);
  if (word === "get_user_model") return userModel(model.main);
  const parts = call.args.map((arg) => (arg.kind === "String" ? arg.text : ""));
  const isLookup = /^(?:get|load)_model$/.test(word) && parts.length > 0 && parts.every(Boolean);
  if (!isLookup) return undefined;
  const reference = parts.join(".");
  const found = entityNamed(model, reference);
  return found ?? (usesDjango(model) ? unreadable("django", reference.replace(/^.*\./, "")) : undefined);
}

/** The model that the settings name, where `manage.py` or the usual layout leads to them. */
export const userModel = perFile((model: Model): Entity => {
  const { modules } = model;
  const [script] = modules?.roots.flatMap((root) => modules.filesOf(join(root, "manage"))) ?? [];
  const text = (script && model.at(script)?.file.source.text) ?? "";
  const named = /DJANGO_SETTINGS_MODULE["'],\s*["']([\w.]+)/.exec(text)?.[1];
  const settings = named ? [named] : packagesAround(model).map((dots) => `${dots}settings`);
  const setting = firstOf(settings, (module) => variableNamed(model, `${module}.AUTH_USER_MODEL`));
  const value = setting?.bindings[0] && assignedValue(setting.bindings[0].name);
  const custom = value?.kind === "String" ? entityNamed(model, value.text) : undefined;
  return { ...(custom ?? unreadable("django", "User")), isUser: true };
});

export function firstOf<Item, Found>(
  items: Iterable<Item>,
  find: (item: Item) => Found | undefined,
): Found | undefined {
  for (const item of items) {
    const found = find(item);
    if (found !== undefined) return found;
  }
  return undefined;
}

/** `.`, `..` and so on, for the folders from the file's own up to the top of its project. */
function packagesAround({ path, modules }: Model): string[] {
  const root = modules?.roots.findLast((each) => path?.startsWith(each + sep));
  const depth = root && path ? relative(root, path).split(sep).length : 0;
  return Array.from({ length: depth }, (_, index) => ".".repeat(index + 1));
}

/** The entity that the file binds to a name, as an annotation in a string means it. */
export function entityInScope(model: Model, dotted: string): Entity | undefined {
  const [head = "", ...rest] = dotted.split(".");
  const binding = model.scopes.module.variables.get(head)?.bindings[0];
  if (binding?.node.kind !== "Import") {
    const bound = rest.length > 0 ? undefined : (binding ?? variableNamed(model, head)?.bindings[0]);
    return bound && entityBoundBy(model, bound);
  }
  const origin = [importOrigin(binding.node, binding.name), ...rest].join(".");
  return entityIn(model, origin) ?? builtInto(origin);
}

function entityIn(model: Model, dotted: string): Entity | undefined {
  const binding = variableNamed(model, dotted)?.bindings[0];
  return binding && entityBoundBy(model, binding);
}

/** A reference in a string: `Order`, or `shop.Order` with the label of a Django app. */
export function entityNamed(model: Model, reference: string): Entity | undefined {
  const parts = reference.split(".");
  const name = (parts.pop() ?? "").replace(/^[a-z]/, (letter) => letter.toUpperCase());
  const label = parts.join(".");
  if (!/^\w+$/.test(name) || !/^[\w.]*$/.test(label)) return undefined;
  const packages = packagesAround(model);
  const inApp = (label ? [...packages, ""] : []).flatMap((dots) => [
    `${dots}${label}.models`,
    `${dots}apps.${label}.models`,
  ]);
  const ownFile = name.replace(/(?<=[a-z])(?=[A-Z])/g, "_").toLowerCase();
  const nearby = packages.length > 0 ? [".models", ".", `.${ownFile}`, `.${name.toLowerCase()}`] : [];
  const search = (modules: string[]): Entity | undefined =>
    firstOf(modules, (module) => entityIn(model, `${module}${module === "." ? "" : "."}${name}`));
  // The file may bind the name to the very call that is being resolved.
  const isBound = model.scopes.module.variables.get(name)?.bindings[0]?.node.kind !== "Assign";
  return search(inApp) ?? (isBound ? entityInScope(model, name) : undefined) ?? search(nearby);
}

/** The call that declares a name in the class or in one of its bases. */
export function declarationOf(model: Model, { definition }: Entity, name: string): Call | undefined {
  const owner = definition && memberOf(model, definition, name)?.scope.node;
  return owner?.kind === "ClassDef" ? declarationsIn(model, owner).get(name) : undefined;
}

/** A class attribute's value, which may be inherited. */
export function classValue(model: Model, definition: ClassDef, name: string): Expr | undefined {
  const binding = memberOf(model, definition, name)?.bindings.at(-1);
  return binding && assignedValue(binding.name);
}

/** An option in the inner class `Meta`. */
export function metaOption(model: Model, definition: ClassDef, name: string): Expr | undefined {
  const meta = memberOf(model, definition, "Meta")?.bindings[0]?.node;
  return meta?.kind === "ClassDef" ? classValue(model, meta, name) : undefined;
}
