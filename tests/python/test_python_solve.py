"""`uflab.solve`, which calls the solver in Python's own process."""

import itertools
import json
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import uflab
from command import DATA, ROOT, UFLAB, costs_of, needs_orlib


def hard_problem(size=200, seed=1):
    rng = np.random.default_rng(seed)
    return rng.integers(1000, 2000, size), rng.integers(1000, 2000, (size, size))


def found_by(solution):
    return solution.cost, solution.open_sites.tolist(), solution.assignment.tolist()


@pytest.mark.parametrize("digits", [0, 3, 17])
def test_it_agrees_with_brute_force(digits):
    rng = np.random.default_rng(digits)
    fixed, service = rng.uniform(1, 9, 7).round(digits), rng.uniform(1, 9, (7, 11)).round(digits)
    service[1:][rng.random((6, 11)) < 0.3] = np.inf
    best = min(fixed[list(sites)].sum() + service[list(sites)].min(0).sum()
               for count in range(1, 8) for sites in itertools.combinations(range(7), count))
    found = uflab.solve(fixed, service, algorithm="exact")
    assert found.proven_optimal is True and found.cost == pytest.approx(best, rel=1e-12)
    assert found.lower_bound == pytest.approx(best)
    assert fixed[found.open_sites].sum() + service[found.assignment, range(11)].sum() == (
        pytest.approx(best))
    assert uflab.solve(fixed, service, algorithm="tabu", iterations=5).lower_bound is None


@pytest.mark.parametrize("algorithm", ["pso", "ga", "tabu", "hybrid"])
def test_it_repeats_the_commands_run(program, algorithm):
    printed = json.loads(program("solve", "gen-kg-b-60x45-1", "--algorithm", algorithm, "--seed", 7,
                                 "--set", "iterations=3", "--format", "json"))
    found = uflab.solve(*costs_of("gen-kg-b-60x45-1"), algorithm=algorithm, seed=7, iterations=3)
    assert found_by(found) == (printed["cost"], printed["open_sites"], printed["assignment"])


@needs_orlib
def test_it_can_stop_at_a_public_instances_optimum():
    found = uflab.solve(*costs_of(DATA / "orlib/cap71.txt"), algorithm="tabu", iterations=10**15,
                        stop_at_reference=True)
    assert found.cost == 932615.75


def test_an_arrays_layout_does_not_matter():
    fixed, service = (costs[:20] for costs in hard_problem(40))
    expected = found_by(uflab.solve(fixed.tolist(), service.tolist(), algorithm="exact"))
    for layout in [np.asfortranarray(service, float), service.astype(">f8"), service.astype("f4"),
                   np.repeat(service.astype(float), 2, axis=1)[:, ::2]]:
        assert found_by(uflab.solve(fixed, layout, algorithm="exact")) == expected


@pytest.mark.parametrize("fixed, service, settings, message", [
    ([1, 2], [[1, 2]], {}, "a row for each site"),
    (1, [[1, 2]], {}, "must be a vector"),
    ([1], [["a"]], {}, "array of numbers"),
    ([1], [[1, np.nan]], {}, r"service_costs\[0, 1\] is nan"),
    ([1, -2], [[1], [1]], {}, r"fixed_costs\[1\] is -2"),
    ([1], [[1, np.inf]], {}, "column 1"),
    ([10, 12], [[1, 1e30], [20, 1e30]], {}, "stands for infinity"),
    ([1, 10], np.ma.masked_equal([[1, 2], [5, 5]], 2), {}, "masked entries"),
    ([10**400], [[1]], {}, "array of numbers"),
    ([1], [[1]], {"iteratons": 3}, 'did you mean "iterations"'),
    ([1], [[1]], {"algorithm": "hybird"}, "hybrid"),
    ([1], [[1]], {"seed": 2**64 + 1}, "seed must be smaller"),
    ([1], [[1]], {"threads": 0}, "threads must be"),
    ([1], [[1]], {"seconds": 0}, "seconds must be"),
])
def test_a_bad_argument_is_named(fixed, service, settings, message):
    with pytest.raises(uflab.InputError, match=message):
        uflab.solve(fixed, service, **settings)


def test_none_means_the_default():
    found = uflab.solve([3], [[4]], algorithm=None, seconds=None, seed=None, threads=None)
    assert found.cost == found.lower_bound == 7


def in_new_python(code, **environment):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=60,
                          env={**os.environ, "PYTHONPATH": str(ROOT / "python"), **environment})


def test_it_starts_no_process_and_writes_no_file():
    done = in_new_python("""if True:
        import resource, sys, uflab
        resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))
        sys.addaudithook(lambda event, _: event == "subprocess.Popen" and sys.exit(event))
        print(uflab.solve([1, 5], [[2, 9], [9, 3]]).cost)""", PYTHONDONTWRITEBYTECODE="1")
    assert done.stdout == "11.0\n", done.stderr


@pytest.mark.parametrize("wrapped, expected", [(UFLAB, "3.0"), ("true", "has no solver")])
def test_a_wrapper_of_the_program_is_asked_for_the_library(wrapped, expected):
    Path("wrapper").write_text(f"#!/bin/sh\nexec '{wrapped}' \"$@\"\n")
    Path("wrapper").chmod(0o755)
    done = in_new_python("import uflab; print(uflab.solve([1], [[2]]).cost)", UFLAB="./wrapper")
    assert expected in done.stdout + done.stderr


def test_another_thread_runs_during_a_search_and_can_press_ctrl_c():
    def interrupt_once_searching():
        while not any(thread.name == "uflab.solve" for thread in threading.enumerate()):
            time.sleep(0.01)
        time.sleep(0.2)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt_once_searching, daemon=True).start()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    start = time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        uflab.solve(*hard_problem(), algorithm="tabu", seconds=120)
    signal.signal(signal.SIGINT, previous)
    for thread in threading.enumerate():
        if thread.name == "uflab.solve":
            thread.join()
    assert time.monotonic() - start < 120


def short_search(seed):
    return found_by(uflab.solve(*hard_problem(600), seed=seed, threads=2, iterations=1))


def test_threads_and_forked_processes_get_the_same_answers():
    expected = [short_search(seed) for seed in range(3)]
    with ThreadPoolExecutor(3) as threads:
        assert list(threads.map(short_search, range(3))) == expected
    with multiprocessing.get_context("fork").Pool(2) as processes:
        assert processes.map_async(short_search, range(3)).get(120) == expected
