import { importsFrom } from "../../src/analysis/effects/io.js";
import { instanceAttributesOf } from "../../src/analysis/patterns/memory-retention.js";
import { binderOf } from "../../src/analysis/semantic/binder.js";
import { classNamed, memberOf, methodOf } from "../../src/analysis/semantic/classes.js";
import { callOf } from "../../src/analysis/semantic/qualified-names.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import type { ClassDef, Expr, Statement } from "../../src/syntax/ast.js";
import { descendants, sibling } from "../../src/syntax/walk.js";
import { quoteOf, bracketed } from "../edit/expressions.js";
import { insertBefore, requireOwnLine } from "../edit/statements.js";
import type { PatchBuilder, Rewrite } from "../patch.js";

export const slots: Rewrite = {
  id: "slots",
  rules: ["missing-slots"],
  summary: "Lists the attributes in `__slots__`, or gives a dataclass `slots=True`",
  safeWhen: "never: code in other files may give an instance other attributes, or refer to it weakly",
  apply(patch: PatchBuilder, evidence) {
    if (evidence.kind !== "bulk-class") return false;
    const { model } = patch;
    const { definition } = evidence;
    const [decorator] = definition.decorators;
    const names = instanceAttributesOf(model, definition);
    const isDeclared = (name: string): boolean => memberOf(model, definition, name) !== undefined;
    const clash = names.find((name) => isDeclared(name) !== (decorator !== undefined));
    if (clash)
      patch.refuse(
        `\`${clash}\` is ${decorator ? "not a field" : "also an attribute"} of the class, so it cannot be a slot`,
      );
    requireOnlySlotsUsed(patch, definition, (name) => (decorator ? isDeclared(name) : names.includes(name)));
    patch.assume(
      `no other code gives an instance of \`${definition.name.id}\` other attributes, reads its \`__dict__\`, unpickles an old one or refers to it weakly`,
    );
    if (decorator) addOption(patch, decorator, definition);
    else addSlots(patch, definition, names);
    return true;
  },
};

function requireOnlySlotsUsed(
  patch: PatchBuilder,
  definition: ClassDef,
  isSlot: (name: string) => boolean,
): void {
  const { model } = patch;
  if (importsFrom(model, /^weakref$/)) patch.refuse("the file uses weak references, which slots rule out");
  const isInstance = (expr: Expr | undefined): boolean =>
    expr !== undefined && typeOf(model, expr).definition === definition;
  for (const node of model.file.nodes) {
    const needsDict =
      node.kind === "Attribute"
        ? (node.name === "__dict__" ||
            (binderOf(node) && !isSlot(node.name) && !methodOf(model, definition, node.name))) &&
          isInstance(node.object)
        : isInstance(callOf(model, node, "vars", "setattr")?.args[0]);
    if (needsDict) patch.refuse(`${model.quote(node)} needs the instance's \`__dict__\``);
    if (node.kind === "Attribute" && isSlot(node.name) && classNamed(model, node.object) === definition)
      patch.refuse(`${model.quote(node)} would be the slot, and no longer a value`);
  }
}

function addOption(patch: PatchBuilder, decorator: Expr, definition: ClassDef): void {
  if (descendants(definition).some((node) => callOf(patch.model, node, "super")))
    patch.refuse("`slots=True` makes a new class, which `super()` does not follow");
  const last = decorator.kind === "Call" ? decorator.keywords.at(-1) : undefined;
  if (last) patch.insert(last.end, ", slots=True");
  else if (decorator.kind === "Call") patch.insert(decorator.end - 1, "slots=True");
  else patch.insert(decorator.end, "(slots=True)");
}

function addSlots(patch: PatchBuilder, definition: ClassDef, names: readonly string[]): void {
  const { model } = patch;
  const first = definition.body.statements[0] as Statement;
  requireOwnLine(patch, first);
  const quote = quoteOf(model);
  const items = names.map((name) => `${quote}${name}${quote},`);
  const flat = bracketed(model, first, "__slots__ = (", items, ")");
  const line = names.length > 1 ? flat.replace(/,\)$/, ")") : flat;
  // A line end in the text leaves the blank line without trailing spaces.
  const lineEnd = model.file.source.lineEndAt(first.start);
  const isDocstring = first.kind === "ExprStatement" && first.value.kind === "String";
  insertBefore(patch, (isDocstring && sibling(first, 1)) || first, [line + lineEnd]);
}
