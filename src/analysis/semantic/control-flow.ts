// How control leaves statements and loops.

import type { Block, Expr, For, Node, Statement, While } from "../../syntax/ast.js";
import { descendants, oncePerNode } from "../../syntax/walk.js";

/** Ordered by how far they go: to the next iteration, out of the loop, out of the function. */
export type Exit = "continue" | "break" | "return";
const REACH: readonly Exit[] = ["continue", "break", "return"];

/** The nearest way out, if control never runs off the end of `block`. `raise` counts as `return`. */
export function exitOf(block: Block): Exit | undefined {
  const last = block.statements.at(-1);
  switch (last?.kind) {
    case "Return":
    case "Raise":
      return "return";
    case "Break":
      return "break";
    case "Continue":
      return "continue";
    case "If":
      return last.orElse && nearest([...last.branches.map((branch) => branch.body), last.orElse]);
    case "Try":
      return nearest([last.orElse ?? last.body, ...last.handlers.map((handler) => handler.body)]);
    default:
      return undefined;
  }
}

function nearest(blocks: readonly Block[]): Exit | undefined {
  const exits = blocks.map(exitOf);
  return exits.includes(undefined) ? undefined : REACH.find((exit) => exits.includes(exit));
}

/** The statements and blocks in `root`, without expressions or the insides of definitions. */
export function statementsIn(root: Node, enter: (node: Node) => boolean = () => true): Node[] {
  const holdsStatements = /^(?:Block|If|Branch|For|While|Try|Handler|With|Match|Case)$/;
  return descendants(root, (node) => holdsStatements.test(node.kind) && enter(node));
}

/** The `break` or `continue` statements in `block` that belong to the loop around it. */
export function jumpsIn(block: Block | Statement, kind: "Break" | "Continue"): Node[] {
  const isInnerBody = (node: Node): boolean =>
    (node.parent?.kind === "For" || node.parent?.kind === "While") && node.parent.body === node;
  return statementsIn(block, (node) => !isInnerBody(node)).filter((node) => node.kind === kind);
}

/** The statements that end the loop before its iterable or its test does. Raising is left out. */
export const earlyExits = oncePerNode((loop: For | While): readonly Node[] => [
  ...jumpsIn(loop.body, "Break"),
  ...statementsIn(loop.body).filter((node) => node.kind === "Return"),
]);

/** The tests that lead to the early exits of a `for` statement. */
export function exitTestsOf(loop: Node): Expr[] {
  return loop.kind === "For" ? earlyExits(loop).flatMap((exit) => guardsOf(exit, loop)) : [];
}

const firstJumpIn = oncePerNode(
  (block: Block): number =>
    block.statements.find((statement) =>
      statementsIn(statement).some(({ kind }) => /^(?:Break|Continue|Return)$/.test(kind)),
    )?.start ?? Infinity,
);

/** The tests of the `if` statements and conditional expressions between `node` and `boundary`. */
export function guardsOf(node: Node, boundary: Node): Expr[] {
  const tests: Expr[] = [];
  for (let inner = node; inner !== boundary && inner.parent; inner = inner.parent) {
    const outer = inner.parent;
    if ((outer.kind === "Branch" || outer.kind === "Conditional") && inner !== outer.test)
      tests.push(outer.test);
    if (outer.kind === "If" && inner === outer.orElse)
      tests.push(...outer.branches.map((branch) => branch.test));
  }
  return tests;
}

/** Whether some iteration through `boundary` may skip `node`. Exceptions are not counted. */
export function isConditional(node: Node, boundary: Node): boolean {
  for (let inner = node; inner !== boundary && inner.parent; inner = inner.parent) {
    if (maySkip(inner.parent, inner, inner.parent === boundary)) return true;
  }
  return false;
}

function maySkip(outer: Node, inner: Node, isBoundary: boolean): boolean {
  switch (outer.kind) {
    case "Branch":
    case "Conditional":
    case "Assert":
      return inner !== outer.test;
    case "If":
      return inner !== outer.branches[0];
    case "Logical":
      return inner !== outer.operands[0];
    case "Compare":
      return inner !== outer.operands[0] && inner !== outer.operands[1];
    case "Handler":
    case "Case":
    case "Lambda":
      return true;
    case "For":
      return !isBoundary && inner !== outer.iterable;
    case "While":
      return !isBoundary && inner !== outer.test;
    case "Clause":
      return inner !== outer.iterable && inner !== outer.conditions[0];
    case "Comprehension":
      return (
        !isBoundary ||
        outer.clauses.length > 1 ||
        (inner.kind !== "Clause" && outer.clauses.some((clause) => clause.conditions.length > 0))
      );
    case "Block":
      return firstJumpIn(outer) < inner.start;
    default:
      return false;
  }
}
