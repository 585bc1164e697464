import os
import random
import resource
import signal
import time
from pathlib import Path

import h5py
import pytest

from command import (FAULTY, ROOT, SMALL, config, error_of, outcomes, ranks_of, saved_runs, started,
                     summary, table, uflab, wait_until)

PSO = {"name": "pso", "iterations": 20}
SLOW = {"name": "faulty", "sleep": 0.02}
OUTPUT = Path("results/trial.h5")
PARTS = Path("results/trial.h5.parts")


def assert_resumes_to_the_same_results(ranks=0):
    uflab("run", "trial.toml", "--threads", 16, ranks=ranks, program=FAULTY)
    uflab("run", "trial.toml", "--threads", 16, "-o", "whole.h5", program=FAULTY)
    assert outcomes() == outcomes("whole.h5")
    assert not list(PARTS.glob("*.h5"))


@pytest.mark.parametrize("victim", [0, 1])
def test_a_killed_rank_loses_nothing_saved(victim):
    config(SLOW, replications=300)
    with started("run", "trial.toml", "--threads", 1, ranks=2, program=FAULTY) as job:
        wait_until(saved_runs)
        saved = saved_runs()
        os.kill(sorted(ranks_of(job))[victim], signal.SIGKILL)
        assert job.wait(30) != 0
    assert saved <= saved_runs() == 600 - sum(row["missing"] for row in summary(OUTPUT)) < 600
    assert_resumes_to_the_same_results(ranks=3)
    assert table("runs")["job"].count(0) >= saved


def test_kills_while_files_are_being_replaced():
    """Each launch adds a few runs to many, so most of its life is reading, merging and renaming."""
    chance = random.Random(1)
    uflab("run", config({"name": "faulty"}), "--replications", 10000, program=FAULTY)
    saved = 20000
    for replications in range(10001, 10026):
        with started("run", "trial.toml", "--replications", replications, program=FAULTY) as job:
            job.stderr.readline()
            time.sleep(chance.random() * 0.08)
            job.kill()
        saved, before = saved_runs(), saved
        assert saved >= before and len(list(PARTS.glob("*"))) < 8
    config({"name": "faulty"}, replications=10025)
    assert_resumes_to_the_same_results()


@pytest.mark.parametrize("stop, ranks", [
    (signal.SIGUSR1, 0), (signal.SIGTERM, 0), (signal.SIGINT, 0), (signal.SIGUSR1, 2),
    (signal.SIGUSR2, 0), (signal.SIGHUP, 0), (signal.SIGXCPU, 0)])
def test_signals_stop_save_and_exit_75(stop, ranks):
    config(SLOW, replications=300)
    with started("run", "trial.toml", "--threads", 1, ranks=ranks, program=FAULTY) as job:
        wait_until(saved_runs)
        job.send_signal(stop)
        assert job.wait(30) == 75
    assert 0 < len(outcomes()) < 600 and not PARTS.exists()


@pytest.mark.parametrize("ranks", [0, 2])
def test_max_seconds_stops_long_and_stuck_runs_without_storing_them(ranks):
    config({"name": "pso", "iterations": 10**12}, {"name": "faulty"}, replications=3)
    uflab("run", "trial.toml", "--max-seconds", 1.5, "--threads", 12, status=75, ranks=ranks,
          program=FAULTY, env={"FAULT": "hang"})
    assert {label for _, label, _ in outcomes()} == {"faulty"} and len(outcomes()) < 6


def test_only_what_is_new_runs():
    uflab("run", config(PSO, instances=SMALL[:1], replications=2))
    config({"name": "tabu", "iterations": 9}, PSO, replications=3)
    before = OUTPUT.read_bytes()
    assert "12 runs: 2 done, 10 to do" in uflab("run", "trial.toml", "--dry-run").stdout
    assert OUTPUT.read_bytes() == before
    assert_resumes_to_the_same_results()
    assert table("runs")["job"].count(0) == 2
    assert "nothing to do" in uflab("run", "trial.toml").stderr


