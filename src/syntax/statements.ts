// Converts one line, a simple statement or the header of a clause, to the typed tree.

import type {
  Case,
  ClassDef,
  Expr,
  FunctionDef,
  Handler,
  Import,
  ImportedName,
  Name,
  Node,
  Statement,
  WithItem,
} from "./ast.js";
import { childAfter, childAt, type Concrete, hasChild, namedChildren } from "./concrete.js";
import { aliased, callArguments, expression, name, parameters, sequence, takeStar } from "./expressions.js";
import { assignable, newDefinition, PENDING, singleTarget } from "./nodes.js";
import { InvalidSyntax, python2 } from "./problem.js";

export function convertLine(node: Concrete, header: string | undefined): Node {
  const { start, end } = node;
  const isAsync = node.token.text === "async";
  switch (header) {
    case undefined:
      return statement(node);
    case "@":
      return loneExpression(node);
    case "if":
    case "elif":
      return { kind: "Branch", start, end, test: expression(childAt(node, 1)), body: PENDING };
    case "for": {
      const target = assignable(expression(childAt(node, isAsync ? 2 : 1)));
      return {
        kind: "For",
        start,
        end,
        isAsync,
        target,
        iterable: expression(childAt(node, isAsync ? 4 : 3)),
        body: PENDING,
        orElse: undefined,
      };
    }
    case "while":
      return {
        kind: "While",
        start,
        end,
        test: expression(childAt(node, 1)),
        body: PENDING,
        orElse: undefined,
      };
    case "with":
      return {
        kind: "With",
        start,
        end,
        isAsync,
        items: withItems(childAt(node, isAsync ? 2 : 1)),
        body: PENDING,
      };
    case "except":
      return handler(childAt(node, -1));
    case "match":
      return sequence(node.children.slice(1, -2));
    case "case":
      return matchCase(childAt(childAt(node, -1), 0));
    default:
      return definition(node);
  }
}

/** The grammar is given a decorator as a statement. */
function loneExpression(node: Concrete): Expr {
  if (node.type !== "expression_statement") throw new InvalidSyntax(node, "invalid syntax");
  return sequence(node.children);
}

function optional(node: Concrete | undefined): Expr | undefined {
  return node && expression(node);
}

function statement(node: Concrete): Statement {
  const { start, end } = node;
  switch (node.type) {
    case "expression_statement":
      return simpleStatement(node);
    case "return_statement":
      return { kind: "Return", start, end, value: optional(node.children[1]) };
    case "pass_statement":
      return { kind: "Pass", start, end };
    case "break_statement":
      return { kind: "Break", start, end };
    case "continue_statement":
      return { kind: "Continue", start, end };
    case "raise_statement": {
      const [exception, cause] = namedChildren(node);
      if (exception?.type === "expression_list")
        throw new InvalidSyntax(node, python2("`raise Error, value`"));
      return { kind: "Raise", start, end, exception: optional(exception), cause: optional(cause) };
    }
    case "assert_statement":
      if (node.children.length > 4) throw new InvalidSyntax(childAt(node, 4), "invalid syntax");
      return {
        kind: "Assert",
        start,
        end,
        test: expression(childAt(node, 1)),
        message: optional(node.children[3]),
      };
    case "delete_statement": {
      const list = childAt(node, 1);
      const targets = list.type === "expression_list" ? namedChildren(list) : [list];
      return { kind: "Delete", start, end, targets: targets.map((target) => assignable(expression(target))) };
    }
    case "global_statement":
    case "nonlocal_statement": {
      const names = namedChildren(node).map((child) => child.token.text);
      return { kind: node.type === "global_statement" ? "Global" : "Nonlocal", start, end, names };
    }
    case "import_statement":
    case "import_from_statement":
      return importStatement(node);
    default:
      throw new InvalidSyntax(node, "invalid syntax");
  }
}

function simpleStatement(node: Concrete): Statement {
  const { start, end } = node;
  const first = childAt(node, 0);
  if (first.type === "assignment") return assignment(first);
  if (first.type === "augmented_assignment") {
    const target = singleTarget(expression(childAt(first, 0)));
    const operator = childAt(first, 1).type.slice(0, -1);
    return { kind: "AugAssign", start, end, target, operator, value: expression(childAt(first, 2)) };
  }
  const value = sequence(node.children);
  if (value.kind === "Walrus" && !value.parens) throw new InvalidSyntax(value, "`:=` needs parentheses here");
  return { kind: "ExprStatement", start, end, value };
}

