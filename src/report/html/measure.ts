// The page of a measurement: the growth curves, their numbers, and the findings that they test.

import type { Measurement } from "../../runtime/measure/measure.js";
import type { Document } from "../../source/document.js";
import { conclusions, logScale, plottable, setting, sizeTable, unitOf } from "../growth.js";
import { amount } from "../units.js";
import { definitions, findingCard } from "./finding.js";
import { type Content, markup, prose } from "./markup.js";
import { page } from "./page.js";

const BOX = { left: 64, right: 590, top: 12, bottom: 372 };

/** The powers of ten that enclose the values. */
function decades(values: readonly number[]): number[] {
  const [low, high] = [
    Math.floor(Math.log10(Math.min(...values))),
    Math.ceil(Math.log10(Math.max(...values))),
  ];
  return Array.from({ length: Math.max(high - low, 1) + 1 }, (_, step) => 10 ** (low + step));
}

function axis(ticks: readonly number[], from: number, to: number): (value: number) => number {
  const scale = logScale(Math.min(...ticks), Math.max(...ticks));
  return (value) => Math.round((from + scale(value) * (to - from)) * 10) / 10;
}

function chart(measurement: Measurement): Content {
  const { original, patched } = measurement;
  const curves = Object.entries(patched ? { original, patched } : { original }).map(([name, series]) => ({
    name,
    verdict: series.class,
    points: plottable(series),
  }));
  const all = curves.flatMap(({ points }) => points);
  if (all.length < 2) return undefined;
  const unit = unitOf(measurement);
  const [sizes, values] = [decades(all.map(({ n }) => n)), decades(all.map(({ value }) => value))];
  const [x, y] = [axis(sizes, BOX.left, BOX.right), axis(values, BOX.bottom, BOX.top)];
  const grid = [
    sizes.map(
      (n) => markup`<line x1="${x(n)}" x2="${x(n)}" y1="${BOX.top}" y2="${BOX.bottom}"/>
      <text x="${x(n)}" y="${BOX.bottom + 20}" text-anchor="middle">${n.toLocaleString("en", { notation: "compact" })}</text>`,
    ),
    values.map(
      (value) => markup`<line x1="${BOX.left}" x2="${BOX.right}" y1="${y(value)}" y2="${y(value)}"/>
      <text x="${BOX.left - 8}" y="${y(value) + 4}" text-anchor="end">${amount(value, unit)}</text>`,
    ),
  ];
  const lines = curves.map(
    ({ name, points }) => markup`<g class="${name}">
    <polyline points="${points.map(({ n, value }) => `${x(n)},${y(value)}`).join(" ")}"/>
    ${points.map(({ n, value }) => markup`<circle cx="${x(n)}" cy="${y(value)}" r="3.5"><title>n = ${n}: ${amount(value, unit)}</title></circle>`)}
  </g>`,
  );
  const legend = curves.map(
    ({ name, verdict }) =>
      markup`<b class="${name}">${name === "original" ? "━━" : "╍╍"} ${name}: ${verdict}</b> `,
  );
  return markup`<figure>
    <svg viewBox="0 0 612 400" role="img" aria-label="${measurement.metric} against n; the table has the same numbers">${grid}${lines}</svg>
    <figcaption>${legend}<span class="quiet">${measurement.metric} against n, log-log</span></figcaption>
  </figure>`;
}

export function measurePage(measurement: Measurement, document: Document, version: string): string {
  const { path, items } = measurement;
  const [heading = [], ...rows] = sizeTable(measurement);
  const body = markup`<h1>${measurement.function}()</h1>
    <p class="quiet"><code>${path}</code>, ${setting(measurement)}</p>
    ${definitions(conclusions(measurement).map(([title, text]) => [title.charAt(0).toUpperCase() + title.slice(1), prose(text)]))}
    <div class="columns">
      ${chart(measurement)}
      <div class="sizes"><table>
        <tr>${heading.map((title) => markup`<th scope="col">${title}</th>`)}</tr>
        ${rows.map((row) => markup`<tr>${row.map((cell) => markup`<td>${cell}</td>`)}</tr>`)}
      </table></div>
    </div>
    ${items.length > 0 && markup`<h2>Findings</h2>${items.map((item) => findingCard(item, document, true))}`}`;
  return page(`alnoms: ${measurement.function}()`, version, body);
}
