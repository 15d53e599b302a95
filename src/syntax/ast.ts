// The typed syntax tree. It records what was written and where; what names mean is for analysis/.

import type { Range } from "../source/text.js";

interface Base extends Range {
  /** Set once the whole tree is built. Only the module has none. */
  parent?: Node | undefined;
  /** The outermost grouping parentheses, which the node's own range leaves out. */
  parens?: Range;
}

export interface Name extends Base {
  kind: "Name";
  id: string;
  /** The binder fills this in: a table beside the tree costs far more. */
  variable: object | undefined;
}
export interface NumberLiteral extends Base {
  kind: "Number";
  flavor: "int" | "float" | "complex";
  value: number;
}
export interface Constant extends Base {
  kind: "Constant";
  value: "True" | "False" | "None" | "...";
}
/** A replacement field of an f-string or t-string. Its range includes the braces. */
export interface FormatField extends Range {
  value: Expr;
  /** No conversion, format spec or `=`, and not itself inside a format spec. */
  plain: boolean;
}
/** One literal, or several adjacent ones. */
export interface StringLiteral extends Base {
  kind: "String";
  flavor: "str" | "bytes" | "template";
  /** The text outside the fields, with escapes as written. */
  text: string;
  fields: FormatField[];
}
interface Deferrable extends Base {
  /** Only a table has it (see tables.ts). It gives a display with one entry of each form, which is part of no file. */
  sample?: () => Display | DictDisplay;
}
export interface Display extends Deferrable {
  kind: "List" | "Tuple" | "Set";
  items: Expr[];
}
export interface DictDisplay extends Deferrable {
  kind: "Dict";
  /** An entry without a key is `**value`. */
  entries: { key: Expr | undefined; value: Expr }[];
}
export interface Comprehension extends Base {
  kind: "Comprehension";
  flavor: "list" | "set" | "dict" | "generator";
  key: Expr | undefined;
  element: Expr;
  clauses: Clause[];
}
export interface Clause extends Base {
  kind: "Clause";
  isAsync: boolean;
  target: Expr;
  iterable: Expr;
  conditions: Expr[];
}
export interface Attribute extends Base {
  kind: "Attribute";
  object: Expr;
  name: string;
}
export interface Subscript extends Base {
  kind: "Subscript";
  object: Expr;
  index: Expr;
}
export interface Slice extends Base {
  kind: "Slice";
  lower: Expr | undefined;
  upper: Expr | undefined;
  step: Expr | undefined;
}
/** A keyword without a name is `**value`. */
export interface Keyword extends Range {
  name: string | undefined;
  value: Expr;
}
export interface Arguments {
  args: Expr[];
  keywords: Keyword[];
}
export interface Call extends Base, Arguments {
  kind: "Call";
  callee: Expr;
}
export interface Starred extends Base {
  kind: "Starred";
  value: Expr;
}
export interface Unary extends Base {
  kind: "Unary";
  operator: string;
  operand: Expr;
}
export interface Binary extends Base {
  kind: "Binary";
  operator: string;
  left: Expr;
  right: Expr;
}
export interface Logical extends Base {
  kind: "Logical";
  operator: "and" | "or";
  operands: Expr[];
}
/** A chain such as `a < b <= c` has one operand more than it has operators. */
export interface Compare extends Base {
  kind: "Compare";
  operators: string[];
  operands: Expr[];
}
export interface Conditional extends Base {
  kind: "Conditional";
  test: Expr;
  whenTrue: Expr;
  whenFalse: Expr;
}
export interface Lambda extends Base {
  kind: "Lambda";
  parameters: Parameter[];
  body: Expr;
}
export interface Walrus extends Base {
  kind: "Walrus";
  target: Name;
  value: Expr;
}
export interface Await extends Base {
  kind: "Await";
  value: Expr;
}
export interface Yield extends Base {
  kind: "Yield";
  delegates: boolean;
  value: Expr | undefined;
}

export type Expr =
  | Name
  | NumberLiteral
  | Constant
  | StringLiteral
  | Display
  | DictDisplay
  | Comprehension
  | Attribute
  | Subscript
  | Slice
  | Call
  | Starred
  | Unary
  | Binary
  | Logical
  | Compare
  | Conditional
  | Lambda
  | Walrus
  | Await
  | Yield;

