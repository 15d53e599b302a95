// What a rule is, and what it reports. A detector asks the analysis questions; it infers nothing
// itself and writes no code.

import type { Accumulation } from "../src/analysis/accumulation.js";
import type { Confidence } from "../src/analysis/confidence.js";
import type { Repetition } from "../src/analysis/cost.js";
import type { Facts } from "../src/analysis/facts.js";
import type { Loop } from "../src/analysis/loops.js";
import type { Model } from "../src/analysis/model.js";
import type { Operation } from "../src/analysis/operations.js";
import type { Search } from "../src/analysis/searches.js";
import type { Range } from "../src/source/text.js";
import type { Call, Expr, FunctionDef, Node, NodeOf, Subscript } from "../src/syntax/ast.js";

export const CLASSES = ["constant", "linear", "quadratic", "cubic", "exponential"] as const;
export type ComplexityClass = (typeof CLASSES)[number];
export type Intent = "membership" | "sorting" | "dfs" | "generic";
export type Group = "scaling";

/** What a rewrite needs to know of a finding. */
export type Evidence =
  | { kind: "operation"; operation: Operation; loop: Loop }
  | { kind: "accumulation"; accumulation: Accumulation; loop: Loop }
  | { kind: "invariant"; expr: Expr; loop: Loop }
  | { kind: "search"; inner: Loop; outer: Loop; search: Search }
  | { kind: "hand-sort"; inner: Loop; outer: Loop; list: Expr }
  | { kind: "flatten"; call: Call; rows: Expr; start: Expr | undefined }
  | { kind: "extreme"; sort: Call; pick: Subscript }
  | { kind: "recursion"; definition: FunctionDef }
  | { kind: "reopen"; call: Call; loop: Loop }
  | { kind: "statement-per-row"; call: Call; loop: Loop }
  /** No rewrite is known, for this reason. */
  | { kind: "none"; reason: string };

export interface Note extends Range {
  message: string;
}

export interface Report {
  /** The slow code. */
  node: Node;
  /** The part of it to point at, if not all. */
  range?: Range;
  message: string;
  /** What the slow code does, to be written under it. */
  label: string;
  confidence: Confidence;
  intent?: Intent;
  /** `after` is given only where it does not follow from the recommended algorithm. */
  complexity: { class: ComplexityClass; now: string; after?: string };
  repetition?: Repetition;
  /** The loops that repeat it, innermost first. */
  loops: Loop[];
  related: Note[];
  facts: Facts;
  evidence: Evidence;
  /** Reports of one rule with the same cause become one finding. */
  cause?: string | undefined;
}

export type Checks = { [Kind in Node["kind"]]?: (node: NodeOf<Kind>, model: Model) => Report | undefined };

export interface Detector {
  id: string;
  group: Group;
  /** Other names that select it. */
  aliases?: readonly string[];
  summary: string;
  /** Markdown. */
  explanation: string;
  example: { before: string; after: string };
  /** What the change gains and costs. */
  cost: { time: string; memory: string };
  /** Run on every node of their kind. */
  checks?: Checks;
  /** Run only on nodes inside a loop, a comprehension or a call with a callback. */
  inLoops?: Checks;
}
