"""Runs one function for `alnoms measure`: a JSON request on each line in, a JSON reply on each line out.

It only loads, calls and times. Which sizes to try, and what the times mean, is decided by the caller.
It needs Python 3.8 and the standard library.
"""

import collections
import faulthandler
import gc
import inspect
import json
import math
import os
import signal
import sys
import time
import traceback
import tracemalloc
from collections.abc import Iterator

from alnoms_arguments import Arguments
from alnoms_target import Problem, Target
from alnoms_values import fingerprint

MARK = "\x1ealnoms "
HERE = os.path.dirname(os.path.abspath(__file__))
MOST_RUNS = 25
# A size gets three runs at least, unless its first one or two took this long.
ENOUGH_SECONDS = {1: 1.0, 2: 0.4}


def cpu_clock_is_fine():
    """On Windows and in some sandboxes it ticks only every 10 ms or so."""
    start = time.process_time()
    while time.process_time() == start:
        pass
    return time.process_time() - start < 1e-4


class Stopwatch:
    """CPU time, which other processes do not add to."""

    trusts_cpu = cpu_clock_is_fine()

    def __enter__(self):
        self.cpu = time.process_time()
        self.wall = time.perf_counter()

    def __exit__(self, *_):
        wall = time.perf_counter() - self.wall
        cpu = time.process_time() - self.cpu
        # Reading the CPU clock costs more than a short call does, so there the wall clock is nearer.
        self.value = min(wall, cpu) if self.trusts_cpu and cpu > 0 else wall


class PeakMemory:
    """What the call allocates on top of its arguments."""

    def __enter__(self):
        tracemalloc.start()

    def __exit__(self, *_):
        self.value = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()


def discard(items):
    collections.deque(items, maxlen=0)


def resident_bytes():
    try:
        import resource
    except ImportError:
        return 0
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


class Session:
    def __init__(self):
        self.loop = None
        self.stage = "loading the module"

    def load(self, path, source, function, expression, shapes, style, scratch):
        self.target = Target(path, source, function)
        self.stage = "making the arguments"
        self.arguments = Arguments(self.target, expression, shapes)
        if self.arguments.origin == "types":
            # A made-up string may be taken for a file name.
            os.chdir(scratch)
            self.arguments.style = style or self.arguments.busiest_style(self.complete)
        return {"python": "%d.%d.%d" % sys.version_info[:3], **self.arguments.describe()}

    def complete(self, call, meter=Stopwatch(), keep=False):
        """Makes the call, and sees a generator or coroutine through to its end."""
        function, args, kwargs = call
        with meter:
            result = function(*args, **kwargs)
        first = meter.value
        if inspect.isawaitable(result) or inspect.isasyncgen(result):
            result = self.await_(result, meter, keep)
        elif isinstance(result, Iterator):
            with meter:
                result = list(result) if keep else discard(result)
        else:
            return result
        meter.value += first
        return result

    def await_(self, pending, meter, keep):
        import asyncio

        async def finish():
            with meter:
                if not inspect.isasyncgen(pending):
                    return await pending
                return [item async for item in pending if keep]

        if not self.loop:
            self.loop = asyncio.new_event_loop()
            asyncio.set_event_loop(self.loop)
        return self.loop.run_until_complete(finish())

    def prepare(self, n, style=None):
        self.stage = "making the arguments"
        call = self.arguments.call_for(n, style)
        self.stage = "calling the function"
        return call

    def sample(self, n, memory):
        """The least of several runs, since noise only ever adds."""
        meter = PeakMemory() if memory else Stopwatch()
        if not memory:
            # A collection costs as much as the whole heap is large, whichever call sets it off.
            gc.disable()
        values, calls, setups = [], [], []
        began = time.perf_counter()
        while True:
            start = time.perf_counter()
            call = self.prepare(n)
            ready = time.perf_counter()
            self.complete(call, meter)
            now = time.perf_counter()
            del call
            gc.collect(0)
            values.append(meter.value)
            calls.append(now - ready)
            setups.append(ready - start)
            runs, spent = len(values), now - began
            if runs >= (2 if memory else MOST_RUNS) or spent > ENOUGH_SECONDS.get(runs, 0.03):
                break
        return {
            "value": min(values),
            "callSeconds": min(calls) if memory else min(values),
            "runSeconds": min(calls) + min(setups),
            "setupSeconds": min(setups),
            "residentBytes": resident_bytes(),
        }

    def observe(self, n, style):
        """What the call returns, and what it leaves in its arguments."""
        try:
            call = self.prepare(n, style)
            result = self.complete(call, keep=True)
        except Exception as error:
            return {"raised": True, "digest": "", "shown": "raises " + summary_of(error)}
        return {"raised": False, **fingerprint(result, call[1:])}


def summary_of(error):
    return traceback.format_exception_only(type(error), error)[-1].strip()[:300]


def failure_of(error, stage):
    if isinstance(error, Problem):
        return {"stage": stage, "type": "Problem", "message": str(error), "frames": []}
    frames = [
        {"path": frame.filename, "line": frame.lineno, "function": frame.name}
        for frame in traceback.extract_tb(error.__traceback__)
        if not frame.filename.startswith((HERE, "<frozen"))
    ]
    return {"stage": stage, "type": type(error).__name__, "message": summary_of(error), "frames": frames[-4:]}


def main():
    # The function's own input and output must not touch the conversation.
    requests = os.fdopen(os.dup(0), encoding="utf-8")
    replies = os.fdopen(os.dup(1), "w")
    crashes = os.fdopen(os.dup(2), "w")
    faulthandler.enable(crashes)
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1, 2):
        os.dup2(nowhere, descriptor)
    session = Session()
    for line in requests:
        request = json.loads(line)
        seconds = request.pop("seconds")
        if hasattr(signal, "alarm"):
            # Should alnoms itself be killed, this still ends a call that never returns.
            signal.alarm(math.ceil(seconds) + 2)
        try:
            reply = {"result": getattr(session, request.pop("action"))(**request)}
        except BaseException as error:
            reply = {"failure": failure_of(error, session.stage)}
        if hasattr(signal, "alarm"):
            signal.alarm(0)
        replies.write("\n" + MARK + json.dumps(reply) + "\n")
        replies.flush()
    os._exit(0)
