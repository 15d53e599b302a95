import { type Effect, effectsOf } from "../../src/analysis/effects/side-effects.js";
import { frameOf, frameOfVariable } from "../../src/analysis/semantic/binder.js";
import { earlyExits } from "../../src/analysis/semantic/control-flow.js";
import { isOpenedFile } from "../../src/analysis/semantic/file-objects.js";
import { loopsAround, repeats, wholeOf } from "../../src/analysis/semantic/loops.js";
import { callOf, keywordOf, methodCall } from "../../src/analysis/semantic/qualified-names.js";
import { reachingBindings } from "../../src/analysis/semantic/reaching-definitions.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import type { Call, Name, Node } from "../../src/syntax/ast.js";
import { outerRange } from "../../src/syntax/nodes.js";
import { requireNoComments } from "../edit/expressions.js";
import type { PatchBuilder, Rewrite } from "../patch.js";
import { requireUncaught } from "../safety/handlers.js";

export const streamLines: Rewrite = {
  id: "stream-lines",
  rules: ["read-whole-file"],
  summary: "Loops over the file itself",
  safeWhen:
    "the function opens the file for this loop alone, and the loop runs nothing that could write to it",
  apply(patch: PatchBuilder, evidence) {
    if (evidence.kind !== "all-lines") return false;
    const { model } = patch;
    const { call, file, loop } = evidence;
    const whole = wholeOf(loop);
    const variable = file.kind === "Name" ? model.variableOf(file) : undefined;
    const isUsedAgain = file.kind === "Name" && hasOtherUse(model, file, whole);
    const mayStopEarly =
      whole.kind === "Comprehension"
        ? whole.flavor === "generator"
        : whole.kind === "For" && earlyExits(whole).length > 0;
    if (isUsedAgain && mayStopEarly)
      patch.refuse(`the loop may leave lines unread, and ${model.quote(file)} is used again`);
    if (
      !isOpenedFile(model, file) ||
      isUsedAgain ||
      (variable && frameOfVariable(variable) !== frameOf(file))
    )
      patch.assume(
        `${model.quote(file)} is a file that nothing else reads meanwhile, or needs to find at its end`,
      );
    const mayWrite = ({ kind, node }: Effect): boolean =>
      kind === "outside"
        ? !callOf(model, node, "print") || keywordOf(node as Call, "file") !== undefined
        : kind === "call" || kind === "suspend";
    const effects = effectsOf(model, loop.body);
    // On a value of unknown type, a method that is named like a builtin's may do anything.
    const callsUnknown = effects.some(({ kind, node }) => kind === "implicit" && methodCall(node));
    if (effects.some(mayWrite) || callsUnknown)
      patch.assume("nothing writes to the file while the loop runs");
    // A line that cannot be decoded now raises after the earlier ones have been used.
    requireUncaught(patch, call, /Unicode|ValueError|OSError|IOError/);
    const suffix = { start: outerRange(file).end, end: call.end };
    requireNoComments(patch, suffix);
    patch.replace(suffix, "");
    return true;
  },
};

/** The same open file is used by other code, or by this `loop` on a later iteration of one around it. */
function hasOtherUse(model: Model, file: Name, loop: Node): boolean {
  const openings = reachingBindings(model, file);
  const isOther = (read: Name): boolean =>
    read !== file &&
    methodCall(read.parent?.parent)?.name !== "close" &&
    reachingBindings(model, read).some((binding) => openings.includes(binding));
  return (
    (model.variableOf(file)?.reads ?? []).some(isOther) ||
    loopsAround(model, loop).some((outer) => !openings.every((binding) => repeats(outer, binding)))
  );
}
