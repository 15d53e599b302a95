// Where code that is taken out of a loop can go, and whether it may run that early.

import { isBuiltin, isInert } from "../src/analysis/effects.js";
import { bindingsAt } from "../src/analysis/flow.js";
import { isHashable, isTotallyOrdered } from "../src/analysis/hashing.js";
import { typeOf } from "../src/analysis/inference.js";
import { exitOf, guardsOf } from "../src/analysis/jumps.js";
import { type Loop, loopsAround, wholeOf } from "../src/analysis/loops.js";
import type { Model } from "../src/analysis/model.js";
import {
  calleeName,
  integerValue,
  isConstant,
  keywordOf,
  mentions,
  methodCall,
  namesIn,
  variablesIn,
} from "../src/analysis/names.js";
import { conjunctsOf } from "../src/analysis/progress.js";
import { isInvariant } from "../src/analysis/relations.js";
import { frameOf, frameOfVariable } from "../src/analysis/scopes.js";
import { isCollection, isKind, isNumber, isProven, itemOf, type Type } from "../src/analysis/type.js";
import { contains, startingIn } from "../src/source/text.js";
import type { Call, Expr, Name, Node, Statement } from "../src/syntax/ast.js";
import { blockOf, statementOf } from "../src/syntax/walk.js";
import type { PatchBuilder } from "./patch.js";
import { requirePrivateNames } from "./preconditions.js";

export interface Anchor {
  /** New code goes before this statement. */
  statement: Statement;
  /** All that runs from there until the loop is done. */
  region: Node;
}

/** The loop furthest out, from `loop` on, that `holds` for without a gap. */
export function outermostLoop(model: Model, node: Node, loop: Loop, holds: (outer: Loop) => boolean): Loop {
  const loops = loopsAround(model, node);
  let outermost = loop;
  for (const outer of loops.slice(loops.indexOf(loop) + 1)) {
    if (!holds(outer)) break;
    outermost = outer;
  }
  return outermost;
}

/** Where to work `expr` out once: before the outermost loop that leaves it alone. */
export function anchorFor(patch: PatchBuilder, expr: Expr, loop: Loop): Anchor {
  const { model } = patch;
  return anchorBefore(
    patch,
    outermostLoop(model, expr, loop, (outer) => isInvariant(model, expr, outer)),
    expr,
  );
}

export function anchorBefore(patch: PatchBuilder, loop: Loop, needed: Node): Anchor {
  const { model } = patch;
  const whole = wholeOf(loop);
  const statement = statementOf(whole);
  requirePrivateNames(patch, whole);
  const header =
    "branches" in statement
      ? statement.branches[0]?.test
      : statement.kind === "For"
        ? statement.iterable
        : statement;
  const region = statement === whole ? whole : header;
  if (
    !region ||
    !contains(region, whole) ||
    (region !== whole && /^(?:While|With|Match|FunctionDef|ClassDef|Try)$/.test(region.kind))
  ) {
    patch.refuse("there is no place for a statement just before it runs");
  }
  for (const name of namesIn(needed)) {
    const variable = model.variableOf(name);
    if (!variable || variable.bindings.every((binding) => contains(needed, binding))) continue;
    if (/^(?:Comprehension|Lambda)$/.test(variable.scope.node.kind))
      patch.refuse(`\`${name.id}\` exists only inside the comprehension`);
    const isOwn = frameOfVariable(variable) === frameOf(statement);
    if (isOwn && !bindingsAt(model, variable, statement).definite)
      patch.assume(`\`${name.id}\` always has a value before the loop`);
    const isLate =
      !isOwn &&
      variable.scope !== model.scopes.module &&
      !bindingsAt(model, variable, outermostIn(statement, frameOfVariable(variable))).definite;
    if (isLate) patch.assume(`\`${name.id}\` always has a value before the loop`);
  }
  return { statement, region };
}

/** The statement of `frame` that holds `node`, through any nested functions. */
function outermostIn(node: Node, frame: Node): Node {
  let inner = node;
  while (frameOf(inner) !== frame && frameOf(inner) !== inner) inner = frameOf(inner);
  return inner;
}

