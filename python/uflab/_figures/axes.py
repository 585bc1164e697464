"""The scales of axes."""

from __future__ import annotations

import math
import re

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullLocator, ScalarFormatter
from numpy.typing import ArrayLike

from .._analysis.curves import Floats
from .layout import LABEL, X_TICKS, Y_TICKS, fitted, inches_of, scaled, text_width

GAP_LABEL = "Gap (%)"
MOST_TICKS = 6
# The inches that a number needs along an axis.
X_TICK_ROOM = 0.4
Y_TICK_ROOM = 0.22
# Outside these powers of ten, the numbers on an axis share a factor, to fit the margin.
PLAIN_POWERS = {"x": (-4, 6), "y": (-3, 5)}
# Beyond this ratio, the numbers of a logarithmic axis can't share one power of ten.
WIDEST_PLAIN_RATIO = 300
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def _round_numbers(low: float, high: float) -> list[float]:
    """1, 2 and 5 times the powers of ten, from well below `low` to well above `high`."""
    powers = range(math.floor(math.log10(low)) - 1, math.ceil(math.log10(high)) + 2)
    return [float(f"{digit}e{power}") for power in powers for digit in (1, 2, 5)]


def _gap_ticks(low: float, high: float, most: int) -> dict[float, str]:
    """At most `most` round values in the range, with their labels."""
    values = [value for value in _round_numbers(low, high) if low <= value <= high]
    if len(values) > most:
        decades = [value for value in values if f"{value:e}".startswith("1")]
        values = decades[::math.ceil(len(decades) / most)]
    if all(1e-3 <= value <= 1e4 for value in values):
        return {value: f"{value:g}" for value in values}
    return {value: _power_text(value) for value in values}


def _power_text(value: float) -> str:
    digit, power = f"{value:.0e}".split("e")
    return ("" if digit == "1" else digit + "×") + "10" + str(int(power)).translate(SUPERSCRIPTS)


def set_time_axis(axes: Axes, grid: Floats, is_log: bool = True) -> Floats:
    """Returns the grid's positions."""
    if not is_log:
        PlainScale(grid, is_log=False).apply(axes, "x")
        axes.xaxis.get_major_locator().set_params(integer=bool((grid % 1 == 0).all()))
        return grid
    positions = np.log10(grid)
    # It takes two ticks to read a scale.
    first, last = min(positions[0], math.floor(positions[-1]) - 1), positions[-1]
    powers = range(math.ceil(first), math.floor(last) + 1)
    powers = powers[::math.ceil(len(powers) / MOST_TICKS)]
    axes.set_xticks(powers, [_power_text(10.0 ** power) for power in powers])
    margin = 0.03 * (last - first)
    axes.set_xlim(first - margin, last + margin)
    return positions


def set_value_axis(axes: Axes, key: str, values: list[str]) -> None:
    """An x axis with a parameter's values at 0, 1, 2 and so on. As many are labelled as fit."""
    width, _ = inches_of(axes)
    labels = [fitted(value, width / min(len(values), 4) / 1.06, X_TICKS) for value in values]
    stride = max(1, math.ceil(1.05 * len(labels) * text_width(labels, X_TICKS) / width))
    axes.set_xticks(range(0, len(labels), stride), labels[::stride])
    axes.set(xlim=(-0.5, len(labels) - 0.5), xlabel=fitted(key, width, LABEL))


def set_share_axis(axes: Axes) -> None:
    axes.set_yticks([0, 0.25, 0.5, 0.75, 1], ["0", "25", "50", "75", "100"])
    axes.set_ylim(-0.04, 1.04)


