import { isKind, isProven } from "../../src/analysis/base/type.js";
import { accumulationAt } from "../../src/analysis/cost/accumulation.js";
import { assignedValue, binderOf, frameOf, targetsOf } from "../../src/analysis/semantic/binder.js";
import { ancestors, fieldOf } from "../../src/analysis/semantic/classes.js";
import { exitOf, isConditional } from "../../src/analysis/semantic/control-flow.js";
import { type Loop, wholeOf } from "../../src/analysis/semantic/loops.js";
import { conditionsAt } from "../../src/analysis/semantic/path-conditions.js";
import { callOf, integerValue, isConstant, namesIn } from "../../src/analysis/semantic/qualified-names.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { contextOf } from "../../src/analysis/semantic/use-context.js";
import { attributesNamed } from "../../src/analysis/types/call-graph.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import { classOf } from "../../src/analysis/types/infer-variable.js";
import { contains, type Range } from "../../src/source/text.js";
import type { Attribute, Call, Expr, Name, Node, Slice, Statement, Subscript } from "../../src/syntax/ast.js";
import { outerRange } from "../../src/syntax/nodes.js";
import { blockOf, descendants, enclosing, statementOf } from "../../src/syntax/walk.js";
import { requireNoComments, codeOf } from "../edit/expressions.js";
import { builtin } from "../edit/names-and-imports.js";
import { commentsIn, replaceStatements } from "../edit/statements.js";
import type { PatchBuilder, Rewrite } from "../patch.js";
import { requireLocal } from "../safety/collection-uses.js";
import { catchersOf } from "../safety/handlers.js";
import { requireOrdinaryOperand } from "../safety/operands.js";
import { requirePrivateNames } from "../safety/preconditions.js";
import { cutAt } from "../shared/front-cuts.js";
import { byteIn } from "../shared/pieces.js";

export const byteBuffer: Rewrite = {
  id: "bytearray",
  rules: ["inplace-concat", "repeated-copy"],
  summary: "Makes bytes that are read, cut or started again while they grow a `bytearray`",
  safeWhen: "the buffer is a local that is only ever given bytes; other code still gets `bytes`",
  perCall: true,
  apply(patch, evidence) {
    if (evidence.kind !== "accumulation" && evidence.kind !== "buffer") return false;
    const { model } = patch;
    const buffer = evidence.kind === "buffer" ? evidence.buffer : evidence.accumulation.target;
    const type = evidence.kind === "buffer" ? typeOf(model, buffer) : evidence.accumulation.type;
    if (type.kind !== "bytes" || (buffer.kind !== "Name" && buffer.kind !== "Attribute")) return false;
    const slow = evidence.kind === "buffer" ? evidence.node : evidence.accumulation.statement;
    if (
      !cutAt(model, targetsOf(statementOf(slow)).find((each) => model.sameCode(each, buffer)) ?? buffer) &&
      !accumulationAt(model, slow)
    )
      return false;

    const uses = usesOf(patch, buffer);
    const writes = uses.filter((use) => binderOf(use));
    if (!writes.some((write) => isStart(model, write)))
      patch.refuse(`${model.quote(buffer)} is made elsewhere`);
    const converted = writes.filter(
      (write) => isStart(model, write) && !isEmptyBytes(model, assignedValue(write)),
    );
    if (converted.length > MAX_CONVERTED_STARTS)
      patch.refuse(
        `each of the ${converted.length} values that ${model.quote(buffer)} starts from would need converting`,
      );
    const mayBeNone = writes.some((write) => isConstant(assignedValue(write), "None"));
    const replaced = writes.flatMap((write) => convertWrite(patch, write) ?? []);
    if (
      statementOf(slow).kind !== "AugAssign" &&
      !replaced.some((range) => range.start === statementOf(slow).start)
    )
      patch.refuse("a `bytearray` would be copied there too");
    for (const use of uses) {
      if (binderOf(use) || replaced.some((range) => contains(range, use))) continue;
      const shown = shownPart(model, use);
      if (!shown) continue;
      if (shown === use && mayBeNone && !isSetAt(model, use, writes))
        patch.refuse(`${model.quote(use)} may be \`None\` where it is handed on`);
      if (
        isWholeCopy(shown, use) &&
        contains(wholeOf(evidence.loop), use) &&
        !endsMessage(model, use, writes, evidence.loop)
      )
        patch.refuse(`each iteration needs all of ${model.quote(use)} as bytes`);
      patch.insert(shown.start, `${builtin(patch, "bytes", use)}(`);
      patch.insert(shown.end, ")");
    }
    return true;
  },
};

const MAX_CONVERTED_STARTS = 1;

function isEmptyBytes(model: Model, value: Expr | undefined): boolean {
  return (
    (value?.kind === "String" && value.text === "") ||
    (value !== undefined && model.text(value) === "bytes()")
  );
}

