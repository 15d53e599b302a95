import type { Detector } from "./detector.js";
import { expensiveCalls } from "./expensive-calls.js";
import { exponentialRecursion } from "./exponential-recursion.js";
import { highFreqIo } from "./high-freq-io.js";
import { inefficientMembership } from "./inefficient-membership.js";
import { inplaceConcat } from "./inplace-concat.js";
import { linearSearch } from "./linear-search.js";
import { listAsQueue } from "./list-as-queue.js";
import { nPlusOne } from "./n-plus-one.js";
import { nestedLoops } from "./nested-loops.js";
import { quadraticFlatten } from "./quadratic-flatten.js";
import { redundantSort } from "./redundant-sort.js";
import { repeatedCopy } from "./repeated-copy.js";
import { sortForExtreme } from "./sort-for-extreme.js";

/** Where two rules report the same code, the one that comes first here names the cause. */
export const DETECTORS: readonly Detector[] = [
  exponentialRecursion,
  redundantSort,
  inplaceConcat,
  quadraticFlatten,
  inefficientMembership,
  linearSearch,
  listAsQueue,
  nestedLoops,
  expensiveCalls,
  repeatedCopy,
  nPlusOne,
  highFreqIo,
  sortForExtreme,
];
