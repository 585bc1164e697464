"""`uflab report` and the page show one summary table, though neither can call the other."""

import html
import re
from pathlib import Path

import pytest

from command import ROOT, SMALL, config, uflab

FILE = "results/trial.h5"
COSTS = {"13.12346": "13.1235", "0.00123456": "0.00123456", "50": "50.0000", "113.125": "113.13",
         "1034976.975": "1034976.98", "0": "0.00", "0.00000000125": "1.25000e-09"}


def in_report(file):
    markdown = uflab("report", file, "--format", "markdown").stdout.replace("\\_", "_")
    rows = [line[2:-2].split(" | ") for line in markdown.splitlines() if line.startswith("| ")]
    return [dict(zip(rows[0], row)) for row in rows[1:]]


@pytest.fixture
def on_page(monkeypatch):
    """Gives the page's summary in the report's spelling. It needs only the package."""
    monkeypatch.syspath_prepend(ROOT / "python")
    from uflab import load
    from uflab._page.summary import summary_section

    def cells(file):
        section = re.sub("</?b>", "**", summary_section(load(file)))
        section = section.replace("–", "-").replace("∞", "inf")
        rows = [list(map(html.unescape, re.findall("<t[hd].*?>(.*?)</t[hd]>", row)))
                for row in re.findall("<tr>(.*?)</tr>", section)]
        return [dict(zip(rows[0], row)) for row in rows[1:]]

    return cells


def test_costs_have_the_same_digits_in_both(on_page):
    for number, cost in enumerate(COSTS):
        Path(f"town{number}").write_text(f"FILE: town\n1 1 0\n1 0 {cost}\n")
    uflab("run", config({"name": "exact"}, instances=["town*"]))
    assert [row["Best"] for row in in_report(FILE)] == list(COSTS.values())
    assert on_page(FILE) == in_report(FILE)


def test_columns_blanks_and_bold_figures_are_the_same_in_both(on_page):
    config({"name": "pso", "iterations": 1}, {"name": "tabu", "iterations": 50}, replications=5)
    uflab("run", "trial.toml")
    assert on_page(FILE) == in_report(FILE)
    assert not {"Missing", "Bound", "Proven"} & in_report(FILE)[0].keys()

    uflab("prove", SMALL[0], "-o", FILE)
    uflab("run", config({"name": "exact"}, path="other.toml"), "--shard", "0/2")
    rows = in_report(FILE)
    assert on_page(FILE) == rows
    assert {"Missing", "Bound", "Proven"} <= rows[0].keys()
    assert {row["ARPE %"] for row in rows} >= {"-", "0.00", "**0.00**"}
