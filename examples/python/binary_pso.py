"""Binary particle swarm optimisation, with the eight usual transfer functions."""

import math

import numpy as np

import uflab

erf = np.vectorize(math.erf, otypes=[float])

# An S-shaped function gives the chance that a site is open, and a V-shaped one that it flips.
TRANSFERS = {
    "S1": lambda x: 1 / (1 + np.exp(-2 * x)),
    "S2": lambda x: 1 / (1 + np.exp(-x)),
    "S3": lambda x: 1 / (1 + np.exp(-x / 2)),
    "S4": lambda x: 1 / (1 + np.exp(-x / 3)),
    "V1": lambda x: np.abs(erf(math.sqrt(math.pi) * x / 2)),
    "V2": lambda x: np.abs(np.tanh(x)),
    "V3": lambda x: np.abs(x / np.sqrt(1 + x**2)),
    "V4": lambda x: np.abs(2 / math.pi * np.arctan(math.pi * x / 2)),
}


def diversity(positions: np.ndarray) -> float:
    """The share of the sites in which two particles differ, if both are drawn at random."""
    population, opened = len(positions), positions.sum(axis=0)
    return 2 * (opened @ (population - opened)) / (population * positions.size)


def bpso(instance: uflab.Instance, run: uflab.Run, transfer: str = "S2", population: int = 40,
         c1: float = 2.0, c2: float = 2.0, max_inertia: float = 0.9, min_inertia: float = 0.4,
         max_velocity: float = 6.0) -> None:
    shape = population, instance.sites
    positions = (run.rng.random(shape) < 0.5).astype(float)
    velocities = np.zeros(shape)
    bests, best_costs = positions.copy(), run.evaluate(positions)
    # The inertia falls over the budget, or over 2,000 iterations if that is in seconds.
    iterations = run.max_iterations or (run.max_evaluations or 2000 * population) / population

    while run.next_iteration():
        inertia = max_inertia - (max_inertia - min_inertia) * min(1, run.iterations / iterations)
        leader = bests[best_costs.argmin()]
        velocities = (inertia * velocities + c1 * run.rng.random(shape) * (bests - positions)
                      + c2 * run.rng.random(shape) * (leader - positions))
        velocities = velocities.clip(-max_velocity, max_velocity)
        drawn = run.rng.random(shape) < TRANSFERS[transfer](velocities)
        positions = (drawn if transfer.startswith("S") else drawn != positions).astype(float)

        costs = run.evaluate(positions)
        run.log("diversity", diversity(positions))
        improved = costs < best_costs
        bests[improved], best_costs[improved] = positions[improved], costs[improved]
