"""The evaluations of a program that only prints: what it states, and what is withheld."""

import json
import shutil
from pathlib import Path

import h5py
import pytest

from command import ROOT, outcomes, summary, table, uflab
from user_code import GAPS, runs_by_label, trial, write

FILE = "results/trial.h5"
NOTE = "Figures by evaluations are withheld for "

# On GAPS, these cost 24, 17.5 and 13.75, which is the optimum.
POOR, FAIR, BEST = "open 2", "open 0 2", "open 0 1 2"


def printing(*lines, **keys):
    return {"command": ["printf", r"%s\n", *lines], **keys}


def on_gaps(*algorithms, **top):
    write("gaps.txt", GAPS)
    return trial(*algorithms, instances=["gaps.txt"], **top)


@pytest.mark.parametrize("lines, budget, total, trace, by_next", [
    (["evaluations 0", "evaluations 1", POOR, "evaluations 2", "evaluations 3",
      "evaluations 2.4e+04", FAIR, "evaluations 24001", POOR, "evaluations 24627", BEST,
      "evaluations 80000"], 10**6, 80000, [(1, 24), (24000, 17.5), (24627, 13.75)], False),
    # The count may reach the budget, and the run ends when it goes beyond.
    (["evaluations 40", POOR, "evaluations 100", FAIR, "evaluations 101", BEST], 100, 100,
     [(40, 24), (100, 17.5)], False),
    (["evaluations 140", POOR, FAIR], 100, 140, [(140, 24)], False),
    ([POOR, FAIR, "evaluations 70"], 100, 70, [(70, 24), (70, 17.5)], True),
    (["evaluations 5", POOR, FAIR, "evaluations 70"], 100, 70, [(70, 24), (70, 17.5)], True),
    (["evaluations 0", POOR, "evaluations 10", BEST, "evaluations 80"], 100, 80,
     [(10, 24), (80, 13.75)], True),
    ([POOR, "evaluations 10", "evaluations 20", "evaluations 30", BEST, "evaluations 800"], 100,
     800, [(10, 24), (800, 13.75)], True),
])
def test_a_stated_count_dates_the_solutions_and_meets_the_budget(lines, budget, total, trace,
                                                                 by_next):
    log = on_gaps(printing(*lines, evaluations=budget))
    (run,) = outcomes().values()
    assert run["evaluations"] == total and [point[1:] for point in run["trace"]] == trace
    assert ("a solution gets the next count" in log) == by_next
    report = json.loads(uflab("report", FILE, "--format", "json").stdout)
    assert report["summary"][0]["ert_evaluations"] == trace[-1][0]
    notes = " ".join(report["notes"])
    assert NOTE not in notes and ("above the evaluations budget" in notes) == (total > budget)


def test_logs_are_dated_as_solutions_are_and_doubtful_counts_are_withheld():
    note = "log a +2"
    cases = {
        "before": ([note, "evaluations 5", POOR, note, "evaluations 9", BEST, note], 1, [5, 5, 9]),
        "after": ([POOR, note, "evaluations 5", note, BEST, "evaluations 9", note], 1, [5, 9, 9]),
        "none": ([note, POOR, BEST, note], 0, [0, 2]),
        "zero": (["evaluations 0", POOR, note, BEST, note], 0, [1, 2]),
        "once": (["evaluations 40", POOR, BEST, note], 0, [2]),
        "too few": ([POOR, FAIR, BEST, "evaluations 2", note, "log a +-2"], 0, [3]),
    }
    on_gaps(*(printing(*lines, label=label) for label, (lines, _, _) in cases.items()))
    logs = table("logs")
    assert set(logs["value"]) == {2}
    for label, run in runs_by_label().items():
        dates = logs["evaluation"][run["log_start"]:][:run["log_count"]]
        assert (run["evaluations_known"], dates) == cases.pop(label)[1:]
    assert not cases


def test_without_a_count_every_figure_by_evaluations_is_withheld(package):
    own_lines = ["evaluations", "evaluations: 5", "evaluations 5 of 9", "evaluations -1",
                 "evaluations 1.5", "evaluations inf", "evaluations nan", "evaluations 1e30"]
    log = on_gaps(printing(POOR, *own_lines, BEST, label="silent"),
                  printing("evaluations 9", POOR, "evaluations 3", BEST, label="falling"),
                  printing("evaluations 9", FAIR, "evaluations 12", BEST, label="honest"),
                  printing("evaluations 1", BEST, label="lucky"), evaluations=20)
    assert "whose count falls" in log
    rows = summary(FILE)
    assert [(row["evaluations"], row["ert_evaluations"]) for row in rows] == [
        (None, None), (None, None), (12, 12), (1, 1)]
    assert all(row["ert_seconds"] > 0 for row in rows)
    report = " ".join(uflab("report", FILE).stdout.split())
    assert NOTE + "falling, silent," in report and "Runs of lucky ended with under half" in report
    assert package.load(FILE).runs["evaluations_known"].tolist() == [False, False, True, True]
    assert runs_by_label()["silent"]["evaluations"] == 2

    log = uflab("export", FILE, "--to", "ioh", "-o", "ioh").stderr
    assert "which are unknown: silent on gaps, falling on gaps\n" in log
    assert "all have one evaluation: lucky on gaps\n" in log and "wrote 1 run " in log
    assert [folder.name for folder in Path("ioh").iterdir()] == ["honest"]
    (data,) = Path("ioh").glob("*/*/*.dat")
    assert data.read_text() == "evaluations raw_y\n1 inf\n9 17.5\n12 13.75\n"


@pytest.mark.parametrize("argument, is_known", [
    ("", False), ("{{channel}}", False), ("{channel}", True), ("{ {channel}}", True)])
def test_an_earlier_file_knows_evaluations_only_through_the_protocol(package, argument, is_known):
    shutil.copy(ROOT / "tests/fixtures/version-2-scripts.h5", "old.h5")
    with h5py.File("old.h5", "r+") as file:
        del file["algorithms/name"]
        file["algorithms/name"] = [f'command ["sh","main.sh","{argument}"]'.encode()]
    results = package.load("old.h5")
    assert set(results.runs["evaluations_known"]) == {is_known}
    assert set(results.summary[["evaluations", "ert_evaluations"]].notna().all()) == {is_known}
    uflab("merge", "-o", "new.h5", "old.h5")
    assert set(table("runs", "new.h5")["evaluations_known"]) == {is_known}
    assert (NOTE in " ".join(table("cautions", "new.h5")["text"])) != is_known
