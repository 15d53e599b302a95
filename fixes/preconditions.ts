// What rewrites have to know before they move or replace code. Each check passes on proof, adds an
// assumption where the file is silent, and refuses where the file shows a problem.

import { callersOf, callSiteAt } from "../src/analysis/calls.js";
import { changesOf, changesTo, commandOn } from "../src/analysis/changes.js";
import { effectsOf } from "../src/analysis/effects.js";
import { isUnshared, runsLater } from "../src/analysis/escapes.js";
import { bindingsAt, foreignBindings } from "../src/analysis/flow.js";
import { isHashable, isTotallyOrdered } from "../src/analysis/hashing.js";
import { typeOf } from "../src/analysis/inference.js";
import type { Model } from "../src/analysis/model.js";
import { calleeName } from "../src/analysis/names.js";
import { placesIn, stepsOf } from "../src/analysis/places.js";
import { remembered } from "../src/analysis/query.js";
import { type Frame, frameOf, frameOfVariable, type Variable } from "../src/analysis/scopes.js";
import {
  isKind,
  isMutableContainer,
  isProven,
  isScalar,
  itemOf,
  type Type,
  UNKNOWN,
} from "../src/analysis/type.js";
import { contains, type Range, startingIn } from "../src/source/text.js";
import type { Expr, Node, Try, With } from "../src/syntax/ast.js";
import { descendants, executedIn } from "../src/syntax/walk.js";
import type { PatchBuilder } from "./patch.js";

export function requireHashable(
  patch: PatchBuilder,
  type: Type,
  what: string,
  verb: "is" | "are" = "is",
): void {
  const verdict = isHashable(patch.model, type);
  if (verdict === "no") patch.refuse(`${what} ${verb} not hashable`);
  if (verdict === "unknown") patch.assume(`${what} ${verb} hashable`);
}

export function requireOrdered(patch: PatchBuilder, type: Type, what: string): void {
  if (isKind(type, "set", "frozenset"))
    patch.refuse(`${what} are sets, which \`<\` does not put in one order`);
  if (!isTotallyOrdered(type)) patch.assume(`${what} have one consistent order, with no NaN among them`);
}

/** A list, a tuple or the like, as opposed to a string, a dict or an iterator. */
export function requireSequence(patch: PatchBuilder, expr: Expr): void {
  const type = typeOf(patch.model, expr);
  const isPlain = isProven(type, "list", "tuple", "deque", "values", "sequence") && !type.definition;
  if (!isPlain) patch.assume(`${patch.model.quote(expr)} is a list or a tuple, not a string or an iterator`);
}

const usesReflection = remembered((model: Model, frame: Frame): boolean =>
  descendants(frame).some(
    (node) =>
      (node.kind === "Call" && /^(?:locals|eval|exec)$/.test(calleeName(model, node) ?? "")) ||
      (node.kind === "Call" && calleeName(model, node) === "vars" && node.args.length === 0),
  ),
);

/** New or dropped variables must not show: not as class attributes, nor through `locals()`. */
export function requirePrivateNames(patch: PatchBuilder, at: Node): void {
  const frame = frameOf(at);
  if (frame.kind === "ClassDef")
    patch.refuse("a new variable in a class body would become an attribute of the class");
  if (frame.kind === "Lambda") patch.refuse("a lambda has no room for another statement");
  if (usesReflection(patch.model, frame))
    patch.refuse("the code around it looks at its own variables by name");
}

/** The `try` and `with` statements that may stop an exception from `node`, within its function. */
export function catchersOf(model: Model, node: Node): (Try | With)[] {
  const catchers: (Try | With)[] = [];
  const frame = frameOf(node);
  for (let inner = node; inner !== frame && inner.parent; inner = inner.parent) {
    const outer = inner.parent;
    if (outer.kind === "Try" && inner !== outer.finalizer && (inner === outer.body || outer.finalizer))
      catchers.push(outer);
    if (
      outer.kind === "With" &&
      inner === outer.body &&
      !outer.items.every(({ context }) => isProven(typeOf(model, context), "file"))
    )
      catchers.push(outer);
  }
  return catchers;
}

/**
 * For a patch that changes what is raised, or when. That is harmless only if the exception ends the
 * run, so the file must not catch it: neither here nor around a call that leads here.
 */
