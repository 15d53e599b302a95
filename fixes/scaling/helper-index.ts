import { isKind, isProven } from "../../src/analysis/base/type.js";
import { mutationsTo } from "../../src/analysis/effects/mutations.js";
import { methodOf, ownerClass, receiverClass, subclassesOf } from "../../src/analysis/semantic/classes.js";
import type { Mutation } from "../../src/analysis/semantic/direct-mutations.js";
import { argumentFor, isPlain } from "../../src/analysis/semantic/functions.js";
import { leadsThrough, stepsOf, writtenPlace } from "../../src/analysis/semantic/places.js";
import { callOf, isConstant, methodCall, namesIn } from "../../src/analysis/semantic/qualified-names.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { equalsItself } from "../../src/analysis/types/hashability.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import type { Attribute, Clause, Expr, For, FunctionDef, Name } from "../../src/syntax/ast.js";
import { argumentsOf } from "../../src/syntax/nodes.js";
import { statementOf } from "../../src/syntax/walk.js";
import { codeOf, requireNoComments } from "../edit/expressions.js";
import { builtin, freshName, stemOf } from "../edit/names-and-imports.js";
import { insertBefore } from "../edit/statements.js";
import { withValue } from "../edit/substitution.js";
import type { Rewrite } from "../patch.js";
import { cannotRaise } from "../safety/cannot-raise.js";
import { anchorFor, isGuarded } from "../safety/hoist-point.js";
import { requireHashable, requirePure } from "../safety/preconditions.js";
import { requireFieldsUntouched, requireStable } from "../safety/unchanged.js";

export const helperIndex: Rewrite = {
  id: "helper-index",
  rules: ["expensive-calls"],
  summary:
    "Replaces the calls of a helper that only looks an item up by its key with a dict built before the loop",
  safeWhen:
    "the helper is a plain function, the keys are hashable and never NaN, and nothing changes the list or its items",
  apply(patch, evidence) {
    if (evidence.kind !== "helper-call") return false;
    const { model } = patch;
    const { site, loop } = evidence;
    const { callee, node: call, receiver } = site;
    if (
      callee.kind !== "FunctionDef" ||
      callee.isAsync ||
      call.kind !== "Call" ||
      !isPlain(model, callee) ||
      !model.isInMain(callee)
    )
      return false;
    const lookup = lookupIn(model, callee);
    if (!lookup) return false;
    const { items, item, key, wanted, result, otherwise } = lookup;
    const argumentOf = (name: Expr): Expr | undefined => {
      const parameter = callee.parameters.find(
        (each) => name.kind === "Name" && model.variableOf(each.name) === model.variableOf(name),
      );
      return (
        parameter &&
        (site.bound && parameter === callee.parameters[0] ? receiver : argumentFor(site, parameter))
      );
    };
    const root =
      items.kind === "Call" && methodCall(items)?.name === "values"
        ? stepsOf(model, (items.callee as Attribute).object)?.root
        : stepsOf(model, items)?.root;
    const [source, needle] = [root && argumentOf(root), argumentOf(wanted)];
    if (!root || !source || !needle || namesIn(items).length > 1 || !writtenPlace(model, source))
      return false;
    if (argumentsOf(call).some((each) => each !== source && each !== needle)) return false;

    const anchor = anchorFor(patch, source, loop);
    const list = withValue(model, items, root, model.text(source));
    // The loop may change the other attributes of the object that holds the list.
    const field =
      (writtenPlace(model, source)?.path ?? "") +
      (/^\w+(\.\w+)/.exec(model.text(items))?.[1]?.replace(/^\.values$/, "") ?? "");
    const changes = mutationsTo(model, source, [anchor.region], true);
    const touchesList = ({ path }: Mutation): boolean =>
      leadsThrough(path, field) || leadsThrough(field, path);
    if (changes.some(touchesList)) patch.refuse(`\`${list}\` changes while the loop runs`);
    requireStable(patch, source, anchor.region, { key, except: changes.map(({ node }) => node) });
    // Of the object, only its list matters.
    patch.assumes = new Set(
      [...patch.assumes].map((each) => each.replace(`changes ${model.quote(source)}`, `changes \`${list}\``)),
    );
    if (changes.length > 0)
      patch.assume(`nothing else that the loop changes is \`${list}\` under another name`);
    for (const part of [key, result, items]) requireFieldsUntouched(patch, part, anchor.region);
    if (
      isGuarded(model, source, anchor) &&
      receiverClass(model, model.variableOf(source as Name)) === undefined
    )
      patch.refuse(`${model.quote(source)} may be valid only under the conditions in the loop`);
    if (site.bound) {
      const owner = ownerClass(callee);
      if (
        owner &&
        subclassesOf(model, owner).some((each) => methodOf(model, each, callee.name.id) !== callee)
      )
        patch.refuse(`a subclass has a \`${callee.name.id}\` of its own`);
      patch.assume(`no subclass overrides \`${callee.name.id}\``);
    }
    requireHashable(patch, typeOf(model, key), model.quote(key));
    requireHashable(patch, typeOf(model, needle), model.quote(needle));
    if (![key, needle].some((side) => equalsItself(model, typeOf(model, side))))
      patch.assume(`${model.quote(key)} is never NaN`);
    for (const part of [key, result]) {
      requirePure(patch, part);
      if (!cannotRaise(model, part, statementOf(part)))
        patch.assume(`${model.quote(part)} can be worked out for every item`);
    }
    const type = typeOf(model, items === root ? source : items);
    if (type.optional || isKind(type, "iterator", "iterable", "set", "frozenset"))
      patch.refuse(`\`${list}\` may not be a list`);
    if (!isProven(type, "list", "tuple", "values", "sequence"))
      patch.assume(`\`${list}\` is a list or a tuple`);
    if (items !== root && !site.bound) patch.assume(`\`${list}\` can be worked out before the loop starts`);

    const stem = stemOf(items === root ? source : items).replace(/_values$/, "");
    const table = freshName(
      patch,
      anchor.statement,
      `${result.kind === "Name" ? stem : stemOf(result)}_by_${stemOf(key, "key")}`,
    );
    // Built backwards, the dict keeps the first item with each key, as the search did.
    const entries = `${codeOf(model, key)}: ${codeOf(model, result)} for ${item.id} in ${builtin(patch, "reversed", call)}(${list})`;
    insertBefore(patch, anchor.statement, [`${table} = {${entries}}`]);
    requireNoComments(patch, call);
    patch.replace(
      call,
      `${table}.get(${codeOf(model, needle)}${otherwise && !isConstant(otherwise, "None") ? `, ${model.text(otherwise)}` : ""})`,
    );
    return true;
  },
};

