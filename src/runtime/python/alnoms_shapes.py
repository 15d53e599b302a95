"""Turns annotations into shapes: the plain form in which inferred types arrive too (see shapes.ts)."""

import collections
import collections.abc as abc
import datetime
import decimal
import enum
import fractions
import inspect
import pathlib
import sys
import types
import typing
import uuid

from alnoms_target import Problem

SCALARS = {int: "int", float: "float", str: "str", bytes: "bytes", bytearray: "bytearray", bool: "bool"}
COLLECTIONS = {
    list: "list", set: "set", frozenset: "frozenset", collections.deque: "deque", abc.Sequence: "list",
    abc.MutableSequence: "list", abc.Collection: "list", abc.Iterable: "list", abc.Container: "list",
    abc.Set: "set", abc.MutableSet: "set", abc.Iterator: "iterator", abc.Generator: "iterator",
}
MAPPINGS = (dict, abc.Mapping, abc.MutableMapping, collections.OrderedDict, collections.Counter)
NUMBERED = {
    complex: complex,
    decimal.Decimal: decimal.Decimal,
    fractions.Fraction: fractions.Fraction,
    datetime.date: lambda number: datetime.date.fromordinal(700_000 + number % 2_900_000),
    datetime.datetime: lambda number: datetime.datetime(2000, 1, 1) + datetime.timedelta(seconds=number),
    datetime.timedelta: lambda number: datetime.timedelta(seconds=number),
    pathlib.Path: lambda number: pathlib.Path(f"file{number}"),
    uuid.UUID: lambda number: uuid.UUID(int=number),
}
INT = {"kind": "int"}


def choice(values):
    return {"kind": "numbered", "make": lambda number: values[number % len(values)], "is_choice": True}


def resolved(hint, scope):
    text = getattr(hint, "__forward_arg__", hint)
    if not isinstance(text, str):
        return hint
    # Before Python 3.9, `list[int]` is valid only as long as nobody evaluates it.
    generic = {"list": typing.List, "dict": typing.Dict, "set": typing.Set, "tuple": typing.Tuple}
    return resolved(eval(text, {**vars(typing), **(generic if sys.version_info < (3, 9) else {}), **scope}), scope)


def shape_of(hint, scope, inferred=None, within=()):
    """`inferred` fills in what the annotation leaves open. `within` is the classes being built around it."""
    try:
        hint = resolved(hint, scope)
    except Exception:
        if not inferred:
            raise Problem(f"its annotation `{hint}` cannot be evaluated") from None
        return inferred
    origin, args = typing.get_origin(hint) or hint, typing.get_args(hint)

    def part(index, role):
        given = args[index] if index < len(args) else typing.Any
        return shape_of(given, scope, (inferred or {}).get(role) or INT, within)

    if hint in (inspect.Parameter.empty, typing.Any, object, abc.Hashable) or isinstance(hint, typing.TypeVar):
        if not inferred:
            raise Problem("it has no annotation, and its use does not show a type that can be made")
        return inferred
    # NewType, a `type` statement and Annotated each stand for another type.
    for mark, meaning in (("__supertype__",) * 2, ("__value__",) * 2, ("__metadata__", "__origin__")):
        if hasattr(hint, mark):
            return shape_of(getattr(hint, meaning), scope, inferred, within)
    if origin is typing.Union or origin is getattr(types, "UnionType", typing.Union):
        first = next(each for each in args if each is not type(None))
        try:
            return shape_of(first, scope, inferred, within)
        except Problem:
            if type(None) in args and within:
                return choice([None])
            raise
    if origin is typing.Literal:
        return choice(args)
    if origin in (None, type(None)):
        return choice([None])
    if origin in SCALARS:
        return {"kind": SCALARS[origin]}
    if origin in NUMBERED:
        return {"kind": "numbered", "make": NUMBERED[origin]}
    if origin in COLLECTIONS:
        return {"kind": COLLECTIONS[origin], "item": part(0, "item")}
    if origin in MAPPINGS:
        build = dict if inspect.isabstract(origin) else origin
        return {"kind": "dict", "item": part(0, "item"), "value": part(1, "value"), "build": build}
    if origin is tuple and (not args or args[-1] is ...):
        return {"kind": "tuple", "item": part(0, "item")}
    if origin is tuple:
        return {"kind": "members", "members": [shape_of(each, scope, INT, within) for each in args]}
    return class_shape(origin, None, within)


def class_shape(cls, inferred, within=()):
    name = getattr(cls, "__name__", cls)
    if not inspect.isclass(cls) or inspect.isabstract(cls) or getattr(cls, "_is_protocol", False):
        raise Problem(f"no value of the type `{name}` can be made")
    if issubclass(cls, enum.Enum):
        return choice(list(cls))
    if cls in within:
        raise Problem(f"`{name}` contains itself")
    scope = vars(sys.modules[cls.__module__])
    if issubclass(cls, dict) and hasattr(cls, "__total__"):
        hints = cls.__annotations__.items()
        fields = {key: shape_of(hint, scope, INT, (*within, cls)) for key, hint in hints}
        return {"kind": "record", "fields": fields}
    try:
        signature = inspect.signature(cls)
    except ValueError:
        if cls.__new__ is not object.__new__ or cls.__init__ is not object.__init__:
            raise Problem(f"no value of the type `{name}` can be made") from None
        signature = inspect.Signature()
    fields = parameter_shapes(signature.parameters.values(), scope, inferred or {}, (*within, cls))
    return {"kind": "instance", "fields": fields, "class": cls, "signature": signature}


def is_collection(shape):
    return "item" in shape


def holds_collection(shape):
    parts = [*shape.get("fields", {}).values(), *shape.get("members", ())]
    return is_collection(shape) or any(map(holds_collection, parts))


def parameter_shapes(parameters, scope, inferred, within=()):
    """A parameter keeps its default, unless that is an empty or absent collection which could grow."""
    parameters = [each for each in parameters if each.kind is not each.VAR_KEYWORD]
    # A function's optional collection, beside a required parameter, is mostly a memo or an accumulator.
    fills_optional = within or all(each.default is not each.empty for each in parameters)
    shapes = {}
    for parameter in parameters:
        is_variadic = parameter.kind is parameter.VAR_POSITIONAL
        is_required = parameter.default is parameter.empty and not is_variadic
        try:
            if is_variadic and len(parameters) == 1 and not within:
                shapes[parameter.name] = {"kind": "tuple", "item": shape_of(parameter.annotation, scope, INT)}
            elif is_required or (fills_optional and not is_variadic):
                shape = shape_of(parameter.annotation, scope, inferred.get(parameter.name), within)
                if is_required or is_collection(shape) or (not within and shape == INT and len(parameters) == 1):
                    shapes[parameter.name] = shape
        except Problem as problem:
            if is_required:
                owner = f" of `{within[-1].__name__}`" if within else ""
                raise Problem(f"the parameter `{parameter.name}`{owner}: {problem}") from None
    return shapes


def describe(shape):
    kind = shape["kind"]
    if kind == "dict":
        return f"dict[{describe(shape['item'])}, {describe(shape['value'])}]"
    if is_collection(shape):
        return f"{kind}[{describe(shape['item'])}]"
    if kind == "members":
        return f"tuple[{', '.join(map(describe, shape['members']))}]"
    if kind == "instance":
        return shape["class"].__name__
    if kind == "numbered":
        return type(shape["make"](0)).__name__
    return f"{kind}({', '.join(shape['fields'])})" if "fields" in shape else kind
