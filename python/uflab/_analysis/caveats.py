"""What qualifies every figure of a study, whether it is on the page or drawn alone."""

from collections.abc import Iterator

import pandas as pd

from .._text import counted, listed
from .study import Study


def caveats(study: Study) -> Iterator[str]:
    yield from _missing_runs(study)
    yield from study.results._cautions
    yield from _references(study.results.summary)


def _missing_runs(study: Study) -> Iterator[str]:
    runs, missing = study.results.summary[["runs", "missing"]].sum()
    if missing > 0:
        yield (
            f"Unfinished: {missing:,.0f} of {counted(int(runs + missing), 'run')} missing. "
            "Running the experiment again completes them."
        )
    if study.cells and len(study.arpe) < len(study.planned):
        yield (
            f"Every algorithm has runs on only {len(study.arpe):,} of "
            f"{counted(len(study.planned), 'instance')}. The mean ranks, the tests across "
            "instances and the share of targets reached leave out the others."
        )


def _references(summary: pd.DataFrame) -> Iterator[str]:
    rows = summary[summary["runs"] > 0].drop_duplicates("instance")
    kind = rows["reference_kind"]
    for meaning, applies in {
        "there is no reference value: gaps and hits are to the best found in these runs":
            kind == "best-found",
        "the reference is the best known value, not a proven optimum": kind == "best-known",
        "the reference is 0, so any higher cost has an infinite gap": rows["reference"] == 0,
    }.items():
        if applies.any():
            every = applies.all() and len(rows) > 1
            names = "every instance" if every else listed(rows["instance"][applies])
            yield f"For {names}, {meaning}."
