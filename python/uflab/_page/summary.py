"""The summary that the program stored, in the columns that `_tables.json` describes."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from .._results import Results
from .._text import TABLE_RULES, number_text
from .markup import Html, joined, table, tag

METHOD = "An instance's best figures are bold. A hit is a cost at or below the reference."


def summary_section(results: Results) -> Html:
    legend = [column["legend"] for column in _columns(results.summary) if "legend" in column]
    method = tag("p", " ".join([*legend, METHOD]), class_="method")
    cells = summary_cells(results, len(results.summary), bold=True)
    return joined([table(cells, 2, "`uflab report`"), method])


def summary_cells(results: Results, rows: int, bold: bool) -> dict[str, list[str]]:
    """The first rows, under their columns' titles. With `bold`, the best figures are HTML."""
    summary, shown = results.summary, results.summary.head(rows)
    cells = {"Instance": list(shown["instance"]), "Algorithm": list(shown["algorithm"])}
    for column in _columns(summary):
        texts = zip(_texts(column, shown), _is_best(column, summary, results._competes) & bold)
        cells[column["title"]] = [tag("b", text) if best else text for text, best in texts]
    return cells


def _columns(summary: pd.DataFrame) -> Iterator[dict[str, Any]]:
    for column in TABLE_RULES["summary"]:
        all_zero = "hide_zeros" in column and not summary[column["value"]].any()
        if not all_zero and not summary[column.get("needs", "runs")].isna().all():
            yield column


def _texts(column: dict[str, Any], summary: pd.DataFrame) -> list[str]:
    ends = [summary[column[key]] for key in ("value", "up_to") if key in column]
    blank = summary[column.get("needs", column["value"])].isna()
    return [
        "–" if is_blank else "–".join(number_text(value, column["number"]) for value in values)
        for is_blank, *values in zip(blank, *ends)
    ]


def _is_best(column: dict[str, Any], summary: pd.DataFrame, competes: pd.Series) -> pd.Series:
    score = summary[column["value"]].where(competes & ("bold" in column))
    if column.get("bold") == "most_hits":
        score = -score.where(summary["hits"] > 0)
    best = score.groupby(summary["instance"]).transform("min")
    competitors = competes.groupby(summary["instance"]).transform("sum")
    return (competitors > 1) & np.isfinite(score) & (score == best)
