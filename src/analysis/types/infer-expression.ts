// Infers the type of an expression from its form. Names and attributes are left to infer-variable.ts,
// and calls to infer-call.ts.

import type { Binary, Comprehension, DictDisplay, Display, Expr, Subscript } from "../../syntax/ast.js";
import {
  asStored,
  atMost,
  isCollection,
  isKind,
  isNumber,
  isScalar,
  isText,
  itemOf,
  join,
  joinAll,
  NEVER,
  proven,
  truncated,
  tupleOf,
  type Kind,
  type Type,
  TYPE_QUERY,
  UNKNOWN,
} from "../base/type.js";
import { isProvenValue } from "../base/value-types.js";
import { calleeName, integerValue } from "../semantic/qualified-names.js";
import { query } from "../semantic/query.js";
import { firstLike } from "../semantic/reaching-definitions.js";
import type { Model } from "../semantic/semantic-model.js";
import { typedDictEntry } from "../semantic/typed-dicts.js";
import { awaitedType, callType } from "./infer-call.js";
import { attributeType, nameType } from "./infer-variable.js";

/** A larger tuple is a table, not a record. */
const MAX_MEMBERS = 12;

const inferredType = query<Expr, Type>(TYPE_QUERY, (model, expr) => truncated(infer(model, expr)));

export function typeOf(model: Model, expr: Expr): Type {
  const { kind } = expr;
  // Remembering a literal's type costs more than finding it, and a table has thousands.
  if (kind === "Number" || kind === "String" || kind === "Constant") return infer(model, expr);
  return inferredType(model, kind === "Name" ? firstLike(model, expr) : expr);
}

function infer(model: Model, expr: Expr): Type {
  switch (expr.kind) {
    case "Name":
      return nameType(model, expr);
    case "Attribute":
      return attributeType(model, expr);
    case "Call":
      return callType(model, expr);
    case "Await":
      return awaitedType(model, expr.value);
    case "Number":
      return proven(expr.flavor);
    case "String":
      return expr.flavor === "template" ? proven("external") : proven(expr.flavor);
    case "Constant":
      return expr.value === "..." ? UNKNOWN : proven(expr.value === "None" ? "none" : "bool");
    case "List":
    case "Tuple":
    case "Set":
      return expr.sample ? tableType(model, expr.sample()) : displayType(model, expr);
    case "Dict":
      return expr.sample ? tableType(model, expr.sample()) : dictType(model, expr);
    case "Comprehension":
      return comprehensionType(model, expr);
    case "Subscript":
      return subscriptType(model, expr);
    case "Binary":
      return chainType(model, expr);
    case "Unary": {
      if (expr.operator === "not") return proven("bool");
      const operand = typeOf(model, expr.operand);
      return isNumber(operand) || operand.kind === "never" ? join(operand, proven("int")) : UNKNOWN;
    }
    case "Compare": {
      const plain = expr.operators.every((operator) => /i[ns]/.test(operator));
      const isBuiltin = (type: Type): boolean =>
        isProvenValue(type) ||
        (type.evidence === "proven" && !type.definition && (isScalar(type) || isCollection(type)));
      return plain || expr.operands.every((operand) => isBuiltin(typeOf(model, operand)))
        ? proven("bool")
        : atMost(proven("bool"), "hinted");
    }
    case "Logical": {
      const types = expr.operands.map((operand) => typeOf(model, operand));
      const last = types.at(-1) ?? UNKNOWN;
      return expr.operator === "and"
        ? joinAll(types)
        : { ...joinAll(types), optional: last.optional || last.kind === "none" };
    }
    case "Conditional":
      return join(typeOf(model, expr.whenTrue), typeOf(model, expr.whenFalse));
    case "Walrus":
      return typeOf(model, expr.value);
    case "Lambda":
      return proven("function");
    case "Slice":
    case "Starred":
    case "Yield":
      return UNKNOWN;
  }
}

const CONSTRUCTORS = new Map<string | undefined, Kind>([
  ["list", "list"],
  ["sorted", "list"],
  ["set", "set"],
  ["frozenset", "frozenset"],
  ["dict", "dict"],
  ["range", "range"],
  ["zip", "iterator"],
  ["enumerate", "iterator"],
]);

/** The kind of a new container, where that does not depend on what is put into it. */
export function containerMadeBy(model: Model, expr: Expr): Kind | undefined {
  switch (expr.kind) {
    case "List":
      return "list";
    case "Set":
      return "set";
    case "Dict":
      return "dict";
    case "Comprehension":
      return expr.flavor === "generator" ? "iterator" : expr.flavor;
    case "Call":
      return expr.callee.kind === "Name" ? CONSTRUCTORS.get(calleeName(model, expr)) : undefined;
    default:
      return undefined;
  }
}

