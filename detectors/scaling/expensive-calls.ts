import type { Task } from "../../src/analysis/base/problem-facts.js";
import { type Cost, costsAtCall } from "../../src/analysis/cost/function-costs.js";
import {
  givesSameResult,
  helperAt,
  mayOutlive,
  mayRunHelper,
  workOfCall,
} from "../../src/analysis/cost/helper-calls.js";
import { repeatedOperation } from "../../src/analysis/cost/repeated-operations.js";
import { perItemLoop, repetitionOf } from "../../src/analysis/cost/repetition.js";
import { workOn } from "../../src/analysis/cost/work.js";
import { setupAt } from "../../src/analysis/effects/io.js";
import { atLeast } from "../../src/analysis/heuristics/confidence.js";
import { isInvariant, varies } from "../../src/analysis/loops/invariance.js";
import { taskOfScan } from "../../src/analysis/patterns/tasks.js";
import { copyDoubts } from "../../src/analysis/relevance/copies.js";
import { helperDoubts } from "../../src/analysis/relevance/helper-calls.js";
import { frameOf } from "../../src/analysis/semantic/binder.js";
import { type Callable, nameOf } from "../../src/analysis/semantic/functions.js";
import { loopsAround } from "../../src/analysis/semantic/loops.js";
import { noteAt } from "../../src/analysis/semantic/notes.js";
import { calleeName, callOf, mentions, variablesIn } from "../../src/analysis/semantic/qualified-names.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { contextOf } from "../../src/analysis/semantic/use-context.js";
import { isRecursive } from "../../src/analysis/types/call-graph.js";
import type { Call, Expr } from "../../src/syntax/ast.js";
import type { Detector, Report } from "../detector.js";
import { eachIteration, multiplied, perItem } from "../reporting.js";

export const expensiveCalls: Detector = {
  id: "expensive-calls",
  group: "scaling",
  summary: "A costly call that repeats the same work in every iteration",
  explanation: `\`max\`, \`sum\`, \`list\`, \`deepcopy\` and the like go through a whole collection, and so may a
function, method or property of the project. In a loop that leaves the collection in place, that work is
done again in every iteration. Compiling or loading the same thing each time is linear, but just as needless.

For a function of the project, the finding is at the call, and its related locations lead to the slow
line, which may be in another file. A call that alnoms knows nothing about is never reported.`,
  example: {
    before: `def normalize(values: list[int]):
    return [value / max(values) for value in values]`,
    after: `def normalize(values: list[int]):
    max_values = max(values, default=0)
    return [value / max_values for value in values]`,
  },
  cost: { time: "O(n·m) becomes O(n + m).", memory: "One result is kept for the whole loop." },
  perCall: { Call: builtinScan },
  inLoops: {
    Call: (node, model) =>
      builtinScan(node, model) ?? rangeQuery(node, model) ?? setup(node, model) ?? helperScan(node, model),
    Binary: builtinScan,
    Attribute: helperScan,
    Compare: helperScan,
    Subscript: helperScan,
    Name: helperScan,
  },
};

function builtinScan(node: Expr, model: Model): Report | undefined {
  const found = repeatedOperation(model, node, "reduce", "copy");
  if (!found) return undefined;
  const { operation, repetition } = found;
  const { loop } = repetition;
  const { subject, action, name } = operation;
  // A comprehension that reads the current item is a loop in its own right.
  if (subject.kind === "Comprehension" && varies(model, subject, loop)) return undefined;
  if (action === "copy" && contextOf(node).kind === "indexed") return undefined;
  const isSame = isInvariant(model, node, loop) && contextOf(node).kind !== "discarded";
  const task = isSame ? "invariant" : taskOfScan(model, operation, repetition);
  const verb = action === "copy" ? "copies" : "goes through";
  const whole = subject.kind === "Comprehension" ? (subject.clauses[0]?.iterable ?? subject) : subject;
  return {
    node,
    message: `\`${name}\` ${verb} all of ${model.quote(whole)} again ${eachIteration(model, loop)}`,
    label: `${verb} ${repetition.label} items`,
    ...multiplied(repetition, operation.confidence, copyDoubts(model, operation, repetition)),
    facts: { task, weighted: task === "shortest-path" || undefined, readMeanwhile: true },
    evidence: isSame
      ? { kind: "invariant", expr: node, loop }
      : {
          kind: "changing-scan",
          operation,
          loop,
          reason: "its result differs from one iteration to the next",
        },
    cause: `${loop.node.start}:${model.text(node)}`,
  };
}

