// The cost model: work of some size, inside loops, multiplies with those loops that it outlives.

import type { Node } from "../../syntax/ast.js";
import { type Confidence, isLow, weakest } from "../heuristics/confidence.js";
import { sleepsIn } from "../heuristics/short-loops.js";
import { inductionOf } from "../loops/induction.js";
import { earlyExits, guardsOf } from "../semantic/control-flow.js";
import { type Loop, loopsAround } from "../semantic/loops.js";
import type { Model } from "../semantic/semantic-model.js";
import { largestOf } from "../sizes/size.js";
import { tripCountOf } from "../sizes/trip-count.js";
import { frequencyOf } from "./branch-frequency.js";
import type { Relation } from "./loop-dependence.js";
import { type Multiplier, multipliersOf, type Repetition, type Work, workOfLoop } from "./work.js";

/** `undefined` if no loop multiplies the work. */
export function repetitionOf(model: Model, work: Work): Repetition | undefined {
  let found: Repetition | undefined;
  // The factors so far that are not yet known to be part of an item.
  let live: Work[] = [work];
  let confidence: Confidence = "high";
  for (const loop of loopsAround(model, work.node)) {
    const frequency = frequencyOf(model, work.node, loop);
    if (frequency === "once") break;
    const relations = live.map((factor) => factor.relationTo(loop));
    if (!found && relations.includes("item")) {
      if (work.isOncePerKey?.(loop)) continue;
      return undefined;
    }
    const { factors, deliberate } = tripCountOf(model, loop);
    const multipliers = multipliersOf(model, loop);
    if (found && relations.includes("item")) {
      if (factors.length === 0) break;
      // Summed over all items, their parts are the data once: this loop takes their place.
      live = [...live.filter((_, index) => relations[index] !== "item"), workOfLoop(model, loop)];
      confidence = weakest(confidence, "medium");
      continue;
    }
    const relation = relations[0] as Relation;
    const [first] = multipliers;
    // Across repetition on purpose, only what piles up or is worked off counts.
    const pilesUp = (): boolean =>
      relation === "carried" && (loop.node.kind === "While" ? isWorkedOn(model, work, loop) : true);
    if (!first || (deliberate && (found || !pilesUp()))) continue;
    if (found) {
      // A further factor that is in doubt leaves the finding as it is.
      const isOpenEnded = loop.node.kind === "While" && inductionOf(model, loop.node).kind !== "counter";
      if (isLow(first.size.confidence) || frequency !== "often" || isOpenEnded || work.consumes?.()) break;
      found.multipliers.push(...multipliers);
    } else {
      const grows = relation === "carried" && work.growsIn(loop);
      const size = largestOf([work.size(), grows ? first.size : undefined]);
      if (!size) return undefined;
      found = {
        loop,
        relation,
        grows,
        size,
        label: work.label(),
        multipliers,
        degree: 0,

        confidence,
      };

      confidence = weakest(
        confidence,
        size.confidence,
        first.size.confidence,
        frequency === "often" ? undefined : frequency,

        runsInFull(work.node, loop) ? "high" : "medium",
      );
    }
    live.push(workOfLoop(model, loop));
  }
  return found && { ...found, degree: found.multipliers.length + 1, confidence };
}

/** The loop only adds to what the work goes through, or only takes from it, and faster than a clock allows. */
function isWorkedOn(model: Model, work: Work, loop: Loop): boolean {
  const shrinks = work.shrinksIn?.(loop) ?? false;
  return work.growsIn(loop) ? !shrinks : shrinks && !sleepsIn(model, loop);
}

/** Every iteration does the work, and the loop makes all its iterations. */
function runsInFull(node: Node, loop: Loop): boolean {
  const endsEarly =
    (loop.node.kind === "For" || (loop.node.kind === "While" && loop.header.kind !== "Constant")) &&
    earlyExits(loop.node).length > 0;
  return !endsEarly && guardsOf(node, loop.node).length === 0;
}

/** The innermost loop that runs `node` once for each item of some data, whatever `node` costs. */
export function perItemLoop(model: Model, node: Node): (Multiplier & { confidence: Confidence }) | undefined {
  for (const loop of loopsAround(model, node)) {
    const frequency = frequencyOf(model, node, loop);
    const [first] = multipliersOf(model, loop);
    if (frequency === "once") return undefined;
    if (!first || tripCountOf(model, loop).deliberate) continue;
    return {
      ...first,
      confidence: weakest(first.size.confidence, frequency === "often" ? undefined : frequency),
    };
  }
  return undefined;
}
