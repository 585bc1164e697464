"""Panels and legends, placed in inches: Matplotlib's layout engines would double the time."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path

from .style import FONT_POINTS, Styles

WIDTH = 7.0  # Inches, which span both columns of a journal's page.
MARGIN = 0.1
LEFT_OF_PANEL = 0.62
BELOW_PANEL = 0.24
ABOVE_PANEL = 0.2
AXIS_LABEL = 0.18
LEGEND_ROW = 0.17
LEGEND_KEY = 0.6

PANEL_HEIGHTS = {1: 2.8, 2: 2.0, 3: 1.15}  # By the number of columns.
PANELS_PER_FIGURE = 15
# Drawing takes most of the command's time, and nobody reads further.
MAX_INSTANCES_DRAWN = 150


class Chart(NamedTuple):
    """`name` is the stem of its files, and never holds a user's text."""

    name: str
    title: str
    figure: Figure


def text_width(texts: Iterable[str]) -> float:
    """The width of the widest text, in inches."""
    font = FontProperties(size=FONT_POINTS)
    measure = text_to_path.get_text_width_height_descent
    return float(max((measure(text, font, ismath=False)[0] for text in texts), default=0)) / 72


def fitted(text: str, inches: float) -> str:
    """On one line, and cut in the middle if it is too wide: names tend to differ at the end."""
    whole = line = "".join(letter if letter.isprintable() else " " for letter in text)
    kept = len(whole) // 2
    while (width := text_width([line])) > inches and kept > 1:
        kept = max(1, min(kept - 1, int(kept * inches / width)))
        line = whole[:kept] + "…" + whole[-kept:]
    return line


def in_parts(
    instances: Iterable[str], size: int, name: str, title: str
) -> Iterator[tuple[str, str, list[str]]]:
    """The name, title and instances of each figure that it takes to show them all."""
    drawn = list(instances)[:MAX_INSTANCES_DRAWN]
    parts = [drawn[start:start + size] for start in range(0, len(drawn), size)]
    for number, part in enumerate(parts, start=1):
        if len(parts) == 1:
            yield name, title, part
        else:
            yield f"{name}-{number}", f"{title} ({number} of {len(parts)})", part


def new_figure(height: float, legend: Styles) -> Figure:
    """Makes a figure with `height` inches free below its legend."""
    labels = [fitted(label, WIDTH - 2 * LEGEND_KEY) for label in legend]
    columns = max(1, int(WIDTH / (text_width(labels) + LEGEND_KEY)))
    rows = math.ceil(len(labels) / columns)
    figure = Figure(figsize=(WIDTH, height + rows * LEGEND_ROW + MARGIN))
    if legend:
        keys = [Line2D([], [], **style.line) for style in legend.values()]
        box = figure.legend(
            keys, ["?"] * len(keys), loc="upper center", ncols=math.ceil(len(keys) / rows),
            handlelength=2.6, columnspacing=1.5, borderaxespad=0.2,
        )
        # Set afterwards, because `legend` drops a label that starts with an underscore.
        for text, label in zip(box.get_texts(), labels):
            text.set_text(label)
    return figure


def add_axes(figure: Figure, left: float, bottom: float, width: float, height: float) -> Axes:
    across, up = figure.get_size_inches()
    return figure.add_axes((left / across, bottom / up, width / across, height / up))


def panel_grid(
    titles: Sequence[str], x_label: str, y_label: str, legend: Styles
) -> tuple[Figure, list[Axes]]:
    """A panel per title, with the axis labels on the outer ones."""
    columns = 2 if len(titles) == 4 else min(len(titles), max(PANEL_HEIGHTS))
    rows = math.ceil(len(titles) / columns)
    width = (WIDTH - MARGIN - AXIS_LABEL) / columns - (LEFT_OF_PANEL - AXIS_LABEL)
    height = PANEL_HEIGHTS[columns]
    row_height = BELOW_PANEL + height + ABOVE_PANEL
    figure = new_figure(rows * row_height + AXIS_LABEL, legend)
    panels = []
    for place, title in enumerate(titles):
        row, column = divmod(place, columns)
        left = LEFT_OF_PANEL + column * (width + LEFT_OF_PANEL - AXIS_LABEL)
        bottom = AXIS_LABEL + BELOW_PANEL + (rows - 1 - row) * row_height
        axes = add_axes(figure, left, bottom, width, height)
        axes.set_title(fitted(title, width + MARGIN))
        axes.grid(True)
        axes.set_xlabel(x_label if place + columns >= len(titles) else "")
        axes.set_ylabel(y_label if column == 0 else "")
        axes.xaxis.set_label_coords(0.5, -BELOW_PANEL / height)
        axes.yaxis.set_label_coords((AXIS_LABEL - LEFT_OF_PANEL) / width, 0.5)
        panels.append(axes)
    return figure, panels
