// What a rule is, and what it reports. A detector asks the analysis questions; it infers nothing
// itself and writes no code.

import type { Facts } from "../src/analysis/base/problem-facts.js";
import type { Accumulation } from "../src/analysis/cost/accumulation.js";
import type { Operation } from "../src/analysis/cost/linear-operations.js";
import type { Search } from "../src/analysis/cost/search-loops.js";
import type { Repetition } from "../src/analysis/cost/work.js";
import type { Confidence } from "../src/analysis/heuristics/confidence.js";
import type { EagerLoad } from "../src/analysis/orm/remedies.js";
import type { Filling } from "../src/analysis/patterns/comprehension-loops.js";
import type { CallSite } from "../src/analysis/semantic/functions.js";
import type { Loop } from "../src/analysis/semantic/loops.js";
import type { Note } from "../src/analysis/semantic/notes.js";
import type { Model } from "../src/analysis/semantic/semantic-model.js";
import type { Range } from "../src/source/text.js";
import type {
  Attribute,
  Call,
  ClassDef,
  Clause,
  Comprehension,
  Display,
  Expr,
  For,
  FunctionDef,
  Node,
  NodeOf,
  Subscript,
  Try,
  While,
} from "../src/syntax/ast.js";

export const CLASSES = ["constant", "linear", "quadratic", "cubic", "exponential"] as const;
export type ComplexityClass = (typeof CLASSES)[number];
export type Intent = "membership" | "sorting" | "dfs" | "generic";
/** Only `scaling` is on by default. The others are never worse than linear. */
export type Group = "scaling" | "micro" | "memory" | "data" | "async";

/** What a rewrite needs to know of a finding. */
export type Evidence =
  | { kind: "operation"; operation: Operation; loop: Loop }
  | { kind: "accumulation"; accumulation: Accumulation; loop: Loop }
  | { kind: "invariant"; expr: Expr; loop: Loop }
  /** `node` copies a buffer, or a long part of it. `reason` is shown if no rewrite knows the form. */
  | { kind: "buffer"; node: Node; buffer: Expr; loop: Loop; reason: string }
  | { kind: "changing-scan"; operation: Operation; loop: Loop; reason: string }
  /** `inHelper` is what the helper's slow line would have been reported for, had no call been. */
  | {
      kind: "helper-call";
      site: CallSite;
      loop: Loop;
      reason: string;
      inHelper?: { rule: string; evidence: Evidence };
    }
  | { kind: "search"; inner: Loop; outer: Loop; search: Search }
  | { kind: "hand-sort"; inner: Loop; outer: Loop; list: Expr }
  | { kind: "flatten"; call: Call; rows: Expr; start: Expr | undefined }
  | { kind: "extreme"; sort: Call; pick: Subscript }
  | { kind: "recursion"; definition: FunctionDef }
  | { kind: "reopen"; call: Call; loop: Loop }
  | { kind: "statement-per-row"; call: Call; loop: Loop }
  | { kind: "lazy-load"; load: EagerLoad; within: Node }
  | { kind: "key-read"; read: Attribute }
  | { kind: "filling"; filling: Filling }
  | { kind: "copy-to-loop"; copy: Call; loop: Loop }
  | { kind: "half-used-items"; header: For | Clause; table: Expr; used: Expr; unused: Expr }
  | { kind: "look-ups"; uses: Expr[]; loop: Loop }
  | { kind: "try-in-loop"; statement: Try; loop: For | While }
  | { kind: "buffer-slice"; slice: Subscript; consumer: Call; loop: Loop }
  | { kind: "constant-list"; list: Display; reads: Expr[] }
  | { kind: "log-message"; call: Call; message: Expr }
  | { kind: "reduced-list"; call: Call; list: Comprehension }
  | { kind: "all-lines"; call: Call; file: Expr; loop: Loop }
  | { kind: "double-copy"; outer: Call; spare: Call }
  | { kind: "bulk-class"; definition: ClassDef }
  | { kind: "sleep"; call: Call }
  /** No rewrite is known, for this reason. */
  | { kind: "none"; reason: string };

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
  /** Absent where no algorithm of the catalogue is the answer. */
  facts?: Facts;
  /** The recommended algorithm in the words of the library at hand, to follow "use". */
  remedy?: string | undefined;
  evidence: Evidence;
  /** Reports of one rule with the same cause become one finding. */
  cause?: string | undefined;
}

/** `python` is the minor version of the oldest Python 3 that the code must run on. */
export type Check<Subject> = (node: Subject, model: Model, python: number) => Report | undefined;
export type Checks = { [Kind in Node["kind"]]?: Check<NodeOf<Kind>> };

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
  /** Run outside loops, in the methods that can be called again and again: their callers may be the loop. */
  perCall?: Checks;
}

export interface Detection extends Report {
  detector: Detector;
}
