// What the rewrites that build a set or a dict before a loop have in common.

import { isBuiltin, isCollection, isProven, itemOf, type Type } from "../../src/analysis/base/type.js";
import { type Operation, operationAt } from "../../src/analysis/cost/linear-operations.js";
import { frameOf } from "../../src/analysis/semantic/binder.js";
import { conditionsAt } from "../../src/analysis/semantic/path-conditions.js";
import { writtenPlace } from "../../src/analysis/semantic/places.js";
import { callOf, methodCall } from "../../src/analysis/semantic/qualified-names.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { contextOf } from "../../src/analysis/semantic/use-context.js";
import { runsLater } from "../../src/analysis/types/escape-analysis.js";
import { isHashable, unhashableLookalike } from "../../src/analysis/types/hashability.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import { contains } from "../../src/source/text.js";
import type { Call, Expr, Name } from "../../src/syntax/ast.js";
import { descendants } from "../../src/syntax/walk.js";
import { operandOf, codeOf, requireNoComments } from "../edit/expressions.js";
import type { PatchBuilder } from "../patch.js";
import { cannotRaise, isNotNoneAt } from "../safety/cannot-raise.js";
import { callbackItems } from "../safety/collection-uses.js";
import { conditionCode, invariantGuards, isPresenceTest } from "../safety/guards.js";
import { isExpectedToRaise, requireUncaught } from "../safety/handlers.js";
import { type Anchor, isGuarded } from "../safety/hoist-point.js";
import { requireHashable, requirePure, requireSequence } from "../safety/preconditions.js";
import { requireStable } from "../safety/unchanged.js";

/** The operations in the anchor's region that do the same as `operation`, on the same collection. */
export function twinsOf(
  model: Model,
  operation: Operation,
  { region }: Anchor,
  name: string = operation.name,
): Operation[] {
  const variable = writtenPlace(model, operation.subject)?.variable;
  return descendants(region).flatMap((node) => {
    const other = /^(?:Compare|Call|Attribute)$/.test(node.kind) ? operationAt(model, node) : undefined;
    const isTwin =
      other?.name === name &&
      model.sameCode(other.subject, operation.subject) &&
      writtenPlace(model, other.subject)?.variable === variable;
    const runsInPlace = frameOf(node) === frameOf(region) && !runsLater(model, node, region.parent ?? region);
    return other && ((other.node === operation.node && name === other.name) || (isTwin && runsInPlace))
      ? other
      : [];
  });
}

/** What each operation looks for. One that is given as a callback looks for its loop's items. */
export function needlesOf(model: Model, operations: readonly Operation[]): (Expr | Type)[] {
  return operations.map(({ node, needle }) => needle ?? callbackItems(model, node));
}

export function requireHashableSides(
  patch: PatchBuilder,
  subject: Expr,
  needles: readonly (Expr | Type)[],
): void {
  const { model } = patch;
  requireHashable(patch, itemOf(typeOf(model, subject)), `the items of ${model.quote(subject)}`, "are");
  // An untyped list shows what it holds in the loops over it.
  for (const item of itemsDrawnFrom(model, subject)) {
    const lookalike = unhashableLookalike(model, typeOf(model, item));
    if (lookalike)
      patch.refuse(`${model.quote(item)} is used like a \`${lookalike.name.id}\`, which is not hashable`);
  }
  for (const needle of needles) {
    if ("evidence" in needle) requireHashable(patch, needle, "each value looked for");
    else {
      if (
        isHashable(model, typeOf(model, needle)) !== "yes" &&
        isExpectedToRaise(model, needle, /^TypeError$/)
      )
        patch.refuse(`the code expects a \`TypeError\` here, so ${model.quote(needle)} may not be hashable`);
      refuseMixed(patch, needle);
      requireHashable(patch, typeOf(model, needle), model.quote(needle));
    }
  }
}

/** Code that asks for the class of a value, or of the list that it is taken from, expects values of any kind. */
export function refuseMixed(patch: PatchBuilder, value: Expr): void {
  const { model } = patch;
  if (isHashable(model, typeOf(model, value)) === "yes") return;
  const frame = frameOf(value);
  const tests = descendants(frame).flatMap((node) => callOf(model, node, "isinstance") ?? []);
  const isOf = (expr: Expr, { args: [tested] }: Call): boolean =>
    tested !== undefined && model.sameCode(tested, expr);
  if (
    conditionsAt(value, frame).some(({ test }) =>
      tests.some((each) => contains(test, each) && isOf(value, each)),
    )
  )
    return;
  const doubt = tests.find(
    (test) =>
      isOf(value, test) ||
      (value.kind === "Subscript" &&
        isOf(value.object, test) &&
        /list|dict/.test(model.text(test.args[1] ?? test))),
  );
  if (doubt)
    patch.refuse(
      `${model.quote(doubt)} shows that ${model.quote(value)} may be anything, and so not hashable`,
    );
}

