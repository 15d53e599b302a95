import { isKind, isProven, itemOf } from "../../src/analysis/base/type.js";
import { runsCodeWhenRead } from "../../src/analysis/effects/side-effects.js";
import { placesIn } from "../../src/analysis/semantic/places.js";
import { integerValue, isConstant, keywordOf } from "../../src/analysis/semantic/qualified-names.js";
import { typeOf } from "../../src/analysis/types/infer-expression.js";
import type { Expr } from "../../src/syntax/ast.js";
import { enclosing } from "../../src/syntax/walk.js";
import { requireNoComments, codeOf, argumentCode } from "../edit/expressions.js";
import { builtin, imported } from "../edit/names-and-imports.js";
import type { Rewrite } from "../patch.js";
import { requireSortable } from "../safety/collection-uses.js";
import { isKnownNonEmpty } from "../safety/guards.js";
import { requireUncaught } from "../safety/handlers.js";
import { areInterchangeable, isFrozen, requirePure } from "../safety/preconditions.js";

export const extreme: Rewrite = {
  id: "extreme",
  rules: ["sort-for-extreme"],
  summary:
    "Replaces a sort for one end with `min`, `max`, `heapq.nsmallest` or `nlargest`, with the same ties",
  safeWhen:
    "the items or keys are ints, strings or tuples of them, and for one item a test shows that the input is not empty",
  apply(patch, evidence) {
    if (evidence.kind !== "extreme") return false;
    const { model } = patch;
    const { sort, pick } = evidence;
    const items = sort.args[0] as Expr;
    const [key, reverse] = [keywordOf(sort, "key"), keywordOf(sort, "reverse")];
    if (
      sort.args.length > 1 ||
      items.kind === "Starred" ||
      sort.keywords.some(({ name }) => !name) ||
      (reverse && reverse.kind !== "Constant")
    )
      patch.refuse("the direction of the sort is not fixed");
    const type = typeOf(model, items);
    requireSortable(patch, items, key);
    // The key now runs while the items are still being read.
    if (key?.kind === "Lambda") requirePure(patch, key.body);
    requireNoComments(patch, pick);
    const { index } = pick;
    const fromEnd = index.kind === "Slice" ? index.upper === undefined : integerValue(index) === -1;
    const greatest = fromEnd !== isConstant(reverse, "True");
    // Where the order is assumed, so is that equal items are alike: `max(items)` is what anyone would write.
    const isAlike =
      areInterchangeable(itemOf(type)) ||
      (!key && patch.assumes.size > 0 && !isKind(itemOf(type), "instance", "mixed", "float"));
    if (fromEnd && !key && isAlike && !areInterchangeable(itemOf(type)))
      patch.assume("it does not matter which of equal items is picked");
    const tiesShow = fromEnd && (key !== undefined || !isAlike);
    if (fromEnd && index.kind === "Slice" && patch.assumes.size > 0)
      patch.refuse(
        "`heapq` gives the items in the opposite order, and turning them back reads worse than the sort",
      );
    const options = key ? `, key=${codeOf(model, key)}` : "";
    let source = codeOf(model, items);
    const readsState = key && (!isFrozen(itemOf(type)) || placesIn(model, key).length > 0);
    // Of untyped items, this needs no mention beside what is assumed of their keys.
    const isWorthSaying = patch.assumes.size === 0 || type.kind === "iterator";
    if (readsState && !tiesShow && isWorthSaying && runsCodeWhenRead(model, items))
      patch.assume(`reading ${model.quote(items)} changes nothing that the key looks at`);
    if (tiesShow) {
      // The sort puts the last of equal items at the end; `min` and `max` take the first.
      const isView = isProven(type, "dict", "keys", "values", "items");
      if (!isProven(type, "list", "tuple", "deque", "range", "str") && !isView)
        source = `${builtin(patch, "list", sort)}(${source})`;
      source = `${builtin(patch, "reversed", sort)}(${source})`;
    }
    if (index.kind !== "Slice") {
      if (!isKnownNonEmpty(patch, items)) {
        requireUncaught(patch, pick, /IndexError|LookupError|ValueError/);
        if (enclosing(pick, "FunctionDef")?.name.id === "__getitem__")
          patch.refuse("the `IndexError` for an empty input is what ends an iteration over the object");
        patch.assume(
          `${model.quote(items)} is not empty, or no caller minds a \`ValueError\` in place of the \`IndexError\``,
        );
      }
      const bare = options || tiesShow ? source : argumentCode(items, source);
      patch.replace(pick, `${builtin(patch, greatest ? "max" : "min", sort)}(${bare}${options})`);
      return true;
    }
    const count = index.upper ?? (index.lower as Expr & { kind: "Unary" }).operand;
    if (typeOf(model, count).optional)
      patch.refuse(`${model.quote(count)} may be \`None\`, which takes all the items`);
    if (integerValue(count) === 0) patch.refuse("a slice at 0 takes none of the items, or all");
    if (!((integerValue(count) ?? 0) > 0))
      patch.assume(`${model.quote(count)} is a number ${fromEnd ? "above zero" : "that is not negative"}`);
    const top = `${imported(patch, "heapq", greatest ? "nlargest" : "nsmallest", sort)}(${codeOf(model, count)}, ${source}${options})`;
    patch.replace(pick, fromEnd ? `${top}[::-1]` : top);
    return true;
  },
};
