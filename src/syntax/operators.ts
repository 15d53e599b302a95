// Rebuilds operator expressions with Python's precedence. The grammar groups several wrongly
// (`a ^ b & c`, `await a ** b`, `x := a if b else c`), so only its order of tokens is trusted.

import type { Range } from "../source/text.js";
import type { Expr, Parameter } from "./ast.js";
import type { Concrete } from "./concrete.js";
import { InvalidSyntax } from "./problem.js";

export const OPERATOR_NODES: ReadonlySet<string> = new Set([
  "binary_operator",
  "boolean_operator",
  "comparison_operator",
  "not_operator",
  "unary_operator",
  "conditional_expression",
  "named_expression",
  "await",
  "lambda",
  "as_pattern",
  "as_pattern_target",
  "type",
  "union_type",
]);

const WALRUS = 1;
const CONDITIONAL = 2;
const OR = 3;
const NOT = 5;
const COMPARISON = 6;
const SIGN = 13;
const POWER = 14;
const AWAIT = 15;

/** Infix operators, from the loosest to the tightest. */
const PRECEDENCE: ReadonlyMap<string, number> = new Map(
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

export interface OperandReader {
  operand(node: Concrete): Expr;
  parameters(node: Concrete): Parameter[];
}

/** A node's range with its grouping parentheses. */
export function outerRange(node: Expr): Range {
  return node.parens ?? node;
}

export class OperatorChain {
  private readonly pieces: Concrete[] = [];
  private next = 0;

  constructor(
    root: Concrete,
    private readonly reader: OperandReader,
  ) {
    const pending = [root];
    for (let node = pending.pop(); node; node = pending.pop()) {
      if (node.named && OPERATOR_NODES.has(node.type)) pending.push(...node.children.toReversed());
      else this.pieces.push(node);
    }
  }

  /** The chain as `value` or `value as target`. */
  read(): { value: Expr; target: Expr | undefined } {
    const value = this.expression(WALRUS);
    const target = this.accept("as") ? this.expression(CONDITIONAL) : undefined;
    const left = this.pieces[this.next];
    if (left) throw new InvalidSyntax(left, "invalid syntax");
    return { value, target };
  }

  private expression(lowest: number): Expr {
    let left = this.prefix();
    let chain: Expr | undefined;
    for (;;) {
      const piece = this.pieces[this.next];
      const precedence = piece && !piece.named ? PRECEDENCE.get(piece.type) : undefined;
      if (!piece || precedence === undefined || precedence < lowest) return left;
      this.next++;
      chain = left = this.infix(left, piece, precedence, left === chain);
    }
  }

  /** `extendable` says that `left` was built by this same run of operators. */
  private infix(left: Expr, piece: Concrete, precedence: number, extendable: boolean): Expr {
    const operator = piece.type;
    const { start } = outerRange(left);
    if (operator === "if") {
      const test = this.expression(OR);
      if (!this.accept("else")) throw new InvalidSyntax(piece, "this `if` has no `else`");
      const whenFalse = this.expression(CONDITIONAL);
      return { kind: "Conditional", start, end: outerRange(whenFalse).end, test, whenTrue: left, whenFalse };
    }
    const right = this.expression(precedence === POWER ? SIGN : precedence + 1);
    const { end } = outerRange(right);
    if (precedence === WALRUS) {
      if (left.kind !== "Name") throw new InvalidSyntax(left, "`:=` can only assign to a name");
      return { kind: "Walrus", start, end, target: left, value: right };
    }
    if (precedence > COMPARISON) return { kind: "Binary", start, end, operator, left, right };
    const logical = operator === "and" || operator === "or";
    if (extendable && left.kind === "Compare" && !logical) left.operators.push(operator);
    else if (!(extendable && left.kind === "Logical" && left.operator === operator)) {
      return logical
        ? { kind: "Logical", start, end, operator, operands: [left, right] }
        : { kind: "Compare", start, end, operators: [operator], operands: [left, right] };
    }
    left.operands.push(right);
    left.end = end;
    return left;
  }

  private prefix(): Expr {
    const piece = this.pieces[this.next++] as Concrete;
    if (piece.named) return this.reader.operand(piece);
    const { start } = piece.token;
    if (piece.type === "lambda") {
      const list = this.pieces[this.next]?.named ? this.pieces[this.next++] : undefined;
      const parameters = list ? this.reader.parameters(list) : [];
      this.accept(":");
      const body = this.expression(CONDITIONAL);
      return { kind: "Lambda", start, end: outerRange(body).end, parameters, body };
    }
    const operand = this.expression(piece.type === "await" ? AWAIT : piece.type === "not" ? NOT : SIGN);
    const { end } = outerRange(operand);
    if (piece.type === "await") return { kind: "Await", start, end, value: operand };
    return { kind: "Unary", start, end, operator: piece.type, operand };
  }

  private accept(type: string): boolean {
    const found = this.pieces[this.next]?.type === type;
    if (found) this.next++;
    return found;
  }
}
