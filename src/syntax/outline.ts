// What the lines of a file show, without its tree.

import type { Texts } from "./cst.js";
import type { Line } from "./indentation.js";

const HEADER = /(class|(?:async +)?def) +(\w+)/y;

/** The names of the functions at the top level, and of the methods of the classes there. */
export function functionNames({ source, blanked }: Texts, lines: readonly Line[]): string[] {
  const names: string[] = [];
  let isInClass = false;
  for (const { start, depth } of lines) {
    if (depth > (isInClass ? 1 : 0)) continue;
    HEADER.lastIndex = start;
    const [, keyword, name = ""] = HEADER.exec(blanked) ?? [];
    if (depth === 0) isInClass = keyword === "class";
    if (keyword && keyword !== "class")
      names.push(source.slice(HEADER.lastIndex - name.length, HEADER.lastIndex));
  }
  return names;
}

const OPEN_END =
  /(?:[-=+/%&|^<>@~,]|\*(?<!import *\*)|\.(?<!\.\.)|\b(?:and|or|not|is|in|if|else|as|await|lambda|from|import|del|assert)) *$/m;

/** The grammar lets a statement that is cut short run on into the next line, where Python does not. */
export function mayRunOn({ blanked }: Texts): boolean {
  return OPEN_END.test(blanked);
}
