"""Ordinary habits of researchers' code that must not give a wrong number unsaid."""

import signal
from pathlib import Path

import pytest

from command import config, error_of, started, table, uflab, wait_until
from user_code import GAPS, only_outcome, trial, write


def report():
    return uflab("report", "results/trial.h5").stdout


@pytest.mark.parametrize("ending", ["run.submit([1, 1, 1])", "return [1, 1, 1], 13.75"])
def test_a_search_that_computes_its_own_costs_keeps_its_best(ending):
    write("gaps.txt", GAPS)
    write("a.py", f"""
        def search(instance, run):
            run.evaluate([0, 0, 1])
            run.count_evaluations(9)
            {ending}
    """)
    trial({"python": "a.py:search", "evaluations": 10}, instances=["gaps.txt"])
    assert only_outcome()["trace"] == [(0, 1, 24), (0, 10, 13.75)]
    assert "under half" not in report()


def test_a_fixed_seed_and_an_unspent_budget_are_noted():
    write("a.py", """
        import numpy as np
        rng = np.random.default_rng(42)

        def fixed(instance, run):
            run.evaluate(rng.random((100, instance.sites)) < 0.3)

        def lazy(instance, run):
            run.evaluate(run.rng.random((30, instance.sites)) < 0.3)
    """)
    trial({"python": "a.py:fixed"}, {"python": "a.py:lazy"}, replications=3, evaluations=100)
    assert "All replications of fixed are the same" in report()
    assert "Runs of lazy ended with under half" in report()


def test_only_code_that_the_function_reaches_counts_iterations():
    write("a.py", """
        def loop(run):
            while run.next_iteration():
                run.evaluate(~run.best_solution)

        def indirect(instance, run):
            loop(run)

        def deaf(instance, run):
            run.evaluate(~run.best_solution)
    """)
    assert "can't limit" in error_of("run", config({"python": "a.py:deaf", "iterations": 5}))
    trial({"python": "a.py:indirect", "iterations": 5})
    assert only_outcome()["iterations"] == 5


def test_a_module_that_is_imported_late_keeps_no_state_and_is_named():
    write("lib/ops.py", "calls = []")
    write("a.py", """
        import sys

        def search(instance, run):
            sys.path.append("lib")
            import ops
            ops.calls.append(1)
            for _ in ops.calls:
                run.evaluate([1] * instance.sites)
    """)
    assert trial({"python": "a.py:search"}, replications=3).count("name it in code_files") == 1
    assert table("runs")["evaluations"] == [1, 1, 1]
    assert "code_files" not in trial({"python": "a.py:search", "code_files": ["lib/*.py"]})


def test_a_programs_revision_follows_its_packages_and_no_backup():
    write("lib/ops.py", "SITE = 1")
    write("solver.py", "from lib.ops import SITE\nprint('open', SITE)")
    trial({"command": ["python3", "-B", "solver.py"]})
    write("backup/ops.py", "SITE = 0")
    uflab("run", "trial.toml", "--replications", 2)
    write("lib/ops.py", "SITE = 2")
    assert "has changed" in error_of("run", "trial.toml", "--replications", 3)


def test_answers_that_dont_count_get_a_warning():
    write("solver", "#!/bin/sh\necho open 1; echo open 2 3 cost 9.5; sleep 30\n")
    log = trial({"command": ["./solver", "{seconds}"], "seconds": 1}, replications=2)
    assert log.count("offer no solution") == log.count("only afterwards is lost") == 1


def test_a_signal_ends_an_import_that_hangs():
    write("a.py", "import time\nopen('importing', 'w')\ntime.sleep(600)")
    with started("run", config({"python": "a.py:search"})) as job:
        wait_until(Path("importing").exists)
        job.send_signal(signal.SIGINT)
        assert job.wait(30) == 75
