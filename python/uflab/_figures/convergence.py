"""The median gap and its quartile band over time, with a panel per instance."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from .._analysis.curves import Clock, convergence, time_grid
from .._analysis.study import Cell, Study
from .axes import GAP_LABEL, GapScale, set_time_axis
from .layout import PANELS_PER_FIGURE, Chart, in_parts, panel_grid
from .style import Styles, draw_curve


def convergence_charts(study: Study, styles: Styles, clock: Clock) -> Iterator[Chart]:
    heading = f"convergence-{clock.name}", f"Gap against {clock.name}"
    for name, title, instances in in_parts(study.cells, PANELS_PER_FIGURE, *heading):
        figure, panels = panel_grid(instances, clock.name.title(), GAP_LABEL, styles)
        for axes, instance in zip(panels, instances):
            _draw_panel(axes, study.cells[instance], styles, clock)
        yield Chart(name, title, figure)


def _draw_panel(axes: Axes, cells: dict[str, Cell], styles: Styles, clock: Clock) -> None:
    grid = time_grid(cells.values(), clock)
    curves = {label: convergence(cell, clock, grid) for label, cell in cells.items()}
    scale = GapScale(np.array(list(curves.values())))
    scale.apply(axes, "y")
    x = set_time_axis(axes, grid)
    # Many bands must not hide the lines.
    opacity = min(0.2, 0.7 / len(cells))
    for label, quartiles in curves.items():
        lower, median, upper = scale.positions(quartiles)
        axes.fill_between(x, lower, upper, color=styles[label].colour, alpha=opacity, linewidth=0)
        draw_curve(axes, x, median, styles[label])
