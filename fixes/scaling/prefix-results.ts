import { counterOf, loopsAround } from "../../src/analysis/semantic/loops.js";
import { calleeName, callOf, integerValue, keywordOf } from "../../src/analysis/semantic/qualified-names.js";
import { reachingBindings } from "../../src/analysis/semantic/reaching-definitions.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import type { Expr } from "../../src/syntax/ast.js";
import { declaration, declaredItemType } from "../edit/annotations.js";
import { requireNoComments } from "../edit/expressions.js";
import { builtin, freshName, imported, stemOf } from "../edit/names-and-imports.js";
import { insertBefore } from "../edit/statements.js";
import type { Rewrite } from "../patch.js";
import { anchorBefore } from "../safety/hoist-point.js";
import { requireRunningResult } from "../safety/running-results.js";
import { requireStable } from "../safety/unchanged.js";
import { itemsAtAnchor } from "../shared/lookup-table.js";

export const prefixResults: Rewrite = {
  id: "accumulate",
  rules: ["repeated-copy", "expensive-calls"],
  summary: "Works out the sums, maxima or minima of all prefixes in one pass, with `itertools.accumulate`",
  safeWhen:
    "the list holds ints, or also strings or tuples for `min` and `max`, does not change, and the loop counts through its positions",
  apply(patch, evidence) {
    const slice =
      evidence.kind === "buffer"
        ? evidence.node
        : evidence.kind === "changing-scan"
          ? evidence.operation.subject
          : undefined;
    if (!("loop" in evidence) || slice?.kind !== "Subscript" || slice.index.kind !== "Slice") return false;
    const { model } = patch;
    const call = callOf(model, slice.parent, "sum", "min", "max");
    const { lower, upper, step } = slice.index;
    if (
      call?.args.length !== 1 ||
      call.keywords.length > 0 ||
      !upper ||
      step ||
      (lower && integerValue(lower) !== 0)
    )
      return false;
    const list = slice.object;
    const includesCurrent =
      upper.kind === "Binary" && upper.operator === "+" && integerValue(upper.right) === 1;
    const counter = includesCurrent ? upper.left : upper;
    const loop = loopsAround(model, slice).find(
      (each) =>
        counter.kind === "Name" &&
        reachingBindings(model, counter).every(({ node }) => node === each.node) &&
        counterOf(model, each) === model.variableOf(counter),
    );
    const span = loop && spanOf(model, loop.header, list);
    const name = calleeName(model, call) as string;
    if (
      !loop ||
      !span ||
      (includesCurrent && span.beyond) ||
      (name !== "sum" && !includesCurrent && span.first === 0)
    )
      return false;

    const anchor = anchorBefore(patch, loop, list);
    requireRunningResult(patch, list, name);
    requireStable(patch, list, anchor.region, { shallow: true });
    requireNoComments(patch, call);
    const items = itemsAtAnchor(patch, list, anchor);
    const needsEmpty = !includesCurrent && span.first === 0;
    const more = needsEmpty ? ", initial=0" : name === "sum" ? "" : `, ${name}`;
    const all = `${builtin(patch, "list", call)}(${imported(patch, "itertools", "accumulate", call)}(${items}${more}))`;

    const owner = call.parent;
    const isEveryPrefix = includesCurrent ? span.first === 0 && !span.short : span.beyond && span.first <= 1;
    if (
      isEveryPrefix &&
      owner?.kind === "Comprehension" &&
      owner.flavor === "list" &&
      owner.element === call &&
      owner.clauses.length === 1 &&
      owner.clauses[0] === loop.node &&
      loop.node.conditions.length === 0
    ) {
      requireNoComments(patch, owner);
      patch.replace(owner, all);
      return true;
    }
    const table = freshName(
      patch,
      anchor.statement,
      `running_${name === "sum" ? "total" : name}s`.replace(/(min|max)s$/, "$1"),
      `${stemOf(list)}_${name}s`,
    );
    // A checker cannot infer the result of `max` as a callback.
    const itemType = name === "sum" ? undefined : declaredItemType(patch, anchor.statement, list);
    insertBefore(patch, anchor.statement, [
      declaration(patch, anchor.statement, table, itemType && `list[${itemType}]`, all),
    ]);
    patch.replace(call, `${table}[${model.text(counter)}${includesCurrent || needsEmpty ? "" : " - 1"}]`);
    return true;
  },
};

/** Where a counter over `list` starts, and whether it goes on to the length itself or stops short of the last item. */
function spanOf(
  model: Model,
  header: Expr,
  list: Expr,
): { first: number; beyond: boolean; short: boolean } | undefined {
  const numbered = callOf(model, header, "enumerate");
  if (numbered) {
    const [items, start = keywordOf(numbered, "start")] = numbered.args;
    const first = start ? integerValue(start) : 0;
    return items && model.sameCode(items, list) && (first === 0 || first === 1)
      ? { first, beyond: first === 1, short: false }
      : undefined;
  }
  const bounds = callOf(model, header, "range")?.args ?? [];
  const first = bounds.length === 1 ? 0 : bounds.length === 2 ? integerValue(bounds[0]) : undefined;
  if (first === undefined || first < 0) return undefined;
  const rest = model
    .text(bounds.at(-1) as Expr)
    .replace(`len(${model.text(list)})`, "@")
    .replace(/\s/g, "");
  return /^@(?:\+1|-\d+)?$/.test(rest)
    ? { first, beyond: rest === "@+1", short: rest.includes("-") }
    : undefined;
}
