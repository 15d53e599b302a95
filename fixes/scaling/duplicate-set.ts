import { isProven } from "../../src/analysis/base/type.js";
import { conjunctsOf } from "../../src/analysis/loops/induction.js";
import type { Variable } from "../../src/analysis/semantic/binder.js";
import { counterOf, type Loop } from "../../src/analysis/semantic/loops.js";
import { callOf, integerValue, isConstant, mentions } from "../../src/analysis/semantic/qualified-names.js";
import { resolved } from "../../src/analysis/semantic/reaching-definitions.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { equalsItself } from "../../src/analysis/types/hashability.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import type { Block, Call, Clause, Compare, Expr, For, Statement } from "../../src/syntax/ast.js";
import { descendants, sibling, statementOf } from "../../src/syntax/walk.js";
import { requireNoComments, asComparison } from "../edit/expressions.js";
import { builtin, innerName, singularOf, stemOf } from "../edit/names-and-imports.js";
import { replaceStatements } from "../edit/statements.js";
import type { Rewrite } from "../patch.js";
import { cannotRaise } from "../safety/cannot-raise.js";
import { requireLengthHolds } from "../safety/collection-uses.js";
import {
  requireHashable,
  requirePrivateNames,
  requirePure,
  requireSequence,
  requireUnreadAfter,
} from "../safety/preconditions.js";

export const duplicateSet: Rewrite = {
  id: "duplicate-set",
  rules: ["nested-loops"],
  summary: "Replaces a comparison of every pair with a comparison of the length to that of a set",
  safeWhen:
    "the items are hashable and never NaN, and what happens at a duplicate does not depend on which one it is",
  apply(patch, evidence) {
    if (evidence.kind !== "search") return false;
    const { model } = patch;
    const { inner, outer, search } = evidence;
    const pairs = pairsOf(model, inner, outer);
    const test = pairs && duplicateTest(model, pairs, search.comparison);
    if (!pairs || !test) return false;
    const { list, loop, variables } = pairs;
    const { suffix, body } = test;
    const [action, next, more] = body?.statements ?? [];
    const setsFlag =
      action?.kind === "Assign" &&
      action.value?.kind === "Constant" &&
      action.targets.every(({ kind }) => kind === "Name") &&
      (!next || next.kind === "Break") &&
      !more;
    const isFixed =
      action &&
      (setsFlag || (!next && /^(?:Return|Raise)$/.test(action.kind))) &&
      !mentions(model, action, variables) &&
      !/[\r\n]/.test(model.text(action));
    if (body && !isFixed) patch.refuse("what happens at a duplicate depends on which pair it is");
    const statement = statementOf(loop);
    const type = typeOf(model, search.key);
    if (body) requirePrivateNames(patch, loop);
    if (!isProven(typeOf(model, list), "str")) requireSequence(patch, list);
    requireHashable(
      patch,
      type,
      suffix ? model.quote(search.key) : `the items of ${model.quote(list)}`,
      suffix ? "is" : "are",
    );
    if (!equalsItself(model, type)) patch.assume(`${model.quote(search.key)} is never NaN`);
    requirePure(patch, search.key);
    if (suffix && !cannotRaise(model, search.key, statement, list))
      patch.assume(`${model.quote(search.key)} can be worked out for every item`);
    if (body) requireUnreadAfter(patch, variables, loop);
    requireLengthHolds(patch, list, statement);

    const items = model.text(list);
    const item = suffix && innerName(patch, loop, singularOf(stemOf(list)), "item");
    const distinct = suffix
      ? `{${item}${suffix} for ${item} in ${items}}`
      : `${builtin(patch, "set", loop)}(${items})`;
    const len = builtin(patch, "len", loop);
    const hasDuplicate = `${len}(${distinct}) < ${len}(${items})`;
    if (action) {
      const next = sibling(statement, 1);
      const returns = (each: Statement | undefined, value: "True" | "False"): boolean =>
        each?.kind === "Return" && isConstant(each.value, value);
      if (next && returns(action, "True") && returns(next, "False"))
        replaceStatements(patch, statement, next, [`return ${hasDuplicate}`]);
      else if (next && returns(action, "False") && returns(next, "True"))
        replaceStatements(patch, statement, next, [`return ${len}(${distinct}) == ${len}(${items})`]);
      else replaceStatements(patch, statement, statement, [`if ${hasDuplicate}:`, `\t${model.text(action)}`]);
    } else {
      requireNoComments(patch, loop);
      patch.replace(loop, asComparison(loop, hasDuplicate));
    }
    return true;
  },
};

interface Pairs {
  list: Expr;
  /** The outer `for` statement, or the call of `any`. */
  loop: For | Call;
  /** What each pair goes through: the inner body, or the element of the generator. */
  body: Block | Expr;
  variables: ReadonlySet<Variable>;
  /** How each of the two items may be written. */
  items: [string[], string[]];
  /** The inner loop covers all positions, so the test has to leave out `i == j`. */
  counters: [string, string] | undefined;
}

/** The list in `len(list)`, less `slack`. */
function measured(model: Model, length: Expr | undefined, slack: number = 0): Expr | undefined {
  const value = length && resolved(model, length);
  if (value?.kind === "Binary")
    return value.operator === "-" && integerValue(value.right) === slack
      ? measured(model, value.left)
      : undefined;
  const list = callOf(model, value, "len")?.args[0];
  return list?.kind === "Name" || list?.kind === "Attribute" ? list : undefined;
}

