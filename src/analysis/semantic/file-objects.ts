// Where a file object comes from.

import type { Expr } from "../../syntax/ast.js";
import { callOf } from "./qualified-names.js";
import { resolved, soleBinding } from "./reaching-definitions.js";
import type { Model } from "./semantic-model.js";

/** The builtin `open` made it, so it is none of the many things that only behave like a file. */
export function isOpenedFile(model: Model, expr: Expr): boolean {
  const binding = soleBinding(model, expr);
  const source = binding?.node.kind === "WithItem" ? binding.node.context : resolved(model, expr);
  return callOf(model, source, "open", "io.open") !== undefined;
}
