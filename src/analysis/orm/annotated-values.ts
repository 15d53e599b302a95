// Rows that an annotation promises: `Book`, `list[Book]`, `QuerySet[Book]`, `Mapped[list[Book]]`.

import type { Expr, Subscript } from "../../syntax/ast.js";
import { lastWord } from "../../syntax/nodes.js";
import type { Model } from "../semantic/semantic-model.js";
import { entityInScope, firstOf, unreadable } from "./entities.js";
import { listOf, rowOf, type Value } from "./values.js";

const COLLECTIONS =
  /^(?:list|List|set|Set|frozenset|tuple|Tuple|Sequence|Collection|Iterable|Iterator|Generator|Page|ScalarResult)$/;

/** `model` is that of the file which holds the annotation. */
export function annotatedValue(model: Model, annotation: Expr | undefined): Value | undefined {
  switch (annotation?.kind) {
    case "String":
      return annotatedValue(model, model.parseExpression(annotation.text));
    case "Binary":
      return annotatedValue(model, annotation.left) ?? annotatedValue(model, annotation.right);
    case "Subscript":
      return genericValue(model, annotation);
    case "Name":
    case "Attribute": {
      const word = lastWord(annotation);
      if (word.endsWith("QuerySet")) return { kind: "query", row: rowOf(unreadable("django")), isKept: true };
      const entity = /^[A-Z]/.test(word) ? entityInScope(model, dottedName(annotation)) : undefined;
      return entity && rowOf(entity);
    }
    default:
      return undefined;
  }
}

function dottedName(expr: Expr): string {
  return expr.kind === "Attribute" ? `${dottedName(expr.object)}.${expr.name}` : lastWord(expr);
}

function genericValue(model: Model, { object, index }: Subscript): Value | undefined {
  const word = lastWord(object);
  const args = index.kind === "Tuple" ? index.items : [index];
  const read = (arg: Expr | undefined): Value | undefined => annotatedValue(model, arg);
  if (/^(?:Optional|Union|Annotated|Mapped|Final)$/.test(word)) return firstOf(args, read);
  if (/^(?:dict|Dict|Mapping|defaultdict)$/.test(word)) {
    const item = read(args[1]);
    return item && { kind: "dict", item };
  }
  if (/^[Tt]uple$/.test(word) && args[1]?.kind !== "Constant")
    return { kind: "tuple", members: args.map(read) };
  if (COLLECTIONS.test(word)) return listOf(read(args[0]));
  const isDjango = /(?:QuerySet|Manager)$/.test(word);
  if (!isDjango && !/^(?:Query|Select|type|Type)$/.test(word)) return undefined;
  const item = read(args[0]);
  const row = item?.kind === "row" ? item : isDjango ? rowOf(unreadable("django")) : undefined;
  if (!row) return undefined;
  return /^type$/i.test(word) ? { kind: "entity", entity: row.entity } : { kind: "query", row, isKept: true };
}
