// Writes tokens as the plain Python that tree-sitter is given. The grammar sees one physical line
// for each logical line, no comments or literals, and none of the constructs that it refuses or
// misreads. Each leaf of its tree is then one of our tokens, in order, which also spares asking the
// binding for any text or position.

import type { Range } from "../source/text.js";
import { leadingWord, opensBlock } from "./blocks.js";
import type { LogicalLine } from "./tokenizer.js";
import { isCloser, isOpener, type Token } from "./tokens.js";

export interface Outline {
  text: string;
  /** The token behind each leaf, and where the leaf starts in `text`. */
  leaves: Token[];
  offsets: number[];
  /** The tokens that had a `*` before them. */
  starred: Token[];
}

const BEFORE_STAR: ReadonlySet<string> = new Set(
  "( [ { , = : ; += -= *= |= &= ^= return yield in for lambda case match".split(" "),
);

export function syntheticToken(text: string, range: Range): Token {
  return { type: "operator", text, start: range.start, end: range.end };
}

export function writeOutline(lines: readonly LogicalLine[]): Outline {
  const writer = new OutlineWriter();
  writer.writeBlock(lines, "", false);
  return writer;
}

class OutlineWriter implements Outline {
  text = "";
  readonly leaves: Token[] = [];
  readonly offsets: number[] = [];
  readonly starred: Token[] = [];
  private previous = "";

  writeBlock(lines: readonly LogicalLine[], indentation: string, insideMatch: boolean): void {
    for (const line of lines) {
      const isMatch = leadingWord(line) === "match" && opensBlock(line);
      this.text += indentation;
      this.previous = "";
      this.writeTokens(line.tokens, isMatch || (insideMatch && leadingWord(line) === "case"));
      this.text += "\n";
      this.writeBlock(line.children, `${indentation} `, isMatch);
    }
  }

  private writeTokens(tokens: readonly Token[], softKeywordFirst: boolean): void {
    const open: string[] = [];
    for (let index = 0; index < tokens.length; index++) {
      const token = tokens[index] as Token;
      const next = tokens[index + 1];
      const before = tokens[index - 1]?.text ?? ";";
      if (token.type === "name") {
        if (index === 0 && softKeywordFirst) this.write(token.text, token);
        else index = this.writeName(tokens, index, before);
      } else if (token.type === "string") {
        this.writeString(token);
      } else if (token.type === "number" || /^(?:True|False|None)$/.test(token.text)) {
        this.write("0", token);
      } else if (token.text === "...") {
        this.writeEllipsis(token, tokens, index);
      } else if (token.text === "*" && before === "except") {
        continue;
      } else if (
        token.text === "*" &&
        next &&
        next.text !== "," &&
        takesStar(tokens, index, softKeywordFirst)
      ) {
        // The grammar lets a star bind tighter than a call, and refuses one before a display.
        next.star = token.start;
        this.starred.push(next);
      } else if (token.text === "**" && open.at(-1) === "{" && (before === "{" || before === ",")) {
        // As a key and a value, `**table` is also accepted in a comprehension.
        if (isLambdaParameter(tokens, index)) this.write("**", token);
        else this.writeAll(["0", ":"], token);
      } else {
        if (isOpener(token.text)) open.push(token.text);
        else if (isCloser(token.text)) open.pop();
        this.write(token.text, token);
      }
    }
  }

  /** Returns the index of the last token that it used. */
  private writeName(tokens: readonly Token[], index: number, before: string): number {
    const token = tokens[index] as Token;
    const next = tokens[index + 1];
    if ((before === ";" || before === ":") && next) {
      if (token.text === "lazy" && (next.text === "import" || next.text === "from")) return index;
      if (token.text === "type" && next.type === "name") {
        next.aliasStart = token.start;
        return index;
      }
    }
    if (next?.text !== "[" || before === ".") {
      this.write("a", token);
    } else if (before === "def" || before === "class" || token.aliasStart !== undefined) {
      this.write("a", token);
      return takeTypeParameters(token, tokens, index + 1);
    } else {
      // In an annotation the grammar reads `name[...]` by a rule that no operator may follow.
      this.write("0", token);
    }
    return index;
  }

  /** A string with fields becomes a list of parenthesized expressions. */
  private writeString(token: Token): void {
    const fields = token.string?.fields ?? [];
    if (fields.length === 0) return this.write("0", token);
    // Braces, unlike square brackets, cannot be read as a subscript of what stands before.
    this.write("{", token);
    for (const field of fields) {
      this.write("(", syntheticToken("(", field));
      this.writeTokens(field.tokens, false);
      this.writeAll([")", ","], field);
    }
    this.write("}", token);
  }

  private writeEllipsis(token: Token, tokens: readonly Token[], index: number): void {
    let start = index;
    while (/^\.+$/.test(tokens[start - 1]?.text ?? "")) start--;
    const inImport = tokens[start - 1]?.text === "from" && tokens.some((other) => other.text === "import");
    this.write(inImport ? "." : "0", token);
  }

  private writeAll(texts: readonly string[], range: Range): void {
    for (const text of texts) this.write(text, syntheticToken(text, range));
  }

  private write(text: string, token: Token): void {
    if (needsSpace(this.previous, text)) this.text += " ";
    this.leaves.push(token);
    this.offsets.push(this.text.length);
    this.text += text;
    this.previous = text;
  }
}

function takesStar(tokens: readonly Token[], index: number, softKeywordFirst: boolean): boolean {
  const before = tokens[index - 1];
  if (!before) return true;
  return before.type === "name" ? index === 1 && softKeywordFirst : BEFORE_STAR.has(before.text);
}

/** Tells `{lambda a, **rest: b}` from `{key: a, **rest}`. */
function isLambdaParameter(tokens: readonly Token[], index: number): boolean {
  return tokens[index + 2]?.text === ":";
}

/** The grammar refuses defaults in a type parameter list, and we need only its names. */
function takeTypeParameters(owner: Token, tokens: readonly Token[], opener: number): number {
  owner.typeParameters = [];
  let depth = 0;
  for (let index = opener; index < tokens.length; index++) {
    const token = tokens[index] as Token;
    if (isOpener(token.text)) depth++;
    else if (isCloser(token.text) && --depth === 0) return index;
    const before = tokens[index - 1]?.text.startsWith("*") ? index - 2 : index - 1;
    const startsParameter = before === opener || tokens[before]?.text === ",";
    if (token.type === "name" && depth === 1 && startsParameter) owner.typeParameters.push(token.text);
  }
  return tokens.length;
}

/** Spaces cost parse time, so they go only where two tokens would run together. */
function needsSpace(previous: string, next: string): boolean {
  if (previous === "" || isPunctuation(previous) || isPunctuation(next)) return false;
  if (previous === "0" || next === "0") return true;
  return isWord(previous) === isWord(next);
}

function isPunctuation(text: string): boolean {
  return text === "," || isOpener(text) || isCloser(text);
}

function isWord(text: string): boolean {
  const code = text.charCodeAt(0);
  return code >= 97 && code <= 122;
}
