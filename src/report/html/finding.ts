// One finding: its code, its cost, the advice and the patch.

import { ALGORITHMS } from "../../advice/catalogue.js";
import type { Finding } from "../../engine/findings/finding.js";
import type { Item } from "../../engine/findings/item.js";
import type { Ranking } from "../../runtime/profile/rank.js";
import type { Document } from "../../source/document.js";
import { sketchOf, conditionOf } from "../advice.js";
import { markedLines } from "../frame.js";
import { rankText, slowText } from "../rank.js";
import { bigO, placeOf } from "../report.js";
import { shareText } from "../shares.js";
import { percent } from "../units.js";
import { type Content, markup, type Markup, prose } from "./markup.js";
import { patchDiff } from "./patch.js";

/** What a finding can be filtered by. */
export const FACETS = {
  class: ({ complexity }: Finding): string => complexity?.class ?? "none",
  rule: ({ rule }: Finding): string => rule,
  confidence: ({ confidence }: Finding): string => confidence,
  patch: ({ fix }: Finding): string => fix?.safety ?? "none",
};

export function definitions(rows: readonly (readonly [string, Content])[]): Markup {
  return markup`<dl>${rows.map(([title, content]) => content && markup`<dt>${title}</dt><dd>${content}</dd>`)}</dl>`;
}

function list(items: readonly Content[]): Content {
  return items.length > 0 && markup`<ul>${items.map((item) => markup`<li>${item}</li>`)}</ul>`;
}

function code(item: Item): Content {
  const marks = markedLines(item);
  const width = Math.max(...marks.map(({ number }) => number.length));
  const rows = marks.map(
    ({ opensFile, number, before, marked, after, message, isPrimary }) =>
      markup`${opensFile && markup`<span><span class="number">${"→".padStart(width)}  ${opensFile}</span></span>`}<span><span class="number">${number.padStart(width)}  </span>${before}<mark${isPrimary && markup` class="slow"`}>${marked}</mark>${after}<i>${message}</i></span>`,
  );
  return rows.length > 0 && markup`<pre>${rows}</pre>`;
}

function patch({ fix, noFixReason, recommendation }: Finding, document: Document | undefined): Content {
  if (fix) {
    const standing =
      fix.safety === "safe" ? "Safe." : ["Unsafe. It assumes that:", list(fix.assumes.map(prose))];
    return [standing, document && patchDiff(document, fix)];
  }
  const sketch = sketchOf(recommendation);
  return [
    prose(`None: ${noFixReason ?? ""}.`),
    sketch &&
      markup` The change has this form:<pre><del>${sketch.before}</del><ins>${sketch.after}</ins></pre>`,
  ];
}

function advice({ recommendation }: Finding): [string, Content][] {
  if (!recommendation) return [];
  const { title, why, rejected } = recommendation;
  const condition = conditionOf(recommendation);
  const titleOf = (id: string): string => ALGORITHMS.find((each) => each.id === id)?.title ?? id;
  return [
    ["Use", markup`<b>${prose(title)}</b>${prose(condition)}<div class="quiet">${prose(why)}</div>`],
    ["Ruled out", list(rejected.map((each) => prose(`${titleOf(each.id)}: ${each.why}`)))],
  ];
}

export function findingCard(
  item: Item,
  document: Document | undefined,
  isOpen: boolean,
  profile?: Ranking,
  observed?: string,
): Markup {
  const { finding, failsGate } = item;
  const { complexity } = finding;
  const share = profile?.shares.get(item)?.share;
  const facets = Object.entries(FACETS).map(([name, valueOf]) => markup` data-${name}="${valueOf(finding)}"`);
  const rows: [string, Content][] = [
    [
      "Cost",
      complexity &&
        (complexity.now === complexity.after ? complexity.now : `${complexity.now} → ${complexity.after}`),
    ],
    ["Slow", slowText(finding)],
    ["Rank", complexity && rankText(finding).map((line) => markup`<div>${line}</div>`)],
    ["Profile", profile && complexity && shareText(item, profile)],
    ["Observed", observed],
    ["Doubts", list(finding.doubts.map(({ id, message }) => prose(`${message} (\`${id}\`)`)))],
    ...advice(finding),
    ["Patch", complexity && patch(finding, document)],
  ];
  return markup`<details class="finding"${facets}${isOpen && " open"}>
    <summary>
      ${share !== undefined && markup`<span class="share">${percent(share)} <meter value="${share.toFixed(3)}" aria-hidden="true"></meter></span> `}
      <b class="${failsGate ? "fails" : "passes"}">${bigO(finding)} ${finding.rule}</b> <code>${placeOf(finding)}</code> ${finding.function && markup`<span>in ${finding.function}()</span>`}
    </summary>
    <div>
      <p>${prose(finding.message)} <span class="quiet">(${finding.confidence} confidence${failsGate && "; fails the gate"})</span></p>
      ${code(item)}${definitions(rows)}
    </div>
  </details>`;
}
