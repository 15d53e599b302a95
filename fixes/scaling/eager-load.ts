import { accessAt } from "../../src/analysis/orm/accesses.js";
import { type Entity, entityInScope } from "../../src/analysis/orm/entities.js";
import { wasEvaluated } from "../../src/analysis/orm/evaluation.js";
import { calledWord } from "../../src/analysis/orm/file-signs.js";
import { topContext } from "../../src/analysis/orm/infer-value.js";
import { effectOf, SQLALCHEMY } from "../../src/analysis/orm/libraries.js";
import { leavesColumnsOut, type Loads } from "../../src/analysis/orm/loads.js";
import { djangoOption, type EagerLoad, loaderFor } from "../../src/analysis/orm/remedies.js";
import { type Context, rowIn, type Step } from "../../src/analysis/orm/values.js";
import { binderOf, lookUp, scopeAt } from "../../src/analysis/semantic/binder.js";
import { classNamed } from "../../src/analysis/semantic/classes.js";
import { isConstant, methodCall } from "../../src/analysis/semantic/qualified-names.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import type { Expr, Node } from "../../src/syntax/ast.js";
import { lastWord, outerRange } from "../../src/syntax/nodes.js";
import { descendants, enclosing } from "../../src/syntax/walk.js";
import { imported } from "../edit/names-and-imports.js";
import type { PatchBuilder, Rewrite } from "../patch.js";

export const eagerLoad: Rewrite = {
  id: "eager-load",
  rules: ["n-plus-one"],
  summary:
    "Adds `select_related`, `prefetch_related`, `joinedload` or `selectinload` to the query of the rows",
  safeWhen: "never: the related rows are read earlier, and rows without an order may come in another",
  apply(patch, evidence) {
    if (evidence.kind !== "lazy-load") return false;
    const { model } = patch;
    const { row, steps } = evidence.load;
    const { start, end, obstacle, isUncertain } = row.origin;
    if (!start) return patch.refuse("the query for the rows is out of sight");
    if (obstacle) patch.refuse(obstacle);
    if (row.origin.isListed && (!end || djangoOption(steps).method === "select_related"))
      patch.refuse(
        "the admin builds this query, and a join that is added to it would replace the admin's own",
      );
    if (!end || !model.isInMain(end))
      return patch.refuse("the query for the rows is not one expression in this file");
    if (end.kind === "Name" && (binderOf(end) || wasEvaluated(model, end)))
      patch.refuse("the query has been run already, and would run again");
    if (steps.some(({ relation }) => !relation.declaration && !relation.isMany))
      patch.refuse("the model cannot be read, so nothing shows what kind of relation this is");
    const context = topContext(model);
    const body = model.isInMain(evidence.within) ? descendants(evidence.within) : [];
    if (body.some((node) => changesRelated(context, node, evidence.load)))
      patch.refuse("the loop writes to the database, which rows that are loaded beforehand would not show");

    if (isChosenAlready(rowIn(context.valueOf(end))?.loads, steps))
      patch.refuse("the query says how to load it already, and that is put off or undone");

    if (row.entity.library === "django") addDjangoOption(patch, end, evidence.load);
    else addLoaderOption(patch, end, steps);
    const names = steps.map(({ relation }) => relation.name).join(".");
    patch.assume(`\`${names}\` does not change in the database while the loop runs`);
    patch.assume("nothing relies on the order of rows that no query puts in order");
    if (isUncertain) patch.assume("no code out of sight has loaded the rows already");
    if (steps.some(({ relation }) => !relation.declaration))
      patch.assume(`\`${names}\` is a relation of the model`);
    return true;
  },
};

function isChosenAlready(loads: Loads | undefined, [first, ...rest]: readonly Step[]): boolean {
  const branch = first && loads?.related.get(first.relation.name);
  if (!branch || branch.by === "lazy") return branch !== undefined;
  return rest.length > 0 ? isChosenAlready(branch, rest) : branch.by !== "default";
}

/** Saving the loop's own row leaves its relations as they are. */
function changesRelated(context: Context, node: Node, { row, steps }: EagerLoad): boolean {
  const call = methodCall(node);
  const isOnPath = call && steps.some(({ relation }) => relation.name === lastWord(call.receiver));
  if (isOnPath && effectOf("django", call.name) === "writes") return true;
  const access = node.kind === "Call" ? accessAt(context, node) : undefined;
  if (access?.kind !== "write") return false;
  const { target, method } = access;
  return !(
    method === "save" &&
    target?.kind === "row" &&
    target.itemOf === row.itemOf &&
    target.path.length === 0
  );
}

