import { isCollection, isProven, itemOf } from "../../src/analysis/base/type.js";
import type { Search } from "../../src/analysis/cost/search-loops.js";
import { mutationsTo } from "../../src/analysis/effects/mutations.js";
import { isInvariant } from "../../src/analysis/loops/invariance.js";

import { bindingsIn, type Loop, loopsAround } from "../../src/analysis/semantic/loops.js";
import { callOf, mentions, namesIn } from "../../src/analysis/semantic/qualified-names.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { isHashable } from "../../src/analysis/types/hashability.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import { contains } from "../../src/source/text.js";
import type { Clause, Comprehension, Expr, For } from "../../src/syntax/ast.js";
import { requireNoComments, asComparison } from "../edit/expressions.js";
import { freshName, singularOf, stemOf } from "../edit/names-and-imports.js";
import { insertBefore } from "../edit/statements.js";
import type { PatchBuilder, Rewrite } from "../patch.js";
import { cannotRaise } from "../safety/cannot-raise.js";
import { requireUncaught } from "../safety/handlers.js";
import { type Anchor, anchorBefore, outermostLoop } from "../safety/hoist-point.js";
import { isFrozen } from "../safety/preconditions.js";
import { isSkippableTest, requireTraceless } from "../safety/skippable.js";
import { requireStable } from "../safety/unchanged.js";
import { equalityOf, type Filter, filtersOf } from "../shared/filters.js";
import {
  buildIndex,
  type KeyMatch,
  keySetCode,
  keyWord,
  matchOf,
  wantedCode,
} from "../shared/index-table.js";
import { itemsAtAnchor } from "../shared/lookup-table.js";
import { requireKeys } from "../shared/search-keys.js";

export const dictIndex: Rewrite = {
  id: "dict-index",
  rules: ["nested-loops"],
  summary: "Files the inner loop's items under their keys, and loops over the matching ones only",
  safeWhen:
    "both keys are hashable and never NaN, every item has its key, nothing changes the items, and the inner loop does nothing for those that do not match",
  apply(patch, evidence) {
    if (evidence.kind !== "search") return false;
    const { model } = patch;
    const { inner, outer, search } = evidence;
    const { node } = inner;
    if ((node.kind !== "For" && node.kind !== "Clause") || node.isAsync || inner === outer)
      patch.refuse("only a `for` loop over a collection can be indexed");
    const loop = node as For | Clause;
    const filters = filtersOf(model, loop);
    const position = filters.findIndex((filter) => equalityOf(filter) === search.comparison);
    if (position < 0)
      patch.refuse(
        search.comparison.operators[0] === "is"
          ? "a dict finds equal keys, not identical ones"
          : "the inner loop also does something for the items that do not match",
      );
    const isFixed = (around: Loop): boolean =>
      isInvariant(model, loop.iterable, around) && keyReadsOnly(model, search.key, inner, around);
    if (!isFixed(outer))
      patch.refuse(`${model.quote(loop.iterable)} or its keys differ from one iteration to the next`);
    const anchor = anchorBefore(patch, outermostLoop(model, loop, outer, isFixed), loop.iterable);
    requireKeys(patch, inner, search, anchor);
    for (const { test } of filters.slice(0, position)) requireNoGuard(patch, test, search, anchor);
    const match = matchOf(
      search,
      furtherKeys(patch, inner, outer, filters.slice(position + 1), anchor, (key) =>
        loopsAround(model, loop)
          .filter((around) => contains(anchor.region, around.node) && around !== inner)
          .every((around) => keyReadsOnly(model, key, inner, around)),
      ),
    );
    const type = typeOf(model, loop.iterable);
    const source = callOf(model, loop.iterable, "enumerate")?.args[0] ?? loop.iterable;
    if (!isCollection(typeOf(model, source)) || !isProven(typeOf(model, source), typeOf(model, source).kind))
      patch.assume(`${model.quote(source)} is a collection, not an iterator`);
    const items = itemsAtAnchor(patch, loop.iterable, anchor, false);
    for (const { key, comparison } of match.searches) {
      requireStable(patch, loop.iterable, anchor.region, { shallow: isFrozen(itemOf(type)), key });
      requireNoComments(patch, comparison);
    }
    requireNoComments(patch, loop.iterable);

    const any = loop.kind === "Clause" ? anyCallAround(model, loop, match) : undefined;
    if (any) {
      const keys = freshName(
        patch,
        anchor.statement,
        `${singularOf(stemOf(loop.iterable))}_${match.searches.length > 1 ? "key" : keyWord(search.key)}s`,
      );
      insertBefore(patch, anchor.statement, [`${keys} = ${keySetCode(model, match.searches, loop, items)}`]);
      const negation = any.parent?.kind === "Unary" && any.parent.operator === "not" ? any.parent : undefined;
      const test = `${wantedCode(model, match)} ${negation ? "not in" : "in"} ${keys}`;
      requireNoComments(patch, negation ?? any);
      patch.replace(negation ?? any, asComparison(negation ?? any, test));
    } else {
      buildIndex(patch, { loop, inner, match, anchor, items });
    }
    return true;
  },
};

