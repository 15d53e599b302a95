// Recognizes a loop that looks for the items whose key equals a value.

import type { Compare, Expr, Node, Subscript } from "../../syntax/ast.js";
import { descendants } from "../../syntax/walk.js";
import { conjunctsOf, inductionIn } from "../loops/induction.js";
import { exitOf, exitTestsOf } from "../semantic/control-flow.js";
import { counterOf, type Loop, loopsAround, nodesIn, repeats } from "../semantic/loops.js";
import { indexedBy } from "../semantic/places.js";
import { mentions, namesIn } from "../semantic/qualified-names.js";
import { memoized } from "../semantic/query.js";
import { soleValue } from "../semantic/reaching-definitions.js";
import type { Model } from "../semantic/semantic-model.js";
import { contextOf } from "../semantic/use-context.js";

export interface Search {
  comparison: Compare;
  /** The side that reads the loop's item, and the side that does not. */
  key: Expr;
  wanted: Expr;
}

/** Whether `node` reads the loop's item, directly or through names that an iteration sets from it. */
export function readsItem(model: Model, node: Node, loop: Loop, hops: number = 3): boolean {
  return namesIn(node).some((name) => {
    const variable = model.variableOf(name);
    if (!variable) return false;
    if (loop.variables.has(variable)) return true;
    if (loop.node.kind === "While") return variable.bindings.some((binding) => repeats(loop, binding));
    const binder = variable.bindings.find((binding) => repeats(loop, binding))?.node;
    const source =
      soleValue(model, name) ??
      (binder?.kind === "Assign"
        ? binder.value
        : binder?.kind === "For" || binder?.kind === "Clause"
          ? binder.iterable
          : undefined);
    return (
      hops > 0 && source !== undefined && repeats(loop, source) && readsItem(model, source, loop, hops - 1)
    );
  });
}

export const searchIn = memoized((model: Model, loop: Loop): Search | undefined => {
  for (const comparison of nodesIn(model, loop)) {
    if (comparison.kind !== "Compare" || comparison.operators.length !== 1 || !selects(comparison)) continue;
    const [left, right] = comparison.operands as [Expr, Expr];
    const [key, wanted] = readsItem(model, left, loop) ? [left, right] : [right, left];
    if (!readsItem(model, key, loop) || namesIn(wanted).length === 0) continue;
    const isCheck =
      comparison.parent?.kind === "Assert" || isSelfCheck(comparison) || isDiagonal(model, key, wanted, loop);
    if (!readsItem(model, wanted, loop) && !isCheck) return { comparison, key, wanted };
  }
  return undefined;
});

/** `==` lets the equal items through; `!=` does where it guards a `continue`. */
function selects(comparison: Compare): boolean {
  const operator = comparison.operators[0];
  let test: Node = comparison;
  while (test.parent?.kind === "Logical") test = test.parent;
  const skips =
    test.parent?.kind === "Branch" &&
    exitOf(test.parent.body) === "continue" &&
    test.parent.body.statements.length === 1;
  if (operator === "!=") return skips || test.parent?.kind === "While" || isArgumentOfAll(test);
  return (
    (operator === "==" || operator === "is") &&
    !skips &&
    (contextOf(comparison).kind === "tested" ||
      test.parent?.kind === "Comprehension" ||
      test.parent?.kind === "Lambda")
  );
}

function isArgumentOfAll(test: Node): boolean {
  const call = test.parent?.kind === "Comprehension" ? test.parent.parent : undefined;
  return call?.kind === "Call" && call.callee.kind === "Name" && call.callee.id === "all";
}

/** `if i == j: … else: …` picks out the diagonal, and does its work on all the rest. */
function isSelfCheck(comparison: Compare): boolean {
  const owner = comparison.parent;
  if (owner?.kind === "Conditional") return true;
  const statement = owner?.kind === "Branch" ? owner.parent : undefined;
  const rest = statement?.kind === "If" ? statement.orElse : undefined;
  return rest !== undefined && descendants(rest).some(({ kind }) => kind === "Call" || kind === "Subscript");
}

