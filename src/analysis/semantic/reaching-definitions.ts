// Which assignments a read can see. It walks backwards through the structure of the code, and errs
// on the side of seeing too many.

import { contains, firstIndex, type Range, startingIn } from "../../source/text.js";
import type { Block, Expr, Name, Node, Statement } from "../../syntax/ast.js";
import { statementOf } from "../../syntax/walk.js";
import { assignedValue, type Binding, frameOf, frameOfVariable, type Variable } from "./binder.js";
import { exitOf } from "./control-flow.js";
import { memoized, memoizedPerTree } from "./query.js";
import type { Model } from "./semantic-model.js";

export interface Reaching {
  bindings: Binding[];
  /** On every path to here the variable has a value. */
  definite: boolean;
}

/** Past this many, a variable's assignments are no longer told apart, which keeps long functions linear. */
const MAX_TRACKED = 64;

export function reachingBindings(model: Model, name: Name): Binding[] {
  const variable = model.variableOf(name);
  if (!variable) return [];
  return variable.bindings.length === 1 ? variable.bindings : searchedBindings(model, name);
}

const searchedBindings = memoizedPerTree(
  (model: Model, name: Name): Binding[] =>
    bindingsAt(model, model.variableOf(name) as Variable, name).bindings,
);

/** The binding that reaches `expr`, if that is a name and only one does. */
export function soleBinding(model: Model, expr: Expr | undefined): Binding | undefined {
  const bindings = expr?.kind === "Name" ? reachingBindings(model, expr) : undefined;
  return bindings?.length === 1 ? bindings[0] : undefined;
}

/** The one expression that a name stands for, if a single plain assignment reaches it. */
export function soleValue(model: Model, name: Name): Expr | undefined {
  const binding = soleBinding(model, name);
  return binding && assignedValue(binding.name);
}

/** Follows names through their sole values. */
export function resolved(model: Model, expr: Expr): Expr {
  let current = expr;
  for (let steps = 0; current.kind === "Name" && steps < 8; steps++) {
    const value = soleValue(model, current);
    if (!value) break;
    current = value;
  }
  return current;
}

/** The bindings that another function makes, through `global` or `nonlocal`. */
export const foreignBindings = memoized((_: Model, variable: Variable): Binding[] => {
  const home = frameOfVariable(variable);
  return variable.bindings.filter((binding) => frameOf(binding.name) !== home);
});

/** What `variable` may hold just before `node` runs. */
export function bindingsAt(model: Model, variable: Variable, node: Node): Reaching {
  const home = frameOfVariable(variable);
  if (variable.scope.node.kind === "Comprehension") return { bindings: variable.bindings, definite: true };
  if (frameOf(node) !== home) return { bindings: variable.bindings.filter(givesValue), definite: false };
  const search = new BackwardSearch(variable, foreignBindings(model, variable));
  const bound = search.before(node, home);
  if (search.found.size > MAX_TRACKED) return { bindings: variable.bindings, definite: false };
  const bindings = [...search.found].sort((a, b) => a.start - b.start);
  const deleted = bindings.some(({ node: binder }) => binder.kind === "Delete" || binder.kind === "Handler");
  return { bindings: bindings.filter(givesValue), definite: bound && !deleted };
}

function givesValue({ node }: Binding): boolean {
  return node.kind !== "Delete" && !(node.kind === "Assign" && !node.value);
}

class BackwardSearch {
  readonly found: Set<Binding>;

  constructor(
    private readonly variable: Variable,
    foreign: readonly Binding[],
  ) {
    this.found = new Set(foreign);
  }

  /** Like all methods here, it returns whether the variable is surely bound, which ends the search. */
  before(node: Node, home: Node): boolean {
    for (let inner = node; inner !== home && inner.parent; inner = inner.parent) {
      if (this.onEntering(inner, inner.parent) || this.found.size > MAX_TRACKED) return true;
    }
    return false;
  }

  private onEntering(inner: Node, outer: Node): boolean {
    switch (outer.kind) {
      case "Block":
        return this.throughBlock(outer, inner.start);
      case "For":
        if (inner === outer.iterable) return false;
        if (inner === outer.body && this.take(outer.target)) return true;
        this.take({ start: outer.start, end: outer.body.end });
        return false;
      case "While":
        if (inner === outer.body && this.throughExpression(outer.test)) return true;
        this.take({ start: outer.start, end: outer.body.end });
        return false;
      case "Branch":
        return inner === outer.body && this.throughExpression(outer.test);
      case "If":
        for (const branch of outer.branches) if (branch.start < inner.start) this.take(branch.test);
        return false;
      case "Try":
        if (inner === outer.orElse) return this.throughBlock(outer.body);
        this.take({ start: outer.start, end: inner.start });
        return false;
      case "With":
      case "Handler":
      case "Case":
        return this.take({ start: outer.start, end: inner.start });
      case "FunctionDef":
      case "Lambda":
        return outer.parameters.some((parameter) => this.take(parameter.name));
      default:
        // A walrus may run before or after the rest of its statement.
        if (outer.parent?.kind === "Block") this.take(outer, "Walrus");
        return false;
    }
  }

