"""A results file as tidy data frames."""

from __future__ import annotations

import contextlib
import importlib
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._file import competing_rows, read_contents, read_tables


class _LazyMethod:
    """The function of the same name in another module, which is imported only on first use."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, results: object, owner: type | None = None) -> Any:
        module = importlib.import_module(f"._{self._name}", __package__)
        return getattr(module, self._name).__get__(results, owner)


class Results:
    """What `load` returns. Each attribute is a pandas frame with the file's columns.

    runs: a row per run, with `gap_percent`. The index is the run's number.
    traces: a row per improvement of a run's best, with `run` and `gap_percent`.
    logs: a row per value that a run has logged, with `run` and `name`.
    summary: a row per instance and algorithm, as `uflab report` prints it.
    instances, algorithms: a row for each.
    jobs: a row per launch. The index is the `job` of `runs`.
    """

    table = _LazyMethod()
    plot = _LazyMethod()

    def __init__(self, file: Path) -> None:
        self._contents = read_contents(file)
        tables = read_tables(self._contents, file)
        self.instances: pd.DataFrame = _lead_with(tables["instances"], ["name"])
        self.algorithms: pd.DataFrame = _lead_with(tables["algorithms"], ["label"])
        self.jobs: pd.DataFrame = tables["jobs"].rename_axis("job")
        self.summary: pd.DataFrame = self._with_names(tables["summary"])

        runs = self._with_names(tables["runs"]).rename_axis("run")
        references = self.summary.groupby("instance")["reference"].first()
        reference = runs["instance"].map(references).astype(float)
        tolerances = self.instances.set_index("name")["tolerance"]
        tolerance = np.minimum(runs["instance"].map(tolerances).astype(float), 1e-9 * reference)
        runs["gap_percent"] = _gap_percent(runs["cost"], reference, tolerance)
        runs = runs.astype({"proven_optimal": bool, "evaluations_known": bool})
        self.runs: pd.DataFrame = runs.drop(
            columns=["trace_start", "trace_count", "open_start", "log_start", "log_count"])
        self.traces: pd.DataFrame = _tidy_traces(tables["traces"], runs, reference, tolerance)
        self.logs: pd.DataFrame = _tidy_logs(tables["logs"], tables["log_names"], runs)
        self._competes = competing_rows(tables)
        self._cautions: list[str] = list(tables["cautions"]["text"])
        self._sites = tables["solutions"]["site"].to_numpy()
        self._site_ranges = runs[["open_start", "open_count"]].to_numpy()

    def open_sites(self, run: int) -> list[int]:
        """The sites, counted from 0, of a run's best solution. `run` is an index of `runs`."""
        start, count = self._site_ranges[run]
        return [int(site) for site in self._sites[start:start + count]]

    def __repr__(self) -> str:
        from ._display import as_text
        return as_text(self)

    def _repr_html_(self) -> str:
        from ._display import as_html
        return as_html(self)

    @contextlib.contextmanager
    def _as_file(self) -> Iterator[Path]:
        """These very runs, for the program to read. Their own file may have changed since."""
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "results.h5")
            file.write_bytes(self._contents)
            yield file

    def _with_names(self, table: pd.DataFrame) -> pd.DataFrame:
        named = table.assign(
            instance=self.instances["name"].to_numpy()[table["instance"]],
            algorithm=self.algorithms["label"].to_numpy()[table["algorithm"]],
        )
        return _lead_with(named, ["instance", "algorithm"])


def _lead_with(table: pd.DataFrame, first: list[str]) -> pd.DataFrame:
    return table.reindex(columns=first + [name for name in table if name not in first])


def _gap_percent(cost: pd.Series, reference: pd.Series, tolerance: pd.Series) -> pd.Series:
    """As the program computes it: infinite above a reference of 0, and for an infinite cost."""
    gap = (100 * (cost - reference) / reference).mask((cost - reference).abs() <= tolerance, 0.0)
    return gap.where(np.isfinite(cost), np.inf)


def _rows_of_runs(
    stored: pd.DataFrame, starts: pd.Series, counts: pd.Series
) -> tuple[NDArray[np.intp], pd.DataFrame]:
    """The rows that the runs point to, each with its run. Those of stale runs are left out."""
    run = np.repeat(np.arange(len(counts)), counts.to_numpy())
    shift = (starts - (counts.cumsum() - counts)).to_numpy()
    return run, stored.take(np.arange(len(run)) + shift[run]).reset_index(drop=True)


def _tidy_logs(stored: pd.DataFrame, names: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    run, logs = _rows_of_runs(stored, runs["log_start"], runs["log_count"])
    return _lead_with(logs.assign(run=run, name=names["name"].to_numpy()[logs["name"]]), ["run"])


def _tidy_traces(
    stored: pd.DataFrame, runs: pd.DataFrame, reference: pd.Series, tolerance: pd.Series
) -> pd.DataFrame:
    run, points = _rows_of_runs(stored, runs["trace_start"], runs["trace_count"])
    owners = runs[["instance", "algorithm", "seed", "replication"]].take(run).reset_index()
    traces = pd.concat([owners, points], axis="columns")
    by_point = (pd.Series(by_run.to_numpy()[run]) for by_run in (reference, tolerance))
    traces["gap_percent"] = _gap_percent(traces["cost"], *by_point)
    return traces