function addDjangoOption(patch: PatchBuilder, end: Expr, { row, steps }: EagerLoad): void {
  const { model } = patch;
  const { method, lookup } = djangoOption(steps);
  const query = topContext(model).valueOf(end);
  const loads = query?.kind === "query" ? query.row.loads : row.loads;
  if (leavesColumnsOut(loads) || leavesColumnsOut(row.loads))
    patch.refuse("the query leaves columns out, and the relation may need one of them");
  if (method === "prefetch_related" && row.origin.isStreamed)
    patch.refuse("`iterator()` prefetches only with a `chunk_size`, and only from Django 4.1 on");
  if (method === "select_related" && loads.joinsRequired)
    patch.refuse("naming a relation would end the joins that `select_related()` makes by itself");
  const quote = quoteAt(model, end);
  const literal = `${quote}${lookup}${quote}`;
  for (let link = methodCall(end); link; link = methodCall(link.receiver)) {
    const last = link.call.args.at(-1);
    if (link.name !== method || !last) continue;
    if (isConstant(last, "None")) break;
    // `"city__country"` loads `"city"` too.
    const shorter = link.call.args.find((arg) => arg.kind === "String" && lookup.startsWith(`${arg.text}__`));
    const isLast = shorter === last || method === "select_related";
    return shorter && isLast ? patch.replace(shorter, literal) : addArgument(patch, last, literal);
  }
  const link = methodCall(end);
  const isAll =
    link?.name === "all" &&
    /^\.all\(\)$/.test(model.text({ start: outerRange(link.receiver).end, end: end.end }));
  if (isAll) patch.replace({ start: end.end - "all()".length, end: end.end }, `${method}(${literal})`);
  else addCall(patch, end, `${method}(${literal})`);
}

/** The quote that the file prefers, unless it would end an f-string around `node`. */
function quoteAt(model: Model, node: Node): string {
  const quoteOf = (literal: Node): string | undefined => /["']/.exec(model.text(literal))?.[0];
  const around = enclosing(node, "String");
  if (around) return quoteOf(around) === '"' ? "'" : '"';
  const quotes = model.file.nodes.flatMap((each) => (each.kind === "String" ? quoteOf(each) : []));
  return quotes.filter((quote) => quote === "'").length * 2 > quotes.length ? "'" : '"';
}

function addLoaderOption(patch: PatchBuilder, end: Expr, steps: readonly Step[]): void {
  const { model } = patch;
  const loaderOf = (step: Step, isFirst: boolean): string => {
    const { entity, relation } = step;
    if (relation.reverseOf)
      patch.refuse(`the backref \`${relation.name}\` exists only once the mappers are configured`);
    const owner = nameOfEntity(model, entity, end);
    if (!owner) return patch.refuse(`\`${entity.name}\` is not imported here`);
    const loader = loaderFor(model, step);
    return `${isFirst ? imported(patch, "sqlalchemy.orm", loader, end) : loader}(${owner}.${relation.name})`;
  };
  const link = methodCall(end);
  const options = link?.name === "options" ? link.call.args : [];
  for (const option of options) {
    const path = pathOfOption(option);
    const leadsThere =
      path.length > 0 &&
      path.length < steps.length &&
      path.every((name, index) => name === steps[index]?.relation.name);
    if (leadsThere)
      return patch.insert(
        option.end,
        steps
          .slice(path.length)
          .map((step) => `.${loaderOf(step, false)}`)
          .join(""),
      );
  }
  // Two options that load one relation in different ways are an error.
  if (steps[0] && rowIn(topContext(model).valueOf(end))?.loads.related.has(steps[0].relation.name))
    patch.refuse("the query loads part of that path in its own way");
  const option = steps.map((step, index) => loaderOf(step, index === 0)).join(".");
  const last = options.at(-1);
  if (last) addArgument(patch, last, option);
  else addCall(patch, end, `options(${option})`);
}

/** The relations along a chain of loaders. Any other call in it has the empty name. */
function pathOfOption(option: Expr | undefined): string[] {
  if (option?.kind !== "Call") return [];
  const [attribute] = SQLALCHEMY.loaders.get(calledWord(option)) === "eager" ? option.args : [];
  return [...pathOfOption(methodCall(option)?.receiver), attribute ? lastWord(attribute) : ""];
}

/** How the code at `node` can name the class. An import for type checkers alone does not run. */
function nameOfEntity(model: Model, { definition, name }: Entity, node: Expr): string | undefined {
  const written = descendants(node).find(
    (part): part is Expr =>
      (part.kind === "Name" || part.kind === "Attribute") &&
      definition !== undefined &&
      classNamed(model, part) === definition,
  );
  if (written) return model.text(written);
  const binding = lookUp(scopeAt(model.scopes, node), name)?.bindings[0];
  const isAtTop = binding?.node.parent === model.file.module.body;
  return isAtTop && entityInScope(model, name)?.definition === definition ? name : undefined;
}

/** The line break and indentation before `offset`, if only they stand between it and the line above. */
function breakBefore(model: Model, offset: number): string | undefined {
  const { source } = model.file;
  const indentation = source.text.slice(source.lineStart(source.lineOf(offset)), offset);
  return /^[ \t]*$/.test(indentation) ? source.lineEndAt(offset) + indentation : undefined;
}

function addArgument(patch: PatchBuilder, last: Expr, text: string): void {
  const { start, end } = outerRange(last);
  patch.insert(end, `,${breakBefore(patch.model, start) ?? " "}${text}`);
}

/** In a chain with one call on each line, the new call gets a line too. */
function addCall(patch: PatchBuilder, end: Expr, text: string): void {
  const { model } = patch;
  const link = methodCall(end);
  const dot = link && link.call.callee.end - link.name.length - 1;
  const isContinued =
    link && model.text({ start: link.receiver.end, end: link.call.callee.end }).includes("\\");
  patch.insert(end.end, `${(dot && !isContinued && breakBefore(model, dot)) || ""}.${text}`);
}
