import json
import os
import signal
import statistics
import sys
import tomllib
from pathlib import Path

import pytest

from command import (
    DATA, ROOT, SMALL, descendants, error_of, is_alive, needs_orlib, outcomes, saved_runs, started,
    summary, table, uflab, wait_until,
)

RESULTS = "results/study-tuning.h5"
HELD_OUT = "gen-euclidean-40x40-3"
TOP = f"instances = {json.dumps(SMALL)}\nheld_out = [\"{HELD_OUT}\"]\nreplications = 6\n"
SWARM = TOP + """
[[algorithm]]
name = "pso"
iterations = 15
c1 = { from = 0, to = 3 }
particles = { from = 4, to = 40, log = true }
random_factors = ["particle", "dimension"]
"""
TUNE = ["tune", "study.toml", "-o", "tuned.toml", "--trials", 18, "--batch", 6]


def write(text, path="study.toml"):
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_text(text)


def tuned(path="tuned.toml"):
    return tomllib.loads(Path(path).read_text())


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tune")
    write(SWARM, folder / "study.toml")
    (folder / "printed").write_text(uflab(*TUNE, "--threads", 1, cwd=folder).stdout)
    return folder


def test_poor_settings_are_dropped_and_the_winner_is_best_on_fresh_seeds(undisturbed):
    runs = outcomes(undisturbed / RESULTS)
    depth = {label: replication + 1 for instance, label, replication in sorted(runs)
             if instance == SMALL[0]}
    assert len(depth) == 19 and set(depth.values()) <= {2, 6, 16}
    assert list(depth.values()).count(2) >= 6
    finalists = [label for label in depth if depth[label] == 16]
    assert len(finalists) == 6 and "pso" in finalists

    def mean_ratio(label, replications):
        return statistics.mean(
            runs[instance, label, k]["cost"]
            / min(runs[instance, "pso", j]["cost"] for j in range(6))
            for instance in SMALL for k in replications)

    best_at_first = min(set(depth) - {"pso"}, key=lambda label: mean_ratio(label, range(2)))
    assert depth[best_at_first] > 2
    winner = min(finalists, key=lambda label: mean_ratio(label, range(6, 16)))
    (own,) = tuned(undisturbed / "tuned.toml")["algorithm"]
    assert winner == "pso[c1={c1:g},particles={particles},random_factors={random_factors}]".format(
        **own)
    assert {label for instance, label, _ in runs if instance == HELD_OUT} == {"pso", winner}
    assert all(row["missing"] == 0 for row in summary(undisturbed / RESULTS))
    for text in table("algorithms", undisturbed / RESULTS)["parameters"][1:]:
        assert 0 <= json.loads(text)["c1"] <= 3 and json.loads(text)["particles"] <= 40

    uflab("run", undisturbed / "tuned.toml")
    assert outcomes("results/tuned.h5") == {
        (HELD_OUT, "pso", k): runs[HELD_OUT, winner, k] for k in range(6)}
    assert "pso (defaults)" in (undisturbed / "printed").read_text()


def test_kills_stops_and_other_ranks_give_the_same_answer(undisturbed):
    write(SWARM)
    # The job is still at work when it is killed, because Optuna hangs once it has results.
    write("""import json, time
def loads(text, loads=json.loads, **options):
    request = loads(text, **options)
    time.sleep(1000 * (isinstance(request, dict) and bool(request.get("points"))))
    return request
json.loads = loads""", "hang/sitecustomize.py")
    with started(*TUNE, env={"PYTHONPATH": "hang"}) as job:
        wait_until(lambda: saved_runs(RESULTS) > 20)
        children = descendants(job.pid)
        os.kill(job.pid, signal.SIGKILL)
    wait_until(lambda: not any(map(is_alive, children)))
    Path("stop").touch()
    uflab(*TUNE, "--stop-file", "stop", "--status-file", "status", status=75)
    assert "state=stopped" in Path("status").read_text() and not Path("tuned.toml").exists()

    printed = uflab(*TUNE, "--status-file", "status", ranks=3).stdout
    assert "state=done" in Path("status").read_text()
    assert printed == (undisturbed / "printed").read_text()
    assert tuned() == tuned(undisturbed / "tuned.toml")
    assert outcomes(RESULTS) == outcomes(undisturbed / RESULTS)

    assert "finished 0 runs" in uflab(*TUNE).stderr
    write(SWARM.replace("iterations = 15", "iterations = 16"))
    assert "iterations" in error_of(*TUNE)


