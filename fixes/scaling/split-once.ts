import { isProven } from "../../src/analysis/base/type.js";
import { effectsOf } from "../../src/analysis/effects/side-effects.js";
import { earlyExits } from "../../src/analysis/semantic/control-flow.js";
import { withCallees } from "../../src/analysis/types/call-graph.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import { contains } from "../../src/source/text.js";
import type { Expr, Node } from "../../src/syntax/ast.js";
import { outerRange } from "../../src/syntax/nodes.js";
import { requireNoComments, codeOf } from "../edit/expressions.js";
import { freshName, stemOf } from "../edit/names-and-imports.js";
import { insertBefore, removeUncommented } from "../edit/statements.js";
import type { Rewrite } from "../patch.js";
import { requireLocal } from "../safety/collection-uses.js";
import { requireNoPartialReads, requireUncaught } from "../safety/handlers.js";
import { requirePrivateNames, requirePure } from "../safety/preconditions.js";
import { requireStable } from "../safety/unchanged.js";
import { splitAt } from "../shared/front-cuts.js";

export const splitOnce: Rewrite = {
  id: "split-once",
  rules: ["repeated-copy"],
  summary: "Splits a buffer at all its separators at once, in place of one line at a time",
  safeWhen:
    "the buffer is a local string or bytes that the loop does not use otherwise, and the loop runs to its end",
  apply(patch, evidence) {
    if (evidence.kind !== "buffer" || evidence.loop.node.kind !== "While") return false;
    const { model } = patch;
    const { buffer } = evidence;
    const loop = evidence.loop.node;
    const { test, body } = loop;
    const split = splitAt(model, body.statements[0], buffer);
    if (!split || test.kind !== "Compare" || test.operators.join() !== "in") return false;
    const { statement, separator, head } = split;
    if (
      !model.sameCode(test.operands[0] as Expr, separator) ||
      !model.sameCode(test.operands[1] as Expr, buffer)
    )
      return false;

    const name = model.quote(buffer);
    const rest = body.statements.slice(1);
    const isUse = (node: Node): boolean =>
      buffer.kind === "Attribute"
        ? node.kind === "Attribute" && node.name === buffer.name
        : node.kind === "Name" && model.sameCode(node, buffer) && contains(loop, node);
    if (rest.some((each) => withCallees(model, each).some(isUse)))
      patch.refuse(`the loop also uses what is left of ${name}`);
    if (earlyExits(loop).length > 0) patch.refuse(`the loop can stop early, with lines left in ${name}`);
    requirePrivateNames(patch, loop);
    if (buffer.kind === "Name") requireNoPartialReads(patch, requireLocal(patch, buffer), loop);
    else {
      if (effectsOf(model, [loop]).some(({ kind }) => kind === "suspend"))
        patch.refuse(`other code may use ${name} while the function is suspended`);
      requireUncaught(patch, loop, /./);
      patch.assume(
        `nothing needs the lines that are left in ${name} while the loop runs, or after it has raised`,
      );
    }
    if (!isProven(typeOf(model, buffer), "str", "bytes")) patch.assume(`${name} is a string or bytes`);
    if (separator.kind !== "String" || separator.fields.length > 0) {
      requirePure(patch, separator);
      requireStable(patch, separator, loop);
    }

    const stem = stemOf(head);
    const pieces = freshName(patch, loop, `${stem}s`, `complete_${stem}s`, "pieces");
    const code = model.text(buffer);
    requireNoComments(patch, test);
    insertBefore(patch, loop, [`*${pieces}, ${code} = ${code}.split(${codeOf(model, separator)})`]);
    patch.replace({ start: loop.start, end: outerRange(test).end }, `for ${model.text(head)} in ${pieces}`);
    removeUncommented(patch, statement, "the comment on the split would be lost");
    return true;
  },
};
