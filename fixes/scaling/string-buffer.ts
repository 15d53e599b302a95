import { isProven } from "../../src/analysis/base/type.js";
import { type Accumulation, accumulationAt } from "../../src/analysis/cost/accumulation.js";
import { startOf } from "../../src/analysis/semantic/reaching-definitions.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { contextOf } from "../../src/analysis/semantic/use-context.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import { contains, startingIn } from "../../src/source/text.js";
import type { Call, Expr, Name, Statement } from "../../src/syntax/ast.js";
import { requireNoComments, codeOf, termsCode } from "../edit/expressions.js";
import { freshName, imported, stemOf } from "../edit/names-and-imports.js";
import { insertAfter } from "../edit/statements.js";
import type { Rewrite } from "../patch.js";
import { isSizeOnly, requireLocal, requireRunsOn } from "../safety/collection-uses.js";
import { requireNoPartialReads } from "../safety/handlers.js";
import { requirePrivateNames } from "../safety/preconditions.js";

export const stringBuffer: Rewrite = {
  id: "string-buffer",
  rules: ["inplace-concat"],
  summary: "Writes the pieces of a string whose length is read while it grows to a `StringIO`",
  safeWhen:
    "the string is a local that starts empty just before the loop, all pieces are strings, and the loop reads only its length",
  apply(patch, evidence) {
    if (evidence.kind !== "accumulation") return false;
    const { model } = patch;
    const { target, type, extendsInPlace } = evidence.accumulation;
    const loop = evidence.loop.node;
    if (
      type.kind !== "str" ||
      extendsInPlace ||
      target.kind !== "Name" ||
      (loop.kind !== "For" && loop.kind !== "While")
    )
      return false;
    const variable = requireLocal(patch, target);
    const start = startOf(model, variable, loop);
    const steps = startingIn(variable.bindings, loop).map(({ node }) => accumulationAt(model, node));
    const pieces = steps.flatMap((step) => (step && step.before.length === 0 && pieceOf(model, step)) || []);
    const lengths = startingIn(variable.reads, loop).filter(
      (read) => !steps.some((step) => step?.previous === read),
    );
    const isFit = (read: Name): boolean =>
      isSizeOnly(model, read) && !steps.some((step) => step && contains(step.statement, read));
    if (
      !start ||
      !/^(["'])\1$/.test(model.text(start.value)) ||
      pieces.length < steps.length ||
      lengths.length === 0 ||
      !lengths.every(isFit)
    )
      return false;
    if (model.text(start.statement) !== `${target.id} = ${model.text(start.value)}`) return false;

    requirePrivateNames(patch, loop);
    requireRunsOn(patch, loop, variable);
    requireNoPartialReads(patch, variable, loop);
    const buffer = freshName(
      patch,
      { ...loop, start: start.statement.start },
      `${stemOf(target)}_buffer`,
      "buffer",
    );
    patch.replace(start.statement, `${buffer} = ${imported(patch, "io", "StringIO", loop)}()`);
    for (const { statement, code, terms } of pieces) {
      for (const term of terms)
        if (!isProven(typeOf(model, term), "str")) patch.assume(`${model.quote(term)} is a string`);
      requireNoComments(patch, statement);
      patch.replace(statement, `${buffer}.write(${code})`);
    }
    for (const read of lengths) {
      const use = contextOf(read).kind === "tested" ? read : (read.parent as Call);
      requireNoComments(patch, use);
      patch.replace(use, `${buffer}.tell()`);
    }
    insertAfter(patch, loop, [`${target.id} = ${buffer}.getvalue()`]);
    return true;
  },
};

/** What a step adds at the end. `terms` have to be strings; the fields of an f-string need not. */
function pieceOf(
  model: Model,
  { statement, form, after, previous }: Accumulation,
): { statement: Statement; code: string; terms: Expr[] } | undefined {
  const value = statement.value as Expr;
  if (form === "operator" && after.length > 0)
    return {
      statement,
      code: after.length === 1 ? codeOf(model, after[0] as Expr) : termsCode(model, after),
      terms: after,
    };
  const [field] = value.kind === "String" && value.fields.length > 1 ? value.fields : [];
  if (field?.value !== previous || !field.plain) return undefined;
  const [head, tail] = [
    model.text({ start: value.start, end: field.start }),
    model.text({ start: field.end, end: value.end }),
  ];
  return /^f["']$/.test(head) && !/^["']/.test(tail)
    ? { statement, code: head + tail, terms: [] }
    : undefined;
}
