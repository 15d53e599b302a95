// Follows a value forward through the file: into names, attributes, callers and the loops over a table.

import type { Display, Expr, Node } from "../../syntax/ast.js";
import { addTo } from "../base/multimap.js";
import { binderOf, frameOf } from "../semantic/binder.js";
import { fieldOf } from "../semantic/classes.js";
import { perFile } from "../semantic/query.js";
import { reachingBindings } from "../semantic/reaching-definitions.js";
import type { Model } from "../semantic/semantic-model.js";
import { contextOf } from "../semantic/use-context.js";
import { callersOf } from "../types/call-graph.js";
import { classOf } from "../types/infer-variable.js";

/** A read that more assignments than this can reach is credited to the first few, which keeps the work linear. */
const MAX_TARGETS = 16;

/** `value`, and each expression in the file that can yield it again. */
export function readsOf(model: Model, value: Expr): Expr[] {
  return reachable(value, (read) => [...aliasesOf(model, read), ...readsInLoops(model, read)]);
}

function reachable(start: Expr, next: (expr: Expr) => Expr[]): Expr[] {
  const found = new Set([start]);
  for (const expr of found) for (const each of next(expr)) found.add(each);
  return [...found];
}

function aliasesOf(model: Model, value: Expr): Expr[] {
  const { parent } = value;
  if (parent?.kind === "Logical" || (parent?.kind === "Conditional" && parent.test !== value))
    return [parent];
  if (parent?.kind === "Parameter" && parent.default === value) return readsOfTarget(model, parent.name);
  const frame = parent?.kind === "Return" ? frameOf(parent) : undefined;
  if (frame?.kind === "FunctionDef") return callersOf(model, frame).map(({ node }) => node);
  const context = contextOf(value);
  return context.kind === "assigned" ? context.targets.flatMap((target) => readsOfTarget(model, target)) : [];
}

/** For `for pattern in [item, ...]` and `for pattern, replacement in [(item, ...), ...]`. */
function readsInLoops(model: Model, item: Expr): Expr[] {
  const row = asSequence(item.parent);
  if (!row) return [];
  const table = asSequence(row.parent);
  return reachable(table ?? row, (read) => aliasesOf(model, read)).flatMap(({ parent: loop }) => {
    if (loop?.kind !== "For" && loop?.kind !== "Clause") return [];
    const target = table ? asSequence(loop.target)?.items[row.items.indexOf(item)] : loop.target;
    return target ? readsOfTarget(model, target) : [];
  });
}

function asSequence(node: Node | undefined): Display | undefined {
  return node?.kind === "Tuple" || node?.kind === "List" ? node : undefined;
}

function readsOfTarget(model: Model, target: Expr): Expr[] {
  if (target.kind !== "Name" && target.kind !== "Attribute") return [];
  const { reads, unresolved } = readsInFile(model);
  const word = target.kind === "Name" ? target.id : target.name;
  for (const read of unresolved.get(word) ?? [])
    for (const each of targetsOf(model, read).slice(0, MAX_TARGETS)) addTo(reads, each, read);
  unresolved.delete(word);
  return reads.get(target) ?? [];
}

/** Reads wait under their spelling until a target of that spelling is asked about. */
const readsInFile = perFile((model: Model) => {
  const unresolved = new Map<string, Expr[]>();
  for (const node of model.file.nodes)
    if ((node.kind === "Name" || node.kind === "Attribute") && !binderOf(node))
      addTo(unresolved, node.kind === "Name" ? node.id : node.name, node);
  return { unresolved, reads: new Map<Expr, Expr[]>() };
});

/** The assignments that a name or an attribute can have its value from. */
export function targetsOf(model: Model, read: Expr): Expr[] {
  if (read.kind === "Name") return reachingBindings(model, read).map(({ name }) => name);
  if (read.kind !== "Attribute") return [];
  const owner = classOf(model, read.object);
  return owner ? fieldOf(model, owner, read.name).targets.filter((target) => model.isInMain(target)) : [];
}
