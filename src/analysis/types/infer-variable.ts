// The types of names and attributes: from what is assigned to them, declared for them, put into
// them and passed for them.

import type { Attribute, Call, ClassDef, Expr, Lambda, Name, Node, Parameter } from "../../syntax/ast.js";
import {
  asStored,
  atMost,
  contentsAtMost,
  isCollection,
  isKind,
  isMutableContainer,
  itemOf,
  join,
  joinAll,
  NEVER,
  proven,
  tupleOf,
  type Type,
  TYPE_QUERY,
  UNKNOWN,
} from "../base/type.js";
import { valueMemberType } from "../base/value-types.js";
import { declaredType } from "../semantic/annotations.js";
import { assignedValue, binderOf, type Binding, frameOf, type Variable } from "../semantic/binder.js";
import {
  classNamed,
  type Field,
  fieldOf,
  isEnum,
  isSetByConstructor,
  memberOf,
  receiverClass,
} from "../semantic/classes.js";
import { directMutations, type Mutation } from "../semantic/direct-mutations.js";
import { importedVariable } from "../semantic/import-resolver.js";
import { isCallback, loopOf } from "../semantic/loops.js";
import { calleeName, isConstant, methodCall, qualifiedName } from "../semantic/qualified-names.js";
import { memoized, query } from "../semantic/query.js";
import { firstLike, reachingBindings, soleBinding } from "../semantic/reaching-definitions.js";
import type { Model } from "../semantic/semantic-model.js";
import { argumentsPassedTo, attributesNamed, callSiteAt } from "./call-graph.js";
import { escapesOf } from "./escape-analysis.js";
import { instanceType, returnType } from "./infer-call.js";
import { containerMadeBy, operationType, typeOf } from "./infer-expression.js";
import { typeFromUses } from "./infer-from-use.js";

/** Past this many assignments, we stop asking which of them a read sees. */
const MANY_BINDINGS = 64;

export function nameType(model: Model, name: Name): Type {
  return typeOfName(model, name, true);
}

const shallowNameType = query<Name, Type>(TYPE_QUERY, (model, name) => typeOfName(model, name, false));

/** The type, but with nothing to rely on in its `item` and `value`, which take most of the work to infer. */
export function shallowTypeOf(model: Model, expr: Expr): Type {
  if (expr.kind === "Name") return shallowNameType(model, firstLike(model, expr));
  const kind = containerMadeBy(model, expr);
  return kind ? proven(kind) : typeOf(model, expr);
}

function typeOfName(model: Model, name: Name, withContents: boolean): Type {
  const variable = model.variableOf(name);
  const imported = importedVariable(model, name);
  if (imported) return exportedType(model, imported);
  if (!variable) return UNKNOWN;
  const bindings = reachingBindings(model, name);
  if (bindings.length === 0) return UNKNOWN;
  let type =
    bindings.length > MANY_BINDINGS
      ? anyBindingType(model, variable)
      : joinAll(bindings.map((binding) => boundType(model, binding, withContents)));
  if (type.kind === "tuple" && type.evidence === "hinted" && isResultOrNothing(bindings)) type = UNKNOWN;
  const declared = variableDeclaration(model, variable);
  if (declared?.kind === type.kind && declared.item) return type;
  if (isKind(type, "unknown", "iterable") || type.evidence === "hinted")
    type = refined(type, usedAs(model, variable));
  if (withContents && isMutableContainer(type)) type = withAdditions(type, additionsTo(model, variable));
  // Any module can assign to the globals of another.
  const isGlobal = !variable.scope.parent && frameOf(name).kind !== "Module";
  return isGlobal && !declared ? atMost(type, "shown") : type;
}

/** A display, or `sorted(…)`, shows its kind without any inference. */
function boundType(model: Model, { name }: Binding, withContents: boolean): Type {
  const value = withContents ? undefined : assignedValue(name);
  const kind = value && containerMadeBy(model, value);
  return kind && !variableDeclaration(model, model.variableOf(name) as Variable)
    ? proven(kind)
    : targetType(model, name);
}

/** The type that importers see of a module's variable. */
const exportedType = query<Variable, Type>(TYPE_QUERY, (model, variable) => {
  const declared = variableDeclaration(model, variable);
  if (declared) return declared;
  const type = variable.bindings.length > MANY_BINDINGS ? UNKNOWN : anyBindingType(model, variable);
  return filled(
    atMost(isMutableContainer(type) ? withAdditions(type, additionsTo(model, variable)) : type, "shown"),
  );
});

