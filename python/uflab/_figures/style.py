"""The look of every figure, and of each algorithm in it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from .._analysis.curves import Floats

FONT_POINTS = 8
GREY = "#666666"
LIGHT_GREY = "#b4b4b4"

# Okabe and Ito's colour-blind-safe palette, without its yellow, which is faint on white.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
DASHES = ("-", "--", ":", "-.")
MARKERS = "os^Dv<>PXph*"

SETTINGS = {
    "axes.axisbelow": True,
    "axes.linewidth": 0.6,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlepad": 4,
    "axes.titlesize": FONT_POINTS,
    "axes.titley": 1.0,
    "font.size": FONT_POINTS,
    "grid.color": "#e6e6e6",
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "lines.linewidth": 1.1,
    "lines.markeredgewidth": 0,
    "lines.markersize": 4,
    "pdf.fonttype": 42,  # TrueType; publishers refuse the default, Type 3.
    "savefig.dpi": 200,
    "text.parse_math": False,  # A label's $ is a dollar sign.
    "xtick.labelsize": FONT_POINTS - 1,
    "xtick.major.size": 2.5,
    "xtick.major.width": 0.6,
    "ytick.labelsize": FONT_POINTS - 1,
    "ytick.major.size": 2.5,
    "ytick.major.width": 0.6,
}


class Style(NamedTuple):
    """How the algorithm at this place in the study is drawn."""

    place: int

    @property
    def colour(self) -> str:
        return COLOURS[self.place % len(COLOURS)]

    @property
    def point(self) -> dict[str, Any]:
        return {"color": self.colour, "marker": MARKERS[self.place % len(MARKERS)], "ls": "none"}

    @property
    def line(self) -> dict[str, Any]:
        return self.point | {"ls": DASHES[self.place // len(COLOURS) % len(DASHES)]}


Styles = dict[str, Style]


def assign_styles(labels: Sequence[str]) -> Styles:
    return {label: Style(place) for place, label in enumerate(labels)}


def draw_curve(axes: Axes, x: Floats, y: Floats, style: Style) -> None:
    """A marker ends the curve. The others are staggered, so that equal curves all show."""
    drawn = np.flatnonzero(np.isfinite(y))
    spacing = len(x) // 3
    marked = [*drawn[drawn % spacing == (11 * style.place + 20) % spacing], *drawn[-1:]]
    axes.plot(x, y, markevery=marked, **style.line)
