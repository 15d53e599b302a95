import { methodCall } from "../src/analysis/names.js";
import { anchorFor } from "./anchors.js";
import { codeOf, insertBefore, requireNoComments } from "./layout.js";
import { itemsAtAnchor, requireHashableSides, twinsOf } from "./lookup-table.js";
import { builtin, freshName, singularOf, stemOf } from "./naming.js";
import type { Rewrite } from "./patch.js";
import { requireStable, requireUncaught } from "./preconditions.js";
import { callbackItems } from "./uses.js";

export const positionDict: Rewrite = {
  id: "position-dict",
  rules: ["linear-search"],
  summary: "Replaces `items.index(x)` with a dict of first positions",
  safeWhen:
    "the items and the values looked for are hashable, the list does not change, and the file does not catch the `ValueError`",
  apply(patch, evidence) {
    if (evidence.kind !== "operation" || evidence.operation.name !== "index") return false;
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

    const stem = stemOf(subject);
    const table = freshName(patch, anchor.statement, `${stem}_positions`, "positions");
    const position = freshName(patch, anchor.statement, "position", "index", "i");
    const item = freshName(patch, anchor.statement, singularOf(stem), "item", "entry", "element");
    insertBefore(patch, anchor.statement, [
      `${table} = {}`,
      `for ${position}, ${item} in ${builtin(patch, "enumerate", subject)}(${items}):`,
      `\t${table}.setdefault(${item}, ${position})`,
    ]);
    for (const { node, needle } of twins) {
      requireUncaught(patch, node, /ValueError|KeyError|LookupError/);
      requireNoComments(patch, node);
      patch.replace(
        node,
        methodCall(node) && needle ? `${table}[${codeOf(model, needle)}]` : `${table}.__getitem__`,
      );
    }
    return true;
  },
};
