import { isBuiltin, isProven } from "../../src/analysis/base/type.js";
import { callOf } from "../../src/analysis/semantic/qualified-names.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import type { Expr } from "../../src/syntax/ast.js";
import { requireNoComments, operandOf, codeOf, argumentCode } from "../edit/expressions.js";
import { builtin } from "../edit/names-and-imports.js";
import type { PatchBuilder, Rewrite } from "../patch.js";
import { requirePure } from "../safety/preconditions.js";
import { requireQuietOption } from "./options.js";

export const dropCopy: Rewrite = {
  id: "drop-copy",
  rules: ["needless-copy"],
  summary: "Drops the spare `list()` or `tuple()`",
  safeWhen:
    "the outer call reads all the items before it uses any, or they come from a builtin collection that it cannot change",
  apply(patch: PatchBuilder, evidence) {
    if (evidence.kind !== "double-copy") return false;
    const { model } = patch;
    const { outer, spare } = evidence;
    const items = spare.args[0] as Expr;
    for (const { callee } of [outer, spare])
      if (callee.kind === "Name" && !model.variableOf(callee)) builtin(patch, callee.id, outer);
    requireNoComments(patch, { start: spare.start, end: items.start });
    requireNoComments(patch, { start: items.end, end: spare.end });
    if (spare === outer) {
      patch.replace(spare, operandOf(model, items));
      return true;
    }
    const type = typeOf(model, items);
    if (callOf(model, outer, "sorted", "list", "tuple")) {
      // The options are now worked out before the items are read.
      for (const { value } of outer.keywords)
        if (value.kind !== "Lambda" && !callOf(model, value, "operator.itemgetter", "operator.attrgetter"))
          requirePure(patch, value);
    } else {
      for (const { value } of outer.keywords) requireQuietOption(patch, value);
      if (!isBuiltin(type))
        patch.assume(`reading ${model.quote(items)} does not change the items that it has already given`);
    }
    // From a set or a dict, a set is sized in advance, which can change the order of its items.
    const isSequence = isProven(
      type,
      "list",
      "tuple",
      "deque",
      "range",
      "str",
      "bytes",
      "keys",
      "values",
      "items",
    );
    if (callOf(model, outer, "set", "frozenset") && !isSequence)
      patch.assume("nothing depends on the order of the set");
    const code = codeOf(model, items);
    patch.replace(
      spare,
      outer.keywords.length === 0 && /^\s*\)$/.test(model.text({ start: spare.end, end: outer.end }))
        ? argumentCode(items, code)
        : code,
    );
    return true;
  },
};
