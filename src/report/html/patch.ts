// A finding's patch as a diff. Only the lines around its edits are compared, so a long file costs no more.

import { diffArrays } from "diff";
import type { Fix } from "../../engine/findings/finding.js";
import type { Document } from "../../source/document.js";
import { applyEdits, type Edit, inOrder, shifted } from "../../source/edits.js";
import type { Range } from "../../source/text.js";
import { markup, type Markup } from "./markup.js";

/** The inverse of `locate`, by bisection. */
function offsetOf(document: Document, cell: number | undefined, line: number, column: number): number {
  let [low, high] = [0, document.code.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    const at = document.locate(middle);
    if (((at.cell ?? 0) - (cell ?? at.cell ?? 0) || at.line - line || at.column - column) >= 0) high = middle;
    else low = middle + 1;
  }
  // Both halves of a surrogate pair end at the same column.
  return /[\uDC00-\uDFFF]/.test(document.code.charAt(low)) ? low + 1 : low;
}

/** The lines that the range touches, and one more on each side. */
function withContext(code: string, { start, end }: Range): Range {
  const lineStart = (offset: number): number => (offset <= 0 ? 0 : code.lastIndexOf("\n", offset - 1) + 1);
  const lineEnd = (offset: number): number => code.indexOf("\n", offset) + 1 || code.length;
  return { start: lineStart(lineStart(start) - 1), end: lineEnd(lineEnd(end)) };
}

function linesOf(text: string): string[] {
  return text === "" ? [] : text.replace(/(?:\r\n?|\n)$/, "").split(/\r\n?|\n/);
}

export function patchDiff(document: Document, fix: Fix): Markup {
  const edits = fix.edits.map(({ cell, line, column, endLine, endColumn, text }) => ({
    start: offsetOf(document, cell, line, column),
    end: offsetOf(document, cell, endLine, endColumn),
    text,
  }));
  const hunks: (Range & { edits: Edit[] })[] = [];
  for (const edit of inOrder(edits)) {
    const range = withContext(document.code, edit);
    const last = hunks.at(-1);
    if (last && range.start <= last.end) {
      last.end = range.end;
      last.edits.push(edit);
    } else hunks.push({ ...range, edits: [edit] });
  }
  const rows = hunks.map(({ start, end, edits: own }) => {
    const before = document.code.slice(start, end);
    const after = applyEdits(before, shifted(own, -start));
    const { cell, line } = document.locate(start);
    return [
      markup`<span class="number">@@ ${cell && `cell ${cell}, `}line ${line}</span>`,
      diffArrays(linesOf(before), linesOf(after)).map(({ added, removed, value }) =>
        value.map((text) =>
          added
            ? markup`<ins>+ ${text}</ins>`
            : removed
              ? markup`<del>- ${text}</del>`
              : markup`<span>  ${text}</span>`,
        ),
      ),
    ];
  });
  return markup`<pre class="diff">${rows}</pre>`;
}
