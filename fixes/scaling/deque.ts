import { isKind, isProven } from "../../src/analysis/base/type.js";
import { assignedValue, binderOf, frameOf } from "../../src/analysis/semantic/binder.js";
import { knownFunction } from "../../src/analysis/semantic/builtin-lookup.js";
import { externalBases, fieldOf, isSetByConstructor } from "../../src/analysis/semantic/classes.js";
import { mutationOf } from "../../src/analysis/semantic/direct-mutations.js";
import {
  callOf,
  integerValue,
  isConstant,
  methodCall,
  qualifiedName,
} from "../../src/analysis/semantic/qualified-names.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { contextOf } from "../../src/analysis/semantic/use-context.js";
import { attributesNamed } from "../../src/analysis/types/call-graph.js";
import { isFresh } from "../../src/analysis/types/escape-analysis.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import { classOf } from "../../src/analysis/types/infer-variable.js";
import type { Assign, ClassDef, Expr, Node } from "../../src/syntax/ast.js";
import { outerRange } from "../../src/syntax/nodes.js";
import { statementOf } from "../../src/syntax/walk.js";
import { requireNoComments } from "../edit/expressions.js";
import { builtin, imported } from "../edit/names-and-imports.js";
import { commentsAbove } from "../edit/statements.js";
import type { PatchBuilder, Rewrite } from "../patch.js";
import {
  isEmptyList,
  isReturnedBeforeCleanup,
  isWatchedAt,
  requireLocal,
} from "../safety/collection-uses.js";
import { isErrorRead } from "../safety/handlers.js";
import { requirePrivateNames } from "../safety/preconditions.js";

export const deque: Rewrite = {
  id: "deque",
  rules: ["list-as-queue"],
  summary: "Makes a list that is used as a queue a `collections.deque`",
  safeWhen:
    "the list is made in the function, never leaves it other than by `return`, and is used only in ways that a deque shares",
  perCall: true,
  apply(patch, evidence) {
    if (evidence.kind !== "operation" || evidence.operation.action !== "front") return false;
    const { targets, uses } = occurrencesOf(patch, evidence.operation.subject);
    if (targets.some((target) => /\bdeque\b/.test(commentsAbove(patch.model, statementOf(target)).join())))
      patch.refuse("a comment there has already weighed a deque");
    const changes = uses.flatMap((use) => mutationOf(patch.model, use)?.node ?? []);
    for (const use of uses) convertUse(patch, use, changes);
    const name = imported(
      patch,
      "collections",
      "deque",
      targets.reduce((a, b) => (a.start < b.start ? a : b)),
    );
    for (const target of targets) convertTarget(patch, target, name);
    return true;
  },
};

/** Where the list is made, and where it is used: a local variable, or an attribute with its local aliases. */
function occurrencesOf(patch: PatchBuilder, subject: Expr): { targets: Expr[]; uses: Expr[] } {
  const { model } = patch;
  const variable = subject.kind === "Name" ? requireLocal(patch, subject) : undefined;
  const [only, second] = variable?.bindings ?? [];
  const attribute = variable ? (only && !second ? assignedValue(only.name) : undefined) : subject;
  const owner =
    attribute?.kind === "Attribute"
      ? (classOf(model, attribute.object) ?? (variable ? undefined : soleOwnerOf(model, attribute.name)))
      : undefined;
  if (variable && !owner) {
    requirePrivateNames(patch, subject);
    if (frameOf(subject).kind === "Module")
      patch.assume(`no other module uses \`${variable.name}\` as a list`);
    return {
      targets: variable.bindings.filter(({ node }) => node.kind !== "AugAssign").map(({ name }) => name),
      uses: variable.reads,
    };
  }
  if (attribute?.kind !== "Attribute" || !owner)
    return patch.refuse(`${model.quote(subject)} is made elsewhere`);
  const { targets, uses: own } = fieldOf(model, owner, attribute.name);
  const uses = [...new Set([...own, ...attributesNamed(model, attribute.name)])];
  patch.requireInFile(...targets, ...uses);
  if (targets.length === 0 || targets.some(({ kind }) => kind === "Name"))
    patch.refuse(`${model.quote(attribute)} is made elsewhere`);
  if (externalBases(model, owner).length > 0 && !targets.some(isSetByConstructor))
    patch.refuse(
      `${model.quote(attribute)} is not set by the constructor, so a base class may use it as a list`,
    );
  const outside = uses.filter((use) => !own.includes(use));
  if (
    outside.length > 0 &&
    (soleOwnerOf(model, attribute.name) !== owner || outside.some((use) => binderOf(use)))
  )
    patch.refuse(`${model.quote(attribute)} may also be used outside its class`);
  for (const { object } of outside)
    if (classOf(model, object) !== owner) patch.assume(`${model.quote(object)} is a \`${owner.name.id}\``);
  patch.assume(`no other module uses \`${attribute.name}\` as a list`);
  const reads = uses
    .filter((use) => binderOf(use)?.kind !== "Assign")
    .flatMap((use): Expr[] => {
      const role = contextOf(use);
      const [alias, other] = role.kind === "assigned" ? role.targets : [];
      const local = alias?.kind === "Name" && !other ? requireLocal(patch, alias) : undefined;
      return local?.bindings.length === 1 ? local.reads : [use];
    });
  return { targets: targets.filter((target) => binderOf(target)?.kind !== "AugAssign"), uses: reads };
}

