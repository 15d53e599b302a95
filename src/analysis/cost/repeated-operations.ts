// The linear operations that a loop repeats, or that the calls of a method do.

import type { For, Node } from "../../syntax/ast.js";
import { doubt, weakest } from "../heuristics/confidence.js";
import { frameOf } from "../semantic/binder.js";
import { earlyExits } from "../semantic/control-flow.js";
import { assignsBackTo } from "../semantic/loop-carried.js";
import { type Loop, loopOf, loopsAround, wholeOf } from "../semantic/loops.js";
import { memoized } from "../semantic/query.js";
import type { Model } from "../semantic/semantic-model.js";
import { contextOf } from "../semantic/use-context.js";
import { underlyingCollection } from "../sizes/underlying-collection.js";
import { isRepeatable, stateAt } from "./growing-state.js";
import {
  type Action,
  type Operation,
  mayBeOperation,
  operationAt,
  possibleSubjects,
} from "./linear-operations.js";
import { isFilledOncePerKey, isMadeInIteration, relationOf } from "./loop-dependence.js";
import { type Access, perCallRepetition } from "./per-call.js";
import { repetitionOf } from "./repetition.js";
import { readsItem, searchIn } from "./search-loops.js";
import { type Repetition, workOn } from "./work.js";

/** The operation at `node`, if it is one of `actions` and something multiplies it. */
export function repeatedOperation(
  model: Model,
  node: Node,
  ...actions: Action[]
): { operation: Operation; repetition: Repetition } | undefined {
  if (!mayBeOperation(model, node) || costsOnlyItsItem(model, node)) return undefined;
  const operation = operationAt(model, node);
  if (!operation || !actions.includes(operation.action)) return undefined;
  const { action, subject } = operation;
  const access = accessOf(model, operation);
  const repetition =
    repetitionOf(model, workOn(model, node, action === "slice" ? operation.node : subject)) ??
    (access && perCallRepetition(model, node, subject, access));
  if (!repetition) return undefined;
  const walks = action === "sort" || action === "reduce" || action === "copy";
  const copies = action === "copy" || action === "slice";
  const isSecondWalk =
    (walks && isMadeInIteration(model, subject, repetition.loop)) ||
    (copies && contextOf(operation.node).kind === "iterated");
  const confidence = weakest(repetition.confidence, doubt(model, "second-walk", isSecondWalk));
  return { operation, repetition: { ...repetition, confidence } };
}

function accessOf(model: Model, { node, action, name, subject }: Operation): Access | undefined {
  switch (action) {
    case "front":
    case "middle":
      return "take";
    case "membership":
    case "search":
      return "search";
    case "sort":
    case "reduce":
      return "walk";
    case "slice": {
      const keepsRest =
        node.kind === "Subscript" &&
        node.index.kind === "Slice" &&
        !node.index.upper &&
        node.index.lower?.kind !== "Unary";
      return keepsRest && assignsBackTo(model, node, subject) ? "take" : undefined;
    }
    default:
      return name === "numpy.delete" ? "take" : undefined;
  }
}

/** Whatever operation this is, it goes through no more than a part of one item. Asking this first spares most inference. */
const costsOnlyItsItem = memoized((model: Model, node: Node): boolean => {
  const subjects = possibleSubjects(model, node);
  const [loop] = loopsAround(model, node);
  if (subjects.length === 0)
    return !loop && (node.kind === "Call" || (node.kind === "Subscript" && !stateAt(model, node.object)));
  if (subjects.some((subject) => stateAt(model, subject))) return false;
  return (
    !loop ||
    subjects.every(
      (subject) => relationOf(model, subject, loop) === "item" && !isFilledOncePerKey(model, subject, loop),
    )
  );
});

/** A loop of a method that looks for one item of an attribute, or that builds the attribute again without it. */
export function perCallSearch(model: Model, inner: Loop): Repetition | undefined {
  const method = frameOf(inner.node);
  if (inner.node.kind === "While" || !isRepeatable(model, method)) return undefined;
  const whole = wholeOf(inner);
  const isNext = inner.node.kind === "For" && /^__a?next__$/.test(method.name.id);
  if (whole.kind !== "Comprehension" && !isNext && !searchIn(model, inner)) return undefined;
  const subject = underlyingCollection(model, inner.header);
  if (!subject || !stateAt(model, subject)) return undefined;
  if (whole.kind === "Comprehension" && assignsBackTo(model, whole, subject))
    return perCallRepetition(model, whole, subject, "search");
  const wanted = searchIn(model, inner)?.wanted;
  const isLookup = wanted
    ? readsItem(model, wanted, loopOf(model, method))
    : isNext && earlyExits(inner.node as For).length > 0;
  return isLookup ? perCallRepetition(model, inner.node, subject, "search") : undefined;
}
