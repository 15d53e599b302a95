import { repeatedOperation } from "../../src/analysis/cost/repeated-operations.js";
import { varies } from "../../src/analysis/loops/invariance.js";
import { isReadIn } from "../../src/analysis/patterns/collection-facts.js";
import { sortsUnchanged } from "../../src/analysis/patterns/sorts.js";
import { taskOfSort } from "../../src/analysis/patterns/tasks.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { contextOf } from "../../src/analysis/semantic/use-context.js";
import type { Call } from "../../src/syntax/ast.js";
import type { Detector, Report } from "../detector.js";
import { causeOf, eachIteration, multiplied } from "../reporting.js";

export const redundantSort: Detector = {
  id: "redundant-sort",
  group: "scaling",
  summary: "The same or a growing collection sorted in every iteration",
  explanation: `Even a list that is already in order takes a full pass to sort. If the collection does not
change, sort it before the loop. If the loop only adds to it, sort it afterwards. If the loop needs the
least item each time, keep a heap.

Sorting a part of the current item is not reported.`,
  example: {
    before: `def collect(values: list[int]):
    out = []
    for value in values:
        out.append(value)
        out.sort()
    return out`,
    after: `def collect(values: list[int]):
    out = []
    for value in values:
        out.append(value)
    out.sort()
    return out`,
  },
  cost: { time: "O(n·m log m) becomes O(n + m log m).", memory: "No more than before." },
  perCall: { Call: check },
  inLoops: { Call: check },
};

function check(node: Call, model: Model): Report | undefined {
  const found = repeatedOperation(model, node, "sort");
  if (!found) return undefined;
  const { operation, repetition } = found;
  const { loop } = repetition;
  const keyVaries = node.keywords.some(({ value }) => varies(model, value, loop));
  const isSame = !keyVaries && sortsUnchanged(model, operation, repetition);
  const task = keyVaries ? "pairs" : isSame ? "keep-sorted" : taskOfSort(model, operation, loop);
  const isInPlace = operation.name === "sort" || contextOf(node).kind === "assigned";
  const readMeanwhile = !isSame && (!isInPlace || isReadIn(model, operation.subject, loop));
  const shared = multiplied(
    repetition,
    operation.name === "sort" ? "high" : operation.confidence,
    keyVaries ? "medium" : "high",
  );
  const isHoistable = isSame && operation.name !== "sort";
  return {
    node,
    message: `${model.quote(operation.subject)} is sorted again ${eachIteration(model, loop)}${isSame ? ", though it does not change" : ""}`,
    label: `sorts ${repetition.label} items`,
    ...shared,
    complexity: { ...shared.complexity, now: shared.complexity.now.replace(/\)$/, "·log n)") },
    facts: { task, weighted: task === "shortest-path" || undefined, readMeanwhile },
    evidence: isHoistable ? { kind: "invariant", expr: node, loop } : { kind: "operation", operation, loop },
    cause: causeOf(model, loop, operation.subject),
  };
}
