// Lines of source with a mark under the part that matters.

import { eastAsianWidth } from "get-east-asian-width";
import type { Finding } from "../engine/findings/finding.js";
import { printable } from "./report.js";
import type { Item } from "../engine/findings/item.js";

export interface Marked {
  /** The other file that this line and the next ones are in. Only the first line of each has it. */
  opensFile: string | undefined;
  /** The line number, with its cell in a notebook. */
  number: string;
  before: string;
  marked: string;
  after: string;
  message: string;
  isPrimary: boolean;
  /** Lines of the file lie between this one and the one before. */
  followsGap: boolean;
}

/** Generated code has lines of any length. */
const CONTEXT = 100;

export function widthOf(text: string): number {
  return Array.from(text).reduce(
    (sum, character) => sum + (/\p{M}/u.test(character) ? 0 : eastAsianWidth(character.codePointAt(0) ?? 0)),
    0,
  );
}

function shown(characters: readonly string[], keep: "start" | "end"): string {
  const kept =
    characters.length <= CONTEXT
      ? characters
      : keep === "start"
        ? [...characters.slice(0, CONTEXT), "…"]
        : ["…", ...characters.slice(-CONTEXT)];
  return printable(kept.join("").replaceAll("\t", "    "));
}

export function markedLines({ finding, label, lines }: Item): Marked[] {
  const spans: Finding["related"] = [{ ...finding, path: "", message: label }, ...finding.related];
  const files = [...new Set(spans.map(({ path = "" }) => path))];
  const sorted = lines.map((text, index) => ({
    text,
    span: spans[index] as Finding["related"][number],
    isPrimary: index === 0,
  }));
  sorted.sort(
    ({ span: a }, { span: b }) =>
      files.indexOf(a.path ?? "") - files.indexOf(b.path ?? "") ||
      (a.cell ?? 0) - (b.cell ?? 0) ||
      a.line - b.line ||
      a.column - b.column,
  );
  return sorted.map(({ text, span, isPrimary }, index) => {
    const characters = Array.from(text);
    const end = span.endLine === span.line ? span.endColumn - 1 : characters.length;
    const previous = sorted[index - 1]?.span;
    const opensFile = span.path && span.path !== previous?.path ? printable(span.path) : undefined;
    return {
      opensFile,
      number: span.cell && span.cell !== finding.cell ? `[${span.cell}] ${span.line}` : String(span.line),
      before: shown(characters.slice(0, span.column - 1), "end"),
      marked: shown(characters.slice(span.column - 1, end), "start"),
      after: shown(characters.slice(end), "start"),
      message: printable(span.message),
      isPrimary,
      followsGap:
        previous !== undefined &&
        !opensFile &&
        (previous.cell !== span.cell || span.line > previous.line + 1),
    };
  });
}
