import { mutationsTo } from "../../src/analysis/effects/mutations.js";
import { isPure } from "../../src/analysis/effects/side-effects.js";
import { frameOf } from "../../src/analysis/semantic/binder.js";
import { loopsAround, wholeOf } from "../../src/analysis/semantic/loops.js";
import { conditionsAt } from "../../src/analysis/semantic/path-conditions.js";
import { placesIn } from "../../src/analysis/semantic/places.js";
import { variablesIn } from "../../src/analysis/semantic/qualified-names.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { contains, startingIn } from "../../src/source/text.js";
import type { Call, Expr, Node, Statement } from "../../src/syntax/ast.js";
import { blockOf, enclosing, statementOf } from "../../src/syntax/walk.js";
import { declaration } from "../edit/annotations.js";
import { codeOf, replaceByName } from "../edit/expressions.js";
import { builtin, freshName, singularOf, stemOf } from "../edit/names-and-imports.js";
import { insertAfter, insertBefore } from "../edit/statements.js";
import type { Rewrite } from "../patch.js";
import { requireStable } from "../safety/unchanged.js";
import {
  anchorWhileAppending,
  type Append,
  appendAt,
  appendedType,
  appendsIn,
  callsOf,
  itemAgain,
  startsEmpty,
} from "../shared/appends.js";
import { needlesOf, replaceByLookup, requireHashableSides, twinsOf } from "../shared/lookup-table.js";

export const growingPositions: Rewrite = {
  id: "growing-positions",
  rules: ["linear-search", "inefficient-membership"],
  summary: "Keeps a dict of positions beside a list that is searched with `index` while it grows",
  safeWhen:
    "the list starts empty, its items are hashable, only the loop's own appends change it, and each search is sure to succeed",
  apply(patch, evidence) {
    if (evidence.kind !== "operation" || !/^(?:index|in)$/.test(evidence.operation.name)) return false;
    const { model } = patch;
    const { operation, loop } = evidence;
    const { subject } = operation;
    if (subject.kind !== "Name" || appendsIn(model, wholeOf(loop), subject).length === 0) return false;
    const anchor = anchorWhileAppending(patch, subject, operation.node, loop);
    const [searches = [], tests = []] = ["index", "in"].map((name) =>
      twinsOf(model, operation, anchor, name),
    );
    if (searches.length === 0) return false;
    if (!startsEmpty(model, subject, anchor.statement))
      patch.refuse(`${model.quote(subject)} changes while the loop runs`);
    const appends = appendsIn(model, anchor.region, subject);
    requireHashableSides(patch, subject, [
      ...needlesOf(model, [...searches, ...tests]),
      ...appends.map(({ item }) => item),
    ]);
    requireStable(patch, subject, anchor.region, { except: callsOf(appends), shallow: true });

    const table = freshName(patch, anchor.statement, `${singularOf(stemOf(subject))}_positions`, "positions");
    const keyType = appendedType(patch, anchor.statement, subject, appends);
    insertBefore(patch, anchor.statement, [
      declaration(patch, anchor.statement, table, `dict[${keyType ?? "object"}, int]`, "{}"),
    ]);
    const isNew = ({ statement, item }: Append): boolean =>
      isKnownAt(model, item, subject, statement, false) && blockOf(statement).statements[0] === statement;
    // Where each item is new, the dict is as long as the list, which may then have no use left.
    const length = `${builtin(patch, "len", subject)}(${appends.every(isNew) ? table : subject.id})`;
    for (const append of appends) {
      const { statement, item } = append;
      if (isNew(append)) insertBefore(patch, statement, [`${table}[${codeOf(model, item)}] = ${length}`]);
      else
        insertAfter(patch, statement, [
          `${table}.setdefault(${itemAgain(model, append, subject)}, ${length} - 1)`,
        ]);
    }
    for (const test of tests) replaceByName(patch, test.subject, table);
    for (const search of searches) {
      const { needle, node } = search;
      if (
        !needle ||
        (node as Call).args.length > 1 ||
        !(isKnownAt(model, needle, subject, node, true) || wasAdded(model, needle, subject, node))
      )
        patch.refuse("a missing item would raise `KeyError` in place of `ValueError`");
      replaceByLookup(patch, search, table);
    }
    return true;
  },
};

/** Nothing between two places can give `item` another value. */
function isSameBetween(model: Model, item: Expr, from: Node, to: Node): boolean {
  const between = { start: from.start, end: to.start };
  const loop = loopsAround(model, to)[0];
  return (
    isPure(model, item) &&
    (!loop || contains(wholeOf(loop), from)) &&
    [...variablesIn(model, item)].every((variable) =>
      startingIn(variable.bindings, between).every(
        ({ node }) => contains(node, to) && node.kind === "Assign",
      ),
    ) &&
    placesIn(model, item).every((place) =>
      mutationsTo(model, place, [between], true).every(({ node }) => contains(statementOf(node), to)),
    )
  );
}

/** Whether `test`, where it comes out as `holds`, shows that `item` is in the list, or that it is not. */
function shows(model: Model, test: Expr, holds: boolean, item: Expr, list: Expr): boolean | undefined {
  if (test.kind !== "Compare" || !/^(?:not )?in$/.test(test.operators.join())) return undefined;
  const [left, right] = test.operands as [Expr, Expr];
  return model.sameCode(left, item) && model.sameCode(right, list)
    ? holds === (test.operators[0] === "in")
    : undefined;
}

function isKnownAt(model: Model, item: Expr, list: Expr, at: Node, isPresent: boolean): boolean {
  return conditionsAt(at, frameOf(at)).some(
    ({ test, holds }) =>
      shows(model, test, holds, item, list) === isPresent &&
      isSameBetween(model, item, test, at) &&
      (isPresent || mutationsTo(model, list, [{ start: test.end, end: at.start }]).length === 0),
  );
}

/** An earlier statement appends it, always or if it is missing. */
function wasAdded(model: Model, item: Expr, list: Expr, at: Node): boolean {
  const adds = (statement: Statement): boolean => {
    const added = appendAt(model, statement, list)?.item;
    if (added) return model.sameCode(added, item);
    const [branch] = statement.kind === "If" ? statement.branches : [];
    return (
      branch !== undefined &&
      shows(model, branch.test, true, item, list) === false &&
      branch.body.statements.some(adds)
    );
  };
  for (
    let block = enclosing(at, "Block");
    block && frameOf(block) === frameOf(at);
    block = enclosing(block, "Block")
  )
    if (
      block.statements.some(
        (each) => each.end <= at.start && adds(each) && isSameBetween(model, item, each, at),
      )
    )
      return true;
  return false;
}
