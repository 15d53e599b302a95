import { isProven } from "../../src/analysis/base/type.js";
import { accumulationAt } from "../../src/analysis/cost/accumulation.js";
import { bindingsIn } from "../../src/analysis/semantic/loops.js";
import { integerValue } from "../../src/analysis/semantic/qualified-names.js";
import { startOf } from "../../src/analysis/semantic/reaching-definitions.js";
import { contextOf } from "../../src/analysis/semantic/use-context.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import { contains, startingIn } from "../../src/source/text.js";
import type { Expr, Name, Node } from "../../src/syntax/ast.js";
import { statementOf } from "../../src/syntax/walk.js";
import { requireNoComments, codeOf } from "../edit/expressions.js";
import { insertAfter, insertBefore } from "../edit/statements.js";
import type { PatchBuilder, Rewrite } from "../patch.js";
import {
  isEmptyList,
  isSizeOnly,
  requireLocal,
  requireRunsOn,
  requireUnobserved,
} from "../safety/collection-uses.js";
import { requireNoPartialReads } from "../safety/handlers.js";
import { outermostLoop } from "../safety/hoist-point.js";
import { requirePrivateNames } from "../safety/preconditions.js";

export const appendReverse: Rewrite = {
  id: "append-reverse",
  rules: ["list-as-queue", "inplace-concat"],
  summary: "Appends where the loop inserted at the front, and reverses the list afterwards",
  safeWhen: "the list is made in the function, and nothing looks at its order until the loop is done",
  apply(patch, evidence) {
    if (evidence.kind !== "operation" && evidence.kind !== "accumulation") return false;
    const { model } = patch;
    const subject =
      evidence.kind === "operation" ? evidence.operation.subject : evidence.accumulation.previous;
    const variable = subject.kind === "Name" ? model.variableOf(subject) : undefined;
    if (!variable || !frontInsertion(patch, subject)) return false;
    const fits = (reads: Name[]): boolean =>
      reads.every(
        (read) =>
          frontInsertion(patch, read) ?? (isSizeOnly(model, read) || contextOf(read).kind === "searched"),
      );
    const { node: loop } = outermostLoop(
      model,
      subject,
      evidence.loop,
      (outer) =>
        fits(startingIn(variable.reads, outer.node)) &&
        bindingsIn(outer, variable).every(({ node }) => accumulationAt(model, node)),
    );
    const reads = startingIn(variable.reads, loop);
    // A queue that is also read or popped is for the deque.
    if ((loop.kind !== "For" && loop.kind !== "While") || !fits(reads)) return false;
    const insertions = reads.flatMap((read) => frontInsertion(patch, read) ?? []);
    requireLocal(patch, subject);
    requirePrivateNames(patch, loop);
    if (
      startingIn(variable.bindings, loop).some(
        (binding) => !insertions.some(({ node }) => contains(node, binding)),
      )
    )
      patch.refuse(`${model.quote(subject)} is also assigned in the loop`);
    for (const { node } of insertions)
      requireUnobserved(
        patch,
        subject as Name,
        loop,
        node,
        insertions.map((each) => each.node),
      );
    requireRunsOn(patch, loop, variable);
    requireNoPartialReads(patch, variable, loop);
    const start = startOf(model, variable, loop);
    if (!start || !isProven(typeOf(model, start.value), "list"))
      patch.refuse(`${model.quote(subject)} is not made just before the loop`);

    const isInOrder =
      start &&
      (isEmptyList(model, start.value) ||
        (start.value.kind === "List" &&
          start.value.items.length === 1 &&
          start.value.items[0]?.kind !== "Starred"));
    if (!isInOrder) insertBefore(patch, loop, [`${variable.name}.reverse()`]);
    for (const { node, item } of insertions) {
      requireNoComments(patch, node);
      patch.replace(node, `${variable.name}.append(${codeOf(model, item)})`);
    }
    insertAfter(patch, loop, [`${variable.name}.reverse()`]);
    return true;
  },
};

/** `items.insert(0, item)` or `items = [item] + items`, from its read of `items`. */
function frontInsertion({ model }: PatchBuilder, read: Expr): { node: Node; item: Expr } | undefined {
  const role = contextOf(read);
  if (role.kind === "method") {
    const [position, item] = role.call.args;
    return role.name === "insert" && integerValue(position) === 0 && item && item.kind !== "Starred"
      ? { node: role.call, item }
      : undefined;
  }
  const accumulation = accumulationAt(model, statementOf(read));
  const [head, more] =
    accumulation?.previous === read && accumulation.after.length === 0 && accumulation.form === "operator"
      ? accumulation.before
      : [];
  const [item, second] = head?.kind === "List" && !more ? head.items : [];
  return accumulation && item && !second && item.kind !== "Starred"
    ? { node: accumulation.statement, item }
    : undefined;
}
