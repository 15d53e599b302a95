import { isKind, isProven } from "../../src/analysis/base/type.js";
import { callOf } from "../../src/analysis/semantic/qualified-names.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import { startingIn } from "../../src/source/text.js";
import type { Call, Expr, Name } from "../../src/syntax/ast.js";
import { builtin, freshName, stemOf } from "../edit/names-and-imports.js";
import { insertBefore } from "../edit/statements.js";
import type { Rewrite } from "../patch.js";
import { isSizeOnly, requireLocal } from "../safety/collection-uses.js";
import { requirePrivateNames, requireUnreadAfter } from "../safety/preconditions.js";
import { cutAt, isRestNeeded } from "../shared/front-cuts.js";

export const sendView: Rewrite = {
  id: "send-view",
  rules: ["repeated-copy"],
  summary: "Slices a `memoryview`, where the rest of a buffer is only sent, written or unpacked",
  safeWhen:
    "the buffer is local bytes that only `struct` and `os.write` are given; a `send` or `write` method may want bytes",
  apply(patch, evidence) {
    if (evidence.kind !== "buffer" || evidence.buffer.kind !== "Name") return false;
    const { model } = patch;
    const { buffer } = evidence;
    const loop = evidence.loop.node;
    const variable = model.variableOf(buffer);
    const type = typeOf(model, buffer);
    if (!variable || loop.kind !== "While" || !isKind(type, "bytes", "unknown", "sequence") || type.optional)
      return false;
    const bindings = startingIn(variable.bindings, loop);
    const cuts = bindings.flatMap(({ name }) => cutAt(model, name) ?? []).filter(({ head }) => !head);
    const reads = startingIn(variable.reads, loop);
    const partOf = (read: Name): Expr =>
      read.parent?.kind === "Subscript" &&
      read.parent.object === read &&
      read.parent.index.kind === "Slice" &&
      !read.parent.index.step
        ? read.parent
        : read;
    const handedOn = reads
      .filter(
        (read) => !isSizeOnly(model, read) && !cuts.some(({ statement }) => statement.value === read.parent),
      )
      .map(partOf);
    const takers = handedOn.flatMap((part) =>
      part.parent?.kind === "Call" && part.parent.args.includes(part) ? part.parent : [],
    );
    const isKnown = (call: Call): boolean =>
      callOf(model, call, "struct.unpack", "struct.unpack_from", "os.write") !== undefined;
    // `write` takes text too, so only `send` shows by itself that the buffer is bytes.
    const takesBytes = (call: Call): boolean =>
      isKnown(call) ||
      (type.kind === "bytes" ? /\b(?:send|write)$/ : /\.send$/).test(model.text(call.callee));
    if (
      cuts.length < bindings.length ||
      takers.length === 0 ||
      takers.length < handedOn.length ||
      !takers.every(takesBytes)
    )
      return false;

    requireLocal(patch, buffer);
    requirePrivateNames(patch, loop);
    if (cuts.length > 0) requireUnreadAfter(patch, [variable], loop);
    if (cuts.length > 0 && isRestNeeded(model, variable, loop))
      patch.refuse(`\`${buffer.id}\` is used after the loop`);
    if (!isProven(type, "bytes")) patch.assume(`${model.quote(buffer)} is bytes`);
    for (const call of takers)
      if (!isKnown(call))
        patch.assume(`${model.quote(call.callee)} takes a \`memoryview\`, as sockets and binary files do`);
    const view = freshName(patch, loop, "view", `${stemOf(buffer)}_view`);
    insertBefore(patch, loop, [`${view} = ${builtin(patch, "memoryview", loop)}(${buffer.id})`]);
    for (const name of [...reads, ...bindings.map((binding) => binding.name)]) patch.replace(name, view);
    return true;
  },
};
