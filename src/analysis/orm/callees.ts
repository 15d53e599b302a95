// Which function of the project a call or a property runs, given what is known of its receiver. That
// knows more than the call graph does: that the items of `Book.objects.all()` are books, for one.

import type { Attribute, Call, ClassDef, Expr, FunctionDef } from "../../syntax/ast.js";
import { lastWord } from "../../syntax/nodes.js";
import { frameOf } from "../semantic/binder.js";
import {
  ancestors,
  decoratorNames,
  isProperty,
  methodOf,
  ownerClass,
  receiverOf,
} from "../semantic/classes.js";
import {
  argumentFor,
  bodyNodes,
  type Callable,
  type CallSite,
  isCached,
  nameOf,
  returnedValues,
} from "../semantic/functions.js";
import type { Model } from "../semantic/semantic-model.js";
import { callSiteAt } from "../types/call-graph.js";
import { annotatedValue } from "./annotated-values.js";
import { firstOf } from "./entities.js";
import { effectOf } from "./libraries.js";
import { anyOf, type Context, itemIn, listOf, type Value, withOrigin } from "./values.js";

export interface Entered {
  callee: Callable;
  inside: Context;
  /** The object whose method it is. */
  receiver: Value | undefined;
  /** Absent where a framework makes the call. */
  site?: CallSite;
}

function classesOf(value: Value | undefined): readonly ClassDef[] {
  if (value?.kind === "query") return value.classes ?? [];
  const definition =
    value && ("entity" in value ? value.entity : value.kind === "instance" ? value : undefined)?.definition;
  return definition ? [definition] : [];
}

export function methodOn(model: Model, value: Value | undefined, name: string): FunctionDef | undefined {
  return firstOf(classesOf(value), (definition) => methodOf(model, definition, name));
}

/** The `self` that a call of `super()` stands for. */
export function selfBehind(model: Model, expr: Expr): Expr | undefined {
  const method = expr.kind === "Call" && lastWord(expr.callee) === "super" ? frameOf(expr) : undefined;
  return method?.kind === "FunctionDef" ? receiverOf(model, method)?.name : undefined;
}

function siteAt(context: Context, node: Call | Attribute): CallSite | undefined {
  const { model } = context;
  const attribute = node.kind === "Call" ? node.callee : node;
  if (attribute.kind !== "Attribute") return callSiteAt(model, node);
  const { object, name } = attribute;
  const self = selfBehind(model, object);
  const receiver = context.valueOf(self ?? object);
  if (!receiver) return callSiteAt(model, node);
  // What a manager's `get_queryset` loads is known already.
  if (receiver.kind === "query" && !self && effectOf(receiver.row.entity.library, name)) return undefined;
  const owner = self && ownerClass(frameOf(self));
  const callee = owner
    ? firstOf(ancestors(model, owner).slice(1), (base) => methodOf(model, base, name))
    : methodOn(model, receiver, name);
  if (!callee || isProperty(model, callee) !== (node.kind === "Attribute")) return undefined;
  const isOnClass = receiver.kind === "entity" && !decoratorNames(model, callee).includes("classmethod");
  return {
    node,
    callee,
    receiver: self ?? object,
    bound: receiverOf(model, callee) !== undefined && !isOnClass,
  };
}

export function enteredAt(context: Context, node: Call | Attribute): Entered | undefined {
  const site = siteAt(context, node);
  if (!site) return undefined;
  const { callee } = site;
  const inside = context.enter(node, callee, (parameter) => context.valueOf(argumentFor(site, parameter)));
  return inside && { callee, inside, receiver: context.valueOf(site.receiver), site };
}

/** A function that a framework or a builtin calls with one value, after its `self` if it is given one. */
export function enteredWith(
  context: Context,
  call: object,
  callee: Callable | undefined,
  ...values: (Value | undefined)[]
): Entered | undefined {
  const inside = callee && context.enter(call, callee, (each) => values[callee.parameters.indexOf(each)]);
  return inside && { callee, inside, receiver: values[0] };
}

/** What the function returns, or yields. */
export function resultOf({ callee, inside }: Entered): Value | undefined {
  const { model } = inside;
  const home = model.of(callee);
  const annotated = (): Value | undefined =>
    callee.kind === "FunctionDef" ? annotatedValue(home, callee.returns) : undefined;
  const yields = bodyNodes(model, callee).filter((node) => node.kind === "Yield");
  const items = yields.map(({ value, delegates }) =>
    delegates ? itemIn(inside.valueOf(value)) : inside.valueOf(value),
  );
  if (yields.length > 0) return listOf(anyOf(items)) ?? annotated();
  const values = returnedValues(model, callee).map((value) => inside.valueOf(value));
  const result = anyOf(values);
  if (result?.kind !== "query") return result ?? annotated();
  const kept = isCached(model, callee) ? { ...result, isKept: true } : result;
  if (values.every((value) => value?.kind === "query")) return kept;
  return withOrigin(kept, {
    isUncertain: true,
    obstacle: `\`${nameOf(callee)}\` does not always return a query`,
  });
}
