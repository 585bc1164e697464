"""What the system tests share: starting the program, and reading its files with h5py."""

import contextlib
import ctypes
import json
import os
import re
import shlex
import signal
import subprocess
import time
from pathlib import Path

import h5py
import pytest

ROOT = Path(__file__).resolve().parents[2]
UFLAB = Path(os.environ.get("UFLAB", ROOT / "build" / "uflab")).absolute()
FAULTY = UFLAB.parent / "tests" / "faulty"
DATA = Path(os.environ.get("UFLAB_DATA", ROOT / "data")).absolute()
SMALL = ["gen-euclidean-20x30-1", "gen-kg-b-33x21-2"]

needs_orlib = pytest.mark.skipif(
    not (DATA / "orlib" / "capc.txt").exists(), reason="the suite orlib isn't in $UFLAB_DATA"
)


def command(arguments, ranks=0, program=UFLAB):
    launcher = ["mpirun", "--oversubscribe", "--bind-to", "none", "-np", ranks] if ranks else []
    return [str(word) for word in [*launcher, program, *arguments]]


def uflab(*arguments, status=0, ranks=0, program=UFLAB, env=None, **options):
    done = subprocess.run(
        command(arguments, ranks, program), capture_output=True, text=True, timeout=300,
        env={**os.environ, **(env or {})}, **options,
    )
    assert done.returncode == status, done.stderr
    return done


def error_of(*arguments, status=2, **options):
    """The one error line of a command that must fail."""
    lines = uflab(*arguments, status=status, **options).stderr.splitlines()
    errors = [line for line in lines if line.startswith("uflab: error")]
    assert len(errors) == 1 and "HDF5-DIAG" not in "".join(lines), lines
    return errors[0]


@contextlib.contextmanager
def started(*arguments, ranks=0, program=UFLAB, env=None):
    process = subprocess.Popen(
        command(arguments, ranks, program), stderr=subprocess.PIPE, text=True,
        env={**os.environ, **(env or {})},
    )
    try:
        yield process
    finally:
        process.send_signal(signal.SIGTERM)
        process.wait(60)
        process.stderr.close()


def children_of(parent):
    try:
        return [int(pid) for file in Path(f"/proc/{parent}/task").glob("*/children")
                for pid in file.read_text().split()]
    except (FileNotFoundError, ProcessLookupError):
        return [] if not is_alive(parent) else children_of(parent)


def ranks_of(launcher):
    children = children_of(launcher.pid)
    # MPICH has a proxy between its mpirun and the ranks.
    if children and Path(f"/proc/{children[0]}/comm").read_text().startswith("hydra"):
        return children_of(children[0])
    return children


def rank_of(process):
    variables = Path(f"/proc/{process}/environ").read_text().split("\0")
    return next(int(line.partition("=")[2]) for line in variables
                if line.startswith(("PMIX_RANK=", "PMI_RANK=")))


def descendants(parent):
    return [pid for child in children_of(parent) for pid in [child, *descendants(child)]]


def signal_with_descendants(process, sent):
    for pid in [process, *descendants(process)]:
        with contextlib.suppress(ProcessLookupError):
            os.kill(pid, sent)


def is_alive(pid):
    try:
        return "zombie" not in Path(f"/proc/{pid}/status").read_text()
    except OSError:
        return False


@contextlib.contextmanager
def traced(pid, halted=False):
    """Meanwhile, the parent can't see the process end, as if it were stuck on a dead file system.

    With `halted`, its main thread stands still, and its other threads go on.
    """
    ptrace, seize, interrupt, detach = ctypes.CDLL(None).ptrace, 0x4206, 0x4207, 17
    assert ptrace(seize, pid, None, None) == 0
    if halted:
        ptrace(interrupt, pid, None, None)
    yield
    os.waitpid(pid, 0)
    ptrace(detach, pid, None, None)


def wait_until(condition, seconds=60, pause=0.05):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(pause)


def config(*algorithms, path="trial.toml", instances=SMALL, **top):
    """Writes a configuration. Unless told otherwise, its results go to results/trial.h5."""
    def lines(table):
        return "".join(f"{key} = {json.dumps(value)}\n" for key, value in table.items())

    tables = [{"name": "trial", "instances": list(map(str, instances)), **top}, *algorithms]
    Path(path).write_text("[[algorithm]]\n".join(map(lines, tables)))
    return path


def table(group, path="results/trial.h5"):
    with h5py.File(path) as file:
        return {name: [value.decode() if isinstance(value, bytes) else value
                       for value in column[:].tolist()] for name, column in file[group].items()}


def outcomes(path="results/trial.h5"):
    """Everything about each run but its timings."""
    runs, traces = table("runs", path), table("traces", path)
    names, labels = table("instances", path)["name"], table("algorithms", path)["label"]
    sites = table("solutions", path)["site"]
    points = list(zip(traces["iteration"], traces["evaluation"], traces["cost"]))
    found = {}
    for row in (dict(zip(runs, values)) for values in zip(*runs.values())):
        key = names[row["instance"]], labels[row["algorithm"]], row["replication"]
        assert key not in found
        found[key] = {
            **{name: row[name] for name in ["cost", "iterations", "evaluations"]},
            "sites": sites[row["open_start"]:row["open_start"] + row["open_count"]],
            "trace": points[row["trace_start"]:row["trace_start"] + row["trace_count"]],
        }
    return found


def solve(*arguments, **options):
    return json.loads(uflab("solve", *arguments, "--format", "json", **options).stdout)


def summary(*arguments):
    return json.loads(uflab("report", *arguments, "--format", "json").stdout)["summary"]


def saved_runs(path="results/trial.h5"):
    """Counts the runs on disk, parts included."""
    done = subprocess.run(command(["report", path, "--format", "json"]), capture_output=True)
    assert done.returncode == 0 or b"No such file" in done.stderr, done.stderr
    return sum(row["runs"] for row in json.loads(done.stdout)["summary"]) if done.stdout else 0


def costs_of(instance, *options):
    """The fixed costs and the service costs, a row per site."""
    rows = uflab("data", "convert", instance, "--to", "csv", *options).stdout.splitlines()[1:]
    numbers = [[float(cell) for cell in row.split(",")[1:]] for row in rows]
    return [row[0] for row in numbers], [row[1:] for row in numbers]


def cures_in(message):
    """The options of each cure that a refusal, or a notice, offers. A NUMBER is filled in."""
    offers = re.findall(r"(?:\. Say|; otherwise say) (--.*)", message)
    text = " or ".join(offers).replace("--count NUMBER", "--count 2").replace("NUMBER", "50")
    return [shlex.split(re.sub(r" \([\w ]*\)$", "", cure))
            for cure in re.split(r" or (?=--)", text) if cure]
