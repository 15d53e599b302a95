// The types that the analysis speaks of, and how two of them combine.

import type { ClassDef } from "../../syntax/ast.js";

export type Kind =
  | "never" // no value has been seen yet
  | "unknown"
  | "mixed" // one of several unlike types
  | "none"
  | "bool"
  | "int"
  | "float"
  | "complex"
  | "str"
  | "bytes"
  | "bytearray"
  | "view"
  | "list"
  | "tuple"
  | "deque"
  | "sequence"
  | "set"
  | "frozenset"
  | "dict"
  | "keys"
  | "values"
  | "items"
  | "range"
  | "iterable"
  | "iterator"
  | "file"
  | "array"
  | "frame"
  | "function"
  | "class"
  | "instance" // of a class of the project
  | "external"; // of some other class

/**
 * `proven` holds for every run, so a safe patch may rest on it. `shown` is what the file says, though
 * other code could differ. `hinted` is a guess from how a value is used.
 */
export type Certainty = "proven" | "shown" | "hinted";

export interface Type {
  kind: Kind;
  evidence: Certainty;
  /** It may also be `None`. */
  optional?: boolean | undefined;
  /** For `mixed`: one of the types is a mutable container. */
  mutable?: boolean | undefined;
  /** What iterating gives; for a dict, its keys. */
  item?: Type | undefined;
  value?: Type | undefined;
  /** The members of a tuple of fixed length. */
  members?: Type[] | undefined;
  definition?: ClassDef | undefined;
  /** The qualified name of an external class, or of the function that made the value. */
  origin?: string | undefined;
  /** For a guess from use: the attributes that the code reads of it. */
  attributes?: readonly string[] | undefined;
}

export const UNKNOWN: Type = { kind: "unknown", evidence: "hinted" };
export const NEVER: Type = { kind: "never", evidence: "proven" };
const STRENGTH: Readonly<Record<Certainty, number>> = { hinted: 0, shown: 1, proven: 2 };

export function proven(kind: Kind, item?: Type, value?: Type): Type {
  return { kind, evidence: "proven", item, value };
}

export function tupleOf(members: Type[]): Type {
  return { ...proven("tuple", joinAll(members)), members };
}

export function isKind(type: Type, ...kinds: Kind[]): boolean {
  return kinds.includes(type.kind);
}

export function isProven(type: Type, ...kinds: Kind[]): boolean {
  return type.evidence === "proven" && kinds.includes(type.kind);
}

export function isNumber(type: Type): boolean {
  const { kind } = type;
  return kind === "int" || kind === "float" || kind === "bool" || kind === "complex";
}

export function isText(type: Type): boolean {
  return isKind(type, "str", "bytes", "bytearray");
}

export function isScalar(type: Type): boolean {
  return isNumber(type) || isKind(type, "none", "str", "bytes");
}

export function isMutableContainer(type: Type): boolean {
  return isKind(type, "list", "deque", "set", "dict", "bytearray");
}

/** A builtin that holds its items and can be iterated again and again. */
export function isCollection(type: Type): boolean {
  return (
    isMutableContainer(type) ||
    isKind(type, "tuple", "frozenset", "keys", "values", "items", "range", "str", "bytes")
  );
}

export function itemOf(type: Type): Type {
  if (type.kind === "never") return NEVER;
  if (type.kind === "str") return { kind: "str", evidence: type.evidence };
  if (isKind(type, "bytes", "bytearray", "range")) return { kind: "int", evidence: type.evidence };
  return type.item ?? UNKNOWN;
}

function mapParts(type: Type, change: (part: Type) => Type): Type {
  const { kind, evidence, optional, mutable, item, value, members, definition, origin, attributes } = type;
  return {
    kind,
    evidence,
    optional,
    mutable,
    item: item && change(item),
    value: value && change(value),
    members: members?.map(change),
    definition,
    origin,
    attributes,
  } satisfies Record<keyof Type, unknown>;
}

/** The type with no part of it surer than `evidence`. */
export function atMost(type: Type, evidence: Certainty): Type {
  if (evidence === "proven" || type.kind === "unknown") return type;
  if (!type.item && !type.value && STRENGTH[type.evidence] <= STRENGTH[evidence]) return type;
  const copy = contentsAtMost(type, evidence);
  copy.evidence = weaker(type.evidence, evidence);
  return copy;
}

export function contentsAtMost(type: Type, evidence: Certainty): Type {
  return mapParts(type, (part) => atMost(part, evidence));
}

