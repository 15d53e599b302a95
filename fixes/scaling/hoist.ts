import { isCollection, isKind, isNumber, isProven, isScalar, itemOf } from "../../src/analysis/base/type.js";
import { isProvenValue } from "../../src/analysis/base/value-types.js";
import { operationAt } from "../../src/analysis/cost/linear-operations.js";
import { setupAt } from "../../src/analysis/effects/io.js";
import { mutationsOf, mutationsTo } from "../../src/analysis/effects/mutations.js";
import { effectsOfCalling } from "../../src/analysis/effects/side-effects.js";
import { frameOf, frameOfVariable } from "../../src/analysis/semantic/binder.js";
import { isConditional } from "../../src/analysis/semantic/control-flow.js";
import { mutationOf } from "../../src/analysis/semantic/direct-mutations.js";
import { type Callable, nameOf } from "../../src/analysis/semantic/functions.js";
import { type Loop, loopsAround, wholeOf } from "../../src/analysis/semantic/loops.js";
import { placesIn } from "../../src/analysis/semantic/places.js";
import {
  calleeName,
  callOf,
  keywordOf,
  mentions,
  methodCall,
  namesIn,
  variablesIn,
} from "../../src/analysis/semantic/qualified-names.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { contextOf } from "../../src/analysis/semantic/use-context.js";
import { callableAt, callSiteAt, withCallees } from "../../src/analysis/types/call-graph.js";
import { escapes, escapesOf, isFresh } from "../../src/analysis/types/escape-analysis.js";
import { isTotallyOrdered } from "../../src/analysis/types/hashability.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import { contains, startingIn } from "../../src/source/text.js";
import type { Expr, Node } from "../../src/syntax/ast.js";
import { descendants, statementOf } from "../../src/syntax/walk.js";
import { requireNoComments, replaceByName, codeOf, quoteOf } from "../edit/expressions.js";
import { freshName, stemOf } from "../edit/names-and-imports.js";
import { insertBefore, requireOwnLine } from "../edit/statements.js";
import type { PatchBuilder, Rewrite } from "../patch.js";
import { cannotRaise } from "../safety/cannot-raise.js";
import { invariantGuards } from "../safety/guards.js";
import { catchersOf, requireUncaught } from "../safety/handlers.js";
import { type Anchor, anchorFor, isGuarded } from "../safety/hoist-point.js";
import { isFrozen, requirePure } from "../safety/preconditions.js";
import { isSurelyValidPattern } from "../safety/regex-validity.js";
import { requireFieldsUntouched, requireStable } from "../safety/unchanged.js";
import { moveStatement } from "../shared/move-statement.js";

export const hoist: Rewrite = {
  id: "hoist",
  rules: ["expensive-calls", "redundant-sort", "repeated-copy"],
  summary: "Works an unchanging result out once: before the loop, or on first use if it could raise there",
  safeWhen:
    "the call has no effects, nothing can change what it reads, and no iteration keeps or changes its result",
  apply(patch, evidence) {
    if (evidence.kind !== "invariant") return false;
    const { model } = patch;
    const { expr, loop } = evidence;
    const anchor = anchorFor(patch, expr, loop);
    // `re` has a cache, so there is little to gain, and calls that never reach the pattern would pay for it.
    if (calleeName(model, expr) === "re.compile" && isConditional(expr, wholeOf(loop)))
      patch.refuse("only some passes need the pattern, so it belongs in a constant of the module");
    requireSameResult(patch, expr, anchor);
    const twins = descendants(anchor.region).filter(
      (node): node is Expr =>
        node === expr ||
        (node.kind === expr.kind &&
          frameOf(node) === frameOf(expr) &&
          model.sameCode(node, expr) &&
          statementOf(node) === statementOf(expr) &&
          loopsAround(model, node)[0] === loopsAround(model, expr)[0]),
    );
    for (const twin of twins) {
      requireShareable(patch, twin);
      requireNoComments(patch, twin);
    }
    const role = contextOf(expr);
    const isCopy =
      expr.kind === "Subscript" || /^(?:list|tuple|set|frozenset)$/.test(calleeName(model, expr) ?? "");
    if (isCopy && role.kind === "operand" && /^[+|]$/.test(role.operator))
      patch.refuse("each iteration copies the result again, so keeping it would save little");
    const early = earlyForm(patch, expr, anchor);
    if (early === model.text(expr) && moveStatement(patch, expr, anchor)) return true;
    const name = freshName(patch, anchor.statement, nameFor(model, expr));
    if (early === undefined) deferToFirstUse(patch, expr, name, anchor);
    else insertBefore(patch, anchor.statement, [`${name} = ${early}`]);
    for (const twin of twins) replaceByName(patch, twin, name);
    return true;
  },
};

