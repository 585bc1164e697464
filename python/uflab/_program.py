"""The program uflab: finding it and calling it."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Callable

from ._errors import error_for

if TYPE_CHECKING:
    from ._progress import ProgressLine

_EXIT_STOPPED = 75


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


def call_program(arguments: list[str], progress: ProgressLine | None = None,
                 explain: Callable[[str], str] = str) -> str:
    """Returns what the program prints, and turns its messages into warnings and exceptions.

    `explain` may put those messages in other words.
    """
    environment = {"UFLAB_PYTHON": sys.executable, **os.environ}
    if progress is not None:
        environment["UFLAB_PROGRESS_FILE"] = str(progress.file)
    with subprocess.Popen(
        [find_program(), *arguments], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
        stderr=subprocess.PIPE, encoding="utf-8", errors="surrogateescape", env=environment,
    ) as process:
        try:
            printed, log = _wait_for(process, progress)
        except BaseException:
            # Unlike a kill, this saves the finished runs.
            process.terminate()
            process.communicate()
            raise
    log = explain(log)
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


def _wait_for(process: subprocess.Popen[str], progress: ProgressLine | None) -> tuple[str, str]:
    while progress is not None:
        try:
            return process.communicate(timeout=0.2)
        except subprocess.TimeoutExpired:
            progress.refresh()
    return process.communicate()
