"""The process in which uflab runs a Python function. It needs nothing but NumPy.

The arguments are the kernel's path and FILE.py:FUNCTION. There are two requests:

    describe  is answered with the function's keywords and files.
    run       is answered once when the clock starts, and again when the function has ended. A new
              instance's costs come with it, as a file descriptor.

Any answer may have an `error`. What a run finds goes through the kernel's journal.
"""

from __future__ import annotations

import contextlib
import ctypes
import faulthandler
import mmap
import os
import random
import sys
import traceback
from typing import Any, NoReturn

import numpy as np

from ._channel import Channel
from ._errors import InputError
from ._kernel import Kernel, RunOver
from ._search import Instance, Run
from ._user_code import UserCode

_JOURNAL = 5
_MAX_TRACEBACK = 8000

Message = dict[str, Any]


def _describe_error(error: BaseException) -> str:
    """The traceback without the frames of this package and of the import system."""
    if isinstance(error, InputError):
        return str(error)
    report = traceback.TracebackException.from_exception(error)
    ours = (os.path.dirname(__file__) + os.sep, "<frozen importlib")
    report.stack[:] = [frame for frame in report.stack if not frame.filename.startswith(ours)]
    text = "".join(report.format()).rstrip()
    if len(text) > _MAX_TRACEBACK:
        text = f"{text[:_MAX_TRACEBACK // 2]}\n...\n{text[-_MAX_TRACEBACK // 2:]}"
    return text.encode(errors="replace").decode()


def _flush_output() -> None:
    for stream in sys.stdout, sys.stderr:
        with contextlib.suppress(Exception):
            stream.flush()


def _leave() -> NoReturn:
    """Ends the process at once, whatever threads the user's code has left."""
    _flush_output()
    os._exit(0)


def _submit_returned(run: Run, returned: Any) -> None:
    """Scripts end with `return best`, or `return best, cost`. Anything else is no solution."""
    for value in [returned, *(returned if isinstance(returned, tuple) else ())]:
        with contextlib.suppress(ValueError, TypeError, RuntimeError):
            if isinstance(value, (np.ndarray, list)):
                run.submit(value)


class _Child:
    def __init__(self, kernel: str, target: str) -> None:
        self._channel = Channel()
        self._kernel = Kernel(kernel, give_up=_leave)
        self._target = target
        self._folder = os.getcwd()
        self._code: UserCode | None = None
        self._costs: mmap.mmap | bytes = b""
        self._run: Run | None = None
        os.register_at_fork(after_in_child=self._close_run)

    def serve(self) -> NoReturn:
        for request, files in self._channel.requests():
            try:
                os.chdir(self._folder)
                if request["request"] == "describe":
                    answer = UserCode(self._target).describe()
                else:
                    answer = self._execute(request, files)
            except BaseException as error:
                answer = {"error": _describe_error(error), "will_import": True}
            _flush_output()
            self._channel.send(answer)
        _leave()

    def _close_run(self) -> None:
        """What a forked process evaluated would be counted nowhere."""
        if self._run is not None:
            self._run._close()

    def _instance(self, sites: int, customers: int, files: list[int]) -> Instance:
        for file in files:
            self._costs = mmap.mmap(file, 0, access=mmap.ACCESS_READ)
            os.close(file)
        costs = np.frombuffer(self._costs, np.float64)
        if files:
            address = ctypes.c_void_p(costs.ctypes.data)
            self._kernel.checked(self._kernel.load(_JOURNAL, address, sites, customers))
        return Instance(sites, customers, costs[:sites], costs[sites:].reshape(sites, customers))

    def _execute(self, request: Message, files: list[int]) -> Message:
        instance = self._instance(request["sites"], request["customers"], files)
        code = self._code = self._code or UserCode(self._target)
        offered = request["offered"]
        keywords = {name: offered[name] for name in offered if name in code.keywords}
        keywords.update(request["keywords"])
        entropy = np.array(request["entropy"], np.uint32).reshape(3, -1)
        np.random.seed(entropy[1])
        random.seed(int.from_bytes(entropy[2].tobytes(), "little"))
        rng = np.random.Generator(np.random.PCG64(entropy[0]))
        run = self._run = Run(self._kernel, instance.sites, rng, offered)

        self._channel.send({})
        answer = self._search(code, instance, run, keywords)
        answer["late_files"] = late_files = code.adopt_late_imports()
        answer["will_import"] = bool(
            "error" in answer or late_files or code.has_changed_its_globals())
        if answer["will_import"]:
            code.forget()
            self._code = None
        return answer

    def _search(self, code: UserCode, instance: Instance, run: Run, keywords: Message) -> Message:
        kernel = self._kernel
        kernel.refusals = 0
        kernel.checked(kernel.begin())
        process = os.getpid()
        failure: BaseException | None = None
        try:
            _submit_returned(run, code.function(instance, run, **keywords))
        except SystemExit as error:
            failure = error if error.code else None
        except RunOver:
            pass
        except BaseException as error:
            failure = error
        if os.getpid() != process:
            _leave()
        # A library may turn RunOver into an error of its own.
        if failure is not None and kernel.refusals == 0:
            run._close()
            return {"error": _describe_error(failure)}
        kernel.end()
        run._close()
        return {}


def main() -> int:
    kernel, target = sys.argv[1:]
    # A script that parses its arguments when it is imported finds none.
    sys.argv[:] = [target.rpartition(":")[0]]
    del sys.path[0]
    os.set_inheritable(_JOURNAL, False)
    faulthandler.enable(all_threads=False)
    _Child(kernel, target).serve()
