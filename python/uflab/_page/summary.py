"""The summary that the program stored, in the columns that `_tables.json` describes."""

from typing import Any

import numpy as np
import pandas as pd

from .._results import Results
from .._text import TABLE_RULES, number_text
from .markup import Html, joined, table, tag

METHOD = "An instance's best figures are bold. A hit is a cost at or below the reference."


def summary_section(results: Results) -> Html:
    summary = results.summary
    cells = {"Instance": summary["instance"], "Algorithm": summary["algorithm"]}
    legend = []
    for column in TABLE_RULES["summary"]:
        all_zero = "hide_zeros" in column and not summary[column["value"]].any()
        if all_zero or summary[column.get("needs", "runs")].isna().all():
            continue
        texts = zip(_texts(column, summary), _is_best(column, summary, results._competes))
        cells[column["title"]] = [tag("b", text) if best else text for text, best in texts]
        legend += [column["legend"]] if "legend" in column else []
    method = tag("p", " ".join([*legend, METHOD]), class_="method")
    return joined([table(cells, 2, "`uflab report`"), method])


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
