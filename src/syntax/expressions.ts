// Converts the grammar's expression nodes to the typed tree.

import type { Arguments, Clause, Comprehension, Display, Expr, Name, Parameter } from "./ast.js";
import { childAfter, childAt, type Concrete, hasChild, namedChildren } from "./concrete.js";
import { assignable, checkedParameters, leafOf, outerRange, stringOf } from "./nodes.js";
import { type OperandReader, OPERATOR_NODES, OperatorChain } from "./operators.js";
import { InvalidSyntax, python2 } from "./problem.js";
import type { StringInfo, Token } from "./tokens.js";

const COMPREHENSIONS: Readonly<Record<string, Comprehension["flavor"]>> = {
  list_comprehension: "list",
  set_comprehension: "set",
  dictionary_comprehension: "dict",
  generator_expression: "generator",
};

const reader: OperandReader = { operand: expression, parameters };

export function expression(node: Concrete): Expr {
  const { start } = node.token;
  const { end } = node;
  switch (node.type) {
    case "identifier":
    case "integer":
      return node.token.string ? stringOf(node.token, node.token.string, []) : leafOf(node.token);
    case "attribute":
    case "member_type":
      return {
        kind: "Attribute",
        start,
        end,
        object: expression(childAt(node, 0)),
        name: childAt(node, 2).token.text,
      };
    case "call":
      return {
        kind: "Call",
        start,
        end,
        callee: expression(childAt(node, 0)),
        ...callArguments(childAt(node, 1)),
      };
    case "subscript":
      return {
        kind: "Subscript",
        start,
        end,
        object: expression(childAt(node, 0)),
        index: subscriptIndex(node),
      };
    case "slice":
      return slice(node);
    case "list":
    case "list_pattern":
      return display("List", node);
    case "set":
      return node.token.string
        ? string(node.token, node.token.string, namedChildren(node))
        : display("Set", node);
    case "tuple":
    case "tuple_pattern":
    case "parenthesized_expression":
      return node.children.length === 3 ? grouped(node) : display("Tuple", node);
    case "expression_list":
    case "pattern_list":
      return sequence(node.children);
    case "dictionary":
      return { kind: "Dict", start, end, entries: namedChildren(node).map(dictEntry) };
    case "yield": {
      const value = namedChildren(node)[0];
      return {
        kind: "Yield",
        start,
        end,
        delegates: hasChild(node, "from"),
        value: value && expression(value),
      };
    }
  }
  const flavor = COMPREHENSIONS[node.type];
  if (flavor) return comprehension(node, flavor);
  const { value, target } = OPERATOR_NODES.has(node.type) ? aliased(node) : invalid(node);
  return target ? invalid(target, "`as` is not allowed here") : value;
}

/** Reads `value` or `value as target`. */
export function aliased(node: Concrete): { value: Expr; target: Expr | undefined } {
  if (!OPERATOR_NODES.has(node.type)) return { value: expression(node), target: undefined };
  return new OperatorChain(node, reader).read();
}

export function name(node: Concrete): Name {
  const result = leafOf(node.token);
  return result.kind === "Name" ? result : invalid(node);
}

/** Expressions and the commas between them: a tuple, unless there is no comma. */
export function sequence(pieces: readonly Concrete[]): Expr {
  const first = pieces[0] as Concrete;
  if (pieces.length === 1) return expression(first);
  const items = pieces.filter((piece) => piece.named).map(item);
  return { kind: "Tuple", start: first.start, end: (pieces.at(-1) as Concrete).end, items };
}

export function takeStar(token: Token): number | undefined {
  const { star } = token;
  if (star !== undefined) token.star = undefined;
  return star;
}

/** An expression in a place where it may be starred. */
export function item(node: Concrete): Expr {
  const star = takeStar(node.token);
  const value = expression(node);
  return star === undefined ? value : { kind: "Starred", start: star, end: node.end, value };
}

function invalid(range: { start: number; end: number }, message: string = "invalid syntax"): never {
  throw new InvalidSyntax(range, message);
}

function string(token: Token, info: StringInfo, values: readonly Concrete[]): Expr {
  return stringOf(
    token,
    info,
    info.fields.map((field, index) => withinField(expression(values[index] as Concrete), field)),
  );
}

/** Takes back the parentheses that the outline put around a field. */
function withinField(value: Expr, field: StringInfo["fields"][number]): Expr {
  const written = {
    start: field.tokens[0]?.start ?? field.start,
    end: field.tokens.at(-1)?.end ?? field.end,
  };
  if (value.start === field.start) return Object.assign(value, written);
  if (value.start === written.start) delete value.parens;
  else value.parens = written;
  return value;
}