/** It gives the buffer a value that does not come from the buffer, which is where its type is chosen. */
function isStart(model: Model, write: Expr): boolean {
  const value = assignedValue(write);
  return (
    value !== undefined &&
    !isConstant(value, "None") &&
    !descendants(value).some((part) => model.sameCode(part, write))
  );
}

function usesOf(patch: PatchBuilder, buffer: Name | Attribute): Expr[] {
  const { model } = patch;
  if (buffer.kind === "Name") {
    const variable = requireLocal(patch, buffer);
    requirePrivateNames(patch, buffer);
    if (variable.scope === model.scopes.module)
      patch.assume(`no other module uses \`${buffer.id}\` as bytes`);
    return [...new Set([...variable.bindings.map(({ name }) => name), ...variable.reads])];
  }
  const owner = classOf(model, buffer.object) ?? patch.refuse(`${model.quote(buffer)} is made elsewhere`);
  const { targets, uses } = fieldOf(model, owner, buffer.name);
  patch.requireInFile(...targets, ...uses);
  if (targets.some(({ kind }) => kind === "Name")) patch.refuse(`${model.quote(buffer)} is made elsewhere`);
  const isOfAnother = ({ object }: Attribute): boolean => {
    const other = classOf(model, object);
    return (
      other !== undefined &&
      !ancestors(model, other).includes(owner) &&
      !ancestors(model, owner).includes(other)
    );
  };
  if (!attributesNamed(model, buffer.name).every((use) => uses.includes(use) || isOfAnother(use)))
    patch.refuse(`${model.quote(buffer)} may also be used outside its class`);
  patch.assume(`no other module uses \`${buffer.name}\` as bytes`);
  return uses;
}

/** Returns the code that it has written anew, if that holds reads of the buffer. */
function convertWrite(patch: PatchBuilder, target: Expr): Range | undefined {
  const { model } = patch;
  const statement = binderOf(target) as Node;
  const name = model.text(target);
  if (statement.kind === "AugAssign" && statement.operator === "+") {
    requireOrdinaryOperand(patch, typeOf(model, statement.value), "bytes", model.quote(statement.value));
    const byte = byteIn(model, statement.value);
    if (byte && commentsIn(model, statement).length === 0) {
      patch.replace({ start: target.end, end: outerRange(byte).start }, ".append(");
      patch.replace({ start: outerRange(byte).end, end: statement.end }, ")");
    }
    return undefined;
  }
  const value = assignedValue(target);
  if (statement.kind !== "Assign" || statement.targets.length > 1 || !value)
    return patch.refuse(`${model.quote(target)} comes from elsewhere`);
  redeclareInComment(patch, statement);
  const declared = statement.annotation && namesIn(statement.annotation).find(({ id }) => id === "bytes");
  if (declared) patch.replace(declared, builtin(patch, "bytearray", target));
  else if (statement.annotation) patch.refuse(`${model.quote(target)} is declared as something else`);

  const isRead = (node: Node): boolean => node.kind === target.kind && model.sameCode(node, target);
  const cut = cutAt(model, target);
  if (cut && !cut.head && !typeOf(model, cut.width).optional) {
    requireNoComments(patch, statement);
    const range = { start: statement.start, end: outerRange(cut.width).start };
    patch.replace(range, `del ${name}[:${gapBefore(cut.width)}`);
    patch.replace({ start: outerRange(cut.width).end, end: statement.end }, "]");
    return range;
  }
  if (
    cut?.head &&
    descendants(statement).filter(isRead).length === 3 &&
    cut.head.value.kind === "Subscript" &&
    cut.head.value.index.kind === "Slice" &&
    isRead(cut.head.value.object)
  ) {
    replaceStatements(patch, statement, statement, [
      `${model.text(cut.head.target)} = ${builtin(patch, "bytes", target)}(${codeOf(model, cut.head.value)})`,
      `del ${name}[:${gapBefore(cut.width)}${codeOf(model, cut.width)}]`,
    ]);
    return statement;
  }
  const step = accumulationAt(model, statement);
  if (
    step?.form === "operator" &&
    step.before.length === 0 &&
    step.after.length === 1 &&
    !statement.annotation &&
    !value.parens &&
    !step.previous.parens
  ) {
    const piece = step.after[0] as Expr;
    const range = { start: statement.start, end: outerRange(piece).start };
    requireOrdinaryOperand(patch, typeOf(model, piece), "bytes", model.quote(piece));
    requireNoComments(patch, range);
    patch.replace(range, `${name} += `);
    return range;
  }
  if (step) patch.refuse(`${model.quote(target)} does not simply grow at its end`);
  if (isConstant(value, "None")) return undefined;
  if (value.kind === "Subscript" && value.index.kind === "Slice" && isRead(value.object)) return value.object;
  const type = typeOf(model, value);
  if (!isKind(type, "bytes", "unknown") || type.optional)
    patch.refuse(`${model.quote(target)} is also given something other than bytes`);
  if (!isProven(type, "bytes")) patch.assume(`${model.quote(value)} is bytes`);
  const maker = builtin(patch, "bytearray", target);
  if (isEmptyBytes(model, value)) patch.replace(value, `${maker}()`);
  else {
    patch.insert(value.start, `${maker}(`);
    patch.insert(value.end, ")");
  }
  return undefined;
}

