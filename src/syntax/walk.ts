// Moving through the typed tree. Nothing here recurses, since a tree can be thousands deep.

import { firstIndex } from "../source/text.js";
import type { Arguments, Block, Node, NodeOf, Statement } from "./ast.js";

/** Nodes that wait for their turn. Children go on last to first, and so come off in source order. */
class Pending {
  readonly stack: Node[] = [];

  constructor(
    private parent: Node,
    private readonly entersTables: boolean,
  ) {}

  addChildrenOf(node: Node): void {
    this.parent = node;
    switch (node.kind) {
      case "Attribute":
        return this.one(node.object);
      case "Call":
        this.arguments(node);
        return this.one(node.callee);
      case "String":
        for (let index = node.fields.length - 1; index >= 0; index--) this.one(node.fields[index]?.value);
        return;
      case "List":
      case "Tuple":
      case "Set":
        if (this.entersTables || !node.sample) this.many(node.items);
        return;
      case "Assign":
        this.few(node.annotation, node.value);
        return this.many(node.targets);
      case "Block":
        return this.many(node.statements);
      case "Starred":
      case "Await":
      case "Yield":
      case "ExprStatement":
      case "Return":
        return this.one(node.value);
      case "Subscript":
        return this.few(node.object, node.index);
      case "Parameter":
        return this.few(node.name, node.annotation, node.default);
      case "Logical":
      case "Compare":
        return this.many(node.operands);
      case "Binary":
        return this.few(node.left, node.right);
      case "Branch":
        return this.few(node.test, node.body);
      case "If":
        this.one(node.orElse);
        return this.many(node.branches);
      case "Unary":
        return this.one(node.operand);
      case "Dict":
        if (!this.entersTables && node.sample) return;
        for (const { key, value } of node.entries.toReversed()) this.few(key, value);
        return;
      case "Comprehension":
        this.many(node.clauses);
        return this.few(node.key, node.element);
      case "Clause":
        this.many(node.conditions);
        return this.few(node.target, node.iterable);
      case "Slice":
        return this.few(node.lower, node.upper, node.step);
      case "Conditional":
        return this.few(node.whenTrue, node.test, node.whenFalse);
      case "Lambda":
        this.one(node.body);
        return this.many(node.parameters);
      case "Walrus":
      case "AugAssign":
        return this.few(node.target, node.value);
      case "TypeAlias":
        return this.few(node.name, node.value);
      case "Raise":
        return this.few(node.exception, node.cause);
      case "Assert":
        return this.few(node.test, node.message);
      case "Delete":
        return this.many(node.targets);
      case "Import":
        return this.many(node.names.map((imported) => imported.local));
      case "For":
        this.one(node.orElse);
        return this.few(node.target, node.iterable, node.body);
      case "While":
        return this.few(node.test, node.body, node.orElse);
      case "Handler":
        return this.few(node.exception, node.name, node.body);
      case "Try":
        this.few(node.orElse, node.finalizer);
        this.many(node.handlers);
        return this.one(node.body);
      case "WithItem":
        return this.few(node.context, node.target);
      case "With":
        this.one(node.body);
        return this.many(node.items);
      case "Case":
        this.few(node.guard, node.body);
        return this.many(inOrder(node.captures, node.references));
      case "Match":
        this.many(node.cases);
        return this.one(node.subject);
      case "FunctionDef":
        this.few(node.returns, node.body);
        this.many(node.parameters);
        this.one(node.name);
        return this.many(node.decorators);
      case "ClassDef":
        this.one(node.body);
        this.arguments(node);
        this.one(node.name);
        return this.many(node.decorators);
      case "Module":
        return this.one(node.body);
      default:
        node.kind satisfies
          "Name" | "Number" | "Constant" | "Pass" | "Break" | "Continue" | "Global" | "Nonlocal";
    }
  }

  private one(child: Node | undefined): void {
    if (!child) return;
    child.parent = this.parent;
    this.stack.push(child);
  }

  private few(first: Node | undefined, second: Node | undefined, third?: Node): void {
    this.one(third);
    this.one(second);
    this.one(first);
  }

  private many(children: readonly Node[]): void {
    for (let index = children.length - 1; index >= 0; index--) this.one(children[index]);
  }

  private arguments({ args, keywords }: Arguments): void {
    this.many(
      keywords.length === 0
        ? args
        : inOrder(
            args,
            keywords.map(({ value }) => value),
          ),
    );
  }
}

function inOrder(first: readonly Node[], second: readonly Node[]): Node[] {
  const all = first.concat(second);
  return (first.at(-1)?.start ?? 0) <= (second[0]?.start ?? Infinity)
    ? all
    : all.sort((a, b) => a.start - b.start);
}

/** `root` and all below it in source order, but not what is below a node that `enter` refuses. */
export function descendants(root: Node, enter?: (node: Node) => boolean): Node[] {
  return walk(root, enter, true);
}

/** The same without the literals in tables, which then need not be converted. */
export function codeIn(root: Node, enter?: (node: Node) => boolean): Node[] {
  return walk(root, enter, false);
}

function walk(root: Node, enter: ((node: Node) => boolean) | undefined, entersTables: boolean): Node[] {
  const found = [root];
  if (root.kind === "Name") return found;
  const pending = new Pending(root, entersTables);
  pending.addChildrenOf(root);
  for (let node = pending.stack.pop(); node; node = pending.stack.pop()) {
    found.push(node);
    if (node.kind !== "Name" && (!enter || enter(node))) pending.addChildrenOf(node);
  }
  return found;
}

/** What runs when `root` runs: the insides of nested functions are left out. */
export function executedIn(root: Node): Node[] {
  return codeIn(root, (node) => node.kind !== "FunctionDef" && node.kind !== "Lambda");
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

/** Remembers a fact about a node that takes a walk to find, and needs nothing but the tree. */
export function oncePerNode<Key extends Node, Value extends object | number | boolean>(
  compute: (node: Key) => Value,
): (node: Key) => Value {
  const known = new WeakMap<Key, Value>();
  return (node) => {
    let value = known.get(node);
    if (value === undefined) known.set(node, (value = compute(node)));
    return value;
  };
}
