"""`binary_objective`, through which a continuous optimiser chooses sites. It needs only NumPy."""

from __future__ import annotations

import math
from typing import Any, Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._search import Run

Floats = NDArray[np.float64]
Transfer = Callable[[Floats], Any]

# Every named function has long been flat here, and its arithmetic doesn't yet overflow.
_LARGEST_VALUE = 1e100

_erf = np.vectorize(math.erf, otypes=[float])


def _logistic(x: Floats) -> Any:
    """This is 1 / (1 + exp(-x)), in a form that can't overflow."""
    return (1 + np.tanh(x / 2)) / 2


# The S and V families are those of Mirjalili and Lewis (2013).
_TRANSFERS: dict[str, Transfer] = {
    "S1": lambda x: _logistic(2 * x),
    "S2": _logistic,
    "S3": lambda x: _logistic(x / 2),
    "S4": lambda x: _logistic(x / 3),
    "V1": lambda x: np.abs(_erf(math.sqrt(math.pi) / 2 * x)),
    "V2": lambda x: np.abs(np.tanh(x)),
    "V3": lambda x: np.abs(x) / np.hypot(1, x),
    "V4": lambda x: np.abs(np.arctan(math.pi / 2 * x)) / (math.pi / 2),
    "threshold": lambda x: x > 0.5,
}


def binary_objective(run: Run, transfer: str | Transfer = "S2") -> Callable[[ArrayLike], Any]:
    """A function from a real number for each site to a cost, for any continuous optimiser.

    It takes a vector, or a matrix with a row for each member of a population, and counts and
    returns costs as `run.evaluate` does. `transfer` turns each number into the chance that its site
    is open, and `run.rng` decides. If no site opens, the one with the best chance does.

    `transfer` is "S1" to "S4", "V1" to "V4", "threshold" (open above 0.5), or a function from an
    array of numbers to an array of chances or of booleans. An objective has no earlier solution to
    flip, so the V-shaped functions flip the sites of one in which all are closed.
    """
    chances_of = transfer if callable(transfer) else _named_transfer(transfer)

    def objective(values: ArrayLike) -> Any:
        x = np.asarray(values, dtype=np.float64)
        if x.ndim not in (1, 2) or x.shape[-1] != run._sites:
            raise ValueError(f"the objective takes a number for each of the {run._sites} sites, or "
                             f"a matrix of such rows, but this array's shape is {x.shape}")
        chances = np.asarray(chances_of(x))
        if chances.shape != x.shape or ((chances < 0) | (chances > 1)).any():
            raise ValueError("a transfer function must give a chance from 0 to 1 for each number")
        is_open = chances.copy() if chances.dtype == bool else run.rng.random(x.shape) < chances
        _open_at_least_one(*np.atleast_2d(is_open, chances, x))
        return run.evaluate(is_open)

    return objective


def _named_transfer(name: str) -> Transfer:
    if name not in _TRANSFERS:
        raise ValueError(f"there is no transfer function {name!r}; give a function or one of "
                         + ", ".join(_TRANSFERS))
    return lambda x: _TRANSFERS[name](x.clip(-_LARGEST_VALUE, _LARGEST_VALUE))


def _open_at_least_one(is_open: NDArray[np.bool_], chances: Floats, x: Floats) -> None:
    """No open site would cost infinity, which derails optimisers that average or subtract costs."""
    for row in np.flatnonzero(~is_open.any(axis=1)):
        # The largest number wins among equal chances, such as a threshold's.
        keys = np.nan_to_num([x[row], chances[row]], nan=-np.inf)
        is_open[row, np.lexsort(keys)[-1]] = True
