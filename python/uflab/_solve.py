"""`solve`, which calls the C++ function `uflab::solve` in this process."""

from __future__ import annotations

import ctypes
import functools
import json
import math
import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError, error_for
from ._frames import aligned, answer_frame, is_pandas
from ._library import call_on_new_thread, library_function
from ._read import OPTIONS, ReadInstance, read
from ._search import Instance

if TYPE_CHECKING:
    import pandas as pd

_TakeTables = ctypes.CFUNCTYPE(None, ctypes.c_char_p, ctypes.c_char_p)


@dataclass(frozen=True, eq=False)
class Solution:
    """What `solve` returns. Sites count from 0."""

    cost: float
    open_sites: NDArray[np.int64]
    assignment: NDArray[np.int64]
    """The site that serves each customer."""
    lower_bound: float | None
    """None if the algorithm gives none."""
    proven_optimal: bool

    @functools.cached_property
    def sites(self) -> pd.DataFrame:
        """A row for each open site."""
        return self._frame("sites")

    @functools.cached_property
    def customers(self) -> pd.DataFrame:
        """A row for each customer. If they were a data frame's rows, it has that one's index."""
        return self._frame("customers")

    def _frame(self, name: str) -> pd.DataFrame:
        tables, indexes, are_labels = vars(self)["_answer"]
        frame = answer_frame(json.loads(tables)[name], indexes[name])
        # Arrays have no names, so the program has numbered the places.
        for column in ("site", "customer"):
            if are_labels and column in frame:
                frame[column] = list(indexes[column + "s"][frame[column].to_numpy()])
        return frame


class _Call(ctypes.Structure):
    """This is `PythonCall` in src/cli/python/solver.cpp, which describes the fields."""

    _fields_ = [
        ("sites", ctypes.c_int64), ("customers", ctypes.c_int64),
        ("fixed_costs", ctypes.c_void_p), ("service_costs", ctypes.c_void_p),
        ("algorithm", ctypes.c_char_p), ("settings", ctypes.POINTER(ctypes.c_char_p)),
        ("interrupt", ctypes.c_bool),
        ("cost", ctypes.c_double), ("lower_bound", ctypes.c_double),
        ("proven_optimal", ctypes.c_bool),
        ("is_open", ctypes.c_void_p), ("assignment", ctypes.c_void_p),
        ("take_tables", _TakeTables),
        ("error", ctypes.c_char * 1000),
    ]


def solve(fixed_costs: ArrayLike | Instance | None, service_costs: ArrayLike | None = None, *,
          algorithm: str = "hybrid", seconds: float | None = None, seed: int = 1,
          threads: int | None = None, count: int | None = None, max_count: int | None = None,
          **settings: Any) -> Solution:
    """Solves one problem with a built-in algorithm, as `uflab solve` does.

    The problem is an instance, such as `read` returns; or a data frame with the keywords of `read`;
    or two arrays. `service_costs` has a row for each site, with `inf` where it can't serve a
    customer. A series and a data frame are aligned by their labels. With `count` or `max_count`,
    which limit the open sites of two arrays, `fixed_costs` may be None.
    `settings` are the algorithm's parameters and budgets. Raises `InputError` for bad arguments.
    Other threads keep running meanwhile, and Ctrl-C raises `KeyboardInterrupt`.
    """
    if is_pandas(fixed_costs, "DataFrame", "Series") and service_costs is None:
        reading_options = {key: settings.pop(key) for key in OPTIONS if key in settings}
        fixed_costs = read(fixed_costs, count=count, max_count=max_count, **reading_options)
        count = max_count = None
    if is_pandas(fixed_costs, "Series") and is_pandas(service_costs, "DataFrame"):
        fixed_costs, service_costs = aligned(fixed_costs, service_costs)
    if isinstance(fixed_costs, Instance):
        count, max_count = _counts_of(fixed_costs, max_count if count is None else count)
    elif fixed_costs is None and (count, max_count) != (None, None) and service_costs is not None:
        fixed_costs = np.zeros(_costs("service_costs", service_costs).shape[:1])
    options = {"seconds": seconds, "seed": seed, "threads": threads, "count": count,
               "max_count": max_count}
    given = settings | {key: value for key, value in options.items() if value is not None}
    texts = [_text(item) for pair in given.items() for item in pair]
    call = _Call(algorithm=_text(algorithm or "hybrid"),
                 settings=(ctypes.c_char_p * (len(texts) + 1))(*texts))
    if isinstance(fixed_costs, ReadInstance) and service_costs is None:
        # Its arrays don't say which sites must stay open, and may have been rounded.
        reading = fixed_costs._reading
        call.sites, call.customers = reading.sites, reading.customers
        indexes = {"sites": fixed_costs._indexes.get(reading.site_file),
                   "customers": fixed_costs._indexes.get(reading.customer_file)}
        return _search(call, "uflab_solve_read_1", ctypes.c_void_p(reading.problem), keep=reading,
                       indexes=indexes)
    fixed, service = _arrays(fixed_costs, service_costs)
    call.sites, call.customers = service.shape
    call.fixed_costs, call.service_costs = fixed.ctypes.data, service.ctypes.data
    frame: Any = service_costs if is_pandas(service_costs, "DataFrame") else None
    return _search(call, "uflab_solve_1", keep=(fixed, service), are_labels=frame is not None,
                   indexes={"sites": getattr(frame, "index", None),
                            "customers": getattr(frame, "columns", None)})


