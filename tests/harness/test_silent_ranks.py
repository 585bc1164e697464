"""Ranks that hang, as SIGSTOP makes them, and ranks that only seem to."""

import contextlib
import os
import signal
import time
from pathlib import Path

import pytest

from command import (FAULTY, SMALL, config, descendants, outcomes, rank_of, ranks_of, saved_runs,
                     signal_with_descendants, started, table, traced, uflab, wait_until)

SLOW = {"name": "faulty", "sleep": 0.05}
HOST = os.uname().nodename
IMPATIENT = ["--threads", 1, "--rank-timeout", 2, "--status-file", "status"]


def has_state(state):
    return Path("status").exists() and f"state={state}" in Path("status").read_text()


def process_of(job, rank):
    (process,) = [pid for pid in ranks_of(job) if rank_of(pid) == rank]
    return process


def signal_rank(job, rank, sent):
    signal_with_descendants(process_of(job, rank), sent)


@contextlib.contextmanager
def with_a_hung_rank(*arguments, rank=1):
    with started(*arguments, *IMPATIENT, ranks=3, program=FAULTY) as job:
        wait_until(lambda: has_state("running"), pause=0.005)
        time.sleep(0.3)
        signal_rank(job, rank, signal.SIGSTOP)
        yield job


def assert_same_as_unbroken():
    uflab("run", "trial.toml", "--threads", 32, "-o", "whole.h5", program=FAULTY)
    assert outcomes() == outcomes("whole.h5")


def test_the_others_finish_the_work():
    with with_a_hung_rank("run", config(SLOW, replications=40)) as job:
        assert job.wait(60) == 0 and f"rank 1 on {HOST} has been silent" in job.stderr.read()
    assert has_state("done")
    assert_same_as_unbroken()


def test_a_stop_still_saves():
    with with_a_hung_rank("run", config(SLOW, replications=400), "--max-seconds", 3) as job:
        assert job.wait(60) == 75
    assert has_state("stopped") and 0 < len(outcomes()) < 800


def test_a_rank_that_cannot_end_its_worker_holds_up_no_stop():
    config(SLOW, replications=400)
    with started("run", "trial.toml", *IMPATIENT, "--stop-file", "stop", ranks=2,
                 program=FAULTY) as job:
        wait_until(saved_runs)
        os.kill(descendants(process_of(job, 1))[0], signal.SIGSTOP)
        Path("stop").touch()
        assert job.wait(60) == 75 and "rank 1 on" in job.stderr.read()


def test_a_rank_that_wakes_up_works_again_and_no_run_counts_twice():
    with with_a_hung_rank("run", config(SLOW, replications=150)) as job:
        while "silent" not in job.stderr.readline():
            assert job.poll() is None
        signal_rank(job, 1, signal.SIGCONT)
        assert job.wait(60) == 0
        log = job.stderr.read()
    assert "answers again" in log and "finished 300 runs" in log and "MPI_Abort" not in log
    runs = table("runs")
    assert max(at for at, rank in zip(runs["start_seconds"], runs["rank"]) if rank == 1) > 3
    assert_same_as_unbroken()


def test_a_rank_whose_main_thread_was_stuck_does_not_blame_rank_0():
    with started("run", config(SLOW, replications=1000), *IMPATIENT, ranks=2,
                 program=FAULTY) as job:
        wait_until(saved_runs)
        with traced(process_of(job, 1), halted=True):
            assert "rank 1 on" in next(line for line in job.stderr if "silent" in line)
            time.sleep(3)
        assert "answers again" in next(line for line in job.stderr if "rank " in line)
        time.sleep(1)
        assert job.poll() is None


def test_without_rank_0_the_job_ends_and_can_be_resumed():
    with with_a_hung_rank("run", config(SLOW, replications=100), rank=0) as job:
        assert job.wait(60) == 75
        assert job.stderr.read().count(f"rank 0 on {HOST} has been silent") == 1
    uflab("run", "trial.toml", "--threads", 32, program=FAULTY)
    assert_same_as_unbroken()


def test_a_proof_is_finished():
    with with_a_hung_rank("prove", "gen-kg-b-280x280-1", "-o", "p.h5") as job:
        assert job.wait(120) == 0 and "has been silent" in job.stderr.read()
    assert table("runs", "p.h5")["cost"] == [307601] and table("runs", "p.h5")["proven_optimal"][0]


def test_tuning_goes_on_through_its_later_rounds():
    config({**SLOW, "sleep": 0.02, "slow_from_sites": [1, 2, 3, 4]}, instances=SMALL[:1],
           replications=12)
    tune = ["tune", "trial.toml", "--trials", 4, "--batch", 2, "-o"]
    with with_a_hung_rank(*tune, "tuned.toml", "--results", "hung.h5") as job:
        assert job.wait(120) == 0 and job.stderr.read().count("has been silent") == 1
    uflab(*tune, "whole.toml", "--results", "whole.h5", "--threads", 16, program=FAULTY)
    assert outcomes("hung.h5") == outcomes("whole.h5")


@pytest.mark.parametrize("cause", ["long runs", "a slow file", "suspension"])
def test_what_only_takes_long_is_no_silence(cause):
    text = Path(config({**SLOW, "sleep": 4 if cause == "long runs" else 0.5}, replications=3,
                       instances=SMALL[:1] if cause == "long runs" else SMALL)).read_text()
    os.mkfifo("slow.toml")
    with started("run", "slow.toml", *IMPATIENT, ranks=3, program=FAULTY) as job:
        with open("slow.toml", "w") as pipe:
            time.sleep(4 * (cause == "a slow file"))
            pipe.write(text)
        wait_until(lambda: has_state("running"))
        for sent in [signal.SIGSTOP, signal.SIGCONT] * (cause == "suspension"):
            for rank in range(3):
                signal_rank(job, rank, sent)
            time.sleep(4 * (sent == signal.SIGSTOP))
        assert job.wait(60) == 0 and "silent" not in job.stderr.read()
    assert saved_runs() in (3, 6)
