// Edits that add, move and remove whole statements, in the file's own indentation and line ends.

import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { type Range, startingIn } from "../../src/source/text.js";
import type { Block, Node, Statement } from "../../src/syntax/ast.js";
import { blockOf, descendants, sibling } from "../../src/syntax/walk.js";
import type { PatchBuilder } from "../patch.js";

export function lineStartOf({ file: { source } }: Model, offset: number): number {
  return source.lineStart(source.lineOf(offset));
}

function lineEndOf({ file: { source } }: Model, offset: number): number {
  const line = source.lineOf(offset);
  return source.lineStart(line) + source.lineText(line).length;
}

/** The white space at the start of the line that holds `offset`. */
export function lineIndentation({ file: { source } }: Model, offset: number): string {
  return /^[ \t]*/.exec(source.lineText(source.lineOf(offset)))?.[0] ?? "";
}

/** The white space before a statement; `undefined` if other code shares its line. */
export function indentationOf(model: Model, { start }: Range): string | undefined {
  const lineStart = lineStartOf(model, start);
  const before = model.text({ start: lineStart, end: start });
  const isContinued = /^[^#]*\\(?:\r\n?|\n)$/.test(
    model.text({ start: lineStartOf(model, Math.max(0, lineStart - 1)), end: lineStart }),
  );
  return /^[ \t\f]*$/.test(before) && !isContinued ? before : undefined;
}

