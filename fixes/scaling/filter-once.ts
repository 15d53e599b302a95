import { isKind, itemOf } from "../../src/analysis/base/type.js";
import type { Operation } from "../../src/analysis/cost/linear-operations.js";
import { isPure } from "../../src/analysis/effects/side-effects.js";
import { isInvariant } from "../../src/analysis/loops/invariance.js";
import { binderOf } from "../../src/analysis/semantic/binder.js";
import { earlyExits, jumpsIn } from "../../src/analysis/semantic/control-flow.js";
import { loopOf } from "../../src/analysis/semantic/loops.js";
import { integerValue, mentions, namesIn, variablesIn } from "../../src/analysis/semantic/qualified-names.js";
import { startOf } from "../../src/analysis/semantic/reaching-definitions.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { withCallees } from "../../src/analysis/types/call-graph.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import { contains, type Range, startingIn } from "../../src/source/text.js";
import type { Branch, Expr, For, If, Name, Node, Statement, While } from "../../src/syntax/ast.js";
import { outerRange } from "../../src/syntax/nodes.js";
import { descendants, sibling, statementOf } from "../../src/syntax/walk.js";
import { requireNoComments, codeOf } from "../edit/expressions.js";
import { builtin, freshName, singularOf, stemOf } from "../edit/names-and-imports.js";
import { insertAfter, insertBefore, removeUncommented, replaceStatements } from "../edit/statements.js";
import { exchangesIn, negated, substituted } from "../edit/substitution.js";
import type { PatchBuilder, Rewrite } from "../patch.js";
import { requireLocal } from "../safety/collection-uses.js";
import { requireNoPartialReads } from "../safety/handlers.js";
import { requireAnyFrame } from "../safety/inner-frame.js";
import { requirePrivateNames, requirePure, requireUnreadAfter } from "../safety/preconditions.js";
import {
  isEqualOnlyToItsLike,
  requireList,
  requireNoSet,
  requireRemovalsUnseen,
} from "../safety/removals.js";
import { assignInstead, nestAround } from "../shared/clauses.js";

export const filterOnce: Rewrite = {
  id: "filter-once",
  rules: ["linear-search"],
  summary: "Collects the items that stay, in place of removing the others one by one while looping",
  safeWhen:
    "the loop does not look at the list otherwise, runs to its end, and equal items cannot be told apart",
  apply(patch, evidence) {
    if (evidence.kind !== "operation" || !/^(?:remove|del|pop)$/.test(evidence.operation.name)) return false;
    const { model } = patch;
    const { subject } = evidence.operation;
    if (patch.attempt(() => filterWhileCopying(patch, evidence.operation, evidence.loop.node))) return true;
    const sweep = sweepAt(model, evidence.operation, evidence.loop.node);
    if (!sweep) return false;
    const { loop, choice, removal, counter } = sweep;
    const { test, body } = choice.branches[0] as Branch;
    const isCurrent = (node: Node): boolean =>
      counter !== undefined &&
      node.kind === "Subscript" &&
      model.sameCode(node.object, subject) &&
      model.sameCode(node.index, counter) &&
      !binderOf(node);
    requireBlindToRemovals(patch, sweep, subject, isCurrent);

    const list = model.text(subject);
    const one = singularOf(stemOf(subject));
    const item = counter
      ? freshName(patch, loop, one === stemOf(subject) ? "item" : one, "item", "entry")
      : model.text((loop as For).target);
    const exchange = (part: Node): string | undefined => (isCurrent(part) ? item : undefined);
    const stays = negated(model, test, (part) => substituted(model, part, exchange));
    const isOnlyRemoval = body.statements.length === 1;
    requireNoComments(patch, outerRange(test));
    if (sweep.start) removeUncommented(patch, sweep.start, "the comment on the counter would be lost");

    if (isOnlyRemoval && loop.body.statements.length === 1 && (!sweep.isBackwards || isPure(model, test))) {
      requireAnyFrame(patch, test);
      if (descendants(test).some(({ kind }) => kind === "Walrus"))
        patch.refuse("the test also assigns to a name");
      requireUnreadAfter(patch, loopOf(model, loop).variables, loop);
      replaceStatements(patch, loop, loop, [`${list}[:] = [${item} for ${item} in ${list} if ${stays}]`]);
      return true;
    }

    const kept = freshName(patch, loop, "kept", `kept_${stemOf(subject)}`, "remaining");
    const header = {
      start: loop.start,
      end: outerRange(loop.kind === "For" ? loop.iterable : loop.test).end,
    };
    const keeping = `${kept}.append(${item})`;
    requireNoComments(patch, header);
    insertBefore(patch, loop, [`${kept} = []`]);
    patch.replace(
      header,
      `for ${item} in ${sweep.isBackwards ? `${builtin(patch, "reversed", loop)}(${list})` : list}`,
    );
    const isRewritten = (part: Node): boolean =>
      contains(removal, part) || (isOnlyRemoval && contains(choice, part));
    for (const edit of exchangesIn(loop.body, (part) => (isRewritten(part) ? undefined : exchange(part))))
      patch.replace(edit, edit.text);
    if (isOnlyRemoval) replaceStatements(patch, choice, choice, [`if ${stays}:`, `\t${keeping}`]);
    else {
      removeUncommented(patch, removal, "the comment on the removal would be lost");
      if (choice.orElse) patch.replace(choice.orElse.statements[0] as Statement, keeping);
      else insertAfter(patch, choice, ["else:", `\t${keeping}`]);
    }
    insertAfter(patch, loop, [
      `${list}[:] = ${sweep.isBackwards ? `${builtin(patch, "reversed", loop)}(${kept})` : kept}`,
    ]);
    return true;
  },
};

