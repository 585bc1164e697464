from math import inf

import numpy as np
import pytest
from matplotlib.figure import Figure

import uflab
from uflab._analysis.study import MAX_ALGORITHMS, Study
from uflab._analysis.sweeps import find_sweeps
from uflab._figures import layout
from uflab._figures.axes import GapScale
from uflab._figures.parts import in_parts
from uflab._figures.style import assign_styles
from uflab._figures.style_file import styled
from uflab._figures.sweeps import sweep_charts


@pytest.fixture(autouse=True)
def house_style():
    with styled():
        yield


def texts(artists):
    return [artist.get_text() for artist in artists]


@pytest.mark.parametrize("gaps, ticks", [
    ([0], ["0"]),
    ([0, 0.01, 100], ["0", "0.01", "0.1", "1", "10", "100"]),
    ([1.5, 3], ["0", "1", "2", "5"]),
    ([0, inf], ["0", "∞"]),
    ([-10, -1, 0, 1, 10, inf], ["0", "−1", "−10", "1", "10", "∞"]),
    ([1e-6, 1e-3], ["0", "10⁻⁶", "10⁻⁵", "10⁻⁴", "10⁻³"]),
])
def test_every_gap_has_its_own_place_on_the_axis(gaps, ticks):
    scale, axes = GapScale(gaps), Figure().add_subplot()
    scale.apply(axes, "y")
    low, high = axes.get_ylim()
    assert (np.diff([low, *scale.positions(gaps), high]) > 0).all()
    assert texts(axes.get_yticklabels()) == ticks


def test_decades_are_evenly_spaced():
    gaps = [0.01, 0.1, 1, 10]
    assert np.diff(GapScale(gaps).positions(gaps)) == pytest.approx([1, 1, 1])


def test_no_two_algorithms_look_alike():
    styles = assign_styles([str(number) for number in range(MAX_ALGORITHMS)]).values()
    for key in "ls", "marker":
        assert len({(style.colour, style.line[key]) for style in styles}) == MAX_ALGORITHMS


def test_legends_show_labels_as_they_are(awkward_labels):
    shown = layout.Header(assign_styles(awkward_labels)).above(1).legends[0].get_texts()
    assert texts(shown) == awkward_labels
    assert not any(text.get_parse_math() for text in shown)


def test_long_names_keep_both_ends():
    short = layout.fitted("start\n" + "x" * 500 + "-17", inches=2)
    assert short.startswith("start x") and short.endswith("x-17")
    assert layout.text_width([short]) <= 2


def test_many_instances_are_spread_over_numbered_figures():
    assert list(in_parts("ab", 2, "f", "F")) == [("f", "F", ["a", "b"])]
    assert list(in_parts("abc", 2, "f", "F")) == [
        ("f-1", "F (1 of 2)", ["a", "b"]), ("f-2", "F (2 of 2)", ["c"]),
    ]


def test_a_sweep_has_a_panel_per_key_and_covers_every_setting(make_results):
    sweep = {
        "name": "pso", "evaluations": 100,
        "c1": list(range(12, -1, -1)), "random_factors": ["particle", "dimension"],
    }
    results = uflab.load(make_results(["gen-kg-b-20x20-1", "gen-kg-b-20x20-2"], [sweep], 2))
    study = Study(results)
    assert len(study.algorithms) == MAX_ALGORITHMS

    (found,) = find_sweeps(study)
    expected = results.summary.groupby("algorithm")["arpe"].mean().to_dict()
    assert len(expected) == 26 and found.mean_arpe.to_dict() == pytest.approx(expected)

    (chart,) = sweep_charts(found, "sweep", assign_styles(study.algorithms))
    assert {axes.get_xlabel(): texts(axes.get_xticklabels()) for axes in chart.figure.axes} == {
        "c1": [str(value) for value in range(13)], "random_factors": ["dimension", "particle"],
    }
