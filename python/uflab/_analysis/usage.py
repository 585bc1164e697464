"""How much of the jobs' thread time went into runs."""

import numpy as np
import pandas as pd

from .curves import Floats


def _offered_seconds(jobs: pd.DataFrame) -> float:
    return float((jobs["seconds"] * jobs["threads"] * jobs["ranks"]).sum())


def busy_overall(runs: pd.DataFrame, jobs: pd.DataFrame) -> float:
    return float((runs["seconds"] * runs["threads"]).sum()) / _offered_seconds(jobs)


def busy_by_rank(runs: pd.DataFrame, jobs: pd.DataFrame) -> pd.DataFrame:
    """The `busy` share of every `job` and `rank`, including ranks that got no run."""
    slots = [(job, rank) for job, ranks in jobs["ranks"].items() for rank in range(ranks)]
    table = pd.DataFrame(slots, columns=["job", "rank"])
    used = (runs["seconds"] * runs["threads"]).groupby([runs["job"], runs["rank"]]).sum()
    offered = table["job"].map(jobs["seconds"] * jobs["threads"])
    return table.assign(busy=(used.reindex(slots).to_numpy() / offered).fillna(0))


def busy_over_time(runs: pd.DataFrame, jobs: pd.DataFrame, steps: int) -> Floats:
    """The busy share in each of `steps` equal parts of a job's time, over all jobs."""
    job_seconds = runs["job"].map(jobs["seconds"]).to_numpy()
    start, seconds, threads = runs[["start_seconds", "seconds", "threads"]].to_numpy().T
    used = [
        (np.clip(part * job_seconds - start, 0, seconds) * threads).sum()
        for part in np.linspace(0, 1, steps + 1)
    ]
    return np.diff(used) * steps / _offered_seconds(jobs)
