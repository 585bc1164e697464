"""What a reader must know before trusting the findings."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import pandas as pd

from .._analysis.caveats import caveats
from .._analysis.methods import rough_friedman, too_few_instances
from .._analysis.ranking import Ranking
from .._analysis.significance import TOO_FEW_RUNS
from .._analysis.study import Study
from .._analysis.sweeps import find_sweeps
from .._figures.layout import MAX_INSTANCES_DRAWN
from .._text import counted, listed, value_text

BUDGET_LIMITS = ("iterations", "evaluations", "seconds")


def notes(study: Study, ranking: Ranking | None, rank_sums: pd.DataFrame) -> Iterator[str]:
    yield from caveats(study)
    yield from _budgets(study)
    yield from _small_samples(study, ranking, rank_sums)
    yield from _left_out(study)


def budget_text(parameters: Mapping[str, object]) -> str:
    limits = [key for key in BUDGET_LIMITS if parameters.get(key) is not None]
    text = ", ".join(f"{key} = {value_text(parameters[key])}" for key in limits)
    return text + (", stop at the reference" if parameters.get("stop_at_reference") else "")


def _budgets(study: Study) -> Iterator[str]:
    parameters = study.results.algorithms.set_index("label")["parameters"][study.all_arpe.columns]
    budgets = parameters.map(budget_text)
    if budgets.nunique() > 1:
        examples = (f"{label} has {budget}" for label, budget in budgets.drop_duplicates().items())
        yield (
            f"The budgets differ: {listed(examples)}. Final gaps and tests therefore don't compare "
            "equal effort; the curves over evaluations and seconds do."
        )
    elif len(budgets) > 1 and parameters.iloc[0].get("iterations") is not None:
        yield (
            "The budget is in iterations, and one algorithm's iteration may be more work than "
            "another's. The curves over evaluations and seconds compare equal effort."
        )


def _small_samples(study: Study, ranking: Ranking | None, rank_sums: pd.DataFrame) -> Iterator[str]:
    if short := (rank_sums["verdict"] == TOO_FEW_RUNS).sum():
        yield (
            f"There are too few runs for {short:,} of {counted(len(rank_sums), 'rank-sum test')} "
            "to show even the clearest difference."
        )
    if ranking is not None:
        yield from too_few_instances(ranking.pairs)
        yield from rough_friedman(ranking, len(study.arpe))


def _left_out(study: Study) -> Iterator[str]:
    if len(study.algorithms) < len(study.all_arpe.columns):
        yield (
            f"The tests and figures, except those of sweeps, cover the {len(study.algorithms)} "
            f"best ranked of {len(study.all_arpe.columns):,} algorithms. The p-values don't allow "
            "for that choice."
        )
    if len(study.cells) > MAX_INSTANCES_DRAWN:
        yield f"Figures by instance show the first {MAX_INSTANCES_DRAWN} of {len(study.cells):,}."
    if names := [sweep.name for sweep in find_sweeps(study) if sweep.instances == 0]:
        yield (
            f"The sweep of {listed(names)} has no figure: on no instance does every setting have a "
            "finite ARPE."
        )
