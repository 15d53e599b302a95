// Reads the options that say what a query loads: Django's methods, and SQLAlchemy's loader options.

import type { Call, Expr } from "../../syntax/ast.js";
import { lastWord } from "../../syntax/nodes.js";
import { receiverClass } from "../semantic/classes.js";
import { isConstant, keywordOf, methodCall } from "../semantic/qualified-names.js";
import { resolved } from "../semantic/reaching-definitions.js";
import type { Model } from "../semantic/semantic-model.js";
import { contextOf } from "../semantic/use-context.js";
import { classValue } from "./entities.js";
import { calledWord } from "./file-signs.js";
import { SQLALCHEMY } from "./libraries.js";
import { ANYTHING, changedAt, eitherLoads, type Loads, without } from "./loads.js";
import { type Context, rowIn } from "./values.js";

/** The items of an argument list or a display, through names and `*`. */
export function spread(model: Model, items: readonly Expr[], depth: number = 0): Expr[] {
  return items.flatMap((item) => {
    const value = valueBehind(model, item.kind === "Starred" ? item.value : item);
    if (depth > 4) return item;
    if (value.kind === "Binary" && value.operator === "+")
      return spread(model, [value.left, value.right], depth + 1);
    // A list that the code adds to holds more than its display shows.
    const variable = item.kind === "Starred" && item.value.kind === "Name" && model.variableOf(item.value);
    const isChanged = variable && variable.reads.some((read) => contextOf(read).kind === "method");
    return "items" in value && !isChanged ? spread(model, value.items, depth + 1) : value;
  });
}

function valueBehind(model: Model, expr: Expr): Expr {
  const owner =
    expr.kind === "Attribute" && expr.object.kind === "Name"
      ? receiverClass(model, model.variableOf(expr.object))
      : undefined;
  return (owner && classValue(model, owner, lastWord(expr))) ?? resolved(model, expr);
}

function textOf(expr: Expr | undefined): string | undefined {
  return expr?.kind === "String" && expr.fields.length === 0 ? expr.text : undefined;
}

function withColumn(loads: Loads, path: string[], list: "only" | "deferred" | "undeferred"): Loads {
  return changedAt(loads, path.slice(0, -1), "default", (branch) => ({
    ...branch,
    [list]: [...(branch[list] ?? []), ...path.slice(-1)],
  }));
}

/** The loads after `select_related`, `prefetch_related`, `only` or `defer`. Other methods leave them alone. */
export function afterDjangoMethod(context: Context, loads: Loads, method: string, args: Expr[]): Loads {
  const lookups = spread(context.model, args);
  const clears = isConstant(lookups[0], "None");
  if (method === "select_related" || method === "prefetch_related") {
    const by = method === "select_related" ? "join" : "prefetch";
    if (clears) return without(loads, by);
    if (by === "join" && args.length === 0) return { ...loads, joinsRequired: true };
    return lookups.reduce((sofar, lookup) => withLookup(context, sofar, lookup, by), loads);
  }
  if (method !== "only" && method !== "defer") return loads;
  if (clears) return { ...loads, only: undefined, deferred: undefined };
  return lookups.reduce(
    (sofar: Loads, lookup) => {
      const path = textOf(lookup)?.split("__");
      if (!path) return { ...sofar, isOpen: true };
      return withColumn(sofar, path, method === "only" ? "only" : "deferred");
    },
    method === "only" ? { ...loads, only: [] } : loads,
  );
}

function withLookup(context: Context, loads: Loads, lookup: Expr, by: Loads["by"]): Loads {
  const prefetch = lookup.kind === "Call" && calledWord(lookup).endsWith("Prefetch") ? lookup : undefined;
  const path = textOf(prefetch ? (prefetch.args[0] ?? keywordOf(prefetch, "lookup")) : lookup)?.split("__");
  if (!path) return { ...loads, isOpen: true };
  if (!prefetch) return changedAt(loads, path, by);
  const queryset = prefetch.args[1] ?? keywordOf(prefetch, "queryset");
  const inner = queryset && (rowIn(context.valueOf(queryset))?.loads ?? ANYTHING);
  const attribute = textOf(prefetch.args[2] ?? keywordOf(prefetch, "to_attr"));
  return changedAt(loads, attribute ? path.with(-1, attribute) : path, by, (branch) => ({
    ...(inner ? eitherLoads(inner, { ...inner, related: branch.related }) : branch),
    by,
    relation: attribute && path.at(-1),
  }));
}

/** The loads after `options(...)`, whose arguments apply to the branch at `base`. */
export function afterLoaderOptions(model: Model, loads: Loads, args: Expr[], base: string[] = []): Loads {
  return spread(model, args).reduce((sofar, option) => withOption(model, sofar, option, base), loads);
}

function withOption(model: Model, start: Loads, option: Expr, base: string[]): Loads {
  const calls: Call[] = [];
  for (let link: Expr | undefined = option; link?.kind === "Call"; link = methodCall(link)?.receiver)
    calls.unshift(link);
  let [loads, path] = [start, base];
  const open = (): Loads => changedAt(loads, path, "default", (branch) => ({ ...branch, isOpen: true }));
  if (calls.length === 0) return open();
  for (const call of calls) {
    const word = calledWord(call);
    const names = spread(model, call.args).map(attributeNamedBy);
    const strategy = SQLALCHEMY.loaders.get(word);
    if (word === "options") loads = afterLoaderOptions(model, loads, call.args, path);
    else if (/^(?:Load|with_loader_criteria|with_expression)$/.test(word)) continue;
    else if (!names.every((name) => /^\w[\w.]*$/.test(name))) return open();
    else if (strategy) {
      path = [...path, ...names.flatMap((name) => name.split("."))];
      const by = strategy === "lazy" || strategy === "default" ? strategy : "join";
      loads = changedAt(loads, path, by);
    } else if (/^(?:load_only|defer|undefer)$/.test(word)) {
      const list = word === "load_only" ? "only" : word === "defer" ? "deferred" : "undeferred";
      for (const name of names) loads = withColumn(loads, [...path, name], list);
    } else return open();
  }
  return loads;
}

/** `books` for `Author.books`, `"books"` and `Author.books.and_(...)`. */
function attributeNamedBy(expr: Expr): string {
  const refined = methodCall(expr);
  const attribute = refined && /^(?:and_|of_type)$/.test(refined.name) ? refined.receiver : expr;
  return attribute.kind === "Attribute" ? attribute.name : (textOf(attribute) ?? "");
}
