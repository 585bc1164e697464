"""Writes an answer's tables as a workbook. `uflab solve -o FILE.xlsx` calls `main`."""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.utils import get_column_letter

MOST_ROWS = 1_048_576


def _cell(sheet: Any, value: object) -> object:
    if not isinstance(value, str):
        return value
    cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value))
    # Otherwise a name that starts with "=" would be a formula.
    cell.data_type = "s"
    return cell


def _rows(table: list[dict[str, Any]] | dict[str, Any]) -> list[list[object]]:
    if isinstance(table, list):
        return [list(table[0]), *(list(row.values()) for row in table)] if table else [[]]
    return [["item", "value"], *([key, each] for key, value in table.items()
                                 for each in (value if isinstance(value, list) else [value]))]


def main() -> int:
    """The arguments are the tables' JSON file and the workbook. Returns the exit status."""
    source, target = map(Path, sys.argv[1:])
    tables = json.loads(source.read_text(encoding="utf-8"))
    if max(map(len, tables.values())) >= MOST_ROWS:
        print(f"uflab: a sheet has room for {MOST_ROWS:,} rows; write a CSV file", file=sys.stderr)
        return 1
    book = openpyxl.Workbook(write_only=True)
    try:
        for name, table in tables.items():
            sheet = book.create_sheet(name)
            rows = _rows(table)
            sheet.freeze_panes = "A2"
            for number, column in enumerate(zip(*rows[:200]), start=1):
                letters = max(len(str(value)) for value in column)
                sheet.column_dimensions[get_column_letter(number)].width = min(letters + 2, 40)
            for row in rows:
                sheet.append([_cell(sheet, value) for value in row])
        book.save(target)
    except OSError as error:
        print(f"uflab: {error}", file=sys.stderr)
        return 1
    return 0
