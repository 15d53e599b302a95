import { isKind, isProven } from "../../src/analysis/base/type.js";
import { type Accumulation, accumulationAt } from "../../src/analysis/cost/accumulation.js";
import { mutationsTo } from "../../src/analysis/effects/mutations.js";
import { isPure } from "../../src/analysis/effects/side-effects.js";
import { assignedValue, binderOf } from "../../src/analysis/semantic/binder.js";
import { fieldOf } from "../../src/analysis/semantic/classes.js";
import { wholeOf } from "../../src/analysis/semantic/loops.js";
import {
  calleeName,
  callOf,
  mentions,
  namesIn,
  variablesIn,
} from "../../src/analysis/semantic/qualified-names.js";
import { reachingBindings } from "../../src/analysis/semantic/reaching-definitions.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { contextOf } from "../../src/analysis/semantic/use-context.js";
import { escapes, isFresh } from "../../src/analysis/types/escape-analysis.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import { classOf } from "../../src/analysis/types/infer-variable.js";
import type { Attribute, Expr } from "../../src/syntax/ast.js";
import { outerRange } from "../../src/syntax/nodes.js";
import { descendants } from "../../src/syntax/walk.js";
import { requireNoComments, codeOf, termsCode } from "../edit/expressions.js";
import type { PatchBuilder, Rewrite } from "../patch.js";
import { isLocal, isWatchedAt, requireUnobserved } from "../safety/collection-uses.js";
import { requireUncaught } from "../safety/handlers.js";
import { requireOrdinaryOperand } from "../safety/operands.js";
import { requirePrivateNames } from "../safety/preconditions.js";

export const growInPlace: Rewrite = {
  id: "grow-in-place",
  rules: ["inplace-concat"],
  summary: "Replaces `items = items + [x]` with `append`, and a rebuilt dict or set with `update` or `add`",
  safeWhen:
    "the container is made in the function, and no other name, container or iterator holds it while the loop runs",
  apply(patch, evidence) {
    if (
      evidence.kind !== "accumulation" ||
      !isKind(evidence.accumulation.type, "list", "dict", "set", "bytearray")
    )
      return false;
    const { model } = patch;
    const { accumulation } = evidence;
    const { statement, target, previous, before, type } = accumulation;
    const loop = wholeOf(evidence.loop);
    if (before.length > 0)
      patch.refuse(
        type.kind === "list"
          ? "the new items go before the old ones"
          : "the old entries take precedence over the new ones",
      );
    if (statement.kind !== "Assign" || statement.annotation)
      patch.refuse("the assignment also declares a type");
    const steps = descendants(loop)
      .flatMap((node) => accumulationAt(model, node) ?? [])
      .filter((step) => model.sameCode(step.target, target) && step.before.length === 0);
    if (previous.kind === "Name")
      requireUnobserved(
        patch,
        previous,
        loop,
        statement,
        steps.map((step) => step.statement),
      );
    else if (previous.kind === "Attribute") requireOwnField(patch, previous);
    else patch.refuse("other keys may share the same container");
    requirePrivateNames(patch, statement);
    requireSameKind(patch, accumulation);
    if (!isProven(typeOf(model, previous), type.kind))
      patch.assume(`${model.quote(target)} is a ${type.kind}`);
    for (const step of steps) {
      requireNoComments(patch, step.statement);
      patch.replace(step.statement, inPlace(patch, step));
    }
    return true;
  },
};

/** Each copy was a plain container, whatever the accumulator started as. */
function requireSameKind(patch: PatchBuilder, { previous, type }: Accumulation): void {
  const { model } = patch;
  const starts =
    previous.kind === "Name"
      ? reachingBindings(model, previous).flatMap(({ name }) => assignedValue(name) ?? [])
      : [];
  const isPlain = (value: Expr): boolean =>
    isKind(typeOf(model, value), type.kind, "unknown") &&
    (type.kind !== "dict" || value.kind !== "Call" || calleeName(model, value) === "dict");
  const old = typeOf(model, previous);
  if (
    !starts.every(isPlain) ||
    !isKind(old, type.kind, "unknown") ||
    /Counter|defaultdict/i.test(old.origin ?? "")
  )
    patch.refuse(`${model.quote(previous)} starts as something other than a plain ${type.kind}`);
}

function requireOwnField(patch: PatchBuilder, attribute: Attribute): void {
  const { model } = patch;
  const owner = classOf(model, attribute.object);
  const { targets = [], uses = [] } = owner ? fieldOf(model, owner, attribute.name) : {};
  const isOwn = (target: Expr): boolean =>
    (target.kind === "Attribute" && isFresh(model, assignedValue(target) ?? target)) ||
    accumulationAt(model, binderOf(target) ?? target) !== undefined;
  const isShared = (use: Expr): boolean =>
    escapes(model, use) || contextOf(use).kind === "returned" || isWatchedAt(model, use, attribute);
  if (targets.length === 0 || !targets.every(isOwn) || uses.some(isShared))
    patch.refuse(`other code may hold the same object as ${model.quote(attribute)}, and would see it change`);
  patch.assume(`no other code holds the ${typeOf(model, attribute).kind} in ${model.quote(attribute)}`);
}

