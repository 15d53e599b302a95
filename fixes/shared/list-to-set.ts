// Makes the variable that holds a list hold a set, where nothing needs the list. That reads better than a second variable.

import { isKind, isProven, itemOf } from "../../src/analysis/base/type.js";
import type { Operation } from "../../src/analysis/cost/linear-operations.js";
import {
  assignedValue,
  type Binding,
  frameOf,
  frameOfVariable,
  type Variable,
} from "../../src/analysis/semantic/binder.js";
import { comparisonIn, conditionsAt } from "../../src/analysis/semantic/path-conditions.js";
import { callOf, methodCall, namesIn, variablesIn } from "../../src/analysis/semantic/qualified-names.js";
import { reachingBindings, startOf } from "../../src/analysis/semantic/reaching-definitions.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { contextOf, type UseContext } from "../../src/analysis/semantic/use-context.js";
import { isCaptured, isFresh, runsLater } from "../../src/analysis/types/escape-analysis.js";
import { isHashable } from "../../src/analysis/types/hashability.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import { startingIn } from "../../src/source/text.js";
import type { Assign, Expr, Name, Node, Statement } from "../../src/syntax/ast.js";
import { blockOf, descendants, enclosing, indexInBlock, statementOf } from "../../src/syntax/walk.js";
import { hasTypeComment, isAnnotated } from "../edit/annotations.js";
import { requireNoComments, codeOf } from "../edit/expressions.js";
import { builtin, freshName } from "../edit/names-and-imports.js";
import { indentUnit, reindent, requireOwnLine } from "../edit/statements.js";
import type { PatchBuilder } from "../patch.js";
import { isEmptyList } from "../safety/collection-uses.js";
import { type Anchor } from "../safety/hoist-point.js";
import { requireHashable, requirePrivateNames } from "../safety/preconditions.js";
import { requireStable } from "../safety/unchanged.js";
import { refuseMixed, requireHashableSides } from "./lookup-table.js";

const SET_METHODS: Readonly<Record<string, string>> = { append: "add", extend: "update" };

/** A local list that is only filled and searched can simply be a set. */
export function convertInPlace(patch: PatchBuilder, subject: Expr): boolean {
  const { model } = patch;
  const variable = subject.kind === "Name" ? model.variableOf(subject) : undefined;
  if (!variable || frameOfVariable(variable).kind !== "FunctionDef") return false;
  const { bindings, reads } = usesOfSameList(model, variable, subject as Name);
  const extensions = bindings.flatMap(({ node }) =>
    node.kind === "AugAssign" && node.operator === "+" ? node : [],
  );
  const starts = bindings.flatMap(({ name, node }) => {
    const value = assignedValue(name);
    return value && node.kind === "Assign" && isConvertible(patch, node, value) ? { node, value } : [];
  });
  const roles = reads.map(contextOf);
  const isCounted = (role: UseContext): boolean =>
    role.kind === "argument" &&
    callOf(model, role.call, "len") !== undefined &&
    holdsNoRepeats(model, variable);
  const fits = roles.every(
    (role) =>
      (role.kind === "searched" && role.node.operands.length === 2) ||
      role.kind === "tested" ||
      (role.kind === "augmented" && extensions.includes(role.node)) ||
      (role.kind === "method" && Object.hasOwn(SET_METHODS, role.name)) ||
      isCounted(role),
  );
  if (!fits || starts.length + extensions.length < bindings.length) return false;
  const hasTuple = starts.some(({ value }) => typeOf(model, value).kind === "tuple");
  if (hasTuple && roles.some(({ kind }) => kind !== "searched" && kind !== "tested")) return false;
  // `+=` may be taken over by its right side, and `update` would not be.
  if (!extensions.every(({ value }) => isKind(typeOf(model, value), "list", "tuple", "unknown")))
    return false;

  requirePrivateNames(patch, subject);
  requireHashableSides(
    patch,
    subject,
    roles.flatMap((role) => (role.kind === "searched" ? role.needle : [])),
  );
  for (const role of roles) if (role.kind === "method") refuseUnhashableAddition(patch, role.call);
  for (const { node, value } of starts) {
    const copy = callOf(model, value, "list", "tuple");
    if (node.annotation?.kind === "Subscript")
      patch.replace(node.annotation.object, builtin(patch, "set", value));
    if (copy) patch.replace(copy.callee, builtin(patch, "set", value));
    else if (isEmptyList(model, value) || (value.kind === "Tuple" && value.items.length === 0)) {
      requireNoComments(patch, value);
      patch.replace(value, `${builtin(patch, "set", value)}()`);
    } else patch.replace(value, asSet(patch, value, codeOf(model, value)));
  }
  for (const { target, value, ...statement } of extensions) {
    requireHashable(patch, itemOf(typeOf(model, value)), `the items of ${model.quote(subject)}`, "are");
    const added =
      value.kind === "List" && value.items.length === 1 && value.items[0]?.kind !== "Starred"
        ? value.items[0]
        : undefined;
    const argument = added ?? callOf(model, value, "list", "tuple")?.args[0] ?? value;
    requireNoComments(patch, statement);
    patch.replace(
      { start: target.end, end: statement.end },
      `.${added ? "add" : "update"}(${codeOf(model, argument)})`,
    );
  }
  for (const role of roles) {
    if (role.kind === "method")
      patch.replace(
        { start: role.call.callee.end - role.name.length, end: role.call.callee.end },
        SET_METHODS[role.name] as string,
      );
  }
  const fitting = variable.name
    .replace(/(?<=^|_)(?:list|lst|array|arr|seq|tuple)(?=$|_)/, "set")
    .replace(/(?<=[a-z])List$/, "Set")
    .replace(/(?<=[a-z])list$/, "_set");
  if (fitting !== variable.name && bindings.length === variable.bindings.length) {
    const name = freshName(patch, frameOfVariable(variable).body, fitting, "seen");
    for (const each of new Set([...bindings.map((binding) => binding.name), ...reads]))
      patch.replace(each, name);
  }
  return true;
}

