"""The command line: `python -m uflab FILE -o DIR`. `uflab plot` calls `main` too."""

from __future__ import annotations

import argparse
import functools
import sys
import warnings
from pathlib import Path
from typing import NoReturn

from ._errors import InputError

EXIT_DONE = 0
EXIT_FAILED = 1
EXIT_BAD_INPUT = 2

HOW_TO_INSTALL = (
    "Install the packages for figures with `pip install h5py pandas scipy matplotlib` or "
    "`apt install python3-h5py python3-pandas python3-scipy python3-matplotlib`"
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")


def _parse_arguments() -> argparse.Namespace:
    parser = _Parser(
        prog="python -m uflab", description="Write a web page with figures and statistics."
    )
    parser.add_argument("file", type=Path, metavar="FILE", help="a results file")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="DIR", required=True, help="the folder to write to"
    )
    parser.add_argument(
        "--control", metavar="LABEL", help="mark each algorithm +, = or - against this one"
    )
    return parser.parse_args()


def _say(kind: str, message: object) -> None:
    print(f"uflab: {kind}:", *str(message).splitlines(), file=sys.stderr)


def _plot(file: Path, folder: Path, control: str | None) -> Path:
    from ._page.page import write_page
    from ._load import load

    # Matplotlib repeats a warning for each figure.
    say_once = functools.cache(_say)
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: say_once("warning", str(message))
        return write_page(load(file), folder, control)


def main() -> int:
    """Returns the exit status."""
    try:
        arguments = _parse_arguments()
        print(_plot(arguments.file, arguments.output, arguments.control))
        return EXIT_DONE
    except InputError as error:
        _say("error", error)
        return EXIT_BAD_INPUT
    except ImportError as error:
        _say("error", f"{error}. {HOW_TO_INSTALL}")
    except OSError as error:
        _say("error", error)
    except KeyboardInterrupt:
        _say("error", "interrupted")
    return EXIT_FAILED


if __name__ == "__main__":
    sys.exit(main())
