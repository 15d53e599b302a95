// Turns one addition to a string, bytes or tuple into a piece for a list.

import { isKind, isProven, type Type } from "../../src/analysis/base/type.js";
import type { Accumulation } from "../../src/analysis/cost/accumulation.js";
import { assignedValue } from "../../src/analysis/semantic/binder.js";
import { callOf } from "../../src/analysis/semantic/qualified-names.js";
import { resolved } from "../../src/analysis/semantic/reaching-definitions.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import type { Expr } from "../../src/syntax/ast.js";
import { outerRange } from "../../src/syntax/nodes.js";
import { realigned, requireNoComments, codeOf, termsCode } from "../edit/expressions.js";
import type { PatchBuilder } from "../patch.js";
import { requireUncaught } from "../safety/handlers.js";
import { requireOrdinaryOperand } from "../safety/operands.js";

/** Replaces the addition with an `append` to `parts`. */
export function collect(
  patch: PatchBuilder,
  step: Accumulation,
  parts: string,
  kind: Type["kind"],
  prepends: boolean,
): void {
  const { model } = patch;
  const { statement, form, before, after } = step;
  const [first] = prepends ? before : after;
  if (form !== "operator" || !first) return collectFormatted(patch, step, parts, prepends);
  const { code, isItem } = pieceOf(patch, step, kind, prepends);
  const opening = `${parts}.${kind === "tuple" && !isItem ? "extend" : "append"}(`;
  const column = model.file.source.position(statement.start).column - 1 + opening.length;
  patch.replace(statement, `${opening}${realigned(model, first, code, column)})`);
}

/** What `+` adds. For a tuple of one item, that item. */
export function pieceOf(
  patch: PatchBuilder,
  { statement, before, after }: Accumulation,
  kind: Type["kind"],
  prepends: boolean,
): { code: string; isItem: boolean } {
  const { model } = patch;
  const terms = prepends ? before : after;
  const [first, last] = [terms[0] as Expr, terms.at(-1) as Expr];
  const types = terms.map((term) => typeOf(model, term));
  if (types.some((type) => isKind(type, "bytearray", "view")))
    patch.refuse("a piece is a buffer that may change before the pieces are joined");
  if (types.some((type) => /^collections\.User/.test(type.origin ?? "")))
    patch.refuse("a piece is of a class that `+` accepts and `join` does not");
  for (const term of terms) requireOrdinaryOperand(patch, typeOf(model, term), kind, model.quote(term));
  const isSure = types.every((type) => isProven(type, kind) && !type.optional);
  // `+` would have raised at once for a piece of the wrong type; `append` does not.
  if (!isSure) requireUncaught(patch, statement, /TypeError/);
  if (!isSure && prepends) patch.assume(`${model.quote(first)} is ${kind === "str" ? "a string" : "bytes"}`);
  if (!isSure && kind === "bytes" && !prepends && terms.length > 1)
    patch.assume(`${model.quote(first)} is bytes`);
  if (terms.some(({ parent }) => parent?.parens && parent !== statement.value))
    requireNoComments(patch, statement);
  const range = { start: outerRange(first).start, end: outerRange(last).end };
  const single =
    kind === "tuple" &&
    first.kind === "Tuple" &&
    first === last &&
    first.items.length === 1 &&
    first.items[0]?.kind !== "Starred"
      ? first.items[0]
      : undefined;
  let piece = single
    ? codeOf(model, single)
    : first === last && (first.kind === "Tuple" || !first.parens)
      ? codeOf(model, first)
      : termsCode(model, terms);
  if (kind === "bytes" && !isSure && !prepends && terms.length === 1 && mayBeReused(model, first))
    patch.assume(`${model.quote(first)} is bytes, and not a buffer that is filled again`);
  if (
    first === last &&
    first.parens &&
    !single &&
    first.kind !== "Tuple" &&
    !/^(?:Yield|Walrus)$/.test(first.kind)
  )
    piece = piece.slice(1, -1);
  if (
    first === last &&
    !first.parens &&
    /[\r\n]/.test(model.text(first)) &&
    piece === `(${model.text(first)})` &&
    first.kind !== "Tuple"
  )
    piece = model.text(first);
  requireNoComments(patch, single ? statement : { start: statement.start, end: range.start });
  requireNoComments(patch, { start: range.end, end: statement.end });
  return { code: piece, isItem: single !== undefined };
}

/** The `value` in `bytes([value])`. */
export function byteIn(model: Model, piece: Expr | undefined): Expr | undefined {
  const [display, more] = callOf(model, piece, "bytes")?.args ?? [];
  const [only, second] =
    !more && (display?.kind === "List" || display?.kind === "Tuple") ? display.items : [];
  return second || only?.kind === "Starred" ? undefined : only;
}

/** The result of an operator or of a call such as `read` is new, and a literal never changes. */
function mayBeReused(model: Model, piece: Expr): boolean {
  const bindings = piece.kind === "Name" ? model.variableOf(piece)?.bindings : undefined;
  const isLiteral = bindings?.every(
    ({ name, node }) => node.kind === "Assign" && assignedValue(name)?.kind === "String",
  );
  const source = resolved(model, piece);
  const isNewBytes = source.kind === "Call" && typeOf(model, source).kind === "bytes";
  return piece.kind !== "Binary" && !isLiteral && !isNewBytes;
}

/** `f"{route}/{step}"` adds `f"/{step}"`. */
function collectFormatted(
  patch: PatchBuilder,
  { statement, previous }: Accumulation,
  parts: string,
  prepends: boolean,
): void {
  const { model } = patch;
  const value = statement.value as Expr;
  const field =
    value.kind === "String" ? value.fields.find((each) => each.value === previous && each.plain) : undefined;
  const head = field && model.text({ start: value.start, end: field.start });
  const tail = field && model.text({ start: field.end, end: value.end });
  const isAtEnd = prepends ? /^(["'])(?:\1\1)?$/.test(tail ?? "") : /^\w+(["'])(?:\1\1)?$/.test(head ?? "");
  // Taking the field out must not bring two quotes or two braces together, or leave a backslash before the end.
  if (!isAtEnd || (prepends ? /["'\\]$/.test(head ?? "") : /^["']/.test(tail ?? "")))
    patch.refuse("the old value is not simply at one end of the new one");
  requireNoComments(patch, statement);
  patch.replace(statement, `${parts}.append(${withoutIdlePrefix(value, `${head}${tail}`)})`);
}

/** An f-string that has lost its only field needs no `f`. */
function withoutIdlePrefix(original: Expr, code: string): string {
  const isIdle =
    original.kind === "String" &&
    original.fields.length === 1 &&
    !/[{}]/.test(code) &&
    /^f(["'])[^"']*\1$/.test(code);
  return isIdle ? code.slice(1) : code;
}
