"""Ranks, numbers of runs, and post-processing. It takes about two minutes."""

import csv
import statistics
import tempfile
from pathlib import Path

from measure import measure, run

PAPER = "configs/paper.toml"


def write_config(folder: Path, algorithm: str, instances: int = 10, size: int = 5) -> Path:
    names = ", ".join(f'"gen-euclidean-{size}x{size}-{seed}"' for seed in range(instances))
    path = folder / "config.toml"
    path.write_text(f"instances = [{names}]\n[[algorithm]]\n{algorithm}\n")
    return path


def paper(folder: Path) -> None:
    for replications in [30, 300]:
        rounds = [[run(PAPER, folder / "paper.h5", "--replications", replications, ranks=ranks)
                   for ranks in [1, 2]] for _ in range(5 if replications == 30 else 1)]
        one, two = (statistics.median(costs[k].seconds for costs in rounds) for k in [0, 1])
        print(f"paper, {replications} replications: 1 rank {one:.2f} s, 2 ranks {two:.2f} s, "
              f"ratio {one / two:.2f}, {rounds[0][1].megabytes:.0f} MB a rank")
    idle = run(write_config(folder, 'name = "pso"', 1), folder / "idle.h5", ranks=2)
    print(f"starting and ending 2 ranks: {idle.seconds:.2f} s")


def many_ranks(folder: Path) -> None:
    def results(ranks: int) -> list[list[str]]:
        run(PAPER, folder / "paper.h5", ranks=ranks)
        measure("export", folder / "paper.h5", "--to", "csv", "-o", folder)
        with open(folder / "traces.csv") as file:
            return [[cell for name, cell in row.items() if name != "seconds"]
                    for row in csv.DictReader(file)]

    print("64 ranks give", "the same traces" if results(64) == results(1) else "OTHER TRACES")
    page = measure("plot", folder / "paper.h5", "-o", folder / "page")
    print(f"the paper's page: {page.seconds:.1f} s")


def many_runs(folder: Path) -> None:
    config = write_config(folder, 'name = "pso"\niterations = 1')
    for ranks in [0, 2]:
        for runs in [100_000, 1_000_000]:
            cost = run(config, folder / f"{runs}.h5", "--replications", runs // 10, ranks=ranks)
            print(f"{runs} tiny runs, {max(ranks, 1)} ranks: {cost.seconds:.2f} s, "
                  f"{cost.seconds / runs * 1e6:.1f} us a run in all, {cost.megabytes:.0f} MB")
    print(f"the table of 100000 runs: {measure('report', folder / '100000.h5').seconds:.2f} s")


def many_instances(folder: Path) -> None:
    for count in [1, 20]:
        config = write_config(folder, 'name = "tabu"\niterations = 10', count, size=1000)
        cost = run(config, folder / "large.h5")
        print(f"{count} instances of 1000 x 1000: {cost.megabytes:.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for part in [paper, many_runs, many_instances, many_ranks]:
            part(Path(scratch))