/**
 * The assignments that reach `read`, with all their other reads. A type checker holds a variable to one type, and
 * a nested function may read it at any time, so there it is all of them.
 */
function usesOfSameList(
  model: Model,
  variable: Variable,
  read: Name,
): { bindings: readonly Binding[]; reads: readonly Name[] } {
  if (
    isAnnotated(model) ||
    isCaptured(model, variable) ||
    variable.bindings.some(({ node }) => node.kind !== "Assign" && node.kind !== "Parameter")
  )
    return variable;
  const reads = new Set([read]);
  const bindings = new Set<Binding>();
  for (const each of reads) {
    for (const binding of reachingBindings(model, each)) bindings.add(binding);
    for (const other of variable.reads)
      if (reachingBindings(model, other).some((binding) => bindings.has(binding))) reads.add(other);
  }
  return { bindings: [...bindings], reads: [...reads] };
}

function isConvertible(
  { model, python }: PatchBuilder,
  { targets, annotation }: Assign,
  value: Expr,
): boolean {
  const declared = python < 9 ? /^list\[/ : /^(?:typing\.)?[lL]ist\[/;
  return (
    targets.length === 1 &&
    (!annotation || declared.test(model.text(annotation))) &&
    !hasTypeComment(model, value) &&
    ((isFresh(model, value) && isProven(typeOf(model, value), "list")) ||
      (value.kind === "Tuple" && value.items.length === 0) ||
      (callOf(model, value, "tuple") !== undefined && !annotation))
  );
}

/** It starts empty, and each item is appended right after a test has not found it. A set is then just as long. */
function holdsNoRepeats(model: Model, variable: Variable): boolean {
  const isNew = (read: Name): boolean => {
    const role = contextOf(read);
    if (role.kind !== "method") return true;
    const [item] = role.call.args;
    const statement = statementOf(read);
    return (
      role.name === "append" &&
      item !== undefined &&
      isPath(item) &&
      conditionsAt(read, frameOf(read)).some((condition) => {
        const { left, operator, right } = comparisonIn(condition) ?? {};
        const between = { start: condition.test.end, end: statement.start };
        const isUndisturbed =
          startingIn(variable.reads, between).length === 0 &&
          [...variablesIn(model, item)].every(({ bindings }) => startingIn(bindings, between).length === 0);
        return (
          operator === "not in" &&
          left &&
          right &&
          model.sameCode(left, item) &&
          model.sameCode(right, read) &&
          statement.parent === condition.arm &&
          isUndisturbed
        );
      })
    );
  };
  return (
    variable.bindings.every(({ name }) => isEmptyList(model, assignedValue(name))) &&
    variable.reads.every(isNew)
  );
}

/** A name, or fields and fixed keys of one, or a tuple of such. */
export function isPath(expr: Expr): boolean {
  return descendants(expr).every(({ kind }) =>
    /^(?:Name|Attribute|Subscript|Tuple|String|Number)$/.test(kind),
  );
}

/** A local that is assigned just before the loop, and has no use but these searches, is made a set there. */
export function convertAtStart(
  patch: PatchBuilder,
  subject: Expr,
  searches: readonly Operation[],
  anchor: Anchor,
): boolean {
  const { model } = patch;
  const variable = subject.kind === "Name" ? model.variableOf(subject) : undefined;
  const start = variable && startOf(model, variable, anchor.statement);
  if (!start || start.statement.kind !== "Assign" || start.statement.annotation) return false;
  const { statement, value, target } = start;
  const isSearch = (read: Name): boolean =>
    searches.some((search) => search.subject === read) ||
    reachingBindings(model, read).every(({ name }) => name !== target);
  const between = blockOf(statement).statements.slice(
    indexInBlock(statement) + 1,
    indexInBlock(anchor.statement),
  );
  const isIdle = (each: Statement): boolean =>
    each.kind === "Assign" &&
    each.targets.every(({ kind }) => kind === "Name") &&
    namesIn(each.value ?? each).length === 0;
  const fits =
    frameOfVariable(variable).kind === "FunctionDef" &&
    !isCaptured(model, variable) &&
    variable.reads.every(isSearch) &&
    // A type checker holds a variable to the type that it has first.
    (variable.bindings.length === 1 || !isAnnotated(model)) &&
    !/list|tuple/i.test(variable.name) &&
    !hasTypeComment(model, value) &&
    between.every((each) => isIdle(each) || (patch.assumes.size > 0 && each.kind === "Assign"));
  const code = codeOf(model, value);
  const set = asSet(patch, value, code);
  const spansLines = /[\r\n]/.test(code) && !set.startsWith("{");
  // Only a call whose first line ends at its bracket can be moved down a line as it is.
  if (!fits || (spansLines && (value.parens || !/^[\w.]+\(\r?\n/.test(code)))) return false;
  return patch.attempt(() => {
    for (const each of between.filter((other) => !isIdle(other)))
      requireStable(patch, subject, each, { shallow: true });
    if (!spansLines) return patch.replace(value, set);
    const outer = requireOwnLine(patch, statement);
    const inner = outer + indentUnit(model, statement);
    const lineEnd = model.file.source.lineEndAt(value.start);
    if (!reindent(patch, statement, value, outer, inner)) patch.refuse("a string in it would change");
    patch.insert(value.start, `${builtin(patch, "set", value)}(${lineEnd}${inner}`);
    patch.insert(value.end, `${lineEnd}${outer})`);
  });
}

/** Nothing after the anchor needs the list, so the set can take its name, unless a type checker would mind. */
export function canTakeName(
  model: Model,
  subject: Expr,
  searches: readonly Operation[],
  anchor: Anchor,
): boolean {
  const variable = subject.kind === "Name" ? model.variableOf(subject) : undefined;
  return (
    variable !== undefined &&
    variable.scope.node === frameOf(subject) &&
    variable.scope.node.kind === "FunctionDef" &&
    !isAnnotated(model) &&
    !model.file.source.text.includes("# type:") &&
    !/list|tuple/i.test(variable.name) &&
    !isCaptured(model, variable) &&
    !enclosing(anchor.statement, "For", "While") &&
    variable.reads.every(
      (read) =>
        searches.some((search) => search.subject === read) ||
        (read.end <= anchor.statement.start && !runsLater(model, read, variable.scope.node)),
    )
  );
}

export function asSet(patch: PatchBuilder, items: Expr, code: string): string {
  const isDisplay =
    (items.kind === "List" && items.items.length > 0) ||
    (items.kind === "Comprehension" && items.flavor === "list");
  if (isDisplay) return `{${code.slice(1, -1)}}`;
  // A sort shows only by raising.
  const copiers = ["list", "tuple", ...(patch.assumes.size > 0 ? ["sorted"] : [])];
  const copied = callOf(patch.model, items, ...copiers)?.args[0];
  if (copied && callOf(patch.model, copied, "set")) return codeOf(patch.model, copied);
  return `${builtin(patch, "set", items)}(${copied ? codeOf(patch.model, copied) : code})`;
}

/** An annotation is taken as true, but not against what the file is seen to append. */
export function refuseUnhashableAddition(patch: PatchBuilder, change: Node): void {
  const { model } = patch;
  const item = change.kind === "Call" && methodCall(change)?.name === "append" ? change.args[0] : undefined;
  if (item) refuseMixed(patch, item);
  if (item && isHashable(model, typeOf(model, item)) === "no")
    patch.refuse(`${model.quote(item)} is not hashable`);
}
