"""The tables that papers print: the wide layout, marks against a control, and quoted figures."""

import csv
import io
import json
import re
import shutil
import statistics
import subprocess
from itertools import combinations
from pathlib import Path

import pytest
from scipy.stats import mannwhitneyu

from command import DATA, SMALL, config, error_of, needs_orlib, outcomes, uflab

INSTANCES = [*SMALL, "gen-euclidean-40x40-3"]
CONTROL, WEAK, STRONG = "pso", "=<b>weak_1</b> & 50% $x", "tabu"
RUNS = 12


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wide")
    uflab("run", config({"name": "pso", "label": WEAK, "iterations": 1},
                        {"name": "pso", "iterations": 60}, {"name": "tabu", "iterations": 200},
                        path=folder / "trial.toml", instances=INSTANCES, replications=RUNS),
          cwd=folder)
    return folder / "results" / "trial.h5"


def costs(file):
    runs = outcomes(file)
    return {(instance, label): [runs[instance, label, k]["cost"] for k in range(RUNS)]
            for instance, label, _ in runs}


def report(*arguments):
    return json.loads(uflab("report", *arguments, "--format", "json").stdout)


def expected_marks(samples, instance):
    """SciPy's tests, with Holm's steps spelled out."""
    def p_value(pair):
        first, second = (samples[instance, label] for label in pair)
        return 1 if len({*first, *second}) == 1 else mannwhitneyu(first, second).pvalue

    marks = {WEAK: "tie", STRONG: "tie"}
    for step, pair in enumerate(sorted(combinations([WEAK, CONTROL, STRONG], 2), key=p_value)):
        if p_value(pair) * (3 - step) >= 0.05:
            break
        if CONTROL in pair:
            (rival,) = set(pair) - {CONTROL}
            u = mannwhitneyu(samples[instance, rival], samples[instance, CONTROL]).statistic
            marks[rival] = "better" if u < RUNS * RUNS / 2 else "worse"
    return marks


def test_each_column_agrees_with_the_runs(file):
    columns = ["--columns", "best,worst,mean,deviation,gap,hits"]
    samples = costs(file)
    rows = list(csv.DictReader(io.StringIO(uflab("report", file, *columns, "--format=csv").stdout)))
    assert [row["instance"] for row in rows] == INSTANCES
    for row, entry in zip(rows, report(file, *columns)["instances"]):
        least = min(min(samples[row["instance"], label]) for label in [WEAK, CONTROL, STRONG])
        for label in [WEAK, CONTROL, STRONG]:
            own = samples[row["instance"], label]
            expected = pytest.approx({
                "best": min(own), "worst": max(own), "mean": statistics.mean(own),
                "deviation": statistics.stdev(own), "hits": own.count(least),
                "gap": 100 * (statistics.mean(own) / least - 1)})
            assert entry["figures"][label] == expected
            guard = "'" if label == WEAK else ""
            assert {name: float(row[f"{guard}{label}: {name}"])
                    for name in entry["figures"][label]} == expected


def test_columns_come_in_the_order_asked_for_and_the_last_row_adds_up(file):
    lines = uflab("report", file, "--columns", "hits,gap").stdout.splitlines()
    assert lines[2].split() == ["Instance", *["Hits", "Gap", "%"] * 3]
    figures = [entry["figures"][CONTROL] for entry in report(file, "--layout=wide")["instances"]]
    hits, gap = lines[7].split()[3:5]
    assert hits == f"{sum(own['hits'] for own in figures):.0f}/{3 * RUNS}"
    assert float(gap) == pytest.approx(statistics.mean(own["gap"] for own in figures), abs=0.005)


def test_marks_are_scipys_on_the_page_and_in_the_table(file):
    samples = costs(file)
    expected = {instance: expected_marks(samples, instance) for instance in INSTANCES}
    assert {mark for marks in expected.values() for mark in marks.values()} >= {"better", "worse"}
    found = report(file, "--control", CONTROL)
    assert {entry["instance"]: {label: own["mark"] for label, own in entry["figures"].items()
                                if label != CONTROL} for entry in found["instances"]} == expected

    uflab("plot", file, "-o", "page", "--control", CONTROL)
    rows = csv.DictReader(Path("page/marks.csv").read_text().splitlines())
    assert {(row["instance"], row["algorithm"].lstrip("'"), row["mark"]) for row in rows} == {
        (instance, *pair) for instance, marks in expected.items() for pair in marks.items()}
    page, latex = Path("page/index.html").read_text(), Path("page/marks.tex").read_text()
    assert "<b>weak" not in page
    totals = ["/".join(str([marks[label] for marks in expected.values()].count(mark))
                       for mark in ["better", "tie", "worse"]) for label in [WEAK, STRONG]]
    assert re.findall(r"<b>(\d/\d/\d)</b>", page) == totals
    assert re.findall(r"\$(\d/\d/\d)\$", re.sub("[{}]", "", latex)) == totals
    if shutil.which("pdflatex"):
        done = subprocess.run(["pdflatex", "-halt-on-error", "page/marks.tex"],
                              capture_output=True, stdin=subprocess.DEVNULL)
        assert done.returncode == 0 and b"Overfull" not in done.stdout, done.stdout


