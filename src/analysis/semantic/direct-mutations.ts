// The mutations that are written with a variable's own name. They need no types, so inference can use them.

import type { Range } from "../../source/text.js";
import type { Call, Expr, Node } from "../../syntax/ast.js";
import type { Behaviour, MutationKind } from "../base/builtins.js";
import { assignedValue, binderOf, type Variable } from "./binder.js";
import { knownFunction, likelyMethod } from "./builtin-lookup.js";
import { stepTo } from "./places.js";
import { integerValue } from "./qualified-names.js";
import { memoizedPerTree } from "./query.js";
import type { Model } from "./semantic-model.js";
import { contextOf, type UseContext } from "./use-context.js";

export interface Mutation extends Range {
  /** The call, the augmented assignment, or the subscript or attribute that is written. */
  node: Node;
  kind: MutationKind;
  /** The part of the variable that changes. */
  path: string;
  /** What is put in: one item, or with `spreads` a collection of them. */
  added?: Expr | undefined;
  spreads?: boolean;
  /** The change that this one stands for, where it is made under another name or in a callee. */
  origin?: Mutation;
}

/** Calls `visit` for the read and for each longer path that starts with it. */
export function followPath(
  model: Model,
  read: Expr,
  visit: (part: Expr, path: string, role: UseContext) => void,
): void {
  let path = "";
  for (let part: Expr | undefined = read; part;) {
    const role = contextOf(part);
    visit(part, path, role);
    const next: Expr | undefined =
      role.kind === "attribute" || role.kind === "indexed"
        ? role.node
        : role.kind === "method"
          ? role.call
          : undefined;
    const step = next && stepTo(model, next);
    path += step?.label ?? "";
    part = step && next;
  }
}

export function mutationAt(node: Node, kind: MutationKind, path: string): Mutation {
  return { start: node.start, end: node.end, node, kind, path };
}

function callMutation(call: Call, behaviour: Behaviour | undefined, path: string): Mutation | undefined {
  if (!behaviour?.changes) return undefined;
  const spreads = behaviour.adds === "items";
  const added =
    behaviour.adds === undefined ? undefined : call.args[behaviour.adds === "items" ? 0 : behaviour.adds];
  return { ...mutationAt(call, behaviour.changes, path), added, spreads };
}

/** The change that the surrounding code makes to the value of `part`. */
export function mutationOf(
  model: Model,
  part: Expr,
  path: string = "",
  role: UseContext = contextOf(part),
): Mutation | undefined {
  switch (role.kind) {
    case "method":
      return callMutation(role.call, likelyMethod(role.name), path);
    case "argument":
      return role.call.args[0] === part
        ? callMutation(role.call, knownFunction(model, role.call), path)
        : undefined;
    case "augmented": {
      const grows = role.node.operator === "+" || role.node.operator === "|";
      return {
        ...mutationAt(role.node, grows ? "grow" : "store", path),
        added: grows ? role.node.value : undefined,
        spreads: true,
      };
    }
    case "target":
      return mutationAt(part, "rebind", path);
    case "indexed": {
      const binder = binderOf(role.node);
      const { index } = role.node;
      if (!binder) return undefined;
      if (index.kind !== "Slice")
        return mutationAt(role.node, binder.kind === "Delete" ? "shrink" : "store", path);
      const whole = !index.lower && !index.upper;
      const value = assignedValue(role.node);
      if (value && index.upper && integerValue(index.upper) === 0)
        return { ...mutationAt(role.node, "grow", path), added: value, spreads: true };
      const isFilter =
        value?.kind === "Comprehension" &&
        value.clauses.some(({ iterable }) => model.sameCode(iterable, part));
      if (isFilter) return mutationAt(role.node, "shrink", path);
      return mutationAt(role.node, whole ? "clear" : binder.kind === "Delete" ? "shrink" : "store", path);
    }
    default:
      return undefined;
  }
}

/** The changes that are written with this very name. */
export const directMutations = memoizedPerTree((model: Model, variable: Variable): Mutation[] => {
  const changes: Mutation[] = [];
  for (const read of variable.reads) {
    followPath(model, read, (part, path, role) => {
      const change = mutationOf(model, part, path, role);
      if (change) changes.push(change);
      // After `push = items.append`, each `push(x)` is a change.
      const alias =
        role.kind === "attribute" && likelyMethod(role.node.name)?.changes ? contextOf(role.node) : undefined;
      for (const target of alias?.kind === "assigned" && role.kind === "attribute" ? alias.targets : []) {
        const calls = ((target.kind === "Name" && model.variableOf(target)?.reads) || []).map(contextOf);
        changes.push(
          ...calls.flatMap(
            (use) =>
              (use.kind === "called" &&
                role.kind === "attribute" &&
                callMutation(use.call, likelyMethod(role.node.name), path)) ||
              [],
          ),
        );
      }
    });
  }
  return changes.sort((a, b) => a.start - b.start);
});
