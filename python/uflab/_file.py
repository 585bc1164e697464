"""Reads a results file's tables as they are stored, and refuses any that don't fit together."""

import json
from pathlib import Path
from typing import Any, BinaryIO

import h5py
import numpy as np
import pandas as pd

from ._errors import InputError

FORMAT_VERSION = 1

Tables = dict[str, pd.DataFrame]

# The columns that this package relies on. Any others are read too.
TEXT_COLUMNS = {
    "instances": "name path fingerprint reference_kind",
    "algorithms": "label name parameters group swept",
    "jobs": "name configuration command_line version commit compiler mpi cpu instruction_set "
    "hosts slurm_job_id start_time",
    "summary": "reference_kind",
}
NUMBER_COLUMNS = {
    "instances": "sites customers reference",
    "algorithms": "",
    "jobs": "ranks threads seconds",
    "summary": "instance algorithm runs missing reference arpe hits hit_rate hit_rate_low "
    "hit_rate_high best mean worst std best_cpu_seconds ert_seconds ert_evaluations",
    "runs": "instance algorithm job seed replication rank threads cost proven_optimal evaluations "
    "start_seconds seconds trace_start trace_count open_start open_count",
    "traces": "evaluation seconds cost",
    "solutions": "site",
}


def read_tables(path: Path) -> Tables:
    try:
        stream = path.open("rb")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    try:
        with stream:
            tables = _read_stream(stream, path)
        _check_links(tables)
        _parse_json(tables["algorithms"])
    # h5py turns HDF5's errors into any of these.
    except (OSError, KeyError, RuntimeError, TypeError, ValueError) as error:
        cause = " ".join(str(error).split())
        raise InputError(f"{path}: damaged or cut short: {cause}") from None
    return tables


def _read_stream(stream: BinaryIO, path: Path) -> Tables:
    if stream.read(4) != b"\x89HDF":
        raise InputError(f"{path}: not a uflab results file, nor any HDF5 file")
    # HDF5 takes no lock on a Python stream, so this works where locking doesn't.
    with h5py.File(stream, "r") as file:
        name, version = file.attrs.get("format"), file.attrs.get("format_version")
        is_ours = isinstance(name, str) and name == "uflab-results"
        if not is_ours or not isinstance(version, np.integer) or version < 1:
            raise InputError(f"{path}: an HDF5 file, but not a uflab results file")
        if version > FORMAT_VERSION:
            raise InputError(
                f"{path}: has format version {version}, but this uflab reads up to version "
                f"{FORMAT_VERSION}; use a newer uflab"
            )
        return {table: _read_table(file, table) for table in NUMBER_COLUMNS}


def _read_table(file: h5py.File, table: str) -> pd.DataFrame:
    group = file.get(table)
    if not isinstance(group, h5py.Group):
        raise ValueError(f"/{table} is missing")
    columns = {name: _read_column(group[name]) for name in group}
    for names, kinds in (TEXT_COLUMNS.get(table, ""), "O"), (NUMBER_COLUMNS[table], "iuf"):
        for name in names.split():
            if name not in columns or columns[name].dtype.kind not in kinds:
                raise ValueError(f"/{table}/{name} is missing or has the wrong type")
    if len({len(column) for column in columns.values()}) > 1:
        raise ValueError(f"the columns of /{table} differ in length")
    return pd.DataFrame(columns)


def _read_column(dataset: Any) -> Any:
    if not isinstance(dataset, h5py.Dataset) or dataset.ndim != 1:
        raise ValueError(f"{dataset.name} isn't a column")
    if h5py.check_string_dtype(dataset.dtype):
        return np.array([text.decode(errors="replace") for text in dataset[:]], dtype=object)
    return dataset[:]


def _check_links(tables: Tables) -> None:
    """Checksums catch damage, but not a file that another program has edited."""

    def check(source: str, column: str, target: str, count: Any = 1) -> None:
        start = tables[source][column]
        inside = (start >= 0) & (count > 0) & (count <= len(tables[target]) - start)
        if start.dtype.kind == "f" or not inside.all():
            raise ValueError(f"/{source}/{column} points outside /{target}")

    runs, summary = tables["runs"], tables["summary"]
    for source in "runs", "summary":
        check(source, "instance", "instances")
        check(source, "algorithm", "algorithms")
    check("runs", "job", "jobs")
    check("runs", "trace_start", "traces", runs["trace_count"])
    check("runs", "open_start", "solutions", runs["open_count"])
    if not (tables["instances"]["name"].is_unique and tables["algorithms"]["label"].is_unique):
        raise ValueError("two instances or two algorithms have the same name")
    pair = ["instance", "algorithm"]
    counted = summary[summary["runs"] > 0].set_index(pair)["runs"].to_dict()
    if summary.duplicated(pair).any() or counted != runs.groupby(pair).size().to_dict():
        raise ValueError("/summary doesn't match /runs")


def _parse_json(algorithms: pd.DataFrame) -> None:
    for column in "parameters", "swept":
        algorithms[column] = algorithms[column].map(json.loads)
    for parameters, swept in zip(algorithms["parameters"], algorithms["swept"]):
        if not isinstance(parameters, dict) or any(key not in parameters for key in swept):
            raise ValueError("/algorithms/parameters isn't a JSON object with the swept keys")
