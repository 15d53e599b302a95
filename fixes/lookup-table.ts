// What the rewrites that build a set or a dict before a loop have in common.

import { typeOf } from "../src/analysis/inference.js";
import type { Model } from "../src/analysis/model.js";
import { type Operation, operationAt } from "../src/analysis/operations.js";
import { writtenPlace } from "../src/analysis/places.js";
import { frameOf } from "../src/analysis/scopes.js";
import { isProven, itemOf, type Type } from "../src/analysis/type.js";
import type { Expr } from "../src/syntax/ast.js";
import { descendants } from "../src/syntax/walk.js";
import { type Anchor, cannotRaise, isGuarded, isNotNoneAt } from "./anchors.js";
import { codeOf, operandOf } from "./layout.js";
import type { PatchBuilder } from "./patch.js";
import { requireHashable, requirePure, requireSequence } from "./preconditions.js";
import { runsLater } from "../src/analysis/escapes.js";

/** The operations in the anchor's region that do the same as `operation`, on the same collection. */
export function twinsOf(model: Model, operation: Operation, { region }: Anchor): Operation[] {
  const variable = writtenPlace(model, operation.subject)?.variable;
  return descendants(region).flatMap((node) => {
    const other = node.kind === operation.node.kind ? operationAt(model, node) : undefined;
    const isTwin =
      other?.name === operation.name &&
      model.sameCode(other.subject, operation.subject) &&
      writtenPlace(model, other.subject)?.variable === variable;
    const runsInPlace = frameOf(node) === frameOf(region) && !runsLater(model, node, region.parent ?? region);
    return other && (other.node === operation.node || (isTwin && runsInPlace)) ? other : [];
  });
}

export function requireHashableSides(
  patch: PatchBuilder,
  subject: Expr,
  needles: readonly (Expr | Type)[],
): void {
  const { model } = patch;
  requireHashable(patch, itemOf(typeOf(model, subject)), `the items of ${model.quote(subject)}`, "are");
  for (const needle of needles) {
    if ("evidence" in needle) requireHashable(patch, needle, "each value looked for");
    else requireHashable(patch, typeOf(model, needle), model.quote(needle));
  }
}

/** The code that gives the collection's items at the anchor, where the loop's own guards have not run yet. */
export function itemsAtAnchor(
  patch: PatchBuilder,
  subject: Expr,
  anchor: Anchor,
  isSequence: boolean = true,
): string {
  const { model } = patch;
  const type = typeOf(model, subject);
  if (isSequence) requireSequence(patch, subject);
  const isPlace = writtenPlace(model, subject) !== undefined;
  const isSure = cannotRaise(model, subject, anchor.statement);
  const guarded = isGuarded(model, subject, anchor);
  if (!isSure) {
    if (guarded && subject.kind !== "Attribute")
      patch.refuse(`${model.quote(subject)} may be valid only under the conditions in the loop`);
    if (!isPlace) requirePure(patch, subject);
    if (guarded || subject.kind !== "Attribute" || patch.assumes.size === 0)
      patch.assume(`${model.quote(subject)} can be worked out before the loop starts`);
  }
  const mayBeNone = type.optional
    ? !isNotNoneAt(model, subject, anchor.statement)
    : guarded && isPlace && !isProven(type, type.kind);
  return mayBeNone ? `${operandOf(model, subject)} or ()` : codeOf(model, subject);
}
