// Converts the grammar's statements and blocks to the typed tree, and refuses those that Python would.
// A body is reached only through `block`, and depends on nothing outside its own node.

import type * as ast from "./ast.js";
import { childAfter, childAt, childOfType, type CstNode, namedChildren, textOf, unexpected } from "./cst.js";
import { invalid, InvalidSyntax, python2, type SyntaxProblem } from "./errors.js";
import { aliased, callArguments, expression, optional, parameters, sequence } from "./expressions.js";
import { identifier, name } from "./literals.js";
import { assignable, singleTarget } from "./nodes.js";

const parent = undefined;

export class StatementConverter {
  /** One for each statement that was refused and left out. */
  readonly problems: SyntaxProblem[] = [];

  statements(nodes: Iterable<CstNode>): ast.Statement[] {
    const statements: ast.Statement[] = [];
    for (const node of nodes) {
      try {
        if (node.named) statements.push(this.compound(node) ?? simple(node));
      } catch (error) {
        if (!(error instanceof InvalidSyntax)) throw error;
        this.problems.push(error.problem);
      }
    }
    // An array that has grown has room for many more, and this one lives as long as the tree.
    return statements.slice();
  }

  /** The body of a statement or clause. It is empty only where recovery has blanked it. */
  private block(owner: CstNode): ast.Block {
    const index = owner.children.findIndex(({ type }) => type === "block");
    const statements = this.statements(childAt(owner, index).children);
    const after = childAt(owner, index - 1).end;
    const [start, end] = [statements[0]?.start ?? after, statements.at(-1)?.end ?? after];
    return { kind: "Block", start, end, parent, statements };
  }

  private clause(node: CstNode, type: string): ast.Block | undefined {
    const clause = childOfType(node, type);
    return clause && this.block(clause);
  }

  private compound(node: CstNode): ast.Statement | undefined {
    const { start } = node;
    const isAsync = node.children[0]?.type === "async";
    switch (node.type) {
      case "function_definition":
      case "class_definition":
        return this.definition(node);
      case "decorated_definition": {
        const decorators = node.children.slice(0, -1).map((decorator) => expression(childAt(decorator, 1)));
        return Object.assign(this.definition(childAt(node, -1)), { start, decorators });
      }
      case "if_statement": {
        if (node.source.startsWith("class", start)) return this.brokenClass(node);
        const branches = [node, ...childrenOfType(node, "elif_clause")].map((clause) => this.branch(clause));
        const orElse = this.clause(node, "else_clause");
        return { kind: "If", start, end: endOf(orElse ?? branches.at(-1)), parent, branches, orElse };
      }
      case "for_statement": {
        const target = assignable(expression(childAt(node, isAsync ? 2 : 1)));
        const iterable = expression(childAt(node, isAsync ? 4 : 3));
        const [body, orElse] = [this.block(node), this.clause(node, "else_clause")];
        return {
          kind: "For",
          start,
          end: endOf(orElse ?? body),
          parent,
          isAsync,
          target,
          iterable,
          body,
          orElse,
        };
      }
      case "while_statement": {
        const test = expression(childAt(node, 1));
        const [body, orElse] = [this.block(node), this.clause(node, "else_clause")];
        return { kind: "While", start, end: endOf(orElse ?? body), parent, test, body, orElse };
      }
      case "with_statement": {
        const [items, body] = [withItems(childAt(node, isAsync ? 2 : 1)), this.block(node)];
        return { kind: "With", start, end: body.end, parent, isAsync, items, body };
      }
      case "try_statement": {
        const body = this.block(node);
        const handlers = childrenOfType(node, "except_clause").map((clause) => this.handler(clause));
        const [orElse, finalizer] = [this.clause(node, "else_clause"), this.clause(node, "finally_clause")];
        if (handlers.length === 0 && (orElse || !finalizer))
          invalid(childAt(node, 0), "this `try` has no `except` or `finally`");
        const end = endOf(finalizer ?? orElse ?? handlers.at(-1));
        return { kind: "Try", start, end, parent, body, handlers, orElse, finalizer };
      }
      case "match_statement": {
        const subject = sequence(node.children.slice(1, -2));
        const cases = childAt(node, -1).children.map((clause) => this.matchCase(clause));
        return { kind: "Match", start, end: endOf(cases.at(-1) ?? node), parent, subject, cases };
      }
    }
    return undefined;
  }

  private branch(node: CstNode): ast.Branch {
    const [test, body] = [expression(childAt(node, 1)), this.block(node)];
    return { kind: "Branch", start: node.start, end: body.end, parent, test, body };
  }