  private throughBlock(block: Block, limit: number = block.end): boolean {
    const { bindings } = this.variable;
    let index = firstIndex(bindings, (binding) => binding.start >= limit) - 1;
    for (let binding = bindings[index]; binding && binding.start >= block.start; binding = bindings[index]) {
      const { start } = binding;
      const statement = block.statements[
        firstIndex(block.statements, (other) => other.end > start)
      ] as Statement;
      if (this.throughStatement(statement) || this.found.size > MAX_TRACKED) return true;
      index = firstIndex(bindings, (other) => other.start >= statement.start) - 1;
    }
    return false;
  }

  /** A block that control leaves sideways adds nothing here: the loop or `try` around it takes all. */
  private throughArm(block: Block): boolean {
    return exitOf(block) !== undefined || this.throughBlock(block);
  }

  private throughStatement(statement: Statement): boolean {
    switch (statement.kind) {
      case "If": {
        const arms = statement.branches.map(({ test, body }) => {
          this.take(test);
          return this.throughArm(body);
        });
        return statement.orElse !== undefined && this.throughArm(statement.orElse) && arms.every(Boolean);
      }
      case "Try": {
        this.take(statement);
        const completes =
          (statement.orElse && this.throughArm(statement.orElse)) || this.throughArm(statement.body);
        return completes && statement.handlers.every((handler) => this.throughArm(handler.body));
      }
      case "With": {
        const inHeader = this.take({ start: statement.start, end: statement.body.start });
        // Any other context manager might swallow an exception half way through the body.
        if (statement.items.every(({ context }) => opensFile(context)))
          return this.throughBlock(statement.body) || inHeader;
        this.take(statement);
        return inHeader;
      }
      case "For":
      case "While":
      case "Match":
        this.take(statement);
        return false;
      case "FunctionDef":
      case "ClassDef":
        return this.take(statement.name);
      default:
        this.take(statement);
        return startingIn(this.variable.bindings, statement).some(
          (binding) => binding.node === statement && (statement.kind === "Delete" || givesValue(binding)),
        );
    }
  }

  private throughExpression(test: Expr): boolean {
    const first = test.kind === "Compare" ? test.operands[0] : test;
    return (
      this.take(test) &&
      first?.kind === "Walrus" &&
      this.variable.bindings.some((binding) => contains(first.target, binding))
    );
  }

  private take(range: Range, only?: Node["kind"]): boolean {
    const { bindings } = this.variable;
    const first = firstIndex(bindings, (binding) => binding.start >= range.start);
    let index = first;
    for (let binding = bindings[index]; binding && binding.start < range.end; binding = bindings[++index]) {
      if (!only || binding.node.kind === only) this.found.add(binding);
      if (this.found.size > MAX_TRACKED) break;
    }
    return index > first;
  }
}

function opensFile(context: Expr): boolean {
  const callee = context.kind === "Call" ? context.callee : undefined;
  return (
    (callee?.kind === "Name" && callee.id === "open") ||
    (callee?.kind === "Attribute" && callee.name === "open")
  );
}

/** The plain `name = value` that starts the variable for `loop`, in the same block, with no use in between. */
export function startOf(
  model: Model,
  variable: Variable,
  loop: Statement,
): { statement: Statement; value: Expr; target: Name } | undefined {
  const [only, second] = bindingsAt(model, variable, loop).bindings;
  const value =
    only && !second && only.node.kind === "Assign" && only.node.targets.length === 1
      ? assignedValue(only.name)
      : undefined;
  if (!only || !value || only.node.parent !== loop.parent || only.start > loop.start) return undefined;
  const isUsed = startingIn(variable.reads, { start: only.node.end, end: loop.start }).length > 0;
  return isUsed ? undefined : { statement: statementOf(only.node), value, target: only.name };
}

/** All reads of a local that is bound only once see the same, so the first can answer for the others. */
export function firstLike(model: Model, name: Name): Name {
  const variable = model.variableOf(name);
  return (variable?.bindings.length === 1 && variable.scope.parent && variable.reads[0]) || name;
}
