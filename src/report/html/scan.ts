// The page of a scan.

import { CLASSES } from "../../../detectors/detector.js";
import type { Item } from "../../engine/findings/item.js";
import type { Ranking } from "../../runtime/profile/rank.js";
import { observedText, RANKED_BY_RUN } from "../observed.js";
import { count, type Format, NOTATION, summary } from "../report.js";
import { rankedBy } from "../shares.js";
import { percent } from "../units.js";
import { FILTER_SCRIPT, filterForm } from "./filters.js";
import { findingCard } from "./finding.js";
import { type Content, markup, prose } from "./markup.js";
import { page } from "./page.js";

/** The rest start closed, so that a long report reads as a list. */
const OPEN_AT_FIRST = 10;

function table(title: string, rows: readonly (readonly [Content, Content])[]): Content {
  const cells = rows.map(([name, value]) => markup`<tr><th scope="row">${name}</th><td>${value}</td></tr>`);
  return rows.length > 0 && markup`<section><h2>${title}</h2><table>${cells}</table></section>`;
}

function tallies(items: readonly Item[], profile: Ranking | undefined): Content {
  const byClass = CLASSES.toReversed().map(
    (name) =>
      [
        `${NOTATION[name]} ${name}`,
        items.filter(({ finding }) => finding.complexity?.class === name).length,
      ] as const,
  );
  const byRule = [...new Set(items.map(({ finding }) => finding.rule))]
    .map((rule) => [rule, items.filter(({ finding }) => finding.rule === rule).length] as const)
    .sort(([, a], [, b]) => b - a);
  const counted = (rows: (readonly [string, number])[]): [string, string][] =>
    rows.filter(([, number]) => number > 0).map(([name, number]) => [name, number.toLocaleString("en")]);
  const hot = (profile?.hot ?? []).map(
    (each) =>
      [
        markup`${each.function}() <code class="quiet">${each.path}:${each.line}</code>`,
        percent(each.share),
      ] as const,
  );
  return markup`<div class="columns">${table("By class", counted(byClass))}${table("By rule", counted(byRule))}${table("Hot functions with no finding", hot)}</div>`;
}

export const html: Format = (report) => {
  const { items, profile, observations, version, documentAt } = report;
  const cards = items.map((item, index) =>
    findingCard(
      item,
      item.finding.fix ? documentAt?.(item.finding.path) : undefined,
      index < OPEN_AT_FIRST,
      profile,
      observedText(item, observations),
    ),
  );
  const body = markup`<h1>alnoms scan</h1>
    <p>${prose(summary(report))} ${profile ? rankedBy(profile) : observations && RANKED_BY_RUN}</p>
    ${tallies(items, profile)}
    ${items.length > 0 && markup`<h2>Findings</h2>${filterForm(items)}${cards}`}`;
  return page(
    `alnoms: ${count(items.length, "finding")}`,
    version,
    body,
    items.length > 0 ? FILTER_SCRIPT : "",
  );
};
