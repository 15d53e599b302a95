// What the rewrites that fold a filling loop into one expression have in common.

import { effectsOf } from "../../src/analysis/effects/side-effects.js";
import { type Filling, partsOf } from "../../src/analysis/patterns/comprehension-loops.js";
import type { Variable } from "../../src/analysis/semantic/binder.js";
import { statementsIn } from "../../src/analysis/semantic/control-flow.js";
import { variablesIn } from "../../src/analysis/semantic/qualified-names.js";
import { reachingBindings } from "../../src/analysis/semantic/reaching-definitions.js";
import { contains, type Range, startingIn } from "../../src/source/text.js";
import type { Assign, Expr, For, Node, Statement } from "../../src/syntax/ast.js";
import { outerRange } from "../../src/syntax/nodes.js";
import { blockOf, descendants, sibling } from "../../src/syntax/walk.js";
import { clauseCode, requireNoComments, codeOf, bracketed } from "../edit/expressions.js";
import {
  indentUnit,
  lineIndentation,
  removeStatement,
  replaceStatements,
  requireOwnLine,
} from "../edit/statements.js";
import type { PatchBuilder } from "../patch.js";
import { requireLocal } from "../safety/collection-uses.js";
import { catchersOf } from "../safety/handlers.js";
import { requireAnyFrame } from "../safety/inner-frame.js";
import { requirePrivateNames, requireUnreadAfter } from "../safety/preconditions.js";

const NESTED_AWAIT = 11;

/** The loop's variables may vanish with it. */
export function requireDisposableTargets(patch: PatchBuilder, { loop, headers }: Filling): void {
  const { model } = patch;
  const loops = headers.filter((header) => header.kind === "For");
  const variables = new Set(loops.flatMap(({ target }) => [...variablesIn(model, target)]));
  requirePrivateNames(patch, loop);
  requireUnreadAfter(patch, variables, loop);
  for (const variable of variables) {
    for (const read of startingIn(variable.reads, loop)) {
      // Only the first iterable of a comprehension sees the variables around it.
      const isSound = contains(loop.iterable, read)
        ? reachingBindings(model, read).every((binding) => !contains(loop, binding))
        : loops.some(({ target, body }) => contains(body, read) && variablesIn(model, target).has(variable));
      if (!isSound) patch.refuse(`\`${variable.name}\` is read before the loop sets it`);
    }
  }
}

/** The `for` and `if` clauses of a comprehension that runs as the loop does. */
export function clausesOf(patch: PatchBuilder, filling: Filling): string[] {
  const { model } = patch;
  for (const part of partsOf(filling)) {
    requireAnyFrame(patch, part);
    const waitsWithin = (node: Node): boolean =>
      node.kind === "Comprehension" && effectsOf(model, [node]).some(({ kind }) => kind === "suspend");
    if (patch.python < NESTED_AWAIT && descendants(part).some(waitsWithin))
      patch.refuse("before Python 3.11, a comprehension that waits cannot stand inside another");
  }
  const tight = (expr: Expr): string => clauseCode(expr, movedCode(patch, expr, filling.loop));
  return filling.headers.map((header) => {
    if (header.kind === "Branch") return `if ${tight(header.test)}`;
    requireNoComments(patch, header.target);
    return `${header.isAsync ? "async " : ""}for ${model.text(header.target)} in ${tight(header.iterable)}`;
  });
}

/** An expression's code, with its later lines moved to one level inside `loop`. */
export function movedCode(patch: PatchBuilder, expr: Expr, loop: For): string {
  const { model } = patch;
  requireNoComments(patch, expr);
  // Inside the new brackets, a line break needs no parentheses of its own.
  const code = expr.kind === "Tuple" ? codeOf(model, expr) : model.text(expr);
  if (!/[\r\n]/.test(code)) return code;
  if (descendants(expr).some((node) => node.kind === "String" && /"""|'''|\\[\r\n]/.test(model.text(node))))
    patch.refuse("a string in it spans several lines");
  const from = lineIndentation(model, expr.start);
  return code.replaceAll(`\n${from}`, `\n${requireOwnLine(patch, loop)}${indentUnit(model, loop)}`);
}

/** Puts `lines` in the loop's place, and that of `first` if it is the statement before. */
export function replaceLoop(
  patch: PatchBuilder,
  loop: For,
  lines: readonly string[],
  first: Statement = loop,
): void {
  const { model } = patch;
  requireOwnLine(patch, first);
  const comments = startingIn(model.file.comments, { start: first.start, end: loop.end });
  if (
    comments.some((comment) =>
      /#\s*(?:type:|noqa|pragma|pylint:|pyright:|fmt:|nosec|alnoms)/.test(model.text(comment)),
    )
  )
    patch.refuse("a comment for another tool would leave the line that it is about");
  replaceStatements(patch, first, loop, lines);
}

/** Replaces the loop and the empty start with one assignment of `parts` in brackets. */
export function assignAtOnce(
  patch: PatchBuilder,
  filling: Filling,
  start: Assign,
  opener: string,
  parts: readonly string[],
  closer: string,
): void {
  const { model } = patch;
  const { loop, collection } = filling;
  requireDisposableTargets(patch, filling);
  requireSeenOnlyWhole(patch, requireLocal(patch, collection), start, loop);
  const head = { start: start.start, end: outerRange(start.value as Expr).start };
  requireNoComments(patch, start);
  const assignment = bracketed(model, loop, model.text(head) + opener, parts, closer);
  if (sibling(start, 1) === loop) return replaceLoop(patch, loop, [assignment], start);
  requireOwnLine(patch, start);
  const comment = removeStatement(patch, start).slice(start.end - start.start);
  const { source } = model.file;
  if (comment.trim() !== "" || /^\s*#/.test(source.lineText(Math.max(1, source.lineOf(start.start) - 1))))
    patch.refuse(`the comment on \`${collection.id}\` would be parted from it`);
  replaceLoop(patch, loop, [assignment]);
}

/** The collection now comes to be only once the loop is done, so no path may reach a read without that. */
function requireSeenOnlyWhole(patch: PatchBuilder, variable: Variable, start: Assign, loop: For): void {
  const { model } = patch;
  const block = blockOf(loop);
  const between = startingIn(block.statements, { start: start.end, end: loop.start });
  const maySkip =
    catchersOf(model, loop).length > 0 ||
    between.some((statement) =>
      statementsIn(statement).some(({ kind }) => kind === "Break" || kind === "Continue"),
    );
  const isElsewhere = (use: Range): boolean => !contains({ start: start.start, end: block.end }, use);
  const isSeen =
    variable.reads.some(
      (read) => isElsewhere(read) && reachingBindings(model, read).some(({ node }) => node === start),
    ) || variable.bindings.some((binding) => binding.node.kind === "Delete" && isElsewhere(binding));
  if (maySkip && isSeen)
    patch.refuse(`\`${variable.name}\` may be read although the loop was skipped or cut short`);
}
