"""The tables of `uflab report` as data frames."""

import math
import re

import pytest
from pytest import approx

import uflab
from uflab._analysis.marks import mark_against
from uflab._analysis.rank_sum import rank_sum_tests
from uflab._analysis.study import MAX_ALGORITHMS, Study
from uflab._page.control import control_section
from uflab._page.folder import Folder
from uflab._table import table


def test_numbers_stay_numbers_and_notes_are_shown(plain_file):
    results = uflab.load(plain_file)
    frame = table(results, columns=["mean", "hits", "rank"], control="T", rename={"tabu": "T"})
    assert list(frame.index) == [*results.instances["name"], "All", "Mean rank"]
    assert list(frame["T"]) == ["mean", "hits", "rank"]
    own = results.summary[results.summary["algorithm"] == "faible é"]
    assert list(frame["faible é", "mean"].iloc[:2]) == list(own["mean"])
    assert frame.loc["All", ("T", "hits")] == results.summary["hits"].sum() - own["hits"].sum()
    assert list(frame["faible é", "mark"].iloc[:3]) == ["worse", "worse", "0/0/2"]
    assert list(frame.loc["Mean rank"].dropna()) == [2, 1]
    (note,) = [note for note in frame.attrs["notes"] if "no reference value" in note]
    assert note in repr(frame) and note in frame._repr_html_()


def test_choices_digits_and_infinite_gaps(awkward_file, awkward_labels):
    results = uflab.load(awkward_file)
    label = awkward_labels[0]
    frame = table(results, columns="gap,mean", algorithms=[label, awkward_labels[2]],
                  instances="free*", digits=0)
    (row,) = results.summary.query("algorithm == @label and reference == 0").itertuples()
    assert frame.shape == (1, 4)
    assert dict(frame.loc["free", label]) == {"gap": math.inf, "mean": math.floor(row.mean + 0.5)}
    with pytest.raises(uflab.InputError, match="no column 'medain'"):
        table(results, columns=["medain"])


def test_beyond_the_limit_of_algorithms_the_table_has_the_pages_ranks(make_results):
    sweep = {"name": "pso", "iterations": list(range(1, MAX_ALGORITHMS + 3))}
    results = uflab.load(make_results([f"gen-euclidean-30x30-{k}" for k in (1, 2)], [sweep], 1))
    frame = table(results, columns=["rank"])
    shown = frame.loc["Mean rank"].droplevel("figure")
    assert len(shown) == MAX_ALGORITHMS + 2 and shown.isna().sum() == 2
    assert dict(shown.dropna()) == approx(dict(Study(results).ranking().mean_ranks))
    assert any(f"the best {MAX_ALGORITHMS} algorithms" in note for note in frame.attrs["notes"])


def test_the_pages_totals_are_over_the_instances_that_all_have_run(make_results, program, tmp_path):
    instances = [f"gen-euclidean-30x30-{k}" for k in (1, 2, 3)]
    files = [make_results(instances, [{"name": "tabu"}, {"name": "ga", "iterations": 1}], 2),
             make_results(instances[:2], [{"name": "pso", "iterations": 1}], 2)]
    program("merge", "-o", tmp_path / "all.h5", *files)
    study = Study(uflab.load(tmp_path / "all.h5"), "tabu")
    marks = mark_against("tabu", study, rank_sum_tests(study))
    section = "".join(control_section(marks, study, Folder(tmp_path)))
    assert re.findall(r"<b>(\d/\d/\d)</b>", section) == ["0/2/0", "0/2/0"]
    assert "over the 2 of 3 instances" in section
