"""Logarithmic axes. Data is placed on a plain axis, so that zero and infinity can have a place."""

import math

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .._analysis.curves import Floats

GAP_LABEL = "Gap (%)"
MOST_TICKS = 6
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


def set_time_axis(axes: Axes, grid: Floats) -> Floats:
    """Returns the grid's positions."""
    positions = np.log10(grid)
    # It takes two ticks to read a scale.
    first, last = min(positions[0], math.floor(positions[-1]) - 1), positions[-1]
    powers = range(math.ceil(first), math.floor(last) + 1)
    powers = powers[::math.ceil(len(powers) / MOST_TICKS)]
    axes.set_xticks(powers, [_power_text(10.0 ** power) for power in powers])
    margin = 0.03 * (last - first)
    axes.set_xlim(first - margin, last + margin)
    return positions


def set_share_axis(axes: Axes) -> None:
    axes.set_yticks([0, 0.25, 0.5, 0.75, 1], ["0", "25", "50", "75", "100"])
    axes.set_ylim(-0.04, 1.04)


class GapScale:
    """Logarithmic on either side of zero. Zero, and infinity if need be, lie beyond a break."""

    def __init__(self, gaps: ArrayLike) -> None:
        values = np.ravel(gaps)
        nonzero = values[np.isfinite(values) & (values != 0)]
        sizes = np.abs(nonzero)
        least, most = (sizes.min(), sizes.max()) if len(sizes) else (1, 1)
        bounds = _round_numbers(least, most)
        self._low = max(bound for bound in bounds if bound <= least)
        self._high = min(bound for bound in bounds if bound >= most)
        self._decades = math.log10(self._high / self._low)
        self._signs = np.unique(np.sign(nonzero))
        self._break = max(self._decades, 0.3) * 0.2 * max(len(self._signs), 1)
        self._has_infinity = bool(np.isinf(values).any())

    def positions(self, gaps: ArrayLike) -> Floats:
        decades = np.log10(np.maximum(np.abs(gaps), self._low) / self._low)
        beyond_break = np.minimum(decades, self._decades + self._break)
        return np.asarray(np.sign(gaps) * (self._break + beyond_break))

    def apply(self, axes: Axes, direction: str, most_ticks: int = MOST_TICKS) -> None:
        """Marks the "x" or "y" axis."""
        ticks = {0.0: "0"}
        for sign in self._signs:
            side = _gap_ticks(self._low, self._high, most_ticks // len(self._signs))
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
