// A measurement as text and as JSON, and the wording that its page shares with them.

import picocolors from "picocolors";
import type { Point } from "../runtime/measure/growth.js";
import type { Measurement } from "../runtime/measure/measure.js";
import type { Series } from "../runtime/measure/session.js";
import { inert, NOTATION, printable, toJson } from "./report.js";
import { amount, digits } from "./units.js";

const STYLES: Readonly<Record<string, string>> = {
  apart: ", with nothing in common",
  sorted: ", in order",
  square: ", n by n",
};
const PLOT = { width: 48, height: 10 };

export function unitOf({ metric }: Measurement): "seconds" | "bytes" {
  return metric === "time" ? "seconds" : "bytes";
}

export function setting({ metric, python }: Measurement): string {
  return `${metric === "time" ? "CPU time" : "peak memory"} in Python ${python}`;
}

function described({ class: name, exponent, base, reason, stoppedBy }: Series): string {
  const fitted =
    base !== null
      ? `×${base.toFixed(2)} for each step of n`
      : exponent !== null
        ? `exponent ${exponent.toFixed(2)}`
        : "";
  const notes = [fitted, stoppedBy && `stopped by ${stoppedBy}`].filter(Boolean).join("; ");
  return `${name === "inconclusive" ? `inconclusive: ${reason}` : `${NOTATION[name]} ${name}`}${notes && ` (${notes})`}`;
}

function claimed({ claim, items, metric, original }: Measurement): string {
  const finding = items.find((item) => item.finding.complexity?.class === claim)?.finding;
  if (!claim || !finding) return "nothing: scan has no finding in this function";
  const judged =
    metric === "memory"
      ? "a claim about time"
      : original.class === claim
        ? "confirmed"
        : "not confirmed on these inputs";
  return `${NOTATION[claim]} ${claim} (${finding.rule}, line ${finding.line}): ${judged}`;
}

/** The outcome, as titled rows. */
export function conclusions(measurement: Measurement): [string, string][] {
  const { inputs, original, patched, noFixReason, metric } = measurement;
  const made = `made from ${inputs.parameters.join(", ")}${STYLES[inputs.style ?? ""] ?? ""}`;
  const rows: [string, string][] = [
    ["inputs", { args: "from --args", data_gen: "from data_gen(n)", types: made }[inputs.origin]],
    ["claimed", claimed(measurement)],
    ["measured", described(original)],
  ];
  if (noFixReason !== null) rows.push(["patched", `not measured, since ${noFixReason}`]);
  if (!patched) return rows;
  const { gain, results } = patched;
  const [better, worse] = metric === "time" ? ["faster", "slower"] : ["less memory", "more memory"];
  const change =
    gain.factor >= 1 ? `${digits(gain.factor)}× ${better}` : `${digits(1 / gain.factor)}× ${worse}`;
  return [
    ...rows,
    ["patched", described(patched)],
    [metric === "time" ? "speed-up" : "saving", `${change} at n = ${gain.n.toLocaleString("en")}`],
    [
      "results",
      `${results.same ? "the same" : results.same === false ? "DIFFERENT:" : "not compared:"} ${results.detail}`,
    ],
  ];
}

/** A heading, then a row for each size. */
export function sizeTable(measurement: Measurement): string[][] {
  const { original, patched, metric } = measurement;
  const series = patched ? [original, patched] : [original];
  const sizes = [...new Set(series.flatMap(({ points }) => points.map(({ n }) => n)))].sort((a, b) => a - b);
  const cells = ({ points }: Series, n: number): string[] => {
    const index = points.findIndex((point) => point.n === n);
    const [previous, point] = [points[index - 1], points[index]];
    if (!point) return ["", ""];
    return [
      amount(point.value, unitOf(measurement)),
      previous?.value ? `×${(point.value / previous.value).toFixed(1)}` : "",
    ];
  };
  return [
    ["n", metric, "ratio", ...(patched ? ["patched", "ratio"] : [])],
    ...sizes.map((n) => [n.toLocaleString("en"), ...series.flatMap((each) => cells(each, n))]),
  ];
}

/** Where a value lies between the least and the greatest, from 0 to 1, on a log scale. */
export function logScale(least: number, greatest: number): (value: number) => number {
  return (value) => (greatest > least ? Math.log(value / least) / Math.log(greatest / least) : 0);
}

/** Zero has no place on a log scale. */
export function plottable({ points }: Series): Point[] {
  return points.filter(({ value }) => value > 0);
}

function plot(measurement: Measurement): string[] {
  const { original, patched } = measurement;
  const marked = [
    ...(patched ? plottable(patched).map((point) => ({ ...point, mark: "o" })) : []),
    ...plottable(original).map((point) => ({ ...point, mark: "*" })),
  ];
  if (marked.length < 2) return [];
  const [sizes, values] = [marked.map(({ n }) => n), marked.map(({ value }) => value)];
  const [left, right, least] = [Math.min(...sizes), Math.max(...sizes), Math.min(...values)];
  // A narrower range would blow noise up into a curve.
  const greatest = Math.max(...values, least * 100);
  const [x, y] = [logScale(left, right), logScale(least, greatest)];
  const grid = Array.from({ length: PLOT.height }, () => Array<string>(PLOT.width).fill(" "));
  for (const { n, value, mark } of marked)
    grid[Math.round((1 - y(value)) * (PLOT.height - 1))]?.splice(
      Math.round(x(n) * (PLOT.width - 1)),
      1,
      mark,
    );
  const label = (row: number): string =>
    row === 0
      ? amount(greatest, unitOf(measurement))
      : row === PLOT.height - 1
        ? amount(least, unitOf(measurement))
        : "";
  const margin = " ".repeat(11);
  return [
    ...grid.map((row, index) => `${label(index).padStart(10)} |${row.join("")}`.trimEnd()),
    `${margin}+${"-".repeat(PLOT.width)}  log-log${patched ? "; * original, o patched" : ""}`,
    `${margin} ${`n = ${left}`.padEnd(12)}${right.toLocaleString("en").padStart(PLOT.width - 12)}`,
  ];
}

export function growthText(measurement: Measurement, colored: boolean): string {
  const { bold, dim } = picocolors.createColors(colored);
  const table = sizeTable(measurement).map((row) =>
    row
      .map((cell, index) => cell.padStart(index > 0 && index % 2 === 0 ? 7 : 12))
      .join("")
      .trimEnd(),
  );
  const parts = [
    [`${bold(printable(`${measurement.path}::${measurement.function}`))}  ${setting(measurement)}`],
    table.map((row, index) => (index === 0 ? dim(row) : row)),
    plot(measurement),
    conclusions(measurement).map(([title, text]) => `  ${bold(title.padEnd(10))}${printable(text)}`),
  ];
  return inert(
    parts
      .filter((lines) => lines.length > 0)
      .map((lines) => `${lines.join("\n")}\n`)
      .join("\n"),
  );
}

export function growthJson(measurement: Measurement): string {
  const { path, python, metric, inputs, claim, items, original, patched, noFixReason } = measurement;
  const withUnits = (series: Series): object => ({
    ...series,
    points: series.points.map(({ n, value }) => ({ n, [unitOf(measurement)]: value })),
  });
  return toJson({
    version: 1,
    path,
    function: measurement.function,
    python,
    metric,
    inputs,
    ...withUnits(original),
    claim,
    findings: items.map(({ finding }) => finding),
    patched: patched && withUnits(patched),
    noFixReason,
  });
}
