// A table is a long display that holds only literals. It has no name to bind and no code to report on,
// so its items are converted when something reads them.

import type { Range } from "../source/text.js";
import type { DictDisplay, Display, Expr } from "./ast.js";
import type { Texts } from "./cst.js";
import { descendants } from "./walk.js";

export type Table = Display | DictDisplay;

/** In characters. Converting a shorter one at once costs less than parsing it twice. */
const MIN_LENGTH = 1000;
const SAMPLE_LENGTH = 200;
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

/** Where the first entries end, and the comma after them stands. */
function endOfSample(blanked: string, { start, end }: Range): number {
  let depth = 0;
  for (let at = start; at < end; at++) {
    const mark = blanked.charAt(at);
    if (mark === "," && depth === 1 && at - start > SAMPLE_LENGTH) return at + 1;
    depth += "([{".includes(mark) ? 1 : ")]}".includes(mark) ? -1 : 0;
  }
  return end - 1;
}

/** `convert` parses an expression, whose offsets count from its own start. */
export function deferredTable(
  kind: Table["kind"],
  range: Range,
  { source, blanked }: Texts,
  convert: (text: string) => Expr,
): Table {
  const { start, end } = range;
  const sampleText = source.slice(start, endOfSample(blanked, range)) + source.charAt(end - 1);
  let sample: Table | undefined;
  let full: Expr | undefined;
  const contents = (): Expr => {
    if (full) return full;
    full = convert(source.slice(start, end));
    const shift = start - full.start;
    for (const node of descendants(full)) {
      if (node.parent === full) node.parent = table;
      for (const part of node.parens ? [node, node.parens] : [node]) {
        part.start += shift;
        part.end += shift;
      }
    }
    return full;
  };
  const base = {
    start,
    end,
    parent: undefined,
    sample: (): Table => (sample ??= convert(sampleText) as Table),
  };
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
