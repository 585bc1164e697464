import csv
import gzip
import io
from pathlib import Path

import pytest

from command import ROOT, config, costs_of, error_of, outcomes, solve, uflab
from highs import highs_optimum

WAREHOUSES = ROOT / "examples" / "warehouses.csv"


@pytest.mark.parametrize("family", ["euclidean", "kg-b", "m", "cover"])
def test_exact_agrees_with_highs(family):
    instance = f"gen-{family}-25x30-3"
    result = solve(instance, "--algorithm", "exact")
    assert result["proven_optimal"]
    assert result["cost"] == pytest.approx(highs_optimum(*costs_of(instance)), abs=1e-4)


def test_an_unfinished_proof_gives_a_bound_and_claims_nothing():
    result = solve("gen-kg-b-120x120-1", "--algorithm", "exact", "--set", "iterations=2")
    assert not result["proven_optimal"] and 0 < result["lower_bound"] < result["cost"]
    share = result["lower_bound"] / result["cost"]
    assert result["gap_percent"] == pytest.approx(100 * (1 - share))


def test_solve_is_replication_0_of_a_run():
    uflab("run", config({"name": "ga", "evaluations": 500}, instances=["gen-m-30x30-1"], seed=5))
    result = solve("gen-m-30x30-1", "--algorithm", "ga", "--seed", 5, "--set", "evaluations=500")
    assert result["open_sites"] == outcomes()["gen-m-30x30-1", "ga", 0]["sites"]


def test_names_carry_through():
    done = uflab("solve", WAREHOUSES, "--format", "csv")
    served = {row["customer"]: row["site"] for row in csv.DictReader(io.StringIO(done.stdout))}
    assert served["Brest"] == "Paris" and served["Nîmes"] == "Toulouse"
    assert "1 pair" in done.stderr
    assert "Paris, Toulouse" in uflab("solve", WAREHOUSES).stdout
    assert solve(WAREHOUSES)["cost"] == 900 + 550 + 220 + 350 + 590 + 315 + 290 + 195


@pytest.mark.parametrize("save", [
    lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    lambda text: text.encode("cp1252") + b"\x1a",
    lambda text: gzip.compress(text.encode("utf-8-sig")),
])
def test_instances_and_configurations_as_people_save_them(save):
    Path("dépôts 1").mkdir()
    Path("dépôts 1/Coûts.CSV").write_bytes(save(WAREHOUSES.read_text().replace(",", ";")))
    text = 'name = "trial"\ninstances = ["Coûts.CSV"]\n[[algorithm]]\nname = "pso"\nc1 = 1.5\n'
    Path("dépôts 1/é.toml").write_bytes(save(text))
    uflab("run", "dépôts 1/é.toml", env={"LC_ALL": "de_DE.UTF-8"})
    uflab("run", config({"name": "pso", "c1": 1.5}, instances=[WAREHOUSES]), "-o", "clean.h5")
    assert outcomes()["Coûts", "pso", 0] == outcomes("clean.h5")["warehouses", "pso", 0]


def test_bad_settings_are_named():
    assert 'did you mean "swaps"' in error_of("solve", WAREHOUSES, "--set", "swap=false")
    assert "true or false" in error_of("solve", WAREHOUSES, "--set", "swaps=2")
    assert "--seconds" in error_of("solve", WAREHOUSES, "--seconds", "nan")
    assert "15 instances" in error_of("solve", "demo")


def test_the_manual_has_every_parameter():
    manual = (ROOT / "docs" / "algorithms.md").read_text()
    lines = uflab("algorithms").stdout.splitlines()
    names = {line.split()[0] for line in lines if line.startswith("    ")}
    assert "velocity_limit" in names
    assert [name for name in names if f"`{name}`" not in manual] == []
