"""The answer can be joined back to the input, in every format."""

import csv
import json
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from command import error_of, solve, uflab

PLACES = """\
id,name,x,y,demand,fixed cost,capacity
0a,=1+1,0,0,,10,6
007,Twin,3,4,5,,
08,Twin,100,0,2,10,
09,Idle,97,4,0,,
10,Near,0,1,3,,
"""
FIELDS = ["customer", "site", "cost", "row", "line", "id", "demand", "distance", "site_row",
          "site_line", "site_id"]
ROWS = [["Twin", "=1+1", 25, 1, 3, "007", 5, 5, 0, 2, "0a"],
        ["Twin", "Twin", 0, 2, 4, "08", 2, 0, 2, 4, "08"],
        ["Idle", "Twin", 0, 3, 5, "09", 0, 5, 2, 4, "08"],
        ["Near", "=1+1", 3, 4, 6, "10", 3, 1, 0, 2, "0a"]]


def write(text, name="input.csv"):
    Path(name).write_text(text)
    return name


def test_each_format_has_the_same_rows_and_names_stay_text():
    for ending in ["csv", "json", "geojson", "XLSX"]:
        assert "Open sites" in uflab("solve", write(PLACES), "-o", f"out/a.{ending}").stdout
    as_text = [[str(cell).replace("=", "'=") for cell in row] for row in ROWS]
    assert list(csv.reader(Path("out/a.csv").open())) == [FIELDS, *as_text]
    records = [dict(zip(FIELDS, row)) for row in ROWS]
    assert json.loads(Path("out/a.json").read_text())["by_customer"] == records
    features = json.loads(Path("out/a.geojson").read_text())["features"]
    points = [each["properties"] for each in features]
    assert [[each[key] for key in FIELDS[3:]] for each in points if each["kind"] == "customer"] == [
        row[3:] for row in ROWS]
    book = openpyxl.load_workbook("out/a.XLSX")
    assert [list(row) for row in book["customers"].values] == [FIELDS, *ROWS]
    assert book["customers"]["B2"].data_type == book["sites"]["A2"].data_type == "s"
    assert ("cost", 48) in book["summary"].values


def test_rows_join_back_past_a_title_and_empty_rows():
    lines = ["A title", *PLACES.splitlines()]
    lines[4:4] = ["", ",,,,,,"]
    uflab("solve", write("\n".join(lines)), "-o", "a.csv")
    answer, given = pd.read_csv("a.csv"), pd.read_csv("input.csv", skiprows=1)
    assert list(given.demand[answer.row]) == list(answer.demand)
    assert [lines[line - 1].split(",")[1] for line in answer.line] == list(answer.customer)


def test_the_summary_has_distances_and_tells_namesakes_apart():
    answer = solve(write(PLACES))
    keys = ["mean_distance", "mean_distance_by_demand", "greatest_distance"]
    assert [answer[key] for key in keys] == [2.75, 2.8, 5]
    assert "mean 2.75 (2.8 weighted by demand), greatest 5" in uflab("solve", "input.csv").stdout
    twins = write("name,x,y\nTwin,0,0\nTwin,1,0\nC,0,1\n"), "--fixed-cost", 9
    assert "say line:2 or line:3" in error_of("solve", *twins, "--open", "Twin")
    assert "Open sites   Twin (line 3)\n" in uflab("solve", *twins, "--open", "line:3").stdout


@pytest.mark.parametrize("text, options", [
    ("site,fixed cost,P,Q,Idle\nA,1,1,50,30\nB,1,50,1,7\nC,99,9,9,1\ndemand,,2,3,0\n",
     "--costs-are per-unit"),
    ("site,customer,km,demand\nA,P,1,2\nB,Q,1,3\nA,Idle,30,0\nB,Idle,7,0\nC,Idle,1,0\n",
     "--fixed-cost 1"),
    ("site,customer,total cost,km,demand\nA,P,2,1,2\nB,Q,3,1,3\nA,Idle,0,30,0\nB,Idle,0,7,0\n",
     "--fixed-cost 1"),
])
def test_a_customer_with_no_demand_goes_to_its_nearest_open_site(text, options):
    rows = solve(write(text), *options.split())["by_customer"]
    assert [(row["site"], row["distance"], row["cost"]) for row in rows] == [
        ("A", 1, 2), ("B", 1, 3), ("B", 7, 0)]


def test_that_holds_without_a_matrix_too():
    rows = "".join(f"{k},0,{k % 2}\n" for k in range(1500))
    answer = solve(write("x,y,demand\n" + rows), "--count", 3, "--seconds", 0.2)
    for row in answer["by_customer"]:
        assert row["distance"] == min(abs(row["row"] - site) for site in answer["open_sites"])


def test_plain_costs_are_not_called_distances():
    answer = solve(write("site,fixed cost,P,Q\nA,1,4,5\n"))
    assert answer["mean_distance"] is None and answer["by_customer"][1]["distance"] is None


def test_a_greatest_distance_limits_the_distances_beside_costs():
    name = write("site,customer,cost,km\nA,P,1,80\nB,P,90,5\n")
    assert solve(name, "--fixed-cost", 1, "--max-distance", 50)["cost"] == 91


def test_a_capacity_that_is_exceeded_is_said():
    done = uflab("solve", write(PLACES), "--format", "json")
    warning = json.loads(done.stdout)["notices"][0]
    assert "'=1+1' serves 8 with a capacity of 6" in warning and warning in done.stderr
    assert "capacit" not in uflab("solve", write(PLACES.replace(",10,6", ",10,8"))).stderr
    unread = write(PLACES.replace("2,10,", "2,10,lots"))
    assert solve(unread)["cost"] == 48 and "capacities aren't used" in solve(unread)["notices"][-1]


def test_a_file_that_would_be_wrong_is_refused_before_the_search():
    assert ".csv, .json, .geojson or .xlsx" in error_of("solve", write(PLACES), "-o", "a.txt")
    assert "would replace the input" in error_of("solve", "input.csv", "-o", "./input.csv")
    assert "needs coordinates" in error_of("solve", "gen-m-5x5-1", "-o", "a.geojson")
    assert Path("input.csv").read_text() == PLACES


def test_a_range_of_counts_goes_into_a_workbook():
    uflab("solve", write(PLACES), "--count", "1..2", "-o", "a.xlsx")
    assert [row[:2] for row in openpyxl.load_workbook("a.xlsx")["counts"].values] == [
        ("count", "status"), (1, "optimal"), (2, "optimal")]