export function requireUncaught(
  patch: PatchBuilder,
  node: Node,
  exceptions: RegExp,
  depth: number = 3,
): void {
  const { model } = patch;
  for (const catcher of catchersOf(model, node)) {
    if (catcher.kind === "Try") {
      const catches = ({ exception }: Try["handlers"][number]): boolean =>
        !exception ||
        /\b(?:Base)?Exception\b/.test(model.text(exception)) ||
        exceptions.test(model.text(exception));
      if (contains(catcher.body, node) && catcher.handlers.some(catches))
        patch.refuse("the file catches the exception that it raises, which the patch would change");
      continue;
    }
    for (const { context } of catcher.items) {
      if (/suppress|raises/i.test(model.text(context)))
        patch.refuse("the file catches the exception that it raises, which the patch would change");
      patch.assume(`${model.quote(context)} does not swallow exceptions`);
    }
  }
  const frame = frameOf(node);
  if (frame.kind !== "FunctionDef" || depth === 0) return;
  for (const site of callersOf(model, frame))
    if (frameOf(site.node) !== frame) requireUncaught(patch, site.node, exceptions, depth - 1);
}

/** A variable that is brought up to date only after `loop` must not be read when an exception cuts that short. */
export function requireNoPartialReads(patch: PatchBuilder, variable: Variable, loop: Node): void {
  for (const catcher of catchersOf(patch.model, loop)) {
    const isReadOutside = variable.reads.some(
      (read) =>
        !contains(catcher.body, read) &&
        bindingsAt(patch.model, variable, read).bindings.some(
          (binding) => contains(catcher.body, binding) || binding.end < loop.start,
        ) &&
        (read.start > catcher.body.start || hasLoopAround(catcher)),
    );
    const isKept =
      hasLoopAround(catcher) && variable.bindings.some((binding) => !contains(catcher.body, binding));
    if (isReadOutside || isKept)
      patch.refuse(`\`${variable.name}\` may be read after an exception has cut the loop short`);
  }
}

function hasLoopAround(node: Node): boolean {
  const frame = frameOf(node);
  for (let outer = node.parent; outer && outer !== frame; outer = outer.parent)
    if (outer.kind === "For" || outer.kind === "While") return true;
  return false;
}

/** The values that `region` leaves in its variables are never read. */
export function requireUnreadAfter(patch: PatchBuilder, variables: Iterable<Variable>, region: Range): void {
  const { model } = patch;
  for (const variable of variables) {
    const isRead = variable.reads.some(
      (read) =>
        !contains(region, read) &&
        bindingsAt(model, variable, read).bindings.some((binding) => contains(region, binding)),
    );
    const isDeleted = variable.bindings.some(({ node }) => node.kind === "Delete");
    const isNonlocal = startingIn(variable.bindings, region).some(
      ({ name }) => frameOf(name) !== frameOfVariable(variable),
    );
    if (isRead || isDeleted || isNonlocal) patch.refuse(`\`${variable.name}\` is used after the loop`);
    if (variable.scope === model.scopes.module) patch.assume(`no other module reads \`${variable.name}\``);
  }
}

/** Neither the value nor anything in it can be changed. */
export function isFrozen(type: Type): boolean {
  if (type.kind === "never") return true;
  if (type.evidence !== "proven") return false;
  return (
    isScalar(type) ||
    type.kind === "range" ||
    (isKind(type, "tuple", "frozenset") && (type.members ?? [itemOf(type)]).every(isFrozen))
  );
}

export interface Stability {
  /** Changes that the patch itself deals with. */
  except?: readonly Node[];
  /** Only which objects the collection holds matters, not what is in them. */
  shallow?: boolean;
}

/** Everything that `expr` reads has the same value all through `region` as just before it. */
export function requireStable(
  patch: PatchBuilder,
  expr: Node,
  region: Node,
  { except = [], shallow = false }: Stability = {},
): void {
  const { model } = patch;
  if (runsLater(model, expr, region.parent ?? region))
    patch.refuse("it is in a generator that may run after the collection has changed");
  for (const place of placesIn(model, expr)) {
    const root = stepsOf(model, place)?.root;
    const variable = root && model.variableOf(root);
    if (
      !root ||
      !variable ||
      /^(?:Import|FunctionDef|ClassDef)$/.test(place === root ? (variable.bindings[0]?.node.kind ?? "") : "")
    )
      continue;
    const rebinds = startingIn(variable.bindings, region).filter(({ node }) => !except.includes(node));
    const changes = changesTo(model, place, [region], true).filter(({ node }) => !except.includes(node));
    if (rebinds.length > 0 || changes.length > 0)
      patch.refuse(`${model.quote(place)} changes while the loop runs`);
    const command = commandOn(model, place, [region]);
    if (command) patch.refuse(`${model.quote(command.callee)} probably changes ${model.quote(place)}`);
    const type = typeOf(model, place);
    const isLocal =
      frameOfVariable(variable) === frameOf(region) && foreignBindings(model, variable).length === 0;
    if (place === root && isLocal && isFrozen(type)) continue;
    const contents = [itemOf(type), ...(type.kind === "dict" ? [type.value ?? UNKNOWN] : [])];
    if (place === root && isUnshared(model, root, region) && (shallow || contents.every(isFrozen))) continue;
    requireNoInterference(patch, place, region, except, shallow || contents.every(isFrozen));
  }
}

