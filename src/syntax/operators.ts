// Rebuilds operator expressions with Python's precedence. The grammar groups several wrongly
// (`a ^ b & c`, `await a ** b`, `x := a if b else c`), so only its order of tokens is trusted.

import type { Expr, Parameter } from "./ast.js";
import type { Concrete } from "./concrete.js";
import { conditional, joined, outerRange } from "./nodes.js";
import { AWAIT, CONDITIONAL, NOT, OR, PRECEDENCE, rightPrecedence, SIGN, WALRUS } from "./precedence.js";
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

export interface OperandReader {
  operand(node: Concrete): Expr;
  parameters(node: Concrete): Parameter[];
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

  private infix(left: Expr, piece: Concrete, precedence: number, isChain: boolean): Expr {
    if (piece.type !== "if")
      return joined(left, piece.type, precedence, this.expression(rightPrecedence(precedence)), isChain);
    const test = this.expression(OR);
    if (!this.accept("else")) throw new InvalidSyntax(piece, "this `if` has no `else`");
    return conditional(left, test, this.expression(CONDITIONAL));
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
