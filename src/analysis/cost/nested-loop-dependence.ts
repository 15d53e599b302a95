// Whether an inner loop starts again in each iteration of an outer one, or goes on from where it was.

import type { Expr, Node, While } from "../../syntax/ast.js";
import { statementOf } from "../../syntax/walk.js";
import { isCollection } from "../base/type.js";
import { mutationsTo } from "../effects/mutations.js";
import { inductionIn, inductionOf } from "../loops/induction.js";
import { varies } from "../loops/invariance.js";
import { assignedValue, targetsOf, type Variable } from "../semantic/binder.js";
import { earlyExits, guardsOf } from "../semantic/control-flow.js";
import type { Mutation } from "../semantic/direct-mutations.js";
import { bindingsIn, counterOf, type Loop, loopOf, nodesIn, repeats } from "../semantic/loops.js";
import { stepsOf } from "../semantic/places.js";
import { callOf, integerValue, mentions, methodCall, variablesIn } from "../semantic/qualified-names.js";
import { bindingsAt, resolved } from "../semantic/reaching-definitions.js";
import type { Model } from "../semantic/semantic-model.js";
import { shallowTypeOf } from "../types/infer-variable.js";
import { isPartOfItem, type Relation, relationOf } from "./loop-dependence.js";

/** How the iterations of `inner` relate to those of `outer`. */
export function loopRelation(model: Model, inner: Loop, subject: Expr | undefined, outer: Loop): Relation {
  if (inner.node.kind === "While") return whileRelation(model, inner.node, outer);
  if (outer.node.kind === "While" && advancesItsItem(model, inner)) return "item";
  if (usesUpWhatItCounts(model, inner) || sharesIterator(model, inner, outer)) return "item";
  // With a stride that grows, as in a sieve, all the iterations together make a harmonic sum.
  const stride = callOf(model, subject, "range")?.args[2];
  if (!subject || (stride && varies(model, stride, outer))) return "item";
  // `range(column, len(cells), width)` deals the items out among the iterations.
  if (
    stride &&
    integerValue(stride) === undefined &&
    varies(model, rangeStart(model, subject) as Expr, outer)
  )
    return "item";
  const walked = callOf(model, subject, "enumerate")?.args[0] ?? subject;
  const start =
    walked.kind === "Subscript" && walked.index.kind === "Slice"
      ? walked.index.lower
      : rangeStart(model, subject);
  const stopsEarly =
    inner.node.kind === "For"
      ? earlyExits(inner.node).length > 0
      : callOf(model, inner.node.parent?.parent, "next") !== undefined;
  // `pattern.finditer(text, position)`.
  const offset = methodCall(walked)?.name === "finditer" ? methodCall(walked)?.call.args[1] : undefined;
  const resumes = [...variablesIn(model, start ?? offset)].some((variable) =>
    bindingsIn(outer, variable).some(({ node }) => node.kind !== "For"),
  );
  return stopsEarly && (resumes || movesOuterCursor(model, inner, outer))
    ? "item"
    : relationOf(model, subject, outer);
}

/** `for line in handle` inside `for line in handle`, to read on to the end of a record. It pairs nothing up. */
function sharesIterator(model: Model, inner: Loop, outer: Loop): boolean {
  if (inner.node.kind !== "For" || !model.sameCode(inner.header, outer.header)) return false;
  const item = new Set([...outer.variables].filter((variable) => !inner.variables.has(variable)));
  return (
    item.size === 0 && earlyExits(inner.node).length > 0 && !isCollection(shallowTypeOf(model, inner.header))
  );
}

function rangeStart(model: Model, iterable: Expr): Expr | undefined {
  const range = callOf(model, iterable, "range");
  return range && range.args.length > 1 ? range.args[0] : undefined;
}

