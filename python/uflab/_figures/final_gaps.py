"""The spread of the runs' final gaps, with a row per instance and algorithm."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from .._analysis.curves import quantiles
from .._analysis.study import Study
from .axes import GAP_LABEL, GapScale
from .layout import (
    LABEL, MARGIN, X_TICKS, Y_TICKS, Chart, Header, add_axes, figure_width, fitted, scaled,
    text_width,
)
from .options import Options
from .parts import by_instance
from .style import Styles

ROWS_PER_FIGURE = 91
ROW_HEIGHT = 0.085
BELOW_AXES = 0.45
TICK_ROOM = 0.4


def final_gap_charts(study: Study, styles: Styles, options: Options) -> Iterator[Chart]:
    size = ROWS_PER_FIGURE // (len(styles) + 1)
    heading = "final-gaps", "Final gaps"
    for name, title, instances in by_instance(study.cells, size, *heading, options):
        yield Chart(name, title, _draw(study, instances, styles))


def _draw(study: Study, instances: list[str], styles: Styles) -> Figure:
    # For each algorithm and instance: the best run, the three quartiles and the worst run.
    boxes = np.full((len(styles), len(instances), 5), np.nan)
    for row, instance in enumerate(instances):
        for label, cell in study.cells[instance].items():
            gaps = cell.runs["gap_percent"].to_numpy()
            boxes[styles[label].place, row] = quantiles(gaps, [0, 0.25, 0.5, 0.75, 1])

    rows_each = len(styles) + 1
    names = [fitted(instance, figure_width() / 3, Y_TICKS) for instance in instances]
    left = text_width(names, Y_TICKS) + 2 * MARGIN
    below = max(scaled(BELOW_AXES, X_TICKS), scaled(BELOW_AXES, LABEL))
    width = figure_width() - left - MARGIN
    height = scaled(max(0.8, len(instances) * rows_each * ROW_HEIGHT))
    figure = Header(styles).above(height + below)
    axes = add_axes(figure, left, below, width, height)
    scale = GapScale(boxes)
    scale.apply(axes, "x", most_ticks=min(10, int(width / scaled(TICK_ROOM, X_TICKS))))
    axes.set_xlabel(GAP_LABEL)
    axes.grid(True, axis="x")
    middles = np.arange(len(instances))
    axes.set_yticks(middles, names)
    axes.set_ylim(len(instances) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)
    for middle in middles[1::2]:
        axes.axhspan(middle - 0.5, middle + 0.5, color="#f4f4f4", linewidth=0, zorder=0)

    for style in styles.values():
        has_runs = ~np.isnan(boxes[style.place, :, 0])
        y = middles[has_runs] - 0.5 + (style.place + 1) / rows_each
        best, lower, median, upper, worst = scale.positions(boxes[style.place, has_runs]).T
        axes.hlines(y, best, worst, color=style.colour, linewidth=0.8, linestyle=style.line["ls"])
        axes.hlines(y, lower, upper, color=style.colour, linewidth=4.5, alpha=0.45)
        axes.plot(median, y, markersize=4.5, **style.point)
    return figure
