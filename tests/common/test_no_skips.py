"""With UFLAB_NO_SKIPS, as in CI, a unit test that skips itself fails."""

import pytest

from command import UFLAB, uflab


@pytest.mark.parametrize("no_skips, status, verdict", [("", 0, "SKIPPED"), ("1", 1, "FAILED")])
def test_a_unit_test_that_lacks_its_data(no_skips, status, verdict):
    done = uflab("--gtest_filter=*HasEveryPublishedOptimum", status=status,
                 program=UFLAB.parent / "tests/unit_tests", env={"UFLAB_NO_SKIPS": no_skips})
    # CTest takes a test for skipped if it prints that word, whatever its status.
    assert [word for word in ["SKIPPED", "FAILED"] if word in done.stdout] == [verdict]