/** Whether a test or an early exit before `at` has dealt with `name` being `None`. */
export function isNotNoneAt(model: Model, name: Expr, at: Statement): boolean {
  const variable = name.kind === "Name" ? model.variableOf(name) : undefined;
  if (!variable || frameOfVariable(variable) !== frameOf(at)) return false;
  const isName = (expr: Expr | undefined): boolean =>
    expr?.kind === "Name" && model.variableOf(expr) === variable;
  const comparesToNone = (test: Expr, operator: string): boolean =>
    test.kind === "Compare" &&
    test.operators[0] === operator &&
    isName(test.operands[0]) &&
    isConstant(test.operands[1], "None");
  const isUntouchedSince = (start: number): boolean =>
    variable.bindings.every((binding) => binding.start < start);
  for (let inner: Node = at; inner.parent && inner !== frameOf(at); inner = inner.parent) {
    const outer: Node = inner.parent;
    const passed =
      outer.kind === "Branch" &&
      conjunctsOf(outer.test).some((test) => isName(test) || comparesToNone(test, "is not"));
    if (passed && isUntouchedSince(outer.start)) return true;
    for (const earlier of outer.kind === "Block" ? blockOf(inner as Statement).statements : []) {
      const [branch] = earlier.kind === "If" && earlier.end <= inner.start ? earlier.branches : [];
      if (!branch || !isUntouchedSince(branch.end)) continue;
      if (
        !comparesToNone(branch.test, "is") &&
        !(branch.test.kind === "Unary" && branch.test.operator === "not" && isName(branch.test.operand))
      )
        continue;
      const last = branch.body.statements.at(-1);
      const isReplaced =
        last?.kind === "Assign" &&
        isName(last.targets[0]) &&
        last.value &&
        isSolid(typeOf(model, last.value));
      if (exitOf(branch.body) || isReplaced) return true;
    }
  }
  return false;
}

function isSolid(type: Type): boolean {
  return isBuiltin(type) && !type.optional && type.kind !== "none";
}

/** Whether a condition between the anchor and `expr` looks at what `expr` reads, and so may be what makes it valid. */
export function isGuarded(model: Model, expr: Expr, { region }: Anchor): boolean {
  const variables = variablesIn(model, expr);
  const tests = guardsOf(expr, region);
  for (let inner: Node = expr; inner !== region && inner.parent; inner = inner.parent) {
    const outer: Node = inner.parent;
    if (outer.kind === "Logical") tests.push(...outer.operands.filter(({ end }) => end <= inner.start));
    if (outer.kind === "Comprehension")
      tests.push(
        ...outer.clauses.flatMap(({ conditions }) => conditions.filter((test) => !contains(test, expr))),
      );
    for (const earlier of outer.kind === "Block"
      ? startingIn(outer.statements, { start: outer.start, end: inner.start })
      : []) {
      if (earlier.kind === "If")
        tests.push(...earlier.branches.filter(({ body }) => exitOf(body)).map(({ test }) => test));
    }
  }
  return tests.some(
    (test) =>
      mentions(model, test, variables) &&
      !(
        test.kind === "Compare" &&
        test.operators[0]?.endsWith("in") &&
        model.sameCode(test.operands[1] as Expr, expr)
      ),
  );
}