/** `i == j` on the counters of two loops compares positions, not items. */
function isDiagonal(model: Model, key: Expr, wanted: Expr, loop: Loop): boolean {
  const counts = (name: Expr, counted: Loop): boolean =>
    name.kind === "Name" &&
    model.variableOf(name) !== undefined &&
    counterOf(model, counted) === model.variableOf(name);
  return counts(key, loop) && loopsAround(model, loop.node).some((outer) => counts(wanted, outer));
}

/** `while at < len(starts) and starts[at] <= offset`: it steps up to where the outer loop's item belongs. */
export function seeksPosition(model: Model, inner: Loop, outer: Loop): boolean {
  const induction = inductionIn(model, inner);
  if (induction?.kind !== "counter" || induction.descending || outer.node.kind === "While") return false;
  const isEntry = (side: Expr): boolean =>
    namesIn(side).some((name) => model.sameCode(name, induction.subject) && indexedBy(name));
  return conjunctsOf(inner.header).some(
    (test) =>
      test.kind === "Compare" &&
      /^[<>]/.test(test.operators[0] ?? "") &&
      test.operands.some(isEntry) &&
      test.operands.some((side) => !isEntry(side) && readsItem(model, side, outer)),
  );
}

/** `[item for item in items if item.key != key]`: a search whose match is left out. */
export function dropsMatches(model: Model, loop: Loop): boolean {
  const [test] = loop.node.kind === "Clause" ? loop.node.conditions : [];
  if (test?.kind !== "Compare" || !/^(?:!=|is not)$/.test(test.operators[0] ?? "")) return false;
  return (
    test.operands.filter((side) => readsItem(model, side, loop)).length === 1 &&
    test.operands.every((side) => namesIn(side).length > 0)
  );
}

/** For a loop over pairs, an equality between its two items. */
export function searchAmongPairs(model: Model, loop: Loop): Search | undefined {
  const [first, second] = [...loop.variables].map((variable) => new Set([variable]));
  for (const comparison of first && second ? nodesIn(model, loop) : []) {
    if (
      comparison.kind !== "Compare" ||
      comparison.operators.length !== 1 ||
      !selects(comparison) ||
      !first ||
      !second
    )
      continue;
    const [key, wanted] = comparison.operands as [Expr, Expr];
    const readsOne = (side: Expr): boolean => mentions(model, side, first) !== mentions(model, side, second);
    if (readsOne(key) && readsOne(wanted) && mentions(model, key, first) !== mentions(model, wanted, first))
      return { comparison, key, wanted };
  }
  return undefined;
}

/** The table and the comparison in `table[table["id"] == wanted]`, which looks at every row. */
export function maskAt(
  model: Model,
  { object, index }: Subscript,
): { table: Expr; search: Search } | undefined {
  const table = object.kind === "Attribute" && object.name === "loc" ? object.object : object;
  const comparison = index.kind === "Tuple" ? index.items[0] : index;
  if (comparison?.kind !== "Compare" || comparison.operators.join() !== "==") return undefined;
  const [key, wanted] = comparison.operands as [Expr, Expr];
  const isColumn =
    (key.kind === "Attribute" || key.kind === "Subscript") && model.sameCode(key.object, table);
  return isColumn ? { table, search: { comparison, key, wanted } } : undefined;
}

/** `for group in groups: if name in group.members: return group`, which an index of the members would answer. */
export function seeksHolder(model: Model, loop: Loop): boolean {
  const tests = exitTestsOf(loop.node);
  return tests.flatMap(conjunctsOf).some((test) => {
    const [wanted, holder] = test.kind === "Compare" && test.operators[0] === "in" ? test.operands : [];
    return (
      wanted?.kind === "Name" &&
      holder !== undefined &&
      readsItem(model, holder, loop) &&
      !readsItem(model, wanted, loop)
    );
  });
}
