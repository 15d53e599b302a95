// What the reader of tree-sitter's tree knows about each type of node.

import type { Cursor } from "./grammar.js";
import type { Table } from "./tables.js";

export interface NodeType {
  type: string;
  /** False for keywords and punctuation. */
  named: boolean;
  leaf: boolean;
  /** It is an opening bracket. */
  opens: boolean;
  startsLine: boolean;
  /** A star before it belongs to its first child. */
  passesStar: boolean;
  /** A long sum, or chain of `and` or `=`, does not count as nesting. */
  chains: boolean;
  /** Where the grammar fixes it, and else 0. */
  childCount: number;
  /** The bracket that is always its first child. */
  opener: NodeType | undefined;
  display: Table["kind"] | undefined;
}

const LEAVES = /^(?:identifier|integer|float|true|false|none|ellipsis|string_\w+|type_conversion)$/;
const STARTS_LINE = /_statement$|_definition$|^decorator$|^(?:elif|else|except|finally|case)_clause$/;
const PASSES_STAR = /^block$|assignment$|_list$|^lambda_parameters$|^with_(?:clause|item)$/;

const CHILD_COUNTS = new Map([
  ...each(1, "type"),
  ...each(2, "call", "not_operator", "unary_operator", "return_statement", "decorator"),
  ...each(3, "keyword_argument", "pair", "binary_operator", "boolean_operator", "augmented_assignment"),
  ...each(3, "default_parameter", "typed_parameter", "else_clause"),
  ...each(4, "elif_clause"),
]);
const OPENERS = new Map([
  ...each("(", "argument_list", "parameters", "tuple", "parenthesized_expression"),
  ...each("[", "list", "list_comprehension"),
  ...each("{", "dictionary", "set"),
]);
const DISPLAYS = new Map<string, Table["kind"]>([
  ["list", "List"],
  ["tuple", "Tuple"],
  ["set", "Set"],
  ["dictionary", "Dict"],
]);

function each<Value>(value: Value, ...types: string[]): [string, Value][] {
  return types.map((type) => [type, value]);
}

function describe(name: string, named: boolean): NodeType {
  // As a property key the string is interned, and so compares with a literal by its address.
  const [type = name] = Object.keys({ [name]: 0 });
  const startsLine = STARTS_LINE.test(type);
  const opener = OPENERS.get(type);
  return {
    type,
    named,
    leaf: named ? LEAVES.test(type) : !type.includes(" "),
    opens: /^[([{]$/.test(type),
    startsLine,
    passesStar: startsLine || PASSES_STAR.test(type),
    chains: type.endsWith("_operator"),
    childCount: CHILD_COUNTS.get(type) ?? 0,
    opener: opener === undefined ? undefined : describe(opener, false),
    display: DISPLAYS.get(type),
  };
}

/** By id, which is the same in both bindings. */
const BY_ID: NodeType[] = [];
const COMMA = describe(",", false);
const EQUALS = describe("=", false);

export function typeAt(cursor: Cursor): NodeType {
  return (BY_ID[cursor.nodeTypeId] ??= describe(cursor.nodeType, cursor.nodeIsNamed));
}

/** The node that starts at `at`, where it can only be a mark. `first` is its parent, if it is the first child. */
export function tokenAt(input: string, at: number, first: NodeType | undefined): NodeType | undefined {
  if (first) return first.opener;
  const mark = input.charAt(at);
  return mark === "," ? COMMA : mark === "=" && input.charAt(at + 1) !== "=" ? EQUALS : undefined;
}
