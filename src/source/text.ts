// Offsets and positions in decoded text. Offsets count UTF-16 units, as JavaScript strings do.

export interface Range {
  start: number;
  end: number;
}

/** Both count from 1. A column counts characters, so an emoji is one column. */
export interface Position {
  line: number;
  column: number;
}

export function contains(outer: Range, inner: Range): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

/** The first index whose item passes `test`, where all items that fail come first. */
export function firstIndex<T>(items: readonly T[], test: (item: T) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(items[middle] as T)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The items that start inside `range`, of items sorted by their start. */
export function startingIn<T extends Range>(items: readonly T[], range: Range): T[] {
  return items.slice(
    firstIndex(items, (item) => item.start >= range.start),
    firstIndex(items, (item) => item.start >= range.end),
  );
}

export class SourceText {
  private starts: number[] | undefined;

  constructor(readonly text: string) {}

  private get lineStarts(): number[] {
    if (!this.starts) {
      this.starts = [0];
      for (const ends = /\r\n?|\n/g; ends.test(this.text);) this.starts.push(ends.lastIndex);
    }
    return this.starts;
  }

  slice(range: Range): string {
    return this.text.slice(range.start, range.end);
  }

  lineOf(offset: number): number {
    return firstIndex(this.lineStarts, (start) => start > offset);
  }

  position(offset: number): Position {
    const line = this.lineOf(offset);
    const before = this.text.slice(this.lineStart(line), offset);
    return { line, column: before.length - (before.match(/[\uDC00-\uDFFF]/g)?.length ?? 0) + 1 };
  }

  /** Past the last line, this is the end of the text. */
  lineStart(line: number): number {
    return this.lineStarts[line - 1] ?? this.text.length;
  }

  /** A line without its line end. */
  lineText(line: number): string {
    return this.text.slice(this.lineStart(line), this.lineStart(line + 1)).replace(/\r?\n$|\r$/, "");
  }

  /** The line end in use at `offset`. A last line without one follows the line before it. */
  lineEndAt(offset: number): string {
    const line = this.lineOf(offset);
    const next = this.lineStarts[line] ?? this.lineStart(line);
    return /\r\n$|\r$|\n$/.exec(this.text.slice(Math.max(0, next - 2), next))?.[0] ?? "\n";
  }
}

/** Names a character that cannot be seen, or looks like another. */
export function codePointName(character: string): string {
  return `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
}
