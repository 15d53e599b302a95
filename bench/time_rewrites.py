"""Times one example before and after its patch, for rewrites.js. JSON in, JSON out."""

import contextlib
import gc
import json
import os
import sqlite3
import sys
import tempfile
import time
from pathlib import Path

ROUNDS = 5


def plain(value):
    """A form of the value that `==` can compare."""
    if isinstance(value, sqlite3.Cursor):
        return list(value.connection.iterdump())
    if isinstance(value, (list, tuple)):
        return type(value), [plain(item) for item in value]
    return (value.dtype, value.tolist()) if hasattr(value, "dtype") else value


@contextlib.contextmanager
def empty_directory():
    home = os.getcwd()
    with tempfile.TemporaryDirectory() as directory:
        os.chdir(directory)
        try:
            yield
        finally:
            os.chdir(home)


def run(source, name, size):
    """The seconds that one call takes, and all that it leaves behind."""
    # A new module each time, so that no cache is warm.
    module = {}
    exec(source, module)
    arguments = module["arguments"](size)
    with empty_directory():
        gc.collect()
        wall, cpu = time.perf_counter(), time.process_time()
        result = module[name](*arguments)
        cpu, wall = time.process_time() - cpu, time.perf_counter() - wall
        files = {path.name: path.read_bytes() for path in Path().iterdir()}
    # CPU time is steadier on a busy machine, but it leaves out waiting for the disk.
    return wall if files else cpu, (result, arguments, files)


def compare(job, size):
    times = {"before": [], "after": []}
    for _ in range(ROUNDS):
        outcomes = []
        for version, seen in times.items():
            seconds, outcome = run(job[version], job["name"], size)
            seen.append(seconds)
            outcomes.append(outcome)
    if plain(outcomes[0]) != plain(outcomes[1]):
        sys.exit(f"the patch changes what {job['name']} does at size {size}")
    return {"size": size, **{version: min(seen) for version, seen in times.items()}}


if __name__ == "__main__":
    job = json.load(sys.stdin)
    json.dump([compare(job, size) for size in job["sizes"]], sys.stdout)
