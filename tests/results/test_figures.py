"""A summary depends only on the runs and on the best reference known now."""

import json
import math
import random
import shutil
import time
from pathlib import Path

import pytest

from command import FAULTY, SMALL, config, costs_of, outcomes, solve, started, summary, table, uflab

FILE = "results/trial.h5"
TIMES = {"best_cpu_seconds", "cpu_seconds", "ert_seconds"}


def figures(*files):
    return {(row["instance"], row["algorithm"]): {key: row[key] for key in row.keys() - TIMES}
            for row in summary(*files)}


def write_solution(instance, sites, ending):
    fixed, service = costs_of(instance)
    serving = [min(sites, key=lambda site: service[site][k]) for k in range(len(service[0]))]
    cost = sum(fixed[site] for site in set(serving)) + sum(
        service[site][k] for k, site in enumerate(serving))
    Path(f"{instance}{ending}").write_text(" ".join(map(str, [*serving, cost])))
    return cost


@pytest.fixture
def town():
    uflab("data", "convert", SMALL[0], "-o", "town")
    return solve("town", "--algorithm", "exact")


def test_optima_that_tie_but_for_the_last_bit_are_all_hits():
    points = [(0.1 * x, 0.1 * y) for x in range(7) for y in range(7)]
    Path("lattice").write_text("FILE: lattice\n49 49 0\n" + "".join(
        f"{k + 1} 0.37 " + " ".join(repr(math.dist(site, other)) for other in points) + "\n"
        for k, site in enumerate(points)))
    uflab("run", config({"name": "exact"}, {"name": "tabu"}, instances=["lattice"],
                        replications=20))
    assert len({run["cost"] for run in outcomes().values() if run["cost"]}) > 1
    exact, tabu = summary(FILE)
    assert (exact["proven"], exact["hits"], exact["arpe"], exact["std"]) == (20, 20, 0, 0)
    assert tabu["hits"] == sum(run["cost"] < exact["best"] + 1e-9
                               for key, run in outcomes().items() if key[1] == "tabu")
    assert "beats" not in uflab("report", FILE).stdout


def test_a_proof_below_the_best_known_value_is_the_reference(town):
    write_solution("town", [0], ".bub")
    config({"name": "exact"}, {"name": "tabu", "stop_at_reference": True}, instances=["town"],
           replications=4)
    uflab("run", "trial.toml")
    for row in summary(FILE):
        assert (row["reference"], row["reference_kind"]) == (town["cost"], "optimal")
        costs = [run["cost"] for key, run in outcomes().items() if key[1] == row["algorithm"]]
        assert (row["runs"], row["hits"]) == (4, costs.count(town["cost"])) and row["hits"] > 0
        assert row["arpe"] == pytest.approx(100 * (sum(costs) / 4 / town["cost"] - 1))
    assert "beats the best-known value" in uflab("report", FILE).stdout


def test_a_proof_that_a_solution_refutes_is_no_reference():
    uflab("run", config({"name": "faulty"}, {"name": "tabu"}, replications=9), program=FAULTY,
          env={"FAULT": "bound"})
    assert {row["reference_kind"] for row in summary(FILE)} == {"best-found"}
    assert "that bound is wrong" in uflab("report", FILE).stdout


@pytest.mark.parametrize("stop", [False, True])
def test_a_better_reference_gives_the_figures_of_a_fresh_file(town, stop):
    write_solution("town", [0], ".bub")
    config({"name": "pso", "iterations": 4}, instances=["town"], replications=6,
           stop_at_reference=stop)
    uflab("run", "trial.toml")
    assert summary(FILE)[0]["hit_rate"] == 1
    shutil.copy(FILE, "before.h5")
    write_solution("town", town["open_sites"], ".opt")
    assert ("nothing to do" in uflab("run", "trial.toml").stderr) != stop
    uflab("run", "trial.toml", "-o", "fresh.h5")
    assert figures(FILE) == figures("fresh.h5") == figures("before.h5", "fresh.h5")
    assert summary(FILE)[0]["hit_rate"] < 1


def test_runs_that_stopped_at_an_old_reference_are_left_out_until_redone(town):
    write_solution("town", [0], ".bub")
    uflab("run", config({"name": "tabu", "stop_at_reference": True}, instances=["town"],
                        replications=5))
    uflab("run", config({"name": "exact"}, instances=["town"], path="other.toml"))
    tabu = summary(FILE)[0]
    assert (tabu["runs"], tabu["missing"], tabu["stale"]) == (0, 5, 5)
    uflab("plot", FILE, "-o", "page")
    assert "has been beaten since" in Path("page/index.html").read_text()


