"""Proofs, against HiGHS and against published optima."""

import csv

import numpy as np
import pytest

from command import DATA, config, solve, summary, uflab
from highs import highs_optimum

PUBLISHED = DATA / "proven-optima.csv"
needs_published = pytest.mark.skipif(
    not PUBLISHED.exists(), reason="proven-optima.csv isn't in $UFLAB_DATA"
)


def random_costs(kind, seed, sites=22, customers=35):
    """Costs without structure, whose relaxation is weak enough to need branching."""
    random = np.random.default_rng(seed)
    fixed, service = random.uniform(150, 200, sites), random.uniform(0, 100, (sites, customers))
    if kind == "integer":
        return fixed.round(), service.round()
    if kind == "tied":
        return np.full(sites, 7 * 2 ** 0.5), (service // 25) * 2 ** 0.5
    if kind == "forbidden":
        service[service.argsort(axis=0).argsort(axis=0) >= 5] = np.inf
    return fixed, service


def write_csv(path, fixed, service):
    with open(path, "w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["site", "fixed_cost", *(f"c{k}" for k in range(service.shape[1]))])
        for site, costs in enumerate(service.tolist()):
            rows.writerow([f"s{site}", float(fixed[site]), *costs])


@pytest.mark.parametrize("kind", ["integer", "fractional", "tied", "forbidden"])
def test_the_tree_alone_finds_and_proves_the_optimum_of_highs(kind):
    instances = [f"{kind}{seed}.csv" for seed in range(3)]
    optima = {}
    for seed, path in enumerate(instances):
        costs = random_costs(kind, seed)
        write_csv(path, *costs)
        optima[path[:-4]] = highs_optimum(*costs)
    trees = {"name": "exact", "local_search": False, "bounding": ["dense", "lists"],
             "branching": ["learned", "most-open", "least-sure"]}
    uflab("run", config(trees, instances=instances, replications=2))
    rows = summary("results/trial.h5")
    assert len(rows) == 18
    for row in rows:
        assert row["proven"] == 2
        assert [row["best"], row["mean"]] == pytest.approx([optima[row["instance"]]] * 2, rel=1e-8)


def test_solve_goes_on_to_a_proof_that_needs_branching():
    instance = "gen-kg-c-100x100-1"
    assert not solve(instance, "--set", "proof=false", "--set", "iterations=200")["proven_optimal"]
    result = solve(instance, "--seconds", 200)
    assert result["proven_optimal"] and result["lower_bound"] == result["cost"]
    assert result["cost"] == solve(instance, "--algorithm", "exact")["cost"]


@needs_published
@pytest.mark.parametrize(
    "name", ["MO1", "MO2", "MP1", "MQ1", "MR1", "ga250a-1", "ga250c-1", "gs250a-1", "gs250c-1"])
def test_exact_proves_the_published_optimum(name):
    with PUBLISHED.open() as file:
        optimum = next(float(row["optimum"]) for row in csv.DictReader(file)
                       if row["instance"] == name)
    result = solve(name, "--data", DATA, "--algorithm", "exact", "--seconds", 280)
    assert result["proven_optimal"] and result["cost"] == pytest.approx(optimum, abs=1e-6)