class GapScale:
    """Logarithmic on either side of zero. Zero, and infinity if need be, lie beyond a break.

    Matplotlib has no such scale, so the data is drawn at `positions` on a linear axis.
    """

    def __init__(self, gaps: ArrayLike) -> None:
        values = np.ravel(gaps)
        nonzero = values[np.isfinite(values) & (values != 0)]
        sizes = np.abs(nonzero)
        least, most = (sizes.min(), sizes.max()) if len(sizes) else (1, 1)
        bounds = _round_numbers(least, most)
        self._low = max(bound for bound in bounds if bound <= least)
        self._high = min(bound for bound in bounds if bound >= most)
        self._decades = math.log10(self._high) - math.log10(self._low)
        self._signs = np.unique(np.sign(nonzero))
        self._break = max(self._decades, 0.3) * 0.2 * max(len(self._signs), 1)
        self._has_infinity = bool(np.isposinf(values).any())

    def positions(self, gaps: ArrayLike) -> Floats:
        decades = np.log10(np.maximum(np.abs(gaps), self._low)) - np.log10(self._low)
        beyond_break = np.minimum(decades, self._decades + self._break)
        return np.asarray(np.sign(gaps) * (self._break + beyond_break))

    def apply(self, axes: Axes, direction: str, most_ticks: int = MOST_TICKS) -> None:
        """Marks the "x" or "y" axis."""
        ticks = {0.0: "0"}
        for sign in self._signs:
            side = _gap_ticks(self._low, self._high, max(1, most_ticks // len(self._signs)))
            ticks |= {sign * size: ("−" if sign < 0 else "") + text for size, text in side.items()}
        if self._has_infinity:
            ticks[math.inf] = "∞"
        ends = self.positions([*ticks, *(self._signs * self._high)])
        margin = 0.06 * (np.ptp(ends) or 1)
        limits = (ends.min() - margin, ends.max() + margin if ends.any() else 1)
        getattr(axes, f"set_{direction}ticks")(self.positions(list(ticks)), list(ticks.values()))
        getattr(axes, f"set_{direction}lim")(limits)
        self._mark_breaks(axes, direction)

    def _mark_breaks(self, axes: Axes, direction: str) -> None:
        breaks = list(self._signs * self._break / 2)
        if self._has_infinity:
            breaks.append(self._decades + 1.5 * self._break)
        edge = [0] * len(breaks)
        axes.plot(
            *((breaks, edge) if direction == "x" else (edge, breaks)),
            transform=getattr(axes, f"get_{direction}axis_transform")(),
            marker=[(-1, -1), (1, 1)], mew=0.7, ms=5, color="black", ls="none", clip_on=False,
        )


class PlainScale:
    """One of Matplotlib's own scales, which has no place for infinity."""

    def __init__(self, values: ArrayLike, is_log: bool) -> None:
        finite = np.ravel(values)[np.isfinite(values).ravel()]
        self._ends = np.array([finite.min(), finite.max()] if len(finite) else [0, 1], float)
        self._is_log = is_log

    def positions(self, values: ArrayLike) -> Floats:
        return np.where(np.isfinite(values), values, np.nan)

    def apply(self, axes: Axes, direction: str) -> None:
        """Marks the "x" or "y" axis."""
        width, height = inches_of(axes)
        if direction == "x":
            axis, steps = axes.xaxis, width / scaled(X_TICK_ROOM, X_TICKS)
        else:
            axis, steps = axes.yaxis, height / scaled(Y_TICK_ROOM, Y_TICKS)
        low, high = self._limits()
        axes.set(**{f"{direction}scale": "log" if self._is_log else "linear"})
        axes.set(**{f"{direction}lim": (low, high)})
        axis.set_minor_locator(NullLocator())
        if self._is_log and high > 5 * low:
            axis.set_ticks(list(_gap_ticks(low, high, MOST_TICKS + 1)))
        else:
            axis.set_major_locator(MaxNLocator(np.clip(int(steps), 2, 8), steps=[1, 2, 2.5, 5, 10]))
        numbers = _Numbers()
        numbers.set_powerlimits(PLAIN_POWERS[direction])
        axis.set_major_formatter(numbers)

    def _limits(self) -> Floats:
        ends = np.log(self._ends) if self._is_log else self._ends
        span = np.ptp(ends) or (1 if self._is_log else abs(ends[0]) or 1)
        limits = ends + np.array([-0.04, 0.04]) * span
        return np.asarray(np.exp(limits) if self._is_log else limits)


class _Numbers(ScalarFormatter):  # type: ignore[misc]
    """Writes the numbers' common factor as ×10⁷, where Matplotlib has 1e7."""

    def get_offset(self) -> str:
        text = super().get_offset().replace("−", "-")
        return re.sub(r"^1e-?\d+", lambda power: "×" + _power_text(float(power[0])), text)


def scale_for(values: ArrayLike, is_log: bool) -> GapScale | PlainScale:
    """For costs and other values whose axis needn't reach down to zero."""
    finite = np.ravel(values)[np.isfinite(values).ravel()]
    if is_log and not (len(finite) and 0 < finite.max() < WIDEST_PLAIN_RATIO * finite.min()):
        return GapScale(values)
    return PlainScale(values, is_log)
