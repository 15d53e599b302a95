// Turns a data file's content into the facts that an algorithm is chosen by.

import type { Description, Wishes } from "./features/description.js";
import { describeGraph } from "./features/graphs.js";
import { describeSearch, describeSort } from "./features/sequences.js";
import { describeStrings } from "./features/strings.js";
import { describeTree } from "./features/trees.js";

interface DataTask {
  describe(data: unknown, wishes: Wishes): Description;
  /** The wishes that mean something for it. */
  takes: readonly (keyof Wishes)[];
}

export const DATA_TASKS = {
  sort: { describe: describeSort, takes: ["top", "largerThanMemory"] },
  search: { describe: describeSearch, takes: ["queries"] },
  graph: { describe: describeGraph, takes: ["find", "heuristic"] },
  string: { describe: describeStrings, takes: ["queries"] },
  tree: { describe: describeTree, takes: ["queries"] },
} as const satisfies Record<string, DataTask>;
