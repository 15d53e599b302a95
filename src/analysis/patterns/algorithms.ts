// Recognizes the algorithm that a nest of loops spells out, from its structure and never its names.

import { contains } from "../../source/text.js";
import type { Call, Comprehension, Expr, FunctionDef, Name, Node } from "../../syntax/ast.js";
import { descendants } from "../../syntax/walk.js";
import { isPartOfItem } from "../cost/loop-dependence.js";
import { readsItem } from "../cost/search-loops.js";
import { mutationsTo } from "../effects/mutations.js";
import { inductionIn } from "../loops/induction.js";
import { isNewInEachIteration } from "../loops/invariance.js";
import { sizeOperandsOf, termsOf } from "../loops/size-operands.js";
import { assignedValue, frameOf, frameOfVariable } from "../semantic/binder.js";
import { guardsOf } from "../semantic/control-flow.js";
import { argumentFor } from "../semantic/functions.js";
import { counterOf, type Loop, loopOf, nodesIn, repeats } from "../semantic/loops.js";
import { placeOf, samePlace, stepsOf } from "../semantic/places.js";
import { calleeName, callOf, mentions, methodCall, namesIn } from "../semantic/qualified-names.js";
import { resolved } from "../semantic/reaching-definitions.js";
import type { Model } from "../semantic/semantic-model.js";
import { contextOf } from "../semantic/use-context.js";
import { sizeOf } from "../sizes/infer-size.js";
import { tripCountOf } from "../sizes/trip-count.js";
import { knownCall } from "../types/builtin-calls.js";
import { callSiteAt } from "../types/call-graph.js";

function isOrdering(node: Node): node is Expr & { kind: "Compare" } {
  return node.kind === "Compare" && node.operators.every((operator) => /^[<>]/.test(operator));
}

/** The list whose items the inner loop compares by position, and the outer loop moves about. */
export function sortedByHand(model: Model, inner: Loop, outer: Loop): Expr | undefined {
  const compared = nodesIn(model, inner)
    .filter(isOrdering)
    .flatMap((comparison) => descendants(comparison));
  const lists = compared.flatMap((node) =>
    node.kind === "Subscript" && readsItem(model, node.index, inner) ? [node.object] : [],
  );
  return lists.find((list) => {
    const stores = mutationsTo(model, list, outer.body).filter(
      ({ node, kind }) => kind === "store" && node.kind === "Subscript",
    );
    const moves = stores
      .map(({ node }) => assignedValue(node as Expr))
      .map((value) => value && resolved(model, value));
    // A table of best results is also compared and written, but with new values rather than its own items.
    const isOwnItem = (value: Expr | undefined): boolean =>
      value?.kind === "Subscript" && samePlace(model, value.object, list);
    return (
      moves.length >= 2 &&
      moves.some(isOwnItem) &&
      moves.every((value) => isOwnItem(value) || value?.kind === "Name")
    );
  });
}

/** Whether the outer loop works off a list that the inner loop feeds. */
export function feedsWorkList(model: Model, inner: Loop, outer: Loop): boolean {
  const induction = inductionIn(model, outer);
  const workList = induction ? (induction.kind === "drain" ? induction.subject : undefined) : outer.header;
  if (
    !workList ||
    (induction && !mutationsTo(model, workList, outer.body).some(({ kind }) => kind === "shrink"))
  )
    return false;
  return mutationsTo(model, workList, outer.body).some(
    (change) => change.kind === "grow" && (repeats(inner, change) || contains(change, inner.node)),
  );
}

/** The call by which a function recurses from inside a loop over a collection that it passes on whole. */
export function recursiveRescan(
  model: Model,
  loop: Loop,
): { call: Call; definition: FunctionDef } | undefined {
  const definition = frameOf(loop.node);
  const place = definition.kind === "FunctionDef" ? placeOf(model, loop.header) : undefined;
  if (definition.kind !== "FunctionDef" || !place || place.path.includes("[")) return undefined;
  const parameter = definition.parameters.find(({ name }) => model.variableOf(name) === place.variable);
  if (!parameter && frameOfVariable(place.variable) === definition) return undefined;
  for (const call of nodesIn(model, loop)) {
    const site = call.kind === "Call" ? callSiteAt(model, call) : undefined;
    if (call.kind !== "Call" || site?.callee !== definition) continue;
    const passed = parameter && argumentFor(site, parameter);
    if (!parameter || (passed?.kind === "Name" && model.variableOf(passed) === place.variable))
      return { call, definition };
  }
  return undefined;
}

