// How tightly Python's operators bind.

export const WALRUS = 1;
export const CONDITIONAL = 2;
export const OR = 3;
export const NOT = 5;
export const COMPARISON = 6;
export const SIGN = 13;
const POWER = 14;
export const AWAIT = 15;

/** Infix operators, from the loosest to the tightest. */
export const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  [
    ":=",
    "if",
    "or",
    "and",
    "",
    "<,<=,==,!=,>=,>,in,not in,is,is not",
    "|",
    "^",
    "&",
    "<<,>>",
    "+,-",
    "*,/,//,%,@",
    "",
    "**",
  ].flatMap((operators, index) =>
    operators.split(",").map((operator): [string, number] => [operator, index + 1]),
  ),
);

/** The loosest operator that may stand, without parentheses, to the right of an infix one. */
export function rightPrecedence(precedence: number): number {
  return precedence === POWER ? SIGN : precedence + 1;
}
