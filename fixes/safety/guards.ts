// The conditions that code in a loop runs under, and the condition under which a loop runs at all.

import { isBuiltin, isKind } from "../../src/analysis/base/type.js";
import { mutationsTo } from "../../src/analysis/effects/mutations.js";
import { conjunctsOf } from "../../src/analysis/loops/induction.js";
import { frameOf } from "../../src/analysis/semantic/binder.js";
import { loopsAround } from "../../src/analysis/semantic/loops.js";
import { comparisonIn, type Condition, conditionsAt } from "../../src/analysis/semantic/path-conditions.js";
import { placesIn, writtenPlace } from "../../src/analysis/semantic/places.js";
import {
  callOf,
  integerValue,
  isConstant,
  methodCall,
  namesIn,
} from "../../src/analysis/semantic/qualified-names.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import { contains, startingIn } from "../../src/source/text.js";
import type { Expr, For, Name, Node } from "../../src/syntax/ast.js";
import { descendants, statementOf } from "../../src/syntax/walk.js";
import { operandOf, codeOf } from "../edit/expressions.js";
import type { PatchBuilder } from "../patch.js";
import type { Anchor } from "./hoist-point.js";
import { requireStable } from "./unchanged.js";

/** The conditions between the anchor and `node` that no iteration can change. They may be why `node` is valid. */
export function invariantGuards(model: Model, node: Node, { region }: Anchor): Condition[] {
  const filters = loopsAround(model, node).flatMap(({ node: loop }) =>
    loop.kind === "Clause" && contains(region, loop)
      ? loop.conditions
          .filter((test) => !contains(test, node) && (test.end < node.start || node.end < loop.start))
          .flatMap(conjunctsOf)
      : [],
  );
  const isFixed = (name: Name): boolean => {
    const variable = model.variableOf(name);
    return !variable || startingIn(variable.bindings, region).length === 0;
  };
  const isPlain = (part: Node): boolean =>
    part.kind !== "Call" || callOf(model, part, "isinstance", "hasattr", "callable", "len") !== undefined;
  return [...conditionsAt(node, region), ...filters.map((test) => ({ test, holds: true, arm: undefined }))]
    .filter(
      ({ test }) =>
        namesIn(test).length > 0 && namesIn(test).every(isFixed) && descendants(test).every(isPlain),
    )
    .filter(({ test }) =>
      placesIn(model, test).every((place) => mutationsTo(model, place, [region], true).length === 0),
    )
    .sort((a, b) => a.test.start - b.test.start);
}

/** It only rules out that `subject` is `None` or empty. */
export function isPresenceTest(model: Model, condition: Condition, subject: Expr): boolean {
  const comparison = comparisonIn(condition);
  return comparison
    ? comparison.operator === "is not" &&
        isConstant(comparison.right, "None") &&
        model.sameCode(comparison.left, subject)
    : condition.holds && model.sameCode(condition.test, subject);
}

export function conditionCode(model: Model, conditions: readonly Condition[]): string {
  const codeFor = (condition: Condition): string => {
    const { test, holds } = condition;
    const comparison = holds ? undefined : comparisonIn(condition);
    // Only these are sure to be the opposite of the written operator.
    if (comparison && !/[<>]/.test(comparison.operator))
      return `${operandOf(model, comparison.left)} ${comparison.operator} ${operandOf(model, comparison.right)}`;
    return holds
      ? test.kind === "Compare"
        ? codeOf(model, test)
        : operandOf(model, test)
      : `not ${operandOf(model, test)}`;
  };
  return conditions.map(codeFor).join(" and ");
}

/** A test, valid just before and just after `loop`, of whether it runs at least once. */
export function entryCondition(patch: PatchBuilder, loop: For): string {
  const { model } = patch;
  const count = callOf(model, loop.iterable, "range")?.args;
  const [length] = count?.length === 1 ? count : [];
  const view = methodCall(loop.iterable);
  const items =
    callOf(model, length, "len")?.args[0] ??
    length ??
    callOf(model, loop.iterable, "enumerate")?.args[0] ??
    (view && /^(?:keys|values|items)$/.test(view.name) ? view.receiver : loop.iterable);
  if (
    !writtenPlace(model, items) ||
    isKind(typeOf(model, items), "iterator", "iterable", "file", "array", "frame")
  )
    patch.refuse("nothing shows beforehand whether the loop runs at all");
  requireStable(patch, items, loop, { shallow: true });
  if (items === length) return `${model.text(items)} > 0`;
  if (!isBuiltin(typeOf(model, items)))
    patch.assume(`${model.quote(items)} is a builtin collection, not an iterator`);
  return model.text(items);
}

/** A test on the way to `use` has shown that it holds an item, and nothing can have emptied it since. */
export function isKnownNonEmpty(patch: PatchBuilder, use: Expr): boolean {
  const { model } = patch;
  if ("items" in use) return use.items.some(({ kind }) => kind !== "Starred");
  const view = methodCall(use);
  const items = view && /^(?:keys|values|items)$/.test(view.name) ? view.receiver : use;
  const shows = (condition: Condition): boolean => {
    const { left, operator = "", right } = comparisonIn(condition) ?? {};
    const measured = callOf(model, left ?? condition.test, "len")?.args[0];
    if (!left) return condition.holds && model.sameCode(measured ?? condition.test, items);
    const bound = integerValue(right) ?? -1;
    const isAboveZero =
      operator === ">" ? bound >= 0 : operator === "!=" ? bound === 0 : /^[>=]=$/.test(operator) && bound > 0;
    return isAboveZero && measured !== undefined && model.sameCode(measured, items);
  };
  return (
    !isKind(typeOf(model, items), "iterator", "iterable") &&
    conditionsAt(use, frameOf(use)).some(
      (condition) =>
        shows(condition) && patch.attemptAsSafely(() => requireStableSince(patch, items, condition)),
    )
  );
}

function requireStableSince(patch: PatchBuilder, use: Expr, { test, arm }: Condition): void {
  const since = arm?.statements.filter(({ start }) => start > test.end && start <= use.start) ?? [
    statementOf(use),
  ];
  for (const statement of since) requireStable(patch, use, statement, { shallow: true });
}
