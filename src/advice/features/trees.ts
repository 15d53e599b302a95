import {
  compare,
  type Description,
  InvalidData,
  isObject,
  requireItems,
  share,
  type Wishes,
} from "./description.js";

const FORMS = '{"value": 2, "left": {…}, "right": null}, or a list of keys in the order of insertion';

interface Placed {
  key: unknown;
  depth: number;
}

/** The keys from left to right. It does not recurse, since a tree may be one long path. */
function flatten(root: unknown): Placed[] {
  const placed: Placed[] = [];
  const pending: (Placed & { right: unknown })[] = [];
  for (let [node, depth] = [root, 1]; ;) {
    for (; node !== null && node !== undefined; depth++) {
      const key = isObject(node) ? (node.value ?? node.key ?? node.val) : undefined;
      if (!isObject(node) || key === undefined)
        throw new InvalidData(`a node has no "value". A tree is ${FORMS}`);
      pending.push({ key, depth, right: node.right });
      node = node.left;
    }
    const next = pending.pop();
    if (!next) return placed;
    placed.push(next);
    [node, depth] = [next.right, next.depth + 1];
  }
}

/** Where keys land when inserted in turn: above each is every key inserted earlier than all between the two. */
function inserted(keys: readonly unknown[]): Placed[] {
  if (keys.some((key) => Number.isNaN(compare(keys[0], key))))
    throw new InvalidData("the keys cannot be put in order: give all numbers or all strings");
  const ordered = keys.map((key, turn) => ({ key, turn, depth: 1 })).sort((a, b) => compare(a.key, b.key));
  for (const sweep of [ordered, ordered.toReversed()]) {
    const above: number[] = [];
    for (const node of sweep) {
      while ((above.at(-1) ?? -1) > node.turn) above.pop();
      node.depth += above.length;
      above.push(node.turn);
    }
  }
  return ordered;
}

export function describeTree(data: unknown, { queries = 1 }: Wishes): Description {
  const placed = Array.isArray(data) ? inserted(requireItems(data, "[2, 1, 3]")) : flatten(data);
  const size = placed.length;
  if (size === 0) throw new InvalidData("the tree is empty");
  const height = placed.reduce((most, { depth }) => Math.max(most, depth), 0);
  const searchTree = placed.slice(1).every(({ key }, index) => compare(placed[index]?.key, key) <= 0);
  // The bound of an AVL tree, the tallest that is commonly called balanced for its size.
  const balanced = height <= 1.44 * Math.log2(size + 1);
  const hashable = placed.every(({ key }) => typeof key !== "object");
  const meanDepth = placed.reduce((sum, { depth }) => sum + depth, 0) / size;
  return {
    facts: {
      task: "tree-search",
      searchTree,
      balanced,
      hashable,
      orderMatters: false,
      countsMatter: false,
      measures: { size, queries, height: meanDepth },
    },
    features: { size, height, balance: share(Math.ceil(Math.log2(size + 1)), height), balanced, searchTree },
  };
}
