"""Mann-Whitney rank-sum tests of pairs of algorithms, instance by instance."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy import special, stats

from .curves import Floats
from .significance import TOO_FEW_RUNS, Correction, add_verdicts
from .study import Study

COLUMNS = "instance first second first_runs second_runs u a12 p p_holm verdict holm".split()

# SciPy has the same limit, since the exact distribution is slow to find for larger samples.
MAX_EXACT_RUNS = 8


def rank_sum_tests(study: Study) -> pd.DataFrame:
    families = [
        compare_costs(
            {label: _values_to_rank(cell.runs) for label, cell in cells.items()}, study.correction
        ).assign(instance=instance)
        for instance, cells in study.cells.items()
        if study.correction.pairs(cells)
    ]
    if not families:
        return pd.DataFrame(columns=COLUMNS)
    return pd.concat(families, ignore_index=True)[COLUMNS]


def _values_to_rank(runs: pd.DataFrame) -> Floats:
    """Gaps are ranked in place of costs, so that hits tie even if their last digits differ."""
    gaps = runs["gap_percent"].to_numpy()
    # Above a reference of 0 every gap is infinite, but costs still differ.
    return np.asarray(np.where(np.isfinite(gaps), gaps, runs["cost"].to_numpy()))


def compare_costs(
    costs: Mapping[str, Floats], correction: Correction = Correction()
) -> pd.DataFrame:
    """A row per pair. `a12` is the chance that the first's run costs less, ties counting half."""
    pairs = correction.pairs(costs)
    samples = [(costs[first], costs[second]) for first, second in pairs]
    distinct = np.array([len(np.unique(np.concatenate(sample))) for sample in samples])
    sizes = np.array([(len(first), len(second)) for first, second in samples])
    exact = (distinct == sizes.sum(axis=1)) & (sizes.max(axis=1) <= MAX_EXACT_RUNS)

    # A call to SciPy costs far more than a test, so pairs of one shape share a call.
    batches = defaultdict(list)
    for row in np.flatnonzero(distinct > 1):
        batches[tuple(sizes[row]), "exact" if exact[row] else "asymptotic"].append(row)
    u, p = sizes.prod(axis=1) / 2, np.ones(len(pairs))
    for (_, method), rows in batches.items():
        firsts, seconds = map(np.array, zip(*(samples[row] for row in rows)))
        u[rows], p[rows] = stats.mannwhitneyu(firsts, seconds, axis=1, method=method)

    a12 = 1 - u / sizes.prod(axis=1)
    family = pd.DataFrame(pairs, columns=["first", "second"]).assign(
        first_runs=sizes[:, 0],
        second_runs=sizes[:, 1],
        u=u,
        a12=a12,
        p=p,
        tied=distinct == 1,
        first_leads=a12 > 0.5,
        least_p=2 / special.comb(sizes.sum(axis=1), sizes[:, 0]),
    )
    return add_verdicts(family, TOO_FEW_RUNS, correction)
