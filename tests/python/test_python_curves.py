"""Every expected value here is worked out by hand."""

from math import inf, nan

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose

from uflab._analysis import curves, usage
from uflab._analysis.curves import EVALUATIONS
from uflab._analysis.study import Cell

GRID = np.array([1.0, 10, 100, 1000])


def cell(*traces, evaluations=1000):
    """A trace maps evaluations to gaps. Runs are numbered with holes, as within a whole file."""
    runs = pd.DataFrame({"evaluations": evaluations}, index=range(5, 5 + 2 * len(traces), 2))
    rows = [(run, *point) for run, trace in zip(runs.index, traces) for point in trace.items()]
    return Cell(runs, pd.DataFrame(rows, columns=["run", "evaluation", "gap_percent"]))


THREE_RUNS = cell({1: 8.0, 10: 4, 11: 0}, {2: 6, 3: 5, 500: 1}, {1: 9})


def test_an_improvement_counts_from_its_own_time():
    assert_allclose(
        curves.best_so_far(THREE_RUNS, EVALUATIONS, GRID), [[8, 4, 0, 0], [nan, 5, 5, 1], [9] * 4]
    )


def test_a_run_with_no_solution_yet_is_the_worst():
    assert_allclose(
        curves.convergence(THREE_RUNS, EVALUATIONS, GRID),
        [[8.5, 4.5, 2.5, 0.5], [9, 5, 5, 1], [nan, 7, 7, 5]],
    )


def test_a_curve_ends_with_its_longest_run():
    median = curves.convergence(cell({1: 3.0, 40: 2}, evaluations=50), EVALUATIONS, GRID)[1]
    assert_allclose(median, [3, 3, 2, nan])


def test_quantiles_keep_infinity():
    assert_allclose(curves.quantiles(np.array([inf, 0, 0, inf, 0]), [0, 0.5, 0.75]), [0, 0, inf])


def test_runs_that_never_reach_a_target_stay_in_the_denominator():
    assert_allclose(curves.share_reached([THREE_RUNS], EVALUATIONS, GRID, [0]) * 3, [0, 0, 1, 1])
    assert_allclose(
        curves.share_reached([THREE_RUNS], EVALUATIONS, GRID, [5, 1]) * 6, [0, 2, 3, 4]
    )


def test_instances_weigh_the_same_whatever_their_runs():
    shares = curves.share_reached([THREE_RUNS, cell({10: -1.0})], EVALUATIONS, GRID, [0])
    assert_allclose(shares, [0, 1 / 2, 2 / 3, 2 / 3])


def test_the_grid_spans_the_runs_and_is_never_a_point():
    assert list(curves.time_grid([THREE_RUNS], EVALUATIONS)[[0, -1]]) == [1, 1000]
    instant = cell({0: 0.0}, evaluations=0)
    assert list(curves.time_grid([instant], EVALUATIONS)[[0, -1]]) == [1, 10]


def test_busy_shares():
    jobs = pd.DataFrame({"ranks": [3, 1], "threads": [2, 1], "seconds": [10.0, 20]})
    runs = pd.DataFrame(
        [(0, 0, 1, 0.0, 10.0), (0, 0, 1, 0, 5), (0, 1, 2, 4, 2), (1, 0, 1, 10, 10)],
        columns=["job", "rank", "threads", "start_seconds", "seconds"],
    )
    assert_allclose(
        usage.busy_by_rank(runs, jobs), [(0, 0, 15 / 20), (0, 1, 4 / 20), (0, 2, 0), (1, 0, 0.5)]
    )
    assert usage.busy_overall(runs, jobs) == 29 / 80
    assert_allclose(usage.busy_over_time(runs, jobs, steps=2), [12 / 40, 17 / 40])