function nameFor(model: Model, expr: Expr): string {
  const name = calleeName(model, expr)?.replace(/^.*\./, "") ?? "";
  const stem = stemOf(expr, "value");
  const receiver = methodCall(expr)?.receiver;
  if (expr.kind === "Binary")
    return [expr.left, expr.right]
      .map((side) => stemOf(side, "more"))
      .join(expr.operator === "|" ? "_or_" : "_and_");
  if (name === "compile") return stem === "value" ? "pattern" : `compiled_${stem}`;
  if (/^(?:list|tuple|set|frozenset|dict|sum|mean|median)$/.test(name))
    return `${stem}_${name.replace("frozen", "")}`;
  if (/^(?:min|max|sorted)$/.test(name)) return `${name}_${stem}`;
  if (expr.kind === "Call" && expr.callee.kind === "Attribute" && expr.callee.name === "join")
    return `joined_${stem}`;
  return expr.kind === "Subscript"
    ? `${stem}_slice`
    : expr.kind === "Call" && /load|read/.test(name)
      ? "loaded"
      : expr.kind === "Call" && expr.args.length > 0
        ? `${stemOf(expr.callee)}_result`
        : receiver &&
            /^(?:Name|Attribute)$/.test(receiver.kind) &&
            stemOf(receiver) !== "self" &&
            !stem.includes("_")
          ? `${stemOf(receiver)}_${stem}`
          : stem;
}

/** What is read as a property, or only looped over, is expected to be the same each time. */
function isQuery(expr: Expr): boolean {
  return expr.kind === "Attribute" || (!methodCall(expr) && contextOf(expr).kind === "iterated");
}

function requireSameResult(patch: PatchBuilder, expr: Expr, { region }: Anchor): void {
  const { model } = patch;
  const subject = operationAt(model, expr)?.subject;
  const source = subject?.kind === "Comprehension" ? subject.clauses[0]?.iterable : subject;
  if (source && !(isCollection(typeOf(model, source)) && typeOf(model, source).evidence === "proven"))
    patch.assume(`${model.quote(source)} is a collection, not an iterator that one pass uses up`);
  requireStable(patch, expr, region);
  const setup = expr.kind === "Call" ? setupAt(model, expr) : undefined;
  if (setup === "loads") patch.assume(`${model.quote(expr)} gives the same result every time`);
  else if (!setup) requirePure(patch, expr);
  else if (expr.kind === "Call") for (const argument of expr.args) requirePure(patch, argument);
  requireFieldsUntouched(patch, expr, region);
  const key = expr.kind === "Call" ? keywordOf(expr, "key") : undefined;
  const named = key && key.kind !== "Lambda" ? callableAt(model, key) : undefined;
  for (const { callee, receiver } of [
    ...descendants(expr).flatMap((node) => callSiteAt(model, node) ?? []),
    ...(named ? [named] : []),
  ]) {
    if (
      !effectsOfCalling(model, callee)?.every(
        ({ kind }) => kind === "implicit" || (isQuery(expr) && kind === "call"),
      )
    )
      patch.refuse(`\`${nameOf(callee)}\` runs code that may give another result each time`);
    const outside = withCallees(model, callee.body)
      .flatMap((node) => (node.kind === "Name" && model.variableOf(node)) || [])
      .filter((variable) => frameOfVariable(variable) !== callee && model.isInMain(variable));
    const isStirred = outside.some(
      (variable) =>
        startingIn(variable.bindings, region).length +
          startingIn(mutationsOf(model, variable), region).length >
        0,
    );
    if (isStirred || (receiver && mutationsTo(model, receiver, [region], true).length > 0))
      patch.refuse(`the loop changes what \`${nameOf(callee)}\` may depend on`);
    if (effectsOfCalling(model, callee)?.length !== 0 || !dependsOnlyOnArguments(model, callee))
      patch.assume(`${model.quote(expr)} gives the same result every time`);
  }
  // A function that is only named, as in `key=weight`, may read anything.
  if (key?.kind === "Name" && model.variableOf(key))
    patch.assume(`${model.quote(expr)} gives the same result every time`);
}

