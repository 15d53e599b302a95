// What keeps a collection short although a loop adds to it.

import { startingIn } from "../source/text.js";
import type { Expr, Node } from "../syntax/ast.js";
import { statementOf } from "../syntax/walk.js";
import { changesTo } from "./changes.js";
import { resolved } from "./flow.js";
import { earlyExits, guardsOf } from "./jumps.js";
import { Model } from "./model.js";
import { callOf, keywordOf } from "./names.js";
import { samePlace } from "./places.js";
import { conjunctsOf } from "./progress.js";
import { assignedValue, binderOf } from "./scopes.js";

/** A loop, or a function that is called again and again. */
interface Region {
  node: Node;
  body: Node[];
}

/** The most items that the collection is let to hold, where the code sets a limit. */
export function lengthLimit(model: Model, collection: Expr, loop: Region): Expr | undefined {
  const changes = changesTo(model, collection, loop.body).map((change) => change.origin ?? change);
  const additions = changes.filter(({ kind }) => kind === "grow").map(({ node }) => node);
  if (additions.length === 0) return undefined;
  const queue = callOf(model, resolved(model, collection), "collections.deque");
  const variable = collection.kind === "Name" ? model.variableOf(collection) : undefined;
  const rebinds = variable
    ? loop.body
        .flatMap((part) => startingIn(variable.bindings, part))
        .flatMap(({ name }) => assignedValue(name) ?? [])
    : [];
  const cuts = [...changes.filter(({ kind }) => kind === "shrink").map(({ node }) => node), ...rebinds];
  const exits = loop.node.kind === "For" || loop.node.kind === "While" ? earlyExits(loop.node) : [];
  const limitsBefore = (nodes: readonly Node[], operator: RegExp): (Expr | undefined)[] =>
    nodes
      .flatMap((node) => testsBefore(node, loop))
      .flatMap(conjunctsOf)
      .map((test) => limitIn(model, test, collection, operator));
  return [
    queue && (queue.args[1] ?? keywordOf(queue, "maxlen")),
    ...cuts.map(keptByCut),
    ...limitsBefore([...cuts, ...exits], /^[>=]/),
    ...limitsBefore(additions, /^</),
  ].find(Boolean);
}

function testsBefore(node: Node, loop: Region): Expr[] {
  const inner = statementOf(node).parent?.parent;
  return inner?.kind === "While" && inner !== loop.node ? [inner.test] : guardsOf(node, loop.node);
}

/** The limit in `len(collection) > limit`. To ask whether there is more than one sets none. */
function limitIn(model: Model, test: Expr, collection: Expr, operator: RegExp): Expr | undefined {
  const [length, limit] =
    test.kind === "Compare" && operator.test(test.operators[0] ?? "") ? test.operands : [];
  const measured = callOf(model, length, "len")?.args[0];
  const isSame = measured && (samePlace(model, measured, collection) || model.sameCode(measured, collection));
  return isSame && !(limit?.kind === "Number" && limit.value <= 1) && !callOf(model, limit, "len")
    ? limit
    : undefined;
}

/** The count in `del items[count:]`, `items = items[:count]` or `items = items[-count:]`. */
function keptByCut(cut: Node): Expr | undefined {
  if (cut.kind !== "Subscript" || cut.index.kind !== "Slice") return undefined;
  const { lower, upper } = cut.index;
  const [kept, dropped] = binderOf(cut) ? [lower, upper] : [upper, lower];
  if (kept && !dropped && kept.kind !== "Unary") return kept;
  return dropped?.kind === "Unary" && !kept ? dropped.operand : undefined;
}
