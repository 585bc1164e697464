"""Text for people: it fits a terminal's window, and rounds as they do."""

import contextlib
import fcntl
import os
import re
import struct
import subprocess
import termios
import unicodedata
from pathlib import Path

import pytest

from command import SMALL, command, config, uflab

LONG_LABEL = "a swarm with a very long name, 字字字字字字字字字字字字, that goes on and on"


def on_terminal(columns, *arguments, stream="stdout"):
    ours, theirs = os.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
    process = subprocess.Popen(command(arguments), **{stream: theirs})
    os.close(theirs)
    text = b""
    # Reading fails once the other side is closed.
    with contextlib.suppress(OSError):
        while True:
            text += os.read(ours, 65536)
    os.close(ours)
    assert process.wait() == 0
    return text.decode().replace("\r\n", "\n")


def width(text):
    return max(sum(2 if unicodedata.east_asian_width(letter) == "W" else 1 for letter in line)
               for line in text.splitlines())


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    folder = tmp_path_factory.mktemp("terminal")
    uflab("run", config({"name": "pso", "label": "S", "c1": [1, 2], "random_factors": ["particle"]},
                        {"name": "ga"}, {"name": "exact"}, path=folder / "trial.toml",
                        replications=3, iterations=20), cwd=folder)
    return folder / "results" / "trial.h5"


@pytest.mark.parametrize("columns", [50, 80, 110])
def test_everything_fits_and_only_the_long_layout_loses_columns(file, columns):
    for arguments in [["report", file, "--layout", "wide"], ["algorithms"], ["report", "--help"]]:
        shown, piped = on_terminal(columns, *arguments), uflab(*arguments).stdout
        assert width(shown) <= columns
        # Later versions of CLI11 wrap the help themselves.
        assert columns < width(piped) or "--help" in arguments
        assert {word for word in piped.split() if word[0].isdigit()} <= set(shown.split())
    shown = on_terminal(columns, "report", file)
    assert width(shown) <= columns and "ARPE %" in shown and "Hit rate" in shown
    assert "Std dev" in " ".join(shown.partition("Left out to fit the window")[2].split())


def test_a_pipe_gets_every_column_as_a_wide_window_does(file):
    piped = uflab("report", file, env={"COLUMNS": "60"}).stdout
    assert piped == on_terminal(400, "report", file) and "Std dev" in piped.splitlines()[0]
    as_csv = ["report", file, "--format", "csv"]
    assert on_terminal(60, *as_csv) == uflab(*as_csv).stdout


def test_a_long_label_is_broken_and_not_cut():
    uflab("run", config({"name": "ga", "label": LONG_LABEL}, instances=SMALL[:1], iterations=5))
    shown = on_terminal(80, "report", "results/trial.h5")
    assert width(shown) <= 80 and shown.count("字") == 12 and "and on" in shown


@pytest.mark.parametrize("cost, shown", [
    ("1034976.975", "1034976.98"), ("1000.125", "1000.13"), ("1000.1249", "1000.12")])
def test_halves_are_rounded_up(cost, shown):
    Path("one.txt").write_text(f"1 1\n1 {cost}\n1 0\n")
    uflab("run", config({"name": "ga", "iterations": 5}, instances=["one.txt"], replications=3))
    assert uflab("report", "results/trial.h5").stdout.count(shown) == 3


def test_solve_shows_its_cost_gap_and_time_while_it_works():
    arguments = ["solve", "gen-kg-b-200x200-1", "--seconds", 0.7]
    lines = on_terminal(80, *arguments, stream="stderr").split("\r\033[K")
    assert re.fullmatch(r"cost \d+, gap [\d.]+ %, \d\.\d s", lines[-2]) and lines[-1] == ""
    assert uflab(*arguments[:-1], 0.3).stderr == ""
