// A dict from each item of a list to its position.

import { isProven, itemOf } from "../../src/analysis/base/type.js";
import type { Operation } from "../../src/analysis/cost/linear-operations.js";
import { mutationsOf } from "../../src/analysis/effects/mutations.js";
import { isPure } from "../../src/analysis/effects/side-effects.js";
import { conjunctsOf } from "../../src/analysis/loops/induction.js";
import { assignedValue, type Binding, type Variable } from "../../src/analysis/semantic/binder.js";
import { callbackOf, type Loop, loopsAround } from "../../src/analysis/semantic/loops.js";
import { comparisonIn, conditionsAt } from "../../src/analysis/semantic/path-conditions.js";
import { writtenPlace } from "../../src/analysis/semantic/places.js";
import { callOf, namesIn } from "../../src/analysis/semantic/qualified-names.js";
import { reachingBindings } from "../../src/analysis/semantic/reaching-definitions.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { escapesOf } from "../../src/analysis/types/escape-analysis.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import { contains, startingIn } from "../../src/source/text.js";
import type { Expr } from "../../src/syntax/ast.js";
import { statementOf } from "../../src/syntax/walk.js";
import { declaration, widenedType } from "../edit/annotations.js";
import { replaceByName, requireNoComments, codeOf } from "../edit/expressions.js";
import { builtin, freshName, singularOf, stemOf } from "../edit/names-and-imports.js";
import { insertBefore } from "../edit/statements.js";
import type { PatchBuilder } from "../patch.js";
import { requireUncaught } from "../safety/handlers.js";
import { type Anchor, anchorFor } from "../safety/hoist-point.js";
import { requireStable } from "../safety/unchanged.js";
import { itemsAtAnchor, needlesOf, replaceByLookup, requireHashableSides, twinsOf } from "./lookup-table.js";

/** The dict also answers the `in` tests beside the searches. */
export function indexPositions(patch: PatchBuilder, operation: Operation, loop: Loop): void {
  const { model } = patch;
  const { subject } = operation;
  const anchor = anchorFor(patch, subject, loop);
  const [searches = [], tests = []] = ["index", "in"].map((name) => twinsOf(model, operation, anchor, name));
  if (searches.length === 0) patch.refuse("nothing asks for a position");
  requireHashableSides(patch, subject, needlesOf(model, [...searches, ...tests]));
  const items = itemsAtAnchor(patch, subject, anchor);
  requireStable(patch, subject, anchor.region, { shallow: subject.kind === "Name" });

  const stem = stemOf(subject).replace(/_(?:list|tuple)$/, "");
  const table = freshName(patch, anchor.statement, `${singularOf(stem)}_positions`, "positions");
  const needles = needlesOf(model, searches).map((each) => ("evidence" in each ? each : typeOf(model, each)));
  const keyType = widenedType(patch, anchor.statement, [itemOf(typeOf(model, subject)), ...needles]);
  const position = freshName(patch, anchor.statement, "position", "index", "i");
  // One item must not be called what all of them are, as with `children`.
  const one = singularOf(stem) === stemOf(subject) ? "item" : singularOf(stem);
  const item = freshName(patch, anchor.statement, one, "item", "entry", "element");
  const pairs = `${position}, ${item} in ${builtin(patch, "enumerate", subject)}(${items})`;
  insertBefore(
    patch,
    anchor.statement,
    hasNoRepeats(model, subject)
      ? [`${table} = {${item}: ${position} for ${pairs}}`]
      : [
          declaration(patch, anchor.statement, table, `dict[${keyType ?? "object"}, int]`, "{}"),
          `for ${pairs}:`,
          `\t${table}.setdefault(${item}, ${position})`,
        ],
  );
  for (const test of tests) replaceByName(patch, test.subject, table);
  const isSafe = patch.assumes.size === 0;
  for (const search of searches) {
    const { node, needle } = search;
    if (!isAlwaysFound(model, search, anchor)) {
      // Where misses are caught they are no rare thing, and each would still scan the list.
      requireUncaught(patch, node, /ValueError|KeyError|LookupError/);
      if (isSafe && needle && writtenPlace(model, needle) && isPure(model, needle)) {
        requireNoComments(patch, node);
        const value = codeOf(model, needle);
        patch.replace(node, `(${table}[${value}] if ${value} in ${table} else ${model.text(node)})`);
        continue;
      }
      patch.assume(
        `every value looked for is in ${model.quote(subject)}, or no caller minds a \`KeyError\` in place of the \`ValueError\``,
      );
    }
    replaceByLookup(patch, search, table);
  }
}

/** A list of the keys of a dict or the items of a set, which nothing has changed since. */
function hasNoRepeats(model: Model, list: Expr): boolean {
  const variable = list.kind === "Name" ? model.variableOf(list) : undefined;
  const [only, second] = variable?.bindings ?? [];
  const source = callOf(model, only && assignedValue(only.name), "list", "tuple", "sorted")?.args[0];
  return (
    source !== undefined &&
    !second &&
    isProven(typeOf(model, source), "dict", "keys", "set", "frozenset") &&
    mutationsOf(model, variable as Variable).length + escapesOf(model, variable as Variable).length === 0
  );
}

/** The value comes from the list itself, or has just been found in it. */
function isAlwaysFound(model: Model, { node, needle, subject }: Operation, { region }: Anchor): boolean {
  const isSubject = (items: Expr | undefined): boolean =>
    items !== undefined &&
    model.sameCode(callOf(model, items, "sorted", "reversed", "set", "list")?.args[0] ?? items, subject);
  if (!needle) return node.parent?.kind === "Call" && isSubject(callbackOf(model, node.parent)?.iterable);
  const bindings = namesIn(needle).flatMap((name) => reachingBindings(model, name));
  const isDrawn = ({ name, node: loop }: Binding): boolean =>
    (loop.kind === "For" || loop.kind === "Clause") &&
    loop.target === name &&
    contains(region, loop) &&
    isSubject(loop.iterable);
  if (needle.kind === "Name" && bindings.length > 0 && bindings.every(isDrawn)) return true;
  const filters = loopsAround(model, node).flatMap(({ node: loop }) =>
    loop.kind === "Clause" && node.end < loop.start ? loop.conditions.flatMap(conjunctsOf) : [],
  );
  return [...conditionsAt(node, region), ...filters.map((test) => ({ test, holds: true }))].some(
    (condition) => {
      const { left, operator, right } = comparisonIn(condition) ?? {};
      const isUnchanged =
        needle.kind === "Name"
          ? startingIn(bindings, { start: condition.test.end, end: node.start }).length === 0
          : statementOf(condition.test) === statementOf(node) ||
            statementOf(node) ===
              conditionsAt(node, region).find(({ test }) => test === condition.test)?.arm?.statements[0];
      return (
        operator === "in" &&
        left &&
        right &&
        model.sameCode(left, needle) &&
        model.sameCode(right, subject) &&
        isUnchanged
      );
    },
  );
}
