// What the methods of a query give, and how SQLAlchemy starts and runs one.

import type { Call, Expr } from "../../syntax/ast.js";
import { calleeName, keywordOf, methodCall } from "../semantic/qualified-names.js";
import type { Model } from "../semantic/semantic-model.js";
import { typeOf } from "../types/infer-expression.js";
import { unreadable } from "./entities.js";
import { calledWord } from "./file-signs.js";
import { DJANGO, effectOf, plainName, SQLALCHEMY } from "./libraries.js";
import { afterDjangoMethod, afterLoaderOptions } from "./load-options.js";
import { ANYTHING, without } from "./loads.js";
import {
  asItemOf,
  type Context,
  itemIn,
  type LazyQuery,
  listOf,
  rowOf,
  type Value,
  withLoads,
  withOrigin,
} from "./values.js";

/** What a method that the library defines returns. */
export function resultOfMethod(
  context: Context,
  query: LazyQuery,
  call: Call,
  method: string,
): Value | undefined {
  const { library } = query.row.entity;
  const effect = effectOf(library, method);
  if (effect === "same") return { ...query, isKept: false };
  const next = refined(query, call);
  const row = next.isProjected ? undefined : { ...next.row, itemOf: undefined };
  switch (effect) {
    case "narrows":
      return next;
    case "shapes":
      return shaped(context, next, call, method);
    case "combines":
      return withOrigin(next, { obstacle: `a query takes no more options after \`${method}\`` });
    case "projects":
      return { ...next, isProjected: true };
    case "empties":
      return { ...next, isEmpty: true };
    case "streams": {
      // Without a chunk size, Django before 5.0 ignores `prefetch_related` here.
      const keeps = call.args.length + call.keywords.length > 0;
      const loads = keeps ? next.row.loads : without(next.row.loads, "prefetch");
      return listOf(row && { ...row, loads, origin: { ...row.origin, isStreamed: !keeps } });
    }
    case "fetches-one":
      return row;
    case "fetches-all":
      return row && { kind: "list", item: row, isShort: query.isShort };
    case "fetches-by-key":
      return row && { kind: "dict", item: row };
    case "writes": {
      const made = row && { ...row, loads: ANYTHING, isNew: true };
      if (method.endsWith("_or_create")) return { kind: "tuple", members: [made, undefined] };
      return plainName(library, method) === "create" ? made : undefined;
    }
    default:
      return undefined;
  }
}

/** A query made from another. One from a related manager no longer belongs to its owner's query. */
export function refined(query: LazyQuery, start: Expr): LazyQuery {
  const { through, row } = query;
  if (!through || through.isRefined) return { ...query, isKept: false };
  const own = { ...row, origin: { start }, path: [], itemOf: undefined };
  return { ...query, isKept: false, row: own, through: { ...through, isRefined: true } };
}

function shaped(context: Context, query: LazyQuery, call: Call, method: string): LazyQuery {
  const { loads } = query.row;
  if (method === "select_for_update" || method === "with_for_update")
    return withOrigin(query, { obstacle: "the query locks its rows, and would lock the related ones too" });
  const after =
    method === "options"
      ? afterLoaderOptions(context.model, loads, call.args)
      : afterDjangoMethod(context, loads, method, call.args);
  // A new option has to follow those that are there, since Django reads a `Prefetch` only if it comes first.
  return after === loads ? query : withOrigin(withLoads(query, after), { end: call });
}

/** A method that neither the library nor any class in sight defines. Most give a query again. */
export function resultOfUnknownMethod(query: LazyQuery, call: Call, method: string): Value | undefined {
  if (query.row.entity.library === "sqlalchemy")
    return method === "paginate" ? listOf(itemIn(query)) : undefined;
  if (/^(?:get|create|make|build|bulk|update|delete|is|has)_/.test(method)) return undefined;
  const next = withOrigin({ ...refined(query, call), isKept: true }, { isUncertain: true });
  return /prefetch|related|load|^with_|optimi[sz]e/.test(method) ? withLoads(next, ANYTHING) : next;
}

export function isSession(model: Model, expr: Expr): boolean {
  const { origin } = typeOf(model, expr);
  if (origin?.endsWith("Session")) return origin.startsWith("sql");
  return /(?:^|[._])(?:session|sess|db)(?:\(\))?$/i.test(model.text(expr));
}

/** `session.query(Book)` or `select(Book)`. */
export function startedQuery(context: Context, call: Call): LazyQuery | undefined {
  const { model } = context;
  const word = calledWord(call);
  const [first, second] = call.args;
  if (!first || first.kind === "String" || (word !== "query" && word !== "select")) return undefined;
  const named = context.valueOf(first);
  const entity = named?.kind === "entity" && named.entity.library === "sqlalchemy" ? named.entity : undefined;
  const receiver = methodCall(call)?.receiver;
  const isOurs =
    entity ??
    (SQLALCHEMY.statements.test(calleeName(model, call) ?? "") ||
      (receiver &&
        isSession(model, receiver) &&
        /^(?:\w+\.)*(?:[A-Z]|func\b|model$|cls\b)/.test(model.text(first))));
  if (!isOurs) return undefined;
  const isProjected = second !== undefined || (!entity && first.kind !== "Name");
  return { kind: "query", row: rowOf(entity ?? unreadable("sqlalchemy"), call), isProjected };
}

/** What a session gives for `execute`, `scalars`, `scalar` or `get`, and a result for its own methods. */
export function resultOfSession(
  context: Context,
  call: Call,
  receiver: Expr,
  method: string,
): Value | undefined {
  const form = SQLALCHEMY.executors.get(method);
  const given = form || method === "get" ? context.valueOf(call.args[0]) : undefined;
  if (given?.kind === "entity" && method === "get" && isSession(context.model, receiver)) {
    const row = rowOf(given.entity, call);
    return keywordOf(call, "options") ? { ...row, loads: ANYTHING } : row;
  }
  const row = given?.kind === "query" && form ? itemIn(given) : undefined;
  if (!row || form === "instance") return row;
  return listOf(form === "tuples" ? { kind: "tuple", members: [row] } : row);
}

export function resultOfCollectionMethod(whole: Value, method: string): Value | undefined {
  if (whole.kind === "dict") {
    if (method === "items") return listOf({ kind: "tuple", members: [undefined, whole.item] });
    return method === "values" ? listOf(whole.item) : undefined;
  }
  if (whole.kind !== "list") return undefined;
  if (SQLALCHEMY.sameRows.test(method) || DJANGO.pages.test(method) || method === "copy") return whole;
  const first = whole.item.kind === "tuple" ? whole.item.members[0] : whole.item;
  if (method === "scalars") return listOf(first);
  if (method.startsWith("scalar")) return asItemOf(first, undefined);
  return /^(?:first|one|one_or_none)$/.test(method) ? itemIn(whole) : undefined;
}
