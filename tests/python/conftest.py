import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.path.abspath(os.environ.get("UFLAB", ROOT / "build" / "uflab"))

sys.path.insert(0, str(ROOT / "python"))


@pytest.fixture(scope="session")
def program():
    """Runs uflab, checks its exit status and returns its output."""

    def call(*arguments, status=0):
        done = subprocess.run([PROGRAM, *map(str, arguments)], capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        return done.stdout

    return call


@pytest.fixture(scope="session")
def make_results(program, tmp_path_factory):
    """Runs an experiment and returns its results file."""

    def make(instances, algorithms, replications, *options, status=0):
        def lines(table):
            return "".join(f"{key} = {json.dumps(value)}\n" for key, value in table.items())

        folder = tmp_path_factory.mktemp("experiment")
        top = {"name": "trial", "replications": replications, "instances": [*map(str, instances)]}
        config, file = folder / "trial.toml", folder / "stored.h5"
        config.write_text("[[algorithm]]\n".join(map(lines, [top, *algorithms])))
        program("run", config, "-o", file, "--threads", 1, *options, status=status)
        return file

    return make


@pytest.fixture(scope="session")
def plain_file(make_results):
    """Two instances with no reference, and a weak and a strong algorithm."""
    algorithms = [
        {"name": "pso", "label": "faible é", "evaluations": 40},
        {"name": "tabu", "iterations": 200},
    ]
    return make_results(["gen-euclidean-30x50-1", "gen-kg-b-40x40-7"], algorithms, 6)


@pytest.fixture(scope="session")
def awkward_labels():
    return ["=<b>a_1</b> & 50% $x", "../x", "_hidden", "$a$"]


@pytest.fixture(scope="session")
def awkward_file(make_results, tmp_path_factory, awkward_labels):
    """Awkward labels, on an instance whose optimum is 0 and one whose reference is beaten."""
    folder = tmp_path_factory.mktemp("instances")

    def write(name, rows):
        body = "".join(f"{site + 1} {' '.join(map(str, row))}\n" for site, row in enumerate(rows))
        (folder / name).write_text(f"FILE: {name}\n{len(rows)} 2 0\n{body}")
        return folder / name

    free = write("free.txt", [[0, 0, 0]] + [[5, 1, 1]] * 19)
    beaten = write("beaten.txt", [[80, 10, 10], [30, 10, 10]] + [[90, 20, 20]] * 18)
    (folder / "beaten.txt.bub").write_text("0 0 100\n")
    algorithms = [
        {"name": name, "label": label, "evaluations": 1 if name == "pso" else 5000}
        for name, label in zip(["pso", "ga", "tabu", "esa"], awkward_labels)
    ]
    return make_results([free, beaten], algorithms, 2)


@pytest.fixture(scope="session")
def empty_file(make_results):
    """Stopped before its first run ended."""
    algorithms = [{"name": "pso", "seconds": 600}]
    return make_results(["gen-euclidean-30x50-1"], algorithms, 3, "--max-seconds", 0.1, status=75)