/** `()` stands in for any empty collection, so it says nothing of what a call gives in its place. */
function isResultOrNothing(bindings: readonly Binding[]): boolean {
  const values = bindings.map(({ name }) => assignedValue(name));
  const results = values.filter((value) => value?.kind !== "Tuple" || value.items.length > 0);
  return results.length < values.length && results.every((value) => value?.kind === "Call");
}

const anyBindingType = query<Variable, Type>(TYPE_QUERY, (model, { bindings }) =>
  joinAll(bindings.map(({ name }) => targetType(model, name))),
);

const usedAs = query<Variable | Field, Type>({ ...TYPE_QUERY, seed: UNKNOWN }, (model, subject) =>
  typeFromUses(model, "reads" in subject ? subject.reads : subject.uses),
);

/** Use outweighs a guess, but a guess that it agrees with may know more. */
function refined(type: Type, used: Type): Type {
  const agrees =
    used.kind === type.kind ||
    (used.kind === "sequence" && isKind(type, "list", "tuple", "str", "bytes")) ||
    (used.kind === "str" && type.kind === "bytes");
  if (
    used.kind === "unknown" ||
    agrees ||
    (type.kind !== "unknown" && !isKind(type, "list", "tuple", "sequence", "iterable", "mixed"))
  )
    return type;
  return { ...used, item: type.item, optional: type.optional };
}

const variableDeclaration = query<Variable, Type | undefined>({ seed: undefined }, (model, variable) => {
  for (const { node } of variable.bindings) {
    const plain =
      node.kind === "Parameter"
        ? node.flavor !== "args" && node.flavor !== "kwargs"
        : node.kind === "Assign" && node.targets[0]?.kind === "Name";
    const declared =
      plain && (node.kind === "Parameter" || node.kind === "Assign") ? declaredType(model, node) : undefined;
    if (declared) return declared;
  }
  return undefined;
});

/** The type that a target of an assignment, a loop or the like is given. */
export const targetType = query<Expr, Type>(TYPE_QUERY, (model, target) => {
  const inferred = givenType(model, target);
  const variable =
    target.kind === "Name" && target.parent?.kind !== "Parameter" ? model.variableOf(target) : undefined;
  const declared = variable && variableDeclaration(model, variable);
  if (!declared) return inferred;
  // An annotation speaks for its own assignment. A later one may change the type, as in `ids = set(ids)`.
  if (target.parent?.kind === "Assign" && declaredType(model, target.parent)) {
    return inferred.kind === declared.kind && inferred.evidence === "proven"
      ? { ...declared, evidence: "proven", optional: inferred.optional }
      : declared;
  }
  if (inferred.kind === "unknown") return atMost(declared, "shown");
  return inferred.kind === declared.kind && declared.item
    ? { ...declared, evidence: inferred.evidence, optional: inferred.optional }
    : inferred;
});

function givenType(model: Model, target: Expr): Type {
  const value = assignedValue(target);
  if (value) {
    const shared = target.parent?.kind === "Assign" && target.parent.targets.length > 1;
    return shared ? asStored(typeOf(model, value)) : typeOf(model, value);
  }
  const parent = target.parent as Node;
  switch (parent.kind) {
    case "Tuple":
    case "List": {
      const whole = givenType(model, parent);
      const aligned =
        whole.members?.length === parent.items.length && parent.items.every(({ kind }) => kind !== "Starred");
      return (aligned ? whole.members?.[parent.items.indexOf(target)] : undefined) ?? itemOf(whole);
    }
    case "Starred":
      return proven("list", itemOf(givenType(model, parent.parent as Expr)));
    case "For":
    case "Clause":
      return itemOf(typeOf(model, parent.iterable));
    case "AugAssign":
      return operationType(typeOf(model, target), parent.operator, typeOf(model, parent.value));
    case "WithItem": {
      const manager = typeOf(model, parent.context);
      return isKind(manager, "file", "view")
        ? manager
        : manager.kind === "external"
          ? atMost(manager, "hinted")
          : UNKNOWN;
    }
    case "Parameter":
      return parameterType(model, parent);
    case "FunctionDef":
      return proven("function");
    case "ClassDef":
      return proven("class");
    case "Delete":
    case "Assign":
      return NEVER;
    default:
      return UNKNOWN;
  }
}

