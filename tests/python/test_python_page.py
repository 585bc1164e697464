import csv
import html
import re
import subprocess
import sys
from pathlib import Path

import pytest

import uflab
from uflab.__main__ import main
from uflab._analysis.rank_sum import rank_sum_tests
from uflab._analysis.ranking import rank_algorithms
from uflab._analysis.study import Study
from uflab._page.findings import findings
from uflab._page.notes import notes


@pytest.fixture
def plot(monkeypatch, capsys):
    """Calls `main` as the program does. Returns the status, the output and the errors."""

    def call(file, folder):
        monkeypatch.setattr(sys, "argv", ["-c", str(file), f"--output={folder}"])
        return (main(), *capsys.readouterr())

    return call


def read_page(folder):
    return (folder / "index.html").read_text(encoding="utf-8")


def opening_words(file):
    study = Study(uflab.load(file))
    analysis = study, rank_algorithms(study.arpe), rank_sum_tests(study)
    return " ".join([*findings(*analysis), *notes(*analysis)])


def test_the_page_and_its_files(plot, awkward_file, awkward_labels, tmp_path):
    folder = tmp_path / "new" / "page"
    assert plot(awkward_file, folder) == (0, f"{folder / 'index.html'}\n", "")

    figures = [
        "convergence-evaluations", "convergence-seconds", "critical-difference", "ecdf",
        "final-gaps", "ranks", "time-to-target",
    ]
    files = {f"{name}.{ending}" for name in figures for ending in ("pdf", "png")}
    files |= {"mean-ranks.csv", "rank-sum-tests.csv", "signed-rank-tests.csv"}
    written = {path for path in tmp_path.rglob("*") if path.is_file()}
    assert written == {folder / name for name in files | {"index.html"}}
    for name in figures:
        pdf = (folder / f"{name}.pdf").read_bytes()
        assert b"/FontFile2" in pdf and b"/Type3" not in pdf and b"/Subtype /Image" not in pdf

    page = read_page(folder)
    assert "<h1>trial</h1>" in page
    assert set(re.findall(r'href="([^#].*?)"', page)) == files
    assert re.findall(r'src="(.*?),', page) == ["data:image/png;base64"] * len(figures)
    assert "<script" not in page and "<b>a_1" not in page and ">nan<" not in page
    assert all(f">{html.escape(label)}</td>" in page for label in awkward_labels)

    with open(folder / "mean-ranks.csv", encoding="utf-8") as table:
        labels = {row["algorithm"] for row in csv.DictReader(table)}
    assert labels == {"'" + awkward_labels[0], *awkward_labels[1:]}


def test_one_run_in_a_folder_that_is_in_use(plot, make_results, empty_file, tmp_path):
    (tmp_path / "mine.png").write_text("mine")
    assert plot(empty_file, tmp_path)[::2] == (0, "")
    assert "No run has finished yet" in read_page(tmp_path)
    assert "3 of 3 runs missing" in read_page(tmp_path)

    file = make_results(["gen-euclidean-5x5-1"], [{"name": "pso", "evaluations": 1}], 1)
    assert plot(file, tmp_path)[::2] == (0, "")
    assert "1 run of 1 algorithm on 1 instance" in read_page(tmp_path)
    assert (tmp_path / "mine.png").read_text() == "mine"


def test_an_experiment_with_holes(plot, make_results, tmp_path):
    instances = [f"gen-euclidean-20x20-{seed}" for seed in (1, 2)]
    algorithms = [{"name": "pso", "iterations": 5, "c1": [1, 2, 3]}]
    file = make_results(instances, algorithms, 1, "--shard", "0/2")
    assert plot(file, tmp_path)[::2] == (0, "")
    assert "3 of 6 runs missing" in read_page(tmp_path)
    assert "Every algorithm has runs on only" in read_page(tmp_path)


def test_findings_name_the_winner_and_the_caveats(plain_file):
    words = opening_words(plain_file)
    assert "tabu has the best mean rank" in words
    assert "significant in 2 of 2 pairwise comparisons, of which tabu wins 2" in words
    assert "Too few instances differ" in words
    assert "The budgets differ" in words
    assert "For every instance, there is no reference value" in words


def test_findings_on_odd_references(awkward_file):
    words = opening_words(awkward_file)
    assert "beats the reference: it costs 50 with the sites 1," in words
    assert "For free, the reference is 0" in words
    assert "too few runs" in words


def test_findings_when_all_is_tied(make_results):
    algorithms = [{"name": name, "evaluations": 2000} for name in ("ga", "tabu", "esa")]
    words = opening_words(make_results(["gen-kg-b-4x4-1", "gen-kg-b-4x4-2"], algorithms, 5))
    assert "There is no difference" in words
    assert "budget" not in words and "nan" not in words and "Friedman" not in words


def test_bad_input_gets_one_line_and_changes_nothing(plot, plain_file, tmp_path):
    own_page = tmp_path / "index.html"
    own_page.write_text("mine")
    for file, folder, cause in [
        (own_page, tmp_path / "new", "not a uflab results file"),
        (plain_file, own_page, "not a folder"),
        (plain_file, own_page / "below", "Not a directory"),
        (plain_file, tmp_path, "not written by uflab"),
        ("--unknown", tmp_path, "--help"),
    ]:
        status, output, errors = plot(file, folder)
        assert (status, output) == (2, "")
        assert re.fullmatch(f"uflab: error: .*{cause}.*\n", errors)
    assert list(tmp_path.iterdir()) == [own_page] and own_page.read_text() == "mine"


def test_without_the_packages_it_says_what_to_install(plain_file, tmp_path):
    # -E and -S hide every installed package.
    command = [sys.executable, "-BES", "-m", "uflab", plain_file, "-o", tmp_path]
    sources = Path(uflab.__file__).parents[1]
    done = subprocess.run(command, cwd=sources, capture_output=True, text=True)
    assert done.returncode == 1
    assert re.fullmatch("uflab: error: .*pip install h5py pandas scipy matplotlib.*\n", done.stderr)
