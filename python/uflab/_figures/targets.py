"""The share of targets reached over time: over all instances, and the reference on each."""

from collections.abc import Iterator, Sequence

from matplotlib.axes import Axes

from .._analysis.curves import TARGET_GAPS, share_reached, time_grid
from .._analysis.study import Cell
from .axes import set_share_axis, set_time_axis
from .layout import Chart, Header, panel_grid, panels_per_figure
from .options import Options
from .parts import by_instance
from .style import draw_curve
from .timeline import Timeline


def ecdf_charts(lines: list[Timeline], instances: list[str], options: Options) -> Iterator[Chart]:
    """A panel for each of `lines` that isn't empty. Every algorithm has run all of `instances`."""
    drawn = [line for line in lines if line.styles]
    header = Header(max((line.styles for line in drawn), key=len),
                    " ".join(line.note for line in lines))
    figure, panels = panel_grid([""] * len(drawn), "", "(Run, target) pairs reached (%)", header)
    for axes, line in zip(panels, drawn):
        axes.set_xlabel(line.clock.name.title())
        cells = {label: [line.cells[name][label] for name in instances] for label in line.styles}
        _draw_panel(axes, cells, line, TARGET_GAPS, options)
    yield Chart("ecdf", "Targets reached over time", figure)


def time_to_target_charts(line: Timeline, options: Options) -> Iterator[Chart]:
    heading = "time-to-target", "Time to the reference"
    labels = line.clock.name.title(), "Hits (% of runs)"
    for name, title, instances in by_instance(line.cells, panels_per_figure(), *heading, options):
        figure, panels = panel_grid(instances, *labels, line.header)
        for axes, instance in zip(panels, instances):
            cells = {label: [cell] for label, cell in line.cells[instance].items()}
            _draw_panel(axes, cells, line, [0], options)
        yield Chart(name, title, figure)


def _draw_panel(
    axes: Axes, cells: dict[str, list[Cell]], line: Timeline, targets: Sequence[float],
    options: Options,
) -> None:
    is_log = options.has_log_time()
    grid = time_grid([cell for own in cells.values() for cell in own], line.clock, is_log)
    x = set_time_axis(axes, grid, is_log)
    set_share_axis(axes)
    for label, own in cells.items():
        draw_curve(axes, x, share_reached(own, line.clock, grid, targets), line.styles[label])
