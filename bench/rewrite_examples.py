# One slow function for each rewrite, for rewrites.js. An example starts at `# rewrite: ID SMALL LARGE`,
# with its two sizes. Its first function is the one timed, and `arguments(n)` makes fresh input for it.

# rewrite: membership-set 500 4000
def keep_known(ids: list[int], known: list[int]):
    kept = []
    for ident in ids:
        if ident in known:
            kept.append(ident)
    return kept


def arguments(n):
    return list(range(n)), list(range(0, 2 * n, 2))


# rewrite: duplicate-set 250 2000
def has_duplicate(codes: list[str]):
    for i in range(len(codes)):
        for j in range(i + 1, len(codes)):
            if codes[i] == codes[j]:
                return True
    return False


def arguments(n):
    return ([f"SKU-{i}" for i in range(n)],)


# rewrite: dict-index 250 2000
def with_names(orders: list[tuple[int, float]], customers: list[tuple[int, str]]):
    rows = []
    for buyer, total in orders:
        for ident, name in customers:
            if ident == buyer:
                rows.append((name, total))
    return rows


def arguments(n):
    return [(i * 7 % n, i / 4) for i in range(n)], [(i, f"name {i}") for i in range(n)]


# rewrite: builtin-sort 200 1600
def sort_scores(scores: list[int]):
    n = len(scores)
    for i in range(n):
        for j in range(n - i - 1):
            if scores[j] > scores[j + 1]:
                scores[j], scores[j + 1] = scores[j + 1], scores[j]
    return scores


def arguments(n):
    return ([i * 7919 % 1009 for i in range(n)],)


# rewrite: position-dict 500 4000
def ranks(players: list[str], standings: list[str]):
    return [standings.index(player) + 1 for player in players]


def arguments(n):
    return [f"p{i}" for i in range(n)], [f"p{i}" for i in reversed(range(n))]


# rewrite: counter 250 2000
def used_once(words: list[str]):
    return [word for word in words if words.count(word) == 1]


def arguments(n):
    return ([f"w{i * i % n}" for i in range(n)],)


# rewrite: append-reverse 4000 32000
def newest_first(events: list[str]):
    feed = []
    for event in events:
        feed.insert(0, event.upper())
    return feed


def arguments(n):
    return ([f"event {i}" for i in range(n)],)


# rewrite: deque 8000 64000
def run_jobs(jobs: list[int]):
    queue = list(jobs)
    slices = 0
    while queue:
        left = queue.pop(0)
        slices += 1
        if left > 1:
            queue.append(left - 1)
    return slices


def arguments(n):
    return ([1 + i % 2 for i in range(n)],)


# rewrite: join-parts 1000 8000
def frame_all(messages: list[bytes]):
    payload = b""
    for message in messages:
        payload += message + b"\r\n"
    return payload


def arguments(n):
    return ([b"%064d" % i for i in range(n)],)


# rewrite: grow-in-place 1000 8000
def lengths(lines: list[str]):
    sizes = []
    for line in lines:
        sizes = sizes + [len(line)]
    return sizes


def arguments(n):
    return ([f"line {i}" for i in range(n)],)


# rewrite: concat-once 250 2000
import numpy as np


def stack_batches(batches):
    samples = np.zeros(0)
    for batch in batches:
        samples = np.concatenate([samples, batch])
    return samples


def arguments(n):
    return ([np.full(64, float(i)) for i in range(n)],)


# rewrite: hoist 250 2000
def shares(amounts: list[int]):
    return [amount / sum(amounts) for amount in amounts]


def arguments(n):
    return (list(range(1, n + 1)),)


# rewrite: sort-once 500 4000
def sorted_lengths(lines: list[str]):
    sizes = []
    for line in lines:
        sizes.append(len(line))
        sizes.sort()
    return sizes


def arguments(n):
    return (["x" * (i * 7919 % 101) for i in range(n)],)


# rewrite: flatten 500 4000
def all_tags(posts: list[list[str]]):
    return sum(posts, [])


def arguments(n):
    return ([[f"tag{i}", "python", "speed"] for i in range(n)],)


# rewrite: extreme 10000 80000
def cheapest(prices: list[int]):
    return sorted(prices)[0]


def arguments(n):
    import random

    return (random.Random(1).choices(range(10**6), k=n),)


# rewrite: memoize 18 28
def ways_to_climb(steps: int) -> int:
    if steps < 2:
        return 1
    return ways_to_climb(steps - 1) + ways_to_climb(steps - 2)


def arguments(n):
    return (n,)


# rewrite: open-once 500 4000
def log_all(path: str, lines: list[str]):
    for line in lines:
        with open(path, "a") as log:
            log.write(line + "\n")


def arguments(n):
    return "events.log", [f"event {i}" for i in range(n)]


# rewrite: execute-many 2000 16000
import sqlite3


def store(cursor: sqlite3.Cursor, rows: list[tuple[int, str]]):
    for row in rows:
        cursor.execute("INSERT INTO users VALUES (?, ?)", row)


def arguments(n):
    cursor = sqlite3.connect(":memory:").cursor()
    cursor.execute("CREATE TABLE users (id, name)")
    return cursor, [(i, f"name {i}") for i in range(n)]
