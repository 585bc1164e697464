"""uflab from Python: results as data frames, solving and running, and the types of a search.

`python -m uflab FILE -o DIR` draws the figures.
"""

import importlib
from typing import TYPE_CHECKING

from ._errors import InputError

__version__ = "0.3.0"
__all__ = [
    "InputError", "Instance", "Moves", "Results", "Run", "RunOver", "Solution", "binary_objective",
    "load", "read", "run", "solve",
]

if TYPE_CHECKING:
    from ._binary import binary_objective
    from ._kernel import RunOver
    from ._load import load
    from ._read import read
    from ._results import Results
    from ._run import run
    from ._search import Instance, Moves, Run
    from ._solve import Solution, solve
else:
    _MODULES = {
        "RunOver": "._kernel", "run": "._run", "Solution": "._solve", "solve": "._solve",
        "Results": "._results", "load": "._load", "binary_objective": "._binary",
        "Instance": "._search", "Moves": "._search", "Run": "._search", "read": "._read",
    }

    # Imported on first use, so that a search needs only NumPy, and so that the command can start
    # without pandas and say what to install.
    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'uflab' has no attribute {name!r}")
        return getattr(importlib.import_module(_MODULES[name], __name__), name)

    def __dir__() -> list[str]:
        return __all__
