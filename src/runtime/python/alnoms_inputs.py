"""Makes values of a size from shapes. Each stands for a number, and distinct numbers give distinct values."""

import collections
import random
import re

from alnoms_shapes import is_collection

# How many items a collection has when it lies inside another.
WIDTH = 3
BUILDERS = {
    "list": list, "tuple": tuple, "set": set, "frozenset": frozenset, "deque": collections.deque, "iterator": iter,
}
TEXTS = ("str", "bytes", "bytearray")
LONG_TEXT = re.compile(r"(^|_)(text|content|body|data|source|doc|document|haystack|string|s)$")
SHORT_TEXT = re.compile(r"(^|_)(sep|delimiter|char|ch|prefix|suffix|key|name|path|file|filename|needle)$")
LETTERS = (b"abcdefghijklmnopqrstuvwxyz" * 9)[:216] + b" " * 36 + b"\n" * 4


class Object:
    """Stands in for an instance of an unknown class."""

    def __init__(self, fields):
        self.__dict__.update(fields)


def bind(signature, values):
    """Arguments from values by name: by position as far as none is skipped, since a decorator may need that."""
    args, kwargs, has_gap = [], {}, False
    for name, parameter in signature.parameters.items():
        if name not in values:
            has_gap = True
        elif parameter.kind is parameter.VAR_POSITIONAL:
            args += values[name]
        elif has_gap or parameter.kind is parameter.KEYWORD_ONLY:
            kwargs[name] = values[name]
        else:
            args.append(values[name])
    return args, kwargs


class Maker:
    """
    The style says how the arguments relate:

    shared    every collection holds the same items, each in its own order; a lone value is the last of them
    apart     no item is in two collections, and a lone value is neither an item nor the sum of two
    sorted    as shared, in ascending order; a text is one letter, repeated
    square    as shared, with n items in inner collections too
    repeats   as shared, with each item about three times
    """

    def __init__(self, n, style, has_collections):
        self.n, self.style, self.has_collections = n, style, has_collections
        self.random = random.Random(n)
        self.made = 0

    def numbers(self):
        n, self.made = self.n, self.made + 1
        if self.style == "sorted":
            return range(n)
        if self.style == "repeats":
            return [self.random.randrange(n // 3 + 1) for _ in range(n)]
        order = [*range(n // 2), *range(n // 2 + 1, n)]
        self.random.shuffle(order)
        order.append(n // 2)
        # New objects lie in memory in the order of the list, so cache misses do not grow with its length.
        step, start = (2, 2 * n * (self.made - 1)) if self.style == "apart" else (1, 0)
        return [start + step * number for number in order]

    def text(self, kind):
        self.made += 1
        if kind == "str" and self.style == "apart":
            return "".join(chr(0x10000 + (self.made * self.n + index) % 0x100000) for index in range(self.n))
        noise = 0 if self.style == "sorted" else self.random.getrandbits(8 * self.n)
        letters = noise.to_bytes(self.n, "little").translate(LETTERS)
        return letters.decode() if kind == "str" else letters if kind == "bytes" else bytearray(letters)

    def argument(self, shape, name=""):
        """A value that grows with n, if it can."""
        kind = shape["kind"]
        if is_collection(shape):
            return self.collection(shape, self.numbers())
        if "fields" in shape:
            return self.structure(shape, {key: self.argument(each, key) for key, each in shape["fields"].items()})
        if kind == "members":
            return tuple(map(self.argument, shape["members"]))
        if kind in TEXTS and (LONG_TEXT.search(name) or not (self.has_collections or SHORT_TEXT.search(name))):
            return self.text(kind)
        if kind == "bool" or shape.get("is_choice"):
            # The same at every size, or the sizes would take different branches.
            return self.item(shape, 0)
        return self.item(shape, self.n // 2 | (self.style == "apart") if self.has_collections else self.n)

    def collection(self, shape, numbers):
        item = shape["item"]
        items = list(numbers) if item["kind"] == "int" else [self.item(item, number) for number in numbers]
        if shape["kind"] != "dict":
            return BUILDERS[shape["kind"]](items)
        values = [self.item(shape["value"], number) for number in numbers]
        return shape.get("build", dict)(dict(zip(items, values)))

    def item(self, shape, number):
        kind = shape["kind"]
        if kind == "int":
            return number
        if kind == "float":
            return number + 0.5
        if kind == "bool":
            return number % 4 < 2
        if kind in TEXTS:
            word = "w%07d" % number
            return word if kind == "str" else word.encode() if kind == "bytes" else bytearray(word, "ascii")
        if kind == "numbered":
            return shape["make"](number)
        if kind == "members":
            return tuple([self.item(each, self.after(number, at)) for at, each in enumerate(shape["members"])])
        if "fields" in shape:
            return self.structure(shape, {key: self.item(each, number) for key, each in shape["fields"].items()})
        width = self.n if self.style == "square" else WIDTH
        return self.collection(shape, [self.after(number, at) for at in range(width)])

    def after(self, number, distance):
        """The parts of an item name the items that follow it, so that a graph is connected."""
        return number + distance * 8 * self.n if self.style == "apart" else (number + distance) % self.n

    def structure(self, shape, fields):
        if shape["kind"] != "instance":
            return fields if shape["kind"] == "record" else Object(fields)
        args, kwargs = bind(shape["signature"], fields)
        return shape["class"](*args, **kwargs)
