// Builds the dict for a search by equal keys, and makes the searching loop use it.

import { isKind, itemOf, type Type, UNKNOWN } from "../../src/analysis/base/type.js";
import type { Search } from "../../src/analysis/cost/search-loops.js";
import { frameOf } from "../../src/analysis/semantic/binder.js";
import { jumpsIn } from "../../src/analysis/semantic/control-flow.js";
import type { Loop } from "../../src/analysis/semantic/loops.js";
import {
  callOf,
  integerValue,
  isBuiltinAt,
  isConstant,
  mentions,
  methodCall,
  namesIn,
  variablesIn,
} from "../../src/analysis/semantic/qualified-names.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import type { Edit } from "../../src/source/edits.js";
import { contains, startingIn } from "../../src/source/text.js";
import type { Clause, Comprehension, Expr, For, If, Name } from "../../src/syntax/ast.js";
import { isPlainTarget, outerRange } from "../../src/syntax/nodes.js";
import { descendants } from "../../src/syntax/walk.js";
import { declaration, declaredItemType, isAnnotated, widenedType } from "../edit/annotations.js";
import { codeOf, operandOf, requireNoComments, clauseCode } from "../edit/expressions.js";
import { builtin, freshName, singularOf, stemOf } from "../edit/names-and-imports.js";
import { insertBefore, reindent, removeUncommented, requireOwnLine } from "../edit/statements.js";
import type { PatchBuilder } from "../patch.js";
import type { Anchor } from "../safety/hoist-point.js";
import { areInterchangeable, requirePure } from "../safety/preconditions.js";
import { dropFilters } from "./filters.js";

/** The equalities that a dict answers. */
export interface KeyMatch {
  searches: Search[];

  /** The whole condition, if nothing else is in it. */
  test: Expr | undefined;
}

export interface IndexPlan {
  loop: For | Clause;
  inner: Loop;
  match: KeyMatch;
  anchor: Anchor;
  /** The code that gives the items at the anchor. */
  items: string;
}

export function matchOf(first: Search, further: readonly Search[]): KeyMatch {
  const searches = [first, ...further];
  const { parent } = first.comparison;
  const whole = parent?.kind === "Logical" ? parent : first.comparison;
  const parts = parent?.kind === "Logical" ? parent.operands : [whole];
  const isAll =
    parts.length === searches.length && searches.every(({ comparison }) => parts.includes(comparison));
  return { searches, test: isAll ? whole : undefined };
}

export function tupleCode(parts: readonly string[]): string {
  return parts.length > 1 ? `(${parts.join(", ")})` : parts.join();
}

export function wantedCode(model: Model, { searches }: KeyMatch): string {
  return tupleCode(searches.map(({ wanted }) => (searches.length > 1 ? codeOf : operandOf)(model, wanted)));
}

function firstIf(loop: For): If | undefined {
  const [first] = loop.body.statements;
  return first?.kind === "If" && first.branches.length === 1 && !first.orElse ? first : undefined;
}

export function keyWord(key: Expr): string {
  // `name.lower()` and `normalized(name)` are still names.
  const method = methodCall(key);
  const inner =
    key.kind !== "Call" ? undefined : method && key.args.length === 0 ? method.receiver : key.args[0];
  if (inner && inner.kind !== "Name")
    return inner.kind === "String" ? stemOf(key, "key").replace(/^get$/, "key") : keyWord(inner);
  const isNamed =
    key.kind === "Attribute" ||
    (key.kind === "Subscript" && key.index.kind === "String") ||
    (key.kind === "Name" && key.parent?.kind === "Compare" && key.id.length > 1);
  return isNamed ? stemOf(key, "key") : "key";
}

