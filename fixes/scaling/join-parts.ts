import { isKind, isProven, joinAll, type Kind, type Type } from "../../src/analysis/base/type.js";
import { type Accumulation, accumulationAt } from "../../src/analysis/cost/accumulation.js";
import { assignedValue, type Variable } from "../../src/analysis/semantic/binder.js";
import { fieldOf, isSetByConstructor } from "../../src/analysis/semantic/classes.js";
import { jumpsIn } from "../../src/analysis/semantic/control-flow.js";
import { callOf, methodCall, namesIn } from "../../src/analysis/semantic/qualified-names.js";
import { bindingsAt, startOf } from "../../src/analysis/semantic/reaching-definitions.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import { classOf, targetType } from "../../src/analysis/types/infer-variable.js";
import { contains, startingIn } from "../../src/source/text.js";
import type { Attribute, Expr, For, Name, Statement } from "../../src/syntax/ast.js";
import { outerRange } from "../../src/syntax/nodes.js";
import { blockOf, descendants, indexInBlock, sibling } from "../../src/syntax/walk.js";
import { hasTypeComment, isAnnotated } from "../edit/annotations.js";
import { quoteOf, requireNoComments } from "../edit/expressions.js";
import { builtin, freshName, singularOf, stemOf } from "../edit/names-and-imports.js";
import { insertAfter, insertBefore, replaceStatements } from "../edit/statements.js";
import type { PatchBuilder, Rewrite } from "../patch.js";
import { isEmptyString } from "../safety/collection-uses.js";
import { catchersOf } from "../safety/handlers.js";
import { assignInstead, generatorCode, nestAround } from "../shared/clauses.js";
import { type Collecting, requireOnlyAdditions } from "../shared/collecting.js";
import { byteIn, collect, pieceOf } from "../shared/pieces.js";