/** From outside itself it takes only functions to call, and values that are set once and cannot change. */
function dependsOnlyOnArguments(model: Model, callee: Callable): boolean {
  return withCallees(model, callee.body).every((node) => {
    const variable = node.kind === "Name" ? model.variableOf(node) : undefined;
    if (node.kind !== "Name" || !variable || frameOfVariable(variable) === frameOf(node)) return true;
    const [only, second] = variable.bindings;
    const isCalled =
      /^(?:called|method)$/.test(contextOf(node).kind) &&
      only?.node.kind !== "Assign" &&
      only?.node.kind !== "Parameter";
    return !second && only !== undefined && (isCalled || isFrozen(typeOf(model, node)));
  });
}

/** Each iteration used to get an object of its own. Now all get the same one. */
function requireShareable(patch: PatchBuilder, expr: Expr): void {
  const { model } = patch;
  const type = typeOf(model, expr);
  const name = calleeName(model, expr) ?? "";
  const isDeep = name === "copy.deepcopy" || (expr.kind === "Call" && setupAt(model, expr) === "loads");
  const made = operationAt(model, expr)?.subject;
  if (
    made?.kind === "Comprehension" &&
    isFresh(model, made.element) &&
    !isFrozen(typeOf(model, made.element))
  )
    patch.refuse("each iteration makes new objects of its own");
  if (
    isScalar(type) ||
    isProvenValue(type) ||
    (!isDeep && isKind(type, "tuple", "frozenset")) ||
    /^(?:sum|re\.compile|statistics\.\w+|math\.\w+)$/.test(name)
  )
    return;
  const role = contextOf(expr);
  const holders =
    role.kind === "assigned"
      ? role.targets.map((target) => (target.kind === "Name" ? model.variableOf(target) : undefined))
      : [];
  const isHeldPrivately = holders.every(
    (variable) =>
      variable &&
      frameOfVariable(variable) === frameOf(expr) &&
      mutationsOf(model, variable).length === 0 &&
      escapesOf(model, variable).length === 0,
  );
  const isUnknown = !isCollection(type) && !isKind(type, "array");
  const isChanged =
    mutationOf(model, expr) !== undefined ||
    holders.some((variable) => variable && mutationsOf(model, variable).length > 0);
  if (name === "min" || name === "max")
    return isChanged ? patch.refuse("the loop changes the item that it picks") : undefined;
  if (
    isChanged ||
    (!isUnknown && (role.kind === "assigned" ? !isHeldPrivately : !isOnlyLookedAt(patch, expr))) ||
    (name === "copy.deepcopy" && !isFrozen(itemOf(type)))
  ) {
    patch.refuse("each iteration keeps or changes its own copy");
  }
  if (isUnknown || isDeep || type.evidence !== "proven")
    patch.assume(`nothing changes the result of ${model.quote(expr)}`);
}

/** By their names, these methods only read their argument, whatever object they belong to. */
const READERS =
  /^(?:extend|update|choices?|sample|union|intersection|difference|issubset|issuperset|isdisjoint)$/;

function isOnlyLookedAt(patch: PatchBuilder, expr: Expr): boolean {
  const { model } = patch;
  if (!escapes(model, expr)) return true;
  const role = contextOf(expr);
  if (role.kind !== "argument" || !READERS.test(methodCall(role.call)?.name ?? "")) return false;
  patch.assume(`${model.quote(role.call.callee)} neither keeps nor changes its argument`);
  return true;
}

