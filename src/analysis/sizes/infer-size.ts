// Whether a collection or a count can grow with the input, and how sure we are of that.

import { startingIn } from "../../source/text.js";
import type { Call, Expr, Name, Node } from "../../syntax/ast.js";
import { PROGRAM_STRUCTURE } from "../base/builtins.js";
import { isMutableContainer } from "../base/type.js";
import { emptyKindOf } from "../effects/dict-defaults.js";
import { mutationsOf, mutationsTo } from "../effects/mutations.js";
import { type Confidence, doubt, isLow, weakest } from "../heuristics/confidence.js";
import { sizeOperandsOf } from "../loops/size-operands.js";
import { assignedValue, type Binding, frameOf, frameOfVariable, type Variable } from "../semantic/binder.js";
import type { Mutation } from "../semantic/direct-mutations.js";
import { type Callable, isGenerator, returnedValues } from "../semantic/functions.js";
import { importedVariable } from "../semantic/import-resolver.js";
import { counterOf, loopOf, loopsAround, repeats } from "../semantic/loops.js";
import { placeKey, placeOf, stepTo } from "../semantic/places.js";
import { calleeName, mentions, methodCall } from "../semantic/qualified-names.js";
import { memoized, query } from "../semantic/query.js";
import { firstLike, reachingBindings, resolved } from "../semantic/reaching-definitions.js";
import type { Model } from "../semantic/semantic-model.js";
import { callSiteAt, runsOnlyAtImport } from "../types/call-graph.js";
import { maxlenOf } from "../types/constants.js";
import { escapesOf } from "../types/escape-analysis.js";
import { shallowTypeOf } from "../types/infer-variable.js";
import { isBoundedAddition } from "./bounded-growth.js";
import { attributeSize } from "./field-sizes.js";
import { parameterSize } from "./parameter-sizes.js";
import {
  capped,
  comesFrom,
  confidenceInPart,
  largestOf,
  type Size,
  SIZE_QUERY,
  sizeFrom,
  type Source,
} from "./size.js";
import { tripCountOf } from "./trip-count.js";

/** Past this many assignments or table entries, we stop looking at each. */
const MAX_BINDINGS = 64;

export function sizeOf(model: Model, expr: Expr): Size | undefined {
  return inferredSize(model, expr.kind === "Name" ? firstLike(model, expr) : expr);
}

const inferredSize = query<Expr, Size | undefined>(SIZE_QUERY, (model, expr): Size | undefined => {
  const operands = sizeOperandsOf(model, expr);
  if (!operands) return leafSize(model, expr);
  const sizes = operands.parts.map((part) => sizeOf(model, part));
  if (operands.follows === "largest")
    return capped(largestOf(sizes), doubt(model, "split-fields", isFieldSplit(expr)));
  return sizes.includes(undefined)
    ? undefined
    : capped(largestOf(sizes), weakest(...sizes.map((size) => size?.confidence)));
});

/** A dotted name, a path or a record has a handful of parts; the words or lines of a text do not. */
function isFieldSplit(expr: Expr): boolean {
  const method = methodCall(expr);
  const separator = method?.name.endsWith("split") ? method.call.args[0] : undefined;
  return separator !== undefined && !(separator.kind === "String" && /^(?:\\[rn]| )+$/.test(separator.text));
}

export function ownSize(model: Model, expr: Expr, source: Source, confidence: Confidence): Size {
  const place = placeOf(model, expr);
  return sizeFrom(place ? placeKey(place) : model.text(expr), source, confidence);
}

function leafSize(model: Model, expr: Expr): Size | undefined {
  const type = shallowTypeOf(model, expr);
  if (type.members || type.kind === "bool" || type.kind === "none") return undefined;
  if (type.kind === "file") return ownSize(model, expr, "stream", "high");
  const imported = importedVariable(model, expr);
  if (imported) return importedSize(model, expr, imported);
  if (expr.kind === "Name") return nameSize(model, expr);
  if (expr.kind === "Attribute") return attributeSize(model, expr);
  const step = stepTo(model, expr);
  if (step) return partSize(model, expr, step.whole);
  return expr.kind === "Call" ? resultSize(model, expr) : ownSize(model, expr, "result", "medium");
}