/** The one class of the file whose methods assign to an attribute of this name. */
function soleOwnerOf(model: Model, name: string): ClassDef | undefined {
  const assigned = attributesNamed(model, name).filter((use) => binderOf(use));
  const [only, second] = new Set(assigned.map(({ object }) => classOf(model, object) ?? null));
  return second === undefined ? (only ?? undefined) : undefined;
}

function convertTarget(patch: PatchBuilder, target: Expr, name: string): void {
  const { model } = patch;
  const binder = binderOf(target);
  if (binder?.kind === "Assign" && (!binder.value || isConstant(binder.value, "None")))
    return redeclare(patch, binder, name);
  const value = assignedValue(target);
  const type = value && typeOf(model, value);
  const isCopy =
    value &&
    type &&
    (isFresh(model, value) ||
      (isKind(type, "list", "sequence", "unknown") &&
        (value.kind === "Subscript"
          ? value.index.kind === "Slice"
          : /^(?:copy|r?split|splitlines|readlines|tolist)$/.test(methodCall(value)?.name ?? ""))));
  if (binder?.kind !== "Assign" || binder.targets.length > 1 || !value || !type || !isCopy) {
    patch.refuse(
      `${model.quote(target)} comes from elsewhere, and whoever else holds it would no longer see it change`,
    );
  }
  if (!isProven(type, "list") || !isFresh(model, value))
    patch.assume(`${model.quote(value)} gives a new list`);
  redeclare(patch, binder, name);
  const copy = callOf(model, value, "list");
  if (copy) return patch.replace(copy.callee, name);
  if (isEmptyList(model, value)) {
    requireNoComments(patch, value);
    return patch.replace(value, `${name}()`);
  }
  const isWholeCopy =
    value.kind === "Subscript" && /^\s*:\s*$/.test(model.text(value.index)) && !value.object.parens;
  if (isWholeCopy) return patch.replace(value, `${name}(${model.text(value.object)})`);
  patch.insert(value.start, `${name}(`);
  patch.insert(value.end, ")");
}

function redeclare(patch: PatchBuilder, { annotation, targets }: Assign, name: string): void {
  const declared = annotation && withoutNone(patch.model, annotation);
  const generic = declared?.kind === "Subscript" ? declared.object : declared;
  if (!generic) return;
  // A module works its annotations out, and `deque[int]` needs Python 3.9.
  const isTooNew = generic !== annotation && patch.python < 9 && frameOf(generic).kind === "Module";
  if (isTooNew || !/^(?:typing\.)?[lL]ist$/.test(patch.model.text(generic)))
    patch.refuse(`${patch.model.quote(targets[0] ?? generic)} is declared as something else`);
  patch.replace(generic, name);
}

function withoutNone(model: Model, annotation: Expr): Expr {
  if (annotation.kind === "Binary" && isConstant(annotation.right, "None")) return annotation.left;
  const isOptional =
    annotation.kind === "Subscript" && qualifiedName(model, annotation.object) === "typing.Optional";
  return isOptional ? annotation.index : annotation;
}

