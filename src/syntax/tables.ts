// A table is a long display that holds only literals. It has no name to bind and no code to report on,
// so its items are converted when something reads them.

import type { Range } from "../source/text.js";
import type { DictDisplay, Display, Expr } from "./ast.js";
import type { Texts } from "./cst.js";
import { descendants } from "./walk.js";

export type Table = Display | DictDisplay;

/** In characters. Converting a shorter one at once costs less than parsing it twice. */
const MIN_LENGTH = 1000;
/** With fewer, it may be a record, in which each position has a type of its own. */
const MIN_ENTRIES = 16;
/** Far enough from the limit on brackets for the table to be parsed by itself. */
const MAX_DEPTH = 20;
/** Only forms that the converter never refuses, since it could no longer report that. */
const LITERAL = /-?(?:0x[\da-fA-F]+|(?:0|[1-9]\d*)(?:\.\d+)?)|" *"|' *'|True|False|None/;
const ITEM = new RegExp(String.raw`(?:[([{] *)*(?:${LITERAL.source}) *(?:(?:, *)?[)\]}] *)*([,:] *)?`, "y");

/** `blanked` is the text of the file without its trivia, and `range` that of a display. */
export function isTable(blanked: string, { start, end }: Range): boolean {
  if (end - start < MIN_LENGTH) return false;
  ITEM.lastIndex = start;
  for (let item = ITEM.exec(blanked); item; item = item[1] ? ITEM.exec(blanked) : null)
    if (ITEM.lastIndex >= end) return entriesOf(blanked.slice(start, end)).length >= MIN_ENTRIES;
  return false;
}

/** The text of each entry that a comma ends, and of the rest. Nothing if they are nested too deep. */
function entriesOf(display: string): string[] {
  const entries: string[] = [];
  let from = 1;
  for (let at = 0, depth = 0; at < display.length; at++) {
    const mark = display.charAt(at);
    if (mark === "(" || mark === "[" || mark === "{") depth++;
    else if (mark === ")" || mark === "]" || mark === "}") depth--;
    else if (mark === "," && depth === 1) {
      entries.push(display.slice(from, at));
      from = at + 1;
    }
    if (depth > MAX_DEPTH) return [];
  }
  return [...entries, display.slice(from, -1)];
}

/** `[(0, ""), (0, 0.0),]` for any number of pairs of an integer and a string or a float. */
function sampleOf(display: string): string {
  const shapes = display.replace(/[ -]/g, "").replace(/0x\w+|\d+/g, "0");
  const distinct = new Set(entriesOf(shapes).filter(Boolean));
  return `${display.charAt(0)}${[...distinct].join()},${display.slice(-1)}`;
}

/** `convert` parses an expression, whose offsets count from its own start. */
export function deferredTable(
  kind: Table["kind"],
  { start, end }: Range,
  { source, blanked }: Texts,
  convert: (text: string) => Expr,
): Table {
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
    sample: (): Table => (sample ??= convert(sampleOf(blanked.slice(start, end))) as Table),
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
