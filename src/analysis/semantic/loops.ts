// Which loops repeat a piece of code. How often they do is for sizes/trip-count.ts.

import { contains, type Range, startingIn } from "../../source/text.js";
import type {
  Block,
  Call,
  Clause,
  Comprehension,
  Expr,
  For,
  FunctionDef,
  Node,
  Try,
  While,
} from "../../syntax/ast.js";
import { lastWord } from "../../syntax/nodes.js";
import { descendants } from "../../syntax/walk.js";
import type { Binding, Variable } from "./binder.js";
import { exitOf, jumpsIn } from "./control-flow.js";
import { calleeName, keywordOf, methodCall, variablesIn } from "./qualified-names.js";
import { memoized } from "./query.js";
import type { Model } from "./semantic-model.js";

export interface Loop {
  /** A call is a loop when it runs a callback for each item. A method stands for the loop of its callers. */
  node: For | While | Clause | Call | FunctionDef;
  /** The code that runs in every iteration. */
  body: Node[];
  /** The iterable, the test of a `while`, or the name of a method. */
  header: Expr;
  /** The variables that each iteration gives an item. */
  variables: ReadonlySet<Variable>;
}

export const loopOf = memoized((model: Model, node: Loop["node"]): Loop => {
  if (node.kind === "While")
    return { node, body: [node.test, node.body], header: node.test, variables: new Set() };
  if (node.kind === "FunctionDef") {
    const variables = new Set(node.parameters.slice(1).flatMap(({ name }) => model.variableOf(name) ?? []));
    return { node, body: [node.body], header: node.name, variables };
  }
  if (node.kind === "Call") {
    const { callback, iterable } = callbackOf(model, node) ?? { callback: node, iterable: node };
    const parameters =
      callback.kind === "Lambda" ? callback.parameters.filter((parameter) => !parameter.default) : [];
    const variables = new Set(parameters.flatMap(({ name }) => model.variableOf(name) ?? []));
    return { node, body: [callback], header: iterable, variables };
  }
  const variables = variablesIn(model, node.target);
  if (node.kind === "For") return { node, body: [node.body], header: node.iterable, variables };
  const { key, element, clauses } = node.parent as Comprehension;
  const body = [
    ...(key ? [key] : []),
    element,
    ...node.conditions,
    ...clauses.slice(clauses.indexOf(node) + 1),
  ];
  return { node, body, header: node.iterable, variables };
});

/** The function that a call runs for each item, and the items. */
export function callbackOf(model: Model, call: Call): { callback: Expr; iterable: Expr } | undefined {
  if (!mayRepeat(call)) return undefined;
  const name = calleeName(model, call) ?? "";
  const method = methodCall(call);
  const [first, second] = call.args;
  const pair = (callback: Expr | undefined, iterable: Expr | undefined): ReturnType<typeof callbackOf> =>
    callback && iterable && { callback, iterable };
  if (/^(?:map|filter|functools\.reduce|itertools\.(?:filterfalse|starmap|takewhile|dropwhile))$/.test(name))
    return pair(first, second);
  if (/^(?:sorted|min|max|itertools\.groupby)$/.test(name))
    return call.args.length === 1 ? pair(keywordOf(call, "key"), first) : undefined;
  if (/^heapq\.n(?:smallest|largest)$/.test(name)) return pair(keywordOf(call, "key"), second);
  if (method?.name === "sub" || method?.name === "subn") {
    const [replacement, text] = name.startsWith("re.") ? call.args.slice(1) : call.args;
    const binder =
      replacement?.kind === "Name" ? model.variableOf(replacement)?.bindings[0]?.node : replacement;
    return binder?.kind === "Lambda" || binder?.kind === "FunctionDef" ? pair(replacement, text) : undefined;
  }
  return method?.name === "sort" ? pair(keywordOf(call, "key"), method.receiver) : undefined;
}

export function isCallback(model: Model, expr: Node): boolean {
  return (
    expr.parent?.kind === "Call" &&
    expr.parent.callee !== expr &&
    callbackOf(model, expr.parent)?.callback === expr
  );
}

/**
 * The loops that may run `node` more than once, innermost first. A loop does not repeat its iterable,
 * its `else`, the body of a function that it defines, or a path that leaves it.
 */
