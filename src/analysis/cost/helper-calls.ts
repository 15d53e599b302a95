// The functions of the project that a loop runs, and the work that each of their costs comes to there.

import type { Arguments, Call, Expr, Node } from "../../syntax/ast.js";
import type { MutationKind } from "../base/builtins.js";
import { mutationsDuring } from "../effects/mutations.js";
import { isInvariant } from "../loops/invariance.js";
import { frameOfVariable } from "../semantic/binder.js";
import { type CallSite, returnedValues } from "../semantic/functions.js";
import { isCallback, type Loop } from "../semantic/loops.js";
import { placeKey, placeOf } from "../semantic/places.js";
import { callOf } from "../semantic/qualified-names.js";
import { resolved } from "../semantic/reaching-definitions.js";
import type { Model } from "../semantic/semantic-model.js";
import { contextOf } from "../semantic/use-context.js";
import { sizeLabel } from "../sizes/labels.js";
import { sizeFrom } from "../sizes/size.js";
import { callableAt, callSiteAt } from "../types/call-graph.js";
import type { CallCost } from "./function-costs.js";
import { isPartOfItem, placeRelation, relationOf } from "./loop-dependence.js";
import { type Repetition, type Work, workOn } from "./work.js";

/** Dismisses most nodes by their form alone. */
export function mayRunHelper(model: Model, node: Node): boolean {
  if (node.kind === "Name") return isCallback(model, node);
  return node.kind !== "Compare" || node.operators[0]?.endsWith("in") === true;
}

/** A call of a function of the project, or such a function given as a callback. */
export function helperAt(model: Model, node: Node): CallSite | undefined {
  const mayBeCallback = node.kind === "Name" || node.kind === "Attribute" || node.kind === "Call";
  if (!mayBeCallback || !isCallback(model, node)) return callSiteAt(model, node);
  // The callback's own arguments are items, which cost nothing more.
  const calling = (
    target: Expr | undefined,
    given: Arguments = { args: [], keywords: [] },
  ): CallSite | undefined => {
    const callback =
      target?.kind === "Lambda"
        ? { callee: target, receiver: undefined, bound: false }
        : target && callableAt(model, target);
    return callback && { ...callback, node: { ...(node.parent as Call), ...given } };
  };
  const made = resolved(model, node);
  if (made.kind !== "Call") return calling(node);
  const [first, ...args] = made.args;
  if (callOf(model, made, "functools.partial")) return calling(first, { args, keywords: made.keywords });
  if (callOf(model, made, "functools.cmp_to_key")) return calling(first);
  const factory = callSiteAt(model, made);
  const closure = factory && calling(returnedValues(model, factory.callee)[0])?.callee;
  return closure && { ...factory, closure };
}

export function workOfCall(model: Model, node: Node, { cost, place, argument }: CallCost): Work {
  if (!place || (argument && cost.path === "")) {
    const work = workOn(model, node, argument as Expr);
    return { ...work, label: () => sizeLabel(model, argument as Expr, cost.action === "count") };
  }
  const name = `${argument ? model.brief(argument) : cost.root.name}${cost.path}`;
  const changesBy = (loop: Loop, ...kinds: MutationKind[]): boolean =>
    mutationsDuring(model, place.variable, loop).some(
      ({ kind, path }) => path === place.path && kinds.includes(kind),
    );
  const source =
    place.path === "" && frameOfVariable(place.variable).kind !== "Module" ? "parameter" : "store";
  return {
    node,
    size: () => sizeFrom(placeKey(place), source, cost.confidence),
    label: () => `len(${name})`,
    relationTo: (loop) => (place.path.includes("[") ? "item" : placeRelation(model, place, loop)),
    growsIn: (loop) => changesBy(loop, "grow", "rebind"),
    shrinksIn: (loop) => changesBy(loop, "shrink"),
  };
}

/** A part of the loop's own item, or a literal, costs the same in all as once. */
export function mayOutlive(model: Model, argument: Expr, loop: Loop): boolean {
  if (isPartOfItem(model, argument, loop)) return false;
  return placeOf(model, argument) !== undefined || relationOf(model, argument, loop) !== "item";
}

/** The loop changes nothing that the call reads, and uses its result. */
export function givesSameResult(model: Model, call: Node, { relation, loop }: Repetition): boolean {
  return (
    relation === "same" &&
    !isCallback(model, call) &&
    contextOf(call as Expr).kind !== "discarded" &&
    isInvariant(model, call, loop)
  );
}
