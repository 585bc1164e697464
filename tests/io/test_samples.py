"""Small files after those in public repositories, which lie in `inputs` beside the data folder."""

import pytest

from command import DATA, error_of, solve

SAMPLES = DATA.parent / "inputs"
BEST = 315, ["Birch", "Cedar"]

pytestmark = pytest.mark.skipif(not (SAMPLES / "site-major.txt").exists(),
                                reason="the folder inputs isn't beside $UFLAB_DATA")

READ = [
    ("site-major.txt", "--layout site-major", (315, None)),
    ("demand-row.csv", "--costs-are total", BEST),
    ("demand-row.csv", "--costs-are per-unit", (655, ["Alder", "Birch", "Cedar"])),
    ("capacity-with-unit.csv", "--ignore|Capacity (t)", BEST),
    ("capacity-with-unit.csv", "", BEST),
    ("two-fixed-columns.csv", "--ignore|variable cost", BEST),
    ("already-open-column.csv", "", (335, ["Alder", "Birch"])),
    ("customers-as-rows.csv", "", BEST),
    ("fixed-cost-last.csv", "", BEST),
    ("no-name-column.csv", "", (315, ["1", "2"])),
    ("id-and-name.csv", "", BEST),
    ("thousands.csv", "", (3150, ["Birch", "Cedar"])),
    ("long-list.csv", "--fixed-cost 100", (190, ["1"])),
    ("numbered-matrix.csv", "--fixed-cost 100", (305, ["2", "3"])),
    ("points.tsp", "--fixed-cost 60", (160, ["2"])),
    ("popstar.ufl", "", (190, ["1"])),
    ("zero-fixed.csv", "", (235, ["Alder", "Birch"])),
    ("site-list-with-lat-lon.csv", "", (310, ["Alder", "Birch", "Cedar"])),
]

REFUSED = [
    ("site-major.txt", "Holmberg's site-major layout"),
    ("vectors-by-line.txt", "vectors by line"),
    ("site-list-with-demand.csv", "no service costs"),
    ("demand-row.csv", "--costs-are per-unit or --costs-are total"),
    ("two-fixed-columns.csv", "--ignore 'variable cost'"),
    ("unserved-big.csv", "no site can serve customer 'East'"),
    ("long-list.csv", "--fixed-cost NUMBER"),
    ("numbered-matrix.csv", "--fixed-cost NUMBER"),
    ("points.tsp", "--fixed-cost NUMBER"),
    ("coordinates.txt", "looks like a size and then coordinates"),
    ("triples.txt", "looks like a list of site, customer and cost"),
    ("data.json", "looks like JSON"),
    ("model.dat", "looks like data for AMPL"),
]


@pytest.mark.parametrize("name, options, answer", READ)
def test_a_sample_has_its_answer(name, options, answer):
    words = options.split("|" if "|" in options else None)
    result = solve(SAMPLES / name, "--algorithm", "exact", *words)
    assert result["proven_optimal"] and (result["cost"], result.get("open_site_names")) == answer


@pytest.mark.parametrize("name, cause", REFUSED)
def test_a_sample_is_refused_for_the_right_reason(name, cause):
    message = error_of("solve", SAMPLES / name)
    assert name in message and cause in message


def test_a_tiny_problem_is_proven_by_default():
    result = solve(SAMPLES / "tiny-no-proof.csv")
    assert result["cost"] == 20 and result["proven_optimal"]