export function buildIndex(patch: PatchBuilder, plan: IndexPlan): void {
  const { model } = patch;
  const { loop, match, anchor } = plan;
  if (!isPlainTarget(loop.target)) patch.refuse("the inner loop's target is not made of plain names");
  if (!fits(loop.target, itemOf(typeOf(model, loop.iterable))))
    patch.assume(`every item of ${model.quote(loop.iterable)} can be unpacked`);
  const [only, second] = match.searches;
  const view = methodCall(loop.iterable);
  const keyed = view?.name === "keys" ? view.receiver : loop.iterable;
  const hasKeys = view?.name === "keys" || isKind(typeOf(model, keyed), "dict", "set", "frozenset");
  if (only && !second && hasKeys && model.sameCode(only.key, loop.target)) {
    if (loop.kind !== "For")
      patch.refuse(`${model.quote(keyed)} needs no index, only an \`in\` test in place of the loop`);
    if (![only.key, only.wanted].every((side) => areInterchangeable(typeOf(model, side))))
      patch.assume(`${model.quote(only.wanted)} can stand for the key that it equals`);
    return branchOnFirst(patch, loop, match, operandOf(model, keyed), true);
  }
  if (loop.kind === "For" && patch.attempt(() => branchOnKey(patch, plan, loop))) return;
  const table = tableName(patch, plan);
  const takesFirst = patch.attempt(() =>
    loop.kind === "For" ? branchOnFirst(patch, loop, match, table) : getFirst(patch, loop, match, table),
  );
  insertBefore(patch, anchor.statement, fillingCode(patch, plan, table, takesFirst));
  if (takesFirst) return;
  patch.replace(outerRange(loop.iterable), `${table}.get(${lookupKeyCode(model, match)}, [])`);

  if (
    only &&
    loop.kind === "For" &&
    patch.assumes.size > 0 &&
    !model.sameCode(only.key, loop.target) &&
    !readsItem(model, loop, match)
  )
    patch.refuse(
      "the loop runs once for each match without reading it, where a set of the keys was probably meant",
    );
  dropFilters(
    patch,
    match.searches.map(({ comparison }) => comparison),
  );
}

/** Apart from comparing its keys, or counting it. */
function readsItem(model: Model, loop: For, { searches }: KeyMatch): boolean {
  return (
    descendants(loop.body).some(({ kind }) => kind === "AugAssign") ||
    readsOfTarget(model, loop).some((read) => !searches.some(({ comparison }) => contains(comparison, read)))
  );
}

function readsOfTarget(model: Model, loop: For): Name[] {
  return [...variablesIn(model, loop.target)].flatMap(({ reads }) => startingIn(reads, loop.body));
}

function lookupKeyCode(model: Model, { searches }: KeyMatch): string {
  return tupleCode(searches.map(({ wanted }) => codeOf(model, wanted)));
}

function tableName(patch: PatchBuilder, { loop, match, anchor }: IndexPlan): string {
  const stem = stemOf(loop.iterable)
    .replace(/_(?:items|values)$|^all_/g, "")
    .replace(/^self$/, "items");
  const value =
    methodCall(loop.iterable)?.name === "items" && loop.target.kind === "Tuple"
      ? loop.target.items[1]
      : undefined;
  const words = match.searches.map(({ key, wanted }) => {
    if ((value && patch.model.sameCode(value, key)) || keyWord(key) === singularOf(stem)) return "value";
    return keyWord(key) === "key" && key.kind === "Call" ? keyWord(wanted) : keyWord(key);
  });
  const word = words.length > 2 || words.includes("key") ? "key" : words.join("_and_");
  const position = match.searches.map(({ key }) =>
    key.kind === "Subscript" ? integerValue(key.index) : undefined,
  )[0];
  const ordinal = ["first", "second", "third"][position ?? -1] ?? "other_key";
  return freshName(patch, anchor.statement, `${stem}_by_${word}`, `${stem}_by_${ordinal}`);
}

function fits(target: Expr, type: Type): boolean {
  if (target.kind !== "Tuple") return true;
  return (
    !type.optional &&
    type.evidence === "proven" &&
    type.members?.length === target.items.length &&
    target.items.every((item, index) => fits(item, type.members?.[index] ?? UNKNOWN))
  );
}

