"""What algorithms log, in every language, and what they can read about their run."""

import csv
import math
import shutil
import sys
from pathlib import Path

import h5py
import pandas as pd
import pytest

from command import FAULTY, ROOT, SMALL, config, error_of, outcomes, table, uflab
from logs import logged
from user_code import GAPS, ONE, runs_by_label, trial, write

SEARCH = """
    def search(instance, run, seed, logs=True):
        log = run.log if logs else lambda name, value: None
        log(instance.name, run.replication)
        log("seed", seed)
        try:
            while run.next_iteration():
                log("=cost, é", run.evaluate(run.rng.random((3, instance.sites)) < 0.5)[0])
        finally:
            log("closing", float("nan"))
            log("closing", float("-inf"))
"""


def test_logs_change_no_result_and_reach_python_and_csv(package):
    write("a.py", SEARCH)
    trial({"python": "a.py:search", "logs": [True, False], "warm_up": True}, {"name": "tabu"},
          instances=SMALL, replications=2, evaluations=7)
    runs, logs = outcomes(), logged()
    assert list(logs) == [(name, "search[logs=true]", k) for name in SMALL for k in (0, 1)]
    results = package.load("results/trial.h5")
    seeds = results.runs.set_index(["instance", "algorithm", "replication"])["given_seed"]
    for (name, label, replication), rows in logs.items():
        assert runs[name, label, replication] == runs[name, "search[logs=false]", replication]
        assert rows[:2] == [(name, 0, 0, replication),
                            ("seed", 0, 0, seeds[name, label, replication])]
        assert [row[:3] for row in rows[2:]] == [("=cost, é", 1, 3), ("=cost, é", 2, 6),
                                                 ("closing", 3, 7), ("closing", 3, 7)]
        assert rows[2][3] == runs[name, label, replication]["trace"][0][2]
        assert math.isnan(rows[4][3]) and rows[5][3] == -math.inf
        assert seeds[name, "tabu", replication] == 0

    assert list(results.logs) == ["run", "name", "iteration", "evaluation", "seconds", "value"]
    assert results.runs["evaluations_known"].tolist() == [True] * 12
    frame = results.logs.join(results.runs, on="run", rsuffix="_of_run")
    assert frame["seconds"].gt(0).all() and frame["seconds"].le(frame["seconds_of_run"]).all()
    columns = ["instance", "algorithm", "replication", "name", "iteration", "evaluation", "value"]
    assert repr([tuple(row) for row in frame[columns].to_numpy().tolist()]) == repr(
        [key + row for key, rows in logs.items() for row in rows])

    uflab("export", "results/trial.h5", "--to", "csv", "-o", "out")
    exported = pd.read_csv("out/logs.csv", float_precision="round_trip")
    expected = frame[list(exported)].replace("=cost, é", "'=cost, é")
    pd.testing.assert_frame_equal(exported, expected, check_dtype=False, check_exact=True)
    exported = pd.read_csv("out/runs.csv")
    assert exported["given_seed"].tolist() == seeds.tolist()
    assert list(exported)[23:] == ["gap_percent", "open_sites", "given_seed", "evaluations_known"]


def test_logs_pass_through_ranks_resuming_and_shards():
    write("a.py", SEARCH)
    config({"python": "a.py:search"}, {"name": "faulty"}, {"name": "tabu"}, replications=3,
           evaluations=7)

    def run(output, *options, ranks=0):
        uflab("run", "trial.toml", "-o", output, *options, program=FAULTY, ranks=ranks,
              env={"FAULT": "log"})

    run("whole.h5", ranks=2)
    whole = logged("whole.h5")
    assert len(whole) == 12 and whole[SMALL[1], "faulty", 2] == [(SMALL[1], 0, 1, 2)]
    run("resumed.h5", "--replications", 1)
    run("resumed.h5")
    for shard in 0, 1:
        run(f"shards/{shard}.h5", "--shard", f"{shard}/2")
    uflab("merge", "-o", "merged.h5", *sorted(Path("shards").glob("*.h5"), reverse=True))
    assert repr(logged("resumed.h5")) == repr(logged("merged.h5")) == repr(whole)


def test_a_killed_run_keeps_an_even_sample_and_threads_lose_nothing():
    write("a.py", """
        import itertools, threading

        def endless(instance, run):
            run.evaluate([1] * instance.sites)
            for number in itertools.count():
                run.log("number", number)

        def threaded(instance, run):
            run.evaluate([1] * instance.sites)
            threads = [threading.Thread(target=lambda: [run.log("x", k) for k in range(100)])
                       for _ in range(4)]
            for step in threading.Thread.start, threading.Thread.join:
                list(map(step, threads))
    """)
    trial({"python": "a.py:endless", "seconds": 0.5}, {"python": "a.py:threaded"})
    assert runs_by_label()["endless"]["killed"]
    endless, threaded = ([row[3] for row in rows] for rows in logged().values())
    step = endless[1]
    assert 256 <= len(endless) <= 512 and step > 1
    assert endless[:-1] == [k * step for k in range(len(endless) - 1)]
    assert 0 < endless[-1] - endless[-2] <= step
    assert sorted(threaded) == sorted(list(range(100)) * 4)


