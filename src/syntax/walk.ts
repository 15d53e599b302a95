// Moving through the typed tree. Nothing here recurses, since a tree can be thousands deep.

import { firstIndex } from "../source/text.js";
import type { Block, Node, NodeOf, Statement } from "./ast.js";

type Child = Node | undefined;

/** The direct children, in source order. Absent ones are `undefined`. */
export function childrenOf(node: Node): readonly Child[] {
  switch (node.kind) {
    case "Name":
    case "Number":
    case "Constant":
    case "Pass":
    case "Break":
    case "Continue":
    case "Global":
    case "Nonlocal":
      return [];
    case "Module":
      return [node.body];
    case "Block":
      return node.statements;
    case "String":
      return node.fields.map((field) => field.value);
    case "List":
    case "Tuple":
    case "Set":
      return node.items;
    case "Dict":
      return node.entries.flatMap((entry) => [entry.key, entry.value]);
    case "Comprehension":
      return [node.key, node.element, ...node.clauses];
    case "Clause":
      return [node.target, node.iterable, ...node.conditions];
    case "Attribute":
      return [node.object];
    case "Subscript":
      return [node.object, node.index];
    case "Slice":
      return [node.lower, node.upper, node.step];
    case "Call":
      return [
        node.callee,
        ...inOrder(
          node.args,
          node.keywords.map((keyword) => keyword.value),
        ),
      ];
    case "Starred":
    case "Await":
    case "Yield":
    case "ExprStatement":
    case "Return":
      return [node.value];
    case "Unary":
      return [node.operand];
    case "Binary":
      return [node.left, node.right];
    case "Logical":
    case "Compare":
      return node.operands;
    case "Conditional":
      return [node.whenTrue, node.test, node.whenFalse];
    case "Lambda":
      return [...node.parameters, node.body];
    case "Walrus":
    case "AugAssign":
      return [node.target, node.value];
    case "Parameter":
      return [node.name, node.annotation, node.default];
    case "Assign":
      return [...node.targets, node.annotation, node.value];
    case "TypeAlias":
      return [node.name, node.value];
    case "Raise":
      return [node.exception, node.cause];
    case "Assert":
      return [node.test, node.message];
    case "Delete":
      return node.targets;
    case "Import":
      return node.names.map((imported) => imported.local);
    case "Branch":
      return [node.test, node.body];
    case "If":
      return [...node.branches, node.orElse];
    case "For":
      return [node.target, node.iterable, node.body, node.orElse];
    case "While":
      return [node.test, node.body, node.orElse];
    case "Handler":
      return [node.exception, node.name, node.body];
    case "Try":
      return [node.body, ...node.handlers, node.orElse, node.finalizer];
    case "WithItem":
      return [node.context, node.target];
    case "With":
      return [...node.items, node.body];
    case "Case":
      return [...inOrder(node.captures, node.references), node.guard, node.body];
    case "Match":
      return [node.subject, ...node.cases];
    case "FunctionDef":
      return [...node.decorators, node.name, ...node.parameters, node.returns, node.body];
    case "ClassDef":
      return [
        ...node.decorators,
        node.name,
        ...inOrder(
          node.args,
          node.keywords.map((keyword) => keyword.value),
        ),
        node.body,
      ];
  }
}

function inOrder(first: readonly Node[], second: readonly Node[]): readonly Node[] {
  return second.length === 0 ? first : [...first, ...second].sort((a, b) => a.start - b.start);
}

/** `root` and all below it in source order, but not what is below a node that `enter` refuses. */
export function descendants(root: Node, enter?: (node: Node) => boolean): Node[] {
  const found: Node[] = [];
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    found.push(node);
    if (enter && node !== root && !enter(node)) continue;
    const children = childrenOf(node);
    for (let index = children.length - 1; index >= 0; index--) {
      const child = children[index];
      if (!child) continue;
      child.parent = node;
      pending.push(child);
    }
  }
  return found;
}

/** What runs when `root` runs: the insides of nested functions are left out. */
export function executedIn(root: Node): Node[] {
  return descendants(root, (node) => node.kind !== "FunctionDef" && node.kind !== "Lambda");
}

export function enclosing<Kind extends Node["kind"]>(node: Node, ...kinds: Kind[]): NodeOf<Kind> | undefined {
  for (let outer = node.parent; outer; outer = outer.parent) {
    if ((kinds as string[]).includes(outer.kind)) return outer as NodeOf<Kind>;
  }
  return undefined;
}

/** The innermost statement that is or holds `node`. */
export function statementOf(node: Node): Statement {
  let inner = node;
  while (inner.parent && inner.parent.kind !== "Block") inner = inner.parent;
  return inner as Statement;
}

export function blockOf(statement: Statement): Block {
  return statement.parent as Block;
}

export function indexInBlock(statement: Statement): number {
  return firstIndex(blockOf(statement).statements, (other) => other.start >= statement.start);
}

/** The statement `distance` places later in the same block, or earlier if negative. */
export function sibling(statement: Statement, distance: number): Statement | undefined {
  return blockOf(statement).statements[indexInBlock(statement) + distance];
}
