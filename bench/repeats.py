"""Every algorithm beside another build of uflab: are the runs the same, and how much faster?

    python3 bench/repeats.py OTHER_UFLAB REPLICATIONS INSTANCE...
"""

import sys
from typing import Any

import pandas as pd

from builds import results_of
from measure import UFLAB

ALGORITHMS: list[dict[str, Any]] = [
    *({"name": name} for name in ["pso", "pso-ls", "ga", "esa", "tabu"]),
    {"name": "hybrid", "iterations": 500}, {"name": "exact", "iterations": 500}]
RUN = ["instance", "algorithm", "replication"]
OUTCOME = ["cost", "lower_bound", "iterations", "evaluations", "best_evaluation"]
ROUNDS = 5


def runs_of(program: str, replications: int, instances: list[str]) -> pd.DataFrame:
    results = results_of(program, ALGORITHMS, instances=instances, replications=replications)
    traces = results.traces.groupby("run")[["iteration", "evaluation", "cost"]]
    return results.runs.assign(trace=traces.apply(lambda rows: hash(rows.to_numpy().tobytes()))
                               ).set_index(RUN).sort_index()


if __name__ == "__main__":
    if len(sys.argv) < 4:
        raise SystemExit(__doc__)
    # The builds take turns, and each run's least time counts, since the machine's load varies.
    rounds = [[runs_of(program, int(sys.argv[2]), sys.argv[3:]) for program in (sys.argv[1], UFLAB)]
              for _ in range(ROUNDS)]
    theirs, ours = (runs[[*OUTCOME, "trace"]] for runs in rounds[0])
    their_seconds, our_seconds = (
        pd.concat([runs.cpu_seconds for runs in tries], axis=1).min(axis=1)
        .groupby(level=[0, 1], observed=True).sum().unstack() for tries in zip(*rounds))
    ratios = their_seconds / our_seconds
    ratios.loc["geometric mean"] = ratios.prod() ** (1 / len(ratios))
    print(f"Times as fast:\n{ratios.round(2).to_string()}")
    if not theirs.equals(ours):
        raise SystemExit(f"The runs differ:\n{theirs.compare(ours)}")
    print(f"All {len(ours)} runs are the same, and so are their traces.")
