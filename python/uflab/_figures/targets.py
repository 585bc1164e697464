"""The share of targets reached over time: over all instances, and the reference on each."""

from collections.abc import Iterator, Sequence

from matplotlib.axes import Axes

from .._analysis.curves import EVALUATIONS, SECONDS, TARGET_GAPS, Clock, share_reached, time_grid
from .._analysis.study import Cell, Study
from .axes import set_share_axis, set_time_axis
from .layout import PANELS_PER_FIGURE, Chart, in_parts, panel_grid
from .style import Styles, draw_curve


def ecdf_charts(study: Study, styles: Styles) -> Iterator[Chart]:
    if study.arpe.empty:
        return
    cells = {label: [study.cells[name][label] for name in study.arpe.index] for label in styles}
    figure, panels = panel_grid(["", ""], "", "(Run, target) pairs reached (%)", styles)
    for axes, clock in zip(panels, (EVALUATIONS, SECONDS)):
        axes.set_xlabel(clock.name.title())
        _draw_panel(axes, cells, styles, clock, TARGET_GAPS)
    yield Chart("ecdf", "Targets reached over time", figure)


def time_to_target_charts(study: Study, styles: Styles) -> Iterator[Chart]:
    heading = "time-to-target", "Time to the reference"
    for name, title, instances in in_parts(study.cells, PANELS_PER_FIGURE, *heading):
        figure, panels = panel_grid(instances, "Seconds", "Hits (% of runs)", styles)
        for axes, instance in zip(panels, instances):
            cells = {label: [cell] for label, cell in study.cells[instance].items()}
            _draw_panel(axes, cells, styles, SECONDS, targets=[0])
        yield Chart(name, title, figure)


def _draw_panel(
    axes: Axes, cells: dict[str, list[Cell]], styles: Styles, clock: Clock, targets: Sequence[float]
) -> None:
    grid = time_grid([cell for own in cells.values() for cell in own], clock)
    x = set_time_axis(axes, grid)
    set_share_axis(axes)
    for label, own in cells.items():
        draw_curve(axes, x, share_reached(own, clock, grid, targets), styles[label])
