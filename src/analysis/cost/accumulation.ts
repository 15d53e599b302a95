// Recognizes an assignment that builds a value by copying what it has so far and adding to it.

import { contains } from "../../source/text.js";
import type { Assign, AugAssign, Expr, Node } from "../../syntax/ast.js";
import { statementOf } from "../../syntax/walk.js";
import { isKind, isText, type Type } from "../base/type.js";
import { mutationsTo } from "../effects/mutations.js";
import { type Confidence, confidenceIn, doubt, weakest } from "../heuristics/confidence.js";
import { isFirstValue } from "../loops/collection-growth.js";
import { inductionIn } from "../loops/induction.js";
import { isInvariant, varies } from "../loops/invariance.js";
import { outlastsRestarts, writesTo } from "../loops/restarts.js";
import { termsOf } from "../loops/size-operands.js";
import {
  assignedValue,
  binderOf,
  frameOf,
  frameOfVariable,
  type Binding,
  type Variable,
} from "../semantic/binder.js";
import type { Mutation } from "../semantic/direct-mutations.js";
import { bindingsIn, type Loop, loopsAround, repeats } from "../semantic/loops.js";
import { samePlace } from "../semantic/places.js";
import { calleeName, methodCall, namesIn } from "../semantic/qualified-names.js";
import { memoized } from "../semantic/query.js";
import { reachingBindings, resolved } from "../semantic/reaching-definitions.js";
import type { Model } from "../semantic/semantic-model.js";
import { methodNames } from "../types/call-graph.js";
import { isCaptured } from "../types/escape-analysis.js";
import { typeOf } from "../types/infer-expression.js";
import { addsRowIn, enlargedFrame, joinAt } from "./array-growth.js";
import { isFilledOncePerKey, relationOf } from "./loop-dependence.js";
import { perLoopAndPlace } from "./per-loop.js";
import type { Work } from "./work.js";

export interface Accumulation {
  statement: Assign | AugAssign;
  target: Expr;
  /** The read of the old value. For `+=` it is the target. */
  previous: Expr;
  type: Type;
  form: "operator" | "difference" | "format" | "display" | "call" | "chain" | "choice" | "enlargement";
  /** For the operator form, the terms on either side of the old value. */
  before: Expr[];
  after: Expr[];
  /** CPython usually extends a local string in place. */
  extendsInPlace: boolean;
  confidence: Confidence;
}

export function accumulationAt(model: Model, statement: Node): Accumulation | undefined {
  if (statement.kind === "AugAssign") {
    const { target, operator, value } = statement;
    if ((operator !== "+" && operator !== "|") || value.kind === "Number") return undefined;
    const type = accumulatorType(model, target, [value]);
    const copies = operator === "+" ? isKind(type, "str", "bytes", "tuple") : type.kind === "frozenset";
    return copies
      ? described(model, {
          statement,
          target,
          previous: target,
          type,
          form: "operator",
          before: [],
          after: [value],
        })
      : undefined;
  }
  const [target, second] = statement.kind === "Assign" ? statement.targets : [];
  const value = target && !second && target.kind !== "Tuple" ? assignedValue(target) : undefined;
  const frame = target && enlargedFrame(model, target);
  if (frame && statement.kind === "Assign")
    return described(model, {
      statement,
      target: frame,
      previous: frame,
      type: { kind: "frame", evidence: "shown" },
      form: "enlargement",
      before: [],
      after: [],
    });
  const shape = target && value && shapeOf(model, target, value);
  return shape && statement.kind === "Assign" ? described(model, { statement, target, ...shape }) : undefined;
}

export type Shape = Pick<Accumulation, "previous" | "type" | "form" | "before" | "after">;

function described(model: Model, found: Omit<Accumulation, "extendsInPlace" | "confidence">): Accumulation {
  const { target, type, form, before, after, statement } = found;
  const variable = target.kind === "Name" ? model.variableOf(target) : undefined;
  const isLocal =
    variable &&
    frameOfVariable(variable) === frameOf(target) &&
    frameOf(target).kind === "FunctionDef" &&
    !isCaptured(model, variable);
  // In `text = text + a + b` the first sum is a copy, as `text` still holds the old value.
  const isOneStep =
    form === "operator" && before.length === 0 && (statement.kind === "AugAssign" || after.length === 1);
  return {
    ...found,
    extendsInPlace: type.kind === "str" && isLocal === true && isOneStep,
    confidence: weakest(confidenceIn(type), doubt(model, "unknown-type", isBlindUnion(model, found))),
  };
}

/** Ranges, shapes and queries have a `union` too. */
function isBlindUnion(model: Model, { form, type, previous, after }: Shape): boolean {
  const showsSet = (operand: Expr): boolean =>
    typeOf(model, operand).item !== undefined || typeOf(model, operand).evidence !== "hinted";
  return form === "call" && type.kind === "set" && ![previous, ...after].some(showsSet);
}

