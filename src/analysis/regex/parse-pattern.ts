// Parses a pattern in the syntax of Python's `re`. Parsers for JavaScript's syntax have no place for
// possessive quantifiers, atomic groups, conditionals or verbose mode, and the first two are the cure.

import { category, type CharacterSet, inEitherCase, remembered, NEWLINE } from "./characters.js";
import { type Character, FLAGS, type Pattern, type Term, widthOf } from "./pattern.js";

class Unreadable extends Error {}

const MAX_DEPTH = 40;
/** The alphabet tests each set on each mentioned character. Fewer characters only mean fewer inputs to try. */
const MAX_MENTIONED = 200;
const MAX_SETS = 1000;
const CONTROLS: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

/** `undefined` if Python would refuse the pattern, if it is huge, or if it needs the locale or a character's name. */
export function parsePattern(text: string, flags: number, isBytes: boolean): Pattern | undefined {
  // Before 3.11, flags for the whole pattern could stand anywhere, so finding some means starting again.
  for (let known = flags | (isBytes ? FLAGS.a : 0); !(known & FLAGS.L);) {
    const parser = new PatternParser(text, known, isBytes);
    try {
      const pattern = parser.parse();
      if (parser.globalFlags === known) return pattern;
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      if (parser.globalFlags === known) return undefined;
    }
    known = parser.globalFlags;
  }
  return undefined;
}

class PatternParser {
  private offset = 0;
  private depth = 0;
  private flags: number;
  /** By number. A group that is still open has no body. */
  private readonly groups: (Term | undefined)[] = [undefined];
  private readonly names = new Map<string, number>();
  private readonly sets = new Map<string, CharacterSet>();
  private readonly mentioned = new Set<number>();

  constructor(
    private readonly text: string,
    public globalFlags: number,
    private readonly isBytes: boolean,
  ) {
    this.flags = globalFlags;
  }

  parse(): Pattern {
    this.shared("newline", (code) => code === NEWLINE);
    const root = choiceOf(this.branches());
    if (this.offset < this.text.length || this.sets.size > MAX_SETS) throw new Unreadable();
    return { root, sets: [...this.sets.values()], mentioned: [...this.mentioned] };
  }

  private take(token: string): boolean {
    const isNext = this.text.startsWith(token, this.offset);
    if (isNext) this.offset += token.length;
    return isNext;
  }

  private read(sticky: RegExp): RegExpExecArray | undefined {
    sticky.lastIndex = this.offset;
    const found = sticky.exec(this.text) ?? undefined;
    if (found) this.offset = sticky.lastIndex;
    return found;
  }

  private get isAscii(): boolean {
    return (this.flags & FLAGS.a) !== 0;
  }

  private shared(key: string, has: CharacterSet): CharacterSet {
    if (!this.sets.has(key)) this.sets.set(key, has);
    return this.sets.get(key) as CharacterSet;
  }

  private branches(): Term[] {
    const branches = [this.sequence()];
    while (this.take("|")) branches.push(this.sequence());
    return branches;
  }

  private sequence(): Term {
    const terms: Term[] = [];
    for (this.skipComments(); !"|)".includes(this.text[this.offset] ?? ")"); this.skipComments()) {
      const start = this.offset;
      terms.push(this.quantified(this.atom(), start));
    }
    return terms.length === 1 ? (terms[0] as Term) : { kind: "sequence", terms };
  }

