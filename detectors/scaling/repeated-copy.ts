import { onlyAccumulates } from "../../src/analysis/cost/accumulation.js";
import { countedPrefixAt } from "../../src/analysis/cost/linear-operations.js";
import { repeatedOperation } from "../../src/analysis/cost/repeated-operations.js";
import { repetitionOf } from "../../src/analysis/cost/repetition.js";
import { workOn } from "../../src/analysis/cost/work.js";
import { doubt } from "../../src/analysis/heuristics/confidence.js";
import { isInvariant, varies } from "../../src/analysis/loops/invariance.js";
import { sliceConfidence } from "../../src/analysis/relevance/copies.js";
import { assignsBackTo } from "../../src/analysis/semantic/loop-carried.js";
import { calleeName, methodCall } from "../../src/analysis/semantic/qualified-names.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { contextOf } from "../../src/analysis/semantic/use-context.js";
import type { Call, Node, Subscript } from "../../src/syntax/ast.js";
import type { Detector, Report } from "../detector.js";
import { causeOf, eachIteration, multiplied } from "../reporting.js";

export const repeatedCopy: Detector = {
  id: "repeated-copy",
  group: "scaling",
  summary: "A long slice or copy taken in every iteration, or a growing buffer searched from its start",
  explanation: `A slice of a list, a string or bytes is a copy. \`rest = rest[k:]\` copies what is left each
time that it takes a little off the front, and \`items[:i]\` copies all that came before. \`list(table)[i]\`
copies a whole collection to read one item. Keep an offset, a running result or one copy instead.

A slice of fixed width, batches, and slices of NumPy arrays and memory views are not reported.`,
  example: {
    before: `def pieces(data: list[int]):
    while data:
        yield data[:4]
        data = data[4:]`,
    after: `def pieces(data: list[int]):
    for start in range(0, len(data), 4):
        yield data[start : start + 4]`,
  },
  cost: { time: "O(n²) becomes O(n).", memory: "Less, since the copies go." },
  perCall: { Subscript: slice, Call: copyToIndex },
  inLoops: {
    Subscript: (node, model) => slice(node, model) ?? recount(node, model),
    Call: (node, model) =>
      copyToIndex(node, model) ??
      splitOffTheFront(node, model) ??
      rescan(node, model) ??
      recount(node, model),
    Compare: rescan,
  },
};

const NEEDS_OFFSET = "an offset has to take the copy's place wherever the loop uses it";

function slice(node: Subscript, model: Model): Report | undefined {
  const found = repeatedOperation(model, node, "slice");
  if (!found) return undefined;
  const { operation, repetition } = found;
  const { loop } = repetition;
  const isSame = isInvariant(model, node, loop);
  const isSummed = calleeName(model, node.parent) === "sum";
  return {
    node,
    message: `${model.quote(node)} copies ${repetition.relation === "same" ? "" : "up to "}all of ${model.quote(node.object)} ${eachIteration(model, loop)}`,
    label: `copies up to ${repetition.label} items`,
    ...multiplied(repetition, operation.confidence, sliceConfidence(model, node, repetition)),
    facts: { task: isSame ? "invariant" : isSummed ? "range-sum" : "consume" },
    evidence: isSame
      ? { kind: "invariant", expr: node, loop }
      : { kind: "buffer", node, buffer: node.object, loop, reason: NEEDS_OFFSET },
    cause: causeOf(model, loop, node.object),
  };
}

function copyToIndex(node: Call, model: Model): Report | undefined {
  const found = contextOf(node).kind === "indexed" ? repeatedOperation(model, node, "copy") : undefined;
  if (!found) return undefined;
  const { operation, repetition } = found;
  const { loop } = repetition;
  const isSame = isInvariant(model, node, loop);
  return {
    node,
    message: `${model.quote(operation.subject)} is copied whole to read a part of it, ${eachIteration(model, loop)}`,
    label: `copies ${repetition.label} items`,
    ...multiplied(repetition, operation.confidence),
    facts: { task: isSame ? "invariant" : "consume" },
    evidence: isSame
      ? { kind: "invariant", expr: node, loop }
      : { kind: "none", reason: "the collection changes from one iteration to the next" },
    cause: causeOf(model, loop, operation.subject),
  };
}

/** `line, rest = rest.split("\n", 1)`. */
function splitOffTheFront(node: Call, model: Model): Report | undefined {
  const method = methodCall(node);
  const splitsOnce = method?.name === "partition" || (method?.name === "split" && node.args.length === 2);
  if (!method || !splitsOnce || !assignsBackTo(model, node, method.receiver)) return undefined;
  const repetition = repetitionOf(model, workOn(model, node, method.receiver));
  if (!repetition) return undefined;
  return {
    node,
    message: `\`${method.name}\` copies the rest of ${model.quote(method.receiver)} ${eachIteration(model, repetition.loop)}`,
    label: `copies up to ${repetition.label} items`,
    ...multiplied(repetition, "medium", doubt(model, "refilled-buffer", repetition.grows)),
    facts: { task: "consume" },
    evidence: { kind: "buffer", node, buffer: method.receiver, loop: repetition.loop, reason: NEEDS_OFFSET },
    cause: causeOf(model, repetition.loop, method.receiver),
  };
}

function rescan(node: Node, model: Model): Report | undefined {
  const found = repeatedOperation(model, node, "text-search");
  if (!found?.repetition.grows) return undefined;
  const { operation, repetition } = found;
  if (!onlyAccumulates(model, operation.subject, repetition.loop)) return undefined;
  return {
    node,
    message: `${model.quote(operation.subject)} keeps growing, and is searched from its start ${eachIteration(model, repetition.loop)}`,
    label: "searches what it has searched before",
    ...multiplied(repetition, operation.confidence),
    facts: { task: "consume" },
    evidence: {
      kind: "none",
      reason: "the search has to resume just before the new data, since a match may span two pieces",
    },
    cause: causeOf(model, repetition.loop, operation.subject),
  };
}

/** `text.count("\n", 0, offset)` or `text[:offset].count("\n")`, for one offset after another. */
function recount(node: Call | Subscript, model: Model): Report | undefined {
  const prefix = countedPrefixAt(model, node);
  const repetition = prefix && repetitionOf(model, workOn(model, node, prefix.text));
  if (!repetition || !varies(model, prefix.end, repetition.loop)) return undefined;
  return {
    node,
    message: `${model.quote(prefix.text)} is counted through from its start ${eachIteration(model, repetition.loop)}`,
    label: "counts what it has counted before",
    ...multiplied(repetition, "medium"),
    facts: { task: "running-total" },
    evidence: {
      kind: "none",
      reason: "counting on from the last offset is right only if the offsets never go back",
    },
    cause: causeOf(model, repetition.loop, prefix.text),
  };
}
