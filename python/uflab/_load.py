"""`load`, which reads a results file or a configuration's study."""

from __future__ import annotations

import os
import warnings
from pathlib import Path

from ._errors import InputError
from ._results import Results


def load(path: str | os.PathLike[str]) -> Results:
    """Reads one results file. Raises `InputError` if it is missing, foreign, damaged or too new."""
    file = Path(path)
    # The program keeps the parts beside a link's target.
    parts = Path(os.path.realpath(file) + ".parts")
    if os.path.isdir(parts) and any(parts.glob("*.h5")):
        advice = f"{parts} holds unmerged runs; `uflab merge -o OUT {file}` joins them"
        if not file.exists():
            raise InputError(f"{file}: not written yet, but {advice}")
        warnings.warn(f"some runs are left out: {advice}", stacklevel=2)
    return Results(file)
