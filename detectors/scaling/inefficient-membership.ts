import { describeType, isKind } from "../../src/analysis/base/type.js";
import { operationAt } from "../../src/analysis/cost/linear-operations.js";
import { growsAcrossCalls, selfCallsOf } from "../../src/analysis/cost/recursion.js";
import { repeatedOperation } from "../../src/analysis/cost/repeated-operations.js";
import { weakest } from "../../src/analysis/heuristics/confidence.js";
import { chasesLinks } from "../../src/analysis/patterns/algorithms.js";
import { collectionFacts, hashableFact } from "../../src/analysis/patterns/collection-facts.js";
import { frameOf } from "../../src/analysis/semantic/binder.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { sizeLabel } from "../../src/analysis/sizes/labels.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import type { Compare, Node } from "../../src/syntax/ast.js";
import type { Detector, Report } from "../detector.js";
import { causeOf, eachIteration, multiplied } from "../reporting.js";

export const inefficientMembership: Detector = {
  id: "inefficient-membership",
  group: "scaling",
  summary: "`in` on a list, tuple, deque or dict values, inside a loop",
  explanation: `\`x in items\` compares \`x\` with one item after another unless \`items\` is a set, a dict
or a range. A loop that does this for each of its own items takes time in proportion to both sizes.

A collection of fixed size is not reported, nor one that belongs to the current item. An untyped
parameter is reported at medium confidence, unless its uses or its callers show that it is no list.`,
  example: {
    before: `def keep_known(ids: list[int], known: list[int]):
    return [ident for ident in ids if ident in known]`,
    after: `def keep_known(ids: list[int], known: list[int]):
    known_set = set(known)
    return [ident for ident in ids if ident in known_set]`,
  },
  cost: { time: "O(n·m) becomes O(n + m).", memory: "O(m) for the set." },
  perCall: { Compare: check },
  inLoops: { Compare: check, Attribute: check },
  checks: { Compare: inRecursion },
};

function check(node: Node, model: Model): Report | undefined {
  const found = repeatedOperation(model, node, "membership");
  if (!found) return undefined;
  const { operation, repetition } = found;
  const { subject, needle } = operation;
  const { loop } = repetition;
  const type = typeOf(model, subject);
  const scanned = isKind(type, "unknown", "iterable")
    ? `if ${model.quote(subject)} is a list, it is scanned`
    : `${model.quote(subject)} is ${describeType(type)}${repetition.grows ? " that keeps growing" : ""}, scanned`;
  return {
    node,
    message: `${scanned} once ${eachIteration(model, loop)}`,
    label: `scans ${repetition.label} items`,
    ...multiplied(repetition, operation.confidence),
    facts: {
      task: chasesLinks(model, loop, needle) ? "cycle" : "membership",
      ...collectionFacts(model, subject, needle, loop),
    },
    evidence: { kind: "operation", operation, loop },
    cause: causeOf(model, loop, subject),
  };
}

/** A recursive walk is a loop too, and its list of what it has seen grows with every call. */
function inRecursion(node: Compare, model: Model): Report | undefined {
  const call = node.operators[0]?.endsWith("in") ? selfCallsOf(model, frameOf(node))[0] : undefined;
  const operation = call && operationAt(model, node);
  if (operation?.action !== "membership" || !growsAcrossCalls(model, operation.subject) || check(node, model))
    return undefined;
  const { subject, needle } = operation;
  const size = sizeLabel(model, subject);
  return {
    node,
    message: `${model.quote(subject)} is a list that keeps growing, scanned once in each recursive call`,
    label: `scans ${size} items`,
    confidence: weakest(operation.confidence, "medium"),
    complexity: { class: "quadratic", now: `O(${size}²)`, after: `O(${size})` },
    loops: [],
    related: call ? [{ start: call.node.start, end: call.node.end, message: "calls itself" }] : [],
    facts: { task: "membership", hashable: needle && hashableFact(model, [typeOf(model, needle)]) },
    evidence: { kind: "none", reason: "a set would have to be passed along, or live, beside the list" },
  };
}
