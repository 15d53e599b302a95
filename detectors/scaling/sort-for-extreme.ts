import { pickAt, usesOfResult } from "../../src/analysis/patterns/sorts.js";
import { callOf, mayCall, methodCall } from "../../src/analysis/semantic/qualified-names.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { sizeOf } from "../../src/analysis/sizes/infer-size.js";
import { sizeLabel } from "../../src/analysis/sizes/labels.js";
import type { Call } from "../../src/syntax/ast.js";
import type { Detector, Report } from "../detector.js";

export const sortForExtreme: Detector = {
  id: "sort-for-extreme",
  group: "scaling",
  summary: "A full sort to take the first, the last or the top few",
  explanation: `\`min\` and \`max\` find one extreme in a single pass, and \`heapq.nsmallest\` and \`nlargest\`
keep only the few that are wanted. Mind the ties: \`sorted(items)[-1]\` is the last of the greatest
items, and \`max(items)\` is the first.

A sorted list that is also used in any other way is not reported.`,
  example: {
    before: `def cheapest(offers: list[tuple[str, int]]):
    return sorted(offers, key=lambda offer: offer[1])[0]`,
    after: `def cheapest(offers: list[tuple[str, int]]):
    return min(offers, key=lambda offer: offer[1])`,
  },
  cost: { time: "O(n log n) becomes O(n), or O(n log k) for the top k.", memory: "O(n) becomes O(k)." },
  checks: { Call: check },
};

function check(node: Call, model: Model): Report | undefined {
  if (!mayCall(model, node, "sort", "sorted")) return undefined;
  const method = methodCall(node);
  const subject = method?.name === "sort" ? method.receiver : callOf(model, node, "sorted")?.args[0];
  const uses = subject ? usesOfResult(model, node, subject) : [];
  const picks = uses.map(pickAt);
  const [pick] = picks;
  const size = subject && pick && picks.every(Boolean) ? sizeOf(model, subject) : undefined;
  if (!subject || !pick || !size) return undefined;
  const isTop = picks.some((each) => each?.index.kind === "Slice");
  const label = sizeLabel(model, subject);
  return {
    node,
    message: `all of ${model.quote(subject)} is sorted to take ${isTop ? "a few items" : "one item"} from one end`,
    label: `sorts ${label} items`,
    confidence: size.confidence,
    complexity: {
      class: "linear",
      now: `O(${label}·log ${label})`,
      after: isTop ? `O(${label}·log k)` : `O(${label})`,
    },
    loops: [],
    related: pick.object === node ? [] : [{ start: pick.start, end: pick.end, message: "only this is used" }],
    facts: { task: isTop ? "top-k" : "extreme" },
    evidence:
      pick.object === node
        ? { kind: "extreme", sort: node, pick }
        : { kind: "none", reason: "the sorted list has a name, which would no longer fit what it holds" },
  };
}
