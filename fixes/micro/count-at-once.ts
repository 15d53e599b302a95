import { isProven } from "../../src/analysis/base/type.js";
import { type Filling, partsOf } from "../../src/analysis/patterns/comprehension-loops.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import { descendants } from "../../src/syntax/walk.js";
import { argumentCode } from "../edit/expressions.js";
import { builtin, imported } from "../edit/names-and-imports.js";
import type { PatchBuilder, Rewrite } from "../patch.js";
import { requireNoStopIteration } from "../safety/inner-frame.js";
import { requirePure } from "../safety/preconditions.js";
import { assignAtOnce, clausesOf, movedCode } from "./folding.js";

export const countAtOnce: Rewrite = {
  id: "count-at-once",
  rules: ["manual-counting"],
  summary: "Replaces a loop that only counts with `dict(Counter(…))`, which keeps the type and the order",
  safeWhen:
    "the key has no effects, the loop's variables are not used afterwards, and nothing can see the counts half done",
  apply(patch: PatchBuilder, evidence) {
    if (evidence.kind !== "filling" || !evidence.filling.start) return false;
    const { model } = patch;
    const { filling } = evidence;
    const { loop, element } = filling;
    // The loop worked the key out two or three times.
    if (element.kind !== "Name") requirePure(patch, element);
    const opener = `${builtin(patch, "dict", loop)}(${imported(patch, "collections", "Counter", loop)}(`;
    assignAtOnce(patch, filling, evidence.filling.start, opener, countedItems(patch, filling), "))");
    if (descendants(loop).some((node) => node.kind === "Await" || (node.kind === "For" && node.isAsync)))
      patch.refuse(`\`Counter\` cannot wait for the items of ${model.quote(loop.iterable)}`);
    return true;
  },
};

function countedItems(patch: PatchBuilder, filling: Filling): string[] {
  const { model } = patch;
  const { loop, headers, element } = filling;
  if (headers.length > 1 || element.kind !== "Name" || !model.sameCode(element, loop.target)) {
    for (const part of partsOf(filling).slice(1)) requireNoStopIteration(patch, part);
    return [movedCode(patch, element, loop), ...clausesOf(patch, filling)];
  }
  const items = argumentCode(loop.iterable, movedCode(patch, loop.iterable, loop));
  const type = typeOf(model, loop.iterable);
  // Given a mapping, `Counter` takes its values for counts; given `None`, it is empty.
  const isPlain =
    isProven(type, "list", "tuple", "str", "bytes", "deque", "values", "iterator", "file") && !type.optional;
  return [isPlain ? items : `${builtin(patch, "iter", loop)}(${items})`];
}
