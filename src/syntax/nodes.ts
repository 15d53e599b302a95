// Small questions about nodes of the typed tree, and the checks of Python's that the grammar lacks.

import type { Range } from "../source/text.js";
import type { Arguments, Expr, Parameter } from "./ast.js";
import { invalid } from "./errors.js";

/** A node's range with its grouping parentheses. */
export function outerRange(node: Expr): Range {
  return node.parens ?? node;
}

/** Checks that `node` can be assigned to or deleted. */
export function assignable(node: Expr, mayUnpack: boolean = true): Expr {
  if (node.kind === "Tuple" || node.kind === "List")
    for (const item of node.items) assignable(item, mayUnpack);
  else if (node.kind === "Starred" && mayUnpack) assignable(node.value);
  else if (node.kind !== "Name" && node.kind !== "Attribute" && node.kind !== "Subscript")
    invalid(node, "this expression cannot be assigned to");
  return node;
}

/** The target of `+=`, or of an annotation. */
export function singleTarget(node: Expr): Expr {
  if (assignable(node).kind === "Tuple" || node.kind === "List")
    invalid(node, "only one target is allowed here");
  return node;
}

export function checkedParameters(parameters: Parameter[]): Parameter[] {
  const names = new Set<string>();
  let previous: Parameter | undefined;
  for (const next of parameters) {
    if (names.has(next.name.id)) invalid(next.name, `the parameter \`${next.name.id}\` is repeated`);
    if (next.flavor === "positional" && !next.default && previous?.default)
      invalid(next, "a parameter without a default cannot follow one with a default");
    names.add(next.name.id);
    previous = next;
  }
  return parameters;
}

/** A target of names and tuples alone. */
export function isPlainTarget(target: Expr): boolean {
  return target.kind === "Name" || (target.kind === "Tuple" && target.items.every(isPlainTarget));
}

/** The positional arguments, and then the values of the keywords. */
export function argumentsOf({ args, keywords }: Arguments): Expr[] {
  return [...args, ...keywords.map(({ value }) => value)];
}

export function lastWord(expr: Expr): string {
  return expr.kind === "Attribute" ? expr.name : expr.kind === "Name" ? expr.id : "";
}
