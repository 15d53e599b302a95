// A finding's rank and the size at which it hurts, in the words that the formats share.

import type { Finding } from "../engine/findings/finding.js";
import type { Item } from "../engine/findings/item.js";
import { byRank } from "../engine/findings/rank.js";
import { grouped } from "./report.js";

/** A report with more findings than this says where to start. */
export const LONG_REPORT = 10;

export const ACCEPT_THE_REST =
  "To accept the rest, add `--write-baseline alnoms-baseline.json`; `--baseline alnoms-baseline.json` then reports only what is new.";

export function firstToRead(items: readonly Item[]): Item[] {
  return items.toSorted(byRank).slice(0, 5);
}

export function slowText({ complexity }: Pick<Finding, "complexity">): string | undefined {
  if (!complexity?.slowAt) return undefined;
  return `about 1 s at ${grouped(complexity.slowAt)} ${complexity.slowAtUnit ?? "items"}`;
}

/** The JSON has all of them. */
const REASONS = 2;

/** The rank with what speaks most for the finding, and then a line with what speaks most against it. */
export function rankText({ rank, evidence }: Finding): string[] {
  const [pros, cons] = [1, -1].map((sign) =>
    evidence
      .filter(({ weight }) => Math.sign(weight) === sign)
      .sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight))
      .slice(0, REASONS)
      .map(({ message }) => message)
      .join("; "),
  );
  if (!pros) return [cons ? `${rank}: ${cons}` : `${rank}`];
  return [`${rank}: ${pros}`, ...(cons ? [`but ${cons}`] : [])];
}
