"""What the figures over time share: who has a place on a clock, and a panel of average curves."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from .._analysis.curves import ITERATIONS, Clock, Floats, uncounted
from .._analysis.study import Cell, Study
from .._text import listed
from .axes import GapScale, PlainScale
from .layout import LEGEND_ROW, TITLE, Header, fitted, inches_of, scaled, wrapped
from .style import GREY, Styles, draw_curve

# Inches at the top left of a panel, for a factor such as ×10⁷.
FACTOR_ROOM = 0.3
# The part of a panel's height that a note may take from the curves.
MOST_NOTE_SHARE = 0.6


class Timeline(NamedTuple):
    """The algorithms that can be drawn against a clock, and a sentence on those that can't."""

    clock: Clock
    styles: Styles
    cells: dict[str, dict[str, Cell]]
    note: str

    @property
    def header(self) -> Header:
        return Header(self.styles, self.note)


def timeline(study: Study, styles: Styles, clock: Clock) -> Timeline:
    """Only the algorithms in `styles` are considered."""
    left_out = [label for label in uncounted(study, clock) if label in styles]
    kept = {label: style for label, style in styles.items() if label not in left_out}
    cells = {instance: {label: cell for label, cell in own.items() if label in kept}
             for instance, own in study.cells.items()}
    lack = "no iterations" if clock == ITERATIONS else "no stated count"
    note = f"Not drawn against {clock.name}, having {lack}: {listed(left_out)}." if left_out else ""
    return Timeline(clock, kept, {name: own for name, own in cells.items() if own}, note)


def draw_averages(
    axes: Axes, x: Floats, curves: dict[str, Floats], scale: GapScale | PlainScale, styles: Styles
) -> None:
    """Each of `curves` has rows for a band's lower edge, the average and the upper edge."""
    scale.apply(axes, "y")
    off_scale = [label for label, (_, average, _) in curves.items()
                 if np.isinf(average).any() and np.isnan(scale.positions(average)).all()]
    if off_scale:
        _note_above_curves(axes, f"Infinite throughout: {listed(off_scale)}")
    if isinstance(scale, PlainScale) and _has_factor(axes):
        width, _ = inches_of(axes)
        axes.set_title(fitted(axes.get_title(), width - 2 * scaled(FACTOR_ROOM), TITLE))
    # Many bands must not hide the lines.
    opacity = min(0.2, 0.7 / len(curves))
    for label, rows in curves.items():
        lower, average, upper = scale.positions(rows)
        axes.fill_between(x, lower, upper, color=styles[label].colour, alpha=opacity, linewidth=0)
        draw_curve(axes, x, average, styles[label])
        # A curve has its label so that a user can find it among the figure's lines.
        axes.lines[-1].set_label(label)


def _note_above_curves(axes: Axes, note: str) -> None:
    """Extends the vertical axis, so that the note has the top of the panel to itself."""
    width, height = inches_of(axes)
    lines = wrapped(note, width)
    share = min(len(lines) * scaled(LEGEND_ROW) / height, MOST_NOTE_SHARE)
    _, top = (axes.transScale + axes.transLimits).inverted().transform((0, 1 / (1 - share)))
    axes.set_ylim(top=top)
    axes.text(1, 1, "\n".join(lines), transform=axes.transAxes, ha="right", va="top", color=GREY)


def _has_factor(axes: Axes) -> bool:
    numbers = axes.yaxis.get_major_formatter()
    numbers.set_locs(axes.get_yticks())
    return bool(numbers.get_offset())
