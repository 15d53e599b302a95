// How a collection is used, for rewrites that put something else in its place.

import { isNumber, isProven, itemOf, proven, type Type, UNKNOWN } from "../../src/analysis/base/type.js";
import {
  binderOf,
  type Binding,
  frameOf,
  frameOfVariable,
  type Variable,
} from "../../src/analysis/semantic/binder.js";
import { knownFunction } from "../../src/analysis/semantic/builtin-lookup.js";
import { jumpsIn } from "../../src/analysis/semantic/control-flow.js";
import { callbackOf } from "../../src/analysis/semantic/loops.js";
import { callOf, mentions, namesIn, qualifiedName } from "../../src/analysis/semantic/qualified-names.js";
import { foreignBindings, reachingBindings } from "../../src/analysis/semantic/reaching-definitions.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { contextOf } from "../../src/analysis/semantic/use-context.js";
import { isCaptured, isConsumedAtOnce, isUnshared } from "../../src/analysis/types/escape-analysis.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import { contains } from "../../src/source/text.js";
import type { Expr, For, Name, Node, Statement, While } from "../../src/syntax/ast.js";
import { blockOf, enclosing } from "../../src/syntax/walk.js";
import type { PatchBuilder } from "../patch.js";
import { requireOrdered } from "./preconditions.js";
import { requireStable } from "./unchanged.js";

/** A local of the function around `name` that no nested function or lazy generator uses. */
export function requireLocal(patch: PatchBuilder, name: Expr): Variable {
  const { model } = patch;
  const variable = name.kind === "Name" ? model.variableOf(name) : undefined;
  if (!variable || frameOfVariable(variable) !== frameOf(name))
    patch.refuse(`${model.quote(name)} is not a local variable, so other code may use it meanwhile`);
  if (isCaptured(model, variable))
    patch.refuse(`${model.quote(name)} is also used by a nested function or generator`);
  return variable;
}

/** Nothing else can see the object change, by another name or through an iterator over it. */
export function requireUnobserved(
  patch: PatchBuilder,
  name: Name,
  region: Node,
  change: Node,
  replaced: readonly Node[],
): void {
  const { model } = patch;
  const variable = requireLocal(patch, name);
  if (!isUnshared(model, name, region, replaced))
    patch.refuse(`other code holds the same object as ${model.quote(name)}, and would see it change`);
  if (variable.reads.some((read) => isReturnedBeforeCleanup(read)))
    patch.refuse(`${model.quote(name)} may change in a \`finally\` after it is returned`);
  if (variable.reads.some((read) => read.start < region.end && isWatchedAt(model, read, change)))
    patch.refuse(`${model.quote(name)} is being iterated while it changes`);
}

export function isReturnedBeforeCleanup(use: Expr): boolean {
  for (let outer = enclosing(use, "Try"); outer; outer = enclosing(outer, "Try"))
    if (outer.finalizer) return contextOf(use).kind === "returned";
  return false;
}

/** Whether this use makes an iterator or a view that may still be alive when `change` runs. */
export function isWatchedAt(model: Model, use: Expr, change: Node): boolean {
  const role = contextOf(use);
  if (role.kind === "iterated") {
    const owner = role.node.kind === "Clause" ? (role.node.parent as Expr) : role.node;
    return (
      contains(owner, change) ||
      owner.kind === "Yield" ||
      (owner.kind === "Comprehension" &&
        owner.flavor === "generator" &&
        (!isConsumedAtOnce(model, owner) || contains(change, owner)))
    );
  }
  const isView =
    (role.kind === "argument" && knownFunction(model, role.call)?.keeps) ||
    (role.kind === "method" && /^(?:keys|values|items)$/.test(role.name));
  if (!isView) return false;
  return contextOf(role.call).kind === "iterated"
    ? isWatchedAt(model, role.call, change)
    : contextOf(role.call).kind !== "searched" && !isConsumedAtOnce(model, role.call);
}

