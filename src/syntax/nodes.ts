// Makes and checks the nodes that both ways of reading a line have in common.

import type { Range } from "../source/text.js";
import type { Block, Constant, Definition, Expr, FormatField, Name, Parameter } from "./ast.js";
import { COMPARISON, WALRUS } from "./precedence.js";
import { InvalidSyntax } from "./problem.js";
import type { StringInfo, Token } from "./tokens.js";

/** A header's body, and the clauses after it, are filled in when the lines are put together. */
export const PENDING: Block = { kind: "Block", start: 0, end: 0, statements: [] };

/** What a `def` and a `class` have in common, before their decorators and body are known. */
export function newDefinition(
  start: number,
  end: number,
  name: Name,
  typeParameters: string[] = [],
): Definition {
  return {
    start,
    end,
    parent: undefined,
    name,
    headerStart: start,
    decorators: [],
    typeParameters,
    body: PENDING,
  };
}

/** A node's range with its grouping parentheses. */
export function outerRange(node: Expr): Range {
  return node.parens ?? node;
}

/** A name, a number, or one of `None`, `True`, `False` and `...`. */
export function leafOf({ type, start, end, text }: Token): Expr {
  const parent = undefined;
  if (type === "name") return { kind: "Name", start, end, parent, id: text, variable: -1 };
  if (type !== "number") return { kind: "Constant", start, end, parent, value: text as Constant["value"] };
  const value = Number(text);
  if (text.length < 3 && value === (value | 0) && !text.includes("."))
    return { kind: "Number", start, end, parent, flavor: "int", value };
  const flavor = /j$/i.test(text) ? "complex" : /^0x|^[^.e]*$/i.test(text) ? "int" : "float";
  return {
    kind: "Number",
    start,
    end,
    parent,
    flavor,
    value: Number.isNaN(value) ? Number(text.replaceAll("_", "")) : value,
  };
}

const NO_FIELDS: FormatField[] = [];

/** `values` are those of its replacement fields. */
export function stringOf({ start, end }: Token, info: StringInfo, values: readonly Expr[]): Expr {
  const fields =
    values.length === 0
      ? NO_FIELDS
      : info.fields.map((field, index) => ({
          start: field.start,
          end: field.end,
          plain: field.plain,
          value: values[index] as Expr,
        }));
  return { kind: "String", start, end, parent: undefined, flavor: info.flavor, text: info.text, fields };
}

export function conditional(whenTrue: Expr, test: Expr, whenFalse: Expr): Expr {
  const { start } = outerRange(whenTrue);
  return {
    kind: "Conditional",
    start,
    end: outerRange(whenFalse).end,
    parent: undefined,
    test,
    whenTrue,
    whenFalse,
  };
}

/** `isChain` says that `left` was built by this same run of operators, so that `a < b < c` is one node. */
export function joined(
  left: Expr,
  operator: string,
  precedence: number,
  right: Expr,
  isChain: boolean,
): Expr {
  const { start } = outerRange(left);
  const { end } = outerRange(right);
  const parent = undefined;
  if (precedence === WALRUS) {
    if (left.kind !== "Name") throw new InvalidSyntax(left, "`:=` can only assign to a name");
    return { kind: "Walrus", start, end, parent, target: left, value: right };
  }
  if (precedence > COMPARISON) return { kind: "Binary", start, end, parent, operator, left, right };
  const logical = operator === "and" || operator === "or";
  if (isChain && left.kind === "Compare" && !logical) left.operators.push(operator);
  else if (!(isChain && left.kind === "Logical" && left.operator === operator)) {
    return logical
      ? { kind: "Logical", start, end, parent, operator, operands: [left, right] }
      : { kind: "Compare", start, end, parent, operators: [operator], operands: [left, right] };
  }
  left.operands.push(right);
  left.end = end;
  return left;
}

/** Checks that `node` can be assigned to or deleted. */
export function assignable(node: Expr): Expr {
  if (node.kind === "Tuple" || node.kind === "List") node.items.forEach(assignable);
  else if (node.kind === "Starred") assignable(node.value);
  else if (node.kind !== "Name" && node.kind !== "Attribute" && node.kind !== "Subscript") {
    throw new InvalidSyntax(node, "this expression cannot be assigned to");
  }
  return node;
}

/** The target of `+=`, or of an annotation. */
export function singleTarget(node: Expr): Expr {
  if (assignable(node).kind === "Tuple" || node.kind === "List")
    throw new InvalidSyntax(node, "only one target is allowed here");
  return node;
}

export function checkedParameters(parameters: Parameter[]): Parameter[] {
  if (parameters.length < 2) return parameters;
  const names = new Set<string>();
  let previous: Parameter | undefined;
  for (const next of parameters) {
    if (names.has(next.name.id))
      throw new InvalidSyntax(next.name, `the parameter \`${next.name.id}\` is repeated`);
    if (next.flavor === "positional" && !next.default && previous?.default)
      throw new InvalidSyntax(next, "a parameter without a default cannot follow one with a default");
    names.add(next.name.id);
    previous = next;
  }
  return parameters;
}
