"""Imports the module as its package would, and finds the function in it."""

import importlib
import importlib.machinery
import importlib.util
import inspect
import os
import re
import sys
from pathlib import Path


class Problem(Exception):
    """Something for the user to put right. Its message says what."""


class Redirect(importlib.machinery.SourceFileLoader):
    """Gives one module the code in `source`, whoever imports it, so a patched copy stands in its package."""

    def __init__(self, name, path, source):
        super().__init__(name, path)
        self.source = source

    def find_spec(self, name, _path=None, _target=None):
        if name == self.name:
            return importlib.util.spec_from_file_location(name, self.path, loader=self)
        return None

    def get_code(self, _name):
        return compile(self.source, self.path, "exec", dont_inherit=True)


def import_file(path, source):
    root, parts = path.parent, [] if path.stem == "__init__" else [path.stem.replace(".", "_")]
    # A namespace package has no __init__.py, but relative imports show how deep the module lies.
    depth = max(map(len, re.findall(rb"^[ \t]*from +(\.+)", source, re.M)), default=0)
    while root != root.parent and (depth > 0 or (root / "__init__.py").exists()):
        parts.insert(0, root.name)
        root, depth = root.parent, depth - 1
    name = ".".join(parts)
    sys.path[:0] = [str(root), os.getcwd()]
    sys.argv = [str(path)]
    sys.meta_path.insert(0, Redirect(name, str(path), source))
    # It may share its name with a module that the driver uses.
    sys.modules.pop(parts[0], None)
    return importlib.import_module(name)


class Target:
    def __init__(self, path, source, name):
        self.name = name
        self.module = import_file(Path(path), Path(source).read_bytes())
        owner, member = None, self.module
        for part in name.split("."):
            if not hasattr(member, part):
                raise Problem(f"`{name}` does not exist once the module is imported")
            owner, member = member, getattr(member, part)
        declared = inspect.getattr_static(owner, part)
        is_bound = not inspect.isclass(owner) or isinstance(declared, (staticmethod, classmethod))
        self.receiver = None if is_bound else owner
        # A property is measured by its getter.
        self.function = member if callable(member) else getattr(member, "fget", getattr(member, "func", None))
        if not callable(self.function):
            raise Problem(f"`{name}` cannot be called once the module is imported")
        self.resets = list(self.find_resets())

    def find_resets(self):
        """A cache that one run fills would make the next look free."""
        members = list(vars(self.module).values())
        for member in list(members):
            if inspect.isclass(member) and member.__module__ == self.module.__name__:
                members += [getattr(each, "__func__", each) for each in vars(member).values()]
        for member in list(members):
            if inspect.isfunction(member) and member.__module__ == self.module.__name__:
                members += member.__defaults__ or ()
        for member in members:
            if hasattr(type(member), "cache_clear"):
                yield member.cache_clear
            elif issubclass(type(member), (dict, set, list)) and not member:
                yield member.clear
            elif type(member) is dict and len(member) <= 16:
                yield restorer(member)

    def reset(self):
        for reset in self.resets:
            reset()


def restorer(table):
    """For a memo that starts with its base cases."""
    initial = dict(table)

    def restore():
        table.clear()
        table.update(initial)

    return restore
