import { itemOf } from "../../src/analysis/base/type.js";
import { mutationsTo } from "../../src/analysis/effects/mutations.js";
import { isPure } from "../../src/analysis/effects/side-effects.js";
import { conjunctsOf } from "../../src/analysis/loops/induction.js";
import type { Variable } from "../../src/analysis/semantic/binder.js";
import { statementsIn } from "../../src/analysis/semantic/control-flow.js";
import {
  calleeName,
  callOf,
  integerValue,
  isConstant,
  keywordOf,
  methodCall,
  qualifiedName,
} from "../../src/analysis/semantic/qualified-names.js";
import { startOf } from "../../src/analysis/semantic/reaching-definitions.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import { contains, startingIn } from "../../src/source/text.js";
import type { Assign, Call, Expr, For, Name, Node, Statement, While } from "../../src/syntax/ast.js";
import { isPlainTarget, outerRange } from "../../src/syntax/nodes.js";
import { enclosing, sibling } from "../../src/syntax/walk.js";
import { requireNoComments, codeOf, operandOf } from "../edit/expressions.js";
import { builtin, freshName, imported, innerName, stemOf } from "../edit/names-and-imports.js";
import { indentationOf, insertBefore, removeUncommented, replaceStatements } from "../edit/statements.js";
import { memberAt, withValue } from "../edit/substitution.js";
import type { PatchBuilder, Rewrite } from "../patch.js";
import { isSizeOnly, requireLocal, requireSortable, requireUnobserved } from "../safety/collection-uses.js";
import { requireUncaught } from "../safety/handlers.js";
import { areInterchangeable, isFrozen, requirePrivateNames, requirePure } from "../safety/preconditions.js";
import { isEqualOnlyToItsLike, requireList } from "../safety/removals.js";
import { requireFieldsUntouched, requireStable } from "../safety/unchanged.js";
import { type Append, appendsIn, callsOf } from "../shared/appends.js";

export const heap: Rewrite = {
  id: "heap",
  rules: ["redundant-sort", "list-as-queue", "linear-search", "expensive-calls"],
  summary:
    "Takes the least item from a heap, or from one sorted copy if nothing is added, in place of sorting or searching for it each time",
  safeWhen:
    "the list is made in the function and used only as a priority queue, and its items or their keys are ints, strings or tuples of them",
  apply(patch, evidence) {
    if (evidence.kind !== "operation" && evidence.kind !== "changing-scan") return false;
    const { model } = patch;
    const { subject, node } = evidence.operation;
    const loop = evidence.loop.node;
    if (subject.kind !== "Name" || (loop.kind !== "While" && loop.kind !== "For")) return false;
    const [take, second] = statementsIn(loop).flatMap((each) => takeAt(model, each, subject) ?? []);
    if (
      !take ||
      second ||
      ![take.first, take.second, ...furtherPops(model, take)].some((statement) => contains(statement, node))
    )
      return false;

    const variable = requireLocal(patch, subject);
    const further = furtherPops(model, take);
    const appends = appendsIn(model, loop, subject);
    const isOwn = (read: Name): boolean =>
      [take.first, take.second, ...further].some((statement) => contains(statement, read)) ||
      callsOf(appends).some((call) => (call as Call).callee === read.parent);
    const others = variable.reads.filter(
      (read) => !isOwn(read) && (read.start > loop.start || isRepeated(loop, variable)),
    );
    if (!others.every((read) => isSizeOnly(model, read)) || startingIn(variable.bindings, loop).length > 0)
      patch.refuse(`${model.quote(subject)} is also used as a list, whose order a heap would not keep`);
    requirePrivateNames(patch, loop);
    requireUnobserved(patch, subject, loop, take.second, []);
    if (variable.scope === model.scopes.module) patch.assume(`no other module reads \`${subject.id}\``);
    requireList(patch, subject);
    requireSameOrder(patch, take, subject, loop);
    // `min` raises `ValueError` for an empty list, and `heappop` raises `IndexError`.
    const isFilled =
      loop.kind === "While" &&
      loop.body.statements[0] === take.first &&
      conjunctsOf(loop.test).some((test) => isNotEmptyTest(model, test, subject));
    if (!isFilled && take.isSearch)
      patch.assume(`${model.quote(subject)} is never empty when its least item is taken`);

    const isDrained =
      isFilled &&
      further.length === 0 &&
      appends.length === 0 &&
      others.length === 1 &&
      isNotEmptyTest(model, loop.test, subject);
    if (
      isDrained &&
      (take.key || !take.isFromEnd || !take.isGreatest || areInterchangeable(itemOf(typeOf(model, subject))))
    )
      sortInstead(patch, take, subject, loop);
    else if (take.isGreatest) patch.refuse("`heapq` gives only the least item");
    else if (take.key) keyedHeap(patch, take, take.key, subject, loop, appends, others);
    else {
      if (!areInterchangeable(itemOf(typeOf(model, subject))))
        patch.assume("it does not matter which of two equal items comes first");
      const heapq = (name: string): string => imported(patch, "heapq", name, loop);
      const start = startOf(model, variable, loop)?.value;
      if (start?.kind !== "List" || start.items.length > 1 || start.items[0]?.kind === "Starred")
        insertBefore(patch, loop, [`${heapq("heapify")}(${subject.id})`]);
      const push = appends.length > 0 ? heapq("heappush") : "";
      for (const { statement, item } of appends) {
        requireNoComments(patch, statement);
        patch.replace(statement, `${push}(${subject.id}, ${codeOf(model, item)})`);
      }
      const pop = `${heapq("heappop")}(${subject.id})`;
      replaceStatements(patch, take.first, take.second, [`${model.text(take.target)} = ${pop}`]);
      for (const { value } of further) {
        requireNoComments(patch, value as Expr);
        patch.replace(value as Expr, pop);
      }
    }
    return true;
  },
};

