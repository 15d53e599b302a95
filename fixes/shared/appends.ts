// For the rewrites that keep something up to date beside a list that grows.

import type { Type } from "../../src/analysis/base/type.js";
import { mutationsTo } from "../../src/analysis/effects/mutations.js";
import { isPure } from "../../src/analysis/effects/side-effects.js";
import { varies } from "../../src/analysis/loops/invariance.js";
import { statementsIn } from "../../src/analysis/semantic/control-flow.js";
import type { Loop } from "../../src/analysis/semantic/loops.js";
import { methodCall } from "../../src/analysis/semantic/qualified-names.js";
import { startOf } from "../../src/analysis/semantic/reaching-definitions.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import type { Expr, ExprStatement, Node, Statement } from "../../src/syntax/ast.js";
import { declaredItemType, widenedType } from "../edit/annotations.js";
import type { PatchBuilder } from "../patch.js";
import { isEmptyList } from "../safety/collection-uses.js";
import { type Anchor, anchorBefore, outermostLoop } from "../safety/hoist-point.js";

export interface Append {
  statement: Statement;
  item: Expr;
}

/** `list.append(item)` as a statement of its own. */
export function appendAt(model: Model, statement: Node | undefined, list: Expr): Append | undefined {
  const method = statement?.kind === "ExprStatement" ? methodCall(statement.value) : undefined;
  const item =
    method?.name === "append" && model.sameCode(method.receiver, list) ? method.call.args[0] : undefined;
  return statement?.kind === "ExprStatement" && item && item.kind !== "Starred"
    ? { statement, item }
    : undefined;
}

export function appendsIn(model: Model, region: Node, list: Expr): Append[] {
  return statementsIn(region).flatMap((statement) => appendAt(model, statement, list) ?? []);
}

export function callsOf(appends: readonly Append[]): Node[] {
  return appends.map(({ statement }) => (statement as ExprStatement).value);
}

/** The outermost loop, from `loop` on, in which `list` stays the same object and is only appended to. */
export function anchorWhileAppending(patch: PatchBuilder, list: Expr, use: Node, loop: Loop): Anchor {
  const { model } = patch;
  const onlyAppends = (outer: Loop): boolean =>
    !varies(model, list, outer) &&
    mutationsTo(model, list, outer.body, true).every(({ node }) => appendAt(model, node.parent, list));
  return anchorBefore(patch, outermostLoop(model, use, loop, onlyAppends), list);
}

export function startsEmpty(model: Model, list: Expr, statement: Statement): boolean {
  const variable = list.kind === "Name" ? model.variableOf(list) : undefined;
  return isEmptyList(model, variable && startOf(model, variable, statement)?.value);
}

/** The code of an appended item, to be worked out again just after it was appended. */
export function itemAgain(model: Model, { item }: Append, list: Expr): string {
  const isPlain =
    item.kind === "Name" || (item.kind === "Attribute" && item.object.kind === "Name" && isPure(model, item));
  return isPlain ? model.text(item) : `${model.text(list)}[-1]`;
}

/** The annotation for the items of a list that grows by `appends`. */
export function appendedType(
  patch: PatchBuilder,
  at: Statement,
  list: Expr,
  appends: readonly Append[],
): string | undefined {
  const types = (): Type[] => appends.map(({ item }) => typeOf(patch.model, item));
  return declaredItemType(patch, at, list) ?? widenedType(patch, at, types());
}
