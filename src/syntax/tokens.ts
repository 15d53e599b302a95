import type { Range } from "../source/text.js";

/** What the tokenizer learns of a run of adjacent string literals. */
export interface StringInfo {
  flavor: "str" | "bytes" | "template";
  text: string;
  fields: FieldTokens[];
}

export interface FieldTokens extends Range {
  tokens: Token[];
  plain: boolean;
}

export interface Token extends Range {
  type: "name" | "keyword" | "number" | "string" | "operator";
  /** Empty for a string. */
  text: string;
  /** As an infix operator, or 0. */
  precedence: number;
  string: StringInfo | undefined;
  /** Where the `*` stands that an outline took off this token, until the converter has used it. */
  star?: number | undefined;
  /** An outline puts these on the name in a `def`, `class` or `type` statement. */
  typeParameters?: string[];
  /** On the name in a `type` statement: where the statement starts. */
  aliasStart?: number;
}

export function newToken(
  type: Token["type"],
  text: string,
  start: number,
  end: number,
  string?: StringInfo,
): Token {
  return { type, text, start, end, precedence: 0, string };
}

export const CLOSER_OF: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

export function isOpener(text: string): boolean {
  return text === "(" || text === "[" || text === "{";
}

export function isCloser(text: string): boolean {
  return text === ")" || text === "]" || text === "}";
}