  private handler(node: CstNode): ast.Handler {
    const colon = childAt(node, -2);
    const pieces = node.children.slice(node.children[1]?.type === "*" ? 2 : 1, -2);
    // workarounds.ts moves the colon onto a last comma.
    if (textOf(colon) === ",") pieces.push({ ...colon, type: "," });
    const [first, second, third] = pieces;
    if (first?.named === false || (second?.type === "as" && pieces.length > 3)) unexpected(colon);
    const caught =
      second?.type === "," ? { value: sequence(pieces), target: undefined } : first && aliased(first);
    const target = caught?.target ?? (second?.type === "as" ? optional(third) : undefined);
    if (target && target.kind !== "Name") invalid(target, "an exception can only be bound to a name");
    const body = this.block(node);
    const { start } = node;
    return { kind: "Handler", start, end: body.end, parent, exception: caught?.value, name: target, body };
  }

  private matchCase(node: CstNode): ast.Case {
    const captures: ast.Name[] = [];
    const references: ast.Name[] = [];
    const visit = (pattern: CstNode, outer: CstNode): void => {
      const { type, children } = pattern;
      if (type === "too_deep") unexpected(pattern);
      if (type !== "dotted_name" && type !== "identifier")
        for (const child of children.slice(type === "keyword_pattern" ? 1 : 0)) visit(child, pattern);
      else if (children.length > 1 || outer.type === "class_pattern")
        references.push(name(childAt(pattern, 0)));
      else if (textOf(pattern) !== "_") captures.push(name(pattern));
    };
    for (const child of node.children)
      if (child.type !== "if_clause" && child.type !== "block") visit(child, node);
    const [guard, body] = [optional(childOfType(node, "if_clause")?.children[1]), this.block(node)];
    return { kind: "Case", start: node.start, end: body.end, parent, captures, references, guard, body };
  }

  private definition(node: CstNode): ast.FunctionDef | ast.ClassDef {
    const isAsync = childAt(node, 0).type === "async";
    const title = name(childAt(node, isAsync ? 2 : 1));
    const list = childOfType(node, "parameters") ?? childOfType(node, "argument_list");
    if (list?.type === "parameters") {
      const signature = { isAsync, parameters: parameters(list), returns: optional(childAfter(node, "->")) };
      return { kind: "FunctionDef", ...this.named(node, title), ...signature };
    }
    const bases = list ? callArguments(list) : { args: [], keywords: [] };
    return { kind: "ClassDef", ...this.named(node, title), ...bases };
  }

  /** Recovery spells a broken class header as an `if`. */
  private brokenClass(node: CstNode): ast.ClassDef {
    const [head = "", id = ""] = /^class\s*(\p{XID_Continue}*)/u.exec(node.source.slice(node.start)) ?? [];
    const end = node.start + head.length;
    const title = name({ ...node, start: end - id.length, end });
    return { kind: "ClassDef", ...this.named(node, title), args: [], keywords: [] };
  }

  private named(node: CstNode, name: ast.Name): ast.Definition {
    const { start } = node;
    const [typeParameters, body] = [typeParametersOf(node), this.block(node)];
    return { start, end: body.end, parent, name, headerStart: start, decorators: [], typeParameters, body };
  }
}

function childrenOfType(node: CstNode, type: string): CstNode[] {
  return node.children.filter((child) => child.type === type);
}

function endOf(node: { end: number } | undefined): number {
  return node?.end ?? 0;
}

function simple(node: CstNode): ast.Statement {
  const { start, end } = node;
  switch (node.type) {
    case "expression_statement":
      return expressionStatement(node);
    case "return_statement":
      return { kind: "Return", start, end, parent, value: optional(node.children[1]) };
    case "pass_statement":
      return { kind: "Pass", start, end, parent };
    case "break_statement":
      return { kind: "Break", start, end, parent };
    case "continue_statement":
      return { kind: "Continue", start, end, parent };
    case "raise_statement": {
      const [exception, cause] = namedChildren(node);
      if (exception?.type === "expression_list") invalid(node, python2("`raise Error, value`"));
      if (node.children[1]?.type === "from") unexpected(childAt(node, 1));
      return { kind: "Raise", start, end, parent, exception: optional(exception), cause: optional(cause) };
    }
    case "assert_statement": {
      if (node.children.length > 4) unexpected(childAt(node, 4));
      const [test, message] = [expression(childAt(node, 1)), optional(node.children[3])];
      return { kind: "Assert", start, end, parent, test, message };
    }
    case "delete_statement": {
      const list = childAt(node, 1);
      const targets = (list.type === "expression_list" ? namedChildren(list) : [list]).map(expression);
      return {
        kind: "Delete",
        start,
        end,
        parent,
        targets: targets.map((target) => assignable(target, false)),
      };
    }
    case "global_statement":
    case "nonlocal_statement": {
      const kind = node.type === "global_statement" ? "Global" : "Nonlocal";
      return { kind, start, end, parent, names: namedChildren(node).map(identifier) };
    }
    case "import_statement":
    case "import_from_statement":
      return importStatement(node);
    case "type_alias_statement": {
      const left = childAt(childAt(node, 1), 0);
      const title = left.type === "generic_type" ? childAt(left, 0) : left;
      if (title.type !== "identifier") unexpected(title);
      const [typeParameters, value] = [typeParametersOf(left), expression(childAt(node, 3))];
      return { kind: "TypeAlias", start, end, parent, name: name(title), typeParameters, value };
    }
    default:
      return unexpected(node);
  }
}

