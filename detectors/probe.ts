// What `alnoms observe` records for a finding: the loop that repeats the slow code, and the value whose size
// that code depends on. It follows from what any rule reports, and is plain data.

import { accumulationAt } from "../src/analysis/cost/accumulation.js";
import { type Cost, costsAtCall } from "../src/analysis/cost/function-costs.js";
import { helperAt, mayOutlive, workOfCall } from "../src/analysis/cost/helper-calls.js";
import { operationAt } from "../src/analysis/cost/linear-operations.js";
import { selfCallsOf } from "../src/analysis/cost/recursion.js";
import { regexAt } from "../src/analysis/regex/uses.js";
import { binderOf, frameOf, lookUp } from "../src/analysis/semantic/binder.js";
import { callbackOf, isCallback, loopsAround } from "../src/analysis/semantic/loops.js";
import { calleeName } from "../src/analysis/semantic/qualified-names.js";
import type { Model } from "../src/analysis/semantic/semantic-model.js";
import { sizeLabel } from "../src/analysis/sizes/labels.js";
import { type Range, startingIn } from "../src/source/text.js";
import type { Expr, Node } from "../src/syntax/ast.js";
import { descendants, statementOf } from "../src/syntax/walk.js";
import type { Detection } from "./detector.js";
import { alsoAt } from "./reporting.js";

/** What is done to a value, as far as that decides on which types it is slow. */
export type Access = "membership" | "search" | "front" | "middle" | "slice" | "augment" | "walk";

/** One place in the code, and what to take there. */
export type Watch = {
  /** As Python's `ast` gives it: line and UTF-8 column of the start, and but for a statement of the end. */
  at: number[];
} & (
  | { on: "loop"; kind: "iterations" }
  | { on: "function"; kind: "calls" | "recursion" }
  | { on: "expression" | "statement"; kind: "count" }
  /** Of the expression, or else of a variable; and then of the attributes in `path`. */
  | { on: "expression"; kind: "size"; action: Access; variable?: string; path?: string[] }
);

export interface Probe {
  loop?: Watch | undefined;
  /** The slow code, which may stand in several places. */
  sites: Watch[];
  /** The sites are evaluated once for a run of the loop, as `known.index` is in `map(known.index, ids)`. */
  isOncePerRun: boolean;
  /** The finding is about a fixed cost for each item, such as a query. */
  isPerItem: boolean;
}

const ACCESSES: Readonly<Partial<Record<Cost["action"], Access>>> = {
  membership: "membership",
  search: "search",
  front: "front",
  middle: "middle",
  slice: "slice",
};
/** These have no length of their own, and go through their first argument. */
const LAZY = /^(?:enumerate|zip|reversed|iter|itertools\.islice)$/;

/** Besides statements. */
const NOT_VALUES: ReadonlySet<Node["kind"]> = new Set([
  ...(["Module", "Block", "Branch", "Handler", "Case", "WithItem"] as const),
  ...(["Clause", "Parameter", "Starred", "Slice"] as const),
]);

export function probeOf(model: Model, detection: Detection): Probe {
  const { node, related, repetition, complexity } = detection;
  const isPerItem = complexity.class === "linear" || complexity.class === "constant";
  const folded = foldedBy(model, detection);
  if (folded)
    return { loop: lengthOf(model, folded), sites: [sizeAt(model, node)], isOncePerRun: true, isPerItem };
  const others = related
    .filter((note) => note.message === alsoAt([note])[0]?.message)
    .flatMap((note) => startingIn(model.file.nodes, note).find((other) => isAt(other, note)) ?? []);
  return {
    loop: outerLoopOf(model, detection),
    sites: [node, ...others].flatMap((site) => sitesAt(model, detection, site)),
    isOncePerRun: repetition?.loop.header === node || (node.kind !== "Lambda" && isCallback(model, node)),
    isPerItem,
  };
}

function isAt(node: Node, { start, end }: Range): boolean {
  return node.start === start && node.end === end && node.kind !== "Block" && node.kind !== "ExprStatement";
}

/** The items of a `sum` or `reduce` that is slow by itself, because its result grows. */
function foldedBy(model: Model, { node, evidence, loops, facts }: Detection): Expr | undefined {
  if (evidence.kind === "flatten") return evidence.rows;
  const isFold = node.kind === "Call" && loops.length === 0 && facts?.task === "build";
  return isFold ? callbackOf(model, node)?.iterable : undefined;
}

function outerLoopOf(model: Model, { node, loops, related }: Detection): Watch | undefined {
  const frame = frameOf(node);
  const recurs =
    frame.kind === "FunctionDef" &&
    selfCallsOf(model, frame).some(
      (call) => call.node === node || related.some(({ start }) => start === call.node.start),
    );
  const [loop] = loops;
  if (recurs && (!loop || loop.header === node))
    return { on: "function", kind: "recursion", at: startOf(model, frame) };
  return loop && iterationsOf(model, loop.node, loop.header);
}

