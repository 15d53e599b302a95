import { callOf } from "../../src/analysis/semantic/qualified-names.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import type { Comprehension, Node } from "../../src/syntax/ast.js";
import { outerRange } from "../../src/syntax/nodes.js";
import { builtin } from "../edit/names-and-imports.js";
import { indentationOf, lineIndentation } from "../edit/statements.js";
import type { PatchBuilder, Rewrite } from "../patch.js";
import { requireUncaught } from "../safety/handlers.js";
import { requireAnyFrame, requireNoStopIteration } from "../safety/inner-frame.js";
import { isFrozen, requirePure } from "../safety/preconditions.js";
import { requireTraceless } from "../safety/skippable.js";
import { requireQuietOption } from "./options.js";

export const generator: Rewrite = {
  id: "generator",
  rules: ["use-generator"],
  summary: "Drops the brackets, so that the list becomes a generator",
  safeWhen: "making the items has no effects, or they are all still made and are plain numbers or strings",
  apply(patch: PatchBuilder, evidence) {
    if (evidence.kind !== "reduced-list") return false;
    const { model } = patch;
    const { call, list } = evidence;
    if (call.callee.kind === "Name" && !model.variableOf(call.callee)) builtin(patch, call.callee.id, call);
    requireAnyFrame(patch, list);
    requireNoStopIteration(patch, list);
    const item = typeOf(model, list.element);
    if (callOf(model, call, "any", "all")) {
      // The items after the deciding one are no longer made, and an iterator is no longer used up.
      requireTraceless(patch, list);
      requireUncaught(patch, call, /./);
    } else if (call.keywords.length > 0 || !isFrozen(item) || item.optional) {
      // Each item is now used before the next is made.
      requirePure(patch, list);
      for (const { value } of call.keywords) requireQuietOption(patch, value);
    }
    const isAlone = /^\(\s*\[\]\s*\)$/.test(
      `${model.text({ start: outerRange(call.callee).end, end: list.start })}[]${model.text({ start: list.end, end: call.end })}`,
    );
    if (isAlone)
      patch.replace({ start: outerRange(call.callee).end, end: call.end }, `(${unbracketed(model, list)})`);
    else {
      patch.replace({ start: list.start, end: list.start + 1 }, "(");
      patch.replace({ start: list.end - 1, end: list.end }, ")");
    }
    return true;
  },
};

/** What is between the brackets. If they stood on lines of their own inside the call's, it moves out a level. */
function unbracketed(model: Model, list: Comprehension): string {
  const inside = model.text({ start: list.start + 1, end: list.end - 1 });
  const own = indentationOf(model, list);
  if (own === undefined) return inside;
  const { source } = model.file;
  const outer = lineIndentation(model, (list.parent as Node).start);
  const lineEnd = source.lineEndAt(list.start);
  if (!/^\s*[\r\n]/.test(inside)) return `${lineEnd}${own}${inside}${lineEnd}${outer}`;
  return /"""|'''|\\[\r\n]/.test(inside) ? inside : inside.replaceAll(`\n${own}`, `\n${outer}`);
}
