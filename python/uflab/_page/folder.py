"""The output folder. No file in it is ever deleted."""

import io
import os
from pathlib import Path

import pandas as pd

from .._errors import InputError
from .._figures.layout import Chart

# This is in the head of every page, so that a user's own index.html is never overwritten.
GENERATOR = '<meta name="generator" content="uflab">'


class Folder:
    def __init__(self, path: Path) -> None:
        """Raises `InputError` now, rather than after the drawing, if the folder won't do."""
        self._path = path
        self.page = path / "index.html"
        try:
            path.mkdir(parents=True, exist_ok=True)
        except FileExistsError:
            raise InputError(f"{path}: not a folder") from None
        except OSError as error:
            raise InputError(f"{error.filename}: {error.strerror}") from None
        if not os.access(path, os.W_OK | os.X_OK):
            raise InputError(f"{path}: can't be written to")

    def check_page(self) -> None:
        try:
            earlier = self.page.read_bytes() if self.page.exists() else b""
        except OSError as error:
            raise InputError(f"{error.filename}: {error.strerror}") from None
        if earlier and GENERATOR.encode() not in earlier:
            raise InputError(f"{self.page}: not written by uflab; move it or choose another folder")

    def save_chart(self, chart: Chart) -> bytes:
        """Returns the PNG."""
        # With no date in it, the same results give the same file.
        chart.figure.savefig(self._path / f"{chart.name}.pdf", metadata={"CreationDate": None})
        png = io.BytesIO()
        chart.figure.savefig(png, format="png")
        (self._path / f"{chart.name}.png").write_bytes(png.getvalue())
        return png.getvalue()

    def save_csv(self, name: str, table: pd.DataFrame) -> None:
        safe = table.apply(lambda column: column.map(_spreadsheet_safe))
        safe.to_csv(self._path / name, index=False)


def _spreadsheet_safe(cell: object) -> object:
    is_formula = isinstance(cell, str) and cell.startswith(tuple("=+-@\t\r"))
    return f"'{cell}" if is_formula else cell
