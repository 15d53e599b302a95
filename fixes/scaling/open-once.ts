import { effectsOf } from "../../src/analysis/effects/side-effects.js";
import { calleeName, keywordOf, methodCall } from "../../src/analysis/semantic/qualified-names.js";
import { contextOf } from "../../src/analysis/semantic/use-context.js";
import { contains } from "../../src/source/text.js";
import { descendants, statementOf } from "../../src/syntax/walk.js";
import { requireNoComments } from "../edit/expressions.js";
import { indentationOf, indentUnit, reindent, requireOwnLine } from "../edit/statements.js";
import type { Rewrite } from "../patch.js";
import { anchorBefore } from "../safety/hoist-point.js";
import { requirePure } from "../safety/preconditions.js";
import { requireStable } from "../safety/unchanged.js";

export const openOnce: Rewrite = {
  id: "open-once",
  rules: ["high-freq-io"],
  summary: "Opens a file that is appended to once, around the loop",
  safeWhen: "never: the file is created even if the loop does not run, and its data reaches the disk later",
  apply(patch, evidence) {
    if (evidence.kind !== "reopen") return false;
    const { model } = patch;
    const { source } = model.file;
    const { call } = evidence;
    const loop = evidence.loop.node;
    const statement = statementOf(call);
    const isMethod = calleeName(model, call) === undefined;
    const path = isMethod ? methodCall(call)?.receiver : call.args[0];
    const mode = call.args[isMethod ? 0 : 1] ?? keywordOf(call, "mode");
    if (mode?.kind !== "String" || !/^a[bt]?$/.test(mode.text))
      patch.refuse("each iteration reads or replaces the file from its start");
    const [item, second] = statement.kind === "With" && !statement.isAsync ? statement.items : [];
    const handle =
      item?.context === call && !second && item.target?.kind === "Name"
        ? model.variableOf(item.target)
        : undefined;
    if (
      statement.kind !== "With" ||
      !item ||
      !handle ||
      !path ||
      (loop.kind !== "For" && loop.kind !== "While")
    )
      return patch.refuse("the file is not opened by a plain `with` statement");
    if (handle.bindings.some((binding) => binding.name !== item.target && contains(loop, binding)))
      patch.refuse(`\`${handle.name}\` names something else in the same loop`);
    const reads = handle.reads.filter((read) => contains(loop, read));
    if (
      reads.some(
        (read) =>
          !contains(statement.body, read) ||
          /close|seek|tell/.test(contextOf(read).kind === "method" ? model.text(read.parent ?? read) : ""),
      )
    )
      patch.refuse("the loop does more with the file than write to it");
    if (
      descendants(loop).some((node) => node.kind === path.kind && node !== path && model.sameCode(node, path))
    )
      patch.refuse(`the loop also uses ${model.quote(path)} in another way`);
    if (effectsOf(model, [loop]).some(({ kind }) => kind === "suspend"))
      patch.refuse("the file would stay open, with unwritten data, while the function is suspended");
    anchorBefore(patch, evidence.loop, call);
    for (const argument of [path, ...call.keywords.map(({ value }) => value)]) {
      requirePure(patch, argument);
      requireStable(patch, argument, loop);
    }
    // These two say all that matters of the path, and of what the loop calls.
    patch.assumes.clear();
    patch.assume(`${model.quote(path)} may be created even if nothing is written to it`);
    patch.assume("nothing else reads, writes or moves the file while the loop runs");

    const header = { start: statement.start, end: source.lineStart(source.lineOf(item.end) + 1) };
    requireNoComments(patch, header);
    const [outer, own] = [requireOwnLine(patch, loop), requireOwnLine(patch, statement)];
    const inner = indentationOf(model, statement.body);
    const deeper = outer + indentUnit(model, loop);
    const loopStart = source.lineStart(source.lineOf(loop.start));
    const withStart = source.lineStart(source.lineOf(statement.start));
    patch.insert(loopStart, `${outer}with ${model.text(item)}:${source.lineEndAt(loop.start)}`);
    patch.replace({ start: withStart, end: header.end }, "");
    const shift = (start: number, end: number, from: string, to: string): boolean =>
      reindent(patch, loop, { start, end }, from, to);
    const moved =
      inner !== undefined &&
      shift(loopStart, withStart, outer, deeper) &&
      shift(header.end, statement.end, inner, deeper + own.slice(outer.length)) &&
      shift(statement.end, loop.end, outer, deeper);
    if (!moved || /[\r\n]/.test(model.text(item)))
      patch.refuse("the loop cannot be indented without changing a string in it");
    return true;
  },
};
