"""Imports the user's function, and tells what it takes and which files it is made of."""

from __future__ import annotations

import functools
import importlib
import importlib.machinery
import importlib.util
import inspect
import math
import os
import random
import sys
from pathlib import Path
from types import ModuleType
from typing import Any, Callable

import numpy as np

from ._errors import InputError
from ._source import assigns_globals, inner_imports, is_in_package, is_installed, names_reached
from ._unpickling import PICKLE_SUFFIX, load_pickled


class UserCode:
    """A function, with the modules of the user's own that importing it has loaded."""

    def __init__(self, target: str) -> None:
        """`target` is FILE:FUNCTION or MODULE:FUNCTION. Raises what the import raises."""
        place, _, self._name = target.rpartition(":")
        # What a module draws while it is imported is then the same in every process.
        random.seed(0)
        np.random.seed(0)
        before = set(sys.modules)
        self._entry = _import_entry(place, self._name)
        self.function = _find_function(self._entry, self._name, place)
        self._modules = self._import_the_rest(before).values()
        self.files = [str(module.__file__) for module in self._modules]
        self.keywords = _keywords(self.function, target)
        self._loaded = set(sys.modules)

    def late_imports(self) -> list[str]:
        """The files of the user's own modules that a call has loaded by computed names or paths."""
        if len(sys.modules) == len(self._loaded):
            return []
        before, self._loaded = self._loaded, set(sys.modules)
        return [os.path.realpath(file) for name in self._loaded - before
                if (file := _file_of(sys.modules.get(name))) and _is_own(name)]

    def describe(self) -> dict[str, Any]:
        named = {name: keyword for name, keyword in self.keywords.items()
                 if keyword.kind is not keyword.VAR_KEYWORD}
        reached = names_reached(self.files, self._name)
        dictionaries = {name for module in self._modules for name, value in vars(module).items()
                        if issubclass(type(value), dict)}
        return {
            "keywords": {name: _storable(keyword.default) for name, keyword in named.items()},
            "required": [name for name in named if named[name].default is inspect.Parameter.empty],
            "takes_any_keyword": len(named) < len(self.keywords),
            "files": [file for file in self.files if os.path.isfile(file)],
            "calls": sorted({"next_iteration", "should_stop"} & reached),
            "assigns_globals": assigns_globals(self.files, reached, dictionaries),
            "has_numba": "numba" in sys.modules,
            "packages": _package_versions(),
        }

    def _import_the_rest(self, before: set[str]) -> dict[str, ModuleType]:
        """Imports inside functions would be charged to every run, and missed by the revision."""
        own: dict[str, ModuleType] = {}
        home = getattr(self.function, "__module__", None)
        while found := {
            name: module for name, module in list(sys.modules.items())
            if name not in before and name not in own and _file_of(module)
            and (module is self._entry or name == home or _is_own(name))
        }:
            own.update(found)
            files = [str(module.__file__) for module in own.values()]
            reached = names_reached(files, self._name)
            for module in own.values():
                for function, name in inner_imports(str(module.__file__)):
                    _import_early(name, module, even_a_library=function in reached)
        return own


def _import_early(name: str, importer: ModuleType, even_a_library: bool) -> None:
    try:
        name = importlib.util.resolve_name(name, importer.__package__)
        if even_a_library or _is_own(name):
            importlib.import_module(name)
    except SyntaxError:
        raise
    except (Exception, SystemExit):
        pass  # It may be optional. If it isn't, the run that needs it will say so.


def _search_first(folder: Path) -> None:
    if str(folder) not in sys.path:
        sys.path.insert(0, str(folder))


def _import_entry(place: str, function: str) -> ModuleType:
    if place.endswith(PICKLE_SUFFIX):
        return load_pickled(Path(place).absolute(), function)
    is_file = place.endswith(".py") or "/" in place
    return _import_file(Path(place).absolute()) if is_file else _import_module(place)


