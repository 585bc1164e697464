import os
import shutil
import tempfile
from pathlib import Path

import pytest

from harness import FAULTY, ROOT, config, outcomes, saved_runs, table, uflab, wait_until
from slurm_cluster import running_cluster

pytestmark = pytest.mark.skipif(os.geteuid() != 0 or not shutil.which("slurmctld"),
                                reason="needs root, slurmctld and slurmd")
launchers = pytest.mark.parametrize("launcher", ["mpirun", "srun"])
SLOW = {"name": "faulty", "sleep": 0.2}


@pytest.fixture(scope="module")
def slurm():
    # Not under pytest's folders, whose paths are too long for SLURM's sockets.
    with tempfile.TemporaryDirectory() as folder, running_cluster(Path(folder)) as cluster:
        yield cluster


def submit(slurm, launcher, *arguments, threads=2):
    return slurm.call("sbatch", "--parsable", "--nodes=2", "--ntasks=2",
                      f"--cpus-per-task={threads}", ROOT / "jobs/run.sbatch", *arguments,
                      env={"UFLAB": str(FAULTY), "UFLAB_LAUNCHER": launcher})


def log_of(job):
    return Path(f"uflab-{job}.out").read_text()


def assert_complete(path="trial.toml"):
    uflab("run", path, "--threads", 64, "-o", "whole.h5", program=FAULTY)
    assert outcomes() == outcomes("whole.h5")


@launchers
def test_scancel_saves_and_resubmitting_completes(slurm, launcher):
    path = config(SLOW, path="a $b c.toml", replications=60)
    job = submit(slurm, launcher, path)
    wait_until(saved_runs)
    slurm.call("scancel", job)
    slurm.wait_for_empty_queue()
    assert slurm.job(job)["Restarts"] == "0" and 0 < saved_runs() < 120
    job = submit(slurm, launcher, path, threads=8)
    slurm.wait_for_empty_queue()
    assert slurm.job(job)["JobState"] == "COMPLETED", log_of(job)
    jobs = table("jobs")
    assert (jobs["ranks"], jobs["threads"], jobs["slurm_job_id"][1]) == ([2, 2], [2, 8], job)
    assert_complete(path)


@launchers
def test_the_warning_stops_and_requeues_and_overwrite_happens_once(slurm, launcher):
    job = submit(slurm, launcher, config(SLOW, replications=65), "--overwrite")
    wait_until(saved_runs)
    slurm.call("scancel", "--batch", "--signal=USR1", job)
    wait_until(lambda: slurm.job(job)["JobState"] == "PENDING")
    assert "stopped early" in log_of(job) and 0 < len(outcomes()) < 130
    # In place of two minutes. With no wait at all, the nodes refuse the new launch.
    slurm.call("scontrol", "update", f"JobId={job}", "StartTime=now+3")
    slurm.wait_for_empty_queue()
    assert slurm.job(job)["JobState"] == "COMPLETED", log_of(job)
    assert set(table("runs")["job"]) == {0, 1}
    assert_complete()


def test_a_launch_that_finishes_no_run_is_not_requeued(slurm):
    job = submit(slurm, "srun", config({"name": "pso", "seconds": 1000}), "--max-seconds", 1)
    slurm.wait_for_empty_queue()
    assert slurm.job(job)["ExitCode"] == "75:0" and "finished no run" in log_of(job)


def test_an_array_is_merged_and_reported(slurm):
    config({"name": "pso", "iterations": 50}, {"name": "tabu"}, replications=7)
    _, merge = slurm.call(ROOT / "jobs/array.sh", "--time=10", "--", 3, "trial.toml",
                          env={"UFLAB": str(FAULTY)}).split()
    slurm.wait_for_empty_queue()
    assert slurm.job(merge)["JobState"] == "COMPLETED" and "ARPE" in log_of(merge), log_of(merge)
    assert len(table("jobs")["id"]) == 3
    assert_complete()
