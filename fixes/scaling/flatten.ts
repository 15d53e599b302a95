import { isProven, itemOf, type Type } from "../../src/analysis/base/type.js";
import { effectsOf, isPure } from "../../src/analysis/effects/side-effects.js";
import { frameOf } from "../../src/analysis/semantic/binder.js";
import { calleeName, callOf } from "../../src/analysis/semantic/qualified-names.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import type { Call, Comprehension, Expr } from "../../src/syntax/ast.js";
import { outerRange } from "../../src/syntax/nodes.js";
import { descendants } from "../../src/syntax/walk.js";
import { requireNoComments, operandOf, bracketed, clauseCode, codeOf } from "../edit/expressions.js";
import { builtin, imported, innerName } from "../edit/names-and-imports.js";
import { PatchBuilder, type Rewrite } from "../patch.js";
import { isEmptyList } from "../safety/collection-uses.js";
import { requireUncaught } from "../safety/handlers.js";
import { requireOrdinaryOperand } from "../safety/operands.js";

export const flatten: Rewrite = {
  id: "flatten",
  rules: ["quadratic-flatten"],
  summary: "Replaces `sum(lists, [])` with a nested comprehension or `chain.from_iterable`",
  safeWhen: "it starts from an empty list or tuple, and each item is known to be one too",
  apply(patch, evidence) {
    if (evidence.kind !== "flatten") return false;
    const { model } = patch;
    const { call, rows, start } = evidence;
    const kind = (start ? typeOf(model, start) : itemOf(typeOf(model, rows))).kind;
    if (kind !== "list" && kind !== "tuple")
      patch.refuse("nothing shows whether it joins lists, tuples or strings");
    const isEmpty = isEmptyList(model, start) || (start?.kind === "Tuple" && start.items.length === 0);
    if (!start)
      patch.assume(
        `${model.quote(rows)} has at least two items, or nothing minds a new ${kind} in place of its only one`,
      );
    else if (!isEmpty)
      patch.assume(
        `${model.quote(start)} is a plain ${kind}, and nothing minds a copy of it where there is nothing to add`,
      );
    if (
      rows.kind === "Starred" ||
      descendants(rows).some(
        (node) => node.kind === "Walrus" || node.kind === "Yield" || node.kind === "Await",
      )
    )
      patch.refuse("its argument cannot stand in a comprehension");
    const isSure =
      itemOf(typeOf(model, rows)).kind === kind && itemOf(typeOf(model, rows)).evidence !== "hinted";
    if (!start || !isProven(itemOf(typeOf(model, rows)), kind)) requireUncaught(patch, call, /TypeError/);
    if (!isSure)
      patch.assume(
        `each item of ${model.quote(rows)} is a ${kind}, or no caller counts on the \`TypeError\``,
      );
    requireOrdinaryOperand(patch, itemOf(typeOf(model, rows)), kind, `an item of ${model.quote(rows)}`);
    requireNoComments(patch, call);

    const merges =
      rows.kind === "Comprehension" &&
      frameOf(call).kind !== "ClassDef" &&
      !/^(?:Starred|Conditional|Lambda)$/.test(rows.element.kind) &&
      !/[\r\n]/.test(model.text(rows.element)) &&
      (rows.flavor === "generator" || rows.flavor === "list");
    // A list is complete before `sum` copies any of it.
    if (merges && rows.flavor === "list" && effectsOf(model, [rows]).length > 0)
      patch.assume(`working out one item of ${model.quote(rows)} does not change an earlier one`);
    const consumer = isEmpty ? callOf(model, call.parent, ...CONSUMERS) : undefined;
    const isConsumed = consumer?.args.length === 1 && consumer.args[0] === call && !call.parens;
    const flat = merges
      ? merged(patch, call, rows, kind)
      : chained(patch, call, rows, isConsumed && isPure(model, rows) ? undefined : kind);
    if (merges && isConsumed && calleeName(model, consumer) === "set") {
      requireNoComments(patch, consumer);
      patch.replace(consumer, `{${flat.slice(flat.search(/[[(]/) + 1, -1)}}`);
      return true;
    }
    const isLoose = /^(?:Assign|Return|Call|ExprStatement)$/.test(call.parent?.kind ?? "");
    const sum = start && !isEmpty ? `${operandOf(model, start)} + ${flat}` : flat;
    patch.replace(call, sum === flat || isLoose ? sum : `(${sum})`);
    return true;
  },
};

/** They go through their argument once, and keep no hold on it. */
const CONSUMERS = ["set", "frozenset", "sorted", "collections.Counter", "math.fsum"];

function merged(patch: PatchBuilder, call: Call, rows: Comprehension, kind: Type["kind"]): string {
  const { model } = patch;
  const item = innerName(patch, call, "item", "element", "each");
  const clauses = rows.clauses.flatMap((clause) => [
    model.text({ start: clause.start, end: outerRange(clause.iterable).end }),
    ...clause.conditions.map((test) => `if ${model.text(outerRange(test))}`),
  ]);
  const [opener, closer] = kind === "tuple" ? [`${builtin(patch, "tuple", call)}(`, ")"] : ["[", "]"];
  return bracketed(
    model,
    call,
    opener,
    [item, ...clauses, `for ${item} in ${clauseCode(rows.element, codeOf(model, rows.element))}`],
    closer,
  );
}

/** Without a `kind`, the bare iterator. */
function chained(patch: PatchBuilder, call: Call, rows: Expr, kind: Type["kind"] | undefined): string {
  const { model } = patch;
  const code = codeOf(model, rows);
  const isGenerator = rows.kind === "Comprehension" && rows.flavor === "generator" && code.startsWith("(");
  const chain = `${imported(patch, "itertools", "chain", call)}.from_iterable${isGenerator ? code : `(${code})`}`;
  if (!kind) return chain;
  const opener = `${builtin(patch, kind, call)}(`;
  return bracketed(model, call, opener, [chain], ")");
}
