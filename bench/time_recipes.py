"""Time the catalogue's recipes on one instance for each line of standard input.

A line is JSON: {task, data, queries, top, goal, recipes: {id: source}}. The answer is a line of CPU
nanoseconds by id, with null for a recipe that did not finish in time.
"""

import json
import signal
import sys
import time
from types import SimpleNamespace

LIMIT = 0.4


def keys_of(tree):
    keys, pending = [], [tree]
    while pending:
        if node := pending.pop():
            keys.append(node["value"])
            pending += node["left"], node["right"]
    return keys


def tree_of(keys):
    root = {"left": None}
    for key in keys:
        parent, side = root, "left"
        while parent[side]:
            parent = parent[side]
            side = "left" if key < parent["value"] else "right"
        parent[side] = {"value": key, "left": None, "right": None}
    return root["left"]


def action(name, recipe, task, data, queries, top, goal):
    """The call that solves the instance. What is built before it is the caller's own data."""
    if task == "sort":
        return lambda: list(recipe.sort(data)) if name == "external-merge-sort" else recipe.sort(data)
    if task == "top-k":
        return lambda: recipe.smallest(data, top) if name == "heap" else recipe.sort(data)[:top]
    if task in ("membership", "tree-search"):
        items = tree_of(data) if task == "tree-search" else data
        if hasattr(recipe, "contains"):
            return lambda: [recipe.contains(items, query) for query in queries]
        solve = recipe.without if name == "ordered-dict" else recipe.contains_each
        return lambda: solve(keys_of(items) if task == "tree-search" else items, queries)
    if task == "prefix" and name == "trie":
        return lambda: [list(recipe.starting_with(trie, q)) for trie in [recipe.build_trie(data)] for q in queries]
    if task == "prefix":
        return lambda: [recipe.starting_with(data, query) for query in queries]
    if task == "substring" and name == "trie":
        return lambda: {word for trie in [recipe.build_trie(queries)] for at in range(len(data))
                        for word in recipe.matches_at(trie, data, at)}
    if task == "substring":
        return lambda: recipe.occurring(data, queries)
    graph = {int(node): [tuple(edge) for edge in edges] for node, edges in data.items()}
    if name in ("bfs", "dfs"):
        plain = {node: [other for other, _ in edges] for node, edges in graph.items()}
        return lambda: (recipe.parents if name == "dfs" else recipe.distances)(plain, 0)
    if name == "a-star":
        side, (row, column) = goal["side"], divmod(goal["node"], goal["side"])
        return lambda: recipe.distance_to(graph, 0, goal["node"], lambda n: abs(n // side - row) + abs(n % side - column))
    return lambda: recipe.distances(graph, 0)


def nanoseconds(call):
    signal.setitimer(signal.ITIMER_VIRTUAL, LIMIT)
    best, spent, repeats = None, 0, 1
    try:
        while spent < 12e6:
            start = time.process_time_ns()
            for _ in range(repeats):
                call()
            taken = time.process_time_ns() - start
            spent += taken
            if taken < 1e6:
                repeats *= 4
            else:
                best = min(best or taken, taken / repeats)
    except TimeoutError:
        pass
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    return best


def give_up(*_):
    raise TimeoutError


signal.signal(signal.SIGVTALRM, give_up)
for line in sys.stdin:
    instance, times = json.loads(line), {}
    for name, source in instance["recipes"].items():
        scope = {}
        exec(source, scope)
        details = (instance.get(key) for key in ("task", "data", "queries", "top", "goal"))
        times[name] = nanoseconds(action(name, SimpleNamespace(**scope), *details))
    print(json.dumps(times), flush=True)
