"""One call of the user's function: its seeds, its arguments, and how it ends."""

from __future__ import annotations

import contextlib
import os
import traceback
from typing import Any, Callable

import numpy as np

from ._errors import InputError
from ._generators import Generators
from ._kernel import Kernel, RunOver
from ._search import Instance, Run
from ._user_code import UserCode

_MAX_TRACEBACK = 8000

Message = dict[str, Any]


def describe_error(error: BaseException) -> str:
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


def _submit_returned(run: Run, returned: Any) -> None:
    """Scripts end with `return best`, or `return best, cost`. Anything else is no solution."""
    for value in returned if isinstance(returned, tuple) else [returned]:
        if isinstance(value, (np.ndarray, list)):
            with contextlib.suppress(ValueError, TypeError, RuntimeError):
                run.submit(value)


class Caller:
    def __init__(self, kernel: Kernel, code: UserCode, generators: Generators) -> None:
        self._generators = generators
        self._kernel = kernel
        self._code = code
        self._run: Run | None = None
        os.register_at_fork(after_in_child=self._close_run)

    def prepare(self, instance: Instance, request: Message) -> Callable[[], Message]:
        """Does all that needs none of the user's code, and returns the call itself.

        Its answer for uflab is usually empty.
        """
        offered = request["offered"]
        keywords = {name: offered[name] for name in offered if name in self._code.keywords}
        keywords.update(request["keywords"])
        rng = self._generators.seed(request["entropy"])
        run = self._run = Run(self._kernel, instance.sites, rng, offered, request["replication"])

        def call() -> Message:
            self._generators.seed_numba(request["entropy"])
            answer = self._search(instance, run, keywords)
            if late_files := self._code.late_imports():
                answer["late_files"] = late_files
            return answer

        return call

    def _close_run(self) -> None:
        """What a process of the function's own evaluated would be counted nowhere."""
        if self._run is not None:
            self._run._close()

    def _search(self, instance: Instance, run: Run, keywords: Message) -> Message:
        kernel = self._kernel
        kernel.refusals = 0
        kernel.checked(kernel.begin())
        process = os.getpid()
        failure: BaseException | None = None
        try:
            _submit_returned(run, self._code.function(instance, run, **keywords))
        except SystemExit as error:
            failure = error if error.code else None
        except RunOver:
            pass
        except BaseException as error:
            failure = error
        if os.getpid() != process:
            os._exit(0)
        # A library may turn RunOver into an error of its own.
        if failure is not None and kernel.refusals == 0:
            run._close()
            return {"error": describe_error(failure)}
        kernel.end()
        run._close()
        return {}
