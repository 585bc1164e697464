"""Counts and limits on the distance, against HiGHS and published optima."""

import csv
import io
import itertools
import json
from pathlib import Path

import h5py
import numpy as np
import pytest

from command import DATA, ROOT, config, error_of, outcomes, solve, summary, table, uflab
from highs import highs_optimum

PLACES = ROOT / "examples" / "places.csv"
needs_pmed = pytest.mark.skipif(not (DATA / "p-median.csv").exists(),
                                reason="the p-median instances aren't in $UFLAB_DATA")


def write_towns(count=24):
    """Towns on a small grid, so that distances tie and points repeat. Some have no demand."""
    random = np.random.default_rng(3)
    points, demands = random.integers(0, 8, (count, 2)) * 10, random.integers(0, 4, count)
    Path("towns.csv").write_text("name,x,y,demand\n" + "".join(
        f"t{k},{x},{y},{demand}\n" for k, ((x, y), demand) in enumerate(zip(points, demands))))
    return np.floor(np.linalg.norm(points[:, None] - points, axis=2)), demands


@pytest.mark.parametrize("flags, fixed, limits, reach", [
    (["--count", 5], 0, {"counts": (5, 5)}, np.inf),
    (["--count", 22, "--fixed-cost", 7], 7, {"counts": (22, 22)}, np.inf),
    (["--max-count", 4, "--fixed-cost", 30], 30, {"counts": (1, 4)}, np.inf),
    (["--count", 6, "--max-distance", 22], 0, {"counts": (6, 6)}, 22),
    (["--fixed-cost", 500, "--max-distance", 20], 500, {}, 20),
    (["--count", 4, "--open", "t0,t1", "--closed", "t2", "--fixed-cost", 5], 5,
     {"counts": (4, 4), "stay_open": [0, 1], "stay_closed": [2]}, np.inf),
    (["--max-count", 2, "--open", "t0,t1"], 0, {"counts": (1, 2), "stay_open": [0, 1]}, np.inf),
])
def test_hybrid_exact_and_prove_find_the_optimum_of_highs(flags, fixed, limits, reach):
    distances, demands = write_towns()
    costs = np.where(distances > reach, np.inf, distances * demands)
    optimum = highs_optimum(np.full(len(costs), fixed), costs, **limits)
    flags = ["towns.csv", "--distances", "floor", *flags]
    proof = json.loads(uflab("prove", *flags, "--format", "json", "-o", "proof.h5").stdout)
    for answer in [solve(*flags), solve(*flags, "--algorithm", "exact"), proof]:
        sites = answer["open_sites"]
        assert answer["proven_optimal"] and answer["cost"] == pytest.approx(optimum)
        assert fixed * len(sites) + costs[answer["assignment"], range(24)].sum() == answer["cost"]
        least, most = limits.get("counts", (1, 24))
        assert least <= len(sites) <= most and set(limits.get("stay_open", [])) <= set(sites)
    assert "verified 1 run" in uflab("verify", "proof.h5").stdout


def test_a_range_gives_each_counts_cost_as_a_table_and_a_curve():
    distances, demands = write_towns(10)
    costs = np.where(distances > 30, np.inf, distances * demands)
    optima = [min(costs[list(sites)].min(axis=0).sum()
                  for sites in itertools.combinations(range(10), count)) for count in range(1, 7)]
    flags = ["towns.csv", "--distances", "floor", "--max-distance", 30, "--count", "1..6"]
    rows = list(csv.DictReader(io.StringIO(uflab("solve", *flags, "--format", "csv").stdout)))
    assert [float(row["cost"] or "inf") for row in rows] == optima
    assert [row["status"] for row in rows] == [
        "optimal" if np.isfinite(cost) else "infeasible" for cost in optima]
    assert rows[0]["status"] == "infeasible" and len(rows[-1]["open_sites"].split("; ")) == 6
    assert solve(*flags)["counts"][-1]["cost"] == optima[-1]
    assert "infeasible" in uflab("solve", *flags, "--map", "curve.svg").stdout
    assert "Open sites" in Path("curve.svg").read_text()


@pytest.mark.parametrize("flags, cause", [
    (["--count", 0], "--count must be a whole number from 1"),
    (["--max-count", 0], "--max-count must be a whole number from 1"),
    (["--count", 9], "exactly 9 sites can't be opened: the instance has 8"),
    (["--count", "2..9"], "the instance has 8"),
    (["--count", "4..2"], "must go upwards"),
    (["--count", 8], "1 of the 8 must stay closed"),
    (["--max-count", 1, "--open", "Dunmere"], "2 must stay open"),
    (["--count", 2, "--max-count", 3], "not both"),
    (["--distances", "floor"], "on the globe"),
    (["--max-distance", 70], "can serve customer 'Coldfell' within the distance of 70"),
    *((["--count", 3, "--algorithm", name], f"but {name} as published opens as many as it likes")
      for name in ["pso", "pso-ls", "ga", "esa", "tabu"]),
])
def test_impossible_limits_are_refused_with_the_cause(flags, cause):
    assert cause in error_of("solve", PLACES, *flags)