/** A function that gives `result` for the first `item` in `items` whose `key` equals `wanted`, and does nothing else. */
interface Lookup {
  items: Expr;
  item: Name;
  key: Expr;
  wanted: Expr;
  result: Expr;
  otherwise: Expr | undefined;
}

function lookupIn(model: Model, { body }: FunctionDef): Lookup | undefined {
  const [first, last, more] = body.statements.filter(
    (each) => each.kind !== "ExprStatement" || each.value.kind !== "String",
  );
  if (first?.kind === "Return") {
    const [matches, otherwise] = callOf(model, first.value, "next")?.args ?? [];
    const [clause, second] = matches?.kind === "Comprehension" ? matches.clauses : [];
    return matches?.kind === "Comprehension" && clause?.conditions.length === 1 && !second && otherwise
      ? described(model, clause, clause.conditions[0] as Expr, matches.element, otherwise)
      : undefined;
  }
  if (first?.kind !== "For" || first.orElse || more || (last && last.kind !== "Return")) return undefined;
  const [choice, other] = first.body.statements;
  const [branch, alternative] = choice?.kind === "If" && !choice.orElse && !other ? choice.branches : [];
  const [found] = branch?.body.statements ?? [];
  return branch && !alternative && found?.kind === "Return" && found.value
    ? described(model, first, branch.test, found.value, last?.value)
    : undefined;
}

function described(
  model: Model,
  { target, iterable }: For | Clause,
  test: Expr,
  result: Expr,
  otherwise: Expr | undefined,
): Lookup | undefined {
  if (target.kind !== "Name" || test.kind !== "Compare" || test.operators.join() !== "==") return undefined;
  const readsOnlyItem = (expr: Expr): boolean =>
    namesIn(expr).length > 0 && namesIn(expr).every(({ id }) => id === target.id);
  const key = test.operands.find(readsOnlyItem);
  const wanted = test.operands.find((side) => side !== key && side.kind === "Name");
  const isFixed =
    !otherwise ||
    (/^(?:Constant|Number|String|Unary)$/.test(otherwise.kind) && namesIn(otherwise).length === 0);
  // Each call made its own result, unless that is the item or a part of it.
  const isPart = readsOnlyItem(result) && stepsOf(model, result) !== undefined;
  return key && wanted && isFixed && isPart
    ? { items: iterable, item: target, key, wanted, result, otherwise }
    : undefined;
}
