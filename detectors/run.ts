// Runs rules over a file in one traversal.

import { addTo } from "../src/analysis/base/multimap.js";
import { isRepeatable } from "../src/analysis/cost/growing-state.js";
import { atLeast, doubt, type Level, weakest } from "../src/analysis/heuristics/confidence.js";
import { isInTest, isTestCode } from "../src/analysis/heuristics/test-code.js";
import { mayRepeat } from "../src/analysis/semantic/loops.js";
import type { Model } from "../src/analysis/semantic/semantic-model.js";
import type { Node } from "../src/syntax/ast.js";
import { oneForEachCause } from "./causes.js";
import type { Check, Detection, Detector } from "./detector.js";

type Table = Map<string, { detector: Detector; check: Check<Node> }[]>;

function byKind(detectors: readonly Detector[], more?: "perCall" | "inLoops"): Table {
  const table: Table = new Map();
  for (const detector of detectors) {
    const groups = [detector.checks, more && detector[more]];
    for (const [kind, check] of groups.flatMap((group) => Object.entries(group ?? {})))
      addTo(table, kind, { detector, check: check as Check<Node> });
  }
  return table;
}

type Tables = Record<"outside" | "inMethods" | "inLoops", Table>;

/** A run has few selections of rules, and many files for each. */
const tables = new Map<string, Tables>();

function tablesFor(detectors: readonly Detector[]): Tables {
  const key = detectors.map(({ id }) => id).join();
  if (!tables.has(key))
    tables.set(key, {
      outside: byKind(detectors),
      inMethods: byKind(detectors, "perCall"),
      inLoops: byKind(detectors, "inLoops"),
    });
  return tables.get(key) as Tables;
}

export interface Detections {
  shown: Detection[];
  /** Those of less confidence than was asked for. Test code is searched only if they are all wanted. */
  heldBack: Detection[];
}

export function skipsTests(floor: Level, disabledHeuristics: readonly string[] = []): boolean {
  return floor !== "low" && !disabledHeuristics.includes("test-code");
}

export function detect(
  model: Model,
  detectors: readonly Detector[],
  floor: Level,
  python: number,
  isSuppressed: (detection: Detection) => boolean,
): Detections {
  const reports = reportsOf(model, detectors, !skipsTests(floor, model.disabledHeuristics), python);
  const all = oneForEachCause(reports, isSuppressed);
  all.sort((a, b) => a.node.start - b.node.start);
  return {
    shown: all.filter(({ confidence }) => atLeast(confidence, floor)),
    heldBack: all.filter(({ confidence }) => !atLeast(confidence, floor)),
  };
}

function reportsOf(
  model: Model,
  detectors: readonly Detector[],
  withTests: boolean,
  python: number,
): Detection[] {
  if (!withTests && isInTest(model, model.file.module)) return [];
  const { outside, inMethods, inLoops } = tablesFor(detectors);
  const detections: Detection[] = [];
  let loopEnd = 0;
  let methodEnd = 0;
  let testEnd = 0;
  for (const node of model.file.nodes) {
    const { kind, start } = node;
    if (start < testEnd || (kind === "Name" && start >= loopEnd && !outside.has(kind))) continue;
    if (!withTests && (kind === "FunctionDef" || kind === "ClassDef") && isTestCode(node)) testEnd = node.end;
    if (kind !== "Name" && mayRepeat(node)) loopEnd = Math.max(loopEnd, node.end);
    if (kind === "FunctionDef" && node.parent?.parent?.kind === "ClassDef" && isRepeatable(model, node))
      methodEnd = Math.max(methodEnd, node.end);
    const checks = (start < loopEnd ? inLoops : start < methodEnd ? inMethods : outside).get(kind);
    if (!checks) continue;
    for (const { detector, check } of checks) {
      const report = check(node, model, python);
      if (!report) continue;
      const confidence = weakest(report.confidence, doubt(model, "test-code", isInTest(model, node)));
      detections.push({ ...report, confidence, detector });
    }
  }
  return detections;
}
