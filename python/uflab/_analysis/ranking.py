"""Friedman's test and pairwise Wilcoxon signed-rank tests, on ARPE across instances."""

from __future__ import annotations

import warnings
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from .curves import Floats
from .significance import FIRST_BETTER, SECOND_BETTER, TOO_FEW_INSTANCES, add_verdicts
from .study import ARPE_DECIMALS

MAX_EXACT_INSTANCES = 50


class Friedman(NamedTuple):
    statistic: float
    p: float


class Ranking(NamedTuple):
    """`mean_ranks` is sorted best first. In each of `pairs`, `first` is the better ranked."""

    mean_ranks: pd.Series
    friedman: Friedman | None
    pairs: pd.DataFrame


def rank_algorithms(arpe: pd.DataFrame) -> Ranking | None:
    """`arpe` is instances by algorithms, with no holes. None if there is nothing to compare."""
    if arpe.empty or len(arpe.columns) < 2:
        return None
    mean_ranks = arpe.rank(axis="columns").mean().sort_values(kind="stable")
    tests = [
        {"first": first, "second": second}
        | _signed_rank_test(arpe[first].to_numpy(), arpe[second].to_numpy())
        for first, second in combinations(mean_ranks.index, 2)
    ]
    pairs = add_verdicts(pd.DataFrame(tests), TOO_FEW_INSTANCES)
    return Ranking(mean_ranks, _friedman(arpe), pairs)


def _friedman(arpe: pd.DataFrame) -> Friedman | None:
    if len(arpe.columns) < 3 or len(arpe) < 2:
        return None
    if (arpe.nunique(axis="columns") == 1).all():
        return Friedman(0.0, 1.0)
    return Friedman(*stats.friedmanchisquare(*arpe.rank(axis="columns").to_numpy().T))


def _signed_rank_test(first: Floats, second: Floats) -> dict[str, float]:
    differ = first != second
    leads = (second[differ] - first[differ]).round(ARPE_DECIMALS)
    # The test needs only the signed ranks, which are finite even where a gap is infinite.
    ranks = np.sign(leads) * stats.rankdata(np.abs(leads))
    p = 1.0
    if differ.any():
        exact = len(set(np.abs(ranks))) == len(ranks) <= MAX_EXACT_INSTANCES
        with warnings.catch_warnings():
            # `add_verdicts` corrects the p-values of small samples.
            warnings.filterwarnings("ignore", "Sample size too small")
            p = stats.wilcoxon(ranks, correction=True, method="exact" if exact else "approx").pvalue
    return {
        "wins": np.sum(ranks > 0),
        "ties": np.sum(~differ),
        "losses": np.sum(ranks < 0),
        "p": p,
        "tied": not differ.any(),
        "first_leads": ranks.sum() > 0,
        "least_p": min(1, 2 * 0.5 ** len(ranks)),
    }


def cliques(ranking: Ranking) -> list[list[int]]:
    """Groups of places in the ranking. Two share a group exactly when their test shows nothing.

    A group may skip a place, since pairwise tests needn't follow the order of the mean ranks.
    """
    places = range(len(ranking.mean_ranks))
    differ = ranking.pairs["verdict"].isin([FIRST_BETTER, SECOND_BETTER])
    alike = {pair for pair, differs in zip(combinations(places, 2), differ) if not differs}
    groups: list[list[int]] = []
    for first, last in sorted(alike, key=lambda pair: (pair[0], -pair[1])):
        if any(first in group and last in group for group in groups):
            continue
        group = [first, last]
        for place in places:
            if all((min(place, member), max(place, member)) in alike for member in group):
                group.append(place)
        groups.append(sorted(group))
    return sorted(groups)