/** `kept = list(items)`, and then a loop over `items` that only removes some of them from `kept`. */
function filterWhileCopying(
  patch: PatchBuilder,
  { node, name, subject, needle }: Operation,
  loop: Node,
): void {
  const { model } = patch;
  const variable = requireLocal(patch, subject);
  const removal = statementOf(node);
  const [, branch, more] = nestAround(removal, loop)?.parts ?? [];
  if (
    loop.kind !== "For" ||
    name !== "remove" ||
    node.parent !== removal ||
    removal.kind !== "ExprStatement" ||
    branch?.kind !== "Branch" ||
    more
  )
    return patch.refuse("the loop does more than remove");
  const start = startOf(model, variable, loop);
  const { target, iterable } = loop;
  const isCopy =
    start?.statement === sibling(loop, -1) &&
    iterable.kind === "Name" &&
    start &&
    isCopyOf(model, start.value, iterable);
  if (
    !isCopy ||
    target.kind !== "Name" ||
    !needle ||
    !model.sameCode(needle, target) ||
    startingIn(variable.reads, loop).length > 1
  )
    return patch.refuse("the loop is not over the original");
  const { test } = branch;
  requireList(patch, iterable);
  if (!isKind(typeOf(model, subject), "list")) patch.refuse("the copy may be a set");
  requirePrivateNames(patch, loop);
  requirePure(patch, test);
  requireAnyFrame(patch, test);
  requireNoComments(patch, loop);
  requireNoPartialReads(patch, variable, loop);
  requireUnreadAfter(patch, variablesIn(model, target), loop);
  if (!isEqualOnlyToItsLike(model, itemOf(typeOf(model, iterable))))
    patch.assume(`of the items in ${model.quote(iterable)} that are equal, the loop removes all or none`);
  const stays = negated(model, test, (part) => codeOf(model, part));
  assignInstead(
    patch,
    start.statement,
    loop,
    start.target,
    `[${target.id} for ${target.id} in ${iterable.id} if ${stays}]`,
  );
}

function isCopyOf(model: Model, copy: Expr, list: Expr): boolean {
  const code = model.text(list);
  return [`${code}[:]`, `list(${code})`, `${code}.copy()`].includes(model.text(copy).replace(/\s/g, ""));
}

/** A loop that visits each item of a list once, and ends with an `if` that removes it. */
interface Sweep {
  loop: For | While;
  choice: If;
  removal: Statement;
  /** The position, where the item is removed by that. */
  counter?: Name;
  isBackwards?: boolean;
  /** `at = 0`, before a `while` loop. */
  start?: Statement;
}

