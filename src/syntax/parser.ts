// Text in, typed tree out: tokenize, nest the lines, let tree-sitter parse their outline, convert.

import { type Range, SourceText } from "../source/text.js";
import type { Expr, Module, Node, Statement } from "./ast.js";
import { type Binding, type BindingName, loadBinding } from "./binding.js";
import { nestLines } from "./blocks.js";
import { parseOutline } from "./concrete.js";
import { writeOutline } from "./outline.js";
import { InvalidSyntax, type SyntaxProblem } from "./problem.js";
import { findProblems, soundLines } from "./recovery.js";
import { statements } from "./statements.js";
import { type LogicalLine, Tokenizer } from "./tokenizer.js";
import { descendants } from "./walk.js";

export interface ParsedFile {
  source: SourceText;
  module: Module;
  /** Every node, in source order. */
  nodes: Node[];
  comments: Range[];
  /** The first syntax error. The tree then holds only the sound parts of the file. */
  problem: SyntaxProblem | undefined;
}

export class Parser {
  private constructor(private readonly binding: Binding) {}

  static async load(binding?: BindingName): Promise<Parser> {
    return new Parser(await loadBinding(binding));
  }

  get bindingName(): BindingName {
    return this.binding.name;
  }

  parse(text: string): ParsedFile {
    const tokenizer = new Tokenizer(text);
    const flat = tokenizer.lines();
    const lines = nestLines(flat, text);
    let body = flat.some((line) => line.problem) ? undefined : this.tryConvert(lines);
    let problem: SyntaxProblem | undefined;
    if (!Array.isArray(body)) {
      problem = findProblems(lines, (alone) => this.convert(alone)) ?? body;
      body = this.tryConvert(soundLines(lines));
    }
    const whole = { start: 0, end: text.length };
    const module: Module = {
      kind: "Module",
      ...whole,
      body: { kind: "Block", ...whole, statements: Array.isArray(body) ? body : [] },
    };
    return {
      source: new SourceText(text),
      module,
      nodes: descendants(module),
      comments: tokenizer.comments,
      problem,
    };
  }

  /** For annotations in strings and comments. Positions in the result are relative to `text`. */
  parseExpression(text: string): Expr | undefined {
    const { module, problem } = this.parse(`(${text}\n)`);
    const [only] = module.body.statements;
    return !problem && only?.kind === "ExprStatement" ? only.value : undefined;
  }

  private tryConvert(lines: readonly LogicalLine[]): Statement[] | SyntaxProblem {
    try {
      return this.convert(lines);
    } catch (error) {
      if (error instanceof InvalidSyntax) return error.problem;
      throw error;
    }
  }

  private convert(lines: readonly LogicalLine[]): Statement[] {
    const outline = writeOutline(lines);
    const body = statements(parseOutline(this.binding, outline));
    const star = outline.starred.find((token) => token.star !== undefined)?.star;
    if (star !== undefined) throw new InvalidSyntax({ start: star, end: star + 1 }, "`*` cannot unpack here");
    return body;
  }
}
