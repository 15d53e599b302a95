// A document in, its findings and their patches out. This is a pure function.

import type { Detection } from "../../../detectors/detector.js";
import { probeOf } from "../../../detectors/probe.js";
import { DETECTORS } from "../../../detectors/registry.js";
import { detect, type Detections, skipsTests } from "../../../detectors/run.js";
import { signalsOf } from "../../../detectors/signals.js";
import { stepsOfFinding } from "../../../detectors/steps.js";
import type { Patch } from "../../../fixes/patch.js";
import { planPatch } from "../../../fixes/registry.js";
import { describeChoice, rank } from "../../advice/choose.js";
import { slowAt } from "../../advice/slow-at.js";
import { addTo } from "../../analysis/base/multimap.js";
import { isLow, type Level, levelOf } from "../../analysis/heuristics/confidence.js";
import { HEURISTICS } from "../../analysis/heuristics/registry.js";
import { isSoundTestModule } from "../../analysis/heuristics/test-code.js";
import { perFile } from "../../analysis/semantic/query.js";
import { Model } from "../../analysis/semantic/semantic-model.js";
import { type Document, plainDocument } from "../../source/document.js";
import type { Edit } from "../../source/edits.js";
import { type Range, startingIn } from "../../source/text.js";
import type { Node } from "../../syntax/ast.js";
import type { Parser } from "../../syntax/parser.js";
import {
  type Entry,
  type FileSettings,
  type Finding,
  type Fix,
  plainEntry,
  type Span,
  SYNTAX_ERROR,
  UNUSED_SUPPRESSION,
} from "../findings/finding.js";
import { functionNameOf, keyOf } from "../findings/fingerprint.js";
import type { ProjectView } from "./project.js";
import { MAY_HOLD_ONE, Suppressions } from "./suppression.js";

export interface CheckedEntry extends Entry {
  patch?: Patch | undefined;
  /** The slow code. */
  node?: Node;
  /** The part of it that the finding points at. */
  range?: Range;
  loops?: Detection["loops"];
}

export interface Checked {
  /** Without their patches. */
  entries: CheckedEntry[];
  /** The same entries with their patches, which are planned only now. Call it once. */
  withPatches: () => CheckedEntry[];
  /** How many findings fell below the least confidence that was asked for. */
  heldBack: number;
}

export function checkDocument(
  parser: Parser,
  document: Document,
  settings: FileSettings,
  modules?: ProjectView,
): Checked {
  const mayHaveUnused = settings.reportUnusedSuppressions && MAY_HOLD_ONE.test(document.code);
  if (
    skipsTests(settings.minConfidence, settings.disabledHeuristics) &&
    !mayHaveUnused &&
    isSoundTestModule(parser, document.code)
  )
    return { entries: [], withPatches: () => [], heldBack: 0 };
  const file = modules?.parseOwn(document.code) ?? parser.parse(document.code);
  const model = new Model(file, { parser, modules, disabledHeuristics: settings.disabledHeuristics });
  const plain = (rule: string, range: Range, message: string): Entry =>
    plainEntry(rule, spanOf(document, range), message, document.lineAt(range.start));
  const detectors = DETECTORS.filter(({ id }) => settings.rules.includes(id));
  const suppressions = new Suppressions(model);
  const detectDownTo = (floor: Level): Detections =>
    detect(model, detectors, floor, settings.python, (detection) => suppressions.silences(detection));
  const { shown, heldBack } = detectDownTo(settings.minConfidence);
  const detections = new Map(shown.map((detection) => [describe(model, document, detection), detection]));
  const entries = [...detections.keys()];
  if (file.problem) entries.push(plain(SYNTAX_ERROR, file.problem, file.problem.message));
  else if (settings.reportUnusedSuppressions && !suppressions.isEmpty) {
    // A comment for a finding of lower confidence is still doing its job.
    if (settings.minConfidence !== "low") detectDownTo("low");
    entries.push(
      ...suppressions.unused(settings.rules).map((idle) => plain(UNUSED_SUPPRESSION, idle, idle.message)),
    );
  }
  const withPatch = (entry: CheckedEntry): CheckedEntry => {
    const detection = detections.get(entry);
    return detection
      ? patched(document, entry, patchFor(model, document, detection, settings.python))
      : entry;
  };
  return {
    entries: entries.toSorted(byPosition),
    withPatches: () => entries.map(withPatch).sort(byPosition),
    heldBack: heldBack.length,
  };
}

