// The tests that an item has to pass before a loop does anything with it, however they are spelled.

import { conjunctsOf } from "../../src/analysis/loops/induction.js";
import { callOf } from "../../src/analysis/semantic/qualified-names.js";
import { Model } from "../../src/analysis/semantic/semantic-model.js";
import { overlap } from "../../src/source/edits.js";
import type {
  Branch,
  Clause,
  Compare,
  Comprehension,
  Expr,
  For,
  If,
  Statement,
} from "../../src/syntax/ast.js";
import { outerRange } from "../../src/syntax/nodes.js";
import { requireNoComments } from "../edit/expressions.js";
import { commentsAbove, removeUncommented, unwrap } from "../edit/statements.js";
import type { PatchBuilder } from "../patch.js";

export interface Filter {
  test: Expr;
  /** False where the test guards a `continue`. */
  holds: boolean;
}

/** In the order in which they run. */
export function filtersOf(model: Model, loop: For | Clause): Filter[] {
  if (loop.kind === "For") return filtersIn(loop.body.statements);
  const owner = loop.parent as Comprehension;
  const isAny = owner.clauses.at(-1) === loop && callOf(model, owner.parent, "any");
  return [...loop.conditions, ...(isAny ? [owner.element] : [])]
    .flatMap(conjunctsOf)
    .map((test) => ({ test, holds: true }));
}

function filtersIn([first, ...rest]: readonly Statement[]): Filter[] {
  const [branch, other] = first?.kind === "If" && !first.orElse ? first.branches : [];
  if (!branch || other) return [];
  if (isSkip(branch))
    return [...disjunctsOf(branch.test).map((test) => ({ test, holds: false })), ...filtersIn(rest)];
  if (rest.length > 0) return [];
  return [
    ...conjunctsOf(branch.test).map((test) => ({ test, holds: true })),
    ...filtersIn(branch.body.statements),
  ];
}

function isSkip({ body }: Branch): boolean {
  return body.statements[0]?.kind === "Continue";
}

function disjunctsOf(test: Expr): Expr[] {
  return test.kind === "Logical" && test.operator === "or" ? test.operands.flatMap(disjunctsOf) : [test];
}

/** The comparison of a filter that lets only equal values through. */
export function equalityOf({ test, holds }: Filter): Compare | undefined {
  return test.kind === "Compare" && test.operators.join() === (holds ? "==" : "!=") ? test : undefined;
}

/** Takes out tests that every item now passes. Where that cannot be done tidily, it does no harm to leave one. */
export function dropFilters(patch: PatchBuilder, tests: readonly Expr[]): void {
  const isPassed = (test: Expr): boolean =>
    tests.includes(test) || (test.kind === "Logical" && test.operands.every(isPassed));
  const outermost = (test: Expr): Expr => (test.parent?.kind === "Logical" ? outermost(test.parent) : test);
  for (const whole of new Set(tests.map(outermost))) {
    const branch = whole.parent?.kind === "Branch" && isPassed(whole) ? whole.parent : undefined;
    if (branch && isSkip(branch) && commentsAbove(patch.model, branch.parent as If).length > 0)
      patch.refuse("a comment describes the test that a dict would replace");
    patch.attempt(() => {
      if (isPassed(whole)) dropWhole(patch, whole, isPassed);
      else dropOperands(patch, whole, isPassed);
      if (overlap(patch.edits)) patch.refuse("one test is inside another");
    });
  }
}

function cut(patch: PatchBuilder, start: number, end: number): void {
  requireNoComments(patch, { start, end });
  patch.replace({ start, end }, "");
}

function dropOperands(patch: PatchBuilder, test: Expr, isPassed: (test: Expr) => boolean): void {
  const operands = test.kind === "Logical" ? test.operands : [];
  const lastKept = operands.findLastIndex((operand) => !isPassed(operand));
  for (const [index, operand] of operands.entries()) {
    const { start, end } = outerRange(operand);
    if (!isPassed(operand)) dropOperands(patch, operand, isPassed);
    else if (index < lastKept) cut(patch, start, outerRange(operands[index + 1] as Expr).start);
    else cut(patch, outerRange(operands[index - 1] as Expr).end, end);
  }
}

function dropWhole(patch: PatchBuilder, test: Expr, isPassed: (test: Expr) => boolean): void {
  const owner = test.parent;
  if (owner?.kind === "Clause") {
    const before = owner.conditions[owner.conditions.indexOf(test) - 1] ?? owner.iterable;
    return cut(patch, outerRange(before).end, outerRange(test).end);
  }
  if (owner?.kind !== "Branch") return;
  const statement = owner.parent as If;
  if (isSkip(owner)) {
    requireNoComments(patch, statement);
    removeUncommented(patch, statement);
    return;
  }
  const innermost = (branch: Branch): Branch => {
    const [inner] = branch.body.statements[0]?.kind === "If" ? branch.body.statements[0].branches : [];
    return inner && isPassed(inner.test) && !isSkip(inner) ? innermost(inner) : branch;
  };
  const last = innermost(owner);
  unwrap(patch, statement, outerRange(last.test), last.body);
}
