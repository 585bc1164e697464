"""The tables of `uflab report` as data frames. The program computes every figure."""

from __future__ import annotations

import html
import json
import math
import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Union

import pandas as pd

from ._errors import InputError
from ._program import call_program
from ._text import fixed

if TYPE_CHECKING:
    from ._results import Results

_Word = Union[str, "os.PathLike[str]"]


class _TableWithNotes(pd.DataFrame):  # type: ignore[misc]
    """A frame that shows its notes under it. Whatever is computed from it is a plain frame."""

    def __repr__(self) -> str:
        return "\n\n".join([super().__repr__(), *self.attrs.get("notes", [])])

    def _repr_html_(self) -> str | None:
        shown: str | None = super()._repr_html_()
        notes = (f"<p>{html.escape(note)}</p>" for note in self.attrs.get("notes", []))
        return shown and shown + "".join(notes)


def table(
    results: Results,
    *,
    columns: str | Iterable[str] | None = None,
    control: str | None = None,
    holm: str = "all",
    against: _Word | Iterable[_Word] = (),
    rank_quoted: bool = False,
    test: str | None = None,
    digits: int | None = None,
    instances: str | Iterable[str] = (),
    algorithms: str | Iterable[str] = (),
    rename: Mapping[str, str] | None = None,
) -> pd.DataFrame:
    """The wide table of `uflab report`, whose options these are. Raises `InputError` for a bad one.

    There is a row for each instance, and then the rows "All" and "Mean rank" where the command
    prints them. A column is named by an algorithm and a figure, as in `frame["pso", "gap"]`. With
    `test="friedman"` or `"wilcoxon"`, the frame is that test's table instead. Figures have all
    their digits, unless `digits` rounds them; p-values are never rounded. The table's notes are
    shown under it, and are in `frame.attrs["notes"]`.
    """
    if digits is not None and not (isinstance(digits, int) and digits >= 0):
        raise InputError(f"digits must be a whole number of 0 or more, not {digits!r}")
    values = {
        "layout": ["wide"] if test is None else [],
        "test": _words(test),
        "columns": [] if columns is None else [",".join(_words(columns))],
        "control": _words(control),
        "holm": [holm],
        "against": _words(against),
        "instances": _words(instances),
        "algorithms": _words(algorithms),
        "rename": [f"{old}={new}" for old, new in (rename or {}).items()],
    }
    flags = [word for name, own in values.items() for value in own for word in (f"--{name}", value)]
    flags += ["--rank-quoted"] if rank_quoted else []
    with results._as_file() as file:
        report = json.loads(call_program(["report", str(file), "--format=json", *flags]))
    plain = _wide_frame(report) if test is None else pd.DataFrame(report[test])
    frame = _TableWithNotes(plain if digits is None else _rounded(plain, digits))
    frame.attrs["notes"] = report["notes"]
    return frame


def _words(given: _Word | Iterable[_Word] | None) -> list[str]:
    if given is None:
        return []
    words = [given] if isinstance(given, (str, os.PathLike)) else given
    return [os.fspath(word) for word in words]


def _wide_frame(report: dict[str, Any]) -> pd.DataFrame:
    names = [entry["instance"] for entry in report["instances"]]
    rows = [_cells(entry["figures"]) for entry in report["instances"]]
    overall = {own["label"]: own.get("overall", {}) for own in report["algorithms"]}
    for own in report["algorithms"]:
        if "marks" in own and "overall" in own:
            overall[own["label"]]["mark"] = "{better}/{tie}/{worse}".format(**own["marks"])
    mean_ranks = {(own["label"], "rank"): own["mean_rank"]
                  for own in report["algorithms"] if own.get("mean_rank") is not None}
    for name, row in ("All", _cells(overall)), ("Mean rank", mean_ranks):
        if row:
            names.append(name)
            rows.append(row)
    keys = list(rows[0]) if rows else []
    return pd.DataFrame(
        [[row.get(key, math.nan) for key in keys] for row in rows],
        index=pd.Index(names, name="instance"),
        columns=pd.MultiIndex.from_tuples(keys, names=["algorithm", "figure"]),
    )


def _cells(figures: dict[str, dict[str, Any]]) -> dict[tuple[str, str], Any]:
    """JSON has null both for an absent figure and for an infinite one, and lists the latter."""
    cells = {}
    for label, own in figures.items():
        for name, value in own.items():
            if name != "infinite":
                instead = math.inf if name in own.get("infinite", []) else math.nan
                cells[label, name] = instead if value is None else value
    return cells


def _rounded(frame: pd.DataFrame, digits: int) -> pd.DataFrame:
    rounded = frame.copy()
    for key, name in zip(frame, frame.columns.get_level_values(-1)):
        if frame[key].dtype == float and name not in ("p", "p_holm", "friedman_p"):
            rounded[key] = [float(fixed(value, digits)) for value in frame[key]]
    return rounded
