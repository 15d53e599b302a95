import type { Range } from "../source/text.js";

/** Why some text is not Python, and where. */
export interface SyntaxProblem extends Range {
  message: string;
}

export function problemAt(range: Range, message: string): SyntaxProblem {
  return { start: range.start, end: range.end, message };
}

export function python2(construct: string): string {
  return `${construct} is Python 2; alnoms reads Python 3.8 and newer`;
}

/** Carries a problem out of the tokenizer's or the converter's recursion. */
export class InvalidSyntax extends Error {
  readonly problem: SyntaxProblem;

  constructor(range: Range, message: string) {
    super(message);
    this.problem = problemAt(range, message);
  }
}
