import type { Range } from "../source/text.js";
import type { Expr } from "./ast.js";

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
  type: "name" | "keyword" | "number" | "string" | "operator" | "piece";
  /** Empty for a string. */
  text: string;
  string: StringInfo | undefined;
  /** The tokens that this one stands for, and then what they were converted to. */
  piece: { tokens: Token[]; value: Expr | undefined } | undefined;
  /** Where the `*` stands that was taken off this token, until the converter has used it. */
  star: number | undefined;
  /** On the name in a `def`, `class` or `type` statement. */
  typeParameters: string[] | undefined;
  /** On the name in a `type` statement: where the statement starts. */
  aliasStart: number | undefined;
}

/** Every token has every field, so that the code that reads them meets only one layout. */
export function newToken(
  type: Token["type"],
  text: string,
  start: number,
  end: number,
  string?: StringInfo,
): Token {
  return {
    type,
    text,
    start,
    end,
    string,
    piece: undefined,
    star: undefined,
    typeParameters: undefined,
    aliasStart: undefined,
  };
}

const KEYWORDS: ReadonlySet<string> = new Set(
  `False None True and as assert async await break class continue def del elif else except finally for
  from global if import in is lambda nonlocal not or pass raise return try while with yield`.split(/\s+/),
);

export function isKeyword(word: string): boolean {
  return word.length > 1 && word.length < 9 && KEYWORDS.has(word);
}

export const CLOSER_OF: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

export function isOpener(text: string): boolean {
  return text === "(" || text === "[" || text === "{";
}

export function isCloser(text: string): boolean {
  return text === ")" || text === "]" || text === "}";
}