function parameterType(model: Model, parameter: Parameter): Type {
  const definition = receiverClass(model, model.variableOf(parameter.name));
  if (definition) return instanceType(model, definition);
  const declared = declaredType(model, parameter);
  if (parameter.flavor === "args") return proven("tuple", declared);
  if (parameter.flavor === "kwargs") return proven("dict", proven("str"), declared);
  const optional = isConstant(parameter.default, "None");
  const lambda = parameter.parent;
  const given =
    lambda?.kind === "Lambda" && isCallback(model, lambda)
      ? callbackArgument(model, parameter, lambda)
      : undefined;
  if (given) return given;
  if (declared && declared.kind !== "iterable") return optional ? { ...declared, optional } : declared;
  // What another module's own calls pass says nothing of what the checked file does.
  const passed = (model === model.main ? argumentsPassedTo(model, parameter) : []).map((argument) =>
    typeOf(model, argument),
  );
  // An empty tuple as a default only says "nothing".
  const fallback =
    parameter.default && parameter.default.kind !== "Tuple" && !optional
      ? typeOf(model, parameter.default)
      : NEVER;
  const known = joinAll([...passed, fallback].filter((type) => !isKind(type, "unknown", "none")));
  if (known.kind === "never") return { ...(declared ?? UNKNOWN), optional: optional || declared?.optional };
  const guess = atMost(known, "hinted");
  return { ...guess, item: declared?.item ?? guess.item, optional };
}

/** What `map`, `sorted` or `reduce` passes to its callback. */
function callbackArgument(model: Model, parameter: Parameter, lambda: Lambda): Type | undefined {
  const call = lambda.parent as Call;
  const item = (): Type => itemOf(typeOf(model, loopOf(model, call).header));
  if (calleeName(model, call) === "functools.reduce") {
    const start = parameter === lambda.parameters[0] ? call.args[2] : undefined;
    return atMost(start ? typeOf(model, start) : item(), "shown");
  }
  const passesItem =
    calleeName(model, call) !== "itertools.starmap" && !methodCall(call)?.name.startsWith("sub");
  return passesItem && lambda.parameters.length === 1 ? item() : undefined;
}

const NOTHING_ADDED = tupleOf([NEVER, NEVER, NEVER]);

/** What is put in through this variable: the items if it is a list or set, then the keys and values if a dict. */
const additionsTo = query<Variable, Type>({ ...TYPE_QUERY, seed: NOTHING_ADDED }, (model, variable) => {
  const changes = directMutations(model, variable).filter(({ path }) => path === "");
  const added = changes
    .map((change) => tupleOf(addedBy(model, change).map(asStored)))
    .reduce(join, NOTHING_ADDED);
  return escapesOf(model, variable).length > 0 ? contentsAtMost(added, "shown") : added;
});

function addedBy(model: Model, { node, added, spreads }: Mutation): Type[] {
  if (node.kind === "Subscript" && binderOf(node)?.kind !== "Delete") {
    const stored = givenType(model, node);
    return [node.index.kind === "Slice" ? itemOf(stored) : stored, typeOf(model, node.index), stored];
  }
  if (!added) return node.kind === "Call" && spreads ? [UNKNOWN, UNKNOWN, UNKNOWN] : [NEVER, NEVER, NEVER];
  const type = typeOf(model, added);
  if (!spreads)
    return [type, type, node.kind === "Call" && node.args[1] ? typeOf(model, node.args[1]) : proven("none")];
  const plain = node.kind !== "Call" || (node.args.length === 1 && node.keywords.length === 0);
  return plain && type.kind === "dict"
    ? [itemOf(type), itemOf(type), type.value ?? UNKNOWN]
    : [plain ? itemOf(type) : UNKNOWN, UNKNOWN, UNKNOWN];
}

function withAdditions(type: Type, added: Type): Type {
  const [items = UNKNOWN, keys = UNKNOWN, values = UNKNOWN] = added.members ?? [];
  if (type.kind !== "dict") return { ...type, item: join(itemOf(type), items) };
  return { ...type, item: join(itemOf(type), keys), value: join(type.value ?? UNKNOWN, values) };
}

/** The class of the project that `object` is, or is an instance of. */
export function classOf(model: Model, object: Expr): ClassDef | undefined {
  if (object.kind === "Name") return classOfName(model, firstLike(model, object));
  return classNamed(model, object) ?? shallowTypeOf(model, object).definition;
}

