// Text in, typed tree out: tokenize, nest the lines, read each one, and put them together. A plain line
// is read directly, and tree-sitter parses the outline of any other. As lines are read apart, an error
// spoils no more than it must.

import { type Range, SourceText } from "../source/text.js";
import { assemble } from "./assembly.js";
import type { Expr, Module, Node } from "./ast.js";
import { type Binding, type BindingName, loadBinding } from "./binding.js";
import { isBare, nestLines } from "./blocks.js";
import { Grammar } from "./concrete.js";
import { Outline } from "./outline.js";
import { readPlainLine } from "./plain-lines.js";
import { InvalidSyntax, problemAt, python2, type SyntaxProblem } from "./problem.js";
import { convertLine } from "./statements.js";

import { type LogicalLine, Tokenizer } from "./tokenizer.js";
import { descendants } from "./walk.js";

export interface ParsedFile {
  source: SourceText;
  module: Module;
  /** Every node, in source order. Asking for them also gives each its `parent`. */
  readonly nodes: Node[];
  comments: Range[];
  /** The first syntax error. The tree then holds only the sound parts of the file. */
  problem: SyntaxProblem | undefined;
}

/** A parser without tree-sitter met a line that is not plain. */
export class GrammarNeeded extends Error {}

export class Parser {
  /** Reads only plain lines, which most files have alone, and so has nothing to load. */
  static readonly plain: Parser = new Parser(undefined);
  private readonly grammar: Grammar | undefined;

  private constructor(private readonly binding: Binding | undefined) {
    this.grammar = binding && new Grammar(binding);
  }

  static async load(binding?: BindingName): Promise<Parser> {
    return new Parser(await loadBinding(binding));
  }

  get bindingName(): BindingName | undefined {
    return this.binding?.name;
  }

  /** `onlyGrammar` gives every line to tree-sitter, to compare the two ways of reading. */
  parse(text: string, onlyGrammar: boolean = false): ParsedFile {
    const tokenizer = new Tokenizer(text);
    const nested = nestLines(tokenizer.lines(), text);
    const lines = flattened(nested, []);
    for (const line of lines) {
      if (line.problem || isBare(line)) continue;
      line.node = onlyGrammar ? undefined : readPlainLine(line);
      if (!line.node) this.convert(line);
    }
    const whole = { start: 0, end: text.length };
    const module: Module = {
      kind: "Module",
      ...whole,
      body: { kind: "Block", ...whole, statements: assemble(nested) },
    };
    const problem = lines.find((line) => line.problem)?.problem;
    let nodes: Node[] | undefined;
    return {
      source: new SourceText(text),
      module,
      comments: tokenizer.comments,
      problem,
      get nodes() {
        return (nodes ??= descendants(module));
      },
    };
  }

  /** For annotations in strings and comments. Positions in the result are relative to `text`. */
  parseExpression(text: string): Expr | undefined {
    const { nodes, problem } = this.parse(`(${text}\n)`);
    const only = nodes.find((node) => node.parent?.kind === "Block");
    return !problem && only?.kind === "ExprStatement" ? only.value : undefined;
  }

  private convert(line: LogicalLine): void {
    if (!this.grammar) throw new GrammarNeeded();
    const outline = new Outline(line.tokens, line.header);
    try {
      line.node = convertLine(this.grammar.statementOf(outline), line.header);
      rejectStrayStar(outline);
    } catch (error) {
      if (!(error instanceof InvalidSyntax)) throw error;
      line.problem = asPython2(line) ?? error.problem;
    }
  }
}

function flattened(lines: readonly LogicalLine[], all: LogicalLine[]): LogicalLine[] {
  for (const line of lines) {
    all.push(line);
    flattened(line.children, all);
  }
  return all;
}

function asPython2({ tokens: [first, second] }: LogicalLine): SyntaxProblem | undefined {
  const isOldStatement = (first?.text === "print" || first?.text === "exec") && second?.type !== "operator";
  return isOldStatement ? problemAt(first, python2(`\`${first.text}\` without parentheses`)) : undefined;
}

function rejectStrayStar({ starred }: Outline): void {
  const star = starred.find((token) => token.star !== undefined)?.star;
  if (star !== undefined) throw new InvalidSyntax({ start: star, end: star + 1 }, "`*` cannot unpack here");
}
