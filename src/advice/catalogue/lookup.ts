import {
  type Algorithm,
  BALANCED,
  HASHABLE,
  log2,
  MANY_PATTERNS,
  NO_COUNTS,
  NO_ORDER,
  SEARCH_TREE,
  SORTED,
  times,
  UNCHANGING,
  UNHASHABLE,
} from "../algorithm.js";

const WHEN_REMOVING = { ...NO_COUNTS, tasks: ["removal"] } as const;
const afterBisecting = (passes: string, size: string): string => `O(${passes}·log ${size})`;
const hashing: Algorithm["steps"] = ({ size, queries }) => [size, queries];

export const LOOKUP: readonly Algorithm[] = [
  {
    id: "hash-set",
    title: "a set built once",
    tasks: ["membership", "removal", "tree-search", "cycle"],
    time: times("1", "1", "n"),
    space: "O(n)",
    constraints: [HASHABLE, NO_ORDER, WHEN_REMOVING],
    useWhen: "Many tests ask only whether an item is there. Each takes constant time, whatever the size.",
    steps: hashing,
    sketch: {
      before: "if item in items: ...",
      after: "item_set = set(items)  # before the loop\nif item in item_set: ...",
    },
    recipe: `def contains_each(items, queries):
    item_set = set(items)
    return [query in item_set for query in queries]`,
  },
  {
    id: "hash-index",
    title: "a dict from key to items, built once",
    tasks: ["lookup", "position"],
    time: times("1", "1", "n"),
    space: "O(n)",
    constraints: [HASHABLE],
    useWhen:
      "Many searches look for the items, or the position, with a given key. One pass files every item under its key.",
    steps: hashing,
    sketch: {
      before: "for row in rows:\n    if row.key == key: ...",
      after: "for row in rows_by_key.get(key, []): ...",
    },
    recipe: `def index_by(items, key):
    index = {}
    for item in items:
        index.setdefault(key(item), []).append(item)
    return index`,
  },
  {
    id: "ordered-dict",
    title: "a dict as an ordered set",
    tasks: ["membership", "removal"],
    time: times("1", "1", "n"),
    space: "O(n)",
    constraints: [HASHABLE, WHEN_REMOVING],
    useWhen:
      "Items come and go, and both their order and tests for them matter. A dict keeps the order, finds and deletes in constant time, and pops its newest key.",
    steps: hashing,
    sketch: {
      before: "if item not in path: path.append(item)\npath.pop()",
      after: "path.setdefault(item)  # path is a dict\npath.popitem()",
    },
    recipe: `def without(items, unwanted):
    kept = dict.fromkeys(items)
    for item in unwanted:
        kept.pop(item, None)
    return list(kept)`,
  },
  {
    id: "counter",
    title: "a Counter built once",
    tasks: ["count", "removal"],
    time: times("1", "1", "n"),
    space: "O(n)",
    constraints: [HASHABLE, NO_ORDER],
    useWhen: "It matters how often each item occurs. One pass counts them all.",
    steps: hashing,
    sketch: {
      before: "items.count(item)",
      after: "counts = Counter(items)  # before the loop\ncounts[item]",
    },
    recipe: `from collections import Counter

def count_each(items, queries):
    counts = Counter(items)
    return [counts[query] for query in queries]`,
  },
  {
    id: "hashable-key",
    title: "a set or dict of keys that stand for the items",
    tasks: ["membership", "lookup", "position", "count", "removal"],
    time: times("1", "1", "n"),
    space: "O(n)",
    constraints: [UNHASHABLE],
    useWhen:
      "The items are lists, dicts or other things that cannot be hashed, but an id or a tuple of their fields tells them apart.",
    steps: hashing,
    sketch: {
      before: "if row in rows: ...",
      after: 'ids = {row["id"] for row in rows}  # before the loop\nif row["id"] in ids: ...',
    },
    recipe: `def frozen(value):
    if isinstance(value, dict):
        return frozenset((key, frozen(item)) for key, item in value.items())
    return tuple(map(frozen, value)) if isinstance(value, list) else value

def contains_each(items, queries):
    keys = set(map(frozen, items))
    return [frozen(query) in keys for query in queries]`,
  },
  {
    id: "linear-scan",
    title: "one plain pass",
    tasks: ["membership", "lookup", "position", "count", "extreme", "prefix", "tree-search"],
    time: times("n", "1"),
    space: "O(1)",
    constraints: [],
    useWhen:
      "The question is asked once or a few times, so that nothing built for it would pay. `in`, `min` and `max` make the pass in C.",
    steps: ({ size, queries }, { task }) =>
      task === "extreme" ? [0, size] : [task === "tree-search" ? size : queries, size * queries],
    after: (passes, size) => `O(${passes}·${size})`,
    sketch: { before: "sorted(items)[0]", after: "min(items)" },
    recipe: `def contains_each(items, queries):
    return [query in items for query in queries]

def starting_with(words, prefix):
    return [word for word in words if word.startswith(prefix)]`,
  },
  {
    id: "binary-search",
    title: "binary search with `bisect`",
    tasks: ["membership", "lookup", "position", "count", "prefix"],
    time: times("log n"),
    space: "O(1)",
    constraints: [SORTED, UNCHANGING],
    useWhen:
      "The items are sorted already. It needs no hashing and no extra memory, and also gives an item's rank.",
    steps: ({ size, queries }) => [queries, queries * log2(size)],
    after: afterBisecting,
    sketch: {
      before: "item in ordered",
      after: "at = bisect_left(ordered, item)\nat < len(ordered) and ordered[at] == item",
    },
    recipe: `from bisect import bisect_left

def rank(ordered, item):
    return bisect_left(ordered, item)

def contains(ordered, item):
    at = bisect_left(ordered, item)
    return at < len(ordered) and ordered[at] == item

def starting_with(ordered, prefix):
    return ordered[bisect_left(ordered, prefix) : bisect_left(ordered, prefix + chr(0x10FFFF))]`,
  },
  {
    id: "jump-search",
    title: "jump search",
    tasks: ["membership"],
    time: times("√n", "1"),
    space: "O(1)",
    constraints: [SORTED, UNCHANGING],
    useWhen: "Stepping back in the data is costly, as on a tape. On a list, `bisect` is faster.",
    steps: ({ size, queries }) => [queries, queries * Math.sqrt(size)],
    recipe: `from math import isqrt

def contains(ordered, item):
    step = isqrt(len(ordered)) or 1
    start = 0
    while start + step < len(ordered) and ordered[start + step] <= item:
        start += step
    return item in ordered[start : start + step]`,
  },
  {
    id: "exponential-search",
    title: "exponential search",
    tasks: ["membership"],
    time: times("log i", "1", "log n"),
    space: "O(1)",
    constraints: [SORTED, UNCHANGING],
    useWhen:
      "The item is expected near the front, at a position i, of a very long sequence. Otherwise `bisect` is faster.",
    steps: ({ size, queries }) => [queries, queries * log2(size)],
    after: afterBisecting,
    recipe: `from bisect import bisect_left

def contains(ordered, item):
    bound = 1
    while bound < len(ordered) and ordered[bound] < item:
        bound *= 2
    at = bisect_left(ordered, item, bound // 2, min(bound, len(ordered)))
    return at < len(ordered) and ordered[at] == item`,
  },
  {
    id: "tree-search",
    title: "a walk down the search tree",
    tasks: ["tree-search"],
    time: times("height", "1", "n"),
    space: "O(1)",
    constraints: [
      SEARCH_TREE,
      {
        ...BALANCED,
        needs: false,
        unknown: "accept",
        wording: "the tree is not balanced",
        broken: "the tree is balanced, which gives a better bound",
      },
    ],
    useWhen:
      "The keys are in a search tree of any shape, and there are few searches. Each costs the tree's height, which may be n.",
    steps: ({ size, queries, height }) => [queries, queries * (height ?? size)],
    recipe: `def contains(node, key):
    while node is not None and node["value"] != key:
        node = node["left"] if key < node["value"] else node["right"]
    return node is not None`,
  },
  {
    id: "balanced-tree-search",
    title: "a walk down the balanced tree",
    tasks: ["tree-search"],
    time: times("log n", "1"),
    space: "O(1)",
    constraints: [SEARCH_TREE, BALANCED],
    useWhen: "The keys are in a balanced search tree, and there are too few searches to repay a set.",
    steps: ({ size, queries, height }) => [queries, queries * (height ?? log2(size))],
    recipe: `def balanced(ordered):
    if not ordered:
        return None
    middle = len(ordered) // 2
    left, right = balanced(ordered[:middle]), balanced(ordered[middle + 1 :])
    return {"value": ordered[middle], "left": left, "right": right}

def contains(node, key):
    while node is not None and node["value"] != key:
        node = node["left"] if key < node["value"] else node["right"]
    return node is not None`,
  },
  {
    id: "trie",
    title: "a trie",
    tasks: ["prefix", "substring"],
    time: times("length of the word"),
    space: "O(total length)",
    constraints: [MANY_PATTERNS],
    useWhen:
      "Many prefixes or patterns are matched at once. A match costs the length of the word, however many there are.",
    steps: ({ size, queries, length = 8 }, { task }) =>
      task === "prefix" ? [size * length, queries] : [queries * length, size],
    sketch: {
      before: "any(word.startswith(p) for p in prefixes)",
      after: "trie = build_trie(prefixes)  # before the loop\nany(matches_at(trie, word, 0))",
    },
    recipe: `def build_trie(words):
    root = {}
    for word in words:
        node = root
        for letter in word:
            node = node.setdefault(letter, {})
        node[None] = word
    return root

def matches_at(node, text, start):
    for at in range(start, len(text)):
        node = node.get(text[at])
        if node is None:
            return
        if None in node:
            yield node[None]

def starting_with(node, prefix):
    for letter in prefix:
        node = node.get(letter, {})
    pending = [node]
    while pending:
        for letter, child in pending.pop().items():
            if letter is None:
                yield child
            else:
                pending.append(child)`,
  },
  {
    id: "substring-search",
    title: "Python's own substring search",
    tasks: ["substring"],
    time: times("n", "n/m", "n·m"),
    space: "O(1)",
    constraints: [],
    useWhen:
      "There is one pattern, or a few. `in` and `str.find` run in C and skip ahead; no matcher written in Python comes near.",
    steps: ({ size, queries }) => [queries, size * queries],
    recipe: `def occurring(text, patterns):
    return {pattern for pattern in patterns if pattern in text}`,
  },
];
