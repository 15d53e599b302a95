// What stays in memory: caches that never let go, and objects that are kept in bulk.

import { startingIn } from "../../source/text.js";
import type { Assign, Call, ClassDef, Expr, FunctionDef, Name, Node, Subscript } from "../../syntax/ast.js";
import { descendants } from "../../syntax/walk.js";
import { emptyKindOf } from "../effects/dict-defaults.js";
import { binderOf, frameOf } from "../semantic/binder.js";
import { likelyMethod } from "../semantic/builtin-lookup.js";
import {
  classNamed,
  decoratorNames,
  externalBases,
  memberOf,
  ownerClass,
  receiverClass,
  receiverOf,
} from "../semantic/classes.js";
import { bodyNodes, returnedValues } from "../semantic/functions.js";
import { stepTo } from "../semantic/places.js";
import { callOf, isConstant, keywordOf, methodCall, variablesIn } from "../semantic/qualified-names.js";
import { resolved, soleValue } from "../semantic/reaching-definitions.js";
import type { Model } from "../semantic/semantic-model.js";
import { contextOf } from "../semantic/use-context.js";
import { isTransparent } from "../types/hashability.js";

/** The decorator that remembers every call of a method, and with it every `self`. */
export function unboundedMethodCache(model: Model, method: FunctionDef): Expr | undefined {
  const owner = method.decorators.length > 0 ? ownerClass(method) : undefined;
  if (!owner || !receiverOf(model, method)) return undefined;
  const names = decoratorNames(model, method);
  // Classes and the members of an enum live for ever anyway.
  if (
    names.includes("classmethod") ||
    externalBases(model, owner).some((base) => /^(?:enum\.|type$)/.test(base))
  )
    return undefined;
  return method.decorators.find(
    (decorator, index) =>
      names[index] === "functools.cache" ||
      (names[index] === "functools.lru_cache" &&
        decorator.kind === "Call" &&
        isConstant(decorator.args[0] ?? keywordOf(decorator, "maxsize"), "None")),
  );
}

/**
 * The module's dict in which `statement` remembers a result under its function's arguments, if nothing
 * ever takes an entry out. A registry, which stores what it is given, is not one.
 */
export function growingMemoAt(model: Model, statement: Assign): Name | undefined {
  const entry = statement.targets.find((target) => target.kind === "Subscript");
  const frame = frameOf(statement);
  if (entry?.object.kind !== "Name" || !statement.value || frame.kind !== "FunctionDef") return undefined;
  const variable = model.variableOf(entry.object);
  const initial = variable?.scope === model.scopes.module ? soleValue(model, entry.object) : undefined;
  if (!variable || !initial || emptyKindOf(model, initial) !== "dict") return undefined;
  const isAsked = (read: Name): boolean => {
    const role = contextOf(read);
    return (
      role.kind === "searched" ||
      (role.kind === "method" && role.name === "get") ||
      (role.kind === "indexed" && !binderOf(role.node))
    );
  };
  const isStored = (read: Name): boolean =>
    read.parent?.kind === "Subscript" && binderOf(read.parent)?.kind === "Assign";
  const comesFromCaller = (expr: Expr): boolean =>
    [...variablesIn(model, resolved(model, expr))].some(
      ({ bindings }) => bindings[0]?.node.kind === "Parameter",
    );
  const value = resolved(model, statement.value);
  const isMemo =
    comesFromCaller(entry.index) &&
    !hasLimitedKeys(model, entry, frame) &&
    !(value.kind === "Name" && comesFromCaller(value)) &&
    returnedValues(model, frame).some(Boolean) &&
    startingIn(variable.reads, frame).some(isAsked);
  return isMemo && variable.reads.every((read) => isAsked(read) || isStored(read)) ? entry.object : undefined;
}

/** The key is checked against another table, or comes out of one; or a key that is given twice is an error. */
function hasLimitedKeys(model: Model, { object, index }: Subscript, frame: FunctionDef): boolean {
  const source = resolved(model, index);
  const isRefusal = (node: Node): boolean =>
    node.kind === "Branch" &&
    node.test.kind === "Compare" &&
    node.body.statements.at(-1)?.kind === "Raise" &&
    model.sameCode(node.test.operands[0] as Expr, index) &&
    node.test.operators[0] === (model.sameCode(node.test.operands[1] as Expr, object) ? "in" : "not in");
  const table = source.kind === "Attribute" ? undefined : stepTo(model, source)?.whole;
  const isFromTable = table?.kind === "Name" && model.variableOf(table)?.scope === model.scopes.module;
  return isFromTable || bodyNodes(model, frame).some(isRefusal);
}

/** An object with more attributes than this is seldom one of very many. */
const MAX_FIELDS = 8;

/** The class that `call` makes an instance of, if each instance has a `__dict__` that it does not need. */
export function slotlessClassAt(model: Model, call: Call): ClassDef | undefined {
  const definition = classNamed(model, call.callee);
  if (
    !definition ||
    !model.isInMain(definition) ||
    definition.args.some((base) => model.text(base) !== "object") ||
    !isTransparent(model, definition)
  )
    return undefined;
  const hasSlots =
    memberOf(model, definition, "__slots__") !== undefined ||
    definition.decorators.some((decorator) => decorator.kind === "Call" && keywordOf(decorator, "slots"));
  const needsDict = descendants(definition).some(
    (node) =>
      (node.kind === "Attribute" && node.name === "__dict__") ||
      callOf(model, node, "vars", "setattr") !== undefined ||
      (node.kind === "FunctionDef" &&
        decoratorNames(model, node).some((name) => /cached_property|lazy|reify/.test(name))),
  );
  const fields = instanceAttributesOf(model, definition).length;
  const isRecord = fields <= MAX_FIELDS && (fields > 0 || definition.decorators.length > 0);
  return isRecord && !hasSlots && !needsDict ? definition : undefined;
}

/** The attributes that the methods set on `self`, in source order. */
export function instanceAttributesOf(model: Model, definition: ClassDef): string[] {
  const names = descendants(definition).flatMap((node) =>
    node.kind === "Attribute" &&
    node.object.kind === "Name" &&
    binderOf(node) &&
    receiverClass(model, model.variableOf(node.object)) === definition
      ? node.name
      : [],
  );
  return [...new Set(names)];
}

/** The value goes into a collection, at once or through a name. */
export function isCollected(model: Model, value: Expr, hops: number = 1): boolean {
  const { parent } = value;
  if (parent?.kind === "Comprehension") return parent.flavor !== "generator" && parent.element === value;
  const role = contextOf(value);
  if (role.kind === "argument")
    return typeof likelyMethod(methodCall(role.call)?.name ?? "")?.adds === "number";
  return (
    role.kind === "assigned" &&
    role.targets.some(
      (target) =>
        target.kind === "Subscript" ||
        (target.kind === "Name" &&
          hops > 0 &&
          model.variableOf(target)?.reads.some((read) => isCollected(model, read, hops - 1))),
    )
  );
}
