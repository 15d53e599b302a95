// Classes, in this file or imported: their bases, methods, and the places where each attribute is used.

import type { Attribute, ClassDef, Expr, FunctionDef, Name, Node, Parameter } from "../../syntax/ast.js";
import { addTo } from "../base/multimap.js";
import { assignedValue, binderOf, frameOf, type Variable } from "./binder.js";
import { definitionsOf } from "./import-resolver.js";
import { callOf, keywordOf, qualifiedName } from "./qualified-names.js";
import { memoized, memoizedPerTree, perTree } from "./query.js";
import type { Model } from "./semantic-model.js";

/** The qualified name of each decorator, or its own name if the file defines it. */
export function decoratorNames(model: Model, definition: FunctionDef | ClassDef): string[] {
  return definition.decorators.map((decorator) => {
    const callee = decorator.kind === "Call" ? decorator.callee : decorator;
    return qualifiedName(model, callee) ?? model.text(callee);
  });
}

export function ownerClass(definition: Node): ClassDef | undefined {
  const frame = frameOf(definition);
  return frame.kind === "ClassDef" ? frame : undefined;
}

/** `self` or `cls`. */
export function receiverOf(model: Model, method: FunctionDef): Parameter | undefined {
  const [first] = method.parameters;
  if (first?.flavor !== "positional" || !ownerClass(method)) return undefined;
  return decoratorNames(model, method).includes("staticmethod") ? undefined : first;
}

/** The class whose `self` or `cls` this variable is. */
export function receiverClass(model: Model, variable: Variable | undefined): ClassDef | undefined {
  const method = variable?.scope.node;
  if (method?.kind !== "FunctionDef" || variable?.bindings[0]?.node !== method.parameters[0])
    return undefined;
  return receiverOf(model, method) && ownerClass(method);
}

export function classNamed(model: Model, expr: Expr): ClassDef | undefined {
  const name = expr.kind === "Subscript" ? expr.object : expr;
  const bindings = definitionsOf(model, name);
  const binder = bindings.length === 1 ? bindings[0]?.node : undefined;
  return binder?.kind === "ClassDef" ? binder : undefined;
}

/** The class and its bases in the project, nearest first. */
export const ancestors = memoized((model: Model, definition: ClassDef): ClassDef[] => {
  const found = new Set([definition]);
  for (const member of found) {
    for (const base of member.args) found.add(classNamed(model, base) ?? definition);
  }
  return [...found];
});

/** The names of the bases that come from outside the project. */
export const externalBases = memoized((model: Model, definition: ClassDef): readonly string[] =>
  ancestors(model, definition)
    .flatMap((member) => member.args)
    .filter((base) => !classNamed(model, base))
    .map((base) => qualifiedName(model, base.kind === "Subscript" ? base.object : base) ?? model.text(base))
    .filter((name) => !/^(?:object|abc\.ABC|typing\.Generic)$/.test(name)),
);

/** By the name of a base as it is written, so that no import has to be followed to build it. */
const derivedTable = perTree((model: Model): Map<string, ClassDef[]> => {
  const table = new Map<string, ClassDef[]>();
  for (const node of model.scopes.byNode.keys()) {
    if (node.kind !== "ClassDef") continue;
    for (const base of node.args) {
      const named = base.kind === "Subscript" ? base.object : base;
      addTo(table, (qualifiedName(model, named) ?? model.text(named)).replace(/^.*\./s, ""), node);
    }
  }
  return table;
});

/** Those in the class's own file, and in the one that is checked. Other files are not searched. */
export const subclassesOf = memoized((model: Model, definition: ClassDef): ClassDef[] => {
  const found = new Set([definition]);
  for (const { name } of found) {
    for (const each of new Set([model, model.main]))
      for (const derived of derivedTable(each).get(name.id) ?? [])
        if (ancestors(model, derived).includes(definition)) found.add(derived);
  }
  return [...found].slice(1);
});

/** A name that the body of the class, or of a base, binds. */
export function memberOf(model: Model, definition: ClassDef, name: string): Variable | undefined {
  for (const member of ancestors(model, definition)) {
    const variable = model.scopeOf(member)?.variables.get(name);
    if (variable) return variable;
  }
  return undefined;
}

/** For a property this is the getter; among overloads, the implementation. */
export function methodOf(model: Model, definition: ClassDef, name: string): FunctionDef | undefined {
  const definitions = memberOf(model, definition, name)?.bindings.map(({ node }) => node) ?? [];
  if (!definitions.every((node) => node.kind === "FunctionDef")) return undefined;
  return definitions.find((node) => isProperty(model, node)) ?? definitions.at(-1);
}

export function isProperty(model: Model, method: FunctionDef): boolean {
  return decoratorNames(model, method).some((name) => /property$/i.test(name));
}

export interface Field {
  /** The class. */
  node: ClassDef;
  /** Each `self.name` in the methods. */
  uses: Attribute[];
  /** Where it is given a value or a type: in the class body, or through `self`. */
  targets: (Name | Attribute)[];
}

const ownUses = memoizedPerTree((model: Model, definition: ClassDef): Map<string, Attribute[]> => {
  const uses = new Map<string, Attribute[]>();
  for (const member of model.scopes.byNode.get(definition)?.variables.values() ?? []) {
    for (const { node } of member.bindings) {
      const receiver = node.kind === "FunctionDef" ? receiverOf(model, node) : undefined;
      for (const { parent } of (receiver && model.variableOf(receiver.name)?.reads) ?? []) {
        if (parent?.kind === "Attribute") addTo(uses, parent.name, parent);
      }
    }
  }
  return uses;
});

const fieldTable = memoized((_: Model, __: ClassDef) => new Map<string, Field>());

/** The same object for the same class and name, so that it can key a query. */
export function fieldOf(model: Model, definition: ClassDef, name: string): Field {
  const table = fieldTable(model, definition);
  let field = table.get(name);
  if (!field) {
    const family = [...ancestors(model, definition), ...subclassesOf(model, definition)];
    const uses = family.flatMap((member) => ownUses(model, member).get(name) ?? []);
    const declared = family.flatMap((member) => model.scopeOf(member)?.variables.get(name)?.bindings ?? []);
    field = {
      node: definition,
      uses,
      targets: [...declared.map((binding) => binding.name), ...uses.filter(binderOf)],
    };
    table.set(name, field);
  }
  return field;
}

/** A statement at the top level of `__init__` assigns it. */
export function isSetByConstructor(target: Expr): boolean {
  const binder = binderOf(target);
  const method = binder?.kind === "Assign" && binder.value ? binder.parent?.parent : undefined;
  return method?.kind === "FunctionDef" && method.name.id === "__init__";
}

/** What a target is assigned, or what the `default_factory` of a dataclass field makes. */
export function initialValue(model: Model, target: Expr): Expr | undefined {
  const value = assignedValue(target);
  const declaration = callOf(model, value, "dataclasses.field");
  const factory = declaration && keywordOf(declaration, "default_factory");
  return factory?.kind === "Lambda" ? factory.body : value;
}

export function isEnum(model: Model, definition: ClassDef): boolean {
  return externalBases(model, definition).some((base) => /^enum\.\w*(?:Enum|Flag)$/.test(base));
}
