// `# alnoms: ignore[rule] reason` and `# alnoms: ignore-file`.

import { distance } from "fastest-levenshtein";
import { DETECTORS } from "../../../detectors/registry.js";
import type { Detection } from "../../../detectors/detector.js";
import type { Model } from "../../analysis/semantic/semantic-model.js";
import type { Range } from "../../source/text.js";
import { enclosing, statementOf } from "../../syntax/walk.js";
import { normalized, rulesNamed, selectors } from "../config/rule-selection.js";
import { suggestion } from "../errors.js";

interface Directive extends Range {
  /** As written. None means every rule. */
  names: string[];
  /** The rules of the findings that it has silenced. */
  used: Set<string>;
}

export const DIRECTIVE = /#\s*alnoms\s*:\s*ignore(-file)?(?![-\w])(.*)/i;
/** The same start, for a quick look at the whole file. */
export const MAY_HOLD_ONE = /#\s*alnoms/i;

/** A rule's id or alias, or a misspelt id. The name of a group, such as `data`, may be just a word. */
function meansRule(word: string): boolean {
  const name = normalized(word);
  return DETECTORS.some(
    ({ id, aliases = [] }) => distance(name, id) <= 2 || aliases.map(normalized).includes(name),
  );
}

/**
 * The names in what follows `ignore`. Other tools' habits give `=rule`, `: rule` and `(rule)`, but a
 * reason may start in the same way, so outside square brackets the words themselves decide.
 */
export function namesIn(rest: string): string[] {
  const bracketed = /^\s*\[([^\]]*)/.exec(rest)?.[1];
  if (bracketed !== undefined) return bracketed.split(/[\s,]+/).filter(Boolean);
  const list = /^\s*[=:]?\s*[([{]?((?:[\s,"'`]*\w[-\w]*)*)/.exec(rest)?.[1] ?? "";
  const words = list.match(/[-\w]+/g) ?? [];
  const reason = words.findIndex((word) => !meansRule(word) && rulesNamed(word).length === 0);
  if (reason < 0) return words;
  // After `=` there is no doubt about the words up to the first that no comma follows.
  const certain = /^=[-\w]+(?:,\s*[-\w]+)*/.exec(rest)?.[0].match(/[-\w]+/g) ?? [];
  return [...new Set([...certain, ...words.slice(0, reason).filter(meansRule)])];
}

/** The slow code with the rest of its simple statement, the headers of its loops, and those of its functions. */
export function placesOf(text: string, { node, loops }: Pick<Detection, "node" | "loops">): Range[] {
  const statement = statementOf(node);
  const branch =
    statement.kind === "If"
      ? statement.branches.find(({ test }) => test.start <= node.start && node.end <= test.end)
      : undefined;
  const isCompound = "body" in statement || "branches" in statement || "cases" in statement;
  const places: Range[] = [
    branch
      ? { start: branch.start, end: colonAfter(text, branch.test) }
      : isCompound
        ? { start: node.start, end: "body" in node ? node.start : colonAfter(text, node) }
        : statement,
  ];
  for (let loop = enclosing(node, "For", "While"); loop; loop = enclosing(loop, "For", "While")) {
    places.push({
      start: loop.start,
      end: colonAfter(text, loop.kind === "For" ? loop.iterable : loop.test),
    });
  }
  places.push(...loops.map(({ header }) => header));
  for (
    let outer = node.kind === "FunctionDef" ? node : enclosing(node, "FunctionDef");
    outer;
    outer = enclosing(outer, "FunctionDef")
  ) {
    places.push({
      start: outer.headerStart,
      end: colonAfter(text, outer.returns ?? outer.parameters.at(-1) ?? outer.name),
    });
  }
  return places;
}

/** A formatter may move the closing bracket of a header, and the comment with it, to a line of its own. */
function colonAfter(text: string, { end }: Range): number {
  const rest = /(?:[\s(),/]|#[^\r\n]*[\r\n])*:/y;
  rest.lastIndex = end;
  return rest.test(text) ? rest.lastIndex : end;
}

export class Suppressions {
  private readonly forFile: Directive[] = [];
  private readonly byLine = new Map<number, Directive>();

  constructor(private readonly model: Model) {
    const { source, comments } = model.file;
    for (const comment of MAY_HOLD_ONE.test(source.text) ? comments : []) {
      const match = DIRECTIVE.exec(source.slice(comment));
      if (!match) continue;
      const names = namesIn(match[2] ?? "");
      const directive = {
        start: comment.start + match.index,
        end: comment.end,
        names,
        used: new Set<string>(),
      };
      if (match[1]) this.forFile.push(directive);
      else this.byLine.set(source.lineOf(comment.start), directive);
    }
  }

  get isEmpty(): boolean {
    return this.forFile.length + this.byLine.size === 0;
  }

  silences(detection: Detection): boolean {
    if (this.isEmpty) return false;
    const { id } = detection.detector;
    const nearby = placesOf(this.model.file.source.text, detection).flatMap((range) =>
      this.directivesOn(range),
    );
    const covering = [...this.forFile, ...nearby].filter(
      ({ names }) => names.length === 0 || names.some((name) => rulesNamed(name).includes(id)),
    );
    for (const directive of covering) directive.used.add(id);
    return covering.length > 0;
  }

  private directivesOn({ start, end }: Range): Directive[] {
    const { source } = this.model.file;
    const found: Directive[] = [];
    for (let line = source.lineOf(start), last = source.lineOf(end); line <= last; line++) {
      const directive = this.byLine.get(line);
      if (directive) found.push(directive);
    }
    return found;
  }

  /** The comments that silenced nothing. One for a rule that did not run is not judged. */
  unused(enabled: readonly string[]): (Range & { message: string })[] {
    return [...this.forFile, ...this.byLine.values()].flatMap(({ start, end, names, used }) => {
      const unknown = names.find((name) => rulesNamed(name).length === 0);
      if (unknown)
        return {
          start,
          end,
          message: `this comment names the unknown rule \`${unknown}\`. ${suggestion(unknown, selectors())}`,
        };
      const idle = names.filter(
        (name) =>
          rulesNamed(name).some((id) => enabled.includes(id)) && !rulesNamed(name).some((id) => used.has(id)),
      );
      if (idle.length > 0)
        return { start, end, message: `this comment suppresses no \`${idle.join("` or `")}\` finding` };
      return names.length === 0 && used.size === 0
        ? { start, end, message: "this comment suppresses no finding" }
        : [];
    });
  }
}
