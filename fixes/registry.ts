import type { Evidence } from "../detectors/detector.js";
import { perFile } from "../src/analysis/semantic/query.js";
import type { Model } from "../src/analysis/semantic/semantic-model.js";
import { inOrder, overlap } from "../src/source/edits.js";
import { contains, type Range } from "../src/source/text.js";
import { outerRange } from "../src/syntax/nodes.js";
import { awaitSleep } from "./async/await-sleep.js";
import { dropCopy } from "./memory/drop-copy.js";
import { generator } from "./memory/generator.js";
import { slots } from "./memory/slots.js";
import { streamLines } from "./memory/stream-lines.js";
import { comprehension } from "./micro/comprehension.js";
import { constantTuple } from "./micro/constant-tuple.js";
import { copyAtOnce } from "./micro/copy-at-once.js";
import { countAtOnce } from "./micro/count-at-once.js";
import { dictView } from "./micro/dict-view.js";
import { dropListCast } from "./micro/drop-list-cast.js";
import { hoistCheap } from "./micro/hoist-cheap.js";
import { lazyLog } from "./micro/lazy-log.js";
import { localAlias } from "./micro/local-alias.js";
import { sliceView } from "./micro/slice-view.js";
import { tryOutside } from "./micro/try-outside.js";
import { type Patch, PatchBuilder, Refusal, type Rewrite } from "./patch.js";
import { appendReverse } from "./scaling/append-reverse.js";
import { builtinSort } from "./scaling/builtin-sort.js";
import { byteBuffer } from "./scaling/byte-buffer.js";
import { concatOnce } from "./scaling/concat-once.js";
import { counter } from "./scaling/counter.js";
import { deque } from "./scaling/deque.js";
import { dictIndex } from "./scaling/dict-index.js";
import { duplicateSet } from "./scaling/duplicate-set.js";
import { eagerLoad } from "./scaling/eager-load.js";
import { executeMany } from "./scaling/execute-many.js";
import { extreme } from "./scaling/extreme.js";
import { filterOnce } from "./scaling/filter-once.js";
import { flatten } from "./scaling/flatten.js";
import { frameRows } from "./scaling/frame-rows.js";
import { growByKey } from "./scaling/grow-by-key.js";
import { growInPlace } from "./scaling/grow-in-place.js";
import { growingPositions } from "./scaling/growing-positions.js";
import { heap } from "./scaling/heap.js";
import { helperIndex } from "./scaling/helper-index.js";
import { hoist } from "./scaling/hoist.js";
import { joinParts } from "./scaling/join-parts.js";
import { keyColumn } from "./scaling/key-column.js";
import { keySet } from "./scaling/key-set.js";
import { membershipSet } from "./scaling/membership-set.js";
import { memoize } from "./scaling/memoize.js";
import { offset } from "./scaling/offset.js";
import { openOnce } from "./scaling/open-once.js";
import { positionDict } from "./scaling/position-dict.js";
import { prefixResults } from "./scaling/prefix-results.js";
import { removeCounted } from "./scaling/remove-counted.js";
import { replaceItem } from "./scaling/replace-item.js";
import { runningResult } from "./scaling/running-result.js";
import { sendView } from "./scaling/send-view.js";
import { sortOnce } from "./scaling/sort-once.js";
import { splitOnce } from "./scaling/split-once.js";
import { stackSet } from "./scaling/stack-set.js";
import { startsAt } from "./scaling/starts-at.js";
import { stringBuffer } from "./scaling/string-buffer.js";
import { updateImports } from "./tidy/imports.js";
import { tidy } from "./tidy/tidy.js";

/** The first that can patch a finding does. If none can, the first that refused gives the reason. */
export const REWRITES: readonly Rewrite[] = [
  membershipSet,
  stackSet,
  duplicateSet,
  dictIndex,
  keySet,
  helperIndex,
  builtinSort,
  positionDict,
  growingPositions,
  counter,
  heap,
  filterOnce,
  removeCounted,
  replaceItem,
  appendReverse,
  deque,
  frameRows,
  growByKey,
  joinParts,
  stringBuffer,
  growInPlace,
  concatOnce,
  splitOnce,
  startsAt,
  offset,
  sendView,
  byteBuffer,
  prefixResults,
  runningResult,
  hoist,
  sortOnce,
  flatten,
  extreme,
  memoize,
  openOnce,
  executeMany,
  keyColumn,
  eagerLoad,
  comprehension,
  copyAtOnce,
  countAtOnce,
  dropListCast,
  dictView,
  hoistCheap,
  localAlias,
  tryOutside,
  sliceView,
  constantTuple,
  lazyLog,
  awaitSleep,
  generator,
  streamLines,
  dropCopy,
  slots,
];

/** The fields of `f"{value=}"` and of t-strings, whose source text is part of the value. */
const echoedFields = perFile((model: Model): Range[] =>
  model.file.nodes
    .filter((node) => node.kind === "String")
    .flatMap(({ fields, flavor }) =>
      fields.filter(
        ({ value, end }) =>
          flavor === "template" || /^\s*=/.test(model.text({ start: outerRange(value).end, end })),
      ),
    ),
);

/** A patch, or the reason why there is none. */
export function planPatch(model: Model, rule: string, evidence: Evidence, python: number): Patch | string {
  if (evidence.kind === "none") return evidence.reason;
  const isPerCall =
    "loop" in evidence && "node" in evidence.loop && evidence.loop.node.kind === "FunctionDef";
  let refusal: string | undefined;
  for (const rewrite of REWRITES.filter(
    ({ rules, perCall }) => rules.includes(rule) && (perCall || !isPerCall),
  )) {
    const patch = new PatchBuilder(model, python);
    try {
      if (rewrite.apply(patch, evidence)) return { rewrite: rewrite.id, ...finished(patch) };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      refusal ??= error.message;
    }
  }
  if (evidence.kind === "helper-call" && evidence.inHelper) {
    const there = planPatch(model, evidence.inHelper.rule, evidence.inHelper.evidence, python);
    if (typeof there !== "string") return there;
  }
  if (refusal) return refusal;
  if ("reason" in evidence) return evidence.reason;
  return isPerCall
    ? "the attribute has to become another kind of container, in every method and caller that uses it"
    : "the change reaches further than one mechanical rewrite";
}

/** The steps that the edits of every rewrite pass through. */
function finished(patch: PatchBuilder): Omit<Patch, "rewrite"> {
  const fields = echoedFields(patch.model);
  if (patch.edits.some((edit) => fields.some((field) => contains(field, edit))))
    patch.refuse("the string around it shows the code as it is written");
  if (overlap(patch.edits)) patch.refuse("one use of it is inside another");
  tidy(patch);
  const releases = updateImports(patch);
  if (overlap(patch.edits)) patch.refuse("an import shares its line with the code that changes");
  return { assumes: [...patch.assumes], edits: inOrder(patch.edits), releases };
}
