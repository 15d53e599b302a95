import { globalReadsIn } from "../../src/analysis/passes.js";
import type { Detector } from "../detector.js";
import { lookUpCheck } from "../overhead.js";

const check = lookUpCheck(globalReadsIn, "among the globals");

export const loopGlobalUsage: Detector = {
  id: "loop-global-usage",
  group: "micro",
  aliases: ["W8202"],
  summary: "A global variable read on every pass of a tight loop",
  explanation: `A local is read by position, and a global through the module's dict. Newer Pythons cache that look-up,
so this matters only in the hottest loops.

This is reported once for each innermost loop of a function. Where the loop also calls other code, which
costs far more than the look-up, the confidence is low.`,
  example: {
    before: `SCALE = 3

def weighted(values: list[int]):
    total = 0
    for value in values:
        total += value * SCALE
    return total`,
    after: `SCALE = 3

def weighted(values: list[int]):
    total = 0
    scale = SCALE
    for value in values:
        total += value * scale
    return total`,
  },
  cost: {
    time: "@TIME",
    memory: "No change.",
  },
  checks: { For: check, While: check },
};
