// A method needs no loop of its own to be quadratic: its callers supply one. This finds the work
// that takes longer with each call, because it goes through an attribute that such calls add to.

import type { Expr, Node } from "../../syntax/ast.js";
import { statementOf } from "../../syntax/walk.js";
import { isKind } from "../base/type.js";
import { doubt, type Doubts, isLow, weakest } from "../heuristics/confidence.js";
import { binderOf } from "../semantic/binder.js";
import { fieldOf } from "../semantic/classes.js";
import { type Mutation, mutationOf } from "../semantic/direct-mutations.js";
import { bodyNodes } from "../semantic/functions.js";
import { loopOf } from "../semantic/loops.js";
import { type Note, noteAt } from "../semantic/notes.js";
import { namesIn } from "../semantic/qualified-names.js";
import type { Model } from "../semantic/semantic-model.js";
import { contextOf } from "../semantic/use-context.js";
import { ownSize, sizeOf } from "../sizes/infer-size.js";
import { sizeLabel } from "../sizes/labels.js";
import { isCheckedShort, lengthLimit } from "../sizes/length-bounds.js";
import { type Accumulation, onlyAccumulates, workOfAccumulating } from "./accumulation.js";
import { frequencyOf } from "./branch-frequency.js";
import { bulkUseOf } from "./bulk-use.js";
import { growthByCalls, isRestart, mutationsIn, type State, stateAt } from "./growing-state.js";
import { operationAt } from "./linear-operations.js";
import { readsItem } from "./search-loops.js";
import type { Repetition } from "./work.js";

/**
 * How the work uses the attribute. A `search` looks for one item, a `walk` goes through all of them, and
 * a `take` moves or copies the rest to take some out.
 */
export type Access = "search" | "walk" | "take";

export function perCallRepetition(
  model: Model,
  node: Node,
  subject: Expr,
  access: Access,
): Repetition | undefined {
  const state = stateAt(model, subject);
  if (!state) return undefined;
  const mutations = mutationsIn(model, state);
  const growth = growthByCalls(model, state);
  const isMultiplied =
    access === "take"
      ? growth || isWorkedOff(model, subject, state)
      : growth &&
        (access === "search" || mutations.some(({ kind }) => kind !== "store" && kind !== "reorder"));
  if (
    !isMultiplied ||
    (!state.path.endsWith("]") && mutations.some((mutation) => isRestart(model, mutation)))
  )
    return undefined;
  const loop = loopOf(model, state.method);
  if (lengthLimit(model, subject, loop) || isCheckedShort(model, subject, node)) return undefined;
  const isRefilled =
    access === "take" &&
    node.kind === "Subscript" &&
    !binderOf(node) &&
    mutations.some(({ kind }) => kind === "grow");
  const evidence =
    growth && isQueue(model, node, state)
      ? noteAt(growth, "it is a queue, which is added to here")
      : waitingTasks(model, state, mutations);
  return repetitionByCalls(
    model,
    node,
    subject,
    state,
    evidence,
    growth,
    doubt(model, "refilled-buffer", isRefilled),
  );
}

/** `self.buffer += piece`, in a method that does not start the buffer again each time. */
export function perCallAccumulation(model: Model, accumulation: Accumulation): Repetition | undefined {
  const { statement, previous, type, before, after } = accumulation;
  const state = stateAt(model, previous);
  if (
    !state ||
    ([...before, ...after].every((piece) => namesIn(piece).length === 0) && accumulation.form === "operator")
  )
    return undefined;
  const loop = loopOf(model, state.method);
  const isCarried = state.path.endsWith("]")
    ? onlyAccumulates(model, previous, loop)
    : workOfAccumulating(model, accumulation).relationTo(loop) === "carried";
  if (!isCarried) return undefined;
  const isPushed =
    [...before, ...after].some((piece) => readsItem(model, piece, loop)) ||
    !onlyAccumulates(model, previous, loop);
  const evidence =
    isPushed && isKind(type, "bytes", "array", "frame")
      ? noteAt(state.method.name, "takes in data piece by piece")
      : undefined;
  return repetitionByCalls(model, statement, previous, state, evidence);
}

/** Items come in at one end and leave at the other, so each of them passes through `node`. */
function isQueue(model: Model, node: Node, { owner, path }: State): boolean {
  const operation = operationAt(model, node);
  if (operation?.action !== "front") return false;
  const isPopped = (use: Expr): boolean => {
    const role = contextOf(use);
    return role.kind === "method" && role.call.args.length === 0 && mutationOf(model, use)?.kind === "shrink";
  };
  return operation.name !== "insert" || fieldOf(model, owner, path.slice(1)).uses.some(isPopped);
}

/** A coroutine adds its own entry, waits, and takes it out again, so there is one for each task that waits. */
function waitingTasks(model: Model, { method }: State, mutations: readonly Mutation[]): Note | undefined {
  const [added, removed] = ["grow", "shrink"].map((wanted) => mutations.find(({ kind }) => kind === wanted));
  const wait =
    added &&
    removed &&
    bodyNodes(model, method).findLast(
      ({ kind, start }) => kind === "Await" && added.start < start && start < removed.start,
    );
  return wait && noteAt(wait, "each task that waits here has an entry");
}

/** The object is given it whole, and each call takes a little. */
function isWorkedOff(model: Model, subject: Expr, { path }: State): boolean {
  const size = path.endsWith("]") ? undefined : sizeOf(model, subject);
  return size !== undefined && !isLow(size.confidence);
}

function repetitionByCalls(
  model: Model,
  node: Node,
  subject: Expr,
  { method }: State,
  evidence: Note | undefined,
  growth?: Node,
  doubts?: Doubts,
): Repetition | undefined {
  const loop = loopOf(model, method);
  const frequency = frequencyOf(model, node, loop);
  if (frequency === "once") return undefined;
  const bulkUse = bulkUseOf(model, method) ?? evidence;
  const size = ownSize(model, subject, "store", "medium");
  const label = sizeLabel(model, subject);
  return {
    loop,
    relation: "carried",
    grows: growth !== undefined,
    size,
    label,
    multipliers: [{ loop, size, label }],
    degree: 2,
    confidence: weakest(
      "medium",
      doubts,
      frequency === "often" ? undefined : frequency,
      doubt(model, "no-bulk-use", !bulkUse),
    ),
    notes: [
      ...(bulkUse ? [bulkUse] : []),
      ...(growth && growth !== bulkUse?.node && statementOf(node) !== statementOf(growth)
        ? [noteAt(growth, "each call adds to it here")]
        : []),
    ],
  };
}
