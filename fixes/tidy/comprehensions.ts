// A comprehension that has lost its condition may be left with nothing to do.

import { binderOf } from "../../src/analysis/semantic/binder.js";
import { calleeName, callOf, integerValue, methodCall } from "../../src/analysis/semantic/qualified-names.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { contextOf } from "../../src/analysis/semantic/use-context.js";
import { isConsumedAtOnce } from "../../src/analysis/types/escape-analysis.js";
import type { Clause, Comprehension, Expr } from "../../src/syntax/ast.js";
import { requireNoComments, codeOf } from "../edit/expressions.js";
import { builtin } from "../edit/names-and-imports.js";
import { isEmptyList } from "../safety/collection-uses.js";
import type { Draft } from "./draft.js";

export function simplifyComprehensions(draft: Draft): void {
  const { model, revision } = draft;
  for (const node of model.file.nodes) {
    if (node.kind !== "Comprehension" || node.flavor === "dict" || !draft.isChanged(node)) continue;
    const [clause, second] = node.clauses;
    if (!clause || second || clause.isAsync || clause.conditions.length > 0) continue;
    const simpler = withoutLoop(draft, node, clause);
    if (!simpler) continue;
    requireNoComments(revision, simpler.node);
    // One at a time, since another may be inside it.
    return revision.replace(simpler.node, simpler.code);
  }
}

function withoutLoop(
  draft: Draft,
  node: Comprehension,
  { target, iterable }: Clause,
): { node: Expr; code: string } | undefined {
  const { model, patch } = draft;
  const called = (name: string): string =>
    `${builtin(patch, name, draft.placeOf(node))}(${codeOf(model, iterable)})`;
  const isGroup = isGroupOfIndex(draft, iterable);
  const sum = callOf(model, node.parent, "sum");
  if (isGroup && sum?.args.length === 1 && node.flavor !== "set" && integerValue(node.element) === 1)
    return { node: sum, code: called("len") };
  // Unpacking and packing again makes a tuple of any item, but an index holds tuples already.
  const bare = (expr: Expr): string => model.text(expr).replace(/^\((.*)\)$/s, "$1");
  if (bare(node.element) !== bare(target) || (target.kind !== "Name" && !isGroup)) return undefined;
  if (node.flavor === "set") return { node, code: called("set") };
  if (node.flavor === "list")
    return { node, code: isGroup && isOnlyRead(model, node) ? codeOf(model, iterable) : called("list") };
  const call = node.parent?.kind === "Call" && node.parent.args[0] === node ? node.parent : undefined;
  const isNext = callOf(model, call, "next") !== undefined;
  if (!call || (!isNext && !isConsumedAtOnce(model, node))) return undefined;
  const code = isNext ? called("iter") : codeOf(model, iterable);
  // A generator that is the only argument shares the call's parentheses.
  return { node, code: node.end === call.end ? `(${code})` : code };
}

/** `index.get(key, [])`, as the patch wrote it. */
function isGroupOfIndex(draft: Draft, expr: Expr): boolean {
  const method = methodCall(expr);
  return draft.isNew(expr) && method?.name === "get" && isEmptyList(draft.model, method.call.args[1]);
}

/** Nothing keeps or changes the list, so it need not be a copy. */
export function isOnlyRead(model: Model, list: Expr): boolean {
  const role = contextOf(list);
  if (role.kind === "assigned") {
    const [target, second] = role.targets;
    const variable =
      target?.kind === "Name" && !second && list.kind !== "Name" ? model.variableOf(target) : undefined;
    return (
      variable?.scope.node.kind === "FunctionDef" && variable.reads.every((read) => isOnlyRead(model, read))
    );
  }
  if (role.kind === "indexed") return !binderOf(role.node);
  if (role.kind === "argument")
    return (
      /^(?:len|list|set|tuple|sorted|sum|min|max|any|all|bool|iter|enumerate)$/.test(
        calleeName(model, role.call) ?? "",
      ) && role.call.args.length === 1
    );
  return /^(?:iterated|tested|searched|unpacked|formatted)$/.test(role.kind);
}

/** A rewrite brackets a conditional so that it can stand anywhere, which an argument or a `for` does not need. */
export function dropParentheses(draft: Draft): void {
  for (const node of draft.model.file.nodes) {
    const isLoose =
      node.parent?.kind === "For" ||
      (node.parent?.kind === "Call" && node.parent.callee !== node) ||
      /^(?:Assign|Return)$/.test(node.parent?.kind ?? "") ||
      (node.parent?.kind === "Comprehension" && node.parent.key !== node);
    if (
      node.kind === "Conditional" &&
      node.parens &&
      isLoose &&
      draft.isNew(node.parens) &&
      !/[\r\n]/.test(draft.model.text(node.parens))
    )
      return draft.revision.replace(node.parens, draft.model.text(node));
  }
}
