// Reads everyday statements and headers straight from their tokens. See plain-expressions.ts.

import type { Expr, ImportedName, Name, Node, Statement, WithItem } from "./ast.js";
import { assignable, newDefinition, PENDING, singleTarget } from "./nodes.js";
import { DECLINED, ExpressionReader } from "./plain-expressions.js";
import { InvalidSyntax } from "./problem.js";
import type { LogicalLine } from "./tokenizer.js";

/** The node that the grammar would give, or `undefined` if the line is left to it. */
export function readPlainLine({ tokens, header }: LogicalLine): Node | undefined {
  try {
    return new LineReader(tokens).line(header);
  } catch (error) {
    if (error === DECLINED || error instanceof InvalidSyntax) return undefined;
    throw error;
  }
}

class LineReader extends ExpressionReader {
  line(header: string | undefined): Node {
    const node =
      header === undefined ? this.statement() : header === "@" ? this.decorator() : this.header(header);
    if (header !== undefined && header !== "@") this.expect(":");
    if (!this.isDone) throw DECLINED;
    return node;
  }

  private decorator(): Expr {
    this.expect("@");
    return this.expression();
  }

  /** Its end is that of its body, which comes later. */
  private header(word: string): Node {
    const { start } = this.token;
    const isAsync = (word === "def" || word === "for" || word === "with") && this.accept("async");
    this.expect(word);
    const end = start;
    const parent = undefined;
    const body = PENDING;
    switch (word) {
      case "if":
      case "elif":
        return { kind: "Branch", start, end, parent, test: this.expression(), body };
      case "while":
        return { kind: "While", start, end, parent, test: this.expression(), body, orElse: undefined };
      case "for":
        return {
          kind: "For",
          start,
          end,
          parent,
          isAsync,
          target: this.targets(),
          iterable: this.sequence(),
          body,
          orElse: undefined,
        };
      case "with":
        // Parentheses may hold all the items, or only start the first.
        if (this.sees("(")) throw DECLINED;
        return {
          kind: "With",
          start,
          end,
          parent,
          isAsync,
          items: this.separated(() => this.withItem()),
          body,
        };
      case "except": {
        const exception = this.sees(":") ? undefined : this.expression();
        return {
          kind: "Handler",
          start,
          end,
          parent,
          exception,
          name: this.accept("as") ? this.name() : undefined,
          body,
        };
      }
      case "class": {
        const name = this.name();
        const { args, keywords } = this.sees("(") ? this.callArguments() : { args: [], keywords: [] };
        if (args[0]?.kind === "Comprehension") throw DECLINED;
        return { kind: "ClassDef", ...newDefinition(start, end, name), args, keywords };
      }
      case "def": {
        const name = this.name();
        this.expect("(");
        const parameters = this.parameters(")");
        const returns = this.accept("->") ? this.expression() : undefined;
        return { kind: "FunctionDef", ...newDefinition(start, end, name), isAsync, parameters, returns };
      }
      default:
        throw DECLINED;
    }
  }

  private withItem(): WithItem {
    const { start } = this.token;
    const context = this.expression();
    const target = this.accept("as") ? assignable(this.expression()) : undefined;
    return { kind: "WithItem", start, end: this.end, parent: undefined, context, target };
  }

  private separated<Item>(read: () => Item): Item[] {
    const items = [read()];
    while (this.accept(",")) items.push(read());
    return items;
  }

  private statement(): Statement {
    const { type, text, start, end } = this.token;
    const parent = undefined;
    if (type !== "keyword" || !STATEMENT_WORDS.has(text)) return this.assignment(start);
    this.take();
    switch (text) {
      case "return": {
        const value = this.isDone ? undefined : this.sequence();
        return { kind: "Return", start, end: this.end, parent, value };
      }
      case "raise": {
        const exception = this.isDone ? undefined : this.expression();
        const cause = this.accept("from") ? this.expression() : undefined;
        return { kind: "Raise", start, end: this.end, parent, exception, cause };
      }
      case "assert": {
        const test = this.expression();
        const message = this.accept(",") ? this.expression() : undefined;
        return { kind: "Assert", start, end: this.end, parent, test, message };
      }
      case "del": {
        const targets = this.separated(() => this.expression()).map(assignable);
        return { kind: "Delete", start, end: this.end, parent, targets };
      }
      case "global":
      case "nonlocal": {
        const names = this.separated(() => this.name()).map(({ id }) => id);
        return { kind: text === "global" ? "Global" : "Nonlocal", start, end: this.end, parent, names };
      }
      case "import":
      case "from": {
        const from = text === "from" ? this.module() : undefined;
        const names = from === undefined ? this.separated(() => this.importedName()) : this.importedMembers();
        return { kind: "Import", start, end: this.end, parent, from, names };
      }
      default:
        return {
          kind: text === "pass" ? "Pass" : text === "break" ? "Break" : "Continue",
          start,
          end,
          parent,
        };
    }
  }

  private assignment(start: number): Statement {
    const parent = undefined;
    let value: Expr | undefined = this.value();
    if (this.isDone) return { kind: "ExprStatement", start, end: this.end, parent, value };
    const targets: Expr[] = [];
    let annotation: Expr | undefined;
    if (this.accept(":")) {
      targets.push(singleTarget(value));
      annotation = this.expression();
      value = this.accept("=") ? this.value() : undefined;
    } else if (AUGMENTED.has(this.token.text)) {
      const target = singleTarget(value);
      const operator = AUGMENTED.get(this.take().text) as string;
      value = this.value();
      return { kind: "AugAssign", start, end: this.end, parent, target, operator, value };
    } else {
      for (; this.accept("="); value = this.value()) targets.push(assignable(value));
    }
    return { kind: "Assign", start, end: this.end, parent, targets, annotation, value };
  }

  /** Up to and with the `import`. */
  private module(): string {
    let path = "";
    while (this.sees(".") || this.sees("...")) path += this.take().text;
    if (path === "" || !this.sees("import")) path += this.dotted(this.name());
    this.expect("import");
    return path;
  }

  private dotted({ id }: Name): string {
    let path = id;
    while (this.accept(".")) path += `.${this.name().id}`;
    return path;
  }

  private importedName(): ImportedName {
    const first = this.name();
    const path = this.dotted(first);
    const aliased = this.accept("as");
    return { path, local: aliased ? this.name() : first, aliased };
  }

  private importedMembers(): ImportedName[] {
    if (this.accept("*")) return [];
    const isEnclosed = this.accept("(");
    const names = [this.importedName()];
    while (this.accept(",") && !(isEnclosed && this.sees(")"))) names.push(this.importedName());
    if (isEnclosed) this.expect(")");
    if (names.some(({ path }) => path.includes("."))) throw DECLINED;
    return names;
  }
}

const STATEMENT_WORDS: ReadonlySet<string> = new Set(
  "return raise assert del global nonlocal import from pass break continue".split(" "),
);

/** `+` for `+=`. */
const AUGMENTED: ReadonlyMap<string, string> = new Map(
  ["+", "-", "*", "/", "//", "%", "@", "&", "|", "^", "<<", ">>", "**"].map((operator) => [
    `${operator}=`,
    operator,
  ]),
);
