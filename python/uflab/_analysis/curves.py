"""Progress over time, sampled on a grid so that a curve's size doesn't grow with the runs."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .study import Cell, Study

Floats = NDArray[np.float64]

GRID_POINTS = 150
TARGET_GAPS = (10, 5, 2, 1, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0)


class Clock(NamedTuple):
    """A measure of effort, by its column in the runs and in the traces."""

    name: str
    trace_column: str


ITERATIONS = Clock("iterations", "iteration")
EVALUATIONS = Clock("evaluations", "evaluation")
SECONDS = Clock("seconds", "seconds")
CLOCKS = {clock.name: clock for clock in (ITERATIONS, EVALUATIONS, SECONDS)}


def uncounted(study: Study, clock: Clock) -> list[str]:
    """The algorithms that have no place on this clock's axis."""
    runs = study.results.runs.groupby("algorithm")
    if clock == EVALUATIONS:
        counted = runs["evaluations_known"].all()
    elif clock == ITERATIONS:
        counted = runs["iterations"].max() > 0
    else:
        return []
    return [label for label in study.algorithms if not counted[label]]


def time_grid(
    cells: Collection[Cell], clock: Clock, is_log: bool = True, moments: Collection[float] = ()
) -> Floats:
    """To the end of the longest run: from the first solution if logarithmic, and else from 0.

    It also has each of `moments` that has a place on its scale.
    """
    times = np.concatenate([[*moments], *(cell.traces[clock.trace_column] for cell in cells)])
    last = max([*moments, *(cell.runs[clock.name].max() for cell in cells)]) or 1
    # Iteration 0, the set-up, has no place on a logarithmic scale, and shows from iteration 1 on.
    first = 1 if clock == ITERATIONS else times[times > 0].min(initial=last)
    grid = np.geomspace(first, max(last, 10 * first) if is_log else last, GRID_POINTS)
    if not is_log:
        # Even steps alone would miss the steep start that most curves have.
        grid = np.append(grid[grid < last], np.linspace(0, last, GRID_POINTS))
    grid = np.append(grid, [moment for moment in moments if moment > 0])
    # A short run then has one point for each iteration, and none between two.
    return np.asarray(np.unique(grid.round() if clock == ITERATIONS else grid))


def convergence_starts(cell: Cell, clock: Clock, column: str) -> list[float]:
    """When more than half of the runs have a finite value, and when all of them have one."""
    finite = cell.traces[np.isfinite(cell.traces[column])]
    firsts = np.sort(finite.groupby("run")[clock.trace_column].min())
    runs = len(cell.runs)
    return [firsts[place] for place in (runs // 2, runs - 1) if place < len(firsts)]


def logged_span(runs: pd.DataFrame, logs: pd.DataFrame, clock: Clock) -> tuple[float, float]:
    """From when every run that logs has begun to, until the last of them is over."""
    times = logs.groupby("run")[clock.trace_column]
    # A closing value may come after its run's end.
    return times.min().max(), max(times.max().max(), runs.loc[logs["run"], clock.name].max())


def best_so_far(cell: Cell, clock: Clock, grid: Floats, column: str = "gap_percent") -> Floats:
    """The least of a trace's column, a row per run and a column per grid point. NaN before any."""
    rows = np.searchsorted(cell.runs.index, cell.traces["run"])
    columns = np.searchsorted(grid, cell.traces[clock.trace_column])
    # The extra column takes whatever comes after the grid's end.
    best = np.full((len(cell.runs), len(grid) + 1), np.nan)
    np.fmin.at(best, (rows, columns), cell.traces[column].to_numpy())
    return np.fmin.accumulate(best[:, :-1], axis=1)


def last_logged(runs: pd.DataFrame, logs: pd.DataFrame, clock: Clock, grid: Floats) -> Floats:
    """Laid out as `best_so_far`. A finished run keeps its value. NaN outside `logged_span`."""
    rows = np.searchsorted(runs.index, logs["run"])
    columns = np.searchsorted(grid, logs[clock.trace_column])
    latest = np.full((len(runs), len(grid) + 1), -1)
    np.maximum.at(latest, (rows, columns), np.arange(len(logs)))
    latest = np.maximum.accumulate(latest[:, :-1], axis=1)
    start, end = np.searchsorted(grid, logged_span(runs, logs, clock))
    latest[:, :start] = latest[:, end + 1:] = -1
    return np.asarray(np.append(logs["value"], np.nan)[latest])


def quantiles(values: Floats, shares: Sequence[float]) -> Floats:
    """Along the first axis, by the midpoint rule. NaN counts as the worst, and infinity is kept."""
    ordered = np.sort(values, axis=0)
    places = np.array(shares) * (len(ordered) - 1)
    below, above = ordered[np.floor(places).astype(int)], ordered[np.ceil(places).astype(int)]
    return np.asarray((below + above) / 2)


def _centre_and_band(values: Floats, average: str) -> Floats:
    """Rows for a band's lower edge, the average and the upper edge. A mean has no band."""
    # A log may hold both infinities, whose average is rightly NaN.
    with np.errstate(invalid="ignore", over="ignore"):
        if average == "median":
            return quantiles(values, [0.25, 0.5, 0.75])
        return np.array([values.mean(axis=0)] * 3)


def convergence(
    cell: Cell, clock: Clock, grid: Floats, column: str = "gap_percent", average: str = "median"
) -> Floats:
    """The average over all runs and its band, until the last run ends."""
    curves = _centre_and_band(best_so_far(cell, clock, grid, column), average)
    curves[:, np.searchsorted(grid, cell.runs[clock.name].max()) + 1:] = np.nan
    return curves


def logged_average(values: Floats, average: str) -> Floats:
    """The average of `last_logged` and its band, over the runs that have a value at each time."""
    curves = np.full((3, values.shape[1]), np.nan)
    for place, at_one_time in enumerate(values.T):
        if len(present := at_one_time[~np.isnan(at_one_time)]):
            curves[:, place] = _centre_and_band(present, average)
    return curves


def share_reached(
    cells: Collection[Cell], clock: Clock, grid: Floats, targets: Sequence[float]
) -> Floats:
    """The share of all (run, target gap) pairs reached by each time. Each cell weighs the same."""
    total = np.zeros(len(grid))
    for cell in cells:
        gaps = best_so_far(cell, clock, grid)
        for target in targets:
            total += (gaps <= target).mean(axis=0)
    return total / (len(cells) * len(targets))
