"""Runs that crash or never end, ranks that can't read, and work that is shared out badly."""

import os
import re
import shlex
import signal
import subprocess
from collections import Counter
from pathlib import Path

import pytest

from command import (FAULTY, SMALL, command, config, descendants, is_alive, outcomes, saved_runs,
                     started, summary, table, uflab, wait_until)

FILE = "results/trial.h5"


def healthy_runs():
    """The same runs are at fault in every way, and an exception is the mildest."""
    uflab("run", "trial.toml", "-o", "thrown.h5", status=1, program=FAULTY, env={"FAULT": "throw"})
    return outcomes("thrown.h5")


@pytest.mark.parametrize("fault, cause, ranks, threads", [
    ("segfault", "signal 11", 0, 4), ("abort", "signal 6", 3, 1), ("exit", "exit status 0", 2, 2),
    ("kill", "signal 9", 0, 1), ("hang", "still running after 0.5 s", 2, 4)])
def test_every_healthy_run_is_done_and_each_culprit_named(fault, cause, ranks, threads):
    config({"name": "faulty"}, replications=20, max_run_seconds=0.5)
    log = uflab("run", "trial.toml", "--threads", threads, status=1, ranks=ranks, program=FAULTY,
                env={"FAULT": fault}).stderr
    assert outcomes() == healthy_runs()
    culprits = {(name, k) for name in SMALL for k in range(20)
                if (name, "faulty", k) not in outcomes()}
    named = re.findall(rf"faulty on (\S+), replication (\d+), failed on (\S+): .*{cause}", log)
    assert sorted(named) == sorted((name, str(k), os.uname().nodename) for name, k in culprits)
    assert sum(row["failed"] for row in summary(FILE)) == len(culprits) > 5
    assert f"{len(culprits)} runs failed" in uflab("report", FILE).stdout

    uflab("run", "trial.toml", program=FAULTY)
    assert len(outcomes()) == 40 and not table("failures")["cause"]


def test_the_command_in_the_log_repeats_the_run_in_one_process():
    config({"name": "faulty", "label": "it's: a $x"}, replications=5)
    log = uflab("run", "trial.toml", "--seed", 4, status=1, program=FAULTY,
                env={"FAULT": "abort"}).stderr
    repeat = shlex.split(re.search("To repeat just this run: (.*)", log)[1])
    assert subprocess.run(repeat, env={**os.environ, "FAULT": "abort"}).returncode == -6
    (name, label, replication), run = next(iter(outcomes().items()))
    alone = uflab("run", "trial.toml", "--seed", 4, "--only", f"{name}:{label}:{replication}",
                  program=FAULTY).stdout
    assert float(alone.split()[1]) == run["cost"]


def test_a_run_far_beyond_its_seconds_is_ended():
    config({"name": "faulty", "seconds": 0.01}, instances=SMALL[:1], replications=4)
    log = uflab("run", "trial.toml", status=1, ranks=4, program=FAULTY,
                env={"FAULT": "hang"}).stderr
    assert "still running after 5.02 s" in log and outcomes() == healthy_runs()


def test_a_rank_that_cannot_read_hands_the_work_back():
    # One rank has another folder mounted at this path.
    for folder in ["here", "elsewhere"]:
        Path(folder).mkdir()
    uflab("data", "convert", SMALL[0], "-o", "here/town.txt")
    config({"name": "faulty", "sleep": 0.01}, instances=[SMALL[1], "town.txt"], replications=20,
           path="here/trial.toml")
    if subprocess.run(["unshare", "-m", "true"]).returncode != 0:
        pytest.skip("this user can't make a mount namespace")
    hide = '[ "$OMPI_COMM_WORLD_RANK$PMI_RANK" != 1 ] || mount --bind elsewhere here; exec "$@"'
    log = uflab("-m", "sh", "-c", hide, "sh", FAULTY, "run", "here/trial.toml", "--threads", 1,
                ranks=3, program="unshare").stderr
    assert f"a rank on {os.uname().nodename} can't read town" in log and len(outcomes()) == 40


def test_runs_that_no_rank_can_read_fail():
    uflab("data", "convert", SMALL[0], "-o", "town.txt")
    config({"name": "faulty", "sleep": 0.3, "slow_from_sites": 30}, replications=6,
           instances=[SMALL[1], "town.txt"])
    with started("run", "trial.toml", "--threads", 1, ranks=2, program=FAULTY) as job:
        while "to do" not in job.stderr.readline():
            assert job.poll() is None
        os.remove("town.txt")
        assert job.wait(60) == 1 and "no rank can read the instance" in job.stderr.read()
    assert [(row["runs"], row["failed"]) for row in summary(FILE)] == [(6, 0), (0, 6)]


@pytest.mark.parametrize("quick", [5, 60])
def test_long_runs_behind_quick_ones_are_shared_out(quick):
    # The hard instance looks the smallest, so it comes last, when every run so far was quick.
    # After many of those, one rank gets all of its runs, and must give most of them back.
    easy = [f"gen-euclidean-20x90-{seed}" for seed in range(quick)]
    config({"name": "faulty", "sleep": 1, "slow_from_sites": 30}, replications=12,
           instances=[*easy, "gen-euclidean-30x5-1"])
    uflab("run", "trial.toml", "--threads", 1, ranks=4, program=FAULTY)
    runs = table("runs")
    shares = Counter(rank for rank, row in zip(runs["rank"], runs["instance"]) if row == quick)
    assert len(shares) == 4 and max(shares.values()) <= 4


def test_no_process_outlives_a_killed_rank():
    config({"name": "faulty", "sleep": 100}, replications=2)
    with started("run", "trial.toml", "--threads", 2, program=FAULTY) as job:
        wait_until(lambda: len(descendants(job.pid)) == 2)
        children = descendants(job.pid)
        job.kill()
    wait_until(lambda: not any(map(is_alive, children)))


def test_nohup_is_respected_and_a_cpu_limit_saves():
    config({"name": "faulty", "sleep": 0.02}, replications=10**4)
    with started(FAULTY, "run", "trial.toml", "--threads", 1, program="nohup") as job:
        wait_until(saved_runs)
        job.send_signal(signal.SIGHUP)
        before = saved_runs()
        wait_until(lambda: saved_runs() > before + 60)
    limited = ["sh", "-c", 'ulimit -S -t 1; exec "$@"', "sh",
               *command(["run", config({"name": "pso"}, replications=10**6), "--overwrite"])]
    assert subprocess.run(limited, timeout=120).returncode == 75 and outcomes()
