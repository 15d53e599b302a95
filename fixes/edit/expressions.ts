// The code of expressions, with the parentheses and line breaks that their new place needs.

import { perFile } from "../../src/analysis/semantic/query.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { applyEdits, shifted, type Edit } from "../../src/source/edits.js";
import { type Range } from "../../src/source/text.js";
import type { Expr, Node } from "../../src/syntax/ast.js";
import { outerRange } from "../../src/syntax/nodes.js";
import { blankTrivia } from "../../src/syntax/trivia.js";
import { enclosing } from "../../src/syntax/walk.js";
import type { PatchBuilder } from "../patch.js";
import { commentsIn, lineStartOf, lineIndentation, indentUnit } from "./statements.js";

export function requireNoComments(patch: PatchBuilder, range: Range): void {
  if (commentsIn(patch.model, range).length > 0)
    patch.refuse("a comment inside the expression would be lost");
}

/** A name needs none of the parentheses that the expression had. */
export function replaceByName(patch: PatchBuilder, expr: Expr, name: string): void {
  const whole = outerRange(expr);
  patch.replace(commentsIn(patch.model, whole).length === 0 ? whole : expr, name);
}

/** `code`, which has moved from `from` to `column`, with the lines that were aligned under its start still so. */
export function realigned(model: Model, from: Expr, code: string, column: number): string {
  const old = " ".repeat(from.start - lineStartOf(model, from.start));
  const [, ...later] = code.split(/\r\n?|\n/);
  const isAligned = later.every((line) => line.startsWith(old) && /^\S/.test(line.slice(old.length)));
  // A line break inside a string is part of its value.
  if (!isAligned || /"""|'''|\\[\r\n]|\{[^}]*[\r\n]/.test(code)) return code;
  return code.replace(/(?<=[\r\n]) +/g, " ".repeat(column));
}

/** An expression's text, to be written somewhere else: it keeps the parentheses that its line breaks need. */
export function codeOf(model: Model, expr: Expr, edits: readonly Edit[] = []): string {
  const text = applyEdits(model.text(expr), shifted(edits, -expr.start));
  const isLoose =
    /^(?:Walrus|Yield)$/.test(expr.kind) ||
    ((expr.kind === "Tuple" || /[\r\n]/.test(text)) && !isBracketed(model, expr));
  return isLoose ? `(${text})` : text;
}

function isBracketed(model: Model, expr: Expr): boolean {
  if (expr.kind === "Tuple")
    return expr.items[0] === undefined || outerRange(expr.items[0]).start > expr.start;
  const head = expr.kind === "Call" ? expr.callee : expr.kind === "Subscript" ? expr.object : undefined;
  return head
    ? !/[\r\n]/.test(model.text({ start: expr.start, end: head.end + 1 }))
    : /^(?:List|Set|Dict|Comprehension)$/.test(expr.kind);
}

/** `codeOf`, fit to stand before a dot or beside any operator. */
export function operandOf(model: Model, expr: Expr): string {
  const code = codeOf(model, expr);
  const isTight =
    /^(?:Name|Attribute|Subscript|Call|List|Set|Dict|Comprehension|String|Number|Constant|Tuple)$/.test(
      expr.kind,
    ) || code !== model.text(expr);
  return isTight ? code : `(${code})`;
}

/** The quote that the file uses most. */
export const quoteOf = perFile((model: Model): string => {
  const marks = model.file.nodes.flatMap(
    (node) => (node.kind === "String" && /^\w*(["'])(?!\1\1)/.exec(model.text(node))?.[1]) || [],
  );
  return marks.filter((mark) => mark === "'").length * 2 > marks.length ? "'" : '"';
});

/** The line length of Black and Ruff. */
const LINE_LENGTH = 88;

/** Parts in brackets, to take the place of `at`: on one line if they fit, and else each on its own. */
export function bracketed(
  model: Model,
  at: Node,
  opener: string,
  parts: readonly string[],
  closer: string,
): string {
  const { source } = model.file;
  const flat = opener + parts.join(" ") + closer;
  if (source.position(at.start).column + flat.length <= LINE_LENGTH || enclosing(at, "String")) return flat;
  const start = source.lineEndAt(at.start) + lineIndentation(model, at.start);
  return opener + parts.map((part) => start + indentUnit(model, at) + part).join("") + start + closer;
}

/** The later terms of a sum, without the parentheses that held them to its first. */
export function termsCode(model: Model, terms: readonly Expr[]): string {
  const [first, last] = [terms[0] as Expr, terms.at(-1) as Expr];
  const isGrouped = terms.some(
    ({ parent }) => parent?.kind === "Binary" && parent.parens && parent !== last.parent,
  );
  if (!isGrouped) return model.text({ start: outerRange(first).start, end: outerRange(last).end });
  return terms
    .map((term) => model.text(outerRange(term)))
    .join(last.parent?.kind === "Binary" ? ` ${last.parent.operator} ` : " + ");
}

/** A comparison that takes the place of `at`, in parentheses if what is around it binds tighter. */
export function asComparison(at: Node, code: string): string {
  const { parent } = at;
  const isTight =
    /^(?:Binary|Compare|Attribute|Subscript|Starred|Await)$/.test(parent?.kind ?? "") ||
    (parent?.kind === "Unary" && parent.operator !== "not");
  return isTight && !at.parens ? `(${code})` : code;
}

/** The `code` of `expr`, fit to follow the `in` or the `if` of a comprehension. */
export function clauseCode(expr: Expr, code: string): string {
  return /^(?:Conditional|Lambda)$/.test(expr.kind) && !isInParentheses(code) ? `(${code})` : code;
}

function isInParentheses(code: string): boolean {
  const { text } = blankTrivia(code);
  let depth = 0;
  for (const mark of text.slice(0, -1)) {
    depth += mark === "(" ? 1 : mark === ")" ? -1 : 0;
    if (depth === 0) return false;
  }
  return true;
}

/** The `code` of `expr` as the only argument of a call, where a generator needs no parentheses of its own. */
export function argumentCode(expr: Expr, code: string): string {
  return expr.kind === "Comprehension" && expr.flavor === "generator" ? code.slice(1, -1) : code;
}