function itemsDrawnFrom(model: Model, subject: Expr): Name[] {
  const reads = subject.kind === "Name" ? (model.variableOf(subject)?.reads ?? []) : [];
  return reads.flatMap((read) => {
    const counted = callOf(model, read.parent, "enumerate");
    const loop = (counted ?? read).parent;
    const target = loop?.kind === "For" || loop?.kind === "Clause" ? loop.target : undefined;
    const item = counted && target?.kind === "Tuple" ? target.items[1] : target;
    return (
      (item?.kind === "Name" && model.variableOf(item)?.reads.find(({ start }) => start > item.start)) || []
    );
  });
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
  const view = methodCall(subject);
  const isView =
    view !== undefined && /^(?:keys|values|items)$/.test(view.name) && view.receiver.kind === "Name";
  const isPlace = writtenPlace(model, subject) !== undefined;
  const isSure = cannotRaise(model, subject, anchor.statement);
  const guard =
    (isCollection(type) || type.kind === "sequence") && type.evidence !== "hinted" && isPlace
      ? undefined
      : guardFor(patch, subject, anchor, isSure && isBuiltin(type));
  if (guard) return `(${operandOf(model, subject)} if ${guard} else ())`;
  const guarded = isGuarded(model, subject, anchor);
  if (!isSure) {
    const owner = subject.kind === "Attribute" ? subject.object : undefined;
    const isOwnerOptional =
      owner && typeOf(model, owner).optional && !isNotNoneAt(model, owner, anchor.statement);
    if (isOwnerOptional || (guarded && !owner))
      patch.refuse(`${model.quote(subject)} may be valid only under the conditions in the loop`);
    if (!isPlace) requirePure(patch, subject);
    if (guarded || (subject.kind !== "Attribute" && !isView) || patch.assumes.size === 0)
      patch.assume(`${model.quote(subject)} can be worked out before the loop starts`);
  }
  const mayBeNone = type.optional
    ? !isNotNoneAt(model, subject, anchor.statement)
    : guarded && isPlace && !isProven(type, type.kind);
  if (!mayBeNone) return codeOf(model, subject);
  // Searching None raises, and searching the empty stand-in does not.
  requireUncaught(patch, subject, /TypeError|AttributeError/);
  const isTested = conditionsAt(subject, anchor.region).some((condition) =>
    isPresenceTest(model, condition, subject),
  );
  if (!isTested && patch.assumes.size === 0)
    patch.assume(`${model.quote(subject)} is not \`None\` where the loop looks into it`);
  return `${operandOf(model, subject)} or ()`;
}

/** Longer conditions are not worth saying twice. */
const MAX_GUARD_LENGTH = 60;

/** What the loop asks before each use of `subject`, if that can be asked once before it. */
function guardFor(patch: PatchBuilder, subject: Expr, anchor: Anchor, isSure: boolean): string | undefined {
  const { model } = patch;
  if (isSure) return undefined;
  const uses = descendants(anchor.region).filter(
    (node): node is Expr =>
      node.kind === subject.kind &&
      model.sameCode(node, subject) &&
      /^(?:searched|iterated|method|attribute)$/.test(contextOf(node as Expr).kind),
  );
  const guards = [subject, ...uses].map((use) => invariantGuards(model, use, anchor));
  if (guards.some((each) => each.every((condition) => isPresenceTest(model, condition, subject))))
    return undefined;
  const [code = "", other] = new Set(guards.map((each) => conditionCode(model, each)));
  if (other || code.length > MAX_GUARD_LENGTH || !writtenPlace(model, subject) || /[\r\n]/.test(code))
    patch.refuse(`${model.quote(subject)} may be valid only under the conditions in the loop`);
  for (const { test } of guards[0] ?? []) requireStable(patch, test, anchor.region, { shallow: true });
  if (patch.assumes.size === 0 || isGuarded(model, subject, anchor))
    patch.assume(`${model.quote(subject)} can be worked out before the loop starts, if \`${code}\``);
  return code;
}

/** `items.index(x)` becomes `table[x]`, and `key=items.index` becomes `key=table.__getitem__`. */
export function replaceByLookup(patch: PatchBuilder, { node, needle }: Operation, table: string): void {
  requireNoComments(patch, node);
  if (needle?.kind === "Starred") patch.refuse("its argument is unpacked");
  patch.replace(node, needle ? `${table}[${codeOf(patch.model, needle)}]` : `${table}.__getitem__`);
}
