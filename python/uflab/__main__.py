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
    for flag, values, meaning in [
        ("--holm", "all|control|none", "the pairs that Holm's correction is over"),
        ("--x", "iterations|evaluations|seconds", "what curves are drawn against"),
        ("--y", "gap|cost", "what convergence shows"),
        ("--scale", "log|log-y|linear", "the scale of the curves' axes"),
        ("--average", "median|mean", "how curves average the runs"),
    ]:
        parser.add_argument(flag, metavar=values, help=meaning)
    parser.set_defaults(holm="all", y="gap", average="median")
    parser.add_argument("--separate", action="store_true", help="one instance to a file")
    parser.add_argument(
        "--figure", action="append", metavar="NAME",
        help="draw only this figure, and no page; may be repeated",
    )
    parser.add_argument(
        "--style", type=Path, metavar="FILE", help="a Matplotlib style file, for size and fonts"
    )
    return parser.parse_args()


def _say(kind: str, message: object) -> None:
    print(f"uflab: {kind}:", *str(message).splitlines(), file=sys.stderr)


def _plot(arguments: argparse.Namespace) -> None:
    """Prints the path of the page, or else that of each figure's PDF."""
    from ._analysis.study import Study
    from ._figures.catalogue import chosen_series
    from ._figures.options import Options
    from ._figures.style_file import styled
    from ._load import load
    from ._page.folder import Folder
    from ._page.page import write_page

    options = Options(arguments.x, arguments.y, arguments.scale, arguments.average,
                      arguments.separate)
    with styled(arguments.style):
        study = Study(load(arguments.file), arguments.control, arguments.holm)
        if arguments.figure is None:
            print(write_page(study, options, arguments.output))
            return
        chosen = chosen_series(study, options, arguments.figure)
        folder = Folder(arguments.output)
        for series in chosen:
            for chart in series.charts:
                folder.save_chart(chart)
                print(arguments.output / f"{chart.name}.pdf")


def main() -> int:
    """Returns the exit status."""
    try:
        # Matplotlib repeats a warning for each figure.
        say_once = functools.cache(_say)
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: say_once("warning", str(message))
            _plot(_parse_arguments())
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
