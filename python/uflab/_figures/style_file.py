"""Matplotlib's settings: those of uflab.mplstyle, and over them those of the user's file."""

from __future__ import annotations

import re
import warnings
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import matplotlib
import matplotlib.style
from matplotlib.font_manager import FontProperties, findfont

from .._errors import InputError

Settings = dict[str, Any]

# Labels are the user's text, in which $ and _ mean nothing, and layout.py places the panels.
FIXED = {
    "axes.formatter.use_mathtext": False,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
    "text.parse_math": False,
    "text.usetex": False,
}

# It comes with Matplotlib, and has the superscripts and the ∞ that many fonts lack.
FALLBACK_FONT = "DejaVu Sans"

TICK_TO_FONT_SIZE = 7 / 8
TEXT_SIZES = (
    "font.size", "axes.labelsize", "axes.titlesize", "legend.fontsize", "xtick.labelsize",
    "ytick.labelsize",
)
# In heights of the largest text. Anything smaller would be all margins.
LEAST_SIZE = 13, 11


def read_settings(file: Path) -> Settings:
    """Matplotlib's own reader skips a bad line, but that could spoil a paper's figures unseen."""
    try:
        lines = file.read_text(encoding="utf-8-sig", errors="replace").splitlines()
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}") from None
    settings = matplotlib.RcParams()
    for number, line in enumerate(lines, start=1):
        # A comment starts at the first # outside double quotes.
        text = re.sub(r'("[^"]*")|#.*', r"\1", line).strip()
        if not text:
            continue
        key, colon, value = (part.strip() for part in text.partition(":"))
        if not colon:
            raise InputError(f"{file}:{number}: expected a line such as `font.size: 9`")
        try:
            settings[key] = re.sub(r'^"([^"]*)"$', r"\1", value)
        except KeyError:
            raise InputError(f"{file}:{number}: Matplotlib has no setting {key!r}") from None
        except (ValueError, TypeError, RuntimeError) as error:
            raise InputError(f"{file}:{number}: {error}") from None
    return dict(dict.items(settings))


OUR_SETTINGS = read_settings(Path(__file__).with_name("uflab.mplstyle"))


def styled(file: Path | None = None) -> AbstractContextManager[None]:
    """Figures are drawn within this. It ignores the user's matplotlibrc, and restores it after."""
    theirs = {} if file is None else read_settings(file)
    if theirs.get("text.usetex"):
        warnings.warn(f"{file}: text.usetex is ignored, since labels are plain text; "
                      "name TeX's font in font.family instead")
    settings = OUR_SETTINGS | theirs | FIXED
    for key in "xtick.labelsize", "ytick.labelsize":
        settings.setdefault(key, TICK_TO_FONT_SIZE * settings["font.size"])
    if file is not None:
        with matplotlib.style.context(["default", settings]):
            _check_size(file)
            _check_colours(file)
            settings["font.family"] = [*_installed_fonts(file), FALLBACK_FONT]
    context: AbstractContextManager[None] = matplotlib.style.context(["default", settings])
    return context


def points(key: str) -> float:
    """The size that a setting gives to text, whether it is a number or a word such as "small"."""
    return float(FontProperties(size=matplotlib.rcParams[key]).get_size_in_points())


def _check_size(file: Path) -> None:
    largest = max(map(points, TEXT_SIZES))
    width, height = (lines * largest / 72 for lines in LEAST_SIZE)
    given_width, given_height = matplotlib.rcParams["figure.figsize"]
    if not (given_width >= width and given_height >= height):
        raise InputError(f"{file}: with {largest:g}-point text, figure.figsize must be at least "
                         f"{width:.2f}, {height:.2f}")


def _check_colours(file: Path) -> None:
    if "color" not in matplotlib.rcParams["axes.prop_cycle"].keys:
        raise InputError(f"{file}: axes.prop_cycle has no colours")
    if (name := matplotlib.rcParams["image.cmap"]) not in matplotlib.colormaps:
        raise InputError(f"{file}: image.cmap: Matplotlib has no colour map {name!r}")


def _installed_fonts(file: Path) -> list[str]:
    def is_installed(family: str) -> bool:
        try:
            return bool(findfont(FontProperties(family=[family]), fallback_to_default=False))
        except ValueError:
            return False

    families = matplotlib.rcParams["font.family"]
    if installed := list(filter(is_installed, families)):
        return installed
    names = [name for family in families
             for name in matplotlib.rcParams.get(f"font.{family}", [family])]
    raise InputError(f"{file}: Matplotlib finds no font called {' or '.join(names)}")