function whileRelation(model: Model, node: While, outer: Loop): Relation {
  const induction = inductionOf(model, node);
  if ((induction.kind !== "counter" && induction.kind !== "chase") || induction.subject.kind !== "Name")
    return "item";
  const cursor = model.variableOf(induction.subject) as Variable;
  const entering = bindingsAt(model, cursor, node).bindings;
  // A cursor that is not set back in every iteration covers its range once in all.
  const start =
    entering.length === 1 && entering[0] && repeats(outer, entering[0])
      ? assignedValue(entering[0].name)
      : undefined;
  if (!start) return "item";
  if (induction.kind === "chase")
    return stepsOf(model, start) && !varies(model, start, outer) ? "same" : "item";
  const follows = (variable: Variable, ...kinds: Node["kind"][]): boolean =>
    bindingsIn(outer, variable).some(
      ({ node: binder }) =>
        kinds.includes(binder.kind) && mentions(model, statementOf(binder), new Set([cursor])),
    );
  // The next start is where the cursor stopped, or (`start += length`) the cursor counts from the start.
  const catchesUp =
    [...variablesIn(model, start)].some((variable) => follows(variable, "Assign", "AugAssign", "Walrus")) ||
    [...variablesIn(model, node.test)].some(
      (variable) => variable !== cursor && follows(variable, "AugAssign"),
    );
  const { limit } = induction;
  const hasGrowingStride = bindingsIn(loopOf(model, node), cursor).every(
    ({ node: step }) =>
      step.kind === "AugAssign" && step.value.kind === "Name" && mentions(model, step.value, outer.variables),
  );
  // `while prime * factor <= limit`.
  const product = induction.subject.parent;
  const isScaled =
    product?.kind === "Binary" && product.operator === "*" && mentions(model, product, outer.variables);
  if (
    catchesUp ||
    hasGrowingStride ||
    isScaled ||
    (limit && varies(model, limit, outer) && varies(model, start, outer))
  )
    return "item";
  const far = induction.descending ? start : limit;
  return far ? relationOf(model, far, outer) : "item";
}

/** The inner `while` loop goes on from where its cursor stopped, as each side of a partition does. */
export function resumes(model: Model, inner: Loop, outer: Loop): boolean {
  if (inner.node.kind !== "While") return false;
  const stepped = nodesIn(model, inner).flatMap((node) =>
    node.kind === "AugAssign" && node.target.kind === "Name" ? (model.variableOf(node.target) ?? []) : [],
  );
  const cursors = stepped.filter((variable) => mentions(model, inner.header, new Set([variable])));
  return (
    cursors.length > 0 &&
    cursors.every((cursor) => bindingsIn(outer, cursor).every(({ node }) => node.kind === "AugAssign"))
  );
}

/** Each iteration takes the next value from each of some iterators, as `zip` does. */
function advancesItsItem(model: Model, loop: Loop): boolean {
  return nodesIn(model, loop).some((node) => {
    const iterator = callOf(model, node, "next")?.args[0];
    return (
      iterator?.kind === "Name" &&
      isPartOfItem(model, iterator, loop) &&
      guardsOf(node, loop.node).length === 0
    );
  });
}

/** `for _ in range(len(queue)): queue.popleft()`: however often it starts, it makes one iteration for each item put in. */
function usesUpWhatItCounts(model: Model, loop: Loop): boolean {
  const count = callOf(model, loop.header, "range")?.args[0];
  const queue = count && callOf(model, resolved(model, count), "len")?.args[0];
  if (!queue) return false;
  const changes = mutationsTo(model, queue, loop.body);
  const taken = changes.find(({ kind, node }) => kind === "shrink" && guardsOf(node, loop.node).length === 0);
  const binder = taken && statementOf(taken.node);
  const items = new Set(binder ? targetsOf(binder).flatMap((target) => [...variablesIn(model, target)]) : []);
  // An item that goes back in is gone through again.
  const comesBack = ({ added }: Mutation): boolean =>
    added !== undefined &&
    (added === taken?.node || (added.kind === "Name" && mentions(model, added, items)));
  return taken !== undefined && !changes.some(comesBack);
}

/** `start += step + 1`: the outer loop skips all that the inner one has been through. */
function movesOuterCursor(model: Model, inner: Loop, outer: Loop): boolean {
  const induction = inductionIn(model, outer);
  const cursor =
    induction?.kind === "counter" && induction.subject.kind === "Name" && model.variableOf(induction.subject);
  const counter = counterOf(model, inner);
  if (!cursor || !counter) return false;
  const steps = bindingsIn(outer, cursor).map(({ node }) => node);
  return (
    steps.length > 0 &&
    steps.every((step) => step.kind === "AugAssign" && mentions(model, step.value, new Set([counter])))
  );
}
