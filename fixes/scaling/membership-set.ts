import { isCollection, isKind, isProven, itemOf } from "../../src/analysis/base/type.js";
import type { Operation } from "../../src/analysis/cost/linear-operations.js";
import { mutationsTo } from "../../src/analysis/effects/mutations.js";
import { isPure } from "../../src/analysis/effects/side-effects.js";
import { varies } from "../../src/analysis/loops/invariance.js";
import { frameOf } from "../../src/analysis/semantic/binder.js";
import type { Mutation } from "../../src/analysis/semantic/direct-mutations.js";
import { type Loop, loopsAround } from "../../src/analysis/semantic/loops.js";
import { methodCall } from "../../src/analysis/semantic/qualified-names.js";
import { startOf } from "../../src/analysis/semantic/reaching-definitions.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { contextOf } from "../../src/analysis/semantic/use-context.js";
import { isHashable } from "../../src/analysis/types/hashability.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import type { Expr, Statement } from "../../src/syntax/ast.js";
import { outerRange } from "../../src/syntax/nodes.js";
import { descendants, statementOf } from "../../src/syntax/walk.js";
import { codeOf, requireNoComments, replaceByName } from "../edit/expressions.js";
import { builtin, freshName, singularOf, stemOf } from "../edit/names-and-imports.js";
import { commentsIn, insertAfter, insertBefore } from "../edit/statements.js";
import type { PatchBuilder, Rewrite } from "../patch.js";
import { isEmptyList } from "../safety/collection-uses.js";
import { isPresenceTest } from "../safety/guards.js";
import { type Anchor, anchorBefore, outermostLoop } from "../safety/hoist-point.js";
import { requireHashable } from "../safety/preconditions.js";
import { requireStable } from "../safety/unchanged.js";
import {
  asSet,
  canTakeName,
  convertAtStart,
  convertInPlace,
  isPath,
  refuseUnhashableAddition,
} from "../shared/list-to-set.js";
import { itemsAtAnchor, needlesOf, requireHashableSides, twinsOf } from "../shared/lookup-table.js";
import { indexPositions } from "../shared/positions.js";
import { keepFirstOfEach } from "../shared/unique-items.js";

export const membershipSet: Rewrite = {
  id: "membership-set",
  rules: ["inefficient-membership"],
  summary:
    "Makes the list a set, replaces a loop that drops repeats with `dict.fromkeys`, builds a set from it before the loop, or keeps a set beside it as it grows",
  safeWhen:
    "the items and the values looked for are hashable, and nothing but the loop's own appends can change the list",
  apply(patch, evidence) {
    if (evidence.kind !== "operation" || evidence.operation.action !== "membership") return false;
    const { operation, loop } = evidence;
    if (
      !convertInPlace(patch, operation.subject) &&
      !patch.attempt(() => keepFirstOfEach(patch, operation, loop)) &&
      !patch.attempt(() => indexPositions(patch, operation, loop))
    )
      buildBeside(patch, operation, loop);
    return true;
  },
};

/** Code for the item that a statement has just appended: the same again if the search has read it too, or else a new variable. */
function reusableCode(patch: PatchBuilder, item: Expr, searches: readonly Operation[]): string {
  const { model } = patch;
  const isRepeated = searches.some(
    ({ needle, subject }) =>
      needle && model.sameCode(needle, item) && !model.text(item).includes(model.text(subject)),
  );
  // An unsafe patch assumes that the loop runs nothing that changes the list, and the loop reads the item twice as it is.
  if ((isRepeated || item.kind === "Attribute") && isPath(item) && patch.assumes.size > 0)
    return codeOf(model, item);
  const statement = statementOf(item);
  const word = item.kind === "Attribute" || item.kind === "Subscript" ? stemOf(item, "item") : "item";
  const name = freshName(
    patch,
    frameOf(statement).body,
    singularOf(word),
    singularOf(stemOf(searches[0]?.subject ?? item)),
    "item",
    "entry",
  );
  requireNoComments(patch, item);
  insertBefore(patch, statement, [`${name} = ${codeOf(model, item)}`]);
  replaceByName(patch, item, name);
  return name;
}

