// Turns loops that do one thing for each item into the clauses of a generator expression.

import { conjunctsOf } from "../../src/analysis/loops/induction.js";
import { mentions, variablesIn } from "../../src/analysis/semantic/qualified-names.js";
import { contains } from "../../src/source/text.js";
import type { Branch, Expr, For, Name, Node, Statement } from "../../src/syntax/ast.js";
import { isPlainTarget, outerRange } from "../../src/syntax/nodes.js";
import { blockOf, descendants, enclosing, sibling } from "../../src/syntax/walk.js";
import { requireNoComments, clauseCode, codeOf } from "../edit/expressions.js";
import { commentsIn, removeStatement, replaceStatements } from "../edit/statements.js";
import type { PatchBuilder } from "../patch.js";
import { catchersOf } from "../safety/handlers.js";
import { requireAnyFrame, requireNoStopIteration } from "../safety/inner-frame.js";
import { requirePrivateNames, requireUnreadAfter } from "../safety/preconditions.js";

export interface Nest {
  /** The outermost loop, which the expression replaces. */
  loop: For;
  /** The `for` and `if` parts, outermost first. */
  parts: (For | Branch)[];
}

/** The loops and tests around `statement`, out to `loop`, if each holds nothing but the next. */
export function nestAround(statement: Statement, loop: Node): Nest | undefined {
  const parts: (For | Branch)[] = [];
  for (let inner = statement; inner !== loop;) {
    const block = blockOf(inner);
    const owner = block.parent;
    const outer = owner?.kind === "Branch" ? owner.parent : owner;
    if (block.statements.length > 1 || (owner?.kind !== "For" && owner?.kind !== "Branch")) return undefined;
    if (
      outer?.kind === "For"
        ? outer.isAsync || outer.orElse
        : outer?.kind !== "If" || outer.orElse || outer.branches.length > 1
    )
      return undefined;
    parts.unshift(owner);
    inner = outer as Statement;
  }
  return loop.kind === "For" ? { loop, parts } : undefined;
}

/** More clauses than this read worse than the loops did. */
const MAX_CLAUSES = 3;

/** `element for … in …`, or the iterable alone where the loop only hands on its items. `without` is a test to leave out. */
export function generatorCode(
  patch: PatchBuilder,
  { loop, parts }: Nest,
  element: Expr,
  code: string,
  without?: Expr,
): string {
  const { model } = patch;
  const loops = parts.filter((part) => part.kind === "For");
  const expressions = [element, ...parts.map((part) => (part.kind === "For" ? part.iterable : part.test))];
  const isTied = (node: Node): boolean => /^(?:Walrus|Yield|Await|Starred)$/.test(node.kind);
  if (expressions.some((expr) => descendants(expr).some(isTied) || /[\r\n]/.test(model.text(expr))))
    patch.refuse("it does not fit into a generator expression");
  if (loops.some(({ target }) => !isPlainTarget(target)))
    patch.refuse("a loop's target is not made of plain names");
  requirePrivateNames(patch, loop);
  requireNoComments(patch, loop);
  const variables = loops.flatMap(({ target }) => [...variablesIn(model, target)]);
  requireUnreadAfter(patch, variables, loop);
  // In a generator, a later target hides a variable of the same name from all clauses but the first iterable.
  if (
    new Set(variables).size < variables.length ||
    loops.some(
      (each) =>
        each !== loop &&
        expressions
          .slice(2)
          .some(
            (expr) => expr.end <= each.iterable.end && mentions(model, expr, variablesIn(model, each.target)),
          ),
    )
  )
    patch.refuse("a loop's variable is read before the loop sets it");
  const loose = (expr: Expr): string => clauseCode(expr, codeOf(model, expr));
  const clauses = parts.flatMap((part) => {
    if (part.kind === "For") return `for ${model.text(part.target)} in ${loose(part.iterable)}`;
    if (!without || !contains(part.test, without)) return `if ${loose(part.test)}`;
    const rest = conjunctsOf(part.test).filter((test) => test !== without);
    return rest.length > 0 ? `if ${rest.map((test) => model.text(outerRange(test))).join(" and ")}` : [];
  });
  if (clauses.length > MAX_CLAUSES) patch.refuse("the loops read better as they are");
  if (clauses.length === 1 && loop.target.kind === "Name" && code === loop.target.id)
    return codeOf(model, loop.iterable);
  for (const expr of expressions.filter((each) => each !== loop.iterable)) {
    requireAnyFrame(patch, expr);
    requireNoStopIteration(patch, expr);
  }
  return [code, ...clauses].join(" ");
}

/** Puts `name = value` in the place of `loop`, and of the assignment that gave the name its empty start. */
export function assignInstead(
  patch: PatchBuilder,
  start: Statement,
  loop: For,
  name: Name,
  value: string,
): void {
  const { model } = patch;
  if (
    start.kind !== "Assign" ||
    start.targets[0] !== name ||
    removeStatement(patch, start) !== model.text(start)
  )
    return patch.refuse("its first assignment does more");
  requireNoComments(patch, start);
  const next = sibling(loop, 1);
  const isReturned =
    next?.kind === "Return" &&
    next.value?.kind === "Name" &&
    next.value.id === name.id &&
    (!start.annotation || enclosing(loop, "FunctionDef")?.returns !== undefined) &&
    catchersOf(model, loop).length === 0 &&
    !commentsIn(model, { start: loop.start, end: next.end }).length;
  const annotation = start.annotation ? `: ${model.text(start.annotation)}` : "";
  if (isReturned) replaceStatements(patch, loop, next, [`return ${value}`]);
  else replaceStatements(patch, loop, loop, [`${name.id}${annotation} = ${value}`]);
}