def test_what_makes_a_comparison_unequal_is_in_the_report_and_on_the_page():
    config({"name": "faulty", "label": "late", "seconds": 0.001, "delay": 0.05},
           {"name": "faulty", "label": "threaded"}, {"name": "pso", "iterations": 2},
           instances=["gen-kg-a-400x90-1"], replications=6)
    uflab("run", "trial.toml", "--threads", 2, program=FAULTY, env={"FAULT": "threads"})
    assert [(row["overran"], row["threads"]) for row in summary(FILE)] == [(6, 1), (0, 1), (0, 2)]
    uflab("plot", FILE, "-o", "page")
    for text in uflab("report", FILE).stdout, Path("page/index.html").read_text():
        assert "6 runs overran" in text and "pso on gen-kg-a-400x90-1 had 2" in text
        assert "threads that the algorithm started itself" in text


def test_ioh_ids_follow_the_instance_and_every_run_starts_at_evaluation_1():
    Path("sparse.csv").write_text("site,fixed cost,a,b,c\nx,1,1,,\ny,1,,1,\nz,1,,,1\n")
    ids = []
    for name, instances in [("a", [SMALL[0], "sparse.csv"]), ("b", ["sparse.csv", SMALL[1]])]:
        uflab("run", config({"name": "ga", "evaluations": 30}, instances=instances,
                            replications=5), "--overwrite")
        uflab("export", FILE, "--to", "ioh", "-o", name)
        about = [json.loads(path.read_text()) for path in Path(name).glob("*/*.json")]
        ids.append({entry["function_name"]: entry["function_id"] for entry in about})
    assert ids[0]["sparse"] == ids[1]["sparse"] and len({*ids[0].values(), *ids[1].values()}) == 3
    assert max(table("runs")["best_evaluation"][:5]) > 1
    for path in Path("b").glob("*/*/*.dat"):
        assert [line.split()[0] for line in path.read_text().splitlines()].count("1") == 5


class Study:
    """A study that somebody is careless with."""

    def __init__(self, chance):
        self.chance, self.folder, self.replications = chance, Path("study"), 2
        self.algorithms = [{"name": "pso", "iterations": 6, "stop_at_reference": True},
                           {"name": "faulty", "sleep": 0.01}]
        self.spare = [{"name": "ga", "iterations": 1}, {"name": "exact"},
                      {"name": "tabu", "iterations": 12, "stop_at_reference": True}]
        self.files, self.effort = [], 1
        for seed in range(2):
            uflab("data", "generate", "euclidean", "--sites", 14, "--seed", seed, "-o",
                  self.folder / str(seed) / "town")

    def arguments(self, *more):
        path = config(*self.algorithms, instances=["*/town"], replications=self.replications,
                      path=self.folder / "trial.toml")
        return "run", path, "--threads", self.chance.randint(1, 3), *more

    def run(self, *more):
        uflab(*self.arguments(*more), program=FAULTY)

    def kill(self):
        with started(*self.arguments(), program=FAULTY) as job:
            time.sleep(self.chance.random() * 0.1)
            self.chance.choice([job.kill, job.terminate])()

    def grow(self):
        self.replications += self.chance.randint(0, 3)
        if self.spare and self.chance.random() < 0.5:
            self.algorithms.insert(0, self.spare.pop(self.chance.randrange(len(self.spare))))

    def shard(self):
        count = self.chance.randint(2, 4)
        self.files.append(f"{len(self.files)}.h5")
        self.run("--shard", f"{self.chance.randrange(count)}/{count}", "-o", self.files[-1])

    def move(self):
        self.folder = Path(shutil.move(self.folder, f"{self.folder}x"))

    def merge(self):
        if self.files:
            uflab("merge", "-o", FILE, *self.chance.sample(self.files, len(self.files)))

    def improve_reference(self):
        self.effort *= 4
        town = self.folder / self.chance.choice("01") / "town"
        found = solve(town, "--algorithm", "ga", "--set", f"evaluations={self.effort}")
        write_solution(town, found["open_sites"], ".bub")


@pytest.mark.parametrize("seed", range(6))
def test_any_history_gives_the_figures_of_one_fresh_run(seed):
    chance = random.Random(seed)
    study = Study(chance)
    steps = [study.run, study.kill, study.grow, study.shard, study.move, study.merge,
             study.improve_reference]
    for step in chance.sample(2 * steps, 2 * len(steps)):
        step()
    study.run()
    study.run("-o", "fresh.h5")
    files = [FILE, *study.files]
    assert figures(FILE) == figures("fresh.h5") == figures(*chance.sample(files, len(files)))