function inPlace(
  patch: PatchBuilder,
  { statement, target, previous, type, form, after }: Accumulation,
): string {
  const { model } = patch;
  const name = model.text(target);
  const value = statement.value as Expr;
  const [first, second] = after;
  if (form === "choice") patch.refuse("the first iteration is a case of its own");
  for (const term of value.kind === "Binary" ? after : [])
    requireOrdinaryOperand(patch, typeOf(model, term), type.kind, model.quote(term));
  if (form === "difference" && first)
    return isProven(typeOf(model, first), "set", "frozenset") || patch.assumes.size > 0
      ? `${name} -= ${codeOf(model, first)}`
      : `${name}.difference_update(${codeOf(model, first)})`;
  if (!first && form !== "call") patch.refuse("it adds nothing");
  const display = form === "display" ? value : !second ? first : undefined;
  const added =
    display && "items" in display
      ? display.items.slice(form === "display" ? 1 : 0)
      : display?.kind === "Dict"
        ? display.entries.slice(form === "display" ? 1 : 0)
        : [];
  const [only, more] = added;
  const readsItself = descendants(value).some(
    (node) => node !== previous && node.kind === previous.kind && model.sameCode(node, previous),
  );
  if (
    only &&
    !more &&
    "kind" in only &&
    only.kind !== "Starred" &&
    (display?.kind === "List" || display?.kind === "Set") &&
    form !== "call"
  ) {
    if (readsItself && !isPure(model, only)) patch.refuse(`the new item may change ${model.quote(target)}`);
    return `${name}.${type.kind === "set" ? "add" : "append"}(${codeOf(model, only)})`;
  }
  // An assignment works out its value before its key, and a display after.
  if (
    only &&
    !more &&
    !("kind" in only) &&
    only.key &&
    areIndependent(model, only.key, only.value) &&
    (!readsItself || isPure(model, only.value)) &&
    only.key.kind !== "Tuple"
  )
    return `${name}[${codeOf(model, only.key)}] = ${codeOf(model, only.value)}`;
  if (readsItself) patch.refuse(`what is added is worked out from ${model.quote(target)} itself`);
  // A failure half way would leave part of the addition behind.
  const isSure = after.every((term) => term === value || isProven(typeOf(model, term), type.kind));
  if (!isSure) requireUncaught(patch, statement, /TypeError/);
  // The method takes any iterable, where an operator or `**` raises for one of another kind.
  const strict =
    value.kind === "Binary"
      ? after
      : value.kind === "Dict" && only && !more && !("kind" in only) && !only.key
        ? [only.value]
        : [];
  for (const term of strict) {
    const { kind, evidence } = typeOf(model, term);
    const fits =
      kind === type.kind ||
      (type.kind === "set" && kind === "frozenset") ||
      (type.kind === "bytearray" && kind === "bytes");
    if ((!fits || evidence === "hinted") && patch.assumes.size === 0)
      patch.assume(`${model.quote(term)} is a ${type.kind}`);
  }
  const method = type.kind === "list" || type.kind === "bytearray" ? "extend" : "update";
  if (form === "display") {
    const spread =
      only && !more
        ? "kind" in only
          ? only.kind === "Starred"
            ? only.value
            : undefined
          : only.key
            ? undefined
            : only.value
        : undefined;
    if (spread && !isProven(typeOf(model, spread), "list", "tuple", "set", "dict", "frozenset"))
      requireUncaught(patch, statement, /./);
    const rest = model.text({ start: outerRange(previous).end, end: value.end }).replace(/^\s*,[ \t]*/, "");
    return `${name}.${method}(${spread ? codeOf(model, spread) : model.text(value).charAt(0) + rest})`;
  }
  if (value.kind === "Call") {
    const rest = [
      ...after.map((term) => codeOf(model, term)),
      ...value.keywords.map((keyword) => model.text(keyword)),
    ];
    if (type.kind !== "dict" && !isSure) requireUncaught(patch, statement, /./);
    return `${name}.${method}(${rest.join(", ")})`;
  }
  const last = after.at(-1) as Expr;
  // `old + first + second` has copied `first` by the time that it works `second` out.
  if (first && second && !isFresh(model, first) && !isPure(model, second)) {
    if (mutationsTo(model, first, [second]).length > 0)
      patch.refuse(`${model.quote(second)} changes ${model.quote(first)}`);
    patch.assume(`working out ${model.quote(second)} does not change ${model.quote(first)}`);
  }
  if (second && !isSure && mentions(model, value, variablesIn(model, last)))
    patch.assume(`${model.quote(first as Expr)} is a ${type.kind}`);
  if (type.kind === "set" && !second && callOf(model, last, "set"))
    return `${name} |= ${codeOf(model, last)}`;
  return `${name}.${method}(${second ? termsCode(model, after) : codeOf(model, last)})`;
}

/** Neither can tell whether the other was worked out first. */
function areIndependent(model: Model, key: Expr, value: Expr): boolean {
  const isAtom = (expr: Expr): boolean =>
    (expr.kind === "Name" && isLocal(model, expr)) || namesIn(expr).length === 0;
  const binds = [key, value].some((expr) => descendants(expr).some(({ kind }) => kind === "Walrus"));
  return !binds && (isAtom(key) || isAtom(value) || (isPure(model, key) && isPure(model, value)));
}
