"""Coordinates, sites that stay open or closed, and the answer by site, as GeoJSON and as a map."""

import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from command import ROOT, error_of, outcomes, solve, summary, table, uflab
from highs import highs_optimum

EXAMPLE = ROOT / "examples" / "places.csv"
ALGORITHMS = ["pso", "pso-ls", "ga", "esa", "tabu", "hybrid", "exact"]


def write_rows(name, header, *columns):
    Path(name).write_text("\n".join([header, *(",".join(map(str, row)) for row in zip(*columns))]))


def haversine(sites, customers):
    (north, east), (up, right) = np.radians(sites).T[:, :, None], np.radians(customers).T
    square = (np.sin((up - north) / 2) ** 2
              + np.cos(north) * np.cos(up) * np.sin((right - east) / 2) ** 2)
    return 2 * 6371 * np.arcsin(np.sqrt(square))


def two_tables(globe, seed):
    """Writes depots.csv and shops.csv. Returns the costs at a rate of 0.4, and the demands."""
    random = np.random.default_rng(seed)
    sites, customers = (random.uniform([-90, -180], [90, 180], (count, 2)) for count in (12, 40))
    demands = random.integers(1, 400, 40) / 4
    distances = (haversine(sites, customers) if globe
                 else np.linalg.norm(sites[:, None] - customers, axis=2))
    fixed = np.round(random.uniform(20, 60, 12) * distances.mean())
    axes = "Latitude,Longitude" if globe else "y,x"
    write_rows("depots.csv", f"fixed cost,{axes},depot", fixed, *sites.T,
               [f"{k:03}" for k in range(12)])
    write_rows("shops.csv", f"shop,{axes},demand", range(40), *customers.T, demands)
    return fixed, 0.4 * demands * distances, demands


@pytest.mark.parametrize("globe", [True, False])
@pytest.mark.parametrize("stay_open, stay_closed", [([], []), ([7, 2], []), ([0], [1, 3, 4, 9])])
def test_two_tables_agree_with_highs(globe, stay_open, stay_closed):
    fixed, service, demands = two_tables(globe, len(stay_open))
    options = [*(f"--open={site:03}" for site in stay_open),
               *(f"--closed={site:03}" for site in stay_closed)]
    result = solve("depots.csv", "--customers", "shops.csv", "--rate", 0.4, "--algorithm", "exact",
                   *options)
    assert result["proven_optimal"] and result["notices"] == []
    assert result["cost"] == pytest.approx(highs_optimum(fixed, service, stay_open, stay_closed))
    assert set(stay_open) <= set(result["open_sites"]) <= set(range(12)) - set(stay_closed)
    assert [each["site"] for each in result["by_site"]] == result["open_sites"]
    for each in result["by_site"]:
        site, served = each["site"], each["customers"]
        assert each["name"] == f"{site:03}" and each["fixed_cost"] == fixed[site]
        assert served == [k for k in range(40) if result["assignment"][k] == site]
        assert each["demand"] == demands[served].sum()
        assert each["service_cost"] == pytest.approx(service[site, served].sum())


def test_distances_are_right_to_the_metre_and_never_change():
    places = np.array([[0, 0], [0, 180], [90, 0], [-90, 10], [0.00001, 0], [60, 0], [-33.9, 151.2]])
    write_rows("far.csv", "lat,lon", *places.T)
    text = uflab("data", "convert", "far.csv", "--fixed-cost", 1, "--to", "csv").stdout
    costs = np.array([line.split(",")[2:] for line in text.splitlines()[1:]], dtype=float)
    assert np.array_equal(costs, np.round(haversine(places, places), 3))


def test_an_experiment_keeps_statuses_and_is_verified_after_a_move():
    Path("study").mkdir()
    fixed, service, _ = two_tables(True, 5)
    for name in ["depots.csv", "shops.csv"]:
        shutil.move(name, "study")
    files = 'sites = "depots.csv", customers = "shops.csv", rate = 0.4'
    Path("study/trial.toml").write_text(
        f'instances = [{{ {files} }}, {{ {files}, open = ["002"], closed = ["000", "005"] }}]\n'
        + "".join(f'[[algorithm]]\nname = "{name}"\nevaluations = 3000\n' for name in ALGORITHMS))
    uflab("run", "study/trial.toml", "-o", "results/trial.h5", ranks=2)
    instances = table("instances")
    forced = "depots (closed=[000,005], open=[002])"
    assert instances["name"] == ["depots", forced] and len(set(instances["fingerprint"])) == 2
    for name in ALGORITHMS:
        run = outcomes()[forced, name, 0]
        assert {0, 2, 5} & set(run["sites"]) == {2}
        assert run["cost"] == pytest.approx(
            fixed[run["sites"]].sum() + service[run["sites"]].min(axis=0).sum())
    assert len(summary("results/trial.h5")) == 2 * len(ALGORITHMS)
    shutil.move("study", "moved")
    assert "is gone" in error_of("verify", "results/trial.h5")
    assert "verified 14 runs" in uflab("verify", "results/trial.h5", "--data", "moved").stdout


