"""Draws the GeoJSON of `uflab solve` as a map. `uflab solve --map` calls `main`."""

import json
import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import numpy.typing as npt
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ._map_names import Floats, Markers, Name, write_names

# Okabe and Ito's colour-blind-safe palette, without its yellow and black, and with a purple.
PALETTE = np.array(["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#6A4C93"])
SETTINGS = {"font.size": 8, "pdf.fonttype": 42, "text.parse_math": False, "axes.linewidth": 0.6}
UNUSED = "#8c8c8c"
# Open sites get at most this many names, and the other places get theirs only if there are few.
MOST_NAMES = 150
FEW_PLACES = 60
# More customers or unused sites than this are a background of dots, on which a name may lie.
MOST_MARKERS = 1000
# Beyond this many, a PDF or SVG holds the customers and their lines as one picture.
MOST_VECTORS = 20_000


@dataclass
class Places:
    """Sites, or customers."""

    positions: Floats
    properties: list[dict[str, Any]]

    @classmethod
    def of(cls, answer: dict[str, Any], kind: str) -> "Places":
        features = [each for each in answer["features"] if each["properties"]["kind"] == kind]
        return cls(np.array([each["geometry"]["coordinates"] for each in features], dtype=float),
                   [each["properties"] for each in features])

    def column(self, name: str) -> npt.NDArray[Any]:
        return np.array([each[name] for each in self.properties])


def western_edge(longitudes: Floats) -> float:
    """The map is cut open in the widest gap between places, wherever the date line is."""
    around = np.sort(longitudes)
    gaps = np.diff(around, prepend=around[-1] - 360)
    # Places all round the globe get the map that people know.
    return float(around[np.argmax(gaps)]) if gaps.max() > 30 else -180


def colour_numbers(sites: Floats) -> list[int]:
    """Each site gets the colour whose nearest use so far is farthest away."""
    chosen: list[int] = []
    clearance = np.full((len(sites), len(PALETTE)), np.inf)
    for k, site in enumerate(sites):
        colour = int(np.argmax(clearance[k]))
        chosen.append(colour)
        clearance[:, colour] = np.minimum(clearance[:, colour], np.hypot(*(sites - site).T))
    return chosen


def _customer_areas(customers: Places) -> Floats:
    demands = customers.column("demand")
    shares = np.clip(demands / (demands.mean() or 1), 0.25, 6)
    return np.asarray(shares * np.clip(300 / np.sqrt(len(demands)), 1, 26))


def _site_areas(sites: Places) -> Floats:
    is_open = sites.column("open")
    return np.where(is_open, np.clip(500 / np.sqrt(is_open.sum()), 8, 75),
                    np.clip(110 / np.sqrt(len(is_open)), 2, 30))


def _draw_service(axes: Axes, sites: Places, customers: Places, colours: Any, globe: bool) -> None:
    serving = customers.column("site_number")
    crowd = len(serving)
    lines = np.stack([sites.positions[serving], customers.positions], axis=1)
    shades = colours[serving]
    if globe:
        # A line that leaves a map of the whole world comes in again on the other side.
        turns = np.round((lines[:, 1, 0] - lines[:, 0, 0]) / 360)
        leaving = turns != 0
        shifts = np.outer(turns, [360, 0])
        entering = lines[leaving]
        entering[:, 0] += shifts[leaving]
        lines[:, 1] -= shifts
        lines, shades = np.concatenate([lines, entering]), np.concatenate([shades, shades[leaving]])
    axes.add_collection(LineCollection(
        lines, colors=shades, linewidths=np.clip(8 / np.sqrt(crowd), 0.2, 0.9),
        alpha=0.7 if crowd < 1000 else 0.35, rasterized=crowd > MOST_VECTORS, zorder=1,
    ), autolim=False)
    axes.scatter(*customers.positions.T, s=_customer_areas(customers), c=colours[serving],
                 linewidths=0, rasterized=crowd > MOST_VECTORS, zorder=3)


def _draw_sites(axes: Axes, sites: Places, colours: Any) -> list[Line2D]:
    """Returns the legend's entries."""
    is_open, status = sites.column("open"), sites.column("status")
    areas = _site_areas(sites)
    entries = []
    for label, chosen, marker in [("open site", is_open & (status == "free"), "s"),
                                  ("must stay open", status == "open", "D")]:
        if chosen.any():
            axes.scatter(*sites.positions[chosen].T, s=areas[chosen], c=colours[chosen],
                         marker=marker, edgecolors="black", linewidths=0.8, zorder=4)
            entries.append(Line2D([], [], label=label, marker=marker, mfc=UNUSED, mec="black"))
    for label, chosen, marker in [("unused site", ~is_open & (status == "free"), "s"),
                                  ("must stay closed", status == "closed", "X")]:
        if chosen.any():
            crowded = chosen.sum() > 2000
            axes.scatter(*sites.positions[chosen].T, s=areas[chosen], facecolors="none",
                         marker=marker, edgecolors=UNUSED, linewidths=0.2 if crowded else 0.6,
                         zorder=0.8 if crowded else 3.5, rasterized=chosen.sum() > MOST_VECTORS)
            entries.append(Line2D([], [], label=label, marker=marker, mfc="none", mec=UNUSED))
    return entries


