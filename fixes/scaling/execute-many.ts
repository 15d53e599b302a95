import { isInvariant } from "../../src/analysis/loops/invariance.js";
import { sqlOf } from "../../src/analysis/orm/raw-sql.js";
import { frameOf } from "../../src/analysis/semantic/binder.js";
import { mentions, methodCall } from "../../src/analysis/semantic/qualified-names.js";
import { attributesNamed } from "../../src/analysis/types/call-graph.js";
import { descendants, statementOf } from "../../src/syntax/walk.js";
import { codeOf, clauseCode } from "../edit/expressions.js";
import { replaceStatements } from "../edit/statements.js";
import type { Rewrite } from "../patch.js";
import { requirePrivateNames, requireUnreadAfter } from "../safety/preconditions.js";

export const executeMany: Rewrite = {
  id: "execute-many",
  rules: ["n-plus-one"],
  summary: "Replaces a loop that runs one SQL statement for each row with `executemany`",
  safeWhen: "never: `rowcount`, `lastrowid` and what a failure leaves behind depend on the driver",
  apply(patch, evidence) {
    if (evidence.kind !== "statement-per-row") return false;
    const { model } = patch;
    const { call, loop } = evidence;
    const { node } = loop;
    const statement = statementOf(call);
    const cursor = methodCall(call)?.receiver;
    const [sql, parameters, extra] = call.args;
    const isAlone =
      node.kind === "For" &&
      !node.isAsync &&
      !node.orElse &&
      node.body.statements.length === 1 &&
      node.body.statements[0] === statement;
    if (!isAlone || statement.kind !== "ExprStatement" || statement.value !== call)
      return patch.refuse("the loop does more than run the statement");
    if (
      !cursor ||
      !sql ||
      !parameters ||
      extra ||
      call.keywords.length > 0 ||
      parameters.kind === "Starred" ||
      !isInvariant(model, sql, loop) ||
      mentions(model, cursor, loop.variables)
    ) {
      return patch.refuse("the statement itself differs from row to row");
    }
    if (sql.kind === "Call" || /\breturning\b/i.test(sqlOf(model, sql) ?? ""))
      patch.refuse("this is not a plain statement that `executemany` takes");
    if (
      descendants(parameters).some((part) => /^(?:Walrus|Yield|Await)$/.test(part.kind)) ||
      [parameters, node.iterable].some((part) => model.text(part).includes(model.text(cursor)))
    )
      patch.refuse("the rows depend on the cursor");
    if (/#/.test(model.text({ start: sql.start, end: parameters.end }).replace(/(["']).*?\1/gs, "")))
      patch.refuse("a comment inside the call would be repeated");
    const isCounted = ["lastrowid", "rowcount"].some((name) =>
      attributesNamed(model, name).some((read) => read.start > node.end && frameOf(read) === frameOf(node)),
    );
    if (isCounted) patch.refuse("the code after it asks the cursor about the last row");
    requirePrivateNames(patch, node);
    requireUnreadAfter(patch, loop.variables, node);
    patch.assume(
      `${model.quote(cursor)} has \`executemany\`, and nothing reads \`lastrowid\` or \`rowcount\` afterwards`,
    );
    patch.assume("it does not matter which rows are stored if one fails");

    const isSame =
      model.text(parameters).replace(/[()\s]/g, "") === model.text(node.target).replace(/[()\s]/g, "") &&
      (parameters.kind === "Name") === (node.target.kind === "Name");
    const rows = isSame
      ? codeOf(model, node.iterable)
      : `[${codeOf(model, parameters)} for ${model.text(node.target)} in ${clauseCode(node.iterable, codeOf(model, node.iterable))}]`;
    replaceStatements(patch, node, node, [`${model.text(cursor)}.executemany(${model.text(sql)}, ${rows})`]);
    return true;
  },
};