def test_too_few_sites_for_a_distance_are_proven_or_said_not_to_be_found():
    write_towns()
    flags = ["towns.csv", "--count", 3, "--max-distance", 20]
    for command in ["solve", "prove"]:
        assert "it is proven that 3 sites can't serve" in error_of(command, *flags, status=1)
    assert "no way was found for 3 sites" in error_of("solve", *flags, "--set", "iterations=0",
                                                      status=1)


def test_a_matrix_needs_no_fixed_costs_and_ufllibs_header_limits_the_sites():
    Path("matrix.csv").write_text("site,A,B,C\nnorth,1,5,9\nmiddle,4,4,4\nsouth,9,5,1\n")
    assert [solve("matrix.csv", "--count", count)["cost"] for count in (1, 2, 3)] == [12, 7, 6]
    uflab("data", "convert", "matrix.csv", "--max-count", 2, "-o", "limited.txt")
    assert "3 3 2" in Path("limited.txt").read_text()
    assert solve("limited.txt")["cost"] == 7 and solve("limited.txt", "--max-count", 3)["cost"] == 6


def test_a_graphs_costs_are_shortest_paths_and_its_last_edge_counts():
    Path("graph.txt").write_text("4 5 1\n1 2 1\n2 3 2\n3 4 3\n1 4 50\n2 1 10\n")
    assert solve("graph.txt")["cost"] == 10 + 0 + 2 + 5
    Path("broken.txt").write_text("4 2 1\n1 2 1\n2 5 2\n")
    assert "broken.txt:3: in the p-median format, expected a" in error_of("solve", "broken.txt")


@needs_pmed
def test_the_published_optima_are_proven_and_in_the_catalogue():
    with (DATA / "p-median.csv").open() as file:
        optima = {row["instance"]: float(row["best"]) for row in csv.DictReader(file)}
    names = [f"pmed{k}" for k in [1, 2, 5, 6, 10, 13]]
    uflab("run", config({"name": "hybrid"}, {"name": "exact"}, instances=names, replications=1),
          "--data", DATA)
    rows = summary("results/trial.h5")
    assert len(rows) == 12
    for row in rows:
        assert row["proven"] == 1 and row["best"] == row["reference"] == optima[row["instance"]]
    answer = solve("rl1304", "--data", DATA, "--count", 50, "--distances", "floor", "--seconds", 60)
    assert answer["proven_optimal"] and answer["cost"] == answer["reference"] == 795012


STUDY = """name = "trial"
replications = 2
instances = [{ sites = "towns.csv", count = [3, 5], open = ["t1"] }]
[[algorithm]]
name = "hybrid"
[[algorithm]]
python = "mine.py:search"
[[algorithm]]
label = "program"
command = ["sh", "-c", "seq 2 $((1 + {max_count})) | xargs echo open"]
"""

SEARCH = """import numpy as np

def search(instance, run):
    assert instance.min_count == instance.max_count and np.isinf(instance.fixed_costs[1])
    sites = np.arange(instance.sites)
    for wrong in (-1, 1):
        assert run.evaluate((2 <= sites) & (sites < 2 + instance.max_count + wrong)) == np.inf
    moves = run.moves((2 <= sites) & (sites < 2 + instance.max_count))
    assert moves.cost < np.inf and moves.flip_delta(20) == np.inf
    assert np.isfinite(moves.swap_delta(20, 2))
"""


def test_a_list_of_counts_in_a_study_with_users_algorithms():
    write_towns()
    Path("trial.toml").write_text(STUDY)
    Path("mine.py").write_text(SEARCH)
    uflab("run", "trial.toml")
    runs = outcomes()
    for count in (3, 5):
        name = f"towns (count={count})"
        assert len(runs[name, "hybrid", 0]["sites"]) == count
        for label in ["search", "program"]:
            assert runs[name, label, 1]["sites"] == list(range(1, count + 1))
    assert "repeated 12" in uflab("verify", "trial.toml", "--rerun", 12).stdout

    with h5py.File("results/trial.h5", "r+") as file:
        file["runs/open_count"][0] -= 1
    assert "where the count is 3" in uflab("verify", "results/trial.h5", status=1).stderr
    assert len(table("instances")["name"]) == 2


def test_a_study_that_pairs_a_count_with_a_published_algorithm_is_refused_at_once():
    Path("trial.toml").write_text('instances = [{ sites = "gen-m-9x9-1", max_count = 2 }]\n'
                                  '[[algorithm]]\nname = "hybrid"\n[[algorithm]]\nname = "ga"\n')
    assert "but ga as published" in error_of("run", "trial.toml")
    assert not Path("results/trial.h5").exists()
