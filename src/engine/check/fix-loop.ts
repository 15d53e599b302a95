// Applies patches in passes, until none is left.

import type { Document } from "../../source/document.js";
import { offsetsBefore } from "../../source/edits.js";
import type { Parser } from "../../syntax/parser.js";
import { type FileSettings, type Span, SYNTAX_ERROR } from "../findings/finding.js";
import { type Known, withoutKnown } from "../findings/known-findings.js";
import { checkDocument, type CheckedEntry, spanOf } from "./check-document.js";
import { compatiblePatches } from "./compatible-patches.js";
import type { ProjectView } from "./project.js";

export interface Patched {
  document: Document;
  /** The findings that were patched, each at its place in the original. */
  applied: CheckedEntry[];
  /** The findings before any patch, and after the last. */
  before: CheckedEntry[];
  after: CheckedEntry[];
}

/** Far more than any function has needed; it stops two rewrites that would undo each other. */
const MAX_PASSES = 500;

type MoveBack = (offset: number) => number;

export class BrokenPatch extends Error {}

/** Names a patch by the place of its finding in the original. */
export function patchId({ rule, cell, line, column }: Span & { rule: string }): string {
  return [rule, cell, line, column].join(":");
}

/** With `only`, it applies just the patches that have those ids. */
export function patchDocument(
  parser: Parser,
  original: Document,
  settings: FileSettings,
  unsafe: boolean,
  known: readonly Known[],
  modules?: ProjectView,
  only?: readonly string[],
): Patched {
  const findingsOf = (document: Document): CheckedEntry[] =>
    checkDocument(parser, document, settings, modules).withPatches();
  const wanted = only && new Set(only);
  const before = withoutKnown(findingsOf(original), known);
  const result: Patched = { document: original, applied: [], before, after: before };
  const history: MoveBack[] = [];
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const { chosen, edits } = compatiblePatches(
      result.after.filter(
        (entry) => !wanted || wanted.has(patchId(placedIn(original, history, entry).finding)),
      ),
      unsafe,
      result.document.code.length,
    );
    if (chosen.length === 0) return result;
    result.document = result.document.edited(edits);
    result.applied.push(...chosen.map((entry) => placedIn(original, history, entry)));
    history.push(offsetsBefore(edits));
    const found = findingsOf(result.document);
    const broken = found.find(({ finding }) => finding.rule === SYNTAX_ERROR);
    if (broken)
      throw new BrokenPatch(
        `it would not parse after the patch (${broken.finding.message}); this is a bug in alnoms`,
      );
    result.after = withoutKnown(found, known);
  }
  throw new BrokenPatch(`its patches did not settle in ${MAX_PASSES} passes`);
}

/** A finding of a later pass, moved back through the edits of the passes before it. */
function placedIn(original: Document, history: readonly MoveBack[], entry: CheckedEntry): CheckedEntry {
  if (!entry.range || history.length === 0) return entry;
  const back = (offset: number): number => history.reduceRight((at, moveBack) => moveBack(at), offset);
  const range = { start: back(entry.range.start), end: back(entry.range.end - 1) + 1 };
  return { ...entry, finding: { ...entry.finding, ...spanOf(original, range) } };
}