function assignment(node: Concrete): Statement {
  const { start, end, token } = node;
  if (token.aliasStart !== undefined) {
    const value = expression(childAt(node, 2));
    return {
      kind: "TypeAlias",
      start: token.aliasStart,
      end,
      name: name(node),
      typeParameters: token.typeParameters ?? [],
      value,
    };
  }
  const annotation = optional(childAfter(node, ":"));
  if (annotation) {
    const targets = [singleTarget(expression(childAt(node, 0)))];
    return { kind: "Assign", start, end, targets, annotation, value: optional(childAfter(node, "=")) };
  }
  const targets: Expr[] = [];
  let rest = node;
  for (; rest.type === "assignment" && !hasChild(rest, ":"); rest = childAt(rest, 2)) {
    targets.push(assignable(expression(childAt(rest, 0))));
  }
  return { kind: "Assign", start, end, targets, annotation, value: expression(rest) };
}

function pathText(node: Concrete): string {
  return node.children.length === 0 ? node.token.text : node.children.map(pathText).join("");
}

function importStatement(node: Concrete): Import {
  const parts = namedChildren(node);
  const from = node.type === "import_from_statement" ? parts.shift() : undefined;
  const names = parts
    .filter((part) => part.type !== "wildcard_import")
    .map((part): ImportedName => {
      if (part.type !== "aliased_import") return { path: pathText(part), local: name(part), aliased: false };
      return { path: pathText(childAt(part, 0)), local: name(childAt(part, 2)), aliased: true };
    });
  return { kind: "Import", start: node.start, end: node.end, from: from && pathText(from), names };
}

function handler(node: Concrete): Handler {
  const result: Handler = {
    kind: "Handler",
    start: node.start,
    end: node.end,
    exception: undefined,
    name: undefined,
    body: PENDING,
  };
  const pieces = node.children.slice(1, -2);
  const [first, second, third] = pieces;
  if (!first) return result;
  if (second?.type === ",") return { ...result, exception: sequence(pieces) };
  const { value, target = optional(third) } = aliased(first);
  if (target && target.kind !== "Name")
    throw new InvalidSyntax(target, "an exception can only be bound to a name");
  return { ...result, exception: value, name: target };
}

function withItems(clause: Concrete): WithItem[] {
  let items = namedChildren(clause).map((child) => childAt(child, 0));
  // The grammar may take the parentheses around the items for a tuple or a group.
  const only = items.length === 1 ? items[0] : undefined;
  if (
    only &&
    (only.type === "tuple" || only.type === "parenthesized_expression") &&
    only.children.length > 2
  ) {
    const inner = namedChildren(only);
    if (inner.every((child) => child.token.star === undefined)) items = inner;
  }
  return items.map((child) => {
    const { value, target } = aliased(child);
    return {
      kind: "WithItem",
      start: child.start,
      end: child.end,
      context: value,
      target: target && assignable(target),
    };
  });
}

function matchCase(node: Concrete): Case {
  const captures: Name[] = [];
  const references: Name[] = [];
  const visit = (pattern: Concrete, parent: Concrete): void => {
    takeStar(pattern.token);
    if (pattern.type !== "dotted_name" && pattern.type !== "identifier") {
      const labelled = pattern.type === "keyword_pattern";
      for (const child of pattern.children.slice(labelled ? 1 : 0)) visit(child, pattern);
    } else if (pattern.children.length > 1 || parent.type === "class_pattern") {
      references.push(name(pattern));
    } else if (pattern.token.text !== "_") {
      captures.push(name(pattern));
    }
  };
  for (const child of node.children) if (child.type === "case_pattern") visit(child, node);
  const guard = optional(node.children.find((child) => child.type === "if_clause")?.children[1]);
  return { kind: "Case", start: node.start, end: node.end, captures, references, guard, body: PENDING };
}

function definition(node: Concrete): FunctionDef | ClassDef {
  const isAsync = node.token.text === "async";
  const title = childAt(node, isAsync ? 2 : 1);
  const list = childAt(node, isAsync ? 3 : 2);
  const common = newDefinition(node.start, node.end, name(title), title.token.typeParameters);
  if (node.type === "class_definition") {
    return {
      kind: "ClassDef",
      ...common,
      ...(list.named ? callArguments(list) : { args: [], keywords: [] }),
    };
  }
  return {
    kind: "FunctionDef",
    ...common,
    isAsync,
    parameters: parameters(list),
    returns: optional(childAfter(node, "->")),
  };
}
