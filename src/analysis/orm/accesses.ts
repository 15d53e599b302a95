// Whether one expression goes to the database. It does not say how often: that is for per-row.ts.

import type { Attribute, Call, Expr, Node } from "../../syntax/ast.js";
import { lastWord } from "../../syntax/nodes.js";
import { binderOf, frameOf } from "../semantic/binder.js";
import { keywordOf, methodCall } from "../semantic/qualified-names.js";
import type { Model } from "../semantic/semantic-model.js";
import { contextOf } from "../semantic/use-context.js";
import { callSiteAt } from "../types/call-graph.js";
import { metaOption } from "./entities.js";
import { isEvaluated, wasEvaluated } from "./evaluation.js";
import {
  calledWord,
  filledIn,
  importsModels,
  loadedInFile,
  usesDjango,
  usesSqlAlchemy,
} from "./file-signs.js";
import { relationAt } from "./infer-attribute.js";
import { DJANGO, effectOf, type Library, plainName, SQLALCHEMY } from "./libraries.js";
import { isLeftOut, isLoaded } from "./loads.js";
import { isSession } from "./query-methods.js";
import { statementAt } from "./raw-sql.js";
import { columnOf, type Relation } from "./relations.js";
import type { Context, LazyQuery, Row, Value } from "./values.js";

export type Access = {
  /** The code that does it. */
  node: Expr;
  library: Library | "db-api";
  /** The code shows that it queries, and nothing out of sight can have spared the query. */
  isCertain: boolean;
} &
  /** A row fetches what its query did not load, and keeps it. */
  (
    | { kind: "relation"; row: Row; relation: Relation }
    | { kind: "column"; row: Row; column: string }
    /** A related manager runs a query. `isRefined` says that no plain prefetch would serve it. */
    | { kind: "related"; row: Row | undefined; relation: Relation; method: string; isRefined: boolean }
    | { kind: "query"; method: string; query?: LazyQuery }
    | { kind: "write"; method: string; target: Value | undefined }
  );

export function accessAt(context: Context, node: Node): Access | undefined {
  if (node.kind === "Call") return accessByCall(context, node) ?? evaluationAt(context, node);
  if (node.kind !== "Attribute" || binderOf(node)) return undefined;
  if (node.parent?.kind === "Call" && node.parent.callee === node) return undefined;
  const row = context.valueOf(node.object);
  if (row?.kind !== "row") return undefined;
  return (
    lazyLoadAt(context, row, node, node.name, relationAt(context.model, row, node)) ??
    evaluationAt(context, node)
  );
}

function isSeen({ origin }: Row): boolean {
  return origin.start !== undefined && !origin.isUncertain;
}

/** The query lacks it, and nothing else in sight has loaded it. */
function isMissing({ model }: Context, row: Row | undefined, relation: Relation, node: Node): boolean {
  if (row && isLoaded(row.loads, relation)) return false;
  const { name } = relation;
  const homes = [model.main, model.of(node)];
  if (!(row && isSeen(row)) && homes.some((home) => loadedInFile(home).has(name))) return false;
  const frames = [node, row?.itemOf].flatMap((each) => (each ? frameOf(each) : []));
  return !frames.some((frame) => filledIn(model, frame).has(name));
}

/** What reading an attribute of a row fetches. */
export function lazyLoadAt(
  context: Context,
  row: Row,
  node: Expr,
  name: string,
  relation: Relation | undefined,
): Access | undefined {
  const { model } = context;
  const { library } = row.entity;
  const shared = { node, library, row, isCertain: isSeen(row) };
  const column = columnOf(model, row.entity, name);
  const isDeferred = column !== undefined && isLeftOut(row.loads, column);
  const loads =
    relation &&
    (library === "django" ? !relation.isMany : relation.strategy !== "query") &&
    isMissing(context, row, relation, node) &&
    !isInIdentityMap(row, relation);
  if ((!loads && !isDeferred) || isAssignedHere(model, row, node, name)) return undefined;
  if (loads)
    return { ...shared, kind: "relation", relation, isCertain: isSeen(row) && !!relation.declaration };
  return column && { ...shared, kind: "column", column: column.name };
}

/** The code gives the row that attribute itself. */
function isAssignedHere(model: Model, row: Row, node: Expr, name: string): boolean {
  const target =
    row.itemOf && "target" in row.itemOf && row.path.length === 0 ? row.itemOf.target : undefined;
  return (
    filledIn(model, frameOf(node)).has(`${model.text(node)}=`) ||
    (target !== undefined && filledIn(model, frameOf(target)).has(`${model.text(target)}.${name}=`))
  );
}

/** SQLAlchemy finds the parent that a row was reached from without a query, and so does Django for one-to-one. */
function isInIdentityMap({ path, entity }: Row, relation: Relation): boolean {
  const last = path.at(-1);
  if (!last || relation.isMany) return false;
  if (last.relation.declaration && last.relation.declaration === relation.declaration)
    return last.relation.name !== relation.name;
  return (
    entity.library === "sqlalchemy" && last.relation.isMany && relation.target().name === last.entity.name
  );
}

