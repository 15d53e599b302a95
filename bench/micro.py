"""Time the pairs of examples that micro.js gives on standard input, and measure their peak memory."""

import __future__
import asyncio
import json
import platform
import random
import sys
import tempfile
import time
import timeit
import tracemalloc

ROUNDS = 60
rng = random.Random(1)
NUMBERS = [rng.randrange(1, 1000) for _ in range(10_000)]
WORDS = [f"word{number}" for number in NUMBERS]


async def fetch(url):
    await asyncio.sleep(0.001)
    return url


async def together(job):
    await asyncio.gather(*(job() for _ in range(10)))


def total_of_each(report):
    for start in range(0, len(NUMBERS), 100):
        total = report(NUMBERS[start : start + 100]).total
        if callable(total):
            total()


# The input of each rule's example, and the call to measure with it as `data`.
WORKLOADS = {
    "unnecessary-list-cast": ("tuple(NUMBERS)", "total(data)"),
    "incorrect-dictionary-iterator": ("{str(i): n for i, n in enumerate(NUMBERS)}", "total(data)"),
    "loop-invariant-statement": ("NUMBERS", "offsets(data, 640, 8)"),
    "loop-global-usage": ("NUMBERS", "weighted(data)"),
    "loop-try-except-usage": ("NUMBERS", "total(data)"),
    "memoryview-over-bytes": ("bytes(range(256)) * 16_384", "checksum(data, 65_536)"),
    "dotted-import-in-loop": ("NUMBERS", "spread(data)"),
    "use-tuple-over-list": ("6", "days_in(data)"),
    "use-list-comprehension": ("NUMBERS", "doubled(data)"),
    "use-list-copy": ("tuple(NUMBERS)", "snapshot(data)"),
    "use-dict-comprehension": ("NUMBERS", "squares(data)"),
    "manual-counting": ("WORDS", "frequencies(data)"),
    "eager-log-format": ("[(n, n / 7) for n in NUMBERS]", "load(data)"),
    "use-generator": ("WORDS", "characters(data)"),
    "read-whole-file": ("lines.name", "longest(data)"),
    "needless-copy": ("set(range(10_000))", "ranked(data)"),
    "unbounded-cache": ("Report", "total_of_each(data)"),
    "missing-slots": ("NUMBERS", "diagonal(data)"),
    "row-wise-frame": ("pd.DataFrame({'price': NUMBERS[:1000], 'count': NUMBERS[:1000]})", "revenue(data)"),
    "elementwise-array-loop": ("np.array(NUMBERS, dtype=float)", "energy(data)"),
    "blocking-in-async": ("pause", "asyncio.run(together(data))"),
    "serial-await": ("WORDS[:20]", "asyncio.run(fetch_all(fetch, data))"),
}


def prepared(source, rule):
    scope = dict(globals())
    # Python 3.8 cannot evaluate `list[int]`.
    exec(compile(source, rule, "exec", flags=__future__.annotations.compiler_flag), scope)
    data, call = WORKLOADS[rule]
    scope["data"] = eval(data, scope)
    # Waiting takes no CPU time, but other work is best timed without the machine's other load.
    return timeit.Timer(call, timer=time.perf_counter if "asyncio" in call else time.process_time, globals=scope)


def peak_bytes(timer):
    tracemalloc.start()
    timer.timeit(1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def best_seconds(timers):
    """The two take turns, so that a slow spell of the machine hits both."""
    number = 1
    while timers[0].timeit(number) < 0.003:
        number *= 2
    rounds = [[timer.timeit(number) / number for timer in timers] for _ in range(ROUNDS)]
    return map(min, zip(*rounds))


print(f"\nPython {platform.python_version()}\n")
print("| Rule | Before, µs | After, µs | Speed-up | Peak before, kB | Peak after, kB |\n|---|---|---|---|---|---|")
with tempfile.NamedTemporaryFile("w") as lines:
    print(*WORDS, sep="\n", file=lines, flush=True)
    for example in json.load(sys.stdin):
        try:
            timers = [prepared(example[side], example["id"]) for side in ("before", "after")]
        except ModuleNotFoundError as error:
            print(f"| {example['id']} | needs {error.name} | | | | |")
            continue
        before, after = best_seconds(timers)
        peaks = " | ".join(f"{peak_bytes(timer) / 1000:.1f}" for timer in timers)
        print(f"| {example['id']} | {before * 1e6:.2f} | {after * 1e6:.2f} | {before / after:.2f} | {peaks} |")
