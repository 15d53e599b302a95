// Names the class of a series of measurements, or says why it cannot. A pure function of the points.

import type { ComplexityClass } from "../../../detectors/detector.js";

export type Metric = "time" | "memory";

export interface Point {
  n: number;
  /** Seconds or bytes. */
  value: number;
}

export interface Growth {
  class: ComplexityClass | "inconclusive";
  /** The slope on log-log axes, over the largest sizes. */
  exponent: number | null;
  /** For exponential growth, the factor for each step of n. */
  base: number | null;
  /** Why it is inconclusive. */
  reason: string | null;
}

/** The gaps are deliberate. Each band leans upwards, for log factors and for data that outgrows a cache. */
const BANDS: readonly [ComplexityClass, number, number][] = [
  ["constant", -0.35, 0.35],
  ["linear", 0.7, 1.42],
  ["quadratic", 1.65, 2.42],
  ["cubic", 2.62, Infinity],
];

const SCALES = {
  // `floor` is what the meter itself shows. Cold caches alone can make a constant call cost `trivial`.
  time: { floor: 1e-6, trivial: 2e-5, trivialFrom: 16_384, span: 8, scatter: 0.25 },
  // Dicts and sets grow fourfold at a time, so memory climbs in stairs and needs a longer view.
  memory: { floor: 512, trivial: 2048, trivialFrom: 16, span: 32, scatter: 0.5 },
} as const;

/**
 * Data that outgrows a cache makes a linear curve steep for a few sizes. A bend may be that while a
 * pair of items costs less than in a quadratic `memmove`, and is that if an item costs a few misses.
 */
const CACHE = { items: 65_536, secondsForPair: 1e-11, secondsForItem: 5e-7 };

export const FEWEST_POINTS = 4;
/** Few polynomials in real code are steeper, so from here on growth may be exponential. */
export const EXPLOSIVE = 3.4;

function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return ((sorted[(sorted.length - 1) >> 1] ?? NaN) + (sorted[sorted.length >> 1] ?? NaN)) / 2;
}

/** The Theil-Sen line through log(value), which one disturbed point does not tilt. */
function line(points: readonly Point[], axis: (n: number) => number): { slope: number; scatter: number } {
  const slope = median(
    points.flatMap((a, index) =>
      points.slice(index + 1).map((b) => Math.log(b.value / a.value) / (axis(b.n) - axis(a.n))),
    ),
  );
  const offsets = points.map(({ n, value }) => Math.log(value) - slope * axis(n));
  const middle = median(offsets);
  const squares = offsets.reduce((sum, offset) => sum + (offset - middle) ** 2, 0);
  return { slope, scatter: Math.sqrt(squares / points.length) };
}

export function exponentOf(points: readonly Point[]): number {
  return line(points, Math.log).slope;
}

/** The points from `1 / span` of the largest size on, and no fewer than `least`. */
function largest(points: readonly Point[], span: number, least: number): Point[] {
  const from = (points.at(-1)?.n ?? 0) / span;
  return points.filter(({ n }, index) => n >= from || index >= points.length - least);
}

function rounded(value: number): number {
  return Math.round(value * 100) / 100 + 0;
}

/** `points` are in ascending order of size. */
export function fitGrowth(points: readonly Point[], metric: Metric): Growth {
  const { floor, trivial, trivialFrom, span, scatter: tolerated } = SCALES[metric];
  const verdict = (name: Growth["class"], slope: number | null, reason: string | null = null): Growth => ({
    class: name,
    exponent: slope === null ? null : rounded(slope) || 0,
    base: null,
    reason,
  });
  const last = points.at(-1);
  if (!last || points.length < FEWEST_POINTS)
    return verdict("inconclusive", null, `fewer than ${FEWEST_POINTS} sizes could be measured`);
  if (last.n >= trivialFrom && largest(points, span, FEWEST_POINTS).every(({ value }) => value < trivial))
    return verdict(
      "constant",
      exponentOf(points.map(({ n, value }) => ({ n, value: Math.max(value, floor) }))),
    );

  const clear = points.slice(points.findLastIndex(({ value }) => value < floor) + 1);
  if (clear.length < FEWEST_POINTS)
    return verdict("inconclusive", null, `fewer than ${FEWEST_POINTS} sizes rose above the noise`);
  const recent = exponentOf(largest(clear, span / 2, 3));
  if (exponentOf(clear.slice(-FEWEST_POINTS)) > EXPLOSIVE) {
    // Over a narrow range any curve is straight, so look at all that is not mostly overhead.
    const steep = clear.filter(
      ({ value }, index) => value >= 4 * (clear[0]?.value ?? 0) || index >= clear.length - FEWEST_POINTS,
    );
    const [power, exponential] = [line(steep, Math.log), line(steep, (n) => n)];
    if (exponential.scatter < power.scatter)
      return { ...verdict("exponential", recent), base: rounded(Math.exp(exponential.slope)) };
  }

  const judged = (widening: number): Growth => {
    const { slope, scatter } = line(largest(clear, span * widening, FEWEST_POINTS), Math.log);
    const band = BANDS.find(([, low, high]) => low <= slope && slope <= high);
    if (scatter > tolerated) return verdict("inconclusive", slope, "the points do not lie on one curve");
    if (!band) return verdict("inconclusive", slope, "the exponent lies between two classes");
    // A steeper term may be just coming into view.
    const isRising =
      metric === "time" && band[0] !== "cubic" && recent > slope + 0.3 && recent > band[2] - 0.3;
    if (isRising || recent < band[1] - 0.1 || recent > band[2] + 0.1)
      return verdict("inconclusive", slope, "the exponent is still changing at the largest sizes");
    return verdict(band[0], slope);
  };
  // The longer view evens out noise.
  const [near, far] = [judged(1), judged(4)];
  const best = near.class === "inconclusive" && far.class !== "inconclusive" ? far : near;
  const mayBeCache =
    metric === "time" && last.n >= CACHE.items && last.value / last.n ** 2 < CACHE.secondsForPair;
  if (!mayBeCache || best.class === "constant" || best.class === "linear" || far.class === "quadratic")
    return best;
  const across = exponentOf(largest(clear, span * 128, FEWEST_POINTS));
  return last.value / last.n < CACHE.secondsForItem && recent < 1.75 && Math.abs(across - 1.05) < 0.3
    ? verdict("linear", across)
    : verdict(
        "inconclusive",
        near.exponent,
        near.reason ?? "the curve bends where the data may have outgrown a cache",
      );
}
