// Text in, typed tree out. tree-sitter parses the whole file, after a pass that keeps every offset and
// works round the grammar's faults, and its tree is converted to ours. A file with an error is parsed
// again without the parts that the error spoils. Names are not resolved here.

import { type Range, SourceText } from "../source/text.js";
import type { Expr, Module, Node, Statement } from "./ast.js";
import { CstReader, type Defer, type Texts } from "./cst.js";
import { problemAt, type SyntaxProblem } from "./errors.js";
import { type BindingName, Grammar } from "./grammar.js";
import { checkedLines, type Line, lineAt } from "./indentation.js";
import { functionNames, mayRunOn } from "./outline.js";
import { diagnose, withoutBroken } from "./recovery.js";
import { StatementConverter } from "./statements.js";
import { deferredTable } from "./tables.js";
import { blankTrivia } from "./trivia.js";
import { codeIn, descendants } from "./walk.js";
import { respell } from "./workarounds.js";

export interface ParsedFile {
  source: SourceText;
  module: Module;
  /** Every node outside tables (see tables.ts), in source order. Asking for them also gives each its `parent`. */
  readonly nodes: Node[];
  comments: Range[];
  /** The first syntax error. The tree then holds only the sound parts of the file. */
  problem: SyntaxProblem | undefined;
}

/** One error can hide another, so a broken file may need a few parses. */
const MAX_RETRIES = 4;

export class Parser {
  private constructor(private readonly grammar: Grammar) {}

  static async load(binding?: BindingName): Promise<Parser> {
    return new Parser(await Grammar.load(binding));
  }

  get bindingName(): BindingName {
    return this.grammar.binding;
  }

  parse(source: string): ParsedFile {
    const { texts, lines, comments } = prepare(source);
    const sound = this.readSound(texts, lines, (kind, range) =>
      deferredTable(kind, range, texts, (text) => this.parseExpression(text) as Expr),
    );
    const whole = { start: 0, end: source.length };
    const statements = sound ?? this.recover(texts, lines);
    const module: Module = { kind: "Module", ...whole, body: { kind: "Block", ...whole, statements } };
    let nodes: Node[] | undefined;
    return {
      source: new SourceText(source),
      module,
      comments,
      problem: sound ? undefined : (lines.find(isBroken)?.problem ?? problemAt(lines[0] ?? whole)),
      get nodes() {
        return (nodes ??= codeIn(module));
      },
    };
  }

  /**
   * Parses a file without converting its tree, and gives the names of its functions and methods.
   * `undefined` if it may have a syntax error. Those that only the converter finds are not looked for.
   */
  outline(source: string): string[] | undefined {
    const { texts, lines } = prepare(source);
    const tree = lines.some(isBroken) || mayRunOn(texts) ? null : this.grammar.parse(texts.input);
    const isSound = tree !== null && !tree.rootNode.hasError;
    tree?.delete?.();
    return isSound ? functionNames(texts, lines) : undefined;
  }

  /** For annotations in strings and comments. Positions in the result are relative to `text`. */
  parseExpression(text: string): Expr | undefined {
    const { texts, lines } = prepare(`(${text}\n)`);
    const only = this.readSound(texts, lines)?.[0];
    if (only?.kind !== "ExprStatement") return undefined;
    // This gives each node its `parent`.
    descendants(only);
    return only.value;
  }

  private readSound(texts: Texts, lines: readonly Line[], defer?: Defer): Statement[] | undefined {
    return lines.some(isBroken) ? undefined : this.read(texts, lines, defer);
  }

  private recover(texts: Texts, lines: readonly Line[]): Statement[] {
    diagnose(this.grammar, texts, lines);
    for (let retry = 0; retry < MAX_RETRIES; retry++) {
      const statements = this.read(withoutBroken(texts, lines), lines);
      if (statements) return statements;
    }
    return [];
  }

  /** Gives nothing if the text has an error. Those that the converter finds are noted on their lines. */
  private read(texts: Texts, lines: readonly Line[], defer?: Defer): Statement[] | undefined {
    const tree = this.grammar.parse(texts.input);
    if (!tree) return undefined;
    const cursor = tree.walk();
    try {
      if (tree.rootNode.hasError) return undefined;
      const reader = new CstReader(cursor, texts, defer);
      const converter = new StatementConverter();
      const statements = converter.statements(reader.statements());
      if (reader.misread) return undefined;
      for (const problem of converter.problems) lineAt(lines, problem.start).problem ??= problem;
      return converter.problems.length === 0 ? statements : undefined;
    } finally {
      cursor.delete?.();
      tree.delete?.();
    }
  }
}

function prepare(source: string): { texts: Texts; lines: Line[]; comments: Range[] } {
  const blanked = blankTrivia(source);
  const lines = checkedLines(source, blanked);
  const texts = { source, blanked: blanked.text, input: respell(blanked.text, lines) };
  return { texts, lines, comments: blanked.comments };
}

function isBroken(line: Line): boolean {
  return line.problem !== undefined;
}
