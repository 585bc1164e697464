"""Gives `uflab report --control` the page's tests. The arguments are FILE and CONTROL."""

import sys

from ._analysis.marks import mark_against
from ._analysis.rank_sum import rank_sum_tests
from ._analysis.study import Study
from ._channel import Channel
from ._load import load


def main() -> int:
    file, control = sys.argv[1:]
    study = Study(load(file), control)
    marks = mark_against(control, study, rank_sum_tests(study))
    rows = marks.table[["instance", "algorithm", "mark"]].to_dict("records")
    Channel().send({"marks": rows, "notes": marks.notes})
    return 0
