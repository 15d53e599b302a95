// What moves a `while` loop towards its end.

import type { Clause, Expr, Node, While } from "../../syntax/ast.js";
import { descendants } from "../../syntax/walk.js";
import { isNumber } from "../base/type.js";
import { mutationsTo } from "../effects/mutations.js";
import { type Binding, sourceOf, type Variable } from "../semantic/binder.js";
import { earlyExits, guardsOf } from "../semantic/control-flow.js";
import { returnedValues } from "../semantic/functions.js";
import { bindingsIn, type Loop, loopOf, nodesIn, repeats } from "../semantic/loops.js";
import { indexedBy, stepsOf, writtenPlace } from "../semantic/places.js";
import {
  calleeName,
  callOf,
  integerValue,
  mentions,
  methodCall,
  namesIn,
} from "../semantic/qualified-names.js";
import { query } from "../semantic/query.js";
import { reachingBindings, resolved } from "../semantic/reaching-definitions.js";
import type { Model } from "../semantic/semantic-model.js";
import { contextOf } from "../semantic/use-context.js";
import { callSiteAt } from "../types/call-graph.js";
import { shallowTypeOf } from "../types/infer-variable.js";
import { climberIn } from "./parent-walks.js";

export type Induction =
  /** A range is halved, or a number divided or doubled. */
  | { kind: "halving" }
  /** A collection is emptied or filled. */
  | { kind: "drain"; subject: Expr; limit: Expr | undefined }
  | { kind: "counter"; subject: Expr; limit: Expr | undefined; descending: boolean }
  /** `node = node.next`. Going `upwards`, it makes as many iterations as a tree is deep. */
  | { kind: "chase"; subject: Expr; upwards: boolean }
  /** Each iteration takes the next piece of some input. */
  | { kind: "stream" }
  /** Until a flag is set, a try succeeds, or for ever. */
  | { kind: "repeat" };

const PREFERENCE: readonly Induction["kind"][] = ["halving", "drain", "counter", "chase", "stream"];
const TAKES_NEXT =
  /^(?:read\w*|recv\w*|fetch\w*|pop\w*|heappop|get_nowait|next|__next__|find|index|search|match)$/;

/** The call takes the next piece of something, so each time it gives another. */
export function takesNext(model: Model, node: Node): boolean {
  return TAKES_NEXT.test(methodCall(node)?.name ?? calleeName(model, node)?.replace(/^.*\./, "") ?? "");
}

export function conjunctsOf(test: Expr): Expr[] {
  return test.kind === "Logical" && test.operator === "and" ? test.operands.flatMap(conjunctsOf) : [test];
}

export const inductionOf = query<While, Induction>(
  { seed: { kind: "repeat" }, same: (a, b) => a.kind === b.kind },
  (model, node) => {
    const loop = loopOf(model, node);
    const exits = earlyExits(node);
    const isEndless = node.test.kind === "Constant" || node.test.kind === "Number";
    const tests = isEndless ? exits.flatMap((exit) => guardsOf(exit, node)) : [node.test];
    const found = tests
      .flatMap((test) => watchedIn(model, test))
      .flatMap(({ subject, limit }) => inductionBy(model, loop, subject, limit) ?? []);
    const best = PREFERENCE.map((kind) => found.find((induction) => induction.kind === kind)).find(Boolean);
    const climber = best?.kind === "halving" || best?.kind === "counter" ? undefined : climberIn(model, loop);
    const isWorkList = best?.kind === "drain" && climber && !model.sameCode(best.subject, climber);
    if (climber && !isWorkList) return { kind: "chase", subject: climber, upwards: true };
    if (best) return best;
    const calls = nodesIn(model, loop).filter((inner) => inner.kind === "Call");
    const consumes =
      calls.some((call) => takesNext(model, call)) &&
      !calls.some(({ callee }) => /\b(?:sleep|wait|select|poll)$/.test(model.text(callee)));
    const canEnd = !isEndless || exits.length > 0 || node.parent?.parent?.kind === "Try";
    return { kind: consumes && canEnd ? "stream" : "repeat" };
  },
);

