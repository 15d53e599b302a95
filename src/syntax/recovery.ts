// Finds the broken lines of a file that does not parse, and leaves out what they spoil. Trying each
// line alone gives an exact position, where tree-sitter's own recovery can swallow whole functions.

import { continuesStatement, leadingWord, opensBlock } from "./blocks.js";
import { syntheticToken } from "./outline.js";
import { InvalidSyntax, problemAt, python2, type SyntaxProblem } from "./problem.js";
import type { LogicalLine } from "./tokenizer.js";

type Attempt = (lines: LogicalLine[]) => void;

/** Records a problem on each line that `attempt` refuses, and returns the first in the file. */
export function findProblems(
  lines: readonly LogicalLine[],
  attempt: Attempt,
  insideMatch: boolean = false,
): SyntaxProblem | undefined {
  let first: SyntaxProblem | undefined;
  for (const line of lines) {
    line.problem ??= tryAlone(line, attempt, insideMatch);
    const below = findProblems(line.children, attempt, leadingWord(line) === "match");
    first ??= line.problem ?? below;
  }
  return first;
}

function tryAlone(line: LogicalLine, attempt: Attempt, insideMatch: boolean): SyntaxProblem | undefined {
  try {
    attempt(completed(line, insideMatch));
    return undefined;
  } catch (error) {
    if (!(error instanceof InvalidSyntax)) throw error;
    const [first, second] = line.tokens;
    const oldStatement = (first?.text === "print" || first?.text === "exec") && second?.type !== "operator";
    return oldStatement ? problemAt(first, python2(`\`${first.text}\` without parentheses`)) : error.problem;
  }
}

/** A made-up line that stands at the end of `model`. */
function filler(model: LogicalLine, words: string, children: LogicalLine[] = []): LogicalLine {
  const at = model.tokens.at(-1) ?? model.indentation;
  const tokens = words.split(" ").map((word) => {
    const token = syntheticToken(word, at);
    return /^(?:_|match|case)$/.test(word) ? { ...token, type: "name" as const } : token;
  });
  return { tokens, indentation: model.indentation, problem: undefined, children };
}

/** The line with the least that it needs around it to be a program. */
function completed(line: LogicalLine, insideMatch: boolean): LogicalLine[] {
  const word = leadingWord(line);
  const body = opensBlock(line) ? [filler(line, word === "match" ? "case _ : pass" : "pass")] : [];
  const alone = { ...line, children: body };
  if (insideMatch) return [filler(line, "match _ :", [alone])];
  if (word === "elif" || word === "else") return [filler(line, "if _ : pass"), alone];
  if (word === "except" || word === "finally") return [filler(line, "try : pass"), alone];
  return word === "@" ? [alone, filler(line, "class _ : pass")] : [alone];
}

function hasProblem(line: LogicalLine): boolean {
  return line.problem !== undefined || line.children.some(hasProblem);
}

/** A function with a broken line is left out whole; elsewhere only the broken statement is. */
export function soundLines(lines: readonly LogicalLine[]): LogicalLine[] {
  const groups: LogicalLine[][] = [];
  lines.forEach((line, index) => {
    const last = groups.at(-1);
    if (last && continuesStatement(line, lines[index - 1])) last.push(line);
    else groups.push([line]);
  });
  return groups.flatMap((group) => {
    const spoils = (line: LogicalLine): boolean =>
      ["def", "match"].includes(leadingWord(line)) ? hasProblem(line) : line.problem !== undefined;
    if (group.some(spoils)) {
      // The methods under a broken header are sound all the same.
      const header = group.find((line) => leadingWord(line) === "class");
      return header ? [withSoundChildren(filler(header, "class _ :", header.children))] : [];
    }
    return group.map(withSoundChildren);
  });
}

function withSoundChildren(line: LogicalLine): LogicalLine {
  if (!opensBlock(line)) return line;
  const children = soundLines(line.children);
  return { ...line, children: children.length > 0 ? children : [filler(line, "pass")] };
}
