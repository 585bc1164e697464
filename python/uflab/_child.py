"""The interpreter that holds a user's function, and forks each run. It needs nothing but NumPy.

The arguments are the kernel's path, FILE.py:FUNCTION and a scratch folder. The requests are:

    describe  is answered with the function's keywords and files.
    import    imports the function, and is answered with the files of its `modules`.
    load      comes with an instance's costs, as a file descriptor.
    warm up   calls the function in the interpreter itself.
    run       calls it in a fork. That answers only if it has something to say, and then the
              interpreter answers with the fork's `status`.

Any answer may have an `error`. What a run finds goes through the kernel's journal.
"""

from __future__ import annotations

import ctypes
import faulthandler
import functools
import mmap
import os
import shutil
import signal
import sys
from pathlib import Path
from typing import Any, Callable, NoReturn

import numpy as np

from ._call import Caller, Message, describe_error
from ._channel import Channel
from ._forking import Snapshot, set_up_multiprocessing
from ._generators import Generators
from ._kernel import Kernel
from ._search import Instance
from ._user_code import UserCode

_JOURNAL = 5


def _private_bytes() -> int:
    resident, shared = map(int, Path("/proc/self/statm").read_text().split()[1:3])
    return (resident - shared) * mmap.PAGESIZE


def _keep_signals_watched(kernel: Kernel) -> None:
    """The kernel must see a stop signal even if the user's code handles it."""
    set_handler = signal.signal

    @functools.wraps(set_handler)
    def set_and_watch(signalnum: int, handler: Any) -> Any:
        earlier = set_handler(signalnum, handler)
        kernel.intercept(int(signalnum))
        return earlier

    setattr(signal, "signal", set_and_watch)


class _Interpreter:
    _caller: Caller
    _instance: Instance

    def __init__(self, kernel: str, target: str, scratch: str) -> None:
        self._channel = Channel()
        self._kernel = Kernel(kernel, give_up=self._leave)
        self._kernel.checked(self._kernel.attach(_JOURNAL))
        _keep_signals_watched(self._kernel)
        self._target = target
        self._generators = Generators()
        self._snapshot = Snapshot()
        # Numba's cache notices neither an edit of another file nor a global with another value, so
        # it could give a run the code that was compiled for another. Each run finds it empty.
        self._numba_cache = os.path.join(scratch, "numba")
        os.environ.setdefault("NUMBA_CACHE_DIR", self._numba_cache)

    def serve(self) -> NoReturn:
        for request, files in self._channel.requests():
            try:
                answer = self._answer(request, files)
            except BaseException as error:
                answer = {"error": describe_error(error), "status": 0}
                self._snapshot.flush()
            self._channel.send(answer)
        self._leave()

    def _answer(self, request: Message, files: list[int]) -> Message:
        if request["request"] == "run":
            return self._fork(request)
        if request["request"] == "load":
            self._load(request["name"], request["sites"], request["customers"], request["counts"],
                       files[0])
            return {}
        if request["request"] == "describe":
            description = UserCode(self._target).describe()
            self._snapshot.flush()
            return description | {"bytes": _private_bytes()}
        if request["request"] == "import":
            code = UserCode(self._target)
            self._caller = Caller(self._kernel, code, self._generators)
            answer: Message = {"modules": [os.path.realpath(file) for file in code.files]}
        else:
            # While it lives, no other instance gets its id, by which the function may have cached.
            self._warm_up_instance = self._instance
            folder = os.getcwd()
            answer = self._caller.prepare(self._instance, request)()
            os.chdir(folder)
        with self._snapshot.harmless():
            self._generators.find()
        self._snapshot.take()
        return answer

    def _load(self, name: str, sites: int, customers: int, counts: list[int], file: int) -> None:
        costs = np.frombuffer(mmap.mmap(file, 0, access=mmap.ACCESS_READ), np.float64)
        os.close(file)
        address = ctypes.c_void_p(costs.ctypes.data)
        self._kernel.checked(self._kernel.load(address, sites, customers, *counts))
        self._instance = Instance(sites, customers, costs[:sites], costs[sites:].reshape(sites, -1),
                                  name, *counts)

    def _fork(self, request: Message) -> Message:
        if os.access(self._numba_cache, os.F_OK):
            shutil.rmtree(self._numba_cache)
        # The fork has to copy each page of memory that it touches, so it is left little to do.
        call = self._caller.prepare(self._instance, request)
        if self._snapshot.obstacle:
            self._channel.send({"cant_fork": self._snapshot.obstacle})
            self._call_and_leave(call)
        # This skips what os.fork does to clean up after other threads, of which there are none.
        ended = int(self._kernel.checked(self._kernel.fork()))
        if not ended:
            self._call_and_leave(call)
        self._snapshot.restore()
        return {"status": ended - 1}

    def _call_and_leave(self, call: Callable[[], Message]) -> NoReturn:
        try:
            answer = call()
            self._snapshot.flush()
            if answer:
                self._channel.send(answer)
            os._exit(0)
        except BaseException as error:
            print(describe_error(error), file=sys.stderr, flush=True)
        finally:
            os._exit(1)

    def _leave(self) -> NoReturn:
        """Ends the process at once, whatever threads the user's code has left."""
        self._snapshot.flush()
        os._exit(0)


def main() -> int:
    kernel, target, scratch = sys.argv[1:]
    # A script that parses its arguments when it is imported finds none.
    sys.argv[:] = [target.rpartition(":")[0]]
    # The package's folder hides nothing from there, and a pool's spawned workers still find it.
    sys.path.append(sys.path.pop(0))
    os.set_inheritable(_JOURNAL, False)
    faulthandler.enable(all_threads=False)
    set_up_multiprocessing(scratch)
    _Interpreter(kernel, target, scratch).serve()
