"""The algorithms that came from one sweep, with their settings and mean gaps."""

import json
from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd

from .study import Study


class Sweep(NamedTuple):
    """`settings` has a column per swept key. It and `mean_arpe` are indexed by label."""

    name: str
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
            identity = (row.group, row.name, json.dumps(fixed, sort_keys=True))
            members[identity][row.label] = {key: row.parameters[key] for key in row.swept}
    sweeps = []
    for (name, *_), settings in members.items():
        arpe = study.all_arpe[list(settings)].replace(np.inf, np.nan).dropna()
        table = pd.DataFrame.from_dict(settings, orient="index")
        sweeps.append(Sweep(name, table, arpe.mean(), len(arpe)))
    return sweeps
