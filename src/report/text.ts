// The default format: each finding with its code, its cost and what to do about it.

import picocolors from "picocolors";
import type { Finding } from "../engine/findings/finding.js";
import { markedLines, widthOf } from "./frame.js";
import { observedText, RANKED_BY_RUN } from "./observed.js";
import { ACCEPT_THE_REST, firstToRead, LONG_REPORT, rankText, slowText } from "./rank.js";
import { bigO, type Format, inert, placeOf, printable, summary } from "./report.js";
import { profileLines, shareText } from "./shares.js";
import type { Item } from "../engine/findings/item.js";
import { conditionOf, sketchOf } from "./advice.js";

export type Colors = ReturnType<typeof picocolors.createColors>;

export const text: Format = (report, colored) => {
  const colors = picocolors.createColors(colored);
  const { items, profile, observations } = report;
  const blocks = items.map((item) =>
    block(item, profile ? shareText(item, profile) : observedText(item, observations), colors),
  );
  const ending = [
    ...(profile ? profileLines(profile) : observations ? [RANKED_BY_RUN] : []),
    summary(report),
    ...(items.length > LONG_REPORT ? [ACCEPT_THE_REST] : []),
  ];
  return inert([...blocks, ...startHere(items, colors), `${ending.join("\n")}\n`].join("\n"));
};

/** The last thing that a long report prints is the first that a terminal shows. */
function startHere(items: readonly Item[], colors: Colors): string[] {
  if (items.length <= LONG_REPORT) return [];
  const rows = firstToRead(items).map(({ finding }) => {
    const patch = finding.fix && `${finding.fix.safety} patch`;
    const facts = [slowText(finding), finding.evidence.find(({ weight }) => weight > 0)?.message, patch];
    const indent = " ".repeat(String(finding.rank).length + 4);
    const detail = facts.filter(Boolean).join("; ");
    return `  ${finding.rank}  ${colors.bold(placeOf(finding))}  ${printable(finding.message)}\n${detail && `${indent}${colors.dim(detail)}\n`}`;
  });
  return [`${colors.bold("Start here")}\n${rows.join("")}`];
}

function block(item: Item, share: string | undefined, colors: Colors): string {
  const { finding, failsGate } = item;
  const doubt = finding.confidence === "high" ? "" : colors.dim(`(${finding.confidence} confidence)`);
  const facts = [
    colors.bold((failsGate ? colors.red : colors.yellow)(finding.rule)),
    bigO(finding),
    finding.function ? `in ${finding.function}()` : "",
    doubt,
  ];
  const heading = [
    `${colors.bold(placeOf(finding))} ${facts.filter(Boolean).join("  ")}`,
    `  ${printable(finding.message)}`,
    ...(share !== undefined && finding.complexity ? [`  ${colors.bold(share)}`] : []),
  ];
  const parts = [heading, frame(item, colors), finding.complexity ? advice(finding, colors) : []];
  return parts
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join("\n")}\n`)
    .join("\n");
}

function frame(item: Item, colors: Colors): string[] {
  const marks = markedLines(item);
  const width = Math.max(...marks.map(({ number }) => number.length));
  const gutter = (number: string, bar: string = "|"): string =>
    colors.dim(`  ${number.padStart(width)} ${bar}`);
  return marks.flatMap(
    ({ number, before, marked, after, message, isPrimary, followsGap, opensFile }, index) => {
      const previous = marks[index - 1];
      const code = before + marked + after;
      const isShown =
        !opensFile &&
        previous?.number === number &&
        previous.before + previous.marked + previous.after === code;
      const underline =
        `${(isPrimary ? "^" : "-").repeat(Math.max(1, widthOf(marked)))} ${message}`.trimEnd();
      return [
        ...(opensFile ? [`${gutter("", "→")} ${opensFile}:${number}`] : []),
        ...(followsGap ? [gutter("", "⋮")] : []),
        ...(isShown ? [] : [`${gutter(number)} ${code}`]),
        `${gutter("")} ${" ".repeat(widthOf(before))}${(isPrimary ? colors.red : colors.cyan)(underline)}`,
      ];
    },
  );
}

function advice(finding: Finding, colors: Colors): string[] {
  const { doubts, recommendation, complexity, fix, noFixReason } = finding;
  const slow = slowText(finding);
  const row = (title: string, content: string): string[] =>
    content
      .split("\n")
      .map((line, index) => `  ${colors.bold((index === 0 ? title : "").padEnd(6))}${printable(line)}`);
  const condition = conditionOf(recommendation);
  const gain =
    complexity && complexity.now !== complexity.after ? `: ${complexity.now} -> ${complexity.after}` : "";
  const use = [
    ...doubts.flatMap(({ id, message }) => row("doubt", `${message} (${id})`)),
    ...(slow ? row("slow", slow) : []),
    ...row("rank", rankText(finding).join("\n")),
    ...(recommendation ? row("use", `${recommendation.title}${condition}${gain}`) : []),
  ];
  if (fix)
    return [
      ...use,
      ...row(
        "fix",
        fix.safety === "safe"
          ? "safe"
          : `unsafe, assumes that\n${fix.assumes.map((each) => `- ${each}`).join("\n")}`,
      ),
    ];
  const sketch = sketchOf(recommendation);
  return [
    ...use,
    ...row("fix", `none: ${noFixReason ?? ""}`),
    ...(sketch ? [...row("from", sketch.before), ...row("to", sketch.after)] : []),
  ];
}
