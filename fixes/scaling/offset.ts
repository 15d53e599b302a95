import { isProven, joinAll } from "../../src/analysis/base/type.js";
import { varies } from "../../src/analysis/loops/invariance.js";
import { binderOf, type Variable } from "../../src/analysis/semantic/binder.js";
import { jumpsIn } from "../../src/analysis/semantic/control-flow.js";
import { loopOf } from "../../src/analysis/semantic/loops.js";
import {
  callOf,
  integerValue,
  mentions,
  methodCall,
  namesIn,
  variablesIn,
} from "../../src/analysis/semantic/qualified-names.js";
import { bindingsAt } from "../../src/analysis/semantic/reaching-definitions.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { contextOf } from "../../src/analysis/semantic/use-context.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import { targetType } from "../../src/analysis/types/infer-variable.js";
import { contains, startingIn } from "../../src/source/text.js";
import type { Expr, For, Name, Node, While } from "../../src/syntax/ast.js";
import { outerRange } from "../../src/syntax/nodes.js";
import { requireNoComments, codeOf, operandOf, asComparison } from "../edit/expressions.js";
import { builtin, freshName, singularOf, stemOf } from "../edit/names-and-imports.js";
import { insertAfter, insertBefore, removeUncommented, replaceStatements } from "../edit/statements.js";
import { exchangesIn, substituted } from "../edit/substitution.js";
import type { PatchBuilder, Rewrite } from "../patch.js";
import { requireLocal, requireRunsOn } from "../safety/collection-uses.js";
import { requireNoPartialReads } from "../safety/handlers.js";
import { requirePrivateNames } from "../safety/preconditions.js";
import { constantValue, requireNotNegative } from "../safety/signs.js";
import { requireStable } from "../safety/unchanged.js";
import { type Cut, cutAt, isRestNeeded } from "../shared/front-cuts.js";

export const offset: Rewrite = {
  id: "offset",
  rules: ["repeated-copy"],
  summary: "Moves an offset through a sequence, in place of cutting its front off",
  safeWhen:
    "the sequence is a local of known type that does not change, and the loop reads it only at positions that are never negative",
  apply(patch, evidence) {
    if (evidence.kind !== "buffer" || evidence.buffer.kind !== "Name") return false;
    const { model } = patch;
    const { buffer } = evidence;
    const loop = evidence.loop.node;
    if (loop.kind !== "While" && loop.kind !== "For") return false;
    const bindings = startingIn(model.variableOf(buffer)?.bindings ?? [], loop);
    const cuts = bindings.flatMap(({ name }) => cutAt(model, name) ?? []);
    if (cuts.length === 0 || cuts.length < bindings.length) return false;

    const variable = requireLocal(patch, buffer);
    requirePrivateNames(patch, loop);
    if (variable.scope === model.scopes.module) patch.assume(`no other module reads \`${buffer.id}\``);
    requireRunsOn(patch, loop, variable);
    requireNoPartialReads(patch, variable, loop);
    requireSliceable(patch, buffer, loop, cuts);
    const isNeeded = isRestNeeded(model, variable, loop);
    const isCut = (read: Name): boolean =>
      cuts.some(({ statement, head }) => !head && contains(statement, read));
    if (!isNeeded && startingIn(variable.reads, loop).every(isCut))
      patch.refuse(`nothing reads what is left of ${model.quote(buffer)}, so the cut can simply go`);
    const stride = isNeeded ? undefined : strideOf(model, buffer, loop, cuts);
    if (stride && loop.kind === "While" && patch.attempt(() => loopOverItems(patch, buffer, loop, cuts)))
      return true;
    const at = stride
      ? freshName(patch, loop, "start", "offset", "position")
      : freshName(patch, loop, "offset", "position", "start");
    const exchange = (part: Node): string | undefined => readAtOffset(patch, part, buffer, at, exchange);
    const codeFor = (expr: Expr): string => substituted(model, expr, exchange);

    for (const { statement, width, head } of cuts) {
      if (!stride) requireNotNegative(patch, width);
      const lines = [
        ...(head ? [`${model.text(head.target)} = ${codeFor(head.value)}`] : []),
        ...(stride ? [] : [`${at} += ${codeFor(width)}`]),
      ];
      if (lines.length > 0) replaceStatements(patch, statement, statement, lines);
      else removeUncommented(patch, statement, "the comment on the cut would be lost");
    }
    const isDone = (part: Node): boolean =>
      cuts.some(({ statement }) => contains(statement, part)) ||
      (stride !== undefined && part.end <= loop.body.start);
    for (const edit of exchangesIn(loop, (part) => (isDone(part) ? undefined : exchange(part)))) {
      requireNoComments(patch, edit);
      patch.replace(edit, edit.text);
    }

    if (stride && loop.kind === "While") {
      patch.assumes.delete(`${model.quote(stride)} is never negative`);
      if ((constantValue(model, stride) ?? 0) <= 0) patch.assume(`${model.quote(stride)} is positive`);
      const steps = `${builtin(patch, "range", loop)}(0, ${builtin(patch, "len", loop)}(${buffer.id}), ${codeOf(model, stride)})`;
      requireNoComments(patch, outerRange(loop.test));
      patch.replace({ start: loop.start, end: outerRange(loop.test).end }, `for ${at} in ${steps}`);
    } else insertBefore(patch, loop, [`${at} = 0`]);
    if (isNeeded) {
      if (!isProven(typeOf(model, buffer), "str", "bytes", "tuple"))
        patch.assume(
          `${model.quote(buffer)} may be a copy after the loop, even if nothing was taken from it`,
        );
      insertAfter(patch, loop, [`${buffer.id} = ${buffer.id}[${at}:]`]);
    }
    return true;
  },
};

