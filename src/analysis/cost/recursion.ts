// Finds self-calls that solve the same smaller problems again and again.

import { contains } from "../../source/text.js";
import type { Expr, FunctionDef, Node, Parameter } from "../../syntax/ast.js";
import { descendants } from "../../syntax/walk.js";
import { isKind, isNumber } from "../base/type.js";
import { mutationsTo } from "../effects/mutations.js";
import { type Frame, frameOf, frameOfVariable, type Variable } from "../semantic/binder.js";
import { exitOf, guardsOf } from "../semantic/control-flow.js";
import { mutationOf } from "../semantic/direct-mutations.js";
import { argumentFor, bodyNodes, type CallSite, isGenerator } from "../semantic/functions.js";
import { counterOf, loopOf, loopsAround } from "../semantic/loops.js";
import { placeKey, placeOf, stepsOf } from "../semantic/places.js";
import { calleeName, callOf, mentions, variablesIn } from "../semantic/qualified-names.js";
import { memoized } from "../semantic/query.js";
import { reachingBindings, resolved } from "../semantic/reaching-definitions.js";
import type { Model } from "../semantic/semantic-model.js";
import { contextOf } from "../semantic/use-context.js";
import { callersOf, referencesTo } from "../types/call-graph.js";
import { typeOf } from "../types/infer-expression.js";

export const selfCallsOf = memoized((model: Model, frame: Frame): CallSite[] =>
  frame.kind === "FunctionDef" && selfReferencesOf(model, frame).length > 0
    ? callersOf(model, frame, frame.body).filter(({ node }) => frameOf(node) === frame)
    : [],
);

/** What may name the function in its own body, whatever the receiver turns out to be. */
function selfReferencesOf(model: Model, definition: FunctionDef): Expr[] {
  const { body, name } = definition;
  return maySelfCall(model.text(body), name.id)
    ? referencesTo(model, definition).filter((reference) => contains(body, reference))
    : [];
}

function maySelfCall(body: string, name: string): boolean {
  for (let at = body.indexOf(`${name}(`); at >= 0; at = body.indexOf(`${name}(`, at + 1)) {
    if (!/\w/.test(body.charAt(at - 1)) && !body.endsWith("super().", at)) return true;
  }
  return false;
}

/** All calls of the recursive function around `collection` share it, and each adds to it, for good or until it returns. */
export function growsAcrossCalls(model: Model, collection: Expr): boolean {
  const frame = frameOf(collection);
  const place = placeOf(model, collection);
  if (!place || frame.kind !== "FunctionDef") return false;
  const parameter = frame.parameters.find(({ name }) => model.variableOf(name) === place.variable);
  const isPassedOn = (site: CallSite): boolean =>
    parameter !== undefined && model.text(argumentFor(site, parameter) ?? site.node) === parameter.name.id;
  const kinds = mutationsTo(model, collection, [frame.body]).map(({ kind }) => kind);
  const isShared = parameter
    ? selfCallsOf(model, frame).every(isPassedOn)
    : frameOfVariable(place.variable) !== frame;
  return isShared && kinds[0] === "grow" && kinds.every((kind) => kind === "grow" || kind === "shrink");
}

/** The self-calls that overlap: two on one path, or one in a loop. Empty if there are none. */
export function overlappingCalls(model: Model, definition: FunctionDef): CallSite[] {
  const [first, second] = selfReferencesOf(model, definition);
  if (!first || (!second && loopsAround(model, first).length === 0)) return [];
  const sites = selfCallsOf(model, definition);
  if (sites.length === 0 || isGenerator(model, definition) || keepsRecord(model, definition)) return [];
  // Calls made only for their effects, as in backtracking, cannot be spared.
  const used = sites.filter(({ node }) => contextOf(node).kind !== "discarded");
  const stepping = used.filter((site) => stepsDown(model, site));
  for (const site of used) {
    const isTwin = (other: CallSite): boolean =>
      model.sameCode(other.node, site.node) && descends(model, site);
    const partner = used.find(
      (other) =>
        other.node.start >= site.node.end &&
        shareAPath(site.node, other.node) &&
        !areForOtherClasses(model, site.node, other.node) &&
        (isTwin(other) || (stepping.includes(site) && stepping.includes(other))),
    );
    if (partner) return [site, partner];
    const [loop] = loopsAround(model, site.node);
    if (loop && stepping.includes(site) && mentions(model, site.node, loop.variables)) return [site];
  }
  return [];
}

