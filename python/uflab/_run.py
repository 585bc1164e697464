"""`run`, which hands an experiment to the program."""

from __future__ import annotations

import contextlib
import os
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path

from ._dictionary import WrittenStudy
from ._errors import InputError
from ._load import load
from ._program import call_program
from ._progress import ProgressLine, read_fields
from ._results import Results


def run(config: str | os.PathLike[str] | Mapping[str, object], *,
        output: str | os.PathLike[str] | None = None, **options: object) -> Results:
    """Runs an experiment, or what is left of it, on this machine's cores, and loads its results.

    `config` is a configuration's path, or a dictionary with its keys, in which "python" may be a
    function. A dictionary is saved beside the output, as study.toml and study.code for study.h5,
    and the results are then exactly its study.

    `options` are those of `uflab run`, as in `replications=5` or `redo="mine"`. Python algorithms
    run on this interpreter, unless UFLAB_PYTHON is set. Raises `InputError` for a bad
    configuration, and `RuntimeError` if a run fails; the other runs are then saved.
    """
    if not isinstance(config, Mapping):
        with _watching(options | {"output": output}) as (flags, progress, status):
            call_program(["run", *flags, "--", os.fspath(config)], progress)
            file = read_fields(status).get("output", "") if output is None else output
        return load(file)

    for key in "dry_run", "query", "only":
        if options.get(key):
            raise InputError(f"{key} saves no results to return, so it is for the command alone")
    # These two choose the study's runs, so they belong in its configuration.
    chosen = {key: value for key in ("seed", "replications")
              if (value := options.pop(key, None)) is not None}
    study = WrittenStudy({**config, **chosen}, output)
    for warning in study.warnings:
        warnings.warn(warning, stacklevel=2)
    with study.on_disk(), _watching(options | {"output": study.output}) as (flags, progress, _):
        call_program(["run", *flags, "--", str(study.config)], progress, study.explain)
    # The files belong to what has run, even if loading should fail.
    return load(study.config, study.output)


@contextlib.contextmanager
def _watching(options: dict[str, object]) -> Iterator[tuple[list[str], ProgressLine, Path]]:
    """Gives the program's flags, the line for its progress, and its status file."""
    with tempfile.TemporaryDirectory() as folder:
        status = Path(str(options.get("status_file") or Path(folder, "status")))
        progress = ProgressLine(Path(folder, "progress"))
        try:
            yield _flags(options | {"status_file": status}), progress, status
        finally:
            progress.end(read_fields(status))


def _flags(options: Mapping[str, object]) -> list[str]:
    """A list gives its flag once for each item."""
    flags = []
    for key, given in options.items():
        flag = "--" + key.replace("_", "-")
        values = given if isinstance(given, (list, tuple)) else [given]
        flags += [flag if value is True else f"{flag}={value}" for value in values
                  if value is not None and value is not False]
    return flags
