"""Jobs that share an output or replace it, shards, and what counts as the same experiment."""

import json
import os
import shutil
import signal
from pathlib import Path

import h5py
import numpy as np

from command import (FAULTY, ROOT, SMALL, config, error_of, outcomes, saved_runs, started,
                     summary, table, uflab, wait_until)

PSO = {"name": "pso", "iterations": 20}
SLOW = {"name": "faulty", "sleep": 0.05}
OUTPUT = Path("results/trial.h5")


def missing():
    return {row["algorithm"]: row["missing"] for row in summary(OUTPUT)}


def test_a_signal_while_reading_discards_nothing():
    uflab("data", "convert", SMALL[0], "-o", "town.txt")
    uflab("run", config(PSO, instances=["town.txt"]))
    before = OUTPUT.read_bytes()
    # The job waits on the pipe until the signal has been sent.
    os.mkfifo("slow.toml")
    with started("run", "slow.toml", "--overwrite") as job:
        with open("slow.toml", "w") as pipe:
            job.send_signal(signal.SIGINT)
            pipe.write(Path("trial.toml").read_text())
        assert job.wait(60) == 75
    assert OUTPUT.read_bytes() == before


def test_jobs_keep_one_anothers_plans():
    first = {**SLOW, "label": "first", "sleep": 0.1}
    config(first, {**SLOW, "label": "waiting", "sleep": 100}, instances=SMALL[:1],
           replications=2000)
    with started("run", "trial.toml", "--threads", 1, program=FAULTY):
        wait_until(saved_runs)
        uflab("run", config(PSO, instances=SMALL[:1]))
        assert missing()["waiting"] == 2000
    uflab("run", config({"name": "tabu"}, instances=SMALL[:1], path="other.toml"))
    assert missing()["waiting"] == 2000 and missing()["first"] > 0


def test_a_job_whose_results_are_overwritten_fails():
    config(SLOW, replications=2000)
    with started("run", "trial.toml", "--threads", 1, program=FAULTY) as job:
        wait_until(saved_runs)
        uflab("run", config(PSO, path="other.toml"), "--overwrite")
        assert job.wait(60) == 1 and "overwritten by another job" in job.stderr.read()
    assert missing()["pso"] == 0


def test_a_part_that_cannot_be_read_stays():
    uflab("run", config(PSO))
    part = Path("results/trial.h5.parts/part.h5")
    part.parent.mkdir()
    # Reading the start of this file gives an I/O error.
    part.symlink_to("/proc/self/mem")
    assert "Input/output error" in error_of("run", "trial.toml")
    assert part.is_symlink()


def test_a_parameter_that_the_file_lacks_has_its_default():
    uflab("run", config(PSO))
    with h5py.File(OUTPUT, "r+") as file:
        for column in ["parameters", "defaults"]:
            values = json.loads(file["algorithms"][column][0])
            del values["c2"], file["algorithms"][column]
            file["algorithms"][column] = np.array([json.dumps(values).encode()])
    uflab("run", config({**PSO, "c2": 1}), "-o", "other.h5")
    assert "c2 was 2.0 and is 1.0" in error_of("run", "trial.toml", "--replications", 2)
    assert "c2 was 2.0 and is 1.0" in error_of("merge", "-o", "both.h5", OUTPUT, "other.h5")
    uflab("run", config(PSO), "--replications", 2)


def test_a_moved_study_with_namesakes_repeats_nothing():
    for year in ["2025", "2026"]:
        uflab("data", "generate", "m", "--sites", 9, "--seed", year, "-o", f"a/{year}/costs.csv")
        uflab("run", config(PSO, instances=["*/costs.csv"], path="a/trial.toml"))
    shutil.move("a", "b")
    assert "nothing to do" in uflab("run", "b/trial.toml").stderr
    assert "verified 2 runs" in uflab("verify", OUTPUT).stdout
    uflab("run", "b/trial.toml", "--replications", 2, "--shard", "1/2", "-o", "1.h5")
    uflab("run", "b/trial.toml", "--replications", 2, "--shard", "0/2", "-o", "0.h5")
    uflab("merge", "-o", OUTPUT, "1.h5", "0.h5")
    assert [(row["runs"], row["missing"]) for row in summary(OUTPUT)] == [(2, 0), (2, 0)]


