// Writes the types of new variables, for files that a type checker reads.

import { isScalar, itemOf, joinAll, type Type } from "../../src/analysis/base/type.js";
import { frameOf, lookUp, scopeAt } from "../../src/analysis/semantic/binder.js";
import { variableNamed } from "../../src/analysis/semantic/import-resolver.js";
import { importOrigin, isBuiltinAt } from "../../src/analysis/semantic/qualified-names.js";
import { perFile } from "../../src/analysis/semantic/query.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import type { Expr, Node } from "../../src/syntax/ast.js";
import { enclosing } from "../../src/syntax/walk.js";
import type { PatchBuilder } from "../patch.js";

export const isAnnotated = perFile((model: Model): boolean =>
  model.file.nodes.some(
    (node) =>
      (node.kind === "FunctionDef" && node.returns !== undefined) ||
      ((node.kind === "Parameter" || node.kind === "Assign") && node.annotation !== undefined),
  ),
);

/** `name = value`, with the annotation if there is one and the code around `at` is annotated. */
export function declaration(
  patch: PatchBuilder,
  at: Node,
  name: string,
  annotation: string | undefined,
  value: string,
): string {
  return `${name}${annotation && mayAnnotate(patch, at, name, annotation) ? `: ${annotation}` : ""} = ${value}`;
}

function mayAnnotate({ model, python }: PatchBuilder, at: Node, name: string, annotation: string): boolean {
  const frame = frameOf(at);
  const isChecked = (outer: Node | undefined): boolean =>
    outer?.kind === "FunctionDef" &&
    (outer.returns !== undefined ||
      outer.parameters.some((parameter) => parameter.annotation) ||
      isChecked(enclosing(outer, "FunctionDef")));
  // A function does not evaluate the annotations of its locals, but a checker holds them to the version.
  const isTooNew = python < 9 && !/^from __future__ import .*\bannotations\b/m.test(model.file.source.text);
  const builtins =
    annotation.match(/\b(?:dict|list|set|tuple|frozenset|int|float|bool|str|bytes|object)\b/g) ?? [];
  return (
    isChecked(frame) &&
    !isTooNew &&
    !model.scopeOf(frame)?.variables.has(name) &&
    builtins.every((word) => isBuiltinAt(model, word, at))
  );
}

/** A type that covers all of `types`, and may be wider than they were declared: `int` for a `NewType` of it. */
export function widenedType(patch: PatchBuilder, at: Node, types: readonly Type[]): string | undefined {
  const type = joinAll(types);
  if (type.evidence !== "proven") return undefined;
  const members = type.members?.map((member) => widenedType(patch, at, [member]));
  const name = members?.every(Boolean)
    ? `tuple[${members.join(", ")}]`
    : isScalar(type) && type.kind !== "none"
      ? type.kind
      : classNameAt(patch.model, at, type);
  if (!name || !type.optional) return name;
  if (
    /^from typing import [^#]*?\bOptional\b/m.test(patch.model.file.source.text) &&
    patch.model.scopes.module.variables.has("Optional")
  )
    return `Optional[${name}]`;
  return patch.python >= 10 || / \| None\b/.test(patch.model.file.source.text) ? `${name} | None` : undefined;
}

function classNameAt(model: Model, at: Node, { kind, definition, origin }: Type): string | undefined {
  const dotted = kind === "external" ? origin : definition?.name.id;
  // A generic class needs arguments, which a `Type` does not keep.
  if (
    !dotted ||
    definition?.typeParameters.length ||
    definition?.args.some((base) => base.kind === "Subscript")
  )
    return undefined;
  const means = (word: string, wanted: string): boolean => {
    const [only, second] = lookUp(scopeAt(model.scopes, at), word)?.bindings ?? [];
    if (!only || second || only.node.kind !== "Import")
      return !second && only !== undefined && only.node === definition;
    const source = importOrigin(only.node, only.name);
    return definition ? variableNamed(model, source)?.bindings[0]?.node === definition : source === wanted;
  };
  const [module = "", name = module] = dotted.split(/\.(?=\w+$)/);
  return means(name, dotted) ? name : !definition && means(module, module) ? dotted : undefined;
}

/** The type of the items of `iterable`, exactly as it was declared. */
export function declaredItemType(patch: PatchBuilder, at: Node, iterable: Expr): string | undefined {
  const { model } = patch;
  const type = typeOf(model, iterable);
  if (itemOf(type).definition && !itemOf(type).optional) return widenedType(patch, at, [itemOf(type)]);
  const bindings = iterable.kind === "Name" ? (model.variableOf(iterable)?.bindings ?? []) : [];
  const binder = bindings[0]?.node;
  const annotation =
    binder?.kind === "Parameter" || binder?.kind === "Assign" ? binder.annotation : undefined;
  const isOfItems =
    annotation?.kind === "Subscript" &&
    annotation.index.kind !== "Tuple" &&
    /^(?:\w+\.)?(?:list|set|frozenset|deque|Sequence|Iterable|Collection)$/i.test(
      model.text(annotation.object),
    ) &&
    !(binder?.kind === "Parameter" && /args$/.test(binder.flavor)) &&
    !/[\r\n]/.test(model.text(annotation));
  return isOfItems ? model.text(annotation.index) : undefined;
}

export function hasTypeComment({ file: { source } }: Model, { end }: Node): boolean {
  return /#\s*type:/.test(source.lineText(source.lineOf(end)));
}
