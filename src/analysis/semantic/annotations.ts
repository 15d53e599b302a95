// Reads annotations, also those in strings and in `# type:` comments.

import { firstIndex } from "../../source/text.js";
import type {
  Assign,
  Expr,
  FunctionDef,
  Node,
  Parameter,
  Subscript,
  TypeParameter,
} from "../../syntax/ast.js";
import { enclosing } from "../../syntax/walk.js";
import { ANNOTATIONS } from "../base/builtins.js";
import { atMost, join, joinAll, proven, tupleOf, type Type, UNKNOWN } from "../base/type.js";
import { assignedValue, lookUp, type Scope, scopeAt } from "./binder.js";
import { variableNamed } from "./import-resolver.js";
import { importOrigin, keywordOf } from "./qualified-names.js";
import { memoized, perTree, query } from "./query.js";
import type { Model } from "./semantic-model.js";

const TYPING_MODULES = /^(?:typing|typing_extensions|collections\.abc|collections|builtins)\./;

/** The declared type of a parameter, of what a function returns, or of an assignment's target. */
export function declaredType(model: Model, node: Parameter | FunctionDef | Assign): Type | undefined {
  const isAnnotated = (node.kind === "FunctionDef" ? node.returns : node.annotation) !== undefined;
  return isAnnotated || hasTypeComments(model.of(node)) ? readDeclaration(model, node) : undefined;
}

const hasTypeComments = perTree((model: Model): boolean =>
  /#\s*type:\s*(?!\s|ignore\b)/.test(model.file.source.text),
);

const readDeclaration = query<Parameter | FunctionDef | Assign, Type | undefined>(
  { seed: undefined },
  (model, node) => {
    const annotation =
      (node.kind === "FunctionDef" ? node.returns : node.annotation) ?? commentAnnotation(model, node);
    if (!annotation) return undefined;
    const scope = scopeAt(model.scopes, node.kind === "Parameter" ? (node.parent as Node) : node);
    const owner = node.kind === "Parameter" ? node.parent : node;
    const owners = [owner, owner && enclosing(owner, "ClassDef")];
    const hidden = owners.flatMap((each) => (each && "typeParameters" in each ? each.typeParameters : []));
    const type = new AnnotationReader(model, scope, hidden).read(annotation);
    return type.kind === "unknown" ? undefined : type;
  },
);

function typeComment(model: Model, from: number, until: number): string | undefined {
  const { comments } = model.file;
  const comment = comments[firstIndex(comments, ({ start }) => start >= from)];
  if (!comment || comment.start > until) return undefined;
  return /^#\s*type:\s*(?!\s|ignore\b)([^#]+)/.exec(model.text(comment))?.[1];
}

/** The parameter types and, last, the result type in `# type: (A, B) -> C`. */
const signatureComment = memoized((model: Model, definition: FunctionDef): Expr[] => {
  const after = definition.parameters.at(-1)?.end ?? definition.name.end;
  const parts = /^\((.*)\)\s*->(.+)$/.exec(typeComment(model, after, definition.body.start) ?? "");
  const list =
    parts && model.parseExpression(`[${parts[1]?.replaceAll("*", "") || "..."}, ${parts[2] ?? ""}]`);
  return list?.kind === "List" ? list.items : [];
});

function commentAnnotation(model: Model, node: Parameter | FunctionDef | Assign): Expr | undefined {
  if (node.kind === "FunctionDef") return signatureComment(model, node).at(-1);
  const own =
    /^[ \t,]*#/.test(model.file.source.text.slice(node.end, node.end + 40)) &&
    typeComment(model, node.end, node.end + 40);
  if (own) return model.parseExpression(own);
  if (node.kind === "Assign" || node.parent?.kind !== "FunctionDef") return undefined;
  // A method's comment may leave out `self`, so count from the end.
  const { parameters } = node.parent;
  return signatureComment(model, node.parent).at(parameters.indexOf(node) - parameters.length - 1);
}

class AnnotationReader {
  private steps = 0;

  constructor(
    private readonly model: Model,
    private readonly scope: Scope,
    private readonly typeParameters: readonly TypeParameter[],
  ) {}

  read(expr: Expr | undefined): Type {
    // Aliases may refer to themselves.
    if (!expr || ++this.steps > 60) return UNKNOWN;
    switch (expr.kind) {
      case "Constant":
        return expr.value === "None" ? proven("none") : UNKNOWN;
      case "String":
        return this.read(this.model.parseExpression(expr.text));
      case "Binary":
        return expr.operator === "|" ? join(this.read(expr.left), this.read(expr.right)) : UNKNOWN;
      case "Subscript":
        return this.generic(expr);
      case "Name":
      case "Attribute":
        return this.named(expr);
      default:
        return UNKNOWN;
    }
  }

