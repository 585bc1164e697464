import os

import pytest


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport():
    """CI has everything that the tests need, so there a skip is a failure."""
    report = (yield).get_result()
    if report.skipped and os.environ.get("UFLAB_NO_SKIPS"):
        report.outcome = "failed"
