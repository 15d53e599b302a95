// Blanks what has no bearing on a file's structure: comments, the literal text of strings, and line
// breaks inside brackets or after a backslash. The grammar misreads some of each, and is quadratic in a
// run of comments. The result is ASCII with the offsets of the source, and each line break in it ends a
// statement or a header. Unclosed strings and brackets are reported here, where their cause is known.

import { codePointName, type Range } from "../source/text.js";
import { invalid, InvalidSyntax, python2, type SyntaxProblem } from "./errors.js";

export interface Blanked {
  text: string;
  comments: Range[];
  problems: SyntaxProblem[];
}

interface Literal {
  start: number;
  quote: string;
  raw: boolean;
  formatted: boolean;
}

/** CPython's own limit. It also bounds our recursion. */
const MAX_BRACKET_DEPTH = 200;
const CLOSER_OF: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

const SPECIAL_IN_CODE = characterTable(/[#"'\\()[\]{}$?`!]|[^ -~]/);
const SPECIAL_IN_FIELD = characterTable(/[#"'\\()[\]{}$?`:]|[^ -~]/);
const SPECIAL_IN_STRING = characterTable(/["'\\\r\n{}]/);
const STRING_PREFIX = /(?<=\b([rubft]|r[bft]|[bftu]r))/iy;
const NAMED_ESCAPE = /\\N\{[^}"'\r\n]{0,100}\}/y;
const REST_OF_NAME = /(?:(?<=\p{XID_Continue})|(?=\p{XID_Start}))\p{XID_Continue}+/uy;
const REST_OF_LINE = /[^\r\n]*/y;
const CONTINUATION = /\\(?:\r\n?|\n)/y;
/** No expression holds one of these, so a bracket that is still open here was never closed. */
const STATEMENT_AHEAD =
  /.[ \t\f]*(?:(?:async[ \t]+)?def|class|return|import|while|with|try|except|finally|elif|raise|pass|del|assert)(?!\p{XID_Continue})/suy;

export const SPACE = 32;
const NEWLINE = 10;
/** Stands in for part of a name. No keyword, number or string prefix has this letter. */
export const LETTER = "Z".charCodeAt(0);

/** Whether each ASCII character matches. The last entry stands for all others. */
function characterTable(pattern: RegExp): Uint8Array {
  return Uint8Array.from({ length: 129 }, (_, code) => Number(pattern.test(String.fromCharCode(code))));
}

export function blankTrivia(source: string): Blanked {
  return new Scanner(source).scan();
}

class Scanner {
  private offset = 0;
  private depth = 0;
  private readonly bytes: Buffer;
  private readonly comments: Range[] = [];

  constructor(private readonly source: string) {
    this.bytes = Buffer.from(source, "latin1");
  }

  scan(): Blanked {
    const problems: SyntaxProblem[] = [];
    if (this.source.startsWith("\uFEFF")) this.fill(1);
    while (this.offset < this.source.length) {
      try {
        this.depth = 0;
        this.code(false);
      } catch (error) {
        if (!(error instanceof InvalidSyntax)) throw error;
        problems.push(error.problem);
        this.fill(this.endOf(REST_OF_LINE), LETTER);
      }
    }
    return { text: this.bytes.toString("latin1"), comments: this.comments, problems };
  }

  /** Reads to the end of the file, or of the expression in a replacement field. */
  private code(inField: boolean): void {
    const open: number[] = [];
    for (;;) {
      const mark = this.next(inField ? SPECIAL_IN_FIELD : SPECIAL_IN_CODE);
      const start = this.offset;
      if (mark === "") break;
      if (mark === "\n" || mark === "\r") {
        const isEnclosed = inField || open.length > 0;
        if (isEnclosed && this.endOf(STATEMENT_AHEAD) >= 0) break;
        this.fill(start + 1, isEnclosed ? SPACE : NEWLINE);
      } else if (inField && open.length === 0 && (mark === "}" || mark === ":")) return;
      else if ("([{)]}".includes(mark)) this.bracket(mark, open);
      else if (mark === '"' || mark === "'") this.string(mark);
      else if (mark === "#") this.comments.push({ start, end: this.fill(this.endOf(REST_OF_LINE)) });
      else if (mark === "\t" || mark === "\f") this.fill(start + 1);
      else if (mark === ":" || (mark === "!" && this.source[start + 1] === "=")) this.offset++;
      else if (mark !== "\\") this.foreignName();
      else if (this.endOf(CONTINUATION) >= 0) this.fill(CONTINUATION.lastIndex);
      else this.fail("a backslash outside a string must end its line");
    }
    const unclosed = open.at(-1);
    if (unclosed !== undefined) this.fail(`\`${this.source.charAt(unclosed)}\` is never closed`, unclosed);
  }

  private bracket(mark: string, open: number[]): void {
    if (CLOSER_OF[mark]) {
      this.descend();
      open.push(this.offset);
    } else {
      this.depth--;
      const opener = this.source[open.pop() ?? -1];
      if (!opener) this.fail(`\`${mark}\` closes nothing`);
      if (CLOSER_OF[opener] !== mark) this.fail(`\`${mark}\` does not close the \`${opener}\` before it`);
    }
    this.offset++;
  }

  private foreignName(): void {
    const character = String.fromCodePoint(this.source.codePointAt(this.offset) ?? 0);
    if (character === "`") this.fail(python2("a backquote"));
    const shown = /[!-~]/.test(character) ? ` \`${character}\`` : "";
    if (this.endOf(REST_OF_NAME) < 0) this.fail(`unexpected character${shown} (${codePointName(character)})`);
    this.fill(REST_OF_NAME.lastIndex, LETTER);
  }

  private string(mark: string): void {
    STRING_PREFIX.lastIndex = this.offset;
    const mayHavePrefix = this.offset > 0 && this.source.charCodeAt(this.offset - 1) > 64;
    const prefix = (mayHavePrefix && STRING_PREFIX.exec(this.source)?.[1]?.toLowerCase()) || "";
    const start = this.offset - prefix.length;
    if (prefix === "ur") invalid({ start, end: this.offset }, python2("the prefix `ur`"));
    const quote = this.source.startsWith(mark.repeat(3), this.offset) ? mark.repeat(3) : mark;
    this.offset += quote.length;
    this.literalText(
      { start, quote, raw: prefix.includes("r"), formatted: prefix !== "" && /[ft]/.test(prefix) },
      0,
    );
    this.offset += quote.length;
  }

  /** Stops before the closing quote or, inside a format spec, before the brace that ends it. */
  private literalText(literal: Literal, specDepth: number): void {
    const { source } = this;
    for (;;) {
      const from = this.offset;
      const mark = this.next(SPECIAL_IN_STRING);
      const at = this.offset;
      this.offset = from;
      this.fill(at);
      const endsLine = (mark === "\n" || mark === "\r") && literal.quote.length === 1 && specDepth === 0;
      if (mark === "" || endsLine) this.fail("this string is never closed", literal.start);
      if (source.startsWith(literal.quote, at)) return;
      if (mark === "\\") this.fill(this.escapeEnd(literal));
      else if (!literal.formatted || (mark !== "{" && mark !== "}")) this.fill(at + 1);
      else if (specDepth === 0 && source[at + 1] === mark) this.fill(at + 2);
      else if (mark === "{") this.field(literal, specDepth);
      else if (specDepth > 0) return;
      else this.fail("a single `}` is not allowed in an f-string");
    }
  }

  private escapeEnd({ formatted, raw }: Literal): number {
    const next = this.source[this.offset + 1];
    if (next === undefined || (formatted && (next === "{" || next === "}"))) return this.offset + 1;
    return Math.max(
      this.offset + 2,
      this.endOf(CONTINUATION),
      formatted && !raw ? this.endOf(NAMED_ESCAPE) : 0,
    );
  }

  private field(literal: Literal, specDepth: number): void {
    const start = this.offset;
    if (specDepth > 2) this.fail("format specs are nested too deeply");
    this.descend();
    this.offset++;
    this.code(true);
    this.depth--;
    if (this.source[this.offset] === ":") {
      this.offset++;
      this.literalText(literal, specDepth + 1);
    }
    if (this.source[this.offset] !== "}") this.fail("this replacement field is never closed", start);
    if (this.offset++ === start + 1) this.fail("this replacement field is empty", start);
  }

  private descend(): void {
    if (++this.depth > MAX_BRACKET_DEPTH)
      this.fail(`brackets are nested more than ${MAX_BRACKET_DEPTH} deep`);
  }

  /** Moves to the next character of the table, and returns it. At the end it returns "". */
  private next(table: Uint8Array): string {
    const { source } = this;
    let at = this.offset;
    while (at < source.length && table[Math.min(source.charCodeAt(at), 128)] === 0) at++;
    this.offset = at;
    return at < source.length ? source.charAt(at) : "";
  }

  private endOf(pattern: RegExp): number {
    pattern.lastIndex = this.offset;
    return pattern.test(this.source) ? pattern.lastIndex : -1;
  }

  private fill(end: number, code: number = SPACE): number {
    const { bytes } = this;
    let at = this.offset;
    while (at < end) bytes[at++] = code;
    this.offset = at;
    return end;
  }

  private fail(message: string, start: number = this.offset): never {
    return invalid({ start, end: start + 1 }, message);
  }
}
