// A table is a long display that holds only literals. It has no name to bind and no code to report on,
// so its items are converted when something reads them.

import type { Range } from "../source/text.js";
import type { DictDisplay, Display, Expr } from "./ast.js";
import { descendants } from "./walk.js";

export type Table = Display | DictDisplay;

/** In characters. Converting a shorter one at once costs less than parsing it twice. */
const MIN_LENGTH = 1000;
/** Only forms that the converter never refuses, since it could no longer report that. */
const LITERAL = /-?(?:0x[\da-fA-F]+|(?:0|[1-9]\d*)(?:\.\d+)?)|" *"|' *'|True|False|None/;
const ENTRY = new RegExp(String.raw`(?:[([{] *)*(?:${LITERAL.source}) *(?:(?:, *)?[)\]}] *)*([,:] *)?`, "y");

/** `blanked` is the text of the file without its trivia, and `range` that of a display. */
export function isTable(blanked: string, { start, end }: Range): boolean {
  if (end - start < MIN_LENGTH) return false;
  ENTRY.lastIndex = start;
  for (let entry = ENTRY.exec(blanked); entry; entry = entry[1] ? ENTRY.exec(blanked) : null)
    if (ENTRY.lastIndex >= end) return true;
  return false;
}

/** `convert` gives the same display in full, with offsets of its own. */
export function deferredTable(kind: Table["kind"], { start, end }: Range, convert: () => Expr): Table {
  let full: Expr | undefined;
  const contents = (): Expr => {
    if (full) return full;
    full = convert();
    const shift = start - full.start;
    for (const node of descendants(full)) {
      if (node.parent === full) node.parent = table;
      for (const range of node.parens ? [node, node.parens] : [node]) {
        range.start += shift;
        range.end += shift;
      }
    }
    return full;
  };
  const base = { start, end, parent: undefined, isDeferred: true } as const;
  const table: Table =
    kind === "Dict"
      ? {
          kind,
          ...base,
          get entries() {
            return (contents() as DictDisplay).entries;
          },
        }
      : {
          kind,
          ...base,
          get items() {
            return (contents() as Display).items;
          },
        };
  return table;
}
