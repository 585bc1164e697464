"""Python's `uflab.solve` beside the C++ call, on the same arrays: python3 bench/python_solve.py"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from measure import UFLAB

sys.path.insert(0, "python")
import uflab  # noqa: E402

Array = NDArray[np.float64]
ROUNDS = 5


def points_in_a_square(size: int) -> tuple[Array, Array]:
    rng = np.random.default_rng(1)
    sites, customers = rng.uniform(0, 1000, (2, size, 2))
    return rng.uniform(500, 1500, size), np.linalg.norm(sites[:, None] - customers, axis=2)


def from_python(fixed: Array, service: Array, iterations: int) -> list[float]:
    budget: dict[str, Any] = {"iterations": iterations} if iterations else {}
    start = time.perf_counter()
    cost = uflab.solve(fixed, service, **budget).cost
    return [time.perf_counter() - start, cost]


def from_cpp(fixed: Array, service: Array, iterations: int, repeats: int) -> list[list[float]]:
    with tempfile.NamedTemporaryFile() as file:
        np.concatenate([fixed, service.ravel()]).tofile(file.name)
        words = [Path(UFLAB).with_name("uflab_solve_call"), file.name, *service.shape, iterations,
                 repeats]
        printed = subprocess.check_output(list(map(str, words)), text=True)
    return [list(map(float, line.split())) for line in printed.splitlines()]


def compare(size: int, iterations: int, repeats: int) -> None:
    fixed, service = points_in_a_square(size)
    python, cpp = [], []
    # The two take turns, so that both see the same load on the machine.
    for _ in range(ROUNDS):
        python += [from_python(fixed, service, iterations) for _ in range(repeats)]
        cpp += from_cpp(fixed, service, iterations, repeats)
    if len({cost for _, cost in python + cpp}) != 1:
        raise SystemExit("the costs differ")
    ours, theirs = (1e3 * statistics.median(call[0] for call in calls) for calls in (python, cpp))
    budget = f"iterations={iterations}" if iterations else "default"
    print(f"| {size:,} x {size:,} | {budget} | {ours:.2f} | {theirs:.2f} | {ours / theirs:.2f} |")


if __name__ == "__main__":
    print("| Size | Budget | Python, ms | C++, ms | Ratio |\n|---|---|---|---|---|")
    compare(30, 0, repeats=200)
    compare(1000, 0, repeats=5)
    compare(1000, 1, repeats=5)
