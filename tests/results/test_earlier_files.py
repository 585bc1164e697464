"""A results file of each format version still opens, repeats and resumes."""

import shutil
from pathlib import Path

import h5py
import pytest

from command import ROOT, outcomes, table, uflab
from logs import logged


@pytest.mark.parametrize("version", [1, 2, 3])
def test_an_earlier_file_opens_whole_and_its_runs_still_repeat(version):
    stored = ROOT / f"tests/fixtures/version-{version}.h5"
    uflab("merge", "-o", "copy.h5", stored)
    with h5py.File(stored) as old, h5py.File("copy.h5") as new:
        assert old.attrs["format_version"] == version
        for group in old.keys() - {"cautions"}:
            for name, column in old[group].items():
                assert repr(new[group][name][:].tolist()) == repr(column[:].tolist()), name
    Path("old.toml").write_text(table("jobs", stored)["configuration"][0])
    if version >= 3:
        code = table("code", stored)
        Path(*code["path"]).write_text(*code["text"])
    uflab("run", "old.toml", "-o", "again.h5")
    before = outcomes(stored)
    for key, run in outcomes("again.h5").items():
        assert run["cost"] == before[key]["cost"] if key[1] == "exact" else run == before[key]
    if version >= 3:
        assert logged("again.h5") == logged(stored) != {}
    shutil.copy(stored, "resumed.h5")
    assert "nothing to do" in uflab("run", "old.toml", "-o", "resumed.h5").stderr


def test_the_unfinished_proof_of_an_earlier_file_goes_on():
    shutil.copy(ROOT / "tests/fixtures/version-2.h5", "old.h5")
    stored = table("proofs", "old.h5")
    assert "resuming" in uflab("prove", "gen-kg-b-220x220-1", "-o", "old.h5").stderr
    proof = outcomes("old.h5")["gen-kg-b-220x220-1", "prove", 0]
    assert proof["cost"] == 244033 and proof["iterations"] > stored["nodes"][0] > 0
