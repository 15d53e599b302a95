// Splits source text into logical lines of tokens. A line that cannot be tokenized carries its
// problem, and tokenizing resumes on the next one. Nothing here knows the grammar.

import type { Range } from "../source/text.js";
import type { Node } from "./ast.js";
import { InvalidSyntax, python2, type SyntaxProblem } from "./problem.js";
import { isStringPrefix, readString } from "./strings.js";
import { CLOSER_OF, isCloser, isOpener, newToken, type Token } from "./tokens.js";
import { extendHash, type Word, wordAt, wordOf } from "./words.js";

export interface LogicalLine {
  tokens: Token[];
  /** The white space before the first token. */
  indentation: Range;
  problem: SyntaxProblem | undefined;
  /** The indented lines below it, once the lines are nested. */
  children: LogicalLine[];
  /** The keyword of a line that starts a clause, or `@` for a decorator. */
  header: string | undefined;
  /** What it was converted to. */
  node: Node | undefined;
}

export function newLine(tokens: Token[], indentation: Range): LogicalLine {
  return { tokens, indentation, problem: undefined, children: [], header: undefined, node: undefined };
}

/** CPython's own limit. It also bounds our recursion. */
const MAX_BRACKET_DEPTH = 200;

const NAME = /[\p{XID_Start}_]\p{XID_Continue}*/uy;
const NUMBER =
  /0[xX](?:_?[\da-fA-F])+|0[oO](?:_?[0-7])+|0[bB](?:_?[01])+|(?:\d(?:_?\d)*(?:\.(?:\d(?:_?\d)*)?)?|\.\d(?:_?\d)*)(?:[eE][+-]?\d(?:_?\d)*)?[jJ]?/y;
const OPERATOR = /\*\*=?|\/\/=?|<<=?|>>=?|->|<>|\.\.\.|!=|[-+*/%@&|^<>=:]=?|[~.,;()[\]{}]/y;
const REST_OF_LINE = /[^\r\n]*/y;
/** No expression holds one of these, so a bracket that is still open here was never closed. */
const STATEMENT_AHEAD =
  /[ \t\f]*(?:(?:async[ \t]+)?def|class|return|import|while|with|try|except|finally|elif|raise|pass|del|assert)(?![\p{XID_Continue}])/uy;

const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const HASH = 35;
const DOT = 46;
const EQUALS = 61;
const GREATER = 62;
const BACKSLASH = 92;
/** By character code: the operators of one character. */
const SINGLES = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code)).map((mark) =>
  "()[]{},;~.:=<>+-*/%@&|^".includes(mark) ? wordOf(mark) : undefined,
);

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

function isQuote(code: number): boolean {
  return code === 34 || code === 39;
}

function isBlank(code: number): boolean {
  return code === 32 || code === 9 || code === 12;
}

function isAsciiNamePart(code: number): boolean {
  return (code >= 97 && code <= 122) || code === 95 || (code >= 65 && code <= 90) || isDigit(code);
}

export class Tokenizer {
  offset = 0;
  readonly comments: Range[] = [];
  private depth = 0;

  constructor(readonly text: string) {}

  lines(): LogicalLine[] {
    const lines: LogicalLine[] = [];
    if (this.text.startsWith("\uFEFF")) this.offset = 1;
    while (this.offset < this.text.length) {
      const start = this.offset;
      while (isBlank(this.text.charCodeAt(this.offset))) this.offset++;
      const indentation = { start, end: this.offset };
      const line = newLine([], indentation);
      try {
        this.depth = 0;
        this.readTokens(line.tokens, false);
      } catch (error) {
        if (!(error instanceof InvalidSyntax)) throw error;
        line.problem = error.problem;
        this.offset = this.matchEnd(REST_OF_LINE);
      }
      if (line.tokens.length > 0 || line.problem) lines.push(line);
      this.offset += this.text.startsWith("\r\n", this.offset) ? 2 : 1;
    }
    return lines;
  }

  /** Reads to the end of the logical line, or of the expression in a replacement field. */
  readTokens(tokens: Token[], inField: boolean): void {
    const { text } = this;
    const open: Token[] = [];
    if (inField) this.descend();
    while (this.offset < text.length) {
      const code = text.charCodeAt(this.offset);
      if (isBlank(code)) {
        this.offset++;
      } else if (code === LINE_FEED || code === CARRIAGE_RETURN) {
        if (open.length === 0 && !inField) return;
        if (this.matchEnd(STATEMENT_AHEAD, this.offset + 1) >= 0) break;
        this.offset++;
      } else if (code === HASH) {
        const start = this.offset;
        this.offset = this.matchEnd(REST_OF_LINE);
        this.comments.push({ start, end: this.offset });
      } else if (code === BACKSLASH) {
        this.joinLines();
      } else if (inField && open.length === 0 && this.endsFieldExpression(text.charAt(this.offset))) {
        this.depth--;
        return;
      } else {
        this.readToken(code, tokens, open);
      }
    }
    const unclosed = open.at(-1);
    if (unclosed) throw new InvalidSyntax(unclosed, `\`${unclosed.text}\` is never closed`);
  }

