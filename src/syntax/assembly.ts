// Puts converted lines together into compound statements. What a broken line spoils is left out: the
// whole function that it is in, and elsewhere only its own statement.

import type { Block, Branch, Case, ClassDef, Expr, Handler, Statement } from "./ast.js";
import { continuesStatement } from "./blocks.js";
import { newDefinition } from "./nodes.js";
import type { LogicalLine } from "./tokenizer.js";

export function assemble(lines: readonly LogicalLine[]): Statement[] {
  const statements: Statement[] = [];
  for (let start = 0, end = 1; start < lines.length; start = end++) {
    while (end < lines.length && continuesStatement(lines[end] as LogicalLine, lines[end - 1])) end++;
    const line = lines[start] as LogicalLine;
    const statement =
      end === start + 1 && !line.header
        ? line.problem
          ? undefined
          : (line.node as Statement)
        : compound(lines.slice(start, end));
    if (statement) statements.push(statement);
  }
  return statements;
}

function hasProblem(line: LogicalLine): boolean {
  return line.problem !== undefined || line.children.some(hasProblem);
}

function bodyOf({ tokens, children }: LogicalLine): Block {
  const statements = assemble(children);
  const after = tokens.at(-1)?.end ?? 0;
  return {
    kind: "Block",
    start: statements[0]?.start ?? after,
    end: statements.at(-1)?.end ?? after,
    parent: undefined,
    statements,
  };
}

/** The node of a header line, given its body. */
function filled<Header extends Statement | Branch | Handler | Case>(line: LogicalLine): Header {
  const node = line.node as Header & { body: Block };
  node.body = bodyOf(line);
  node.end = node.body.end;
  return node;
}

function compound(group: readonly LogicalLine[]): Statement | undefined {
  const lines = (wanted: string): LogicalLine[] => group.filter(({ header }) => header === wanted);
  const main = group.find(({ header }) => header !== "@");
  if (
    !main ||
    group.some((line) => (line.header === "def" || line.header === "match" ? hasProblem(line) : line.problem))
  ) {
    return main?.header === "class" ? namelessClass(main) : undefined;
  }
  const start = group[0]?.tokens[0]?.start ?? 0;
  const clause = (header: string): Block | undefined =>
    group.length > 1 ? lines(header).map(bodyOf)[0] : undefined;
  const orElse = clause("else");
  switch (main.header) {
    case "if": {
      const branches = [main, ...lines("elif")].map(filled<Branch>);
      return {
        kind: "If",
        start,
        end: (orElse ?? (branches.at(-1) as Branch)).end,
        parent: undefined,
        branches,
        orElse,
      };
    }
    case "try": {
      const [body, handlers, finalizer] = [
        bodyOf(main),
        lines("except").map(filled<Handler>),
        clause("finally"),
      ];
      return {
        kind: "Try",
        start,
        end: (finalizer ?? orElse ?? handlers.at(-1) ?? body).end,
        body,
        handlers,
        orElse,
        finalizer,
      };
    }
    case "match": {
      const cases = main.children.map(filled<Case>);
      return { kind: "Match", start, end: (cases.at(-1) as Case).end, subject: main.node as Expr, cases };
    }
  }
  const statement = filled<Statement>(main);
  if (statement.kind === "For" || statement.kind === "While") {
    statement.orElse = orElse;
    statement.end = (orElse ?? statement).end;
  } else if (statement.kind === "FunctionDef" || statement.kind === "ClassDef") {
    statement.decorators = lines("@").map(({ node }) => node as Expr);
    statement.start = start;
  }
  return statement;
}

/** The methods under a broken header are sound all the same. */
function namelessClass(line: LogicalLine): ClassDef {
  const { start, end, text } = line.tokens[1] ?? { ...line.indentation, text: "" };
  const body = bodyOf(line);
  return {
    kind: "ClassDef",
    ...newDefinition(start, body.end, { kind: "Name", start, end, id: text, variable: -1 }),
    args: [],
    keywords: [],
    body,
  };
}