def _import_file(path: Path) -> ModuleType:
    if not path.is_file():
        raise InputError(f"there is no file {path}")
    _search_first(Path.cwd())
    _search_first(path.parent)
    # A file called random.py mustn't take the place of the module that is loaded.
    name = path.stem if path.stem not in sys.modules else f"_user_{path.stem}"
    loader = importlib.machinery.SourceFileLoader(name, str(path))
    spec = importlib.util.spec_from_file_location(name, path, loader=loader)
    assert spec is not None
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    loader.exec_module(module)
    return module


def _import_module(name: str) -> ModuleType:
    _search_first(Path.cwd())
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        if not f"{name}.".startswith(f"{error.name}."):
            raise
        raise InputError(f"there is no module {name}") from None


def _find_function(module: ModuleType, name: str, place: str) -> Callable[..., object]:
    try:
        function: object = functools.reduce(getattr, name.split("."), module)
    except AttributeError:
        others = [key for key, value in vars(module).items()
                  if inspect.isfunction(value) and value.__module__ == module.__name__]
        raise InputError(
            f"{place} has no function {name}; it has {', '.join(others) or 'none'}") from None
    if not callable(function):
        raise InputError(f"{name} in {place} isn't a function")
    if inspect.isgeneratorfunction(function) or inspect.iscoroutinefunction(function):
        raise InputError(f"{name} in {place} has `yield` or `async`, so a call wouldn't run it")
    return function


def _keywords(function: Callable[..., object], target: str) -> dict[str, inspect.Parameter]:
    signature = _signature(function)
    try:
        taken = signature.bind_partial("instance", "run").arguments
    except TypeError:
        raise InputError(f"{target} must start with the arguments (instance, run)") from None
    return {name: parameter for name, parameter in signature.parameters.items()
            if name not in taken
            and parameter.kind not in (parameter.VAR_POSITIONAL, parameter.POSITIONAL_ONLY)}


def _storable(value: Any) -> object:
    """The value if it would come back from a results file as it is, and otherwise None."""
    fits = (type(value) in (bool, str) or (type(value) is int and abs(value) < 2**63)
            or (type(value) is float and math.isfinite(value)))
    return value if fits else None


def _signature(function: Callable[..., object]) -> inspect.Signature:
    if sys.version_info < (3, 14):
        return inspect.signature(function)
    # An annotation may name a type that is imported only for type checkers.
    formats = importlib.import_module("annotationlib").Format
    return inspect.signature(function, annotation_format=formats.FORWARDREF)


def _is_own(name: str) -> bool:
    """False for a module of Python's or of an installed library. It needn't be imported yet."""
    if file := _file_of(sys.modules.get(name)):
        return not is_installed(Path(file))
    top = name.partition(".")[0]
    spec = getattr(sys.modules[top], "__spec__", None) if top in sys.modules else (
        importlib.util.find_spec(top))
    if spec is None:
        return False
    places = list(spec.submodule_search_locations or [spec.origin] * spec.has_location)
    return any(not is_installed(Path(str(place))) for place in places)


def _file_of(module: object) -> str | None:
    # Asking the module itself could wake one that loads lazily.
    file = vars(module).get("__file__") if isinstance(module, ModuleType) else None
    return file if isinstance(file, str) else None


def _package_versions() -> dict[str, str]:
    """The versions of Python and of the installed packages that have been imported."""
    is_free_threaded = "t" in sys.abiflags
    versions = {"python": sys.version.split()[0] + " (free-threaded)" * is_free_threaded}
    for name, module in list(sys.modules.items()):
        file = _file_of(module)
        if "." in name or name.startswith("_") or not file or not is_in_package(Path(file)):
            continue
        version = vars(module).get("__version__")
        versions[name] = version if isinstance(version, str) else _recorded_version(name)
    return versions


def _recorded_version(name: str) -> str:
    metadata = importlib.import_module("importlib.metadata")
    try:
        return str(metadata.version(name))
    except metadata.PackageNotFoundError:
        return "unknown"