/** The places that a test looks at, each with what it is compared to. */
function watchedIn(model: Model, test: Expr): { subject: Expr; limit: Expr | undefined }[] {
  if (test.kind === "Logical") return test.operands.flatMap((operand) => watchedIn(model, operand));
  if (test.kind === "Unary") return watchedIn(model, test.operand);
  const sides = test.kind === "Compare" ? test.operands : [test];
  // What is looked for in a collection is no limit to its length.
  const isSearch = test.kind === "Compare" && test.operators[0]?.endsWith("in");
  return sides.flatMap((side, index) =>
    descendants(side)
      .filter(
        (node): node is Expr =>
          (node.kind === "Name" || node.kind === "Attribute") && writtenPlace(model, node) !== undefined,
      )
      .map((subject) => ({
        subject,
        limit: isSearch && index > 0 ? undefined : (sides[index + 1] ?? sides[index - 1]),
      })),
  );
}

/** The assignments to a place in the loop, as an operator (for `+=`) and a value. */
function updatesOf(model: Model, loop: Loop, subject: Expr): { operator: string | undefined; value: Expr }[] {
  const variable = subject.kind === "Name" ? model.variableOf(subject) : undefined;
  const writes: Node[] = variable
    ? bindingsIn(loop, variable).map(({ name }) => name)
    : mutationsTo(model, subject, loop.body).map((change) => (change.origin ?? change).node);
  return writes.flatMap((write) => {
    const statement = write.kind === "AugAssign" ? write : write.parent;
    if (statement?.kind === "AugAssign") return { operator: statement.operator, value: statement.value };
    const value = write.kind === "Name" || write.kind === "Attribute" ? sourceOf(write) : undefined;
    return value ? { operator: undefined as string | undefined, value } : [];
  });
}

/** `value` reads the variable, and not only just after the iteration has made it anew. */
function buildsOnLastIteration(model: Model, value: Expr, variable: Variable, loop: Loop): boolean {
  const isAnew = (binding: Binding): boolean => {
    const source = binding.node.kind === "Assign" && repeats(loop, binding) && sourceOf(binding.name);
    return Boolean(source && !mentions(model, source, new Set([variable])));
  };
  return namesIn(value).some(
    (name) => model.variableOf(name) === variable && !reachingBindings(model, name).every(isAnew),
  );
}

function inductionBy(
  model: Model,
  loop: Loop,
  subject: Expr,
  limit: Expr | undefined,
): Induction | undefined {
  const updates = updatesOf(model, loop, subject);
  const variable = writtenPlace(model, subject)?.variable;
  const own = updates.filter(
    ({ operator, value }) => operator ?? (variable && buildsOnLastIteration(model, value, variable, loop)),
  );
  if (updates.some(({ operator, value }) => halves(model, operator, value))) return { kind: "halving" };
  const measured = calleeName(model, subject.parent) === "len";
  const resized = mutationsTo(model, subject, loop.body).some(
    ({ kind, node }) => (kind === "grow" || kind === "shrink") && (measured || node.kind !== "AugAssign"),
  );
  const asksIfEmpty =
    contextOf(subject).kind === "searched" ||
    (contextOf(subject).kind === "tested" && !updates.some(({ operator }) => operator));
  const cut = own.some(
    ({ value }) =>
      value.kind === "Comprehension" ||
      (value.kind === "Subscript" && value.index.kind === "Slice") ||
      (asksIfEmpty && !stepsOf(model, value)?.steps.length && !isNumber(shallowTypeOf(model, value))),
  );
  if (resized || cut || (measured && own.length > 0)) return { kind: "drain", subject, limit };
  const steps = own.map(({ operator, value }) => operator ?? (value.kind === "Binary" ? value.operator : ""));
  const step = steps.find((operator) => operator === "+" || operator === "-");
  // In `search(text, position) is not None`, it is the search that ends the loop.
  if (step && limit?.kind === "Constant") return { kind: "stream" };
  if (limit?.kind === "String") return undefined;
  // A depth that goes up and down may take any time to come back to zero.
  if (steps.includes("+") && steps.includes("-") && limit?.kind === "Number") return undefined;
  const compared =
    limit !== undefined ||
    isNumber(shallowTypeOf(model, subject)) ||
    own.some(({ value }) => integerValue(value) !== undefined);
  // In `while items[at] != wanted`, it is `items` that bounds the iterations, and `wanted` is no count.
  const walked = step === "+" && limit && namesIn(limit).length > 0 ? indexedBy(subject) : undefined;
  // `while page := fetch(number)`.
  if (step === "+" && compared && !limit) return { kind: "stream" };
  if (step)
    return compared
      ? { kind: "counter", subject, limit: walked ?? limit, descending: step === "-" }
      : { kind: "drain", subject, limit };
  // `while start < end: start = next_stop + 1`.
  const order =
    subject.parent?.kind === "Compare" && subject.parent.operands[0] === subject
      ? subject.parent.operators[0]
      : undefined;
  if (
    order?.startsWith("<") &&
    updates.length > 0 &&
    limit?.kind !== "Number" &&
    shallowTypeOf(model, subject).kind === "int"
  )
    return { kind: "counter", subject, limit, descending: false };
  const link = own.find(
    ({ operator, value }) => !operator && (stepsOf(model, value)?.steps.length ?? 0) > 0,
  )?.value;
  return (
    link && {
      kind: "chase",
      subject,
      upwards: false,
    }
  );
}

