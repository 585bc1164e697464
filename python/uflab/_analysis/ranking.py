"""Friedman's test and pairwise Wilcoxon signed-rank tests, on ARPE across instances."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from .significance import FIRST_BETTER, SECOND_BETTER, TOO_FEW_INSTANCES, Correction, add_verdicts

if TYPE_CHECKING:
    from .curves import Floats

# Equal costs that were added up in another order must still tie.
ARPE_DECIMALS = 10

MAX_EXACT_INSTANCES = 50


class Friedman(NamedTuple):
    statistic: float
    p: float


class Ranking(NamedTuple):
    """`mean_ranks` is sorted best first. In each of `pairs`, `first` is the better ranked."""

    mean_ranks: pd.Series
    friedman: Friedman | None
    pairs: pd.DataFrame


def ranks_by_instance(arpe: pd.DataFrame) -> pd.DataFrame:
    """The lowest ARPE has rank 1. Algorithms that tie share the mean of their ranks."""
    return arpe.rank(axis="columns")


def rank_algorithms(
    arpe: pd.DataFrame, correction: Correction = Correction(),
    arpe_of_pair: Callable[[list[str]], pd.DataFrame] | None = None,
) -> Ranking | None:
    """`arpe` is instances by algorithms, with no holes. None if there is nothing to compare.

    `arpe_of_pair` gives the figures for the test of two algorithms, if not those of `arpe`.
    """
    if arpe.empty or len(arpe.columns) < 2:
        return None
    mean_ranks = ranks_by_instance(arpe).mean().sort_values(kind="stable")
    tests = []
    for first, second in correction.pairs(mean_ranks.index):
        own = arpe if arpe_of_pair is None else arpe_of_pair([first, second])
        tests.append({"first": first, "second": second}
                     | _signed_rank_test(own[first].to_numpy(), own[second].to_numpy()))
    pairs = add_verdicts(pd.DataFrame(tests), TOO_FEW_INSTANCES, correction)
    # Scripts may read the other columns of the CSV file by their positions.
    for column in "r_plus", "r_minus":
        pairs[column] = pairs.pop(column)
    return Ranking(mean_ranks, _friedman(arpe), pairs)


def _friedman(arpe: pd.DataFrame) -> Friedman | None:
    if len(arpe.columns) < 3 or len(arpe) < 2:
        return None
    if (arpe.nunique(axis="columns") == 1).all():
        return Friedman(0.0, 1.0)
    return Friedman(*stats.friedmanchisquare(*ranks_by_instance(arpe).to_numpy().T))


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
        "r_plus": ranks[ranks > 0].sum(),
        "r_minus": np.abs(ranks[ranks < 0]).sum(),
        "p": p,
        "tied": not differ.any(),
        "first_leads": ranks.sum() > 0,
        "least_p": min(1, 2 * 0.5 ** len(ranks)),
    }


def cliques(ranking: Ranking) -> list[list[int]]:
    """Groups of places in the ranking. Two share a group exactly when their test shows nothing.

    A group may skip a place, since pairwise tests needn't follow the order of the mean ranks. If
    only the pairs with the control were tested, each group is the control and one other.
    """
    places = range(len(ranking.mean_ranks))
    place_of = dict(zip(ranking.mean_ranks.index, places))
    tests = ranking.pairs
    alike = {(place_of[first], place_of[second])
             for first, second, verdict in zip(tests["first"], tests["second"], tests["verdict"])
             if verdict not in (FIRST_BETTER, SECOND_BETTER)}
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
