// Additions that cannot make a collection long, however often they run.

import type { Call, Expr } from "../../syntax/ast.js";
import { blockOf, indexInBlock, statementOf } from "../../syntax/walk.js";
import type { MutationKind } from "../base/builtins.js";
import { isKind } from "../base/type.js";
import { mutationsTo } from "../effects/mutations.js";
import { isInvariant } from "../loops/invariance.js";
import { type Frame, frameOf } from "../semantic/binder.js";
import { isConditional } from "../semantic/control-flow.js";
import type { Mutation } from "../semantic/direct-mutations.js";
import { type Loop, loopsAround } from "../semantic/loops.js";
import { type Comparison, comparisonIn, conditionsAt } from "../semantic/path-conditions.js";
import { callOf, integerValue, methodCall } from "../semantic/qualified-names.js";
import { resolved, soleBinding } from "../semantic/reaching-definitions.js";
import type { Model } from "../semantic/semantic-model.js";
import { knownCall } from "../types/builtin-calls.js";
import { firstValue, isSmallConstant } from "../types/constants.js";
import { shallowTypeOf } from "../types/infer-variable.js";
import { sizeOf } from "./infer-size.js";
import { lengthLimit } from "./length-bounds.js";

/** The loop adds to the collection, but only in such ways. */
export function addsWithinBounds(model: Model, collection: Expr, loop: Loop): boolean {
  const additions = mutationsTo(model, collection, loop.body).filter(
    ({ kind }) => kind === "grow" || kind === "store",
  );
  const isDict = shallowTypeOf(model, collection).kind === "dict";
  const growing = additions.filter(({ kind }) => kind === "grow" || isDict);
  return growing.length > 0 && growing.every((addition) => isBoundedAddition(model, addition));
}

export function isBoundedAddition(model: Model, change: Mutation): boolean {
  const addition = change.origin ?? change;
  const { node, spreads } = addition;
  const collection =
    node.kind === "Call"
      ? knownCall(model, node)?.subject
      : node.kind === "Subscript"
        ? node.object
        : undefined;
  if (!collection || spreads) return false;
  const isKeyed = isKind(shallowTypeOf(model, collection), "dict", "set");
  const item = node.kind === "Subscript" ? node.index : addition.added;
  const frame = frameOf(node);
  const known = conditionsAt(node, frame).flatMap((condition) => comparisonIn(condition) ?? []);
  const isItem = (expr: Expr): boolean => item !== undefined && model.sameCode(expr, item);
  const isNew = (test: Comparison): boolean =>
    test.operator === "not in" && isItem(test.left) && model.sameCode(test.right, collection);
  const isListed = (test: Comparison): boolean =>
    test.operator === "in" &&
    (test.left.kind === "Tuple" ? test.left.items : []).concat(test.left).some(isItem) &&
    isWrittenOut(model, test.right);
  const hasRoom = ({ left, operator, right }: Comparison): boolean => {
    const measured = callOf(model, left, "len")?.args[0];
    const isBelow = operator.startsWith("<") || (operator === "!=" && (integerValue(right) ?? 2) > 1);
    return (
      measured !== undefined &&
      isBelow &&
      model.sameCode(measured, collection) &&
      isSmallConstant(model, right)
    );
  };
  if (known.some(hasRoom) || isBalanced(model, addition, collection) || isTrimmed(model, collection, frame))
    return true;
  return (
    item !== undefined &&
    (isKeyed || known.some(isNew)) &&
    (known.some(isListed) || hasFewValues(model, item))
  );
}

/** The block that adds one item also takes one out, as with a sliding window. */
function isBalanced(model: Model, { node, kind, added }: Mutation, collection: Expr): boolean {
  if (kind !== "grow" || node.parent?.kind !== "ExprStatement") return false;
  const block = blockOf(node.parent);
  const statements = block.statements.slice(
    Math.max(0, indexInBlock(node.parent) - NEARBY),
    indexInBlock(node.parent) + NEARBY,
  );
  const changes = mutationsTo(model, collection, statements).filter(
    (change) => statementOf(change.node).parent === block,
  );
  const count = (wanted: MutationKind): number => changes.filter((change) => change.kind === wanted).length;
  // To move an item to the end is no window: the collection holds all that was ever put in.
  const movesIt = (change: Mutation): boolean =>
    methodCall(change.node)?.name === "remove" &&
    added !== undefined &&
    model.sameCode((change.node as Call).args[0] ?? collection, added);
  return (
    !changes.some(movesIt) &&
    count("grow") === 1 &&
    count("shrink") > 0 &&
    changes.every((change) => !change.origin && !isConditional(change.node, block))
  );
}

/** How many statements away we look for the removal that balances an addition. */
const NEARBY = 16;

/** The function that adds to an attribute also holds it to a small length. */
function isTrimmed(model: Model, collection: Expr, frame: Frame): boolean {
  if (collection.kind !== "Attribute" || frame.kind !== "FunctionDef") return false;
  const limit = lengthLimit(model, collection, { node: frame, body: [frame.body] });
  return limit !== undefined && isSmallConstant(model, limit);
}

function isWrittenOut(model: Model, table: Expr): boolean {
  const value = firstValue(model, table);
  return (
    (value.kind === "String" || ("items" in value && value.items.length > 0)) &&
    sizeOf(model, table)?.confidence !== "medium"
  );
}

/** A constant, the remainder of a small number, or each item of a fixed collection in turn. */
function hasFewValues(model: Model, item: Expr): boolean {
  const value = resolved(model, item);
  if (value.kind === "Binary" && value.operator === "%")
    return value.left.kind !== "String" && isSmallConstant(model, value.right);
  if (value.kind !== "Name")
    return value.kind === "Number" || (value.kind === "String" && value.fields.length === 0);
  const only = soleBinding(model, value);
  const loop = only?.node.kind === "For" ? only.node : undefined;
  return (
    loop !== undefined &&
    !sizeOf(model, loop.iterable) &&
    loopsAround(model, loop).every((outer) => isInvariant(model, loop.iterable, outer))
  );
}