function expressionStatement(node: CstNode): ast.Statement {
  const { start, end } = node;
  let rest = childAt(node, 0);
  if (rest.type === "augmented_assignment") {
    const target = singleTarget(expression(childAt(rest, 0)));
    const operator = childAt(rest, 1).type.slice(0, -1);
    return { kind: "AugAssign", start, end, parent, target, operator, value: expression(childAt(rest, 2)) };
  }
  if (rest.type !== "assignment") {
    const value = sequence(node.children);
    if (value.kind === "Walrus" && !value.parens) invalid(value, "`:=` needs parentheses here");
    return { kind: "ExprStatement", start, end, parent, value };
  }
  const annotation = optional(childAfter(rest, ":"));
  if (annotation) {
    const targets = [singleTarget(expression(childAt(rest, 0)))];
    return {
      kind: "Assign",
      start,
      end,
      parent,
      targets,
      annotation,
      value: optional(childAfter(rest, "=")),
    };
  }
  const targets: ast.Expr[] = [];
  for (; rest.type === "assignment" && childAt(rest, 1).type === "="; rest = childAt(rest, 2))
    targets.push(assignable(expression(childAt(rest, 0))));
  return { kind: "Assign", start, end, parent, targets, annotation, value: expression(rest) };
}

function importStatement(node: CstNode): ast.Import {
  const pathOf = (part: CstNode): string =>
    part.children.length > 0 && part.type !== "starred"
      ? part.children.map(pathOf).join("")
      : identifier(part);
  const parts = namedChildren(node).filter(({ type }) => type !== "wildcard_import");
  const from = node.type === "import_from_statement" ? pathOf(parts.shift() as CstNode) : undefined;
  if (childAt(node, -1).type === ",") unexpected(childAt(node, -1));
  const names = parts.map((part): ast.ImportedName => {
    const aliased = part.type === "aliased_import";
    const path = pathOf(aliased ? childAt(part, 0) : part);
    if (from !== undefined && path.includes(".")) unexpected(part);
    return { path, local: name(childAt(part, aliased ? 2 : 0)), aliased };
  });
  return { kind: "Import", start: node.start, end: node.end, parent, from, names };
}

/** workarounds.ts spells a default as a parameter, so those after `=` are none. */
function typeParametersOf(owner: CstNode): ast.TypeParameter[] {
  const pieces = childOfType(owner, "type_parameter")?.children ?? [];
  return pieces.flatMap((piece, index) => {
    if (!piece.named || textOf(pieces[index - 1] as CstNode) === "=") return [];
    let head = piece;
    let bound: CstNode | undefined;
    while (/^(?:starred|(?:splat_|constrained_)?type)$/.test(head.type)) {
      if (head.type === "constrained_type") bound = namedChildren(head)[1];
      head = namedChildren(head)[0] as CstNode;
    }
    if (head.type !== "identifier") unexpected(head);
    return { name: identifier(head), bound: bound && { start: bound.start, end: bound.end } };
  });
}

function withItems(clause: CstNode): ast.WithItem[] {
  if (childAt(clause, -1).type === ",") unexpected(childAt(clause, -1));
  const pieces = clause.children.map((child) => (child.type === "with_item" ? childAt(child, 0) : child));
  let items = pieces.filter(({ named }) => named);
  // The grammar may take the parentheses around the items for a tuple or a group, and the other way round.
  const only = pieces.length === 1 ? items[0] : undefined;
  if (pieces[0]?.type === "(" && items.some(({ type }) => type === "starred"))
    items = [{ ...clause, type: "tuple", children: pieces }];
  else if (
    (only?.type === "tuple" || only?.type === "parenthesized_expression") &&
    only.children.length > 2
  ) {
    if (!childOfType(only, "starred")) items = namedChildren(only);
  }
  return items.map((item) => {
    if (item.type === "yield" && items.length > 1) unexpected(item);
    const { value, target } = aliased(item);
    const { start, end } = item;
    return { kind: "WithItem", start, end, parent, context: value, target: target && assignable(target) };
  });
}