def test_changed_code_is_refused_until_it_is_accepted():
    def run(revision, replications, *options, status=0):
        return uflab("run", config({"name": "faulty"}), "--replications", replications, *options,
                     program=FAULTY, env={"REVISION": revision}, status=status).stderr

    run("one", 1)
    assert "revision was 'one' and is 'two'" in run("two", 2, status=2)
    run("two", 2, "-o", "two.h5")
    assert "--accept-changed-code" in error_of("merge", "-o", "both.h5", OUTPUT, "two.h5")
    assert {row["algorithm"] for row in summary(OUTPUT, "two.h5")} == {
        "faulty (trial)", "faulty (two)"}
    run("two", 2, "--accept-changed-code")
    run("two", 3)
    assert "'one' with 2 runs, 'two' with 4 runs" in uflab("report", OUTPUT).stdout


def test_an_older_file_resumes_with_an_improved_algorithm_and_says_so():
    shutil.copy(ROOT / "tests/fixtures/version-1.h5", "old.h5")
    Path("old.toml").write_text(table("jobs", "old.h5")["configuration"][0])
    log = uflab("run", "old.toml", "--replications", 3, "-o", "old.h5").stderr
    assert "8 runs to do" in log and "stored runs of exact are from another revision" in log
    assert "mixes revisions of its code for exact" in uflab("report", "old.h5").stdout


def test_timed_runs_of_two_machines_are_never_dropped_unsaid():
    config({"name": "faulty", "seconds": 10}, replications=3)
    for name in "ab":
        uflab("run", "trial.toml", "-o", f"{name}.h5", program=FAULTY)
    assert [(row["algorithm"], row["runs"]) for row in summary("a.h5", "b.h5")] == [
        ("faulty (a)", 3), ("faulty (b)", 3)] * 2
    assert "--keep-earliest" in error_of("merge", "-o", "both.h5", "b.h5", "a.h5")
    log = uflab("merge", "-o", "both.h5", "b.h5", "a.h5", "--keep-earliest").stderr
    assert "6 replications" in log
    assert table("runs", "both.h5")["seconds"] == table("runs", "a.h5")["seconds"]


def test_a_run_stays_in_its_shard_when_there_are_more():
    config(PSO, {"name": "tabu", "iterations": 9}, instances=[*SMALL, "gen-kg-a-500x400-1"])
    for replications in [8, 10]:
        for shard in range(3):
            uflab("run", "trial.toml", "--replications", replications, "--shard", f"{shard}/3",
                  "-o", f"{shard}.h5")
    assert sum(len(outcomes(f"{shard}.h5")) for shard in range(3)) == 60
    uflab("merge", "-o", OUTPUT, "0.h5", "1.h5", "2.h5")
    uflab("run", "trial.toml", "--replications", 11, "--skip-done", OUTPUT, "-o", "more.h5")
    assert len(outcomes()) == 60 and len(outcomes("more.h5")) == 6


def test_a_shard_reads_only_its_own_large_instances():
    for seed in range(4):
        uflab("data", "generate", "kg-a", "--sites", 450, "--seed", seed, "-o", f"in/{seed}.txt")
    config({"name": "tabu", "iterations": 9}, instances=["in"], replications=5)
    for shard in range(4):
        uflab("run", "trial.toml", "--shard", f"{shard}/4", "-o", f"{shard}.h5")
        assert sum(map(bool, table("instances", f"{shard}.h5")["fingerprint"])) == 1
    assert sum(row["missing"] for row in summary("0.h5", "3.h5")) == 10
    uflab("plot", "0.h5", "-o", "page")
    uflab("run", "trial.toml")
    uflab("merge", "-o", "all.h5", "2.h5", "0.h5", "3.h5", "1.h5")
    assert outcomes("all.h5") == outcomes() and all(table("instances", "all.h5")["fingerprint"])


def test_the_status_and_stop_files():
    config(SLOW, replications=2000)
    with started("run", "trial.toml", "--status-file", "status", "--stop-file", "stop",
                 program=FAULTY, ranks=2) as job:
        wait_until(saved_runs)
        assert Path("status").read_text().startswith("state=running\n")
        Path("stop").touch()
        assert job.wait(60) == 75
    done = len(outcomes())
    assert Path("status").read_text().split() == [
        "state=stopped", f"finished={done}", f"left={4000 - done}", "failed=0", f"output={OUTPUT}"]
