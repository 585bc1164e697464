"""The public instances, against figures that were measured elsewhere."""

import json
import shutil
from pathlib import Path

import pytest
from scipy.stats import fisher_exact

from command import DATA, ROOT, config, needs_orlib, summary, table, uflab

pytestmark = needs_orlib

# ARPE and hit rate of an independent prototype with the default reading: pso, then pso-ls. It made
# 200 runs on the small instances and 60 on the large ones.
PROTOTYPE = {
    "cap71": [(0.02, 0.88), (0, 1)], "cap74": [(0.05, 0.81), (0, 1)],
    "cap101": [(0.18, 0.32), (0, 1)], "cap104": [(0.26, 0.60), (0, 1)],
    "cap131": [(1.20, 0), (0, 0.99)], "cap133": [(1.04, 0.02), (0, 1)],
    "capa": [(27.91, 0), (0, 1)], "capb": [(13.73, 0), (0.31, 0.48)],
    "capc": [(11.02, 0), (0.05, 0.12)],
}


def test_the_papers_experiment_agrees_with_the_prototype():
    uflab("run", ROOT / "configs/paper.toml", "--data", DATA, "--replications", 60, ranks=2)
    assert "verified 1800 runs" in uflab("verify", "results/paper.h5").stdout
    rows = {(row["instance"], row["algorithm"]): row
            for row in summary("results/paper.h5", "--against", "paper")}
    assert rows["capb", "pso"]["paper_arpe"] == 10.75
    for instance, figures in PROTOTYPE.items():
        runs = 200 if instance[-1].isdigit() else 60
        for algorithm, (arpe, hit_rate) in zip(["pso", "pso-ls"], figures):
            row = rows[instance, algorithm]
            hits = round(hit_rate * runs)
            error = 100 * row["std"] / row["reference"] * (1 / 60 + 1 / runs) ** 0.5
            assert abs(row["arpe"] - arpe) <= 3.5 * error + 0.005, row
            assert fisher_exact([[row["hits"], 60 - row["hits"]], [hits, runs - hits]])[1] > 1e-3


def test_a_descent_with_swaps_gives_the_published_hit_rates():
    uflab("run", ROOT / "configs/paper-swaps.toml", "--data", DATA, "--replications", 30, ranks=2)
    hits = {row["instance"]: row["hits"] for row in summary("results/paper-swaps.h5")
            if row["algorithm"] == "swaps"}
    assert len(hits) == 15
    for instance, count in hits.items():
        published = 15 if instance == "capc" else 30
        assert fisher_exact([[count, 30 - count], [published, 30 - published]])[1] > 0.01, instance


@pytest.mark.parametrize("algorithm", ["exact", "hybrid"])
def test_every_optimum_is_reached(algorithm):
    config({"name": algorithm, "stop_at_reference": algorithm == "hybrid"}, instances=["orlib"],
           replications=5)
    uflab("run", "trial.toml", "--data", DATA)
    rows = summary("results/trial.h5")
    assert [(row["hits"], row["best"]) for row in rows] == [(5, row["reference"]) for row in rows]
    assert len(rows) == 15 and (algorithm == "hybrid" or all(row["proven"] == 5 for row in rows))


def test_the_optimum_follows_the_numbers_and_not_the_name():
    shutil.copy(DATA / "orlib/cap71.txt", "renamed.txt")
    Path("cap71.txt").write_text(Path("renamed.txt").read_text().replace("7500.", "7400.", 1))
    uflab("run", config({"name": "tabu"}, instances=["renamed.txt", "cap71.txt"]))
    assert table("instances")["reference_kind"] == ["optimal", "none"]
    solved = uflab("solve", "CAP71", "--data", DATA, "--format", "json").stdout
    assert json.loads(solved)["cost"] == table("instances")["reference"][0] == 932615.75
