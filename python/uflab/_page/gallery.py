"""The figures, each kind with a word on how to read it."""

from __future__ import annotations

import base64
from collections.abc import Iterable, Iterator

from .._analysis.curves import TARGET_GAPS
from .._analysis.significance import CORRECTIONS
from .._analysis.study import Study
from .._analysis.usage import busy_overall
from .._figures.catalogue import all_series
from .._figures.layout import Chart
from .._figures.options import Options
from .folder import Folder
from .markup import Html, bullets, folded, joined, tag, void_tag

SECTIONS = {
    "Final gaps": ["final-gaps"],
    "Ranking": ["critical-difference"],
    "Sweeps": ["sweep"],
    "Heat maps": ["heat-map"],
    "Targets": ["ecdf", "time-to-target"],
    "Convergence": ["convergence"],
    "Logged values": ["log"],
    "Load": ["ranks"],
}

FINAL_GAPS = (
    "The marker is the median run, the box spans the quartiles, and the line goes from the best "
    "run to the worst. Gap axes are logarithmic, with 0 set apart by a break."
)
RANKING = (
    "Mean rank by ARPE. Two algorithms have a dot on the same bar exactly when Statistics has a "
    "Wilcoxon test of them that shows no significant difference. That doesn't prove them equal. "
    "The tests are {}. A bar is thin where it passes an algorithm that isn't on it."
)
SWEEPS = (
    "Each marker is a setting's ARPE, averaged over instances. Values are evenly spaced. With "
    "several parameters, thin lines hold the others fixed and the thick line is their mean."
)
HEAT_MAPS = (
    "Each cell is a setting's ARPE, averaged over the same instances, and the lowest is framed. A "
    "setting with no runs is blank. Each value of any further parameter has a panel of its own."
)
TARGETS = (
    f"The targets are gaps of {', '.join(map(str, TARGET_GAPS))}%, and each instance weighs the "
    "same. Time to the reference has the last target alone. Runs that never reach a target stay "
    "in the denominator."
)
BANDS = {"median": ", in a band between the quartiles", "mean": ""}
CONVERGENCE = (
    "The {average} of the runs' best {y}s so far{band}. A run that has ended keeps its final {y}, "
    "and a curve ends with its longest run."
)
LOGS = (
    "The {average} of the values that the runs logged last{band}. A run that has ended keeps its "
    "last value, and a curve starts once every run that logs the name has done so."
)
USAGE = (
    "Runs took {:.0f}% of the jobs' thread time. The rest went to reading instances, waiting and "
    "runs that weren't kept. A long idle tail means that fewer ranks would do."
)


def figure_sections(study: Study, options: Options, folder: Folder) -> dict[str, Html]:
    """The sections by heading. Each figure is drawn, saved and dropped in turn, to save memory."""
    every = list(all_series(study, options))
    sections = {}
    for heading, kinds in SECTIONS.items():
        if own := [series for series in every if series.kind in kinds]:
            notes = dict.fromkeys(series.note for series in own if series.note)
            sections[heading] = joined([
                tag("p", _method(heading, study, options), class_="method"),
                bullets(notes, class_="notes") if notes else "",
                *(figure for series in own for figure in _series(series.charts, folder)),
            ])
    return sections


def _method(heading: str, study: Study, options: Options) -> str:
    words = {"average": options.average, "band": BANDS[options.average], "y": options.y}
    if heading == "Load":
        return USAGE.format(100 * busy_overall(study.results.runs, study.results.jobs))
    return {
        "Final gaps": FINAL_GAPS,
        "Ranking": RANKING.format(CORRECTIONS[study.correction.holm]),
        "Sweeps": SWEEPS,
        "Heat maps": HEAT_MAPS,
        "Targets": TARGETS,
        "Convergence": CONVERGENCE.format(**words),
        "Logged values": LOGS.format(**words),
    }[heading]


def _series(charts: Iterable[Chart], folder: Folder) -> Iterator[Html]:
    """Only the first figure of a kind is unfolded, so that many instances don't bury the rest."""
    for place, chart in enumerate(charts):
        png = base64.b64encode(folder.save_chart(chart)).decode()
        links = (tag("a", name, href=name) for name in (f"{chart.name}.pdf", f"{chart.name}.png"))
        figure = tag(
            "figure",
            tag("figcaption", tag("b", chart.title), *links),
            void_tag("img", src=f"data:image/png;base64,{png}", alt=chart.title),
        )
        yield folded(chart.title, figure) if place > 0 else figure
