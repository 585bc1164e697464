"""Sums up a results file by family, which is the folder that an instance is in.

    python3 bench/families.py FILE [SECONDS]

A hit counts only if it comes within SECONDS (default 1), the instance's preparation included.
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "python"))

import uflab  # noqa: E402


def family_of(path: str, sites: int) -> str:
    folder = next(part for part in reversed(Path(path).parts[:-1]) if part.islower())
    return f"{folder} {sites}" if folder == "koerkel-ghosh" else folder


if __name__ == "__main__":
    results = uflab.load(sys.argv[1])
    limit = float(sys.argv[2]) if len(sys.argv) > 2 else 1
    instances = results.instances.set_index("name")
    instances["family"] = list(map(family_of, instances.path, instances.sites))
    runs = results.runs.join(instances[["family", "preparation_seconds"]], on="instance")
    runs["ms"] = 1000 * (runs.preparation_seconds + runs.best_seconds)
    runs["hit"] = (runs.gap_percent <= 0) & (runs.ms <= 1000 * limit)
    runs["ms"] = runs.ms.where(runs.hit)
    print(runs.groupby(["family", "algorithm"], observed=True).agg(
        runs=("hit", "size"), hits=("hit", "sum"), final_gap_percent=("gap_percent", "mean"),
        mean_ms_to_hit=("ms", "mean")).round(4).to_string())