function sweepAt(model: Model, { node, name, subject }: Operation, loop: Node): Sweep | undefined {
  if ((loop.kind !== "For" && loop.kind !== "While") || loop.orElse || (loop.kind === "For" && loop.isAsync))
    return undefined;
  const removal = statementOf(node);
  const choice = loop.body.statements.at(-1);
  const standsAlone =
    removal.kind === "Delete"
      ? removal.targets.length === 1
      : removal.kind === "ExprStatement" && removal.value === node;
  if (
    !standsAlone ||
    choice?.kind !== "If" ||
    choice.branches.length > 1 ||
    removal.parent !== choice.branches[0]?.body
  )
    return undefined;
  const which = node.kind === "Call" ? node.args[0] : node.kind === "Subscript" ? node.index : undefined;
  if (which?.kind !== "Name") return undefined;
  const bare = (code: Range): string => model.text(code).replace(/\s/g, "");
  const list = bare(subject);
  const sweep = { loop, choice, removal };
  if (loop.kind === "For") {
    if (choice.orElse || !model.sameCode(loop.target, which)) return undefined;
    const source = bare(loop.iterable);
    if (name === "remove")
      return isCopyOf(model, loop.iterable, subject) || source === `tuple(${list})` ? sweep : undefined;
    return [`range(len(${list})-1,-1,-1)`, `reversed(range(len(${list})))`].includes(source)
      ? { ...sweep, counter: which, isBackwards: true }
      : undefined;
  }
  const variable = model.variableOf(which);
  const start = variable && startOf(model, variable, loop);
  const isCounted =
    name !== "remove" &&
    bare(loop.test) === `${which.id}<len(${list})` &&
    choice.orElse &&
    bare(choice.orElse) === `${which.id}+=1`;
  return isCounted &&
    start &&
    integerValue(start.value) === 0 &&
    model.text(start.statement).startsWith(`${which.id} = 0`)
    ? { ...sweep, counter: which, start: start.statement }
    : undefined;
}

/** The list now changes only after the loop, which nothing must be able to tell. */
function requireBlindToRemovals(
  patch: PatchBuilder,
  { loop, choice, removal, counter }: Sweep,
  list: Expr,
  isCurrent: (node: Node) => boolean,
): void {
  const { model } = patch;
  const name = model.quote(list);
  const isAllowed = (node: Node): boolean =>
    contains(removal, node) ||
    (choice.orElse !== undefined && contains(choice.orElse, node)) ||
    // After the removal, the same position holds the next item.
    (node.start < removal.start && node.parent !== undefined && isCurrent(node.parent));
  const looks = (node: Node): boolean =>
    (node.kind === list.kind && model.sameCode(node, list)) ||
    (node.kind === "Name" && node.id === counter?.id && contains(loop, node));
  if (withCallees(model, loop.body).some((node) => looks(node) && !isAllowed(node)))
    patch.refuse(`the loop looks at ${name} while it shrinks`);
  if (earlyExits(loop).length + jumpsIn(loop.body, "Continue").length > 0)
    patch.refuse("the loop does not test every item");
  if (
    loop.kind === "For" &&
    [...loopOf(model, loop).variables].some((each) => startingIn(each.bindings, loop).length > 1)
  )
    patch.refuse("the loop assigns to its own variable");
  requirePrivateNames(patch, loop);
  requireList(patch, list);
  if (counter) requireUnreadAfter(patch, variablesIn(model, counter), { start: loop.start, end: loop.end });
  requireRemovalsUnseen(patch, list, loop, removal);
  if (counter) return;
  requireNoSet(patch, list);
  // `remove` takes the first item that is equal, which need not be the one that was tested.
  const { test } = choice.branches[0] as Branch;
  const isByValue =
    loop.body.statements.length === 1 && isPure(model, test) && isInvariantBeside(model, test, loop);
  if (!isByValue || !isEqualOnlyToItsLike(model, itemOf(typeOf(model, list))))
    patch.assume(`of the items in ${name} that are equal, the loop removes all or none`);
}

/** Apart from the loop's item, the test reads nothing that the loop changes. */
function isInvariantBeside(model: Model, test: Expr, node: For | While): boolean {
  const loop = loopOf(model, node);
  return namesIn(test).every(
    (name) => mentions(model, name, loop.variables) || isInvariant(model, name, loop),
  );
}
