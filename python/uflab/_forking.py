"""What a fork shares with its parent or lacks, and so could carry from one run into another."""

from __future__ import annotations

import contextlib
import ctypes
import fcntl
import gc
import io
import multiprocessing
import os
import signal
import stat
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

_BUFFERED = (io.TextIOWrapper, io.BufferedWriter, io.BufferedRandom)
_flush_c_streams = ctypes.CDLL(None).fflush


def set_up_multiprocessing(scratch: str) -> None:
    """Has a run's pools leave nothing but in the scratch folder, or under its name."""
    process: Any = multiprocessing.current_process()
    process._config.update(tempdir=scratch, semprefix="/" + os.path.basename(scratch))
    # From Python 3.14 on, workers would come from a server that has neither the run's seeds nor its
    # modules, and whose CPU time is nobody's. After `set_start_method`, the user couldn't call it.
    contexts: Any = multiprocessing.context
    contexts._default_context._default_context = multiprocessing.get_context("fork")


def _shared_mappings() -> int:
    return Path("/proc/self/maps").read_bytes().count(b" rw-s ")


def _threads() -> int:
    """Those of compiled libraries count too. The allocator jemalloc does without its own."""
    count = 0
    for name in Path("/proc/self/task").glob("*/comm"):
        with contextlib.suppress(OSError):
            count += not name.read_text().startswith("jemalloc")
    return count


def _has_children() -> bool:
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        return False
    return True


def _read_positions() -> dict[int, int]:
    positions = {}
    for descriptor in map(int, os.listdir("/proc/self/fd")):
        with contextlib.suppress(OSError):
            flags = fcntl.fcntl(descriptor, fcntl.F_GETFL)
            is_log = descriptor <= 2 or flags & (os.O_WRONLY | os.O_APPEND)
            if not is_log and stat.S_ISREG(os.fstat(descriptor).st_mode):
                positions[descriptor] = os.lseek(descriptor, 0, os.SEEK_CUR)
    return positions


def _open_files() -> list[Any]:
    """The files that have been opened since the last `gc.freeze`."""
    return [item for item in gc.get_objects() if type(item) in _BUFFERED]


class Snapshot:
    """The state of the interpreter from which every run starts."""

    def __init__(self) -> None:
        self._mappings = _shared_mappings()
        self._threads = _threads()
        self._files: list[Any] = []
        self._positions: dict[int, int] = {}
        self.obstacle: str | None = None
        """What the user's code has made that a fork would lack or share, if anything."""

    @contextlib.contextmanager
    def harmless(self) -> Iterator[None]:
        """Threads and shared memory that are made within this are no obstacle."""
        mappings, threads = _shared_mappings(), _threads()
        yield
        self._mappings += _shared_mappings() - mappings
        self._threads += _threads() - threads

    def take(self) -> None:
        """Call it whenever the user's code has run in the interpreter itself."""
        gc.collect()
        self._files += _open_files()
        self._positions = _read_positions()
        self.flush()
        self.obstacle = (
            "a thread" if _threads() > self._threads
            else "a process" if _has_children()
            else "shared memory" if _shared_mappings() > self._mappings
            else "a handler of SIGCHLD" if signal.getsignal(signal.SIGCHLD) != signal.SIG_DFL
            else None)
        # A run's collections would otherwise visit every object, and so copy all of the memory.
        gc.freeze()

    def restore(self) -> None:
        """Goes back in the files that a run has read on in, since a fork shares the position."""
        for descriptor, position in self._positions.items():
            os.lseek(descriptor, position, os.SEEK_SET)

    def flush(self) -> None:
        for file in [sys.stdout, sys.stderr, *_open_files(), *self._files]:
            try:
                file.flush()
            except Exception:
                pass  # It is closed, or the user's code has put something else in its place.
        _flush_c_streams(None)