  /** Names in a string have no binding of their own, so all are looked up by scope. */
  private meaning(expr: Expr): string | Node | undefined {
    if (expr.kind === "Attribute") {
      const base = this.meaning(expr.object);
      return typeof base === "string" ? `${base}.${expr.name}` : undefined;
    }
    if (expr.kind !== "Name") return undefined;
    const parameter = this.typeParameters.find(({ name }) => name === expr.id);
    if (parameter) return parameter.bound && this.model.parseExpression(this.model.text(parameter.bound));
    const variable = expr.parent && this.model.variableOf(expr);
    const candidates = [
      variable,
      lookUp(this.scope, expr.id),
      this.model.scopes.module.variables.get(expr.id),
    ];
    // A method called `list` or `set` is not what an annotation in its class means.
    const found = candidates.find(
      (candidate) => candidate && candidate.bindings[0]?.node.kind !== "FunctionDef",
    );
    if (!found) return expr.id;
    const [binding, second] = found.bindings;
    if (binding?.node.kind === "Import") return importOrigin(binding.node, binding.name);
    if (!binding || second) return undefined;
    return binding.node.kind === "TypeAlias"
      ? binding.node.value
      : (assignedValue(binding.name) ?? binding.node);
  }

  private shortName(expr: Expr): string {
    const meaning = this.meaning(expr);
    return typeof meaning === "string" ? meaning.replace(TYPING_MODULES, "") : "";
  }

  private named(expr: Expr): Type {
    const meaning = this.meaning(expr);
    if (typeof meaning === "string") {
      const name = meaning.replace(TYPING_MODULES, "");
      const known = ANNOTATIONS.get(name);
      const imported = known ? undefined : this.imported(meaning);
      if (imported) return imported;
      if (!known)
        return name !== meaning && !meaning.startsWith("collections.User")
          ? UNKNOWN
          : { kind: "external", evidence: "proven", origin: meaning };
      const abstract = known.abstract || meaning === "collections.abc.Set";
      const type: Type = { kind: known.kind, evidence: abstract ? "shown" : "proven", origin: name };
      return name === "Counter" ? { ...type, value: proven("int") } : type;
    }
    if (meaning?.kind === "ClassDef") return { kind: "instance", evidence: "proven", definition: meaning };
    if (meaning?.kind === "Call") {
      const maker = this.shortName(meaning.callee);
      if (maker === "TypeVar") return atMost(this.read(keywordOf(meaning, "bound")), "shown");
      return maker === "NewType" ? this.read(meaning.args[1]) : UNKNOWN;
    }
    return this.read(meaning as Expr | undefined);
  }

  /** A class or an alias from another module of the project. */
  private imported(dotted: string): Type | undefined {
    const [only, second] = variableNamed(this.model, dotted)?.bindings ?? [];
    if (!only || second) return undefined;
    const home = this.model.of(only);
    const reader = new AnnotationReader(home, home.scopes.module, []);
    reader.steps = this.steps;
    return reader.read(only.name);
  }

  private generic(expr: Subscript): Type {
    const args = expr.index.kind === "Tuple" ? expr.index.items : [expr.index];
    const name = this.shortName(expr.object);
    if (name === "Optional") return join(this.read(args[0]), proven("none"));
    if (name === "Union") return joinAll(args.map((arg) => this.read(arg)));
    if (/^(?:Final|ClassVar|Annotated|Required|NotRequired|ReadOnly)$/.test(name)) return this.read(args[0]);
    if (name === "Literal") return joinAll(args.map(literalType));
    const base = this.read(expr.object);
    if (!ANNOTATIONS.has(name) || base.kind === "function" || base.kind === "class") return base;
    const open = args[1]?.kind === "Constant" && args[1].value === "...";
    if (base.kind === "tuple" && !open) {
      return args.some((arg) => arg.kind === "Starred") ? base : tupleOf(args.map((arg) => this.read(arg)));
    }
    const value = base.kind === "dict" && args[1] ? this.read(args[1]) : base.value;
    return { ...base, item: this.read(args[0]), value };
  }
}

function literalType(expr: Expr): Type {
  if (expr.kind === "Number") return proven(expr.flavor);
  return expr.kind === "String" && expr.flavor !== "template" ? proven(expr.flavor) : UNKNOWN;
}
