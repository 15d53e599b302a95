// Looks a call up in the table of builtins, by the type of its receiver where it is a method.

import type { Call } from "../../syntax/ast.js";
import { METHODS } from "../base/builtins.js";
import { isKind } from "../base/type.js";
import {
  isModule,
  type KnownCall,
  knownCallOf,
  knownFunction,
  likelyMethod,
} from "../semantic/builtin-lookup.js";
import { methodCall } from "../semantic/qualified-names.js";
import type { Model } from "../semantic/semantic-model.js";
import { shallowTypeOf } from "./infer-variable.js";

const METHOD_NAMES = new Set(Object.values(METHODS).flatMap((table) => [...table.keys()]));

/** On a receiver of unknown type, a method is taken for the builtin one of that name. */
export function knownCall(model: Model, call: Call): KnownCall | undefined {
  const method = methodCall(call);
  const known = knownFunction(model, call);
  if (known || !method || !METHOD_NAMES.has(method.name)) return known;
  const type = shallowTypeOf(model, method.receiver);
  const untyped =
    isKind(type, "unknown", "mixed", "sequence", "iterable", "never") && !isModule(model, method.receiver);
  const behaviour = METHODS[type.kind]?.get(method.name) ?? (untyped ? likelyMethod(method.name) : undefined);
  return behaviour && knownCallOf(behaviour, method.name, method.receiver, true);
}
