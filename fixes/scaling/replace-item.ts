import { isKind } from "../../src/analysis/base/type.js";
import { statementsIn } from "../../src/analysis/semantic/control-flow.js";
import { counterOf, loopsAround, wholeOf } from "../../src/analysis/semantic/loops.js";
import { placesIn, samePlace } from "../../src/analysis/semantic/places.js";
import { methodCall } from "../../src/analysis/semantic/qualified-names.js";
import { reachingBindings } from "../../src/analysis/semantic/reaching-definitions.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import { contains } from "../../src/source/text.js";
import type { Call, Expr, Name, Node, Statement } from "../../src/syntax/ast.js";
import { sibling } from "../../src/syntax/walk.js";
import { requireNoComments, codeOf } from "../edit/expressions.js";
import { replaceStatements } from "../edit/statements.js";
import type { Rewrite } from "../patch.js";
import { cannotRaise } from "../safety/cannot-raise.js";
import { requireUncaught } from "../safety/handlers.js";
import { requirePure } from "../safety/preconditions.js";
import { requireList } from "../safety/removals.js";
import { requireNotNegative } from "../safety/signs.js";

export const replaceItem: Rewrite = {
  id: "replace-item",
  rules: ["linear-search"],
  summary: "Assigns to a position, in place of removing the item there and inserting another",
  safeWhen: "the position is never negative, and the new item is worked out without the list",
  apply(patch, evidence) {
    if (evidence.kind !== "operation" || evidence.operation.action !== "middle") return false;
    const { model } = patch;
    const { subject, node } = evidence.operation;
    const pairs = statementsIn(wholeOf(evidence.loop)).flatMap(
      (each) => replacementAt(model, each, subject) ?? [],
    );
    if (!pairs.some(({ removal, insertion }) => contains(removal, node) || contains(insertion, node)))
      return false;
    requireList(patch, subject);
    for (const { removal, insertion, position, item } of pairs) {
      const isCounter = loopsAround(model, removal).some(
        (loop) =>
          counterOf(model, loop) === model.variableOf(position) &&
          reachingBindings(model, position).every((each) => each.node === loop.node) &&
          (loop.header as Call).args.length + (loop.header as Call).keywords.length === 1,
      );
      if (!isCounter) requireNotNegative(patch, position);
      if (
        placesIn(model, item).some(
          (place) => samePlace(model, place, subject) || isKind(typeOf(model, place), "list"),
        )
      )
        patch.refuse(`the new item may be worked out from ${model.quote(subject)}`);
      requirePure(patch, item);
      if (!cannotRaise(model, item, removal)) requireUncaught(patch, item, /./);
      requireNoComments(patch, insertion);
      replaceStatements(patch, removal, insertion, [
        `${model.text(subject)}[${position.id}] = ${codeOf(model, item)}`,
      ]);
    }
    return true;
  },
};

interface Replacement {
  removal: Statement;
  insertion: Statement;
  position: Name;
  item: Expr;
}

function replacementAt(model: Model, insertion: Node, list: Expr): Replacement | undefined {
  if (insertion.kind !== "ExprStatement") return undefined;
  const method = methodCall(insertion.value);
  const [position, item] =
    method?.name === "insert" && model.sameCode(method.receiver, list) ? method.call.args : [];
  const removal = sibling(insertion, -1);
  if (position?.kind !== "Name" || !item || !removal) return undefined;
  const forms = [`${model.text(list)}.pop(${position.id})`, `del ${model.text(list)}[${position.id}]`];
  return forms.includes(model.text(removal)) ? { removal, insertion, position, item } : undefined;
}
