"""What a search in Python is given: `search(instance, run, **parameters)`."""

from __future__ import annotations

import ctypes
import itertools
import operator
from dataclasses import dataclass
from typing import Any, NoReturn, SupportsFloat

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._kernel import ELEMENT_CODES, Kernel, output, with_element_code

_NO_SITE = -1
_handles = itertools.count()


@dataclass(frozen=True, eq=False)
class Instance:
    """Costs are in the input's units, and the arrays are read-only."""

    sites: int
    customers: int
    fixed_costs: NDArray[np.float64]
    service_costs: NDArray[np.float64]
    """A row for each site. It is `inf` where the site can't serve the customer."""
    name: str = ""
    """As in the tables of results."""
    min_count: int = 1
    max_count: int = 0
    """A solution with fewer or more sites costs `inf`. Without a count, this is `sites`."""

    def __post_init__(self) -> None:
        vars(self)["max_count"] = self.max_count or self.sites


class Run:
    """One run's budget, best solution and random stream.

    A solution is a vector with a 0 or 1 for each site. Once the run is over, any call that would
    count an evaluation raises `RunOver`, which ends the search.
    """

    def __init__(self, kernel: Kernel, sites: int, rng: np.random.Generator,
                 budget: dict[str, Any], replication: int = 0) -> None:
        self.rng = rng
        self.replication = replication
        # The limits, or None for one that isn't set.
        self.max_iterations: int | None = budget.get("iterations")
        self.max_evaluations: int | None = budget.get("evaluations")
        self.max_seconds: float | None = budget.get("seconds")
        self._sites = sites
        self._open_kernel: Kernel | None = kernel
        # The shape that takes the quick way through `evaluate`, while the run is open.
        self._vector_shape: tuple[int] | None = (sites,)
        self._evaluate_vector = kernel.evaluate

    def evaluate(self, solutions: ArrayLike) -> Any:
        """The cost of a solution, or an array of those of a matrix's rows.

        It is `inf` if a customer is left unserved. Each solution counts as an evaluation, and the
        best is kept. If the budget ends within a matrix, the rows before that point count.
        """
        array = np.asarray(solutions)
        code = ELEMENT_CODES.get(array.dtype)
        if code is not None and array.shape == self._vector_shape:
            cost = self._evaluate_vector(array.tobytes(), code)
            return cost if cost >= 0 else self._kernel.checked(cost)

        kernel = self._kernel
        array, code = with_element_code(array)
        if array.ndim != 2 or array.shape[1] != self._sites:
            return kernel.checked(kernel.evaluate(*self._vector(array)))
        costs = np.empty(len(array))
        if len(array):
            kernel.checked(kernel.evaluate_rows(array.tobytes(), code, len(array), output(costs)))
        return costs

    def next_iteration(self) -> bool:
        """Starts an iteration, or returns False when the run is over."""
        kernel = self._kernel
        return kernel.checked(kernel.next_iteration()) == 1

    def should_stop(self) -> bool:
        """True when the run must end within the current iteration."""
        return self._kernel.should_stop() == 1

    def count_evaluations(self, candidates: int) -> None:
        """For a search that computes costs itself. It gives each new best to `submit`."""
        if not 0 <= operator.index(candidates) < 2**63:
            raise ValueError(f"can't count {candidates} evaluations")
        self._kernel.checked(self._kernel.count(ctypes.c_int64(candidates)))

    def submit(self, solution: ArrayLike) -> None:
        """Keeps a solution that has been counted already, if it is the best."""
        self._kernel.checked(self._kernel.submit(*self._vector(solution)))

    def log(self, name: str, value: SupportsFloat) -> None:
        """Stores a measurement of your own with the run. It never ends the search.

        Of each name, at most 512 values are kept, evenly spaced, with the first and the last.
        Raises ValueError for a 33rd name, and for one that isn't 1 to 48 bytes of plain text.
        """
        try:
            text, number = str.encode(name), ctypes.c_double(value)  # type: ignore[arg-type]
        except TypeError:
            raise TypeError(f"run.log takes a str and one number, not {type(name).__name__} and "
                            f"{type(value).__name__}") from None
        kernel = self._kernel
        if status := kernel.log(text, len(text), number):
            kernel.checked(status)

    def moves(self, solution: ArrayLike) -> Moves:
        """Evaluates a solution with an open site, and gives the flips and swaps around it."""
        return Moves(self, solution)

    @property
    def iterations(self) -> int:
        return int(self._kernel.iterations())

    @property
    def evaluations(self) -> int:
        return int(self._kernel.evaluations())

    @property
    def best_cost(self) -> float:
        """`inf` until a solution serves every customer."""
        return self._kernel.best_cost()

    @property
    def best_solution(self) -> NDArray[np.bool_]:
        """A copy. No site is open until there is a solution."""
        solution = np.empty(self._sites, np.bool_)
        self._kernel.best_solution(output(solution))
        return solution

    def __reduce__(self) -> NoReturn:
        raise TypeError("a run can't be copied or sent to another process")

    def __deepcopy__(self, memo: object) -> Run:
        # Optimisers copy their state, and the objective with it.
        return self

    @property
    def _kernel(self) -> Kernel:
        if self._open_kernel is None:
            raise RuntimeError("this `run` belongs to an earlier run, or to another process")
        return self._open_kernel

    def _close(self) -> None:
        self._open_kernel = self._vector_shape = None

    def _vector(self, solution: ArrayLike) -> tuple[bytes, int]:
        array, code = with_element_code(solution)
        if array.shape != (self._sites,):
            raise ValueError(f"a solution has a 0 or 1 for each of the {self._sites} sites, but "
                             f"this array's shape is {array.shape}")
        return array.tobytes(), code

    def _site(self, site: int) -> int:
        if not 0 <= operator.index(site) < self._sites:
            raise ValueError(f"there is no site {site}; they go from 0 to {self._sites - 1}")
        return int(site)


