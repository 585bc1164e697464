"""Each Python run is a fork of a warm interpreter, and nothing that it does reaches another."""

import json
import os
import subprocess
from pathlib import Path

import pytest

from command import SMALL, config, error_of, is_alive, outcomes, table, uflab
from user_code import ONE, trial, write

# CI names Python 3.14 with Numba, and its free-threaded build.
OTHER_PYTHONS = os.environ.get("UFLAB_TEST_PYTHONS", "").split()
with_each_python = pytest.mark.parametrize(
    "python", [os.environ.get("UFLAB_PYTHON", ""), *OTHER_PYTHONS])


@pytest.fixture
def with_numba():
    for python in OTHER_PYTHONS:
        if subprocess.run([python, "-c", "import numba"], capture_output=True).returncode == 0:
            return {"UFLAB_PYTHON": python}
    pytest.skip("no Python in $UFLAB_TEST_PYTHONS has Numba")


def report():
    return " ".join(uflab("report", "results/trial.h5").stdout.split())


def lines_of(path):
    return Path(path).read_text().splitlines()


SLOW_AT_FIRST = """
    import time
    first_sites = []

    def search(instance, run, share=0.5):
        run.evaluate([1] * instance.sites)
        if not first_sites:
            print("compiles", file=open("calls", "a"))
            time.sleep(0.6)
        first_sites.append(instance.sites)
        for _ in range(sum(first_sites[:-1]) + int(run.rng.integers(50))):
            run.evaluate(run.rng.random(instance.sites) < share)
"""


def test_a_warm_up_is_one_untimed_call_and_the_same_on_every_rank():
    write("a.py", SLOW_AT_FIRST)
    warm = {"python": "a.py:search", "warm_up": True, "seconds": 0.4}
    trial(warm, instances=SMALL, replications=3)
    alone = outcomes()
    assert lines_of("calls") == ["compiles"] and max(table("runs")["seconds"]) < 0.4
    assert min(run["evaluations"] for run in alone.values()) > 1 and "Killed" not in report()
    assert "warm_up" not in json.loads(table("algorithms")["parameters"][0])
    trial(warm, instances=SMALL[1:], replications=3, ranks=2)
    assert outcomes().items() <= alone.items()
    config({**warm, "warm_up": False}, instances=SMALL[1:], replications=4)
    assert "were made with a warm-up" in uflab("run", "trial.toml").stderr


def test_runs_that_are_killed_with_nothing_done_get_a_note():
    write("a.py", SLOW_AT_FIRST)
    trial({"python": "a.py:search", "seconds": 0.05}, replications=2)
    assert "almost nothing done: 2 runs of search" in report()


def test_a_parameter_called_warm_up_stays_the_functions_own():
    write("a.py", """
        def named(instance, run, warm_up=1):
            for _ in range(warm_up):
                run.evaluate([1] * instance.sites)

        def any_keyword(instance, run, **more):
            named(instance, run, **more)

        def without(instance, run):
            pass
    """)
    trial({"python": "a.py:named", "warm_up": 3}, {"python": "a.py:any_keyword", "warm_up": 4},
          {"command": ["sh", "-c", "echo open {warm_up}"], "warm_up": 5})
    assert sorted(run["evaluations"] for run in outcomes().values()) == [1, 3, 4]
    assert "true or false" in error_of("run", config({"python": "a.py:without", "warm_up": 3}))


def test_a_warm_up_that_crashes_costs_no_run():
    write("a.py", """
        import os

        def search(instance, run):
            if instance.sites != 20:
                os.abort()
            run.evaluate([1] * instance.sites)
    """)
    log = trial({"python": "a.py:search", "warm_up": True}, replications=3)
    assert log.count("runs without a warm-up") == 1 and len(outcomes()) == 3


def test_numba_compiles_once_and_is_seeded(with_numba):
    write("a.py", """
        import random
        import numba
        import numpy as np

        @numba.njit(parallel=True)
        def total(values):
            result = 0.0
            for k in numba.prange(len(values)):
                result += values[k] * np.random.random()
            return result

        @numba.njit
        def draw(sites):
            return np.random.random(sites) < 0.2 + 0.2 * random.random()

        def search(instance, run):
            print(len(draw.signatures), file=open("compiled", "a"))
            while run.next_iteration():
                solution = draw(instance.sites)
                solution[int(total(instance.fixed_costs)) % instance.sites] = True
                run.evaluate(solution)
    """)
    search = {"python": "a.py:search", "iterations": 30, "seconds": 0.5}
    assert "afresh" not in trial(search, env=with_numba, instances=SMALL, replications=3)
    first = outcomes()
    assert lines_of("compiled") == ["0"] + ["1"] * 6
    assert {run["evaluations"] for run in first.values()} == {30}
    assert len({str(run) for run in first.values()}) == 6
    assert "numba" in json.loads(table("jobs")["packages"][0])
    trial(search, env=with_numba, instances=SMALL, replications=3, threads=2)
    assert outcomes() == first


