// The slow code in a function that its usual call does not pay for: it is seldom reached, or amortised.

import { startingIn } from "../../source/text.js";
import type { Node, Parameter } from "../../syntax/ast.js";
import { descendants } from "../../syntax/walk.js";
import { mutationsOf } from "../effects/mutations.js";
import { extendsItself } from "../loops/collection-growth.js";
import { assignedValue, type Variable } from "../semantic/binder.js";
import { exitOf, exitTestsOf, guardsOf, isConditional } from "../semantic/control-flow.js";
import type { Mutation } from "../semantic/direct-mutations.js";
import { argumentFor, type Callable, type CallSite } from "../semantic/functions.js";
import { type Loop } from "../semantic/loops.js";
import { conditionsAt } from "../semantic/path-conditions.js";
import { type Place, placeOf } from "../semantic/places.js";
import { isConstant, variablesIn } from "../semantic/qualified-names.js";
import { soleBinding } from "../semantic/reaching-definitions.js";
import type { Model } from "../semantic/semantic-model.js";
import { contextOf } from "../semantic/use-context.js";
import { isFirstUse } from "./branch-frequency.js";
import { type Operation } from "./linear-operations.js";

/** A parameter that must be true, or false, for a call to reach some code. */
export type Switch = [parameter: string, isOn: boolean];

/** Not on the way to an exception, and not behind a check for a remembered result, unless it is the memory that is searched. */
export function isUsualPath(model: Model, node: Node, callable: Callable, searched: Place): boolean {
  for (let inner = node; inner !== callable && inner.parent; inner = inner.parent) {
    const isRaising =
      inner.kind === "Raise" ||
      (inner.kind === "Block" &&
        inner.statements.at(-1)?.kind === "Raise" &&
        inner.parent.kind !== "FunctionDef");
    if (isRaising || inner.kind === "Handler") return false;
  }
  if (guardsOf(node, callable).some((test) => isFirstUse(model, test))) return false;
  if (callable.kind === "Lambda") return true;
  return !callable.body.statements.some((statement) => {
    const [branch] = statement.kind === "If" && statement.end <= node.start ? statement.branches : [];
    const last = branch && exitOf(branch.body) ? branch.body.statements.at(-1) : undefined;
    const kept =
      last?.kind === "Return" && last.value && last.value.kind !== "Name"
        ? placeOf(model, last.value)
        : undefined;
    return (
      kept &&
      !(kept.variable === searched.variable && kept.path.startsWith(`${searched.path}[`)) &&
      mutationsOf(model, kept.variable).some(
        (change) => change.path === kept.path && change.start > statement.end && change.end <= callable.end,
      )
    );
  });
}

export function switchesAt(model: Model, node: Node, callable: Callable): Switch[] {
  return conditionsAt(node, callable).flatMap(({ test, holds }): Switch[] => {
    const only = soleBinding(model, test);
    return only?.node.parent === callable && only.node.kind === "Parameter" ? [[only.name.id, holds]] : [];
  });
}

/** The call gives, or leaves at its default, a constant that keeps it from the slow code. */
export function isSwitchedOff(site: CallSite, switches: readonly Switch[]): boolean {
  const { node, callee } = site;
  const unpacks =
    node.kind === "Call" &&
    (node.args.some(({ kind }) => kind === "Starred") || node.keywords.some(({ name }) => !name));
  return switches.some(([name, isOn]) => {
    const parameter = callee.parameters.find((each) => each.name.id === name) as Parameter;
    const value = argumentFor(site, parameter) ?? (unpacks ? undefined : parameter.default);
    return isOn ? isConstant(value, "False") || isConstant(value, "None") : isConstant(value, "True");
  });
}

/** What a function empties as it goes through it is paid for by whoever filled it. */
export function isEmptied(
  model: Model,
  { variable, path }: Place,
  callable: Callable,
  isConcatenation: boolean,
): boolean {
  return (
    !isConcatenation &&
    ownMutations(model, variable, callable).some(
      (change) =>
        change.path === path &&
        (change.kind === "clear" || (change.kind === "rebind" && !extendsItself(model, change))),
    )
  );
}

function ownMutations(model: Model, variable: Variable, callable: Callable): Mutation[] {
  return model.of(variable) === model ? startingIn(mutationsOf(model, variable), callable) : [];
}

/** Every call adds its input and then keeps only what is left over: `self.rest = self.rest[used:]`. */
export function isCarryOver(model: Model, { variable, path }: Place, callable: Callable): boolean {
  const [first, ...later] = ownMutations(model, variable, callable).filter((change) => change.path === path);
  const isCut = ({ node }: Mutation): boolean => {
    const value = node.kind === "Attribute" ? assignedValue(node) : undefined;
    return value?.kind === "Subscript" && value.index.kind === "Slice" && !isConditional(node, callable);
  };
  return first?.kind === "grow" && !isConditional(first.node, callable) && later.some(isCut);
}

/** A copy that the function stores or hands on is its output, which no algorithm makes smaller. */
export function isPartOfResult({ node, action, name }: Operation): boolean {
  if (action !== "copy") return false;
  const role = contextOf(node);
  if (role.kind === "assigned") return name === "join" || role.targets.some(({ kind }) => kind !== "Name");
  return name === "join" || !/^(?:operand|method|searched)$/.test(role.kind);
}

/** It ends at an item that is marked as the last, whatever the function was asked. */
export function stopsAtTerminator(model: Model, loop: Loop): boolean {
  const tests = exitTestsOf(loop.node);
  return (
    tests.length > 0 &&
    tests.every(
      (test) =>
        [...variablesIn(model, test)].every((variable) => loop.variables.has(variable)) &&
        !descendants(test).some(({ kind }) => kind === "Call" || kind === "Attribute"),
    )
  );
}
