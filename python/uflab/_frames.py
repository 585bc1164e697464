"""Data frames on their way into `read` and `solve`, and out of a solution."""

from __future__ import annotations

import sys
import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from ._cells import row_text
from ._errors import InputError

if TYPE_CHECKING:
    import pandas as pd


def is_pandas(value: object, *kinds: str) -> bool:
    """Leaves pandas unloaded if the caller hasn't loaded it."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and any(isinstance(value, getattr(pandas, kind)) for kind in kinds)


def frame_text(table: pd.DataFrame | pd.Series, unnamed: str) -> bytes:
    """The table with its index as its first columns. A series with no name is called `unnamed`."""
    frame = table.to_frame(table.name or unnamed) if is_pandas(table, "Series") else table
    if frame.columns.nlevels > 1:
        raise InputError("a data frame must have one level of column labels")
    index = frame.index.to_frame(index=False)
    columns = [_values(part.iloc[:, k]) for part in (index, frame) for k in range(part.shape[1])]
    header = [*(name or "" for name in frame.index.names), *frame.columns]
    return "\n".join(map(row_text, [header, *zip(*columns), []])).encode(errors="replace")


def _values(column: pd.Series) -> Any:
    values = column.tolist()
    # A float32 of 0.1 is meant as 0.1, and not as 0.10000000149.
    if column.dtype.kind == "f" and column.dtype.itemsize < 8:
        values = column.to_numpy(np.float32, na_value=np.nan).astype(str).astype(float).tolist()
    return [None if missing else value for value, missing in zip(values, column.isna())]


def aligned(fixed: pd.Series, service: pd.DataFrame) -> tuple[pd.Series, pd.DataFrame]:
    """Puts the fixed costs in the order of the sites, which become the frame's rows."""
    if fixed.index.equals(service.index):
        return fixed, service
    labels = _labels(fixed.index)
    for frame in (service, service.T):
        sites = _labels(frame.index)
        # Row numbers on one side only match the other's columns by chance.
        if frame is not service and _is_numbering(fixed.index) and len(fixed) == len(service):
            break
        if len(set(labels)) == len(labels) and sorted(labels) == sorted(sites):
            place = {label: k for k, label in enumerate(labels)}
            return fixed.iloc[[place[site] for site in sites]], frame
    if _is_numbering(fixed.index) or _is_numbering(service.index):
        return fixed, service
    sites = _labels(service.index)
    if set(labels).isdisjoint(sites + _labels(service.columns)):
        warnings.warn("fixed_costs and service_costs have no label in common, so they are matched "
                      "by position", stacklevel=3)
        return fixed, service
    odd = sorted(set(labels) ^ set(sites))
    cause = f"only one of them has {odd[0]!r}" if odd else "a label is there twice"
    raise InputError(f"fixed_costs and the rows of service_costs can't be aligned: {cause}. To "
                     "match them by position, give fixed_costs.to_numpy()")


def _labels(index: pd.Index) -> list[str]:
    """A header's labels are text where a column's would be numbers, so all are compared as text."""
    return [row_text([label]) for label in index]


def _is_numbering(index: pd.Index) -> bool:
    return index.name is None and list(index) == list(range(len(index)))


def answer_frame(rows: list[dict[str, Any]], index: pd.Index | None) -> pd.DataFrame:
    """`index` is that of the data frame whose rows these are about."""
    import pandas as pd

    frame = pd.DataFrame(rows)
    numbers = ["cost", "demand", "distance", "capacity", "fixed_cost", "service_cost"]
    frame = frame.astype({name: np.float64 for name in numbers if name in frame})
    return frame if index is None else frame.set_axis(index[frame["row"].to_numpy()], axis=0)
