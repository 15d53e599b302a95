// How a size relates to the iterations of a loop around it. Only what outlives an iteration multiplies.

import { contains } from "../../source/text.js";
import type { Expr, Name } from "../../syntax/ast.js";
import { blockOf, statementOf } from "../../syntax/walk.js";
import { isCollection, isKind, isNumber } from "../base/type.js";
import { mutationsDuring, mutationsTo } from "../effects/mutations.js";
import {
  extendsItself,
  growsIn,
  isCutFromTheFront,
  isFirstValue,
  isUpdate,
} from "../loops/collection-growth.js";
import { conjunctsOf, takesNext } from "../loops/induction.js";
import { isInvariant, isNewInEachIteration, varies } from "../loops/invariance.js";
import { sizeOperandsOf } from "../loops/size-operands.js";
import { assignedValue, type Binding, type Variable } from "../semantic/binder.js";
import type { Mutation } from "../semantic/direct-mutations.js";
import { bindingsIn, counterOf, isBoundIn, type Loop, loopOf, repeats } from "../semantic/loops.js";
import { countsFromEnd, leadsThrough, type Place, placeOf, stepsOf, stepTo } from "../semantic/places.js";
import { callOf, methodCall, namesIn } from "../semantic/qualified-names.js";
import { reachingBindings, soleValue } from "../semantic/reaching-definitions.js";
import type { Model } from "../semantic/semantic-model.js";
import { sizeOf } from "../sizes/infer-size.js";
import { callSiteAt } from "../types/call-graph.js";
import { shallowTypeOf } from "../types/infer-variable.js";
import { perLoopAndPlace } from "./per-loop.js";

export type Relation =
  /** Part of the current item, made afresh in each iteration, or drawn from a budget that all iterations share. */
  | "item"
  /** As large as the number of iterations so far, or still to come. */
  | "position"
  /** The same collection in every iteration. */
  | "same"
  /** It lives on from one iteration to the next, and the loop adds to it or takes from it. */
  | "carried";

const ORDER: readonly Relation[] = ["item", "position", "same", "carried"];
const MAX_HOPS = 8;

export function relationOf(model: Model, expr: Expr, loop: Loop, hops: number = 0): Relation {
  if (hops > MAX_HOPS) return "item";
  if (drawsFromLoop(model, expr, loop)) return "item";
  if (/^(?:read|fetch)/.test(methodCall(expr)?.name ?? "") && repeats(loop, expr)) return "item";
  // `codec.encode(item)` is the method of a codec, and not that of a string.
  const method = methodCall(expr);
  const isCodec =
    method &&
    /^(?:en|de)code$/.test(method.name) &&
    shallowTypeOf(model, method.receiver).evidence === "hinted";
  if (isCodec && method.call.args.some((argument) => varies(model, argument, loop))) return "item";
  // `flags[start::prime]` gets shorter as its stride grows.
  const stride = expr.kind === "Subscript" && expr.index.kind === "Slice" ? expr.index.step : undefined;
  if (stride && varies(model, stride, loop)) return "item";
  // `rest[:width]` is the batch that `rest = rest[width:]` then drops.
  const isHead =
    expr.kind === "Subscript" &&
    expr.index.kind === "Slice" &&
    !expr.index.lower &&
    expr.index.upper?.kind !== "Unary";
  if (
    isHead &&
    expr.index.kind === "Slice" &&
    expr.index.upper &&
    isCutFromTheFront(model, expr.object, loop)
  )
    return "item";
  const operands = sizeOperandsOf(model, expr);
  if (!operands) return leafRelation(model, expr, loop, hops);
  if (
    operands.filters?.some((filter) => varies(model, filter, loop)) &&
    (expr.kind === "Binary" || !repeats(loop, expr))
  )
    return "item";
  // A window, or a stretch that starts where the last one ended.
  if (
    operands.span?.every((end) => varies(model, end, loop)) &&
    !isInnerCounter(model, operands.span[1], loop)
  )
    return "item";
  const relations = operands.parts
    .filter((part) => operands.parts.length === 1 || sizeOf(model, part))
    .map((part) => relationOf(model, part, loop, hops + 1));
  const pick = operands.follows === "smallest" ? ORDER : ORDER.toReversed();
  return pick.find((relation) => relations.includes(relation)) ?? "item";
}

/** `islice(rest, n)` in `for first in rest` takes its items away from the loop. */
function drawsFromLoop(model: Model, expr: Expr, loop: Loop): boolean {
  const source = expr.kind === "Call" ? callOf(model, expr, "itertools.islice") : undefined;
  const [iterable, , stop] = source?.args ?? [];
  return (
    iterable !== undefined &&
    !stop &&
    model.sameCode(iterable, loop.header) &&
    !isCollection(shallowTypeOf(model, iterable)) &&
    !varies(model, expr, loop)
  );
}

