"""Progress over time, sampled on a grid so that a curve's size doesn't grow with the runs."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .study import Cell

Floats = NDArray[np.float64]

GRID_POINTS = 150
TARGET_GAPS = (10, 5, 2, 1, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0)


class Clock(NamedTuple):
    """A measure of effort, by its column in the runs and in the traces."""

    name: str
    trace_column: str


EVALUATIONS = Clock("evaluations", "evaluation")
SECONDS = Clock("seconds", "seconds")


def time_grid(cells: Collection[Cell], clock: Clock) -> Floats:
    """Logarithmic, from the first solution to the end of the longest run."""
    times = np.concatenate([cell.traces[clock.trace_column] for cell in cells])
    last = max(cell.runs[clock.name].max() for cell in cells) or 1
    first = times[times > 0].min(initial=last)
    return np.geomspace(first, max(last, 10 * first), GRID_POINTS)


def best_gaps(cell: Cell, clock: Clock, grid: Floats) -> Floats:
    """The best gap so far, a row per run and a column per grid point. NaN before any solution."""
    rows = np.searchsorted(cell.runs.index, cell.traces["run"])
    columns = np.searchsorted(grid, cell.traces[clock.trace_column])
    # The extra column takes whatever comes after the grid's end.
    gaps = np.full((len(cell.runs), len(grid) + 1), np.nan)
    np.fmin.at(gaps, (rows, columns), cell.traces["gap_percent"].to_numpy())
    return np.fmin.accumulate(gaps[:, :-1], axis=1)


def quantiles(values: Floats, shares: Sequence[float]) -> Floats:
    """Along the first axis, by the midpoint rule. NaN counts as the worst, and infinity is kept."""
    ordered = np.sort(values, axis=0)
    places = np.array(shares) * (len(ordered) - 1)
    below, above = ordered[np.floor(places).astype(int)], ordered[np.ceil(places).astype(int)]
    return np.asarray((below + above) / 2)


def convergence(cell: Cell, clock: Clock, grid: Floats) -> Floats:
    """Rows for the gap's lower quartile, median and upper quartile, until the last run ends."""
    quartiles = quantiles(best_gaps(cell, clock, grid), [0.25, 0.5, 0.75])
    quartiles[:, np.searchsorted(grid, cell.runs[clock.name].max()) + 1:] = np.nan
    return quartiles


def share_reached(
    cells: Collection[Cell], clock: Clock, grid: Floats, targets: Sequence[float]
) -> Floats:
    """The share of all (run, target gap) pairs reached by each time. Each cell weighs the same."""
    total = np.zeros(len(grid))
    for cell in cells:
        gaps = best_gaps(cell, clock, grid)
        for target in targets:
            total += (gaps <= target).mean(axis=0)
    return total / (len(cells) * len(targets))
