import { type Algorithm, COMPARABLE, IN_MEMORY, log2, READ_AT_END, times } from "../algorithm.js";

const comparing: Algorithm["steps"] = ({ size }) => [size, size * log2(size)];
const afterSorting = (_: string, size: string): string => `O(${size}·log ${size})`;

function textbookSort(
  entry: Pick<Algorithm, "id" | "title" | "time" | "space" | "steps" | "recipe">,
  trait: string,
): Algorithm {
  return {
    ...entry,
    tasks: ["sort"],
    constraints: [COMPARABLE, IN_MEMORY],
    useWhen: `To learn or teach from: ${trait}. In a program, Python's own sort beats it on any input.`,
  };
}

export const ORDER: readonly Algorithm[] = [
  {
    id: "builtin-sort",
    title: "Python's own sort",
    tasks: ["sort", "top-k", "extreme"],
    time: times("n log n", "n"),
    space: "O(n)",
    constraints: [{ ...COMPARABLE, unknown: "accept" }, IN_MEMORY],
    useWhen:
      "All the items are needed in order. It runs in C, is stable, and makes use of any order that is already there.",
    // Long runs that are in order, or in reverse order, are merged whole.
    steps: ({ size, disorder = 0.5 }) => [
      size,
      size * log2(size) * Math.sqrt(2 * Math.min(disorder, 1 - disorder)),
    ],
    after: afterSorting,
    sketch: { before: "for i in ...:\n    for j in ...: swap", after: "items.sort()" },
    recipe: `def sort(items, key=None):
    return sorted(items, key=key)`,
  },
  {
    id: "sort-once",
    title: "one sort, outside the loop",
    tasks: ["keep-sorted"],
    time: times("n log n", "n"),
    space: "O(n)",
    constraints: [READ_AT_END],
    useWhen: "The collection does not change, or its order is needed only when it is complete.",
    steps: comparing,
    after: afterSorting,
    sketch: {
      before: "for item in items:\n    out.append(item); out.sort()",
      after: "out.extend(items)\nout.sort()",
    },
    recipe: `def collect(batches):
    out = []
    for batch in batches:
        out.extend(batch)
    out.sort()
    return out`,
  },
  {
    id: "heap",
    title: "a heap, with `heapq`",
    tasks: ["priority-queue", "top-k", "extreme"],
    time: times("log n", "1"),
    space: "O(k)",
    constraints: [{ ...COMPARABLE, unknown: "accept" }],
    useWhen:
      "Only the least few are needed, or the least again and again as items come and go, or sorted streams are merged.",
    steps: ({ size, top = 1 }) => [size, top * log2(top) * (1 + Math.log(Math.max(1, size / top)))],
    after: afterSorting,
    sketch: {
      before: "best = min(todo); todo.remove(best)",
      after: "heapify(todo)  # before the loop\nbest = heappop(todo)",
    },
    recipe: `import heapq

def smallest(items, k):
    return heapq.nsmallest(k, items)

def in_priority_order(items):
    heap = list(items)
    heapq.heapify(heap)
    while heap:
        yield heapq.heappop(heap)

def merged(*sorted_streams):
    return heapq.merge(*sorted_streams)`,
  },
  {
    id: "sorted-list",
    title: "a list kept in order with `bisect.insort`",
    tasks: ["keep-sorted", "priority-queue"],
    time: times("log n comparisons, n moves"),
    space: "O(n)",
    constraints: [{ ...COMPARABLE, unknown: "accept" }],
    useWhen:
      "Any rank, such as the median, is needed between additions. The moves are one memory copy, which is cheap up to some hundred thousand items.",
    steps: ({ size }) => [size * log2(size), (size * size) / 1000],
    after: (passes, size) => `O(${passes}·log ${size}) comparisons`,
    sketch: { before: "items.append(item); items.sort()", after: "insort(items, item)" },
    recipe: `from bisect import insort

def running_medians(items):
    ordered = []
    for item in items:
        insort(ordered, item)
        yield ordered[len(ordered) // 2]`,
  },
  {
    id: "external-merge-sort",
    title: "an external merge sort",
    tasks: ["sort"],
    time: times("n log n"),
    space: "O(run length)",
    constraints: [COMPARABLE],
    useWhen: "The items do not fit in memory. Sorted runs go to temporary files, and a heap merges them.",
    steps: comparing,
    recipe: `import heapq
import json
import tempfile
from contextlib import ExitStack
from itertools import islice

def sort(items, run_length=100_000):
    items = iter(items)
    with ExitStack() as stack:
        runs = []
        while run := sorted(islice(items, run_length)):
            file = stack.enter_context(tempfile.TemporaryFile("w+"))
            file.writelines(json.dumps(item) + "\\n" for item in run)
            file.seek(0)
            runs.append(map(json.loads, file))
        yield from heapq.merge(*runs)`,
  },
  textbookSort(
    {
      id: "insertion-sort",
      title: "insertion sort",
      time: times("n²", "n"),
      space: "O(1)",
      steps: ({ size, disorder = 0.5 }) => [size, size * size * disorder],
      recipe: `def sort(items):
    items = list(items)
    for end, held in enumerate(items):
        at = end
        while at > 0 and held < items[at - 1]:
            items[at] = items[at - 1]
            at -= 1
        items[at] = held
    return items`,
    },
    "it is stable, and linear on sorted input",
  ),
  textbookSort(
    {
      id: "selection-sort",
      title: "selection sort",
      time: times("n²"),
      space: "O(1)",
      steps: ({ size }) => [size, size * size],
      recipe: `def sort(items):
    items = list(items)
    for start in range(len(items)):
        least = min(range(start, len(items)), key=items.__getitem__)
        items[start], items[least] = items[least], items[start]
    return items`,
    },
    "it makes the fewest swaps, but is not stable",
  ),
  textbookSort(
    {
      id: "bubble-sort",
      title: "bubble sort",
      time: times("n²", "n"),
      space: "O(1)",
      steps: ({ size, disorder = 0.5 }) => [size, disorder === 0 ? 0 : size * size],
      recipe: `def sort(items):
    items = list(items)
    for end in range(len(items) - 1, 0, -1):
        swapped = False
        for at in range(end):
            if items[at + 1] < items[at]:
                items[at], items[at + 1] = items[at + 1], items[at]
                swapped = True
        if not swapped:
            break
    return items`,
    },
    "it swaps only neighbours",
  ),
  textbookSort(
    {
      id: "merge-sort",
      title: "merge sort",
      time: times("n log n"),
      space: "O(n)",
      steps: comparing,
      recipe: `from heapq import merge

def sort(items):
    if len(items) < 2:
        return list(items)
    middle = len(items) // 2
    return list(merge(sort(items[:middle]), sort(items[middle:])))`,
    },
    "it is stable, and has no bad input",
  ),
  textbookSort(
    {
      id: "quick-sort",
      title: "three-way quicksort",
      time: times("n log n", "n", "n²"),
      space: "O(n)",
      steps: comparing,
      recipe: `import random

def sort(items):
    if len(items) < 2:
        return list(items)
    pivot = random.choice(items)
    below = [item for item in items if item < pivot]
    above = [item for item in items if pivot < item]
    return sort(below) + [item for item in items if item == pivot] + sort(above)`,
    },
    "it settles all copies of the pivot at once",
  ),
  textbookSort(
    {
      id: "heap-sort",
      title: "heapsort",
      time: times("n log n"),
      space: "O(n)",
      steps: comparing,
      recipe: `from heapq import heapify, heappop

def sort(items):
    heap = list(items)
    heapify(heap)
    return [heappop(heap) for _ in range(len(heap))]`,
    },
    "it has no bad input, but is not stable",
  ),
];