/** As Black spaces a slice. */
function gapBefore(bound: Expr): string {
  return bound.kind === "Name" || bound.kind === "Number" ? "" : " ";
}

function redeclareInComment(patch: PatchBuilder, { end }: Statement): void {
  const { source } = patch.model.file;
  const restOfLine = source.slice({
    start: end,
    end: source.lineStart(source.lineOf(end)) + source.lineText(source.lineOf(end)).length,
  });
  const before = /^\s*#\s*type:[^#]*?\b(?=bytes\b)/.exec(restOfLine)?.[0];
  if (before)
    patch.replace({ start: end + before.length, end: end + before.length + "bytes".length }, "bytearray");
}

/** They give the same for both types, and keep no hold on the buffer. */
const SAME_METHODS = /^(?:startswith|endswith|r?find|r?index|count|decode|hex|is[a-z]+)$/;
const SAME_FUNCTIONS = [
  "len",
  "bool",
  "bytes",
  "int",
  "float",
  "int.from_bytes",
  "struct.unpack",
  "struct.unpack_from",
];

/** The buffer, or the slice of it, whose type other code would see. */
function shownPart(model: Model, part: Expr): Expr | undefined {
  const role = contextOf(part);
  switch (role.kind) {
    case "tested":
    case "searched":
      return undefined;
    case "compared":
      return role.node.operands.every(
        (side) =>
          side === part ||
          side.kind === "String" ||
          isConstant(side, "None") ||
          (isProven(typeOf(model, side), "bytes") &&
            !role.node.operators.some((each) => each.startsWith("is"))),
      )
        ? undefined
        : part;
    case "indexed":
      return role.node.index.kind === "Slice" ? shownPart(model, role.node) : undefined;
    case "method":
      return SAME_METHODS.test(role.name) ? undefined : part;
    case "argument":
      return callOf(model, role.call, ...SAME_FUNCTIONS) || isDecoding(model, role.call) ? undefined : part;
    default:
      return part;
  }
}

/** `str` with an encoding. Without one it would show the type's name. */
function isDecoding(model: Model, call: Call): boolean {
  return (
    callOf(model, call, "str") !== undefined &&
    call.args.length + call.keywords.filter(({ name }) => name).length > 1
  );
}

function isWholeCopy(shown: Expr, use: Expr): boolean {
  if (shown === use) return true;
  const { lower, upper } = (shown as Subscript).index as Slice;
  return upper ? (integerValue(upper) ?? 0) < 0 : lower?.kind !== "Unary";
}

/** After this use the loop is left or the buffer is started again, so each byte is copied once. */
function endsMessage(model: Model, use: Expr, writes: readonly Expr[], loop: Loop): boolean {
  const statement = statementOf(use);
  const block = blockOf(statement);
  const restarts = (write: Expr): boolean =>
    statementOf(write).parent === block &&
    write.start >= statement.start &&
    statementOf(write).kind === "Assign" &&
    !accumulationAt(model, statementOf(write)) &&
    !cutAt(model, write);
  // A parse that fails until the message is whole is tried in every iteration.
  if (
    catchersOf(model, use).some(
      (catcher) =>
        catcher.kind === "Try" &&
        catcher.handlers.length > 0 &&
        catcher.body === block &&
        contains(wholeOf(loop), catcher),
    )
  )
    return false;
  const isEachPass = !isConditional(statement, wholeOf(loop));
  const leaves =
    exitOf(block) === "return" || (exitOf(block) === "break" && enclosing(use, "For", "While") === loop.node);
  return writes.some(restarts) || (leaves && !isEachPass);
}

/** An addition or a test on the way here has shown that the buffer is not `None`, and nothing has cleared it since. */
function isSetAt(model: Model, use: Expr, writes: readonly Expr[]): boolean {
  const additions = writes.filter(
    (write) => binderOf(write)?.kind === "AugAssign" && contains(blockOf(statementOf(write)), use),
  );
  const tests = conditionsAt(use, frameOf(use)).flatMap(({ test, holds }) => {
    const code = model.text(use);
    return (holds ? [code, `${code} is not None`] : [`${code} is None`]).includes(model.text(test))
      ? test
      : [];
  });
  const loop = enclosing(use, "For", "While");
  return [...additions, ...tests].some(
    (proof) =>
      proof.end <= use.start &&
      (!loop || contains(loop, proof)) &&
      !writes.some(
        (write) =>
          write.start > proof.start &&
          statementOf(write).end <= use.start &&
          isConstant(assignedValue(write), "None"),
      ),
  );
}