/** An accumulator of unknown type is taken to be what is added to it, where only text can take that. */
function accumulatorType(model: Model, previous: Expr, added: readonly Expr[]): Type {
  const type = typeOf(model, previous);
  const text = isKind(type, "unknown", "never")
    ? added.map((term) => typeOf(model, term)).find(isText)
    : undefined;
  return text ? { kind: text.kind, evidence: "hinted" } : type;
}

/** How `value` copies the old value of `target` to add to it, if it does. */
export function shapeOf(model: Model, target: Expr, value: Expr): Shape | undefined {
  // `table.get(key, "")` is the old value of `table[key]`.
  const isOld = (expr: Expr): boolean =>
    expr.kind === target.kind
      ? model.sameCode(expr, target)
      : target.kind === "Subscript" && samePlace(model, expr, target);
  const among = (
    candidates: readonly Expr[],
    form: Shape["form"],
    kind?: Type["kind"],
  ): Shape | undefined => {
    const index = candidates.findIndex(isOld);
    const previous = candidates[index];
    if (!previous) return undefined;
    const type = kind ? { kind, evidence: "shown" as const } : typeOf(model, value);
    return { previous, type, form, before: candidates.slice(0, index), after: candidates.slice(index + 1) };
  };
  const spread = (items: readonly Expr[]): Expr[] =>
    items.flatMap((item) => {
      const listed = isOld(item) ? item : resolved(model, item);
      return "items" in listed ? listed.items : item;
    });
  const join = joinAt(model, value);
  if (join) {
    const shape = among(spread(join.pieces), "call", join.kind);
    return shape && join.node !== value ? { ...shape, form: "chain" } : shape;
  }
  switch (value.kind) {
    case "Binary": {
      if (value.operator === "%")
        return value.left.kind === "String" ? among(spread([value.right]), "format") : undefined;
      if (value.operator === "-")
        return isOld(value.left) && typeOf(model, value.left).kind === "set"
          ? among([value.left, value.right], "difference", "set")
          : undefined;
      const shape =
        value.operator === "+" || value.operator === "|"
          ? among(termsOf(value, value.operator), "operator")
          : undefined;
      const copies =
        value.operator === "+"
          ? ["str", "bytes", "bytearray", "list", "tuple", "sequence"]
          : ["set", "frozenset", "dict"];
      if (!shape || !copies.includes(shape.type.kind)) return undefined;
      // Flags and query objects are joined with `|` too, so that operator alone shows no set.
      const isShown = (type: Type): boolean => type.evidence !== "hinted" && copies.includes(type.kind);
      const terms = [...shape.before, ...shape.after];
      return value.operator === "+" ||
        isShown(shape.type) ||
        terms.some((term) => isShown(typeOf(model, term)))
        ? shape
        : undefined;
    }
    case "Conditional": {
      // `total = first if total is None else total + more`.
      const shape =
        model.text(value.test).includes(model.text(target)) &&
        (shapeOf(model, target, value.whenTrue) ?? shapeOf(model, target, value.whenFalse));
      return shape && !model.text(value.test).includes("len(") ? { ...shape, form: "choice" } : undefined;
    }
    case "String":
      return among(
        value.fields.map((field) => field.value),
        "format",
      );
    case "List":
    case "Tuple":
    case "Set":
      return among(
        value.items.map((item) => (item.kind === "Starred" ? item.value : value)),
        "display",
      );
    case "Dict": {
      // Fixed keys are only overwritten.
      const adds = value.entries.some((entry) =>
        entry.key ? namesIn(entry.key).length > 0 : !isOld(entry.value),
      );
      if (!adds) return undefined;
      return among(
        value.entries.map((entry) => (entry.key ? value : entry.value)),
        "display",
      );
    }
    case "Call": {
      const name = calleeName(model, value) ?? "";

      if (name === "dict") return value.keywords.length > 0 ? among(value.args, "call", "dict") : undefined;
      const method = methodCall(value);
      if (method?.name === "union" && mayBeSet(model, method.receiver))
        return among(
          [method.receiver, ...value.args],
          "call",
          typeOf(model, method.receiver).kind === "frozenset" ? "frozenset" : "set",
        );

      if (method?.receiver.kind !== "String") return undefined;
      if (method.name === "join")
        return among(
          value.args.flatMap((item) => ("items" in item ? item.items : [])),
          "format",
        );
      return method.name === "format" ? among(value.args, "format") : undefined;
    }
    default:
      return undefined;
  }
}

/** Where the file has a `union` method of its own, only a known set is taken for one. */
function mayBeSet(model: Model, receiver: Expr): boolean {
  const type = typeOf(model, receiver);
  return methodNames(model).has("union")
    ? isKind(type, "set", "frozenset") && type.evidence !== "hinted"
    : !isKind(type, "external", "instance");
}

