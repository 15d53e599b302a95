// What an observed run adds to a report, in the words that the formats share.

import type { Item } from "../engine/findings/item.js";
import type { Observations } from "../runtime/observe/apply-record.js";
import { MANY } from "../runtime/observe/observation.js";
import { count } from "./report.js";

export const RANKED_BY_RUN = "Ranked by the sizes in an observed run.";

/** Nothing without a record, or for a finding that has no cost. */
export function observedText(item: Item, observations: Observations | undefined): string | undefined {
  if (!observations || !item.finding.complexity) return undefined;
  const seen = observations.get(item);
  if (!seen) return seen === null ? "did not run" : "not observed";
  const { runs, iterations, executions, scanned, isPerItem } = seen;
  // In one run of the loop; code that stands in no loop has only its total.
  const most = iterations === 1 ? executions : Math.min(iterations, executions);
  const inAll = `${times(executions)} in all`;
  if (scanned?.isDirect)
    return `ran ${times(executions)}, but only on types that need no scan, such as a set`;
  if (scanned === null) return `ran ${times(executions)}, on data whose size could not be taken`;
  if (!scanned) {
    if (isPerItem && iterations > 1 && iterations < MANY)
      return `never more than ${count(iterations, "item")} (ran ${inAll})`;
    return `ran ${times(most)}${most === executions ? "" : ` in one run (${inAll})`}`;
  }
  const size = count(scanned.largest, "item");
  if (scanned.largest < MANY) return `never more than ${size} (ran ${times(executions)})`;
  const isWhole = scanned.total === scanned.largest * most;
  const rest = ` at most (${count(scanned.total, "item")} in ${runs > 1 && iterations > 1 ? count(runs, "run") : "all"})`;
  return `scanned ${size} ${times(most)}${isWhole ? "" : rest}`;
}

function times(number: number): string {
  return number === 1 ? "once" : count(number, "time");
}

/** The field of the JSON report. Undefined, and so left out, for a finding that was not observed. */
export function observedJson(
  item: Item,
  observations: Observations | undefined,
): { runs: number; sizes: number[] } | null | undefined {
  const seen = observations?.get(item);
  return (
    seen && { runs: seen.runs, sizes: [seen.iterations, ...(seen.scanned ? [seen.scanned.largest] : [])] }
  );
}
