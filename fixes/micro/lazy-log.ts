import { isBuiltin, isInert } from "../../src/analysis/effects.js";
import { typeOf } from "../../src/analysis/inference.js";
import { isStandardLogger } from "../../src/analysis/logging.js";
import { methodCall } from "../../src/analysis/names.js";
import type { Binary, StringLiteral } from "../../src/syntax/ast.js";
import { outerRange } from "../../src/syntax/operators.js";
import { codeOf, requireNoComments } from "../layout.js";
import type { PatchBuilder, Rewrite } from "../patch.js";

export const lazyLog: Rewrite = {
  id: "lazy-log",
  rules: ["eager-log-format"],
  summary: "Turns an f-string or a `%` into a template and its arguments",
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
          : patch.refuse("the fields of `format` have no exact counterpart in a `%` template");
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
  const literal = (start: number, end: number): string =>
    model
      .text({ start, end })
      .replaceAll("%", "%%")
      .replace(/([{}])\1/g, "$1");
  let template = "";
  let done = message.start + 1;
  for (const field of message.fields) {
    const conversion = /^(?:!([rsa]))?\}$/.exec(
      model.text({ start: outerRange(field.value).end, end: field.end }),
    );
    if (!conversion || field.start < done) patch.refuse("a field has a format of its own");
    if (!conversion[1] && !isInert(model, typeOf(model, field.value)))
      patch.assume("`str` and `format` show its values alike");
    template += `${literal(done, field.start)}%${conversion[1] ?? "s"}`;
    done = field.end;
  }
  template += literal(done, message.end);
  const isOneLiteral =
    /^f/i.test(model.text(message)) && /^(["'])(?:(?!\1)[^\\\r\n]|\\[^xuUN0-7\r\n])*\1$/.test(template);
  if (!isOneLiteral) patch.refuse("the message is not one plain f-string");
  return [template, ...message.fields.map(({ value }) => codeOf(model, value))];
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
