"""Panels and legends, placed in inches: Matplotlib's layout engines would double the time.

Every length here is for uflab's own style, and is scaled to the sizes of the style in force.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path

from .figure import StyledFigure
from .style import GREY, Styles
from .style_file import OUR_SETTINGS, TICK_TO_FONT_SIZE, points

MARGIN = 0.1
LEFT_OF_PANEL = 0.44
BELOW_PANEL = 0.24
ABOVE_PANEL = 0.2
AXIS_LABEL = 0.18
LEGEND_ROW = 0.17

PANEL_HEIGHTS = {1: 2.8, 2: 2.0, 3: 1.15}  # By the number of columns.
LEAST_COLUMN_WIDTH = 2.2
MOST_GRID_HEIGHT = 8.2
# Drawing takes most of the command's time, and nobody reads further.
MAX_INSTANCES_DRAWN = 150

LEGEND, LABEL, TITLE = "legend.fontsize", "axes.labelsize", "axes.titlesize"
X_TICKS, Y_TICKS = "xtick.labelsize", "ytick.labelsize"


class Chart(NamedTuple):
    """`name` is the stem of its files. A user's text gets into it only through `file_names`."""

    name: str
    title: str
    figure: Figure


def figure_width() -> float:
    return float(rcParams["figure.figsize"][0])


def scaled(inches: float, text: str = "font.size") -> float:
    """A length that makes room for the text whose size the setting `text` gives."""
    ours = float(OUR_SETTINGS["font.size"])
    return inches * points(text) / (ours * TICK_TO_FONT_SIZE if "tick" in text else ours)


def text_width(texts: Iterable[str], size: str = "font.size") -> float:
    """The width of the widest text, in inches. For the numbers on an axis, it is generous."""
    font = FontProperties(size=scaled(OUR_SETTINGS["font.size"], size))
    measure = text_to_path.get_text_width_height_descent
    return float(max((measure(text, font, ismath=False)[0] for text in texts), default=0)) / 72


def fitted(text: str, inches: float, size: str = "font.size") -> str:
    """On one line, and cut in the middle if it is too wide: names tend to differ at the end."""
    whole = line = "".join(letter if letter.isprintable() else " " for letter in text)
    kept = len(whole) // 2
    while (width := text_width([line], size)) > inches and kept > 1:
        kept = max(1, min(kept - 1, int(kept * inches / width)))
        line = whole[:kept] + "…" + whole[-kept:]
    return line


def wrapped(text: str, inches: float, size: str = "font.size") -> list[str]:
    lines: list[str] = []
    for word in text.split():
        if lines and text_width([f"{lines[-1]} {word}"], size) <= inches:
            lines[-1] += " " + word
        else:
            lines.append(fitted(word, inches, size))
    return lines


class Header:
    """The legend at the top of a figure, and below it a note on what the figure leaves out."""

    def __init__(self, legend: Styles, note: str = "") -> None:
        spaces = ("handlelength", "handletextpad", "columnspacing")
        key = (sum(rcParams[f"legend.{space}"] for space in spaces) + 0.5) * points(LEGEND) / 72
        width = figure_width()
        self._styles = list(legend.values())
        self._labels = [fitted(label, width - key, LEGEND) for label in legend]
        columns = max(1, int(width / (text_width(self._labels, LEGEND) + key)))
        self._rows = math.ceil(len(legend) / columns)
        self._note = wrapped(note, width - 2 * MARGIN, LEGEND)
        self.height = (self._rows + len(self._note)) * scaled(LEGEND_ROW, LEGEND) + MARGIN

    def above(self, height: float) -> Figure:
        """Makes a figure with `height` inches free below this header."""
        figure = StyledFigure(figure_width(), round(height + self.height, 6))
        if self._styles:
            keys = [Line2D([], [], **style.line) for style in self._styles]
            box = figure.legend(keys, ["?"] * len(keys), loc="upper center",
                                ncols=math.ceil(len(keys) / self._rows))
            # Set afterwards, because `legend` drops a label that starts with an underscore.
            for text, label in zip(box.get_texts(), self._labels):
                text.set_text(label)
        if self._note:
            figure.text(0.5, (height + MARGIN / 3) / figure.get_figheight(), "\n".join(self._note),
                        ha="center", va="bottom", color=GREY, size=points(LEGEND))
        return figure


def add_axes(figure: Figure, left: float, bottom: float, width: float, height: float) -> Axes:
    across, up = figure.get_size_inches()
    return figure.add_axes((left / across, bottom / up, width / across, height / up))


def inches_of(axes: Axes) -> tuple[float, float]:
    return axes.bbox.width / axes.figure.dpi, axes.bbox.height / axes.figure.dpi


def most_columns() -> int:
    return max(1, min(int(figure_width() / scaled(LEAST_COLUMN_WIDTH)), max(PANEL_HEIGHTS)))


def panels_per_figure() -> int:
    columns = most_columns()
    return columns * max(1, int(MOST_GRID_HEIGHT / (_panel_height(columns) + _between_rows())))


def panel_grid(
    titles: Sequence[str], x_label: str, y_label: str, header: Header
) -> tuple[Figure, list[Axes]]:
    """A panel per title, with the axis labels on the outer ones."""
    columns = min(2 if len(titles) == 4 else len(titles), most_columns())
    rows = math.ceil(len(titles) / columns)
    label, beside = scaled(AXIS_LABEL, LABEL), scaled(LEFT_OF_PANEL, Y_TICKS)
    below = scaled(BELOW_PANEL, X_TICKS)
    width = (figure_width() - MARGIN - label) / columns - beside
    height = _panel_height(columns)
    if len(titles) == 1 and rcParams["figure.figsize"] != OUR_SETTINGS["figure.figsize"]:
        # A size that the user chose is kept, unless the legend would take a third of the panel.
        rest = _height_under(header.height)
        height = rest if rest >= height * 2 / 3 else height
    row_height = height + _between_rows()
    figure = header.above(rows * row_height + label)
    panels = []
    for place, title in enumerate(titles):
        row, column = divmod(place, columns)
        left = label + beside + column * (width + beside)
        axes = add_axes(figure, left, label + below + (rows - 1 - row) * row_height, width, height)
        axes.set_title(fitted(title, width + MARGIN, TITLE))
        axes.grid(True)
        axes.set_xlabel(x_label if place + columns >= len(titles) else "")
        room = height + 2 * scaled(ABOVE_PANEL, TITLE)
        axes.set_ylabel(fitted(y_label, room, LABEL) if column == 0 else "")
        axes.xaxis.set_label_coords(0.5, -below / height)
        axes.yaxis.set_label_coords(-beside / width, 0.5)
        panels.append(axes)
    return figure, panels


def _between_rows() -> float:
    return scaled(BELOW_PANEL, X_TICKS) + scaled(ABOVE_PANEL, TITLE)


def _height_under(header: float) -> float:
    """The height of a lone panel in a figure of the style's size."""
    height = float(rcParams["figure.figsize"][1])
    return height - header - _between_rows() - scaled(AXIS_LABEL, LABEL)


def _panel_height(columns: int) -> float:
    alone = _height_under(scaled(LEGEND_ROW, LEGEND) + MARGIN)
    return round(alone * PANEL_HEIGHTS[columns] / PANEL_HEIGHTS[1], 6)
