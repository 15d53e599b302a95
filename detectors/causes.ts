// Boils the reports on a file down to one for each cause.

import { addTo } from "../src/analysis/base/multimap.js";
import { atLeast, isLow } from "../src/analysis/heuristics/confidence.js";
import { type Loop, wholeOf } from "../src/analysis/semantic/loops.js";
import { sharesOrigin } from "../src/analysis/sizes/size.js";
import { contains, startingIn } from "../src/source/text.js";
import type { Node } from "../src/syntax/ast.js";
import { CLASSES, type Detection } from "./detector.js";
import { DETECTORS } from "./registry.js";
import { alsoAt } from "./reporting.js";

export function oneForEachCause(
  detections: readonly Detection[],
  isSuppressed: (detection: Detection) => boolean,
): Detection[] {
  return mergeCauses(dropSuppressed(dropShadowed(dropReachedByCalls(detections)), isSuppressed));
}

/** A comment covers its cause throughout its loop, but not in other loops, where it cannot be seen. */
function dropSuppressed(
  detections: readonly Detection[],
  isSuppressed: (detection: Detection) => boolean,
): Detection[] {
  const keyOf = (each: Detection): unknown =>
    each.cause ? `${familyOf(each)}:${each.loops.at(-1)?.node.start}:${each.cause}` : each;
  const suppressed = new Set(detections.filter(isSuppressed).map(keyOf));
  return detections.filter((each) => !suppressed.has(keyOf(each)));
}

/** A finding at a call leads to the method's slow line, which then needs none of its own. */
function dropReachedByCalls(detections: readonly Detection[]): Detection[] {
  const isPerCall = ({ loops }: Detection): boolean => loops[0]?.node.kind === "FunctionDef";
  const ends = new Set(
    detections.flatMap((each) =>
      isPerCall(each) || isLow(each.confidence) ? [] : [each.node, each.related.at(-1)?.node],
    ),
  );
  const byEnd = new Map(
    detections
      .filter(isPerCall)
      .flatMap((each) => [each.node, each.node.parent].map((node) => [node, each] as const)),
  );
  // The patch still goes to that line.
  const withSlowLine = (each: Detection): Detection => {
    const slow = each.related.length > 0 ? byEnd.get(each.related.at(-1)?.node) : undefined;
    return slow && each.evidence.kind === "helper-call"
      ? {
          ...each,
          evidence: { ...each.evidence, inHelper: { rule: slow.detector.id, evidence: slow.evidence } },
        }
      : each;
  };
  return detections
    .filter((each) => !isPerCall(each) || ![each.node, each.node.parent].some((node) => ends.has(node)))
    .map(withSlowLine);
}

function rank({ complexity }: Detection): number {
  return CLASSES.indexOf(complexity.class);
}

/** Only reports that share a loop, and lie one inside the other, can shadow each other. */
function dropShadowed(detections: readonly Detection[]): Detection[] {
  const byLoop = new Map<Loop | undefined, Node[]>();
  const byNode = new Map<Node, Detection[]>();
  for (const detection of detections.toSorted((a, b) => a.node.start - b.node.start)) {
    for (const loop of detection.loops) addTo(byLoop, loop, detection.node);
    addTo(byNode, detection.node, detection);
  }
  return detections.filter((detection) => {
    const {
      node,
      loops: [loop],
    } = detection;
    const places = new Set(startingIn(byLoop.get(loop) ?? [], plainNestOf(detection) ?? node));
    for (let outer: Node | undefined = node; outer; outer = outer.parent) places.add(outer);
    const isRival = (other: Detection): boolean =>
      other !== detection && (other.node === node || (loop !== undefined && other.loops.includes(loop)));
    return ![...places].some((place) =>
      byNode.get(place)?.some((other) => isRival(other) && shadows(other, detection)),
    );
  });
}

/** The inner loop, if the report says no more than that two loops are nested. */
function plainNestOf({ intent, facts, node }: Detection): Node | undefined {
  if (intent !== "generic" || facts?.task !== "pairs") return undefined;
  return node.parent?.kind === "Clause" ? node.parent.parent : node.parent;
}

function shadows(rival: Detection, detection: Detection): boolean {
  // Selecting more rules must never hide a finding, least of all one that fails the gate.
  if (rival.detector.group !== "scaling") return false;
  // Nor must asking for those of low confidence. One that says nothing new is left out.
  if (isLow(rival.confidence) && !isLow(detection.confidence)) return false;
  if (isLow(detection.confidence) && !isLow(rival.confidence) && rival.node === detection.node) return true;
  const body = plainNestOf(detection);
  if (body) {
    // Whatever is reported inside a plain nest of loops says more than the nest does.
    if (
      rank(rival) >= rank(detection) &&
      rival.node !== detection.node &&
      contains(body, rival.node) &&
      !contains(detection.node, rival.node)
    )
      return (
        rival.intent !== "generic" || rank(rival) > rank(detection) || rival.node.start > detection.node.start
      );
    const [loop] = detection.loops;
    const isWrapped =
      loop &&
      rival.detector !== detection.detector &&
      contains(rival.node, body) &&
      contains(wholeOf(loop), rival.node) &&
      rival.loops.includes(loop);
    if (isWrapped) return true;
  }
  if (!contains(rival.node, detection.node) && !contains(detection.node, rival.node)) return false;
  const isSameData =
    rival.repetition && detection.repetition
      ? sharesOrigin(rival.repetition.size, detection.repetition.size)
      : rival.node === detection.node;
  if (
    !isSameData ||
    (rival.intent === "generic" &&
      rival.facts?.task === "pairs" &&
      rival.node !== detection.node &&
      !contains(rival.node, detection.node))
  )
    return false;
  if (Math.min(rank(rival), 2) !== Math.min(rank(detection), 2)) return rank(rival) > rank(detection);
  const order = DETECTORS.indexOf(rival.detector) - DETECTORS.indexOf(detection.detector);
  return order === 0 ? contains(rival.node, detection.node) : order < 0;
}

function mergeCauses(detections: readonly Detection[]): Detection[] {
  const groups = new Map<unknown, Detection[]>();
  for (const detection of detections)
    addTo(groups, detection.cause ? `${familyOf(detection)}:${detection.cause}` : detection, detection);
  return [...groups.values()].map((group) => {
    const likely = group.filter(({ confidence }) => !isLow(confidence));
    const members = likely.length > 0 ? likely : group;
    // Of a test and the search that it guards, the search says more.
    const weight = (each: Detection): number => rank(each) * 2 + Number(each.detector.id === familyOf(each));
    const main = members.reduce((a, b) =>
      weight(b) > weight(a) || (weight(b) === weight(a) && !atLeast(a.confidence, b.confidence)) ? b : a,
    );
    const others = alsoAt(members.filter((other) => other !== main).map(({ node }) => node));
    return { ...main, related: [...main.related, ...others] };
  });
}

/** `if x in a: a.remove(x)` scans one list twice, and one change cures both. */
function familyOf({ detector }: Detection): string {
  return detector.id === "inefficient-membership" ? "linear-search" : detector.id;
}