/** Whether the types prove that working `expr` out at `at` raises nothing. */
export function cannotRaise(model: Model, expr: Expr, at: Statement): boolean {
  const solid = (part: Expr): boolean =>
    cannotRaise(model, part, at) && (!typeOf(model, part).optional || isNotNoneAt(model, part, at));
  const iterable = (part: Expr): boolean =>
    solid(part) && isBuiltin(typeOf(model, part)) && isCollection(typeOf(model, part));
  switch (expr.kind) {
    case "Name":
    case "Number":
    case "Constant":
      return true;
    case "String":
      return expr.fields.every(
        ({ value, plain }) => plain && cannotRaise(model, value, at) && isInert(model, typeOf(model, value)),
      );
    case "Tuple":
    case "List":
      return expr.items.every((item) => cannotRaise(model, item, at));
    case "Attribute": {
      const owner = typeOf(model, expr.object);
      const declared = owner.definition?.body.statements.some(
        (statement) =>
          statement.kind === "Assign" &&
          statement.annotation &&
          (statement.targets[0] as Name).id === expr.name,
      );
      return solid(expr.object) && isInert(model, owner) && declared === true;
    }
    case "Subscript": {
      const whole = typeOf(model, expr.object);
      const position = integerValue(expr.index);
      if (expr.index.kind !== "Slice")
        return (
          solid(expr.object) &&
          isProven(whole, "tuple") &&
          position !== undefined &&
          whole.members?.at(position) !== undefined
        );
      const bounds = [expr.index.lower, expr.index.upper].filter((bound) => bound !== undefined);
      return (
        solid(expr.object) &&
        isProven(whole, "list", "tuple", "str", "bytes") &&
        !expr.index.step &&
        bounds.every(
          (bound) =>
            isProven(typeOf(model, bound), "int") &&
            (integerValue(bound) !== undefined || cannotRaise(model, bound, at)),
        )
      );
    }
    case "Binary":
      return (
        /^[-+*]$/.test(expr.operator) &&
        [expr.left, expr.right].every((side) => solid(side) && isProven(typeOf(model, side), "int"))
      );
    case "Comprehension": {
      const parts = [expr.element, ...(expr.key ? [expr.key] : [])];
      const hashed = expr.flavor === "set" ? expr.element : expr.key;
      const simple = expr.clauses.every(
        (clause) =>
          clause.target.kind === "Name" && clause.conditions.length === 0 && iterable(clause.iterable),
      );
      return (
        simple &&
        parts.every((part) => cannotRaise(model, part, at)) &&
        (!hashed || isHashable(model, typeOf(model, hashed)) === "yes")
      );
    }
    case "Call":
      return callCannotRaise(
        model,
        expr,
        at,
        (part) => iterable(part) || (part.kind === "Comprehension" && cannotRaise(model, part, at)),
      );
    default:
      return false;
  }
}

function callCannotRaise(
  model: Model,
  call: Call,
  at: Statement,
  iterable: (part: Expr) => boolean,
): boolean {
  const method = methodCall(call);
  const name = calleeName(model, call);
  const [subject, second] = call.args;
  if (method && !name) {
    const receiver = typeOf(model, method.receiver);
    if (method.name === "join")
      return (
        method.receiver.kind === "String" &&
        subject !== undefined &&
        iterable(subject) &&
        isProven(itemOf(typeOf(model, subject)), "str") &&
        !itemOf(typeOf(model, subject)).optional
      );
    const isTotal = isKind(receiver, "str")
      ? /^(?:lower|upper|casefold|strip|split|splitlines)$/
      : /^(?:keys|values|items|copy)$/;
    return isTotal.test(method.name) && !subject && iterable(method.receiver);
  }
  if (name === "range")
    return (
      call.args.length < 3 &&
      call.args.every((bound) => cannotRaise(model, bound, at) && isProven(typeOf(model, bound), "int"))
    );
  if (!subject || second || !iterable(subject)) return false;
  const item = itemOf(typeOf(model, subject));
  const key = keywordOf(call, "key");
  if (
    !call.keywords.every(
      ({ name: keyword, value }) => keyword === "key" || (keyword === "reverse" && value.kind === "Constant"),
    )
  )
    return false;
  switch (name) {
    case "len":
    case "list":
    case "tuple":
    case "enumerate":
      return true;
    case "set":
    case "frozenset":
      return isHashable(model, item) === "yes";
    case "sum":
      return isNumber(item) && isSolid(item);
    case "sorted":
      return !key && (isTotallyOrdered(item) || (isNumber(item) && isSolid(item) && item.kind !== "complex"));
    default:
      return false;
  }
}
