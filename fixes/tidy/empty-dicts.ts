// A type checker infers an empty container's type from how it is filled, but not from `setdefault`.

import { binderOf } from "../../src/analysis/semantic/binder.js";
import { methodCall } from "../../src/analysis/semantic/qualified-names.js";
import { reachingBindings } from "../../src/analysis/semantic/reaching-definitions.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { contextOf } from "../../src/analysis/semantic/use-context.js";
import type { Call, Expr, Name } from "../../src/syntax/ast.js";
import { declaration, isAnnotated } from "../edit/annotations.js";
import { codeOf } from "../edit/expressions.js";
import { builtin, imported } from "../edit/names-and-imports.js";
import { isEmptyList } from "../safety/collection-uses.js";
import type { Draft } from "./draft.js";

/** In an annotated file, gives each new `{}` that its rewrite could not annotate a form that a checker accepts. */
export function typeEmptyDicts(draft: Draft): void {
  const { model, patch, revision } = draft;
  if (!isAnnotated(patch.model)) return;
  for (const node of model.file.nodes) {
    if (node.kind !== "Assign" || node.annotation || !draft.isNew(node)) continue;
    const [target] = node.targets;
    const { value } = node;
    if (target?.kind !== "Name" || value?.kind !== "Dict" || value.entries.length > 0) continue;
    const variable = model.variableOf(target);
    const uses =
      variable?.reads.filter((read) => reachingBindings(model, read).some(({ name }) => name === target)) ??
      [];
    const first = uses.map(contextOf).find(({ kind }) => kind !== "searched");
    if (!first || (first.kind === "indexed" && binderOf(first.node)?.kind === "Assign")) continue;
    const at = draft.placeOf(node);
    const fills = uses.flatMap((use) => groupFilledBy(model, use) ?? []);
    // Only reading by `[key]` tells a `defaultdict` from a dict.
    const looksUp = (use: Name): boolean =>
      contextOf(use).kind === "searched" || methodCall(use.parent?.parent)?.name === "get";
    if (fills.length > 0 && fills.length + uses.filter(looksUp).length === uses.length) {
      revision.replace(
        value,
        `${imported(patch, "collections", "defaultdict", at)}(${builtin(patch, "list", at)})`,
      );
      for (const fill of fills)
        revision.replace(
          fill,
          `${target.id}[${codeOf(model, fill.args[0] as Expr).replace(/^\((.*,.*)\)$/, (whole, inner: string) => (fill.args[0]?.kind === "Tuple" ? inner : whole))}]`,
        );
    } else if (variable?.bindings.length === 1) {
      const typed = declaration(patch, at, target.id, "dict", "{}");
      const any = typed.includes(":") && imported(patch, "typing", "Any", at);
      if (any) revision.insert(target.end, `: dict[${any}, ${any}]`);
    }
  }
}

/** The call in `table.setdefault(key, []).append(item)`. */
function groupFilledBy(model: Model, table: Name): Call | undefined {
  const role = contextOf(table);
  if (role.kind !== "method" || role.name !== "setdefault" || !isEmptyList(model, role.call.args[1]))
    return undefined;
  return methodCall(role.call.parent?.parent)?.name === "append" ? role.call : undefined;
}