/** Two statements that take the least or the greatest item out of a list. */
interface Take {
  first: Statement;
  second: Statement;
  target: Expr;
  key: Expr | undefined;
  isGreatest: boolean;
  /** By `min` and `remove`, not by sorting. */
  isSearch: boolean;
  /** From the end of the sorted list, where of equal items the last comes first. */
  isFromEnd: boolean;
}

function takeAt(model: Model, first: Node, list: Name): Take | undefined {
  if (first.kind !== "Assign" && first.kind !== "ExprStatement") return undefined;
  const second = sibling(first, 1);
  if (second?.kind !== "Assign" && second?.kind !== "ExprStatement") return undefined;
  const targetOf = (statement: Statement): Expr | undefined =>
    statement.kind === "Assign" &&
    statement.targets.length === 1 &&
    !statement.annotation &&
    statement.targets.every(isPlainTarget)
      ? statement.targets[0]
      : undefined;
  const taking = methodCall(second.value);
  const call = first.value;
  if (!taking || !model.sameCode(taking.receiver, list) || call?.kind !== "Call") return undefined;
  const key = keywordOf(call, "key");
  const reverse = keywordOf(call, "reverse");
  if (call.keywords.length > Number(key !== undefined) + Number(isConstant(reverse, "True")))
    return undefined;
  const [which] = taking.call.args;
  const common = { first, second, key };

  if (
    callOf(model, call, "min", "max") &&
    call.args.length === 1 &&
    model.sameCode(call.args[0] as Expr, list)
  ) {
    const target = targetOf(first);
    const isRemoved =
      second.kind === "ExprStatement" &&
      taking.name === "remove" &&
      target &&
      which &&
      model.sameCode(which, target);
    return isRemoved
      ? { ...common, target, isGreatest: calleeName(model, call) === "max", isSearch: true, isFromEnd: false }
      : undefined;
  }
  const target = targetOf(second);
  const position = which ? integerValue(which) : -1;
  if (
    first.kind !== "ExprStatement" ||
    model.text(call.callee) !== `${list.id}.sort` ||
    !target ||
    taking.name !== "pop" ||
    (position !== 0 && position !== -1)
  )
    return undefined;
  const isFromEnd = position === -1;
  return { ...common, target, isGreatest: isFromEnd === (reverse === undefined), isSearch: false, isFromEnd };
}

/** The assignments that take the next items from the same sorted list, as Huffman's algorithm takes two. */
function furtherPops(model: Model, { second, key, isSearch }: Take): Assign[] {
  const pops: Assign[] = [];
  if (key || isSearch || second.kind !== "Assign") return pops;
  for (
    let next = sibling(second, 1);
    next?.kind === "Assign" &&
    next.value &&
    model.sameCode(next.value, second.value as Expr) &&
    next.targets.every(isPlainTarget);
    next = sibling(next, 1)
  )
    pops.push(next);
  return pops;
}

/** An outer loop comes back to the same list. */
function isRepeated(loop: For | While, variable: Variable): boolean {
  return (
    enclosing(loop, "For", "While") !== undefined &&
    !variable.bindings.some(({ node, start }) => node.parent === loop.parent && start < loop.start)
  );
}

function isNotEmptyTest(model: Model, test: Expr, { id }: Name): boolean {
  return [id, `len(${id})`, `len(${id}) > 0`, `len(${id}) != 0`].includes(model.text(test));
}

