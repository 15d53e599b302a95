// Reads everyday expressions straight from their tokens, several times faster than the grammar. It
// only ever accepts: whatever is rare or wrong it declines, and tree-sitter has the last word on it.

import type {
  Arguments,
  Clause,
  Comprehension,
  DictDisplay,
  Display,
  Expr,
  Keyword,
  Name,
  Parameter,
} from "./ast.js";
import { assignable, checkedParameters, conditional, joined, leafOf, stringOf } from "./nodes.js";
import { COMPARISON, CONDITIONAL, NOT, OR, rightPrecedence, SIGN } from "./precedence.js";
import { type FieldTokens, newToken, type Token } from "./tokens.js";

/** Thrown for a line that is left to the grammar. There is only one, since a stack trace is costly. */
export const DECLINED = new Error("not a plain line");

/** Far below the grammar's own limit on nesting. */
const MAX_DEPTH = 100;
const END: Token = newToken("operator", "", 0, 0);

export class ExpressionReader {
  /** The next token. */
  protected token: Token;
  /** Where the last token that was taken ends. */
  protected end = 0;
  private index = 0;
  private depth = 0;

  constructor(private readonly tokens: readonly Token[]) {
    this.token = tokens[0] ?? END;
  }

  protected get isDone(): boolean {
    return this.token === END;
  }

  protected take(): Token {
    const { token, tokens } = this;
    this.end = token.end;
    this.token = ++this.index < tokens.length ? (tokens[this.index] as Token) : END;
    return token;
  }

  protected accept(text: string): boolean {
    if (this.token.text !== text) return false;
    this.take();
    return true;
  }

  protected expect(text: string): void {
    if (!this.accept(text)) throw DECLINED;
  }

  protected name(): Name {
    const { type, start, end, text } = this.take();
    if (type !== "name") throw DECLINED;
    return { kind: "Name", start, end, parent: undefined, id: text, variable: -1 };
  }

  /** An expression whose operators all bind at least as tightly as `lowest`. */
  protected expression(lowest: number = CONDITIONAL): Expr {
    const { depth } = this;
    if (++this.depth > MAX_DEPTH) throw DECLINED;
    let left = this.operand(lowest);
    for (let isChain = false; ; isChain = true) {
      let operator = this.token.text;
      const precedence = this.token.precedence;
      if (precedence < lowest) break;
      this.take();
      if (operator === "if") {
        const test = this.expression(OR);
        this.expect("else");
        left = conditional(left, test, this.expression());
        continue;
      }
      if (operator === "not") {
        this.expect("in");
        operator = "not in";
      } else if (operator === "is" && this.accept("not")) {
        operator = "is not";
      }
      left = joined(left, operator, precedence, this.expression(rightPrecedence(precedence)), isChain);
    }
    this.depth = depth;
    return left;
  }

  /** `a` or `a, *b`, with no brackets around it. */
  protected sequence(lowest: number = CONDITIONAL): Expr {
    const { start } = this.token;
    const first = this.item(lowest);
    if (this.token.text !== ",") return lone(first);
    const items = [first];
    while (this.accept(",") && !this.isDone && !ENDS_SEQUENCE.has(this.token.text))
      items.push(this.item(lowest));
    return { kind: "Tuple", start, end: this.end, parent: undefined, items };
  }

  /** What a statement or a pair of parentheses may hold. */
  protected value(): Expr {
    const { start } = this.token;
    if (!this.accept("yield")) return this.sequence();
    const delegates = this.accept("from");
    const isBare = !delegates && (this.isDone || this.token.text === ")");
    const value = delegates ? this.expression() : isBare ? undefined : this.sequence();
    return { kind: "Yield", start, end: this.end, parent: undefined, delegates, value };
  }

  /** The targets of a `for`, which stop before its `in`. */
  protected targets(): Expr {
    const target = assignable(this.sequence(COMPARISON + 1));
    this.expect("in");
    return target;
  }

  private item(lowest: number = CONDITIONAL): Expr {
    const { start } = this.token;
    if (!this.accept("*")) return this.expression(lowest);
    const value = this.expression(COMPARISON + 1);
    return { kind: "Starred", start, end: this.end, parent: undefined, value };
  }

