"""The program uflab: finding it, calling it, and `run`."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from ._errors import error_for

if TYPE_CHECKING:
    from ._results import Results

_EXIT_STOPPED = 75


def run(config: str | os.PathLike[str], *, output: str | os.PathLike[str] | None = None,
        **options: object) -> Results:
    """Runs an experiment, or what is left of it, on this machine's cores, and loads its results.

    `options` are those of `uflab run`, as in `replications=5` or `overwrite=True`. Python
    algorithms run on this interpreter, unless UFLAB_PYTHON is set. Raises `InputError` for a bad
    configuration, and `RuntimeError` if a run fails; the other runs are then saved.
    """
    from ._load import load

    with tempfile.TemporaryDirectory() as folder:
        # Its last line names the results file.
        status = Path(str(options.pop("status_file", None) or Path(folder, "status")))
        flags = _options(output=output, status_file=status, **options)
        call_program(["run", *flags, "--", os.fspath(config)])
        if output is None:
            output = os.fsdecode(status.read_bytes()).partition("\noutput=")[2].removesuffix("\n")
    return load(output)


def _options(**values: object) -> list[str]:
    flags = {"--" + key.replace("_", "-"): value for key, value in values.items()}
    return [flag if value is True else f"{flag}={value}" for flag, value in flags.items()
            if value is not None and value is not False]


def find_program() -> str:
    if chosen := os.environ.get("UFLAB"):
        if found := shutil.which(chosen):
            return found
        raise RuntimeError(f"UFLAB is {chosen}, which isn't a program")
    # The package may be from pip, in an installation's share/uflab/python, or in a checkout.
    package = Path(__file__).resolve().parent
    root = package.parents[1]
    beside = root.parents[1] / "bin" if root.match("share/uflab") else root / "build"
    for place in (package / "_installation/bin/uflab", beside / "uflab", "uflab"):
        if found := shutil.which(str(place)):
            return found
    raise RuntimeError("this needs the program uflab, which `pip install ./python` leaves out. Run "
                       "`pip install .` instead, or put a built uflab on PATH or in UFLAB")


def call_program(arguments: list[str]) -> str:
    """Returns what the program prints, and turns its messages into warnings and exceptions."""
    with subprocess.Popen(
        [find_program(), *arguments], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
        stderr=subprocess.PIPE, encoding="utf-8", errors="surrogateescape",
        env={"UFLAB_PYTHON": sys.executable, **os.environ},
    ) as process:
        try:
            printed, log = process.communicate()
        except KeyboardInterrupt:
            # Unlike a kill, this saves the finished runs.
            process.terminate()
            process.communicate()
            raise
    if process.returncode not in (0, _EXIT_STOPPED):
        message = log[max(log.find("uflab: error: "), 0):].replace("uflab: error: ", "").strip()
        status = process.returncode
        raise error_for(status, message or f"uflab ended with status {status}")
    notes = [line.removeprefix("uflab: warning: ") for line in log.splitlines()
             if line.startswith("uflab: warning: ")]
    if process.returncode == _EXIT_STOPPED:
        notes.append("the experiment was stopped early; the same call resumes it")
    for note in notes:
        warnings.warn(note, stacklevel=3)
    return printed