function leafRelation(model: Model, expr: Expr, loop: Loop, hops: number): Relation {
  const chain = stepsOf(model, expr);
  if (!chain) {
    // A call may draw its next result from anything that the loop changes.
    const stirred = namesIn(expr).some((name) => mutationsTo(model, name, loop.body, true).length > 0);
    // A `while` loop that calls something unknown expects news from it.
    const isNews =
      expr.kind !== "Call" || takesNext(model, expr) || (loop.node.kind === "While" && !isIterated(expr));
    return varies(model, expr, loop) || stirred || (isNews && repeats(loop, expr)) ? "item" : "same";
  }
  const variable = model.variableOf(chain.root);
  const made = variable
    ? reachingBindings(model, chain.root).filter((binding) => isBoundIn(loop, binding))
    : [];
  if (variable && made.length > 0) {
    if (expr.kind === "Name") return reboundRelation(model, expr, made, loop, hops);
    const place = placeOf(model, expr);
    const isAlias =
      place &&
      place.variable !== variable &&
      bindingsIn(loop, place.variable).length === 0 &&
      !place.path.includes("[");
    if (!isAlias) return "item";
  }
  // One iterator is used up once, however many iterations draw from it. A property makes a new one each time.
  if (isKind(shallowTypeOf(model, expr), "iterator", "file") && !callSiteAt(model, expr)) return "item";
  // An alias from before the loop keeps its object, whatever takes that object's place.
  const aliased = made.length === 0 ? placeOf(model, chain.root) : undefined;
  const replacesAliased = ({ kind, path }: Mutation): boolean =>
    kind === "rebind" &&
    aliased !== undefined &&
    aliased.variable !== variable &&
    path !== "" &&
    leadsThrough(aliased.path, path);
  const relation = changeRelation(
    model,
    mutationsTo(model, expr, loop.body).filter((change) => !replacesAliased(change)),
    shallowTypeOf(model, expr).kind === "dict",
  );
  // `lines[-1]` is another line once the loop has added one.
  if (
    chain.steps.some(
      ({ key, whole }) =>
        key &&
        countsFromEnd(model, key) &&
        growsIn(model, whole, loop) &&
        !isEitherOr(model, expr, whole, loop),
    )
  )
    return "item";
  if (
    !chain.steps.some(
      ({ key }) =>
        key &&
        (key.kind === "Call" ||
          (key.kind === "Subscript" ? !isInvariant(model, key, loop) : varies(model, key, loop))),
    )
  )
    return relation;
  // `groups[key]` is a different part in each iteration, but one that the loop fills gets long if its key comes again.
  const isFilledOnce = chain.steps.some(({ key }) => key && isNewInEachIteration(model, key, loop));
  return !isFilledOnce && growsIn(model, expr, loop) ? "carried" : "item";
}

/** The loop adds to `table[key]` for each of its keys, and `table` outlives the loop. */
export function isFilledOncePerKey(model: Model, expr: Expr, loop: Loop): boolean {
  const step = stepTo(model, expr);
  return (
    step?.key !== undefined &&
    isNewInEachIteration(model, step.key, loop) &&
    counterOf(model, loop) !== model.variableOf(step.key as Name) &&
    !varies(model, step.whole, loop) &&
    growsIn(model, expr, loop)
  );
}

function isIterated({ parent }: Expr): boolean {
  return parent?.kind === "For" || parent?.kind === "Clause";
}

function changeRelation(model: Model, changes: readonly Mutation[], isDict: boolean = false): Relation {
  if (
    changes.some(
      (change) =>
        change.kind === "clear" ||
        (change.kind === "rebind" &&
          !extendsItself(model, change) &&
          !isFirstValue(model, (change.origin ?? change).node)),
    )
  )
    return "item";
  return changes.some(({ kind }) => kind !== "reorder" && (kind !== "store" || isDict)) ? "carried" : "same";
}

/** The relation of a place that the loop reaches only through a function that it calls. */
export function placeRelation(model: Model, { variable, path }: Place, loop: Loop): Relation {
  // `while not self.buffer:` starts each iteration with nothing in it.
  const isEmptyTest = (test: Expr): boolean => {
    const tested =
      test.kind === "Unary" && test.operator === "not" ? placeOf(model, test.operand) : undefined;
    return tested?.variable === variable && tested.path === path;
  };
  if (
    (model.of(variable) === model.of(loop) && bindingsIn(loop, variable).length > 0) ||
    (loop.node.kind === "While" && conjunctsOf(loop.header).some(isEmptyTest))
  )
    return "item";
  const changes = mutationsDuring(model, variable, loop);
  return changeRelation(
    model,
    changes.filter(
      (change) => change.path === path || (change.kind === "rebind" && leadsThrough(path, change.path)),
    ),
  );
}

