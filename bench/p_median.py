"""The p-median problem on public instances, on two threads.

    python3 bench/p_median.py VALUES [INSTANCE...] [--records FILE]

VALUES is a CSV file with the columns instance, p, best and proven. It has 10 s up to 6,000 points,
30 s up to 25,000, and otherwise 60 s, as has each of the OR-Library's graphs. Each cost on TSPLIB's
points is recomputed with SciPy. FILE gets the solutions that beat their `best`.
"""

import argparse
import os
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd
from scipy.spatial import KDTree

from measure import solve


def points_of(name: str) -> npt.NDArray[np.float64]:
    text = next(Path(os.environ.get("UFLAB_DATA", "data")).rglob(f"{name}.tsp")).read_text()
    numbers = text.split("NODE_COORD_SECTION")[1].replace("EOF", "").split()
    return np.array(numbers, float).reshape(-1, 3)[:, 1:]


def floor_cost(points: npt.NDArray[np.float64], sites: Any) -> float:
    return float(np.floor(KDTree(points[sites]).query(points)[0]).sum())


def solve_row(name: str, count: int, seconds: float | None = None) -> dict[str, Any]:
    points = None if name.startswith("pmed") else points_of(name)
    seconds = seconds or (60 if points is None or len(points) > 25_000 else
                          30 if len(points) > 6000 else 10)
    options = [] if points is None else ["--count", count, "--distances", "floor"]
    answer, command = solve(name, *options, "--seconds", seconds, threads=2)
    sites = answer["open_sites"]
    if len(set(sites)) != count or (points is not None
                                    and floor_cost(points, sites) != answer["cost"]):
        raise SystemExit(f"{name} with {count} sites: the answer is wrong")
    return {"cost": round(answer["cost"]), "bound": round(answer["lower_bound"] or 0),
            "ours_proven": answer["proven_optimal"], "seconds": command.seconds,
            "best_seconds": answer["best_seconds"], "megabytes": command.megabytes,
            "nodes": " ".join(str(site + 1) for site in sites)}


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("values")
    parser.add_argument("instances", nargs="*")
    parser.add_argument("--records")
    arguments = parser.parse_args()
    rows = []
    for row in pd.read_csv(arguments.values).to_dict("records"):
        row["family"] = "pmed" if row["instance"].startswith("pmed") else row["instance"]
        if arguments.instances and row["family"] not in arguments.instances:
            continue
        row |= solve_row(row["instance"], row["p"])
        rows.append(row | {"above": 100 * (row["cost"] / row["best"] - 1),
                           "gap": 100 * (1 - row["bound"] / row["cost"])})
        print("{instance} {p}: {cost}, {above:+.4f} %, bound {bound}, best after {best_seconds:.1f}"
              " of {seconds:.1f} s, {megabytes:.0f} MB".format(**rows[-1]), flush=True)
    table = pd.DataFrame(rows).eval("matched = cost == best").eval("beaten = cost < best")
    table["group"] = np.where(table.family == "pmed", "pmed", "all of TSPLIB")
    for key in ["family", "group"]:
        print(table.groupby(key, sort=False).agg(
            rows=("p", "size"), matched=("matched", "sum"), beaten=("beaten", "sum"),
            proven=("ours_proven", "sum"), mean_above=("above", "mean"),
            most_above=("above", "max"), most_gap=("gap", "max"), most_seconds=("seconds", "max"),
            megabytes=("megabytes", "max")).round(4).to_string())
    if arguments.records:
        table[table.beaten][["instance", "p", "cost", "nodes"]].to_csv(arguments.records,
                                                                       index=False)


if __name__ == "__main__":
    main()
