import { isScalar } from "../../src/analysis/base/type.js";
import { isInvariant, varies } from "../../src/analysis/loops/invariance.js";
import { statementsIn } from "../../src/analysis/semantic/control-flow.js";
import { loopOf } from "../../src/analysis/semantic/loops.js";
import { callOf, keywordOf } from "../../src/analysis/semantic/qualified-names.js";
import { startOf } from "../../src/analysis/semantic/reaching-definitions.js";
import { isFresh } from "../../src/analysis/types/escape-analysis.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import { contains, startingIn } from "../../src/source/text.js";
import type { Assign, Expr } from "../../src/syntax/ast.js";
import { outerRange } from "../../src/syntax/nodes.js";
import { blockOf } from "../../src/syntax/walk.js";
import { requireNoComments, codeOf } from "../edit/expressions.js";
import { freshName, stemOf } from "../edit/names-and-imports.js";
import { insertAfter } from "../edit/statements.js";
import type { Rewrite } from "../patch.js";
import { requireLocal, requireRunsOn } from "../safety/collection-uses.js";
import { requireNoPartialReads } from "../safety/handlers.js";
import { outermostLoop } from "../safety/hoist-point.js";
import { isFrozen, requirePrivateNames, requirePure } from "../safety/preconditions.js";
import { requireStable } from "../safety/unchanged.js";

export const frameRows: Rewrite = {
  id: "frame-rows",
  rules: ["inplace-concat"],
  summary: "Collects the rows of `df.loc[len(df)] = row` in a list, and makes the frame once",
  safeWhen: "never: pandas may choose other types for the columns",
  apply(patch, evidence) {
    if (evidence.kind !== "accumulation" || evidence.accumulation.form !== "enlargement") return false;
    const { model } = patch;
    const { target: frame, statement } = evidence.accumulation;
    const variable = requireLocal(patch, frame);
    const loop = outermostLoop(model, statement, evidence.loop, (outer) => !varies(model, frame, outer)).node;
    if (loop.kind !== "For" && loop.kind !== "While") return false;
    const name = variable.name;
    const start = startOf(model, variable, loop);
    const made = callOf(model, start?.value, "pandas.DataFrame");
    const columns =
      made?.args.length === 0 && made.keywords.length === 1 ? keywordOf(made, "columns") : undefined;
    if (
      !start ||
      !made ||
      !columns ||
      start.statement.kind !== "Assign" ||
      start.statement.targets.length > 1
    )
      return patch.refuse(
        `${model.quote(frame)} does not start, just before the loop, as a frame with columns alone`,
      );

    const nextRow = [`len(${name})`, `len(${name}.index)`, `${name}.shape[0]`].map(
      (row) => `${name}.loc[${row}]`,
    );
    const additions = statementsIn(loop).filter(
      (each): each is Assign & { value: Expr } =>
        each.kind === "Assign" &&
        each.targets.length === 1 &&
        each.value !== undefined &&
        nextRow.includes(model.text(each.targets[0] as Expr)),
    );
    if (!additions.some((each) => each === statement))
      patch.refuse("the rows are not simply numbered from 0");
    if (
      startingIn(variable.reads, loop).some(
        (read) => !additions.some(({ targets }) => contains(targets[0] as Expr, read)),
      ) ||
      startingIn(variable.bindings, loop).length > 0
    )
      patch.refuse(`${model.quote(frame)} is read while it is being built`);
    if (additions.some(({ value }) => isScalar(typeOf(model, value))))
      patch.refuse("one value stands for a whole row");
    if (new Set(additions.map(({ value }) => typeOf(model, value).kind === "dict")).size > 1)
      patch.refuse("some rows are dicts and some are not");
    requirePrivateNames(patch, loop);
    requireRunsOn(patch, loop, variable);
    requireNoPartialReads(patch, variable, loop);
    requirePure(patch, columns);
    for (const later of blockOf(loop).statements.filter(
      (each) => each.start > start.statement.start && each.start <= loop.start,
    ))
      requireStable(patch, columns, later, { shallow: true });
    for (const { value } of additions) {
      if (value.kind !== "Name" && isFresh(model, value)) continue;
      if (
        value.kind === "Name" &&
        !varies(model, value, loopOf(model, loop)) &&
        !isInvariant(model, value, loopOf(model, loop))
      )
        patch.refuse(`${model.quote(value)} is filled again for each row`);
      if (!isFrozen(typeOf(model, value)))
        patch.assume(`${model.quote(value)} is a whole row, and stays as it is until the loop is done`);
    }
    patch.assume(`the columns of ${model.quote(frame)} may get their types from all rows at once`);

    const rows = freshName(patch, loop, "rows", "records", `${stemOf(frame)}_rows`);
    requireNoComments(patch, start.statement);
    patch.replace(start.statement, `${rows} = []`);
    for (const addition of additions) {
      requireNoComments(patch, addition);
      patch.replace(addition, `${rows}.append(${codeOf(model, addition.value)})`);
    }
    const declared = model.text({ start: start.statement.start, end: outerRange(made).start });
    insertAfter(patch, loop, [
      `${declared}${model.text(made.callee)}(${rows}, columns=${codeOf(model, columns)})`,
    ]);
    return true;
  },
};