@pytest.mark.parametrize("entry, cause", [
    ('sites = "a.csv", rat = 1', 'did you mean "rate"'),
    ('sites = "a.csv", rate = -1', "rate must be a number"),
    ('sites = "a.csv", columns = { size = "b" }', "ROLE=HEADING"),
    ("rate = 1", "needs a file"),
])
def test_a_bad_entry_is_named_with_its_line(entry, cause):
    Path("t.toml").write_text(f'\ninstances = [{{ {entry} }}]\n[[algorithm]]\nname = "ga"\n')
    message = error_of("run", "t.toml")
    assert "t.toml:2" in message and cause in message


def test_outside_algorithms_respect_statuses_without_knowing_them():
    fixed, service, _ = two_tables(False, 6)
    Path("mine.py").write_text("def search(instance, run):\n    run.evaluate([1, 1] + [0] * 10)\n")
    files = 'sites = "depots.csv", customers = "shops.csv", rate = 0.4, closed = ["000"]'
    Path("trial.toml").write_text(f"""
        instances = [{{ {files}, open = ["002"], name = "both" }}, {{ {files}, name = "closed" }}]
        [[algorithm]]
        python = "mine.py:search"
        evaluations = 1
        [[algorithm]]
        label = "only closed"
        command = ["echo", "open 0"]
        seconds = 50
    """)
    uflab("run", "trial.toml")
    runs = {key[:2]: run for key, run in outcomes().items()}
    for key, sites in [(("both", "search"), [1, 2]), (("both", "only closed"), [2]),
                       (("closed", "search"), [1])]:
        assert runs[key]["sites"] == sites
        assert runs[key]["cost"] == pytest.approx(
            fixed[sites].sum() + service[sites].min(axis=0).sum())
    assert runs["closed", "only closed"]["cost"] == float("inf")
    assert "verified 4 runs" in uflab("verify", "results/trial.h5").stdout


def test_statuses_survive_converting():
    uflab("data", "convert", EXAMPLE, "--rate", 0.4, "-o", "matrix.csv")
    before, after = solve(EXAMPLE, "--rate", 0.4), solve("matrix.csv")
    assert (before["cost"], before["open_site_names"]) == (after["cost"], after["open_site_names"])
    assert "only the csv format" in error_of("data", "convert", EXAMPLE, "--to", "orlib")


def test_a_free_site_that_serves_nobody_is_not_listed():
    Path("free.csv").write_text("site,fixed cost,a,b\nX,0,1,2\nY,0,7,8\nZ,0,9,9\n")
    for name in ALGORITHMS:
        assert solve("free.csv", "--algorithm", name, "--open", "Z")["open_sites"] == [0, 2]


def write_islands():
    write_rows("islands.csv", "name,lat,lon,demand,fixed cost", ["$a_$ <b>", "East", "West"],
               [-17, -16, -18], [179, -179, 177], [5, 1, 1], [10, "", ""])
    return "islands.csv"


def test_geojson_is_cut_at_the_date_line():
    answer = json.loads(uflab("solve", write_islands(), "--format", "geojson").stdout)
    lines = {each["properties"]["name"]: each["geometry"]["coordinates"]
             for each in answer["features"] if each["properties"]["kind"] == "service"}
    assert lines["East"] == [[[179, -17], [180, -16.5]], [[-180, -16.5], [-179, -16]]]
    assert lines["West"] == [[179, -17], [177, -18]]


@pytest.mark.skipif(not shutil.which("ogrinfo"), reason="GDAL isn't installed")
def test_gdal_reads_the_geojson():
    Path("a.geojson").write_text(uflab("solve", write_islands(), "--format", "geojson").stdout)
    said = subprocess.run(["ogrinfo", "-al", "a.geojson"], capture_output=True, text=True)
    assert "Feature Count: 7" in said.stdout and "POINT (-179 -16)" in said.stdout
    assert said.stderr == ""


@pytest.mark.parametrize("ending, mark", [("png", b"\x89PNG"), ("PDF", b"%PDF"), ("svg", b"179")])
def test_maps(ending, mark):
    done = uflab("solve", write_islands(), "--map", f"maps/a.{ending}")
    assert mark in Path(f"maps/a.{ending}").read_bytes() and done.stderr == ""
    assert len(list(Path("maps").iterdir())) == 1