function byPosition({ finding: a }: Entry, { finding: b }: Entry): number {
  return (a.cell ?? 0) - (b.cell ?? 0) || a.line - b.line || a.column - b.column;
}

/** `planned` is a patch, or the reason why there is none. */
function patched(document: Document, entry: CheckedEntry, planned: Patch | string): CheckedEntry {
  if (typeof planned === "string") return { ...entry, finding: { ...entry.finding, noFixReason: planned } };
  const { assumes, edits } = planned;
  const fix: Fix = {
    safety: assumes.length > 0 ? "unsafe" : "safe",
    assumes,
    edits: edits.map((edit) => ({ ...spanOf(document, edit), text: edit.text })),
  };
  return { ...entry, finding: { ...entry.finding, fix }, patch: planned };
}

export function spanOf(document: Document, { start, end }: Range): Span {
  const [from, to] = [document.locate(start), document.locate(end)];
  return {
    line: from.line,
    column: from.column,
    endLine: to.line,
    endColumn: to.column,
    ...(from.cell && { cell: from.cell }),
  };
}

/** A patch with more edits than this is given with the first of the findings that it mends, and not with each. */
const MANY_EDITS = 50;

/** The large patches of a file so far, by rule. */
const largePatches = perFile(() => new Map<string, { line: number; edits: Edit[] }[]>());

function patchFor(
  model: Model,
  document: Document,
  { detector, evidence, node }: Detection,
  python: number,
): Patch | string {
  if (model.file.problem) return "the file has a syntax error";
  const earlier = largePatches(model)
    .get(detector.id)
    ?.find(({ edits }) => startingIn(edits, node).length > 0);
  if (earlier) return `the patch for line ${earlier.line} changes this too`;
  const patch = planPatch(model, detector.id, evidence, python);
  const planned = typeof patch === "string" ? patch : (document.refusal(patch.edits) ?? patch);
  if (typeof planned !== "string" && planned.edits.length > MANY_EDITS)
    addTo(largePatches(model), detector.id, { line: document.locate(node.start).line, edits: planned.edits });
  return planned;
}

function adviceFor(model: Model, detection: Detection): Pick<Finding, "complexity" | "recommendation"> {
  const { facts, complexity, repetition, remedy } = detection;
  const steps = stepsOfFinding(model, detection);
  const ranking = facts && rank(facts);
  const best = ranking?.candidates[0];
  const size = repetition?.label ?? "n";
  const passes =
    repetition?.multipliers
      .map(({ label }) => label)
      .reverse()
      .join("·") ?? "n";
  const linear = passes === size || repetition?.grows ? `O(${passes})` : `O(${passes} + ${size})`;
  const after = complexity.after ?? best?.algorithm.after?.(passes, size) ?? linear;
  return {
    complexity: {
      ...complexity,
      after,
      slowAt: steps ? slowAt(steps.terms) : null,
      slowAtUnit: steps?.unit ?? null,
    },
    recommendation:
      ranking && best ? { ...describeChoice(ranking, best), ...(remedy && { title: remedy }) } : null,
  };
}

function describe(model: Model, document: Document, detection: Detection): CheckedEntry {
  const { detector, node, related, confidence } = detection;
  const range = detection.range ?? node;
  const notes = related.map((note) => {
    const { path, file } = model.of(note);
    return model.isInMain(note)
      ? { note, home: document }
      : { note, path, home: plainDocument(file.source.text) };
  });
  const { complexity, recommendation } = adviceFor(model, detection);
  return {
    finding: {
      rule: detector.id,
      ...spanOf(document, range),
      function: functionNameOf(node),
      message: detection.message,
      confidence: levelOf(confidence),
      doubts: isLow(confidence) ? confidence.map((id) => ({ id, message: HEURISTICS[id].reason })) : [],
      intent: detection.intent ?? null,
      complexity,
      related: notes.map(({ note, path, home }) => ({
        ...(path && { path }),
        ...spanOf(home, note),
        message: note.message,
      })),
      recommendation,
      fix: null,
      noFixReason: null,
    },
    key: keyOf(detector.id, node),
    code: model.brief(range),
    label: detection.label,
    lines: [document.lineAt(range.start), ...notes.map(({ note, home }) => home.lineAt(note.start))],
    probe: probeOf(model, detection),
    signals: signalsOf(model, detection),
    node,
    range,
    loops: detection.loops,
  };
}