/** Only asks whether it is empty, or how long it is. */
export function isSizeOnly(model: Model, use: Expr): boolean {
  const role = contextOf(use);
  return (
    role.kind === "tested" || (role.kind === "argument" && callOf(model, role.call, "len") !== undefined)
  );
}

export function isEmptyString(value: Expr | undefined): boolean {
  return value?.kind === "String" && value.text === "" && value.fields.length === 0;
}

export function isEmptyList(model: Model, value: Expr | undefined): boolean {
  return (
    (value?.kind === "List" && value.items.length === 0) || callOf(model, value, "list")?.args.length === 0
  );
}

/** For a method given as a callback: the loop's items are what it is called with. */
export function callbackItems(model: Model, callback: Expr): Type {
  const iterable =
    callback.parent?.kind === "Call" ? callbackOf(model, callback.parent)?.iterable : undefined;
  return iterable ? itemOf(typeOf(model, iterable)) : UNKNOWN;
}

/** The assignments before `loop` whose values it reads, such as `n = len(items)`. */
function setUpOf(model: Model, loop: Statement): Binding[] {
  const readBy = (node: Node): Binding[] =>
    namesIn(node).flatMap((name) => {
      const variable = model.variableOf(name);
      return variable && !binderOf(name) && isNumber(typeOf(model, name))
        ? reachingBindings(model, name)
        : [];
    });
  const settings = new Set(
    readBy(loop).filter((binding) => !contains(loop, binding) && binding.node.kind === "Assign"),
  );
  for (const { node } of settings) for (const earlier of readBy(node)) settings.add(earlier);
  return [...settings];
}

/** A length that was taken before the loop is still the list's length. */
export function requireLengthHolds(patch: PatchBuilder, list: Expr, loop: Statement): void {
  for (const { node } of setUpOf(patch.model, loop)) {
    const between = blockOf(loop).statements.filter(({ start }) => start > node.start && start < loop.start);
    if (!namesIn(node).some(({ id }) => id === "len")) continue;
    if (node.parent !== loop.parent || node.start > loop.start)
      patch.refuse("the length is taken too far from the loop");
    for (const statement of between) requireStable(patch, list, statement, { shallow: true });
  }
}

/** Whenever the loop ends and the function goes on, a statement put after it runs before `variable` is read. */
export function requireRunsOn(patch: PatchBuilder, loop: For | While, variable: Variable): void {
  if (!loop.orElse) return;
  const jumpsOut = jumpsIn(loop.orElse, "Break").length + jumpsIn(loop.orElse, "Continue").length > 0;
  if (jumpsOut || mentions(patch.model, loop.orElse, new Set([variable])))
    patch.refuse(`the loop's \`else\` may use \`${variable.name}\` before it is complete`);
}

/** The type of what a `key=` function gives. */
export function keyTypeOf(model: Model, key: Expr): Type | undefined {
  if (key.kind === "Lambda") return typeOf(model, key.body);
  const items = callbackItems(model, key);
  const name = qualifiedName(model, key) ?? "";
  if (name === "len" || (name === "abs" && isProven(items, "int"))) return proven("int");
  return /^str(?:\.(?:lower|upper|casefold))?$/.test(name) ? proven("str") : undefined;
}

/** Only its own function can assign to it. */
export function isLocal(model: Model, name: Name): boolean {
  const variable = model.variableOf(name);
  return (
    variable !== undefined &&
    frameOfVariable(variable) === frameOf(name) &&
    foreignBindings(model, variable).length === 0
  );
}

/** The items can be ordered, by `key` if there is one. */
export function requireSortable(patch: PatchBuilder, items: Expr, key: Expr | undefined): void {
  const { model } = patch;
  if (key) requireOrdered(patch, keyTypeOf(model, key) ?? UNKNOWN, "the keys");
  else requireOrdered(patch, itemOf(typeOf(model, items)), `the items of ${model.quote(items)}`);
}
