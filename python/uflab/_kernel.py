"""The library that evaluates and counts, src/harness/user_code/helpers/kernel.cpp."""

from __future__ import annotations

import ctypes
from typing import Any, Callable, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

# What the library returns in place of a result. Any other negative number is a failure.
RUN_IS_OVER = -1
BAD_ARGUMENT = -2

_FUNCTIONS = (
    "attach fork intercept load begin end evaluate evaluate_rows count submit log "
    "next_iteration should_stop iterations evaluations best_cost best_solution moves_new "
    "moves_delete moves_solution moves_delta moves_flip_deltas moves_make"
)

# The element types that the library reads as they are.
ELEMENT_CODES: dict[np.dtype[Any], int] = {
    np.dtype(np.bool_): 0, np.dtype(np.uint8): 0, np.dtype(np.int8): 0,
    np.dtype(np.int64): 1, np.dtype(np.float64): 2,
}

# A search that has been told this often that its run is over catches everything in a loop.
_MAX_REFUSALS = 1000


class RunOver(BaseException):
    """Ends a search whose budget is spent. `except Exception` lets it pass."""


class Kernel:
    """Has each of the library's functions as an attribute."""

    def __init__(self, path: str, give_up: Callable[[], NoReturn]) -> None:
        # PyDLL keeps the interpreter's lock, which makes a call quicker.
        library = ctypes.PyDLL(path)
        for name in _FUNCTIONS.split():
            function = library["uflab_" + name]
            function.restype = ctypes.c_double
            setattr(self, name, function)
        self._error = library["uflab_error"]
        self._error.restype = ctypes.c_char_p
        self._give_up = give_up
        self.refusals = 0

    def __getattr__(self, name: str) -> Callable[..., float]:
        raise AttributeError(name)

    def checked(self, result: float) -> float:
        if result >= 0:
            return result
        if result == RUN_IS_OVER:
            self.refusals += 1
            if self.refusals > _MAX_REFUSALS:
                self._give_up()
            raise RunOver
        raise (ValueError if result == BAD_ARGUMENT else RuntimeError)(self._error().decode())


def with_element_code(values: ArrayLike) -> tuple[NDArray[Any], int]:
    """The values in a type that the library reads, and that type's code."""
    array = np.asarray(values)
    if array.dtype not in ELEMENT_CODES:
        if array.dtype.kind not in "biufO":
            raise ValueError(f"a solution must hold 0 and 1, not values of type {array.dtype}")
        array = array.astype(np.float64)
    return array, ELEMENT_CODES[array.dtype]


def output(array: NDArray[Any]) -> object:
    """The argument through which the library fills an array that isn't empty."""
    return ctypes.byref(ctypes.c_char.from_buffer(array.data))
