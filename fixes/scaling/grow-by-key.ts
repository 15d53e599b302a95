import { isKind, isProven, itemOf, type Type, UNKNOWN } from "../../src/analysis/base/type.js";
import { emptyKindOf } from "../../src/analysis/effects/dict-defaults.js";
import { varies } from "../../src/analysis/loops/invariance.js";
import { loopsAround } from "../../src/analysis/semantic/loops.js";
import { callOf, methodCall } from "../../src/analysis/semantic/qualified-names.js";
import { startOf } from "../../src/analysis/semantic/reaching-definitions.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { contextOf } from "../../src/analysis/semantic/use-context.js";
import { isFresh } from "../../src/analysis/types/escape-analysis.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import { contains, startingIn } from "../../src/source/text.js";
import type { Assign, Expr, Name, Statement } from "../../src/syntax/ast.js";
import { enclosing, sibling, statementOf } from "../../src/syntax/walk.js";
import { declaration, hasTypeComment } from "../edit/annotations.js";
import { requireNoComments, quoteOf, codeOf } from "../edit/expressions.js";
import { freshName, singularOf, stemOf } from "../edit/names-and-imports.js";
import { insertAfter, insertBefore, removeStatement } from "../edit/statements.js";
import type { PatchBuilder, Rewrite } from "../patch.js";
import {
  isEmptyList,
  isEmptyString,
  isSizeOnly,
  requireLocal,
  requireRunsOn,
  requireUnobserved,
} from "../safety/collection-uses.js";
import { catchersOf, requireNoPartialReads } from "../safety/handlers.js";
import { outermostLoop } from "../safety/hoist-point.js";
import { requirePrivateNames, requirePure } from "../safety/preconditions.js";

export const growByKey: Rewrite = {
  id: "grow-by-key",
  rules: ["inplace-concat"],
  summary:
    "Appends to the list under each key, or collects each entry's text in a list that is joined after the loop",
  safeWhen: "the dict or list is made in the function, and the loop only starts its entries and adds to them",
  apply(patch, evidence) {
    if (evidence.kind !== "accumulation") return false;
    const { model } = patch;
    const { target, type, statement } = evidence.accumulation;
    if (target.kind !== "Subscript" || target.object.kind !== "Name" || !isKind(type, "list", "str", "bytes"))
      return false;
    const table = target.object;
    const variable = requireLocal(patch, table);
    const loop = outermostLoop(model, statement, evidence.loop, (outer) => !varies(model, table, outer)).node;
    if (loop.kind !== "For" && loop.kind !== "While") return false;
    const start = startOf(model, variable, loop);
    const isNew =
      start &&
      (start.value.kind !== "Call" || callOf(model, start.value, "dict", "list")) &&
      emptyKindOf(model, start.value);
    const { kind, origin } = typeOf(model, table);
    if (
      (kind !== "dict" && kind !== "list") ||
      /default|ordered|counter/i.test(origin ?? "") ||
      (type.kind === "list" && !isNew)
    )
      return patch.refuse(
        `${model.quote(table)} does not start as an empty ${kind === "list" ? "list" : "dict"} just before the loop`,
      );
    requirePrivateNames(patch, loop);
    requireUnobserved(patch, table, loop, statement, []);
    if (startingIn(variable.bindings, loop).length > 0)
      patch.refuse(`${model.quote(table)} is also assigned in the loop`);
    requireNoPartialReads(patch, variable, loop);

    const reads = startingIn(variable.reads, loop);
    const writes = [...new Set(reads.map((read) => statementOf(read)))].flatMap(
      (each) => writeAt(model, each, table) ?? [],
    );
    const looks = reads.filter((read) => !writes.some(({ uses }) => uses.includes(read)));
    const isAboutKeys = (read: Name): boolean =>
      isSizeOnly(model, read) || (kind === "dict" && contextOf(read).kind === "searched");
    if (
      !looks.every((read) => isAboutKeys(read) && !writes.some((write) => contains(write.statement, read))) ||
      !writes.some((write) => write.statement === statement)
    )
      patch.refuse(`the entries of ${model.quote(table)} are read while they are being built`);
    for (const write of writes) requireNoComments(patch, write.statement);

    if (type.kind === "list") {
      for (const write of writes) growList(patch, write, table.id);
      return true;
    }
    requireRunsOn(patch, loop, variable);
    const parts = freshName(patch, loop, `${singularOf(stemOf(table))}_parts`, "parts");
    for (const [index, write] of writes.entries()) {
      const [before, after] = [writes[index - 1], writes[index + 1]];
      if (after && startsFor(model, write, after)) removeStatement(patch, write.statement);
      else
        collectText(
          patch,
          before && startsFor(model, before, write) ? { ...write, otherwise: before.value } : write,
          parts,
          type.kind,
        );
    }
    for (const look of looks) patch.replace(look, parts);
    const join = `${type.kind === "bytes" ? "b" : ""}${quoteOf(model).repeat(2)}.join(pieces)`;
    const joined =
      kind === "dict"
        ? `{key: ${join} for key, pieces in ${parts}.items()}`
        : `[${join} for pieces in ${parts}]`;
    const next = sibling(loop, 1);
    if (
      start &&
      isNew &&
      next?.kind === "Return" &&
      next.value &&
      model.sameCode(next.value, table) &&
      catchersOf(model, loop).length === 0
    ) {
      startAsParts(patch, start.statement as Assign, parts, kind, type.kind);
      patch.replace(next.value, joined);
      return true;
    }
    if (start && isNew) {
      insertAfter(patch, loop, [
        `${startAsParts(patch, start.statement as Assign, parts, kind, type.kind)} = ${joined}`,
      ]);
      return true;
    }
    const entry = kind === "dict" ? (typeOf(model, table).value ?? UNKNOWN) : itemOf(typeOf(model, table));
    if (entry.optional || !isKind(entry, type.kind, "unknown"))
      patch.refuse(`${model.quote(table)} also holds something other than text`);
    if (!isProven(typeOf(model, table), kind) || !isProven(entry, type.kind))
      patch.assume(
        `${model.quote(table)} is a ${kind} of ${type.kind === "str" ? "strings" : "bytes"} before the loop`,
      );
    insertBefore(patch, loop, [
      `${parts} = ${kind === "dict" ? `{key: [text] for key, text in ${table.id}.items()}` : `[[text] for text in ${table.id}]`}`,
    ]);
    insertAfter(patch, loop, [`${table.id} = ${joined}`]);
    return true;
  },
};