/** A part of a constant table is constant; a part of data is data. */
function partSize(model: Model, part: Expr, whole: Expr): Size | undefined {
  const table = resolved(model, whole);
  const place = placeOf(model, whole);
  const filled =
    place &&
    mutationsOf(model, place.variable).some(
      ({ kind, path }) => kind !== "rebind" && path.startsWith(place.path),
    );
  if (!filled && (table.kind === "List" || table.kind === "Tuple" || table.kind === "Dict")) {
    if (table.sample) return undefined;
    const members = table.kind === "Dict" ? table.entries.map(({ value }) => value) : table.items;
    return largestOf(members.slice(0, MAX_BINDINGS).map((member) => sizeOf(model, member)));
  }
  const isData =
    filled &&
    (frameOfVariable(place.variable).kind !== "Module" ||
      frameOf(part).kind === "Module" ||
      !isLow(sizeOf(model, whole)?.confidence));
  return ownSize(model, part, "part", isData ? "medium" : confidenceInPart(sizeOf(model, whole)));
}

function resultSize(model: Model, call: Call): Size | undefined {
  const callee = callSiteAt(model, call)?.callee;
  const name = calleeName(model, call) ?? (call.callee.kind === "Attribute" ? `.${call.callee.name}` : "");
  // `getattr(document, "links", ())` is only a careful way to write `document.links`.
  const attribute =
    name === "getattr" && call.args[1]?.kind === "String" ? `.${call.args[1].text}` : undefined;
  const structure = doubt(model, "program-structure", PROGRAM_STRUCTURE.test(attribute ?? name));
  if (attribute || structure)
    return ownSize(model, call, attribute ? "state" : "result", structure ?? "medium");
  if (name === "dataclasses.field") return undefined;
  // A position in a short table is a small number.
  if (name === ".index" && !callee && call.callee.kind === "Attribute") {
    const table = sizeOf(model, call.callee.object);
    if (!table || isLow(table.confidence)) return table;
  }
  const given = largestOf(call.args.map((argument) => sizeOf(model, argument)));

  if (!callee || isGenerator(model, callee) || shallowTypeOf(model, call).definition)
    return ownSize(model, call, "result", "medium");
  const returned = returnedSize(model, callee);
  return (
    returned &&
    largestOf(
      [ownSize(model, call, "result", "medium"), given].map((size) =>
        capped(size, weakest(returned.confidence, "medium")),
      ),
    )
  );
}

export const returnedSize = query<Callable, Size | undefined>(SIZE_QUERY, (model, callable) => {
  const values = returnedValues(model, callable).filter((value) => value !== undefined);
  return values.length > 0
    ? largestOf(values.map((value) => sizeOf(model, value)))
    : { confidence: "medium", origins: new Map() };
});

function nameSize(model: Model, name: Name): Size | undefined {
  const variable = model.variableOf(name);
  const bindings = reachingBindings(model, name);
  if (!variable || bindings.length > MAX_BINDINGS) return ownSize(model, name, "state", "medium");
  const isBounded = bindings.every(({ name }) => maxlenOf(model, assignedValue(name)));
  const size = largestOf([
    ...bindings.map((binding) => bindingSize(model, binding)),
    ...(isBounded ? [] : bindings.map((binding) => growthOf(model, binding))),
  ]);
  if (frameOfVariable(variable).kind !== "Module" || frameOf(name).kind === "Module") return size;
  return globalSize(model, name, variable, size);
}

/** What its own module makes of it, and what the importer adds. */
function importedSize(model: Model, expr: Expr, variable: Variable): Size | undefined {
  if (variable.bindings.length > MAX_BINDINGS) return ownSize(model, expr, "state", "medium");
  const isDeclaredOnly = variable.bindings.every(({ node }) => node.kind === "Assign" && !node.value);
  const size = isDeclaredOnly
    ? ownSize(model, expr, "state", "medium")
    : largestOf(
        variable.bindings.flatMap((binding) => [bindingSize(model, binding), growthOf(model, binding)]),
      );
  const isAddedTo = mutationsTo(model, expr, [model.file.module]).some(
    ({ kind }) => kind === "grow" || kind === "store",
  );
  return isAddedTo ? ownSize(model, expr, "store", "medium") : globalSize(model, expr, variable, size);
}

const changesAfterImport = memoized((model: Model, variable: Variable): boolean =>
  mutationsOf(model, variable).some(
    ({ node, origin }) =>
      frameOf(node).kind !== "Module" && !origin && !runsOnlyAtImport(model, frameOf(node)),
  ),
);

/** What a module works out as it is imported does not depend on what its functions are given. */
function globalSize(model: Model, name: Expr, variable: Variable, size: Size | undefined): Size | undefined {
  const growsLater = changesAfterImport(model, variable);
  const fromScript = size && comesFrom(size, "stream");
  return (
    size &&
    ownSize(
      model,
      name,
      growsLater ? "store" : "state",
      weakest(size.confidence, "medium", doubt(model, "module-constant", !growsLater && !fromScript)),
    )
  );
}

