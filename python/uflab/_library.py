"""The compiled library that `read` and `solve` call in this process. Its code is src/cli/python."""

from __future__ import annotations

import ctypes
import functools
import os
import threading
from pathlib import Path
from typing import Any, Callable

from ._errors import InputError
from ._program import call_program, find_program


def library_function(name: str) -> Any:
    return _find_function(name, os.environ.get("UFLAB"))


@functools.cache
def _find_function(name: str, _chosen_program: str | None) -> Any:
    """Loads the library that belongs to the program. The last argument is only the cache's key."""
    program = Path(find_program()).resolve()
    places = [program.parent / "helpers/solver.so", program.parent / "../lib/uflab/solver.so"]
    try:
        path = next(filter(Path.exists, places), None) or call_program(["--where-is-solver"])
        # CDLL releases the interpreter's lock during a call.
        return ctypes.CDLL(str(path))[name]
    except (InputError, OSError, AttributeError) as error:
        raise RuntimeError(f"{program} has no solver that this package can load. Install both "
                           f"from the same version of uflab ({error})") from None


def call_on_new_thread(name: str, function: Callable[..., int], *arguments: object,
                       keep: object = None) -> int:
    """Leaves the main thread in Python, since only there does Python handle Ctrl-C.

    A new thread also gets new OpenMP threads. Those of an earlier call don't survive a fork, so a
    child of `multiprocessing` would otherwise wait for them for ever. The thread holds `keep`, so
    that it outlives the call even if the caller stops waiting.
    """
    statuses: list[int] = []
    done = threading.Event()

    def work(_kept: object) -> None:
        statuses.append(function(*arguments))
        done.set()

    thread = threading.Thread(target=work, args=[keep], name=name)
    thread.start()
    # A signal that reaches another thread doesn't wake this one, hence the timeout.
    while not done.wait(0.1):
        pass
    thread.join()
    return statuses[0]