  private operand(lowest: number): Expr {
    const { type, text, start } = this.token;
    if (type === "name") return this.trailers(this.name(), start);
    if (text === "lambda" && lowest <= CONDITIONAL) {
      this.take();
      const parameters = this.parameters(":");
      const body = this.expression();
      return { kind: "Lambda", start, end: this.end, parent: undefined, parameters, body };
    }
    if (text === "not" ? lowest <= NOT : text === "-" || text === "+" || text === "~") {
      this.take();
      const operand = this.expression(text === "not" ? NOT : SIGN);
      return { kind: "Unary", start, end: this.end, parent: undefined, operator: text, operand };
    }
    if (!this.accept("await")) return this.trailers(this.atom(), start);
    const from = this.token.start;
    const value = this.trailers(this.atom(), from);
    return { kind: "Await", start, end: this.end, parent: undefined, value };
  }

  private trailers(first: Expr, start: number): Expr {
    for (let object = first; this.depth++ < MAX_DEPTH;) {
      const { text } = this.token;
      if (text === ".") {
        this.take();
        const { type, end, text: name } = this.take();
        if (type !== "name") break;
        object = { kind: "Attribute", start, end, parent: undefined, object, name };
      } else if (text === "(") {
        const { args, keywords } = this.callArguments();
        object = { kind: "Call", start, end: this.end, parent: undefined, callee: object, args, keywords };
      } else if (text === "[") {
        const index = this.subscriptIndex();
        object = { kind: "Subscript", start, end: this.end, parent: undefined, object, index };
      } else {
        return object;
      }
    }
    throw DECLINED;
  }

  private atom(): Expr {
    const token = this.take();
    const { text, start } = token;
    if (token.string)
      return stringOf(
        token,
        token.string,
        token.string.fields.map((field) => ExpressionReader.field(field)),
      );
    if (text === "(") return this.parenthesized(start);
    if (text === "[")
      return this.display("List", start, "]", this.token.text === "]" ? undefined : this.item());
    if (text === "{") return this.braced(start);
    const isLeaf =
      token.type === "name" ||
      token.type === "number" ||
      text === "None" ||
      text === "True" ||
      text === "False" ||
      text === "...";
    if (!isLeaf) throw DECLINED;
    return leafOf(token);
  }

  private static field({ tokens }: FieldTokens): Expr {
    const reader = new ExpressionReader(tokens);
    const value = reader.expression();
    if (!reader.isDone) throw DECLINED;
    return value;
  }

  private parenthesized(start: number): Expr {
    const { text } = this.token;
    const first = text === ")" ? undefined : text === "yield" ? this.value() : this.item();
    if (!first || !this.accept(")")) {
      if (text === "yield") throw DECLINED;
      return this.display("Tuple", start, ")", first);
    }
    first.parens = { start, end: this.end };
    return lone(first);
  }

  private display(kind: Display["kind"], start: number, closer: string, first: Expr | undefined): Expr {
    if (first && this.token.text === "for")
      return this.comprehension(COMPREHENSIONS[kind], start, closer, undefined, first);
    const items = first ? [first] : [];
    while (this.accept(",") && this.token.text !== closer) items.push(this.item());
    this.expect(closer);
    return { kind, start, end: this.end, parent: undefined, items };
  }

  private braced(start: number): Expr {
    const entries: DictDisplay["entries"] = [];
    while (this.token.text !== "}") {
      if (this.accept("**")) {
        entries.push({ key: undefined, value: this.expression(COMPARISON + 1) });
      } else {
        const key = this.item();
        if (entries.length === 0 && this.token.text !== ":") return this.display("Set", start, "}", key);
        this.expect(":");
        const value = this.expression();
        if (entries.length === 0 && this.token.text === "for")
          return this.comprehension("dict", start, "}", lone(key), value);
        entries.push({ key: lone(key), value });
      }
      if (!this.accept(",")) break;
    }
    this.expect("}");
    return { kind: "Dict", start, end: this.end, parent: undefined, entries };
  }

