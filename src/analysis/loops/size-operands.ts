// What the size of a collection, or the magnitude of a number, is made of. One step at a time:
// `sorted(a + b)` is as large as `a + b`, which is as large as the larger of `a` and `b`.

import type { Binary, Call, Expr, Slice } from "../../syntax/ast.js";
import { descendants } from "../../syntax/walk.js";
import { TELLING_METHODS } from "../base/builtins.js";
import { calleeName, callOf, integerValue, methodCall, namesIn } from "../semantic/qualified-names.js";
import { resolved } from "../semantic/reaching-definitions.js";
import type { Model } from "../semantic/semantic-model.js";
import { knownCall } from "../types/builtin-calls.js";
import { callSiteAt } from "../types/call-graph.js";
import { maxlenOf } from "../types/constants.js";

export interface SizeOperands {
  /** Whether the size follows the largest part or the smallest. No parts means a fixed size. */
  follows: "largest" | "smallest";
  parts: Expr[];
  /** Conditions that choose some of the items, or a divisor. */
  filters?: Expr[];
  /** Both ends of a slice or range, where neither is a constant. */
  span?: [Expr, Expr];
}

const FIXED: SizeOperands = { follows: "largest", parts: [] };

function largest(...parts: (Expr | undefined)[]): SizeOperands {
  return { follows: "largest", parts: parts.filter((part) => part !== undefined) };
}

function smallest(...parts: (Expr | undefined)[]): SizeOperands {
  return { ...largest(...parts), follows: "smallest" };
}

/** `undefined` for a name, an attribute, or anything else that is not made of other sizes. */
export function sizeOperandsOf(model: Model, expr: Expr): SizeOperands | undefined {
  switch (expr.kind) {
    case "Number":
    case "Constant":
    case "String":
    case "Lambda":
    case "Compare":
      return FIXED;
    case "List":
    case "Tuple":
    case "Set":
      return expr.sample
        ? FIXED
        : { follows: "largest", parts: expr.items.filter(({ kind }) => kind === "Starred") };
    case "Dict":
      return expr.sample
        ? FIXED
        : { follows: "largest", parts: expr.entries.filter(({ key }) => !key).map(({ value }) => value) };
    case "Comprehension":
      return {
        ...largest(...expr.clauses.map(({ iterable }) => iterable)),
        filters: expr.clauses.flatMap(({ conditions }) => conditions),
      };
    case "Starred":
    case "Walrus":
      return largest(expr.value);
    case "Unary":
      return largest(expr.operand);
    case "Conditional":
      return largest(expr.whenTrue, expr.whenFalse);
    case "Logical":
      return { follows: "largest", parts: expr.operands };
    case "Binary":
      return operationOperands(expr);
    case "Subscript":
      return expr.index.kind === "Slice" ? sliceOperands(model, expr.object, expr.index) : undefined;
    case "Attribute":
      return expr.name === "size" && isStruct(model, expr.object) ? FIXED : undefined;
    case "Call":
      return callOperands(model, expr);
    default:
      return undefined;
  }
}

/** The terms of `a + b + c`, gathered without recursion. */
export function termsOf(expr: Expr, operator: string): Expr[] {
  const terms: Expr[] = [];
  let rest = expr;
  for (; rest.kind === "Binary" && rest.operator === operator; rest = rest.left) terms.push(rest.right);
  return [rest, ...terms.reverse()];
}

function operationOperands(expr: Binary): SizeOperands {
  const { operator, left, right } = expr;
  if (operator === "&" || operator === "%") return smallest(left, right);
  if (operator === "-" && integerValue(right) === undefined) return { ...largest(left), span: [right, left] };
  if (/^\/\/?$/.test(operator)) return { ...largest(left), filters: [right] };
  return /^(?:-|>>)$/.test(operator) ? largest(left) : { follows: "largest", parts: termsOf(expr, operator) };
}

function isNegated(expr: Expr | undefined): expr is Expr & { kind: "Unary" } {
  return expr?.kind === "Unary" && expr.operator === "-";
}

