"""Points and lanes that are too many for a matrix, against NumPy, HiGHS and the matrix itself."""

import csv
import resource
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, sparse
from scipy.spatial import KDTree

from command import DATA, ROOT, UFLAB, config, error_of, outcomes, solve, table, uflab


def test_places_around_the_date_line_cost_what_the_haversine_formula_gives():
    random = np.random.default_rng(1)
    north, east = random.uniform(-60, 89, 1200).round(2), random.normal(180, 25, 1200).round(2)
    demands = (random.pareto(1, 1200) * 3).astype(int)
    Path("globe.csv").write_text("latitude,longitude,demand\n" + "".join(
        f"{y},{(x + 180) % 360 - 180:.2f},{demand}\n"
        for y, x, demand in zip(north, east, demands)))
    answer = solve("globe.csv", "--count", 12, "--max-distance", 3500, "--seconds", 100)
    y, x = np.radians(north), np.radians(east)
    sites = np.array(answer["open_sites"])[:, None]
    km = 2 * 6371 * np.arcsin(np.sqrt(np.sin((y[sites] - y) / 2) ** 2 + np.cos(y[sites]) * np.cos(y)
                                      * np.sin((x[sites] - x) / 2) ** 2))
    assert answer["proven_optimal"] and len(sites) == 12 and km.min(axis=0).max() <= 3500
    assert answer["cost"] == pytest.approx(km.min(axis=0).round(3) @ demands, rel=1e-9)
    assert answer["assignment"] == sites[km.argmin(axis=0), 0].tolist()


def write_lanes(places, each):
    points = np.random.default_rng(2).uniform(0, 1000, (places, 2))
    distances, sites = KDTree(points).query(points, each)
    Path("lanes.csv").write_text("site,customer,cost\n" + "".join(
        f"s{site},c{customer},{round(cost)}\n" for customer in range(places)
        for site, cost in zip(sites[customer], distances[customer])))
    return sites.ravel(), np.repeat(range(places), each), distances.round().ravel()


def test_lanes_have_the_optimum_of_highs():
    sites, customers, costs = write_lanes(1100, 3)
    lanes = np.arange(len(costs))
    at_site = sparse.csr_matrix((np.ones(len(lanes)), (lanes, sites)), (len(lanes), 1100))
    serving = sparse.csr_matrix((np.ones(len(lanes)), (customers, lanes)))
    optimum = optimize.milp(
        np.append(np.full(1100, 25), costs), integrality=[1] * 1100 + [0] * len(lanes),
        bounds=optimize.Bounds(0, 1), options={"mip_rel_gap": 0},
        constraints=[(sparse.hstack([sparse.csr_matrix((1100, 1100)), serving]), 1, 1),
                     (sparse.hstack([-at_site, sparse.eye(len(lanes))]), -np.inf, 0)]).fun
    answer = solve("lanes.csv", "--fixed-cost", 25, "--set", "iterations=100")
    assert 0.999 * optimum < answer["lower_bound"] <= answer["cost"] == pytest.approx(optimum)

    Path("sites.csv").write_text("site,fixed cost\n" + "".join(
        f"s{site},25\n" for site in reversed(range(1200))))
    joined = solve("sites.csv", "--costs", "lanes.csv", "--set", "iterations=100")
    assert joined["cost"] == answer["cost"]
    with open("lanes.csv", "a") as file:
        file.write("s0,c0,7\n")
    assert "lanes.csv:3302: site 's0' and customer 'c0' are on line 2 too" in error_of(
        "solve", "lanes.csv", "--fixed-cost", 25)


def test_a_study_gives_hybrid_the_points_and_the_others_their_matrix():
    name = "gen-euclidean-600x1800-1"
    uflab("data", "convert", name, "-o", "matrix.txt")
    algorithms = [{"name": "hybrid", "iterations": 30}, {"name": "tabu", "iterations": 50}]
    for instance, output in [(name, "points.h5"), ("matrix.txt", "matrix.h5")]:
        uflab("run", config(*algorithms, instances=[instance], replications=1), "-o", output)
        assert "repeated 2" in uflab("verify", output, "--rerun", 2).stdout
    assert outcomes("points.h5")[name, "tabu", 0] == outcomes("matrix.h5")["matrix", "tabu", 0]
    assert (table("instances", "points.h5")["fingerprint"]
            == table("instances", "matrix.h5")["fingerprint"])