/** Nothing that runs in `region` changes an object that others can reach. */
function requireNoInterference(
  patch: PatchBuilder,
  place: Expr,
  region: Node,
  except: readonly Node[],
  shallow: boolean,
): void {
  const { model } = patch;
  const name = model.quote(place);
  const type = typeOf(model, place);
  const variable = model.variableOf(stepsOf(model, place)?.root as Expr & { kind: "Name" }) as Variable;
  for (const { kind, node } of effectsOf(model, [region])) {
    if (kind === "outside" || except.some((allowed) => contains(allowed, node) && kind === "mutate"))
      continue;
    if (kind === "suspend")
      patch.assume(
        `nothing changes ${name} while the function is suspended at \`${node.kind === "Yield" ? "yield" : "await"}\``,
      );
    else if (kind === "mutate") requireDistinct(patch, place, node as Expr, shallow, type);
    else if (
      kind === "assign" &&
      !variable.bindings.some((binding) => frameOf(binding.name) !== frameOfVariable(variable))
    )
      continue;
    else if (kind === "assign") patch.refuse(`${name} is assigned by a function that may run meanwhile`);
    else if (!isExcused(model, node, place)) patch.assume(`no code that the loop runs changes ${name}`);
  }
  // A callback of this file that changes it may be called by code that we cannot see.
  const elsewhere = changesOf(model, variable).some(
    ({ node }) =>
      frameOf(node) !== frameOf(region) &&
      contains(frameOf(region), node) &&
      frameOf(region).kind !== "Module",
  );
  if (elsewhere && effectsOf(model, [region]).some(({ kind }) => kind === "call"))
    patch.refuse(`${name} is changed by a nested function that may run meanwhile`);
}

/** Reading the place itself is covered by what is assumed of its type. */
function isExcused(model: Model, node: Node, place: Expr): boolean {
  return (
    !callSiteAt(model, node) &&
    executedIn(place).some((part) => part.kind === node.kind && model.sameCode(part, node))
  );
}

function requireDistinct(
  patch: PatchBuilder,
  place: Expr,
  changed: Expr,
  shallow: boolean,
  type: Type,
): void {
  const { model } = patch;
  if (
    changed.kind === "Attribute" &&
    changed.parent?.kind !== "Attribute" &&
    changed.parent?.kind !== "Subscript" &&
    !isMutableContainer(typeOf(model, changed))
  ) {
    // Setting an attribute matters only to a place, or a part of one, that goes through one of that name.
    if (
      shallow &&
      !descendants(place).some((part) => part.kind === "Attribute" && part.name === changed.name)
    )
      return;
  }
  const other = typeOf(model, changed);
  const isOtherKind =
    isProven(other, other.kind) &&
    isProven(type, type.kind) &&
    other.kind !== type.kind &&
    type.kind !== "sequence";
  if (shallow && place.kind === "Name" && isOtherKind) return;
  patch.assume(`changing ${model.quote(changed)} does not change ${model.quote(place)}`);
}

/** Working `expr` out a different number of times goes unnoticed. */
export function requirePure(patch: PatchBuilder, expr: Node): void {
  const { model } = patch;
  const effects = effectsOf(model, [expr]);
  const isVisible =
    effects.some(({ kind }) => kind !== "call" && kind !== "implicit") ||
    descendants(expr).some(({ kind }) => kind === "Walrus");
  if (isVisible) patch.refuse(`${model.quote(expr)} has effects of its own`);
  // An operator on an untyped value needs no mention of its own beside what is assumed of that value.
  if (effects.some(({ kind }) => kind === "call") || (effects.length > 0 && patch.assumes.size === 0))
    patch.assume(`${model.quote(expr)} has no side effects`);
}

/** It cannot be told which of two equal values is which. `True` in a list of ints is taken for 1. */
export function areInterchangeable(type: Type): boolean {
  return isTotallyOrdered(type);
}
