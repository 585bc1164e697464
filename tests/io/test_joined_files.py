"""An instance in several files, which may say the same thing twice or contradict each other."""

from pathlib import Path

import pytest

from command import config, error_of, solve, table, uflab

SITES = "site,fixed cost\nA,10\nB,20\n"
MATRIX = "site,P,Q\nB,5,5\nA,1,1\n"
LANES = "site,customer,total cost\nA,P,1\nA,Q,1\nB,P,5\nB,Q,5\n"
SHOPS = "shop,x,y,demand\nP,3,4,2\nQ,6,8,1\n"


def files(sites, **others):
    Path("sites.csv").write_text(sites)
    for option, text in others.items():
        Path(f"{option}.csv").write_text(text)
    return ["sites.csv", *(f"--{option}={option}.csv" for option in others)]


def plus(text, column):
    return "".join(f"{row},{cell}\n" for row, cell in zip(text.splitlines(), column.split(",")))


@pytest.mark.parametrize("sites, costs, cost", [
    (SITES, plus(MATRIX, "fixed cost,20,10"), 12),
    (SITES, plus(LANES, "fixed cost,10,,20,20"), 12),
    ("site,status\nA,\nB,\n", plus(MATRIX, "fixed cost,20,10"), 12),
    (plus(SITES, "status,,"), plus(MATRIX, "status,,closed"), 30),
    (plus(SITES, "status,closed,"), plus(MATRIX, "status,,"), 30),
    (plus(SITES, "status,open,"), plus(MATRIX, "existing,yes,no"), 32),
    (SITES + "C,1\n", plus(MATRIX, "status,open,"), 30),
    (SITES, "customer,A,B\nP,1,\nQ,1,\nstatus,,open\n", 32),
    ("type,name,fixed cost\ndepot,A,10\ndepot,B,20\n", MATRIX, 12),
    (SITES, ",A,B\nP,1,5\nQ,1,5\n", 12),
    ("type,site\ndepot,1\ndepot,2\n", "site,fixed cost,P,Q\n2,20,5,5\n1,10,1,1\n", 12),
])
def test_what_either_file_says_counts(sites, costs, cost):
    assert solve(*files(sites, costs=costs))["cost"] == cost


@pytest.mark.parametrize("sites, others, cause", [
    (SITES, {"costs": plus(MATRIX, "fixed cost,20,500")},
     "costs.csv:3: the fixed cost of 'A' is 500, but 10 at sites.csv:2"),
    (SITES, {"costs": plus(LANES, "fixed cost,10,10,7,7")},
     "costs.csv:4: the fixed cost of 'B' is 7, but 20 at sites.csv:3"),
    (plus(SITES, "status,open,"), {"costs": plus(MATRIX, "status,,closed")},
     "costs.csv:3: 'A' must stay closed, but open at sites.csv:2"),
    (SITES, {"costs": plus(LANES, "demand,2,9,2,9"), "customers": SHOPS},
     "costs.csv:3: the demand of 'Q' is 9, but 1 at customers.csv:3"),
    (plus(MATRIX, "fixed cost,20,10") + "demand,3,1,\n", {"customers": SHOPS},
     "sites.csv:1: the demand of 'P' is 3, but 2 at customers.csv:2"),
])
def test_a_contradiction_is_refused_with_both_places(sites, others, cause):
    assert cause in error_of("solve", *files(sites, **others))


@pytest.mark.parametrize("sites", [SITES, "site,status\nA,\nB,\nC,\n"])
def test_one_fixed_cost_for_all_replaces_those_of_both_files(sites):
    answer = solve(*files(sites, costs=plus(MATRIX, "fixed cost,7,500")), "--fixed-cost", 3)
    assert answer["cost"] == 5 and "3 replaces the fixed costs in the file" in answer["notices"]


@pytest.mark.parametrize("sites, others, notice", [
    ("name,x,y,fixed cost,demand\nA,0,0,10,4\nB,1,1,20,\n", {"customers": SHOPS},
     "the demands in this file aren't used, since the customers are in customers.csv"),
    (plus(SITES, "demand,4,"), {"costs": LANES, "customers": SHOPS},
     "the demands in this file aren't used"),
    (SITES, {"costs": LANES, "customers": plus(SHOPS, "status,closed,open")},
     "in customers.csv, no use is made of the column 'status'"),
    (SITES, {"costs": plus(LANES, "candidate,no,no,yes,yes")}, "of the column 'candidate'"),
    (SITES, {"costs": plus(LANES, "is depot,0,0,1,1")}, "of the column 'is depot'"),
    ("name,x,y,fixed cost,category\nA,0,0,10,depot\nB,1,1,0,customer\n", {"customers": SHOPS},
     "'B' on line 3 is marked as a customer, but is read as a site"),
    ("name,x,y,fixed cost\nA,0,0,10\n", {"customers": plus(SHOPS, "type,shop,depot")},
     "in customers.csv, 'Q' on line 3 is marked as a site, but is read as a customer"),
])
def test_what_goes_unused_gets_a_notice(sites, others, notice):
    assert notice in uflab("solve", *files(sites, **others)).stderr


def test_a_row_of_demands_shows_that_the_columns_are_customers():
    arguments = files(SITES, costs=",A,B\nA,0,1\nB,50,0\ndemand,5,7\n")
    assert solve(*arguments, "--costs-are", "per-unit")["cost"] == 17


def test_a_misspelt_site_does_not_turn_the_matrix():
    assert "there is no site 'a'" in error_of("solve", *files(SITES, costs=",A,B\na,0,1\nB,9,0\n"))


def test_files_that_agree_with_their_parts_get_no_notice():
    sites = "name,x,y,fixed cost,type\nA,0,0,10,depot\n"
    answer = solve(*files(sites, customers=plus(SHOPS, "type,shop,customer")))
    assert (answer["cost"], answer["notices"]) == (30, [])


def test_a_missing_diagonal_is_seen_past_sites_that_share_a_name():
    sites = "id,name,fixed cost\n1,A,9\n2,A,9\n3,P,9\n4,Q,9\n"
    lanes = "site,customer,cost\n1,P,7\n2,P,7\n2,Q,7\n3,Q,4\n4,P,4\n"
    assert "no place has a cost to itself" in uflab("solve", *files(sites, costs=lanes)).stderr


def test_a_folder_of_sites_may_leave_the_fixed_costs_to_the_file_of_costs():
    Path("plans").mkdir()
    Path("plans/free.csv").write_text("site,x,y\nA,0,0\nB,1,1\n")
    Path("costs.csv").write_text(plus(MATRIX, "fixed cost,20,10"))
    path = Path(config({"name": "exact"}, instances=["HERE"], replications=1))
    path.write_text(path.read_text().replace('"HERE"', '{ sites = "plans", costs = "costs.csv" }'))
    uflab("run", path)
    assert table("runs")["cost"] == [12]