def test_python_and_programs_are_tuned_and_a_setting_that_fails_loses():
    # Each opens as many sites as it is told, and fixed costs make that dear.
    write("def search(instance, run, extra=None, crash=False):\n"
          "    assert not crash\n"
          "    count = instance.sites if extra is None else 3 + extra\n"
          "    run.evaluate([site < count for site in range(instance.sites)])\n", "code/mine.py")
    write('echo open $(seq 0 "$1")\n', "code/first.sh")
    rows = [f"s{site},100,1" for site in range(9)]
    write("\n".join(["site,fixed cost,c", *rows]), "code/dear.csv")
    write("""instances = ["dear.csv"]
        [[algorithm]]
        python = "mine.py:search"
        extra = { from = 0, to = 2 }
        crash = [true, false]
        [[algorithm]]
        command = ["sh", "first.sh", "{last}"]
        last = [5, 1, 7]
        [[algorithm]]
        name = "exact"
        """, "code/study.toml")
    done = uflab("tune", "code/study.toml", "-o", "out/tuned.toml", "--threads", 1)
    assert "no other setting to try" in done.stderr and "counted against" in done.stderr
    assert "no default for last" in done.stdout and "flatters" in done.stdout
    uflab("run", "out/tuned.toml")
    assert {row["algorithm"]: row["best"] for row in summary("results/tuned.h5")} == {
        "search": 301, "sh": 201, "exact": 101}


@needs_orlib
def test_the_example_holds_out_every_other_problem():
    done = uflab("tune", ROOT / "configs/tuning.toml", "-o", "tuned.toml", "--data", DATA,
                 "--max-seconds", 0, status=75)
    assert "tuning on 8 instances, with 7 held out" in done.stderr


def test_an_algorithm_that_always_fails_is_not_tuned():
    write(f'instances = ["{SMALL[0]}"]\n[[algorithm]]\ncommand = ["false", "{{x}}"]\nx = [1, 2]')
    assert "fails with every setting" in uflab(*TUNE, status=1).stderr
    assert not Path("tuned.toml").exists()


@pytest.mark.parametrize("line, message", [
    ("c1 = { from = 2, to = 1 }", "study.toml:6: the range of c1 is empty"),
    ("c1 = { from = 1, to = 1 }", "study.toml:6: the range of c1 is empty"),
    ("c1 = { from = 1, to = 101 }", "study.toml:6: c1 must be a number from 0 to 100, not 101"),
    ("particles = { from = 1.5, to = 9 }", "study.toml:6: particles must be a whole number"),
    ("c1 = { from = 1 }", "study.toml:6: the range of c1 needs both its ends"),
    ("c1 = { from = 1, to = 2, step = 1 }", "study.toml:6: the range of c1 has the key 'step'"),
    ("c1 = { from = 0, to = 2, log = true }", "study.toml:6: with log = true"),
    ("random_factors = { from = 1, to = 2 }", "study.toml:6: only numbers have a range"),
    ("c1 = []", "study.toml:6: the list of values for c1 is empty"),
    ("c1 = [1, 1.0]", "study.toml:6: the list for c1 has 1 twice"),
    ("iterations = [10, 20]", "study.toml:6: iterations is a budget"),
    ("c1 = 1", "study.toml: nothing to tune"),
])
def test_a_bad_range_is_refused_with_its_place(line, message):
    write(f'{TOP}[[algorithm]]\nname = "pso"\n{line}\n')
    assert message in error_of(*TUNE)
    assert not Path("results").exists()


def test_other_mistakes_are_refused_before_any_run():
    write(SWARM)
    assert "study.toml:8: c1 is a range, which is for `uflab tune`" in error_of("run", "study.toml")
    assert "not written by `uflab tune`" in error_of("tune", "study.toml", "-o", "study.toml")
    Path("bare").write_text(f'#!/bin/sh\nexec {sys.executable} -S "$@"\n')
    Path("bare").chmod(0o755)
    assert "python3-optuna" in error_of(*TUNE, status=1, env={"UFLAB_PYTHON": "./bare"})
    uflab("data", "convert", SMALL[0], "-o", "copy.txt")
    write(SWARM.replace(f'"{HELD_OUT}"', f'"copy.txt", "{SMALL[1]}"'))
    assert "study.toml:2: every instance is held out" in error_of(*TUNE)
    assert not Path("results").exists()
