"""What the page and the program's tables say of the ranks and tests, and of their limits."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from .._text import counted, fixed, listed, p_text
from .ranking import Friedman, Ranking
from .significance import ALPHA, CORRECTIONS, TOO_FEW_INSTANCES
from .study import Study

# Friedman's p-value comes from an approximation that needs about this many.
FRIEDMAN_INSTANCES = 10

RANK_SUMS = "R+ and R- are the sums of the ranks of the wins and of the losses."


def signed_rank_method(holm: str) -> str:
    return (
        f"Two-sided Wilcoxon signed-rank tests on the instances' ARPE, {CORRECTIONS[holm]}, at the "
        f"level {ALPHA}. Wins and losses count the instances where the first has the lower and the "
        "higher ARPE."
    )


def rank_sum_method(holm: str) -> str:
    return (
        f"Two-sided Mann-Whitney rank-sum tests on the final costs, at the level {ALPHA}. They are "
        f"{CORRECTIONS[holm]} within an instance, and never corrected over instances. The effect "
        "size A12 is the chance that a run of the first costs less than a run of the second, ties "
        "counting half."
    )


def friedman_sentence(friedman: Friedman) -> str:
    outcome = "finds" if friedman.p < ALPHA else "finds no sign"
    return (
        f"Friedman's test {outcome} that the algorithms differ "
        f"(χ² = {fixed(friedman.statistic, 2)}, p = {p_text(friedman.p)})."
    )


def friedman_notes(ranking: Ranking, instances: int) -> Iterator[str]:
    if ranking.friedman is not None:
        freedom = len(ranking.mean_ranks) - 1
        yield (
            f"Friedman's test is over {instances:,} instances. Its statistic is corrected for "
            f"ties, and has {freedom} degrees of freedom."
        )
        yield from rough_friedman(ranking, instances)
    else:
        yield "Friedman's test needs three algorithms and two instances."


def rough_friedman(ranking: Ranking, instances: int) -> Iterator[str]:
    if ranking.friedman and ranking.friedman.statistic > 0 and instances < FRIEDMAN_INSTANCES:
        yield f"With only {instances} instances, Friedman's p-value is a rough one."


def too_few_instances(tests: pd.DataFrame) -> Iterator[str]:
    if short := (tests["verdict"] == TOO_FEW_INSTANCES).sum():
        yield (
            f"There are too few instances with different results for {short:,} of "
            f"{counted(len(tests), 'test')} across instances to show even the clearest difference."
        )


def rank_notes(study: Study, arpe: pd.DataFrame) -> Iterator[str]:
    """`arpe` has what is ranked: the study's algorithms, and any quoted ones."""
    yield "Ranks are by ARPE, the mean gap, on each instance. 1 is best, and ties share a rank."
    if quoted := [label for label in arpe if label not in study.algorithms]:
        yield (
            f"The ranks include {listed(quoted)}. A quoted figure ties with the nearest of the "
            "others that would be printed with the same digits. In the test of a pair, only that "
            "pair counts."
        )
    common = arpe.dropna().index
    if left_out := [name for name in study.planned if name not in common]:
        yield (
            f"The ranks are over the {len(common):,} of {counted(len(study.planned), 'instance')} "
            f"on which every ranked algorithm has a result. They leave out {listed(left_out)}."
        )
    if unranked := [label for label in study.all_arpe if label not in study.algorithms]:
        yield (
            f"The ranks cover the best {len(study.algorithms)} algorithms, and leave out "
            f"{listed(unranked)}. The p-values don't allow for that choice; --algorithms makes "
            "your own."
        )
