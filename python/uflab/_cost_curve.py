"""Draws the cost for each number of sites. `uflab solve --count 1..20 --map` calls `main`."""

from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from . import _map
from ._map_names import Floats


def draw_curve(answer: dict[str, Any]) -> Figure:
    def column(key: str) -> Floats:
        return np.array([row[key] for row in answer["counts"]], dtype=float)

    counts, costs, proven = column("count"), column("cost"), column("proven_optimal") > 0
    unserved = np.isnan(costs)
    unproven = ~proven & ~unserved
    blue, orange = _map.PALETTE[:2]
    figure = Figure(figsize=(5.5, 3.6), layout="constrained")
    FigureCanvasAgg(figure)
    axes = figure.subplots()
    axes.plot(counts, costs, color=blue, lw=1)
    size = 4.5 if len(counts) <= 60 else 2
    for shown, fill, label in [(proven, blue, "proven optimal"), (unproven, "white", "best found")]:
        if shown.any():
            axes.plot(counts[shown], costs[shown], "o", color=blue, mfc=fill, ms=size, label=label)
    if unproven.any():
        axes.plot(counts[unproven], column("lower_bound")[unproven], "_", color=orange,
                  label="lower bound")
    if unserved.any():
        axes.plot(counts[unserved], np.full(unserved.sum(), 0.97), "x", color=_map.UNUSED, ms=size,
                  transform=axes.get_xaxis_transform(), label="not everyone served")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.yaxis.set_major_formatter("{x:,.10g}")
    if unserved.all():
        axes.set_yticks([])
    axes.set(xlabel="Open sites", ylabel="Cost", xlim=(counts[0] - 0.5, counts[-1] + 0.5))
    axes.set_title(f"{_map.short(answer['instance'], 40)}: the cost for each number of sites",
                   size=9)
    axes.grid(lw=0.3)
    # The frame keeps the legend's markers from being read as costs.
    axes.legend(frameon=True, framealpha=1)
    return figure


def main() -> int:
    return _map.main(draw_curve)
