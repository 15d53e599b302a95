// Sets of characters as Python's `re` defines them, and a small alphabet that tells a pattern's sets apart.

export type CharacterSet = (code: number) => boolean;

export interface Sets {
  /** Every set that some term of a pattern tests, once each. */
  sets: CharacterSet[];
  /** The characters that are written out, alone or as the ends of a range. */
  mentioned: number[];
}

export const NEWLINE = 10;

/** `\d`, `\s` or `\w`, or the opposite for a capital letter. */
export function category(letter: string, isAscii: boolean): CharacterSet {
  const name = letter.toLowerCase();
  const has = name === "d" ? isDigit : name === "s" ? isSpace : isWord;
  return (code) => has(code, isAscii) === (name === letter);
}

function isDigit(code: number, isAscii: boolean): boolean {
  if (code < 128) return code >= 48 && code <= 57;
  return !isAscii && /\p{Nd}/u.test(String.fromCodePoint(code));
}

function isSpace(code: number, isAscii: boolean): boolean {
  if (code === 32 || (code >= 9 && code <= 13)) return true;
  if (isAscii || code < 128) return !isAscii && code >= 28 && code <= 31;
  return /\p{White_Space}/u.test(String.fromCodePoint(code));
}

function isWord(code: number, isAscii: boolean): boolean {
  if (code < 128) return code === 95 || isDigit(code, true) || ((code | 32) >= 97 && (code | 32) <= 122);
  return !isAscii && /[\p{L}\p{N}]/u.test(String.fromCodePoint(code));
}

export function inEitherCase(has: CharacterSet, isAscii: boolean): CharacterSet {
  return (code) => {
    if (has(code)) return true;
    if (code < 128) return (code | 32) >= 97 && (code | 32) <= 122 && has(code ^ 32);
    const character = String.fromCodePoint(code);
    const others = isAscii ? [] : [character.toLowerCase(), character.toUpperCase()];
    return others.some((other) => other.length === character.length && has(other.codePointAt(0) as number));
  };
}

/** The matcher tests the same few characters thousands of times. */
export function remembered(has: CharacterSet): CharacterSet {
  const known = new Int8Array(128);
  return (code) => (code < 128 ? (known[code] ||= has(code) ? 1 : -1) > 0 : has(code));
}

export function codesOf(text: string): number[] {
  return Array.from(text, (character) => character.codePointAt(0) as number);
}

/** Blanks, or one letter: the long runs that padding and encoded data put into ordinary text. */
export function isPlainRun(word: readonly number[]): boolean {
  return /^(?:\s+|[a-z_])$/i.test(String.fromCodePoint(...word));
}

/** Of characters that a pattern treats alike, the earliest here stands for all, so that inputs read well. */
const READABLE =
  "xabcdefghijklmnopqrstuvwyz0123456789 !XABCDEFGHIJKLMNOPQRSTUVWYZ-_.,:;#$%&*+/<=>?@^~()[]{}|'\"\\`\t\n\r\f\v\0é\xa0";

/** A set of letters, one bit for each. */
export type Letters = bigint;

/** One character, called a letter, from each group that no set tells apart. */
export class Alphabet {
  /** Those in the fewest sets come first: they are the least likely to complete a match. */
  readonly letters: number[];
  readonly all: Letters;
  /** Stands in for the character before the subject's first. */
  readonly start: Letters;
  private readonly known = new Map<CharacterSet, Letters>();

  constructor({ sets, mentioned }: Sets) {
    const codes = [...new Set([...codesOf(READABLE), ...mentioned])];
    let groups = [{ codes, sets: 0 }];
    for (const has of sets) {
      const refined: typeof groups = [];
      for (const group of groups) {
        const inside = group.codes.filter(has);
        if (inside.length > 0) refined.push({ codes: inside, sets: group.sets + 1 });
        if (inside.length === 0) refined.push(group);
        else if (inside.length < group.codes.length)
          refined.push({ codes: group.codes.filter((code) => !has(code)), sets: group.sets });
      }
      groups = refined;
    }
    this.letters = groups
      .map((group) => ({ code: group.codes[0] as number, sets: group.sets }))
      .sort(
        (a, b) =>
          Number(isExotic(a.code)) - Number(isExotic(b.code)) ||
          a.sets - b.sets ||
          codes.indexOf(a.code) - codes.indexOf(b.code),
      )
      .map(({ code }) => code);
    this.start = 1n << BigInt(this.letters.length);
    this.all = this.start - 1n;
  }

  lettersIn(has: CharacterSet): Letters {
    let letters = this.known.get(has);
    if (letters === undefined) {
      letters = this.letters.reduceRight((bits, code) => (bits << 1n) | (has(code) ? 1n : 0n), 0n);
      this.known.set(has, letters);
    }
    return letters;
  }

  /** The first of `letters` as a word, which is empty if there is none. */
  pick(letters: Letters): number[] {
    const first = letters & -letters & this.all;
    return first ? [this.letters[first.toString(2).length - 1] as number] : [];
  }
}

function isExotic(code: number): boolean {
  return code < 32 || code > 126;
}