/** What an item of a display, or a comprehension's element, adds to it. */
function memberType(model: Model, member: Expr): Type {
  return asStored(member.kind === "Starred" ? itemOf(typeOf(model, member.value)) : typeOf(model, member));
}

/** The sample has the same types in it, though not in the same places. */
function tableType(model: Model, sample: Display | DictDisplay): Type {
  return { ...infer(model, sample), members: undefined };
}

function displayType(model: Model, { kind, items }: Display): Type {
  const members = items.map((item) => memberType(model, item));
  const isRecord =
    kind === "Tuple" &&
    items.length > 0 &&
    items.length <= MAX_MEMBERS &&
    items.every((item) => item.kind !== "Starred");
  return isRecord
    ? tupleOf(members)
    : proven(kind === "List" ? "list" : kind === "Set" ? "set" : "tuple", joinAll(members));
}

function dictType(model: Model, { entries }: DictDisplay): Type {
  const keys = entries.map(({ key, value }) => (key ? typeOf(model, key) : itemOf(typeOf(model, value))));
  const values = entries.map(({ key, value }) =>
    key ? memberType(model, value) : (typeOf(model, value).value ?? UNKNOWN),
  );
  return proven("dict", joinAll(keys), joinAll(values));
}

function comprehensionType(model: Model, { flavor, key, element }: Comprehension): Type {
  if (flavor === "dict")
    return key ? proven("dict", typeOf(model, key), memberType(model, element)) : proven("dict");
  return proven(flavor === "generator" ? "iterator" : flavor, memberType(model, element));
}

function subscriptType(model: Model, { object, index }: Subscript): Type {
  const whole = typeOf(model, object);
  if (whole.kind === "never") return NEVER;
  const entry = typedDictEntry(model, whole, index);
  if (entry) return entry.type;
  if (whole.kind === "dict") return whole.value ?? UNKNOWN;
  if (isKind(whole, "array", "frame")) return atMost(whole, "hinted");
  if (!isKind(whole, "list", "tuple", "deque", "sequence", "range", "view") && !isText(whole)) return UNKNOWN;
  if (index.kind === "Slice") return { ...whole, optional: false, members: undefined };
  const position = integerValue(index);
  return (position === undefined ? undefined : whole.members?.at(position)) ?? itemOf(whole);
}

/** Walks down the left side in a loop, since `a + b + …` may have thousands of terms. */
function chainType(model: Model, expr: Binary): Type {
  const chain: Binary[] = [];
  let first: Expr = expr;
  for (; first.kind === "Binary"; first = first.left) chain.push(first);
  return chain.reduceRight(
    (left, { operator, right }) => operationType(left, operator, typeOf(model, right)),
    typeOf(model, first),
  );
}

/** An operand of unknown type is taken to have no reflected operator. */
export function operationType(left: Type, operator: string, right: Type): Type {
  if (left.kind === "never") return NEVER;
  if (isKind(left, "array", "frame")) return left;
  if (isKind(right, "array", "frame")) return right;
  if (isNumber(left) && (isNumber(right) || right.kind === "never"))
    return arithmeticType(left, operator, right);
  if (operator === "%" && isText(left)) return { kind: left.kind, evidence: left.evidence };
  const joinable = (type: Type): boolean =>
    isText(type) || isKind(type, "list", "tuple", "deque", "sequence");
  const combinable = (type: Type): boolean => isKind(type, "set", "frozenset", "dict", "keys");
  if (operator === "*" && (joinable(left) || joinable(right))) {
    const [repeated, count] = joinable(left) ? [left, right] : [right, left];
    return atMost(
      { ...repeated, members: undefined },
      repeated === left || isNumber(count) ? "proven" : "hinted",
    );
  }
  const accepts = operator === "+" ? joinable : /^[-|&^]$/.test(operator) ? combinable : undefined;
  if (accepts?.(left)) {
    const kind = left.kind === "keys" ? "set" : left.kind;
    const evidence =
      isKind(right, "instance", "external") && left.evidence === "proven" ? "shown" : left.evidence;
    return {
      kind,
      evidence,
      item: join(itemOf(left), itemOf(right)),
      value: left.value && join(left.value, right.value ?? UNKNOWN),
    };
  }
  if (left.kind === "unknown" && accepts?.(right)) return { kind: right.kind, evidence: "hinted" };
  const number = [left, right].find(isNumber);
  return number && operator !== "*" && operator !== "%" ? atMost(number, "hinted") : UNKNOWN;
}

function arithmeticType(left: Type, operator: string, right: Type): Type {
  const type = { ...join(join(left, right), proven("int")), optional: false };
  // A power may leave the integers, and even the reals.
  if (operator === "**") return atMost(type, "shown");
  return operator === "/" ? join(type, proven("float")) : type;
}
