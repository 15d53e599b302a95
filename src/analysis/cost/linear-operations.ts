// Recognizes the single operations whose time grows with a collection: `x in items`, `items.pop(0)`,
// `sorted(items)`. Whether a loop repeats one is for repetition.ts.

import type { Call, Compare, Expr, Node, Parameter, Subscript } from "../../syntax/ast.js";
import { FUNCTIONS, METHODS } from "../base/builtins.js";
import { isCollection, isKind, isNumber, isText, type Type } from "../base/type.js";
import { type Confidence, confidenceIn, doubt, weakest } from "../heuristics/confidence.js";
import { binderOf, frameOf, sourceOf } from "../semantic/binder.js";
import { isModule, knownFunction } from "../semantic/builtin-lookup.js";
import { classNamed, methodOf, ownerClass, receiverClass } from "../semantic/classes.js";
import { type Callable, isPrivate, nameOf } from "../semantic/functions.js";
import { isCallback } from "../semantic/loops.js";
import { countsFromEnd, samePlace } from "../semantic/places.js";
import { calleeName, callOf, integerValue, methodCall } from "../semantic/qualified-names.js";
import { perTree, query } from "../semantic/query.js";
import { resolved, soleBinding } from "../semantic/reaching-definitions.js";
import type { Model } from "../semantic/semantic-model.js";
import { contextOf } from "../semantic/use-context.js";
import { knownCall } from "../types/builtin-calls.js";
import { argumentsPassedTo, callSiteAt } from "../types/call-graph.js";
import { shallowTypeOf } from "../types/infer-variable.js";

export type Action =
  | "membership" // x in items
  | "search" // index, count, remove
  | "text-search" // find or `in` on a string, from its start
  | "prefix-count" // text.count(x, 0, end)
  | "front" // pop(0), insert(0, x), del items[0]
  | "middle" // the same anywhere but at the ends
  | "index" // queue[at], on a deque
  | "sort"
  | "reduce" // max, sum
  | "copy" // list(items), items.copy()
  | "slice";

export interface Operation {
  node: Expr;
  action: Action;
  /** The function, method or keyword: `sorted`, `index`, `in`, `del`. */
  name: string;
  subject: Expr;
  /** What is looked for. */
  needle?: Expr | undefined;
  /** That the subject is of a type on which this is slow. */
  confidence: Confidence;
}

const SLOW_METHODS: ReadonlySet<string> = new Set([
  ...["pop", "insert", "join", "search"],
  ...[FUNCTIONS, ...Object.values(METHODS)].flatMap((table) =>
    [...table].flatMap(([name, { walks, walked }]) =>
      walks || walked !== undefined ? name.replace(/^.*\./, "") : [],
    ),
  ),
]);

export function operationAt(model: Model, node: Node): Operation | undefined {
  return mayBeOperation(model, node) ? knownOperationAt(model, node) : undefined;
}

/** What the operation at `node` would go through, where its form shows that. */
export function possibleSubjects(model: Model, node: Node): Expr[] {
  if (!mayBeOperation(model, node)) return [];
  if (node.kind === "Compare") return node.operands.slice(1);
  if (node.kind === "Binary") return [node.left];
  if (node.kind !== "Call") return [];
  const known = knownFunction(model, node);
  if (known) return known.walks ? node.args.slice(0, 2) : [];
  const method = methodCall(node);
  if (!method || method.name === "search") return [];
  return method.name === "join" ? node.args : [method.receiver, ...node.args];
}

/** Dismisses most nodes by their form alone. */
export function mayBeOperation(model: Model, node: Node): boolean {
  switch (node.kind) {
    case "Attribute":
      return node.name === "index" || node.name === "count" || node.name === "__contains__";
    case "Call":
      return node.callee.kind !== "Attribute" || SLOW_METHODS.has(node.callee.name);
    case "Compare":
      return node.operators[0] === "in" || node.operators[0] === "not in";
    case "Subscript":
      return node.index.kind === "Slice" || binderOf(node)?.kind === "Delete" || mentionsDeque(model);
    case "Binary":
      return node.operator === "-" || node.operator === "|";
    default:
      return node.kind === "Starred";
  }
}

