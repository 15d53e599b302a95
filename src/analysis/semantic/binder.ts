// Binds each name to its variable by Python's scope rules. It does not say which assignment a read
// sees: that is reaching-definitions.ts.

import { contains, type Range } from "../../source/text.js";
import type {
  ClassDef,
  Comprehension,
  Expr,
  FunctionDef,
  Import,
  Lambda,
  Module,
  Name,
  Node,
} from "../../syntax/ast.js";

export type Frame = Module | ClassDef | FunctionDef | Lambda;

export interface Scope {
  node: Frame | Comprehension;
  parent: Scope | undefined;
  variables: Map<string, Variable>;
  /** Names under `global` or `nonlocal`. */
  declared: Map<string, "Global" | "Nonlocal"> | undefined;
}

export interface Variable {
  id: number;
  name: string;
  scope: Scope;
  /** Both in source order. The target of `+=` is in both. */
  bindings: Binding[];
  reads: Name[];
}

export interface Binding extends Range {
  name: Name;
  /** What binds it: a statement, clause, parameter, walrus, handler, `with` item or case. */
  node: Node;
}

export interface Scopes {
  module: Scope;
  byNode: Map<Node, Scope>;
  variables: Variable[];
  /** Those inside functions too. */
  imports: Import[];
  /** Modules that `import *` takes unknown names from. */
  starImports: string[];
}

interface Occurrence {
  name: Name;
  scope: Scope;
  binder: Node | undefined;
}

/** `nodes` are all those of a module, in source order. */
export function bindScopes(nodes: readonly Node[]): Scopes {
  const module = nodes[0] as Module;
  const root = newScope(module, undefined);
  const scopes: Scopes = {
    module: root,
    byNode: new Map([[module, root]]),
    variables: [],
    imports: [],
    starImports: [],
  };
  const occurrences = collect(nodes, scopes);
  const declare = (scope: Scope, name: string): void => {
    if (scope.variables.has(name)) return;
    const variable = { id: scopes.variables.length, name, scope, bindings: [], reads: [] };
    scope.variables.set(name, variable);
    scopes.variables.push(variable);
  };
  for (const { name, scope, binder } of occurrences) {
    const declared = binder && scope.declared?.get(name.id);
    if (binder && declared !== "Nonlocal") declare(declared ? root : scope, name.id);
  }
  for (const [node, scope] of scopes.byNode) {
    if ("typeParameters" in node) for (const { name } of node.typeParameters) declare(scope, name);
  }
  for (const { name, scope, binder } of occurrences) {
    const variable = binder ? lookUp(scope, name.id) : lookUpRead(scope, name);
    if (!variable) continue;
    name.variable = variable;
    if (binder) variable.bindings.push({ start: name.start, end: name.end, name, node: binder });
    if (!binder || binder.kind === "AugAssign") variable.reads.push(name);
  }
  // An array that has grown has room for many more, and these live as long as the tree.
  for (const variable of scopes.variables) {
    variable.bindings = variable.bindings.slice();
    variable.reads = variable.reads.slice();
  }
  return scopes;
}

function newScope(node: Scope["node"], parent: Scope | undefined): Scope {
  return { node, parent, variables: new Map(), declared: undefined };
}

function collect(nodes: readonly Node[], scopes: Scopes): Occurrence[] {
  const occurrences: Occurrence[] = [];
  /** The innermost scope whose text holds the current node. */
  let open = scopes.module;
  const outer: Scope[] = [];
  for (const node of nodes) {
    const { kind } = node;
    if (kind !== "Name" && !OF_INTEREST.has(kind)) continue;
    while (node.start >= open.node.end && outer.length > 0) open = outer.pop() as Scope;
    let scope = open;
    while (scope.parent && runsAround(node, scope.node)) scope = scope.parent;
    if (kind === "Name") {
      const binder = binderOf(node);
      while (binder?.kind === "Walrus" && scope.node.kind === "Comprehension") scope = scope.parent as Scope;
      occurrences.push({ name: node, scope, binder });
    } else if (kind === "Global" || kind === "Nonlocal") {
      for (const name of node.names) (scope.declared ??= new Map()).set(name, kind);
    } else if (kind === "Import") {
      scopes.imports.push(node);
      if (node.names.length === 0) scopes.starImports.push(node.from ?? "");
    } else {
      outer.push(open);
      scopes.byNode.set(node, (open = newScope(node as Scope["node"], scope)));
    }
  }
  return occurrences;
}

const OF_INTEREST: ReadonlySet<string> = new Set([
  "Global",
  "Nonlocal",
  "Import",
  "FunctionDef",
  "ClassDef",
  "Lambda",
  "Comprehension",
]);