  private comprehension(
    flavor: Comprehension["flavor"],
    start: number,
    closer: string,
    key: Expr | undefined,
    element: Expr,
  ): Comprehension {
    const clauses: Clause[] = [];
    while (this.token.text === "for") {
      const from = this.take().start;
      const target = this.targets();
      const iterable = this.expression(OR);
      const conditions: Expr[] = [];
      while (this.accept("if")) conditions.push(this.expression(OR));
      clauses.push({
        kind: "Clause",
        start: from,
        end: this.end,
        parent: undefined,
        isAsync: false,
        target,
        iterable,
        conditions,
      });
    }
    this.expect(closer);
    return {
      kind: "Comprehension",
      start,
      end: this.end,
      parent: undefined,
      flavor,
      key,
      element: lone(element),
      clauses,
    };
  }

  protected callArguments(): Arguments {
    const opening = this.take().start;
    const args: Expr[] = [];
    const keywords: Keyword[] = [];
    while (this.token.text !== ")") {
      const { type, text, start } = this.token;
      if (text === "**" || (type === "name" && this.tokens[this.index + 1]?.text === "=")) {
        this.take();
        if (type === "name") this.take();
        const value = this.expression();
        keywords.push({ start, end: this.end, name: type === "name" ? text : undefined, value });
      } else {
        if (keywords.length > 0) throw DECLINED;
        const value = this.item();
        if (args.length === 0 && this.token.text === "for")
          return { args: [this.comprehension("generator", opening, ")", undefined, value)], keywords };
        args.push(value);
      }
      if (!this.accept(",")) break;
    }
    this.expect(")");
    return { args, keywords };
  }

  private subscriptIndex(): Expr {
    this.take();
    const { start } = this.token;
    let index = this.slice();
    if (this.token.text === ",") {
      const items = [index];
      while (this.accept(",") && !this.sees("]")) items.push(this.slice());
      index = { kind: "Tuple", start, end: this.end, parent: undefined, items };
    }
    this.expect("]");
    return index;
  }

  private slice(): Expr {
    const { start } = this.token;
    const lower = this.token.text === ":" ? undefined : this.expression();
    if (!this.accept(":")) return lower as Expr;
    const upper = this.bound();
    const step = this.accept(":") ? this.bound() : undefined;
    return { kind: "Slice", start, end: this.end, parent: undefined, lower, upper, step };
  }

  private bound(): Expr | undefined {
    const { text } = this.token;
    return text === ":" || text === "]" || text === "," ? undefined : this.expression();
  }

  protected sees(text: string): boolean {
    return this.token.text === text;
  }

  /** Up to and with `closer`, which is a colon for a lambda. */
  protected parameters(closer: string): Parameter[] {
    const parameters: Parameter[] = [];
    let usual: Parameter["flavor"] = "positional";
    let hasSlash = false;
    while (!this.sees(closer)) {
      const { start, text } = this.token;
      if (text === "/" && !hasSlash && usual === "positional" && parameters.length > 0) {
        this.take();
        hasSlash = true;
      } else {
        let flavor: Parameter["flavor"] = this.accept("**") ? "kwargs" : usual;
        if (flavor === "positional" && this.accept("*")) {
          usual = "keyword-only";
          flavor = this.accept(",") ? usual : "args";
        }
        const from = flavor === "keyword-only" ? this.token.start : start;
        const name = this.name();
        const annotation = closer === ")" && this.accept(":") ? this.expression() : undefined;
        const initial =
          flavor !== "args" && flavor !== "kwargs" && this.accept("=") ? this.expression() : undefined;
        parameters.push({
          kind: "Parameter",
          start: from,
          end: this.end,
          parent: undefined,
          name,
          flavor,
          annotation,
          default: initial,
        });
      }
      if (!this.accept(",") || text === "**") break;
    }
    this.expect(closer);
    return checkedParameters(parameters);
  }
}

const ENDS_SEQUENCE: ReadonlySet<string> = new Set(["=", ":", ")", "in"]);
const COMPREHENSIONS = { List: "list", Set: "set", Tuple: "generator" } as const;

/** A star needs a sequence to unpack into. */
function lone(expr: Expr): Expr {
  if (expr.kind === "Starred") throw DECLINED;
  return expr;
}