const mentionsDeque = perTree((model: Model): boolean => /deque/i.test(model.file.source.text));

const knownOperationAt = query<Node, Operation | undefined>(
  { seed: undefined, same: (a, b) => a?.action === b?.action },
  (model, node) => {
    if (node.kind === "Compare") return membershipAt(model, node);
    if (node.kind === "Subscript") return subscriptAt(model, node);
    if (node.kind === "Call") return callAt(model, node);
    if (node.kind === "Binary") {
      const type = shallowTypeOf(model, node.left);
      const isSet = isKind(type, "set", "frozenset") && type.evidence !== "hinted";
      return isSet ? operation(node, "copy", node.operator, node.left, "medium") : undefined;
    }
    if (node.kind === "Starred") {
      const rest = sourceOf(node.value);
      return rest && model.sameCode(rest, node.value)
        ? operation(node, "front", "unpack", rest, "medium")
        : undefined;
    }
    if (node.kind !== "Attribute" || !isCallback(model, node)) return undefined;
    const action = node.name === "__contains__" ? "membership" : "search";
    return operation(
      node,
      action,
      node.name,
      node.object,
      sequenceConfidence(shallowTypeOf(model, node.object)),
    );
  },
);

function operation(
  node: Expr,
  action: Action,
  name: string,
  subject: Expr,
  confidence: Confidence | undefined,
): Operation | undefined {
  return confidence && { node, action, name, subject, confidence };
}

function sequenceConfidence(type: Type): Confidence | undefined {
  if (isKind(type, "list", "tuple", "deque", "values")) return confidenceIn(type);
  return isKind(type, "sequence", "array") ? "medium" : undefined;
}

function membershipAt(model: Model, node: Compare): Operation | undefined {
  const [needle, subject, third] = node.operands;
  if (!needle || !subject || third) return undefined;
  const type = shallowTypeOf(model, subject);
  if (isText(type))
    return { node, action: "text-search", name: "in", subject, needle, confidence: confidenceIn(type) };
  const confidence = isKind(type, "unknown", "iterable")
    ? untypedConfidence(model, subject)
    : sequenceConfidence(type);
  return confidence && { node, action: "membership", name: "in", subject, needle, confidence };
}

/** A plain parameter is as likely a list as anything. Other untyped values are mostly sets, dicts and strings. */
export function untypedConfidence(model: Model, subject: Expr): Confidence {
  return doubt(model, "unknown-type", !isPlainParameter(model, resolved(model, subject))) ?? "medium";
}

/** It comes straight from a caller that we cannot see, and goes nowhere that would want more than a list. */
function isPlainParameter(model: Model, expr: Expr, hops: number = 2): boolean {
  const binding = soleBinding(model, expr);
  const parameter = binding?.node;
  if (expr.kind !== "Name" || parameter?.kind !== "Parameter" || frameOf(expr) !== parameter.parent)
    return false;
  const callable = parameter.parent as Callable;
  const isHandedOut = model.variableOf(expr)?.reads.some((read) => {
    const role = contextOf(read);
    if (role.kind !== "argument") return false;
    const wanted = callOf(model, role.call, "isinstance")?.args[1];
    if (wanted) return classNamed(model, wanted) !== undefined;
    return !knownCall(model, role.call) && !callSiteAt(model, role.call);
  });
  if (isHandedOut || receiverClass(model, model.variableOf(expr))) return false;
  if (isPeerOfReceiver(model, parameter)) return false;
  // The call from the checked file is judged by its own argument.
  if (model !== model.main) return true;
  const passed = argumentsPassedTo(model, parameter).filter(
    (argument) => isPrivate(callable) || frameOf(argument).kind === "FunctionDef",
  );
  return passed.length === 0
    ? frameOf(callable).kind !== "FunctionDef"
    : hops > 0 && passed.some((argument) => isPlainParameter(model, argument, hops - 1));
}

