import { hasFixedItems } from "../../src/analysis/copies.js";
import { isBuiltin } from "../../src/analysis/effects.js";
import { typeOf } from "../../src/analysis/inference.js";
import { wholeOf } from "../../src/analysis/loops.js";
import type { Expr } from "../../src/syntax/ast.js";
import { operandOf, requireNoComments } from "../layout.js";
import { builtin } from "../naming.js";
import type { PatchBuilder, Rewrite } from "../patch.js";
import { requireStable } from "../stability.js";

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
    patch.replace(copy, operandOf(model, items));
    return true;
  },
};
