"""Python's values as the cells of a table that the program's readers take."""

from __future__ import annotations

import re
from collections.abc import Iterable

_CONTROLS = re.compile(r"[\x00-\x1f]")
_THREE_DECIMALS = re.compile(r"-?\d+\.\d{3}")


def cell_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        text = float.__repr__(value)
        # With a fourth decimal, 1.234 can't be taken for a number above a thousand.
        return text + "0" if _THREE_DECIMALS.fullmatch(text) else text.removesuffix(".0")
    text = _CONTROLS.sub(" ", str(value))
    return '"' + text.replace('"', '""') + '"' if '"' in text else text


def row_text(values: Iterable[object]) -> str:
    return "\t".join(map(cell_text, values))
