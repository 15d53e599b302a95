// Whether the code runs a lazy query, or only builds on it.

import { contains } from "../../source/text.js";
import type { Expr, Name, Node } from "../../syntax/ast.js";
import { enclosing } from "../../syntax/walk.js";
import { parameterFor } from "../semantic/functions.js";
import { isConstant, keywordOf } from "../semantic/qualified-names.js";
import { reachingBindings } from "../semantic/reaching-definitions.js";
import type { Model } from "../semantic/semantic-model.js";
import { contextOf } from "../semantic/use-context.js";
import { callSiteAt } from "../types/call-graph.js";
import { calledWord } from "./file-signs.js";
import { effectOf } from "./libraries.js";

const CONSUMERS =
  /^(?:list|tuple|set|frozenset|dict|sorted|reversed|len|bool|any|all|sum|min|max|enumerate|zip|map|next|iter|chain|Counter|join|extend)$/;

export function isEvaluated(model: Model, expr: Expr, followsNames: boolean = true): boolean {
  const use = contextOf(expr);
  switch (use.kind) {
    case "iterated":
    case "tested":
    case "searched":
    case "unpacked":
      return !isArgumentOfQuery(expr);
    case "indexed":
      return use.node.index.kind !== "Slice" || isEvaluated(model, use.node, followsNames);
    case "method":
      return effectOf("django", use.name) === "streams";
    case "argument": {
      const word = calledWord(use.call);
      const isSetUpdate = word === "update" && use.call.args.includes(expr);
      if (CONSUMERS.test(word) || isSetUpdate || isConstant(keywordOf(use.call, "many"), "True")) return true;
      const site = followsNames ? callSiteAt(model, use.call) : undefined;
      const parameter = site && parameterFor(site, expr);
      return parameter !== undefined && isReadAndRun(model, parameter.name);
    }
    case "operand":
      return use.node.kind === "AugAssign" && use.operator === "+";
    case "assigned":
      return use.targets.some((target) =>
        target.kind === "Name" ? followsNames && isReadAndRun(model, target) : isFieldOfResult(model, target),
      );
    case "stored": {
      const { parent } = expr;
      if (parent?.kind === "Walrus")
        return (
          isEvaluated(model, parent, followsNames) || (followsNames && isReadAndRun(model, parent.target))
        );
      // A field of a record is on its way to be shown. A lookup such as `id__in` makes a subquery.
      const key =
        parent?.kind === "Dict" ? parent.entries.find(({ value }) => value === expr)?.key : undefined;
      return key?.kind === "String" && !key.text.includes("__");
    }
    default:
      return false;
  }
}

/** `row.tags = ...` or `tags[row.id] = ...`: what is kept for each row is run later, each by itself. */
function isFieldOfResult(model: Model, target: Expr): boolean {
  return !/__|^self\.|quer/i.test(model.text(target));
}

/** `first.union(*others)` unpacks queries without running them. */
function isArgumentOfQuery({ parent }: Expr): boolean {
  const call = parent?.kind === "Starred" ? parent.parent : undefined;
  return call?.kind === "Call" && effectOf("django", calledWord(call)) === "combines";
}

/** Some read in the same iteration as the assignment runs it. One after the loop runs only the last query. */
function isReadAndRun(model: Model, target: Name): boolean {
  const loop = enclosing(target, "For", "While");
  return (model.variableOf(target)?.reads ?? []).some(
    (read) =>
      (!loop || contains(loop, read)) &&
      reachingBindings(model, read).some(({ name }) => name === target) &&
      isEvaluated(model, read, false),
  );
}

/** The name holds a query that has been run, and so answers from its cache. */
export function wasEvaluated(model: Model, expr: Expr): boolean {
  const reads = expr.kind === "Name" ? (model.variableOf(expr)?.reads ?? []) : [];
  // A comprehension names its rows after the code that uses them.
  const isEarlier = (read: Name): boolean =>
    read.start < expr.start ||
    (read !== expr && read.parent?.kind === "Clause" && contains(read.parent.parent as Node, expr));
  return reads.some((read) => isEarlier(read) && isEvaluated(model, read, false));
}