/** The other operand of `__sub__` or `intersection` is another set of the same class, with a `__contains__` of its own. */
function isPeerOfReceiver(model: Model, parameter: Parameter): boolean {
  const method = parameter.parent as Callable;
  const owner = ownerClass(method);
  const isOperator =
    /^__(?:[ri]?(?:add|sub|mul|and|x?or)|[lg][te]|eq|ne)__$/.test(nameOf(method)) ||
    METHODS.frozenset?.has(nameOf(method).replace(/_update$/, ""));
  return isOperator === true && owner !== undefined && methodOf(model, owner, "__contains__") !== undefined;
}

function positionAction(model: Model, position: Expr): "front" | "middle" | undefined {
  const value = integerValue(position);
  if (value !== undefined) return value < 0 ? undefined : value === 0 ? "front" : "middle";
  return countsFromEnd(model, position) ? undefined : "middle";
}

function subscriptAt(model: Model, node: Subscript): Operation | undefined {
  const { object, index } = node;
  const binder = binderOf(node);
  const type = shallowTypeOf(model, object);
  if (type.kind === "deque" && index.kind !== "Slice")
    return integerValue(index) === undefined && !countsFromEnd(model, index)
      ? operation(node, "index", "[]", object, confidenceIn(type))
      : undefined;
  if (!binder) {
    // Slices of arrays and memory views share their data.
    // So does what is handed to a read, to be filled.
    const isFilled =
      node.parent?.kind === "Call" &&
      /^(?:read|recv)/.test(methodCall(node.parent)?.name ?? "") &&
      node.parent.args.includes(node);
    const copies =
      isKind(type, "list", "tuple") || (isKind(type, "sequence", "unknown") && !isFilled) || isText(type);
    return index.kind === "Slice" && copies
      ? operation(node, "slice", "slice", object, confidenceIn(type))
      : undefined;
  }
  const isHead =
    index.kind === "Slice" &&
    index.upper &&
    (!index.lower || integerValue(index.lower) === 0) &&
    index.upper.kind !== "Unary";
  if (binder.kind !== "Delete") {
    const prepends = index.kind === "Slice" && isHead && integerValue(index.upper) === 0;
    return prepends ? operation(node, "front", "insert", object, shiftConfidence(type, true)) : undefined;
  }
  const action =
    index.kind === "Slice"
      ? isHead
        ? "front"
        : index.upper
          ? "middle"
          : undefined
      : positionAction(model, index);
  return action && operation(node, action, "del", object, shiftConfidence(type, integerValue(index) === 0));
}

/** `telling` says that the shape alone suggests a list. */
function shiftConfidence(type: Type, telling: boolean): Confidence | undefined {
  if (type.kind === "list") return confidenceIn(type);
  return type.kind === "sequence" || (telling && type.kind === "unknown") ? "medium" : undefined;
}

function callAt(model: Model, node: Call): Operation | undefined {
  const callee = resolved(model, node.callee);
  // Most calls are told apart by their name alone, which spares inferring the type of their receiver.
  if (callee.kind === "Attribute" && !SLOW_METHODS.has(callee.name)) return undefined;
  const method = callee.kind === "Attribute" ? { receiver: callee.object, name: callee.name } : undefined;
  const [first, second, third] = node.args;
  // A pattern's `search` takes the text first, and `re.search` second.
  const text =
    method?.name === "search"
      ? callOf(model, node, "re.search")
        ? second
        : second
          ? undefined
          : first
      : undefined;
  if (text)
    return isText(shallowTypeOf(model, text))
      ? operation(node, "text-search", "search", text, "medium")
      : undefined;
  if (method?.name === "count" && third && integerValue(second) === 0)
    return operation(node, "prefix-count", "count", method.receiver, "medium");
  if (method && first && !isModule(model, method.receiver)) {
    const { name, receiver } = method;
    const type = shallowTypeOf(model, receiver);
    // A list's `insert` returns nothing, so one whose result is asked for belongs to another class.
    if (
      name === "insert" &&
      type.evidence === "hinted" &&
      /^(?:tested|assigned|compared)$/.test(contextOf(node).kind)
    )
      return undefined;
    if ((name === "pop" && !second) || (name === "insert" && node.args.length === 2)) {
      const action = positionAction(model, first);
      // Keeping a list sorted with `bisect` is the cure that we recommend elsewhere.
      if (calleeName(model, resolved(model, first))?.startsWith("bisect.")) return undefined;
      return action && operation(node, action, name, receiver, shiftConfidence(type, action === "front"));
    }
    if (name === "join" && !second && isText(type)) return operation(node, "copy", name, first, "high");
    if (/^(?:index|count|remove|find)$/.test(name) && !second) {
      if (isText(type))
        return {
          node,
          action: "text-search",
          name,
          subject: receiver,
          needle: first,
          confidence: confidenceIn(type),
        };
      // A deque finds and drops its own first item at once, and what is not known as a list may be one.
      const wanted = resolved(model, first);
      if (
        type.kind !== "list" &&
        wanted.kind === "Subscript" &&
        integerValue(wanted.index) === 0 &&
        samePlace(model, wanted.object, receiver)
      )
        return undefined;
      const untyped =
        type.kind === "unknown" && name === "remove" ? untypedConfidence(model, receiver) : undefined;
      const found =
        name === "find"
          ? undefined
          : operation(node, "search", name, receiver, sequenceConfidence(type) ?? untyped);
      // `.index(",")` on something untyped is a search in a string.
      const inText = type.evidence === "hinted" && type.kind === "sequence" && first.kind === "String";
      return found && { ...found, needle: first, action: inText ? "text-search" : "search" };
    }
  }
  return walkAt(model, node);
}