function sliceOperands(model: Model, whole: Expr, { lower, upper, step }: Slice): SizeOperands {
  // With a stride as long as the whole, it takes the two ends.
  if (
    step &&
    descendants(step).some((part) => model.sameCode(callOf(model, part, "len")?.args[0] ?? part, whole))
  )
    return FIXED;
  // `[-count:]`, and `[-count + skipped:]`, which is shorter still.
  const start = lower && termsOf(lower, "+")[0];
  if (isNegated(start)) return smallest(whole, start.operand);
  if (!upper || isNegated(upper)) return largest(whole);
  const between = spanOperands(model, lower, upper);
  return between.parts.length === 0
    ? FIXED
    : { ...between, follows: "smallest", parts: [...between.parts, whole] };
}

function spanOperands(model: Model, lower: Expr | undefined, upper: Expr): SizeOperands {
  if (!lower || integerValue(lower) !== undefined) return largest(upper);
  // In `i : i + width` only the width counts.
  const [from, to] = [addends(lower), addends(upper)];
  const shared = to.filter(
    (term) => term.kind !== "Number" && from.some((other) => model.sameCode(term, other)),
  );
  if (shared.length > 0)
    return { ...largest(...to.filter((term) => !shared.includes(term))), span: [lower, upper] };
  const lowerNames = new Set(namesIn(lower).map(({ id }) => id));
  const clipped = calleeName(model, upper) === "min" && namesIn(upper).some(({ id }) => lowerNames.has(id));
  return clipped ? FIXED : { ...largest(upper), span: [lower, upper] };
}

function addends(expr: Expr): Expr[] {
  return termsOf(expr.kind === "Binary" && expr.operator === "-" ? expr.left : expr, "+");
}

function callOperands(model: Model, call: Call): SizeOperands | undefined {
  const { args } = call;
  const [first, second, third] = args;
  switch (calleeName(model, call)) {
    case "len":
    case "int":
    case "abs":
    case "round":
    case "math.ceil":
    case "math.floor":
    case "tqdm.tqdm":
      return largest(first);
    case "range":
      if (!first || !second) return largest(first);
      return isNegated(third) ? spanOperands(model, second, first) : spanOperands(model, first, second);
    case "min":
      return second ? smallest(...args) : undefined;
    case "max":
      return largest(...args);
    case "zip":
    case "heapq.nsmallest":
    case "heapq.nlargest":
      return smallest(...args);
    case "itertools.islice":
      return smallest(first, third ? undefined : second);
    case "map":
      return smallest(...args.slice(1));
    case "filter":
    case "itertools.filterfalse":
      return { ...largest(second), filters: args.slice(0, 1) };
    case "collections.deque":
      return largest(maxlenOf(model, call) ?? first);
    case "collections.defaultdict":
      return largest(second);
    case "struct.calcsize":
    case "math.log":
    case "math.log2":
    case "math.log10":
      return FIXED;
    case "open":
      return undefined;
  }
  const method = methodCall(call);
  const maxSplits = calleeName(model, call) === "re.split" ? third : second;
  if (method?.name === "bit_length" || (method?.name.endsWith("split") && maxSplits)) return FIXED;
  if (method?.name.endsWith("digest") && !first) return FIXED;
  if (method?.name === "finditer") return largest(calleeName(model, call) === "re.finditer" ? second : first);
  if (
    method?.name === "pack" &&
    args.every(({ kind }) => kind !== "Starred") &&
    isStruct(model, method.receiver)
  )
    return FIXED;
  if (method?.name === "most_common" && first) return smallest(method.receiver, first);
  if (method?.name === "sample" && first && second) return smallest(first, second);
  if (method?.name === "intersection") return smallest(method.receiver, ...args);
  if (method?.name === "join" && first && !second) return largest(first);
  const known = knownCall(model, call);
  if (known?.size === "subject")
    return known.name === "read" && first && integerValue(first) !== -1
      ? largest(first)
      : largest(known.subject);
  if (known?.size === "arguments") return largest(...args);
  const viewed =
    method && args.length === 0 && !callSiteAt(model, call) && TELLING_METHODS.get(method.name)?.size;
  return viewed ? largest(method.receiver) : undefined;
}

/** One packed record has the width that its format gives it. */
function isStruct(model: Model, packer: Expr): boolean {
  return calleeName(model, resolved(model, packer)) === "struct.Struct";
}
