// A Jupyter notebook as one module: its code cells, end to end. An edit rewrites the `source` of the
// cells that it touches, and leaves every other byte of the JSON as it is.

import { findNodeAtLocation, parseTree } from "jsonc-parser";
import type { Document } from "./document.js";
import { applyEdits, type Edit } from "./edits.js";
import { UnreadableSource } from "./encoding.js";
import { maskNonFinite, parseJson } from "./json.js";
import { maskMagics } from "./magics.js";
import { contains, firstIndex, type Range, SourceText } from "./text.js";

interface Cell extends Range {
  /** Among all cells, from 0. */
  index: number;
  source: SourceText;
}

interface NotebookJson {
  cells?: ({ cell_type?: unknown; source?: unknown } | null)[];
  metadata?: { kernelspec?: { language?: unknown }; language_info?: { name?: unknown } };
}

export function notebookDocument(text: string): Document {
  const cells = codeCells(text);
  const cellAt = (offset: number): Cell =>
    cells[
      Math.min(
        firstIndex(cells, ({ end }) => end >= offset),
        cells.length - 1,
      )
    ] ?? { index: 0, start: 0, end: 0, source: new SourceText("") };
  const within = (offset: number): number => Math.min(offset, cellAt(offset).end) - cellAt(offset).start;
  return {
    text,
    code: cells.map(({ source }) => `${maskMagics(source.text)}\n`).join(""),
    locate: (offset) => ({
      cell: cellAt(offset).index + 1,
      ...cellAt(offset).source.position(within(offset)),
    }),
    lineAt: (offset) => cellAt(offset).source.lineText(cellAt(offset).source.lineOf(within(offset))),
    accepts: (edits) => edits.every((edit) => contains(cellAt(edit.start), edit)),
    edited(edits) {
      const tree = parseTree(maskNonFinite(text));
      const rewrites = cells.flatMap((cell): Edit[] => {
        const own = edits
          .filter((edit) => cellAt(edit.start) === cell)
          .map((edit) => ({ ...edit, start: edit.start - cell.start, end: edit.end - cell.start }));
        const node =
          own.length > 0 && tree ? findNodeAtLocation(tree, ["cells", cell.index, "source"]) : undefined;
        const range = node && { start: node.offset, end: node.offset + node.length };
        return range
          ? [
              {
                ...range,
                text: sourceJson(applyEdits(cell.source.text, own), text.slice(range.start, range.end)),
              },
            ]
          : [];
      });
      return notebookDocument(applyEdits(text, rewrites));
    },
  };
}

function codeCells(text: string): Cell[] {
  if (text.trim() === "") return [];
  const notebook = parseJson(maskNonFinite(text), "the notebook") as NotebookJson | null;
  if (!Array.isArray(notebook?.cells))
    throw new UnreadableSource("the notebook has no `cells`; alnoms reads notebook format 4");
  const language =
    notebook.metadata?.kernelspec?.language ?? notebook.metadata?.language_info?.name ?? "python";
  if (typeof language === "string" && !/python/i.test(language)) return [];
  let start = 0;
  return notebook.cells.flatMap((cell, index) => {
    if (cell?.cell_type !== "code") return [];
    const lines: unknown[] = [cell.source].flat();
    if (!lines.every((line) => typeof line === "string"))
      throw new UnreadableSource(`the source of cell ${index + 1} is not text`);
    const source = new SourceText(lines.join(""));
    const range = { start, end: start + source.text.length };
    start = range.end + 1;
    return { index, source, ...range };
  });
}

/** A cell's source as JSON, laid out and escaped like the JSON that it replaces. */
function sourceJson(source: string, old: string): string {
  const escapes = !/[^\0-\x7f]/.test(old);
  const literal = (line: string): string =>
    JSON.stringify(line).replace(/[^\0-\x7f]/g, (unit) =>
      escapes ? `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}` : unit,
    );
  if (!old.startsWith("[")) return literal(source);
  const [opening, closing] = [/^\[(\s*)/.exec(old)?.[1] ?? "", /(\s*)\]$/.exec(old)?.[1] ?? ""];
  const separator = opening || (old.includes('", "') ? " " : "");
  return `[${opening}${source
    .split(/(?<=\n)/)
    .map(literal)
    .join(`,${separator}`)}${closing}]`;
}
