import { methodCall } from "../src/analysis/names.js";
import { anchorFor } from "./anchors.js";
import { codeOf, insertBefore, requireNoComments } from "./layout.js";
import { itemsAtAnchor, requireHashableSides, twinsOf } from "./lookup-table.js";
import { freshName, imported, singularOf, stemOf } from "./naming.js";
import type { Rewrite } from "./patch.js";
import { requireStable } from "./preconditions.js";
import { callbackItems } from "./uses.js";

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
    requireHashableSides(
      patch,
      subject,
      twins.map(({ node, needle }) => needle ?? callbackItems(model, node)),
    );
    const items = itemsAtAnchor(patch, subject, anchor);
    requireStable(patch, subject, anchor.region, { shallow: subject.kind === "Name" });

    const table = freshName(patch, anchor.statement, `${singularOf(stemOf(subject))}_counts`, "counts");
    insertBefore(patch, anchor.statement, [
      `${table} = ${imported(patch, "collections", "Counter", subject)}(${items})`,
    ]);
    for (const { node, needle } of twins) {
      requireNoComments(patch, node);
      patch.replace(
        node,
        methodCall(node) && needle ? `${table}[${codeOf(model, needle)}]` : `${table}.__getitem__`,
      );
    }
    return true;
  },
};
