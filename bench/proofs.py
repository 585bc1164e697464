"""The processor seconds that `exact` searches for, on one thread.

    python3 bench/proofs.py REPLICATIONS SECONDS INSTANCE...

A run that SECONDS cuts short lowers the share `proven`.
"""

import sys

from builds import results_of
from measure import UFLAB

if __name__ == "__main__":
    if len(sys.argv) < 4:
        raise SystemExit(__doc__)
    runs = results_of(UFLAB, [{"name": "exact"}], instances=sys.argv[3:],
                      replications=int(sys.argv[1]), seconds=float(sys.argv[2])).runs
    print(runs.groupby("instance", observed=True).agg(
        cost=("cost", "max"), proven=("proven_optimal", "mean"),
        seconds=("cpu_seconds", "mean")).round(4).to_string())
