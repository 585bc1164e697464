"""`solve`, which calls the C++ function `uflab::solve` in this process."""

from __future__ import annotations

import ctypes
import functools
import math
import os
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError, error_for
from ._program import call_program, find_program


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
        ("error", ctypes.c_char * 1000),
    ]


def solve(fixed_costs: ArrayLike, service_costs: ArrayLike, *, algorithm: str = "hybrid",
          seconds: float | None = None, seed: int = 1, threads: int | None = None,
          **settings: float | str) -> Solution:
    """Solves one problem with a built-in algorithm, as `uflab solve` does.

    `service_costs` has a row for each site, with `inf` where it can't serve a customer.
    `settings` are the algorithm's parameters and budgets. Raises `InputError` for bad arguments.
    Other threads keep running meanwhile, and Ctrl-C raises `KeyboardInterrupt`.
    """
    fixed, service = _costs("fixed_costs", fixed_costs), _costs("service_costs", service_costs)
    if fixed.ndim != 1 or service.ndim != 2 or len(service) != len(fixed) or not service.size:
        raise InputError(
            "fixed_costs must be a vector, and service_costs a matrix with a row for each site "
            f"and a column for each customer; their shapes are {fixed.shape} and {service.shape}")
    options = {"seconds": seconds, "seed": seed, "threads": threads}
    given = settings | {key: value for key, value in options.items() if value is not None}
    texts = [_text(item) for pair in given.items() for item in pair]
    is_open, assignment = np.zeros(len(fixed), np.bool_), np.zeros(service.shape[1], np.int64)
    call = _Call(*service.shape, fixed.ctypes.data, service.ctypes.data,
                 _text(algorithm or "hybrid"), (ctypes.c_char_p * (len(texts) + 1))(*texts),
                 is_open=is_open.ctypes.data, assignment=assignment.ctypes.data)
    if status := _call_interruptibly(call, arrays=(fixed, service, is_open, assignment)):
        raise error_for(status, call.error.decode(errors="replace"))
    bound = None if math.isnan(call.lower_bound) else call.lower_bound
    return Solution(call.cost, np.flatnonzero(is_open), assignment, bound, call.proven_optimal)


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


def _call_interruptibly(call: _Call, arrays: tuple[NDArray[Any], ...]) -> int:
    """Solves on a new thread, since Python handles Ctrl-C only while its main thread is in Python.

    A new thread also gets new OpenMP threads. Those of an earlier call don't survive a fork, so a
    child of `multiprocessing` would otherwise wait for them for ever.
    """
    function = _library_function(os.environ.get("UFLAB"))
    statuses: list[int] = []
    done = threading.Event()

    def work(*_arrays: object) -> None:
        statuses.append(function(ctypes.byref(call)))
        done.set()

    # The thread holds the arrays, so they outlive the call even if the caller stops waiting.
    thread = threading.Thread(target=work, args=arrays, name="uflab.solve")
    try:
        thread.start()
        # A signal that reaches another thread doesn't wake this one, hence the timeout.
        while not done.wait(0.1):
            pass
    finally:
        call.interrupt = True
    thread.join()
    return statuses[0]


@functools.cache
def _library_function(_chosen_program: str | None) -> Callable[[object], int]:
    """Loads the library that belongs to the program. The argument is only the cache's key."""
    program = Path(find_program()).resolve()
    places = [program.parent / "helpers/solver.so", program.parent / "../lib/uflab/solver.so"]
    try:
        path = next(filter(Path.exists, places), None) or call_program(["--where-is-solver"])
        # CDLL releases the interpreter's lock during a call.
        return ctypes.CDLL(str(path))["uflab_solve_1"]
    except (InputError, OSError, AttributeError) as error:
        raise RuntimeError(f"{program} has no solver that this package can load. Install both "
                           f"from the same version of uflab ({error})") from None
