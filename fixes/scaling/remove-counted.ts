import { isProven, itemOf } from "../../src/analysis/base/type.js";
import { isPure } from "../../src/analysis/effects/side-effects.js";
import { samePlace } from "../../src/analysis/semantic/places.js";
import { mentions, variablesIn } from "../../src/analysis/semantic/qualified-names.js";
import { isFresh, isUnshared } from "../../src/analysis/types/escape-analysis.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import type { Expr, For } from "../../src/syntax/ast.js";
import { statementOf } from "../../src/syntax/walk.js";
import { operandOf, argumentCode, codeOf, requireNoComments } from "../edit/expressions.js";
import { freshName, imported, stemOf } from "../edit/names-and-imports.js";
import { replaceStatements } from "../edit/statements.js";
import { negated } from "../edit/substitution.js";
import type { PatchBuilder, Rewrite } from "../patch.js";
import { requirePrivateNames, requireUnreadAfter } from "../safety/preconditions.js";
import {
  isEqualOnlyToItsLike,
  requireList,
  requireNoSet,
  requireRemovalsUnseen,
} from "../safety/removals.js";
import { requireHashableSides } from "../shared/lookup-table.js";

export const removeCounted: Rewrite = {
  id: "remove-counted",
  rules: ["linear-search"],
  summary:
    "Removes the items of one collection from a list in one pass, counting them so that repeated ones stay right",
  safeWhen: "the items are hashable, the two collections are distinct, and each removal is guarded by `in`",
  apply(patch, evidence) {
    if (evidence.kind !== "operation" || evidence.operation.name !== "remove") return false;
    const { model } = patch;
    const { subject, needle, node } = evidence.operation;
    const removal = statementOf(node);
    const loop = evidence.loop.node;
    if (
      loop.kind !== "For" ||
      loop.isAsync ||
      loop.orElse ||
      needle?.kind !== "Name" ||
      !model.sameCode(loop.target, needle)
    )
      return false;
    const [only, second] = loop.body.statements;
    const list = model.text(subject);
    const guard =
      only?.kind === "If" && only.branches.length === 1 && !only.orElse ? only.branches[0] : undefined;
    const isGuarded =
      guard?.body.statements.length === 1 &&
      guard.body === removal.parent &&
      model.text(guard.test) === `${needle.id} in ${list}`;
    if (
      second ||
      removal.kind !== "ExprStatement" ||
      removal.value !== node ||
      (only !== removal && !isGuarded)
    )
      return false;

    const { iterable } = loop;
    const type = typeOf(model, iterable);
    if (
      samePlace(model, iterable, subject) ||
      type.optional ||
      mentions(model, subject, variablesIn(model, needle))
    )
      return false;
    requirePrivateNames(patch, loop);
    requireList(patch, subject);
    requireNoSet(patch, subject);
    requireRemovalsUnseen(patch, subject, loop, removal);
    requireUnreadAfter(patch, variablesIn(model, needle), loop);
    if (dropSelected(patch, loop, subject)) return true;
    requireHashableSides(patch, subject, [needle]);
    if (
      !isProven(type, "list", "tuple", "set", "frozenset", "range", "keys", "values") &&
      type.kind !== "dict"
    )
      patch.assume(`${model.quote(iterable)} is a list, a tuple or a set`);
    const isApart =
      isFresh(model, iterable) ||
      isProven(type, "tuple", "set", "frozenset", "dict", "range") ||
      [subject, iterable].some((side) => side.kind === "Name" && isUnshared(model, side, loop));
    if (!isApart) patch.assume(`${model.quote(iterable)} is not ${model.quote(subject)} under another name`);
    if (!isGuarded)
      patch.assume(
        `${model.quote(subject)} holds each item that is removed, so that no \`ValueError\` is lost`,
      );

    const item = needle.id;
    const counts = freshName(patch, loop, "to_remove", "removals");
    const kept = freshName(patch, loop, "kept", `kept_${stemOf(subject)}`, "remaining");
    // A `Counter` would take the values of a dict for counts.
    const items =
      type.kind === "dict"
        ? `${operandOf(model, iterable)}.keys()`
        : argumentCode(iterable, codeOf(model, iterable));
    requireNoComments(patch, iterable);
    replaceStatements(patch, loop, loop, [
      `${counts} = ${imported(patch, "collections", "Counter", loop)}(${items})`,
      `${kept} = []`,
      `for ${item} in ${list}:`,
      `\tif ${counts}[${item}] > 0:`,
      `\t\t${counts}[${item}] -= 1`,
      "\telse:",
      `\t\t${kept}.append(${item})`,
      `${list}[:] = ${kept}`,
    ]);
    return true;
  },
};

/** A loop over `[x for x in items if test]` needs no counts: what stays is what fails the test. */
function dropSelected(patch: PatchBuilder, loop: For, list: Expr): boolean {
  const { model } = patch;
  const { iterable } = loop;
  if (iterable.kind !== "Comprehension" || iterable.flavor !== "list") return false;
  const [clause, second] = iterable.clauses;
  const [test, more] = clause?.conditions ?? [];
  if (
    !clause ||
    second ||
    !test ||
    more ||
    !model.sameCode(clause.iterable, list) ||
    clause.target.kind !== "Name" ||
    !model.sameCode(iterable.element, clause.target)
  )
    return false;
  if (!isPure(model, test) || !isEqualOnlyToItsLike(model, itemOf(typeOf(model, list))))
    patch.assume(`of the items in ${model.quote(list)} that are equal, the loop removes all or none`);
  const [item, code] = [clause.target.id, model.text(list)];
  requireNoComments(patch, iterable);
  replaceStatements(patch, loop, loop, [
    `${code}[:] = [${item} for ${item} in ${code} if ${negated(model, test, (part) => codeOf(model, part))}]`,
  ]);
  return true;
}