const bindingSize = query<Binding, Size | undefined>(SIZE_QUERY, (model, { name, node }) => {
  const value = assignedValue(name);
  const variable = model.variableOf(name) as Variable;
  const own = (source: Source, confidence: Confidence): Size =>
    sizeFrom(placeKey({ variable, path: "" }), source, confidence);
  if (value) {
    const isCarried =
      mentions(model, value, new Set([variable])) && sizeOperandsOf(model, value) !== undefined;
    return largestOf([sizeOf(model, value), isCarried ? iterationsAround(model, node, variable) : undefined]);
  }
  switch (node.kind) {
    case "Parameter":
      return parameterSize(model, node, own);
    case "AugAssign":
      return sizeOf(model, name);
    case "For":
    case "Clause": {
      const whole = sizeOf(model, node.iterable);
      if (counterOf(model, loopOf(model, node)) === variable) return whole;
      const table = resolved(model, node.iterable);
      if (!whole && node.target === name && (table.kind === "List" || table.kind === "Tuple")) {
        return largestOf(table.items.slice(0, MAX_BINDINGS).map((item) => sizeOf(model, item)));
      }
      return own("part", confidenceInPart(whole));
    }
    case "Assign": {
      const whole = node.value && sizeOf(model, node.value);
      return name.parent?.kind === "Starred" ? whole : own("result", confidenceInPart(whole));
    }
    case "WithItem":
      return own("stream", "medium");
    case "Import":
      return own("state", doubt(model, "module-constant", true) ?? "medium");
    case "Case":
    case "Handler":
      return own("state", "medium");
    default:
      return undefined;
  }
});

/** How often `node` runs while one value of `variable` lives. */
function iterationsAround(model: Model, node: Node, variable: Variable | undefined): Size | undefined {
  const starts =
    variable?.bindings.filter((binding) => binding.node.kind !== "AugAssign" && binding.node !== node) ?? [];
  const loops = loopsAround(model, node).filter(
    (loop) => starts.length === 0 || !starts.every((binding) => repeats(loop, binding)),
  );
  return largestOf(loops.flatMap((loop) => tripCountOf(model, loop).factors.map(({ size }) => size)));
}

function mutationSize(model: Model, change: Mutation, variable: Variable | undefined): Size | undefined {
  const { node, added, spreads } = change.origin ?? change;
  const passes = [
    iterationsAround(model, change.node, variable),
    change.origin && iterationsAround(model, node, undefined),
  ];
  return largestOf([...passes, added && spreads ? sizeOf(model, added) : undefined]);
}

/** How large the additions to a variable make the object that one assignment gave it. */
const growthOf = query<Binding, Size | undefined>(SIZE_QUERY, (model, binding) => {
  const variable = model.variableOf(binding.name) as Variable;
  const reaches = ({ node }: Mutation): boolean => {
    const [read] = variable.bindings.length > 1 ? startingIn(variable.reads, node) : [];
    return !read || reachingBindings(model, read).includes(binding);
  };
  const type = variable.reads[0] && shallowTypeOf(model, variable.reads[0]);
  const key = placeKey({ variable, path: "" });
  // `totals[key] += 1` needs the key to be there already, unless the dict has a default.
  const addsKey = ({ node, kind }: Mutation): boolean =>
    (kind === "grow" || kind === "store") &&
    (/default|Counter/.test(type?.origin ?? "") ||
      (node.kind !== "AugAssign" && node.parent?.kind !== "AugAssign"));
  const adds = (change: Mutation): boolean =>
    type?.kind === "dict" ? addsKey(change) : change.kind === "grow" && change.path === "";
  const additions = mutationsOf(model, variable).filter((change) => adds(change) && reaches(change));
  const sizes = additions
    .filter((change) => !isBoundedAddition(model, change))
    .map((change) =>
      largestOf([
        mutationSize(model, change, variable),
        frameOf(change.node) === frameOfVariable(variable) ? undefined : sizeFrom(key, "state", "medium"),
      ]),
    );
  // What starts empty and is handed to other code is there to be filled.
  const filledElsewhere =
    type &&
    additions.length === 0 &&
    isEmpty(model, assignedValue(binding.name)) &&
    isMutableContainer(type) &&
    frameOfVariable(variable).kind !== "Module" &&
    escapesOf(model, variable).length > 0;
  return largestOf([...sizes, filledElsewhere ? sizeFrom(key, "result", "medium") : undefined]);
});

function isEmpty(model: Model, value: Expr | undefined): boolean {
  return (
    value !== undefined &&
    (emptyKindOf(model, value) !== undefined ||
      (value.kind === "Call" && sizeOperandsOf(model, value)?.parts.length === 0))
  );
}