@pytest.mark.parametrize("text", [
    f"instance,algorithm,gap,hit rate\n{SMALL[0].upper()},\"B, A\",0.250,80%\n"
    f"{SMALL[1]},\"B, A\",-,1\nelsewhere,\"B, A\",1,1\n",
    f"\ufeffAlgorithm;Instance;ARPE;hit_rate\r\nB, A;{SMALL[0]};0,250 %;80%\r\n"
    f"B, A;{SMALL[1]};;1\r\nB, A;elsewhere;1;1\r\n",
], ids=["commas", "semicolons"])
def test_quoted_figures_are_marked_and_keep_their_digits(file, text):
    Path("smith.csv").write_bytes(text.encode())
    found = report(file, "--against", "smith.csv")
    assert [(row["label"], row["quoted_from"]) for row in found["algorithms"][2:]] == [
        (STRONG, None), ("B, A (quoted)", "smith.csv")]
    assert [entry["figures"]["B, A (quoted)"] for entry in found["instances"]] == [
        {"gap": 0.25, "hit_rate": 0.8}, {"gap": None, "hit_rate": 1},
        {"gap": None, "hit_rate": None}]
    markdown = uflab("report", file, "--against", "smith.csv", "--format", "markdown").stdout
    assert "| *0.250* | *80%* |" in markdown and "smith.csv also has elsewhere" in markdown


def test_thousands_and_remarks_are_read_as_papers_have_them(file):
    Path("q.csv").write_text(f'instance,best,Remarks\n{SMALL[0]},"1,034,976.98",from Table 2\n')
    figures = report(file, "--against", "q.csv")["instances"][0]["figures"]
    assert figures["q (quoted)"] == {"best": 1034976.98}


@pytest.mark.parametrize("text, message", [
    ("", "q.csv: no figures"),
    ("instance,gap\n", "q.csv: no figures"),
    ("algorithm,gap\na,1\n", "q.csv:1: the header needs `instance`"),
    ("instance,gapp\nX,1\n", "q.csv:1: column 2 is 'gapp'"),
    ("instance,gap,arpe\nX,1,1\n", "q.csv:1: the column gap is there twice"),
    ("instance,gap\n\nX,1.5x\n", "q.csv:3: column 2: gap must be a number"),
    ("instance,gap\nX,nan\n", "q.csv:2: column 2: gap must be a number"),
    ("instance,mean\nX,1,034.5\n", "q.csv:2: the row has 3 cells, and the header has 2"),
    ('instance,mean\nX,"1,034"\n', "q.csv:2: column 2: mean must be a number"),
    ('instance,mean\nX,"10,34.5"\n', "q.csv:2: column 2: mean must be a number"),
    ("instance,mean,gap\nX,1\n", "q.csv:2: the row has 2 cells"),
    ("instance,hit_rate\nX,87\n", "q.csv:2: column 2: hit_rate must be from 0 to 1"),
    ("instance,hits\nX,0.87\n", "q.csv:2: column 2: hits must be a whole number"),
    ("instance,gap\nX,1\nX,2\n", "q.csv:3: 'q' on 'X' is on line 2 already"),
    ("instance,gap\n\"X,1\n", "q.csv:2: a quote isn't closed"),
    ("instance,gap\n,1\n", "q.csv:2: column 1: the instance has no name"),
    ("instance,gap\nX,1\n", "q.csv: it has no figure for any instance"),
])
def test_a_malformed_file_is_refused_with_its_place(file, text, message):
    Path("q.csv").write_text(text)
    assert message in error_of("report", file, "--against", "q.csv")


def test_a_proof_is_a_reference_and_no_rival(file):
    uflab("prove", INSTANCES[0], "-o", "proof.h5")
    found = report(file, "proof.h5", "--control", CONTROL)
    assert [row["label"] for row in found["algorithms"]] == [WEAK, CONTROL, STRONG]
    assert found["algorithms"] == report(file, "--control", CONTROL)["algorithms"]
    (proof,) = [row["label"] for row in report("proof.h5", "--layout", "wide")["algorithms"]]
    assert "no algorithm with runs" in error_of("report", file, "proof.h5", "--control", proof)
    markdown = uflab("report", file, "proof.h5", "--format", "markdown").stdout
    (line,) = [line for line in markdown.splitlines() if f"| {proof} |" in line]
    assert "**" not in line


def test_bad_options_are_refused(file):
    for command in [["report"], ["plot", "-o", "page"]]:
        assert "'tabo'; did you mean \"tabu\"" in error_of(*command, file, "--control", "tabo")
    assert not Path("page").exists()
    assert "no column 'medain'" in error_of("report", file, "--columns", "best,medain")
    assert "wide layout" in error_of("report", file, "--layout", "long", "--control", CONTROL)
    assert "absent.csv" in error_of("report", file, "--against", "absent.csv")


@needs_orlib
def test_the_papers_figures_stand_beside_ours():
    uflab("run", config({"name": "pso-ls"}, instances=["cap74"]), "--data", DATA)
    text = uflab("report", "results/trial.h5", "--against", "paper", "--columns", "best,cpu").stdout
    assert "pso-ls (paper)" in text.splitlines()[0]
    name, reference, best, _, paper_seconds = text.splitlines()[3].split()
    assert (name, reference, best, paper_seconds) == ("cap74", "1034976.98", "1034976.98", "0.01")


def test_a_quoted_cost_below_the_optimum_is_questioned():
    uflab("run", config({"name": "exact"}, instances=["gen-euclidean-20x30-1"]))
    Path("de.csv").write_text("instance;mean;Gap %\ngen-euclidean-20x30-1;32.615;0,1\n")
    assert "below the optimum: 32.615 on line 2" in uflab(
        "report", "results/trial.h5", "--against", "de.csv").stdout