function endsLine(model: Model, { end }: Range): boolean {
  return /^[ \t\f]*(?:#.*)?$/s.test(model.text({ start: end, end: lineEndOf(model, end) }));
}

export function requireOwnLine(patch: PatchBuilder, statement: Range): string {
  return (
    indentationOf(patch.model, statement) ?? patch.refuse("the statement shares its line with other code")
  );
}

/** One level of indentation, as the code around `node` has it. */
export function indentUnit(model: Model, node: Node): string {
  const around: Node[] = [];
  for (let outer: Node | undefined = node; outer; outer = outer.parent)
    around.push("body" in outer ? outer.body : outer);
  for (const block of around) {
    const inner =
      block.kind === "Block" && block.statements[0] ? indentationOf(model, block.statements[0]) : undefined;
    const outer = block.parent && lineIndentation(model, block.parent.start);
    if (inner && outer !== undefined && inner.length > outer.length) return inner.slice(outer.length);
  }
  return "    ";
}

/** In `lines`, each leading tab stands for one level of indentation. */
function indented(model: Model, at: Statement, indentation: string, lines: readonly string[]): string[] {
  return lines.map(
    (line) => indentation + line.replace(/^\t+/, (tabs) => indentUnit(model, at).repeat(tabs.length)),
  );
}

function requireSimple(patch: PatchBuilder, lines: readonly string[]): void {
  if (lines.some((line) => /^[\t#]/.test(line)))
    patch.refuse("the statement shares its line with other code");
}

/** Comments directly above a statement stay with it, so the new lines go above those. */
export function insertBefore(patch: PatchBuilder, statement: Statement, lines: readonly string[]): void {
  const { model } = patch;
  const { source, comments } = model.file;
  const indentation = indentationOf(model, statement);
  if (indentation === undefined) {
    requireSimple(patch, lines);
    return patch.insert(
      statement.start,
      lines
        .filter(Boolean)
        .map((line) => `${line}; `)
        .join(""),
    );
  }
  let line = source.lineOf(statement.start);
  const isComment = (number: number): boolean =>
    startingIn(comments, { start: source.lineStart(number), end: source.lineStart(number + 1) }).some(
      (comment) => indentationOf(model, comment) === indentation,
    );
  // A shebang, a coding line and a licence have to stay at the top.
  let top = line;
  while (top > 1 && isComment(top - 1)) top--;
  if (top > 1 && (top > 3 || !/^#(?:!|.*coding[:=])/.test(source.lineText(top)))) line = top;
  const lineEnd = source.lineEndAt(statement.start);
  patch.insert(
    source.lineStart(line),
    indented(model, statement, indentation, lines).join(lineEnd) + lineEnd,
  );
}

export function insertAfter(patch: PatchBuilder, statement: Statement, lines: readonly string[]): void {
  const { model } = patch;
  const indentation = indentationOf(model, statement);
  const isCompound = "body" in statement || "branches" in statement;
  if (indentation === undefined || (!isCompound && !endsLine(model, statement))) {
    requireSimple(patch, lines);
    return patch.insert(
      statement.end,
      lines
        .filter(Boolean)
        .map((line) => `; ${line}`)
        .join(""),
    );
  }
  const { source, comments } = model.file;
  let end = lineEndOf(model, statement.end);
  // Comments that trail the body of a loop belong to that body.
  for (const comment of isCompound ? startingIn(comments, { start: end, end: source.text.length }) : []) {
    const isTrailing =
      /^\s*$/.test(model.text({ start: end, end: comment.start })) &&
      (indentationOf(model, comment) ?? "").length > indentation.length;
    if (!isTrailing) break;
    end = comment.end;
  }
  const lineEnd = source.lineEndAt(statement.start);
  // Where a blank line sets a block off from what follows, one does so from the new lines too.
  const isSetOff =
    isCompound &&
    sibling(statement, 1) &&
    !/^el(?:se|if)\b/.test(lines[0] ?? "") &&
    source.lineText(source.lineOf(end) + 1).trim() === "";
  patch.insert(
    end,
    lineEnd.repeat(isSetOff ? 2 : 1) + indented(model, statement, indentation, lines).join(lineEnd),
  );
}

export function commentsIn(model: Model, range: Range): string[] {
  return startingIn(model.file.comments, range).map((comment) => model.text(comment));
}

/** The comment lines that stand directly above a statement. */
export function commentsAbove(model: Model, statement: Statement): string[] {
  const { source } = model.file;
  let line = source.lineOf(statement.start);
  while (
    line > 1 &&
    source
      .lineText(line - 1)
      .trimStart()
      .startsWith("#")
  )
    line--;
  return commentsIn(model, { start: source.lineStart(line), end: statement.start });
}

/** Replaces whole statements. The comments in them move above the new lines. */
export function replaceStatements(
  patch: PatchBuilder,
  first: Statement,
  last: Statement,
  lines: readonly string[],
): void {
  const { model } = patch;
  const range = { start: first.start, end: last.end };
  const all = [...commentsIn(model, range), ...lines];
  const indentation = indentationOf(model, first);
  if (indentation === undefined || !endsLine(model, last)) {
    requireSimple(patch, all);
    return patch.replace(range, all.join("; "));
  }
  patch.replace(
    range,
    indented(model, first, indentation, all)
      .join(model.file.source.lineEndAt(first.start))
      .slice(indentation.length),
  );
}

/** Removes a statement with its line, and returns its text with the comment that trailed it. */
export function removeStatement(patch: PatchBuilder, statement: Statement): string {
  const { model } = patch;
  const { source } = model.file;
  const next = sibling(statement, 1);
  const previous = sibling(statement, -1);
  if (blockOf(statement).statements.length === 1) patch.refuse("nothing else would be left in its block");
  if (indentationOf(model, statement) === undefined || !endsLine(model, statement)) {
    const sharesWithNext =
      next && !endsLine(model, statement) && source.lineOf(next.start) === source.lineOf(statement.end);
    if (sharesWithNext) patch.replace({ start: statement.start, end: next.start }, "");
    else if (previous && indentationOf(model, statement) === undefined)
      patch.replace({ start: previous.end, end: statement.end }, "");
    else patch.refuse("the statement shares its line with other code");
    return model.text(statement);
  }
  const end = lineEndOf(model, statement.end);
  // Taking the line end before it leaves the one after it for whatever is inserted there.
  const before = lineStartOf(model, statement.start);
  if (next) patch.replace({ start: before, end: source.lineStart(source.lineOf(end) + 1) }, "");
  else patch.replace({ start: lineEndOf(model, before - 1), end }, "");
  return model.text({ start: statement.start, end });
}

/** Re-indents each line that starts in `range`, or returns false if a string's own lines would move. */
export function reindent(
  patch: PatchBuilder,
  block: Block | Statement,
  range: Range,
  from: string,
  to: string,
): boolean {
  const { source } = patch.model.file;
  const spansLines = (node: Node): boolean =>
    node.kind === "String" &&
    /"""|'''|\\\r?\n/.test(source.slice(node)) &&
    source.lineOf(node.start) !== source.lineOf(node.end);
  if (
    descendants(block).some((node) => node.start >= range.start && node.start < range.end && spansLines(node))
  )
    return false;
  for (let line = source.lineOf(range.start); source.lineStart(line) < range.end; line++) {
    const start = source.lineStart(line);
    const text = source.lineText(line);
    if (start >= range.start && text.trim() !== "" && text.startsWith(from))
      patch.replace({ start, end: start + from.length }, to);
  }
  return true;
}

/** Drops the header of `if test:` and moves its body up a level. False if that cannot be done tidily. */
export function unwrap(patch: PatchBuilder, statement: Statement, header: Range, body: Block): boolean {
  const { model } = patch;
  const { source } = model.file;
  const [outer, inner] = [indentationOf(model, statement), indentationOf(model, body)];
  const bodyStart = source.lineStart(source.lineOf(header.end) + 1);
  const isBare =
    /^\s*:\s*$/.test(model.text({ start: header.end, end: bodyStart })) &&
    commentsIn(model, { start: statement.start, end: header.end }).length === 0;
  if (
    outer === undefined ||
    inner === undefined ||
    !isBare ||
    !reindent(patch, body, { start: bodyStart, end: body.end }, inner, outer)
  )
    return false;
  patch.replace({ start: lineStartOf(model, statement.start), end: bodyStart }, "");
  return true;
}

/** Removes a statement, and refuses if a comment would go with it. */
export function removeUncommented(
  patch: PatchBuilder,
  statement: Statement,
  reason: string = "a comment would be lost",
): void {
  if (removeStatement(patch, statement) !== patch.model.text(statement)) patch.refuse(reason);
}
