"""Turns a workbook's sheet into text, with a line for each row. The program calls `main`."""

from __future__ import annotations

import contextlib
import datetime
import json
import re
import sys
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils import column_index_from_string

from ._cells import row_text
from ._errors import InputError

# Neither the archive's parts nor the sheet's text may be larger.
MOST_BYTES = 256 * 2**20
TOO_LARGE = "it unpacks to more than 256 MiB, which is the limit for a workbook; save it as CSV"
UNSAVED = "#FORMULA WITH NO SAVED RESULT"


class NoSheet(InputError):
    def __init__(self, message: str, sheets: list[str]) -> None:
        super().__init__(message)
        self.sheets = sheets


def _check_archive(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        names = archive.namelist()
        # zipfile unpacks no more of a part than the size that is stated for it.
        size = sum(part.file_size for part in archive.infolist())
    if any(name.lower().endswith(".shp") for name in names):
        raise InputError("this is a zip archive with a shapefile. Unpack it, and convert that with "
                         "GDAL: ogr2ogr -f GeoJSON -t_srs EPSG:4326 NAME.geojson NAME.shp")
    if "xl/workbook.xml" not in names:
        raise InputError("this is a zip archive, but no xlsx workbook; save its table as CSV")
    if size > MOST_BYTES:
        raise InputError(TOO_LARGE)


@contextlib.contextmanager
def _sheets(path: Path, with_results: bool) -> Iterator[dict[str, Any]]:
    # Given a name, openpyxl would go by its ending.
    with path.open("rb") as file:
        book = openpyxl.load_workbook(file, read_only=True, data_only=with_results,
                                      keep_links=False)
        for sheet in book.worksheets:
            # Some programs state a wrong size, which would cut the sheet short.
            sheet.reset_dimensions()
        yield {sheet.title: sheet for sheet in book.worksheets}


def _choose(sheets: dict[str, Any], wanted: str) -> str:
    named = [name for name in sheets if name.lower() == wanted.lower()]
    if named:
        return named[0]
    filled = [name for name, sheet in sheets.items() if sheet.sheet_state == "visible"
              and any(value is not None for row in sheet.values for value in row)]
    listed = ", ".join(map(repr, filled))
    if wanted:
        raise InputError(f"there is no sheet {wanted!r}; the sheets with cells are {listed}")
    if len(filled) > 1:
        raise NoSheet(f"it has the sheets {listed}", filled)
    if not filled:
        raise InputError("the workbook is empty")
    return filled[0]


def _plain(value: object) -> object:
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date()
    return value


def _rows(sheet: Any) -> tuple[list[list[object]], list[tuple[int, int]]]:
    """Returns the values, and the places of the formulas."""
    rows: list[list[object]] = []
    formulas = []
    cells = 0
    for row in sheet.iter_rows():
        formulas += [(len(rows), k) for k, cell in enumerate(row) if cell.data_type == "f"]
        values = [_plain(cell.value) for cell in row]
        while values and values[-1] is None:
            values.pop()
        rows.append(values)
        # A file of a few bytes may have cells far to the right, or far down.
        cells += len(row) + 8
        if cells > MOST_BYTES // 8:
            raise InputError(TOO_LARGE)
    return rows, formulas


def _put_results(sheet: Any, rows: list[list[object]], formulas: list[tuple[int, int]]) -> None:
    """A formula with no saved result stays text, which is refused where a number is needed."""
    results = [[(cell.value, cell.data_type) for cell in row] for row in sheet.iter_rows()]
    for line, column in formulas:
        value, kind = results[line][column]
        is_saved = value is not None or kind == "str"
        rows[line][column] = _plain(value) if is_saved else UNSAVED


def _fill_merged(sheet: Any, rows: list[list[object]]) -> None:
    """A cell that is merged downwards gives its value to each of its rows."""
    # When openpyxl only reads, it has no public way to the merged cells.
    with sheet._get_source() as source:
        merged = re.findall(rb'mergeCell ref="([A-Z]{1,3})(\d+):\1(\d+)"', source.read())
    room = MOST_BYTES // 8
    for letters, first, last in merged:
        column = column_index_from_string(letters.decode()) - 1
        spanned = rows[int(first) - 1:int(last)]
        if (room := room - len(spanned) * (column + 1)) < 0:
            raise InputError(TOO_LARGE)
        if spanned and column < len(spanned[0]):
            for row in filter(None, spanned[1:]):
                row += [None] * (column + 1 - len(row))
                row[column] = spanned[0][column]


def sheet_text(path: Path, wanted: str) -> str:
    _check_archive(path)
    with _sheets(path, with_results=False) as sheets:
        name = _choose(sheets, wanted)
        rows, formulas = _rows(sheets[name])
        if formulas:
            with _sheets(path, with_results=True) as saved:
                _put_results(saved[name], rows, formulas)
        _fill_merged(sheets[name], rows)
    while rows and not rows[-1]:
        rows.pop()
    width = max(map(len, rows), default=0)
    lines = []
    size = 0
    for row in rows:
        lines.append(row_text(row) + "\t" * (width - max(1, len(row))) + "\n")
        size += len(lines[-1])
        if size > MOST_BYTES:
            raise InputError(TOO_LARGE)
    return "".join(lines)


def main() -> int:
    """The arguments are the workbook, a sheet or "", and files for its text and a report."""
    workbook, wanted, table, report = sys.argv[1:]
    said: dict[str, object] = {}
    # openpyxl warns of styles and extensions that it doesn't know, none of which matter here.
    warnings.simplefilter("ignore")
    try:
        text = sheet_text(Path(workbook), wanted)
    except InputError as error:
        said = {"fault": str(error), "sheets": error.sheets if isinstance(error, NoSheet) else []}
    except Exception as error:  # A damaged file can make openpyxl raise almost anything.
        said = {"fault": f"the workbook is damaged: {error!r:.200}"}
    else:
        if UNSAVED in text:
            said = {"remark": "a formula has no saved result; open the workbook and save it"}
        Path(table).write_text(text, encoding="utf-8", errors="replace")
    Path(report).write_text(json.dumps(said, ensure_ascii=False), "utf-8", errors="replace")
    return 0
