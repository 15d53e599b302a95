// Parses a line's outline, and copies tree-sitter's tree to plain objects in one pass of a cursor.

import type { Range } from "../source/text.js";
import type { Binding, Cursor, TreeNode } from "./binding.js";
import type { Outline } from "./outline.js";
import { InvalidSyntax } from "./problem.js";
import type { Token } from "./tokens.js";

/** A node of the grammar, with the first of its tokens and its range in the source. */
export interface Concrete extends Range {
  type: string;
  /** False for keywords and punctuation. */
  named: boolean;
  children: Concrete[];
  token: Token;
}

interface NodeType {
  type: string;
  named: boolean;
  leaf: boolean;
}

/** Bounds the recursion of all that comes later. A long sum, or chain of `and` or `=`, does not count as nesting. */
const MAX_DEPTH = 500;
const NO_CHILDREN: Concrete[] = [];

export class Grammar {
  private readonly nodeTypes: NodeType[] = [];

  constructor(private readonly binding: Binding) {}

  statementOf(outline: Outline): Concrete {
    const tree = this.binding.parse(`${outline.text}\n`);
    const cursor = tree.walk();
    try {
      if (tree.rootNode.hasError) throw new InvalidSyntax(blame(tree.rootNode, outline), "invalid syntax");
      if (!cursor.gotoFirstChild()) throw new InvalidSyntax(outline.leaves[0] as Token, "invalid syntax");
      return this.copy(cursor, outline.leaves);
    } finally {
      cursor.delete?.();
      tree.delete?.();
    }
  }

  /** Iterative, because a long chain of operators is a tree as deep as it is long. */
  private copy(cursor: Cursor, leaves: readonly Token[]): Concrete {
    const ancestors: Concrete[] = [];
    const depths = [0];
    const last = leaves.at(-1) as Token;
    for (let used = 0; ;) {
      const { type, named, leaf } = (this.nodeTypes[cursor.nodeTypeId] ??= describe(cursor));
      const token = leaves[used] ?? last;
      let node: Concrete = {
        type,
        named,
        children: leaf ? NO_CHILDREN : [],
        token,
        start: token.star ?? token.start,
        end: token.end,
      };
      const parent = ancestors.at(-1);
      parent?.children.push(node);
      if (!leaf) {
        const isChained =
          type === "assignment" || (parent?.children.length === 1 && type.endsWith("_operator"));
        const depth = (depths[ancestors.length] ?? 0) + (isChained ? 0 : 1);
        if (depth > MAX_DEPTH)
          throw new InvalidSyntax(token, `this expression is nested more than ${MAX_DEPTH} deep`);
        if (!cursor.gotoFirstChild()) throw new InvalidSyntax(token, "invalid syntax");
        depths[ancestors.push(node)] = depth;
        continue;
      }
      used++;
      while (ancestors.length === 0 || !cursor.gotoNextSibling()) {
        const above = ancestors.pop();
        // The grammar may end a statement early, or run on into the next line.
        if (!above && used !== leaves.length) throw new InvalidSyntax(leaves[used] ?? last, "invalid syntax");
        if (!above) return node;
        cursor.gotoParent();
        above.end = node.end;
        node = above;
      }
    }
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
  return outline.leaves.at(outline.offsets.findIndex((offset) => offset >= node.startIndex)) as Token;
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
