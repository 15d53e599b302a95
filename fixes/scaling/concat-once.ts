import { isKind } from "../../src/analysis/base/type.js";
import type { Accumulation } from "../../src/analysis/cost/accumulation.js";
import { calleeName, namesIn } from "../../src/analysis/semantic/qualified-names.js";
import type { Call, Expr } from "../../src/syntax/ast.js";
import { requireNoComments, codeOf } from "../edit/expressions.js";
import { freshName, imported, stemOf } from "../edit/names-and-imports.js";
import { insertAfter, insertBefore } from "../edit/statements.js";
import type { PatchBuilder, Rewrite } from "../patch.js";
import { requireStable } from "../safety/unchanged.js";
import { requireOnlyAdditions } from "../shared/collecting.js";

export const concatOnce: Rewrite = {
  id: "concat-once",
  rules: ["inplace-concat"],
  summary: "Collects frames or arrays in a list, and concatenates them once after the loop",
  safeWhen:
    "never: NumPy and pandas may choose another type for the result, and the pieces are copied later than before",
  apply(patch, evidence) {
    if (evidence.kind !== "accumulation" || !isKind(evidence.accumulation.type, "array", "frame"))
      return false;
    const { model } = patch;
    const { target } = evidence.accumulation;
    const { loop, steps } = requireOnlyAdditions(patch, evidence.accumulation, evidence.loop);
    const pieces = freshName(patch, loop, `${stemOf(target)}_parts`, "parts");
    const [final, other] = new Set(steps.map((step) => finalCall(patch, step, pieces)));
    if (other) patch.refuse("the pieces are joined in different ways");
    patch.assume(
      `each piece stays as it is until the loop is done, and joining all at once gives ${model.quote(target)} the same type`,
    );
    insertBefore(patch, loop, [`${pieces} = []`]);
    for (const { statement, after } of steps) {
      const call = statement.value as Call;
      for (const { value } of call.keywords) if (namesIn(value).length > 0) requireStable(patch, value, loop);
      requireNoComments(patch, statement);
      patch.replace(statement, `${pieces}.append(${codeOf(model, after[0] as Expr)})`);
    }
    insertAfter(patch, loop, [`if ${pieces}:`, `\t${model.text(target)} = ${final}`]);
    return true;
  },
};

function finalCall(
  patch: PatchBuilder,
  { statement, target, previous, before, after }: Accumulation,
  pieces: string,
): string {
  const { model } = patch;
  const call = statement.value;
  if (call?.kind !== "Call" || call.args.length === 0)
    return patch.refuse("this form does not take a list of pieces");
  const name = calleeName(model, call) ?? "";
  const [first] = call.args;
  const options = call.keywords.map((keyword) => `, ${model.text(keyword)}`).join("");
  if (before.length > 0 || after.length !== 1 || after[0]?.kind === "Starred")
    patch.refuse("it does more than add one piece at the end");
  if (
    name === "numpy.append" &&
    first === previous &&
    call.keywords.every((keyword) => keyword.name === "axis")
  ) {
    const concatenate =
      call.callee.kind === "Attribute"
        ? `${model.text(call.callee.object)}.concatenate`
        : imported(patch, "numpy", "concatenate", call);
    // Without an axis, both flatten each piece, whatever its shape.
    return `${concatenate}([${model.text(target)}, *${pieces}]${options || ", axis=None"})`;
  }
  const isPlain = call.keywords.every((keyword) =>
    /^(?:axis|dim|ignore_index|sort)$/.test(keyword.name ?? ""),
  );
  if (!isPlain || call.args.length !== 1 || first === previous || name.endsWith("union1d"))
    patch.refuse("this call has no form that takes many pieces");
  return `${model.text(call.callee)}([${model.text(target)}, *${pieces}]${options})`;
}
