import { isProven } from "../../src/analysis/base/type.js";
import { frameOf } from "../../src/analysis/semantic/binder.js";
import { variablesIn } from "../../src/analysis/semantic/qualified-names.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import { outerRange } from "../../src/syntax/nodes.js";
import { requireNoComments } from "../edit/expressions.js";
import type { PatchBuilder, Rewrite } from "../patch.js";
import { requireUncaught } from "../safety/handlers.js";
import { requirePrivateNames, requireUnreadAfter, usesReflection } from "../safety/preconditions.js";

export const dictView: Rewrite = {
  id: "dict-view",
  rules: ["incorrect-dictionary-iterator"],
  summary: "Loops over the dict itself, or over its `values()`",
  safeWhen: "it is known to be a dict",
  apply(patch: PatchBuilder, evidence) {
    if (evidence.kind !== "half-used-items") return false;
    const { model } = patch;
    const { header, table, used, unused } = evidence;
    if (header.kind === "For") {
      requirePrivateNames(patch, header);
      requireUnreadAfter(patch, variablesIn(model, unused), unused);
    } else if (usesReflection(model, frameOf(header)))
      patch.refuse("the code around it looks at its own variables by name");
    const type = typeOf(model, table);
    if (!isProven(type, "dict") || type.optional) requireUncaught(patch, table, /AttributeError/, 0);
    if (!isProven(type, "dict")) patch.assume(`${model.quote(table)} is a dict, or iterates like one`);
    const view = { start: outerRange(table).end, end: header.iterable.end };
    requireNoComments(patch, header.target);
    requireNoComments(patch, view);
    patch.replace(header.target, model.text(used));
    patch.replace(view, used.start < unused.start ? "" : model.text(view).replace("items", "values"));
    return true;
  },
};
