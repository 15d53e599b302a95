// Checks indentation as CPython's tokenizer does. The grammar does not: it takes an empty block, a stray
// indent, and a dedent to any column. The depths found here serve only to recover from an error.

import { firstIndex, type Range } from "../source/text.js";
import { problemAt, type SyntaxProblem } from "./errors.js";
import { type Blanked, SPACE } from "./trivia.js";

/** A line of the blanked text, without the blanks around it. */
export interface Line extends Range {
  /** The characters of its indentation. */
  indent: number;
  depth: number;
  isMisindented: boolean;
  problem: SyntaxProblem | undefined;
}

/** Indentation must compare alike whether a tab is eight columns wide or one. */
interface Level {
  columns: number;
  indent: number;
  /** What is wrong with every line at this level. */
  fault?: string | undefined;
}

/** CPython's own limit. It also bounds our recursion. */
const MAX_BLOCK_DEPTH = 100;
const MIXED = "tabs and spaces are mixed inconsistently";
const INDENTATION = /\uFEFF?(?:\\\r?\n)*(?:[ \t\f]*\f)?([ \t]*)/y;
const UNUSUAL = "\uFEFF\\\t\f";
const WORD = /\w+|./y;

export function checkedLines(source: string, { text, problems }: Blanked): Line[] {
  const lines: Line[] = [];
  const levels: Level[] = [{ columns: 0, indent: 0 }];
  const complain = (line: Line, message: string | undefined): void => {
    if (message) line.problem ??= problemAt(wordAt(text, line.start), message);
  };
  for (let next = 0; next < text.length;) {
    const index = next;
    next = text.indexOf("\n", index) + 1 || text.length + 1;
    let start = index;
    let end = next - 1;
    while (start < end && text.charCodeAt(start) === SPACE) start++;
    if (start === end) continue;
    while (text.charCodeAt(end - 1) === SPACE) end--;
    const own = measure(source, index);
    const previous = lines.at(-1);
    const opensBlock = previous !== undefined && text[previous.end - 1] === ":";
    const line: Line = { start, end, indent: own.indent, depth: 0, isMisindented: false, problem: undefined };
    let level = levels.at(-1) as Level;
    if (own.columns > level.columns) {
      // A class without its colon is an error of its own, which spares the methods.
      if (!opensBlock && !/^class [^:]*$/.test(text.slice(previous?.start ?? 0, previous?.end ?? 0)))
        own.fault = "unexpected indent";
      else if (own.indent <= level.indent) own.fault = MIXED;
      else if (levels.length > MAX_BLOCK_DEPTH)
        own.fault = `blocks are nested more than ${MAX_BLOCK_DEPTH} deep`;
      levels.push((level = own));
    } else {
      if (opensBlock) complain(previous, "an indented block must follow this line");
      while (own.columns <= (levels.at(-2)?.columns ?? -1)) levels.pop();
      level = levels.at(-1) as Level;
    }
    if (own.columns !== level.columns) complain(line, "this indentation matches no enclosing block");
    complain(line, own.indent === level.indent ? level.fault : MIXED);
    line.isMisindented = line.problem !== undefined;
    line.depth = levels.length - 1;
    lines.push(line);
  }
  const last = lines.at(-1);
  if (last && text[last.end - 1] === ":") complain(last, "an indented block must follow this line");
  for (const problem of problems) lineAt(lines, problem.start).problem = problem;
  return lines;
}

function measure(source: string, start: number): Level {
  let end = start;
  while (source.charCodeAt(end) === SPACE) end++;
  if (!UNUSUAL.includes(source.charAt(end)))
    return { columns: end - start, indent: end - start, fault: undefined };
  INDENTATION.lastIndex = start;
  const blanks = INDENTATION.exec(source)?.[1] ?? "";
  let columns = 0;
  for (let at = 0; at < blanks.length; at++) columns += blanks[at] === "\t" ? 8 - (columns % 8) : 1;
  return { columns, indent: blanks.length, fault: undefined };
}

export function lineAt(lines: readonly Line[], offset: number): Line {
  return lines[Math.max(firstIndex(lines, ({ start }) => start > offset) - 1, 0)] as Line;
}

export function wordAt(text: string, start: number): Range {
  WORD.lastIndex = start;
  return { start, end: WORD.test(text) ? WORD.lastIndex : start };
}
