"""Writes names on a map so that none hides a marker, or could be taken for another marker's."""

from dataclasses import dataclass

import numpy as np
import numpy.typing as npt
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

Floats = npt.NDArray[np.float64]

# The sides of a marker that a name may take, the best first.
SIDES = [(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1),
         (0.5, 1), (-0.5, 1), (0.5, -1), (-0.5, -1)]
# Lengths are in points. This much is left free around a name, for its white outline.
GAP = 1.2
# Any other marker that could have the name is at least this much farther from it than its own.
MARGIN = 3


@dataclass
class Name:
    text: str
    position: Floats
    weight: str
    colour: str


@dataclass
class Markers:
    positions: Floats
    radii: Floats
    """Half the width of each."""
    may_be_named: npt.NDArray[np.bool_]


def _gaps(points: Floats, reaches: Floats, middle: Floats, half: Floats) -> Floats:
    """How far each box, given by its middle and its half sizes, is from the name's."""
    return np.asarray(np.hypot(*np.maximum(abs(points - middle) - reaches - half, 0).T))


def write_names(axes: Axes, names: list[Name], markers: Markers) -> list[bool]:
    """Earlier names choose first. Returns for each whether it found room."""
    axes.figure.draw_without_rendering()
    to_points = 72 / axes.figure.dpi
    low, high = axes.get_window_extent().get_points() * to_points
    points = axes.transData.transform(markers.positions) * to_points
    reaches = np.repeat(markers.radii[:, None], 2, axis=1)
    taken = np.empty((0, 2, 2))
    found = []
    for name in names:
        text = axes.annotate(
            name.text, name.position, (0, 0), textcoords="offset points", ha="center", va="center",
            weight=name.weight, color=name.colour, size=7 if len(names) <= 40 else 6, zorder=5,
            in_layout=False, path_effects=[withStroke(linewidth=2, foreground="white")])
        half = text.get_window_extent().size * to_points / 2
        is_own = (markers.positions == name.position).all(axis=1)
        own, radius = points[is_own][0], markers.radii[is_own].max()
        rivals = markers.may_be_named & ~is_own
        for side in SIDES:
            middle = own + np.array(side) * (half + radius + GAP)
            gaps = _gaps(points, reaches, middle, half)
            if ((low < middle - half).all() and (middle + half < high).all()
                    and (gaps[~is_own] >= GAP).all()
                    and (gaps[rivals] >= gaps[is_own].min() + MARGIN).all()
                    and (np.hypot(*(points[rivals] - middle).T) > np.hypot(*(own - middle))).all()
                    and (_gaps(taken[:, 0], taken[:, 1], middle, half) >= GAP).all()):
                text.set_position(middle - own)
                taken = np.append(taken, [[middle, half]], axis=0)
                found.append(True)
                break
        else:
            text.remove()
            found.append(False)
    return found