export function loopsAround(model: Model, node: Node): Loop[] {
  const loops: Loop[] = [];
  let leaving: "break" | "return" | undefined;
  if (node.kind !== "Lambda" && isCallback(model, node)) loops.push(loopOf(model, node.parent as Call));
  for (let inner = node, outer = node.parent; outer; inner = outer, outer = outer.parent) {
    switch (outer.kind) {
      case "Block":
        leaving ??= leavesThrough(model, outer, inner);
        break;
      case "Assert":
        if (inner === outer.message) leaving = "return";
        break;
      case "Try":
        if (inner === outer.body && carriesOn(outer)) leaving = undefined;
        break;
      case "For":
      case "While":
        if (inner === outer.orElse || (outer.kind === "For" && inner !== outer.body)) break;
        if (!leaving) loops.push(loopOf(model, outer));
        if (leaving === "break") leaving = undefined;
        break;
      case "Clause":
        if (inner !== outer.iterable) loops.push(loopOf(model, outer));
        break;
      case "Comprehension": {
        const before =
          inner.kind === "Clause" ? outer.clauses.slice(0, outer.clauses.indexOf(inner)) : outer.clauses;
        loops.push(...before.map((clause) => loopOf(model, clause)).reverse());
        break;
      }
      case "Lambda":
        if (!isCallback(model, outer)) return loops;
        loops.push(loopOf(model, outer.parent as Call));
        break;
      case "FunctionDef":
      case "ClassDef":
        if (inner === outer.body) return loops;
    }
  }
  return loops;
}

/** What looks like a way out of the `try` may end in a handler, after which the loop goes on. */
function carriesOn({ body, handlers }: Try): boolean {
  const [first, second] = body.statements;
  const isAttempt = body.statements.at(-1)?.kind === "Raise" || (first?.kind === "Return" && !second);
  return isAttempt && handlers.some((handler) => (exitOf(handler.body) ?? "continue") === "continue");
}

const blockExit = memoized((_: Model, block: Block) => {
  const exit = exitOf(block);
  if (!exit || exit === "continue") return undefined;
  const continues = jumpsIn(block, "Continue").at(-1);
  const breaks = jumpsIn(block, "Break").at(-1);
  return { exit, lastContinue: continues?.start ?? -1, lastBreak: breaks?.start ?? -1 };
});

function leavesThrough(model: Model, block: Block, statement: Node): "break" | "return" | undefined {
  const found = blockExit(model, block);
  if (!found || found.lastContinue >= statement.start) return undefined;
  return found.lastBreak >= statement.start ? "break" : found.exit;
}

export function repeats(loop: Loop, range: Range): boolean {
  return loop.body.some((part) => contains(part, range));
}

export const nodesIn = memoized((_: Model, loop: Loop): Node[] =>
  loop.body.flatMap((part) => descendants(part)),
);

/** The bindings of `variable` that an iteration of the loop makes, its own target among them. */
export function bindingsIn(loop: Loop, variable: Variable): Binding[] {
  return bindingPartsOf(loop).flatMap((part) => startingIn(variable.bindings, part));
}

export function isBoundIn(loop: Loop, binding: Binding): boolean {
  return bindingPartsOf(loop).some((part) => contains(part, binding));
}

function bindingPartsOf({ node, body }: Loop): Node[] {
  return node.kind === "For" || node.kind === "Clause" ? [node.target, ...body] : body;
}

/** The statement or expression that is the whole loop. */
export function wholeOf({ node }: Loop): Node {
  return node.kind === "Clause" ? (node.parent as Node) : node;
}

/** The names of the loop's target that count iterations: from `range`, or the first from `enumerate`. */
export function counterOf(model: Model, { node }: Loop): Variable | undefined {
  if (node.kind !== "For" && node.kind !== "Clause") return undefined;
  const { target } = node;
  let { iterable } = node;
  if (calleeName(model, iterable) === "reversed" && iterable.kind === "Call")
    iterable = iterable.args[0] ?? iterable;
  const maker = calleeName(model, iterable);
  const counter =
    maker === "range"
      ? target
      : maker === "enumerate" && target.kind === "Tuple"
        ? target.items[0]
        : undefined;
  return counter?.kind === "Name" ? model.variableOf(counter) : undefined;
}

/** A quick test, without resolving any name, that passes everything that `loopsAround` can return. */
export function mayRepeat(node: Node): boolean {
  if (node.kind !== "Call")
    return node.kind === "For" || node.kind === "While" || node.kind === "Comprehension";
  if (node.args.length < 2 && node.keywords.length === 0) return false;
  const name = lastWord(node.callee);
  return (
    (node.args.length > 1 && /map|filter|reduce|while|^subn?$/.test(name)) ||
    node.keywords.some((keyword) => keyword.name === "key")
  );
}
