import { operationAt } from "../../src/analysis/cost/linear-operations.js";
import { repeatedOperation } from "../../src/analysis/cost/repeated-operations.js";
import { mutationsTo } from "../../src/analysis/effects/mutations.js";
import { nodesIn } from "../../src/analysis/semantic/loops.js";
import { samePlace } from "../../src/analysis/semantic/places.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import type { Node } from "../../src/syntax/ast.js";
import type { Detector, Report } from "../detector.js";
import { causeOf, eachIteration, multiplied } from "../reporting.js";

export const listAsQueue: Detector = {
  id: "list-as-queue",
  group: "scaling",
  summary: "`pop(0)`, `insert(0, x)` or `del items[0]` in a loop",
  explanation: `A list keeps its items side by side, so taking or adding one at the front moves all the
others. A \`collections.deque\` does both in constant time. To build a list backwards, append and then
reverse it.

The move is one fast memory copy, so it shows only from tens of thousands of items. A window that the
loop keeps to a fixed length is not reported.`,
  example: {
    before: `def drain(jobs: list[int]):
    pending = list(jobs)
    total = 0
    while pending:
        total += pending.pop(0)
    return total`,
    after: `from collections import deque


def drain(jobs: list[int]):
    pending = deque(jobs)
    total = 0
    while pending:
        total += pending.popleft()
    return total`,
  },
  cost: { time: "O(n²) becomes O(n).", memory: "About the same." },
  perCall: { Call: check, Subscript: check, Starred: check },
  inLoops: { Call: check, Subscript: check, Starred: check },
};

function check(node: Node, model: Model): Report | undefined {
  const found = repeatedOperation(model, node, "front");
  if (!found) return undefined;
  const { operation, repetition } = found;
  const { subject, name } = operation;
  const { loop } = repetition;
  const isResorted =
    mutationsTo(model, subject, loop.body).some(({ kind }) => kind === "reorder") &&
    nodesIn(model, loop).some((other) => {
      const sort = other.kind === "Call" ? operationAt(model, other) : undefined;
      return sort?.action === "sort" && samePlace(model, sort.subject, subject);
    });
  return {
    node,
    message: `${name === "insert" ? "inserting at" : "taking from"} the front of ${model.quote(subject)} moves all its other items, ${eachIteration(model, loop)}`,
    label: `moves ${repetition.label} items`,
    ...multiplied(repetition, operation.confidence),
    facts: { task: isResorted ? "priority-queue" : "queue" },
    evidence: { kind: "operation", operation, loop },
    cause: causeOf(model, loop, subject),
  };
}
