"""What an algorithm in Python pays: to evaluate beside NumPy, to log, for a run, and in memory.

It takes about two minutes, and needs the suite orlib. `time_calls`, `time_logging` and
`note_memory` run inside uflab, as any user's function does.
"""

import csv
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable

import numpy as np

from measure import measure, run as run_config, write_config

POPULATION = 40
SHORT_RUNS = 300
LOG_CALLS = 200_000


def best_microseconds(action: Callable[[], object]) -> float:
    times = []
    for _ in range(30):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return 1e6 * min(times)


def time_calls(instance: Any, run: Any, log: str, share: float) -> None:
    f, c = np.array(instance.fixed_costs), np.array(instance.service_costs)
    # Enough solutions that the processor can't learn their branches.
    populations = run.rng.random((10, POPULATION, instance.sites)) < share
    populations[:, :, 0] |= ~populations.any(axis=2)
    rows = list(populations.reshape(-1, instance.sites))
    assert np.allclose(run.evaluate(rows), [f[x].sum() + c[x].min(0).sum() for x in rows])
    plain = best_microseconds(lambda: [f[x].sum() + c[x].min(0).sum() for x in rows]) / len(rows)
    one = best_microseconds(lambda: [run.evaluate(x) for x in rows]) / len(rows)
    many = best_microseconds(lambda: [run.evaluate(p) for p in populations]) / len(rows)
    with open(log, "a") as file:
        print(f"{100 * share:2.0f} % open: NumPy {plain:5.2f} us a solution; one call {one:5.2f} "
              f"({plain / one:.1f} times as fast); {POPULATION} a call {many:5.2f} "
              f"({plain / many:.1f} times)", file=file)


def time_logging(instance: Any, run: Any, log: str, names: int) -> None:
    """Times the last of the names, which is the slowest to find, against a list of tuples."""
    def cpu_microseconds(call: Callable[[str, float], object]) -> float:
        start = time.process_time()
        for value in values:
            call(name, value)
        return 1e6 * (time.process_time() - start) / LOG_CALLS

    def keep_in_list(name: str, value: float) -> None:
        rows.append((name, time.perf_counter(), value))

    run.evaluate(np.ones(instance.sites, bool))
    values = list(run.rng.random(LOG_CALLS))
    for number in range(names):
        name = f"diversity {number:02}"
        run.log(name, 0)
    rows: list[tuple[str, float, float]] = []
    logged, plain = (statistics.median(cpu_microseconds(call) for _ in range(5))
                     for call in (run.log, keep_in_list))
    with open(log, "a") as file:
        print(f"{names:2} in use: {logged:.2f} us of CPU time a call, {logged / plain:.1f} times "
              "as long as keeping the name, the time and the value in a list", file=file)


def note_memory(instance: Any, run: Any, log: str) -> None:
    run.evaluate(np.ones(instance.sites, bool))
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    Path(log).write_text(str(1024 * int(status["RssAnon"].split()[0])))


def experiment(folder: Path, instance: str, function: str, **keys: object) -> None:
    keys["python"] = f"{os.path.abspath(__file__)}:{function}"
    config = write_config(folder / "bench.toml", [keys], instances=[instance])
    run_config(config, folder / "bench.h5")


def short_run_milliseconds(folder: Path, libraries: str) -> float:
    (folder / "short.py").write_text(
        f"import {libraries}\n"
        "def search(instance, run): run.evaluate(numpy.ones(instance.sites, bool))\n")
    config = write_config(folder / "short.toml", [{"python": "short.py:search"}],
                          instances=["capa"])
    run_config(config, folder / "bench.h5", "--replications", SHORT_RUNS + 2)
    measure("export", folder / "bench.h5", "--to", "csv", "-o", folder)
    with open(folder / "runs.csv") as file:
        starts = sorted(float(row["start_seconds"]) for row in csv.DictReader(file))
    return 1e3 * (starts[-1] - starts[1]) / SHORT_RUNS


def fork_milliseconds(libraries: str) -> float:
    script = (f"import os, time, {libraries}\n"
              "start = time.perf_counter()\n"
              f"for _ in range({SHORT_RUNS}): os.waitpid(os.fork() or os._exit(0), 0)\n"
              "print(time.perf_counter() - start)")
    seconds = subprocess.check_output([sys.executable, "-c", script],
                                      env={**os.environ, "OPENBLAS_NUM_THREADS": "1"})
    return 1e3 * float(seconds) / SHORT_RUNS


def main(folder: Path) -> None:
    log = folder / "log"
    for instance in "cap131", "capa":
        log.write_text("")
        experiment(folder, instance, "time_calls", log=str(log), share=[0.05, 0.25, 0.5])
        print(instance, *sorted(log.read_text().splitlines()), sep="\n  ")
    log.write_text("")
    experiment(folder, "cap131", "time_logging", log=str(log), names=[1, 32])
    print("run.log, by the number of names", *sorted(log.read_text().splitlines()), sep="\n  ")
    for libraries in "numpy", "numpy, scipy.optimize", "numpy, scipy.optimize, scipy.stats":
        rounds = [(short_run_milliseconds(folder, libraries), fork_milliseconds(libraries))
                  for _ in range(7)]
        times = [harness for harness, _ in rounds]
        ratio = statistics.median(harness / fork for harness, fork in rounds)
        print(f"With {libraries} imported, a whole run of one evaluation takes "
              f"{statistics.median(times):.1f} ms ({min(times):.1f} to {max(times):.1f}), "
              f"{ratio:.2f} times a bare os.fork.")
    private = []
    for size in 2, 2000:
        experiment(folder, f"gen-euclidean-{size}x{size}-1", "note_memory", log=str(log))
        private.append(int(log.read_text()))
    print(f"A Python process has {private[0] / 1e6:.0f} MB of its own, and "
          f"{(private[1] - private[0]) / 2000**2:.1f} bytes for each service cost.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
