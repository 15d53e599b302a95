import { isProven, itemOf } from "../../src/analysis/base/type.js";
import { wholeOf } from "../../src/analysis/semantic/loops.js";
import { callOf } from "../../src/analysis/semantic/qualified-names.js";
import { startOf } from "../../src/analysis/semantic/reaching-definitions.js";
import { runsLater } from "../../src/analysis/types/escape-analysis.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import { contains } from "../../src/source/text.js";
import type { Node } from "../../src/syntax/ast.js";
import { blockOf, executedIn } from "../../src/syntax/walk.js";
import { declaration } from "../edit/annotations.js";
import { requireNoComments } from "../edit/expressions.js";
import { freshName, stemOf } from "../edit/names-and-imports.js";
import { insertAfter, insertBefore } from "../edit/statements.js";
import type { Rewrite } from "../patch.js";
import { requireLocal } from "../safety/collection-uses.js";
import { requireUncaught } from "../safety/handlers.js";
import { requireList } from "../safety/removals.js";
import { requireRunningResult } from "../safety/running-results.js";
import { requireStable } from "../safety/unchanged.js";
import { anchorWhileAppending, appendsIn, callsOf, itemAgain, startsEmpty } from "../shared/appends.js";

export const runningResult: Rewrite = {
  id: "running-result",
  rules: ["expensive-calls"],
  summary: "Keeps the sum, maximum or minimum of a growing list up to date as each item is appended",
  safeWhen:
    "the list holds ints, or also strings or tuples for `min` and `max`, and only the loop's own appends change it",
  apply(patch, evidence) {
    if (evidence.kind !== "changing-scan") return false;
    const { model } = patch;
    const { subject, node, name } = evidence.operation;
    const call = callOf(model, node, "sum", "min", "max");
    if (call?.args.length !== 1 || call.keywords.length > 0 || subject.kind !== "Name") return false;
    if (appendsIn(model, wholeOf(evidence.loop), subject).length === 0) return false;
    const anchor = anchorWhileAppending(patch, subject, call, evidence.loop);
    const appends = appendsIn(model, anchor.region, subject);
    requireList(patch, subject);
    requireRunningResult(patch, subject, name);
    requireStable(patch, subject, anchor.region, { except: callsOf(appends), shallow: true });
    if (patch.assumes.size > 0) requireUncaught(patch, call, /TypeError/);

    const isEmpty = startsEmpty(model, subject, anchor.statement);
    const variable = requireLocal(patch, subject);
    const start = startOf(model, variable, anchor.statement)?.value;
    const hasFirst = start?.kind === "List" && start.items.some(({ kind }) => kind !== "Starred");
    const uses = executedIn(anchor.region).filter(
      (each) =>
        each.kind === "Call" &&
        model.sameCode(each, call) &&
        !runsLater(model, each, anchor.region.parent ?? anchor.region),
    );
    if (!uses.includes(call)) patch.refuse("it runs in another function, or later");
    const followsAppend = (use: Node): boolean =>
      appends.some(({ statement }) => statement.end <= use.start && contains(blockOf(statement), use));
    if (name !== "sum" && !hasFirst && !(isEmpty && uses.every(followsAppend)))
      patch.refuse(`${model.quote(subject)} may be empty, and then has no \`${name}\``);

    const stem = stemOf(subject);
    const result = freshName(
      patch,
      anchor.statement,
      name === "sum" ? "total" : name === "max" ? "highest" : "lowest",
      `${stem}_${name === "sum" ? "total" : name}`,
    );
    const zero = isProven(itemOf(typeOf(model, subject)), "float")
      ? declaration(patch, anchor.statement, result, "float", "0")
      : `${result} = 0`;
    insertBefore(patch, anchor.statement, [
      !isEmpty ? `${result} = ${model.text(call)}` : name === "sum" ? zero : `${result} = None`,
    ]);
    for (const append of appends) {
      const item = itemAgain(model, append, subject);
      const lines =
        name === "sum"
          ? [`${result} += ${item}`]
          : isEmpty
            ? [
                `if ${result} is None or ${item} ${name === "max" ? ">" : "<"} ${result}:`,
                `\t${result} = ${item}`,
              ]
            : [`${result} = ${name}(${result}, ${item})`];
      insertAfter(patch, append.statement, lines);
    }
    for (const use of uses) {
      requireNoComments(patch, use);
      patch.replace(use, result);
    }
    return true;
  },
};
