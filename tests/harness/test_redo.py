"""Changes to runs that are already stored: --redo, and a label that has changed."""

import signal
from pathlib import Path

import pytest
from command import (FAULTY, SMALL, config, error_of, outcomes, saved_runs, started, summary, table,
                     uflab, wait_until)
from user_code import write

PSO = {"name": "pso", "iterations": 3}
GA = {"name": "ga", "iterations": 2}
MINE = {"python": "mine.py:search", "label": "my own"}


def write_code(evaluations):
    write("mine.py", f"""
        import os, time
        def search(instance, run, rate=0.5):
            while os.path.exists("hold") and run.replication > 0:
                time.sleep(0.01)
            run.evaluate(run.rng.random(({evaluations}, instance.sites)) < rate)
        """)


def stored(label, path="results/trial.h5"):
    """The algorithm's runs with their times, which would differ if they were done again."""
    runs, labels = table("runs", path), table("algorithms", path)["label"]
    rows = zip(runs["algorithm"], runs["replication"], runs["cost"], runs["start_seconds"])
    return [row[1:] for row in rows if labels[row[0]] == label]


def test_redo_replaces_one_algorithm_and_leaves_the_others():
    write_code(3)
    study = config(PSO, MINE, {**MINE, "label": "sweep", "rate": [0.2, 0.4]}, GA, replications=2)
    uflab("run", study)
    others = stored("pso"), stored("ga")
    write_code(5)
    refusal = error_of("run", study)
    assert "--redo 'my own' --redo sweep to replace" in refusal
    assert "--overwrite to discard all its 20 runs (4 of pso, 4 of my own" in refusal

    before = Path("results/trial.h5").read_bytes()
    refusal = error_of("run", study, "--redo", "my own")
    assert "--redo sweep to replace" in refusal and "all its 20 runs" in refusal
    assert 'did you mean "my own"' in error_of("run", study, "--redo", "pso", "--redo", "my ow*")
    assert "--shard" in error_of("run", study, "--redo", "pso", "--shard", "0/2")
    redo = ["--redo", "my own", "--redo", "sweep"]
    assert "8 done, 12 to do" in uflab("run", study, *redo, "--dry-run").stdout
    assert Path("results/trial.h5").read_bytes() == before

    assert "--redo discards 4 runs of my own" in uflab("run", study, *redo).stderr
    uflab("run", study, "-o", "fresh.h5")
    assert outcomes() == outcomes("fresh.h5")
    assert (stored("pso"), stored("ga")) == others
    assert table("code") == table("code", "fresh.h5")
    assert "discards 20 runs (4 of pso" in uflab("run", study, "--overwrite", "--dry-run").stderr


def test_redo_takes_new_parameters():
    uflab("run", config(PSO, GA))
    study = config({**PSO, "iterations": 9}, GA)
    assert "--redo pso to replace" in error_of("run", study)
    uflab("run", study, "--redo", "pso")
    uflab("run", study, "-o", "fresh.h5")
    assert outcomes() == outcomes("fresh.h5")
    log = uflab("run", config({**PSO, "c1": [1]}), "--redo", "pso", "--redo", "pso[c1=1]").stderr
    assert "discards" not in log
    log = uflab("run", config({**PSO, "c1": [1]}), "--redo", "pso").stderr
    assert "no longer has pso, whose old runs stay" in log


def test_a_kill_during_redo_leaves_only_new_runs():
    write_code(3)
    study = config(PSO, MINE, {**MINE, "label": "twin"}, replications=3)
    uflab("run", study)
    old = stored("my own")
    study = config(PSO, MINE, replications=3)
    Path("hold").touch()
    with started("run", study, "--redo", "my own", "--threads", 1) as job:
        wait_until(lambda: saved_runs() == 14)
        assert "has to wait" in error_of("run", study, "--redo", "pso")
        job.send_signal(signal.SIGKILL)
    assert [(row["runs"], row["missing"]) for row in summary(study)] == [(3, 0), (1, 2)] * 2
    Path("hold").unlink()
    assert "4 runs to do" in uflab("run", study).stderr
    assert len(stored("my own")) == 6 and not set(stored("my own")) & set(old)


def test_redo_with_no_time_only_discards():
    study = config(PSO, GA, replications=3)
    uflab("run", study)
    assert "amends=1" in uflab("run", study, "--redo", "ga", "--query").stdout
    stopped = uflab("run", study, "--redo", "ga", "--max-seconds", 0, status=75)
    assert "without --redo, resumes" in stopped.stderr
    assert [row["runs"] for row in summary("results/trial.h5")] == [3, 0] * 2


def test_renamed_algorithms_keep_their_runs():
    write_code(3)
    uflab("run", config(PSO, GA, MINE, replications=2))
    before = [stored(label) for label in ("pso", "ga", "my own")]
    renamed = [{**PSO, "label": "ga"}, {**GA, "label": "pso"},
               {**MINE, "label": "M-{rate}", "rate": [0.5]}]
    assert "nothing to do" in uflab("run", config(*renamed, replications=2)).stderr
    assert table("algorithms")["label"] == ["ga", "pso", "M-0.5"]
    assert table("algorithms")["swept"][2] == '["rate"]'
    assert [stored(label) for label in ("ga", "pso", "M-0.5")] == before
    assert {row["missing"] for row in summary("results/trial.h5")} == {0}


def test_of_two_rows_that_look_alike_the_later_is_renamed():
    for label in "v1", "v2":
        uflab("run", config({**PSO, "label": label}), "--redo", label)
    latest = stored("v2")
    uflab("run", config({**PSO, "label": "final"}))
    assert table("algorithms")["label"] == ["v1", "final"] and stored("final") == latest


def test_a_new_label_keeps_old_runs_beside_those_of_new_settings():
    uflab("run", config(PSO))
    old = stored("pso")
    log = uflab("run", config({**PSO, "iterations": 9}, {**PSO, "label": "short"})).stderr
    assert "2 runs to do" in log and stored("short") == old


def test_a_label_that_other_runs_hold_is_refused():
    uflab("run", config(PSO, GA))
    before = Path("results/trial.h5").read_bytes()
    assert "it was ga and is pso" in error_of("run", config({**PSO, "label": "ga"}))
    assert Path("results/trial.h5").read_bytes() == before


@pytest.mark.parametrize("algorithm", [MINE, {"name": "faulty"}])
def test_a_new_label_for_code_that_may_have_changed_gets_new_runs(algorithm):
    write_code(3)
    uflab("run", config({**algorithm, "label": "old"}), program=FAULTY)
    write_code(5)
    log = uflab("run", config({**algorithm, "label": "new"}), program=FAULTY).stderr
    assert "2 runs to do" in log and len(stored("old")) == 2


def test_another_configuration_that_shares_the_file_keeps_its_label():
    uflab("run", config(PSO, path="first.toml"))
    assert "nothing to do" in uflab("run", config({**PSO, "label": "PSO"})).stderr
    assert stored("PSO") == stored("pso") and len(stored("pso")) == len(SMALL)
    uflab("verify", "results/trial.h5")
