"""Algorithms in Python: what they are given, and how they are counted."""

import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from command import SMALL, UFLAB, config, costs_of, outcomes, table, uflab
from user_code import GAPS, ONE, only_outcome, runs_by_label, trial, write


def plain_cost(fixed, service, solution):
    solution = np.array(solution, bool)
    return fixed[solution].sum() + service[solution].min(0).sum() if solution.any() else np.inf


def test_costs_and_the_trace_are_those_of_a_plain_sum():
    write("a.py", """
        import json, sys
        import numpy as np
        import uflab

        def search(instance: uflab.Instance, run: uflab.Run):
            assert not {"h5py", "pandas", "scipy"} & set(sys.modules)
            assert not instance.service_costs.flags.writeable
            rows = run.rng.random((60, instance.sites)) < 0.2
            rows[3] = False
            costs = [run.evaluate(row) for row in rows[:6]] + [run.evaluate(rows[6].tolist())]
            costs += list(run.evaluate(np.asfortranarray(rows[7:20])))
            for k, kind in enumerate([int, float, np.float32, np.uint8]):
                costs += list(run.evaluate(rows[20 + 10 * k:30 + 10 * k].astype(kind)))
            assert run.best_cost == min(costs) and run.evaluations == 60
            assert (run.best_solution == rows[np.argmin(costs)]).all()
            with open("seen.json", "w") as file:
                json.dump([rows.tolist(), costs, instance.fixed_costs.tolist(),
                           instance.service_costs.tolist()], file)
    """)
    trial({"python": "a.py:search"})
    rows, costs, *arrays = json.loads(Path("seen.json").read_text())
    assert tuple(arrays) == costs_of(ONE[0])
    assert costs == pytest.approx([plain_cost(*map(np.array, arrays), row) for row in rows])
    assert only_outcome()["trace"] == [
        (0, k + 1, cost) for k, cost in enumerate(costs) if cost < min([np.inf, *costs[:k]])]
    assert table("algorithms")["label"] == ["search"]
    uflab("verify", "results/trial.h5")


def test_moves_and_pairs_that_cant_be_used():
    write("gaps.txt", GAPS)
    write("a.py", """
        from math import inf

        def search(instance, run):
            assert instance.service_costs.tolist() == [[1, inf, inf], [7, 2, inf], [9, 8, 3]]
            moves = run.moves([1, 1, 0])
            assert moves.cost == run.best_cost == inf and moves.flip_delta(2) == -inf
            moves.flip(2)
            assert moves.cost == 13.75 and moves.flip_deltas().tolist() == [4.5, 3.75, inf]
            moves.flip(0)
            assert moves.swap_delta(0, 1) == -0.75 and run.evaluations == 6
            moves.swap(0, 1)
            moves.flip(1)
            assert moves.solution.all() and run.evaluations == 7
    """)
    trial({"python": "a.py:search"}, instances=["gaps.txt"])
    assert only_outcome()["trace"] == [(0, 2, 13.75)]


def test_results_are_the_same_on_any_ranks_whatever_a_module_keeps():
    write("memory.py", "seen = []")
    write("a.py", """
        import functools, os, random
        import numpy as np
        import memory

        calls = 0
        own_rng = np.random.default_rng(1)

        class Box:
            size = 0

        class Counted(list):
            calls = 0

        counted = Counted()
        lines = open(__file__, "r+b", buffering=0)

        def draw(instance, run, extra=0):
            for _ in range(1 + extra):
                run.evaluate(run.rng.random(instance.sites) < 0.3)

        def plain(instance, run, seed):
            run.evaluate(np.random.rand(instance.sites) < 0.3)
            run.evaluate([random.random() < 0.3 for _ in range(instance.sites)])
            run.evaluate(np.random.default_rng(seed).random(instance.sites) < 0.3)
            with open("processes", "a") as file:
                print(os.getppid(), id(Box), file=file)

        @functools.cache
        def first_draw():
            return random.randrange(100)

        def keeps(instance, run, how, default=[]):
            global calls
            if how == "global":
                calls += 1
            if how == "class":
                Box.size += 1
            counted.calls += how == "subclass"
            np.kept = getattr(np, "kept", 0) + (how == "library")
            os.environ["KEPT"] = os.environ.get("KEPT", "") + "x" * (how == "environment")
            lines.read(how == "file")
            calls += counted.calls + np.kept + len(os.environ["KEPT"]) + lines.tell()
            {"default": default, "import": memory.seen}.get(how, []).append(0)
            extra = own_rng.integers(100) if how == "rng" else first_draw() if how == "cache" else 0
            draw(instance, run, calls + Box.size + len(default) + len(memory.seen) + extra)
    """)
    keeps = {"python": "a.py:keeps",
             "how": ["global", "class", "default", "import", "rng", "cache", "subclass", "library",
                     "environment", "file"]}
    trial({"python": "a.py:plain"}, keeps, instances=SMALL, replications=4)
    alone = outcomes()
    assert len(set(Path("processes").read_text().splitlines())) == 1
    assert len({str(run) for key, run in alone.items() if key[1] == "plain"}) == 8
    assert {run["evaluations"] for key, run in alone.items()
            if key[1] not in ("plain", "keeps[how=rng]", "keeps[how=cache]")} == {2}
    trial({"python": "a.py:plain"}, keeps, instances=SMALL, replications=4, ranks=2, threads=2)
    assert outcomes() == alone