/** The equalities that follow the first in `a.x == b.x and a.y == b.y`. With one key alone, a group may be nearly all items. */
function furtherKeys(
  patch: PatchBuilder,
  inner: Loop,
  outer: Loop,
  filters: readonly Filter[],
  anchor: Anchor,
  isFixed: (key: Expr) => boolean,
): Search[] {
  const { model } = patch;
  const searches: Search[] = [];
  for (const filter of filters) {
    const comparison = equalityOf(filter);
    const [left, right] = comparison?.operands ?? [];
    const [key, wanted] = left && mentions(model, left, inner.variables) ? [left, right] : [right, left];
    const isKey =
      key &&
      wanted &&
      mentions(model, key, inner.variables) &&
      !mentions(model, wanted, inner.variables) &&
      !isInvariant(model, wanted, outer) &&
      isFixed(key);
    const search = isKey && comparison ? { comparison, key, wanted } : undefined;
    if (search && patch.attempt(() => requireKeys(patch, inner, search, anchor))) searches.push(search);
    // A test with effects, or one that may be what makes the later keys valid, has to see every item that it did.
    else if (!isSkippableTest(model, filter.test, anchor.statement) || patch.assumes.size > 0) break;
  }
  return searches;
}

/** The call in `any(item.key == wanted for item in items)`. */
function anyCallAround(model: Model, clause: Clause, { test }: KeyMatch): Expr | undefined {
  const owner = clause.parent as Comprehension;
  return owner.element === test && owner.clauses.length === 1 && clause.conditions.length === 0
    ? callOf(model, owner.parent, "any")
    : undefined;
}

/** Beside the inner loop's own variables, the key reads only what `around` leaves alone. */
function keyReadsOnly(model: Model, key: Expr, inner: Loop, around: Loop): boolean {
  return namesIn(key).every((name) => {
    const variable = model.variableOf(name);
    return (
      !variable ||
      inner.variables.has(variable) ||
      (bindingsIn(around, variable).length === 0 && mutationsTo(model, name, around.body, true).length === 0)
    );
  });
}

/** The keys will be worked out for every item, and `test`, which came before them, only for those that match. */
function requireNoGuard(
  patch: PatchBuilder,
  test: Expr,
  { key, wanted }: Search,
  { statement }: Anchor,
): void {
  const { model } = patch;
  for (const side of [key, wanted]) {
    if (!cannotRaise(model, side, statement) || isHashable(model, typeOf(model, side)) !== "yes")
      patch.refuse(`${model.quote(side)} may be a valid key only once ${model.quote(test)} is tested`);
  }
  if (isSkippableTest(model, test, statement)) return;
  requireTraceless(patch, test);
  requireUncaught(patch, test, /./);
  patch.assume(`${model.quote(test)} raises nothing for the items that do not match`);
}
