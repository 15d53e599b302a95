// Writes one line's tokens as the plain Python that tree-sitter is given: a complete statement with no
// comments, names or literals, and none of the constructs that the grammar refuses or misreads. Each
// leaf of its tree is then one of our tokens, in order, so no text or position is asked of the binding.

import type { Range } from "../source/text.js";
import { isCloser, isOpener, newToken, type Token } from "./tokens.js";

const BEFORE_STAR: ReadonlySet<string> = new Set(
  "( [ { , = : += -= *= |= &= ^= return yield in for lambda".split(" "),
);

/** What a clause needs before and after it to be a statement. Each word or mark in these is a leaf. */
const SURROUNDINGS: Readonly<Record<string, [before: string, after: string]>> = {
  except: ["try : 0\n", " 0"],
  case: ["match 0 :\n ", " 0"],
  match: ["", "\n case 0 : 0"],
};

export class Outline {
  text = "";
  /** The token behind each leaf, and where the leaf starts in `text`. */
  readonly leaves: Token[] = [];
  readonly offsets: number[] = [];
  /** The tokens that had a `*` before them. */
  readonly starred: Token[] = [];
  private previous = "";
  private readonly isStatement: boolean;

  constructor(tokens: readonly Token[], header: string | undefined) {
    this.isStatement = header === undefined;
    const [before, after] = header && header !== "@" ? (SURROUNDINGS[header] ?? ["", " 0"]) : ["", ""];
    const first = tokens[0] as Token;
    if (before) this.writeFiller(before, first);
    // An `elif` is parsed as an `if`, and a decorator as its expression.
    const renamed = header === "elif" ? "if" : header === "match" || header === "case" ? header : undefined;
    if (renamed) this.write(renamed, first);
    this.writeTokens(tokens, renamed || header === "@" ? 1 : 0);
    if (after) this.writeFiller(after, tokens.at(-1) as Token);
  }

  private writeFiller(text: string, token: Token): void {
    for (let at = 0; at < text.length; at++) {
      if (text.charCodeAt(at) <= 32 || text.charCodeAt(at - 1) > 32) continue;
      this.leaves.push(token);
      this.offsets.push(this.text.length + at);
    }
    this.text += text;
  }

  private writeTokens(tokens: readonly Token[], from: number): void {
    const open: string[] = [];
    for (let index = from; index < tokens.length; index++) {
      const token = tokens[index] as Token;
      const { type, text } = token;
      if (type === "name") index = this.writeName(tokens, index);
      else if (type === "string") this.writeString(token);
      else if (type === "number" || text === "None" || text === "True" || text === "False")
        this.write("0", token);
      else if (text === "...") this.writeEllipsis(token, tokens, index);
      else if (text === "*") this.writeStar(tokens, index, index === from);
      else if (text === "**" && open.at(-1) === "{" && unpacksEntries(tokens, index)) {
        // As a key and a value, `**table` is also accepted in a comprehension.
        this.writeMarks(["0", ":"], token);
      } else {
        if (isOpener(text)) open.push(text);
        else if (isCloser(text)) open.pop();
        this.write(text, token);
      }
    }
  }

  /** The grammar lets a star bind tighter than a call, and refuses one before a display, so it sees none. */
  private writeStar(tokens: readonly Token[], index: number, isFirst: boolean): void {
    const [before, token, next] = [tokens[index - 1], tokens[index] as Token, tokens[index + 1]];
    if (before?.text === "except") return;
    if (!next || next.text === "," || !(isFirst || BEFORE_STAR.has(before?.text ?? "")))
      return this.write("*", token);
    next.star = token.start;
    this.starred.push(next);
  }

  /** Returns the index of the last token that it used. */
  private writeName(tokens: readonly Token[], index: number): number {
    const token = tokens[index] as Token;
    const next = tokens[index + 1];
    if (index === 0 && next && this.isStatement) {
      if (token.text === "lazy" && (next.text === "import" || next.text === "from")) return index;
      if (token.text === "type" && next.type === "name") {
        next.aliasStart = token.start;
        return index;
      }
    }
    const before = next?.text === "[" ? (index > 0 ? tokens[index - 1]?.text : "") : ".";
    const isGeneric =
      before === "def" || before === "class" || (before !== "." && token.aliasStart !== undefined);
    // In an annotation the grammar reads `name[...]` by a rule that no operator may follow.
    this.write(before === "." || isGeneric ? "a" : "0", token);
    return isGeneric ? takeTypeParameters(token, tokens, index + 1) : index;
  }

  /** A string with fields becomes a set of parenthesized expressions. */
  private writeString(token: Token): void {
    const fields = token.string?.fields ?? [];
    if (fields.length === 0) return this.write("0", token);
    // Braces, unlike square brackets, cannot be read as a subscript of what stands before.
    this.write("{", token);
    for (const field of fields) {
      this.writeMarks(["("], field);
      this.writeTokens(field.tokens, 0);
      this.writeMarks([")", ","], field);
    }
    this.write("}", token);
  }

  private writeEllipsis(token: Token, tokens: readonly Token[], index: number): void {
    const inImport =
      tokens.slice(index).some(({ text }) => text === "import") &&
      tokens.slice(0, 2).some(({ text }) => text === "from");
    this.write(inImport ? "." : "0", token);
  }

  private writeMarks(texts: readonly string[], { start, end }: Range): void {
    for (const text of texts) this.write(text, newToken("operator", text, start, end));
  }

  private write(text: string, token: Token): void {
    if (needsSpace(this.previous, text)) this.text += " ";
    this.leaves.push(token);
    this.offsets.push(this.text.length);
    this.text += text;
    this.previous = text;
  }
}

/** Tells `{key: a, **rest}` from `{a ** b}` and `{lambda a, **rest: b}`. */
function unpacksEntries(tokens: readonly Token[], index: number): boolean {
  const before = tokens[index - 1]?.text;
  return (before === "{" || before === ",") && tokens[index + 2]?.text !== ":";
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
