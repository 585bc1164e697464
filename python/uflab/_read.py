"""`read`, which loads an instance with the program's own readers."""

from __future__ import annotations

import ctypes
import functools
import json
import os
import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError, error_for
from ._frames import frame_text, is_pandas
from ._library import call_on_new_thread, library_function
from ._search import Instance
from ._values import plain_value

if TYPE_CHECKING:
    import pandas as pd

OPTIONS = {"customers", "costs", "rate", "fixed_cost", "costs_are", "open", "closed", "count",
           "max_count", "max_distance", "distances", "columns", "ignore", "layout", "sheet",
           "header", "data"}


class _Reading(ctypes.Structure):
    """This is `PythonReading` in src/cli/python/reader.cpp, which describes the fields."""

    _fields_ = [
        ("source", ctypes.c_char_p), ("options", ctypes.c_char_p), ("data", ctypes.c_char_p),
        ("frames", ctypes.POINTER(ctypes.c_char_p)), ("python", ctypes.c_char_p),
        ("package_folder", ctypes.c_char_p),
        ("owner", ctypes.c_void_p), ("problem", ctypes.c_void_p),
        ("name", ctypes.c_char_p), ("log", ctypes.c_char_p),
        ("site_file", ctypes.c_char_p), ("customer_file", ctypes.c_char_p),
        ("fingerprint", ctypes.c_uint64),
        ("sites", ctypes.c_int64), ("customers", ctypes.c_int64),
        ("min_count", ctypes.c_int64), ("max_count", ctypes.c_int64),
        ("error", ctypes.c_char * 4000),
    ]

    def __init__(self, source: bytes, options: bytes, data: bytes, texts: list[bytes]) -> None:
        super().__init__(source, options, data, (ctypes.c_char_p * (len(texts) + 1))(*texts),
                         os.fsencode(sys.executable), bytes(Path(__file__).resolve().parents[1]))
        self.texts = texts
        self._free = library_function("uflab_free_read_1")
        self.call("uflab_read_1")

    def call(self, function: str, *arguments: object, keep: object = None) -> None:
        status = call_on_new_thread("uflab.read", library_function(function), ctypes.byref(self),
                                    *arguments, keep=keep)
        if status:
            raise error_for(status, self.error.decode(errors="replace"))

    def __del__(self) -> None:
        if self.owner:
            self._free(ctypes.byref(self))


class ReadInstance(Instance):
    """What `read` returns. The library holds the problem, and the arrays are made on first use."""

    name: str
    _reading: _Reading
    _indexes: dict[bytes, pd.Index]
    """The index of each data frame that was read, by the name that stood for its path."""

    def __init__(self, reading: _Reading, indexes: dict[bytes, pd.Index]) -> None:
        vars(self).update(_reading=reading, _indexes=indexes, name=os.fsdecode(reading.name),
                          sites=reading.sites, customers=reading.customers,
                          min_count=reading.min_count, max_count=reading.max_count)

    @functools.cached_property
    def fixed_costs(self) -> NDArray[np.float64]:
        costs = np.empty(self.sites)
        library_function("uflab_read_fixed_costs_1")(ctypes.byref(self._reading),
                                                     ctypes.c_void_p(costs.ctypes.data))
        costs.flags.writeable = False
        return costs

    @functools.cached_property
    def service_costs(self) -> NDArray[np.float64]:
        self._reading.call("uflab_read_service_costs_1", None)
        costs = np.empty((self.sites, self.customers))
        self._reading.call("uflab_read_service_costs_1", ctypes.c_void_p(costs.ctypes.data),
                           keep=costs)
        costs.flags.writeable = False
        return costs

    def __repr__(self) -> str:
        return f"<Instance {self.name}: {self.sites} sites, {self.customers} customers>"

    def __reduce__(self) -> tuple[Any, ...]:
        reading = self._reading
        return _read_again, (reading.source, reading.options, reading.data, reading.texts,
                             self._indexes, reading.fingerprint)


def read(source: str | os.PathLike[str] | pd.DataFrame | pd.Series, *,
         data: str | os.PathLike[str] | None = None, **options: object) -> Instance:
    """Loads an instance from a name, a path or a data frame, for `solve` or for your own code.

    `options` say how to read it, as those of `uflab solve` do: `customers`, `costs`, `rate`,
    `fixed_cost`, `costs_are`, `open`, `closed`, `count`, `max_count`, `max_distance`, `distances`,
    `columns`, `ignore`, `layout`, `sheet` and `header`. `customers` and `costs` may be data frames
    too, and are joined to the sites by their labels. A name is looked for in the folder `data`
    first. Raises `InputError`, and warns of what the reader has assumed.
    """
    given: dict[str, Any] = {"sites": source, **options}
    texts: list[bytes] = []
    indexes = {}
    for key, unnamed in [("sites", "fixed cost"), ("customers", "demand"), ("costs", "cost")]:
        if is_pandas(given.get(key), "DataFrame", "Series"):
            name = f"<{key}>"
            texts += [name.encode(), frame_text(given[key], unnamed)]
            indexes[name.encode()] = given[key].index
            given[key] = name
    main = _path("the instance", given.pop("sites"))
    plain = {key: plain_value(value, key) for key, value in given.items() if value is not None}
    reading = _Reading(main, json.dumps(plain).encode(), _path("data", data or ""), texts)
    for notice in reading.log.decode(errors="replace").splitlines():
        warnings.warn(notice.removeprefix("uflab: ").removeprefix("warning: "), stacklevel=2)
    return ReadInstance(reading, indexes)


def _path(what: str, value: object) -> bytes:
    if not isinstance(value, (str, os.PathLike)):
        raise InputError(f"{what} must be a name or a path, not a {type(value).__name__}")
    if b"\0" in os.fsencode(value):
        raise InputError(f"{value!r} has a null character")
    return os.fsencode(value)


def _read_again(source: bytes, options: bytes, data: bytes, texts: list[bytes],
                indexes: dict[bytes, pd.Index], fingerprint: int) -> ReadInstance:
    """Another process, such as a pool's worker, gets an instance by reading it too."""
    reading = _Reading(source, options, data, texts)
    if reading.fingerprint != fingerprint:
        raise InputError(f"the numbers of {os.fsdecode(source)} have changed since it was read")
    return ReadInstance(reading, indexes)
