"""Which figures a study has, under the names by which a user asks for them."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator

from .._analysis.caveats import caveats
from .._analysis.curves import EVALUATIONS, SECONDS, uncounted
from .._analysis.study import Study
from .._analysis.sweeps import find_sweeps
from .._errors import InputError
from .convergence import convergence_charts
from .critical_difference import critical_difference_charts
from .final_gaps import final_gap_charts
from .heat_map import heat_map_charts, varied_keys
from .layout import MAX_INSTANCES_DRAWN, Chart
from .logs import log_charts
from .options import Options
from .parts import file_names
from .style import Styles, assign_styles
from .sweeps import sweep_charts
from .targets import ecdf_charts, time_to_target_charts
from .timeline import Timeline, timeline
from .usage import usage_charts

# What a study needs to have a figure of these kinds.
NEEDS = {
    "critical-difference": "three algorithms that have all run one instance",
    "sweep": "a sweep whose settings all have a finite ARPE on one instance",
    "heat-map": "a sweep of two parameters whose settings all have a finite ARPE on one instance",
    "ecdf": "an instance that every algorithm has run",
    "log": "an algorithm that calls `log`",
}


class Series:
    """One figure, which may come in parts. Nothing is drawn until `charts` is iterated.

    A figure against a clock on which no algorithm has a place is withheld, and `note` says why.
    """

    def __init__(
        self, kind: str, charts: Iterator[Chart], name: str = "", lines: Iterable[Timeline] = ()
    ) -> None:
        timelines = list(lines)
        self.kind = kind
        self.name = f"{kind}-{name}" if name else kind
        self.note = " ".join(line.note for line in timelines if line.note)
        self.is_withheld = bool(timelines) and not any(line.styles for line in timelines)
        self.charts = iter([]) if self.is_withheld else charts


def all_series(study: Study, options: Options) -> Iterator[Series]:
    if not study.cells:
        return
    styles = assign_styles(study.algorithms)
    yield Series("final-gaps", final_gap_charts(study, styles, options))
    if len(styles) >= 3 and not study.arpe.empty:
        yield Series("critical-difference", critical_difference_charts(study, styles))
    for number, sweep in enumerate(find_sweeps(study), start=1):
        if sweep.instances > 0:
            yield Series("sweep", sweep_charts(sweep, f"sweep-{number}", styles), str(number))
        if sweep.instances > 0 and len(varied_keys(sweep)) >= 2:
            charts = heat_map_charts(sweep, f"heat-map-{number}", options)
            yield Series("heat-map", charts, str(number))

    lines = [timeline(study, styles, clock) for clock in options.clocks(EVALUATIONS, SECONDS)]
    if not study.arpe.empty:
        yield Series("ecdf", ecdf_charts(lines, list(study.arpe.index), options), lines=lines)
    yield Series("time-to-target", time_to_target_charts(lines[-1], options), lines=lines[-1:])
    for line in lines:
        yield Series("convergence", convergence_charts(line, options), line.clock.name, [line])
    yield from _log_series(study, styles, options)
    yield Series("ranks", usage_charts(study.results))


def _log_series(study: Study, styles: Styles, options: Options) -> Iterator[Series]:
    results = study.results
    logs = results.logs.join(results.runs[["instance", "algorithm"]], on="run")
    stems = file_names(logs["name"].unique())
    for name, rows in logs[logs["algorithm"].isin(list(styles))].groupby("name"):
        loggers = set(rows["algorithm"])
        # By seconds, nobody is left out.
        (clock,) = options.clocks(
            EVALUATIONS if loggers.isdisjoint(uncounted(study, EVALUATIONS)) else SECONDS)
        own = {label: style for label, style in styles.items() if label in loggers}
        line = timeline(study, own, clock)
        charts = log_charts(rows, name, f"log-{stems[name]}", line, options)
        yield Series("log", charts, name, [line])


def chosen_series(study: Study, options: Options, names: Iterable[str]) -> list[Series]:
    """Each name is that of a series or of a kind. Warns of what a page would note about them."""
    every = list(all_series(study, options))
    if not every:
        raise InputError("there is no figure to draw: no run has finished yet")
    chosen: list[Series] = []
    for name in names:
        named = [series for series in every if name in (series.kind, series.name)]
        if not named:
            need = f", which needs {NEEDS[name]}" if name in NEEDS else ""
            raise InputError(f"these results have no figure {name!r}{need}. They have "
                             + ", ".join(series.name for series in every if not series.is_withheld))
        if all(series.is_withheld for series in named):
            raise InputError(f"the figure {name!r} would be empty. {named[0].note}")
        chosen += [series for series in named if series not in chosen]

    notes = dict.fromkeys(series.note for series in chosen if series.note)
    for note in [*caveats(study), *notes, *_limits(study, {series.kind for series in chosen})]:
        warnings.warn(note, stacklevel=3)
    return [series for series in chosen if not series.is_withheld]


def _limits(study: Study, kinds: set[str]) -> Iterator[str]:
    algorithms, instances = len(study.all_arpe.columns), len(study.cells)
    if algorithms > len(study.algorithms) and kinds - {"sweep", "heat-map", "ranks"}:
        yield f"only the {len(study.algorithms)} best ranked of {algorithms:,} algorithms are drawn"
    if instances > MAX_INSTANCES_DRAWN and kinds & {"final-gaps", "time-to-target", "convergence",
                                                    "log"}:
        yield f"only the first {MAX_INSTANCES_DRAWN} of {instances:,} instances are drawn"
