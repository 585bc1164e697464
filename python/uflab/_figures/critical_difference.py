"""Mean ranks, with bars that join the algorithms which the tests don't tell apart."""

from collections.abc import Iterator

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from .._analysis.ranking import Ranking, cliques
from .._analysis.significance import TOO_FEW_INSTANCES
from .._text import fixed
from .layout import MARGIN, WIDTH, Chart, add_axes, fitted, new_figure, text_width
from .style import Styles

ROW_HEIGHT = 0.2
ABOVE_AXES = 0.4
BAR_SPACING = 0.13


def critical_difference_charts(ranking: Ranking, styles: Styles) -> Iterator[Chart]:
    count = len(ranking.mean_ranks)
    if count < 3:
        return
    groups = cliques(ranking)
    labels = [
        f"{fitted(name, WIDTH / 2.5)} ({fixed(rank, 2)})"
        for name, rank in ranking.mean_ranks.items()
    ]
    bars_width = min((len(groups) + 1) * BAR_SPACING, WIDTH / 4)
    axis_width = WIDTH - text_width(labels) - bars_width - 4 * MARGIN
    height = (count + 0.5) * ROW_HEIGHT
    figure = new_figure(height + ABOVE_AXES, legend={})
    axes = add_axes(figure, WIDTH - axis_width - 2 * MARGIN, MARGIN, axis_width, height)
    _set_rank_axis(axes, count)
    # The label carries this warning, since the figure may be shown without the page's notes.
    untestable = (ranking.pairs["verdict"] == TOO_FEW_INSTANCES).all()
    axes.set_xlabel("Mean rank (1 is best)" + ("; too few instances to test" if untestable else ""))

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


def _set_rank_axis(axes: Axes, count: int) -> None:
    axes.set(xlim=(1, count), ylim=(count - 0.5, -1), yticks=[])
    axes.xaxis.set_major_locator(MaxNLocator(12, integer=True))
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
