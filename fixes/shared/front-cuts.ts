// The statements that take something off the front of a buffer by copying the rest.

import { isPure } from "../../src/analysis/effects/side-effects.js";
import { assignedValue, binderOf, type Variable } from "../../src/analysis/semantic/binder.js";
import {
  integerValue,
  keywordOf,
  mentions,
  methodCall,
  variablesIn,
} from "../../src/analysis/semantic/qualified-names.js";
import { reachingBindings } from "../../src/analysis/semantic/reaching-definitions.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { contains } from "../../src/source/text.js";
import type { Assign, Expr, For, Node, While } from "../../src/syntax/ast.js";
import { enclosing } from "../../src/syntax/walk.js";

export interface Cut {
  statement: Assign;
  /** How much goes: `size` in `data = data[size:]`. */
  width: Expr;
  /** The other half of `head, data = data[:size], data[size:]`. */
  head?: { target: Expr; value: Expr };
}

/** The cut that assigns to `target`, if it is one. */
export function cutAt(model: Model, target: Expr): Cut | undefined {
  const [statement, rest] = [binderOf(target), assignedValue(target)];
  if (statement?.kind !== "Assign" || statement.targets.length > 1 || statement.annotation) return undefined;
  if (rest?.kind !== "Subscript" || rest.index.kind !== "Slice" || !model.sameCode(rest.object, target))
    return undefined;
  const { lower: width, upper, step } = rest.index;
  if (!width || upper || step) return undefined;
  const [whole] = statement.targets;
  if (whole === target) return { statement, width };
  const other =
    whole?.kind === "Tuple" && whole.items.length === 2
      ? whole.items.find((item) => item !== target)
      : undefined;
  const value = other && assignedValue(other);
  // The head will be assigned first, so the width must not depend on it.
  return other?.kind === "Name" &&
    value &&
    isPure(model, width) &&
    !mentions(model, width, variablesIn(model, other))
    ? { statement, width, head: { target: other, value } }
    : undefined;
}

export interface Split {
  statement: Assign;
  separator: Expr;
  head: Expr;
}

/** `line, rest = rest.split(separator, 1)`, or the same by `partition` with the separator unused. */
export function splitAt(model: Model, statement: Node | undefined, buffer: Expr): Split | undefined {
  if (statement?.kind !== "Assign") return undefined;
  const [pattern, second] = statement.targets;
  const method = methodCall(statement.value);
  if (pattern?.kind !== "Tuple" || second || !method || !model.sameCode(method.receiver, buffer))
    return undefined;
  const [head, middle] = pattern.items;
  const [separator, limit] = method.call.args;
  const isOnce =
    method.name === "split"
      ? pattern.items.length === 2 && integerValue(limit ?? keywordOf(method.call, "maxsplit")) === 1
      : method.name === "partition" &&
        pattern.items.length === 3 &&
        middle?.kind === "Name" &&
        model.variableOf(middle)?.reads.length === 0;
  return isOnce && separator && head?.kind === "Name" && model.sameCode(pattern.items.at(-1) as Expr, buffer)
    ? { statement, separator, head }
    : undefined;
}

/** What the loop leaves in the variable is read after it, or when it is started again. */
export function isRestNeeded(model: Model, variable: Variable, loop: For | While): boolean {
  const outer = enclosing(loop, "For", "While");
  const isSetAnew = variable.bindings.some(
    ({ node, start }) =>
      start < loop.start && (node.parent === loop.parent || (node === outer && outer.body === loop.parent)),
  );
  return (
    (outer !== undefined && !isSetAnew) ||
    variable.reads.some(
      (read) =>
        !contains(loop, read) && reachingBindings(model, read).some((binding) => contains(loop, binding)),
    )
  );
}
