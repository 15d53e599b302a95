// Masks what IPython adds to Python. The result is as long as the cell, so that offsets hold in both.

/** Cell magics whose body is still Python, run in the notebook's own namespace. */
const PYTHON_BODIES = /^%%(?:time|timeit|capture|prun|debug)\b/;
const MAGIC = /^([ \t]*(?:[\w.,()[\] ]+=[ \t]*)?)([!%].*|\?.*|[\w.*]+\?\??[ \t]*)$/;
const AUTOMAGIC =
  /^()((?:pip|conda|cd|ls|cat|pwd|mkdir|rm|cp|mv|env|run|load_ext|matplotlib)[ \t]+[-\w./~"'].*)$/;
const LEXEME = /#.*|"""|'''|["'()[\]{}]|\\./g;

export function maskMagics(cell: string): string {
  const start = cell.trimStart();
  if (start.startsWith("%%") && !PYTHON_BODIES.test(start)) return cell.replace(/[^\r\n]/g, " ");
  let depth = 0;
  let quote: string | undefined;
  let continues: "code" | "magic" | undefined;
  return cell.replace(/[^\r\n]+/g, (line) => {
    const atStatement = depth === 0 && !quote && !continues;
    const match = atStatement
      ? (MAGIC.exec(line) ?? (/^\w+\s+(?:and|or|if|in|is|not)\b/.test(line) ? null : AUTOMAGIC.exec(line)))
      : null;
    const isMagic = match !== null || continues === "magic";
    continues = line.endsWith("\\") ? (isMagic ? "magic" : "code") : undefined;
    if (match) {
      // A call of something unknown stands for whatever the magic does.
      const [, head = "", rest = ""] = match;
      return head + (rest.length < 3 ? "_" : "_()").padEnd(rest.length);
    }
    if (isMagic) return " ".repeat(line.length);
    LEXEME.lastIndex = 0;
    for (let found = LEXEME.exec(line); found; found = LEXEME.exec(line)) {
      const [lexeme] = found;
      if (quote && lexeme.startsWith("#")) LEXEME.lastIndex = found.index + 1;
      else if (quote) quote = lexeme.startsWith(quote) ? undefined : quote;
      else if (/^["']/.test(lexeme)) quote = lexeme;
      else if (/^[()[\]{}]$/.test(lexeme)) depth = Math.max(0, depth + ("([{".includes(lexeme) ? 1 : -1));
    }
    if (quote?.length === 1 && !continues) quote = undefined;
    return line;
  });
}
