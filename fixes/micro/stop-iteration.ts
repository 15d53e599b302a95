import { withCallees } from "../../src/analysis/calls.js";
import { effectsOf } from "../../src/analysis/effects.js";
import { callOf } from "../../src/analysis/names.js";
import type { Expr } from "../../src/syntax/ast.js";
import { requireUncaught } from "../exceptions.js";
import type { PatchBuilder } from "../patch.js";

/** For code that moves into a generator, which turns its `StopIteration` into a `RuntimeError`. */
export function requireNoStopIteration(patch: PatchBuilder, code: Expr): void {
  const { model } = patch;
  const takesItem = withCallees(model, code).some((node) => callOf(model, node, "next")?.args.length === 1);
  if (takesItem) patch.refuse("a generator would turn the `StopIteration` of `next` into a `RuntimeError`");
  if (effectsOf(model, [code]).some(({ kind }) => kind === "call"))
    requireUncaught(patch, code, /StopIteration|RuntimeError/);
}
