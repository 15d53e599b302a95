// What the findings under the cursor cost, and what to do about them.

import { basename } from "node:path";
import { type Hover, type HoverParams, MarkupKind } from "vscode-languageserver/node";
import type { Entry } from "../engine/findings/finding.js";
import { slowText } from "../report/rank.js";
import { bigO } from "../report/report.js";
import type { Analysis } from "./analysis.js";
import { compare, locationIn } from "./positions.js";
import { conditionOf, sketchOf } from "../report/advice.js";

interface Markup {
  /** Our messages mark code with backticks, and mean all else literally. */
  text(message: string): string;
  strong(words: string): string;
  code(python: string): string;
}

const MARKUP: Readonly<Record<MarkupKind, Markup>> = {
  markdown: {
    text: (message) =>
      message.replace(/`[^`]*`|[\\*_[\]<&~]/g, (found) => (found.length > 1 ? found : `\\${found}`)),
    strong: (words) => `**${words}**`,
    code: (python) => `\`\`\`python\n${python}\n\`\`\``,
  },
  plaintext: {
    text: (message) => message,
    strong: (words) => words,
    code: (python) => python.replace(/^/gm, "    "),
  },
};

function describe(finding: Entry["finding"], markup: Markup): string {
  const { rule, confidence, complexity, recommendation, doubts, related, fix, noFixReason } = finding;
  const row = (title: string, content: string | undefined): string[] =>
    content ? [`- ${markup.strong(`${title}:`)} ${markup.text(content)}`] : [];
  const condition = conditionOf(recommendation);
  const gain = complexity && complexity.now !== complexity.after ? `, for ${complexity.after}` : "";
  const patch =
    fix?.safety === "unsafe" ? `unsafe, assumes that ${fix.assumes.join(", and that ")}` : fix?.safety;
  const rows = [
    ...row("Cost", complexity?.now),
    ...row("Slow", slowText(finding)),
    ...related.flatMap(({ path, line, message }) =>
      row("See", path && `${basename(path)}:${line}: ${message}`),
    ),
    ...doubts.flatMap(({ message }) => row("Doubt", message)),
    ...row("Use", recommendation ? `${recommendation.title}${condition}${gain}` : undefined),
    ...row("Fix", patch ?? `none: ${noFixReason ?? ""}`),
  ];
  const sketch = fix ? undefined : sketchOf(recommendation);
  return [
    `${markup.strong(rule)} ${bigO(finding)}${confidence === "high" ? "" : ` (${confidence} confidence)`}`,
    markup.text(finding.message),
    rows.join("\n"),
    ...(sketch ? ["From", markup.code(sketch.before), "to", markup.code(sketch.after)] : []),
  ].join("\n\n");
}

export function hoverAt(
  { file, entriesWithPatches }: Analysis,
  { textDocument, position }: HoverParams,
  kind: MarkupKind,
): Hover | null {
  const found = entriesWithPatches
    .filter(({ finding }) => finding.complexity)
    .map(({ finding }) => ({ finding, ...locationIn(file, finding) }))
    .filter(
      ({ uri, range }) =>
        uri === textDocument.uri && compare(range.start, position) <= 0 && compare(position, range.end) <= 0,
    );
  const innermost = found.at(-1);
  if (!innermost) return null;
  const value = found.map(({ finding }) => describe(finding, MARKUP[kind])).join("\n\n---\n\n");
  return { contents: { kind, value }, range: innermost.range };
}
