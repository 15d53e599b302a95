import { reachingBindings } from "../src/analysis/flow.js";
import { typeOf } from "../src/analysis/inference.js";
import { isProven } from "../src/analysis/type.js";
import { anchorFor } from "./anchors.js";
import { insertBefore } from "./layout.js";
import { itemsAtAnchor, needlesOf, replaceByLookup, requireHashableSides, twinsOf } from "./lookup-table.js";
import { freshName, imported, singularOf, stemOf } from "./naming.js";
import type { Rewrite } from "./patch.js";
import { requireStable } from "./stability.js";

export const counter: Rewrite = {
  id: "counter",
  rules: ["linear-search"],
  summary: "Replaces `items.count(x)` with a `Counter` built before the loop",
  safeWhen: "the items and the values looked for are hashable, and the list does not change",
  apply(patch, evidence) {
    if (evidence.kind !== "operation" || evidence.operation.name !== "count") return false;
    const { model } = patch;
    const { operation, loop } = evidence;
    const { subject } = operation;
    const anchor = anchorFor(patch, subject, loop);
    const twins = twinsOf(model, operation, anchor);
    requireHashableSides(patch, subject, needlesOf(model, twins));
    // In a string, only a single character is counted the same way.
    const isText = operation.action === "text-search";
    if (
      isText &&
      !twins.every(
        ({ needle }) =>
          needle?.kind === "Name" && reachingBindings(model, needle).every(({ node }) => node === loop.node),
      )
    )
      patch.refuse("it may count more than single characters");
    if (isText && !isProven(typeOf(model, subject), "str"))
      patch.assume(`${model.quote(subject)} is a string`);
    const items = itemsAtAnchor(patch, subject, anchor, !isText);
    requireStable(patch, subject, anchor.region, { shallow: subject.kind === "Name" });

    const table = freshName(patch, anchor.statement, `${singularOf(stemOf(subject))}_counts`, "counts");
    insertBefore(patch, anchor.statement, [
      `${table} = ${imported(patch, "collections", "Counter", subject)}(${items})`,
    ]);
    for (const twin of twins) replaceByLookup(patch, twin, table);
    return true;
  },
};
