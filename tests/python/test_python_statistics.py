"""Every expected value here is worked out by hand."""

import math
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import uflab
from uflab._analysis.rank_sum import compare_costs
from uflab._analysis.ranking import Ranking, cliques, rank_algorithms
from uflab._analysis.significance import holm
from uflab._analysis.study import Study

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")


def rank_sums(**costs):
    return compare_costs({label: np.array(own, dtype=float) for label, own in costs.items()})


def ranked(**arpe):
    return rank_algorithms(pd.DataFrame(arpe, dtype=float))


def test_a_proof_leaves_the_common_instances_as_they_are(make_results, program):
    instances = ["gen-m-9x9-1", "gen-m-9x9-2"]
    file = make_results(instances, [{"name": "ga", "iterations": 3}], 2)
    program("prove", instances[0], "-o", file)
    results = uflab.load(file)
    assert len(results.summary) == 3
    assert Study(results).arpe.shape == (2, 1)


def test_holm_steps_down_and_never_decreases():
    # In order: 4 x 0.005, 3 x 0.01, 2 x 0.03, and then 0.04, which is raised to 0.06.
    assert holm([0.01, 0.04, 0.03, 0.005]) == approx([0.03, 0.06, 0.06, 0.02])
    assert holm([0.6, 0.7]) == approx([1, 1])


def test_rank_sum_of_separate_samples():
    # 2 of the C(8, 4) = 70 ways to deal out the ranks are this extreme.
    test = rank_sums(a=[5, 6, 7, 8], b=[1, 2, 3, 4]).iloc[0]
    assert (test["u"], test["a12"], test["p"]) == approx((16, 0, 2 / 70))
    assert test["verdict"] == "second is better"


def test_rank_sum_of_overlapping_samples():
    # U is 0, 1 or 2 in 1 + 1 + 2 of the 70 ways.
    test = rank_sums(a=[1, 2, 3, 6], b=[4, 5, 7, 8]).iloc[0]
    assert (test["u"], test["a12"], test["p"]) == approx((2, 14 / 16, 8 / 70))
    assert test["verdict"] == "not significant"


def test_rank_sum_with_ties():
    # U = 2 against a mean of 8. The ties of 5 and 3 leave a variance of 16/12 x (9 - 144/56).
    test = rank_sums(a=[1, 1, 1, 1], b=[1, 2, 2, 2]).iloc[0]
    z = 5.5 / math.sqrt(16 / 12 * (9 - 144 / 56))
    assert (test["a12"], test["p"]) == approx((14 / 16, math.erfc(z / math.sqrt(2))))


def test_rank_sums_are_corrected_over_pairs_of_any_size():
    tests = rank_sums(a=range(5), b=range(10, 15), c=range(20, 26))
    assert list(tests["p"]) == approx([2 / 252, 2 / 462, 2 / 462])
    assert list(tests["p_holm"]) == approx([6 / 462] * 3)
    assert set(tests["verdict"]) == {"first is better"}


def test_tied_runs_show_no_difference():
    test = rank_sums(a=[7] * 30, b=[7] * 30).iloc[0]
    assert (test["a12"], test["p"], test["verdict"]) == (0.5, 1, "no difference")


@pytest.mark.parametrize("runs, p", [(1, 1), (3, 2 / 20)])
def test_few_runs_prove_nothing_however_tied(runs, p):
    test = rank_sums(a=[1] * runs, b=[2] * runs).iloc[0]
    assert (test["p"], test["verdict"]) == (approx(p), "too few runs")


def test_friedman():
    # The rank sums 5, 7 and 12 give 12 / (4 x 3 x 4) x 218 - 3 x 4 x 4 = 6.5.
    ranking = ranked(c=[9, 9, 9, 9], a=[1, 1, 1, 2], b=[2, 2, 2, 1])
    assert list(ranking.mean_ranks.items()) == [("a", 1.25), ("b", 1.75), ("c", 3)]
    assert ranking.friedman == approx((6.5, math.exp(-6.5 / 2)))


def test_signed_ranks_leave_out_tied_instances():
    # One loss, of rank 1, among seven differences: 2 of the 128 signings, on each side.
    ranking = ranked(a=[0, 0, 1, 0, 0, 0, 0, 0, 0], b=[0, 0, 0, 2, 3, 4, 5, 6, 7])
    test = ranking.pairs.iloc[0]
    assert (test["wins"], test["ties"], test["losses"], test["p"]) == approx((6, 2, 1, 4 / 128))
    assert test["verdict"] == "first is better"
    assert ranking.friedman is None


def test_five_instances_are_too_few():
    test = ranked(a=[0] * 5, b=[1] * 5).pairs.iloc[0]
    assert (test["p"], test["verdict"]) == (approx(2 / 32), "too few instances")


def test_tied_algorithms_show_no_difference():
    ranking = ranked(a=[0, 1], b=[0, 1], c=[0, 1])
    assert ranking.friedman == (0, 1)
    assert set(ranking.pairs["verdict"]) == {"no difference"}
    assert cliques(ranking) == [[0, 1, 2]]


def test_infinite_gaps_tie_with_each_other_and_lose_to_the_rest():
    test = ranked(a=[math.inf, 5, 0], b=[math.inf, math.inf, 1]).pairs.iloc[0]
    assert (test["wins"], test["ties"], test["p"]) == approx((2, 1, 2 / 4))


def test_nothing_to_rank():
    assert ranked(a=[1, 2]) is None
    assert ranked(a=[], b=[]) is None


def test_bars_join_exactly_the_pairs_that_do_not_differ():
    pairs = list(combinations(range(5), 2))
    for verdicts in product(["first is better", "not significant"], repeat=len(pairs)):
        tests = dict(zip(["first", "second"], zip(*pairs)), verdict=verdicts)
        ranking = Ranking(pd.Series(range(5)), None, pd.DataFrame(tests))
        joined = {pair for group in cliques(ranking) for pair in combinations(group, 2)}
        assert joined == {pair for pair, said in zip(pairs, verdicts) if said == "not significant"}
