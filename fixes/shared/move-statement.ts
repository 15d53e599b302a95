// Hoists a whole assignment, where that reads better than a new name for its value.

import { frameOf, frameOfVariable } from "../../src/analysis/semantic/binder.js";
import { contains } from "../../src/source/text.js";
import type { Expr } from "../../src/syntax/ast.js";
import { blockOf, statementOf } from "../../src/syntax/walk.js";
import { insertBefore, removeStatement, requireOwnLine } from "../edit/statements.js";
import type { PatchBuilder } from "../patch.js";
import { type Anchor } from "../safety/hoist-point.js";

/** `pattern = re.compile(…)` can move out whole, if that is all that ever sets the name. */
export function moveStatement(patch: PatchBuilder, expr: Expr, anchor: Anchor): boolean {
  const { model } = patch;
  const statement = statementOf(expr);
  const [target, second] = statement.kind === "Assign" && statement.value === expr ? statement.targets : [];
  const variable = target?.kind === "Name" && !second ? model.variableOf(target) : undefined;
  const block = blockOf(statement);
  const isPrivate =
    variable?.bindings.length === 1 &&
    frameOfVariable(variable) === frameOf(expr) &&
    variable.reads.every((read) => read.start > statement.end && contains(block, read));
  if (
    !isPrivate ||
    block.statements.length === 1 ||
    /[\r\n]/.test(model.text(statement)) ||
    frameOf(expr).kind === "Module"
  )
    return false;
  requireOwnLine(patch, anchor.statement);
  insertBefore(patch, anchor.statement, [removeStatement(patch, statement)]);
  return true;
}
