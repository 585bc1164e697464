"""A figure that keeps its style once it has been handed to the user."""

from __future__ import annotations

import io
from typing import Any

import matplotlib
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

# Matplotlib looks these up when it draws or saves, which may be long after the figure was made.
DRAWING = ("axes.", "font.", "grid.", "lines.", "text.", "xtick.", "ytick.")
SAVING = ("pdf.", "ps.", "savefig.", "svg.")

NOTEBOOK_PIXELS_PER_INCH = 110


class StyledFigure(Figure):  # type: ignore[misc]
    """It is unknown to pyplot, so it needs no backend, and a notebook shows it only as a value."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__(figsize=(width, height))
        self._drawing_settings = _current(DRAWING)
        self._saving_settings = _current(SAVING)

    def draw(self, renderer: Any) -> None:
        with matplotlib.rc_context(self._drawing_settings):
            super().draw(renderer)

    def savefig(self, fname: Any, **options: Any) -> None:
        # PdfPages embeds its fonts when it is closed, by the settings that the user has then.
        saving = {} if isinstance(fname, PdfPages) else self._saving_settings
        with matplotlib.rc_context(self._drawing_settings | saving):
            super().savefig(fname, **options)

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        """Without it, a notebook that hasn't used pyplot would show only a line of text."""
        png = io.BytesIO()
        self.savefig(png, format="png", dpi=2 * NOTEBOOK_PIXELS_PER_INCH)
        return png.getvalue(), {"width": round(self.get_figwidth() * NOTEBOOK_PIXELS_PER_INCH)}


def _current(groups: tuple[str, ...]) -> dict[str, Any]:
    return {key: matplotlib.rcParams[key] for key in matplotlib.rcParams if key.startswith(groups)}