/** Running `query` at `node`, by `method` or by iterating it. */
export function runOf(context: Context, query: LazyQuery, node: Expr, method: string): Access | undefined {
  const { through, row } = query;
  const { library } = row.entity;
  if (query.isEmpty) return undefined;
  if (!through)
    return { kind: "query", node, library, method, query, isCertain: row.origin.start !== undefined };
  const { owner, relation } = through;
  const ordering = row.entity.definition && metaOption(context.model, row.entity.definition, "ordering");
  const isServed = DJANGO.servedByPrefetch.test(method) || (method === "first" && ordering !== undefined);
  const isRefined = through.isRefined || !isServed || library !== "django";
  if (!isRefined && !isMissing(context, owner, relation, node)) return undefined;
  const isCertain = owner !== undefined && (isRefined || isSeen(owner));
  return { kind: "related", node, library, row: owner, relation, method, isRefined, isCertain };
}

/** A lazy query that is built here, and that the code around it runs. */
function evaluationAt(context: Context, node: Call | Attribute): Access | undefined {
  if (!isEvaluated(context.model, node)) return undefined;
  const query = context.valueOf(node);
  if (query?.kind !== "query" || query.isKept) return undefined;
  const { start } = query.row.origin;
  // A `Select` runs only when a session is given it.
  if (start?.kind === "Call" && calledWord(start) === "select") return undefined;
  const use = contextOf(node);
  return runOf(context, query, pickingCall(query, node), use.kind === "method" ? use.name : "all");
}

/** The call in a chain that picks the rows. A finding stays on it when options are added behind it. */
function pickingCall({ row }: LazyQuery, node: Expr): Expr {
  for (let method = methodCall(node); method; method = methodCall(method.receiver))
    if (effectOf(row.entity.library, method.name) !== "shapes") return method.call;
  return node;
}

function accessByCall(context: Context, node: Call): Access | undefined {
  const { model } = context;
  if (DJANGO.shortcuts.has(calledWord(node)))
    return { kind: "query", node, library: "django", method: "get", isCertain: true };
  const method = methodCall(node);
  if (!method) return undefined;
  const { name, receiver } = method;
  const statement = name === "execute" ? statementAt(model, node, receiver) : undefined;
  if (statement) {
    const { writes, ...rest } = statement;
    return {
      ...rest,
      node,
      method: name,
      ...(writes ? { kind: "write", target: undefined } : { kind: "query" }),
    };
  }
  const mayRun = effectOf("django", name) ?? effectOf("sqlalchemy", name) ?? DJANGO.rowMethods.get(name);
  const target = mayRun ? context.valueOf(receiver) : undefined;
  if (target?.kind === "query") return accessByMethod(context, target, node, name);
  return accessByRow(model, target, method) ?? accessBySession(context, method);
}

function accessByMethod(context: Context, query: LazyQuery, node: Call, name: string): Access | undefined {
  const { library } = query.row.entity;
  const method = plainName(library, name);
  const effect = effectOf(library, method) ?? "";
  if (effect === "writes" || effect === "writes-in-bulk")
    return { kind: "write", node, library, method, target: query, isCertain: true };
  // A query that is built and then streamed is reported where it is built.
  if (!/^(?:fetches|computes)/.test(effect) && !(effect === "streams" && query.isKept)) return undefined;
  const receiver = methodCall(node)?.receiver;
  const isCached = /^(?:count|exists)$/.test(method) && receiver && wasEvaluated(context.model, receiver);
  return isCached && library === "django" ? undefined : runOf(context, query, node, method);
}

type MethodCall = NonNullable<ReturnType<typeof methodCall>>;

/** `save`, `delete` or `refresh_from_db`. A form has `save` too, and a stored file has both. */
function accessByRow(
  model: Model,
  target: Value | undefined,
  { call, receiver, name }: MethodCall,
): Access | undefined {
  const effect = DJANGO.rowMethods.get(name);
  if (!effect || call.args.length > 0) return undefined;
  const isRow = target?.kind === "row" && target.entity.library === "django";
  const home = model.of(call);
  const mayBeRow =
    !target &&
    (receiver.kind === "Name" || lastWord(receiver) === "instance") &&
    !/(?:form|formset|serializer|file|image|storage)s?$/i.test(lastWord(receiver)) &&
    !keywordOf(call, "save") &&
    (usesDjango(home) || importsModels(home)) &&
    !callSiteAt(model, call);
  if (!isRow && !mayBeRow) return undefined;
  const shared = { node: call, library: "django", method: name.replace(/^a/, ""), isCertain: isRow } as const;
  return effect === "writes" ? { ...shared, kind: "write", target } : { ...shared, kind: "query" };
}

function accessBySession(context: Context, { call, receiver, name }: MethodCall): Access | undefined {
  const { model } = context;
  const [first] = call.args;
  const isExecutor = SQLALCHEMY.executors.has(name);
  if (!first || (!isExecutor && name !== "get" && name !== "refresh")) return undefined;
  const given = context.valueOf(first);
  const isKnown = isExecutor ? given?.kind === "query" : given?.kind === (name === "get" ? "entity" : "row");
  const looksRight = isExecutor
    ? /^select\(/.test(model.text(first))
    : name === "get" && call.args.length === 2 && /^(?:\w+\.)?[A-Z][a-z]\w*$/.test(model.text(first));
  if (!(isExecutor && isKnown) && !((isKnown || looksRight) && isSession(model, receiver))) return undefined;
  const isCertain = isKnown || usesSqlAlchemy(model.of(call));
  return { kind: "query", node: call, library: "sqlalchemy", method: name, isCertain };
}