/** What is stored inside another value can be changed there, where we do not follow it. */
export function asStored(type: Type): Type {
  if (isMutableContainer(type)) return contentsAtMost(type, "shown");
  return type.item ? mapParts(type, asStored) : type;
}

/** Cuts off `x = [x]`, whose type would grow for ever. */
export function truncated(type: Type, depth: number = 4): Type {
  if (!isDeeperThan(type, depth)) return type;
  return depth === 0 ? UNKNOWN : mapParts(type, (part) => truncated(part, depth - 1));
}

function isDeeperThan({ item, value, members }: Type, depth: number): boolean {
  if (!item && !value) return false;
  if (depth === 0 || (item && isDeeperThan(item, depth - 1)) || (value && isDeeperThan(value, depth - 1)))
    return true;
  return members !== undefined && members.some((member) => isDeeperThan(member, depth - 1));
}

function weaker(a: Certainty, b: Certainty): Certainty {
  return STRENGTH[a] < STRENGTH[b] ? a : b;
}

export function joinAll(types: readonly Type[]): Type {
  return types.reduce(join, NEVER);
}

export function join(a: Type, b: Type): Type {
  if (a === b) return a;
  if (a.kind === "never" || b.kind === "never") {
    return a.kind === "never" ? atMost(b, a.evidence) : atMost(a, b.evidence);
  }
  const evidence = weaker(a.evidence, b.evidence);
  const optional = a.optional || b.optional;
  if (a.kind !== b.kind && (a.kind === "none" || b.kind === "none")) {
    const [nothing, other] = a.kind === "none" ? [a, b] : [b, a];
    return { ...atMost(other, nothing.evidence), optional: true };
  }
  // `given or []` suggests that `given` is a list too.
  if (a.kind === "unknown" || b.kind === "unknown")
    return { ...atMost(a.kind === "unknown" ? b : a, "hinted"), optional };
  const kind = commonKind(a, b);
  if (kind === "mixed")
    return {
      kind,
      evidence,
      optional,
      mutable: [a, b].some((type) => type.mutable ?? isMutableContainer(type)),
    };
  const aligned = a.members && a.members.length === b.members?.length;
  return {
    kind,
    evidence,
    optional,
    item: a.item || b.item ? join(itemOf(a), itemOf(b)) : undefined,
    value: a.value && b.value && join(a.value, b.value),
    members: aligned
      ? a.members?.map((member, index) => join(member, b.members?.[index] ?? UNKNOWN))
      : undefined,
    definition: a.definition,
    origin: a.origin === b.origin ? a.origin : undefined,
  };
}

function commonKind(a: Type, b: Type): Kind {
  if (a.kind === b.kind) return a.definition === b.definition ? a.kind : "mixed";
  const both = (...kinds: Kind[]): boolean => isKind(a, ...kinds) && isKind(b, ...kinds);
  // As in annotations, a `float` may be an `int`, and an `int` a `bool`.
  if (both("bool", "int")) return "int";
  if (both("bool", "int", "float")) return "float";
  return both("list", "tuple", "deque", "sequence") ? "sequence" : "mixed";
}

function sameType(a: Type | undefined, b: Type | undefined): boolean {
  if (a === b) return true;
  if (!a || !b || a.kind !== b.kind || a.evidence !== b.evidence || !a.optional !== !b.optional) return false;
  if (a.definition !== b.definition || a.origin !== b.origin || a.members?.length !== b.members?.length)
    return false;
  const sameMembers = a.members?.every((member, index) => sameType(member, b.members?.[index])) ?? true;
  return sameMembers && sameType(a.item, b.item) && sameType(a.value, b.value);
}

/** The type as a sentence names it: "a list". */
export function describeType(type: Type): string {
  const nouns: Partial<Record<Kind, string>> = {
    str: "a string",
    bytes: "a bytes object",
    values: "a view of a dict's values",
    array: "an array",
    frame: "a data frame",
  };
  return nouns[type.kind] ?? `a ${type.kind}`;
}

export const TYPE_QUERY = { seed: NEVER, cautious: UNKNOWN, same: sameType } as const;

/** Shallow use of such a value (its length, its items one by one) runs only CPython's own code. */
export function isBuiltin(type: Type): boolean {
  return (
    type.kind === "never" ||
    (type.evidence === "proven" &&
      !type.definition &&
      (isScalar(type) || isCollection(type) || type.kind === "file"))
  );
}
