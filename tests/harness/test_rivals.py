"""Other libraries' optimisers, through `binary_objective`."""

import os
import re
import shutil
from pathlib import Path

import pytest

from command import ROOT, outcomes, uflab
from user_code import ONE, trial, write

# CI names a Python that has pymoo.
PYMOO = os.environ.get("UFLAB_TEST_PYMOO")


@pytest.mark.skipif(not PYMOO, reason="$UFLAB_TEST_PYMOO names no Python with pymoo")
def test_pymoos_optimisers_keep_the_budget_and_repeat():
    for ending in "py", "toml":
        shutil.copy(ROOT / f"examples/python/pymoo_rivals.{ending}", ".")
    study = Path("pymoo_rivals.toml")
    smaller = re.sub(r"instances = .*", f"instances = {ONE}", study.read_text())
    study.write_text(re.sub(r"evaluations = .*", "evaluations = 550", smaller))

    def runs(file, replications):
        uflab("run", study, "-o", file, "--threads", 1, "--replications", replications,
              env={"UFLAB_PYTHON": PYMOO})
        return {key[1:]: run for key, run in outcomes(file).items() if key[1] != "pso-ls"}

    first = runs("first.h5", 2)
    assert {label for label, _ in first} == {"GA", "DE", "PSO", "ES"}
    assert all(run["evaluations"] == 550 and run["iterations"] > 0 for run in first.values())
    for label in "GA", "DE", "PSO", "ES":
        assert first[label, 0]["trace"] != first[label, 1]["trace"]
    assert runs("again.h5", 1) == {key: run for key, run in first.items() if key[1] == 0}


def test_the_objective_needs_only_numpy_and_gives_the_runs_costs():
    write("a.py", """
        import sys
        import numpy as np
        import uflab

        def search(instance, run):
            objective = uflab.binary_objective(run, "S1")
            assert not {"scipy", "pandas", "matplotlib", "h5py"} & set(sys.modules)
            x = np.full((2, instance.sites), -100.0)
            x[0, [1, 4]], x[1, 7] = 100, -99
            fixed, service = instance.fixed_costs, instance.service_costs
            costs = [fixed[sites].sum() + service[sites].min(0).sum() for sites in ([1, 4], [7])]
            assert np.allclose(objective(x), costs) and np.isclose(objective(x[1]), costs[1])
    """)
    trial({"python": "a.py:search"}, replications=1)
    assert [run["evaluations"] for run in outcomes().values()] == [3]
