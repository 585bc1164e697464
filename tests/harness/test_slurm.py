"""The job scripts on a real SLURM. The cases mostly wait, so they run side by side, each in a
process and a folder of its own."""

import multiprocessing
import os
import shutil
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pytest

pytest.register_assert_rewrite("slurm_array_cases", "slurm_cluster", "slurm_job_cases")

import slurm_array_cases  # noqa: E402
import slurm_job_cases  # noqa: E402
from slurm_cluster import User, running_cluster  # noqa: E402

pytestmark = pytest.mark.skipif(os.geteuid() != 0 or not shutil.which("slurmctld"),
                                reason="needs root, slurmctld and slurmd")
CASES = {**slurm_job_cases.CASES, **slurm_array_cases.CASES}


def run_case(name, cluster, folder):
    os.chdir(folder)
    for variable in ["UFLAB_DATA", "OMP_NUM_THREADS"]:
        os.environ.pop(variable, None)
    try:
        CASES[name](User(cluster))
    except AssertionError as error:
        logs = "".join(f"\n--- {log}\n{log.read_text()}" for log in sorted(folder.rglob("*.out")))
        raise AssertionError(f"{error}{logs}") from error


@pytest.fixture(scope="module")
def started_cases(request, tmp_path_factory):
    chosen = [item.callspec.params["name"] for item in request.session.items
              if getattr(item, "function", None) is test_case]
    # Not under pytest's folders, whose paths are too long for SLURM's sockets.
    with (tempfile.TemporaryDirectory() as folder, running_cluster(Path(folder)) as cluster,
          ProcessPoolExecutor(8, multiprocessing.get_context("fork")) as pool):
        yield {name: pool.submit(run_case, name, cluster, tmp_path_factory.mktemp("a case"))
               for name in chosen}
        pool.shutdown(cancel_futures=True)


@pytest.mark.parametrize("name", CASES)
def test_case(started_cases, name):
    started_cases[name].result()