/** Decorators, defaults, bases and a comprehension's first iterable run in the scope around. */
function runsAround(node: Node, owner: Scope["node"]): boolean {
  if (owner.kind === "Comprehension") return contains(owner.clauses[0]?.iterable ?? owner, node);
  return (
    node.start < owner.body.start &&
    !(node.parent?.kind === "Parameter" && node.parent.name === node && node.parent.parent === owner)
  );
}

function isFrame(node: Node): node is Frame {
  const { kind } = node;
  return kind === "FunctionDef" || kind === "Lambda" || kind === "ClassDef" || kind === "Module";
}

/** What assigns to or deletes `target`; `undefined` if it is only read. */
export function binderOf(target: Expr): Node | undefined {
  const owner = target.parent;
  switch (owner?.kind) {
    // The commonest come first.
    case "Attribute":
    case "Call":
      return undefined;
    case "Tuple":
    case "List":
    case "Starred":
      return binderOf(owner);
    case "Assign":
      return target !== owner.value && target !== owner.annotation ? owner : undefined;
    case "AugAssign":
    case "For":
    case "Clause":
    case "Walrus":
    case "WithItem":
      return target === owner.target ? owner : undefined;
    case "Parameter":
    case "FunctionDef":
    case "ClassDef":
    case "Handler":
    case "TypeAlias":
      return target === owner.name ? owner : undefined;
    case "Case":
      return owner.captures.includes(target as Name) ? owner : undefined;
    case "Delete":
    case "Import":
      return owner;
    default:
      return undefined;
  }
}

/** What a statement assigns to: `a`, `b` and `c` in `a = b, c = pair`. */
export function targetsOf(statement: Node): Expr[] {
  return statement.kind === "Assign"
    ? statement.targets.flatMap((target) => (target.kind === "Tuple" ? target.items : target))
    : [];
}

/** The value that is written to `target`, also in `a, b = x, y`. */
export function assignedValue(target: Expr): Expr | undefined {
  const { parent } = target;
  if (parent?.kind === "Assign" || parent?.kind === "Walrus")
    return parent.value === target ? undefined : parent.value;
  if (parent?.kind !== "Tuple" && parent?.kind !== "List") return undefined;
  const whole = assignedValue(parent);
  if (whole?.kind !== "Tuple" && whole?.kind !== "List") return undefined;
  const starred = [...parent.items, ...whole.items].some((item) => item.kind === "Starred");
  return starred ? undefined : whole.items[parent.items.indexOf(target)];
}

/** What `target` gets its value from: that value, or the whole of which it is given a part. */
export function sourceOf(target: Expr): Expr | undefined {
  const binder = binderOf(target);
  return assignedValue(target) ?? (binder?.kind === "Assign" ? binder.value : undefined);
}

export function lookUp(from: Scope, name: string): Variable | undefined {
  for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
    // The names of a class body are not visible in the scopes inside it.
    if (scope.node.kind === "ClassDef" && scope !== from) continue;
    if (scope.declared?.get(name) === "Global") while (scope.parent) scope = scope.parent;
    const variable = scope.variables.get(name);
    if (variable) return variable;
  }
  return undefined;
}

/** A class body falls back on the global name until it has bound its own: `list = list`. */
function lookUpRead(scope: Scope, name: Name): Variable | undefined {
  const variable = lookUp(scope, name.id);
  if (variable?.scope !== scope || scope.node.kind !== "ClassDef") return variable;
  const bound = variable.bindings.some(
    ({ node }) => node.end <= name.start || node.kind === "For" || node.kind === "WithItem",
  );
  let root = scope;
  while (root.parent) root = root.parent;
  return bound ? variable : root.variables.get(name.id);
}

/** The function, class body or module whose code `node` is. Comprehensions are part of their frame. */
export function frameOf(node: Node): Frame {
  let outer = node;
  for (let next = node.parent; next; next = next.parent) {
    outer = next;
    if (isFrame(outer) && !runsAround(node, outer)) break;
  }
  return outer as Frame;
}

export function frameOfVariable({ scope }: Variable): Frame {
  return scope.node.kind === "Comprehension" ? frameOf(scope.node) : scope.node;
}

/** The scope in which a name written at `node` is looked up first. */
export function scopeAt(scopes: Scopes, node: Node): Scope {
  const frame = frameOf(node);
  let outer = node.parent ?? node;
  while (outer !== frame && outer.kind !== "Comprehension") outer = outer.parent ?? frame;
  return scopes.byNode.get(outer) ?? scopes.module;
}
