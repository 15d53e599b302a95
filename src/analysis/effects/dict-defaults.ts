// Counting and grouping in a dict, with the missing key handled by hand.

import type { Block, Expr, If, Node, Statement, Subscript } from "../../syntax/ast.js";
import { enclosing, sibling } from "../../syntax/walk.js";
import { type Binding, frameOf } from "../semantic/binder.js";
import { samePlace } from "../semantic/places.js";
import { calleeName, callOf, integerValue, keywordOf, methodCall } from "../semantic/qualified-names.js";
import { resolved, soleBinding } from "../semantic/reaching-definitions.js";
import type { Model } from "../semantic/semantic-model.js";
import { withCallees } from "../types/call-graph.js";
import { typeOf } from "../types/infer-expression.js";

export interface Tally {
  /** A `count` adds one, a `sum` any other amount, and a `group` appends to a list or adds to a set. */
  form: "count" | "sum" | "group";
  table: Expr;
  key: Expr;
  /** The last of the one or two statements that it takes. */
  last: Statement;
}

/** `[]`, `{}`, `set()` and the like. */
export function emptyKindOf(model: Model, value: Expr): string | undefined {
  if (value.kind === "List") return value.items.length === 0 ? "list" : undefined;
  if (value.kind === "Dict") return value.entries.length === 0 ? "dict" : undefined;
  const call = callOf(model, value, "list", "dict", "set");
  return call && call.args.length + call.keywords.length === 0 ? calleeName(model, call) : undefined;
}

/** `table[key] = value`, and nothing more. */
export function storeIn(statement: Node | undefined): { target: Subscript; value: Expr } | undefined {
  if (statement?.kind !== "Assign" || statement.annotation || !statement.value) return undefined;
  const [target, second] = statement.targets;
  return target?.kind === "Subscript" && !second ? { target, value: statement.value } : undefined;
}

export function tallyAt(model: Model, statement: Statement): Tally | undefined {
  return statement.kind === "If" ? testedTally(model, statement) : defaultedTally(model, statement);
}

/** `table[key] = table.get(key, 0) + 1`. */
function defaultedTally(model: Model, statement: Statement): Tally | undefined {
  const store = storeIn(statement);
  if (store?.value.kind !== "Binary" || store.value.operator !== "+") return undefined;
  const { object: table, index: key } = store.target;
  const method = methodCall(store.value.left);
  const [asked, fallback] = method?.name === "get" ? method.call.args : [];
  if (!method || !asked || integerValue(fallback) !== 0) return undefined;
  if (!model.sameCode(method.receiver, table) || !model.sameCode(asked, key)) return undefined;
  return { form: integerValue(store.value.right) === 1 ? "count" : "sum", table, key, last: statement };
}

/** `if key not in table:` starts the entry; the `else`, or the next statement, adds to it. */
function testedTally(model: Model, statement: If): Tally | undefined {
  const [branch, second] = statement.branches;
  if (branch?.test.kind !== "Compare" || second) return undefined;
  const [key, table, third] = branch.test.operands;
  const [operator] = branch.test.operators;
  if (!key || !table || third || (operator !== "in" && operator !== "not in")) return undefined;
  const [missing, present] =
    operator === "in" ? [statement.orElse, branch.body] : [branch.body, statement.orElse];
  const only = (block: Block | undefined): Statement | undefined =>
    block?.statements.length === 1 ? block.statements[0] : undefined;
  const isEntry = (expr: Expr): boolean =>
    expr.kind === "Subscript" && model.sameCode(expr.object, table) && model.sameCode(expr.index, key);
  const first = storeIn(only(missing));
  const step = present ? only(present) : sibling(statement, 1);
  if (!first || !step || !isEntry(first.target)) return undefined;
  const found = { table, key, last: present ? statement : step };
  if (step.kind === "AugAssign" && step.operator === "+" && isEntry(step.target)) {
    const startsAtZero = present ? model.sameCode(first.value, step.value) : integerValue(first.value) === 0;
    return startsAtZero ? { ...found, form: integerValue(step.value) === 1 ? "count" : "sum" } : undefined;
  }
  const method = step.kind === "ExprStatement" ? methodCall(step.value) : undefined;
  const [added] =
    method && /^(?:append|add)$/.test(method.name) && isEntry(method.receiver) ? method.call.args : [];
  const [member, other] = "items" in first.value ? first.value.items : [];
  const startsEmpty = present
    ? added && member && !other && model.sameCode(member, added)
    : added && emptyKindOf(model, first.value);
  return startsEmpty ? { ...found, form: "group" } : undefined;
}

/** It starts as `{}` in this function, so its author is free to start it as something else. */
export function isPlainNewDict(model: Model, table: Expr): boolean {
  const value = resolved(model, table);
  return emptyKindOf(model, value) === "dict" && frameOf(value) === frameOf(table);
}

/** Reads by key from what may be a `defaultdict`, where a read can add the key. */
export function defaultingReadsAmong(model: Model, nodes: readonly Node[]): Subscript[] {
  return nodes.filter((node): node is Subscript => {
    if (node.kind !== "Subscript" || typeOf(model, node.object).kind !== "dict") return false;
    const made = resolved(model, node.object);
    return made.kind !== "Dict" && made.kind !== "Comprehension" && !callOf(model, made, "dict");
  });
}

/** The reads under `root` that may add a key to what is known to be a `defaultdict`. */
export function keysAddedByReading(model: Model, root: Node): Subscript[] {
  return defaultingReadsAmong(model, withCallees(model, root)).filter(
    ({ object, index }) =>
      /defaultdict/i.test(typeOf(model, object).origin ?? "") && !isKeyOf(model, index, object),
  );
}

/** `key` comes from a loop or a `key=` function over `table` or its keys, so it is there already. */
export function isKeyOf(model: Model, key: Expr, table: Expr): boolean {
  const binding = soleBinding(model, key);
  const source = binding && drawnFrom(model, binding);
  if (!source) return false;
  const items = callOf(model, source, "list", "tuple", "sorted")?.args[0] ?? source;
  const view = methodCall(items);
  return samePlace(model, view?.name === "keys" ? view.receiver : items, table);
}

function drawnFrom(model: Model, { name, node }: Binding): Expr | undefined {
  if (node.kind === "For" || node.kind === "Clause") return node.target === name ? node.iterable : undefined;
  const callback = node.kind === "Parameter" && !node.default ? node.parent : undefined;
  const call =
    callback?.kind === "Lambda"
      ? callOf(model, enclosing(callback, "Call"), "sorted", "min", "max")
      : undefined;
  return call?.args.length === 1 && keywordOf(call, "key") === callback ? call.args[0] : undefined;
}
