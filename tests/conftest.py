import os
import signal
import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parent / "common"))

# Under nohup, uflab would inherit an ignored SIGHUP and rightly go on ignoring it, but some tests
# stop it with that signal. A handler that does nothing is not inherited.
if signal.getsignal(signal.SIGHUP) == signal.SIG_IGN:
    signal.signal(signal.SIGHUP, lambda *_: None)


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport():
    """CI has everything that the tests need, so there a skip is a failure."""
    report = (yield).get_result()
    if report.skipped and os.environ.get("UFLAB_NO_SKIPS"):
        report.outcome = "failed"


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    """Each test works in an empty folder, with none of the caller's settings."""
    monkeypatch.chdir(tmp_path)
    for name in ["UFLAB_DATA", "UFLAB_MIRROR", "OMP_NUM_THREADS", "SLURM_CPUS_PER_TASK",
                 "SLURM_NTASKS"]:
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("OMPI_ALLOW_RUN_AS_ROOT", "1")
    monkeypatch.setenv("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")