def test_fifty_thousand_points_fit_a_gigabyte_and_the_matrix_is_refused_with_its_size():
    def limit_memory():
        resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))

    # AddressSanitizer reserves terabytes.
    limit = None if b"__asan_init" in UFLAB.read_bytes() else limit_memory
    name = "gen-euclidean-50000x50000-1"
    answer = solve(name, "--set", "iterations=25", "--threads", 1, preexec_fn=limit)
    assert 0 < answer["lower_bound"] < answer["cost"] < 1.1 * answer["lower_bound"]
    for command in [["solve", name, "--algorithm", "exact"], ["prove", name],
                    ["run", config({"name": "hybrid"}, {"name": "pso"}, instances=[name])]]:
        message = error_of(*command)
        assert "needs the matrix" in message and "52 GB" in message


@pytest.mark.skipif(not (DATA / "tsplib").exists(), reason="tsplib isn't in $UFLAB_DATA")
def test_our_records_cost_what_the_catalogue_says():
    csv.field_size_limit(10**7)
    with (ROOT / "bench" / "p_median_records.csv").open() as file:
        records = list(csv.DictReader(file))
    assert records
    for record in records:
        name, count = record["instance"], int(record["p"])
        text = (DATA / "tsplib" / f"{name}.tsp").read_text()
        points = np.array(text.split("NODE_COORD_SECTION")[1].replace("EOF", "").split(),
                          float).reshape(-1, 3)[:, 1:]
        sites = np.unique(np.array(record["nodes"].split(), int)) - 1
        cost = np.floor(KDTree(points[sites]).query(points)[0]).sum()
        answer = solve(name, "--data", DATA, "--count", count, "--distances", "floor",
                       "--set", "iterations=0")
        assert len(sites) == count and cost == int(record["cost"]) == answer["reference"]


def test_more_sites_than_there_are_places():
    spots = np.random.default_rng(4).integers(0, 1000, (25, 2))
    Path("spots.csv").write_text("x,y\n" + "".join(f"{x},{y}\n" for x, y in list(spots) * 48))
    rows = solve("spots.csv", "--count", "25..45", "--fixed-cost", 100, "--set", "iterations=40")
    assert [row["cost"] for row in rows["counts"]] == list(range(2500, 4600, 100))


def test_a_fixed_cost_that_stands_for_infinity_rounds_nothing_away():
    points = np.random.default_rng(5).integers(0, 1000, (1100, 2))
    Path("few.csv").write_text("x,y,fixed cost\n" + "".join(
        f"{x},{y},{1e30 if k % 10 else 5000}\n" for k, (x, y) in enumerate(points)))
    for limits in [[], ["--max-distance", 250], ["--max-distance", 250, "--max-count", 15]]:
        answer = solve("few.csv", *limits, "--seconds", 100)
        assert answer["proven_optimal"]
        assert answer["cost"] == solve("few.csv", *limits, "--algorithm", "exact")["cost"]
    assert "all but 110 have a fixed cost that stands for infinity" in error_of(
        "solve", "few.csv", "--count", 111)


def test_verify_follows_a_matrix_that_is_rounded_in_its_own_way():
    points = np.random.default_rng(6).integers(0, 1000, (1100, 2))
    Path("tiny.csv").write_text("x,y,fixed cost\n" + "".join(
        f"{x},{y},{1e-7 / 3}\n" for x, y in points))
    uflab("run", config({"name": "ga", "iterations": 1}, {"name": "hybrid", "iterations": 5},
                        instances=["tiny.csv"], replications=1))
    assert "verified 2 runs" in uflab("verify", "results/trial.h5").stdout
