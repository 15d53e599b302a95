import { isBuiltin, isProven } from "../../src/analysis/base/type.js";
import { hasFixedItems } from "../../src/analysis/patterns/needless-copies.js";
import { wholeOf } from "../../src/analysis/semantic/loops.js";
import { methodCall } from "../../src/analysis/semantic/qualified-names.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import type { Expr } from "../../src/syntax/ast.js";
import { requireNoComments, operandOf } from "../edit/expressions.js";
import { builtin } from "../edit/names-and-imports.js";
import type { PatchBuilder, Rewrite } from "../patch.js";
import { requireStable } from "../safety/unchanged.js";

export const dropListCast: Rewrite = {
  id: "drop-list-cast",
  rules: ["unnecessary-list-cast"],
  summary: "Loops over the collection itself",
  safeWhen: "the collection is known to be immutable, or nothing that the loop runs can change it",
  apply(patch: PatchBuilder, evidence) {
    if (evidence.kind !== "copy-to-loop") return false;
    const { model } = patch;
    const { copy, loop } = evidence;
    const items = copy.args[0] as Expr;
    const type = typeOf(model, items);
    builtin(patch, model.text(copy.callee), copy);
    if (!isBuiltin(type)) patch.assume(`${model.quote(items)} is a builtin collection, not an iterator`);
    if (!hasFixedItems(type)) requireStable(patch, items, wholeOf(loop), { shallow: true });
    requireNoComments(patch, copy);
    const keys = methodCall(items);
    patch.replace(
      copy,
      operandOf(
        model,
        keys?.name === "keys" && isProven(typeOf(model, keys.receiver), "dict") ? keys.receiver : items,
      ),
    );
    return true;
  },
};
