"""Mean ranks, with bars that join the algorithms which the tests don't tell apart."""

from collections.abc import Iterator

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from .._analysis.ranking import cliques
from .._analysis.significance import TOO_FEW_INSTANCES
from .._analysis.study import Study
from .._text import fixed
from .layout import (
    AXIS_LABEL, LABEL, MARGIN, X_TICKS, Chart, Header, add_axes, figure_width, fitted, scaled,
    text_width, wrapped,
)
from .style import Styles

ROW_HEIGHT = 0.2
ABOVE_AXES = 0.22
BAR_SPACING = 0.13
TICK_ROOM = 0.16


def critical_difference_charts(study: Study, styles: Styles) -> Iterator[Chart]:
    ranking = study.ranking()
    assert ranking is not None
    count = len(ranking.mean_ranks)
    groups = cliques(ranking)
    width = figure_width()
    labels = [
        f"{fitted(name, (width - scaled(1.4)) / 2)} ({fixed(rank, 2)})"
        for name, rank in ranking.mean_ranks.items()
    ]
    bars_width = min((len(groups) + 1) * BAR_SPACING, width / 4)
    axis_width = max(width / 8, width - text_width(labels) - bars_width - 4 * MARGIN)

    # The label carries these warnings, since the figure may be shown without the page's notes.
    heading = "Mean rank (1 is best)"
    if (ranking.pairs["verdict"] == TOO_FEW_INSTANCES).all():
        heading += "; too few instances to test"
    elif study.correction.holm == "control":
        heading += "; only pairs with the control are tested"
    lines = wrapped(heading, axis_width + 3 * MARGIN, LABEL)

    height = (count + 0.5) * scaled(ROW_HEIGHT)
    above = scaled(ABOVE_AXES, X_TICKS) + len(lines) * scaled(AXIS_LABEL, LABEL)
    figure = Header({}).above(height + above)
    axes = add_axes(figure, width - axis_width - 2 * MARGIN, MARGIN, axis_width, height)
    _set_rank_axis(axes, count, most_steps=int(axis_width / scaled(TICK_ROOM, X_TICKS)))
    axes.set_xlabel("\n".join(lines))

    # The bars cross the lines on their way to the labels, where equal ranks no longer overlap.
    bars_span = bars_width * (count - 1) / axis_width
    for place, (name, rank) in enumerate(ranking.mean_ranks.items()):
        x, y = [rank, rank, 1 - bars_span], [-1, place, place]
        axes.plot(x, y, markevery=[0], clip_on=False, **styles[name].line)
        axes.annotate(
            labels[place], (x[-1], place), xytext=(-3, 0), textcoords="offset points",
            ha="right", va="center", annotation_clip=False,
        )
    for number, group in enumerate(groups, start=1):
        _draw_bar(axes, 1 - bars_span * (1 - number / (len(groups) + 1)), group)
    yield Chart("critical-difference", "Critical-difference diagram", figure)


def _set_rank_axis(axes: Axes, count: int, most_steps: int) -> None:
    axes.set(xlim=(1, count), ylim=(count - 0.5, -1), yticks=[])
    axes.xaxis.set_major_locator(MaxNLocator(max(1, min(12, most_steps)), integer=True))
    axes.xaxis.set_label_position("top")
    axes.xaxis.tick_top()
    for side, spine in axes.spines.items():
        spine.set_visible(side == "top")


def _draw_bar(axes: Axes, x: float, group: list[int]) -> None:
    for upper, lower in zip(group, group[1:]):
        skips = lower > upper + 1
        axes.plot(
            [x, x], [upper, lower], color="black", marker="o", markersize=5, clip_on=False,
            linewidth=0.6 if skips else 2.4,
        )