/** Whether one subscript takes a key from each of the loops, so that together they visit each cell once. */
export function visitsEachCell(model: Model, loops: readonly Loop[]): boolean {
  const [innermost] = loops;
  if (!innermost) return false;
  const counters = loops.map((loop) => counterOf(model, loop));
  return nodesIn(model, innermost).some((node) => {
    const keys = coordinatesOf(model, node, innermost);
    const [flat] = keys;
    // `pixels[y * width + x]` holds its rows end to end.
    const isFlattened =
      flat &&
      keys.length === 1 &&
      termsOf(resolved(model, flat), "+").some((term) => term.kind === "Binary" && term.operator === "*");
    const parts = isFlattened ? termsOf(resolved(model, flat), "+") : keys;
    return (
      parts.length >= loops.length &&
      loops.every((loop, index) =>
        parts.some((key) =>
          mentions(model, key, counters[index] ? new Set([counters[index]]) : loop.variables),
        ),
      )
    );
  });
}

/** `word[position]`, for each word and then the next position: another cell each time. */
export function readsColumn(model: Model, cell: Expr, inner: Loop, outer: Loop): boolean {
  if (cell.kind !== "Subscript" || cell.index.kind !== "Name" || !isPartOfItem(model, cell.object, inner))
    return false;
  const induction = inductionIn(model, outer);
  return induction
    ? induction.kind === "counter" && model.sameCode(induction.subject, cell.index)
    : isNewInEachIteration(model, cell.index, outer);
}

/** `y` and `x` in `grid[y][x]`, `grid[y, x]` and `row.get(x)`, where `row` is the loop's own item. */
function coordinatesOf(model: Model, node: Node, loop: Loop): Expr[] {
  const chain = node.kind === "Subscript" || node.kind === "Call" ? stepsOf(model, node) : undefined;
  if (!chain) return [];
  const keys = chain.steps.flatMap(({ key }) => (key?.kind === "Tuple" ? key.items : (key ?? [])));
  const isRow =
    node.kind === "Subscript"
      ? isPartOfItem(model, node.object, loop)
      : chain.steps.length === 1 && isPartOfItem(model, chain.root, loop);
  return isRow ? [...keys, chain.root] : node.kind === "Subscript" ? keys : [];
}

/** `c[i][j] += a[i][k] * b[k][j]`, or the same as a `sum`. */
export function multipliesCells(model: Model, inner: Loop): boolean {
  return nodesIn(model, inner).some(
    (node) =>
      node.kind === "Binary" &&
      node.operator === "*" &&
      [node.left, node.right].every((side) => side.kind === "Subscript" && readsItem(model, side, inner)),
  );
}

/** `word.startswith(prefix)`, with one from each loop. */
export function matchesPrefixes(model: Model, inner: Loop, outer: Loop): boolean {
  return nodesIn(model, inner).some((node) => {
    const method = methodCall(node);
    return (
      method?.name === "startswith" && readsItem(model, node, inner) && mentions(model, node, outer.variables)
    );
  });
}

/** The inner loop looks for items whose prerequisites are all in a collection, which it then adds to. */
export function rescansForReady(model: Model, inner: Loop, outer: Loop): boolean {
  return nodesIn(model, inner).some((node) => {
    const method = methodCall(node);
    const isSubset =
      (node.kind === "Compare" && node.operators[0] === "<=") ||
      method?.name === "issubset" ||
      method?.name === "issuperset";
    const isAll =
      /^(?:all|any)$/.test(calleeName(model, node) ?? "") &&
      descendants(node).some((part) => part.kind === "Compare" && part.operators[0]?.endsWith("in"));
    const isDifference = node.kind === "Binary" && node.operator === "-" && node.parent?.kind === "Unary";
    return (
      (isSubset || isAll || isDifference) &&
      readsItem(model, node, inner) &&
      namesIn(node).some((name) =>
        mutationsTo(model, name, outer.body).some(({ kind }) => kind === "grow" || kind === "shrink"),
      )
    );
  });
}

