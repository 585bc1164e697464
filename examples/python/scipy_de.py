"""SciPy's differential evolution as it is. The objective ends it when the budget is spent."""

from scipy.optimize import differential_evolution

import uflab


def de(instance: uflab.Instance, run: uflab.Run, population: int = 40, strategy: str = "rand1bin",
       recombination: float = 0.7) -> None:
    differential_evolution(
        uflab.binary_objective(run, "threshold"), bounds=[(0, 1)] * instance.sites,
        init=run.rng.random((population, instance.sites)), strategy=strategy,
        recombination=recombination, seed=run.rng,
        maxiter=10**9, tol=0, atol=-1)  # So that only the budget ends it.
