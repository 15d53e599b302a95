// The semantic model of a file. Every fact is a query that is worked out when first asked for.
//
// The file that is checked has a model, and so has each module that its facts lead to. They share one
// store of answers, and a query runs on the model that its key belongs to, so it can be asked of any.
// Offsets count within a node's own file: ranges of two models must not be compared.

import type { Range } from "../../source/text.js";
import type { Expr, Name, Node } from "../../syntax/ast.js";
import type { ParsedFile, Parser } from "../../syntax/parser.js";
import { bindScopes, type Scope, type Scopes, type Variable } from "./binder.js";
import { type Layout, MAX_DISTANCE } from "./module-paths.js";
import { QueryStore } from "./query.js";

/** The project's other files, as the engine hands them to the analysis. It notes each one that is asked for. */
export interface Modules extends Layout {
  /** The path of the file that is checked. */
  readonly path: string;
  /** The modules from which the star imports of a file may bring in a name. See star-imports.ts. */
  starSourcesOf(path: string, name: string): readonly string[];
  /** `undefined` if it is missing, too large or broken. */
  load(path: string): ParsedFile | undefined;
}

export interface Environment {
  /** For annotations that are written in strings and comments. */
  parser: Parser;
  /** For the benchmark that weighs each heuristic. */
  disabledHeuristics?: readonly string[];
  /** Without them, the file stands alone. */
  modules?: Modules | undefined;
}

/** What the models of one check share. */
interface Program extends Environment {
  queries: QueryStore;
  byPath: Map<string, Model | undefined>;
  byTree: Map<Node, Model>;
}

/** A tree is bound once, however many files import it. */
const boundTrees = new WeakMap<ParsedFile, { scopes: Scopes; facts: unknown[] }>();

export class Model {
  /** For `perFile`, by the number of the question. */
  readonly singles: unknown[] = [];
  /** For `perTree`, likewise. */
  readonly treeFacts: unknown[];
  readonly queries: QueryStore;
  readonly scopes: Scopes;
  readonly path: string | undefined;
  /** The model of the file that is checked. */
  readonly main: Model;
  readonly modules: Modules | undefined;
  private readonly program: Program;
  /** How many modules lie between the checked file and this one. */
  private readonly distance: number;

  constructor(
    readonly file: ParsedFile,
    from: Environment | { importer: Model; path: string },
  ) {
    const imported = "importer" in from ? from : undefined;
    this.program = imported?.importer.program ?? {
      ...(from as Environment),
      queries: new QueryStore(),
      byPath: new Map(),
      byTree: new Map(),
    };
    this.queries = this.program.queries;
    this.main = imported?.importer.main ?? this;
    this.modules = this.program.modules;
    this.path = imported?.path ?? this.modules?.path;
    // Listing the nodes also gives each its parent, which is how it finds its model.
    const bound = boundTrees.get(file) ?? { scopes: bindScopes(file.nodes), facts: [] };
    boundTrees.set(file, bound);
    this.scopes = bound.scopes;
    this.treeFacts = bound.facts;
    this.distance = imported ? imported.importer.distance + 1 : 0;
    this.program.byTree.set(file.module, this);
    if (this.path !== undefined) this.program.byPath.set(this.path, this);
  }

  get disabledHeuristics(): readonly string[] {
    return this.program.disabledHeuristics ?? [];
  }

  parseExpression(text: string): Expr | undefined {
    return this.program.parser.parseExpression(text);
  }

  /** A model of code that stands alone, such as a function as a patch would leave it. */
  ofFragment(code: string): Model {
    const { parser } = this.program;
    return new Model(parser.parse(code), { parser });
  }

  /** The model of another file of the project. It counts as one step beyond this one, or beyond `asker`. */
  at(path: string, asker: Model = this): Model | undefined {
    const { byPath, modules } = this.program;
    const importer = asker.distance > this.distance ? asker : this;
    if (!byPath.has(path) && importer.distance < MAX_DISTANCE) {
      const file = modules?.load(path);
      byPath.set(path, file && new Model(file, { importer, path }));
    }
    return byPath.get(path);
  }

  /** The model of the file that holds a node, a variable, or anything else with a `node`. */
  of(thing: object): Model {
    const { byTree } = this.program;
    if (byTree.size === 1) return this;
    const held = thing as { kind?: string; parent?: object; node?: Node; scope?: Scope };
    let top = (held.parent && held.kind ? held : (held.node ?? held.scope?.node ?? held)) as Node;
    for (let outer = top.parent; outer; outer = outer.parent) top = outer;
    return top === this.file.module ? this : (byTree.get(top) ?? this);
  }

  /** Whether it is in the file that is checked, and so can be reported on and patched. */
  isInMain(thing: object): boolean {
    return this.of(thing) === this.main;
  }

  scopeOf(node: Node): Scope | undefined {
    return this.of(node).scopes.byNode.get(node);
  }

  text(range: Range): string {
    return this.of(range).file.source.slice(range);
  }

  /** Source text that fits into a sentence. */
  brief(range: Range): string {
    const text = this.text(range).replace(/\s*[\r\n]\s*/g, " ");
    return text.length <= 48 ? text : `${text.slice(0, 47).toWellFormed()}…`;
  }

  /** `brief`, in backquotes. */
  quote(range: Range): string {
    return `\`${this.brief(range)}\``;
  }

  /** Whether two pieces of code are written alike, white space aside. */
  sameCode(a: Range, b: Range): boolean {
    return this.text(a).replace(/\s+/g, " ") === this.text(b).replace(/\s+/g, " ");
  }

  /** `undefined` for a builtin, or a name that the file never binds. */
  variableOf(name: Name): Variable | undefined {
    return name.variable as Variable | undefined;
  }
}