/** A loop that reads the first item and then drops it is a `for` loop. */
function loopOverItems(patch: PatchBuilder, buffer: Name, loop: While, [cut]: readonly Cut[]): void {
  if (!cut || cut.head || integerValue(cut.width) !== 1) return patch.refuse("it takes more than one item");
  const reads = namesIn(loop.body).filter((name) => name.id === buffer.id && !contains(cut.statement, name));
  const stem = stemOf(buffer);
  const item = freshName(patch, loop, singularOf(stem) === stem ? "item" : singularOf(stem), "item", "entry");
  for (const { parent } of reads) {
    if (parent?.kind !== "Subscript" || integerValue(parent.index) !== 0 || binderOf(parent))
      return patch.refuse("it reads more than the first item");
    requireNoComments(patch, parent);
    patch.replace(parent, item);
  }
  removeUncommented(patch, cut.statement, "the comment on the cut would be lost");
  requireNoComments(patch, outerRange(loop.test));
  patch.replace({ start: loop.start, end: outerRange(loop.test).end }, `for ${item} in ${buffer.id}`);
}

/** The loop used to work on copies, and now works on the original. */
function requireSliceable(patch: PatchBuilder, buffer: Name, loop: For | While, cuts: readonly Cut[]): void {
  const { model } = patch;
  const { bindings, definite } = bindingsAt(model, model.variableOf(buffer) as Variable, loop);
  const type = joinAll(
    bindings.filter((each) => !contains(loop, each)).map(({ name }) => targetType(model, name)),
  );
  if (type.optional || type.kind === "none" || !definite)
    patch.refuse(`${model.quote(buffer)} may have no value to measure`);
  if (loop.kind === "For" && mentions(model, loop.iterable, variablesIn(model, buffer)))
    patch.refuse(`the loop also goes through ${model.quote(buffer)}`);
  if (isProven(type, "str", "bytes", "tuple")) return;
  if (!isProven(type, "list", "bytearray"))
    patch.assume(`${model.quote(buffer)} is a string, bytes, a list or a tuple`);
  requireStable(patch, buffer, loop, { except: cuts.map(({ statement }) => statement), shallow: true });
}