  fail(message: string, end: number = this.offset + 1): never {
    throw new InvalidSyntax({ start: this.offset, end: Math.min(end, this.text.length) }, message);
  }

  private endsFieldExpression(character: string): boolean {
    if (character === "}" || character === ":") return true;
    return (character === "!" || character === "=") && this.text[this.offset + 1] !== "=";
  }

  private joinLines(): void {
    const next = this.text[this.offset + 1];
    if (next !== "\n" && next !== "\r") this.fail("a backslash outside a string must end its line");
    this.offset += this.text.startsWith("\r\n", this.offset + 1) ? 3 : 2;
  }

  private readToken(code: number, tokens: Token[], open: Token[]): void {
    const start = this.offset;
    if (isDigit(code) || (code === DOT && isDigit(this.text.charCodeAt(start + 1)))) {
      tokens.push(this.readNumber(this.matchEnd(NUMBER)));
    } else if (isQuote(code)) {
      readString(this, "", tokens);
    } else {
      const { type, text, precedence } =
        code > 127 || isAsciiNamePart(code) ? this.readWord() : this.readOperator(code);
      const end = this.offset;
      if (type === "name" && text.length <= 2 && isQuote(this.text.charCodeAt(end)) && isStringPrefix(text))
        return readString(this, text, tokens);
      const token = { type, text, start, end, precedence, string: undefined };
      if (type === "operator") this.balance(token, open);
      tokens.push(token);
    }
  }

  private readWord(): Word {
    const { text, offset: start } = this;
    let end = start;
    let hash = 0;
    let code = 0;
    for (; end < text.length && isAsciiNamePart((code = text.charCodeAt(end))); end++)
      hash = extendHash(hash, code);
    if (code <= 127) {
      this.offset = end;
      return wordAt(text, start, end, hash);
    }
    end = this.matchEnd(NAME);
    if (end < 0) this.rejectCharacter();
    this.offset = end;
    // Python compares names in this normal form.
    return wordOf(text.slice(start, end).normalize("NFKC"));
  }

  private readNumber(end: number): Token {
    const start = this.offset;
    const text = this.text.slice(start, end);
    if (text.length > 1 && /^0[0_]*[1-9][\d_]*$/.test(text))
      this.fail(python2("an octal number without `0o`"), end);
    if (this.text[end] === "L") this.fail(python2("a number that ends in `L`"), end + 1);
    this.offset = end;
    return newToken("number", text, start, end);
  }

  private readOperator(code: number): Word {
    const { text, offset: start } = this;
    const next = text.charCodeAt(start + 1);
    // In an operator of two characters or more, the second is one of these.
    const single = next === code || next === EQUALS || next === GREATER ? undefined : SINGLES[code];
    if (single) {
      this.offset++;
      return single;
    }
    const end = this.matchEnd(OPERATOR);
    if (end < 0) this.rejectCharacter();
    if (text.startsWith("<>", start)) this.fail(python2("`<>`"), end);
    this.offset = end;
    return wordAt(text, start, end, extendHash(extendHash(code, next), end - start));
  }

  private balance(token: Token, open: Token[]): void {
    if (isOpener(token.text)) {
      this.descend();
      open.push(token);
    } else if (isCloser(token.text)) {
      this.depth--;
      const opener = open.pop();
      if (!opener) throw new InvalidSyntax(token, `\`${token.text}\` closes nothing`);
      if (CLOSER_OF[opener.text] !== token.text) {
        throw new InvalidSyntax(token, `\`${token.text}\` does not close the \`${opener.text}\` before it`);
      }
    }
  }

  private descend(): void {
    if (++this.depth > MAX_BRACKET_DEPTH)
      this.fail(`brackets are nested more than ${MAX_BRACKET_DEPTH} deep`);
  }

  private rejectCharacter(): never {
    const code = this.text.codePointAt(this.offset) ?? 0;
    if (code === 96) this.fail(python2("a backquote"));
    const shown = code > 32 && code < 127 ? ` \`${String.fromCodePoint(code)}\`` : "";
    this.fail(`unexpected character${shown} (U+${code.toString(16).toUpperCase().padStart(4, "0")})`);
  }

  private matchEnd(pattern: RegExp, at: number = this.offset): number {
    pattern.lastIndex = at;
    return pattern.test(this.text) ? pattern.lastIndex : -1;
  }
}
