"""Where the results came from: algorithms, instances, jobs and configurations."""

from collections.abc import Iterator, Mapping

import matplotlib
import pandas as pd
import scipy

from .. import __version__
from .._results import Results
from .._text import counted, number_text, value_text
from .markup import Html, folded, table, tag

JOB_COLUMNS = {
    "Experiment": "name",
    "Started": "start_time",
    "Hosts": "hosts",
    "SLURM job": "slurm_job_id",
    "Command": "command_line",
    "Ranks": "ranks",
    "Threads": "threads",
}
PLATFORM = "uflab {version} ({commit}), {compiler}, {mpi}, on {cpu} with {instruction_set}."
SOURCE = "the results file"


def provenance_section(results: Results) -> Iterator[Html]:
    algorithms, instances, jobs = results.algorithms, results.instances, results.jobs
    columns = _as_text(algorithms, {"Label": "label", "Algorithm": "name"})
    columns["Parameters and budget"] = algorithms["parameters"].map(_parameters_text)
    yield table(columns, 3, SOURCE)

    columns = {"Job": jobs.index.map(str)} | _as_text(jobs, JOB_COLUMNS)
    columns["Seconds"] = [number_text(seconds, "seconds") for seconds in jobs["seconds"]]
    yield table(columns, 6, SOURCE)
    for platform in dict.fromkeys(PLATFORM.format(**job) for job in jobs.to_dict("records")):
        yield tag("p", f"Run by {platform}")

    columns = _as_text(instances, {
        "Instance": "name", "Path": "path", "Fingerprint": "fingerprint",
        "Kind of reference": "reference_kind", "Sites": "sites", "Customers": "customers",
    })
    columns["Reference"] = [number_text(cost, "cost") for cost in instances["reference"]]
    yield folded(counted(len(instances), "instance"), table(columns, 4, SOURCE))
    for job, configuration in jobs["configuration"].drop_duplicates().items():
        yield folded(f"Configuration, as of job {job}", tag("pre", configuration))
    yield tag(
        "p",
        f"Page by uflab {__version__}, with SciPy {scipy.__version__} and Matplotlib "
        f"{matplotlib.__version__}.",
        class_="method",
    )


def _as_text(frame: pd.DataFrame, headings: Mapping[str, str]) -> dict[str, pd.Series]:
    return {heading: frame[column].map(str) for heading, column in headings.items()}


def _parameters_text(parameters: Mapping[str, object]) -> str:
    given = {key: value for key, value in parameters.items() if value is not None}
    return ", ".join(f"{key} = {value_text(value)}" for key, value in given.items())