/** `sum(values[start:stop])`, for bounds that each item brings with it. */
function rangeQuery(node: Call, model: Model): Report | undefined {
  const slice = callOf(model, node, "sum", "min", "max")?.args[0];
  if (slice?.kind !== "Subscript" || slice.index.kind !== "Slice") return undefined;
  const { lower, upper } = slice.index;
  const repetition = lower && upper && repetitionOf(model, workOn(model, node, slice.object));
  if (!repetition) return undefined;
  const { loop } = repetition;
  // Bounds that come from `zip` or `range` are usually those of neighbouring pieces.
  const areFree =
    loop.variables.size > 1 &&
    loop.header.kind !== "Call" &&
    [lower, upper].every((bound) => mentions(model, bound, loop.variables)) &&
    !mentions(model, upper, variablesIn(model, lower));
  if (!areFree) return undefined;
  return {
    node,
    message: `${model.quote(node.callee)} goes through a range of ${model.quote(slice.object)} ${eachIteration(model, loop)}`,
    label: `goes through up to ${repetition.label} items`,
    ...multiplied(repetition, "medium"),
    facts: { task: calleeName(model, node) === "sum" ? "range-sum" : "pairs" },
    evidence: {
      kind: "none",
      reason:
        "differences of running totals round differently, and bounds outside the list would have to be clamped",
    },
  };
}

function setup(node: Call, model: Model): Report | undefined {
  const verb = setupAt(model, node);
  const each = verb && perItemLoop(model, node);
  if (!each || !isInvariant(model, node, each.loop)) return undefined;
  // `pickle.load(stream)` takes the next record from a stream that stays open.
  if (
    /\.(?:safe_)?load$/.test(model.text(node.callee)) &&
    node.args[0]?.kind !== "Call" &&
    node.args[0]?.kind !== "String"
  )
    return undefined;
  return {
    node,
    message: `${model.quote(node.callee)} ${verb} the same thing again ${eachIteration(model, each.loop)}`,
    label: `${verb} it every time`,
    ...perItem(each, "calls"),
    facts: { task: "invariant" },
    evidence: { kind: "invariant", expr: node, loop: each.loop },
    cause: `${each.loop.node.start}:${model.text(node)}`,
  };
}

const HELPER_WORDING: Readonly<Record<Cost["action"], [verb: string, task: Task]>> = {
  membership: ["scans", "membership"],
  lookup: ["searches", "lookup"],
  search: ["searches", "position"],
  "text-search": ["searches", "consume"],
  "prefix-count": ["counts through", "running-total"],
  front: ["shifts all of", "queue"],
  middle: ["shifts", "removal"],
  index: ["walks into", "position"],
  sort: ["sorts", "keep-sorted"],
  reduce: ["goes through all of", "running-total"],
  loop: ["goes through all of", "pairs"],
  count: ["counts up to", "pairs"],
  copy: ["copies", "running-total"],
  slice: ["copies", "consume"],
  concat: ["copies", "build"],
};

function helperScan(node: Expr, model: Model): Report | undefined {
  const innermost = mayRunHelper(model, node) ? loopsAround(model, node)[0] : undefined;
  const site = innermost && helperAt(model, node);
  if (!site || site.callee === frameOf(node)) return undefined;
  const costs = costsAtCall(model, site, (argument) => mayOutlive(model, argument, innermost));
  if (costs.length === 0 || isRecursive(model, site.callee, frameOf(node))) return undefined;
  let best: Report | undefined;
  for (const each of costs) {
    const work = workOfCall(model, node, each);
    const repetition = repetitionOf(model, work);
    if (!repetition) continue;
    const { cost } = each;
    const { loop } = repetition;
    const [verb, task] = HELPER_WORDING[cost.action];
    const collection = `\`${repetition.label.replace(/^len\((.*)\)$/, "$1")}\``;
    const isSame = givesSameResult(model, node, repetition);
    const shared = multiplied(
      repetition,
      "medium",
      cost.confidence,
      helperDoubts(model, each, work, repetition),
    );
    const trail = cost.trail.map((step, index) =>
      noteAt(
        step,
        `\`${nameOf(frameOf(step) as Callable)}\` ${index === cost.trail.length - 1 ? `${verb} it` : "passes it on"} here`,
      ),
    );
    if (best && atLeast(best.confidence, shared.confidence)) continue;
    best = {
      node,
      message: `\`${nameOf(site.callee)}\` ${verb} ${collection}, and runs once ${eachIteration(model, loop)}`,
      label: `costs ${repetition.label} each time`,
      ...shared,
      related: [...shared.related, ...trail],
      facts: { task: isSame ? "invariant" : task, changes: repetition.relation === "carried" },
      evidence: isSame
        ? { kind: "invariant", expr: node, loop }
        : {
            kind: "helper-call",
            site,
            loop,
            reason: `the slow code is in \`${nameOf(site.callee)}\`, which other callers may rely on`,
          },
      // What an object does with its own attribute is mended there, once for all callers.
      cause:
        cost.path === "" ? `${loop.node.start}:${collection}` : `${cost.trail.at(-1)?.start}:${cost.path}`,
    };
  }
  return best;
}
