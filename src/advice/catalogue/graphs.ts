import {
  ACYCLIC,
  type Algorithm,
  DEEP_FIRST,
  HEURISTIC,
  log2,
  NO_NEGATIVES,
  times,
  UNWEIGHTED,
} from "../algorithm.js";

const walking: Algorithm["steps"] = ({ size, edges = size }) => [0, size + edges];
const afterWalking = (): string => "O(nodes + edges)";
const afterRelaxing = (): string => "O(edges·log nodes)";
const ADJACENCY = {
  before: "for a, b in edges:\n    if a == node: ...",
  after: "for b in neighbours[node]: ...  # a dict built once",
};

export const GRAPHS: readonly Algorithm[] = [
  {
    id: "bfs",
    title: "breadth-first search over a table of neighbours",
    tasks: ["shortest-path", "reachability"],
    time: times("V + E"),
    space: "O(V)",
    constraints: [
      { ...UNWEIGHTED, tasks: ["shortest-path"] },
      {
        ...DEEP_FIRST,
        needs: true,
        wording: "the nearest nodes may come first",
        broken: "the walk goes deep first, and would change its order",
      },
    ],
    useWhen:
      "The nearest nodes are wanted first, or the paths with the fewest edges. Each node and edge is looked at once.",
    steps: walking,
    after: afterWalking,
    sketch: ADJACENCY,
    recipe: `from collections import deque

def distances(graph, source):
    distance, queue = {source: 0}, deque([source])
    while queue:
        node = queue.popleft()
        for other in graph.get(node, ()):
            if other not in distance:
                distance[other] = distance[node] + 1
                queue.append(other)
    return distance`,
  },
  {
    id: "dfs",
    title: "depth-first search over a table of neighbours",
    tasks: ["reachability"],
    time: times("V + E"),
    space: "O(V)",
    constraints: [DEEP_FIRST],
    useWhen:
      "What can be reached is wanted, or any one path, or the order in which nodes are finished. Each node and edge is looked at once.",
    steps: walking,
    after: afterWalking,
    sketch: ADJACENCY,
    recipe: `def parents(graph, source):
    """Each reachable node, with the node before it on some path from the source."""
    parent, stack = {source: None}, [source]
    while stack:
        node = stack.pop()
        for other in graph.get(node, ()):
            if other not in parent:
                parent[other] = node
                stack.append(other)
    return parent

def postorder(graph, source):
    seen, stack = {source}, [(source, iter(graph.get(source, ())))]
    while stack:
        node, others = stack[-1]
        for other in others:
            if other not in seen:
                seen.add(other)
                stack.append((other, iter(graph.get(other, ()))))
                break
        else:
            yield stack.pop()[0]`,
  },
  {
    id: "topological-sort",
    title: "a topological sort, with `graphlib`",
    tasks: ["task-order"],
    time: times("V + E"),
    space: "O(V + E)",
    constraints: [ACYCLIC],
    useWhen:
      "Tasks must follow those that they need. Counting what each still waits for finds the ready ones without a rescan.",
    steps: walking,
    after: afterWalking,
    sketch: {
      before: "while todo:\n    for task in tasks:\n        if needs[task] <= done: ...",
      after: "for task in TopologicalSorter(needs).static_order(): ...",
    },
    recipe: `from graphlib import TopologicalSorter

def in_order(needs):
    return list(TopologicalSorter(needs).static_order())`,
  },
  {
    id: "dijkstra",
    title: "Dijkstra's algorithm with a heap",
    tasks: ["shortest-path"],
    time: times("E log V", "V + E"),
    space: "O(V)",
    constraints: [NO_NEGATIVES],
    useWhen:
      "The shortest paths from one node are wanted in a graph with weights. A heap gives the nearest open node without a scan.",
    steps: ({ size, edges = size }) => [size * log2(size), size + edges],
    after: afterRelaxing,
    sketch: { before: "node = min(todo, key=distance.get)", after: "so_far, node = heappop(heap)" },
    recipe: `from heapq import heappop, heappush
from math import inf

def distances(graph, source):
    distance, heap = {source: 0}, [(0, source)]
    while heap:
        so_far, node = heappop(heap)
        if so_far == distance[node]:
            for other, weight in graph.get(node, ()):
                if so_far + weight < distance.get(other, inf):
                    distance[other] = so_far + weight
                    heappush(heap, (so_far + weight, other))
    return distance`,
  },
  {
    id: "bellman-ford",
    title: "the Bellman-Ford algorithm",
    tasks: ["shortest-path"],
    time: times("V·E", "E"),
    space: "O(V)",
    constraints: [],
    useWhen: "Some weights are negative. It also tells when a negative cycle leaves no shortest path.",
    // It stops after the first round that changes nothing, which on most graphs comes early.
    steps: ({ size, edges = size }) => [size, (size + edges) * (6 + log2(size))],
    after: () => "O(nodes·edges)",
    recipe: `from math import inf

def distances(graph, source):
    distance = {source: 0}
    for _ in range(len(graph) + 1):
        changed = False
        for node, edges in graph.items():
            for other, weight in edges:
                if distance.get(node, inf) + weight < distance.get(other, inf):
                    distance[other] = distance[node] + weight
                    changed = True
        if not changed:
            return distance
    raise ValueError("a negative cycle can be reached from the source")`,
  },
  {
    id: "a-star",
    title: "A* search",
    tasks: ["shortest-path"],
    time: times("E log V", "length of the path"),
    space: "O(V)",
    constraints: [HEURISTIC, NO_NEGATIVES],
    useWhen:
      "One goal is wanted, and the distance to it can be estimated, as on a map. The estimate keeps the search from spreading.",
    steps: ({ size, edges = size }) => [size * log2(size), size + edges],
    after: afterRelaxing,
    recipe: `from heapq import heappop, heappush
from math import inf

def distance_to(graph, source, goal, estimate):
    distance, heap = {source: 0}, [(estimate(source), 0, source)]
    while heap:
        _, so_far, node = heappop(heap)
        if node == goal:
            return so_far
        if so_far == distance[node]:
            for other, weight in graph.get(node, ()):
                if so_far + weight < distance.get(other, inf):
                    distance[other] = so_far + weight
                    heappush(heap, (so_far + weight + estimate(other), so_far + weight, other))
    return inf`,
  },
  {
    id: "floyd-cycle",
    title: "Floyd's cycle test, with a slow and a fast pointer",
    tasks: ["cycle"],
    time: times("n", "1"),
    space: "O(1)",
    constraints: [],
    useWhen:
      "Each node has one successor, and the question is whether the chain loops. It needs no memory and no hashing.",
    steps: ({ size }) => [0, size],
    after: (passes) => `O(${passes})`,
    sketch: {
      before: "if node in trail: return True",
      after: "slow, fast = slow.next, fast.next.next\nif slow is fast: return True",
    },
    recipe: `def has_cycle(head):
    slow = fast = head
    while fast is not None and fast.next is not None:
        slow, fast = slow.next, fast.next.next
        if slow is fast:
            return True
    return False`,
  },
];
