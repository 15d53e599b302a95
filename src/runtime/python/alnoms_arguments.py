"""Where a call's arguments come from: --args, the module's data_gen, or the types of the parameters."""

import inspect
import random
import sys
import time

from alnoms_inputs import TEXTS, Maker, bind
from alnoms_shapes import class_shape, describe, holds_collection, parameter_shapes
from alnoms_target import Problem

# Larger sizes tell the styles apart better, but are tried only while the function is quick.
PROBE_SIZES = (6, 9, 12, 18, 27, 40)
QUICK_PROBE = 0.02
PROBE_STEPS = 200_000
# What the driver itself runs around a call.
PLUMBING = {"alnoms_driver", "abc", "asyncio", "collections", "importlib", "inspect", "selectors"}


class Enough(BaseException):
    """Ends a probe that has shown all it needs to."""


class Arguments:
    def __init__(self, target, expression, inferred):
        self.target, self.inferred, self.style = target, inferred, None
        self.scope = vars(target.module)
        self.signature = inspect.signature(target.function)
        self.generate = self.scope.get("data_gen")
        self.origin = "args" if expression is not None else "data_gen" if callable(self.generate) else "types"
        self.shapes = {}
        if expression is not None:
            code = compile(expression.strip(), "--args", "eval")
            self.generate = lambda n: eval(code, {"random": random, **self.scope, "n": n})
        elif self.origin == "types":
            self.shapes = self.explained(self.all_shapes)

    def explained(self, find):
        try:
            return find()
        except Problem as problem:
            names = [name for name, each in self.signature.parameters.items() if each.default is each.empty]
            example = ", ".join(f"<{name}>" for name in names) or "..."
            raise Problem(
                f"cannot make arguments for `{self.target.name}`: {problem}.\n"
                f"Give them in terms of n, with --args '{example}' or in the module:\n\n"
                f"    def data_gen(n):\n        return ({example}{',' if len(names) == 1 else ''})"
            ) from None

    def receiver_shape(self):
        return class_shape(self.target.receiver, self.inferred["constructor"])

    def all_shapes(self):
        parameters = list(self.signature.parameters.values())
        shapes = {parameters.pop(0).name: self.receiver_shape()} if self.target.receiver else {}
        shapes.update(parameter_shapes(parameters, self.scope, self.inferred["function"]))
        if not any(map(can_grow, shapes.values())):
            raise Problem("it takes nothing that could grow")
        return shapes

    def call_for(self, n, style=None):
        """The function with fresh arguments, which are the same whenever n and the style are."""
        self.target.reset()
        random.seed(n)
        if self.origin != "types":
            return (self.target.function, *self.spread(self.generate(n), n))
        maker = Maker(n, style or self.style, any(map(holds_collection, self.shapes.values())))
        values = {name: maker.argument(shape, name) for name, shape in self.shapes.items()}
        return (self.target.function, *bind(self.signature, values))

    def spread(self, given, n):
        """A tuple is the arguments, a dict of parameter names is keywords, and anything else is the only one."""
        readings = [([given], {})]
        if type(given) is tuple:
            readings.insert(0, (list(given), {}))
        elif type(given) is dict and given and all(key in self.signature.parameters for key in given):
            readings.insert(0, ([], given))
        elif type(given) is list and not self.takes_one():
            readings.append((given, {}))
        complaints = []
        for args, kwargs in readings:
            receiver = self.target.receiver
            if receiver and not (args and isinstance(args[0], receiver)):
                shape = self.explained(self.receiver_shape)
                args = [Maker(n, "shared", True).argument(shape), *args]
            try:
                self.signature.bind(*args, **kwargs)
                return args, kwargs
            except TypeError as error:
                complaints.append(error)
        source = "--args" if self.origin == "args" else "data_gen(n)"
        raise Problem(f"what {source} gives does not fit `{self.target.name}{self.signature}`: {complaints[0]}")

    def takes_one(self):
        return len(self.signature.parameters) == (2 if self.target.receiver else 1)

    def busiest_style(self, complete):
        """The style on which the function runs the most lines, so that it neither raises nor leaves early."""
        best = "shared"
        for n in PROBE_SIZES:
            start, most = time.process_time(), 0
            for style in ("shared", "apart", "sorted", "square"):
                steps = 0 if style == "square" and most else self.steps_on(n, style, complete)
                if steps > 1.5 * most:
                    best, most = style, steps
            if time.process_time() - start > QUICK_PROBE:
                break
        return best

    def steps_on(self, n, style, complete):
        steps = 1

        def count(frame, _event, _argument):
            nonlocal steps
            if str(frame.f_globals.get("__name__")).split(".")[0] in PLUMBING:
                return None
            steps += 1
            if steps > PROBE_STEPS:
                raise Enough
            return count

        try:
            call = self.call_for(n, style)
            sys.settrace(count)
            complete(call)
        except Enough:
            pass
        except Exception:
            return 0
        finally:
            sys.settrace(None)
        return steps

    def describe(self):
        parameters = [f"{name}: {describe(shape)}" for name, shape in self.shapes.items()]
        return {"origin": self.origin, "style": self.style, "parameters": parameters}


def can_grow(shape):
    parts = [*shape.get("fields", {}).values(), *shape.get("members", ())]
    return "item" in shape or shape["kind"] in ("int", "float", *TEXTS) or any(map(can_grow, parts))
