// What every output format is given, and the wording that they share.

import type { Finding } from "../engine/findings/finding.js";
import type { Item } from "../engine/findings/item.js";
import type { Observations } from "../runtime/observe/apply-record.js";
import type { Ranking } from "../runtime/profile/rank.js";
import type { Document } from "../source/document.js";

export interface Report {
  items: Item[];
  files: number;
  /** How many findings were left out as known from a baseline or an earlier revision. */
  known: number;
  /** How many had less confidence than was asked for. */
  heldBack: number;
  version: string;
  profile?: Ranking | undefined;
  /** What a record of `alnoms observe` holds for each item. */
  observations?: Observations | undefined;
  /** The source of a finding's file, for a format that shows more than the finding holds. */
  documentAt?: (path: string) => Document | undefined;
}

export type Format = (report: Report, colored: boolean) => string;

/** Text from a source file or a path must not steer a terminal: controls and direction marks are spelled out. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202A-\u202E\u2066-\u2069]/gu, (character) => {
    const code = character.charCodeAt(0).toString(16);
    return code.length > 2 ? `\\u${code}` : `\\x${code.padStart(2, "0")}`;
  });
}

/** A CI runner obeys `::` at the start of a line of its log, and `##[` anywhere in one. */
export function inert(output: string): string {
  return output.replace(/^(\s*):(?=:)/gm, "$1\\x3a").replace(/##(?=(?:vso)?\[)/g, "#\\x23");
}

/** `toLocaleString` would load the locale data, which takes a tenth of a small scan. */
export function grouped(whole: number): string {
  return String(whole).replace(/\B(?=(?:\d{3})+$)/g, ",");
}

export function count(number: number, noun: string, plural: string = `${noun}s`): string {
  return `${grouped(number)} ${number === 1 ? noun : plural}`;
}

export function placeOf({ path, cell, line, column }: Finding): string {
  return printable(`${path}:${cell ? `cell ${cell}:` : ""}${line}:${column}`);
}

export const NOTATION = {
  constant: "O(1)",
  linear: "O(n)",
  quadratic: "O(n²)",
  cubic: "O(n³)",
  exponential: "O(2ⁿ)",
} as const;

export function bigO({ complexity }: Pick<Finding, "complexity">): string {
  return complexity ? NOTATION[complexity.class] : "";
}

/** The message and the advice, for formats that have room for one paragraph. */
export function paragraph(finding: Finding): string {
  const { message, recommendation, complexity, cell } = finding;
  const chain = placesElsewhere(finding).map((step) => `; ${step.message} (${step.place})`);
  const advice =
    recommendation && complexity
      ? `. Use ${recommendation.title}: ${complexity.now} -> ${complexity.after}.`
      : "";
  return printable(`${cell ? `In cell ${cell}: ` : ""}${message}${chain.join("")}${advice}`);
}

export function summary(report: Report): string {
  const { heldBack } = report;
  const note = `\n${count(heldBack, "less likely finding was", "less likely findings were")} held back; --min-confidence low shows ${heldBack > 1 ? "them" : "it"}.`;
  return totals(report) + (heldBack > 0 ? note : "");
}

function totals({ items, files, known }: Report): string {
  const hidden = known > 0 ? ` (${grouped(known)} known, not shown)` : "";
  if (items.length === 0) return `No ${known > 0 ? "new " : ""}findings in ${count(files, "file")}${hidden}.`;
  const failing = items.filter(({ failsGate }) => failsGate).length;
  const [safe = 0, unsafe = 0] = ["safe", "unsafe"].map(
    (safety) => items.filter(({ finding }) => finding.fix?.safety === safety).length,
  );
  const patches =
    safe > 0
      ? ` \`alnoms fix --apply\` patches ${safe}${unsafe > 0 ? `, and ${unsafe} more with --unsafe` : ""}.`
      : unsafe > 0
        ? ` \`alnoms fix --apply --unsafe\` patches ${unsafe}.`
        : "";
  return `${count(items.length, "finding")} in ${count(files, "file")}${hidden}: ${failing === 0 ? "none" : failing} ${failing > 1 ? "fail" : "fails"} the gate.${patches}`;
}

/** JSON leaves the C1 controls and the direction marks as they are; a terminal does not. */
export function toJson(value: unknown): string {
  const escaped = (character: string): string =>
    `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${JSON.stringify(value, null, 2).replace(/[\x7f-\x9f\u2028-\u202E\u2066-\u2069]|#(?=#(?:vso)?\[)/g, escaped)}\n`;
}

/** The steps to the slow line that are in other files, for formats that show no code. */
export function placesElsewhere({ related }: Finding): { place: string; message: string }[] {
  return related.flatMap(({ path, line, message }) => (path ? { place: `${path}:${line}`, message } : []));
}
