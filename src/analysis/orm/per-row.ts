// Which accesses a loop repeats for each of its rows.

import type { Attribute, Call, Node, StringLiteral } from "../../syntax/ast.js";
import { lastWord, argumentsOf } from "../../syntax/nodes.js";
import { frequencyOf } from "../cost/branch-frequency.js";
import { multipliersOf } from "../cost/work.js";
import { type Confidence, weakest } from "../heuristics/confidence.js";
import { varies } from "../loops/invariance.js";
import { classNamed } from "../semantic/classes.js";
import { importedVariable } from "../semantic/import-resolver.js";
import { callbackOf, type Loop, loopsAround } from "../semantic/loops.js";
import { methodCall } from "../semantic/qualified-names.js";
import type { Model } from "../semantic/semantic-model.js";
import { tripCountOf } from "../sizes/trip-count.js";
import { callableAt } from "../types/call-graph.js";
import { type Access, accessAt } from "./accesses.js";
import { enteredAt, enteredWith } from "./callees.js";
import { entityAt } from "./entities.js";
import { mayStartQuery, mayUseDatabase } from "./file-signs.js";
import type { ImplicitLoop } from "./framework-loops.js";
import { topContext } from "./infer-value.js";
import {
  accessesByText,
  accessesFrom,
  accessesIn,
  isLoadable,
  type Reached,
  rowOfAccess,
} from "./reached-accesses.js";
import { validated } from "./serializers.js";
import { type Context, itemIn, type Row, rowIn } from "./values.js";

export interface Repeated extends Reached {
  loop: Loop;
  /** The number of iterations, as in `len(books)`. */
  label: string;
  confidence: Confidence;
}

/** A page of rows has a fixed size, but a query for each of them is as wasteful as ever. */
function countOf(
  context: Context,
  node: Node,
  loop: Loop,
): Pick<Repeated, "label" | "confidence"> | undefined {
  const { model } = context;
  const [first] = multipliersOf(model, loop);
  const rows = context.valueOf(loop.header);
  const isRows =
    loop.node.kind !== "While" && (rows?.kind === "query" || rows?.kind === "list") && !rows.isShort;
  if (!isRows && (!first || tripCountOf(model, loop).deliberate)) return undefined;
  const frequency = frequencyOf(model, node, loop);
  const size = isRows ? tripCountOf(model, loop).doubts : first?.size.confidence;
  return {
    label: first?.label ?? "n",
    confidence: weakest(size, typeof frequency === "string" ? undefined : frequency),
  };
}

function repeated(context: Context, node: Node, reached: Reached): Repeated | undefined {
  const { model } = context;
  const { access, chain } = reached;
  const itemOf = rowOfAccess(access)?.itemOf;
  const around = loopsAround(model, node);
  // A row keeps what it has fetched, so only a new row fetches again.
  const isKept = access.kind === "relation" || access.kind === "column";
  // The loop that a helper has of its own is reported in the helper.
  const calls = [...chain.slice(1).map((link) => link.node), access.node];
  if (chain.length > 0 && !isKept && calls.some((call) => loopsAround(model, call).length > 0))
    return undefined;
  for (const loop of around) {
    if (frequencyOf(model, node, loop) === "once") return undefined;
    const count = isKept && loop.node !== itemOf ? undefined : countOf(context, node, loop);
    if (count && isOfAnotherModel(model, access, loop)) return undefined;
    if (count) return { ...reached, ...count, loop };
  }
  return undefined;
}

/** In `for model in models`, each query goes to another table. */
function isOfAnotherModel(model: Model, access: Access, loop: Loop): boolean {
  const query = access.kind === "query" ? access.query : access.kind === "write" ? access.target : undefined;
  const start = query?.kind === "query" && !query.through ? query.row.origin.start : undefined;
  const table =
    start?.kind === "Attribute" ? start.object : start?.kind === "Call" ? start.args[0] : undefined;
  return (
    table !== undefined && model.isInMain(table) && !entityAt(model, table) && varies(model, table, loop)
  );
}

function isCandidate(model: Model, node: Call | Attribute | StringLiteral): boolean {
  if (mayUseDatabase(model)) return true;
  // A function from another module may query, whatever this file looks like.
  const definition =
    node.kind === "Call" ? importedVariable(model, node.callee)?.bindings[0]?.node : undefined;
  return definition?.kind === "FunctionDef" && mayUseDatabase(model.of(definition));
}

/** `Schema.model_validate(row)`. */
function validationAt(context: Context, node: Node): Reached[] | undefined {
  const method = methodCall(node);
  if (!method || !/^(?:model_validate|from_orm)$/.test(method.name)) return undefined;
  const row = context.valueOf(method.call.args[0]);
  const schema = row?.kind === "row" ? classNamed(context.model, method.receiver) : undefined;
  if (!schema || row?.kind !== "row") return undefined;
  const link = { node, name: schema.name.id };
  return validated(context, schema, row).map((reached) => ({ ...reached, chain: [link, ...reached.chain] }));
}

/** The accesses that `node` makes in each iteration of a loop around it. */
export function repeatedAccessesAt(model: Model, node: Call | Attribute | StringLiteral): Repeated[] {
  if (!isCandidate(model, node) || loopsAround(model, node).length === 0) return [];
  const context = topContext(model);
  // Loading `hotel.city.country` loads `hotel.city` too.
  if (
    node.parent?.kind === "Attribute" &&
    node.kind === "Attribute" &&
    accessAt(context, node.parent)?.kind === "relation"
  )
    return [];
  const reached = validationAt(context, node) ?? accessesFrom(context, node);
  return reached.flatMap((each) => repeated(context, node, each) ?? []);
}

/** Those of a named function that `map`, `sorted` or their like calls for each row. */
export function callbackAccessesAt(model: Model, call: Call): Repeated[] {
  const { callback, iterable } = (mayUseDatabase(model) && callbackOf(model, call)) || {};
  if (!callback || callback.kind === "Lambda") return [];
  const context = topContext(model);
  const item = itemIn(context.valueOf(iterable), call);
  const target = callableAt(model, callback);
  const values = target?.bound ? [context.valueOf(target.receiver), item] : [item];
  const reached =
    lastWord(callback) === "str"
      ? accessesByText(context, callback, item)
      : accessesIn(enteredWith(context, callback, target?.callee, ...values), callback);
  return reached.flatMap((each) => repeated(context, callback, each) ?? []);
}

/** A call hands the rows of this file's query to a function in another file, which loops over them. */
export function handedOverAt(context: Context, call: Call): ImplicitLoop | undefined {
  const { model } = context;
  if (!mayStartQuery(model)) return undefined;
  const isOurs = (row: Row | undefined): boolean => {
    const { start, isUncertain } = row?.origin ?? {};
    return start !== undefined && !isUncertain && model.isInMain(start);
  };
  const given = argumentsOf(call).find((arg) => {
    const value = context.valueOf(arg);
    return value?.kind !== "row" && isOurs(rowIn(value));
  });
  const entered = given && enteredAt(context, call);
  if (!entered || model.isInMain(entered.callee)) return undefined;
  const reached = accessesIn(entered, call).filter(({ access }) => {
    const row = rowOfAccess(access);
    return isLoadable(access) && isOurs(row) && row?.itemOf && !model.isInMain(row.itemOf);
  });
  return { node: call, each: `for each item of ${model.quote(given)}`, reached };
}