/** The width of a loop that takes the same amount at the end of each iteration until nothing is left, which `range` can count. */
function strideOf(
  model: Model,
  buffer: Name,
  loop: For | While,
  [cut, second]: readonly Cut[],
): Expr | undefined {
  if (loop.kind !== "While" || !cut || second || cut.statement.parent !== loop.body) return undefined;
  const isUntilEmpty = [buffer.id, `len(${buffer.id})`, `len(${buffer.id}) > 0`].includes(
    model.text(loop.test),
  );
  const isLastUse =
    namesIn(loop).every(({ id, start }) => id !== buffer.id || start < cut.statement.end) &&
    jumpsIn(loop.body, "Continue").every(({ start }) => start > cut.statement.start);
  const { width } = cut;
  const isFixed =
    width.kind === "Name" ? !varies(model, width, loopOf(model, loop)) : (integerValue(width) ?? 0) > 0;
  return isUntilEmpty && isLastUse && isFixed ? width : undefined;
}

/** How `part` is written once the buffer starts at `at`. The offset may be past the end, where the rest was empty. */
function readAtOffset(
  patch: PatchBuilder,
  part: Node,
  buffer: Name,
  at: string,
  exchange: (part: Node) => string | undefined,
): string | undefined {
  const { model } = patch;
  const isBuffer = (node: Node | undefined): boolean =>
    node?.kind === "Name" && model.variableOf(node) === model.variableOf(buffer);
  const isLength = (node: Node | undefined): boolean => isBuffer(callOf(model, node, "len")?.args[0]);
  const length = (): string => `${builtin(patch, "len", part)}(${buffer.id})`;
  const shifted = (position: Expr | undefined): string => {
    if (!position || integerValue(position) === 0) return at;
    requireNotNegative(patch, position);
    const code = substituted(model, position, exchange);
    const isLoose =
      position.kind === "Binary"
        ? !/^(?:[-+*%]|\/\/)$/.test(position.operator)
        : /^(?:Conditional|Logical|Compare)$/.test(position.kind);
    return `${at} + ${isLoose ? `(${code})` : code}`;
  };
  if (part.kind === "Subscript" && isBuffer(part.object) && !binderOf(part)) {
    const { index } = part;
    if (index.kind !== "Slice") return `${buffer.id}[${shifted(index)}]`;
    if (index.upper && !index.step) return `${buffer.id}[${shifted(index.lower)} : ${shifted(index.upper)}]`;
  }
  const method = methodCall(part);
  const [prefix, more] = method?.call.args ?? [];
  // An empty prefix is found in an empty rest, but not past the end.
  if (
    method?.name === "startswith" &&
    isBuffer(method.receiver) &&
    prefix?.kind === "String" &&
    prefix.text !== "" &&
    !more
  )
    return `${buffer.id}.startswith(${substituted(model, prefix, exchange)}, ${at})`;
  if (part.kind === "Compare" && part.operators.length === 1 && isLength(part.operands[0])) {
    const [operator, limit] = [
      part.operators[0] as string,
      constantValue(model, part.operands[1] as Expr) ?? -1,
    ];
    if (limit === 0 && /^(?:>|!=|==)$/.test(operator))
      return `${at} ${operator === "==" ? ">=" : "<"} ${length()}`;
    if (limit > 0) return `${length()} - ${at} ${operator} ${operandOf(model, part.operands[1] as Expr)}`;
  }
  if (part.kind === "Unary" && part.operator === "not" && isBuffer(part.operand))
    return asComparison(part, `${at} >= ${length()}`);
  if ((isBuffer(part) || isLength(part)) && contextOf(part as Expr).kind === "tested")
    return `${at} < ${length()}`;
  if (isLength(part)) return `${builtin(patch, "max", part)}(${length()} - ${at}, 0)`;
  if (isBuffer(part))
    patch.refuse(
      `the loop needs all that is left of ${model.quote(buffer)}, in ${model.quote(part.parent ?? part)}`,
    );
  return undefined;
}
