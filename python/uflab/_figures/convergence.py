"""The runs' average best gap or cost over time, with a panel per instance."""

from collections.abc import Iterator

import numpy as np

from .._analysis.curves import convergence, convergence_starts, time_grid
from .axes import GapScale, scale_for, set_time_axis
from .layout import Chart, panel_grid, panels_per_figure
from .options import Options
from .parts import by_instance
from .timeline import Timeline, draw_averages


def convergence_charts(line: Timeline, options: Options) -> Iterator[Chart]:
    clock, is_gap = line.clock, options.y == "gap"
    log_time, is_log = options.has_log_time(), options.has_log_values()
    column, unit = ("gap_percent", " (%)") if is_gap else ("cost", "")
    quantity = f"Mean {options.y}" if options.average == "mean" else options.y.title()
    heading = f"convergence-{clock.name}", f"{quantity} against {clock.name}"
    for name, title, instances in by_instance(line.cells, panels_per_figure(), *heading, options):
        figure, panels = panel_grid(instances, clock.name.title(), quantity + unit, line.header)
        for axes, instance in zip(panels, instances):
            cells = line.cells[instance]
            # The steps of a logarithmic grid are too short to hide a curve's start.
            starts = [] if log_time else [start for cell in cells.values()
                                          for start in convergence_starts(cell, clock, column)]
            grid = time_grid(cells.values(), clock, log_time, starts)
            curves = {label: convergence(cell, clock, grid, column, options.average)
                      for label, cell in cells.items()}
            values = np.array(list(curves.values()))
            scale = GapScale(values) if is_gap and is_log else scale_for(values, is_log)
            draw_averages(axes, set_time_axis(axes, grid, log_time), curves, scale, line.styles)
        yield Chart(name, title, figure)
