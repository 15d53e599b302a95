// Parses outlines, and copies tree-sitter's trees to plain objects in one pass of a cursor. Most lines
// of Python have an outline that was met before (`a.a(a)`), so each outline is parsed only once.

import type { Range } from "../source/text.js";
import type { Binding, Cursor, TreeNode } from "./binding.js";
import type { Outline } from "./outline.js";
import { InvalidSyntax } from "./problem.js";
import { newToken, type Token } from "./tokens.js";

/** A node of the grammar. Its token and range are those of the line that was last asked for. */
export interface Concrete extends Range {
  type: string;
  /** False for keywords and punctuation. */
  named: boolean;
  children: Concrete[];
  token: Token;
  /** Which leaves of the outline it starts and ends with. */
  first: number;
  last: number;
}

interface NodeType {
  type: string;
  named: boolean;
  leaf: boolean;
}

/** The nodes of one statement, root first. */
type Shape = Concrete[];

/** Bounds the recursion of all that comes later. A long sum, or chain of `and` or `=`, does not count as nesting. */
const MAX_DEPTH = 500;
/** These two bound the memory. Long outlines are tables, which seldom come twice. */
const MAX_KEPT_NODES = 400_000;
const MAX_KEPT_LENGTH = 120;
const NO_CHILDREN: Concrete[] = [];
const NO_TOKEN: Token = newToken("operator", "", 0, 0);

export class Grammar {
  private readonly nodeTypes: NodeType[] = [];
  private readonly kept = new Map<string, Shape>();
  private keptNodes = 0;
  /** The shapes of the batch in hand that are not worth keeping. */
  private readonly passing = new Map<string, Shape>();
  /** The shapes that point to tokens of the batch in hand. */
  private readonly inUse = new Set<Shape>();

  constructor(private readonly binding: Binding) {}

  /** Parses all new outlines in one go, which is far cheaper than one by one. */
  prepare(outlines: readonly Outline[]): void {
    if (this.keptNodes > MAX_KEPT_NODES) {
      this.kept.clear();
      this.keptNodes = 0;
    }
    const fresh = new Map<string, Outline>();
    const note = (outline: Outline): unknown =>
      this.kept.has(outline.text) || fresh.set(outline.text, outline);
    for (const outline of outlines) {
      note(outline);
      for (const piece of outline.pieces) note(piece.outline);
    }
    try {
      this.parse([...fresh.values()]);
    } catch (error) {
      // `statementOf` will find which line it was.
      if (!(error instanceof InvalidSyntax)) throw error;
    }
  }

  /** The result is valid until the next call. */
  statementOf(outline: Outline): Concrete {
    const { text, leaves } = outline;
    const shape = this.kept.get(text) ?? this.passing.get(text) ?? (this.parse([outline])[0] as Shape);
    this.inUse.add(shape);
    for (const node of shape) {
      const token = leaves[node.first] as Token;
      node.token = token;
      node.start = token.star ?? token.start;
      node.end = (leaves[node.last] as Token).end;
    }
    return shape[0] as Concrete;
  }

  /** Call after each batch. A token leads to its file's whole tree, which a kept shape would keep alive. */
  release(): void {
    for (const shape of this.inUse) for (const node of shape) node.token = NO_TOKEN;
    this.inUse.clear();
    this.passing.clear();
  }

  private parse(outlines: readonly Outline[]): Shape[] {
    const [first] = outlines;
    if (!first) return [];
    const tree = this.binding.parse(`${outlines.map(({ text }) => text).join("\n")}\n`);
    const cursor = tree.walk();
    try {
      if (tree.rootNode.hasError) throw new InvalidSyntax(blame(tree.rootNode, first), "invalid syntax");
      return outlines.map((outline, index) => {
        const moved = index === 0 ? cursor.gotoFirstChild() : cursor.gotoNextSibling();
        if (!moved) throw new InvalidSyntax(outline.leaves[0] as Token, "invalid syntax");
        return this.remember(outline, this.copy(cursor, outline.leaves));
      });
    } finally {
      cursor.delete?.();
      tree.delete?.();
    }
  }

  private remember({ text }: Outline, shape: Shape): Shape {
    const isKept = text.length <= MAX_KEPT_LENGTH;
    (isKept ? this.kept : this.passing).set(text, shape);
    if (isKept) this.keptNodes += shape.length;
    this.inUse.add(shape);
    return shape;
  }

  /** Iterative, because a long chain of operators is a tree as deep as it is long. */
  private copy(cursor: Cursor, leaves: readonly Token[]): Shape {
    const shape: Shape = [];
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
        start: 0,
        end: 0,
        first: used,
        last: used,
      };
      const parent = ancestors.at(-1);
      shape.push(node);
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
        if (!above) return shape;
        cursor.gotoParent();
        above.last = node.last;
        node = above;
      }
    }
  }
}

/** The token at the first error, if that is in `outline`. */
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
