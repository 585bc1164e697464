"""What the user has chosen about the figures."""

from __future__ import annotations

from dataclasses import dataclass

from .._analysis.curves import CLOCKS, Clock
from .._errors import InputError

CHOICES = {
    "x": list(CLOCKS),
    "y": ["gap", "cost"],
    "scale": ["log", "log-y", "linear"],
    "average": ["median", "mean"],
}


@dataclass(frozen=True)
class Options:
    """Where `x` or `scale` is None, each kind of figure has its own."""

    x: str | None = None
    y: str = "gap"
    scale: str | None = None
    average: str = "median"
    # Each instance gets a figure of its own.
    separate: bool = False
    # A figure that is too tall for a page is split.
    in_parts: bool = True

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            value = getattr(self, name)
            if value not in (*choices, getattr(Options, name)):
                raise InputError(f"the option {name} must be {', '.join(choices[:-1])} or "
                                 f"{choices[-1]}, not {value!r}")

    def clocks(self, *usual: Clock) -> list[Clock]:
        return list(usual) if self.x is None else [CLOCKS[self.x]]

    def has_log_values(self, usual: bool = True) -> bool:
        return usual if self.scale is None else self.scale != "linear"

    def has_log_time(self, usual: bool = True) -> bool:
        return usual if self.scale is None else self.scale == "log"
