// What a profile adds to a report, in the words that the formats share.

import type { Item } from "../engine/findings/item.js";
import type { Ranking } from "../runtime/profile/rank.js";
import { printable } from "./report.js";
import { amount, percent } from "./units.js";

function subjectOf({ unit }: Ranking): string {
  return unit === "bytes" ? "memory growth" : "time";
}

export function shareText(item: Item, profile: Ranking): string {
  const found = profile.shares.get(item);
  if (!found) return "not seen in the profile";
  const caveat = found.precision === "function" ? ", timed by function" : "";
  return `${percent(found.share)} of the profiled ${subjectOf(profile)} (${amount(found.value, profile.unit)}${caveat})`;
}

export function rankedBy(profile: Ranking): string {
  return `Ranked by ${subjectOf(profile)} in a ${profile.tool} profile of ${amount(profile.total, profile.unit)}.`;
}

/** The lines that go before the summary. */
export function profileLines(profile: Ranking): string[] {
  const rows = profile.hot.map((hot) =>
    printable(`  ${percent(hot.share).padStart(6)}  ${hot.path}:${hot.line} ${hot.function}()`),
  );
  return [...(rows.length > 0 ? ["Hot functions with no finding:", ...rows] : []), rankedBy(profile)];
}
