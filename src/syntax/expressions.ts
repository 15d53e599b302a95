// Converts the grammar's expression nodes to the typed tree, and refuses those that Python would.

import type { Arguments, Clause, Comprehension, Constant, Display, Expr, Parameter } from "./ast.js";
import {
  childAfter,
  childAt,
  childOfType,
  type CstNode,
  namedChildren,
  type TableNode,
  textOf,
  unexpected,
} from "./cst.js";
import { invalid, python2 } from "./errors.js";
import { identifier, name, number, string } from "./literals.js";
import { assignable, checkedParameters, outerRange } from "./nodes.js";
import { OPERATOR_NODES, OperatorChain } from "./operators.js";

const COMPREHENSIONS: Readonly<Record<string, Comprehension["flavor"]>> = {
  list_comprehension: "list",
  set_comprehension: "set",
  dictionary_comprehension: "dict",
  generator_expression: "generator",
};

const LOOSE_OPERATOR = /^(?:(?:boolean|comparison|not)_operator|(?:conditional|named)_expression|lambda)$/;

/** Set later. A node that has the field from the start keeps one shape, which V8 reads faster. */
const parent = undefined;

export function expression(node: CstNode): Expr {
  const { start, end } = node;
  switch (node.type) {
    case "identifier":
      return name(node);
    case "attribute":
      return {
        kind: "Attribute",
        start,
        end,
        parent,
        object: first(node),
        name: identifier(childAt(node, 2)),
      };
    case "call": {
      const callee = first(node);
      const { args, keywords } = callArguments(childAt(node, 1));
      return { kind: "Call", start, end, parent, callee, args, keywords };
    }
    case "string":
    case "concatenated_string":
      return string(node, expression);
    case "integer":
    case "float":
      return number(node);
    case "true":
    case "false":
    case "none":
    case "ellipsis":
      return { kind: "Constant", start, end, parent, value: textOf(node) as Constant["value"] };
    case "subscript":
      return { kind: "Subscript", start, end, parent, object: first(node), index: subscriptIndex(node) };
    case "table":
      return (node as TableNode).table;
    case "slice":
      return slice(node);
    case "type":
      return first(node);
    case "list":
    case "list_pattern":
      return display("List", node);
    case "set":
      return display("Set", node);
    case "tuple":
    case "tuple_pattern":
    case "parenthesized_expression":
      if (node.children.length !== 3) return display("Tuple", node);
      return Object.assign(expression(childAt(node, 1)), { parens: { start, end } });
    case "expression_list":
    case "pattern_list":
      return sequence(node.children);
    case "dictionary":
      if (node.children[1]?.type === ",") unexpected(childAt(node, 1));
      return { kind: "Dict", start, end, parent, entries: namedChildren(node).map(dictEntry) };
    case "yield": {
      const value = optional(namedChildren(node)[0]);
      return { kind: "Yield", start, end, parent, delegates: node.children[1]?.type === "from", value };
    }
  }
  const flavor = COMPREHENSIONS[node.type];
  if (flavor) return comprehension(node, flavor);
  const { value, target } = OPERATOR_NODES.has(node.type) ? aliased(node) : unexpected(node);
  return target ? invalid(target, "`as` is not allowed here") : value;
}

function first(node: CstNode): Expr {
  return expression(childAt(node, 0));
}

export function optional(node: CstNode | undefined): Expr | undefined {
  return node && expression(node);
}

/** Reads `value` or `value as target`. */
export function aliased(node: CstNode): { value: Expr; target: Expr | undefined } {
  return new OperatorChain(node, { expression, parameters }).read();
}

/** Expressions and the commas between them: a tuple, unless there is no comma. */
export function sequence(pieces: readonly CstNode[], convert: typeof item = item): Expr {
  const head = pieces[0] as CstNode;
  if (pieces.length === 1) return expression(head);
  const items = pieces.filter((piece) => piece.named).map(convert);
  return { kind: "Tuple", start: head.start, end: (pieces.at(-1) as CstNode).end, parent, items };
}

/** An expression in a place where it may be starred. */
function starrable(node: CstNode): Expr {
  if (node.type !== "starred") return expression(node);
  return { kind: "Starred", start: node.start, end: node.end, parent, value: first(node) };
}

/** In a display, a star binds tighter than a comparison: `[*a or b]` is wrong, and `f(*a or b)` is not. */
function item(node: CstNode): Expr {
  if (node.type === "yield" || (node.type === "starred" && LOOSE_OPERATOR.test(childAt(node, 0).type)))
    unexpected(node);
  return starrable(node);
}

function display(kind: Display["kind"], node: CstNode): Display {
  return { kind, start: node.start, end: node.end, parent, items: namedChildren(node).map(item) };
}