def test_budgets_are_exact_however_the_function_takes_them():
    write("a.py", """
        import time
        import numpy as np

        def search(instance, run, way, iterations=None):
            # Only the row just beyond the budget opens a site.
            rows = np.zeros((7, instance.sites), bool)
            rows[3, 1] = True
            run.evaluate(np.ones(instance.sites))
            while way == "iterations" and run.next_iteration():
                assert iterations == run.max_iterations == 5
                run.evaluate(rows[0])
            while way != "iterations":
                try:
                    run.evaluate(rows if run.evaluations == 22 else rows[[0] * 7])
                except Exception:
                    pass
                except BaseException:
                    if way == "wraps":
                        raise ValueError("the objective failed")
                    if way == "sleeps":
                        time.sleep(1000)
                    if way == "plain":
                        raise
    """)
    write("dear.txt", "2 1\n0 100\n0 1\n1\n1 1\n")
    trial({"python": "a.py:search", "way": ["plain", "wraps", "sleeps", "loops"],
           "evaluations": 25},
          {"python": "a.py:search", "way": "iterations", "iterations": 5}, instances=["dear.txt"])
    found = [(run["iterations"], run["evaluations"], run["cost"]) for run in outcomes().values()]
    assert sorted(found) == [(0, 25, 102)] * 4 + [(5, 6, 102)]


def test_start_up_is_free_and_seconds_are_enforced():
    write("slow.py", """
        import time

        start = time.process_time()
        while time.process_time() < start + 0.5:
            pass
    """)
    write("a.py", """
        import os, time

        def search(instance, run, hang):
            import slow
            assert os.environ["OPENBLAS_NUM_THREADS"] == os.environ["OMP_NUM_THREADS"] == "1"
            start = time.process_time()
            while time.process_time() < start + 0.02:
                pass
            run.evaluate([1] * instance.sites)
            time.sleep(1000 * hang)
    """)
    trial({"python": "a.py:search", "hang": [0, 1], "seconds": 1}, env={"OMP_NUM_THREADS": "2"})
    quick, hung = (runs_by_label()[f"search[hang={hang}]"] for hang in (0, 1))
    assert quick["seconds"] < 0.5 and 1 <= hung["seconds"] < 5 and hung["cost"] == quick["cost"]
    for run in (quick, hung):
        assert 0.02 <= run["best_cpu_seconds"] <= run["cpu_seconds"] < 0.5


def test_a_run_stops_at_the_reference():
    write("a.py", """
        def search(instance, run):
            while True:
                run.evaluate(run.rng.random((50, instance.sites)) < 0.5)
    """)
    write("tiny.txt", GAPS)
    write("tiny.txt.opt", "0 1 2 13.75")
    trial({"python": "a.py:search"}, instances=["tiny.txt"], evaluations=9999,
          stop_at_reference=True)
    outcome = only_outcome()
    assert outcome["trace"][-1] == (0, outcome["evaluations"], 13.75)


def test_the_revision_follows_the_code_and_not_its_folder():
    write("study/lib/part.py", "SHARE = 0.5")
    write("study/a.py", """
        def search(instance, run, size=3, rate=0.5, log=None, **more):
            from lib import part
            assert (type(size), type(rate)) == (int, float)
            run.evaluate(run.rng.random((size, instance.sites)) < part.SHARE)
    """)

    def row(folder, **keys):
        config({"python": "a:search", **keys}, instances=ONE, path=f"{folder}/c.toml")
        uflab("run", f"{folder}/c.toml", "--overwrite")
        return {key: values[0] for key, values in table("algorithms").items()}

    first = row("study")
    assert json.loads(first["parameters"]).items() >= {"size": 3, "log": None}.items()
    shutil.move("study", "moved")
    moved = row("moved", size=3.0)
    assert {key for key in first if first[key] != moved[key]} == {"source"}
    write("moved/lib/part.py", "SHARE = 0.4")
    edited = row("moved", rate=1, extra=2)
    assert edited["revision"] != first["revision"] and edited["name"] != first["name"]


def test_the_kernel_needs_neither_mpi_nor_hdf5_and_shows_only_its_own_names():
    kernel = UFLAB.parent / "helpers" / "kernel.so"
    needed = subprocess.check_output(["readelf", "-d", kernel], text=True)
    assert "libc.so" in needed and not any(name in needed for name in ["mpi", "hdf5", "omp"])
    names = subprocess.check_output(["nm", "-D", "--defined-only", kernel], text=True).split()[2::3]
    assert names and all(name.startswith("uflab_") for name in names)
