"""From the p-values of a family of pairwise tests to verdicts."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

if TYPE_CHECKING:
    from .curves import Floats

ALPHA = 0.05

FIRST_BETTER = "first is better"
SECOND_BETTER = "second is better"
NO_DIFFERENCE = "no difference"
NOT_SIGNIFICANT = "not significant"
TOO_FEW_RUNS = "too few runs"
TOO_FEW_INSTANCES = "too few instances"


# The choices of --holm, and what each does to the tests of one family.
CORRECTIONS = {
    "all": "Holm-corrected over all pairs",
    "control": "Holm-corrected over the pairs with the control",
    "none": "not corrected for the number of pairs",
}


class Correction(NamedTuple):
    """Which pairs of algorithms are tested as one family. `holm` is a key of `CORRECTIONS`."""

    holm: str = "all"
    control: str | None = None

    def pairs(self, labels: Iterable[str]) -> list[tuple[str, str]]:
        return [pair for pair in combinations(labels, 2)
                if self.holm != "control" or self.control in pair]


def holm(p_values: Sequence[float]) -> Floats:
    """Holm's step-down correction."""
    order = np.argsort(p_values)
    scaled = np.asarray(p_values)[order] * np.arange(len(order), 0, -1)
    corrected = np.empty(len(order))
    corrected[order] = np.minimum(np.maximum.accumulate(scaled), 1)
    return corrected


def add_verdicts(family: pd.DataFrame, too_few: str, correction: Correction) -> pd.DataFrame:
    """Adds `p_holm`, `verdict` and `holm`, in place of three working columns.

    tied: every value is equal. first_leads: the direction of the difference.
    least_p: the smallest p-value that an exact test can give for samples of this size.
    """
    # With ties in a small sample, the normal approximation can claim more than is possible.
    p = np.maximum(family["p"], family["least_p"])
    corrects = correction.holm != "none"
    p_holm = holm(list(p)) if corrects else p
    significant = p_holm < ALPHA
    underpowered = family["least_p"] * (len(family) if corrects else 1) >= ALPHA
    verdict = np.select(
        [family["tied"], significant & family["first_leads"], significant, underpowered],
        [NO_DIFFERENCE, FIRST_BETTER, SECOND_BETTER, too_few],
        NOT_SIGNIFICANT,
    )
    judged = family.assign(p=p, p_holm=p_holm, verdict=verdict, holm=correction.holm)
    return judged.drop(columns=["tied", "first_leads", "least_p"])