function buildBeside(patch: PatchBuilder, operation: Operation, loop: Loop): void {
  const { model } = patch;
  const { subject } = operation;
  const onlyGrows = (outer: Loop): boolean =>
    !varies(
      model,
      subject.kind === "Name" && growsByOperator(model, subject, outer) ? outer.header : subject,
      outer,
    ) &&
    mutationsTo(model, subject, outer.body, true).every(
      (change) => change.kind === "reorder" || mirrorOf(model, change),
    );
  const anchor = anchorBefore(patch, outermostLoop(model, operation.node, loop, onlyGrows), subject);
  const changes = mutationsTo(model, subject, [anchor.region]);
  if (changes.some(({ kind }) => kind === "shrink"))
    patch.refuse(
      `items are also taken out of ${model.quote(subject)}, and a set would lose track of repeated ones`,
    );
  const additions = changes.filter(
    (change) => mirrorOf(model, change) && model.sameCode(receiverOf(change), subject),
  );
  const reorders = changes.filter(({ kind, origin }) => kind === "reorder" && !origin);
  const twins = twinsOf(model, operation, anchor);
  requireHashableSides(patch, subject, needlesOf(model, twins));
  for (const { node } of additions) refuseUnhashableAddition(patch, node);
  const items = itemsAtAnchor(patch, subject, anchor);
  requireStable(patch, subject, anchor.region, {
    except: [...additions, ...reorders].map(({ node }) => node),
    shallow: subject.kind === "Name" || subject.kind === "Attribute",
  });
  if (additions.length > 0 && typeOf(model, subject).kind === "deque")
    patch.refuse("a deque with a maximum length drops items as it grows");
  if (subject.kind === "Comprehension") requireNoComments(patch, subject);

  const variable = subject.kind === "Name" ? model.variableOf(subject) : undefined;
  const start = variable && startOf(model, variable, anchor.statement);
  const isEmpty = isEmptyList(model, start?.value);
  if (
    additions.length === 0 &&
    items === model.text(subject) &&
    convertAtStart(patch, subject, twins, anchor)
  )
    return;
  requireWorthASet(patch, subject, anchor, additions.length > 0);
  const stem = stemOf(subject).replace(/_?(?:list|lst)$/, "") || "value";
  const seen = /^(?:out|res|result|.?.)$/.test(stem)
    ? ["seen"]
    : singularOf(stem) === stem
      ? []
      : [`seen_${stem}`];
  const [wish = `${stem}_set`] = isEmpty && additions.length > 0 ? seen : [];
  const keepsName =
    patch.assumes.size > 0 && changes.length === 0 && canTakeName(model, subject, twins, anchor);
  const name = keepsName
    ? model.text(subject)
    : freshName(patch, anchor.statement, wish, `${stem}_set`, `${stem}_lookup`);
  insertBefore(patch, anchor.statement, [
    `${name} = ${isEmpty ? `${builtin(patch, "set", subject)}()` : asSet(patch, subject, items)}`,
  ]);
  for (const twin of twins) {
    if (!keepsName) replaceByName(patch, twin.subject, name);
    if (items.endsWith(" or ()")) dropPresenceTest(patch, twin);
  }
  for (const change of additions) {
    const { statement, method, argument } = mirrorOf(model, change) as Mirror;
    const item = change.added as Expr;
    const added = typeOf(model, change.added as Expr);
    requireHashable(
      patch,
      change.spreads ? itemOf(added) : added,
      `the items of ${model.quote(subject)}`,
      "are",
    );
    if (change.spreads && !(isCollection(added) && isProven(added, added.kind)))
      patch.assume(`${model.quote(change.added as Expr)} is a collection, not an iterator`);
    insertAfter(patch, statement, [`${name}.${method}(${argument ?? reusableCode(patch, item, twins)})`]);
  }
}

