"""How busy the ranks were: each of them, and all of them in the course of a job."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from .._analysis.usage import busy_by_rank, busy_over_time
from .._results import Results
from .axes import set_share_axis
from .layout import Chart, Header, panel_grid
from .style import GREY, LIGHT_GREY

TIME_STEPS = 50
MAX_BARS = 256


def usage_charts(results: Results) -> Iterator[Chart]:
    runs, jobs = results.runs, results.jobs
    figure, (by_rank, by_time) = panel_grid(["", ""], "", "Thread time in runs (%)", Header({}))
    _draw_ranks(by_rank, busy_by_rank(runs, jobs), len(jobs))

    one_job = len(jobs) == 1
    edges = np.linspace(0, jobs["seconds"].iloc[0] if one_job else 100, TIME_STEPS + 1)
    by_time.stairs(busy_over_time(runs, jobs, TIME_STEPS), edges, fill=True, color=LIGHT_GREY)
    by_time.set(xlim=(0, edges[-1]), xlabel="Seconds" if one_job else "Time (% of each job's)")
    for axes in by_rank, by_time:
        set_share_axis(axes)
        axes.set_ylim(bottom=0)
        axes.grid(False, axis="x")
    yield Chart("ranks", "How busy the ranks were", figure)


def _draw_ranks(axes: Axes, table: pd.DataFrame, jobs: int) -> None:
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if jobs == 1:
        x, width, label = table["rank"], 0.8, "Rank"
    else:
        width = 0.8 / table.groupby("job")["rank"].transform("size")
        x, label = table["job"] - 0.4 + (table["rank"] + 0.5) * width, "Job (its ranks in order)"
    if len(table) <= MAX_BARS:
        axes.bar(x, table["busy"], width, color=LIGHT_GREY, edgecolor=GREY, linewidth=0.3)
    else:
        axes.plot(x, table["busy"], ".", color=GREY, markersize=2.5)
    axes.set_xlabel(label)
