// Nests logical lines by their indentation and checks the order of clauses. The grammar is lax
// about both, so a fault is recorded here, on the line that has it.

import { problemAt } from "./problem.js";
import type { LogicalLine } from "./tokenizer.js";

/** CPython's own limit. It also bounds our recursion. */
const MAX_BLOCK_DEPTH = 100;

/** The clauses that may come directly before each clause that continues a statement. */
const FOLLOWS: ReadonlyMap<string, readonly string[]> = new Map([
  ["elif", ["if", "elif"]],
  ["else", ["if", "elif", "for", "while", "except"]],
  ["except", ["try", "except"]],
  ["finally", ["try", "except", "else"]],
]);

/** Indentation must compare alike whether a tab is eight columns wide or one. */
interface Width {
  wide: number;
  narrow: number;
}

export function leadingWord(line: LogicalLine | undefined): string {
  const first = line?.tokens[0]?.text;
  return (first === "async" ? line?.tokens[1]?.text : first) ?? "";
}

export function opensBlock(line: LogicalLine): boolean {
  return line.tokens.at(-1)?.text === ":";
}

/** Whether `line` belongs to the same statement as the line before it at its level. */
export function continuesStatement(line: LogicalLine, previous: LogicalLine | undefined): boolean {
  return FOLLOWS.has(leadingWord(line)) || leadingWord(previous) === "@";
}

export function nestLines(lines: LogicalLine[], text: string): LogicalLine[] {
  const root = { wide: 0, narrow: 0, lines: [] as LogicalLine[] };
  const levels = [root];
  for (const line of lines) {
    const width = measure(text, line);
    let level = levels.at(-1) ?? root;
    const header = level.lines.at(-1);
    if (width.wide > level.wide) {
      if (header && (opensBlock(header) || header.problem) && levels.length <= MAX_BLOCK_DEPTH) {
        if (width.narrow <= level.narrow) complain(line, "tabs and spaces are mixed inconsistently");
        levels.push({ ...width, lines: header.children });
      } else {
        const tooDeep = levels.length > MAX_BLOCK_DEPTH;
        complain(line, tooDeep ? `blocks are nested more than ${MAX_BLOCK_DEPTH} deep` : "unexpected indent");
      }
    } else {
      while (width.wide <= (levels.at(-2)?.wide ?? -1)) levels.pop();
      level = levels.at(-1) ?? root;
      if (width.wide !== level.wide) complain(line, "this indentation matches no enclosing block");
      else if (width.narrow !== level.narrow) complain(line, "tabs and spaces are mixed inconsistently");
    }
    (levels.at(-1) ?? root).lines.push(line);
  }
  checkClauses(root.lines);
  return root.lines;
}

function measure(text: string, { indentation }: LogicalLine): Width {
  let wide = 0;
  let narrow = 0;
  for (let at = indentation.start; at < indentation.end; at++) {
    if (text[at] === "\f") wide = narrow = 0;
    else {
      wide += text[at] === "\t" ? 8 - (wide % 8) : 1;
      narrow++;
    }
  }
  return { wide, narrow };
}

function checkClauses(lines: LogicalLine[]): void {
  lines.forEach((line, index) => {
    const word = leadingWord(line);
    const next = lines[index + 1];
    if (opensBlock(line) && line.children.length === 0) {
      complain(line, "an indented block must follow this line");
    } else if (FOLLOWS.get(word)?.includes(leadingWord(lines[index - 1])) === false) {
      complain(line, `this \`${word}\` belongs to no statement`);
    } else if (word === "try" && !["except", "finally"].includes(leadingWord(next))) {
      complain(line, "this `try` has no `except` or `finally`");
    } else if (word === "@" && !["@", "def", "class"].includes(leadingWord(next))) {
      complain(line, "a `def` or `class` must follow a decorator");
    }
    checkClauses(line.children);
  });
}

function complain(line: LogicalLine, message: string): void {
  line.problem ??= problemAt(line.tokens[0] ?? line.indentation, message);
}
