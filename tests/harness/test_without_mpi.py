"""The program as it is built with -DUFLAB_MPI=OFF."""

import subprocess
from pathlib import Path

import pytest

from command import UFLAB, config, outcomes, table, uflab

WITHOUT_MPI = UFLAB.parent / "tests" / "without_mpi"


def test_it_loads_no_mpi_library():
    libraries = subprocess.check_output(["ldd", WITHOUT_MPI], text=True)
    assert "libhdf5" in libraries and "libmpi" not in libraries


@pytest.mark.parametrize("ranks", [0, 1])
def test_its_runs_are_those_of_several_ranks(ranks):
    trial = config({"name": "pso"}, {"name": "hybrid"}, replications=3, iterations=5)
    uflab("run", trial, "-o", "ranks.h5", ranks=2)
    uflab("run", trial, program=WITHOUT_MPI, ranks=ranks)
    assert outcomes() == outcomes("ranks.h5") and len(outcomes()) == 12
    assert table("jobs")["mpi"] == ["none"]


@pytest.mark.parametrize("launch", [
    {"ranks": 2}, {"env": {"SLURM_STEP_NUM_TASKS": "4", "SLURM_PROCID": "3"}}])
@pytest.mark.parametrize("arguments", [["run", "trial.toml"], ["prove", "gen-m-9x9-1"]])
def test_it_refuses_to_be_one_of_several_tasks(launch, arguments):
    config({"name": "pso"})
    log = uflab(*arguments, program=WITHOUT_MPI, status=2, **launch).stderr
    assert "built without MPI" in log and "scripts/quickstart" in log
    assert not Path("results").exists()


def test_alone_in_a_job_of_several_tasks_it_says_why():
    done = uflab("run", config({"name": "pso"}), program=WITHOUT_MPI, env={"SLURM_NTASKS": "4"})
    assert "the job has 4 tasks" in done.stderr and "built without MPI" in done.stderr
