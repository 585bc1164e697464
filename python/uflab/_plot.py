"""`plot`, which gives one of the command's figures as a Matplotlib figure."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from matplotlib.figure import Figure

from ._analysis.study import Study
from ._errors import InputError
from ._figures.catalogue import chosen_series
from ._figures.options import Options
from ._figures.style_file import styled
from ._load import load
from ._results import Results


def plot(
    results: Results,
    figure: str = "convergence",
    *,
    instances: str | Iterable[str] | None = None,
    algorithms: str | Iterable[str] | None = None,
    rename: Mapping[str, str] | None = None,
    x: str | None = None,
    y: str = "gap",
    scale: str | None = None,
    average: str = "median",
    style: str | os.PathLike[str] | None = None,
    control: str | None = None,
    holm: str = "all",
) -> Figure:
    """One figure of `uflab plot`, with all the chosen instances in it.

    figure: "convergence", "final-gaps", "critical-difference", "ecdf", "time-to-target", "ranks",
        "sweep", "heat-map" or "log". If there are several, say which: "sweep-2", "log-diversity".
    x: "iterations", "evaluations" or "seconds". Convergence is by evaluations unless you say.
    y: "gap" or "cost". scale: "log", "log-y" or "linear". average: "median" or "mean".
    style: a Matplotlib style file. The other keywords are the command's options too.
    """
    if figure == "convergence" and x is None:
        x = "evaluations"
    options = Options(x, y, scale, average, in_parts=False)
    if any(choice is not None for choice in (instances, algorithms, rename)):
        with results._as_file() as file:
            results = load(file, instances=instances, algorithms=algorithms, rename=rename)
    with styled(None if style is None else Path(style)):
        series = chosen_series(Study(results, control, holm), options, [figure])
        if len(series) > 1:
            raise InputError(f"there are several figures of the kind {figure!r}; choose one of "
                             + ", ".join(each.name for each in series))
        return next(series[0].charts).figure
