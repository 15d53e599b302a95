// What running some code may do beyond what it spells out: call code that the file does not show,
// hand control to other code, change shared objects, or touch the world outside.

import type { Call, ClassDef, Expr, Name, Node } from "../../syntax/ast.js";
import { argumentsOf } from "../../syntax/nodes.js";
import { descendants, executedIn } from "../../syntax/walk.js";
import { isBuiltin, isCollection, isKind, isScalar, itemOf, type Type, UNKNOWN } from "../base/type.js";
import { constructedValue, isProvenValue, valueMemberType } from "../base/value-types.js";
import { binderOf, frameOf, frameOfVariable } from "../semantic/binder.js";
import {
  ancestors,
  classNamed,
  isProperty,
  memberOf,
  ownerClass,
  receiverClass,
  subclassesOf,
} from "../semantic/classes.js";
import { mutationOf } from "../semantic/direct-mutations.js";
import { bodyNodes, type Callable, isCached, isGenerator, isPlain, nameOf } from "../semantic/functions.js";
import { calleeName, callOf, keywordOf, methodCall, qualifiedName } from "../semantic/qualified-names.js";
import { query } from "../semantic/query.js";
import { resolved } from "../semantic/reaching-definitions.js";
import type { Model } from "../semantic/semantic-model.js";
import { isTypedDict, typedDictEntry } from "../semantic/typed-dicts.js";
import { contextOf } from "../semantic/use-context.js";
import { knownCall } from "../types/builtin-calls.js";
import { callSiteAt, isWithinReach } from "../types/call-graph.js";
import { holdsFreshValue, isUnshared } from "../types/escape-analysis.js";
import { fieldTypes, isTransparent } from "../types/hashability.js";
import { typeOf } from "../types/infer-expression.js";
import { isIntercepted } from "./attribute-access.js";
import { keysAddedByReading } from "./dict-defaults.js";

export interface Effect {
  /**
   * `call` and `implicit` run unseen code, the second through an operator, a loop, an attribute or a builtin.
   * `suspend` is a `yield` or `await`. `mutate` changes an object that was not made here, and
   * `assign` a variable of another scope. `outside` is input, output, time or chance.
   */
  kind: "call" | "implicit" | "suspend" | "mutate" | "assign" | "outside";
  /** For `mutate`, the object. */
  node: Node;
}

export function effectsOf(model: Model, roots: readonly Node[]): Effect[] {
  const isPrivate = (name: Name): boolean => isUnshared(model, name, name);
  return roots.flatMap((root) => executedIn(root)).flatMap((node) => effectsAt(model, node, isPrivate));
}

function isChanged(model: Model, expr: Expr): boolean {
  const change = mutationOf(model, expr);
  if (!change || change.kind === "rebind") return false;
  const type = typeOf(model, expr);
  return !isScalar(type) && !isKind(type, "tuple", "frozenset");
}

function isMadeHere(model: Model, name: Name): boolean {
  const variable = model.variableOf(name);
  return (
    variable !== undefined && frameOfVariable(variable) === frameOf(name) && holdsFreshValue(model, name)
  );
}

/** The first effect of each kind; `undefined` where the calls go too deep to follow. */
export const effectsOfCalling = query<Callable, Effect[] | undefined>(
  { seed: [], cautious: undefined, same: (a, b) => a?.length === b?.length },
  (model, callable) => {
    // What a constructor sets on its new object, nobody else has seen yet.
    const isOwnField = ({ kind, node }: Effect): boolean =>
      kind === "mutate" &&
      nameOf(callable) === "__init__" &&
      node.kind === "Attribute" &&
      binderOf(node) !== undefined &&
      node.object.kind === "Name" &&
      receiverClass(model, model.variableOf(node.object)) !== undefined;
    // To a caller, the effect is the handing out of a new container, and not a later change to it.
    const effects = bodyNodes(model, callable)
      .flatMap((node) => effectsAt(model, node, (name) => isMadeHere(model, name)))
      .filter((effect) => !isOwnField(effect));
    return effects.filter(({ kind }, index) => effects.findIndex((other) => other.kind === kind) === index);
  },
);

/** Comparing, hashing or printing such a value runs only CPython's own code. */
export function isInert(model: Model, type: Type, depth: number = 0): boolean {
  if (type.kind === "never") return true;
  if (type.evidence !== "proven" || depth > 4) return false;
  const allInert = (parts: Type[]): boolean => parts.every((part) => isInert(model, part, depth + 1));
  if (type.definition)
    return (
      (isPlainClass(model, type.definition) || isTypedDict(model, type)) &&
      allInert(fieldTypes(model, type.definition))
    );
  if (isScalar(type) || isKind(type, "range", "bytearray") || isProvenValue(type)) return true;
  return (
    isCollection(type) &&
    allInert(type.members ?? [itemOf(type), ...(type.kind === "dict" ? [type.value ?? UNKNOWN] : [])])
  );
}

