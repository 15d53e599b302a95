// Tokenizes string literals, with the replacement fields of f-strings and t-strings (PEP 701).

import { InvalidSyntax, python2 } from "./problem.js";
import type { Tokenizer } from "./tokenizer.js";
import { type FieldTokens, newToken, type StringInfo, type Token } from "./tokens.js";

interface Literal {
  start: number;
  quote: string;
  raw: boolean;
  formatted: boolean;
  info: StringInfo;
}

/** Most strings have no prefix and no escape, and are on one line. */
const PLAIN = /"[^"\\\r\n]+"|'[^'\\\r\n]+'/y;
const SPECIAL = /["'\\\r\n{}]/g;
/** In a docstring, line ends and braces are plain text. */
const SPECIAL_IN_BLOCK = /["'\\]/g;
const AFTER_EXPRESSION = /(?:=(?:\s|#[^\r\n]*)*)?(?:![rsa]\s*)?/y;

export function isStringPrefix(word: string): boolean {
  return /^(?:[rubft]|r[bft]|[bftu]r)$/i.test(word);
}

/** Reads the literal whose opening quote is next. Adjacent literals become one token. */
export function readString(input: Tokenizer, prefix: string, tokens: Token[]): void {
  const start = input.offset - prefix.length;
  PLAIN.lastIndex = start;
  if (prefix === "" && tokens.at(-1)?.string === undefined && PLAIN.test(input.text)) {
    input.offset = PLAIN.lastIndex;
    const text = input.text.slice(start + 1, input.offset - 1);
    tokens.push(newToken("string", "", start, input.offset, { flavor: "str", text, fields: [] }));
    return;
  }
  const letters = prefix.toLowerCase();
  if (letters === "ur") throw new InvalidSyntax({ start, end: input.offset }, python2("the prefix `ur`"));
  const mark = input.text[input.offset] as string;
  const quote = input.text.startsWith(mark.repeat(3), input.offset) ? mark.repeat(3) : mark;
  const flavor = letters.includes("b") ? "bytes" : letters.includes("t") ? "template" : "str";
  const previous = tokens.at(-1);
  const info: StringInfo = previous?.string ?? { flavor, text: "", fields: [] };
  input.offset += quote.length;
  const formatted = letters.includes("f") || flavor === "template";
  readBody(input, { start, quote, raw: letters.includes("r"), formatted, info }, 0);
  input.offset += quote.length;
  if (info.flavor !== flavor) {
    const message = `${info.flavor} and ${flavor} literals cannot be joined`;
    throw new InvalidSyntax({ start, end: input.offset }, message);
  }
  if (previous?.string) previous.end = input.offset;
  else tokens.push(newToken("string", "", start, input.offset, info));
}

/** Stops before the closing quote or, inside a format spec, before the brace that ends it. */
function readBody(input: Tokenizer, literal: Literal, specDepth: number): void {
  const { text } = input;
  const special = literal.quote.length === 3 && !literal.formatted ? SPECIAL_IN_BLOCK : SPECIAL;
  let pending = input.offset;
  const keepText = (): void => {
    if (specDepth === 0) literal.info.text += text.slice(pending, input.offset);
  };
  for (;;) {
    special.lastIndex = input.offset;
    input.offset = special.test(text) ? special.lastIndex - 1 : text.length;
    const character = text[input.offset];
    const endsLine = (character === "\n" || character === "\r") && literal.quote.length === 1;
    if (character === undefined || (endsLine && specDepth === 0)) {
      const opening = { start: literal.start, end: literal.start + 1 };
      throw new InvalidSyntax(opening, "this string is never closed");
    }
    if (text.startsWith(literal.quote, input.offset)) return keepText();
    if (character === "\\") {
      input.offset += escapeLength(text, input.offset, literal);
    } else if (!literal.formatted || (character !== "{" && character !== "}")) {
      input.offset++;
    } else if (specDepth === 0 && text[input.offset + 1] === character) {
      input.offset += 2;
    } else if (character === "{") {
      keepText();
      readField(input, literal, specDepth);
      pending = input.offset;
    } else if (specDepth > 0) {
      return;
    } else {
      input.fail("a single `}` is not allowed in an f-string");
    }
  }
}

function escapeLength(text: string, at: number, literal: Literal): number {
  const next = text[at + 1];
  if (literal.formatted) {
    if (next === "{" || next === "}") return 1;
    const named = literal.raw ? null : /^\\N\{[^}"'\r\n]*\}/.exec(text.slice(at, at + 120));
    if (named) return named[0].length;
  }
  return text.startsWith("\r\n", at + 1) ? 3 : 2;
}

function readField(input: Tokenizer, literal: Literal, specDepth: number): void {
  if (specDepth > 2) input.fail("format specs are nested too deeply");
  const field: FieldTokens = { start: input.offset, end: input.offset + 1, tokens: [], plain: false };
  literal.info.fields.push(field);
  input.offset++;
  input.readTokens(field.tokens, true);
  if (field.tokens.length === 0) throw new InvalidSyntax(field, "this replacement field is empty");
  field.plain = specDepth === 0 && input.text[input.offset] === "}";
  AFTER_EXPRESSION.lastIndex = input.offset;
  if (AFTER_EXPRESSION.test(input.text)) input.offset = AFTER_EXPRESSION.lastIndex;
  if (input.text[input.offset] === ":") {
    input.offset++;
    readBody(input, literal, specDepth + 1);
  }
  if (input.text[input.offset] !== "}")
    throw new InvalidSyntax(field, "this replacement field is never closed");
  field.end = ++input.offset;
}
