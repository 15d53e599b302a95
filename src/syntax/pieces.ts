// Cuts a long line into pieces that are parsed apart. `f(g(x), key=[1, 2])` is unlikely to come twice,
// but `a(a, a=a)`, `a(a)` and `[a, a]` have all been met before.

import { isCloser, isOpener, newToken, type Token } from "./tokens.js";

/** Shorter lines repeat often enough as they are. */
const WORTH_CUTTING = 10;

/** In a bracket that holds one of these, commas and colons do not simply separate expressions. */
function isSpecial({ type, text }: Token): boolean {
  return type === "keyword" && (text === "for" || text === "lambda" || text === "as" || text === "yield");
}

/** Replaces each longer expression between separators in brackets with one token that has it as its `piece`. */
export function cutIntoPieces(tokens: Token[]): Token[] {
  if (tokens.length < WORTH_CUTTING) return tokens;
  const result: Token[] = [];
  /** Where in `result` the open brackets are. */
  const open: number[] = [];
  for (const token of tokens) {
    const isMark = token.type === "operator";
    if (isMark && isCloser(token.text)) cutBracket(result, (open.pop() ?? 0) + 1);
    else if (isMark && isOpener(token.text)) open.push(result.length);
    result.push(token);
  }
  return result;
}

/** Cuts the tokens from `from` on, which fill one bracket. */
function cutBracket(result: Token[], from: number): void {
  if (result.length - from < 2) return;
  const separators: number[] = [];
  let depth = 0;
  for (let index = from; index < result.length; index++) {
    const token = result[index] as Token;
    const { text } = token;
    if (token.type === "operator") depth += isOpener(text) ? 1 : isCloser(text) ? -1 : 0;
    if (depth === 0 && isSpecial(token)) return;
    if (depth === 0 && (text === "," || text === ":" || text === "=")) separators.push(index - from);
  }
  const inside = result.splice(from);
  let start = 0;
  for (const end of [...separators, inside.length]) {
    const first = inside[start];
    if (first && start < end && (first.text === "*" || first.text === "**"))
      result.push(inside[start++] as Token);
    // What stands before the `=` of a keyword argument has to be a plain name.
    const isLabel = inside[end]?.text === "=" && inside[start - 1]?.text !== ":";
    if (end - start > 1 && !isLabel) result.push(standIn(inside.slice(start, end)));
    else for (let index = start; index < end; index++) result.push(inside[index] as Token);
    if (end < inside.length) result.push(inside[end] as Token);
    start = end + 1;
  }
}

function standIn(piece: Token[]): Token {
  const token = newToken("piece", "", (piece[0] as Token).start, (piece.at(-1) as Token).end);
  token.piece = { tokens: piece, value: undefined };
  return token;
}
