import type { Range } from "./text.js";

/** Replaces a range with text. An empty range inserts. */
export interface Edit extends Range {
  text: string;
}

/** Insertions at one offset keep their order, and come before a replacement that starts there. */
export function inOrder(edits: readonly Edit[]): Edit[] {
  return edits.toSorted((a, b) => a.start - b.start || a.end - b.end);
}

export function applyEdits(text: string, edits: readonly Edit[]): string {
  const pieces: string[] = [];
  let done = 0;
  for (const edit of inOrder(edits)) {
    if (edit.start < done) throw new Error(`two edits overlap at offset ${edit.start}`);
    pieces.push(text.slice(done, edit.start), edit.text);
    done = edit.end;
  }
  return pieces.join("") + text.slice(done);
}
