"""Reads a results file's tables as they are stored, and refuses any that don't fit together."""

import io
import json
import re
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pandas as pd

from ._errors import InputError

FORMAT_VERSION = 3

# A finished proof is stored as a run of the algorithm with this name.
PROOF_ALGORITHM = "uflab prove"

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
    "hit_rate_high best mean worst std best_cpu_seconds ert_seconds ert_evaluations "
    "proven lower_bound",
    "runs": "instance algorithm job seed replication rank threads cost proven_optimal evaluations "
    "start_seconds seconds trace_start trace_count open_start open_count",
    "traces": "evaluation seconds cost",
    "solutions": "site",
}
LOG_COLUMNS = {"name": "int32", "iteration": "int64", "evaluation": "int64", "seconds": "float64",
               "value": "float64"}


def read_contents(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            signature = stream.read(4)
            if signature != b"\x89HDF":
                raise InputError(f"{path}: not a uflab results file, nor any HDF5 file")
            return signature + stream.read()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def read_tables(contents: bytes, path: Path) -> Tables:
    """The path is only for messages."""
    try:
        with h5py.File(io.BytesIO(contents), "r") as file:
            _check_header(file, path)
            tables = {table: _read_table(file, table, numbers)
                      for table, numbers in NUMBER_COLUMNS.items()}
            _read_additions(file, tables)
            _read_logs(file, tables)
            if "grids" in file:
                _add_other_shards(file, tables)
        _check_links(tables)
        _parse_json(tables["algorithms"])
        if "evaluations_known" not in tables["runs"]:
            _withhold_unknown_evaluations(tables)
    # h5py turns HDF5's errors into any of these.
    except (OSError, LookupError, OverflowError, RuntimeError, TypeError, ValueError) as error:
        cause = " ".join(str(error).split())
        raise InputError(f"{path}: damaged or cut short: {cause}") from None
    return tables


def competing_rows(tables: Tables) -> pd.Series:
    """Which rows of the summary are compared. Those of proofs aren't, unless there is no other."""
    proofs = np.flatnonzero(tables["algorithms"]["name"] == PROOF_ALGORITHM)
    is_proof = tables["summary"]["algorithm"].isin(proofs)
    return ~is_proof | is_proof.all()


def _check_header(file: h5py.File, path: Path) -> None:
    name, version = file.attrs.get("format"), file.attrs.get("format_version")
    is_ours = isinstance(name, (str, bytes)) and name in ("uflab-results", b"uflab-results")
    if not is_ours or not isinstance(version, np.integer) or version < 1:
        raise InputError(f"{path}: an HDF5 file, but not a uflab results file")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path}: has format version {version}, but this uflab reads up to version "
            f"{FORMAT_VERSION}; use a newer uflab"
        )


def _read_additions(file: h5py.File, tables: Tables) -> None:
    """Reads what came after version 1, and supplies what the file lacks of it."""
    for table, column in ("cautions", "text"), ("revisions", "name"), ("log_names", "name"):
        texts = _read_column(file[table][column]) if table in file else np.array([], dtype=object)
        tables[table] = pd.DataFrame({column: texts})
    runs, instances = tables["runs"], tables["instances"]
    if "tolerance" not in instances:
        instances["tolerance"] = 0.0
    for column in "given_seed", "log_start", "log_count":
        if column not in runs:
            runs[column] = 0
    if "revision" in runs:
        runs["revision"] = tables["revisions"]["name"].to_numpy()[runs["revision"]]
    if "stale" in runs:
        current = runs[runs["stale"] == 0]
        tables["runs"] = current.drop(columns="stale").reset_index(drop=True)


def _read_logs(file: h5py.File, tables: Tables) -> None:
    """A file in which no run has logged anything has no such table."""
    if "logs" in file:
        tables["logs"] = _read_table(file, "logs", " ".join(LOG_COLUMNS))[list(LOG_COLUMNS)]
    else:
        tables["logs"] = pd.DataFrame(columns=list(LOG_COLUMNS)).astype(LOG_COLUMNS)


def _withhold_unknown_evaluations(tables: Tables) -> None:
    """Before version 3, a program that didn't use the protocol had its printed lines counted."""
    # In a command, {{channel}} is plain text.
    channel = re.compile(r"(?<!\{)\{channel\}|\{channel\}(?!\})")
    known = np.array([not name.startswith("command ") or channel.search(name) is not None
                      for name in tables["algorithms"]["name"]], dtype=bool)
    runs, summary = tables["runs"], tables["summary"]
    runs["evaluations_known"] = known[runs["algorithm"]]
    summary.loc[~known[summary["algorithm"]], ["evaluations", "ert_evaluations"]] = np.nan


def _add_other_shards(file: h5py.File, tables: Tables) -> None:
    """A shard stores the summary of its own pairs. All runs of the plan's others are missing."""

    def lists(name: str) -> list[Any]:
        ends = np.cumsum(_read_column(file["grids"][f"{name}_count"]))
        return list(np.split(_read_column(file[f"grid_{name}s"][name]), ends[:-1]))

    pair = ["instance", "algorithm"]
    grids = zip(lists("instance"), lists("algorithm"),
                *(_read_column(file["grids"][name]) for name in ("seed", "replications")))
    planned = pd.concat(
        pd.MultiIndex.from_product([instances, algorithms], names=pair).to_frame(index=False)
        .assign(seed=seed, missing=replications)
        for instances, algorithms, seed, replications in grids)
    missing = planned.groupby([*pair, "seed"])["missing"].max().groupby(pair).sum()
    own = tables["summary"]
    others = missing[~missing.index.isin(own.set_index(pair).index)].reset_index()
    references = tables["instances"][["reference", "reference_kind"]].replace("none", "best-found")
    references.update(own.drop_duplicates("instance").set_index("instance")[references.columns])
    others = others.join(references, on="instance")
    for name, column in own.items():
        if name not in others:
            others[name] = np.nan if column.dtype.kind == "f" else 0
    summary = pd.concat([own, others.astype(own.dtypes.to_dict())])
    tables["summary"] = summary.sort_values(pair, ignore_index=True)


def _read_table(file: h5py.File, table: str, numbers: str) -> pd.DataFrame:
    group = file.get(table)
    if not isinstance(group, h5py.Group):
        raise ValueError(f"/{table} is missing")
    # A loop over the group has HDF5 sort the names, which crashes it if the group is damaged.
    stored: list[bytes] = []
    group.id.links.iterate(stored.append, order=h5py.h5.ITER_NATIVE)
    columns = {name.decode(): _read_column(group[name]) for name in sorted(stored)}
    for names, kinds in (TEXT_COLUMNS.get(table, ""), "O"), (numbers, "iuf"):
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

    def check(source: str, column: str, target: str, count: Any = 1, least: int = 1) -> None:
        start = tables[source][column]
        inside = (start >= 0) & (count >= least) & (count <= len(tables[target]) - start)
        if start.dtype.kind == "f" or not inside.all():
            raise ValueError(f"/{source}/{column} points outside /{target}")

    runs, summary = tables["runs"], tables["summary"]
    for source in "runs", "summary":
        check(source, "instance", "instances")
        check(source, "algorithm", "algorithms")
    check("runs", "job", "jobs")
    check("runs", "trace_start", "traces", runs["trace_count"])
    check("runs", "open_start", "solutions", runs["open_count"])
    check("runs", "log_start", "logs", runs["log_count"], least=0)
    check("logs", "name", "log_names")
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
