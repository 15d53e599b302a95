import { isCollection, itemOf } from "../../src/analysis/base/type.js";
import type { Search } from "../../src/analysis/cost/search-loops.js";
import { isPure } from "../../src/analysis/effects/side-effects.js";
import type { Loop } from "../../src/analysis/semantic/loops.js";
import { callOf, mentions, variablesIn } from "../../src/analysis/semantic/qualified-names.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { isHashable } from "../../src/analysis/types/hashability.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import type { Clause, Comprehension, Expr } from "../../src/syntax/ast.js";
import { declaration, widenedType } from "../edit/annotations.js";
import { operandOf, requireNoComments, asComparison, codeOf } from "../edit/expressions.js";
import { builtin, freshName, singularOf, stemOf } from "../edit/names-and-imports.js";
import { insertAfter, insertBefore } from "../edit/statements.js";
import { memberAt, withValue } from "../edit/substitution.js";
import type { PatchBuilder, Rewrite } from "../patch.js";
import { isFrozen } from "../safety/preconditions.js";
import { requireList } from "../safety/removals.js";
import { requireStable } from "../safety/unchanged.js";
import {
  anchorWhileAppending,
  type Append,
  appendsIn,
  callsOf,
  itemAgain,
  startsEmpty,
} from "../shared/appends.js";
import { keySetCode, tupleCode } from "../shared/index-table.js";
import { itemsAtAnchor } from "../shared/lookup-table.js";
import { requireKeys } from "../shared/search-keys.js";

export const keySet: Rewrite = {
  id: "key-set",
  rules: ["nested-loops"],
  summary:
    "Answers `any(item.key == wanted …)` and `all(item.key != wanted …)` from a set of keys, kept up to date if the list grows",
  safeWhen:
    "the keys are hashable and never NaN, every item has its key, and nothing but the loop's own appends changes the list or its items",
  apply(patch, evidence) {
    if (
      evidence.kind !== "search" ||
      evidence.inner.node.kind !== "Clause" ||
      evidence.inner === evidence.outer
    )
      return false;
    const { model } = patch;
    const { inner, outer, search } = evidence;
    const clause = evidence.inner.node;
    const owner = clause.parent as Comprehension;
    const isAll = search.comparison.operators[0] === "!=";
    const call = callOf(model, owner.parent, isAll ? "all" : "any");
    if (
      !call ||
      owner.clauses.length > 1 ||
      clause.conditions.length > 0 ||
      clause.isAsync ||
      owner.flavor === "dict"
    )
      return false;
    const pairs = comparedPairs(model, owner.element, inner, isAll);
    if (!pairs) return false;

    const list = clause.iterable;
    const anchor = anchorWhileAppending(patch, list, clause, outer);
    const appends = appendsIn(model, anchor.region, list);
    const isEmpty = startsEmpty(model, list, anchor.statement);
    for (const pair of pairs) {
      requireKeys(patch, inner, pair, anchor);
      requireStable(patch, list, anchor.region, {
        except: callsOf(appends),
        shallow: isFrozen(itemOf(typeOf(model, list))),
        key: pair.key,
      });
    }
    if (appends.length > 0) requireList(patch, list);
    else if (!isCollection(typeOf(model, list)) || typeOf(model, list).evidence !== "proven")
      patch.assume(`${model.quote(list)} is a collection, not an iterator`);

    const word = pairs.length === 1 && search.key.kind !== "Name" ? stemOf(search.key, "key") : "key";
    const stem = isEmpty ? stemOf(list) : singularOf(stemOf(list));
    const keys = freshName(
      patch,
      anchor.statement,
      `${stem}_${stem.startsWith(word) ? "key" : word}s`,
      `seen_${word}s`,
    );
    const keyType = widenedType(patch, anchor.statement, [
      typeOf(model, search.key),
      typeOf(model, search.wanted),
    ]);
    insertBefore(patch, anchor.statement, [
      isEmpty
        ? declaration(
            patch,
            anchor.statement,
            keys,
            pairs.length === 1 && keyType ? `set[${keyType}]` : undefined,
            `${builtin(patch, "set", call)}()`,
          )
        : `${keys} = ${keySetCode(model, pairs, clause, itemsAtAnchor(patch, list, anchor, false))}`,
    ]);
    for (const append of appends) {
      const added = pairs.map(({ key }) => keyOfAppended(patch, key, clause, append));
      insertAfter(patch, append.statement, [`${keys}.add(${tupleCode(added)})`]);
    }
    const negation =
      call.parent?.kind === "Unary" && call.parent.operator === "not" ? call.parent : undefined;
    const wanted = tupleCode(pairs.map((pair) => operandOf(model, pair.wanted)));
    requireNoComments(patch, negation ?? call);
    patch.replace(
      negation ?? call,
      asComparison(negation ?? call, `${wanted} ${isAll === !negation ? "not in" : "in"} ${keys}`),
    );
    return true;
  },
};

/** The two sides of each comparison in `a.x == x and a.y == y`, or in its opposite. */
function comparedPairs(model: Model, test: Expr, inner: Loop, isOpposite: boolean): Search[] | undefined {
  const parts =
    test.kind === "Logical" && test.operator === (isOpposite ? "or" : "and") ? test.operands : [test];
  const pairs = parts.flatMap((comparison): Search[] => {
    if (comparison.kind !== "Compare" || comparison.operators.join() !== (isOpposite ? "!=" : "=="))
      return [];
    const key = comparison.operands.find((side) => mentions(model, side, inner.variables));
    const wanted = comparison.operands.find((side) => !mentions(model, side, inner.variables));
    return key && wanted ? [{ comparison, key, wanted }] : [];
  });
  return pairs.length === parts.length ? pairs : undefined;
}

function keyOfAppended(patch: PatchBuilder, key: Expr, { target, iterable }: Clause, append: Append): string {
  const { model } = patch;
  if (target.kind === "Name") {
    // An annotation is taken as true, but not against what the file is seen to append.
    if (model.sameCode(key, target) && isHashable(model, typeOf(model, append.item)) === "no")
      patch.refuse(`${model.quote(append.item)} is not hashable`);
    const member =
      key.kind === "Subscript" && model.sameCode(key.object, target)
        ? memberAt(append.item, key.index)
        : undefined;
    return member?.kind === "Name"
      ? member.id
      : withValue(model, key, target, itemAgain(model, append, iterable));
  }
  const position = target.kind === "Tuple" ? target.items.findIndex((item) => model.sameCode(item, key)) : -1;
  const { item } = append;
  const member =
    target.kind === "Tuple" &&
    item.kind === "Tuple" &&
    item.items.length === target.items.length &&
    ![...item.items, ...target.items].some(({ kind }) => kind === "Starred")
      ? item.items[position]
      : undefined;
  if (!member) patch.refuse(`the key of ${model.quote(item)} cannot be told without unpacking it`);
  return isPure(model, item) && !mentions(model, member, variablesIn(model, iterable))
    ? codeOf(model, member)
    : `${model.text(iterable)}[-1][${position}]`;
}
