"""Optuna's side of `uflab tune`. src/harness/tune/proposer.cpp is the other.

A request has the space and all that has been tried, and the answer has new points. Nothing is kept
between requests, so a resumed job gets the same answers.
"""

from __future__ import annotations

import math
import warnings
from typing import Any

import numpy as np
import optuna
from optuna.distributions import (
    BaseDistribution,
    CategoricalDistribution,
    FloatDistribution,
    IntDistribution,
)

from ._channel import Channel

# Before there are this many results, a model of them is no better than chance.
RANDOM_START = 10
# A batch falls short only when this many random points in a row are old ones.
MOST_REPEATS = 2000


def _distribution(axis: dict[str, Any]) -> BaseDistribution:
    if "choices" in axis:
        return CategoricalDistribution(range(axis["choices"]))
    if axis["whole"]:
        return IntDistribution(int(axis["from"]), int(axis["to"]), log=axis["log"])
    return FloatDistribution(axis["from"], axis["to"], log=axis["log"])


def _rounded(value: float, axis: dict[str, Any]) -> float:
    """To about three digits, which keep labels short and hide a machine's last bits."""
    if axis.get("whole", True):
        return value
    size = min(axis["to"] - axis["from"], value if axis["log"] else math.inf)
    short = round(float(value), 2 - math.floor(math.log10(size))) + 0.0
    return float(min(max(short, axis["from"]), axis["to"]))


def propose(request: dict[str, Any]) -> list[tuple[float, ...]]:
    axes = {str(number): axis for number, axis in enumerate(request["space"])}
    space = {name: _distribution(axis) for name, axis in axes.items()}
    tried = [
        tuple(int(x) if axis.get("whole", True) else x for x, axis in zip(point, axes.values()))
        for point in request["points"]
    ]
    seeds = np.random.SeedSequence([request["seed"], len(tried)]).generate_state(2).tolist()
    by_chance = optuna.create_study(sampler=optuna.samplers.RandomSampler(seeds[0]))
    by_model = optuna.create_study(sampler=optuna.samplers.TPESampler(
        seed=seeds[1], multivariate=True, n_startup_trials=RANDOM_START))
    # TPE looks at the order alone, so a setting that was dropped early needs no figure.
    by_model.add_trials(
        optuna.trial.create_trial(params=dict(zip(space, point)), distributions=space, value=place)
        for point, place in zip(tried, request["places"])
    )

    known = set(tried)
    found: list[tuple[float, ...]] = []
    repeats = 0
    while len(found) < request["count"] and repeats < MOST_REPEATS:
        # Among few choices the model keeps naming its favourite.
        study = by_model if request["sampler"] == "tpe" and repeats < 3 else by_chance
        values = study.ask(space).params
        point = tuple(_rounded(values[name], axis) for name, axis in axes.items())
        repeats = repeats + 1 if point in known else 0
        if point not in known:
            known.add(point)
            found.append(point)
    return found


def main() -> int:
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
    channel = Channel()
    for request, _ in channel.requests():
        channel.send(propose(request))
    return 0
