import { itemOf } from "../../src/analysis/base/type.js";
import { mutationsTo } from "../../src/analysis/effects/mutations.js";
import { frameOf, frameOfVariable } from "../../src/analysis/semantic/binder.js";
import { isConditional } from "../../src/analysis/semantic/control-flow.js";
import { mutationOf } from "../../src/analysis/semantic/direct-mutations.js";
import {
  callOf,
  keywordOf,
  methodCall,
  namesIn,
  qualifiedName,
} from "../../src/analysis/semantic/qualified-names.js";
import { bindingsAt, startOf } from "../../src/analysis/semantic/reaching-definitions.js";
import { contextOf } from "../../src/analysis/semantic/use-context.js";
import { isUnshared } from "../../src/analysis/types/escape-analysis.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import { contains, startingIn } from "../../src/source/text.js";
import type { Call, Expr, For, Name, Statement, While } from "../../src/syntax/ast.js";
import { blockOf, descendants, sibling, statementOf } from "../../src/syntax/walk.js";
import { requireNoComments, codeOf } from "../edit/expressions.js";
import { freshName, imported } from "../edit/names-and-imports.js";
import {
  insertAfter,
  insertBefore,
  removeStatement,
  removeUncommented,
  requireOwnLine,
} from "../edit/statements.js";
import type { PatchBuilder, Rewrite } from "../patch.js";
import { cannotRaise } from "../safety/cannot-raise.js";
import {
  isEmptyList,
  isSizeOnly,
  requireLocal,
  requireRunsOn,
  requireSortable,
  requireUnobserved,
} from "../safety/collection-uses.js";
import { entryCondition } from "../safety/guards.js";
import { catchersOf, requireNoPartialReads, requireUncaught } from "../safety/handlers.js";
import { isFrozen, requirePrivateNames, requirePure } from "../safety/preconditions.js";
import { requireStable } from "../safety/unchanged.js";

export const sortOnce: Rewrite = {
  id: "sort-once",
  rules: ["redundant-sort"],
  summary:
    "Moves a sort from after every append to after the loop, or inserts in order if the loop reads the list",
  safeWhen: "the list is made in the function, and its items or keys are ints, strings or tuples of them",
  apply(patch, evidence) {
    if (evidence.kind !== "operation" || evidence.operation.action !== "sort") return false;
    const { model } = patch;
    const { subject, name } = evidence.operation;
    const sort = evidence.operation.node as Call;
    const { node: loop } = evidence.loop;
    const statement = statementOf(sort);
    const isInPlace =
      statement.kind === "ExprStatement"
        ? name === "sort" && statement.value === sort
        : name === "sorted" &&
          statement.kind === "Assign" &&
          statement.value === sort &&
          statement.targets.length === 1 &&
          model.sameCode(statement.targets[0] as Expr, subject);
    if (!isInPlace || (loop.kind !== "For" && loop.kind !== "While"))
      return patch.refuse("the loop uses each sorted result");
    const changes = mutationsTo(model, subject, [loop], true).filter(({ node }) => node !== sort);
    if (changes.some(({ kind, origin }) => kind !== "grow" || origin))
      patch.refuse(`the loop does more to ${model.quote(subject)} than add to it`);
    requirePrivateNames(patch, loop);
    requireSortable(patch, subject, keywordOf(sort, "key"));
    for (const { value } of sort.keywords) {
      requirePure(patch, value.kind === "Lambda" ? value.body : value);
      if (namesIn(value).length > 0) requireStable(patch, value, loop);
    }
    if (patch.assumes.size > 0) requireUncaught(patch, sort, /TypeError/);
    if (changes.length === 0) sortBefore(patch, sort, subject, statement, loop);
    else sortAfter(patch, sort, subject, statement, loop);
    return true;
  },
};

/** The sort now comes after the last iteration, and also where there was none. */
function requireSameKeysLater(patch: PatchBuilder, sort: Call, subject: Expr, loop: For | While): void {
  const { model } = patch;
  const key = keywordOf(sort, "key");
  if (key && !isFrozen(itemOf(typeOf(model, subject)))) {
    const own = mutationsTo(model, subject, [loop]).map(({ node }) => node);
    requireStable(patch, subject, loop, {
      except: [...own, statementOf(sort)],
      key: key.kind === "Lambda" ? key.body : key,
    });
  }
  const isSet = (name: Name): boolean => {
    const variable = model.variableOf(name);
    return (
      !variable || frameOfVariable(variable) !== frameOf(loop) || bindingsAt(model, variable, loop).definite
    );
  };
  const isConstantGetter = (value: Expr): boolean =>
    callOf(model, value, "operator.itemgetter", "operator.attrgetter")?.args.every(
      (each) => namesIn(each).length === 0,
    ) ?? false;
  for (const { value } of sort.keywords) {
    const parts = value.kind === "Lambda" ? value.parameters.flatMap((each) => each.default ?? []) : [value];
    const isHarmless = (part: Expr): boolean =>
      (cannotRaise(model, part, loop) ||
        isConstantGetter(part) ||
        qualifiedName(model, part) !== undefined) &&
      namesIn(part).every(isSet);
    if (!parts.every(isHarmless))
      patch.assume(`${model.quote(value)} raises nothing where the loop would not have sorted`);
  }
}

