// Code that is copied with some of its parts exchanged.

import { integerValue } from "../../src/analysis/semantic/qualified-names.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { isTotallyOrdered } from "../../src/analysis/types/hashability.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import type { Edit } from "../../src/source/edits.js";
import type { Expr, Name, Node } from "../../src/syntax/ast.js";
import { descendants } from "../../src/syntax/walk.js";
import { codeOf } from "./expressions.js";

/** The code of `expr`, with each outermost part for which `exchange` gives code replaced by that. */
export function substituted(model: Model, expr: Expr, exchange: (part: Node) => string | undefined): string {
  return exchange(expr) ?? codeOf(model, expr, exchangesIn(expr, exchange));
}

export function exchangesIn(root: Node, exchange: (part: Node) => string | undefined): Edit[] {
  const edits: Edit[] = [];
  for (const part of descendants(root)) {
    const text = part.start < (edits.at(-1)?.end ?? 0) ? undefined : exchange(part);
    if (text !== undefined) edits.push({ start: part.start, end: part.end, text });
  }
  return edits;
}

/** The code of `expr`, with `code` wherever it reads the variable that `name` binds. */
export function withValue(model: Model, expr: Expr, name: Name, code: string): string {
  const variable = model.variableOf(name);
  return substituted(model, expr, (part) =>
    part.kind === "Name" && model.variableOf(part) === variable ? code : undefined,
  );
}

const OPPOSITES: Readonly<Record<string, string>> = {
  "==": "!=",
  "!=": "==",
  in: "not in",
  "not in": "in",
  is: "is not",
  "is not": "is",
};
const OPPOSITE_ORDERS: Readonly<Record<string, string>> = { "<": ">=", "<=": ">", ">": "<=", ">=": "<" };

/** The test that holds where `test` does not. `codeFor` writes its parts. */
export function negated(model: Model, test: Expr, codeFor: (part: Expr) => string): string {
  const grouped = (part: Expr): string =>
    /^(?:Logical|Conditional|Lambda|Compare)$/.test(part.kind) ||
    (part.kind === "Unary" && part.operator === "not")
      ? `(${codeFor(part)})`
      : codeFor(part);
  if (test.kind === "Unary" && test.operator === "not")
    return test.operand.kind === "Conditional" ? grouped(test.operand) : codeFor(test.operand);
  if (test.kind === "Compare" && test.operators.length === 1) {
    const operator = test.operators[0] as string;
    // With a NaN or a set, `a < b` and `a >= b` can both be false.
    const isOrdered = test.operands.every((side) => isTotallyOrdered(typeOf(model, side)));
    const opposite = OPPOSITES[operator] ?? (isOrdered ? OPPOSITE_ORDERS[operator] : undefined);
    if (opposite) return test.operands.map(grouped).join(` ${opposite} `);
  }
  return `not ${grouped(test)}`;
}

/** `b` in `(a, b)[1]`, where the tuple is written out and assigns to nothing. */
export function memberAt(tuple: Expr, index: Expr): Expr | undefined {
  const position = integerValue(index);
  const isPlain =
    tuple.kind === "Tuple" && !descendants(tuple).some(({ kind }) => kind === "Starred" || kind === "Walrus");
  return isPlain && position !== undefined ? tuple.items.at(position) : undefined;
}
