// Recognizes the algorithm that a nest of loops spells out, from its structure and never its names.

import { contains } from "../source/text.js";
import type { Call, Expr, FunctionDef, Node } from "../syntax/ast.js";
import { descendants } from "../syntax/walk.js";
import { argumentFor, callSiteAt } from "./calls.js";
import { changesTo } from "./changes.js";
import { resolved } from "./flow.js";
import { guardsOf } from "./jumps.js";
import { counterOf, type Loop, nodesIn, repeats } from "./loops.js";
import { termsOf } from "./makeup.js";
import type { Model } from "./model.js";
import { calleeName, mentions, methodCall, namesIn } from "./names.js";
import { placeOf, samePlace, stepsOf } from "./places.js";
import { progressOf } from "./progress.js";
import { binderOf, frameOf, frameOfVariable } from "./scopes.js";
import { readsItem } from "./searches.js";

function isOrdering(node: Node): node is Expr & { kind: "Compare" } {
  return node.kind === "Compare" && node.operators.every((operator) => /^[<>]/.test(operator));
}

/** The list whose items the inner loop compares by position, and the outer loop moves about. */
export function sortedByHand(model: Model, inner: Loop, outer: Loop): Expr | undefined {
  const compared = nodesIn(model, inner).filter(isOrdering).flatMap((comparison) => descendants(comparison));
  const lists = compared.flatMap((node) => (node.kind === "Subscript" && readsItem(model, node.index, inner) ? [node.object] : []));
  return lists.find((list) => {
    const moves = changesTo(model, list, outer.body).filter(({ node, kind }) => kind === "store" && node.kind === "Subscript");
    // A table of best results is also compared and written, but with new values rather than its own items.
    return moves.length >= 2 && moves.every(({ node }) => {
      const binder = binderOf(node as Expr);
      return binder?.kind === "Assign" && binder.value !== undefined && /^(?:Name|Subscript|Tuple)$/.test(binder.value.kind);
    });
  });
}

/** Whether the outer loop works off a list that the inner loop feeds. */
export function feedsWorkList(model: Model, inner: Loop, outer: Loop): boolean {
  const progress = outer.node.kind === "While" ? progressOf(model, outer.node) : undefined;
  const workList = progress ? (progress.kind === "drain" ? progress.subject : undefined) : outer.header;
  if (!workList || (progress && !changesTo(model, workList, outer.body).some(({ kind }) => kind === "shrink"))) return false;
  return changesTo(model, workList, outer.body).some((change) => change.kind === "grow" && (repeats(inner, change) || contains(change, inner.node)));
}

/** The call by which a function recurses from inside a loop over a collection that it passes on whole. */
export function recursiveRescan(model: Model, loop: Loop): { call: Call; definition: FunctionDef } | undefined {
  const definition = frameOf(loop.node);
  const place = definition.kind === "FunctionDef" ? placeOf(model, loop.header) : undefined;
  if (definition.kind !== "FunctionDef" || !place || place.path.includes("[")) return undefined;
  const parameter = definition.parameters.find(({ name }) => model.variableOf(name) === place.variable);
  if (!parameter && frameOfVariable(place.variable) === definition) return undefined;
  for (const call of nodesIn(model, loop)) {
    const site = call.kind === "Call" ? callSiteAt(model, call) : undefined;
    if (call.kind !== "Call" || site?.callee !== definition) continue;
    const passed = parameter && argumentFor(site, parameter);
    if (!parameter || (passed?.kind === "Name" && model.variableOf(passed) === place.variable)) return { call, definition };
  }
  return undefined;
}

/** Whether one subscript takes a key from each of the loops, so that together they visit each cell once. */
export function visitsEachCell(model: Model, loops: readonly Loop[]): boolean {
  const [innermost] = loops;
  if (!innermost) return false;
  const counters = loops.map((loop) => counterOf(model, loop));
  return nodesIn(model, innermost).some((node) => {
    const keys = node.kind === "Subscript" ? (stepsOf(model, node)?.steps ?? []).flatMap(({ key }) => (key ? (key.kind === "Tuple" ? key.items : key) : [])) : [];
    const [flat] = keys;
    // `pixels[y * width + x]` holds its rows end to end.
    const isFlattened = flat && keys.length === 1 && termsOf(resolved(model, flat), "+").some((term) => term.kind === "Binary" && term.operator === "*");
    const parts = isFlattened ? termsOf(resolved(model, flat), "+") : keys;
    return parts.length >= loops.length && loops.every((loop, index) => parts.some((key) => mentions(model, key, counters[index] ? new Set([counters[index]]) : loop.variables)));
  });
}

/** `c[i][j] += a[i][k] * b[k][j]`, or the same as a `sum`. */
export function multipliesCells(model: Model, inner: Loop): boolean {
  return nodesIn(model, inner).some(
    (node) => node.kind === "Binary" && node.operator === "*" && [node.left, node.right].every((side) => side.kind === "Subscript" && readsItem(model, side, inner)),
  );
}

/** `word.startswith(prefix)`, with one from each loop. */
export function matchesPrefixes(model: Model, inner: Loop, outer: Loop): boolean {
  return nodesIn(model, inner).some((node) => {
    const method = methodCall(node);
    return method?.name === "startswith" && readsItem(model, node, inner) && mentions(model, node, outer.variables);
  });
}

/** The inner loop looks for items whose prerequisites are all in a collection, which it then adds to. */
export function rescansForReady(model: Model, inner: Loop, outer: Loop): boolean {
  return nodesIn(model, inner).some((node) => {
    const method = methodCall(node);
    const isSubset = (node.kind === "Compare" && node.operators[0] === "<=") || method?.name === "issubset" || method?.name === "issuperset";
    const isAll = /^(?:all|any)$/.test(calleeName(model, node) ?? "") && descendants(node).some((part) => part.kind === "Compare" && part.operators[0]?.endsWith("in"));
    const isDifference = node.kind === "Binary" && node.operator === "-" && node.parent?.kind === "Unary";
    return (isSubset || isAll || isDifference) && readsItem(model, node, inner) &&
      namesIn(node).some((name) => changesTo(model, name, outer.body).some(({ kind }) => kind === "grow" || kind === "shrink"));
  });
}

/** The loop lowers `table[next]` to `table[here] + weight`, as Dijkstra's algorithm does. */
export function relaxesEdges(model: Model, loop: Loop): boolean {
  return nodesIn(model, loop).some((node) => {
    const [target] = node.kind === "Assign" ? node.targets : [];
    if (node.kind !== "Assign" || target?.kind !== "Subscript" || !node.value) return false;
    const lowers = calleeName(model, node.value) === "min" || guardsOf(node, loop.node).some((test) => descendants(test).some(isOrdering));
    const sums = descendants(node.value).map((part) => (part.kind === "Name" ? resolved(model, part) : part));
    return lowers && sums.some((sum) => sum.kind === "Binary" && sum.operator === "+" && termsOf(sum, "+").some((term) => term.kind === "Subscript" && samePlace(model, term.object, target.object)));
  });
}

/** The loop follows links from one object to the next, and `needle` is the current one. */
export function chasesLinks(model: Model, loop: Loop, needle: Expr | undefined): boolean {
  const progress = loop.node.kind === "While" ? progressOf(model, loop.node) : undefined;
  return progress?.kind === "chase" && needle !== undefined && model.sameCode(progress.subject, needle);
}

/** The loop uses its work list as a stack. */
export function popsFromEnd(model: Model, loop: Loop): boolean {
  return nodesIn(model, loop).some((node) => methodCall(node)?.name === "pop" && node.kind === "Call" && node.args.length === 0);
}