const classOfName = memoized((model: Model, name: Name): ClassDef | undefined => {
  const named = classNamed(model, name);
  if (named) return named;
  // No use of a value shows its class, so where no binding does, the uses need not be read.
  const bindings = reachingBindings(model, name);
  const mayBeInstance =
    bindings.length > MANY_BINDINGS ||
    importedVariable(model, name) ||
    bindings.some((binding) => boundType(model, binding, false).definition);
  return mayBeInstance ? shallowTypeOf(model, name).definition : undefined;
});

export function attributeType(model: Model, attribute: Attribute): Type {
  const standard = /^sys\.(argv|stdin)$/.exec(qualifiedName(model, attribute) ?? "");
  if (standard) return proven(standard[1] === "argv" ? "list" : "file", proven("str"));
  const imported = importedVariable(model, attribute);
  if (imported) return exportedType(model, imported);
  const owner = shallowTypeOf(model, attribute.object);
  if (owner.kind === "never") return NEVER;
  const definition = classOf(model, attribute.object);
  if (!definition) return valueMemberType(owner, attribute.name) ?? typeByAttributeName(model, attribute);
  if (isEnum(model, definition)) {
    const [member] = memberOf(model, definition, attribute.name)?.bindings ?? [];
    if (!member && attribute.name === "name") return atMost(proven("str"), owner.evidence);
    const isMember =
      member &&
      !attribute.name.startsWith("_") &&
      assignedValue(member.name) &&
      classNamed(model, attribute.object);
    if (isMember) return { ...proven("instance"), definition };
  }
  const getter = callSiteAt(model, attribute)?.callee;
  const type = getter
    ? returnType(model, getter)
    : fieldType(model, fieldOf(model, definition, attribute.name));
  return atMost(type, owner.evidence);
}

const fieldType = query<Field, Type>(TYPE_QUERY, (model, field) => {
  for (const { parent } of field.targets) {
    const declared = parent?.kind === "Assign" ? declaredType(model, parent) : undefined;
    if (declared) return declared;
  }
  // As type checkers have it, `self.id = id` passes the parameter's annotation on.
  const [only, second] = field.targets;
  const given =
    only?.kind === "Attribute" && !second && isSetByConstructor(only) ? assignedValue(only) : undefined;
  const parameter = soleBinding(model, given);
  const isOnlyStore =
    only?.kind === "Attribute" &&
    attributesNamed(model, only.name).every((use) => use === only || !binderOf(use));
  const inherited =
    parameter?.node.kind === "Parameter" &&
    parameter.node.flavor === "positional" &&
    isOnlyStore &&
    declaredType(model, parameter.node);
  if (inherited) return targetType(model, parameter.name);
  // Any code may assign to an attribute, so only an annotation is proof.
  const type = filled(atMost(joinAll(field.targets.map((target) => givenType(model, target))), "shown"));
  if (field.targets.length === 0 || isKind(type, "unknown", "none")) return usedAs(model, field);
  return type.evidence === "hinted" ? refined(type, usedAs(model, field)) : type;
});

/** What starts empty in one method is filled in others, which we do not follow. */
function filled(type: Type): Type {
  const open = (part: Type | undefined): Type | undefined => (part?.kind === "never" ? undefined : part);
  return { ...type, item: open(type.item), value: open(type.value) };
}

/** An attribute of an object of unknown class: like the one field of that name in the file, or as the file uses it. */
function typeByAttributeName(model: Model, attribute: Attribute): Type {
  const namesakes = attributesNamed(model, attribute.name);
  return namesakes[0] && qualifiedName(model, attribute) === undefined
    ? typeOfAttributesNamed(model, namesakes)
    : UNKNOWN;
}

const typeOfAttributesNamed = query<Attribute[], Type>(
  { ...TYPE_QUERY, seed: UNKNOWN },
  (model, namesakes) => {
    const classes = namesakes
      .filter(binderOf)
      .map(({ object }) =>
        object.kind === "Name" ? receiverClass(model, model.variableOf(object)) : undefined,
      );
    const [owner, other] = new Set(classes.filter(Boolean));
    const own = owner && !other ? fieldType(model, fieldOf(model, owner, namesakes[0]?.name ?? "")) : UNKNOWN;
    if (isCollection(own)) return { kind: own.kind, evidence: "hinted" };
    const used = typeFromUses(model, namesakes);
    return isKind(used, "external", "mixed") ? UNKNOWN : used;
  },
);