/** The statements that file each item under its key, or only the first item of each key. */
function fillingCode(patch: PatchBuilder, plan: IndexPlan, table: string, onlyFirst: boolean): string[] {
  const { model } = patch;
  const { loop, match, anchor, items } = plan;
  const at = anchor.statement;
  const keyTypes = match.searches.map(({ key, wanted }) =>
    widenedType(patch, at, [typeOf(model, key), typeOf(model, wanted)]),
  );
  const keyType =
    keyTypes.every(Boolean) && (keyTypes.length > 1 ? `tuple[${keyTypes.join(", ")}]` : keyTypes[0]);
  const itemType = declaredItemType(patch, at, loop.iterable);
  const annotation =
    keyType && itemType ? `dict[${keyType}, ${onlyFirst ? itemType : `list[${itemType}]`}]` : undefined;
  const type = typeOf(model, loop.iterable);
  const isReversible = isKind(type, "list", "tuple") && type.evidence !== "hinted" && !items.startsWith("(");
  // A checker infers a comprehension's type, unless the key that is looked for is of a wider one.
  const isOneLine =
    onlyFirst &&
    loop.target.kind === "Name" &&
    (isReversible || (!annotation && isAnnotated(model))) &&
    ["reversed", "list"].every((name) => isBuiltinAt(model, name, at));
  const renamed = isOneLine ? (expr: Expr): string => codeOf(model, expr) : renamer(patch, plan);
  const entry = renamed(loop.target);
  const key = tupleCode(match.searches.map((search) => renamed(search.key)));
  if (isOneLine) {
    // Going backwards, the first item of each key is the one that stays.
    const isWider = match.searches.some(({ wanted }) => typeOf(model, wanted).optional);
    return [
      declaration(
        patch,
        at,
        table,
        isWider ? annotation : undefined,
        `{${key}: ${entry} for ${entry} in ${builtin(patch, "reversed", at)}(${isReversible ? items : `list(${items})`})}`,
      ),
    ];
  }
  return [
    declaration(patch, at, table, annotation, "{}"),
    `for ${loop.target.kind === "Tuple" ? entry.slice(1, -1) : entry} in ${items}:`,
    `\t${table}.setdefault(${key}, ${onlyFirst ? entry : `[]).append(${entry}`})`,
  ];
}

/** A comprehension's variables are its own; a `for` statement would overwrite the function's. */
function renamer(patch: PatchBuilder, { loop, inner, anchor }: IndexPlan): (expr: Expr) => string {
  const { model } = patch;
  const one = singularOf(stemOf(loop.iterable).replace(/^all_/, ""));
  const renames = new Map<string, string>();
  for (const { name, scope, bindings } of inner.variables) {
    const isTaken =
      scope.node.kind === "Comprehension"
        ? namesIn(frameOf(loop)).some(
            (other) => other.id === name && model.variableOf(other)?.scope.node.kind !== "Comprehension",
          )
        : bindings.some(({ node }) => node !== loop);
    const wishes: [string, ...string[]] =
      inner.variables.size > 1 ? [`each_${name.replace(/^_+/, "") || "item"}`] : [one, "item", "entry"];
    if (isTaken) renames.set(name, freshName(patch, anchor.statement, ...wishes));
  }
  return (expr) =>
    codeOf(
      model,
      expr,
      namesIn(expr).flatMap((name): Edit[] =>
        renames.has(name.id) && mentions(model, name, inner.variables)
          ? [{ start: name.start, end: name.end, text: renames.get(name.id) as string }]
          : [],
      ),
    );
}

/** `next((item for item in items if …), None)` becomes `table.get(…)`. */
function getFirst(patch: PatchBuilder, clause: Clause, match: KeyMatch, table: string): void {
  const { model } = patch;
  const owner = clause.parent as Comprehension;
  const call = callOf(model, owner.parent, "next");
  const [source, fallback] = call?.args ?? [];
  const isWhole =
    owner.clauses.length === 1 && clause.conditions.length === 1 && clause.conditions[0] === match.test;
  if (
    !call ||
    source !== owner ||
    !fallback ||
    fallback.kind === "Starred" ||
    !isWhole ||
    !model.sameCode(owner.element, clause.target)
  )
    return patch.refuse("it takes more than the first match");
  if (!isConstant(fallback, "None")) requirePure(patch, fallback);
  requireNoComments(patch, call);
  patch.replace(
    call,
    `${table}.get(${lookupKeyCode(model, match)}${isConstant(fallback, "None") ? "" : `, ${codeOf(model, fallback)}`})`,
  );
}