/** A second collection is more to read and costs a copy, so there has to be something to gain. */
function requireWorthASet(patch: PatchBuilder, subject: Expr, anchor: Anchor, grows: boolean): void {
  const { model } = patch;
  const name = model.quote(subject);

  if (patch.assumes.size === 0) return;
  const isFixed = mutationsTo(model, subject, [frameOf(subject)]).length === 0;
  if (subject.kind === "Attribute" && isFixed && isHashable(model, itemOf(typeOf(model, subject))) !== "yes")
    patch.refuse(`a set would be built again in each call, so ${name} is best made one where it is assigned`);
  const [outer] = loopsAround(model, anchor.statement);
  if (grows && outer && subject.kind === "Subscript")
    patch.refuse(`the set would be built again from all of ${name} in each iteration of the outer loop`);
}

/** In `items and item in items`, a set that is empty for `None` makes the first test idle. */
function dropPresenceTest(patch: PatchBuilder, { node, subject, needle }: Operation): void {
  const { model } = patch;
  const both = node.parent?.kind === "Logical" && node.parent.operator === "and" ? node.parent : undefined;
  const before = both?.operands[both.operands.indexOf(node as Expr) - 1];
  const isIdle =
    before &&
    patch.assumes.size > 0 &&
    contextOf(both).kind === "tested" &&
    node.kind === "Compare" &&
    node.operators.join() === "in" &&
    needle?.kind === "Name" &&
    isPresenceTest(model, { test: before, holds: true, arm: undefined }, subject);
  const range = isIdle ? { start: outerRange(before).start, end: outerRange(node).start } : undefined;
  if (range && commentsIn(model, range).length === 0) patch.replace(range, "");
}

function growsByOperator(model: Model, subject: Expr, loop: Loop): boolean {
  const changes = mutationsTo(model, subject, loop.body);
  const variable = subject.kind === "Name" ? model.variableOf(subject) : undefined;
  const inLoop =
    variable?.bindings.filter(
      (binding) => binding.start >= loop.node.start && binding.end <= loop.node.end,
    ) ?? [];
  return inLoop.length > 0 && inLoop.every(({ node }) => changes.some((change) => change.node === node));
}

function receiverOf({ node }: Mutation): Expr {
  return node.kind === "AugAssign" ? node.target : (methodCall(node)?.receiver ?? (node as Expr));
}

interface Mirror {
  statement: Statement;
  method: "add" | "update";
  /** Missing where the item cannot simply be written a second time. */
  argument: string | undefined;
}

/** How to make the same addition to a set, in a statement after the one that makes it to the list. */
function mirrorOf(model: Model, change: Mutation): Mirror | undefined {
  const { node, added, spreads, kind, origin } = change;
  const statement = statementOf(node);
  const name = methodCall(node)?.name;
  const standsAlone =
    statement === node ||
    (statement.kind === "ExprStatement" &&
      statement.value === node &&
      /^(?:append|extend|insert)$/.test(name ?? ""));
  if (kind !== "grow" || origin || !added || !standsAlone) return undefined;
  // Any list that it reads may be this one, which has just changed.
  const rereads = (expr: Expr): boolean =>
    descendants(expr).some(
      (part) =>
        /^(?:Name|Attribute|Subscript)$/.test(part.kind) &&
        isKind(typeOf(model, part as Expr), "list", "sequence", "deque"),
    );
  if (
    added.kind === "Name" ||
    (isPure(model, added) &&
      !rereads(added) &&
      model.text(added).length < 40 &&
      added.kind !== "Call" &&
      added.kind !== "Comprehension")
  ) {
    const [only, more] = spreads && added.kind === "List" ? added.items : [];
    if (only && !more && only.kind !== "Starred")
      return { statement, method: "add", argument: codeOf(model, only) };
    return { statement, method: spreads ? "update" : "add", argument: codeOf(model, added) };
  }
  return name === "append" ? { statement, method: "add", argument: undefined } : undefined;
}
