import os
import subprocess
from pathlib import Path

import pytest

from command import UFLAB, config, table


@pytest.mark.skipif(len({path.read_text() for cpu in os.sched_getaffinity(0) for path in Path(
    f"/sys/devices/system/cpu/cpu{cpu}/topology").glob("thread_siblings_list")}) < 2,
    reason="needs two cores")
def test_cores_that_mpirun_leaves_idle_get_a_hint():
    def log_of(launcher_options, run_options=()):
        return subprocess.run(
            ["mpirun", "-np", "1", *launcher_options, UFLAB, "run", config({"name": "pso"}),
             "--overwrite", *run_options], check=True, capture_output=True, text=True).stderr

    cores = len(os.sched_getaffinity(0))
    log = log_of([])
    assert f"use {table('jobs')['threads'][0]} of the {cores} cores" in log
    assert "hint" not in log_of(["--bind-to", "none"]) and table("jobs")["threads"] == [cores]
    assert "hint" not in log_of([], ["--threads", "1"])