/** The two loops, if they hold nothing but each other. */
function nestOf(
  model: Model,
  first: For | Clause,
  second: For | Clause,
): Pick<Pairs, "loop" | "body"> | undefined {
  if (first.kind === "For" && second.kind === "For") {
    const isBare =
      first === second || (first.body.statements.length === 1 && first.body.statements[0] === second);
    return isBare && !first.orElse && !second.orElse ? { loop: first, body: second.body } : undefined;
  }
  const owner = first.parent;
  const isBare =
    owner?.kind === "Comprehension" &&
    second.parent === owner &&
    owner.clauses.every(
      (clause) => (clause === first || clause === second) && clause.conditions.length === 0,
    );
  const call = isBare ? callOf(model, owner.parent, "any") : undefined;
  return call && isBare ? { loop: call, body: owner.element } : undefined;
}

/** Two loops that together visit every pair of different positions in one list. */
function pairsOf(model: Model, inner: Loop, outer: Loop): Pairs | undefined {
  const [first, second] = [outer.node, inner.node];
  if (
    (first.kind !== "For" && first.kind !== "Clause") ||
    (second.kind !== "For" && second.kind !== "Clause")
  )
    return undefined;
  const nest = nestOf(model, first, second);
  if (!nest) return undefined;
  const variables = new Set([...outer.variables, ...inner.variables]);
  const names = (loop: For | Clause): string[] =>
    (loop.target.kind === "Tuple" ? loop.target.items : [loop.target]).map((target) => model.text(target));
  const [[i, a], [j, b]] = [names(first), names(second)];
  if (!i || !j) return undefined;
  const combined = callOf(model, first.iterable, "itertools.combinations");
  if (first === second) {
    const list = integerValue(combined?.args[1]) === 2 ? combined?.args[0] : undefined;
    return list?.kind === "Name" && a
      ? { list, ...nest, variables, items: [[i], [a]], counters: undefined }
      : undefined;
  }
  const outerRange = callOf(model, first.iterable, "range")?.args;
  const enumerated = callOf(model, first.iterable, "enumerate");
  const stop =
    outerRange?.length === 1 || (outerRange?.length === 2 && integerValue(outerRange[0]) === 0)
      ? outerRange.at(-1)
      : undefined;
  const list =
    enumerated?.args.length === 1 && enumerated.keywords.length === 0
      ? enumerated.args[0]
      : (measured(model, stop) ?? measured(model, stop, 1));
  if (!list || !counterOf(model, outer)) return undefined;
  const text = (expr: Expr | undefined): string => (expr ? model.text(expr).replace(/\s/g, "") : "");
  const isWhole = (length: Expr | undefined): boolean => text(measured(model, length)) === text(list);
  const coversAll = enumerated !== undefined || isWhole(stop);
  const left = [`${text(list)}[${i}]`, ...(a ? [a] : [])];
  const shared = { list, ...nest, variables };
  const [from, to, step] = callOf(model, second.iterable, "range")?.args ?? [];
  const byIndex: Pairs["items"] = [left, [`${text(list)}[${j}]`]];
  if (!step && text(from) === `${i}+1` && isWhole(to))
    return { ...shared, items: byIndex, counters: undefined };
  if (!to && text(from) === i && coversAll) return { ...shared, items: byIndex, counters: undefined };
  if (!to && isWhole(from) && coversAll) return { ...shared, items: byIndex, counters: [i, j] };
  if (text(second.iterable) === `${text(list)}[${i}+1:]` && !b)
    return { ...shared, items: [left, [j]], counters: undefined };
  return text(second.iterable) === `enumerate(${text(list)})` && b && coversAll
    ? { ...shared, items: [left, [b]], counters: [i, j] }
    : undefined;
}

/** What follows each item in the comparison, such as `.id`, and what runs at a duplicate. */
function duplicateTest(
  model: Model,
  { body, items, counters, variables }: Pairs,
  comparison: Compare,
): { suffix: string; body: Block | undefined } | undefined {
  const [only, more] = body.kind === "Block" ? body.statements : [];
  const branch =
    only?.kind === "If" && !more && !only.orElse && only.branches.length === 1 ? only.branches[0] : undefined;
  const condition = body.kind === "Block" ? branch?.test : body;
  if (!condition || comparison.operators[0] !== "==") return undefined;
  const tests = conjunctsOf(condition);
  const others = tests
    .filter((test) => test !== comparison)
    .map((test) => model.text(test).replace(/\s/g, ""));
  const [i, j] = counters ?? [];
  const excludesSelf =
    others.length === 1 &&
    [`${i}!=${j}`, `${j}!=${i}`, `${i}<${j}`, `${j}<${i}`, `${i}>${j}`, `${j}>${i}`].includes(
      others[0] ?? "",
    );
  if (!tests.includes(comparison) || (counters ? !excludesSelf : others.length > 0)) return undefined;
  const suffixOf = (side: Expr, forms: readonly string[]): string | undefined => {
    const head = descendants(side).find(
      (part) => part.start === side.start && forms.includes(model.text(part).replace(/\s/g, "")),
    );
    const isRest =
      head &&
      descendants(side).every(
        (part) => part.start < head.end || part.kind !== "Name" || !mentions(model, part, variables),
      );
    return head && isRest && /^(?:Attribute|Subscript|Call|Name)$/.test(side.kind)
      ? model.text({ start: head.end, end: side.end })
      : undefined;
  };
  for (const [left, right] of [comparison.operands, comparison.operands.toReversed()] as [Expr, Expr][]) {
    const suffix = suffixOf(left, items[0]);
    if (suffix !== undefined && suffix === suffixOf(right, items[1])) return { suffix, body: branch?.body };
  }
  return undefined;
}
