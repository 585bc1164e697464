"""Loads a function that _pickling.py has stored. Only the process that runs it may do that.

A function is two files. The *listing* has its source and that of its helpers. It is compiled, but
never executed: the pickle makes the functions from that code, and gives them their values.
"""

from __future__ import annotations

import ast
import builtins
import functools
import hashlib
import importlib
import importlib.util
import io
import os
import pickle
import sys
from collections.abc import Iterator
from pathlib import Path
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

from ._errors import InputError

PICKLE_SUFFIX = ".cloudpickle"

# Where a function is in the listing: its first line, its name, and the flags to compile it with.
Place = tuple[int, str, int]


def load_pickled(file: Path, name: str) -> ModuleType:
    """Returns a stand-in for the function's module. Its file is the listing."""
    listing = file.with_suffix(".py")
    header = pickle.loads(file.read_bytes())
    source = listing.read_bytes()
    if hashlib.sha256(source).hexdigest() != header["listing"]:
        raise InputError(f"{listing} has been edited, but it is only a record of the function. "
                         "Delete it, edit the function itself, and call uflab.run again")
    if header["bytecode"] and header["bytecode"][0] != importlib.util.MAGIC_NUMBER:
        raise InputError(f"{name} needs Python {header['bytecode'][1]}, because a part of it has "
                         "no source. Choose that interpreter with UFLAB_PYTHON")
    sys.path[:0] = map(os.path.abspath, header["folders"] or ["."])

    unpickler = _Unpickler(header, source.decode(), str(listing))
    function = unpickler.load()
    module = sys.modules["_uflab_pickled"] = ModuleType("_uflab_pickled")
    for namespace in unpickler.namespaces.values():
        vars(module).update(namespace)
    vars(module).update({name: function, "__file__": str(listing)})
    return module


class _Unpickler(pickle.Unpickler):
    def __init__(self, header: dict[str, Any], source: str, listing: str) -> None:
        super().__init__(io.BytesIO(header["function"]))
        self.namespaces: dict[int, dict[str, Any]] = {}
        self._places: list[Place] = header["places"]
        self._source, self._listing = source, listing
        self._sets: dict[int, object] = {}
        # The function's globals are in `__main__` here too, where a pool's workers look for them.
        self._launcher = sys.modules["__main__"]
        sys.modules["__main__"] = ModuleType("__main__")

    def persistent_load(self, reference: Any) -> object:
        if not isinstance(reference, tuple):
            return reference
        kind, number, content = reference
        if kind == "code":
            return find_code(self._source, self._listing, self._places[number])
        if kind == "globals":
            return self._namespace(number, content)
        if kind == "none":
            return None
        return self._sets.setdefault(number, {"set": set, "frozenset": frozenset}[kind](content))

    def _namespace(self, number: int, name: str) -> dict[str, Any]:
        if number not in self.namespaces:
            main = vars(sys.modules["__main__"])
            is_main = name == "__main__" and "__builtins__" not in main
            self.namespaces[number] = main if is_main else {}
            self.namespaces[number].update(__name__=name, __builtins__=builtins)
        return self.namespaces[number]


def find_code(source: str, file: str, place: Place) -> CodeType | None:
    line, name, flags = place
    return next((code for statement in _compiled(source, file, flags) for code in nested(statement)
                 if (code.co_firstlineno, code.co_name) == (line, name)), None)


@functools.lru_cache(maxsize=2)
def _compiled(source: str, file: str, flags: int) -> list[CodeType]:
    """Each statement is compiled by itself, as in a notebook."""
    return [compile(ast.Module([statement], []), file, "exec", flags, dont_inherit=True)
            for statement in ast.parse(source).body]


def nested(code: CodeType) -> Iterator[CodeType]:
    """The code, and that of the functions and classes in it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested(constant)


# Pickles on users' disks call the following functions by name, so those must keep working.


def make_cell() -> CellType:
    return CellType()


def make_function(code: CodeType, namespace: dict[str, Any],
                  cells: dict[str, CellType]) -> FunctionType:
    return FunctionType(code, namespace, closure=tuple(cells[name] for name in code.co_freevars))


def fill_function(function: FunctionType, state: dict[str, Any]) -> None:
    """This comes second, because a function's values may refer to the function itself."""
    function.__globals__.update(state["globals"])
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or ()):
        if name in state["closure"]:
            cell.cell_contents = state["closure"][name]
    for name, value in state["attributes"].items():
        setattr(function, name, value)


def module_attribute(module: str, name: str) -> object:
    return getattr(importlib.import_module(module), name)


def make_cached(function: Any, parameters: dict[str, Any]) -> object:
    return functools.lru_cache(**parameters)(function)


def make_compiled(kind: Any, state: dict[str, Any]) -> object:
    return kind._rebuild(**state)