/** `table.setdefault(key, "")` just before `table[key] += name`, which one statement can do. */
function startsFor(model: Model, start: Write, addition: Write): boolean {
  return (
    start.form === "setdefault" &&
    addition.statement.kind === "AugAssign" &&
    addition.statement === sibling(start.statement, 1) &&
    start.key?.kind === "Name" &&
    model.sameCode(start.key, addition.key as Expr) &&
    isEmptyString(start.value) &&
    !model.file.source.lineText(model.file.source.lineOf(start.statement.end)).includes("#") &&
    !enclosing(start.statement, "Try")
  );
}

/** Makes the empty table the one of parts, and returns how it was declared. */
function startAsParts(
  patch: PatchBuilder,
  maker: Assign,
  parts: string,
  kind: "dict" | "list",
  text: string,
): string {
  const { model } = patch;
  const name = model.text(maker.targets[0] as Expr);
  const annotation = maker.annotation && model.text(maker.annotation);
  const ofParts = annotation?.replace(new RegExp(`\\b${text}\\]$`), `list[${text}]]`);
  if (hasTypeComment(model, maker)) patch.refuse(`a comment declares the type of \`${name}\``);
  requireNoComments(patch, maker);
  patch.replace(
    maker,
    declaration(
      patch,
      maker,
      parts,
      ofParts === annotation ? undefined : ofParts,
      kind === "dict" ? "{}" : "[]",
    ),
  );
  return annotation ? `${name}: ${annotation}` : name;
}

/** A statement that starts an entry of the table, or adds to one. */
interface Write {
  statement: Statement;
  form: "add" | "assign" | "append" | "setdefault";
  key: Expr | undefined;
  value: Expr;
  /** The default in `table.get(key, default) + value`. */
  otherwise?: Expr | undefined;
  /** The reads of the table that this accounts for. */
  uses: Expr[];
}