def test_numba_code_with_an_instance_in_its_globals_is_warmed_up_on_each(with_numba):
    write("a.py", """
        import numba

        @numba.njit
        def first_cost():
            return COSTS[0]

        def search(instance, run, **more):
            global COSTS
            COSTS = instance.fixed_costs
            print(len(first_cost.signatures), file=open(f"compiled-{instance.name}", "a"))
            assert first_cost() == COSTS[0]
            run.evaluate([1] * instance.sites)
    """)
    trial({"python": "a.py:search"}, env=with_numba, instances=SMALL, replications=2)
    trial({"python": "a.py:search", "warm_up": False}, env=with_numba)
    assert ["".join(lines_of(f"compiled-{name}")) for name in SMALL] == ["011" "0", "011"]


def test_numbas_cache_gives_no_run_the_code_of_another(with_numba):
    write("a.py", """
        import numba

        @numba.njit(cache=True)
        def sites():
            return SITES

        def search(instance, run):
            global SITES
            SITES = instance.sites
            run.evaluate([[1] * instance.sites] * sites())
    """)
    trial({"python": "a.py:search", "warm_up": False}, env=with_numba, instances=SMALL)
    assert sorted(table("runs")["evaluations"]) == [20, 33]


def test_an_array_that_is_filled_in_place_is_a_global_too(with_numba):
    write("a.py", """
        import numba
        import numpy as np
        COSTS = np.zeros((200, 200))

        @numba.njit
        def first_cost():
            return COSTS[0, 0]

        def search(instance, run):
            COSTS[:instance.sites, :instance.customers] = instance.service_costs
            assert first_cost() == instance.service_costs[0, 0]
            run.evaluate([1] * instance.sites)
    """)
    trial({"python": "a.py:search"}, env=with_numba)
    assert len(outcomes()) == 1


def test_a_memo_of_costs_is_not_filled_on_the_runs_instance(with_numba):
    write("a.py", """
        import numba
        memo = {}

        def search(instance, run):
            key = (1,) * instance.sites
            if key not in memo:
                memo[key] = run.evaluate(key)
    """)
    trial({"python": "a.py:search"}, env=with_numba, replications=2)
    assert table("runs")["evaluations"] == [1, 1]


@with_each_python
def test_generators_that_were_made_without_a_seed_differ_between_runs(python):
    write("a.py", """
        import random
        import numpy as np

        generators = {"new": np.random.default_rng(), "old": np.random.RandomState(),
                      "spawned": np.random.default_rng(np.random.SeedSequence().spawn(1)[0]),
                      "python": random.Random(), "fixed": random.Random(1)}

        def search(instance, run, kind):
            for _ in range(30):
                run.evaluate([generators[kind].random() < 0.3 for _ in range(instance.sites)])
    """)
    search = {"python": "a.py:search", "kind": ["new", "old", "spawned", "python", "fixed"]}
    trial(search, replications=4, env={"UFLAB_PYTHON": python})
    first = outcomes()
    assert len({str(run) for run in first.values()}) == 4 * 4 + 1
    trial(search, replications=4, env={"UFLAB_PYTHON": python}, threads=2)
    assert outcomes() == first


def test_replications_that_are_copies_within_each_interpreter_get_a_note():
    write("a.py", """
        import os, time
        import numpy as np
        rng = np.random.default_rng(os.getpid())

        def search(instance, run):
            time.sleep(0.1)
            run.evaluate([1] * instance.sites)
            run.evaluate(rng.random((100, instance.sites)) < 0.3)
    """)
    trial({"python": "a.py:search"}, replications=8, threads=2)
    assert "Over a quarter of the replications of search are copies" in report()


def test_a_leak_costs_only_its_own_run():
    write("a.py", """
        import os, resource
        import numpy as np

        def search(instance, run):
            if not os.path.exists("leaked"):
                open("leaked", "w")
                used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
                resource.setrlimit(resource.RLIMIT_AS, (used + 2**26, -1))
                np.kept = []
                while True:
                    np.kept.append(bytes(2**20))
            bytearray(2**25)
            run.evaluate([1] * instance.sites)
    """)
    assert "MemoryError" in trial({"python": "a.py:search"}, replications=5, status=1)
    assert len(outcomes()) == 4


