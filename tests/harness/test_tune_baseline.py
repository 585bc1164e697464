"""`tune --baseline`, and the test of the winner against the baseline."""

import json
import re
import statistics
import tomllib
from pathlib import Path

import pytest
from scipy import stats

from command import SMALL, config, error_of, outcomes, table, uflab

RESULTS = "results/trial-tuning.h5"
HELD_OUT = [f"gen-euclidean-30x30-{seed}" for seed in range(1, 8)]
SWARM = {"name": "pso", "iterations": 10, "particles": [3, 60], "c1": [1, 2]}
TUNE = ["tune", "trial.toml", "-o", "tuned.toml", "--threads", 1]


def tune(held_out, *baseline):
    config(SWARM, held_out=held_out)
    done = uflab(*TUNE, *(f"--baseline={value}" for value in baseline))
    return " ".join(done.stdout.split()), done.stderr


def test_instances_are_the_unit_of_the_test():
    printed, log = tune(HELD_OUT, "particles=2")
    runs = outcomes(RESULTS)
    labels = {label for instance, label, _ in runs if instance in HELD_OUT}
    (winner,) = labels - {"pso[particles=2]"}
    algorithms = table("algorithms", RESULTS)
    own = json.loads(algorithms["parameters"][algorithms["label"].index("pso[particles=2]")])
    assert (own["particles"], own["c1"]) == (2, 2) and "pso" not in algorithms["label"]

    def gaps(label):
        return [statistics.mean(runs[name, label, k]["cost"] for k in range(10))
                / min(run["cost"] for key, run in runs.items() if key[0] == name)
                for name in HELD_OUT]

    p = stats.wilcoxon(gaps(winner), gaps("pso[particles=2]")).pvalue
    assert "pso (tuned) is significantly better than pso (baseline) on the held-out" in printed
    assert f"p = {p:.3f}" in printed and "warning" not in log

    # The same lead in as many runs shows nothing on fewer instances.
    printed, log = tune(HELD_OUT[:5], "particles=2")
    assert "pso (tuned) isn't significantly better than pso (baseline)" in printed
    assert re.search("lower on 5 instances.*fewer than 6 instances.*better on 5 ", printed)
    assert "with 5 instances held out" in log


def test_a_baseline_that_nothing_beats_is_the_winner():
    printed, _ = tune(HELD_OUT[:1], "particles=3000")
    assert "none beat the baseline" in printed and "(tuned)" not in printed
    (written,) = tomllib.loads(Path("tuned.toml").read_text())["algorithm"]
    assert written == {"name": "pso", "label": "pso", "iterations": 10, "particles": 3000}


@pytest.mark.parametrize("baseline, message", [
    (["c1"], "--baseline c1: expected KEY=VALUE"),
    (["c1=1", "c1=2"], "c1 is given twice"),
    (["c1=101"], "c1 must be a number from 0 to 100"),
    (["particles=2.5"], "particles must be a whole number"),
    (["iterations=5"], "'iterations' isn't tuned"),
    (["mode=fsat"], "mode must be one of fast, slow"),
    (["depth=deep"], "depth must be a whole number"),
])
def test_a_bad_baseline_is_refused_before_any_run(baseline, message):
    program = {"command": ["true", "{mode}", "{depth}"], "mode": ["fast", "slow"], "depth": [1, 2]}
    config(SWARM, program, instances=SMALL)
    assert message in error_of(*TUNE, *(f"--baseline={value}" for value in baseline))
    assert not Path("results").exists()
