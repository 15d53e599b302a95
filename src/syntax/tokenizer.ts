// Splits source text into logical lines of tokens. A line that cannot be tokenized carries its
// problem, and tokenizing resumes on the next one. Nothing here knows the grammar.

import { codePointName, type Range } from "../source/text.js";
import type { Node } from "./ast.js";
import { InvalidSyntax, python2, type SyntaxProblem } from "./problem.js";
import { isStringPrefix, readString } from "./strings.js";
import { CLOSER_OF, isCloser, isOpener, newToken, type Token } from "./tokens.js";
import { type Word, wordAt, wordOf } from "./words.js";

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
  return {
    tokens,
    indentation,
    problem: undefined,
    children: [],
    header: undefined,
    node: undefined,
  };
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

const HASH = 35;
const DOT = 46;
const EQUALS = 61;
const GREATER = 62;
const BACKSLASH = 92;
/** By character code: the operators of one character. */
const SINGLES = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code)).map((mark) =>
  "()[]{},;~.:=<>+-*/%@&|^".includes(mark) ? wordOf(mark) : undefined,
);

const BRACKETS = SINGLES.map((word) => word !== undefined && (isOpener(word.text) || isCloser(word.text)));

// What an ASCII character starts. A table, since the loops below ask it of every character.
const BLANK = 1;
const LINE_END = 2;
const QUOTE = 3;
const DIGIT = 4;
const LETTER = 5;
const CLASSES = Uint8Array.from({ length: 128 }, (_, code) => {
  const patterns = [/[ \t\f]/, /[\r\n]/, /["']/, /\d/, /\w/];
  return 1 + patterns.findIndex((pattern) => pattern.test(String.fromCharCode(code)));
});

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
      this.skipBlanks();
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
      const start = this.offset;
      const code = text.charCodeAt(start);
      const kind = code > 127 ? LETTER : CLASSES[code];
      if (kind === LETTER) {
        this.readWord(tokens);
      } else if (kind === BLANK) {
        this.offset++;
      } else if (kind === LINE_END) {
        if (open.length === 0 && !inField) return;
        if (this.matchEnd(STATEMENT_AHEAD, start + 1) >= 0) break;
        this.offset++;
        this.skipBlanks();
      } else if (kind === QUOTE) {
        readString(this, "", tokens);
      } else if (kind === DIGIT || (code === DOT && CLASSES[text.charCodeAt(start + 1)] === DIGIT)) {
        tokens.push(this.readNumber(this.matchEnd(NUMBER)));
      } else if (code === HASH) {
        this.offset = this.matchEnd(REST_OF_LINE);
        this.comments.push({ start, end: this.offset });
      } else if (code === BACKSLASH) {
        this.joinLines();
      } else if (inField && open.length === 0 && this.endsFieldExpression(text.charAt(start))) {
        this.depth--;
        return;
      } else {
        const { type, text: mark, precedence } = this.readOperator(code);
        const token = { type, text: mark, start, end: this.offset, precedence, string: undefined };
        if (BRACKETS[code]) this.balance(token, open);
        tokens.push(token);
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

  private skipBlanks(): void {
    const { text } = this;
    let at = this.offset;
    while (at < text.length && CLASSES[text.charCodeAt(at)] === BLANK) at++;
    this.offset = at;
  }

  /** A name, a keyword, or the prefix of a string and then that string. */
  private readWord(tokens: Token[]): void {
    const { text: source, offset: start } = this;
    let end = start;
    let hash = 0;
    let next = 0;
    for (; end < source.length; end++) {
      next = source.charCodeAt(end);
      if (next > 127 || (CLASSES[next] as number) < DIGIT) break;
      hash = ((hash << 5) - hash + next) & 0xffffff;
    }
    this.offset = end;
    const { type, text, precedence } =
      next > 127 ? this.readForeignWord(start) : wordAt(source, start, end, hash);
    if (next < 128 && CLASSES[next] === QUOTE && isStringPrefix(text)) readString(this, text, tokens);
    else tokens.push({ type, text, start, end: this.offset, precedence, string: undefined });
  }

  private readForeignWord(start: number): Word {
    this.offset = start;
    const end = this.matchEnd(NAME);
    if (end < 0) this.rejectCharacter();
    this.offset = end;
    // Python compares names in this normal form.
    return wordOf(this.text.slice(start, end).normalize("NFKC"));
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
    return wordAt(text, start, end, (code << 9) + (next << 2) + end - start);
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
    const character = String.fromCodePoint(code);
    const shown = code > 32 && code < 127 ? ` \`${character}\`` : "";
    this.fail(`unexpected character${shown} (${codePointName(character)})`);
  }

  private matchEnd(pattern: RegExp, at: number = this.offset): number {
    pattern.lastIndex = at;
    return pattern.test(this.text) ? pattern.lastIndex : -1;
  }
}
