"""Instances that are too large for a matrix, on two threads.

    python3 bench/no_matrix.py sizes              generated points, the globe and lanes; 6 minutes
    python3 bench/no_matrix.py threads            the same runs on one thread and on two
    python3 bench/no_matrix.py beside OTHER_UFLAB the time and memory to a gap of 0.01 % on usa13509
"""

import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial import KDTree

import measure
from measure import UFLAB


def write_globe(path: Path, count: int = 30_000) -> None:
    """Places cluster around 200 centres of unequal size, and demands follow Pareto's law."""
    random = np.random.default_rng(1)
    centres = np.column_stack([np.degrees(np.arcsin(random.uniform(-0.8, 0.9, 200))),
                               random.uniform(-180, 180, 200)])
    sizes = random.pareto(1.5, 200) + 0.2
    homes = random.choice(200, count, p=sizes / sizes.sum())
    offsets = random.normal(0, 1, (count, 2)) * random.uniform(1, 8, 200)[homes, None]
    demands = 1000 * (1 + random.pareto(1.1, count))
    path.write_text("latitude,longitude,demand\n" + "".join(
        f"{np.clip(north, -89, 89):.4f},{(east + 180) % 360 - 180:.4f},{demand:.0f}\n"
        for (north, east), demand in zip(centres[homes] + offsets, demands)))


def write_lanes(path: Path, each: int, places: int = 50_000) -> None:
    """Each place can be served from its nearest ones."""
    points = np.random.default_rng(1).uniform(0, 1000, (places, 2))
    distances, sites = KDTree(points).query(points, each)
    with path.open("w") as file:
        file.write("site,customer,cost\n")
        for customer in range(places):
            file.writelines(f"s{site},c{customer},{cost:.2f}\n"
                            for site, cost in zip(sites[customer], distances[customer]))


def solve(*arguments: object, threads: int = 2, program: str = UFLAB) -> dict[str, Any]:
    answer, command = measure.solve(*arguments, threads=threads, program=program)
    return answer | {"wall": command.seconds, "megabytes": command.megabytes}


def report(title: str, answer: dict[str, Any]) -> None:
    print(f"{title}: {len(answer['open_sites'])} open, cost {answer['cost']}, gap "
          f"{answer['gap_percent']:.4f} %, prepared in {answer['preparation_seconds']:.2f} s, "
          f"{answer['wall']:.1f} s in all, {answer['megabytes']:.0f} MB", flush=True)


def compare_sizes(folder: Path) -> None:
    for name in ["gen-euclidean-100000x100000-1", "gen-euclidean-100000x1000000-1"]:
        report(name, solve(name, "--seconds", 60))
    write_globe(globe := folder / "globe.csv")
    for count in [5, 10, 20, 50, 100, 200, 500]:
        report("the globe", solve(globe, "--count", count, "--seconds", 30))
    for each, fixed_cost in [(2, 10), (20, 30)]:
        write_lanes(lanes := folder / "lanes.csv", each)
        report(f"{each} lanes each", solve(lanes, "--fixed-cost", fixed_cost, "--seconds", 10))


def compare_threads(folder: Path) -> None:
    """Two runs of one thread at once show what the machine's second core can give."""
    write_globe(globe := folder / "globe.csv")
    for iterations, *instance in [
            (70, "gen-euclidean-100000x100000-1"), (20, "gen-euclidean-100000x1000000-1"),
            (70, "pla85900", "--count", 10_000, "--distances", "floor"),
            (30, globe, "--count", 10)]:
        arguments = [*instance, "--set", f"iterations={iterations}"]
        rounds = []
        for _ in range(3):
            one, two = solve(*arguments, threads=1), solve(*arguments)
            if (one["cost"], one["lower_bound"]) != (two["cost"], two["lower_bound"]):
                raise SystemExit("The threads have changed the run.")
            with ThreadPoolExecutor() as pool:
                both = [pool.submit(solve, *arguments, threads=1) for _ in range(2)]
            rounds.append([one["seconds"], two["seconds"], both[0].result()["seconds"]])
        alone, shared, beside = np.min(rounds, axis=0)
        print(f"{Path(str(instance[0])).name}: {alone:.1f} s on one thread, {alone / shared:.2f} "
              f"times as fast on two; two runs at once give {2 * alone / beside:.2f}", flush=True)


def compare_builds(other: str) -> None:
    """Each build's budget doubles until it reaches the gap, or two minutes."""
    for program, seconds in [(UFLAB, 0.125), (other, 2)]:
        while seconds < 130:
            answer = solve("usa13509", "--fixed-cost", 500_000, "--seconds", seconds,
                           program=program)
            if answer["gap_percent"] is not None:
                report(f"{program} --seconds {seconds}", answer)
                if answer["gap_percent"] <= 0.01:
                    break
            seconds *= 2


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        match sys.argv[1:]:
            case ["sizes"]:
                compare_sizes(Path(scratch))
            case ["threads"]:
                compare_threads(Path(scratch))
            case ["beside", other_program]:
                compare_builds(other_program)
            case _:
                raise SystemExit(__doc__)