function iterationsOf(model: Model, loop: Node, header: Expr): Watch {
  if (loop.kind === "FunctionDef") return { on: "function", kind: "calls", at: startOf(model, loop) };
  // `sorted` and its like ask their argument for its length, so they must be given the argument itself.
  if (loop.kind === "Call") return lengthOf(model, header);
  return { on: "loop", kind: "iterations", at: spanOf(model, header) };
}

function sitesAt(model: Model, detection: Detection, node: Node): Watch[] {
  const { intent, loops, repetition } = detection;
  const { parent } = node;
  const operation = operationAt(model, node);
  const helper = helperAt(model, node);
  // A finding about a loop points at its header, which may also be slow code in its own right.
  const mayBeLoop = intent !== undefined || (repetition !== undefined && !operation && !helper);
  if (mayBeLoop && parent && isRead(node) && isHeaderOf(model, parent, node)) {
    // A loop over all pairs has no second size.
    const isAlone = repetition?.loop.header === node;
    return isAlone ? [countAt(model, node)] : [iterationsOf(model, parent, node)];
  }
  const accumulation = accumulationAt(model, node);
  if (accumulation) {
    const action = accumulation.previous === accumulation.target ? "augment" : "walk";
    return [sizeAt(model, accumulation.previous, action)];
  }
  const regex = loops.length === 0 && parent?.kind === "Call" ? regexAt(model, parent) : undefined;
  if (regex?.argument === node)
    return regex.uses.flatMap(({ subject }) => (subject ? sizeAt(model, subject) : []));
  if (operation && !helper) {
    const { action, subject } = operation;
    // A slice copies only as much as it holds.
    return [action === "slice" ? sizeAt(model, node, "slice") : lengthOf(model, subject, ACCESSES[action])];
  }
  const size = repetition && sizeByLabel(model, node, repetition.label);
  return [size ?? countAt(model, node)];
}

/** The size that the finding names: that of a helper's argument, or of some part of the slow code. */
function sizeByLabel(model: Model, node: Node, label: string): Watch | undefined {
  const site = helperAt(model, node);
  const [innermost] = loopsAround(model, node);
  const costs =
    site && innermost ? costsAtCall(model, site, (argument) => mayOutlive(model, argument, innermost)) : [];
  const found = costs.find((each) => workOfCall(model, node, each).label() === label);
  if (!found) {
    const part = descendants(node).find(
      (each): each is Expr => each !== node && isRead(each) && sizeLabel(model, each) === label,
    );
    return part && lengthOf(model, part);
  }
  // Taken at the call, the size is that of this caller's data, wherever the helper is and whoever else calls it.
  const { cost, argument, place } = found;
  if (cost.path.includes("[")) return undefined;
  const path = cost.path.split(".").filter(Boolean);
  const action = cost.action === "slice" ? "walk" : (ACCESSES[cost.action] ?? "walk");
  if (argument) return { ...sizeAt(model, argument, action), path };
  const scope = model.scopes.byNode.get(frameOf(node));
  const isVisible = scope && place && lookUp(scope, place.variable.name) === place.variable;
  return isVisible ? { ...sizeAt(model, node, action), variable: place.variable.name, path } : undefined;
}

/** How many items going through `items` takes. */
function lengthOf(model: Model, items: Expr, action: Access = "walk"): Watch {
  const [clause] = items.kind === "Comprehension" && items.flavor === "generator" ? items.clauses : [];
  if (clause) return iterationsOf(model, clause, clause.iterable);
  if (items.kind === "Call") {
    const name = calleeName(model, items) ?? "";
    const source = /^(?:map|filter)$/.test(name)
      ? items.args[1]
      : LAZY.test(name)
        ? items.args[0]
        : undefined;
    if (source) return lengthOf(model, source);
  }
  return sizeAt(model, items.kind === "Starred" ? items.value : items, action);
}

function sizeAt(model: Model, node: Node, action: Access = "walk"): Watch & { kind: "size" } {
  return { on: "expression", kind: "size", action, at: spanOf(model, node) };
}

function countAt(model: Model, node: Node): Watch {
  return isRead(node)
    ? { on: "expression", kind: "count", at: spanOf(model, node) }
    : { on: "statement", kind: "count", at: startOf(model, statementOf(node)) };
}

function isHeaderOf(model: Model, loop: Node, node: Expr): boolean {
  if (loop.kind === "Call") return callbackOf(model, loop)?.iterable === node;
  return loop.kind === "While" || loop.kind === "For" || loop.kind === "Clause";
}

/** It can be the argument of a call. */
function isRead(node: Node): node is Expr {
  return !NOT_VALUES.has(node.kind) && node.parent?.kind !== "Block" && !binderOf(node as Expr);
}

function positionOf(model: Model, offset: number): number[] {
  const { source } = model.file;
  const line = source.lineOf(offset);
  return [line, Buffer.byteLength(source.slice({ start: source.lineStart(line), end: offset }))];
}

function spanOf(model: Model, { start, end }: Node): number[] {
  return [...positionOf(model, start), ...positionOf(model, end)];
}

function startOf(model: Model, node: Node): number[] {
  return positionOf(model, "headerStart" in node ? node.headerStart : node.start);
}