def _counts_of(instance: Instance, given: int | None) -> tuple[int | None, int | None]:
    """The `count` and the `max_count` that solving the instance's arrays needs."""
    if given is not None:
        raise InputError("an instance has its own count; give it as in uflab.read(name, count=8)")
    if isinstance(instance, ReadInstance) or (instance.min_count, instance.max_count) == (
            1, instance.sites):
        return None, None
    return (instance.max_count, None) if instance.min_count > 1 else (None, instance.max_count)


def _search(call: _Call, function: str, *arguments: object, keep: object,
            indexes: dict[str, pd.Index | None], are_labels: bool = False) -> Solution:
    texts: list[bytes] = []
    call.take_tables = _TakeTables(lambda *given: texts.extend(given))
    is_open, assignment = np.zeros(call.sites, np.bool_), np.zeros(call.customers, np.int64)
    call.is_open, call.assignment = is_open.ctypes.data, assignment.ctypes.data
    try:
        status = call_on_new_thread("uflab.solve", library_function(function), ctypes.byref(call),
                                    *arguments, keep=(keep, is_open, assignment))
    finally:
        call.interrupt = True
    if status:
        raise error_for(status, call.error.decode(errors="replace"))
    bound = None if math.isnan(call.lower_bound) else call.lower_bound
    solution = Solution(call.cost, np.flatnonzero(is_open), assignment, bound, call.proven_optimal)
    tables, overload = texts
    vars(solution)["_answer"] = tables, indexes, are_labels
    if overload:
        warnings.warn(overload.decode(errors="replace"), stacklevel=3)
    return solution


def _arrays(first: ArrayLike | Instance | None,
            second: ArrayLike | None) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    if isinstance(first, Instance) and second is None:
        return _arrays(first.fixed_costs, first.service_costs)
    if isinstance(first, Instance) or first is None or second is None:
        raise InputError("solve takes either an instance, as in solve(uflab.read(\"cap71\")), or "
                         "fixed_costs and service_costs. Its other arguments are keywords")
    fixed, service = _costs("fixed_costs", first), _costs("service_costs", second)
    if fixed.ndim != 1 or service.ndim != 2 or len(service) != len(fixed) or not service.size:
        raise InputError(
            "fixed_costs must be a vector, and service_costs a matrix with a row for each site "
            f"and a column for each customer; their shapes are {fixed.shape} and {service.shape}")
    return fixed, service


def _costs(name: str, values: ArrayLike) -> NDArray[np.float64]:
    if isinstance(values, np.ma.MaskedArray) and np.any(values.mask):
        raise InputError(f"{name} has masked entries; give them a cost, as in .filled(np.inf)")
    try:
        return np.require(np.asarray(values, np.float64), requirements=["C", "ALIGNED"])
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be an array of numbers: {error}") from None


def _text(value: object) -> bytes:
    text = str(value).lower() if isinstance(value, (bool, np.bool_)) else str(value)
    if "\0" in text:
        raise InputError(f"{text!r} has a null character")
    return text.encode(errors="replace")
