"""Stores a function of a notebook or script, so that the same code always gives the same bytes.

A revision is a hash of files, but cloudpickle's own bytes hold cell numbers, temporary paths,
random identifiers and the order of sets. Here those are left out, and a function's code is a
reference to its source, which people can read and another version of Python can compile.
"""

from __future__ import annotations

import dis
import functools
import hashlib
import importlib
import importlib.util
import io
import itertools
import os
import pickle
import random
import sys
from collections.abc import Iterator
from pathlib import Path
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import cloudpickle
import numpy as np

from . import _unpickling
from ._errors import InputError
from ._listing import Listing, without_places
from ._source import is_in_package, is_installed, modules_reached

_PROTOCOL = 4
_FUNCTION_ATTRIBUTES = ["__name__", "__qualname__", "__module__", "__doc__", "__defaults__",
                        "__kwdefaults__", "__dict__"]
_GENERATORS = (random.Random, np.random.RandomState, np.random.Generator, np.random.BitGenerator)

# A copy of one of these wouldn't do. The first two are the generators that each run seeds, and
# `from random import choice` brings one along. The others are compared by identity.
_SINGLETONS = [("random", "_inst"), ("numpy.random.mtrand", "_rand")] + [
    ("dataclasses", name)
    for name in ["MISSING", "_FIELD", "_FIELD_CLASSVAR", "_FIELD_INITVAR", "_HAS_DEFAULT_FACTORY"]]


class Pickled(NamedTuple):
    name: str
    listing: bytes
    pickle: bytes
    warnings: list[str]


def pickle_function(function: object, folder: Path) -> Pickled:
    """`folder` is where it will run. Raises `InputError` if it holds what can't be pickled."""
    name = _name_of(function)
    stream = io.BytesIO()
    pickler = _Pickler(stream)
    try:
        pickler.dump(function)
    except Exception as error:
        culprit = next((f"uses `{key}`, which " for key, value in reversed(pickler.variables)
                        if not _can_pickle(value)), "")
        raise InputError(f"{name} {culprit}can't be sent to another process: {error}. Make such "
                         "an object inside the function") from None
    text, places = pickler.listing.render(name, function)
    version = importlib.util.MAGIC_NUMBER, "{}.{}".format(*sys.version_info)
    header = {
        "listing": hashlib.sha256(text.encode()).hexdigest(),
        "places": places,
        "folders": _import_folders(text, pickler.modules, folder),
        "bytecode": version if pickler.has_bytecode else None,
        "function": stream.getvalue(),
    }
    return Pickled(name, text.encode(), _without_memo(header), _warnings(name, pickler))


def _name_of(function: object) -> str:
    while isinstance(function, functools.partial):
        function = function.func
    name = str(getattr(function, "__name__", type(function).__name__)).strip("<>")
    return name if name.isidentifier() else "function"


def _can_pickle(value: object) -> bool:
    try:
        _Pickler(io.BytesIO()).dump(value)
    except Exception:
        return False
    return True


def _without_memo(value: object) -> bytes:
    """Equal values then give equal bytes, whichever of their parts are one object."""
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream, _PROTOCOL)
    pickler.fast = True
    pickler.dump(value)
    return stream.getvalue()


def _warnings(name: str, pickler: _Pickler) -> list[str]:
    notes = []
    if pickler.has_generator:
        notes.append(f"{name} uses a random generator that was made outside it. Every run starts "
                     "from that generator's present state, and draws the same numbers; use run.rng")
    if lost := pickler.listing.without_source(name):
        notes.append(f"Python has no source for {', '.join(lost)}, so the results won't show it. "
                     "That happens at Python's prompt, and if a script is edited while it runs")
    return notes


