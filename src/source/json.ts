// Reads JSON, and says where and why it is broken in terms that do not depend on Node's version.

import { createScanner, visit } from "jsonc-parser";
import { UnreadableSource } from "./encoding.js";
import { codePointName, SourceText } from "./text.js";

/** `subject` opens the message, as in "the notebook". */
export function parseJson(text: string, subject: string = "the file"): unknown {
  try {
    return JSON.parse(text);
  } catch {
    if (text.trim() === "") throw new UnreadableSource(`${subject} is empty`);
    const source = new SourceText(text);
    const conflict = text.search(/^<{7}(?: |$)/m);
    if (conflict >= 0) {
      const line = source.lineOf(conflict);
      throw new UnreadableSource(`${subject} has an unresolved merge conflict at line ${line}`, line);
    }
    const offset = firstFault(text);
    if (offset === undefined) throw new UnreadableSource(`${subject} is not valid JSON`);
    const { line, column } = source.position(offset);
    throw new UnreadableSource(
      `${subject} is not valid JSON: ${causeAt(text, offset)} at line ${line}, column ${column}`,
      line,
    );
  }
}

function firstFault(text: string): number | undefined {
  let first: number | undefined;
  try {
    visit(text, { onError: (_, offset) => (first ??= offset) }, { disallowComments: true });
  } catch {
    // The visitor recurses, so very deep nesting leaves the place unknown.
  }
  return first;
}

function causeAt(text: string, offset: number): string {
  const rest = text.slice(offset, offset + 20);
  if (offset >= text.length) return "it is cut short";
  if (/^(?:\/[/*]|#)/.test(rest)) return "a comment";
  if (/^[\]}]/.test(rest) && text.slice(0, offset).trimEnd().endsWith(","))
    return "a comma before the closing bracket";
  const word = /^(?:[-\w]+|[!-~])/.exec(rest)?.[0];
  return `unexpected ${word ? `\`${word}\`` : codePointName(rest)}`;
}

/** Python writes and reads NaN and Infinity, which JSON lacks. Each becomes a zero of the same length. */
export function maskNonFinite(text: string): string {
  if (!/[:,[]\s*(?:NaN|-?Infinity)/.test(text)) return text;
  const scanner = createScanner(text);
  const tokens: string[] = [];
  while (scanner.getPosition() < text.length) {
    scanner.scan();
    const token = text.slice(scanner.getTokenOffset(), scanner.getPosition());
    tokens.push(token === "NaN" || token === "Infinity" ? "0".padEnd(token.length) : token);
  }
  return tokens.join("");
}
