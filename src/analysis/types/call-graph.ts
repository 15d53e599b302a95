// Which function of the project a call runs, who in its file calls a function, and which argument is which.

import { contains, type Range } from "../../source/text.js";
import type { Attribute, Expr, FunctionDef, Node, Parameter } from "../../syntax/ast.js";
import { descendants, enclosing } from "../../syntax/walk.js";
import { addTo } from "../base/multimap.js";
import { assignedValue, binderOf, type Frame, frameOf } from "../semantic/binder.js";
import {
  ancestors,
  classNamed,
  decoratorNames,
  isProperty,
  methodOf,
  ownerClass,
  receiverClass,
  receiverOf,
} from "../semantic/classes.js";
import { argumentFor, bodyNodes, type Callable, type CallSite } from "../semantic/functions.js";
import { definitionsOf, importedVariable, importsFromProject } from "../semantic/import-resolver.js";
import { callOf } from "../semantic/qualified-names.js";
import { memoized, perTree } from "../semantic/query.js";
import type { Model } from "../semantic/semantic-model.js";
import { contextOf } from "../semantic/use-context.js";
import { classOf } from "./infer-variable.js";

export function callSiteAt(model: Model, node: Node): CallSite | undefined {
  return node.kind === "Call" ? siteOfCall(model, node) : findCallSite(model, node);
}

const siteOfCall = memoized(findCallSite);

function findCallSite(model: Model, node: Node): CallSite | undefined {
  if (node.kind === "Attribute") {
    const method = mayBeProperty(model, node.name) && !binderOf(node) ? methodAt(model, node) : undefined;
    return method && isProperty(model, method)
      ? { node, callee: method, receiver: node.object, bound: true }
      : undefined;
  }
  const special = specialMethodAt(model, node);
  if (special || node.kind !== "Call") return special;
  const constructed = classNamed(model, node.callee);
  const initializer = constructed && methodOf(model, constructed, "__init__");
  if (initializer) return { node, callee: initializer, receiver: undefined, bound: true };
  const target = callableAt(model, node.callee);
  return target && { node, ...target };
}

/** The setter or deleter of a property, which writing to `target` runs. */
export function setterAt(model: Model, target: Node): CallSite | undefined {
  if (target.kind !== "Attribute" || !mayBeProperty(model, target.name) || !binderOf(target))
    return undefined;
  const suffix = binderOf(target)?.kind === "Delete" ? ".deleter" : ".setter";
  const getter = methodAt(model, target);
  const callee = (getter && model.variableOf(getter.name))?.bindings
    .map(({ node }) => node)
    .find(
      (node): node is FunctionDef =>
        node.kind === "FunctionDef" && decoratorNames(model, node).some((name) => name.endsWith(suffix)),
    );
  return callee && { node: target, callee, receiver: target.object, bound: true };
}

/** `key in table`, `table[key]` and `len(table)`, where the project defines what they do. */
function specialMethodAt(model: Model, node: Node): CallSite | undefined {
  let receiver: Expr | undefined;
  let name = "__len__";
  if (node.kind === "Compare" && node.operators[0]?.endsWith("in"))
    [receiver, name] = [node.operands[1], "__contains__"];
  else if (node.kind === "Subscript")
    [receiver, name] = [
      node.object,
      binderOf(node)?.kind === "Delete" ? "__delitem__" : binderOf(node) ? "__setitem__" : "__getitem__",
    ];
  else if (node.kind === "Call" && node.callee.kind === "Name" && node.callee.id === "len")
    receiver = node.args[0];
  if (!receiver || !mayBeMethod(model, name) || classNamed(model, receiver)) return undefined;
  const callee = methodAt(model, { object: receiver, name });
  return callee ? { node: node as Expr, callee, receiver, bound: true } : undefined;
}

/** The function that an expression names, whether or not it is called there. */
export function callableAt(model: Model, expr: Expr): Omit<CallSite, "node"> | undefined {
  if (expr.kind === "Name" || importedVariable(model, expr)) {
    const all = definitionsOf(model, expr);
    const bindings = all.length > 1 ? all.filter(({ node }) => !isOverload(model, node)) : all;
    const only = bindings.length === 1 ? bindings[0] : undefined;
    const callee = only ? (assignedValue(only.name) ?? only.node) : undefined;
    return callee?.kind === "FunctionDef" || callee?.kind === "Lambda"
      ? { callee, receiver: undefined, bound: false }
      : undefined;
  }
  const method = expr.kind === "Attribute" ? methodAt(model, expr) : undefined;
  if (expr.kind !== "Attribute" || !method || isProperty(model, method)) return undefined;
  const onClass = classNamed(model, expr.object) && !decoratorNames(model, method).includes("classmethod");
  const bound = receiverOf(model, method) !== undefined && !onClass;
  return { callee: method, receiver: bound ? expr.object : undefined, bound };
}

function isOverload(model: Model, node: Node): boolean {
  return (
    node.kind === "FunctionDef" && decoratorNames(model, node).some((name) => name.endsWith(".overload"))
  );
}

