// Names, keywords and operators recur, so each spelling is looked up by a hash that the tokenizer works
// out as it reads. Its tokens then share one string, which compares and hashes at no cost.

import { PRECEDENCE } from "./precedence.js";
import type { Token } from "./tokens.js";

export interface Word extends Pick<Token, "type" | "text" | "precedence"> {
  hash: number;
}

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

export function wordAt(source: string, start: number, end: number, hash: number): Word {
  const slot = (hash ^ (hash >>> 15)) & (SLOTS - 1);
  const known = recent[slot];
  if (known?.hash === hash && known.text.length === end - start && isSpelled(known.text, source, start))
    return known;
  return (recent[slot] = wordOf(source.slice(start, end), hash));
}

function isSpelled(text: string, source: string, start: number): boolean {
  for (let at = 0; at < text.length; at++)
    if (source.charCodeAt(start + at) !== text.charCodeAt(at)) return false;
  return true;
}

export function wordOf(spelling: string, hash: number = 0): Word {
  // A property's key is the engine's one copy of that string, and does not keep the source alive.
  const holder = Object.create(null) as Record<string, 0>;
  holder[spelling] = 0;
  const text = Object.keys(holder)[0] as string;
  const type = isKeyword(text) ? "keyword" : /^[\w\x80-\uffff]/.test(text) ? "name" : "operator";
  // The `not` of `not in` comes first.
  return { type, text, precedence: PRECEDENCE.get(text === "not" ? "not in" : text) ?? 0, hash };
}
