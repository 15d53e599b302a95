import { isKind, itemOf } from "../../src/analysis/base/type.js";
import { weakest } from "../../src/analysis/heuristics/confidence.js";
import { isAddition, kindCopiedBy } from "../../src/analysis/patterns/reductions.js";
import { calleeName, keywordOf, mayCall } from "../../src/analysis/semantic/qualified-names.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { sizeOf } from "../../src/analysis/sizes/infer-size.js";
import { sizeLabel } from "../../src/analysis/sizes/labels.js";
import { isCheckedShort } from "../../src/analysis/sizes/length-bounds.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import type { Call } from "../../src/syntax/ast.js";
import type { Detector, Report } from "../detector.js";

export const quadraticFlatten: Detector = {
  id: "quadratic-flatten",
  group: "scaling",
  summary: "`sum(lists, [])`, or `reduce` with a step that copies its result",
  explanation: `\`sum\` and \`reduce\` add one list or tuple at a time, and each addition copies all that came
before. A nested comprehension or \`itertools.chain.from_iterable\` touches each item once.

The same goes for any step that copies the result so far, such as \`{**merged, **layer}\`, \`a | b\` or \`pd.concat\`.`,
  example: {
    before: `def flatten(rows: list[list[int]]):
    return sum(rows, [])`,
    after: `from itertools import chain


def flatten(rows: list[list[int]]):
    return list(chain.from_iterable(rows))`,
  },
  cost: { time: "O(n²) becomes O(n).", memory: "Less, since the intermediate lists go." },
  checks: { Call: check },
};

function check(node: Call, model: Model): Report | undefined {
  const name = mayCall(model, node, "sum", "reduce") ? calleeName(model, node) : undefined;
  const [adder, ...rest] = node.args;
  if (!adder || (name !== "sum" && name !== "functools.reduce")) return undefined;
  const [rows, start = keywordOf(node, "start")] = name === "sum" ? node.args : rest;
  if (!rows || (name === "sum" && !start)) return undefined;
  const type = start ? typeOf(model, start) : itemOf(typeOf(model, rows));
  const isSequence = isKind(type, "list", "tuple");
  const copied = name === "sum" ? (isSequence ? type.kind : undefined) : kindCopiedBy(model, adder, type);
  const size = copied && sizeOf(model, rows);
  if (!size || isCheckedShort(model, rows, node)) return undefined;
  const flattens = name === "sum" || (isAddition(model, adder) && (isSequence || copied === "sequence"));
  const label = sizeLabel(model, rows);
  return {
    node,
    message: `${model.quote(node.callee)} copies the ${copied} built so far for each item of ${model.quote(rows)}`,
    label: `makes ${label} ever longer copies`,
    confidence: weakest(size.confidence, flattens ? "high" : "medium"),
    complexity: { class: "quadratic", now: `O(${label}²)`, after: `O(${label})` },
    loops: [],
    related: [],
    facts: { task: "build" },
    evidence: flattens
      ? { kind: "flatten", call: node, rows, start }
      : { kind: "none", reason: "a loop that adds to one container has to take the place of `reduce`" },
  };
}