def test_a_changed_experiment_is_refused_with_the_difference():
    uflab("data", "convert", SMALL[0], "-o", "town.txt")
    uflab("run", config(PSO, instances=["town.txt"]))
    before = OUTPUT.read_bytes()
    assert "seed was 1 and is 2" in error_of("run", "trial.toml", "--seed", 2)
    assert "c1 was 2.0 and is 1.0" in error_of("run", config({**PSO, "c1": 1}))
    Path("town.txt").write_text("1 1\n0 5\n1 7\n")
    assert "'town' have changed" in error_of("run", config(PSO, instances=["town.txt"]))
    assert OUTPUT.read_bytes() == before
    uflab("run", "trial.toml", "--overwrite")
    assert table("runs")["cost"] == [12]


def test_what_never_ran_may_change_or_go():
    endless = {"name": "pso", "iterations": 10**12}
    uflab("run", config(endless, {**endless, "label": "gone"}), "--max-seconds", 0.2, status=75)
    uflab("run", config(PSO))
    assert [(row["algorithm"], row["missing"]) for row in summary(OUTPUT)] == [("pso", 0)] * 2


def test_a_file_that_is_not_ours_is_never_replaced():
    Path("notes.h5").write_text("my notes")
    with h5py.File("foreign.h5", "w") as file:
        file["x"] = [1]
    for name in ["notes.h5", "foreign.h5"]:
        before = Path(name).read_bytes()
        assert "not a uflab results file" in error_of("run", config(PSO), "-o", name, "--overwrite")
        assert name in error_of("merge", "-o", name, ROOT / "tests/fixtures/version-1.h5")
        assert Path(name).read_bytes() == before


def test_jobs_that_share_an_output_lose_nothing():
    config(SLOW, replications=60)
    shard = ["run", "trial.toml", "--threads", 1, "--shard"]
    with started(*shard, "0/2", program=FAULTY) as first, \
            started(*shard, "1/2", program=FAULTY) as second, \
            started(*shard, "1/2", program=FAULTY) as twin:
        counts = [0]
        while any(job.poll() is None for job in [first, second, twin]):
            counts.append(saved_runs())
        assert [job.returncode for job in [first, second, twin]] == [0, 0, 0]
    assert counts == sorted(counts) and len(outcomes()) == 120


def test_a_damaged_part_is_named_set_aside_and_redone():
    uflab("run", config(PSO, replications=4), "-o", "part.h5")
    with h5py.File("part.h5") as file:
        offset = file["runs/cost"].id.get_chunk_info(0).byte_offset
    damaged = bytearray(Path("part.h5").read_bytes())
    damaged[offset] ^= 1
    PARTS.mkdir(parents=True)
    (PARTS / "bad.h5").write_bytes(damaged)
    assert "bad.h5: damaged: /runs/cost fails its checksum" in uflab("run", "trial.toml").stderr
    assert outcomes() == outcomes("part.h5") and os.listdir(PARTS) == ["bad.h5.damaged"]


def test_a_write_that_fails_keeps_what_was_saved():
    uflab("run", config({"name": "faulty"}, replications=5), program=FAULTY)
    limit = OUTPUT.stat().st_size + 20000
    config({"name": "faulty"}, replications=2000)
    message = error_of("run", "trial.toml", status=1, program=FAULTY,
                       preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
    assert "can't write" in message and saved_runs() >= 10
    assert_resumes_to_the_same_results()


def test_shards_merge_into_the_whole():
    uflab("run", config(PSO, {"name": "tabu", "iterations": 50}, replications=5))
    for shard in range(3):
        uflab("run", "trial.toml", "--shard", f"{shard}/3", "-o", f"{shard}.h5")
    uflab("merge", "-o", "all.h5", "0.h5", "1.h5", "0.h5")
    assert sum(row["missing"] for row in summary("all.h5")) == len(outcomes("2.h5")) > 0
    uflab("merge", "-o", "all.h5", "2.h5")
    assert outcomes("all.h5") == outcomes()
    uflab("run", config({**PSO, "c2": 1}), "-o", "rival.h5")
    assert "c2 was 2.0 and is 1.0" in error_of("merge", "-o", "new.h5", "all.h5", "rival.h5")
    assert not Path("new.h5").exists()


def test_a_namesake_that_joins_repeats_nothing():
    for year in ["2025", "2026"]:
        uflab("data", "generate", "m", "--sites", 9, "--seed", year, "-o", f"{year}/costs.csv")
        uflab("run", config({"name": "tabu"}, instances=["*/costs.csv"]))
    assert {key[0] for key in outcomes()} == {"costs", "2026/costs.csv"}
