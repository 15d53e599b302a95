// Work whose time grows with a size, and the trip counts that may multiply it.

import type { Expr, Node } from "../../syntax/ast.js";
import { mutationsTo } from "../effects/mutations.js";
import { type Confidence, doubt } from "../heuristics/confidence.js";
import { growsIn, shrinksIn } from "../loops/collection-growth.js";
import { sizeOperandsOf } from "../loops/size-operands.js";
import { frameOf } from "../semantic/binder.js";
import { importedVariable } from "../semantic/import-resolver.js";
import { type Loop, loopOf, loopsAround } from "../semantic/loops.js";
import type { Note } from "../semantic/notes.js";
import { methodCall, qualifiedName } from "../semantic/qualified-names.js";
import type { Model } from "../semantic/semantic-model.js";
import { addsWithinBounds } from "../sizes/bounded-growth.js";
import { sizeOf } from "../sizes/infer-size.js";
import { sizeLabel } from "../sizes/labels.js";
import { isCheckedShort, lengthLimit } from "../sizes/length-bounds.js";
import { capped, type Size } from "../sizes/size.js";
import { dimensionsOf, type Factor, tripCountOf } from "../sizes/trip-count.js";
import { isFilledOncePerKey, isPartOfItem, type Relation, relationOf } from "./loop-dependence.js";
import { loopRelation } from "./nested-loop-dependence.js";

/** Something that takes time in proportion to a size, each time that it runs. */
export interface Work {
  node: Node;
  /** These take inference, so they are asked for only once a loop is known to multiply the work. */
  size(): Size | undefined;
  label(): string;
  relationTo(loop: Loop): Relation;
  growsIn(loop: Loop): boolean;
  /** The loop also takes items out of it. */
  shrinksIn?(loop: Loop): boolean;
  /** Each run takes an item out, so there are no more runs than items, however deep the loops. */
  consumes?(): boolean;
  /** It is on `table[key]`, and the loop has each key once. A loop further out may come to that key again. */
  isOncePerKey?(loop: Loop): boolean;
}

export interface Multiplier {
  loop: Loop;
  size: Size;
  label: string;
}

export interface Repetition {
  /** The innermost loop that multiplies the work, and how the work relates to it. */
  loop: Loop;
  relation: Relation;
  /** That loop adds to what the work goes through. */
  grows: boolean;
  size: Size;
  label: string;
  multipliers: Multiplier[];
  /** 2 for quadratic, 3 for cubic. */
  degree: number;
  /** Where no loop is written, the code that shows the repetition. */
  notes?: Note[];

  confidence: Confidence;
}

function factorLabel(model: Model, { subject, isCount }: Factor): string {
  return subject ? sizeLabel(model, subject, isCount) : "n";
}

export function multipliersOf(model: Model, loop: Loop): Multiplier[] {
  return tripCountOf(model, loop).factors.map((factor) => ({
    loop,
    size: factor.size,
    label: factorLabel(model, factor),
  }));
}

/** `table` for `table.items()`. */
function viewed(model: Model, subject: Expr): Expr {
  const view = methodCall(subject);
  return view && sizeOperandsOf(model, subject) && view.call.args.length === 0 ? view.receiver : subject;
}

/** The work of going through `subject` at `node`. */
export function workOn(model: Model, node: Node, subject: Expr): Work {
  const frame = frameOf(node);
  const limit = (): Expr | undefined =>
    [
      ...loopsAround(model, node),
      ...(subject.kind === "Attribute" && frame.kind === "FunctionDef" ? [loopOf(model, frame)] : []),
    ]
      .map((loop) => lengthLimit(model, subject, loop))
      .find(Boolean);
  return {
    node,
    size() {
      if (isCheckedShort(model, subject, node)) return undefined;
      const most = limit();
      return capped(sizeOf(model, most ?? subject), doubt(model, "length-limit", most));
    },
    label: () => sizeLabel(model, subject),
    relationTo: (loop) => relationOf(model, subject, loop),
    // What belongs to a library, as `sys.path` does, is its settings.
    growsIn: (loop) =>
      growsIn(model, viewed(model, subject), loop) &&
      !limit() &&
      !addsWithinBounds(model, viewed(model, subject), loop) &&
      (qualifiedName(model, subject) === undefined || importedVariable(model, subject) !== undefined),
    shrinksIn: (loop) =>
      shrinksIn(model, viewed(model, subject), loop) &&
      !addsWithinBounds(model, viewed(model, subject), loop),
    isOncePerKey: (loop) => isFilledOncePerKey(model, subject, loop),
    consumes: () => mutationsTo(model, subject, [node]).some(({ kind }) => kind === "shrink"),
  };
}

/** The work of running a loop to its end. */
export function workOfLoop(model: Model, loop: Loop): Work {
  const factor = (): Factor | undefined => tripCountOf(model, loop).factors[0];
  const base = (): Work | undefined => {
    const subject = loop.node.kind === "While" ? undefined : factor()?.subject;
    return subject && workOn(model, loop.node, subject);
  };
  return {
    node: loop.node,
    size() {
      const { deliberate, doubts } = tripCountOf(model, loop);
      const repeatsOnPurpose = doubt(model, "deliberate-repetition", deliberate);
      if (repeatsOnPurpose || doubts) return capped(factor()?.size, repeatsOnPurpose);
      const work = base();
      return work ? work.size() : factor()?.size;
    },
    label: () => multipliersOf(model, loop)[0]?.label ?? "n",
    relationTo(outer) {
      if (loop.node.kind === "While") return loopRelation(model, loop, undefined, outer);
      // Most inner loops are settled by what they go through, without working out how large that is.
      const isOwnPart = (subject: Expr): boolean =>
        isPartOfItem(model, subject, outer) || relationOf(model, subject, outer) === "item";
      return dimensionsOf(model, loop.header).every(isOwnPart)
        ? "item"
        : loopRelation(model, loop, factor()?.subject, outer);
    },
    growsIn: (outer) => base()?.growsIn(outer) ?? false,
    shrinksIn: (outer) => base()?.shrinksIn?.(outer) ?? false,
  };
}
