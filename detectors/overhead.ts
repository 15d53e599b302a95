// The parts of a report about a constant factor, where the work is linear before and after.

import { perItemLoop } from "../src/analysis/cost/repetition.js";
import { type Confidence, doubt, weakest } from "../src/analysis/heuristics/confidence.js";
import { type Filling, fillingBy } from "../src/analysis/patterns/comprehension-loops.js";
import { isInnermost, isTight } from "../src/analysis/patterns/loop-overhead.js";
import { frameOf } from "../src/analysis/semantic/binder.js";
import { type Loop, loopOf } from "../src/analysis/semantic/loops.js";
import type { Model } from "../src/analysis/semantic/semantic-model.js";
import { sizeOf } from "../src/analysis/sizes/infer-size.js";
import { sizeLabel } from "../src/analysis/sizes/labels.js";
import type { Expr, For, Node, While } from "../src/syntax/ast.js";
import { outerRange } from "../src/syntax/nodes.js";
import type { Check } from "./detector.js";
import { alsoAt, eachIteration, type Shared } from "./reporting.js";

/** For a cost that `node` adds to each iteration of `loop`. It is worth little where the iterations are few. */
export function inEachIteration(
  model: Model,
  loop: Loop,
  node: Node,
  ...doubts: (Confidence | undefined)[]
): Shared {
  const each = perItemLoop(model, node);
  const bound = `O(${each?.label ?? "1"})`;
  return {
    confidence: weakest(each?.confidence ?? doubt(model, "negligible-overhead", true), ...doubts),
    complexity: { class: each ? "linear" : "constant", now: bound, after: bound },
    loops: [loop],
    related: [],
  };
}

/** For a cost in proportion to `items`. It is worth little where they are few. */
export function overItems(model: Model, items: Expr, ...doubts: Confidence[]): Shared {
  const size = sizeOf(model, items);
  const bound = `O(${size ? sizeLabel(model, items) : "1"})`;
  return {
    confidence: weakest(size?.confidence ?? doubt(model, "negligible-overhead", true), ...doubts),
    complexity: { class: size ? "linear" : "constant", now: bound, after: bound },
    loops: [],
    related: [],
  };
}

/** For a cost that does not depend on any size. */
export function fixedCost(confidence: Confidence): Shared {
  return {
    confidence,
    complexity: { class: "constant", now: "O(1)", after: "O(1)" },
    loops: [],
    related: [],
  };
}

/** The check for loops that only fill a collection in the given form. */
export function fillingCheck(form: Filling["form"], advice: (filling: Filling) => string): Check<For> {
  return (node, model) => {
    const filling = fillingBy(model, node);
    if (filling?.form !== form) return undefined;
    return {
      node,
      range: { start: node.start, end: outerRange(node.iterable).end },
      message: `this loop only fills ${model.quote(filling.collection)}; use ${advice(filling)}`,
      label: "adds one item at a time",
      ...inEachIteration(model, loopOf(model, node), node.body),
      evidence: { kind: "filling", filling },
    };
  };
}

/** The check for names that each iteration of a function's innermost loop looks up again. One report covers a loop. */
export function lookUpCheck(find: (model: Model, loop: Loop) => Expr[], where: string): Check<For | While> {
  return (node, model) => {
    const loop = loopOf(model, node);
    const uses = frameOf(node).kind === "FunctionDef" && isInnermost(model, loop) ? find(model, loop) : [];
    const [first, ...others] = uses;
    if (!first) return undefined;
    const names = [...new Set(uses.map((use) => model.quote(use)))];
    return {
      node: first,
      message: `${names.join(", ")} ${names.length > 1 ? "are" : "is"} looked up ${where} ${eachIteration(model, loop)}; a local name is faster`,
      label: "looked up in every iteration",
      ...inEachIteration(
        model,
        loop,
        node.body,
        "medium",
        doubt(model, "negligible-overhead", !isTight(model, loop)),
      ),
      related: alsoAt(others),
      evidence: { kind: "look-ups", uses, loop },
    };
  };
}