/** Each item now gets its place once, so its key must not change while it waits. */
function requireSameOrder(
  patch: PatchBuilder,
  { key, isSearch, isFromEnd, first }: Take,
  list: Name,
  loop: For | While,
): void {
  const { model } = patch;
  const item = itemOf(typeOf(model, list));
  requireSortable(patch, list, key);
  if (patch.assumes.size > 0) requireUncaught(patch, first, /TypeError/);
  if (key && isFromEnd) patch.assume("it does not matter which of two items with equal keys comes first");
  if (key && isSearch && !isEqualOnlyToItsLike(model, item)) patch.assume("equal items have equal keys");
  const reader = key?.kind === "Lambda" ? key.body : key;
  if (key && reader) {
    if (key.kind !== "Lambda" && !qualifiedName(model, key.kind === "Call" ? key.callee : key))
      patch.refuse(`${model.quote(key)} may give an item another key from one iteration to the next`);
    requirePure(patch, reader);
    requireStable(patch, key, loop);
    requireFieldsUntouched(patch, reader, loop);
  }
  const own = mutationsTo(model, list, [loop]).map(({ node }) => node);
  if (!isFrozen(item)) requireStable(patch, list, loop, { except: own, ...(reader ? { key: reader } : {}) });
}

function sortInstead(patch: PatchBuilder, take: Take, list: Name, loop: While): void {
  const { model } = patch;
  const options = [
    list.id,
    ...(take.key ? [`key=${codeOf(model, take.key)}`] : []),
    ...(take.isGreatest ? ["reverse=True"] : []),
  ];
  const [next] = loop.body.statements.slice(2);
  const header = { start: loop.start, end: outerRange(loop.test).end };
  if (!next || indentationOf(model, next) === undefined)
    patch.refuse("nothing else would be left in its block");
  requireNoComments(patch, header);
  patch.replace(
    header,
    `for ${model.text(take.target)} in ${builtin(patch, "sorted", loop)}(${options.join(", ")})`,
  );
  for (const statement of [take.first, take.second]) {
    requireNoComments(patch, statement);
    removeUncommented(patch, statement);
  }
}

/** The number in each entry keeps items with equal keys in their order of arrival, and from being compared. */
function keyedHeap(
  patch: PatchBuilder,
  take: Take,
  key: Expr,
  list: Name,
  loop: For | While,
  appends: readonly Append[],
  sizes: readonly Name[],
): void {
  const { model } = patch;
  const [parameter, more] = key.kind === "Lambda" ? key.parameters : [];
  if (key.kind === "Lambda" && (!parameter || more)) patch.refuse("the key takes more than the item");
  if (sizes.some((read) => !contains(loop, read)))
    patch.refuse(`${model.quote(list)} is used after the loop`);
  const keyOf = (code: string): string =>
    key.kind === "Lambda" && parameter
      ? withValue(model, key.body, parameter.name, code)
      : `${operandOf(model, key)}(${code})`;
  const heapq = (name: string): string => imported(patch, "heapq", name, loop);
  const entries = freshName(patch, loop, "heap", `${stemOf(list)}_heap`);
  const arrivals = freshName(patch, loop, "arrivals", "counter");
  const each = parameter?.name.id ?? innerName(patch, loop, "item", "entry");
  insertBefore(patch, loop, [
    `${arrivals} = ${imported(patch, "itertools", "count", loop)}()`,
    `${entries} = [(${keyOf(each)}, ${builtin(patch, "next", loop)}(${arrivals}), ${each}) for ${each} in ${list.id}]`,
    `${heapq("heapify")}(${entries})`,
  ]);
  const push = appends.length > 0 ? heapq("heappush") : "";
  for (const { statement, item } of appends) {
    const index =
      key.kind === "Lambda" &&
      key.body.kind === "Subscript" &&
      parameter &&
      model.sameCode(key.body.object, parameter.name)
        ? key.body.index
        : undefined;
    const member = index && isPure(model, item) ? memberAt(item, index) : undefined;
    const isNamed = item.kind === "Name" || member !== undefined;
    const code = isNamed ? codeOf(model, item) : freshName(patch, loop, "entry", "item");
    requireNoComments(patch, statement);
    replaceStatements(patch, statement, statement, [
      ...(isNamed ? [] : [`${code} = ${codeOf(model, item)}`]),
      `${push}(${entries}, (${member ? codeOf(model, member) : keyOf(code)}, next(${arrivals}), ${code}))`,
    ]);
  }
  for (const read of sizes) patch.replace(read, entries);
  replaceStatements(patch, take.first, take.second, [
    `${model.text(take.target)} = ${heapq("heappop")}(${entries})[-1]`,
  ]);
}
