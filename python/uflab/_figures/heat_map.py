"""The mean gap of each setting of a sweep, as a grid of colours over two of its parameters."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, Callable

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from .._analysis.curves import Floats
from .._analysis.sweeps import Sweep
from .._text import counted, gap_text
from .axes import scale_for, set_value_axis
from .layout import (
    ABOVE_PANEL, AXIS_LABEL, BELOW_PANEL, LABEL, MARGIN, MAX_INSTANCES_DRAWN, MOST_GRID_HEIGHT,
    TITLE, X_TICKS, Y_TICKS, Chart, Header, add_axes, figure_width, fitted, inches_of, most_columns,
    scaled, text_width,
)
from .options import Options
from .parts import in_parts
from .style_file import points

CELL_HEIGHT = 0.26
MOST_PANEL_HEIGHT = 3.5
LINE_HEIGHT = 0.12
BAR_HEIGHT = 0.1
BAR_STEPS = 128

Colouring = Callable[[Floats], Any]


def varied_keys(sweep: Sweep) -> list[str]:
    """The keys with several values, and first those with the most. A heat map needs two."""
    varied = [key for key, values in sweep.values.items() if len(values) > 1]
    return sorted(varied, key=lambda key: -len(sweep.values[key]))


def heat_map_charts(sweep: Sweep, name: str, options: Options) -> Iterator[Chart]:
    """Nothing is averaged over a third parameter: each of its values has a panel."""
    x_key, y_key, *others = varied_keys(sweep)
    grids: dict[tuple[int, ...], Floats] = {}
    shape = len(sweep.values[y_key]), len(sweep.values[x_key])
    for (*places, y, x), gap in sweep.mean_arpe.groupby(
            [sweep.settings[key] for key in (*others, y_key, x_key)]).mean().items():
        grids.setdefault(tuple(places), np.full(shape, np.nan))[y, x] = gap
    panels = {
        ", ".join(f"{key} = {sweep.values[key][place]}" for key, place in zip(others, places)): grid
        for places, grid in grids.items()
    }

    layout = _Layout(sweep, x_key, y_key, len(panels))
    size = layout.panels_per_figure if options.in_parts else MAX_INSTANCES_DRAWN
    heading = f"Heat map of {sweep.name}, over {counted(sweep.instances, 'instance')}"
    for part, title, shown in in_parts(panels, size, name, heading):
        figure, bar, all_axes = layout.draw(shown)
        colouring = _draw_colour_bar(bar, sweep, options)
        for axes, panel in zip(all_axes, shown):
            _draw_cells(axes, panels[panel], colouring, least=sweep.mean_arpe.min())
        yield Chart(part, title, figure)


class _Layout:
    """Panels with a row for each value of `y_key`, below a colour bar."""

    def __init__(self, sweep: Sweep, x_key: str, y_key: str, panels: int) -> None:
        self._x_key, self._y_key, self._x_values = x_key, y_key, sweep.values[x_key]
        self._y_labels = [fitted(value, figure_width() / 4, Y_TICKS)
                          for value in sweep.values[y_key]]
        self._columns = min(panels, most_columns(), 2)
        self._height = scaled(np.clip(len(self._y_labels) * CELL_HEIGHT, 1, MOST_PANEL_HEIGHT))
        self._below = scaled(BELOW_PANEL, X_TICKS) + scaled(AXIS_LABEL, LABEL)
        self._row_height = self._below + self._height + scaled(ABOVE_PANEL, TITLE)
        self.panels_per_figure = self._columns * max(1, int(MOST_GRID_HEIGHT / self._row_height))

    def draw(self, titles: list[str]) -> tuple[Figure, Axes, list[Axes]]:
        """Returns the figure, the colour bar's axes and the panels."""
        left = scaled(AXIS_LABEL, LABEL) + text_width(self._y_labels, Y_TICKS) + 1.5 * MARGIN
        width = (figure_width() - left) / self._columns - 2 * MARGIN
        top = math.ceil(len(titles) / self._columns) * self._row_height
        bar_bottom = top + scaled(BELOW_PANEL, X_TICKS)
        figure = Header({}).above(bar_bottom + BAR_HEIGHT + scaled(AXIS_LABEL, LABEL))
        bar = add_axes(figure, left, bar_bottom, figure_width() - left - 2 * MARGIN, BAR_HEIGHT)
        stride = math.ceil(len(self._y_labels) * scaled(LINE_HEIGHT, Y_TICKS) / self._height)
        panels = []
        for place, title in enumerate(titles):
            row, column = divmod(place, self._columns)
            bottom = top - (row + 1) * self._row_height + self._below
            axes = add_axes(figure, left + column * (width + 2 * MARGIN), bottom, width,
                            self._height)
            axes.set_title(fitted(title, width + MARGIN, TITLE))
            set_value_axis(axes, self._x_key, self._x_values)
            axes.set_yticks(range(0, len(self._y_labels), stride), self._y_labels[::stride])
            axes.set_ylim(-0.5, len(self._y_labels) - 0.5)
            axes.tick_params(length=0, labelleft=column == 0)
            axes.set_ylabel(fitted(self._y_key, self._row_height, LABEL) if column == 0 else "")
            axes.spines[:].set_visible(False)
            panels.append(axes)
        return figure, bar, panels


def _draw_colour_bar(bar: Axes, sweep: Sweep, options: Options) -> Colouring:
    """Returns a function that gives gaps the colours that they have on this bar."""
    colours = matplotlib.colormaps[matplotlib.rcParams["image.cmap"]]
    edges = np.linspace(0, 1, BAR_STEPS + 1)
    bar.pcolormesh(edges, [0, 1], [edges[:-1]], cmap=colours, transform=bar.transAxes)
    scale = scale_for(sweep.mean_arpe.to_numpy(), options.has_log_values())
    scale.apply(bar, "x")
    bar.set(yticks=[], ylim=(0, 1))
    bar.grid(False)
    bar.spines[:].set_visible(False)
    label = f"Mean ARPE (%) over {counted(sweep.instances, 'instance')}"
    bar.set_title(fitted(label, inches_of(bar)[0] + 3 * MARGIN, LABEL), size=points(LABEL))

    def colouring(gaps: Floats) -> Any:
        places = np.column_stack([scale.positions(gaps), np.zeros(len(gaps))])
        return colours((bar.transScale + bar.transLimits).transform(places)[:, 0])

    return colouring


def _draw_cells(axes: Axes, gaps: Floats, colouring: Colouring, least: float) -> None:
    """A setting that has no runs stays blank, and the best of the sweep is framed."""
    rows, columns = np.nonzero(~np.isnan(gaps))
    texts = [gap_text(gap) for gap in gaps[rows, columns]]
    width, height = inches_of(axes)
    has_room = (text_width(texts, X_TICKS) < width / gaps.shape[1]
                and scaled(LINE_HEIGHT, X_TICKS) < height / gaps.shape[0])
    axes.grid(False)
    for y, x, text, colour in zip(rows, columns, texts, colouring(gaps[rows, columns])):
        is_best = gaps[y, x] == least
        axes.add_artist(Rectangle(
            (x - 0.5, y - 0.5), 1, 1, facecolor=colour, edgecolor="black" if is_best else "white",
            linewidth=1.2 if is_best else 0.5, zorder=2 if is_best else 1, clip_on=False))
        if has_room:
            brightness = np.dot(colour[:3], [0.3, 0.59, 0.11])
            axes.text(x, y, text, ha="center", va="center_baseline", size=points(X_TICKS),
                      color="black" if brightness > 0.5 else "white")
