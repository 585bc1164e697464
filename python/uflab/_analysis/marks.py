"""The rank-sum tests against one algorithm, the control, as the marks that papers print."""

from typing import NamedTuple

import pandas as pd

from .._text import counted, listed
from .significance import ALPHA, CORRECTIONS, FIRST_BETTER, SECOND_BETTER, TOO_FEW_RUNS
from .study import Study

SIGNS = {"better": "+", "tie": "=", "worse": "-"}


class Marks(NamedTuple):
    """`table` has a row per instance and rival. Its `mark` is a key of `SIGNS`, and its `a12` the
    chance that a run of the rival costs less than a run of the control."""

    control: str
    table: pd.DataFrame
    notes: list[str]


def mark_against(control: str, study: Study, rank_sums: pd.DataFrame) -> Marks:
    tests = rank_sums[(rank_sums["first"] == control) | (rank_sums["second"] == control)]
    rivals = tests["second"].where(tests["first"] == control, tests["first"])
    first_wins = tests["verdict"] == FIRST_BETTER
    decided = first_wins | (tests["verdict"] == SECOND_BETTER)
    rival_wins = first_wins == (tests["first"] == rivals)
    table = pd.DataFrame({
        "instance": tests["instance"],
        "algorithm": rivals,
        "control": control,
        "mark": rival_wins.map({True: "better", False: "worse"}).where(decided, "tie"),
        "p": tests["p"],
        "p_holm": tests["p_holm"],
        "a12": tests["a12"].where(tests["first"] == rivals, 1 - tests["a12"]),
    })

    notes = [
        f"The marks say that an algorithm is significantly better than {control} (+), worse (-) or "
        f"neither (=), by two-sided rank-sum tests at the level {ALPHA}, "
        f"{CORRECTIONS[study.correction.holm]} on an instance."
    ]
    if short := int((tests["verdict"] == TOO_FEW_RUNS).sum()):
        notes.append(
            f"For {short:,} of {counted(len(tests), 'mark')}, there are too few runs for any "
            "outcome but =."
        )
    if untested := [label for label in study.all_arpe if label not in study.algorithms]:
        notes.append(
            f"The tests cover {len(study.algorithms)} algorithms, so there are no marks for the "
            f"worst ranked: {listed(untested)}."
        )
    return Marks(control, table, notes)
