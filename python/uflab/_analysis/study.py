"""The runs, arranged for comparing algorithms."""

from __future__ import annotations

from typing import NamedTuple

import pandas as pd

from .._errors import InputError
from .._results import Results
from .._text import listed
from .ranking import ARPE_DECIMALS, Ranking, rank_algorithms
from .significance import CORRECTIONS, Correction

# More algorithms can't be told apart in a figure, and the number of tests grows with the square.
MAX_ALGORITHMS = 24


class Cell(NamedTuple):
    """The runs of one algorithm on one instance."""

    runs: pd.DataFrame
    traces: pd.DataFrame


class Study:
    """Instances and algorithms that have runs, in the file's order.

    planned: the names of the instances, with those that have no runs yet.
    all_arpe: instances by algorithms, NaN where there are no runs.
    algorithms: those that the figures and tests compare. The control is always among them.
    arpe: their ARPE on the common instances, which are those that all of them have run.
    cells: by instance, then by algorithm.
    correction: how `ranking()` and `rank_sum_tests` correct p-values. `holm` is "all", "control" or
        "none". Whatever shows a study's ranks must get them from `ranking()`, which follows it.
    """

    def __init__(self, results: Results, control: str | None = None, holm: str = "all") -> None:
        _check_holm(holm, control)
        self.results = results
        self.correction = Correction(holm, control)
        self.planned: list[str] = list(results.summary["instance"][results._competes].unique())
        self.all_arpe = _arpe_table(results)
        mean_ranks = self.all_arpe.rank(axis="columns", pct=True).mean()
        if control is not None:
            _check_control(control, list(self.all_arpe))
            mean_ranks[control] = 0  # This keeps it among the best.
        best = set(mean_ranks.sort_values(kind="stable").index[:MAX_ALGORITHMS])
        self.algorithms: list[str] = [label for label in self.all_arpe if label in best]
        self.arpe = self.all_arpe[self.algorithms].dropna()
        self.cells = _cells(results, list(self.all_arpe.index), self.algorithms)

    def ranking(self) -> Ranking | None:
        """The mean ranks and the tests across instances. None if there is nothing to compare."""
        return rank_algorithms(self.arpe, self.correction)


def _check_holm(holm: str, control: str | None) -> None:
    if holm not in CORRECTIONS:
        raise InputError(f"--holm must be all, control or none, not {holm!r}")
    if holm == "control" and control is None:
        raise InputError("--holm control needs --control LABEL")


def _check_control(control: str, labels: list[str]) -> None:
    if not labels:
        raise InputError("--control: no run has finished yet")
    if control not in labels:
        raise InputError(f"--control: no algorithm with runs has the label {control!r}. "
                         f"The results have {listed(labels)}")
    if len(labels) == 1:
        raise InputError(f"--control: the results have no algorithm but {control!r}")


def _arpe_table(results: Results) -> pd.DataFrame:
    rows = results.summary[results._competes]
    table = rows.pivot(index="instance", columns="algorithm", values="arpe")
    table = table.reindex(index=results.instances["name"], columns=results.algorithms["label"])
    return table.dropna(how="all").dropna(how="all", axis="columns").round(ARPE_DECIMALS)


def _cells(
    results: Results, instances: list[str], algorithms: list[str]
) -> dict[str, dict[str, Cell]]:
    runs = results.runs.groupby(["instance", "algorithm"]).indices
    traces = results.traces.groupby(["instance", "algorithm"]).indices
    cells: dict[str, dict[str, Cell]] = {}
    for instance in instances:
        for algorithm in algorithms:
            if (pair := (instance, algorithm)) in runs:
                cell = Cell(results.runs.take(runs[pair]), results.traces.take(traces[pair]))
                cells.setdefault(instance, {})[algorithm] = cell
    return cells
