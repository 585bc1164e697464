"""The mean gap against each swept parameter."""

from collections.abc import Iterator

from matplotlib.axes import Axes

from .._analysis.sweeps import Sweep
from .._text import counted
from .axes import GapScale, set_value_axis
from .layout import Chart, Header, panel_grid
from .style import GREY, LIGHT_GREY, Styles


def sweep_charts(sweep: Sweep, name: str, styles: Styles) -> Iterator[Chart]:
    legend = {label: styles[label] for label in sweep.settings.index if label in styles}
    keys = list(sweep.settings)
    figure, panels = panel_grid([""] * len(keys), "", "Mean ARPE (%)", Header(legend))
    for axes, key in zip(panels, keys):
        _draw_panel(axes, sweep, key, styles)
    yield Chart(name, f"Sweep of {sweep.name}, over {counted(sweep.instances, 'instance')}", figure)


def _draw_panel(axes: Axes, sweep: Sweep, key: str, styles: Styles) -> None:
    x = sweep.settings[key].sort_values()
    gaps = sweep.mean_arpe[x.index]
    scale = GapScale(gaps)
    scale.apply(axes, "y")
    set_value_axis(axes, key, sweep.values[key])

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
