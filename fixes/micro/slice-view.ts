import { isProven } from "../../src/analysis/base/type.js";
import { isChecksum } from "../../src/analysis/patterns/needless-copies.js";
import { isOpenedFile } from "../../src/analysis/semantic/file-objects.js";
import { methodCall } from "../../src/analysis/semantic/qualified-names.js";
import { resolved } from "../../src/analysis/semantic/reaching-definitions.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import type { Expr } from "../../src/syntax/ast.js";
import { codeOf } from "../edit/expressions.js";
import { builtin, freshName, stemOf } from "../edit/names-and-imports.js";
import { insertBefore } from "../edit/statements.js";
import type { PatchBuilder, Rewrite } from "../patch.js";
import { cannotRaise, isNotNoneAt } from "../safety/cannot-raise.js";
import { anchorFor } from "../safety/hoist-point.js";
import { requireStable } from "../safety/unchanged.js";

export const sliceView: Rewrite = {
  id: "slice-view",
  rules: ["memoryview-over-bytes"],
  summary: "Makes one memoryview before the loop, and slices that",
  safeWhen: "a local is known to hold `bytes`, and the slice goes to `zlib`, `hashlib` or a file from `open`",
  apply(patch: PatchBuilder, evidence) {
    if (evidence.kind !== "buffer-slice") return false;
    const { model } = patch;
    const { slice, consumer, loop } = evidence;
    const data = slice.object;
    if (data.kind !== "Name" && data.kind !== "Attribute")
      patch.refuse("the bytes have no name of their own");
    const anchor = anchorFor(patch, data, loop);
    requireStable(patch, data, anchor.region);
    const type = typeOf(model, data);
    if (type.optional && !isNotNoneAt(model, data, anchor.statement))
      patch.refuse(`${model.quote(data)} may be \`None\` before the loop`);
    if (!isProven(type, "bytes") || !cannotRaise(model, data, anchor.statement))
      patch.assume(`${model.quote(data)} always holds bytes before the loop`);
    const receiver = methodCall(consumer)?.receiver;
    const isKnown =
      isChecksum(model, consumer) || (receiver && (isOpenedFile(model, receiver) || isHash(model, receiver)));
    if (!isKnown) patch.assume(`${model.quote(consumer.callee)} treats a memoryview as it does bytes`);
    const name = freshName(patch, anchor.statement, `${stemOf(data)}_view`);
    insertBefore(patch, anchor.statement, [
      `${name} = ${builtin(patch, "memoryview", slice)}(${codeOf(model, data)})`,
    ]);
    patch.replace(data, name);
    return true;
  },
};

function isHash(model: Model, expr: Expr): boolean {
  const value = resolved(model, expr);
  return value.kind === "Call" && isChecksum(model, value);
}
