// Guesses the type of an untyped value from what the code does with it.

import type { Expr } from "../../syntax/ast.js";
import { ANNOTATIONS, METHODS } from "../base/builtins.js";
import { type Kind, type Type, UNKNOWN } from "../base/type.js";
import { declaredType } from "../semantic/annotations.js";
import { parameterFor } from "../semantic/functions.js";
import { calleeName, callOf, integerValue, qualifiedName } from "../semantic/qualified-names.js";
import type { Model } from "../semantic/semantic-model.js";
import { contextOf, type UseContext } from "../semantic/use-context.js";
import { callSiteAt } from "./call-graph.js";

/** Where uses disagree, the kind that comes first wins: it takes less to doubt a list than to show one. */
const PRIORITY: readonly Kind[] = ["external", "dict", "set", "str", "deque", "mixed", "list", "sequence"];

export function typeFromUses(model: Model, uses: readonly Expr[]): Type {
  const kinds = new Set<Kind | undefined>();
  addKinds(kinds, model, uses, true);
  // `pop(key)` fits a dict as well as a list, so it leaves the question open only if no other use settles it.
  if (!kinds.has("list") && uses.some(isPoppedByKey)) kinds.add("mixed");
  const kind = PRIORITY.find((candidate) => kinds.has(candidate));
  if (kind === "external") return { kind, evidence: "hinted", attributes: attributesRead(model, uses, true) };
  return kind ? { kind, evidence: "hinted" } : UNKNOWN;
}

function attributesRead(model: Model, uses: readonly Expr[], followCalls: boolean): string[] {
  const names = uses.flatMap((use) => {
    const role = contextOf(use);
    const site = followCalls && role.kind === "argument" ? callSiteAt(model, role.call) : undefined;
    const parameter = site && parameterFor(site, use);
    if (parameter) return attributesRead(model, model.variableOf(parameter.name)?.reads ?? [], false);
    return use.parent?.kind === "Attribute" ? use.parent.name : [];
  });
  return [...new Set(names)];
}

function isPoppedByKey(use: Expr): boolean {
  const role = contextOf(use);
  const [key] = role.kind === "method" && role.name === "pop" ? role.call.args : [];
  return key !== undefined && integerValue(key) === undefined;
}

function addKinds(
  kinds: Set<Kind | undefined>,
  model: Model,
  uses: readonly Expr[],
  followCalls: boolean,
): void {
  const roles = uses.map(contextOf);
  const needles = new Set<string>();
  for (const role of roles) if (role.kind === "searched") needles.add(model.text(role.needle));
  roles.forEach((role, index) => {
    if (role.kind === "indexed") kinds.add(kindFromIndex(model, role.node.index, needles));
    else if (role.kind === "argument")
      addKindsOfArgument(kinds, model, uses[index] as Expr, role, followCalls);
    else kinds.add(kindFromRole(role));
  });
}

function kindFromRole(role: UseContext): Kind | undefined {
  switch (role.kind) {
    case "method":
      return kindFromMethod(role.name);
    case "attribute":
      return kindFromMethod(role.node.name);
    case "keywords":
      return "dict";
    case "called":
      return "external";
    case "operand":
      return /^[|&^]$/.test(role.operator) ? "set" : role.operator === "-" ? "mixed" : undefined;
    case "augmented":
      return /^[-|&^]$/.test(role.node.operator) ? "mixed" : undefined;
    default:
      return undefined;
  }
}

/** Of two entries for one name, the later wins. */
const KIND_BY_METHOD = new Map<string, Kind | undefined>([
  ["decode", "str"],
  ...(["deque", "str", "set", "dict", "list"] as const).flatMap((kind) =>
    [...(METHODS[kind]?.keys() ?? [])].map((name) => [name, kind] as const),
  ),
  ...["index", "count"].map((name) => [name, "sequence"] as const),
  ...["pop", "remove", "clear", "copy"].map((name) => [name, undefined] as const),
]);

function kindFromMethod(name: string): Kind | undefined {
  return KIND_BY_METHOD.has(name) ? KIND_BY_METHOD.get(name) : "external";
}

function kindFromIndex(model: Model, index: Expr, needles: ReadonlySet<string>): Kind | undefined {
  if (index.kind === "Slice") return "sequence";
  if (index.kind === "String" || index.kind === "Tuple" || needles.has(model.text(index))) return "dict";
  if (integerValue(index) !== undefined) return undefined;
  // `table[key]` beside `other in table`, unless the key counts positions.
  const binder = index.kind === "Name" ? model.variableOf(index)?.bindings[0]?.node : undefined;
  const counts =
    (binder?.kind === "For" || binder?.kind === "Clause") &&
    callOf(model, binder.iterable, "range", "enumerate");
  const steps =
    index.kind === "Name" &&
    model
      .variableOf(index)
      ?.bindings.some(({ node }) => node.kind === "AugAssign" && integerValue(node.value) === 1);
  const measures =
    counts &&
    calleeName(
      model,
      counts.args.find((bound) => bound.kind !== "Number"),
    ) === "len";
  if (steps || measures) return "sequence";
  return needles.size > 0 && !counts ? "mixed" : undefined;
}

function addKindsOfArgument(
  kinds: Set<Kind | undefined>,
  model: Model,
  use: Expr,
  { call }: UseContext & { kind: "argument" },
  followCalls: boolean,
): void {
  const classes = callOf(model, call, "isinstance")?.args[1];
  if (classes) {
    const names = (classes.kind === "Tuple" ? classes.items : [classes]).map((item) =>
      qualifiedName(model, item)?.replace(/^.*\./, ""),
    );
    // A test for a string usually comes before wrapping it in a list, and says nothing of the rest.
    const tested = names.map((name) => ANNOTATIONS.get(name ?? "")?.kind);
    if (tested.includes("set") || tested.includes("dict")) kinds.add("mixed");
    return;
  }
  const site = followCalls ? callSiteAt(model, call) : undefined;
  const parameter = site && parameterFor(site, use);
  if (!parameter) return;
  const declared = declaredType(model, parameter);
  if (declared) kinds.add(declared.kind);
  else addKinds(kinds, model, model.variableOf(parameter.name)?.reads ?? [], false);
}
