// Works out which expressions are models, queries and rows, and what each row has loaded. A function is
// read anew for each chain of calls that leads to it, since the answer depends on the rows that it is given.

import type { Expr, Node, Parameter, Subscript } from "../../syntax/ast.js";
import type { Callable } from "../semantic/functions.js";
import { integerValue, methodCall } from "../semantic/qualified-names.js";
import { perFile, query } from "../semantic/query.js";
import type { Model } from "../semantic/semantic-model.js";
import { contextOf } from "../semantic/use-context.js";
import { attributeValue } from "./infer-attribute.js";
import { callValue, pickedBy } from "./infer-call.js";
import { nameValue } from "./infer-name.js";
import {
  anyOf,
  type Context,
  itemIn,
  type LazyQuery,
  type Passing,
  sameValue,
  type Value,
  withOrigin,
} from "./values.js";

/** How many calls deep rows are followed. */
const MAX_DEPTH = 4;
/** How many calls are followed below one call of the checked code. The paths multiply at each depth. */
const MAX_CALLS = 250;
/** So many rows or fewer are not worth a finding. */
const FEW_ROWS = 5;

interface Question {
  node: Expr;
  context: CallContext;
}

class CallContext implements Context {
  private readonly questions = new Map<Expr, Question>();
  private readonly calls = new Map<object, CallContext>();

  constructor(
    readonly model: Model,
    private readonly callees: readonly Callable[] = [],
    private readonly passing?: Passing,
    private readonly budget?: { calls: number },
  ) {}

  valueOf(node: Expr | undefined): Value | undefined {
    if (!node || !MAY_HOLD_ROWS.has(node.kind)) return undefined;
    let question = this.questions.get(node);
    if (!question) this.questions.set(node, (question = { node, context: this }));
    return answer(this.model, question);
  }

  enter(call: object, callee: Callable, passing: Passing): Context | undefined {
    if (this.callees.length >= MAX_DEPTH || this.callees.includes(callee)) return undefined;
    const known = this.calls.get(call);
    if (known?.callees.at(-1) === callee) return known;
    const budget = this.budget ?? { calls: MAX_CALLS };
    if (budget.calls-- <= 0) return undefined;
    const inside = new CallContext(this.model, [...this.callees, callee], passing, budget);
    this.calls.set(call, inside);
    return inside;
  }

  passed(parameter: Parameter): Value | undefined {
    return parameter.parent === this.callees.at(-1) ? this.passing?.(parameter) : undefined;
  }
}

/** The checked file as it stands, whoever calls its functions. */
export const topContext = perFile((model: Model): Context => new CallContext(model));

const MAY_HOLD_ROWS: ReadonlySet<Node["kind"]> = new Set([
  "Name",
  "Attribute",
  "Call",
  "Subscript",
  "Await",
  "Walrus",
  "Conditional",
  "Logical",
  "Binary",
  "Comprehension",
  "Tuple",
]);

const answer = query<Question, Value | undefined>(
  { seed: undefined, same: sameValue },
  (_, { context, node }) => {
    const value = inferred(context, node);
    return value?.kind === "query" ? withEnd(context.model, value, node) : value;
  },
);

function inferred(context: CallContext, node: Expr): Value | undefined {
  const valueOf = (expr: Expr | undefined): Value | undefined => context.valueOf(expr);
  switch (node.kind) {
    case "Name":
      return nameValue(context, node, (parameter) => context.passed(parameter));
    case "Attribute":
      return attributeValue(context, node);
    case "Call":
      return callValue(context, node);
    case "Subscript":
      return subscriptValue(context, node);
    case "Await":
    case "Walrus":
      return valueOf(node.value);
    case "Conditional":
      return anyOf([valueOf(node.whenTrue), valueOf(node.whenFalse)]);
    case "Logical":
      return anyOf(node.operands.map(valueOf));
    case "Binary":
      return /^[|&+]$/.test(node.operator) ? anyOf([valueOf(node.left), valueOf(node.right)]) : undefined;
    case "Tuple": {
      const members = node.items.map(valueOf);
      return members.some(Boolean) ? { kind: "tuple", members } : undefined;
    }
    case "Comprehension": {
      const item = valueOf(node.element);
      if (item?.kind === "query") return undefined;
      return item && { kind: node.flavor === "dict" ? "dict" : "list", item };
    }
    default:
      return undefined;
  }
}

function subscriptValue(context: Context, { object, index }: Subscript): Value | undefined {
  const whole = context.valueOf(object);
  if (whole?.kind === "tuple") return whole.members[integerValue(index) ?? -1];
  if (whole?.kind === "dict") return pickedBy(context, whole.item, index);
  if (whole?.kind !== "query" && whole?.kind !== "list") return undefined;
  if (index.kind === "Slice")
    return {
      ...whole,
      isShort: (integerValue(index.upper) ?? Infinity) <= FEW_ROWS && (integerValue(index.upper) ?? 0) > 0,
    };
  return whole.kind === "list" ? pickedBy(context, whole.item, index) : itemIn(whole);
}

/** An option goes at the end of the chain of calls that builds the query, in the checked file. */
function withEnd(model: Model, value: LazyQuery, node: Expr): LazyQuery {
  const { origin, path } = value.row;
  const { end } = origin;
  if (path.length > 0 || !model.isInMain(node) || !/^(?:Name|Attribute|Call)$/.test(node.kind)) return value;
  // A manager that is stored may be asked for methods that a queryset lacks.
  if (!end && value.isKept && node.kind !== "Name" && contextOf(node).kind === "assigned") return value;
  const moves = !end || !model.isInMain(end) || methodCall(node)?.receiver === end;
  return moves ? withOrigin(value, { end: node }) : value;
}
