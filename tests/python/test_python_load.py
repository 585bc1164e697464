import json
import math
import shutil

import h5py
import pytest
from command import config

import uflab


@pytest.fixture
def copy(plain_file, tmp_path):
    return shutil.copy(plain_file, tmp_path / "copy.h5")


def refusal(path):
    with pytest.raises(uflab.InputError) as caught:
        uflab.load(path)
    message = str(caught.value)
    assert message.startswith(str(path)) and "\n" not in message
    return message


def test_frames_have_names_and_decoded_text(plain_file):
    results = uflab.load(str(plain_file))
    assert len(results.runs) == 24
    for frame in results.runs, results.traces, results.summary:
        assert set(frame["algorithm"]) == {"faible é", "tabu"}
        assert set(frame["instance"]) == {"gen-euclidean-30x50-1", "gen-kg-b-40x40-7"}
    assert set(results.summary["reference_kind"]) == {"best-found"}
    assert list(results.jobs["name"]) == ["trial"]
    assert results.algorithms.set_index("label")["parameters"]["tabu"]["iterations"] == 200


@pytest.mark.parametrize("file", ["plain_file", "awkward_file"])
def test_gaps_agree_with_the_programs_summary(file, request):
    results = uflab.load(request.getfixturevalue(file))
    gaps = results.runs.groupby(["instance", "algorithm"])["gap_percent"]
    for row in results.summary.itertuples():
        own = gaps.get_group((row.instance, row.algorithm))
        assert own.mean() == pytest.approx(row.arpe)
        assert (own <= 0).sum() == row.hits


def test_gaps_to_a_reference_of_zero_and_to_a_beaten_one(awkward_file):
    gaps = uflab.load(awkward_file).runs.groupby("instance")["gap_percent"]
    assert set(gaps.get_group("free")) == {0, math.inf}
    assert gaps.get_group("beaten").min() == -50


def test_each_trace_ends_at_its_runs_best(plain_file):
    results = uflab.load(plain_file)
    columns = ["instance", "algorithm", "replication", "cost", "gap_percent"]
    last = results.traces.groupby("run").last()
    assert last[columns].equals(results.runs[columns])
    assert list(last["evaluation"]) == list(results.runs["best_evaluation"])


def test_open_sites_are_those_that_solve_finds(plain_file, program):
    results = uflab.load(plain_file)
    for instance, runs in results.runs.groupby("instance"):
        solved = json.loads(program("solve", instance, "--algorithm", "exact", "--format", "json"))
        assert results.open_sites(runs["cost"].idxmin()) == solved["open_sites"]


def test_a_file_with_no_runs(empty_file):
    results = uflab.load(empty_file)
    assert results.runs.empty and results.traces.empty
    assert "gap_percent" in results.traces
    assert list(results.summary["missing"]) == [3]


def test_parts_are_loaded_by_the_program_or_pointed_out(copy, tmp_path, monkeypatch):
    whole = uflab.load(copy).runs
    parts = tmp_path / "copy.h5.parts"
    parts.mkdir()
    copy.rename(parts / "part.h5")
    assert uflab.load(copy).runs.equals(whole) and not copy.exists()

    monkeypatch.setenv("UFLAB", "no-such-program")
    assert "uflab merge -o OUT" in refusal(copy)
    shutil.copy(parts / "part.h5", copy)
    with pytest.warns(UserWarning, match="uflab merge -o OUT"):
        uflab.load(copy)


def test_a_configuration_loads_as_its_study():
    pso, ga = {"name": "pso", "iterations": 2}, {"name": "ga", "iterations": 2}
    uflab.run(config(pso, ga, {"name": "tabu", "iterations": 2}, replications=3))
    study = config(ga, {**pso, "label": "PSO"}, replications=2)
    for results in uflab.load(study), uflab.load(study, "results/trial.h5"):
        assert list(results.runs["algorithm"]) == ["ga", "ga", "PSO", "PSO"] * 2
    chosen = uflab.load(study, instances="gen-kg*", algorithms=["PSO"], rename={"PSO": "P"})
    assert list(chosen.runs["algorithm"]) == ["P", "P"]
    for nothing in [], "cap*":
        with pytest.raises(uflab.InputError, match="matches nothing"):
            uflab.load(study, instances=nothing)


def test_what_is_no_results_file(tmp_path):
    file = tmp_path / "other.h5"
    assert "No such file" in refusal(file)
    assert "directory" in refusal(tmp_path)
    file.write_text("instance,cost\n")
    assert "nor any HDF5 file" in refusal(file)
    h5py.File(file, "w").close()
    assert "an HDF5 file, but not a uflab results file" in refusal(file)


def test_a_newer_format(copy):
    with h5py.File(copy, "r+") as file:
        file.attrs["format_version"] = 4
    assert "has format version 4" in refusal(copy)


@pytest.mark.parametrize("share", [0.001, 0.5, 0.9])
def test_a_truncated_file(copy, share):
    whole = copy.read_bytes()
    copy.write_bytes(whole[:int(share * len(whole))])
    assert "damaged or cut short" in refusal(copy)


def test_a_flipped_bit_is_never_read_as_data(copy):
    with h5py.File(copy) as file:
        offset = file["runs/cost"].id.get_chunk_info(0).byte_offset
    damaged = bytearray(copy.read_bytes())
    damaged[offset] ^= 1
    copy.write_bytes(damaged)
    assert "damaged" in refusal(copy)


@pytest.mark.parametrize("column, values, cause", [
    ("runs/cost", None, "/runs/cost is missing"),
    ("runs/cost", [1.0], "differ in length"),
    ("runs/algorithm", [2] * 24, "/runs/algorithm points outside"),
    ("runs/algorithm", [0] * 24, "/summary doesn't match /runs"),
    ("runs/trace_count", [10**9] * 24, "points outside /traces"),
    ("algorithms/label", [b"a", b"a"], "the same name"),
    ("algorithms/parameters", [b"[]", b"[]"], "isn't a JSON object"),
])
def test_an_edited_file(copy, column, values, cause):
    with h5py.File(copy, "r+") as file:
        del file[column]
        if values is not None:
            file[column] = values
    assert cause in refusal(copy)


def test_a_damaged_list_of_columns(copy):
    # FHDB starts each block of a large group's names.
    copy.write_bytes(copy.read_bytes().replace(b"FHDB", b"????"))
    assert "damaged" in refusal(copy)


def test_a_file_that_is_open_already(plain_file):
    with h5py.File(plain_file) as file:
        assert len(uflab.load(plain_file).runs) == len(file["runs/cost"])
