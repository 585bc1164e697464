"""What the experiment shows, in a few plain sentences."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from .._analysis import significance
from .._analysis.methods import friedman_sentence
from .._analysis.ranking import Ranking
from .._analysis.significance import FIRST_BETTER, SECOND_BETTER
from .._analysis.study import Study
from .._results import Results
from .._text import counted, fixed, gap_text, listed, value_text


def findings(study: Study, ranking: Ranking | None, rank_sums: pd.DataFrame) -> Iterator[str]:
    if not study.cells:
        yield "No run has finished yet."
        return
    instances, algorithms = study.all_arpe.shape
    runs = int(study.results.runs["algorithm"].isin(study.all_arpe.columns).sum())
    yield (
        f"{counted(runs, 'run')} of {counted(algorithms, 'algorithm')} on "
        f"{counted(instances, 'instance')}."
    )
    if ranking is not None:
        yield from _comparison(study, ranking)
    elif algorithms == 1:
        yield _hits_sentence(study, study.algorithms[0])
    if not rank_sums.empty:
        yield _instance_by_instance(rank_sums)
    yield from _new_records(study.results)


def _hits_sentence(study: Study, label: str) -> str:
    summary = study.results.summary
    rows = summary[(summary["algorithm"] == label) & summary["instance"].isin(study.arpe.index)]
    hits = f"{label} reaches the reference in {rows['hits'].sum():,} of "
    hits += counted(rows["runs"].sum(), "run")
    if len(study.arpe) < len(study.planned):
        hits += f" on the {counted(len(study.arpe), 'instance')} that every algorithm has run"
    arpe = rows["arpe"].mean()
    return f"{hits}, with a mean ARPE of {gap_text(arpe)}%." if np.isfinite(arpe) else f"{hits}."


def _comparison(study: Study, ranking: Ranking) -> Iterator[str]:
    ranks, pairs = ranking.mean_ranks, ranking.pairs
    leader = ranks.index[0]
    if (pairs["verdict"] == significance.NO_DIFFERENCE).all():
        yield "There is no difference in ARPE between the algorithms on any instance."
        yield _hits_sentence(study, leader)
        return
    leaders = list(ranks.index[ranks == ranks.iloc[0]])
    verb = "has" if len(leaders) == 1 else "share"
    yield f"{listed(leaders)} {verb} the best mean rank by ARPE, {fixed(ranks.iloc[0], 2)}."
    yield _hits_sentence(study, leader)
    if ranking.friedman is not None:
        yield friedman_sentence(ranking.friedman)
    # If only the pairs with the control were tested, the sentences are about the control.
    holm, control = study.correction
    subject = control if holm == "control" else leader
    own = pd.concat([pairs[pairs["first"] == subject], _swapped(pairs[pairs["second"] == subject])])
    for verdict, sentence in {
        FIRST_BETTER: "Across instances, {} is significantly better than {}.",
        SECOND_BETTER: "Across instances, {} is significantly worse than {}.",
        significance.NOT_SIGNIFICANT: "Across instances, {} doesn't differ significantly from {}.",
        significance.NO_DIFFERENCE: "There is no difference in ARPE between {} and {}.",
        significance.TOO_FEW_INSTANCES: "Too few instances differ for a test to tell {} from {}.",
    }.items():
        if rivals := list(own["second"][own["verdict"] == verdict]):
            yield sentence.format(subject, listed(rivals))


def _swapped(pairs: pd.DataFrame) -> pd.DataFrame:
    opposites = {FIRST_BETTER: SECOND_BETTER, SECOND_BETTER: FIRST_BETTER}
    return pairs.assign(first=pairs["second"], second=pairs["first"],
                        verdict=pairs["verdict"].replace(opposites))


def _instance_by_instance(rank_sums: pd.DataFrame) -> str:
    winners = pd.concat([
        rank_sums["first"][rank_sums["verdict"] == FIRST_BETTER],
        rank_sums["second"][rank_sums["verdict"] == SECOND_BETTER],
    ]).value_counts()
    if winners.empty:
        return "No single instance shows a significant difference."
    wins = listed(f"{label} wins {count:,}" for label, count in winners.head(3).items())
    return (
        f"On single instances, the difference is significant in {winners.sum():,} of "
        f"{counted(len(rank_sums), 'pairwise comparison')}, of which {wins}."
    )


def _new_records(results: Results) -> Iterator[str]:
    records = results.runs[results.runs["gap_percent"] < 0].sort_values("cost", kind="stable")
    for run in records.drop_duplicates("instance").itertuples():
        sites = " ".join(map(str, results.open_sites(run.Index)))
        yield (
            f"On {run.instance}, {run.algorithm} (seed {run.seed}, replication {run.replication}) "
            f"beats the reference: it costs {value_text(run.cost)} with the sites {sites}, "
            "counted from 0."
        )