function writeAt(model: Model, statement: Statement, table: Name): Write | undefined {
  const method = statement.kind === "ExprStatement" ? methodCall(statement.value) : undefined;
  if (method && model.sameCode(method.receiver, table)) {
    const { name, call, receiver } = method;
    const value = call.args.at(-1);
    const isKnown =
      (name === "append" && call.args.length === 1) || (name === "setdefault" && call.args.length === 2);
    return isKnown && value && value.kind !== "Starred"
      ? { statement, form: name, key: name === "append" ? undefined : call.args[0], value, uses: [receiver] }
      : undefined;
  }
  if (
    statement.kind !== "AugAssign" &&
    (statement.kind !== "Assign" || statement.targets.length > 1 || statement.annotation)
  )
    return undefined;
  const target = statement.kind === "Assign" ? statement.targets[0] : statement.target;
  const { value } = statement;
  if (
    target?.kind !== "Subscript" ||
    target.index.kind === "Slice" ||
    !model.sameCode(target.object, table) ||
    !value
  )
    return undefined;
  const common = { statement, key: target.index };
  if (statement.kind === "AugAssign")
    return statement.operator === "+" ? { ...common, form: "add", value, uses: [target.object] } : undefined;
  if (value.kind !== "Binary" || value.operator !== "+")
    return { ...common, form: "assign", value, uses: [target.object] };
  const get = methodCall(value.left);
  const [key, otherwise] = get?.name === "get" && model.sameCode(get.receiver, table) ? get.call.args : [];
  const old =
    key && otherwise && model.sameCode(key, target.index)
      ? get?.receiver
      : value.left.kind === "Subscript" && model.sameCode(value.left, target)
        ? value.left.object
        : undefined;
  return old
    ? { ...common, form: "add", value: value.right, otherwise, uses: [target.object, old] }
    : { ...common, form: "assign", value, uses: [target.object] };
}

/** The entry that an addition goes to. Its key is now worked out once, and a default is stored before the addition is. */
function entryOf(patch: PatchBuilder, { statement, key, otherwise }: Write, table: string): string {
  const { model } = patch;
  if (statement.kind === "Assign" && key?.kind !== "Name") requirePure(patch, key as Expr);
  if (!otherwise) return `${table}[${model.text(key as Expr)}]`;
  if (!isEmptyList(model, otherwise) && !isEmptyString(otherwise))
    patch.refuse("an entry does not start empty");
  if (catchersOf(model, statement).some((catcher) => loopsAround(model, catcher).length > 0))
    patch.refuse("an exception would leave an empty entry behind");
  return `${table}.setdefault(${codeOf(model, key as Expr)}, [])`;
}

function growList(patch: PatchBuilder, write: Write, table: string): void {
  const { model } = patch;
  const { statement, form, value } = write;
  if (form !== "add") {
    if (!isFresh(model, value) || !isProven(typeOf(model, value), "list"))
      patch.refuse(`other code may hold ${model.quote(value)}, and would see it change`);
    return;
  }
  if (statement.kind === "AugAssign") return;
  const [only, more] = value.kind === "List" ? value.items : [];
  const isOne = only && !more && only.kind !== "Starred";
  if (!isOne && !isProven(typeOf(model, value), "list")) patch.assume(`${model.quote(value)} is a list`);
  patch.replace(
    statement,
    `${entryOf(patch, write, table)}.${isOne ? "append" : "extend"}(${codeOf(model, isOne ? only : value)})`,
  );
}

function collectText(patch: PatchBuilder, write: Write, parts: string, kind: Type["kind"]): void {
  const { model } = patch;
  const { statement, form, key, value } = write;
  const type = typeOf(model, value);
  if (!isKind(type, kind, "unknown") || type.optional)
    patch.refuse(`${model.quote(value)} may be something other than text`);
  if (!isProven(type, kind))
    patch.assume(`${model.quote(value)} is ${kind === "str" ? "a string" : "bytes"}`);
  const code = codeOf(model, value);
  const first = isEmptyString(value) ? "[]" : `[${code}]`;
  if (form === "add") patch.replace(statement, `${entryOf(patch, write, parts)}.append(${code})`);
  else if (form === "assign") patch.replace(statement, `${parts}[${model.text(key as Expr)}] = ${first}`);
  else patch.replace(statement, `${parts}.${form}(${key ? `${codeOf(model, key)}, ` : ""}${first})`);
}