function display(kind: Display["kind"], node: Concrete): Display {
  return { kind, start: node.token.start, end: node.end, items: namedChildren(node).map(item) };
}

function grouped(node: Concrete): Expr {
  const inner = expression(childAt(node, 1));
  inner.parens = { start: node.token.start, end: node.end };
  return inner;
}

function dictEntry(pair: Concrete): { key: Expr | undefined; value: Expr } {
  if (pair.type !== "pair") invalid(pair);
  // The outline writes `**` as a key that is no token of the source.
  const unpacks = pair.token.type === "operator" && pair.token.text === "0";
  return { key: unpacks ? undefined : expression(childAt(pair, 0)), value: expression(childAt(pair, 2)) };
}

function subscriptIndex(node: Concrete): Expr {
  const pieces = node.children.slice(2, -1);
  const only = pieces.length === 1 ? pieces[0] : undefined;
  if (only?.token.star === undefined) return sequence(pieces);
  return { kind: "Tuple", start: only.start, end: only.end, items: [item(only)] };
}

function slice(node: Concrete): Expr {
  const parts: (Expr | undefined)[] = [];
  let colons = 0;
  for (const child of node.children) {
    if (child.named) parts[colons] = expression(child);
    else colons++;
  }
  return {
    kind: "Slice",
    start: node.start,
    end: node.end,
    lower: parts[0],
    upper: parts[1],
    step: parts[2],
  };
}

function comprehension(node: Concrete, flavor: Comprehension["flavor"]): Comprehension {
  const head = childAt(node, 1);
  const { key, value } = flavor === "dict" ? dictEntry(head) : { key: undefined, value: item(head) };
  const clauses: Clause[] = [];
  for (const part of node.children.slice(2, -1)) {
    const last = clauses.at(-1);
    if (last && part.type === "if_clause") {
      last.conditions.push(expression(childAt(part, 1)));
      last.end = part.end;
      continue;
    }
    const isAsync = part.token.text === "async";
    if (hasChild(part, ",")) invalid(part, "a tuple or a generator needs its own parentheses here");
    const target = assignable(expression(childAt(part, isAsync ? 2 : 1)));
    const iterable = expression(childAt(part, -1));
    clauses.push({
      kind: "Clause",
      start: part.start,
      end: part.end,
      isAsync,
      target,
      iterable,
      conditions: [],
    });
  }
  return {
    kind: "Comprehension",
    start: node.token.start,
    end: node.end,
    flavor,
    key,
    element: value,
    clauses,
  };
}

export function callArguments(list: Concrete): Arguments {
  if (list.type === "generator_expression") return { args: [expression(list)], keywords: [] };
  const result: Arguments = { args: [], keywords: [] };
  if (list.children[1]?.type === ",") invalid(childAt(list, 1));
  for (const child of namedChildren(list)) {
    if (child.type === "keyword_argument" || child.type === "dictionary_splat") {
      const keyword = child.type === "keyword_argument" ? child.token.text : undefined;
      result.keywords.push({
        start: child.start,
        end: child.end,
        name: keyword,
        value: expression(childAt(child, -1)),
      });
      continue;
    }
    const argument = item(child);
    if (argument.kind !== "Starred" && result.keywords.length > 0) {
      invalid(outerRange(argument), "a positional argument cannot follow a keyword argument");
    }
    result.args.push(argument);
  }
  return result;
}

export function parameters(list: Concrete): Parameter[] {
  const result: Parameter[] = [];
  let keywordOnly = false;
  for (const child of namedChildren(list)) {
    if (child.type === "keyword_separator") keywordOnly = true;
    if (child.type.endsWith("_separator")) continue;
    const next = parameter(child, keywordOnly);
    keywordOnly ||= next.flavor === "args";
    result.push(next);
  }
  return checkedParameters(result);
}

function parameter(node: Concrete, keywordOnly: boolean): Parameter {
  if (node.token.text === "(") invalid(node, python2("a tuple as a parameter"));
  let head = node;
  while (head.children.length > 0) head = childAt(head, head.type === "dictionary_splat_pattern" ? 1 : 0);
  const starred = takeStar(node.token) !== undefined;
  const annotation = childAfter(node, ":");
  const initial = childAfter(node, "=");
  return {
    kind: "Parameter",
    start: node.start,
    end: node.end,
    name: name(head),
    flavor:
      node.token.text === "**" ? "kwargs" : starred ? "args" : keywordOnly ? "keyword-only" : "positional",
    annotation: annotation && item(annotation),
    default: initial && expression(initial),
  };
}
