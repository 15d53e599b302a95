// What a function's own text shows: its body, its decorators, and which argument fills which parameter.

import type { Expr, FunctionDef, Lambda, Node, Parameter } from "../../syntax/ast.js";
import { executedIn } from "../../syntax/walk.js";
import { frameOf } from "./binder.js";
import { decoratorNames } from "./classes.js";
import { isInStub } from "./import-resolver.js";
import { memoizedPerTree } from "./query.js";
import type { Model } from "./semantic-model.js";

export type Callable = FunctionDef | Lambda;

/** A call, the read of a property, or an operator on an object of the project, with the function that it runs. */
export interface CallSite {
  node: Expr;
  callee: Callable;
  /** The object whose method it is, if that is written. */
  receiver: Expr | undefined;
  /** The first parameter is filled without an argument. */
  bound: boolean;
  /** What runs is this function, which the callee returns, and which sees the callee's parameters. */
  closure?: Callable;
}

/** Only this file is expected to call it: it is nested, or its name starts with one underscore. */
export function isPrivate(definition: Callable): boolean {
  return (
    definition.kind === "Lambda" ||
    frameOf(definition).kind === "FunctionDef" ||
    /^_(?!_\w+__$)/.test(definition.name.id)
  );
}

/** `undefined` where the default applies, or where unpacking hides which argument it is. */
export function argumentFor(site: CallSite, parameter: Parameter): Expr | undefined {
  const index = site.callee.parameters.indexOf(parameter) - (site.bound ? 1 : 0);
  if (index < 0) return site.receiver;
  if (site.node.kind !== "Call" || parameter.flavor === "args" || parameter.flavor === "kwargs")
    return undefined;
  const named = site.node.keywords.find(({ name }) => name === parameter.name.id);
  if (named || parameter.flavor === "keyword-only") return named?.value;
  const leading = site.node.args.slice(0, index + 1);
  return leading.some(({ kind }) => kind === "Starred") ? undefined : leading[index];
}

export function parameterFor(site: CallSite, argument: Expr): Parameter | undefined {
  return site.callee.parameters.find((parameter) => argumentFor(site, parameter) === argument);
}

export const bodyNodes = memoizedPerTree((_: Model, callable: Callable): Node[] => executedIn(callable.body));

export const isGenerator = memoizedPerTree(
  (model: Model, callable: Callable): boolean =>
    model.text(callable).includes("yield") && bodyNodes(model, callable).some(({ kind }) => kind === "Yield"),
);

export const returnedValues = memoizedPerTree(
  (model: Model, callable: Callable): readonly (Expr | undefined)[] => {
    if (callable.kind === "Lambda") return [callable.body];
    return bodyNodes(model, callable)
      .filter((node) => node.kind === "Return")
      .map(({ value }) => value);
  },
);

/** A decorator whose name says that it remembers results. */
export function isCached(model: Model, callable: Callable): boolean {
  return (
    callable.kind === "FunctionDef" &&
    decoratorNames(model, callable).some((name) => /cache|memo|lazy|reify/i.test(name))
  );
}

/** Its body is what runs: it is no stub, and no decorator replaces it with something else. */
export function isPlain(model: Model, callable: Callable): boolean {
  if (isInStub(model, callable)) return false;
  return (
    callable.kind === "Lambda" ||
    decoratorNames(model, callable).every((name) => /^(?:staticmethod|classmethod|property)$/.test(name))
  );
}

export function nameOf(callable: Callable): string {
  return callable.kind === "Lambda" ? "lambda" : callable.name.id;
}