export interface Parameter extends Base {
  kind: "Parameter";
  name: Name;
  flavor: "positional" | "keyword-only" | "args" | "kwargs";
  annotation: Expr | undefined;
  default: Expr | undefined;
}
export interface Block extends Base {
  kind: "Block";
  statements: Statement[];
}
export interface ExprStatement extends Base {
  kind: "ExprStatement";
  value: Expr;
}
/** Also `x: T = value`, and `x: T`, which has no value. */
export interface Assign extends Base {
  kind: "Assign";
  targets: Expr[];
  annotation: Expr | undefined;
  value: Expr | undefined;
}
export interface AugAssign extends Base {
  kind: "AugAssign";
  target: Expr;
  /** Without the `=`. */
  operator: string;
  value: Expr;
}
export interface TypeAlias extends Base {
  kind: "TypeAlias";
  name: Name;
  typeParameters: TypeParameter[];
  value: Expr;
}

export interface TypeParameter {
  name: string;
  /** The text after the colon. Like an annotation in a string, it is parsed when it is needed. */
  bound: Range | undefined;
}

export interface Return extends Base {
  kind: "Return";
  value: Expr | undefined;
}
export interface Raise extends Base {
  kind: "Raise";
  exception: Expr | undefined;
  cause: Expr | undefined;
}
export interface Assert extends Base {
  kind: "Assert";
  test: Expr;
  message: Expr | undefined;
}
export interface Delete extends Base {
  kind: "Delete";
  targets: Expr[];
}
export interface Jump extends Base {
  kind: "Pass" | "Break" | "Continue";
}
export interface Declaration extends Base {
  kind: "Global" | "Nonlocal";
  names: string[];
}
export interface ImportedName {
  /** As written: `a.b` in `import a.b`. */
  path: string;
  /** The name that the import binds. */
  local: Name;
  aliased: boolean;
}
export interface Import extends Base {
  kind: "Import";
  /** The module after `from`, with its leading dots. */
  from: string | undefined;
  /** Empty for `import *`. */
  names: ImportedName[];
}
/** The `if`, or one `elif`. */
export interface Branch extends Base {
  kind: "Branch";
  test: Expr;
  body: Block;
}
export interface If extends Base {
  kind: "If";
  branches: Branch[];
  orElse: Block | undefined;
}
export interface For extends Base {
  kind: "For";
  isAsync: boolean;
  target: Expr;
  iterable: Expr;
  body: Block;
  orElse: Block | undefined;
}
export interface While extends Base {
  kind: "While";
  test: Expr;
  body: Block;
  orElse: Block | undefined;
}
export interface Handler extends Base {
  kind: "Handler";
  exception: Expr | undefined;
  name: Name | undefined;
  body: Block;
}
export interface Try extends Base {
  kind: "Try";
  body: Block;
  handlers: Handler[];
  orElse: Block | undefined;
  finalizer: Block | undefined;
}
export interface WithItem extends Base {
  kind: "WithItem";
  context: Expr;
  target: Expr | undefined;
}
export interface With extends Base {
  kind: "With";
  isAsync: boolean;
  items: WithItem[];
  body: Block;
}
/** Of a pattern we keep the names that it binds and the names that it reads. */
export interface Case extends Base {
  kind: "Case";
  captures: Name[];
  references: Name[];
  guard: Expr | undefined;
  body: Block;
}
export interface Match extends Base {
  kind: "Match";
  subject: Expr;
  cases: Case[];
}
/** The range of a definition starts at its first decorator. */
export interface Definition extends Base {
  name: Name;
  /** Where `def`, `async def` or `class` starts. */
  headerStart: number;
  decorators: Expr[];
  typeParameters: TypeParameter[];
  body: Block;
}
export interface FunctionDef extends Definition {
  kind: "FunctionDef";
  isAsync: boolean;
  parameters: Parameter[];
  returns: Expr | undefined;
}
export interface ClassDef extends Definition, Arguments {
  kind: "ClassDef";
}

export type Statement =
  | ExprStatement
  | Assign
  | AugAssign
  | TypeAlias
  | Return
  | Raise
  | Assert
  | Delete
  | Jump
  | Declaration
  | Import
  | If
  | For
  | While
  | Try
  | With
  | Match
  | FunctionDef
  | ClassDef;

export interface Module extends Base {
  kind: "Module";
  body: Block;
}

export type Node =
  Module | Block | Statement | Expr | Clause | Parameter | Branch | Handler | WithItem | Case;

export type NodeOf<Kind extends Node["kind"], Candidate = Node> = Candidate extends { kind: infer Kinds }
  ? Kind extends Kinds
    ? Candidate
    : never
  : never;