function methodAt(
  model: Model,
  { object, name }: Pick<Attribute, "object" | "name">,
): FunctionDef | undefined {
  if (!mayBeMethod(model, name)) return undefined;
  if (callOf(model, object, "super")) {
    const owner = ownerClass(frameOf(object));
    const base = owner && ancestors(model, owner)[1];
    return base && methodOf(model, base, name);
  }
  const own = object.kind === "Name" ? receiverClass(model, model.variableOf(object)) : undefined;
  const definition = own ?? classOf(model, object);
  return definition && methodOf(model, definition, name);
}

function namesOfFunctions(model: Model, isWanted: (definition: FunctionDef) => boolean): Set<string> {
  const frames = [...model.scopes.byNode.keys()];
  return new Set(
    frames.flatMap((node) => (node.kind === "FunctionDef" && isWanted(node) ? node.name.id : [])),
  );
}

/** In a file that stands alone, these two dismiss most attributes without inferring a type. */
function mayBeMethod(model: Model, name: string): boolean {
  return model !== model.main || importsFromProject(model) || methodNames(model).has(name);
}

function mayBeProperty(model: Model, name: string): boolean {
  return model !== model.main || importsFromProject(model) || propertyNames(model).has(name);
}
export const methodNames = perTree((model: Model) =>
  namesOfFunctions(model, (node) => ownerClass(node) !== undefined),
);
const propertyNames = perTree((model: Model) => namesOfFunctions(model, (node) => isProperty(model, node)));

const attributesByName = perTree((model: Model): Map<string, Attribute[]> => {
  const table = new Map<string, Attribute[]>();
  for (const node of model.file.nodes) if (node.kind === "Attribute") addTo(table, node.name, node);
  return table;
});

/** Every `anything.name` in the file. */
export function attributesNamed(model: Model, name: string): Attribute[] {
  return attributesByName(model).get(name) ?? [];
}

/** The expressions that may name the function. */
export function referencesTo(model: Model, definition: FunctionDef): Expr[] {
  const owner = ownerClass(definition);
  if (!owner) return model.variableOf(definition.name)?.reads ?? [];
  const constructors = definition.name.id === "__init__" ? (model.variableOf(owner.name)?.reads ?? []) : [];
  return [...constructors, ...attributesNamed(model.of(definition), definition.name.id)];
}

export function callersOf(model: Model, definition: Callable, within?: Range): CallSite[] {
  if (definition.kind === "Lambda") return [];
  return referencesTo(model, definition)
    .filter((reference) => !within || contains(within, reference))
    .flatMap((reference) => {
      const { parent } = reference;
      const site = callSiteAt(
        model,
        parent?.kind === "Call" && parent.callee === reference ? parent : reference,
      );
      return site?.callee === definition ? [site] : [];
    });
}

/** Its callers, but for itself. */
export const otherCallersOf = memoized((model: Model, callee: Callable): CallSite[] => {
  return callersOf(model, callee).filter((site) => frameOf(site.node) !== callee);
});

/** What the file's other functions pass for a parameter. */
export function argumentsPassedTo(model: Model, parameter: Parameter): Expr[] {
  return otherCallersOf(model, parameter.parent as Callable).flatMap(
    (site) => argumentFor(site, parameter) ?? [],
  );
}

const callingFramesOf = memoized(
  (model: Model, callee: Callable): ReadonlySet<Frame> =>
    new Set(otherCallersOf(model, callee).map(({ node }) => frameOf(node))),
);

/** Whether `callee` is `caller`, or calls it back. */
export function isRecursive(model: Model, callee: Callable, caller: Node): boolean {
  return callee === caller || (caller.kind === "FunctionDef" && callingFramesOf(model, caller).has(callee));
}

/** What a call does is followed into the modules that the checked file calls, and no further. */
export function isWithinReach(model: Model, call: Node, callee: Callable): boolean {
  return model.isInMain(call) || model.of(call) === model.of(callee);
}

/** The nodes in `root`, and those in the functions within reach that it calls or hands to a call. */
export function withCallees(model: Model, root: Node): Node[] {
  const nodes = descendants(root);
  const seen = new Set<Callable>();
  for (const node of nodes) {
    const isHandedOver =
      (node.kind === "Name" || node.kind === "Attribute") && contextOf(node).kind === "argument";
    const callee =
      (isHandedOver ? callableAt(model, node) : undefined)?.callee ??
      (callSiteAt(model, node) ?? setterAt(model, node))?.callee;
    if (!callee || seen.has(callee) || !isWithinReach(model, node, callee)) continue;
    seen.add(callee);
    for (const inner of bodyNodes(model, callee)) nodes.push(inner);
  }
  return nodes;
}

/** The file calls it, and only from its top level. */
export function runsOnlyAtImport(model: Model, frame: Frame): boolean {
  const sites = frame.kind === "FunctionDef" ? callersOf(model, frame) : [];
  return (
    sites.length > 0 &&
    sites.every(({ node }) => frameOf(node).kind === "Module" && !enclosing(node, "If", "For", "While"))
  );
}
