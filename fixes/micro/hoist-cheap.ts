import { soleArgumentOf } from "../../src/analysis/patterns/needless-copies.js";
import { methodCall } from "../../src/analysis/semantic/qualified-names.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import { contains } from "../../src/source/text.js";
import type { Expr } from "../../src/syntax/ast.js";
import { statementOf } from "../../src/syntax/walk.js";
import { requireNoComments, codeOf } from "../edit/expressions.js";
import { freshName, stemOf } from "../edit/names-and-imports.js";
import { insertBefore } from "../edit/statements.js";
import type { PatchBuilder, Rewrite } from "../patch.js";
import { cannotRaise } from "../safety/cannot-raise.js";
import { invariantGuards } from "../safety/guards.js";
import { catchersOf } from "../safety/handlers.js";
import { anchorBefore, isGuarded } from "../safety/hoist-point.js";
import { isFrozen, requirePure } from "../safety/preconditions.js";
import { requireStable } from "../safety/unchanged.js";
import { moveStatement } from "../shared/move-statement.js";

export const hoistCheap: Rewrite = {
  id: "hoist-cheap",
  rules: ["loop-invariant-statement"],
  summary: "Moves the assignment, or a call on one name, before the loop",
  safeWhen: "the types show that it has no effects and cannot raise, and nothing can change what it reads",
  apply(patch: PatchBuilder, evidence) {
    if (evidence.kind !== "invariant") return false;
    const { model } = patch;
    const { expr, loop } = evidence;
    const anchor = anchorBefore(patch, loop, expr);
    requireStable(patch, expr, anchor.region);
    requirePure(patch, expr);
    requireNoComments(patch, expr);
    if (!isFrozen(typeOf(model, expr))) patch.assume(`nothing changes the result of ${model.quote(expr)}`);
    // Working it out on first use, as `hoist` can, would cost as much as it saves.
    if (!cannotRaise(model, expr, anchor.statement)) {
      if (
        isGuarded(model, expr, anchor) ||
        invariantGuards(model, expr, anchor).length > 0 ||
        catchersOf(model, expr).some((catcher) => contains(anchor.region, catcher))
      )
        patch.refuse(`${model.quote(expr)} may be valid only under the conditions in the loop`);
      patch.assume(`${model.quote(expr)} raises nothing where the loop would not have run`);
    }
    if (
      anchor.region === anchor.statement &&
      contains(anchor.region, statementOf(expr)) &&
      moveStatement(patch, expr, anchor)
    )
      return true;
    const name = freshName(
      patch,
      anchor.statement,
      nameOfResult(expr) ?? patch.refuse("only its author can give the value a fitting name"),
    );
    insertBefore(patch, anchor.statement, [`${name} = ${codeOf(model, expr)}`]);
    patch.replace(expr, name);
    return true;
  },
};

/** `prefix_lower` for `prefix.lower()`, and `size_sqrt` for `math.sqrt(size)`. */
function nameOfResult(expr: Expr): string | undefined {
  if (expr.kind !== "Call") return undefined;
  const subject = expr.args.length === 0 ? methodCall(expr)?.receiver : soleArgumentOf(expr);
  return subject?.kind === "Name" || subject?.kind === "Attribute"
    ? `${stemOf(subject)}_${stemOf(expr.callee)}`
    : undefined;
}