function convertUse(patch: PatchBuilder, use: Expr, changes: readonly Node[]): void {
  const { model } = patch;
  const role = contextOf(use);
  const refuse = (): never =>
    patch.refuse(
      `${model.quote(use)} is also used as a list, in ${model.quote(use.parent?.kind === "Attribute" ? use.parent : (use.parent ?? use))}`,
    );
  const mayIterate = role.kind === "iterated" || role.kind === "argument";
  if (mayIterate && changes.some((change) => isWatchedAt(model, use, change)))
    patch.refuse(`${model.quote(use)} changes while it is iterated, which a deque forbids`);
  switch (role.kind) {
    case "tested":
    case "searched":
    case "iterated":
    case "unpacked":
      return;
    case "operand":
      return role.node.kind === "AugAssign" &&
        role.operator === "+" &&
        isProven(typeOf(model, role.node.target), "list")
        ? undefined
        : refuse();
    case "compared": {
      const [left, right, third] = role.node.operands;
      const operator = role.node.operators[0] ?? "";
      if (!third && operator.startsWith("is") && isConstant(right, "None")) return;
      if (
        left !== use ||
        third ||
        !isEmptyList(model, right) ||
        !/^[=!]=$/.test(operator) ||
        contextOf(role.node).kind !== "tested"
      )
        refuse();
      requireNoComments(patch, role.node);
      return patch.replace(role.node, `${operator === "==" ? "not " : ""}${model.text(use)}`);
    }
    case "augmented":
      return role.node.operator === "+" ? undefined : refuse();
    case "returned":
      // Each alias of an attribute would get a copy of its own.
      if (
        use.kind !== "Name" ||
        isReturnedBeforeCleanup(use) ||
        patch.assumes.size > 0 ||
        use.parent?.kind === "Logical" ||
        use.parent?.kind === "Conditional"
      )
        refuse();
      if (
        use.parent?.kind !== "Return" &&
        "items" in (use.parent as Expr) &&
        model.text(use.parent as Expr).split(new RegExp(`\\b${model.text(use)}\\b`)).length > 2
      )
        refuse();
      return patch.replace(use, `${builtin(patch, "list", use)}(${model.text(use)})`);
    case "argument": {
      const known = knownFunction(model, role.call);
      const method = methodCall(role.call);
      const isJoined =
        method &&
        /^(?:join|extend|update)$/.test(method.name) &&
        !model.sameCode(method.receiver, use) &&
        isProven(typeOf(model, method.receiver), "str", "bytes", "list", "set");
      return isJoined ||
        (known?.subject === use &&
          role.call.args.length === 1 &&
          /^(?:len|bool|list|tuple|set|frozenset|sorted|min|max|sum|any|all|enumerate|reversed)$/.test(
            known.name,
          ))
        ? undefined
        : refuse();
    }
    case "indexed": {
      const position = integerValue(role.node.index);
      const binder = binderOf(role.node);
      if (position !== 0 && position !== -1) refuse();
      if (binder?.kind !== "Delete" || binder.targets.length > 1) return;
      requireNoComments(patch, binder);
      return patch.replace(binder, `${model.text(use)}.${position === 0 ? "popleft" : "pop"}()`);
    }
    case "method":
      if (/^(?:pop|remove|index)$/.test(role.name) && isErrorRead(model, use))
        patch.refuse("a handler looks at the error, which a deque words differently");
      return convertMethod(patch, model, role.name, role.call) ? undefined : refuse();
    default:
      return refuse();
  }
}

function convertMethod(
  patch: PatchBuilder,
  model: Model,
  name: string,
  call: Expr & { kind: "Call" },
): boolean {
  const [first, second] = call.args;
  const from = call.callee.end - name.length;
  if (name === "pop" && first) {
    const position = integerValue(first);
    requireNoComments(patch, call);
    patch.replace({ start: from, end: call.end }, position === 0 ? "popleft()" : "pop()");
    return position === 0 || position === -1;
  }
  if (name === "insert" && second && integerValue(first) === 0) {
    const range = { start: from, end: outerRange(second).start };
    requireNoComments(patch, range);
    patch.replace(
      range,
      /\n/.test(model.text(range))
        ? `appendleft(${/\r?\n[ \t]*$/.exec(model.text(range))?.[0] ?? ""}`
        : "appendleft(",
    );
    return true;
  }
  return /^(?:append|extend|pop|clear|remove|count|index|reverse)$/.test(name);
}
