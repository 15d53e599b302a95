import { mutationsTo } from "../../src/analysis/effects/mutations.js";
import { varies } from "../../src/analysis/loops/invariance.js";
import { conditionsAt, mayFollow } from "../../src/analysis/semantic/path-conditions.js";
import { methodCall } from "../../src/analysis/semantic/qualified-names.js";
import { startOf } from "../../src/analysis/semantic/reaching-definitions.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { startingIn } from "../../src/source/text.js";
import type { Call, Expr, Node } from "../../src/syntax/ast.js";
import { enclosing, statementOf } from "../../src/syntax/walk.js";
import { declaration } from "../edit/annotations.js";
import { replaceByName } from "../edit/expressions.js";
import { builtin, freshName, stemOf } from "../edit/names-and-imports.js";
import { insertAfter, insertBefore } from "../edit/statements.js";
import type { Rewrite } from "../patch.js";
import { isLocal, requireLocal } from "../safety/collection-uses.js";
import { anchorBefore, outermostLoop } from "../safety/hoist-point.js";
import { requireStable } from "../safety/unchanged.js";
import { type Append, appendedType, appendsIn, callsOf } from "../shared/appends.js";
import { needlesOf, requireHashableSides, twinsOf } from "../shared/lookup-table.js";

export const stackSet: Rewrite = {
  id: "stack-set",
  rules: ["inefficient-membership"],
  summary:
    "Keeps a set beside a list that the loop adds to and takes from, such as the current path of a walk",
  safeWhen:
    "the list is a local that starts with at most one item, the items are hashable, and each is appended only where it is known to be missing",
  apply(patch, evidence) {
    if (evidence.kind !== "operation" || evidence.operation.action !== "membership") return false;
    const { model } = patch;
    const { operation } = evidence;
    const { subject } = operation;
    const variable = subject.kind === "Name" ? model.variableOf(subject) : undefined;
    if (!variable) return false;
    const outer = outermostLoop(
      model,
      operation.node,
      evidence.loop,
      (loop) => !varies(model, subject, loop),
    );
    const anchor = anchorBefore(patch, outer, subject);
    const start = startOf(model, variable, anchor.statement)?.value;
    const pops = mutationsTo(model, subject, [anchor.region]).flatMap(({ node }) =>
      methodCall(node)?.name === "pop" ? (node as Call) : [],
    );
    if (
      start?.kind !== "List" ||
      start.items.length > 1 ||
      start.items[0]?.kind === "Starred" ||
      pops.length === 0
    )
      return false;
    // A queue gets its own patch first, which would otherwise be left a list.
    if (pops.some(({ args }) => args.length > 0)) return false;

    const appends = appendsIn(model, anchor.region, subject);
    const twins = twinsOf(model, operation, anchor);
    if (!appends.every((append) => isMissingAt(model, append, subject, anchor.region)))
      patch.refuse(
        `items are also taken out of ${model.quote(subject)}, and a set would lose track of repeated ones`,
      );
    requireLocal(patch, subject);
    requireHashableSides(patch, subject, [...needlesOf(model, twins), ...appends.map(({ item }) => item)]);
    requireStable(patch, subject, anchor.region, { except: [...callsOf(appends), ...pops], shallow: true });

    const members = freshName(patch, anchor.statement, `${stemOf(subject)}_set`, `in_${stemOf(subject)}`);
    const itemType = appendedType(patch, anchor.statement, subject, appends) ?? "object";
    const maker = builtin(patch, "set", subject);
    insertBefore(patch, anchor.statement, [
      start.items.length > 0
        ? `${members} = ${maker}(${variable.name})`
        : declaration(patch, anchor.statement, members, `set[${itemType}]`, `${maker}()`),
    ]);
    for (const twin of twins) replaceByName(patch, twin.subject, members);
    for (const { statement, item } of appends)
      insertAfter(patch, statement, [`${members}.add(${model.text(item)})`]);
    for (const pop of pops) {
      const statement = statementOf(pop);
      const [target, second] =
        statement.kind === "Assign" && statement.value === pop ? statement.targets : [];
      if (pop.parent?.kind === "ExprStatement")
        patch.replace(pop, `${members}.remove(${variable.name}.pop())`);
      else if (target?.kind === "Name" && !second)
        insertAfter(patch, statement, [`${members}.remove(${target.id})`]);
      else patch.refuse(`the item that ${model.quote(pop)} takes has no name`);
    }
    return true;
  },
};

/** A test on the way to the append has shown that the list lacks the item, and neither has changed since. */
function isMissingAt(model: Model, { statement, item }: Append, list: Expr, region: Node): boolean {
  const variable = item.kind === "Name" && isLocal(model, item) ? model.variableOf(item) : undefined;
  if (!variable) return false;
  return conditionsAt(statement, region).some(({ test, holds }) => {
    const between = { start: test.end, end: statement.start };
    return (
      model.text(test) === `${variable.name} ${holds ? "not in" : "in"} ${model.text(list)}` &&
      enclosing(test, "For", "While") === enclosing(statement, "For", "While") &&
      startingIn(variable.bindings, between).length === 0 &&
      mutationsTo(model, list, [between]).every(
        ({ kind, node }) => kind !== "grow" || !mayFollow(statement, node),
      )
    );
  });
}
