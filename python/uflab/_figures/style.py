"""The look of each algorithm in a figure."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes

from .._analysis.curves import GRID_POINTS, Floats

GREY = "#666666"
LIGHT_GREY = "#b4b4b4"

DASHES = ("-", "--", ":", "-.")
MARKERS = "os^Dv<>PXph*"


def _colours() -> list[Any]:
    return list(rcParams["axes.prop_cycle"].by_key()["color"])


class Style(NamedTuple):
    """How the algorithm at this place in the study is drawn."""

    place: int

    @property
    def colour(self) -> Any:
        return _colours()[self.place % len(_colours())]

    @property
    def point(self) -> dict[str, Any]:
        return {"color": self.colour, "marker": MARKERS[self.place % len(MARKERS)], "ls": "none"}

    @property
    def line(self) -> dict[str, Any]:
        return self.point | {"ls": DASHES[self.place // len(_colours()) % len(DASHES)]}


Styles = dict[str, Style]


def assign_styles(labels: Sequence[str]) -> Styles:
    return {label: Style(place) for place, label in enumerate(labels)}


def draw_curve(axes: Axes, x: Floats, y: Floats, style: Style) -> None:
    """A marker ends the curve. The others are staggered, so that equal curves all show."""
    drawn = np.flatnonzero(np.isfinite(y))
    # The points may crowd at the start, so markers go by their places along the axis.
    steps = np.linspace(x[0], x[-1], min(len(x), GRID_POINTS))
    spacing = max(1, len(steps) // 3)
    places = steps[(11 * style.place + 20) % spacing::spacing]
    nearest = np.abs(x[:, None] - places).argmin(axis=0)
    marked = [*np.intersect1d(nearest, drawn), *drawn[-1:]]
    axes.plot(x, y, markevery=marked, **style.line)
