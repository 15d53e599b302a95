// The size at which some code takes about a second, from the steps that it takes.

import type { StepCount, StepKind } from "../../detectors/steps.js";
import { firstIndex } from "../source/text.js";
import { STEP_NANOSECONDS } from "./step-times.js";

/** These wait for another machine or a disk, so no benchmark here could time them. A finding states them. */
const ASSUMED_NANOSECONDS = { query: 1e6, commit: 5e6, connect: 1e7, request: 5e7 } as const;

const NANOSECONDS: Readonly<Record<StepKind, number>> = { ...STEP_NANOSECONDS, ...ASSUMED_NANOSECONDS };

/** Between Fibonacci's recursion and one that doubles. */
const EXPONENTIAL_BASE = 1.8;

/** In steps of 2%, to just past 10¹². */
const SIZES = Array.from({ length: 1400 }, (_, step) => 1.02 ** step);

export function slowAt(terms: readonly StepCount[]): number {
  const nanoseconds = (n: number): number =>
    terms.reduce(
      (sum, { step, count, degree }) =>
        sum + NANOSECONDS[step] * count * (degree === Infinity ? EXPONENTIAL_BASE ** n : n ** degree),
      0,
    );
  const size = SIZES[firstIndex(SIZES, (each) => nanoseconds(each) >= 1e9 || each >= 1e12)] as number;
  // The estimate is good to a factor of two or three, so a second digit is given only where it is a large share.
  return Math.round(Number(size.toPrecision(/^[12]/.test(String(size)) ? 2 : 1)));
}