/** It tests a container that it also fills: a memo, or the cells already visited. */
function keepsRecord(model: Model, definition: FunctionDef): boolean {
  const filled = new Set<Variable>();
  const filledPlaces = new Set<string>();
  const consulted: Expr[] = [];
  for (const node of bodyNodes(model, definition)) {
    if (node.kind !== "Name" && node.kind !== "Attribute" && node.kind !== "Subscript") continue;
    const place = placeOf(model, node);
    if (
      !place ||
      (frameOfVariable(place.variable) === definition &&
        place.variable.bindings[0]?.node.kind !== "Parameter")
    )
      continue;
    const change = mutationOf(model, node);
    const role = contextOf(node);
    if (change?.kind === "store" && change.node.kind === "Subscript") filled.add(place.variable);
    if (change?.kind === "grow") filledPlaces.add(placeKey(place));
    if (role.kind === "searched") consulted.push(node);
  }
  return (
    filled.size > 0 ||
    consulted.some((node) => {
      const place = placeOf(model, node);
      return place !== undefined && filledPlaces.has(placeKey(place));
    })
  );
}

/** Some argument is a part of a parameter, and all are parameters or their parts. */
function descends(model: Model, { node }: CallSite): boolean {
  const chains = node.kind === "Call" ? node.args.map((argument) => stepsOf(model, argument)) : [];
  return (
    chains.some((chain) => chain?.steps.length) &&
    chains.every(
      (chain) =>
        chain && reachingBindings(model, chain.root).every((binding) => binding.node.kind === "Parameter"),
    )
  );
}

/** Every argument is its parameter, as it is or moved by a step; and at least one moves. */
function stepsDown(model: Model, site: CallSite): boolean {
  const own = new Set(
    site.callee.parameters.slice(site.bound ? 1 : 0).flatMap(({ name }) => model.variableOf(name) ?? []),
  );
  const moves = site.callee.parameters.map((parameter) => {
    const argument = argumentFor(site, parameter);
    return argument ? movement(model, resolved(model, argument), parameter, own) : "none";
  });
  return moves.includes("step") && !moves.includes("other");
}

function movement(
  model: Model,
  argument: Expr,
  parameter: Parameter,
  own: ReadonlySet<Variable>,
): "none" | "step" | "other" {
  const isParameter = (expr: Expr): boolean =>
    expr.kind === "Name" &&
    reachingBindings(model, expr).every(({ node }) => node === parameter) &&
    model.variableOf(expr) !== undefined;
  if (isParameter(argument)) return "none";
  const divides = descendants(argument)
    .flatMap((node) => descendants(node.kind === "Name" ? resolved(model, node) : node))
    .some((node) => node.kind === "Binary" && /^(?:\/\/?|>>|<<|\*)$/.test(node.operator));
  if (divides) return "other";
  if (argument.kind === "Subscript" && argument.index.kind === "Slice") {
    const { lower, upper } = argument.index;
    const bound = lower ?? upper;
    const isShort =
      bound &&
      (bound.kind === "Number" ||
        bound.kind === "Unary" ||
        calleeName(model, bound) === "len" ||
        countsFrom(model, bound, own));
    return isParameter(argument.object) && isShort ? "step" : "other";
  }
  let base = argument;
  for (; base.kind === "Binary" && (base.operator === "+" || base.operator === "-"); base = base.left) {
    // A path or a prefix that grows makes every call different.
    const added = typeOf(model, base.right);
    const whole = typeOf(model, base.left);
    if (base.right.kind === "Subscript" && base.right.index.kind === "Slice") return "other";
    if ([added, whole].some((type) => !isNumber(type) && !isKind(type, "unknown", "never", "mixed")))
      return "other";
  }
  const isCounter = base.kind === "Name" && countsFrom(model, base, own);
  return (base !== argument && isParameter(base)) || isCounter ? "step" : "other";
}

/** The counter of a loop whose range depends on a parameter. */
function countsFrom(model: Model, expr: Expr, own: ReadonlySet<Variable>): boolean {
  return [...variablesIn(model, expr)].some((variable) =>
    variable.bindings.some(
      ({ node }) =>
        (node.kind === "For" || node.kind === "Clause") &&
        counterOf(model, loopOf(model, node)) === variable &&
        mentions(model, node.iterable, own),
    ),
  );
}

/** Whether one run of the function can make both calls. */
function shareAPath(first: Node, second: Node): boolean {
  for (let inner = first; inner.parent; inner = inner.parent) {
    const outer = inner.parent;
    if (inner.kind === "Return" && !contains(inner, second)) return false;
    if (!contains(outer, second)) {
      if (outer.kind === "Block" && exitOf(outer) === "return") return false;
      continue;
    }
    if (outer.kind === "If") return inner.kind === "Branch" && contains(inner.test, first);
    if (outer.kind === "Conditional") return inner === outer.test || contains(outer.test, second);
    return outer.kind !== "Match" && outer.kind !== "Try";
  }
  return false;
}

/** Each call is under its own `if isinstance(node, …)`, for the same `node`. */
function areForOtherClasses(model: Model, first: Node, second: Node): boolean {
  const classTests = (call: Node, other: Node): Expr[] =>
    guardsOf(call, frameOf(call)).flatMap((test) =>
      contains(test.parent as Node, other) ? [] : (callOf(model, test, "isinstance")?.args[0] ?? []),
    );
  return classTests(first, second).some((one) =>
    classTests(second, first).some((other) => model.sameCode(one, other)),
  );
}
