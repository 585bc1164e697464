"""Continuous optimisers as pymoo ships them, choosing sites through a transfer function."""

from typing import Any

from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.es import ES
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

import uflab

METHODS = {"GA": GA, "DE": DE, "PSO": PSO, "ES": ES}


class Sites(Problem):
    def __init__(self, sites: int, objective: Any, bound: float) -> None:
        super().__init__(n_var=sites, n_obj=1, xl=-bound, xu=bound)
        self.objective = objective

    def _evaluate(self, population: Any, out: dict[str, Any], *_: Any, **__: Any) -> None:
        out["F"] = self.objective(population)


def rival(instance: uflab.Instance, run: uflab.Run, seed: int, method: str = "GA",
          transfer: str = "S2", bound: float = 6.0) -> None:
    problem = Sites(instance.sites, uflab.binary_objective(run, transfer), bound)
    algorithm = METHODS[method]()
    algorithm.setup(problem, seed=seed, termination=NoTermination())
    algorithm.next()  # The first population is the set-up, and each generation is an iteration.
    while run.next_iteration():
        algorithm.next()