def test_what_a_run_starts_ends_with_it_and_what_it_writes_is_kept():
    write("a.py", """
        import os, subprocess
        log = open("log", "a")
        print("imported", file=log)

        def search(instance, run):
            global own_log
            own_log = open("sleepers", "a+")
            own_log.seek(0)
            assert not any(os.path.exists(f"/proc/{pid}") for pid in own_log.read().split())
            print(subprocess.Popen(["sleep", "1000"], start_new_session=True).pid, file=own_log)
            print("run", file=log)
            run.evaluate([1] * instance.sites)
    """)
    trial({"python": "a.py:search"}, replications=3)
    assert lines_of("log") == ["imported"] * 2 + ["run"] * 3
    assert len(lines_of("sleepers")) == 3 and not any(map(is_alive, lines_of("sleepers")))


@pytest.mark.parametrize("made, used", [
    ("pool = multiprocessing.Pool(1)", "pool.apply(abs, [-1])"),
    ("pool = ThreadPoolExecutor(1); pool.submit(int).result()", "pool.submit(abs, -1).result()"),
    ("c = ctypes.CDLL(None); c.pthread_create((ctypes.c_long * 8)(), None, c.pause, None)",
     "len(os.listdir('/proc/self/task')) - 1"),
    ("count = multiprocessing.Value('i', 0)", "count.value = count.value + 1; calls = count.value"),
])
def test_code_that_cannot_be_forked_gets_an_interpreter_for_each_run(made, used):
    write("a.py", f"""
        import ctypes, multiprocessing, os
        from concurrent.futures import ThreadPoolExecutor
        {made}

        def search(instance, run):
            calls = {used}
            run.evaluate([[1] * instance.sites] * calls)
    """)
    log = trial({"python": "a.py:search"}, replications=2, max_run_seconds=20)
    assert log.count("afresh") == 1 and table("runs")["evaluations"] == [1, 1]


@with_each_python
def test_pools_are_seeded_and_counted_and_leave_nothing(python):
    write("a.py", """
        import multiprocessing, os, time
        import numpy as np
        import uflab

        def work(sites):
            while time.process_time() < 0.1:
                pass
            return np.random.random(sites) < 0.3

        def search(instance, run, way):
            if way == "default":
                with multiprocessing.Pool(1) as pool:
                    solution = pool.apply(work, [instance.sites])
                return run.evaluate(solution)
            pool = multiprocessing.get_context(way).Pool(1)
            assert pool.apply(work, [instance.sites]).shape == (instance.sites,)
            print(pool._inqueue._rlock._semlock.name, file=open("semaphores", "a"))
            run.evaluate([1] * instance.sites)
            os.kill(os.getpid(), 9)
    """)
    os.mkdir("tmp")
    env = {"UFLAB_PYTHON": python, "TMPDIR": f"/proc/{os.getpid()}/cwd/tmp"}
    pooled = {"python": "a.py:search", "way": "default"}
    trial(pooled, env=env, replications=2, max_run_seconds=60)
    first = outcomes()
    assert min(table("runs")["cpu_seconds"]) >= 0.1 and len({str(r) for r in first.values()}) == 2
    log = trial(pooled, {**pooled, "label": "killed", "way": ["spawn", "forkserver"]}, env=env,
                status=1, max_run_seconds=60)
    assert log.count("signal 9") == 2 and outcomes().items() <= first.items()
    assert len(lines_of("semaphores")) == 2 and not os.listdir("tmp")
    assert not any(Path("/dev/shm/sem." + name[1:]).exists() for name in lines_of("semaphores"))


@with_each_python
def test_threads_get_the_right_costs_and_annotations_may_be_unknown(python):
    write("a.py", f"""
        {"" if python in OTHER_PYTHONS else "from __future__ import annotations"}
        from concurrent.futures import ThreadPoolExecutor
        from typing import TYPE_CHECKING
        if TYPE_CHECKING:
            from uflab import Instance

        def search(instance: Instance, run):
            rows = list(run.rng.random((4, 10000, instance.sites)) < 0.3)
            right = [run.evaluate(some).tolist() for some in rows]
            with ThreadPoolExecutor(4) as pool:
                assert list(pool.map(lambda some: [*map(run.evaluate, some)], rows)) == right
    """)
    trial({"python": "a.py:search"}, env={"UFLAB_PYTHON": python})
    assert table("runs")["evaluations"] == [80000]


def test_a_library_that_a_helper_imports_is_loaded_before_the_clock_starts():
    write("a.py", """
        import sys

        def helper():
            import colorsys

        def unused():
            import wave

        def search(instance, run):
            assert "colorsys" in sys.modules and "wave" not in sys.modules
            helper()
            run.evaluate([1] * instance.sites)
    """)
    trial({"python": "a.py:search"}, instances=ONE)
    assert len(outcomes()) == 1
