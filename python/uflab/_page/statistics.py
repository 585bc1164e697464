"""The tests' tables, on the page and as CSV files."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import pandas as pd

from .._analysis.methods import friedman_sentence, rank_sum_method, signed_rank_method
from .._analysis.ranking import Ranking
from .._text import counted, number_text, p_text
from .folder import Folder
from .markup import Html, folded, table, tag

MOST_ROWS_UNFOLDED = 30


def statistics_section(
    ranking: Ranking | None, rank_sums: pd.DataFrame, folder: Folder
) -> Iterator[Html]:
    def saved(
        name: str, data: pd.DataFrame, columns: dict[str, Iterable[str]], text_columns: int
    ) -> Iterator[Html]:
        folder.save_csv(name, data)
        shown = table(columns, text_columns, name)
        yield folded(counted(len(data), "row"), shown) if len(data) > MOST_ROWS_UNFOLDED else shown
        yield tag("p", tag("a", name, href=name), class_="method")

    if ranking is not None:
        yield tag("h3", "Across instances")
        ranks = ranking.mean_ranks.rename_axis("algorithm").reset_index(name="mean_rank")
        if ranking.friedman is not None:
            yield tag("p", friedman_sentence(ranking.friedman))
            statistic, p = ranking.friedman
            ranks = ranks.assign(friedman_statistic=statistic, friedman_p=p)
        columns = {"Algorithm": ranks["algorithm"], "Mean rank": _decimals(ranks["mean_rank"])}
        yield from saved("mean-ranks.csv", ranks, columns, 1)

        pairs = ranking.pairs
        yield tag("p", signed_rank_method(_holm(pairs)), class_="method")
        counts = {name.capitalize(): pairs[name].map(str) for name in ("wins", "ties", "losses")}
        yield from saved("signed-rank-tests.csv", pairs, _test_columns(pairs, counts), 3)

    if not rank_sums.empty:
        yield tag("h3", "Instance by instance")
        yield tag("p", rank_sum_method(_holm(rank_sums)), class_="method")
        evidence = {
            "Runs": map("{}, {}".format, rank_sums["first_runs"], rank_sums["second_runs"]),
            "A12": _decimals(rank_sums["a12"]),
        }
        columns = {"Instance": rank_sums["instance"]} | _test_columns(rank_sums, evidence)
        yield from saved("rank-sum-tests.csv", rank_sums, columns, 4)


def _holm(tests: pd.DataFrame) -> str:
    return str(tests["holm"].iloc[0])


def _decimals(values: Iterable[float]) -> Iterable[str]:
    return [number_text(value, "statistic") for value in values]


def _test_columns(
    tests: pd.DataFrame, evidence: dict[str, Iterable[str]]
) -> dict[str, Iterable[str]]:
    corrected = {} if _holm(tests) == "none" else {"p (Holm)": tests["p_holm"].map(p_text)}
    return {
        "First": tests["first"],
        "Second": tests["second"],
        "Verdict": tests["verdict"],
        **evidence,
        "p": tests["p"].map(p_text),
        **corrected,
    }
