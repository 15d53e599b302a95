import type { Rewrite } from "../patch.js";
import { indexPositions } from "../shared/positions.js";

export const positionDict: Rewrite = {
  id: "position-dict",
  rules: ["linear-search"],
  summary: "Replaces `items.index(x)` with a dict of first positions",
  safeWhen:
    "the items and the values looked for are hashable, the list does not change, and a missing value still raises `ValueError`",
  apply(patch, evidence) {
    if (evidence.kind !== "operation" || evidence.operation.name !== "index") return false;
    indexPositions(patch, evidence.operation, evidence.loop);
    return true;
  },
};
