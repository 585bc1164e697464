"""The figures, each kind with a word on how to read it."""

from __future__ import annotations

import base64
from collections.abc import Iterable, Iterator
from itertools import chain

from .._analysis.curves import EVALUATIONS, SECONDS, TARGET_GAPS
from .._analysis.ranking import Ranking
from .._analysis.study import Study
from .._analysis.usage import busy_overall
from .._figures.convergence import convergence_charts
from .._figures.critical_difference import critical_difference_charts
from .._figures.final_gaps import final_gap_charts
from .._figures.layout import Chart
from .._figures.style import assign_styles
from .._figures.sweeps import sweep_charts
from .._figures.targets import ecdf_charts, time_to_target_charts
from .._figures.usage import usage_charts
from .folder import Folder
from .markup import Html, folded, joined, tag, void_tag

FINAL_GAPS = (
    "The marker is the median run, the box spans the quartiles, and the line goes from the best "
    "run to the worst. Gap axes are logarithmic, with 0 set apart by a break."
)
RANKING = (
    "Mean rank by ARPE. Two algorithms have a dot on the same bar exactly when their "
    "Holm-corrected Wilcoxon test, under Statistics, shows no significant difference. That "
    "doesn't prove them equal. A bar is thin where it passes an algorithm that isn't on it."
)
SWEEPS = (
    "Each marker is a setting's ARPE, averaged over instances. Values are evenly spaced. With "
    "several parameters, thin lines hold the others fixed and the thick line is their mean."
)
TARGETS = (
    f"The targets are gaps of {', '.join(map(str, TARGET_GAPS))}%, and each instance weighs the "
    "same. Time to the reference has the last target alone. Runs that never reach a target stay "
    "in the denominator."
)
CONVERGENCE = (
    "The median of the runs' best gaps so far, in a band between the quartiles. A run that has "
    "ended keeps its final gap, and a curve ends with its longest run."
)
USAGE = (
    "Runs took {:.0f}% of the jobs' thread time. The rest went to reading instances, waiting and "
    "runs that weren't kept. A long idle tail means that fewer ranks would do."
)


def figure_sections(study: Study, ranking: Ranking | None, folder: Folder) -> dict[str, Html]:
    """The sections by heading. Each figure is drawn, saved and dropped in turn, to save memory."""
    if not study.cells:
        return {}
    styles = assign_styles(study.algorithms)
    busy = busy_overall(study.results.runs, study.results.jobs)
    sections: dict[str, tuple[str, list[Iterable[Chart]]]] = {
        "Final gaps": (FINAL_GAPS, [final_gap_charts(study, styles)]),
        "Ranking": (RANKING, [critical_difference_charts(ranking, styles)] if ranking else []),
        "Sweeps": (SWEEPS, [[chart] for chart in sweep_charts(study, styles)]),
        "Targets": (TARGETS, [ecdf_charts(study, styles), time_to_target_charts(study, styles)]),
        "Convergence": (
            CONVERGENCE,
            [convergence_charts(study, styles, clock) for clock in (EVALUATIONS, SECONDS)],
        ),
        "Load": (USAGE.format(100 * busy), [usage_charts(study.results)]),
    }
    drawn = {}
    for heading, (method, kinds) in sections.items():
        if figures := list(chain.from_iterable(_series(charts, folder) for charts in kinds)):
            drawn[heading] = joined([tag("p", method, class_="method"), *figures])
    return drawn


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
