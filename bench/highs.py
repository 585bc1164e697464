"""`exact` against HiGHS, through scipy.optimize.milp, on capa, capb and capc."""

import io
import time

import numpy as np
from scipy import optimize, sparse

from measure import measure, solve


def solve_with_highs(instance: str) -> tuple[float, float]:
    """The optimum, and the seconds in the solver alone."""
    text = measure("data", "convert", instance, "--to", "csv").output
    table = np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1)
    fixed, service = table[:, 1], table[:, 2:]
    sites, customers = service.shape
    once = sparse.hstack([sparse.csr_matrix((customers, sites)), *[sparse.eye(customers)] * sites])
    only_if_open = sparse.hstack([-sparse.kron(sparse.eye(sites), np.ones((customers, 1))),
                                  sparse.eye(service.size)])
    start = time.perf_counter()
    result = optimize.milp(
        np.append(fixed, service), integrality=[1] * sites + [0] * service.size,
        bounds=optimize.Bounds(0, 1), constraints=[(once, 1, 1), (only_if_open, -np.inf, 0)],
        options={"mip_rel_gap": 0},
    )
    return result.fun, time.perf_counter() - start


if __name__ == "__main__":
    theirs = ours = 0.0
    for name in ["capa", "capb", "capc"]:
        optimum, seconds = solve_with_highs(name)
        solution, cost = solve(name, "--algorithm", "exact")
        if not solution["proven_optimal"] or abs(solution["cost"] - optimum) > 1e-3:
            raise SystemExit(f"{name}: HiGHS has {optimum}, and exact {solution}")
        print(f"{name}: HiGHS {seconds:.2f} s, exact {cost.seconds:.3f} s as a whole process")
        theirs, ours = theirs + seconds, ours + cost.seconds
    print(f"exact is {theirs / ours:.0f} times as fast")
