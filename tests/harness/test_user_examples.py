"""The examples as they are shipped, on smaller instances, and the package's `run`."""

import importlib
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from scipy import special

from command import ROOT, UFLAB, config, outcomes, table, uflab
from user_code import GAPS, ONE, trial, write


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} isn't installed")


def run_example(path, replications=1, examples=ROOT / "examples", program=UFLAB):
    """Returns the runs by label and replication."""
    shutil.copytree((examples / path).parent, "copy", dirs_exist_ok=True)
    copy = Path("copy", Path(path).name)
    copy.write_text(re.sub(r"instances = .*", f"instances = {ONE}", copy.read_text()))
    uflab("run", copy, "-o", "out.h5", "--overwrite", "--replications", replications,
          program=program)
    uflab("verify", "out.h5")
    return {key[1:]: run for key, run in outcomes("out.h5").items()}


@pytest.fixture
def package(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "python")
    monkeypatch.setenv("UFLAB", str(UFLAB))
    return importlib.import_module("uflab")


def test_binary_pso_from_a_moved_installation():
    subprocess.run(["cmake", "--install", UFLAB.parent, "--prefix", Path("first").absolute()],
                   check=True, capture_output=True)
    prefix = Path(shutil.move("first", "moved here")).absolute()
    runs = run_example("python/binary_pso.toml", 1, prefix / "share/uflab/examples",
                       prefix / "bin/uflab")
    assert len(runs) == 9 and {run["evaluations"] for run in runs.values()} == {20000}
    assert len({str(run["trace"]) for run in runs.values()}) == 9

    # It must be the installation's kernel, and not the build folder's.
    (kernel,) = prefix.glob("**/kernel.so")
    kernel.write_text("")
    assert str(kernel.name) in uflab("run", "copy/binary_pso.toml", status=2,
                                     program=prefix / "bin/uflab").stderr


def test_the_transfer_functions(package, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "examples/python")
    x = np.array([-3, -0.5, 0, 2])
    expected = [*(special.expit(x * slope) for slope in (2, 1, 1 / 2, 1 / 3)),
                special.erf(abs(x) * 0.886226925), np.tanh(abs(x)), np.sin(np.arctan(abs(x))),
                np.arctan(abs(x) * 1.570796327) * 0.636619772]
    transfers = importlib.import_module("binary_pso").TRANSFERS
    assert list(transfers) == "S1 S2 S3 S4 V1 V2 V3 V4".split()
    assert np.allclose([transfer(x) for transfer in transfers.values()], expected)


def test_scipy_ends_at_the_budget():
    runs = run_example("python/scipy_de.toml")
    assert runs["de", 0]["evaluations"] == 10000
    assert runs["de", 0]["cost"] < 1.05 * runs["pso-ls", 0]["cost"]


@needs("octave-cli")
def test_the_octave_search_repeats():
    runs = run_example("octave/evolve.toml")
    assert runs["evolve[flips=2]", 0]["evaluations"] == 10000
    assert runs["evolve[flips=2]", 0]["cost"] < 1.05 * runs["pso-ls", 0]["cost"]
    assert run_example("octave/evolve.toml") == runs


@needs("octave-cli")
def test_the_octave_client_gives_the_costs():
    shutil.copy(ROOT / "examples/octave/uflab_client.m", ".")
    write("gaps.txt", GAPS)
    write("check.m", """
        function check(channel)
          [run, instance] = uflab_client(channel);
          assert(instance.fixed_costs, [1.5; 2.25; 4]);
          assert(instance.service_costs, [1 Inf Inf; 7 2 Inf; 9 8 3]);
          assert([run.max_iterations, run.max_evaluations], [2, Inf]);
          assert(run.evaluate([1 0 1; 1 1 0]), [17.5; Inf]);
          assert(run.evaluate([true; true; true]), 13.75);
          fail('run.evaluate([0.5 0 1])', '0 or 1');
          assert(run.next_iteration() && run.next_iteration());
        end
    """)
    trial({"command": ["octave-cli", "--eval", "check('{channel}')"], "iterations": 2},
          instances=["gaps.txt"])
    assert [(run["cost"], run["iterations"]) for run in outcomes().values()] == [(13.75, 2)]
    assert table("code")["path"] == ["check.m"]


@needs("cbc")
def test_cbc_finds_the_optimum_that_exact_proves():
    runs = run_example("cbc/cbc.toml")
    assert runs["cbc", 0]["cost"] == runs["exact", 0]["cost"]


def test_run_returns_the_results_or_raises_the_cause(package):
    write("a.py", "def search(instance, run, site): run.moves([1] * instance.sites).flip(site)")
    results = package.run(config({"python": "a.py:search", "site": 1}), replications=2)
    assert list(results.runs["evaluations"]) == [2] * 4
    failing = config({"python": "a.py:search", "site": 99}, instances=ONE)
    with pytest.raises(package.InputError, match="site was 1 and is 99"):
        package.run(failing)
    with pytest.raises(RuntimeError, match="there is no site 99"):
        package.run(failing, output="other.h5")
