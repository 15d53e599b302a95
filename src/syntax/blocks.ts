// Nests logical lines by their indentation, splits them at semicolons and one-line suites, and checks
// the order of clauses. A fault is recorded on the line that has it.

import { problemAt } from "./problem.js";
import { type LogicalLine, newLine } from "./tokenizer.js";
import { isCloser, isOpener, type Token } from "./tokens.js";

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

const HEADERS: ReadonlySet<string> = new Set(
  "if elif else for while try except finally with def class @".split(" "),
);

function opensBlock(line: LogicalLine): boolean {
  return line.tokens.at(-1)?.text === ":";
}

/** Whether `line` belongs to the same statement as the line before it at its level. */
export function continuesStatement(line: LogicalLine, previous: LogicalLine | undefined): boolean {
  return (line.header !== undefined && FOLLOWS.has(line.header)) || previous?.header === "@";
}

/** The result has one simple statement or one header on each line. */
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
        levels.push({ wide: width.wide, narrow: width.narrow, lines: header.children });
      } else {
        if (header && levels.length > MAX_BLOCK_DEPTH)
          complain(header, `blocks are nested more than ${MAX_BLOCK_DEPTH} deep`);
        complain(line, "unexpected indent");
      }
    } else {
      while (width.wide <= (levels.at(-2)?.wide ?? -1)) levels.pop();
      level = levels.at(-1) ?? root;
      if (width.wide !== level.wide) complain(line, "this indentation matches no enclosing block");
      else if (width.narrow !== level.narrow) complain(line, "tabs and spaces are mixed inconsistently");
    }
    (levels.at(-1) ?? root).lines.push(line);
  }
  return structured(root.lines, false);
}

function measure(text: string, { indentation }: LogicalLine): Width {
  let wide = 0;
  let narrow = 0;
  for (let at = indentation.start; at < indentation.end; at++) {
    const code = text.charCodeAt(at);
    if (code === 12) wide = narrow = 0;
    else {
      wide += code === 9 ? 8 - (wide % 8) : 1;
      narrow++;
    }
  }
  return { wide, narrow };
}

function structured(lines: readonly LogicalLine[], insideMatch: boolean): LogicalLine[] {
  const result: LogicalLine[] = [];
  for (const line of lines) {
    const first = line.tokens[0]?.text ?? "";
    const word = first === "async" ? (line.tokens[1]?.text ?? "") : first;
    const isSoft = insideMatch ? word === "case" : word === "match" && opensBlock(line);
    line.header = HEADERS.has(word) || isSoft ? word : undefined;
    if (insideMatch && line.header !== "case") complain(line, "only `case` clauses may stand in a `match`");
    if (line.children.length > 0) line.children = structured(line.children, line.header === "match");
    if (line.header) result.push(line.header === "@" || line.problem ? line : withoutSuite(line));
    else for (const statement of splitAtSemicolons(line)) result.push(statement);
  }
  checkClauses(result);
  return result;
}

/** Moves what follows the colon of a header to lines below it. */
function withoutSuite(line: LogicalLine): LogicalLine {
  let depth = 0;
  let lambdas = 0;
  const colon = line.tokens.findIndex(({ text }) => {
    depth += isOpener(text) ? 1 : isCloser(text) ? -1 : 0;
    if (depth === 0 && text === "lambda") lambdas++;
    return depth === 0 && text === ":" && lambdas-- === 0;
  });
  if (colon < 0) line.problem = problemAt(line.tokens.at(-1) ?? line.indentation, "a `:` must follow this");
  else if (colon + 1 < line.tokens.length)
    line.children = splitAtSemicolons(newLine(line.tokens.splice(colon + 1), line.indentation));
  return line;
}

function splitAtSemicolons(line: LogicalLine): LogicalLine[] {
  if (line.problem || !line.tokens.some(({ text }) => text === ";")) return [line];
  const pieces: Token[][] = [[]];
  for (const token of line.tokens) {
    // A semicolon with nothing before it stays, for the grammar to refuse.
    if (token.text === ";" && pieces.at(-1)?.length) pieces.push([]);
    else pieces.at(-1)?.push(token);
  }
  return pieces.filter((tokens) => tokens.length > 0).map((tokens) => newLine(tokens, line.indentation));
}

function checkClauses(lines: readonly LogicalLine[]): void {
  lines.forEach((line, index) => {
    const { header } = line;
    if (!header) return;
    const previous = (index > 0 && lines[index - 1]?.header) || "";
    const next = lines[index + 1]?.header;
    if (header !== "@" && line.children.length === 0)
      complain(line, "an indented block must follow this line");
    else if (FOLLOWS.get(header)?.includes(previous) === false)
      complain(line, `this \`${header}\` belongs to no statement`);
    else if (header === "try" && next !== "except" && next !== "finally")
      complain(line, "this `try` has no `except` or `finally`");
    else if (header === "@" && next !== "@" && next !== "def" && next !== "class")
      complain(line, "a `def` or `class` must follow a decorator");
    else if (header === "@" && line.tokens.length === 1) complain(line, "an expression must follow `@`");
    else if (isBare(line) && line.tokens.length > 2)
      complain(line, `nothing may stand between \`${header}\` and its colon`);
  });
}

/** A header that holds no expression, and so needs no parsing. */
export function isBare({ header }: LogicalLine): boolean {
  return header === "else" || header === "try" || header === "finally";
}

function complain(line: LogicalLine, message: string): void {
  line.problem ??= problemAt(line.tokens[0] ?? line.indentation, message);
}
