"""Workbooks, GeoJSON, coordinates in one cell, miles, and the formats of GIS programs."""

import json
import shlex
import shutil
import subprocess
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from command import config, costs_of, cures_in, error_of, solve, table, uflab

DEPOTS = [["name", "lat", "lon", "fixed cost"], ["007", 48.125, 11.6, 1.234],
          ["B", 52.5, 13.4, 900]]
SHOPS = [["name", "lat", "lon", "demand"], ["P", 48, 11, 2], ["Q", 53, 13, 3], ["R", 50, 7, 1]]


def write_csv(name, rows):
    Path(name).write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return name


def write_workbook(name="book.xlsx", **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(name)
    return name


def write_points(name, rows, **members):
    features = [{"type": "Feature", "geometry": {"type": "Point", "coordinates": [east, north]},
                 "properties": {"name": label, rows[0][3]: amount}}
                for label, north, east, amount in rows[1:]]
    collection = {"type": "FeatureCollection", "features": features, **members}
    Path(name).write_text(json.dumps(collection))
    return name


@pytest.fixture
def expected():
    return costs_of(write_csv("a.csv", DEPOTS), "--customers", write_csv("b.csv", SHOPS))


def test_two_sheets_of_a_workbook_are_read_as_two_files_are(expected):
    book = write_workbook(Depots=[["Our depots"], [], *DEPOTS], Shops=SHOPS)
    options = cures_in(error_of("solve", book, "--customers", book))[0]
    assert options == ["--sheet", "Depots", "--sheet", "customers:Shops"]
    assert costs_of(book, "--customers", book, *options) == expected
    answer = solve(book, "--customers", book, *options)
    assert answer["notices"] == [] and answer["open_site_names"][0] == "007"
    assert answer["by_customer"][0]["site_line"] == 4
    assert "no sheet 'Depot'" in error_of("solve", book, "--sheet", "Depot")
    assert "no workbook" in error_of("solve", "a.csv", "--sheet", "Depots")


def test_an_experiment_reads_a_sheet_and_is_verified_after_a_move():
    write_workbook(Notes=[["hello"]], Depots=DEPOTS)
    path = Path(config({"name": "exact"}, instances=["HERE"], replications=1))
    path.write_text(path.read_text().replace('"HERE"', '{ sites = "book.xlsx", sheet = "Depots" }'))
    uflab("run", path, ranks=2)
    assert table("runs")["cost"] == [solve(write_csv("a.csv", DEPOTS))["cost"]]
    Path("moved").mkdir()
    shutil.move("book.xlsx", "moved")
    assert "verified 1 run" in uflab("verify", "results/trial.h5", "--data", "moved").stdout


def test_a_formula_with_no_saved_result_is_no_empty_cell():
    book = write_workbook(Costs=[["site", "fixed cost", "P", "Q"], ["A", 5, 1, "=C2*2"],
                                 ["B", 5, 9, 9]])
    message = error_of("solve", book)
    assert "book.xlsx:2" in message and "NO SAVED RESULT" in message
    with zipfile.ZipFile(book) as old, zipfile.ZipFile("saved.xlsx", "w") as new:
        for name in old.namelist():
            part = old.read(name).replace(b"<v></v>", b"<v>2</v>")
            new.writestr(name, part.replace(b"<v/>", b"<v>2</v>").replace(b"<v />", b"<v>2</v>"))
    assert solve("saved.xlsx")["cost"] == 8


def test_a_merged_cell_counts_in_each_row_and_a_blank_row_counts_as_a_row():
    book = openpyxl.Workbook()
    for row in [["name", "x", "y", "fixed cost"], ["A", 0, 0, 5], ["B", 300, 0], [],
                ["C", 0, 9, 5]]:
        book.active.append(row)
    book.active.merge_cells("D2:D3")
    book.save("book.xlsx")
    answer = solve("book.xlsx")
    assert answer["cost"] == 15
    rows = [each["row"] for each in answer["by_customer"]]
    assert list(pd.read_excel("book.xlsx").name[rows]) == ["A", "B", "C"]


def test_a_workbook_has_a_limit_and_a_broken_one_is_named():
    shutil.copy(write_workbook(Depots=DEPOTS), "bomb.xlsx")
    with zipfile.ZipFile("bomb.xlsx", "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        with archive.open("xl/padding.xml", "w") as part:
            for _ in range(257):
                part.write(bytes(2**20))
    assert "bomb.xlsx: it unpacks to more than 256 MiB" in error_of("solve", "bomb.xlsx")
    Path("cut.xlsx").write_bytes(Path("book.xlsx").read_bytes()[:900])
    assert "cut.xlsx: the workbook is damaged" in error_of("solve", "cut.xlsx")
    assert "openpyxl" in error_of("solve", "book.xlsx", env={"UFLAB_PYTHON": "/bin/false"})


def test_geojson_points_are_places(expected):
    files = write_points("a.geojson", DEPOTS), "--customers", write_points("b.json", SHOPS)
    assert costs_of(*files) == expected and solve(*files)["notices"] == []
    assert [row["row"] for row in solve(*files)["by_customer"]] == [0, 1, 2]


def test_geojson_in_another_system_is_a_plane_and_other_shapes_are_refused():
    rows = [DEPOTS[0], ["A", 0, 5000, 90], ["B", 30, 5040, 90]]
    name = write_points("a.geojson", rows, crs={"properties": {"name": "EPSG:27700"}})
    assert costs_of(name)[1] == [[0, 50], [50, 0]]
    unsure = write_points("b.geojson", DEPOTS, crs={"properties": {"name": "EPSG:4283"}})
    assert ["--column", "lon_lat=geometry"] in cures_in(error_of("solve", unsure))
    text = Path(name).read_text().replace('"Point", "coordinates": [5040, 30]',
                                          '"Polygon", "coordinates": [[[0, 0], [1, 1]]]')
    Path(name).write_text(text)
    assert "a.geojson: feature 2 is a Polygon" in error_of("solve", name)


@pytest.mark.parametrize("heading, form", [
    ("geom", "POINT ({1} {0})"), ("WKT", "SRID=4326;Point Z({1} {0} 7)"), ("LatLng", '"({}, {})"'),
    ("lon/lat", '"[{1}, {0}]"'), ("lat lon", "{:.3f} {:.3f}"), ("Lat;Long", '"{} N, {} E"'),
])
def test_coordinates_in_one_cell(heading, form, expected):
    for name, rows in [("a.csv", DEPOTS), ("b.csv", SHOPS)]:
        write_csv(name, [["name", heading, rows[0][3]],
                         *([row[0], form.format(*row[1:3]), row[3]] for row in rows[1:])])
    assert costs_of("a.csv", "--customers", "b.csv") == expected


def test_miles_are_the_unit_of_the_rate_the_limit_and_the_answer():
    name = write_csv("a.csv", [DEPOTS[0], ["A", 0, 0, 1000], ["B", 0, 1, 2000]])
    answer = solve(name, "--distances", "miles", "--rate", 2, "--max-distance", 70)
    assert (answer["greatest_distance"], answer["distance_unit"]) == (69.093, "miles")
    assert answer["cost"] == 1000 + 2 * 69.093
    assert solve(name, "--distances", "miles", "--max-distance", 69)["cost"] == 3000


@pytest.mark.skipif(not shutil.which("ogr2ogr"), reason="GDAL isn't installed")
@pytest.mark.parametrize("file, kind", [("my depots.shp", "shapefile"), ("d.gpkg", "GeoPackage")])
def test_the_command_that_a_refusal_gives_converts_a_gis_file(file, kind):
    rows = [["name", "lat", "lon", "rent"], *DEPOTS[1:]]
    subprocess.run(["ogr2ogr", "-t_srs", "EPSG:3857", file, write_points("a.geojson", rows)],
                   check=True)
    message = error_of("solve", file)
    converting = shlex.split(message[message.index("ogr2ogr"):])
    subprocess.run(converting, check=True)
    assert kind in message and costs_of(converting[-2]) == costs_of("a.geojson")
