// What a scan reports. `Finding` is the public form: the library returns it, and JSON output prints it.

import type { ComplexityClass, Intent } from "../../../detectors/detector.js";
import type { Probe } from "../../../detectors/probe.js";
import type { Signal } from "../../../detectors/signals.js";
import type { Recommendation } from "../../advice/choose.js";
import type { Level } from "../../analysis/heuristics/confidence.js";
import { reasonOf } from "../errors.js";

/** Lines and columns count from 1, and columns count characters. The end is just past the last one. */
export interface Span {
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
  /** In a notebook, the cell that the lines count within. */
  cell?: number;
}

export interface Fix {
  safety: "safe" | "unsafe";
  assumes: string[];
  edits: (Span & { text: string })[];
}

export interface Finding extends Span {
  rule: string;
  path: string;
  /** With its classes and outer functions, as in `Cart.total`; null in top-level code. */
  function: string | null;
  message: string;
  confidence: Level;
  /** Why the confidence is low: the heuristics that argue against the finding. Empty otherwise. */
  doubts: { id: string; message: string }[];
  intent: Intent | null;
  complexity: {
    class: ComplexityClass;
    now: string;
    after: string;
    /** It takes about a second when every size is this. Null if that is not known. */
    slowAt: number | null;
    /** What `slowAt` counts, and what it assumes, as in "pieces of 256 bytes". */
    slowAtUnit: string | null;
  } | null;
  /** A place has a `path` only if it is in another file. */
  related: (Span & { message: string; path?: string })[];
  recommendation: Recommendation | null;
  fix: Fix | null;
  noFixReason: string | null;
  fingerprint: string;
  /** 1 is the first to look at. No two findings of a report have the same. */
  rank: number;
  /** What the rank rests on. A positive weight moves the finding up. */
  evidence: { id: string; weight: number; message: string }[];
}

/** A finding as it comes from a file's content alone, with what reports and baselines also need. */
export interface Entry {
  finding: Omit<Finding, "path" | "fingerprint" | "rank" | "evidence">;
  /** What its code shows about how much it matters. */
  signals?: Signal[] | undefined;
  /** The same for the same code in the same function, wherever it stands and however it is laid out. */
  key: string;
  /** The slow code, shortened, and what to write under it. */
  code: string;
  label: string;
  /** The line on which the finding starts, and then that of each related location. */
  lines: string[];
  /** What `alnoms observe` records for it. */
  probe?: Probe | undefined;
}

export const SYNTAX_ERROR = "syntax-error";
export const UNUSED_SUPPRESSION = "unused-suppression";

/** What decides the findings of one file. */
export interface FileSettings {
  rules: string[];
  minConfidence: Level;
  /** The minor version of the oldest Python 3 that patches must run on. */
  python: number;
  reportUnusedSuppressions: boolean;
  disabledHeuristics: string[];
}

/** A finding that has no cost: the file cannot be analysed, or a comment is idle. */
export function plainEntry(rule: string, span: Span, message: string, line: string | undefined): Entry {
  const finding = {
    rule,
    ...span,
    function: null,
    message,
    confidence: "high",
    intent: null,
    complexity: null,
  } as const;
  const noFixReason =
    rule === SYNTAX_ERROR
      ? "a file that cannot be analysed whole is never rewritten"
      : "the comment may hold a reason worth keeping";
  return {
    finding: { ...finding, doubts: [], related: [], recommendation: null, fix: null, noFixReason },
    key: message,
    code: message,
    label: "",
    lines: line === undefined ? [] : [line],
  };
}

export function unreadableEntry(message: string, line: number = 1): Entry {
  return plainEntry(SYNTAX_ERROR, { line, column: 1, endLine: line, endColumn: 1 }, message, undefined);
}

export function crashEntry(error: unknown): Entry {
  return unreadableEntry(`alnoms failed on this file, which is a bug: ${reasonOf(error)}`);
}