/** A loop that only asks whether there is a match needs the keys alone. */
function branchOnKey(patch: PatchBuilder, { match, anchor, items }: IndexPlan, loop: For): void {
  const { model } = patch;
  const body = firstIf(loop)?.branches[0]?.body;
  if (!body || mentions(model, body, variablesIn(model, loop.target))) patch.refuse("it reads the item");
  const [first, second] = match.searches;
  const keys = freshName(
    patch,
    anchor.statement,
    `${singularOf(stemOf(loop.iterable))}_${first && !second ? keyWord(first.key) : "key"}s`,
  );
  branchOnFirst(patch, loop, match, keys);
  insertBefore(patch, anchor.statement, [`${keys} = ${keySetCode(model, match.searches, loop, items)}`]);
}

/** The set of the keys of `items`, which is the code that gives the loop's iterable. */
export function keySetCode(
  model: Model,
  searches: readonly { key: Expr }[],
  { target, iterable }: For | Clause,
  items: string,
): string {
  const key = tupleCode(searches.map((search) => codeOf(model, search.key)));
  return `{${key} for ${model.text(target)} in ${clauseCode(iterable, items)}}`;
}

/** Longer keys are not worth writing twice. */
const MAX_KEY_LENGTH = 40;

/**
 * A loop that leaves at its first match becomes an `if`, and its `else` stays one.
 * With `isOfKeys` it goes through the table's own keys, of which only one can match.
 */
function branchOnFirst(
  patch: PatchBuilder,
  loop: For,
  match: KeyMatch,
  table: string,
  isOfKeys: boolean = false,
): void {
  const { model } = patch;
  const statement = firstIf(loop);
  const branch = statement?.branches[0];
  const last = branch?.body.statements.at(-1);
  const wanted = wantedCode(model, match);
  const isRead = branch && mentions(model, branch.body, variablesIn(model, loop.target));
  if (
    !statement ||
    !branch ||
    !last ||
    branch.test !== match.test ||
    loop.body.statements.length > 1 ||
    (isRead && wanted.length > MAX_KEY_LENGTH)
  )
    return patch.refuse("it may take more than the first match");
  const jumps = [...jumpsIn(loop.body, "Break"), ...jumpsIn(loop.body, "Continue")];
  const isOnce =
    /^(?:Break|Return|Raise)$/.test(last.kind) || (isOfKeys && !loop.orElse && jumps.length === 0);
  if (!isOnce || jumps.some((jump) => jump !== last)) patch.refuse("it may take more than the first match");
  const { source } = model.file;
  const [outer, inner] = [requireOwnLine(patch, statement), requireOwnLine(patch, branch.body)];
  const header = {
    start: source.lineStart(source.lineOf(statement.start)),
    end: source.lineStart(source.lineOf(outerRange(branch.test).end) + 1),
  };
  const isEmptied = last.kind === "Break" && branch.body.statements.length === 1;
  if (isEmptied && loop.orElse && !isRead) return branchOnMissing(patch, loop, `${wanted} not in ${table}`);
  requireNoComments(patch, header);
  if (last.kind === "Break") {
    requireOwnLine(patch, last);
    removeUncommented(patch, last);
  }
  const end = last.kind === "Break" ? source.lineStart(source.lineOf(last.start)) : last.end;
  if (!reindent(patch, branch.body, { start: header.end, end }, inner, outer))
    patch.refuse("a string would move");
  patch.replace({ start: loop.start, end: outerRange(loop.iterable).end }, `if ${wanted} in ${table}`);

  const key = match.searches.map((search) => codeOf(model, search.wanted)).join(", ");
  // An item that is only handed on needs no name of its own.
  const [read, again] = readsOfTarget(model, loop).filter((each) => contains(branch.body, each));
  const isHandedOn =
    loop.target.kind === "Name" &&
    read &&
    !again &&
    read.parent === branch.body.statements[0] &&
    /^(?:Assign|Return)$/.test(read.parent?.kind ?? "");
  const found = isOfKeys ? key : `${table}[${key}]`;
  if (isHandedOn) patch.replace(read, found);
  patch.replace(
    header,
    isRead && !isHandedOn
      ? `${outer}${model.text(loop.target)} = ${found}${source.lineEndAt(statement.start)}`
      : "",
  );
}

/** All that a match does is skip the loop's `else`. */
function branchOnMissing(patch: PatchBuilder, loop: For, test: string): void {
  const { source } = patch.model.file;
  const colon = source.text.indexOf(":", loop.body.end);
  const range = { start: loop.start, end: colon };
  requireNoComments(patch, range);
  patch.replace(range, `if ${test}`);
}