/** The loop neither resets nor trims the accumulator. */
export function onlyAccumulates(model: Model, accumulator: Expr, loop: Loop): boolean {
  // A work list gives up one item in each iteration, and stays as long as the work ahead.
  // Which item a set gives up depends on how it was built, so that one is left alone.
  const induction = inductionIn(model, loop);
  const isWorkList =
    induction?.kind === "drain" &&
    model.sameCode(induction.subject, accumulator) &&
    !isKind(typeOf(model, accumulator), "set", "dict");
  return (isWorkList ? growsButForPops : onlyGrows)(model, accumulator, loop);
}

const onlyGrows = perLoopAndPlace((model, accumulator, loop) => isNeverCut(model, accumulator, loop, false));
const growsButForPops = perLoopAndPlace((model, accumulator, loop) =>
  isNeverCut(model, accumulator, loop, true),
);

function isNeverCut(model: Model, accumulator: Expr, loop: Loop, isWorkList: boolean): boolean {
  const variable = accumulator.kind === "Name" ? model.variableOf(accumulator) : undefined;
  const changes = mutationsTo(model, accumulator, loop.body).map((change) => change.origin ?? change);
  const trims = ({ kind, node }: Mutation): boolean =>
    kind === "clear" || (kind === "shrink" && !(isWorkList && methodCall(node)?.name === "pop"));
  if (changes.some(trims)) return false;
  // Each part of a table has to be started once: `if key not in table: table[key] = ""`.
  const rebinds = changes
    .filter(({ kind }) => kind === "rebind" && accumulator.kind === "Attribute")
    .map(({ node }) => binderOf(node as Expr));
  const writes = variable ? bindingsIn(loop, variable).map(({ node }) => node) : rebinds;
  return writes.every(
    (write) =>
      write &&
      (write.kind === "AugAssign" ||
        accumulationAt(model, write) ||
        (write.kind === "Assign" && write.targets.every((target) => isFirstValue(model, target)))),
  );
}

/** `{**defaults, **options}` is no larger after the hundredth iteration than after the first. */
function addsSameKeys(
  model: Model,
  { statement, type, form, before, after }: Accumulation,
  loop: Loop,
): boolean {
  const isSame = (term: Expr): boolean => {
    const table = resolved(model, term);
    const isUntouched = term.kind !== "Name" || mutationsTo(model, term, loop.body).length === 0;
    if (table.kind === "Dict" && isUntouched)
      return table.entries.every(({ key }) => key && namesIn(key).length === 0);
    return term.kind === "Name" && isInvariant(model, term, loop);
  };
  return (
    isKind(type, "dict", "set", "frozenset") &&
    form !== "difference" &&
    statement.value?.kind !== "Call" &&
    [...before, ...after].every(isSame)
  );
}

function pilesUp(model: Model, accumulation: Accumulation, loop: Loop): boolean {
  const { statement, target, previous, form, extendsInPlace } = accumulation;
  if (form === "enlargement" && !addsRowIn(model, statement, loop)) return false;
  // `both = [table, part]`, and then `table = pd.concat(both)`.
  if (previous.kind === "Name" && !contains(statement, previous))
    return repeats(loop, previous) && onlyAccumulates(model, previous, loop);
  if (onlyAccumulates(model, previous, loop))
    return relationOf(model, previous, loop) === (form === "enlargement" ? "same" : "carried");
  const isOnePlace = target.kind === "Name" || (target.kind === "Attribute" && !varies(model, target, loop));
  if (!isOnePlace || extendsInPlace || form === "enlargement" || form === "difference") return false;
  // A buffer is made before the loop, and may come to the addition as an earlier iteration left it.
  const reaching = previous.kind === "Name" ? reachingBindings(model, previous) : undefined;
  if (
    reaching &&
    !(
      reaching.some(({ start }) => start < loop.node.start) && reaching.some(({ node }) => node === statement)
    )
  )
    return false;
  const restarts = writesTo(model, previous, loop).filter(
    (write) => !accumulationAt(model, statementOf(write)) && !isFirstValue(model, write),
  );
  return outlastsRestarts(model, previous, statement, restarts, loop);
}

/** The accumulator is as long as the loop makes it. */
export function workOfAccumulating(model: Model, accumulation: Accumulation): Work {
  const { statement, target, previous } = accumulation;
  return {
    node: statement,
    size: () => undefined,
    label: () => `len(${model.brief(target)})`,
    relationTo: (loop) =>
      pilesUp(model, accumulation, loop) && !addsSameKeys(model, accumulation, loop) ? "carried" : "item",
    growsIn: () => true,
    isOncePerKey: (loop) => isFilledOncePerKey(model, previous, loop),
  };
}

const startsOf = memoized((model: Model, { bindings }: Variable): Binding[] =>
  bindings.filter(({ node }) => loopsAround(model, node).length === 0 && !accumulationAt(model, node)),
);

/** The same for all additions to one value: the assignment that starts it, or else its function. */
export function startOfAccumulator(model: Model, { target, statement }: Accumulation): Node {
  const variable = target.kind === "Name" ? model.variableOf(target) : undefined;
  const start = variable && startsOf(model, variable).findLast(({ node }) => node.end <= statement.start);
  return start?.node ?? frameOf(statement);
}
