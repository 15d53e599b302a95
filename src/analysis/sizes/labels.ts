// How a size is named in a finding.

import type { Expr } from "../../syntax/ast.js";
import { isNumber } from "../base/type.js";
import { sizeOperandsOf } from "../loops/size-operands.js";
import { counterOf, loopOf } from "../semantic/loops.js";
import { calleeName, mentions } from "../semantic/qualified-names.js";
import { reachingBindings } from "../semantic/reaching-definitions.js";
import type { Model } from "../semantic/semantic-model.js";
import { shallowTypeOf } from "../types/infer-variable.js";
import { sizeOf } from "./infer-size.js";

/** Two counters can each be the other's limit. */
const MAX_LABEL_HOPS = 8;

/** The size in the user's own names: `len(rows)`, or `n` for a count. */
export function sizeLabel(model: Model, expr: Expr, isCount: boolean = false, hops: number = 0): string {
  const parts = sizeOperandsOf(model, expr)?.parts.filter((part) => sizeOf(model, part));
  const name = calleeName(model, expr);
  const part = expr.kind === "Subscript" ? parts?.at(-1) : parts?.[0];
  if (part)
    return sizeLabel(
      model,
      part,
      name === "range" || (isCount && name !== "len" && expr.kind !== "Subscript"),
      hops,
    );
  const binder = expr.kind === "Name" ? reachingBindings(model, expr).at(-1)?.node : undefined;
  const loop = binder?.kind === "For" || binder?.kind === "Clause" ? loopOf(model, binder) : undefined;
  if (
    loop &&
    hops < MAX_LABEL_HOPS &&
    expr.kind === "Name" &&
    counterOf(model, loop) === model.variableOf(expr) &&
    !mentions(model, loop.header, loop.variables)
  ) {
    return sizeLabel(model, loop.header, false, hops + 1);
  }
  if (model.text(expr).length > 32) return "n";
  return isCount || isNumber(shallowTypeOf(model, expr)) ? model.brief(expr) : `len(${model.brief(expr)})`;
}
