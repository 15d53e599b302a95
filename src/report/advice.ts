// The parts of a recommendation that every format words alike.

import type { Algorithm } from "../advice/algorithm.js";
import { ALGORITHMS } from "../advice/catalogue.js";
import type { Finding } from "../engine/findings/finding.js";

type Recommendation = Finding["recommendation"];

/** To follow the title: ", if the items are hashable". */
export function conditionOf(recommendation: Recommendation): string {
  return recommendation?.conditions.length ? `, if ${recommendation.conditions.join(" and ")}` : "";
}

export function sketchOf(recommendation: Recommendation): Algorithm["sketch"] | undefined {
  return ALGORITHMS.find(({ id }) => id === recommendation?.id)?.sketch;
}
