import { createRequire } from "node:module";
import type * as V8 from "node:v8";

/**
 * A scan is over before V8's defaults pay off: the optimizing compiler and the collector's helpers
 * take the cores that the workers need, and a file's tree is garbage just after it has been moved to
 * the old generation.
 */
const FLAGS = [
  "--always-sparkplug",
  "--no-turbo-inlining",
  "--interrupt-budget=500000",
  "--no-allocation-site-pretenuring",
  "--no-parallel-scavenge",
  "--min-semi-space-size=16",
];

/** Flags come and go between versions of V8, so these are set only on the one that they were measured on. */
export function tuneEngine(): void {
  if (!process.versions.v8.startsWith("11.")) return;
  const { setFlagsFromString } = createRequire(import.meta.url)("node:v8") as typeof V8;
  for (const flag of FLAGS) setFlagsFromString(flag);
}
