// Loads tree-sitter: the native binding where it works, and else the same grammar as WebAssembly.

import { createRequire } from "node:module";

export type BindingName = "native" | "wasm";

/** The little that we use of a tree cursor. Both bindings have it. */
export interface Cursor {
  readonly nodeTypeId: number;
  readonly nodeType: string;
  readonly nodeIsNamed: boolean;
  gotoFirstChild(): boolean;
  gotoNextSibling(): boolean;
  gotoParent(): boolean;
  delete?(): void;
}

export interface TreeNode {
  readonly hasError: boolean;
  readonly isError: boolean;
  readonly isMissing: boolean;
  readonly startIndex: number;
  readonly endIndex: number;
  readonly children: readonly (TreeNode | null)[];
}

export interface Tree {
  readonly rootNode: TreeNode;
  walk(): Cursor;
  delete?(): void;
}

export interface Binding {
  readonly name: BindingName;
  parse(text: string): Tree;
}

/** Declared here because the package is optional, and the build must not need its types. */
interface NativeParser {
  setLanguage(language: unknown): void;
  parse(text: string): Tree;
}

const require = createRequire(import.meta.url);

/** With a name, that binding or an error. Without one, the best that loads. */
export async function loadBinding(name?: BindingName): Promise<Binding> {
  if (name === "wasm") return loadWasm();
  try {
    return loadNative();
  } catch (error) {
    if (name === "native") throw error;
    return loadWasm();
  }
}

function loadNative(): Binding {
  const Parser = require("tree-sitter") as new () => NativeParser;
  const grammar = require("tree-sitter-python") as { language: unknown };
  const parser = new Parser();
  // Without the grammar's node table, the binding skips generating a class for each node type.
  parser.setLanguage({ language: grammar.language });
  return { name: "native", parse: (text) => parser.parse(text) };
}

async function loadWasm(): Promise<Binding> {
  const { Language, Parser } = await import("web-tree-sitter");
  await Parser.init();
  const parser = new Parser();
  parser.setLanguage(await Language.load(require.resolve("tree-sitter-python/tree-sitter-python.wasm")));
  return {
    name: "wasm",
    parse(text) {
      const tree = parser.parse(text);
      if (!tree) throw new Error("tree-sitter returned no tree");
      return tree;
    },
  };
}