def _import_folders(listing: str, modules: set[str], folder: Path) -> list[str]:
    """The folders of `sys.path` that the function needs and another Python wouldn't search."""
    roots = [root for entry in sys.path if not is_installed(root := Path(os.path.abspath(entry)))]
    files = modules_reached(folder / "listing.py", listing.encode(), roots) | {
        file for name in modules if (file := _file_of(name))
        and (is_in_package(file) or not is_installed(file))}
    needed = [root for root in roots if any(root in file.parents for file in files)]
    return list(dict.fromkeys(os.path.relpath(root.resolve(), folder) for root in needed))


def _file_of(module: str) -> Path | None:
    file = getattr(sys.modules.get(module), "__file__", None)
    return Path(os.path.abspath(file)) if file else None


def _is_own(module: str) -> bool:
    file = _file_of(module)
    return file is not None and not is_installed(file)


def _is_importable(module: ModuleType | None) -> bool:
    return (module is not None and module.__name__ != "__main__"
            and sys.modules.get(module.__name__) is module
            and getattr(module, "__spec__", None) is not None
            and module.__name__ not in cloudpickle.list_registry_pickle_by_value())


class _Pickler(cloudpickle.CloudPickler):  # type: ignore[misc]
    def __init__(self, stream: io.BytesIO) -> None:
        super().__init__(stream, _PROTOCOL)
        self.listing = Listing()
        self.modules: set[str] = set()
        self.variables: list[tuple[str, object]] = []
        self.has_bytecode = self.has_generator = False
        self._texts: dict[str | bytes, str | bytes] = {}
        self._numbers: dict[int, tuple[int, object]] = {}
        self._singletons = {id(_unpickling.module_attribute(*name)): name for name in _SINGLETONS}

    def persistent_id(self, value: Any) -> object:
        """Unlike `reducer_override`, this is asked about texts and sets too."""
        kind = type(value)
        if kind is str and value in cloudpickle.cloudpickle._DYNAMIC_CLASS_TRACKER_BY_ID:
            return "none", 0, None
        if kind in (str, bytes):
            # Whether two equal texts are one object is up to chance, and would show in the bytes.
            return self._texts.setdefault(value, value)
        if kind in (set, frozenset):
            return kind.__name__, self._number(value), sorted(value, key=_order_in_set)
        return tuple(value) if kind is _Reference else None

    def reducer_override(self, value: Any) -> Any:
        if id(value) in self._singletons:
            return _unpickling.module_attribute, self._singletons[id(value)]
        self.has_generator |= isinstance(value, _GENERATORS)
        if isinstance(value, ModuleType) and _is_importable(value):
            self._note_import(value.__name__)
            return importlib.import_module, (value.__name__,)
        if isinstance(value, CellType):
            return _unpickling.make_cell, ()
        if isinstance(value, functools.cached_property):
            return type(value), (value.func,), {"attrname": value.attrname}
        if isinstance(value, functools._lru_cache_wrapper):
            return self._reduce_cached(value)
        if str(type(value).__module__).startswith("numba.") and not isinstance(value, type):
            return self._reduce_numba(value)
        reduced = super().reducer_override(value)
        if not isinstance(value, (FunctionType, type)):
            return reduced
        if reduced is NotImplemented:
            self._note_import(value.__module__, value.__qualname__)
        elif isinstance(value, FunctionType):
            return self._reduce_function(value)
        elif len(reduced) > 2:
            return _tidy_class(*reduced)
        return reduced

    def _reduce_function(self, function: FunctionType) -> tuple[Any, ...]:
        code = function.__code__
        cells = dict(zip(code.co_freevars, function.__closure__ or ()))
        closure = {name: cell.cell_contents for name, cell in cells.items() if cell != CellType()}
        home = function.__globals__.get("__name__", "")
        module = sys.modules.get(home)
        # A closure that a module has made shares its globals with that module's other functions.
        if _is_importable(module) and vars(module) is function.__globals__:
            namespace: object = _GlobalsOf(module)
            variables, is_users = {}, _is_own(home)
        else:
            namespace = _Reference("globals", self._number(function.__globals__), home)
            variables, is_users = _globals_used(function), True
        self.variables += [*variables.items(), *closure.items()]

        number = self.listing.add_function(code, variables, closure) if is_users else None
        self.has_bytecode |= number is None
        stored = without_places(code) if number is None else _Reference("code", number, None)
        state = {
            "submodules": list(_submodules_used(code, variables | closure)),
            "globals": variables,
            "closure": closure,
            "attributes": {name: getattr(function, name) for name in _FUNCTION_ATTRIBUTES},
        }
        return (_unpickling.make_function, (stored, namespace, cells), state, None, None,
                _unpickling.fill_function)

    def _reduce_cached(self, cached: Any) -> Any:
        if _is_importable(module := sys.modules.get(cached.__module__)) and (
                getattr(module, cached.__qualname__, None) is cached):
            self._note_import(cached.__module__, cached.__qualname__)
            return NotImplemented
        return _unpickling.make_cached, (cached.__wrapped__, cached.cache_parameters())

    def _reduce_numba(self, value: Any) -> Any:
        if isinstance(value, sys.modules["numba"].types.Type):
            # `_code` counts the types that this session has made so far.
            rebuild, (*arguments, state) = value.__reduce__()
            return rebuild, (*arguments, {key: state[key] for key in state if key != "_code"})
        if not hasattr(value, "_reduce_states"):
            return NotImplemented
        # Numba would pickle the function inside by itself, under a random identifier.
        state = value._reduce_states()
        if "uuid" in state:
            state["uuid"] = str(self._number(value))
        return _unpickling.make_compiled, (value._reduce_class(), state)

    def _note_import(self, module: str, name: str | None = None) -> None:
        self.modules.add(module)
        if _is_own(module):
            self.listing.add_import(module, name)

    def _number(self, value: object) -> int:
        """Counts objects in the order in which they are met. It keeps them, so no id is reused."""
        return self._numbers.setdefault(id(value), (len(self._numbers), value))[0]