/** A builtin that goes through all of its subject, or of an argument. */
function walkAt(model: Model, node: Call): Operation | undefined {
  const known = knownCall(model, node);
  const argument = known?.walked === undefined ? undefined : node.args[known.walked];
  if (known?.isMethod && argument) {
    const confidence = sequenceConfidence(shallowTypeOf(model, argument));
    if (confidence) return operation(node, "reduce", known.name, argument, confidence);
  }
  const subject = known?.isMethod ? known.subject : (argument ?? known?.subject);
  if (!subject || !known?.walks || known.walks === "search" || subject.kind === "Starred") return undefined;
  if (node.args.length > 1 && callOf(model, node, "min", "max")) return undefined;
  const type = shallowTypeOf(model, subject);
  if (isNumber(type) || (known.containersOnly && (isText(type) || !isCollection(type)))) return undefined;
  // Ranges, shapes and queries have a `union` too.
  if (known.isMethod && argument && type.evidence === "hinted") return undefined;
  // A copy of what cannot change is the thing itself.
  const isCopy = known.name === type.kind || known.name === "copy.copy" || known.name === "copy";
  if (isCopy && isKind(type, "tuple", "frozenset", "bytes", "str")) return undefined;
  const isCertain = !isKind(type, "unknown", "mixed", "external", "instance");
  // Of an untyped value, `x.copy()` and `x.lower()` do not show that it is large.
  const doubtful =
    known.name === "splitlines"
      ? false
      : (known.isMethod && known.name !== "sort" && known.name !== "reverse" && !isCertain) ||
        isText(type) ||
        METHODS.str?.has(known.name) ||
        known.name === "copy.copy";
  return operation(
    node,
    known.walks,
    known.name,
    subject,
    weakest(doubt(model, "short-text", doubtful), isCertain ? confidenceIn(type) : "medium"),
  );
}

/** A count over all of a text up to some offset. */
export function countedPrefixAt(model: Model, node: Call | Subscript): { text: Expr; end: Expr } | undefined {
  if (node.kind === "Call") {
    const found = node.args.length === 3 ? operationAt(model, node) : undefined;
    return found?.action === "prefix-count" ? { text: found.subject, end: node.args[2] as Expr } : undefined;
  }
  if (node.index.kind !== "Slice" || node.index.lower || !node.index.upper) return undefined;
  const role = contextOf(node);
  const [name] = role.kind === "assigned" ? role.targets : [];
  const roles = name?.kind === "Name" ? (model.variableOf(name)?.reads.map(contextOf) ?? []) : [role];
  return roles.some((use) => use.kind === "method" && /^(?:count|splitlines)$/.test(use.name))
    ? { text: node.object, end: node.index.upper }
    : undefined;
}