class Moves:
    """A solution, and what each flip or swap would add to its cost. `Run.moves` makes one.

    Each delta counts as an evaluation, and so does a move whose delta wasn't asked for. A move
    that gives a new best is kept. A delta is `inf` if the move would leave a customer unserved,
    and `-inf` if it would serve the last of those.
    """

    def __init__(self, run: Run, solution: ArrayLike) -> None:
        self._run = run
        self._handle = next(_handles) % 2**31
        kernel = run._kernel
        self._cost = kernel.checked(kernel.moves_new(self._handle, *run._vector(solution)))

    @property
    def cost(self) -> float:
        return self._cost

    @property
    def solution(self) -> NDArray[np.bool_]:
        """A copy."""
        solution = np.empty(self._run._sites, np.bool_)
        kernel = self._run._kernel
        kernel.checked(kernel.moves_solution(self._handle, output(solution)))
        return solution

    def flip_deltas(self) -> NDArray[np.float64]:
        """`flip_delta` of every site."""
        deltas = np.empty(self._run._sites)
        kernel = self._run._kernel
        kernel.checked(kernel.moves_flip_deltas(self._handle, output(deltas)))
        return deltas

    def flip_delta(self, site: int) -> float:
        return self._delta(self._run._site(site), _NO_SITE)

    def swap_delta(self, entering: int, leaving: int) -> float:
        """For opening the closed site `entering` and closing the open site `leaving`."""
        return self._delta(self._run._site(entering), self._run._site(leaving))

    def flip(self, site: int) -> None:
        """Raises ValueError for the last open site."""
        self._make(self._run._site(site), _NO_SITE)

    def swap(self, entering: int, leaving: int) -> None:
        self._make(self._run._site(entering), self._run._site(leaving))

    def __reduce__(self) -> NoReturn:
        raise TypeError("for a copy of moves, call run.moves(moves.solution)")

    def __del__(self) -> None:
        if self._run._open_kernel is not None:
            self._run._open_kernel.moves_delete(self._handle)

    def _delta(self, site: int, leaving: int) -> float:
        delta = ctypes.c_double()
        kernel = self._run._kernel
        kernel.checked(kernel.moves_delta(self._handle, site, leaving, ctypes.byref(delta)))
        return delta.value

    def _make(self, site: int, leaving: int) -> None:
        kernel = self._run._kernel
        self._cost = kernel.checked(kernel.moves_make(self._handle, site, leaving))