def _write_names(axes: Axes, sites: Places, customers: Places) -> None:
    """The busiest sites come first, and a name that finds no room is left out."""
    is_open = sites.column("open")
    busiest = [k for k in np.argsort(-sites.column("demand"), kind="stable") if is_open[k]]
    wanted = [(sites, k, "bold", "black") for k in busiest[:MOST_NAMES]]
    crowd = len(customers.positions)
    names_all = crowd + len(is_open) <= FEW_PLACES
    if names_all:
        wanted += [(customers, k, "normal", "#333333") for k in range(crowd)]
        wanted += [(sites, k, "normal", UNUSED) for k in np.flatnonzero(~is_open)]
    names: dict[tuple[object, ...], Name] = {}
    for places, k, weight, colour in wanted:
        text, position = short(places.properties[k]["name"], 28), places.positions[k]
        names.setdefault((text, *position), Name(text, position, weight, colour))

    # A diamond reaches farther than a square of its size, and both have an edge.
    stretch = np.where(sites.column("status") == "open", np.sqrt(2), 1)
    widths = np.append(np.sqrt(_site_areas(sites)) * stretch + 1,
                       np.sqrt(_customer_areas(customers)))
    shown = np.append(is_open | ((~is_open).sum() <= MOST_MARKERS), [crowd <= MOST_MARKERS] * crowd)
    may_be_named = np.append(is_open | (len(is_open) <= MOST_NAMES), [names_all] * crowd)
    positions = np.concatenate([sites.positions, customers.positions])
    found = write_names(axes, list(names.values()),
                        Markers(positions[shown], widths[shown] / 2, may_be_named[shown]))
    named = sum(fits and name.weight == "bold" for name, fits in zip(names.values(), found))
    if named < is_open.sum():
        entry = axes.get_legend().get_texts()[0]
        entry.set_text(f"{entry.get_text()} ({named} named)")


def short(text: str, letters: int) -> str:
    shown = "".join(letter if letter.isprintable() else " " for letter in text)
    return shown if len(shown) <= letters else shown[:letters - 1] + "…"


def _degrees(value: float, compass: str) -> str:
    value = round((value + 180) % 360 - 180, 6)
    return f"{abs(value):.9g}°" + ("" if abs(value) in (0, 180) else compass[int(value < 0)])


def _frame(axes: Axes, everywhere: Floats, globe: bool) -> float:
    """Sets the limits and the scales, and returns the height over the width."""
    low, high = everywhere.min(axis=0), everywhere.max(axis=0)
    middle = (low + high) / 2
    stretch = 1 / max(np.cos(np.radians(middle[1])), 0.2) if globe else 1.0
    extent = (high - low) * [1, stretch]
    extent = np.maximum(extent, 0.4 * (extent.max() or 1)) * 1.14
    if globe:
        extent[0] = min(extent[0], max(360, high[0] - low[0] + 4))
    reach = extent / [2, 2 * stretch]
    axes.set(xlim=(middle[0] - reach[0], middle[0] + reach[0]),
             ylim=(middle[1] - reach[1], middle[1] + reach[1]), aspect=stretch)
    axes.grid(color="#ececec", linewidth=0.5)
    axes.set_axisbelow(True)
    axes.tick_params(labelsize=7, width=0.6, length=2.5)
    if globe:
        axes.set_ylim(np.clip(axes.get_ylim(), -90, 90))
        axes.xaxis.set_major_formatter(lambda value, _: _degrees(value, "EW"))
        axes.yaxis.set_major_formatter(lambda value, _: _degrees(value, "NS"))
        axes.locator_params(steps=[1, 1.5, 3, 6, 10] if extent[0] > 90 else [1, 2, 5, 10])
    return float(extent[1] / extent[0])


def draw_map(answer: dict[str, Any]) -> Figure:
    sites, customers = Places.of(answer, "site"), Places.of(answer, "customer")
    globe = answer["on_globe"]
    if globe:
        west = western_edge(np.concatenate([sites.positions[:, 0], customers.positions[:, 0]]))
        for longitudes in (sites.positions[:, 0], customers.positions[:, 0]):
            longitudes[longitudes < west] += 360
    is_open = sites.column("open")
    colours = np.full(len(is_open), UNUSED)
    colours[is_open] = PALETTE[colour_numbers(sites.positions[is_open])]

    figure = Figure(layout="constrained")
    FigureCanvasAgg(figure)
    axes = figure.add_subplot()
    _draw_service(axes, sites, customers, colours, globe)
    entries = _draw_sites(axes, sites, colours)
    shape = _frame(axes, np.concatenate([sites.positions, customers.positions]), globe)
    width = float(np.clip(7 / shape, 5.5, 8))
    figure.set_size_inches(width, min((width - 0.6) * shape, 7) + 1)
    sized = np.ptp(customers.column("demand")) > 0
    entries.append(Line2D([], [], label="customer, by demand" if sized else "customer",
                          marker="o", mfc=UNUSED, mew=0))
    for entry in entries:
        entry.set_linestyle("none")
    axes.legend(handles=entries, loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=2.2,
                ncol=len(entries), frameon=False, handletextpad=0.1, columnspacing=0.8, fontsize=7)
    proof = ", proven optimal" if answer["proven_optimal"] else ""
    axes.set_title(f"{short(answer['name'], 30)}: {is_open.sum():,} of {len(is_open):,} sites "
                   f"open, cost {answer['cost']:,.10g}{proof}", size=9)
    _write_names(axes, sites, customers)
    return figure


def main(draw: Callable[[dict[str, Any]], Figure] = draw_map) -> int:
    """The arguments are the answer's JSON file and the picture. Returns the exit status."""
    source, picture = map(Path, sys.argv[1:])
    with matplotlib.rc_context(SETTINGS), warnings.catch_warnings(record=True) as caught:
        try:
            figure = draw(json.loads(source.read_text(encoding="utf-8")))
            figure.savefig(picture, dpi=170, bbox_inches="tight", pad_inches=0.06)
        except OSError as error:
            print(f"uflab: {error}", file=sys.stderr)
            return 1
    if any("missing from" in str(warning.message) for warning in caught):
        print("uflab: warning: the map's font lacks some letters of the names", file=sys.stderr)
    return 0
