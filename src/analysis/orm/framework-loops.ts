// Loops that a framework runs: the admin's list of rows, and a serializer that is given many.

import type { Assign, Call, ClassDef, Expr, Name, Node, StringLiteral } from "../../syntax/ast.js";
import { lastWord } from "../../syntax/nodes.js";
import { statementOf } from "../../syntax/walk.js";
import { assignedValue } from "../semantic/binder.js";
import { classNamed, externalBases, methodOf, ownerClass } from "../semantic/classes.js";
import { isConstant, keywordOf, methodCall } from "../semantic/qualified-names.js";
import { enteredWith, resultOf } from "./callees.js";
import { classValue, declarationOf, entityAt, metaOption, unreadable } from "./entities.js";
import { DJANGO } from "./libraries.js";
import { afterDjangoMethod } from "./load-options.js";
import { accessesByText, accessesIn, isLoadable, type Reached } from "./reached-accesses.js";
import { relationOf } from "./relations.js";
import { isSerializer, methodOfField, readOf, resultRunBy, serialized, stringsIn } from "./serializers.js";
import { type Context, itemIn, type Row, rowOf, type Value } from "./values.js";
import { querysetOf } from "./views.js";

/** Code that is run for each row without a loop in sight. */
export interface ImplicitLoop {
  /** What shows that it is: `list_display`, `serializer_class`, or a call with `many=True`. */
  node: Node;
  /** Follows "once". */
  each: string;
  reached: Reached[];
  /** Nothing shows that there is more than one row, or what their query loads. */
  isAssumed?: boolean;
}

function rowsOf(value: Value | undefined, loop: Node): Row | undefined {
  const row = itemIn(value, loop);
  return row?.kind === "row" && row.origin.start && !row.origin.isUncertain ? row : undefined;
}

/** The rows of the admin's list. It adds joins only to a queryset that has none. */
function listedRow(
  context: Context,
  admin: ClassDef,
  display: Name,
  columns: StringLiteral[],
): Row | undefined {
  const { model } = context;
  const row = rowsOf(querysetOf(context, admin, display), display);
  const hasJoins = [...(row?.loads.related.values() ?? [])].some(({ by }) => by === "join");
  if (!row || hasJoins || row.loads.joinsRequired) return row;
  if (methodOf(model, admin, "get_list_select_related") ?? methodOf(model, admin, "get_changelist"))
    return undefined;
  const option = classValue(model, admin, "list_select_related");
  const showsKey = columns.some(({ text }) => relationOf(model, row.entity, text)?.hasKey);
  const loads =
    option && option.kind !== "Constant"
      ? afterDjangoMethod(context, row.loads, "select_related", [option])
      : { ...row.loads, joinsRequired: showsKey || isConstant(option, "True") };
  return { ...row, loads, origin: { ...row.origin, isListed: true } };
}

/** One entry of `list_display`. */
export function adminColumnAt(context: Context, column: StringLiteral): ImplicitLoop | undefined {
  const { model } = context;
  const statement = statementOf(column);
  const [display] = statement.kind === "Assign" ? statement.targets : [];
  const admin = display?.kind === "Name" && display.id === "list_display" ? ownerClass(statement) : undefined;
  if (!admin || display?.kind !== "Name") return undefined;
  const row = listedRow(context, admin, display, stringsIn(model, assignedValue(display)));
  if (!row) return undefined;
  const { text } = column;
  const isField = declarationOf(model, row.entity, text) !== undefined || text === "__str__";
  const method = isField ? undefined : methodOf(model, admin, text);
  const entered = enteredWith(context, column, method, { kind: "instance", definition: admin }, row);
  const read = entered ? undefined : readOf(context, row, text, column);
  const shown = entered ? resultOf(entered) : read?.next;
  const reached = [
    ...(read?.reached ?? accessesIn(entered, column)),
    ...accessesByText(context, column, shown),
  ];
  return { node: display, each: "for each row of the admin's list", reached };
}

function serializedRows(
  context: Context,
  named: Expr | undefined,
  rows: Value | undefined,
  node: Node,
): ImplicitLoop | undefined {
  const { model } = context;
  const serializer = named && classNamed(model, named);
  const row = serializer && isSerializer(model, serializer) ? rowsOf(rows, node) : undefined;
  if (!serializer || !row) return undefined;
  // A query that no loading could spare is reported in the serializer itself.
  const reached = serialized(context, serializer, row).filter(({ access }) => isLoadable(access));
  return {
    node,
    each: node.kind === "Call" ? "for each row that is serialized" : "for each row of the view's list",
    reached,
  };
}

/** `serializer_class = ...` in a view that lists its queryset. */
export function listViewAt(context: Context, statement: Assign): ImplicitLoop | undefined {
  const { model } = context;
  const [target] = statement.targets;
  const view =
    target?.kind === "Name" && target.id === "serializer_class" ? ownerClass(statement) : undefined;
  if (!view || !target || !externalBases(model, view).some((base) => DJANGO.listViews.test(base)))
    return undefined;
  // Each of these may choose another serializer for the list, or load more.
  if (["list", "get_serializer_class", "filter_queryset"].some((name) => methodOf(model, view, name)))
    return undefined;
  return serializedRows(context, statement.value, querysetOf(context, view, target), statement);
}

/** `BookSerializer(books, many=True)`, or a view's `self.get_serializer(books, many=True)`. */
export function manyRowsAt(context: Context, call: Call): ImplicitLoop | undefined {
  if (!isConstant(keywordOf(call, "many"), "True")) return undefined;
  const { model } = context;
  const method = methodCall(call);
  const view =
    method && /^(?:get_serializer|serializer_class)$/.test(method.name) && context.valueOf(method.receiver);
  const isPlainView =
    view && view.kind === "instance" && !methodOf(model, view.definition, "get_serializer_class");
  const named = isPlainView ? classValue(model, view.definition, "serializer_class") : call.callee;
  return serializedRows(context, named, context.valueOf(call.args[0] ?? keywordOf(call, "instance")), call);
}

/** A `SerializerMethodField`, whose method runs for each row of any list that the serializer shows. */
export function methodFieldAt(context: Context, statement: Assign): ImplicitLoop | undefined {
  const { model } = context;
  const { targets, value } = statement;
  const serializer =
    value?.kind === "Call" && targets[0]?.kind === "Name" ? ownerClass(statement) : undefined;
  if (!serializer || value?.kind !== "Call") return undefined;
  const method = methodOfField(model, serializer, lastWord(targets[0] as Expr), value);
  if (!method) return undefined;
  const named = metaOption(model, serializer, "model");
  const row = { ...rowOf((named && entityAt(model, named)) ?? unreadable("django")), itemOf: statement };
  const entered = enteredWith(context, value, method, { kind: "instance", definition: serializer }, row);
  const all = [...accessesIn(entered, value), ...resultRunBy(entered, value)];
  const certain = all.filter(({ access }) => !isLoadable(access));
  const each = `for each row that \`${serializer.name.id}\` is given`;
  return {
    node: statement,
    each,
    reached: certain.length > 0 ? certain : all,
    isAssumed: certain.length === 0,
  };
}
