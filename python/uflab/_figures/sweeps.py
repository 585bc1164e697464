"""The mean gap against each swept parameter."""

import math
from collections.abc import Iterator

from matplotlib.axes import Axes

from .._analysis.study import Study
from .._analysis.sweeps import Sweep, find_sweeps
from .._text import counted, value_text
from .axes import GapScale
from .layout import Chart, panel_grid, text_width
from .style import GREY, LIGHT_GREY, Styles


def sweep_charts(study: Study, styles: Styles) -> Iterator[Chart]:
    for number, sweep in enumerate(find_sweeps(study), start=1):
        if sweep.instances == 0:
            continue
        legend = {label: styles[label] for label in sweep.settings.index if label in styles}
        keys = list(sweep.settings)
        figure, panels = panel_grid([""] * len(keys), "", "Mean ARPE (%)", legend)
        for axes, key in zip(panels, keys):
            _draw_panel(axes, sweep, key, styles)
        title = f"Sweep of {sweep.name}, over {counted(sweep.instances, 'instance')}"
        yield Chart(f"sweep-{number}", title, figure)


def _draw_panel(axes: Axes, sweep: Sweep, key: str, styles: Styles) -> None:
    values = sorted(set(sweep.settings[key].tolist()))
    x = sweep.settings[key].map(values.index).sort_values()
    gaps = sweep.mean_arpe[x.index]
    scale = GapScale(gaps)
    scale.apply(axes, "y")
    _set_value_axis(axes, key, [value_text(value) for value in values])

    others = sweep.settings.drop(columns=key)
    if len(others.columns) > 0:
        for _, alike in x.groupby(others.apply(tuple, axis="columns")):
            axes.plot(alike, scale.positions(gaps[alike.index]), color=LIGHT_GREY, linewidth=0.5)
    means = gaps.groupby(x).mean()
    axes.plot(means.index, scale.positions(means), color=GREY, linewidth=1.6)
    unnamed = ~x.index.isin(list(styles))
    axes.plot(x[unnamed], scale.positions(gaps[unnamed]), ".", color=GREY)
    for label in x.index[~unnamed]:
        axes.plot(x[label], scale.positions(gaps[label]), markersize=5.5, **styles[label].point)


def _set_value_axis(axes: Axes, key: str, labels: list[str]) -> None:
    inches = axes.bbox.width / axes.figure.dpi
    stride = math.ceil(1.05 * len(labels) * text_width(labels) / inches)
    axes.set_xticks(range(0, len(labels), stride), labels[::stride])
    axes.set(xlim=(-0.5, len(labels) - 0.5), xlabel=key)
