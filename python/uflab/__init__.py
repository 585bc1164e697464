"""Data frames from uflab's results files. `python -m uflab FILE -o DIR` draws the figures."""

from typing import TYPE_CHECKING

from ._errors import InputError

__version__ = "0.1.0"
__all__ = ["InputError", "Results", "load"]

if TYPE_CHECKING:
    from ._results import Results, load
else:
    # Imported on first use, so that the command can start without pandas and say what to install.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'uflab' has no attribute {name!r}")
        from . import _results

        return getattr(_results, name)

    def __dir__() -> list[str]:
        return __all__
