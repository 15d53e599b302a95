// Copies tree-sitter's concrete syntax tree to plain objects, in one pass of a cursor. A call into the
// binding costs more than all else here, so a node is asked only for its type. Its position, and most
// punctuation, follow from the text, where nothing but blanks stands between two tokens.

import type { Range } from "../source/text.js";
import { invalid } from "./errors.js";
import type { Cursor } from "./grammar.js";
import { type NodeType, tokenAt, typeAt } from "./node-types.js";
import { isTable, type Table } from "./tables.js";

/** Three versions of a file, with the same offsets. */
export interface Texts {
  source: string;
  /** See trivia.ts. */
  blanked: string;
  /** What tree-sitter parses. See workarounds.ts. */
  input: string;
}

/** A node of the grammar, or one of our own: `starred` around what `*` unpacks, `table` and `too_deep`. */
export interface CstNode extends Range {
  type: string;
  /** False for keywords and punctuation. */
  named: boolean;
  children: CstNode[];
  source: string;
}

/** A display whose items were not copied. See tables.ts. */
export interface TableNode extends CstNode {
  table: Table;
}

export type Defer = (kind: Table["kind"], range: Range) => Table;

/** Bounds the recursion of all that comes later. */
const MAX_DEPTH = 500;
const NO_CHILDREN: CstNode[] = [];
const NEWLINE = 10;
const STAR = 42;
const FORMATTED = /r?[ft]/iy;

/** A node whose children are being read. */
interface Open {
  node: CstNode;
  kind: NodeType;
  depth: number;
  /** One of its own tokens is an opening bracket, so the closing one ends it. */
  isBracketed: boolean;
}

export class CstReader {
  /** The grammar let a statement run on into the next line. */
  misread = false;
  private offset = 0;
  private star = -1;
  private isNewLine = false;

  constructor(
    private readonly cursor: Cursor,
    private readonly texts: Texts,
    private readonly defer?: Defer,
  ) {}

  /** One top-level statement at a time, so that few copies are alive at once. */
  *statements(): Generator<CstNode> {
    for (let more = this.cursor.gotoFirstChild(); more; more = this.cursor.gotoNextSibling())
      yield this.subtree();
  }

  /** Iterative, because a long chain of operators is a tree as deep as it is long. */
  private subtree(): CstNode {
    const { cursor } = this;
    const { source, input } = this.texts;
    const ancestors: Open[] = [];
    let parent: Open | undefined;
    for (;;) {
      const start = this.skipBlanks();
      const isFirst = parent?.node.children.length === 0;
      const kind = tokenAt(input, start, isFirst ? parent?.kind : undefined) ?? typeAt(cursor);
      const { type, named } = kind;
      if (kind.startsLine) this.isNewLine = false;
      const isChained = type === "assignment" || (kind.chains && parent?.node.children.length === 0);
      const depth = kind.startsLine ? 1 : (parent?.depth ?? 0) + (isChained ? 0 : 1);
      const table = kind.display && depth <= MAX_DEPTH ? this.tableAt(kind.display, start) : undefined;
      let node: CstNode = table ?? { type, named, start, end: start, children: NO_CHILDREN, source };
      let child = node;
      if (this.star >= 0 && kind.passesStar) node.start = this.star;
      else if (this.star >= 0) {
        child = { type: "starred", named, start: this.star, end: start, children: [node], source };
        this.star = -1;
      }
      parent?.node.children.push(child);

      if (table) this.endToken(node, table.end);
      else if (!named && kind.leaf) {
        this.endToken(node, start + type.length);
        if (parent && kind.opens) parent.isBracketed = true;
      } else if (type === "identifier") this.endToken(node, nameEnd(input, start));
      else if (kind.leaf || (type === "string" && !this.isFormatted(start)))
        this.endToken(node, cursor.endIndex);
      else if (depth > MAX_DEPTH) this.endToken(Object.assign(node, { type: "too_deep" }), cursor.endIndex);
      else if (cursor.gotoFirstChild()) {
        node.children = [];
        ancestors.push((parent = { node, kind, depth, isBracketed: false }));
        continue;
      }

      for (; parent; parent = ancestors[ancestors.length - 1]) {
        const { children } = parent.node;
        // This is the node itself, or the star around it.
        (children[children.length - 1] as CstNode).end = node.end;
        if (!this.finish(parent) && cursor.gotoNextSibling()) break;
        cursor.gotoParent();
        ancestors.pop();
        node = parent.node;
        node.end = (children[children.length - 1] as CstNode).end;
      }
      if (!parent) return node;
    }
  }

