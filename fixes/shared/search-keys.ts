// What must hold of the two sides of a search, for a table of keys to take its place.

import { METHODS } from "../../src/analysis/base/builtins.js";
import { isKind } from "../../src/analysis/base/type.js";
import type { Search } from "../../src/analysis/cost/search-loops.js";
import { mutationsTo } from "../../src/analysis/effects/mutations.js";
import { isInvariant } from "../../src/analysis/loops/invariance.js";
import { bindingsIn, type Loop } from "../../src/analysis/semantic/loops.js";
import { stepsOf } from "../../src/analysis/semantic/places.js";
import { callOf, mentions, methodCall, namesIn } from "../../src/analysis/semantic/qualified-names.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { equalsItself } from "../../src/analysis/types/hashability.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import type { Expr } from "../../src/syntax/ast.js";
import type { PatchBuilder } from "../patch.js";
import { cannotRaise } from "../safety/cannot-raise.js";
import { isLocal } from "../safety/collection-uses.js";
import { requireUncaught } from "../safety/handlers.js";
import { type Anchor } from "../safety/hoist-point.js";
import { requireHashable, requirePure, requireUnreadAfter } from "../safety/preconditions.js";
import { requireFieldsUntouched, requireStable } from "../safety/unchanged.js";

export function requireKeys(
  patch: PatchBuilder,
  inner: Loop,
  { key, wanted, comparison }: Search,
  anchor: Anchor,
): void {
  const { model } = patch;
  for (const side of [key, wanted]) {
    const type = typeOf(model, side);
    requireHashable(patch, type, model.quote(side));
    if (side.kind === "Call" && [key, wanted].every((each) => isOpaqueResult(model, each)))
      patch.refuse(`nothing shows that ${model.quote(side)} gives a value that can be hashed`);
    requirePure(patch, side);
  }
  if (![key, wanted].some((side) => equalsItself(model, typeOf(model, side))))
    patch.assume(`${model.quote(key)} is never NaN`);
  const isSure = cannotRaise(model, key, anchor.statement, indexedList(model, key));
  if (!isSure) patch.assume(`${model.quote(key)} can be worked out for every item`);
  if (!cannotRaise(model, wanted, anchor.statement, indexedList(model, wanted)))
    patch.assume(`${model.quote(wanted)} can be worked out even if there is nothing to compare it with`);
  if (!isSure) requireUncaught(patch, comparison, /./);
  if (!isInvariant(model, wanted, inner))
    patch.refuse(`${model.quote(wanted)} changes during the inner loop`);
  if (wanted.kind !== "Name" || !isLocal(model, wanted))
    for (const part of inner.node.kind === "Clause" ? inner.body : [inner.node])
      requireStable(patch, wanted, part);
  for (const name of namesIn(key))
    if (!mentions(model, name, inner.variables)) requireStable(patch, name, anchor.region);
  requireFieldsUntouched(patch, key, anchor.region);
  if (
    [...inner.variables].some(
      (variable) =>
        bindingsIn(inner, variable).some(({ node }) => node !== inner.node) ||
        (variable.reads.length > 0 && bindingsIn(inner, variable).length > 1),
    )
  )
    patch.refuse("the inner loop assigns to its own variable");
  if (inner.node.kind === "For")
    requireUnreadAfter(patch, inner.variables, { start: inner.node.start, end: inner.node.body.end });
}

/** A method of an unknown object, such as `page.get_object()`, gives a container as easily as a key. */
function isOpaqueResult(model: Model, side: Expr): boolean {
  const method = methodCall(side);
  return (
    method?.call.args.length === 0 &&
    isKind(typeOf(model, side), "unknown", "mixed") &&
    !METHODS.str?.has(method.name) &&
    !/(?:id|key|name)$/i.test(method.name)
  );
}

/** The list in `items[i].key`, if `i` counts through it. */
function indexedList(model: Model, expr: Expr): Expr | undefined {
  const first = stepsOf(model, expr)?.steps[0];
  return first?.key && isCounterOver(model, first.key, first.whole) ? first.whole : undefined;
}

/** `items[i]` inside `for i in range(len(items))`. */
function isCounterOver(model: Model, index: Expr, items: Expr): boolean {
  const [binding, second] = (index.kind === "Name" && model.variableOf(index)?.bindings) || [];
  const range =
    !second && (binding?.node.kind === "For" || binding?.node.kind === "Clause")
      ? callOf(model, binding.node.iterable, "range")
      : undefined;
  const measured = range?.args.length === 1 ? callOf(model, range.args[0], "len")?.args[0] : undefined;
  return (
    measured !== undefined &&
    model.sameCode(measured, items) &&
    mutationsTo(model, items, [binding?.node ?? items]).length === 0
  );
}