/** The code to run before the loop, if some form of it raises nothing that the loop would not have. */
function earlyForm(patch: PatchBuilder, expr: Expr, anchor: Anchor): string | undefined {
  const { model } = patch;
  const code = codeOf(model, expr);
  if (cannotRaise(model, expr, anchor.statement) || isSurelyValidPattern(model, expr)) return code;
  const loops = loopsAround(model, expr).filter(({ node }) => contains(anchor.region, node));
  const [only, second] = loops;
  const isCertain =
    only &&
    !second &&
    !isConditional(expr, wholeOf(only)) &&
    catchersOf(model, expr).length === 0 &&
    (anchor.region === wholeOf(only) || !isConditional(wholeOf(only), anchor.region));
  const iterable = isCertain ? sizedIterable(model, only) : undefined;
  const extreme = callOf(model, expr, "min", "max");
  const subject = extreme?.args[0];
  if (
    extreme &&
    subject &&
    iterable &&
    model.sameCode(iterable, subject) &&
    !keywordOf(extreme, "default") &&
    !/,\s*\)$/.test(code)
  ) {
    // The loop runs over the same items, so the default is never used.
    const item = itemOf(typeOf(model, subject));
    if (!isTotallyOrdered(item) && !isNumber(item)) requireUncaught(patch, expr, /./);
    const quote = quoteOf(model);
    return `${code.slice(0, -1)}, default=${item.kind === "str" ? quote + quote : isNumber(item) || (item.kind === "unknown" && extreme.keywords.length === 0) ? "0" : "None"})`;
  }
  const isUntyped =
    patch.assumes.size > 0 &&
    (isCertain || !descendants(expr).some((part) => part !== expr && part.kind === "Call")) &&
    (expr.kind === "Subscript" ||
      /^(?:sorted|list|tuple|set|frozenset|sum)$/.test(calleeName(model, expr) ?? "") ||
      methodCall(expr)?.receiver.kind === "String") &&
    placesIn(model, expr).filter((place) =>
      namesIn(place).some((name) => model.variableOf(name)?.scope.node.kind !== "Comprehension"),
    ).length <= 1;
  const isGuardedAtAll = isGuarded(model, expr, anchor) || invariantGuards(model, expr, anchor).length > 0;
  // An unsafe patch reads better with one more assumption than with a variable that starts as `None`.
  if (
    isUntyped &&
    catchersOf(model, expr).every((catcher) => !contains(anchor.region, catcher)) &&
    !isGuardedAtAll
  ) {
    patch.assume(`${model.quote(expr)} raises nothing where the loop would not have run`);
    return code;
  }
  // Unless it reads what the loop goes through, it has no reason to fail just where the loop is empty.
  const isApart =
    patch.assumes.size > 0 &&
    isQuery(expr) &&
    !isNumber(typeOf(model, expr)) &&
    loops.every(({ header }) => !mentions(model, expr, variablesIn(model, header)));
  if (!isApart && canDefer(model, expr, anchor)) {
    if (patch.assumes.size > 0 && (isGuardedAtAll || !isCertain))
      patch.refuse(`only some passes need ${model.quote(expr)}, and it may not be valid before the loop`);
    return undefined;
  }
  if (
    !isApart &&
    iterable &&
    isProven(typeOf(model, iterable), "list", "tuple", "set", "dict", "frozenset", "str")
  ) {
    requireUncaught(patch, expr, /./);
    return `${code} if ${model.text(iterable)} else ${isNumber(typeOf(model, expr)) ? "0" : "None"}`;
  }
  if (isGuardedAtAll) patch.refuse(`${model.quote(expr)} may be valid only under the conditions in the loop`);
  if (loops.some((each) => isConditional(expr, wholeOf(each))))
    patch.refuse(`only some passes need ${model.quote(expr)}, and it may not be valid before the loop`);
  patch.assume(`${model.quote(expr)} raises nothing where the loop would not have run`);
  return code;
}

function sizedIterable(model: Model, { node, header }: Loop): Expr | undefined {
  const items = callOf(model, header, "enumerate")?.args[0] ?? header;
  return node.kind !== "While" && (items.kind === "Name" || items.kind === "Attribute") ? items : undefined;
}

/** Its statement is inside the loop, is sure to work it out, and may have a statement put before it. */
function canDefer(model: Model, expr: Expr, { region }: Anchor): boolean {
  const statement = statementOf(expr);
  const head: Node | undefined =
    statement.kind === "If"
      ? statement.branches[0]?.test
      : statement.kind === "For"
        ? statement.iterable
        : "body" in statement
          ? undefined
          : statement;
  const isInside =
    statement !== region && contains(region, statement) && head !== undefined && contains(head, expr);
  return (
    isInside &&
    !isConditional(expr, statement) &&
    loopsAround(model, expr).every(({ node }) => !contains(head, node))
  );
}

function deferToFirstUse(patch: PatchBuilder, expr: Expr, name: string, anchor: Anchor): void {
  const statement = statementOf(expr);
  requireOwnLine(patch, statement);
  // It now runs before the rest of its statement, which shows only if it raises.
  if (statement.kind !== "Assign" || statement.value !== expr) requireUncaught(patch, expr, /./);
  insertBefore(patch, anchor.statement, [`${name} = None`]);
  insertBefore(patch, statement, [`if ${name} is None:`, `\t${name} = ${codeOf(patch.model, expr)}`]);
}
