// The value of a call: of a query's method, of a builtin that hands rows on, or of the project's own function.

import type { Attribute, Call, Expr } from "../../syntax/ast.js";
import { argumentsOf } from "../../syntax/nodes.js";
import { varies } from "../loops/invariance.js";
import { classNamed } from "../semantic/classes.js";
import type { Callable } from "../semantic/functions.js";
import { loopsAround } from "../semantic/loops.js";
import { keywordOf, methodCall } from "../semantic/qualified-names.js";
import { enteredAt, resultOf, selfBehind } from "./callees.js";
import { entityAt } from "./entities.js";
import { calledWord, mayUseDatabase } from "./file-signs.js";
import { DJANGO, effectOf } from "./libraries.js";
import { ANYTHING } from "./loads.js";
import {
  resultOfCollectionMethod,
  resultOfMethod,
  resultOfSession,
  resultOfUnknownMethod,
  startedQuery,
} from "./query-methods.js";
import { anyOf, asItemOf, type Context, itemIn, listOf, rowIn, rowOf, type Value } from "./values.js";
import { inheritedQueryset, querysetOf } from "./views.js";

/** Functions that give the items of their first argument again. */
const SAME_ITEMS = /^(?:list|tuple|set|frozenset|sorted|reversed|iter|islice|tqdm|deque)$/;

export function callValue(context: Context, call: Call): Value | undefined {
  const method = methodCall(call);
  const self = method && selfBehind(context.model, method.receiver);
  const receiver = context.valueOf(self ?? method?.receiver);
  if (method && receiver) return methodValue(context, call, receiver, method.name, self !== undefined);
  const known =
    startedQuery(context, call) ??
    (method && resultOfSession(context, call, method.receiver, method.name)) ??
    handedOn(context, call) ??
    constructed(context, call);
  if (known) return known;
  const entered = enteredAt(context, call);
  return entered && mayGiveRows(context, call, entered.callee) ? resultOf(entered) : undefined;
}

/** Spares reading the many functions that have nothing to do with a database. */
export function mayGiveRows(context: Context, call: Call | Attribute, callee: Callable): boolean {
  const args = call.kind === "Call" ? argumentsOf(call) : [];
  return mayUseDatabase(context.model.of(callee)) || args.some((arg) => rowIn(context.valueOf(arg)));
}

function methodValue(
  context: Context,
  call: Call,
  receiver: Value,
  name: string,
  isSuper: boolean,
): Value | undefined {
  const entered = enteredAt(context, call);
  const own = entered && resultOf(entered);
  if (own) return own;
  if (receiver.kind === "query") {
    if (entered) return undefined;
    return effectOf(receiver.row.entity.library, name)
      ? resultOfMethod(context, receiver, call, name)
      : resultOfUnknownMethod(receiver, call, name);
  }
  if (receiver.kind === "dict" && /^(?:get|pop)$/.test(name))
    return pickedBy(context, receiver.item, call.args[0]);
  if (receiver.kind !== "instance") return resultOfCollectionMethod(receiver, name);
  if (name === "get_queryset" && !entered) return inheritedQueryset(context, receiver.definition, call);
  if (name === "get_object" && (isSuper || !entered))
    return itemIn(querysetOf(context, receiver.definition, call));
  return handedOn(context, call);
}

/** The item under a key, which is another one in each iteration of the loop that changes the key. */
export function pickedBy(
  { model }: Context,
  item: Value | undefined,
  key: Expr | undefined,
): Value | undefined {
  return asItemOf(item, key && loopsAround(model, key).find((loop) => varies(model, key, loop))?.node);
}

function handedOn(context: Context, call: Call): Value | undefined {
  const word = calledWord(call);
  const argument = (index: number): Value | undefined => context.valueOf(call.args[index]);
  const items = (): (Value | undefined)[] => call.args.map((_, index) => itemIn(argument(index)));
  const shortcut = DJANGO.shortcuts.get(word);
  if (shortcut) {
    const given = argument(0);
    const row = given?.kind === "entity" ? rowOf(given.entity, call) : itemIn(given);
    return shortcut === "fetches-all" ? listOf(row) : row;
  }
  if (word === "filter_queryset") return argument(0);
  if (SAME_ITEMS.test(word) || DJANGO.passesRows.test(word)) {
    const given = argument(0);
    const item = itemIn(given);
    return item && { kind: "list", item, isShort: given && "isShort" in given && given.isShort };
  }
  if (word === "filter" && call.callee.kind === "Name") return listOf(itemIn(argument(1)));
  if (word === "chain") return listOf(anyOf(items()));
  if (word === "cast") return argument(1);
  if (/^(?:batched|chunked|chunks)$/.test(word)) return listOf(listOf(itemIn(argument(0))));
  if (word === "type" && call.args.length === 1) {
    const given = argument(0);
    return given?.kind === "row" ? { kind: "entity", entity: given.entity } : undefined;
  }
  if (word !== "enumerate" && word !== "zip" && word !== "groupby") return undefined;
  const [first] = items();
  const members = word === "zip" ? items() : [undefined, word === "groupby" ? listOf(first) : first];
  return members.some(Boolean) ? listOf({ kind: "tuple", members }) : undefined;
}

/** `Book(...)`, `get_model(...)`, or `BookQuerySet(self.model)` in a manager. */
function constructed(context: Context, call: Call): Value | undefined {
  const { model } = context;
  const word = calledWord(call);
  const lookedUp = word.endsWith("_model") ? entityAt(model, call) : undefined;
  if (lookedUp) return { kind: "entity", entity: lookedUp };
  if (!/^(?:[A-Z]|cls$|model$)/.test(word)) return undefined;
  const callee = context.valueOf(call.callee);
  if (callee?.kind === "entity") return { ...rowOf(callee.entity), loads: ANYTHING, isNew: true };
  const given = word.endsWith("QuerySet")
    ? context.valueOf(call.args[0] ?? keywordOf(call, "model"))
    : undefined;
  if (given?.kind !== "entity") return undefined;
  const definition = classNamed(model, call.callee);
  return { kind: "query", row: rowOf(given.entity, call), classes: definition && [definition] };
}
