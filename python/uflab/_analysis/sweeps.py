"""The algorithms that came from one sweep, with their settings and mean gaps."""

import json
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._text import value_text
from .study import Study


class Sweep(NamedTuple):
    """`values` has each swept key's values in order, as text.

    `settings` has a column per key, with places in those lists. It and `mean_arpe` are indexed by
    label.
    """

    name: str
    values: dict[str, list[str]]
    settings: pd.DataFrame
    mean_arpe: pd.Series
    instances: int


def find_sweeps(study: Study) -> list[Sweep]:
    """Means are over the instances where every member has a finite ARPE. There may be none."""
    members: dict[tuple[str, ...], dict[str, dict[str, object]]] = defaultdict(dict)
    for row in study.results.algorithms.itertuples():
        if row.swept and row.label in study.all_arpe:
            # Files that are plotted together can hold different sweeps of the same name.
            fixed = {key: value for key, value in row.parameters.items() if key not in row.swept}
            identity = (row.group, row.name, json.dumps(fixed, sort_keys=True), *sorted(row.swept))
            members[identity][row.label] = {key: row.parameters[key] for key in row.swept}
    sweeps = []
    for (name, *_), settings in members.items():
        arpe = study.all_arpe[list(settings)].replace(np.inf, np.nan).dropna()
        sweeps.append(Sweep(name, *_number_values(settings), arpe.mean(), len(arpe)))
    return sweeps


def _number_values(
    settings: dict[str, dict[str, object]]
) -> tuple[dict[str, list[str]], pd.DataFrame]:
    texts, places = {}, {}
    for key in next(iter(settings.values())):
        values = {_order(setting[key]): setting[key] for setting in settings.values()}
        ordered = sorted(values)
        texts[key] = [value_text(values[order]) for order in ordered]
        places[key] = [ordered.index(_order(setting[key])) for setting in settings.values()]
    return texts, pd.DataFrame(places, index=list(settings))


def _order(value: object) -> tuple[str, Any]:
    """Sorts values of any types: first by type, and lists and tables by their items."""
    if isinstance(value, dict):
        return "table", tuple((key, _order(value[key])) for key in sorted(value))
    if isinstance(value, list):
        return "list", tuple(map(_order, value))
    return "number" if type(value) in (int, float) else type(value).__name__, value