/** The loop lowers `table[next]` to `table[here] + weight`, as Dijkstra's algorithm does. */
export function relaxesEdges(model: Model, loop: Loop): boolean {
  return nodesIn(model, loop).some((node) => {
    const [target] = node.kind === "Assign" ? node.targets : [];
    if (node.kind !== "Assign" || target?.kind !== "Subscript" || !node.value) return false;
    const lowers =
      calleeName(model, node.value) === "min" ||
      guardsOf(node, loop.node).some((test) => descendants(test).some(isOrdering));
    const sums = descendants(node.value).map((part) => (part.kind === "Name" ? resolved(model, part) : part));
    return (
      lowers &&
      sums.some(
        (sum) =>
          sum.kind === "Binary" &&
          sum.operator === "+" &&
          termsOf(sum, "+").some(
            (term) => term.kind === "Subscript" && samePlace(model, term.object, target.object),
          ),
      )
    );
  });
}

/** The loop follows links from one object to the next, and `needle` is the current one. */
export function chasesLinks(model: Model, loop: Loop, needle: Expr | undefined): boolean {
  const induction = inductionIn(model, loop);
  return induction?.kind === "chase" && needle !== undefined && model.sameCode(induction.subject, needle);
}

/** The loop uses its work list as a stack. */
export function popsFromEnd(model: Model, loop: Loop): boolean {
  return nodesIn(model, loop).some(
    (node) => methodCall(node)?.name === "pop" && node.kind === "Call" && node.args.length === 0,
  );
}

/** The loop goes through a collection that its function was given, or through the positions of one. */
export function walksParameter(model: Model, loop: Loop): boolean {
  return tripCountOf(model, loop).factors.every(({ subject, isCount }) => {
    let [source, isNumber] = [subject, isCount];
    for (let hops = 0; source && hops < 6; hops++) {
      source = resolved(model, source);
      isNumber = calleeName(model, source) === "range" || (isNumber && calleeName(model, source) !== "len");
      const operands = sizeOperandsOf(model, source);
      if (!operands) break;
      source = operands.parts.find((part) => sizeOf(model, part));
    }
    const binder = source?.kind === "Name" ? model.variableOf(source)?.bindings[0]?.node : undefined;
    // A count whose counter is a coordinate is one side of a table.
    return (
      !(isNumber && loopsOverSame(model, loop).some((each) => givesCoordinates(model, each))) &&
      binder?.kind === "Parameter" &&
      binder.parent === frameOf(loop.node)
    );
  });
}

/** This loop, and any other over the range that it names. */
function loopsOverSame(model: Model, loop: Loop): Loop[] {
  const isNamed = loop.header.kind === "Name" && callOf(model, resolved(model, loop.header), "range");
  const reads = (isNamed && model.variableOf(loop.header as Name)?.reads) || [];
  return [
    loop,
    ...reads.flatMap(({ parent }) =>
      parent?.kind === "For" || parent?.kind === "Clause" ? loopOf(model, parent) : [],
    ),
  ];
}

function givesCoordinates(model: Model, loop: Loop): boolean {
  return nodesIn(model, loop).some(
    (node) =>
      (node.kind === "Subscript" ||
        node.kind === "Tuple" ||
        (node.kind === "Call" && !knownCall(model, node))) &&
      mentions(model, node, loop.variables),
  );
}

/** A sweep: it starts at the outer loop's item, and opens with `if later.start > item.end: break`. */
export function sweepsNeighbours(model: Model, inner: Loop, outer: Loop): boolean {
  const [first] = inner.node.kind === "For" ? inner.node.body.statements : [];
  const [branch] = first?.kind === "If" ? first.branches : [];
  const comparesBoth = (test: Node): boolean =>
    isOrdering(test) &&
    readsItem(model, test, inner) &&
    test.operands.some((side) => !readsItem(model, side, inner) && readsItem(model, side, outer));
  return (
    branch?.body.statements[0]?.kind === "Break" &&
    mentions(model, inner.header, outer.variables) &&
    descendants(branch.test).some(comparesBoth)
  );
}

/** Each iteration yields, stores or lists something, with no test before it. */
export function emitsEveryPair(model: Model, { node }: Loop): boolean {
  if (node.kind === "Clause") {
    const owner = node.parent as Comprehension;
    const reducer = owner.parent?.kind === "Call" ? knownCall(model, owner.parent)?.walks : undefined;
    const isTable = owner.clauses.length > 1 || contextOf(owner).kind === "stored";
    return (
      isTable &&
      owner.clauses.every(({ conditions }) => conditions.length === 0) &&
      reducer !== "reduce" &&
      reducer !== "search"
    );
  }
  return (
    node.kind === "For" &&
    node.body.statements.some(
      (statement) =>
        statement.kind === "ExprStatement" &&
        (statement.value.kind === "Yield" ||
          /^(?:append|add|write)/.test(methodCall(statement.value)?.name ?? "")),
    )
  );
}