export const joinParts: Rewrite = {
  id: "join-parts",
  rules: ["inplace-concat"],
  summary:
    "Joins the pieces of a string, bytes or tuple once: in one expression, or from a list after the loop",
  safeWhen:
    "the accumulator is a local of known type that nothing reads until the loop is done, not even an exception handler",
  apply(patch, evidence) {
    if (evidence.kind !== "accumulation" || !isKind(evidence.accumulation.type, "str", "bytes", "tuple"))
      return false;
    const { model } = patch;
    const { target, type, before } = evidence.accumulation;
    const { loop, steps } = requireOnlyAdditions(patch, evidence.accumulation, evidence.loop);
    const prepends = before.length > 0;
    if (steps.some((step) => (prepends ? step.after : step.before).length > 0))
      patch.refuse(`${model.quote(target)} grows at both ends`);
    if (prepends && type.kind === "tuple")
      patch.refuse("tuples that are prepended would have to be reversed one by one");
    const variable = target.kind === "Name" ? model.variableOf(target) : undefined;
    const initial = variable
      ? initialType(patch, variable, loop)
      : typeOf(model, evidence.accumulation.previous);
    if (!isKind(initial, type.kind, "unknown", "mixed", "sequence"))
      patch.refuse(`${model.quote(target)} starts as something else`);
    if (!isProven(initial, type.kind) || initial.optional)
      patch.assume(
        `${model.quote(target)} is ${type.kind === "bytes" ? "bytes" : `a ${type.kind === "str" ? "string" : "tuple"}`} before the loop`,
      );

    const first = variable && startOf(model, variable, loop);
    const quote = (first && /^b?(["'])/.exec(model.text(first.value))?.[1]) ?? quoteOf(model);
    const joiner = `${type.kind === "bytes" ? "b" : ""}${quote}${quote}.join`;
    if (evidence.accumulation.extendsInPlace && !isOneJoin(model, first, { loop, steps }))
      patch.refuse("CPython extends the string in place, and collecting its pieces would only add lines");
    const isPlain = variable && !prepends && type.kind !== "tuple" && !initial.optional;
    if (isPlain && patch.attemptAsSafely(() => joinExpression(patch, variable, { loop, steps }, joiner)))
      return true;
    const hasValue = !initial.optional && (target.kind !== "Attribute" || !mayBeUnset(model, target));
    if (target.kind === "Attribute" && !prepends && type.kind !== "tuple" && hasValue) {
      const addAtOnce = (): void =>
        replaceStatements(patch, loop, loop, [
          `${model.text(target)} += ${joinCode(patch, { loop, steps }, joiner).code}`,
        ]);
      if (patch.attempt(addAtOnce)) return true;
    }
    // Bytes that are made one at a time belong in a `bytearray`.
    if (variable && !prepends && steps.some(({ after: [piece] }) => byteIn(model, piece))) return false;

    const run = (isPlain && wholeRun(model, variable, loop)) || { start: first, steps, last: loop };
    const { start, last } = run;
    const returned =
      variable && catchersOf(model, loop).length === 0 ? returnedRead(variable, last) : undefined;
    // Without a type checker to mind, a tuple that is made only as it is returned can be a list until then.
    const keepsName =
      type.kind === "tuple" &&
      returned &&
      start?.value.kind === "Tuple" &&
      start.value.items.length === 0 &&
      !isAnnotated(model) &&
      !model.file.source.text.includes("# type:");
    const parts = keepsName
      ? returned.id
      : freshName(
          patch,
          { ...loop, start: start?.statement.start ?? loop.start, end: last.end },
          partsName(stemOf(target), type.kind),
          "parts",
          "pieces",
        );
    for (const step of run.steps) collect(patch, step, parts, type.kind, prepends);

    const ordered = prepends ? `${builtin(patch, "reversed", loop)}(${parts})` : parts;
    const joined =
      type.kind === "tuple" ? `${builtin(patch, "tuple", loop)}(${parts})` : `${joiner}(${ordered})`;
    const name = model.text(target);
    const owner =
      start?.statement.kind === "Assign" && !start.statement.annotation && isMadeHere(start.value)
        ? start
        : undefined;
    const isEmpty =
      owner &&
      (isEmptyString(owner.value) || (owner.value.kind === "Tuple" && owner.value.items.length === 0));
    if (
      !owner ||
      !variable ||
      (!isEmpty && (type.kind === "tuple" || !isProven(typeOf(model, owner.value), type.kind))) ||
      hasTypeComment(model, owner.value)
    ) {
      if (evidence.accumulation.extendsInPlace)
        patch.refuse("CPython extends the string in place, and collecting its pieces would only add lines");
      insertBefore(patch, loop, [`${parts} = []`]);
      const update = prepends ? `${name} = ${joined} + ${name}` : `${name} += ${joined}`;
      // Where the loop added nothing, the accumulator may be `None`, of a subclass, or not there at all.
      insertAfter(
        patch,
        loop,
        hasValue && (patch.assumes.size > 0 || (variable && isExact(model, variable, loop)))
          ? [update]
          : [`if ${parts}:`, `\t${update}`],
      );
      return true;
    }
    if (isEmpty || owner.value.parens) requireNoComments(patch, outerRange(owner.value));
    patch.replace(owner.target, parts);
    patch.replace(outerRange(owner.value), isEmpty ? "[]" : `[${model.text(owner.value)}]`);
    if (returned) patch.replace(returned, joined);
    else insertAfter(patch, last, [`${name} = ${joined}`]);
    return true;
  },
};

/** The one read in a `return` that follows `loop`, if the value is returned as it is, or first in a tuple or a call. */
function returnedRead(variable: Variable, loop: Statement): Name | undefined {
  const next = sibling(loop, 1);
  const [read, second] = next?.kind === "Return" ? startingIn(variable.reads, next) : [];
  const value = next?.kind === "Return" ? next.value : undefined;
  const first =
    value?.kind === "Tuple"
      ? value.items[0]
      : value?.kind === "Call" && value.callee.kind === "Name"
        ? value.args[0]
        : value;
  return !second && first === read ? read : undefined;
}

/** Its class is known, and has no constructor that sets it. */
function mayBeUnset(model: Model, { object, name }: Attribute): boolean {
  const owner = classOf(model, object);
  return owner !== undefined && !fieldOf(model, owner, name).targets.some(isSetByConstructor);
}

function partsName(stem: string, kind: Kind): string {
  if (kind === "tuple") return `${singularOf(stem)}_list`;
  return stem.length < 3 || /^(?:out|res|ret|retval|result|parts?)$/.test(stem) ? "parts" : `${stem}_parts`;
}

/** The string starts as a literal and is added to in one place, so a `join` takes no more lines than `+=` did. */
function isOneJoin(model: Model, start: ReturnType<typeof startOf>, { loop, steps }: Collecting): boolean {
  const [step, second] = steps;
  const next = sibling(loop, 1);
  return (
    start?.value.kind === "String" &&
    step !== undefined &&
    !second &&
    (nestAround(step.statement, loop) !== undefined ||
      (next?.kind === "Return" && next.value !== undefined && model.sameCode(next.value, start.target))) &&
    (model.variableOf(start.target)?.bindings ?? []).every(
      ({ node, start: at }) => at < loop.end || node.kind !== "AugAssign",
    )
  );
}

/** It is of no subclass, which adding nothing would turn into its base. */
function isExact(model: Model, variable: Variable, loop: Statement): boolean {
  return bindingsAt(model, variable, loop).bindings.every(({ name, node }) => {
    const value = assignedValue(name);
    return (
      node.kind === "AugAssign" || isMadeHere(value) || callOf(model, value, "bytes", "tuple") !== undefined
    );
  });
}

function isMadeHere(value: Expr | undefined): boolean {
  return (
    value?.kind === "String" ||
    value?.kind === "Tuple" ||
    value?.kind === "Binary" ||
    methodCall(value) !== undefined
  );
}

function initialType(patch: PatchBuilder, variable: Variable, loop: Statement): Type {
  const { bindings, definite } = bindingsAt(patch.model, variable, loop);
  if (!definite) patch.assume(`\`${variable.name}\` always has a value before the loop`);
  return joinAll(bindings.map(({ name }) => targetType(patch.model, name)));
}

/** A loop that does nothing but add one piece for each item is one call of `join`. */
function joinCode(
  patch: PatchBuilder,
  { loop, steps }: Collecting,
  joiner: string,
): { code: string; loop: For } {
  const [step, second] = steps;
  const nest = step?.form === "operator" && !second ? nestAround(step.statement, loop) : undefined;
  if (!step || !nest) return patch.refuse("the loop does more than add pieces");
  const { code } = pieceOf(patch, step, step.type.kind, false);
  return {
    code: `${joiner}(${generatorCode(patch, nest, step.statement.value as Expr, code)})`,
    loop: nest.loop,
  };
}

function joinExpression(
  patch: PatchBuilder,
  variable: Variable,
  collecting: Collecting,
  joiner: string,
): void {
  const { model } = patch;
  const { code: joined, loop } = joinCode(patch, collecting, joiner);
  const start = startOf(model, variable, loop);
  if (start && isEmptyString(start.value))
    return assignInstead(patch, start.statement, loop, start.target, joined);
  if (patch.assumes.size === 0 && !isExact(model, variable, loop)) patch.refuse("it may be of a subclass");
  replaceStatements(patch, loop, loop, [`${variable.name} += ${joined}`]);
}

interface Run {
  start: ReturnType<typeof startOf>;
  steps: Accumulation[];
  /** The last statement that adds a piece. */
  last: Statement;
}

/** All the statements around `loop` that only add to a string made in the same block, so that one list serves them all. */
function wholeRun(model: Model, variable: Variable, loop: Statement): Run | undefined {
  const stepsIn = (statement: Statement): Accumulation[] =>
    descendants(statement)
      .flatMap((node) => accumulationAt(model, node) ?? [])
      .filter(
        ({ target, form, before }) =>
          target.kind === "Name" &&
          model.variableOf(target) === variable &&
          form === "operator" &&
          before.length === 0,
      );
  const onlyAdds = (statement: Statement): boolean => {
    const own = stepsIn(statement).flatMap(({ target, previous }) => [target, previous]);
    const leaves = statement.kind === "For" || statement.kind === "While" ? statement.orElse : statement;
    return (
      namesIn(statement).every((name) => model.variableOf(name) !== variable || own.includes(name)) &&
      (!leaves || jumpsIn(leaves, "Break").length + jumpsIn(leaves, "Continue").length === 0)
    );
  };
  const { statements } = blockOf(loop);
  const index = indexInBlock(loop);
  const from = statements.slice(0, index).findLastIndex((statement) => !onlyAdds(statement));
  const length = statements.slice(from + 1).findIndex((statement) => !onlyAdds(statement));
  const run = statements.slice(from + 1, length < 0 ? undefined : from + 1 + length);
  const start = run[0] && startOf(model, variable, run[0]);
  const isOwn =
    start?.statement.kind === "Assign" &&
    !start.statement.annotation &&
    isProven(typeOf(model, start.value), "str", "bytes") &&
    isMadeHere(start.value) &&
    !hasTypeComment(model, start.value);
  if (!isOwn || !run.includes(loop) || catchersOf(model, loop).length > 0) return undefined;
  const steps = run.flatMap(stepsIn);
  return {
    start,
    steps,
    last: run.findLast((statement) => steps.some((step) => contains(statement, step.statement))) ?? loop,
  };
}
