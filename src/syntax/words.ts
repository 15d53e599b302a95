// Names, keywords and operators recur, so each spelling is looked up by a hash that the tokenizer works
// out as it reads. Its tokens then share one string, which compares and hashes at no cost.

import { PRECEDENCE } from "./precedence.js";
import type { Token } from "./tokens.js";

export type Word = Pick<Token, "type" | "text" | "precedence">;

const KEYWORDS: ReadonlySet<string> = new Set(
  `False None True and as assert async await break class continue def del elif else except finally for
  from global if import in is lambda nonlocal not or pass raise return try while with yield`.split(/\s+/),
);

export function isKeyword(word: string): boolean {
  return KEYWORDS.has(word);
}

/** A newcomer takes the slot of an older word with a like hash, which bounds the memory. */
const SLOTS = 1 << 15;
const recent = new Array<Word | undefined>(SLOTS).fill(undefined);

export function extendHash(hash: number, code: number): number {
  return (Math.imul(hash, 31) + code) | 0;
}

export function wordAt(source: string, start: number, end: number, hash: number): Word {
  const slot = (hash ^ (hash >>> 15)) & (SLOTS - 1);
  const known = recent[slot];
  if (known && isSpelled(known.text, source, start, end)) return known;
  return (recent[slot] = wordOf(source.slice(start, end)));
}

function isSpelled(text: string, source: string, start: number, end: number): boolean {
  if (text.length !== end - start) return false;
  for (let at = start; at < end; at++)
    if (source.charCodeAt(at) !== text.charCodeAt(at - start)) return false;
  return true;
}

export function wordOf(spelling: string): Word {
  // A property's key is the engine's one copy of that string, and does not keep the source alive.
  const text = Object.keys({ [spelling]: 0 })[0] as string;
  const type = isKeyword(text) ? "keyword" : /^[\w\x80-\uffff]/.test(text) ? "name" : "operator";
  // The `not` of `not in` comes first.
  return { type, text, precedence: PRECEDENCE.get(text === "not" ? "not in" : text) ?? 0 };
}
