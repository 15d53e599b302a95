// Values that one pass of a loop hands to the next.

import type { Name } from "../syntax/ast.js";
import { reachingBindings } from "./flow.js";
import { type Loop, repeats } from "./loops.js";
import type { Model } from "./model.js";

/** Whether `read` may see what an earlier pass assigned. */
export function isFromEarlierPass(model: Model, read: Name, loop: Loop): boolean {
  return reachingBindings(model, read).some(
    (binding) => repeats(loop, binding) && binding.node.end > read.start && binding.node.kind !== "Clause",
  );
}