  /** Where the text shows what is left of a node, this adds it and spares the cursor's calls. */
  private finish({ node, kind, isBracketed }: Open): boolean {
    if (node.children.length === kind.childCount) return true;
    const { input } = this.texts;
    const at = this.skipBlanks();
    const next = input.charAt(at);
    if (kind.type === "attribute") {
      this.addToken(node, ".", false, at, at + 1);
      const start = this.skipBlanks();
      this.addToken(node, "identifier", true, start, nameEnd(input, start));
      return true;
    }
    if (next !== ")" && next !== "]" && next !== "}") return false;
    if (isBracketed) this.addToken(node, next, false, at, at + 1);
    return true;
  }

  private addToken(parent: CstNode, type: string, named: boolean, start: number, end: number): void {
    const token = { type, named, start, end, children: NO_CHILDREN, source: parent.source };
    parent.children.push(token);
    this.endToken(token, end);
  }

  private tableAt(kind: Table["kind"], start: number): TableNode | undefined {
    const { source, blanked } = this.texts;
    const range = this.defer && { start, end: this.cursor.endIndex };
    if (!this.defer || !range || !isTable(blanked, range)) return undefined;
    const table = this.defer(kind, range);
    return { type: "table", named: true, ...range, children: NO_CHILDREN, source, table };
  }

  private skipBlanks(): number {
    const { input, blanked } = this.texts;
    let at = this.offset;
    for (; at < input.length && input.charCodeAt(at) <= 32; at++) {
      const mark = blanked.charCodeAt(at);
      if (mark === NEWLINE) this.isNewLine = true;
      else if (mark === STAR) this.star = at;
    }
    return (this.offset = at);
  }

  private isFormatted(start: number): boolean {
    FORMATTED.lastIndex = start;
    return FORMATTED.test(this.texts.input);
  }

  private endToken(node: CstNode, end: number): void {
    this.misread ||= this.isNewLine;
    this.offset = node.end = end;
  }
}

function nameEnd(input: string, start: number): number {
  let end = start;
  while (isNamePart(input.charCodeAt(end))) end++;
  return end;
}

function isNamePart(code: number): boolean {
  return (
    (code >= 97 && code <= 122) || code === 95 || (code >= 65 && code <= 90) || (code >= 48 && code <= 57)
  );
}

/** As it is written in the source. */
export function textOf({ source, start, end }: CstNode): string {
  return source.slice(start, end);
}

export function namedChildren(node: CstNode): CstNode[] {
  return node.children.filter((child) => child.named);
}

export function childOfType(node: CstNode, type: string): CstNode | undefined {
  return node.children.find((child) => child.type === type);
}

/** The child that the grammar guarantees at this position. */
export function childAt(node: CstNode, index: number): CstNode {
  return node.children.at(index) ?? unexpected(node);
}

export function childAfter(node: CstNode, type: string): CstNode | undefined {
  const index = node.children.findIndex((child) => child.type === type);
  return index < 0 ? undefined : node.children[index + 1];
}

/** Refuses a node that the grammar allows where Python does not. */
export function unexpected(node: CstNode): never {
  if (node.type === "too_deep") invalid(node, `this expression is nested more than ${MAX_DEPTH} deep`);
  if (node.type === "starred") invalid({ start: node.start, end: node.start + 1 }, "`*` cannot unpack here");
  return invalid(node);
}