/** `totals = [a + b for a, b in zip(totals, row)]` is no longer than one row. */
function isZippedWithItem(model: Model, { name }: Binding, loop: Loop): boolean {
  const value = assignedValue(name);
  const [only, second] = value?.kind === "Comprehension" ? value.clauses : [];
  const zipped = second ? undefined : callOf(model, only?.iterable, "zip");
  return zipped?.args.some((each) => isPartOfItem(model, each, loop)) ?? false;
}

function isRestart(model: Model, binding: Binding, loop: Loop): boolean {
  return (
    (!isUpdate(model, binding) || isZippedWithItem(model, binding, loop)) &&
    !isFirstValue(model, binding.name)
  );
}

const isRestartedIn = perLoopAndPlace(
  (model, name, loop) =>
    bindingsIn(loop, model.variableOf(name as Name) as Variable).some((binding) =>
      isRestart(model, binding, loop),
    ) || mutationsTo(model, name, loop.body).some(({ kind }) => kind === "clear"),
);

function reboundRelation(
  model: Model,
  name: Name,
  made: readonly Binding[],
  loop: Loop,
  hops: number,
): Relation {
  const starts = made.filter((binding) => isRestart(model, binding, loop));
  const [only, second] = starts;
  if (!only) {
    if (isRestartedIn(model, name, loop)) return "item";
    return isNumber(shallowTypeOf(model, name)) ? "position" : "carried";
  }
  if (second || made.length > 1) return "item";
  if (only.node.kind === "For" || only.node.kind === "Clause") {
    const owner = loopOf(model, only.node);
    if (counterOf(model, owner) !== model.variableOf(name)) return "item";
    return owner === loop ? "position" : relationOf(model, owner.header, loop, hops + 1);
  }
  const value = assignedValue(only.name);
  if (!value || reachingBindings(model, name).some((binding) => !repeats(loop, binding))) return "item";
  const operands = sizeOperandsOf(model, value);
  if (operands?.filters?.some((filter) => varies(model, filter, loop))) return "item";
  return relationOf(model, value, loop, hops + 1);
}

/** Each iteration takes a whole batch: `range(0, len(rows), size)`, or the items of `batched(...)`. */
export function isBatched(model: Model, { header }: Loop): boolean {
  return (
    callOf(model, header, "range")?.args.length === 3 ||
    (header.kind === "Call" && /batch|chunk/i.test(model.text(header.callee)))
  );
}

/** The iteration has just worked this value out from its item, so going through it once more adds little. */
export function isMadeInIteration(model: Model, expr: Expr, loop: Loop): boolean {
  const value = expr.kind === "Name" ? soleValue(model, expr) : undefined;
  return value !== undefined && repeats(loop, value) && stepsOf(model, value) === undefined;
}

/** Each iteration either adds to the last item or starts a new one, as when lines are unfolded. */
function isEitherOr(model: Model, last: Expr, whole: Expr, loop: Loop): boolean {
  const choice = statementOf(last).parent?.parent;
  const statement = choice?.kind === "Branch" ? choice.parent : choice;
  const additions = mutationsTo(model, whole, loop.body).filter(({ kind }) => kind === "grow");
  return (
    loop.node.kind === "For" &&
    statement?.kind === "If" &&
    additions.every((change) => contains(statement, change) && !contains(blockOf(statementOf(last)), change))
  );
}

function isInnerCounter(model: Model, expr: Expr, loop: Loop): boolean {
  const binder = expr.kind === "Name" ? reachingBindings(model, expr)[0]?.node : undefined;
  return (
    (binder?.kind === "For" || binder?.kind === "Clause") &&
    binder !== loop.node &&
    callOf(model, binder.iterable, "range") !== undefined &&
    repeats(loop, binder)
  );
}

/** `row` or `row.cells`, for the loop's own `row`. It settles most questions without any inference. */
export function isPartOfItem(model: Model, expr: Expr, loop: Loop): boolean {
  let root = expr;
  while (root.kind === "Attribute") root = root.object;
  const variable = root.kind === "Name" ? model.variableOf(root) : undefined;
  return (
    variable !== undefined &&
    loop.variables.has(variable) &&
    bindingsIn(loop, variable).length === 1 &&
    counterOf(model, loop) !== variable
  );
}
