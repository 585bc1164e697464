"""Gives the program's tables the page's ranks and tests, so that those have one implementation.

The argument is a results file. src/results/report/statistics.cpp sends the request.
"""

from __future__ import annotations

import sys
from typing import Any

import pandas as pd

from ._analysis import methods
from ._analysis.marks import mark_against
from ._analysis.quoted import QuotedMean, WithQuoted
from ._analysis.rank_sum import rank_sum_tests
from ._analysis.ranking import rank_algorithms, ranks_by_instance
from ._analysis.study import Study
from ._channel import Channel
from ._load import load


def _marks(study: Study, control: str) -> dict[str, Any]:
    marks = mark_against(control, study, rank_sum_tests(study))
    return {"marks": marks.table.to_dict("records"), "mark_notes": marks.notes}


def _ranks(study: Study, quoted: list[QuotedMean]) -> dict[str, Any]:
    figures = WithQuoted(study, quoted)
    arpe = figures.arpe(figures.labels)
    common = arpe.dropna()
    answer: dict[str, Any] = {
        "ranks": ranks_by_instance(common).to_dict("index"),
        "rank_notes": list(methods.rank_notes(study, arpe)),
    }
    ranking = rank_algorithms(common, study.correction,
                              lambda pair: figures.arpe(pair).loc[common.index])
    if ranking is None:
        return answer
    answer["mean_ranks"] = list(ranking.mean_ranks.items())
    if ranking.friedman is not None:
        answer["friedman_statistic"], answer["friedman_p"] = ranking.friedman
    answer["friedman_notes"] = list(methods.friedman_notes(ranking, len(common)))
    shown = _with_control(ranking.pairs, study.correction.control)
    answer["signed_rank_tests"] = shown.to_dict("records")
    answer["signed_rank_notes"] = [methods.signed_rank_method(study.correction.holm),
                                   methods.RANK_SUMS, *methods.too_few_instances(shown)]
    if len(shown) < len(ranking.pairs):
        answer["signed_rank_notes"].append(
            f"Of the {len(ranking.pairs):,} pairs, only those with the control are shown.")
    return answer


def _with_control(pairs: pd.DataFrame, control: str | None) -> pd.DataFrame:
    if control is None:
        return pairs
    return pairs[(pairs["first"] == control) | (pairs["second"] == control)]


def main() -> int:
    channel = Channel()
    request, _ = next(channel.requests())
    study = Study(load(sys.argv[1]), request["control"], request["holm"])
    answer = _ranks(study, [QuotedMean(**quoted) for quoted in request["quoted"]])
    if request["control"] is not None:
        answer |= _marks(study, request["control"])
    channel.send(answer)
    return 0
