"""Writes a value out so that two processes can compare theirs."""

import collections
import hashlib
import re
import types


def written(value, around=()):
    if value is None or type(value) in (bool, float, str, bytes):
        return repr(value)
    if type(value) is int:
        # Python refuses to write a very long int in decimal.
        return repr(value) if value.bit_length() < 1000 else hex(value)
    name = type(value).__qualname__
    if id(value) in around or len(around) > 100:
        return f"{name}(...)"
    around = (*around, id(value))

    def joined(items):
        return ", ".join([written(item, around) for item in items])

    if isinstance(value, dict):
        pairs = ", ".join(f"{written(key, around)}: {written(item, around)}" for key, item in value.items())
        return f"{name}{{{pairs}}}"
    if isinstance(value, (set, frozenset)):
        return f"{name}{{{', '.join(sorted(written(item, around) for item in value))}}}"
    if isinstance(value, (list, tuple, collections.deque)):
        return f"{name}[{joined(value)}]"
    # The repr of an array or a data frame leaves most of it out.
    for method in ("tolist", "to_dict"):
        if hasattr(type(value), method):
            return f"{name}({written(getattr(value, method)(), around)})"
    slots = [slot for cls in type(value).__mro__ for slot in vars(cls).get("__slots__", ())]
    fields = {slot: getattr(value, slot) for slot in slots if slot[:2] != "__" and hasattr(value, slot)}
    fields.update(getattr(value, "__dict__", {}))
    if fields and not callable(value) and not isinstance(value, types.ModuleType):
        return f"{name}({joined(fields.items())})"
    return re.sub(r" at 0x[0-9a-fA-F]+", "", repr(value))


def fingerprint(result, arguments):
    text = written(result)
    digests = [hashlib.sha256(part.encode("utf-8", "replace")).hexdigest() for part in (text, written(arguments))]
    return {"digest": " ".join(digests), "shown": "returns " + (text if len(text) <= 120 else text[:119] + "…")}