function halves(model: Model, operator: string | undefined, value: Expr): boolean {
  const scaling = /^(?:\/\/?|>>|<<|\*|%|&)$/;
  // `at += at & -at` goes from one set bit to the next, as a Fenwick tree does.
  const isLowestBit =
    value.kind === "Binary" &&
    value.operator === "&" &&
    value.right.kind === "Unary" &&
    model.sameCode(value.left, value.right.operand);
  if (operator !== undefined) return scaling.test(operator) || isLowestBit;
  if (value.kind === "Subscript" && takesStrides(model, value)) return true;
  // The pairs that were merged, and the odd one out.
  const merged = value.kind === "Binary" && value.operator === "+" ? resolved(model, value.left) : undefined;
  if (merged?.kind === "Comprehension" && halves(model, undefined, merged)) return true;
  if (calleeName(model, value) === "divmod") return true;
  const callee = value.kind === "Call" ? callSiteAt(model, value)?.callee : undefined;
  const results = callee
    ? returnedValues(model, callee).map((result) => result && resolved(model, result))
    : [];
  if (
    results.length > 0 &&
    results.every((result) => result?.kind === "Comprehension" && halves(model, undefined, result))
  )
    return true;
  if (value.kind === "Comprehension")
    return value.clauses.length === 1 && takesStrides(model, (value.clauses[0] as Clause).iterable);
  if (value.kind === "Conditional")
    return halves(model, undefined, value.whenTrue) && halves(model, undefined, value.whenFalse);
  const bound =
    value.kind === "Subscript" && value.index.kind === "Slice"
      ? (value.index.lower ?? value.index.upper)
      : undefined;
  if (bound)
    return descendants(resolved(model, bound.kind === "Binary" ? bound.left : bound)).some(
      (node) => node.kind === "Binary" && node.operator === "//",
    );
  // `low = middle + 1`, where `middle = (low + high) // 2`.
  const offset =
    value.kind === "Binary" && !scaling.test(value.operator) && integerValue(value.right) !== undefined;
  return descendants(resolved(model, offset ? value.left : value), ({ kind }) => kind === "Binary").some(
    (node) => node.kind === "Binary" && scaling.test(node.operator),
  );
}

/** `range(0, len(runs), 2)` or `zip(runs[::2], runs[1::2])`: one iteration for each group of items. */
function takesStrides(model: Model, iterable: Expr): boolean {
  const steps = descendants(iterable).map((node) =>
    node.kind === "Slice" ? node.step : callOf(model, node, "range")?.args[2],
  );
  return steps.some((step) => step && Math.abs(integerValue(step) ?? 2) > 1);
}

/** The test asks only whether anything is left, and not what it is. */
export function testsOnlyLength(model: Model, { test }: While): boolean {
  const isLength = (part: Expr): boolean =>
    part.kind === "Name" ||
    part.kind === "Attribute" ||
    (part.kind === "Compare" &&
      descendants(part).every(
        (side) => side.kind !== "Subscript" && (side.kind !== "Call" || calleeName(model, side) === "len"),
      ) &&
      !part.operators[0]?.endsWith("in"));
  return conjunctsOf(test).every(isLength);
}

/** What drives the loop, if it is a `while` statement. */
export function inductionIn(model: Model, { node }: Loop): Induction | undefined {
  return node.kind === "While" ? inductionOf(model, node) : undefined;
}
