// Parses an outline and copies tree-sitter's tree to plain objects, in one pass of a cursor.

import type { Range } from "../source/text.js";
import type { Binding, Cursor, TreeNode } from "./binding.js";
import type { Outline } from "./outline.js";
import { InvalidSyntax } from "./problem.js";
import type { Token } from "./tokens.js";

/** A node of the grammar. Ranges are in the original text. */
export interface Concrete extends Range {
  type: string;
  /** False for keywords and punctuation. */
  named: boolean;
  children: Concrete[];
  /** The first token. */
  token: Token;
}

interface NodeType {
  type: string;
  named: boolean;
  leaf: boolean;
}

const NO_CHILDREN: Concrete[] = [];
const nodeTypes = new WeakMap<Binding, NodeType[]>();

/** The statements of the outline. */
export function parseOutline(binding: Binding, outline: Outline): Concrete[] {
  if (outline.leaves.length === 0) return [];
  const tree = binding.parse(outline.text);
  const cursor = tree.walk();
  try {
    if (tree.rootNode.hasError) throw new InvalidSyntax(blame(tree.rootNode, outline), "invalid syntax");
    if (!nodeTypes.has(binding)) nodeTypes.set(binding, []);
    return copy(cursor, outline.leaves, nodeTypes.get(binding) ?? []).children;
  } finally {
    cursor.delete?.();
    tree.delete?.();
  }
}

/** The token at the first error. */
function blame(root: TreeNode, outline: Outline): Token {
  let node = root;
  for (;;) {
    const child = node.children.find((candidate) => candidate?.hasError || candidate?.isMissing);
    if (!child) break;
    node = child;
  }
  const index = outline.offsets.findIndex((offset) => offset >= node.startIndex);
  return outline.leaves.at(index) as Token;
}

/** Iterative, because a long chain of operators is a tree as deep as it is long. */
function copy(cursor: Cursor, leaves: readonly Token[], known: NodeType[]): Concrete {
  const ancestors: Concrete[] = [];
  let used = 0;
  for (;;) {
    const { type, named, leaf } = (known[cursor.nodeTypeId] ??= describe(cursor));
    const token = leaves[used] ?? (leaves.at(-1) as Token);
    const children = leaf ? NO_CHILDREN : [];
    let node: Concrete = { type, named, children, token, start: token.star ?? token.start, end: token.end };
    ancestors.at(-1)?.children.push(node);
    if (leaf) used++;
    else if (cursor.gotoFirstChild()) {
      ancestors.push(node);
      continue;
    } else throw new InvalidSyntax(token, "invalid syntax");
    while (!cursor.gotoNextSibling()) {
      const parent = ancestors.pop();
      if (!parent) return node;
      cursor.gotoParent();
      parent.end = node.end;
      node = parent;
    }
  }
}

function describe(cursor: Cursor): NodeType {
  const { nodeType: type, nodeIsNamed: named } = cursor;
  const leaf = named ? type === "identifier" || type === "integer" : !type.includes(" ");
  return { type, named, leaf };
}

export function namedChildren(node: Concrete): Concrete[] {
  return node.children.filter((child) => child.named);
}

export function hasChild(node: Concrete, type: string): boolean {
  return node.children.some((child) => child.type === type);
}

/** The child that the grammar guarantees at this position. */
export function childAt(node: Concrete, index: number): Concrete {
  const child = node.children.at(index);
  if (!child) throw new InvalidSyntax(node, "invalid syntax");
  return child;
}

export function childAfter(node: Concrete, type: string): Concrete | undefined {
  const index = node.children.findIndex((child) => child.type === type);
  return index < 0 ? undefined : node.children[index + 1];
}
