// A loop that only keeps the first of each item is `dict.fromkeys`.

import type { Operation } from "../../src/analysis/cost/linear-operations.js";
import { effectsOf } from "../../src/analysis/effects/side-effects.js";
import { conjunctsOf } from "../../src/analysis/loops/induction.js";
import { type Loop, loopsAround } from "../../src/analysis/semantic/loops.js";
import { methodCall } from "../../src/analysis/semantic/qualified-names.js";
import { startOf } from "../../src/analysis/semantic/reaching-definitions.js";
import { contains, startingIn } from "../../src/source/text.js";
import { statementOf } from "../../src/syntax/walk.js";
import { codeOf } from "../edit/expressions.js";
import { builtin } from "../edit/names-and-imports.js";
import type { PatchBuilder } from "../patch.js";
import { isEmptyList, requireLocal } from "../safety/collection-uses.js";
import { requireNoPartialReads } from "../safety/handlers.js";
import { requirePure } from "../safety/preconditions.js";
import { assignInstead, generatorCode, nestAround } from "./clauses.js";
import { requireHashableSides } from "./lookup-table.js";

/** `if item not in kept: kept.append(item)`, as all that the loops do, with a list that starts empty. */
export function keepFirstOfEach(
  patch: PatchBuilder,
  { node: test, subject, needle }: Operation,
  loop: Loop,
): void {
  const { model } = patch;
  const holder = statementOf(test);
  const [branch] = holder.kind === "If" ? holder.branches : [];
  const [statement] = branch?.body.statements ?? [];
  const append = statement?.kind === "ExprStatement" ? methodCall(statement.value) : undefined;
  const [item] = append?.call.args ?? [];
  const isKept =
    test.kind === "Compare" &&
    test.operators.join() === "not in" &&
    branch &&
    conjunctsOf(branch.test).at(-1) === test &&
    append?.name === "append" &&
    model.sameCode(append.receiver, subject) &&
    item &&
    needle &&
    model.sameCode(item, needle);
  if (!isKept || !statement) return patch.refuse("the loop does more than keep new items");
  const variable = requireLocal(patch, subject);
  const nests = loopsAround(model, test).flatMap(
    ({ node }) => (contains(node, loop.node) && nestAround(statement, node)) || [],
  );
  const nest = nests.at(-1);
  const start = nest && startOf(model, variable, nest.loop);
  if (
    !nest ||
    !start ||
    !isEmptyList(model, start.value) ||
    startingIn(variable.reads, nest.loop).length !== 2
  )
    return patch.refuse("the loop does more than keep new items");
  requireNoPartialReads(patch, variable, nest.loop);
  requireHashableSides(patch, subject, [needle]);
  requirePure(patch, item);
  const filters = nest.parts
    .flatMap((part) => (part.kind === "Branch" ? conjunctsOf(part.test) : []))
    .filter((each) => each !== test);
  if (effectsOf(model, filters).some(({ kind }) => kind !== "implicit"))
    patch.refuse("effects read better in a loop");

  const items = generatorCode(patch, nest, item, codeOf(model, item), test);
  const value = `${builtin(patch, "list", test)}(${builtin(patch, "dict", test)}.fromkeys(${items}))`;
  assignInstead(patch, start.statement, nest.loop, start.target, value);
}