def test_what_python_cant_log():
    write("a.py", """
        def search(instance, run):
            run.evaluate([1] * instance.sites)
            for name, value in (3, 1), ("a", "1"), ("a", [1, 2]), ("", 1), ("a\\0", 1):
                try:
                    run.log(name, value)
                except (TypeError, ValueError) as error:
                    print(error, file=open("errors", "a"))
            for number in range(33):
                run.log(f"name {number}", 1)
    """)
    log = trial({"python": "a.py:search"}, status=1)
    assert """ValueError: can't log "name 32": a run may log only 32 names""" in log
    assert Path("errors").read_text().splitlines() == [
        "run.log takes a str and one number, not int and int",
        "run.log takes a str and one number, not str and str",
        "run.log takes a str and one number, not str and list",
        "a name to log must have 1 to 48 bytes, not 0",
        "a name to log can't hold a control character"]


def test_a_program_prints_logs_among_lines_of_its_own():
    write("a.sh", f"""
        echo log "$UFLAB_INSTANCE" "$1"
        printf '%s\\n' 'evaluations 5' 'open 1' 'log heat -2.5e3' 'log heat Inf'
        printf '%s\\n' log 'log file opened' 'log heat 1 K' 'logs heat 1' 'log {"x" * 49} 1'
        exec sleep 100
    """)
    log = trial({"command": ["sh", "a.sh", "{seed}"], "seconds": 1}, env={"UFLAB_INSTANCE": "no"})
    assert "`log` lines that aren't kept" in log
    run = runs_by_label()["sh"]
    assert run["killed"] and logged() == {(ONE[0], "sh", 0): [
        (ONE[0], 0, 5, run["given_seed"]), ("heat", 0, 5, -2500), ("heat", 0, 5, math.inf)]}


def test_logs_over_the_protocol():
    write("client.py", """
        import sys
        requests, replies = open(sys.argv[1] + "/requests", "w"), open(sys.argv[1] + "/replies")
        print("evaluations 99", flush=True)
        for request in "start", "next", "evaluate 001", sys.argv[2], "next", "log last 7":
            print(request, file=requests, flush=True)
            reply = replies.readline()
            assert (reply[13:] == "ok\\n") == request.startswith("log")
    """)
    write("gaps.txt", GAPS)
    log = trial({"command": [sys.executable, "client.py", "{channel}", "{line}"], "label": "c",
                 "line": ["log a 0.4", "log a b"], "iterations": 1},
                instances=["gaps.txt"], status=1)
    assert "it sent `log` with 'a b', where a word and a number would do" in log
    assert list(logged().values()) == [[("a", 1, 1, 0.4), ("last", 1, 1, 7)]]
    assert [table("runs")[name] for name in ("evaluations", "evaluations_known")] == [[1], [1]]


def test_the_logs_of_stale_runs_are_left_out(package):
    shutil.copy(ROOT / "tests/fixtures/version-3.h5", "edited.h5")
    before = logged("edited.h5")
    stale = next(iter(before))
    with h5py.File("edited.h5", "r+") as file:
        row = file["runs/log_count"][:].nonzero()[0][0]
        file["runs/stale"][row] = 1
        file["summary/runs"][row // 2] -= 1
    results = package.load("edited.h5")
    frame = results.logs.join(results.runs, on="run", rsuffix="_of_run")
    values = frame.groupby(["instance", "algorithm", "replication"])["value"].agg(list).to_dict()
    assert values == {key: [row[3] for row in rows] for key, rows in before.items() if key != stale}


@pytest.mark.parametrize("column", ["runs/log_count", "logs/name"])
def test_edited_logs_are_refused(package, column):
    shutil.copy(ROOT / "tests/fixtures/version-3.h5", "edited.h5")
    with h5py.File("edited.h5", "r+") as file:
        file[column][0] = 10**6
    assert "points outside" in error_of("report", "edited.h5")
    with pytest.raises(package.InputError, match="points outside"):
        package.load("edited.h5")


def test_a_file_without_logs(package):
    old, new = (package.load(ROOT / f"tests/fixtures/version-{k}.h5") for k in (1, 3))
    pd.testing.assert_frame_equal(old.logs, new.logs[:0])
    uflab("export", ROOT / "tests/fixtures/version-1.h5", "--to", "csv", "-o", "out")
    assert len(list(csv.reader(Path("out/logs.csv").read_text().splitlines()))) == 1
