// A size that can grow with the input, and how two of them combine.

import { type Confidence, isLow, levelOf, strongest, weakest } from "../heuristics/confidence.js";

/**
 * Where a size comes from. A `record`, such as `*args` or a shape, has few members that may each be large.
 * `state` is an attribute or a global, and `store` one that the file adds to. `part` is an item of other data.
 */
export type Source = "parameter" | "record" | "stream" | "state" | "store" | "part" | "result";

/** A size that can grow. A fixed one is `undefined`. */
export interface Size {
  confidence: Confidence;
  /** The data that it derives from, by a key that is the same for the same data. */
  origins: ReadonlyMap<string, Source>;
}

const MAX_ORIGINS = 12;

export const SIZE_QUERY = {
  seed: undefined,
  cautious: { confidence: "medium", origins: new Map() } as Size,
  same: (a: Size | undefined, b: Size | undefined): boolean =>
    (a && levelOf(a.confidence)) === (b && levelOf(b.confidence)) && a?.origins.size === b?.origins.size,
} as const;

export function largestOf(sizes: readonly (Size | undefined)[]): Size | undefined {
  const growing = sizes.filter((size) => size !== undefined);
  if (growing.length <= 1) return growing[0];
  const confidence = strongest(growing.map((size) => size.confidence));
  const likely = growing.filter((size) => !isLow(size.confidence) || isLow(confidence));
  return {
    confidence,

    origins: new Map([...new Map(likely.flatMap((size) => [...size.origins]))].slice(0, MAX_ORIGINS)),
  };
}

export function capped(size: Size | undefined, ceiling: Confidence | undefined): Size | undefined {
  return size && ceiling ? { ...size, confidence: weakest(size.confidence, ceiling) } : size;
}

/** That a part of something of this size can be large.  */
export function confidenceInPart(whole: Size | undefined): Confidence {
  return whole && !comesFrom(whole, "record") ? weakest(whole.confidence, "medium") : "medium";
}

export function sizeFrom(key: string, source: Source, confidence: Confidence): Size {
  return { confidence, origins: new Map([[key, source]]) };
}

export function sharesOrigin(a: Size, b: Size): boolean {
  return [...a.origins.keys()].some((key) => b.origins.has(key));
}

export function comesFrom(size: Size, ...sources: Source[]): boolean {
  return [...size.origins.values()].some((source) => sources.includes(source));
}
