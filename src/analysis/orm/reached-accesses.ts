// The accesses that some code makes through the functions, methods and properties that it calls.

import { contains } from "../../source/text.js";
import type { Block, Node } from "../../syntax/ast.js";
import { lastWord } from "../../syntax/nodes.js";
import { enclosing, oncePerNode } from "../../syntax/walk.js";
import { isFirstUse } from "../cost/branch-frequency.js";
import { binderOf } from "../semantic/binder.js";
import { isProperty } from "../semantic/classes.js";
import { guardsOf, statementsIn } from "../semantic/control-flow.js";
import {
  argumentFor,
  bodyNodes,
  type Callable,
  type CallSite,
  isCached,
  nameOf,
} from "../semantic/functions.js";
import { isInStub } from "../semantic/import-resolver.js";
import { comparisonIn, conditionsAt } from "../semantic/path-conditions.js";
import { isConstant, methodCall } from "../semantic/qualified-names.js";
import { soleBinding } from "../semantic/reaching-definitions.js";
import type { Model } from "../semantic/semantic-model.js";
import { attributesNamed } from "../types/call-graph.js";
import { type Access, accessAt } from "./accesses.js";
import { type Entered, enteredAt, enteredWith, methodOn } from "./callees.js";
import { mayGiveRows } from "./infer-call.js";
import { type Context, type Row, rowIn, type Value } from "./values.js";

export interface Reached {
  access: Access;
  /** The calls that lead to it, each with the name of what it runs. Empty if the code makes it itself. */
  chain: { node: Node; name: string }[];
  /** How many of those functions get there only on some condition. */
  conditions: number;
  /** One of them also writes to the database. */
  writes?: boolean;
}

export function direct(access: Access | undefined): Reached[] {
  return access ? [{ access, chain: [], conditions: 0 }] : [];
}

/** What `node` does itself, or else what the function behind it does. */
export function accessesFrom(context: Context, node: Node): Reached[] {
  if (node.kind === "String")
    return node.fields.flatMap(({ value }) => accessesByText(context, value, context.valueOf(value)));
  if (node.kind !== "Call" && node.kind !== "Attribute") return [];
  const access = accessAt(context, node);
  if (access) return direct(access);
  if (node.kind === "Call" && lastWord(node.callee) === "str")
    return accessesByText(context, node, context.valueOf(node.args[0]));
  // Of properties, only those of rows are followed.
  if (node.kind === "Attribute" && (binderOf(node) || context.valueOf(node.object)?.kind !== "row"))
    return [];
  const entered = enteredAt(context, node);
  const isRelevant = entered && (rowIn(entered.receiver) ?? mayGiveRows(context, node, entered.callee));
  return isRelevant ? accessesIn(entered, node) : [];
}

/** Turning a row into text runs its `__str__`. */
export function accessesByText(context: Context, node: Node, value: Value | undefined): Reached[] {
  const method = value?.kind === "row" ? methodOn(context.model, value, "__str__") : undefined;
  return accessesIn(enteredWith(context, {}, method, value), node);
}

/** The accesses of a function that `node` calls. Its writes are its purpose, and are left out. */
export function accessesIn(entered: Entered | undefined, node: Node): Reached[] {
  if (!entered) return [];
  const { callee, inside, receiver, site } = entered;
  const { model } = inside;
  // What is remembered on the object is worked out anew only for a new object.
  const isFresh = receiver?.kind === "row" && receiver.itemOf !== undefined;
  if (
    isInStub(model, callee) ||
    (isCached(model, callee) && !(isFresh && isComputedForEachRow(model, callee)))
  )
    return [];
  const link = { node, name: nameOf(callee) };
  const found = bodyNodes(model, callee).flatMap((inner) => {
    if (inner.kind !== "Call" && inner.kind !== "Attribute" && inner.kind !== "String") return [];
    const reached = accessesFrom(inside, inner);
    if (reached.length === 0 || isExceptional(inner, callee) || (site && isSwitchedOff(model, site, inner)))
      return [];
    const guards = guardsOf(inner, callee);
    if (!isFresh && guards.some((test) => isFirstUse(model, test))) return [];
    const isConditional = guards.length > 0 || followsResult(inner, callee);
    return reached.map((each) => ({
      ...each,
      chain: [link, ...each.chain],
      conditions: each.conditions + Number(isConditional),
    }));
  });
  const reads = found.filter(({ access }) => access.kind !== "write");
  const writes =
    reads.length < found.length ||
    bodyNodes(model, callee).some((inner) => /^(?:commit|flush)$/.test(methodCall(inner)?.name ?? ""));
  return writes ? reads.map((read) => ({ ...read, writes })) : reads;
}

/** A cached property runs once for each row, unless some code fills it in beforehand. */
function isComputedForEachRow(model: Model, callee: Callable): boolean {
  if (callee.kind !== "FunctionDef" || !isProperty(model, callee)) return false;
  return ![model.main, model.of(callee)].some((home) => attributesNamed(home, callee.name.id).some(binderOf));
}

/** The arguments of the call keep it from `node`, as when it passes what the function would otherwise fetch. */
function isSwitchedOff(model: Model, site: CallSite, node: Node): boolean {
  const { node: call, callee } = site;
  if (
    call.kind !== "Call" ||
    call.keywords.some(({ name }) => !name) ||
    call.args.some(({ kind }) => kind === "Starred")
  )
    return false;
  return conditionsAt(node, callee).some((condition) => {
    const comparison = comparisonIn(condition);
    const asksForNone = comparison?.operator.startsWith("is") && isConstant(comparison.right, "None");
    const subject = comparison && asksForNone ? comparison.left : condition.test;
    const only = soleBinding(model, subject);
    if (only?.node.kind !== "Parameter" || only.node.parent !== callee) return false;
    const needsValue = asksForNone ? comparison?.operator === "is not" : condition.holds;
    const given = argumentFor(site, only.node) ?? only.node.default;
    if (isConstant(given, "None") || (!asksForNone && isConstant(given, "False"))) return needsValue;
    return !needsValue && (isConstant(given, "True") || isConstant(only.node.default, "None"));
  });
}

function isExceptional(node: Node, callee: Callable): boolean {
  const outer = enclosing(node, "Raise", "Handler", "Assert");
  return outer !== undefined && contains(callee, outer);
}

/** An earlier `return` may have the answer already, as from a cache. One of a constant only turns a case away. */
function followsResult(node: Node, callee: Callable): boolean {
  return callee.kind === "FunctionDef" && endOfFirstResult(callee.body) <= node.start;
}

const endOfFirstResult = oncePerNode(
  (body: Block): number =>
    body.statements.find((statement) =>
      statementsIn(statement).some(
        (exit) =>
          exit.kind === "Return" &&
          /^(?:Name|Attribute|Subscript|Call|Compare)$/.test(exit.value?.kind ?? ""),
      ),
    )?.end ?? Infinity,
);

/** The row on which the access is made, if any. */
export function rowOfAccess(access: Access): Row | undefined {
  return "row" in access ? access.row : undefined;
}

/** Loading something along with the rows would spare it. */
export function isLoadable(access: Access): boolean {
  if (access.kind !== "related") return access.kind === "relation" || access.kind === "column";
  // A row that was fetched by itself gains nothing from a prefetch.
  return !access.isRefined && (!access.row || access.row.itemOf !== undefined);
}
