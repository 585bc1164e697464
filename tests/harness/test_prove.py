"""`uflab prove`: the optimum on any layout, after kills, and as a study's reference."""

import json
import os
import random
import signal
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest

from command import command, config, error_of, ranks_of, started, summary, table, uflab, wait_until
from highs import highs_optimum

# Its tree takes a moment, and for ever with the settings that CRIPPLED gives.
LONG = "gen-kg-b-220x220-1"
NO_SEARCH = ["--set", "local_search=false"]
CRIPPLED = ["--set", "node_steps=1", "--set", "bounding=lists", "--set", "branching=least-sure"]


def prove(instance, *options, output="proof.h5", **settings):
    done = uflab("prove", instance, "-o", output, "--format", "json", *options, **settings)
    return json.loads(done.stdout)


@pytest.mark.parametrize("kind, ranks, threads", [
    ("integer", 0, 1), ("fractional", 0, 3), ("tied", 2, 1), ("forbidden", 3, 2)])
def test_the_tree_alone_finds_the_optimum_of_highs(kind, ranks, threads):
    rng = np.random.default_rng(5)
    fixed, service = rng.integers(300, 600, 26) * 1.0, rng.integers(1000, 2000, (26, 30)) * 1.0
    if kind == "fractional":
        fixed, service = fixed + rng.random(26), service + rng.random((26, 30))
    if kind == "tied":
        fixed, service = np.full(26, 2.0), service // 300
    if kind == "forbidden":
        service[rng.random((26, 30)) < 0.6] = np.inf
    lines = ["site,fixed cost," + ",".join(f"c{number}" for number in range(30))]
    lines += [f"s{site},{fixed[site]}," + ",".join(map(str, service[site])) for site in range(26)]
    Path("costs.csv").write_text("\n".join(lines))

    answer = prove("costs.csv", "--threads", threads, *NO_SEARCH, ranks=ranks)
    sites = answer["open_sites"]
    assert answer["proven_optimal"] and answer["iterations"] > 0
    assert answer["cost"] == pytest.approx(highs_optimum(fixed, service), rel=1e-9)
    assert answer["cost"] == pytest.approx(fixed[sites].sum() + service[sites].min(0).sum())
    assert answer["lower_bound"] == pytest.approx(answer["cost"], rel=1e-9)
    uflab("verify", "proof.h5")


def saved_nodes():
    done = subprocess.run(command(["merge", "proof.h5", "-o", "look.h5", "--overwrite"]),
                          capture_output=True)
    return sum(table("proofs", "look.h5")["nodes"]) if done.returncode == 0 else 0


def covers(path, open_sites):
    """Whether a stored subtree holds the solution."""
    with h5py.File(path) as file:
        lists = np.split(file["decisions/site"][:], np.cumsum(file["subtrees/decision_count"]))[:-1]
    return any(all(site in open_sites if site >= 0 else ~site not in open_sites for site in choices)
               for choices in lists)


def test_kills_drop_no_subtree_and_any_layout_resumes():
    whole = prove(LONG, "--threads", 2, output="whole.h5")
    nodes = 0
    for ranks, threads in [(0, 2), (3, 1)]:
        with started("prove", LONG, "-o", "proof.h5", "--threads", threads, *NO_SEARCH,
                     *CRIPPLED, ranks=ranks) as job:
            wait_until(lambda: saved_nodes() > nodes)
            victims = ranks_of(job) if ranks else [job.pid]
            os.kill(random.Random(ranks).choice(victims), signal.SIGKILL)
            assert job.wait(60) != 0
        assert saved_nodes() > nodes
        nodes = saved_nodes()
        proof = table("proofs", "look.h5")
        assert proof["lower_bound"][0] <= whole["cost"] <= proof["cost"][0]
        assert proof["cost"][0] == whole["cost"] or covers("look.h5", whole["open_sites"])

    answer = prove(LONG, *NO_SEARCH, "--threads", 1, ranks=2)
    assert answer["proven_optimal"] and answer["cost"] == whole["cost"]
    assert answer["iterations"] > nodes and table("proofs", "proof.h5")["nodes"] == []


def test_a_stopped_proof_says_what_it_knows_and_proves_nothing():
    hard = "gen-kg-a-500x500-1"
    first = prove(hard, "--max-seconds", 0, status=75)
    assert not first["proven_optimal"] and first["lower_bound"] < first["cost"]
    with started("prove", hard, "-o", "proof.h5") as job:
        assert "resuming" in job.stderr.readline()
        wait_until(lambda: saved_nodes() > 0)
        job.send_signal(signal.SIGUSR1)
        assert job.wait(60) == 75
    proof = table("proofs", "proof.h5")
    assert first["lower_bound"] < proof["lower_bound"][0] < proof["cost"][0] < first["cost"]
    assert summary("proof.h5")[0]["reference_kind"] != "optimal"
    assert "is unfinished" in uflab("report", "proof.h5").stdout


def test_a_finished_proof_is_the_reference_of_a_study():
    instance = "gen-kg-b-60x60-3"
    study = config({"name": "pso", "iterations": 1}, instances=[instance], replications=4, seed=9)
    uflab("run", study)
    assert summary("results/trial.h5")[0]["hits"] > 0

    cost = prove(instance)["cost"]
    beside = summary("results/trial.h5", "proof.h5")[0]
    assert prove(instance, output="results/trial.h5")["cost"] == cost
    for row in [beside, summary("results/trial.h5")[0]]:
        assert (row["reference"], row["reference_kind"], row["hits"]) == (cost, "optimal", 0)
    uflab("run", study, "--replications", 5)
    uflab("merge", "results/trial.h5", "proof.h5", "-o", "both.h5")
    assert [row["runs"] for row in summary("both.h5")] == [5, 1]
    assert "nothing to do" in uflab("prove", instance, "-o", "both.h5").stderr

    uflab("run", study, "-o", "proof.h5")
    assert summary("proof.h5")[1]["reference"] == cost


def test_a_begun_proof_doesnt_pass_to_other_numbers_of_the_same_name():
    uflab("data", "convert", "gen-kg-a-400x400-1", "--to", "csv", "-o", "costs.csv")
    prove("costs.csv", "--max-seconds", 1, status=75)
    Path("costs.csv").write_text("site,fixed cost,a,b\nx,5,1,9\ny,5,9,2\n")
    assert prove("costs.csv")["cost"] == 13


def test_refusals():
    assert "no budget" in error_of("prove", LONG, "--set", "seconds=3")
    assert "branching" in error_of("prove", LONG, "--set", "brancing=most-open", ranks=2)
    assert "nowhere" in error_of("prove", "nowhere.txt")
    Path("mine.h5").write_text("notes")
    assert "left as it is" in error_of("prove", LONG, "-o", "mine.h5", "--overwrite")