class _Reference(NamedTuple):
    """Something that the unpickler supplies."""

    kind: str
    number: int
    content: object


class _GlobalsOf:
    def __init__(self, module: object) -> None:
        self._module = module

    def __reduce__(self) -> tuple[Any, ...]:
        return vars, (self._module,)


def _tidy_class(make: Any, arguments: tuple[Any, ...], state: Any, *rest: Any) -> tuple[Any, ...]:
    """Takes and returns cloudpickle's recipe for a class."""
    # Python adds the first once an instance is pickled, and the second is a line of a cell.
    for name in ["__slotnames__", "__firstlineno__"]:
        state[0].pop(name, None)
    # cloudpickle 2.2.0 gives NamedTuple as a base, and then can't load the class.
    arguments = tuple((tuple,) if item == (NamedTuple,) else item for item in arguments)
    return (make, arguments, state, *rest)


def _order_in_set(item: object) -> str:
    if isinstance(item, frozenset):
        return repr(sorted(map(_order_in_set, item)))
    return repr(item)


def _globals_used(function: FunctionType) -> dict[str, Any]:
    names = [step.argval for code in _unpickling.nested(function.__code__)
             for step in dis.get_instructions(code)
             if step.opname in ("LOAD_GLOBAL", "LOAD_NAME", "DELETE_GLOBAL")]
    return {name: function.__globals__[name] for name in names if name in function.__globals__}


def _submodules_used(code: CodeType, variables: dict[str, Any]) -> Iterator[ModuleType]:
    """Importing `scipy` may not be enough for `scipy.optimize.minimize`."""
    for step in itertools.chain.from_iterable(map(dis.get_instructions, _unpickling.nested(code))):
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_DEREF"):
            value = variables.get(step.argval)
        elif step.opname in ("LOAD_ATTR", "LOAD_METHOD") and isinstance(value, ModuleType):
            value = getattr(value, step.argval, None)
            if isinstance(value, ModuleType) and _is_importable(value):
                yield value
        elif step.opname != "EXTENDED_ARG":
            value = None
