"""`binary_objective`, on a stand-in for a run whose "cost" is the solution that it was given."""

from math import inf, nan
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import special

from uflab._binary import binary_objective

CHANCES = {
    "S1": lambda x: special.expit(2 * x),
    "S2": special.expit,
    "S3": lambda x: special.expit(x / 2),
    "S4": lambda x: special.expit(x / 3),
    "V1": lambda x: special.erf(abs(x) * 0.886226925),
    "V2": lambda x: 2 * special.expit(2 * abs(x)) - 1,
    "V3": lambda x: np.sin(np.arctan(abs(x))),
    "V4": lambda x: np.arctan(abs(x) * 1.570796327) * 0.636619772,
    "threshold": lambda x: np.heaviside(x - 0.5, 0),
}


def solutions(values, *transfer, sites=None):
    run = SimpleNamespace(_sites=sites or np.shape(values)[-1], rng=np.random.default_rng(1),
                          evaluate=lambda is_open: is_open.astype(int).tolist())
    return binary_objective(run, *transfer)(values)


@pytest.mark.parametrize("name", CHANCES)
def test_a_site_opens_when_the_runs_generator_draws_below_its_chance(name):
    x = np.random.default_rng(2).uniform(-4, 4, (50, 100))
    expected = np.random.default_rng(1).random(x.shape) < CHANCES[name](x)
    assert solutions(x, name) == expected.tolist()
    assert solutions(x[0].tolist(), name) == expected[0].tolist()


def test_the_default_is_s2_and_a_function_may_give_chances_or_booleans():
    x = np.linspace(-3, 3, 200)
    assert solutions(x) == solutions(x, "S2") == solutions(x, special.expit) != solutions(x, "S1")
    assert solutions([-1, 0.1, 2], lambda x: x > 0) == [0, 1, 1]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", CHANCES)
def test_wild_numbers_give_no_warning(name):
    far_below = int(name.startswith("V"))
    assert solutions([-inf, -1.7e308, nan, 1.7e308, inf], name) == [far_below, far_below, 0, 1, 1]


def test_if_no_site_opens_the_likeliest_does():
    assert solutions([[0.1, 0.4, nan], [0.9, 0, 0.6]], "threshold") == [[0, 1, 0], [1, 0, 1]]
    assert solutions([-25, -30, -20], "S2") == [0, 0, 1]
    assert solutions([-3e-9, 1e-9, 2e-9], "V2") == [1, 0, 0]


@pytest.mark.parametrize("values, transfer, cause", [
    ([0, 0], "s2", "no transfer function 's2'.*S1, S2"),
    ([0, 0, 0], "S2", r"each of the 2 sites.*\(3,\)"),
    (0, "S2", "each of the 2 sites"),
    ([-1, 1], np.tanh, "a chance from 0 to 1"),
    ([0, 1], np.mean, "for each number"),
])
def test_mistakes_are_named(values, transfer, cause):
    with pytest.raises(ValueError, match=cause):
        solutions(values, transfer, sites=2)
