// What a rewrite must know of an operand before it puts a method in the place of `+` or `|`.

import { isKind, type Kind, type Type } from "../../src/analysis/base/type.js";
import { externalBases, memberOf } from "../../src/analysis/semantic/classes.js";
import type { PatchBuilder } from "../patch.js";

/** Their `|` makes the result one of their own kind, whatever is on its left. */
const OWN_UNION = /defaultdict|OrderedDict|ChainMap|UserDict/i;

/** The operand leaves the operator to the container on its other side. One of unknown type is taken to. */
export function requireOrdinaryOperand(patch: PatchBuilder, type: Type, container: Kind, what: string): void {
  const { model } = patch;
  const { definition } = type;
  const bases = definition ? externalBases(model, definition) : [];
  const takesOver =
    (definition && ["__radd__", "__ror__", "__rsub__"].some((name) => memberOf(model, definition, name))) ||
    (container === "dict" &&
      (isKind(type, "keys", "items") || OWN_UNION.test([type.origin, ...bases].join())));
  if (takesOver) patch.refuse(`${what} would no longer decide what the operator gives`);
  const isAbstract =
    /^(?:Mutable|Abstract)?(?:Mapping|Set|Sequence)$/.test(type.origin ?? "") && type.evidence !== "proven";
  // What `re.sub` and `re.escape` return is typed as external, but is a string or bytes.
  const isForeign =
    isAbstract ||
    (isKind(type, "external", "array", "frame") &&
      type.evidence !== "hinted" &&
      !type.origin?.startsWith("re.")) ||
    bases.some((base) => base !== container && !/^(?:typing|enum)\./.test(base));
  if (isForeign) patch.assume(`${what} has no reflected operator, such as \`__radd__\``);
}
