import os
import pty
import shutil
import subprocess
from pathlib import Path

import h5py
import pytest

from command import FAULTY, SMALL, command, config, costs_of, error_of, outcomes, table, uflab

ALGORITHMS = [{"name": name, "iterations": 5}
              for name in ["pso", "pso-ls", "ga", "esa", "tabu", "hybrid", "exact"]]
PSO = ALGORITHMS[0]
WIDE = "gen-kg-a-400x90-1"


def test_ranks_and_threads_change_nothing():
    config(*ALGORITHMS, instances=[*SMALL, WIDE], replications=3)
    uflab("run", "trial.toml", "--threads", 1)
    assert len(outcomes()) == 63
    for ranks, threads in [(1, 3), (2, 2), (5, 1)]:
        uflab("run", "trial.toml", "-o", f"{ranks}.h5", "--threads", threads, ranks=ranks)
        assert outcomes(f"{ranks}.h5") == outcomes()
        # The large swarm takes the whole team, and other runs a thread each.
        assert set(table("runs", f"{ranks}.h5")["threads"]) == {1, threads}


def test_every_rank_computes_and_spare_ranks_do_no_harm():
    config({"name": "faulty", "sleep": 0.3}, replications=3)
    uflab("run", "trial.toml", "--threads", 1, ranks=3, program=FAULTY)
    assert set(table("runs")["rank"]) == {0, 1, 2}
    assert max(table("runs")["cpu_seconds"]) < min(table("runs")["seconds"])
    uflab("run", config(PSO), "--overwrite", ranks=5)
    assert len(outcomes()) == 2


def test_names_formats_and_order_change_nothing():
    uflab("data", "convert", SMALL[0], "--to", "orlib", "-o", "other name.txt")
    uflab("run", config(PSO, ALGORITHMS[2]))
    config(ALGORITHMS[2], {**PSO, "label": "x"}, instances=["other name.txt"])
    uflab("run", "trial.toml", "-o", "other.h5")
    assert outcomes("other.h5")["other name", "x", 0] == outcomes()[SMALL[0], "pso", 0]


def test_h5py_reads_whole_and_true_tables():
    uflab("run", config(*ALGORITHMS, replications=2, seed=7))
    with h5py.File("results/trial.h5") as file:
        assert dict(file.attrs) == {"format": b"uflab-results", "format_version": 3}
        for group in file.values():
            assert len({column.shape for column in group.values()}) == 1
            assert all(column.ndim == 1 and column.fletcher32 for column in group.values())
    assert table("jobs")["configuration"] == [Path("trial.toml").read_text()]
    assert set(table("runs")["seed"]) == {7}
    assert min(table("instances")["preparation_seconds"]) > 0
    costs = {name: costs_of(name) for name in SMALL}
    for (name, _, _), run in outcomes().items():
        fixed, service = costs[name]
        paid = map(min, zip(*(service[site] for site in run["sites"])))
        assert run["cost"] == sum(fixed[site] for site in run["sites"]) + sum(paid)
        traced = [cost for _, _, cost in run["trace"]]
        assert traced == sorted(set(traced), reverse=True) and traced[-1] == run["cost"]
    assert os.listdir("results") == ["trial.h5"]


@pytest.mark.parametrize("ranks", [0, 3])
def test_bad_input_is_reported_once_before_any_computing(ranks):
    Path("bad.txt").write_text("FILE: bad\n1 2 0\n1 5 oops 3\n")
    for instances, options, cause in [
        ([*SMALL, "bad.txt"], [], "bad.txt:3"),
        (["orlib"], [], "uflab data fetch orlib"),
        (SMALL, ["-o", "bad.txt/x.h5"], "can't write"),
        (SMALL, ["--shard", "2/2"], "K/N"),
        (SMALL, ["--threads", "0"], "--threads"),
    ]:
        assert cause in error_of("run", config(PSO, instances=instances), *options, ranks=ranks)
    assert not Path("results").exists()


@pytest.mark.parametrize("fault, cause", [("throw", "out of luck"), ("lie", "claimed the cost")])
def test_a_failed_run_is_reported_and_tried_again(fault, cause):
    config({"name": "faulty"}, replications=10)
    log = uflab("run", "trial.toml", status=1, ranks=2, program=FAULTY, env={"FAULT": fault}).stderr
    assert 0 < log.count(cause) == 20 - len(outcomes()) < 20
    uflab("run", "trial.toml", program=FAULTY)
    assert len(outcomes()) == 20


def test_verify_recomputes_costs_and_finds_moved_files():
    uflab("data", "convert", SMALL[0], "-o", "old/town.txt")
    uflab("run", config(PSO, instances=["old/town.txt"], replications=3))
    shutil.move("old", "new")
    assert "--data" in error_of("verify", "results/trial.h5")
    assert "verified 3 runs" in uflab("verify", "results/trial.h5", "--data", "new").stdout
    with h5py.File("results/trial.h5", "r+") as file:
        file["runs/cost"][1] -= 1
    assert "replication 1" in error_of("verify", "results/trial.h5", "--data", "new", status=1)


def test_thread_counts_and_warnings():
    def launch(**env):
        log = uflab("run", config(PSO), "--overwrite", env=env,
                    preexec_fn=lambda: os.sched_setaffinity(0, [min(os.sched_getaffinity(0))]))
        return table("jobs")["threads"][0], log.stderr

    threads, log = launch()
    assert threads == 1 and "warning" not in log
    assert launch(SLURM_CPUS_PER_TASK="2")[0] == 2
    threads, log = launch(SLURM_CPUS_PER_TASK="2", OMP_NUM_THREADS="3")
    assert threads == 3 and "Use --threads 1" in log
    assert "runs as one rank" in launch(SLURM_NTASKS="4")[1]
    log = uflab("run", "trial.toml", "--overwrite", "--threads", os.cpu_count(), ranks=3).stderr
    assert log.count("--bind-to none") == (os.cpu_count() > 1)


@pytest.mark.parametrize("ranks", [0, 2])
def test_a_terminal_gets_one_progress_line_and_a_log_none(ranks):
    arguments = ["run", config({"name": "faulty", "sleep": 0.1}, replications=8), "--threads", 1]
    assert "\r" not in uflab(*arguments, ranks=ranks, program=FAULTY).stderr
    screen, terminal = pty.openpty()
    subprocess.run(command([*arguments, "--overwrite"], ranks, FAULTY), stderr=terminal,
                   env={**os.environ, "TERM": "xterm"}, check=True)
    assert b" left\r\x1b[K" in os.read(screen, 10000)
