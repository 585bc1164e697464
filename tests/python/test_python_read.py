"""`uflab.read`, and `uflab.solve` of what it returns."""

import dataclasses
import itertools
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import uflab
from command import DATA, costs_of, needs_orlib

DEPOTS = """\
site,fixed_cost,Ann,Bob,Cy
North,10.5,1,9,inf
South,12.25,8,2,4
Far,90,7,7,7
"""

pytestmark = pytest.mark.filterwarnings("ignore:depots.csv")


@pytest.fixture
def depots():
    Path("depots.csv").write_text(DEPOTS)
    return Path("depots.csv")


def test_it_has_what_an_algorithm_sees(depots):
    instance = uflab.read(depots)
    assert isinstance(instance, uflab.Instance)
    assert all(hasattr(instance, field.name) for field in dataclasses.fields(uflab.Instance))
    assert (instance.name, instance.sites, instance.customers) == ("depots", 3, 3)
    assert instance.fixed_costs.tolist() == [10.5, 12.25, 90]
    assert instance.service_costs.tolist() == [[1, 9, np.inf], [8, 2, 4], [7, 7, 7]]
    assert not instance.service_costs.flags.writeable and not instance.fixed_costs.flags.writeable
    assert np.array_equal(uflab.read("gen-kg-b-9x7-1").service_costs, costs_of("gen-kg-b-9x7-1")[1])


@pytest.mark.parametrize("options, flags, cost", [
    ({}, [], 26.25),
    ({"open": "Far"}, ["--open", "Far"], 111),
    ({"closed": ("South",), "fixed_cost": np.float32(0.1)},
     ["--closed", "South", "--fixed-cost", 0.1], 15.2),
])
def test_solving_it_gives_the_commands_answer(program, depots, options, flags, cost):
    printed = json.loads(program("solve", depots, "--format", "json", *flags))
    found = uflab.solve(uflab.read(depots, **options), seconds=5)
    assert found.cost == printed["cost"] == pytest.approx(cost)
    assert found.open_sites.tolist() == printed["open_sites"]
    assert found.assignment.tolist() == printed["assignment"]


@needs_orlib
def test_a_public_instance_brings_its_reference():
    found = uflab.solve(uflab.read("cap71", data=DATA), algorithm="tabu", iterations=10**15,
                        stop_at_reference=True)
    assert found.cost == 932615.75


def test_an_algorithms_own_instance_can_be_solved():
    instance = uflab.Instance(2, 2, np.array([1.0, 5]), np.array([[2.0, 9], [9, 3]]))
    assert uflab.solve(instance).cost == 11


def test_a_notice_is_a_warning_and_nothing_is_printed(depots, capfd):
    depots.write_bytes(DEPOTS.replace("Ann", "Zoë").encode("latin-1"))
    with pytest.warns(UserWarning, match="^depots.csv: "):
        uflab.read(depots)
    assert capfd.readouterr() == ("", "")


def test_a_copy_is_of_the_same_numbers_or_is_refused(depots):
    stored = pickle.dumps(uflab.read(depots, open="Far"))
    assert uflab.solve(pickle.loads(stored)).cost == 111
    depots.write_text(DEPOTS.replace("90", "91"))
    with pytest.raises(uflab.InputError, match="have changed"):
        pickle.loads(stored)


@pytest.mark.parametrize("source, options, message", [
    ("nowhere", {}, "no suite, no file"),
    ([[1, 2]], {}, "a name or a path, not a list"),
    ("depots.csv", {"fixed_costs": 3}, 'did you mean "fixed_cost"'),
    ("depots.csv", {"rate": np.nan}, "rate is nan"),
    ("depots.csv", {"open": ["West"]}, "West"),
])
def test_a_bad_argument_is_named(depots, source, options, message):
    with pytest.raises(uflab.InputError, match=message):
        uflab.read(source, **options)


def test_solve_takes_an_instance_or_two_arrays(depots):
    for arguments in [(uflab.read(depots), 5), ("cap71",), ([1, 2],)]:
        with pytest.raises(uflab.InputError, match="either an instance"):
            uflab.solve(*arguments)


def test_counts_for_an_instance_and_for_arrays():
    instance = uflab.read("gen-euclidean-12x30-1", count=3, fixed_cost=0)
    assert (instance.min_count, instance.max_count) == (3, 3)
    optimum = min(instance.service_costs[list(sites)].min(axis=0).sum()
                  for sites in itertools.combinations(range(12), 3))
    for solution in [uflab.solve(instance), uflab.solve(None, instance.service_costs, count=3),
                     uflab.solve(np.zeros(12), instance.service_costs, max_count=3)]:
        assert solution.cost == optimum and len(solution.open_sites) == 3
    with pytest.raises(uflab.InputError, match="the instance has 12"):
        uflab.solve(None, instance.service_costs, count=13)
    with pytest.raises(uflab.InputError, match="has its own count"):
        uflab.solve(instance, count=4)


def test_only_the_service_costs_need_a_matrix():
    instance = uflab.read("gen-euclidean-60000x60000-1")
    assert instance.fixed_costs.shape == (60000,) and instance.max_count == 60000
    with pytest.raises(uflab.InputError, match="service_costs needs the matrix"):
        instance.service_costs
    instance = uflab.read("gen-euclidean-1100x1000-1")
    solution = uflab.solve(instance, iterations=5)
    sites = solution.open_sites
    assert solution.cost == (instance.fixed_costs[sites].sum()
                             + instance.service_costs[sites].min(axis=0).sum())
