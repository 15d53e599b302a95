// The value of `thing.name`, where the thing is a model, a row, a query or a view.

import type { Attribute, ClassDef } from "../../syntax/ast.js";
import { lastWord } from "../../syntax/nodes.js";
import { assignedValue } from "../semantic/binder.js";
import { fieldOf, memberOf, methodOf } from "../semantic/classes.js";
import type { Model } from "../semantic/semantic-model.js";
import { typeOf } from "../types/infer-expression.js";
import { annotatedValue } from "./annotated-values.js";
import { enteredAt, resultOf } from "./callees.js";
import { type Entity, entityAt, metaOption, unreadable, userModel } from "./entities.js";
import { usesDjango } from "./file-signs.js";
import { DJANGO, effectOf } from "./libraries.js";
import { isUsedAsManager, managerOf, relatedManager } from "./managers.js";
import { type Relation, relationByShape, relationOf } from "./relations.js";
import {
  anyOf,
  asItemOf,
  type Context,
  itemIn,
  type LazyQuery,
  listOf,
  type Row,
  rowBehind,
  rowOf,
  type Value,
} from "./values.js";
import { entityOfView, querysetOf } from "./views.js";

export function attributeValue(context: Context, node: Attribute): Value | undefined {
  const object = context.valueOf(node.object);
  const { name } = node;
  switch (object?.kind) {
    case undefined:
      return valueByShape(context, node);
    case "entity":
      return queryOn(context, object.entity, node) ?? propertyValue(context, node);
    case "row":
      return attributeOfRow(context, object, node);
    case "instance":
      return attributeOfInstance(context, object.definition, node) ?? valueByShape(context, node);
    case "query":
      return name === "model" ? { kind: "entity", entity: object.row.entity } : propertyValue(context, node);
    case "list":
      return DJANGO.pages.test(name) || name === "items" ? object : undefined;
    case "tuple":
      // A row of a result has its entity under the entity's name.
      return object.members.find((member) => member?.kind === "row" && member.entity.name === name);
    default:
      return undefined;
  }
}

function propertyValue(context: Context, node: Attribute): Value | undefined {
  const entered = enteredAt(context, node);
  return entered && resultOf(entered);
}

function queryOn(context: Context, entity: Entity, node: Attribute): LazyQuery | undefined {
  if (entity.library === "django") return managerOf(context, entity, node.name, node);
  return node.name === "query" ? { kind: "query", row: rowOf(entity, node) } : undefined;
}

/** The relation that an attribute of a row reads, by the model or else by what the code does with it. */
export function relationAt(model: Model, row: Row, node: Attribute): Relation | undefined {
  const { entity, loads } = row;
  const { name } = node;
  const branch = loads.related.get(name);
  const declared = relationOf(model, entity, branch?.relation ?? name);
  if (declared) return { ...declared, name };
  const { definition, library } = entity;
  if (library !== "django" || name.startsWith("_") || (definition && memberOf(model, definition, name)))
    return undefined;
  if (branch?.relation ?? isUsedAsManager(model, node, true)) return relationByShape(library, name, true);
  // Nothing but a row has a `pk`.
  const next = node.parent?.kind === "Attribute" ? node.parent.name : "";
  const isRow = branch !== undefined || next === "pk" || (next === "id" && !definition);
  return isRow ? relationByShape(library, name, false) : undefined;
}

function attributeOfRow(context: Context, row: Row, node: Attribute): Value | undefined {
  if (node.name === "__class__") return { kind: "entity", entity: row.entity };
  const relation = relationAt(context.model, row, node);
  if (!relation) return propertyValue(context, node) ?? keptByRow(context, row, node);
  if (!relation.isMany) return rowBehind(row, relation);
  const isList =
    row.entity.library === "django"
      ? row.loads.related.get(node.name)?.relation
      : relation.strategy !== "query";
  return isList ? listOf(rowBehind(row, relation)) : relatedManager(context, row, relation, node);
}

/** What the methods of a class assign to an attribute. They fetched it at another time. */
function storedIn(context: Context, definition: ClassDef, name: string): Value | undefined {
  const { model } = context;
  const stored = anyOf(
    fieldOf(model, definition, name).targets.map((target) => {
      const annotation = target.parent?.kind === "Assign" ? target.parent.annotation : undefined;
      return context.valueOf(assignedValue(target)) ?? annotatedValue(model.of(target), annotation);
    }),
  );
  return stored?.kind === "query" ? { ...stored, isKept: true } : asItemOf(stored, undefined);
}

/** A private attribute in which a model keeps rows that it has fetched. */
function keptByRow(context: Context, { entity }: Row, { name }: Attribute): Value | undefined {
  return entity.definition && name.startsWith("_") ? storedIn(context, entity.definition, name) : undefined;
}

function attributeOfInstance(context: Context, definition: ClassDef, node: Attribute): Value | undefined {
  const { model } = context;
  const { name } = node;
  if (methodOf(model, definition, name)) return propertyValue(context, node);
  const stored = storedIn(context, definition, name);
  if (stored) return stored;
  if (name === "object_list") return listOf(itemIn(querysetOf(context, definition, node)));
  if (name === "object") return itemIn(querysetOf(context, definition, node));
  const entity = name === "model" ? entityOfView(model, definition) : undefined;
  if (entity) return { kind: "entity", entity };
  // A model form or a serializer holds a row of the model in its `Meta`.
  const named = name === "instance" ? metaOption(model, definition, "model") : undefined;
  const held = named && entityAt(model, named);
  return held && rowOf(held);
}

/** Nothing is known of the object, so its name and the use of the attribute have to tell. */
function valueByShape(context: Context, node: Attribute): Value | undefined {
  const { model } = context;
  const { name, object } = node;
  const owner = lastWord(object);
  const next = node.parent?.kind === "Attribute" ? node.parent.name : "";
  const mayBeModel = /^_?[A-Z]|^cls$|model(?:_class|_cls)?$/.test(owner);
  if (DJANGO.managers.test(name) && (mayBeModel || name !== "objects"))
    return managerOf(context, unreadable("django", owner), name, node);
  if (name === "query" && mayBeModel && effectOf("sqlalchemy", next))
    return queryOn(context, unreadable("sqlalchemy", owner), node);
  if (name === "user" && owner === "request" && usesDjango(model.of(node)))
    return rowOf(userModel(model.main));
  if (isUsedAsManager(model, node, false) && typeOf(model, node).kind === "unknown") {
    const relation = relationByShape("django", name, true);
    // `Book.published` is a manager of the model, and `self.books` may be a stored queryset.
    if (mayBeModel || context.valueOf(object))
      return { kind: "query", row: rowOf(relation.target()), isKept: true };
    return relatedManager(context, undefined, relation, node);
  }
  const entity = /^[A-Z]/.test(name) ? entityAt(model, node) : undefined;
  return entity && { kind: "entity", entity };
}
