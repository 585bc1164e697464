"""Data frames go into `read` and `solve` by their labels, and come out ready to be joined."""

import pickle

import numpy as np
import pandas as pd
import pytest

import uflab

DEPOTS = pd.DataFrame({"x": [0.0, 100.0, 50.125], "y": 0.0, "rent": [10, 10, 9999]},
                      index=pd.Index(["West", "East", "Mid"], name="depot"))
SHOPS = pd.DataFrame({"name": ["a", "b\t\"c\"", "a"], "x": [3, 100, 97], "y": [4, 1, 4],
                      "demand": np.array([0.1, 2, 0], np.float32)}, index=[40, 7, 19])
FIXED = pd.Series({"B": 1.0, "A": 100.0})
SERVICE = pd.DataFrame([[1, 1, 1], [5, 5, 5]], index=["A", "B"], columns=["p", "q", "r"])


@pytest.mark.filterwarnings("error")
def test_the_answer_has_the_index_of_the_frames():
    instance = uflab.read(DEPOTS, customers=SHOPS, rate=2)
    for solution in [uflab.solve(instance), uflab.solve(DEPOTS, customers=SHOPS, rate=2),
                     pickle.loads(pickle.dumps(uflab.solve(pickle.loads(pickle.dumps(instance)))))]:
        assert solution.cost == 10 + 10 + 1 + 4
        joined = SHOPS.join(solution.customers[["site", "distance", "cost"]])
        assert joined.site.to_dict() == {40: "West", 7: "East", 19: "East"}
        assert list(joined.distance) == [5, 1, 5] and list(joined.cost) == [1, 4, 0]
        assert solution.sites.customers.to_dict() == {"West": 1, "East": 2}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("costs", [SERVICE, SERVICE.T, SERVICE.iloc[::-1, ::-1],
                                   SERVICE.stack().rename_axis(["site", "customer"])])
def test_read_aligns_costs_with_the_sites(costs):
    demands = pd.Series({"r": 3, "p": 1, "q": 2})
    solution = uflab.solve(uflab.read(FIXED, costs=costs, customers=demands, costs_are="per-unit"))
    assert solution.customers.cost.to_dict() == {"r": 15, "p": 5, "q": 10}


@pytest.mark.parametrize("service", [SERVICE, SERVICE.T, SERVICE.T.iloc[:2]])
def test_solve_aligns_a_series_with_a_frame(service):
    solution = uflab.solve(FIXED, service)
    assert solution.cost == 1 + 5 * len(solution.customers) and list(solution.open_sites) == [1]
    assert list(solution.sites.index) == ["B"] and solution.customers.site["q"] == "B"


def test_labels_that_do_not_match_are_refused_and_plain_numbers_go_by_position():
    with pytest.raises(uflab.InputError, match="only one of them has 'B'"):
        uflab.solve(FIXED.rename({"B": "C"}), SERVICE)
    assert uflab.solve(pd.Series([1, 100]), SERVICE).cost == 4
    assert uflab.solve(FIXED, SERVICE.reset_index(drop=True)).cost == 4


def test_arrays_give_frames_too():
    solution = uflab.solve([5, 9], [[1, 20], [8, 2]])
    assert list(solution.customers.site) == [0, 1] and list(solution.sites.fixed_cost) == [5, 9]
    assert solution.customers.distance.isna().all()


def test_a_bad_cell_and_an_exceeded_capacity_are_named():
    with pytest.raises(uflab.InputError, match="<customers>:2.*'-2' is negative"):
        uflab.read(DEPOTS, customers=SHOPS.assign(demand=[1, -2, 3]))
    with pytest.warns(UserWarning, match="'East' serves 2 with a capacity of 1"):
        uflab.solve(DEPOTS.assign(capacity=1), customers=SHOPS, rate=2)


def test_read_takes_a_workbook():
    DEPOTS.to_excel("depots.xlsx")
    assert list(uflab.read("depots.xlsx", sheet="Sheet1").fixed_costs) == [10, 10, 9999]
