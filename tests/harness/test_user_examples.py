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
from logs import logged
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


def test_binary_pso_from_a_moved_installation():
    subprocess.run(["cmake", "--install", UFLAB.parent, "--prefix", Path("first").absolute()],
                   check=True, capture_output=True)
    prefix = Path(shutil.move("first", "moved here")).absolute()
    runs = run_example("python/binary_pso.toml", 1, prefix / "share/uflab/examples",
                       prefix / "bin/uflab")
    assert len(runs) == 9 and {run["evaluations"] for run in runs.values()} == {20000}
    assert len({str(run["trace"]) for run in runs.values()}) == 9
    swarm = logged("out.h5")[ONE[0], "bpso[transfer=V2]", 0]
    assert [row[:2] for row in swarm] == [("diversity", k) for k in range(1, 500)]
    assert swarm[0][3] > 0.1 > swarm[-1][3]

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


def test_the_diversity_is_the_mean_distance_of_two_particles(package, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "examples/python")
    swarm = np.random.default_rng(1).integers(2, size=(7, 11))
    diversity = importlib.import_module("binary_pso").diversity(swarm)
    assert diversity == pytest.approx(np.mean([one != other for one in swarm for other in swarm]))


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
          run.log('third', 1 / 3);
          run.log('far', -Inf);
          fail('run.log(''two words'', 1)', 'one word');
        end
    """)
    trial({"command": ["octave-cli", "--eval", "check('{channel}')"], "iterations": 2},
          instances=["gaps.txt"])
    assert [(run["cost"], run["iterations"]) for run in outcomes().values()] == [(13.75, 2)]
    assert table("code")["path"] == ["check.m"]
    assert list(logged().values()) == [[("third", 2, 3, 1 / 3), ("far", 2, 3, -np.inf)]]


def compile_c(source, program, *options):
    subprocess.run(["cc", "-Wall", "-Wextra", "-pedantic", "-Werror", *options,
                    "-I", ROOT / "examples/c", "-o", program, source], check=True)


def test_the_c_search_repeats():
    shutil.copytree(ROOT / "examples/c", "examples/c")
    compile_c("examples/c/walk.c", "examples/c/walk", "-std=c99", "-O2")
    runs = run_example("c/walk.toml", examples=Path("examples"))
    assert runs["walk[cooling=0.98]", 0]["evaluations"] == 10000
    assert runs["walk[cooling=0.98]", 0]["cost"] < 1.05 * runs["pso-ls", 0]["cost"]
    acceptance = [row[3] for row in logged("out.h5")[ONE[0], "walk[cooling=0.98]", 0]]
    assert acceptance[0] > 0.5 > acceptance[-1]
    assert run_example("c/walk.toml", examples=Path("examples")) == runs


def test_the_c_client_gives_the_costs_and_ends_the_program_at_the_budget():
    write("gaps.txt", GAPS)
    write("check.c", """
        #include "uflab_client.h"
        int main(int argc, char** argv) {
          uflab_run run = uflab_connect(argv[argc - 1]);
          uflab_read_costs(&run);
          uflab_start(&run);
          for (int k = 0; k < 3; ++k) uflab_log(&run, "fixed", run.fixed_costs[k]);
          for (int k = 0; k < 9; ++k) uflab_log(&run, "service", run.service_costs[k]);
          uflab_log(&run, "start", run.seed);
          uflab_log(&run, "start", run.max_iterations);
          uflab_log(&run, "start", run.max_evaluations);
          const bool solutions[] = {1, 0, 1, 1, 1, 0, 1, 1, 1};
          double costs[2];
          uflab_evaluate_population(&run, solutions, 2, costs);
          for (int k = 0; k < 2; ++k) uflab_log(&run, "cost", costs[k]);
          for (int k = 0; k < 2; ++k) uflab_log(&run, "cost", uflab_evaluate(&run, solutions + 6));
        }
    """)
    compile_c("check.c", "check", "-x", "c++")
    trial({"command": ["./check", "{channel}"], "evaluations": 3}, instances=["gaps.txt"])
    (rows,), inf = logged().values(), np.inf
    assert [row[3] for row in rows] == [1.5, 2.25, 4, 1, inf, inf, 7, 2, inf, 9, 8, 3,
                                        *table("runs")["given_seed"], inf, 3, 17.5, inf, 13.75]
    alone = subprocess.run(["./check", "."], capture_output=True, text=True)
    assert alone.returncode == 1 and "needs the {channel}" in alone.stderr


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