/** Nothing changes the list, so only the first sort does anything. */
function sortBefore(
  patch: PatchBuilder,
  sort: Call,
  subject: Expr,
  statement: Statement,
  loop: For | While,
): void {
  const { model } = patch;
  const variable = subject.kind === "Name" ? model.variableOf(subject) : undefined;
  const isFirst =
    variable &&
    startingIn(variable.reads, loop).every((read) => read.start >= statement.start) &&
    (loop.body.statements[0] === statement ||
      (isUnshared(model, subject as Name, loop) && !isConditional(statement, loop)));
  if (!isFirst || loop.kind !== "For" || statement.kind !== "ExprStatement")
    return patch.refuse(`${model.quote(subject)} is used before it is first sorted`);
  requireStable(patch, subject, loop, { except: [sort] });
  requireOwnLine(patch, loop);
  const runs = entryCondition(patch, loop);
  if (
    typeOf(model, subject).evidence !== "proven" &&
    !model.sameCode(loop.iterable, subject) &&
    typeOf(model, loop.iterable).kind === "list"
  )
    patch.assume(`${model.quote(loop.iterable)} is not the same list as ${model.quote(subject)}`);
  insertBefore(patch, loop, [`if ${runs}:`, `\t${removeStatement(patch, statement)}`]);
}

function sortAfter(
  patch: PatchBuilder,
  sort: Call,
  subject: Expr,
  statement: Statement,
  loop: For | While,
): void {
  const { model } = patch;
  const variable = requireLocal(patch, subject);
  requireUnobserved(patch, subject as Name, loop, sort, [statement]);
  if (catchersOf(model, sort).some((catcher) => contains(loop, catcher)))
    patch.refuse("an exception may skip the sort");
  const start = startOf(model, variable, loop);

  const reads = startingIn(variable.reads, loop).filter((read) => !contains(statement, read));
  const additions = reads.filter((read) => mutationOf(model, read));
  // Between an addition and the sort, nothing may leave the block.
  const isSortedNext = (read: Name): boolean => {
    const adding = statementOf(read);
    const between = blockOf(statement).statements.filter(
      (other) => other.end > adding.start && other.end <= statement.start,
    );
    const role = contextOf(read);
    const atEnd =
      role.kind === "augmented" || (role.kind === "method" && /^(?:append|extend)$/.test(role.name));
    return (
      atEnd &&
      contains(blockOf(statement), adding) &&
      adding.end <= statement.start &&
      between.every((other) => !/\b(?:break|continue|return)\b/.test(model.text(other)))
    );
  };
  if (
    !additions.every(isSortedNext) ||
    startingIn(variable.bindings, loop).some(({ node }) => node !== statement && node.kind !== "AugAssign")
  )
    patch.refuse("some additions are not followed by the sort");
  if (reads.every((read) => additions.includes(read) || isSizeOnly(model, read))) {
    requireRunsOn(patch, loop, variable);
    requireSameKeysLater(patch, sort, subject, loop);
    requireNoPartialReads(patch, variable, loop);
    if (/[\r\n]/.test(model.text(statement))) patch.refuse("the sort spans several lines");
    return isEmptyList(model, start?.value)
      ? insertAfter(patch, loop, [removeStatement(patch, statement)])
      : sortIfReached(patch, statement, loop);
  }
  const previous = sibling(statement, -1);
  const append = previous?.kind === "ExprStatement" ? methodCall(previous.value) : undefined;
  const item =
    append?.name === "append" && additions.length === 1 && append.receiver === additions[0]
      ? append.call.args[0]
      : undefined;
  if (!previous || !item || sort.keywords.length > 0 || !isEmptyList(model, start?.value))
    return patch.refuse(`the loop reads ${model.quote(subject)} between additions`);
  requireNoComments(patch, previous);
  patch.replace(
    previous,
    `${imported(patch, "bisect", "insort", previous)}(${variable.name}, ${codeOf(model, item)})`,
  );
  removeUncommented(patch, statement, "the comment on the sort would be lost");
}

/** A list that had items before the loop keeps their order unless an iteration gets to the sort. */
function sortIfReached(patch: PatchBuilder, sort: Statement, loop: For | While): void {
  const { model } = patch;
  requireOwnLine(patch, loop);
  const isAlwaysReached =
    sort.parent === loop.body &&
    !descendants(loop.body).some(({ kind }) => kind === "Break" || kind === "Continue");
  const isMoved =
    isAlwaysReached &&
    loop.kind === "For" &&
    patch.attemptAsSafely(() =>
      insertAfter(patch, loop, [`if ${entryCondition(patch, loop)}:`, `\t${removeStatement(patch, sort)}`]),
    );
  if (isMoved) return;
  const flag = freshName(patch, loop, "needs_sorting");
  insertBefore(patch, loop, [`${flag} = False`]);
  patch.replace(sort, `${flag} = True`);
  insertAfter(patch, loop, [`if ${flag}:`, `\t${model.text(sort)}`]);
}
