"""`load`, which reads a results file or a configuration's study."""

from __future__ import annotations

import os
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path

from ._errors import InputError
from ._program import call_program, find_program
from ._results import Results


def load(path: str | os.PathLike[str], file: str | os.PathLike[str] | None = None, *,
         instances: str | Iterable[str] | None = None,
         algorithms: str | Iterable[str] | None = None,
         rename: Mapping[str, str] | None = None) -> Results:
    """Reads a results file, with all that a running job has saved so far.

    If `path` is a configuration, the results are exactly its study, from its usual results file
    or from `file`. The keywords choose and rename as the options of `uflab report` do. Raises
    `InputError` if a file is missing, foreign, damaged or too new, or if a choice matches nothing.
    """
    files = [os.fspath(name) for name in (path, file) if name is not None]
    flags = choice_flags(instances, algorithms, rename)
    is_study = files[0].lower().endswith((".toml", ".toml.gz", ".toml.bz2"))
    if file is not None and not is_study:
        raise InputError(f"{path}: only a configuration can come before a results file")
    if not is_study and not flags and not _needs_merging(Path(path)):
        return Results(Path(path))
    # The program owns the rules for merging and choosing, and computes the summary.
    with tempfile.TemporaryDirectory() as folder:
        merged = Path(folder, "results.h5")
        call_program(["merge", "--overwrite", f"--output={merged}", *flags, "--", *files])
        return Results(merged)


def choice_flags(instances: str | Iterable[str] | None, algorithms: str | Iterable[str] | None,
                 rename: Mapping[str, str] | None) -> list[str]:
    flags = []
    for option, chosen in ("instances", instances), ("algorithms", algorithms):
        if chosen is None:
            continue
        patterns = [chosen] if isinstance(chosen, str) else list(chosen)
        if not patterns:
            raise InputError(f"the list of {option} is empty, so it matches nothing")
        flags += [f"--{option}={pattern}" for pattern in patterns]
    return flags + [f"--rename={old}={new}" for old, new in (rename or {}).items()]


def _needs_merging(file: Path) -> bool:
    """Whether the file has parts, and the program is there to merge them."""
    # The program keeps the parts beside a link's target.
    parts = Path(os.path.realpath(file) + ".parts")
    if not os.path.isdir(parts) or not any(parts.glob("*.h5")):
        return False
    try:
        find_program()
    except RuntimeError:
        advice = f"{parts} holds unmerged runs; `uflab merge -o OUT {file}` joins them"
        if not file.exists():
            raise InputError(f"{file}: not written yet, but {advice}") from None
        warnings.warn(f"some runs are left out: {advice}", stacklevel=3)
        return False
    return True
