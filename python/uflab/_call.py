"""One call of the user's function: its seeds, its arguments, and how it ends."""

from __future__ import annotations

import contextlib
import os
import random
import sys
import traceback
from typing import Any, Callable

import numpy as np

from ._errors import InputError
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


def _seed_both(for_numpy: int, for_python: int) -> None:
    np.random.seed(for_numpy)
    random.seed(for_python)


class Caller:
    def __init__(self, kernel: Kernel, code: UserCode) -> None:
        self._kernel = kernel
        self._code = code
        self._run: Run | None = None
        self._seed_numba: Callable[[int, int], None] | None = None
        os.register_at_fork(after_in_child=self._close_run)

    def prepare_numba(self) -> None:
        """Compiled code has generators of its own, which only compiled code can seed."""
        numba: Any = sys.modules.get("numba")
        if self._seed_numba or not hasattr(numba, "get_num_threads"):
            return
        # This makes the lock of its parallel loops, which no run holds for long.
        numba.get_num_threads()
        self._seed_numba = seed = numba.njit(_seed_both)
        seed(0, 0)

    def prepare(self, instance: Instance, request: Message) -> Callable[[], Message]:
        """Does all that needs none of the user's code, and returns the call itself.

        Its answer for uflab is usually empty.
        """
        offered = request["offered"]
        keywords = {name: offered[name] for name in offered if name in self._code.keywords}
        keywords.update(request["keywords"])
        run = self._run = Run(self._kernel, instance.sites, self._seed(request["entropy"]), offered)

        def call() -> Message:
            # Numba resets its generators in a fork, so they can't be seeded earlier.
            if self._seed_numba:
                self._seed_numba(*request["entropy"][4:6])
            answer = self._search(instance, run, keywords)
            if late_files := self._code.late_imports():
                answer["late_files"] = late_files
            return answer

        return call

    def _seed(self, words: list[int]) -> np.random.Generator:
        entropy = np.array(words, np.uint32).reshape(3, -1)
        np.random.seed(entropy[1])
        random.seed(int.from_bytes(entropy[2].tobytes(), "little"))
        return np.random.Generator(np.random.PCG64(entropy[0]))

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
