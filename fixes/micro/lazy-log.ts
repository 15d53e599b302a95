import { isBuiltin } from "../../src/analysis/base/type.js";
import { isInert } from "../../src/analysis/effects/side-effects.js";
import { isStandardLogger } from "../../src/analysis/patterns/logging.js";
import { methodCall } from "../../src/analysis/semantic/qualified-names.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import type { Binary, Expr, StringLiteral } from "../../src/syntax/ast.js";
import { outerRange } from "../../src/syntax/nodes.js";
import { requireNoComments, codeOf } from "../edit/expressions.js";
import type { PatchBuilder, Rewrite } from "../patch.js";

export const lazyLog: Rewrite = {
  id: "lazy-log",
  rules: ["eager-log-format"],
  summary: "Turns an f-string, a `format` or a `%` into a template and its arguments",
  safeWhen: "never: handlers and filters can see the template, and the values are formatted later",
  apply(patch: PatchBuilder, evidence) {
    if (evidence.kind !== "log-message") return false;
    const { model } = patch;
    const { call, message } = evidence;
    requireNoComments(patch, outerRange(message));
    const parts =
      message.kind === "String"
        ? fromFields(patch, message)
        : message.kind === "Binary"
          ? fromPercent(patch, message)
          : fromFormat(patch, message);
    const logger = methodCall(call)?.receiver;
    if (logger && !isStandardLogger(model, logger))
      patch.assume(`${model.quote(logger)} is a standard logger`);
    patch.assume(
      "no handler or filter reads the record's template, or formats it after its values have changed",
    );
    patch.replace(outerRange(message), parts.join(", "));
    return true;
  },
};

function fromFields(patch: PatchBuilder, message: StringLiteral): string[] {
  const { model } = patch;
  const values = message.fields.map(({ value }) => value);
  if (message.fields.some((field, index) => field.start < (message.fields[index - 1]?.end ?? 0)))
    patch.refuse("a field has a format of its own");
  // Without its expressions, an f-string is what `format` takes.
  const blanked = codeOf(
    model,
    message,
    values.map((value) => ({ ...outerRange(value), text: "" })),
  );
  return fromBraces(patch, blanked.replace(/^f/i, ""), values);
}

function fromFormat(patch: PatchBuilder, message: Expr): string[] {
  const method = methodCall(message);
  if (!method || method.call.keywords.length > 0 || method.call.args.some(({ kind }) => kind === "Starred"))
    patch.refuse("the values are not written out one by one");
  return fromBraces(patch, patch.model.text(method.receiver), method.call.args);
}

/** An escape by number or name could hide a `%` or a brace. */
const PLAIN_LITERAL = /^(["'])(?:(?!\1)[^\\\r\n]|\\[^xuUN0-7\r\n])*\1$/;

function fromBraces(patch: PatchBuilder, literal: string, values: readonly Expr[]): string[] {
  const { model } = patch;
  if (!PLAIN_LITERAL.test(literal)) patch.refuse("the message is not one plain string");
  const conversions: (string | undefined)[] = [];
  const template = literal.replace(/\{\{|\}\}|\{(?:!([rsa]))?\}|[{}%]/g, (piece, conversion?: string) => {
    if (piece === "%") return "%%";
    if (piece === "{{" || piece === "}}") return piece.slice(1);
    if (piece.length === 1) patch.refuse("a field has a name or a format of its own");
    conversions.push(conversion);
    return `%${conversion ?? "s"}`;
  });
  if (values.length === 0 || conversions.length !== values.length)
    patch.refuse("the fields and the values do not pair up");
  if (values.some((value, index) => !conversions[index] && !isInert(model, typeOf(model, value))))
    patch.assume("`str` and `format` show its values alike");
  return [template, ...values.map((value) => codeOf(model, value))];
}

function fromPercent(patch: PatchBuilder, { left, right }: Binary): string[] {
  const { model } = patch;
  const values = right.kind === "Tuple" ? right.items : [right];
  const type = typeOf(model, right);
  if (values.length === 0 || (right.kind !== "Tuple" && type.kind === "tuple"))
    patch.refuse("the values are not written out one by one");
  if (right.kind !== "Tuple" && !isBuiltin(type)) patch.assume(`${model.quote(right)} is not a tuple`);
  return [model.text(left), ...values.map((value) => codeOf(model, value))];
}