/** Its truth and its attributes run no code, whatever its fields hold. */
function isPlainInstance(model: Model, type: Type): boolean {
  return type.evidence === "proven" && type.definition !== undefined && isPlainClass(model, type.definition);
}

function isPlainClass(model: Model, definition: ClassDef): boolean {
  const names = ancestors(model, definition).flatMap((member) => [
    ...(model.scopeOf(member)?.variables.keys() ?? []),
  ]);
  return (
    isTransparent(model, definition) &&
    names.every((name) => !/^__\w+__$/.test(name) || /^__(?:init|slots|doc)__$/.test(name))
  );
}

/** A change to the container in a name that `isPrivate` accepts is no effect. */
function effectsAt(model: Model, node: Node, isPrivate: (name: Name) => boolean): Effect[] {
  const effects: Effect[] = [];
  if (node.kind === "Call") effects.push(...callEffects(model, node));
  else if (
    node.kind === "Yield" ||
    node.kind === "Await" ||
    ("isAsync" in node && node.isAsync && node.kind !== "FunctionDef")
  )
    effects.push({ kind: "suspend", node });
  else if (node.kind === "Import" || node.kind === "ClassDef" || node.kind === "Match")
    effects.push({ kind: "call", node });
  else if (node.kind === "FunctionDef" && node.decorators.length > 0) effects.push({ kind: "call", node });
  else if (node.kind === "WithItem" && !isBuiltin(typeOf(model, node.context)))
    effects.push({ kind: "call", node: node.context });
  if (!isExpression(node)) return effects;
  if (node.kind === "Attribute") effects.push(...calleeEffects(model, node, callSiteAt(model, node)?.callee));
  if (runsUnseenCode(model, node)) effects.push({ kind: "implicit", node });
  const variable = node.kind === "Name" && binderOf(node) ? model.variableOf(node) : undefined;
  if (variable && frameOfVariable(variable) !== frameOf(node)) effects.push({ kind: "assign", node });
  if (
    (node.kind === "Attribute" && binderOf(node)) ||
    (isChanged(model, node) && !(node.kind === "Name" && isPrivate(node)))
  )
    effects.push({ kind: "mutate", node });
  return effects;
}

function isExpression(node: Node): node is Expr {
  return /^(?:Name|Attribute|Subscript|Call|Binary|Unary|Walrus|Await|Yield|List|Tuple|Set|Dict|Comprehension|Compare)$/.test(
    node.kind,
  );
}

/** Iterating it runs no code but what is written in place. */
function iteratesPlainly(model: Model, expr: Expr): boolean {
  if (isBuiltin(typeOf(model, expr)) || expr.kind === "Comprehension") return true;
  const name = calleeName(model, expr) ?? "";
  return /^(?:enumerate|zip|reversed|iter|itertools\.(?:chain|product|combinations|permutations))$/.test(
    name,
  );
}

/** Whether what the surrounding code does with `expr` may call a method that the file does not show. */
function runsUnseenCode(model: Model, expr: Expr): boolean {
  const role = contextOf(expr);
  const type = (): Type => typeOf(model, expr);
  switch (role.kind) {
    case "iterated":
    case "unpacked":
      return !iteratesPlainly(model, expr);
    case "tested":
      return (
        expr.kind !== "Compare" &&
        !isBuiltin(type()) &&
        !isInert(model, type()) &&
        !isPlainInstance(model, type())
      );
    case "indexed":
    case "keywords":
      return !isBuiltin(type()) && !(type().evidence === "proven" && isTypedDict(model, type()));
    case "augmented":
      return !isBuiltin(type()) && !isProvenValue(type());
    case "operand":
      return (
        (!isBuiltin(type()) && !isProvenValue(type())) || (role.operator === "%" && !isInert(model, type()))
      );
    case "compared":
      return !role.node.operators.every((operator) => operator.startsWith("is")) && !isInert(model, type());
    case "searched":
      return isKind(type(), "dict", "set", "frozenset") ? !isBuiltin(type()) : !isInert(model, type());
    case "key":
    case "formatted":
      return !isInert(model, type());
    case "attribute": {
      const { definition, evidence } = type();
      const isPlainObject =
        definition &&
        evidence === "proven" &&
        isTransparent(model, definition) &&
        !isIntercepted(model, definition, role.node);
      return (
        !isPlainObject &&
        !isProvenValue(type()) &&
        !isBuiltin(type()) &&
        !classNamed(model, expr) &&
        qualifiedName(model, expr) === undefined
      );
    }
    default:
      return false;
  }
}

