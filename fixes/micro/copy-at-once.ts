import { isProven } from "../../src/analysis/base/type.js";
import { memberOf } from "../../src/analysis/semantic/classes.js";
import { bindingsAt } from "../../src/analysis/semantic/reaching-definitions.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import { classOf } from "../../src/analysis/types/infer-variable.js";
import { argumentCode, bracketed } from "../edit/expressions.js";
import { builtin } from "../edit/names-and-imports.js";
import type { PatchBuilder, Rewrite } from "../patch.js";
import { requireLocal } from "../safety/collection-uses.js";
import { assignAtOnce, movedCode, replaceLoop, requireDisposableTargets } from "./folding.js";

export const copyAtOnce: Rewrite = {
  id: "copy-at-once",
  rules: ["use-list-copy"],
  summary: "Replaces the loop with `list(items)`, or with `extend` if the list is not new",
  safeWhen: "the loop's variable is not used afterwards, and the list is new or known to be a list",
  apply(patch: PatchBuilder, evidence) {
    if (evidence.kind !== "filling") return false;
    const { model } = patch;
    const { filling } = evidence;
    const { loop, collection, start } = filling;
    const source = classOf(model, loop.iterable);
    if (source && ["__len__", "__length_hint__"].some((name) => memberOf(model, source, name)))
      patch.refuse(`a copy would also run the \`__len__\` of ${model.quote(loop.iterable)}`);
    const items = argumentCode(loop.iterable, movedCode(patch, loop.iterable, loop));
    if (start) {
      assignAtOnce(patch, filling, start, `${builtin(patch, "list", loop)}(`, [items], ")");
      return true;
    }
    requireDisposableTargets(patch, filling);
    const type = typeOf(model, collection);
    // An empty loop never touched it.
    const isBound = bindingsAt(model, requireLocal(patch, collection), loop).definite;
    if (!isProven(type, "list") || type.optional || !isBound)
      patch.assume(`\`${collection.id}\` is always a plain list here`);
    replaceLoop(patch, loop, [bracketed(model, loop, `${collection.id}.extend(`, [items], ")")]);
    return true;
  },
};