  private skipComments(): void {
    while (this.read(/\(\?#[^)]*\)/y) || (this.flags & FLAGS.x && this.read(/[ \t-\r]+|#[^\n]*/y)));
  }

  private quantifier(): [min: number, max: number] | undefined {
    const [sign, least, comma, most] = this.read(/[*+?]|\{(?!\})(\d*)(?:(,)(\d*))?\}/y) ?? [];
    if (least === undefined) return sign ? [sign === "+" ? 1 : 0, sign === "?" ? 1 : Infinity] : undefined;
    return [Number(least), comma ? Number(most || Infinity) : Number(least)];
  }

  private quantified(body: Term, start: number): Term {
    const quantifierStart = this.offset;
    this.skipComments();
    const bounds = this.quantifier();
    if (!bounds) return body;
    const [min, max] = bounds;
    const isBareAnchor = (body.kind === "anchor" || body.kind === "boundary") && this.text[start] !== "(";
    if (min > max || isBareAnchor) throw new Unreadable();
    const mode = this.take("?") ? "lazy" : this.take("+") ? "possessive" : "greedy";
    return { kind: "repeat", body, min, max, mode, start, quantifierStart, end: this.offset };
  }

  private atom(): Term {
    const start = this.offset;
    const isMultiline = (this.flags & FLAGS.m) !== 0;
    if (this.quantifier()) throw new Unreadable();
    if (this.take("(")) return this.group();
    if (this.take("[")) return this.characterClass(start);
    if (this.take("^")) return { kind: "anchor", at: isMultiline ? "line-start" : "start" };
    if (this.take("$")) return { kind: "anchor", at: isMultiline ? "line-end" : "last-line-end" };
    if (this.take(".")) {
      const excluded = this.flags & FLAGS.s ? -1 : NEWLINE;
      return this.character(start, (code) => code !== excluded, false);
    }
    const escape = this.text[start] === "\\" ? this.escapedTerm() : undefined;
    if (escape) return escape;
    const item = this.item();
    return this.character(start, this.cased(setOf(item)), true);
  }

  /** The escapes that mean something else, or nothing, inside a class. */
  private escapedTerm(): Term | undefined {
    const name = this.read(/\\([AZzbB]|(?![0-7]{3})[1-9]\d?)/y)?.[1];
    if (name === undefined) return undefined;
    if (/\d/.test(name)) return this.reference(Number(name));
    if (name !== "b" && name !== "B") return { kind: "anchor", at: name === "A" ? "start" : "end" };
    const isWord = this.shared(`${this.flags}\\w`, category("w", this.isAscii));
    return { kind: "boundary", isWord, isNegated: name === "B" };
  }

  private reference(index: number | undefined): Term {
    const body = this.groups[index ?? 0];
    if (!index || !body) throw new Unreadable();
    return { kind: "reference", index, body };
  }

  private character(start: number, has: CharacterSet, isListed: boolean): Character {
    const key = `${this.flags}${this.text.slice(start, this.offset)}`;
    return { kind: "character", has: this.shared(key, has), isListed };
  }

  private cased(has: CharacterSet): CharacterSet {
    return this.flags & FLAGS.i ? inEitherCase(has, this.isAscii) : has;
  }

  /** One character, or a category such as `\d`. */
  private item(): number | CharacterSet {
    const isEscaped = this.take("\\");
    const letter = isEscaped ? this.read(/[dsw]/iy)?.[0] : undefined;
    if (letter) return category(letter, this.isAscii);
    const code = (isEscaped ? this.escapedCode() : undefined) ?? this.plainCode();
    if (code === undefined || code > (this.isBytes ? 0xff : 0x10ffff)) throw new Unreadable();
    if (this.mentioned.size < MAX_MENTIONED) this.mentioned.add(code);
    return code;
  }

  private plainCode(): number | undefined {
    return this.read(/./suy)?.[0].codePointAt(0);
  }

  private escapedCode(): number | undefined {
    const [escape, octal] = this.read(/([0-7]{1,3})|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}/y) ?? [];
    if (escape) return octal ? parseInt(octal, 8) : parseInt(escape.slice(1), 16);
    const letter = this.read(/[a-z\d]/iy)?.[0];
    if (letter && !CONTROLS[letter]) throw new Unreadable();
    return letter ? CONTROLS[letter] : undefined;
  }

  private characterClass(start: number): Term {
    const isNegated = this.take("^");
    const members: CharacterSet[] = [];
    do {
      const low = this.item();
      const high = this.read(/-(?!\])/y) && this.item();
      if (high === undefined) members.push(setOf(low));
      else if (typeof low !== "number" || typeof high !== "number" || low > high) throw new Unreadable();
      else members.push((code) => code >= low && code <= high);
    } while (!this.take("]"));
    const listed = remembered(this.cased((code) => members.some((has) => has(code))));
    return this.character(start, isNegated ? (code) => !listed(code) : listed, !isNegated);
  }

  /** From after the opening parenthesis to after the closing one. */
  private group(): Term {
    if (++this.depth > MAX_DEPTH) throw new Unreadable();
    const { flags } = this;
    const term = this.groupContent();
    if (!this.take(")")) throw new Unreadable();
    this.flags = flags;
    this.depth--;
    return term;
  }

  private groupContent(): Term {
    const body = (): Term => choiceOf(this.branches());
    const name = this.read(/\?P<([^>]+)>/y)?.[1];
    if (name !== undefined || !this.take("?")) {
      const index = this.groups.push(undefined) - 1;
      if (name) this.names.set(name, index);
      return { kind: "group", index, body: (this.groups[index] = body()) };
    }
    if (this.take(">")) return { kind: "atomic", body: body() };
    const [, referred] = this.read(/P=([^)]+)/y) ?? [];
    if (referred) return this.reference(this.names.get(referred));
    const [look] = this.read(/<?[=!]/y) ?? [];
    if (look) {
      const inner = body();
      const behind = look.startsWith("<") ? widthOf(inner) : undefined;
      if (look.startsWith("<") && behind === undefined) throw new Unreadable();
      return { kind: "look", body: inner, behind, isNegated: look.endsWith("!") };
    }
    const [, tested] = this.read(/\(([^)]+)\)/y) ?? [];
    if (tested) {
      const index = this.names.get(tested) ?? Number(tested);
      const [yes, no = choiceOf([]), extra] = this.branches();
      if (!index || extra) throw new Unreadable();
      return { kind: "conditional", index, terms: [yes as Term, no] };
    }
    const [, on = "", off = "", end] = this.read(/([aiLmsux]*)(?:-([imsx]+))?(:|(?=\)))/y) ?? [];
    if (end === undefined || (end === "" ? on === "" || off !== "" : on.includes("L")))
      throw new Unreadable();
    if (end === "") this.globalFlags |= flagsOf(on);
    this.flags = (this.flags | flagsOf(on)) & ~flagsOf(on.includes("u") ? `${off}a` : off);
    return body();
  }
}

function flagsOf(letters: string): number {
  return [...letters].reduce((flags, letter) => flags | FLAGS[letter as keyof typeof FLAGS], 0);
}

function setOf(item: number | CharacterSet): CharacterSet {
  return typeof item === "number" ? (code) => code === item : item;
}

function choiceOf(terms: Term[]): Term {
  if (terms.length <= 1) return terms[0] ?? { kind: "sequence", terms };
  const listed = terms.filter((term): term is Character => term.kind === "character" && term.isListed);
  return listed.length === terms.length
    ? { kind: "character", has: (code) => listed.some(({ has }) => has(code)), isListed: true }
    : { kind: "choice", terms };
}
