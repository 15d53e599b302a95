import { isProven } from "../../src/analysis/base/type.js";
import { wholeOf } from "../../src/analysis/semantic/loops.js";
import { methodCall, namesIn } from "../../src/analysis/semantic/qualified-names.js";
import { firstValue } from "../../src/analysis/types/constants.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import type { Expr } from "../../src/syntax/ast.js";
import { descendants } from "../../src/syntax/walk.js";
import { requireNoComments, operandOf, codeOf } from "../edit/expressions.js";
import type { Rewrite } from "../patch.js";
import { requirePure } from "../safety/preconditions.js";

export const startsAt: Rewrite = {
  id: "starts-at",
  rules: ["repeated-copy"],
  summary: "Replaces `text[at:].startswith(prefix)` with `text.startswith(prefix, at)`",
  safeWhen: "the text is a string or bytes, and the prefix is not empty",
  apply(patch, evidence) {
    if (evidence.kind !== "buffer") return false;
    const { model } = patch;
    const { buffer, loop } = evidence;
    const tests = descendants(wholeOf(loop)).flatMap((node) => {
      const method = methodCall(node);
      const rest =
        method?.name === "startswith" && method.call.args.length === 1 ? method.receiver : undefined;
      if (
        !method ||
        rest?.kind !== "Subscript" ||
        rest.index.kind !== "Slice" ||
        !model.sameCode(rest.object, buffer)
      )
        return [];
      const { lower, upper, step } = rest.index;
      return lower && !upper && !step
        ? { call: method.call, rest, at: lower, prefix: method.call.args[0] as Expr }
        : [];
    });
    if (!tests.some(({ rest }) => rest === evidence.node)) return false;
    if (!isProven(typeOf(model, buffer), "str", "bytes"))
      patch.assume(`${model.quote(buffer)} is a string or bytes`);
    for (const { call, at, prefix } of tests) {
      if (prefix.kind === "Starred") patch.refuse("its argument is unpacked");
      // An empty prefix is found in an empty slice, but not past the end.
      const value = firstValue(model, prefix);
      const options = value.kind === "Tuple" ? value.items : [value];
      if (!options.every((each) => each.kind === "String" && /^[^\\]|^\\[^\r\n]/.test(each.text)))
        patch.assume(`${model.quote(prefix)} is never empty`);
      if (prefix.kind !== "Name" && namesIn(prefix).length > 0) requirePure(patch, prefix);
      if (at.kind !== "Name") requirePure(patch, at);
      requireNoComments(patch, call);
      patch.replace(
        call,
        `${operandOf(model, buffer)}.startswith(${codeOf(model, prefix)}, ${codeOf(model, at)})`,
      );
    }
    return true;
  },
};
