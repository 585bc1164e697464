"""The runs' average of a value that they logged, over time, with a panel per instance."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from .._analysis.curves import last_logged, logged_average, logged_span, time_grid
from .axes import scale_for, set_time_axis
from .layout import Chart, panel_grid, panels_per_figure
from .options import Options
from .parts import by_instance
from .timeline import Timeline, draw_averages

# A program may log the largest double to mean infinity, and an axis that long would overflow.
LARGEST_VALUE = 1e300


def log_charts(
    logs: pd.DataFrame, quantity: str, stem: str, line: Timeline, options: Options
) -> Iterator[Chart]:
    """`logs` has the rows of the name `quantity`, each with its run's instance and algorithm."""
    clock = line.clock
    log_time, is_log = options.has_log_time(usual=False), options.has_log_values(usual=False)
    is_huge = logs["value"].abs() > LARGEST_VALUE
    logs = logs.assign(value=logs["value"].mask(is_huge, logs["value"] * np.inf))
    rows = logs.groupby(["instance", "algorithm"]).indices
    logged = {instance: own for instance, cells in line.cells.items()
              if (own := {label: cells[label] for label in cells if (instance, label) in rows})}
    label = f"Mean {quantity}" if options.average == "mean" else quantity
    heading = f"{stem}-{clock.name}", f"{label} against {clock.name}"
    for name, title, instances in by_instance(logged, panels_per_figure(), *heading, options):
        figure, panels = panel_grid(instances, clock.name.title(), label, line.header)
        for axes, instance in zip(panels, instances):
            parts = {algorithm: (cell.runs, logs.take(rows[instance, algorithm]))
                     for algorithm, cell in logged[instance].items()}
            ends = [end for part in parts.values() for end in logged_span(*part, clock)]
            grid = time_grid(logged[instance].values(), clock, log_time, ends)
            curves = {algorithm: logged_average(last_logged(*part, clock, grid), options.average)
                      for algorithm, part in parts.items()}
            scale = scale_for(np.array(list(curves.values())), is_log)
            draw_averages(axes, set_time_axis(axes, grid, log_time), curves, scale, line.styles)
        yield Chart(name, title, figure)
