"""What large results cost in memory and on disk. It takes about ten minutes.

`python3 bench/results_size.py PART...` runs only some of `runs`, `shards` and `tuning`.
"""

import resource
import sys
import tempfile
from pathlib import Path

from measure import Cost, measure, run, write_config

SHARDS = 200


def tiny_instances(count: int) -> list[str]:
    return [f"gen-euclidean-8x5-{seed}" for seed in range(count)]


def megabytes_of(*files: Path) -> float:
    return sum(file.stat().st_size for file in files) / 1e6


def runs(folder: Path) -> None:
    config = write_config(folder / "runs.toml", [{"name": "pso", "iterations": 2}],
                          instances=tiny_instances(10))
    file = folder / "runs.h5"
    for count in 100_000, 1_000_000, 2_000_000:
        costs: dict[str, Cost] = {
            "run": run(config, file, "--replications", count // 10),
            "report": measure("report", file),
            "resume": measure("run", config, "-o", file, "--replications", count // 10 + 1),
            "merge": measure("merge", "--overwrite", "-o", folder / "copy.h5", file)}
        print(f"{count} runs in a file of {megabytes_of(file):.0f} MB")
        for name, cost in costs.items():
            print(f"  {name}: {cost.seconds:.1f} s, {cost.megabytes:.0f} MB, "
                  f"{1e6 * cost.megabytes / count:.0f} bytes a run")


def sweep(folder: Path, instances: int, algorithms: int, replications: int) -> Path:
    settings = {"name": "pso", "iterations": 2, "c1": [k / 1000 for k in range(algorithms)]}
    return write_config(folder / "sweep.toml", [settings], instances=tiny_instances(instances),
                        replications=replications)


def shards(folder: Path) -> None:
    files = [folder / f"{shard}.h5" for shard in range(SHARDS)]
    for instances, replications in (200, 1), (20_000, 1), (200, 5), (200, 100):
        config = sweep(folder, instances, 20_000 // instances, replications)
        memory = max(run(config, file, "--shard", f"{shard}/{SHARDS}").megabytes
                     for shard, file in enumerate(files))
        merge = measure("merge", "--overwrite", "-o", folder / "all.h5", *files)
        apart, merged = megabytes_of(*files), megabytes_of(folder / "all.h5")
        print(f"{20_000 * replications} runs of 20000 pairs on {instances} instances: {SHARDS} "
              f"shards take {apart:.1f} MB, {apart / merged:.2f} times their merged file. A shard "
              f"needs {memory:.0f} MB, and the merge {merge.megabytes:.0f} MB")
    cost = run(sweep(folder, 2000, 1000, 1), files[0], "--shard", f"0/{SHARDS}")
    print(f"one of {SHARDS} shards of 2000000 pairs: {cost.megabytes:.0f} MB of memory, "
          f"a file of {megabytes_of(files[0]):.1f} MB, {cost.seconds:.1f} s")


def tuning(folder: Path) -> None:
    config = write_config(folder / "tune.toml", [{"name": "pso", "iterations": 50}],
                          instances=tiny_instances(5), replications=6)
    config.write_text(config.read_text() + "c1 = { from = 0.0, to = 3.0 }\n"
                      "c2 = { from = 0.0, to = 3.0 }\n")
    for trials in 75, 300, 1200:
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_oublock
        cost = measure("tune", config, "-o", folder / "tuned.toml", "--trials", trials,
                       "--results", folder / "tune.h5", "--overwrite")
        written = 512 * (resource.getrusage(resource.RUSAGE_CHILDREN).ru_oublock - before) / 1e6
        print(f"tune with {trials} trials: {written:.1f} MB written for a file of "
              f"{megabytes_of(folder / 'tune.h5'):.1f} MB, in {cost.seconds:.1f} s")


if __name__ == "__main__":
    for part in runs, shards, tuning:
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            with tempfile.TemporaryDirectory() as scratch:
                part(Path(scratch))