function dictEntry(entry: CstNode): { key: Expr | undefined; value: Expr } {
  if (entry.type !== "pair" && entry.type !== "dictionary_splat") unexpected(entry);
  // workarounds.ts spells a leading `**` as a key.
  const key = entry.source[entry.start] === "*" ? undefined : first(entry);
  return { key, value: expression(childAt(entry, -1)) };
}

function subscriptIndex(node: CstNode): Expr {
  const pieces = node.children.slice(2, -1);
  const only = pieces.length === 1 ? pieces[0] : undefined;
  if (only?.type !== "starred") return sequence(pieces, starrable);
  return { kind: "Tuple", start: only.start, end: only.end, parent, items: [starrable(only)] };
}

function slice({ start, end, children }: CstNode): Expr {
  const parts: (Expr | undefined)[] = [];
  let colons = 0;
  for (const child of children) {
    if (child.named) parts[colons] = expression(child);
    else colons++;
  }
  return { kind: "Slice", start, end, parent, lower: parts[0], upper: parts[1], step: parts[2] };
}

function comprehension(node: CstNode, flavor: Comprehension["flavor"]): Comprehension {
  const head = childAt(node, 1);
  const { key, value } = flavor === "dict" ? dictEntry(head) : { key: undefined, value: starrable(head) };
  const clauses: Clause[] = [];
  for (const part of node.children.slice(2, -1)) {
    const { start, end } = part;
    const last = clauses.at(-1);
    if (last && part.type === "if_clause") {
      last.conditions.push(expression(childAt(part, 1)));
      last.end = end;
      continue;
    }
    const isAsync = childAt(part, 0).type === "async";
    if (childOfType(part, ",")) invalid(part, "a tuple or a generator needs its own parentheses here");
    const target = assignable(expression(childAt(part, isAsync ? 2 : 1)));
    const iterable = expression(childAt(part, -1));
    clauses.push({ kind: "Clause", start, end, parent, isAsync, target, iterable, conditions: [] });
  }
  return {
    kind: "Comprehension",
    start: node.start,
    end: node.end,
    parent,
    flavor,
    key,
    element: value,
    clauses,
  };
}

export function callArguments(list: CstNode): Arguments {
  if (list.type !== "argument_list") return { args: [expression(list)], keywords: [] };
  const result: Arguments = { args: [], keywords: [] };
  if (list.children[1]?.type === ",") unexpected(childAt(list, 1));
  for (const child of list.children) {
    const { type, start, end } = child;
    if (type === "keyword_argument" || type === "dictionary_splat") {
      const name = type === "keyword_argument" ? identifier(childAt(child, 0)) : undefined;
      result.keywords.push({ start, end, name, value: expression(childAt(child, -1)) });
    } else if (child.named) {
      const argument = starrable(child);
      if (argument.kind !== "Starred" && result.keywords.length > 0)
        invalid(outerRange(argument), "a positional argument cannot follow a keyword argument");
      result.args.push(argument);
    }
  }
  // An array that has grown has room for many more.
  result.args = result.args.slice();
  return result;
}

export function parameters(list: CstNode): Parameter[] {
  const result: Parameter[] = [];
  let keywordOnly = false;
  const children = namedChildren(list);
  for (const [index, child] of children.entries()) {
    const isStar = child.type === "keyword_separator" || child.type === "starred";
    const isSlash = child.type === "positional_separator";
    if (isSlash ? keywordOnly || index !== result.length || index === 0 : isStar && keywordOnly)
      unexpected(child);
    if (child.type === "keyword_separator" && child.source[children[index + 1]?.start ?? child.start] === "*")
      invalid(child, "a named parameter must follow a bare `*`");
    if (result.at(-1)?.flavor === "kwargs") invalid(child, "no parameter can follow one with `**`");
    if (!child.type.endsWith("_separator")) result.push(parameter(child, keywordOnly));
    keywordOnly ||= isStar;
  }
  return checkedParameters(result);
}

function parameter(whole: CstNode, keywordOnly: boolean): Parameter {
  const { start, end, source } = whole;
  const node = whole.type === "starred" ? childAt(whole, 0) : whole;
  if (source[node.start] === "(") invalid(node, python2("a tuple as a parameter"));
  let head = node.type.endsWith("_parameter") ? childAt(node, 0) : node;
  const isKwargs = head.type === "dictionary_splat_pattern";
  if (isKwargs) head = childAt(head, 1);
  if (head.type !== "identifier") unexpected(head);
  const annotation = childAfter(node, ":");
  return {
    kind: "Parameter",
    start,
    end,
    parent,
    name: name(head),
    flavor: isKwargs ? "kwargs" : node !== whole ? "args" : keywordOnly ? "keyword-only" : "positional",
    annotation: annotation && item(annotation),
    default: optional(childAfter(node, "=")),
  };
}