function calleeEffects(model: Model, at: Node, callee: Callable | undefined): Effect[] {
  if (!callee) return [];
  // A subclass may override a method. A property counts as a field does, unless a subclass is seen to.
  const owner = ownerClass(callee);
  const isAsField =
    owner &&
    at.kind === "Attribute" &&
    callee.kind === "FunctionDef" &&
    isProperty(model, callee) &&
    typeOf(model, at.object).evidence === "proven" &&
    subclassesOf(model, owner).every(
      (each) => memberOf(model, each, at.name) === memberOf(model, owner, at.name),
    );
  const isOpen = owner && !isAsField && !(at.kind === "Call" && classNamed(model, at.callee));
  const isDeferred = isGenerator(model, callee) || (callee.kind === "FunctionDef" && callee.isAsync);
  const isSeen =
    !isOpen &&
    !isDeferred &&
    isWithinReach(model, at, callee) &&
    (isPlain(model, callee) || isCached(model, callee));
  const inside = isSeen && effectsOfCalling(model, callee);
  if (!inside) return [{ kind: "call", node: at }];

  return inside.map(({ kind }) => ({ kind: kind === "mutate" ? "call" : kind, node: at }));
}

function callEffects(model: Model, call: Call): Effect[] {
  const unseen: Effect[] = [{ kind: "call", node: call }];
  const definition = classNamed(model, call.callee);
  if (definition && !isPlainClass(model, definition)) return unseen;
  const site = callSiteAt(model, call);
  if (site || definition) return calleeEffects(model, call, site?.callee);
  if (/^[A-Z]\w*(?:Error|Exception)$|^Exception$/.test(calleeName(model, call) ?? "")) return [];
  if (isCallOnValue(model, call)) return [];
  const known = knownCall(model, call);
  if (!known) return unseen;
  const implicit: Effect[] = [
    { kind: "implicit", node: call },
    ...(known.effect ? [{ kind: "outside", node: call } as const] : []),
  ];
  if (known.isMethod && known.subject && !isBuiltin(typeOf(model, known.subject))) return implicit;
  const key = keywordOf(call, "key");
  const callback = key ?? (/^(?:map|filter)$/.test(known.name) ? call.args[0] : undefined);
  const operands = argumentsOf(call).filter((operand) => operand !== callback);
  const isShallow = /^(?:len|list|tuple|enumerate|zip|reversed|iter|next|extend|collections\.deque)$/.test(
    known.name,
  );
  const isSafe = (operand: Expr): boolean => {
    const type = typeOf(model, operand);
    if (type.kind === "iterator")
      return iteratesPlainly(model, operand) && (isShallow || isInert(model, itemOf(type)));
    return isShallow ? isBuiltin(type) : isInert(model, type);
  };
  const comparesItems = known.isMethod && known.walks && known.walks !== "copy" && known.subject;
  if (!known.opaque && ![...operands, ...(comparesItems ? [comparesItems] : [])].every(isSafe))
    return callback ? unseen : implicit;
  const outside = implicit.slice(1);
  if (!callback || /^(?:len|str|int|abs|float|str\.\w+)$/.test(qualifiedName(model, callback) ?? ""))
    return outside;
  const isLookup =
    callback.kind === "Attribute" && /^(?:index|count|get|__getitem__|__contains__)$/.test(callback.name);
  if (isLookup) return isInert(model, typeOf(model, callback.object)) ? outside : unseen;
  const lambda = resolved(model, callback);
  return lambda.kind === "Lambda" ? calleeEffects(model, call, lambda) : unseen;
}

/** `moment.date()`, `record.get("key")` on a `TypedDict`, or `Decimal("0")`. */
function isCallOnValue(model: Model, call: Call): boolean {
  const method = methodCall(call);
  const arguments_ = argumentsOf(call);
  if (constructedValue(calleeName(model, call) ?? ""))
    return arguments_.every((each) => isInert(model, typeOf(model, each)));
  const receiver = method && typeOf(model, method.receiver);
  if (!method || receiver?.evidence !== "proven") return false;
  return method.name === "get"
    ? typedDictEntry(model, receiver, call.args[0]) !== undefined
    : arguments_.length === 0 && valueMemberType(receiver, `${method.name}()`) !== undefined;
}

/** Working it out twice gives the same value as once, and nobody can tell how often it was. */
export function isPure(model: Model, node: Node): boolean {
  return (
    effectsOf(model, [node]).length === 0 &&
    !changesLocals(model, node) &&
    keysAddedByReading(model, node).length === 0
  );
}

/** Code that has effects may run between one of its items and the next. */
export function runsCodeWhenRead(model: Model, iterable: Expr): boolean {
  if (iterable.kind === "Comprehension") return iterable.flavor === "generator" && !isPure(model, iterable);
  const wrapper = callOf(model, iterable, "enumerate", "zip", "reversed");
  return wrapper
    ? wrapper.args.some((inner) => runsCodeWhenRead(model, inner))
    : !isBuiltin(typeOf(model, iterable));
}

/** It binds a name, or changes a container that its own function made. Neither is an `Effect`. */
export function changesLocals(model: Model, node: Node): boolean {
  const changes = (inner: Node): boolean =>
    isExpression(inner) && !binderOf(inner) && mutationOf(model, inner) !== undefined;
  return descendants(node).some((inner) => inner.kind === "Walrus" || changes(inner));
}
