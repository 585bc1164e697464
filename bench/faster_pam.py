"""`uflab solve` beside FasterPAM, which needs the package `kmedoids`.

    python3 bench/faster_pam.py

FasterPAM has two threads, and its time includes building its matrix. uflab's whole command is given
that time. FasterPAM's figures are means of three seeds.
"""

import time

import kmedoids
import numpy as np
from scipy.spatial.distance import cdist

from p_median import floor_cost, points_of, solve_row

OPTIMA = [("pcb3038", 100, 351_500), ("rl5934", 200, 1_805_530), ("usa13509", 100, 108_002_205),
          ("usa13509", 1000, 29_268_216)]


def faster_pam(name: str, count: int, seed: int) -> tuple[float, float]:
    points = points_of(name)
    start = time.perf_counter()
    matrix = cdist(points, points)
    np.floor(matrix, out=matrix)
    sites = kmedoids.fasterpam(matrix, count, random_state=seed, n_cpu=2).medoids
    return time.perf_counter() - start, floor_cost(points, sites)


if __name__ == "__main__":
    for name, count, optimum in OPTIMA:
        seconds, cost = np.mean([faster_pam(name, count, seed) for seed in (1, 2, 3)], axis=0)
        start_up = solve_row(name, count, 1e-6)["seconds"]
        ours = solve_row(name, count, max(1e-6, 0.95 * seconds - start_up))
        print(f"{name} {count}: FasterPAM {100 * (cost / optimum - 1):.3f} % in {seconds:.2f} s, "
              f"uflab {100 * (ours['cost'] / optimum - 1):.4f} % in {ours['seconds']:.2f} s")
