import csv
import io
import json
import shutil
import statistics
import subprocess
from pathlib import Path

import h5py
import pytest
from scipy.stats import binomtest

from command import SMALL, config, error_of, outcomes, summary, table, uflab

FILE = "results/trial.h5"
AWKWARD = ["=<b>a_1</b> & 50% $x", "../x", "[a|b] \\input{c} #~^ é α 字", "../X"]
PSO = {"name": "pso", "iterations": 30}


def read_csv(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.fixture
def awkward():
    uflab("run", config(*({**PSO, "label": label, "c1": k} for k, label in enumerate(AWKWARD)),
                        replications=3))


def test_figures_agree_with_scipy_and_a_proof_is_the_reference():
    uflab("run", config(PSO, {"name": "exact"}, replications=12))
    runs = outcomes()
    for row in summary(FILE):
        costs = [runs[row["instance"], row["algorithm"], k]["cost"] for k in range(12)]
        optimum = runs[row["instance"], "exact", 0]["cost"]
        interval = binomtest(costs.count(optimum), 12).proportion_ci(method="wilson")
        assert (row["reference"], row["reference_kind"]) == (optimum, "optimal")
        assert row["arpe"] == pytest.approx(100 * (statistics.mean(costs) / optimum - 1))
        assert row["std"] == pytest.approx(statistics.stdev(costs))
        assert (row["best"], row["worst"]) == (min(costs), max(costs))
        assert [row["hit_rate_low"], row["hit_rate_high"]] == pytest.approx(list(interval))
    rows = read_csv(uflab("report", FILE, "--format", "csv").stdout)
    assert [float(row["arpe"]) for row in rows] == table("summary")["arpe"]


def test_the_table_says_what_gaps_are_to_and_shows_a_new_record():
    uflab("data", "convert", SMALL[0], "-o", "town")
    fixed, *service = map(int, Path("town").read_text().splitlines()[2].split()[1:])
    Path("town.bub").write_text("0 " * len(service) + str(fixed + sum(service)))
    uflab("run", config(PSO, instances=["town", SMALL[1]]))
    text = uflab("report", FILE).stdout
    assert f"For {SMALL[1]}, there is no reference value" in text
    assert "beats the best-known value" in text
    assert " ".join(map(str, outcomes()["town", "pso", 0]["sites"])) in text


def test_several_files_with_one_label_are_told_apart():
    uflab("run", config(PSO, instances=SMALL[:1]), "-o", "a.h5")
    uflab("run", config({**PSO, "c1": 1}, instances=SMALL[:1]), "-o", "b.h5")
    assert [row["algorithm"] for row in summary("a.h5", "b.h5")] == ["pso (a)", "pso (b)"]
    assert [row["runs"] for row in summary("a.h5", "a.h5")] == [1]


def test_labels_stay_text_in_markdown_csv_and_json(awkward):
    assert [row["algorithm"] for row in summary(FILE)] == AWKWARD * 2
    rows = read_csv(uflab("report", FILE, "--format", "csv").stdout)
    assert [row["algorithm"] for row in rows[:4]] == ["'" + AWKWARD[0], *AWKWARD[1:]]
    markdown = uflab("report", FILE, "--format", "markdown").stdout
    lines = [line.replace("\\|", "") for line in markdown.splitlines() if line.startswith("|")]
    assert len({line.count("|") for line in lines}) == 1
    assert "<b>" not in markdown and "**" in markdown


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex isn't installed")
def test_latex_compiles_as_it_is(awkward):
    latex = uflab("report", FILE, "--format", "latex").stdout
    Path("table.tex").write_text(latex)
    done = subprocess.run(["pdflatex", "-halt-on-error", "table.tex"], capture_output=True,
                          stdin=subprocess.DEVNULL)
    assert done.returncode == 0, done.stdout
    assert "\\textbf{" in latex and "\\toprule" in latex
    assert b"Overfull" not in done.stdout and b"Rerun" not in done.stdout


def test_csv_export_has_every_run_and_trace(awkward):
    uflab("export", FILE, "--to", "csv", "-o", "out")
    runs, traces = (read_csv(Path("out", name).read_text()) for name in ["runs.csv", "traces.csv"])
    assert [[int(site) for site in row["open_sites"].split()] for row in runs] == [
        run["sites"] for run in outcomes().values()]
    assert [float(row["cost"]) for row in traces] == table("traces")["cost"]


def test_ioh_export_stays_in_its_folder_and_matches_the_runs(awkward):
    uflab("export", FILE, "--to", "ioh", "-o", "deep/out")
    assert [path.name for path in Path("deep").iterdir()] == ["out"]
    descriptions = list(Path("deep/out").glob("*/IOHprofiler_f*.json"))
    assert len(descriptions) == 8
    runs = outcomes()
    for path in descriptions:
        about = json.loads(path.read_text())
        (scenario,) = about["scenarios"]
        blocks = (path.parent / scenario["path"]).read_text().split("evaluations raw_y\n")[1:]
        assert len(blocks) == len(scenario["runs"]) == 3
        for k, (entry, block) in enumerate(zip(scenario["runs"], blocks)):
            run = runs[about["function_name"], about["algorithm"]["name"], k]
            assert block.split()[-2:] == [str(run["evaluations"]), f"{run['cost']:.0f}"]
            assert [site for site, bit in enumerate(entry["best"]["x"]) if bit] == run["sites"]


def test_files_that_cannot_be_read_get_one_line():
    uflab("run", config(PSO))
    Path("cut.h5").write_bytes(Path(FILE).read_bytes()[:9000])
    with h5py.File("foreign.h5", "w"), h5py.File(shutil.copy(FILE, "newer.h5"), "r+") as newer:
        newer.attrs["format_version"] = 4
    with h5py.File(shutil.copy(FILE, "edited.h5"), "r+") as edited:
        edited["runs/trace_start"][0] = 10**9
    for name, cause in [("cut", "cut off"), ("foreign", "not a uflab"), ("newer", "version 4"),
                        ("edited", "points outside"), ("absent", "No such file")]:
        for command in [["report"], ["plot", "-o", "out"], ["export", "--to", "csv", "-o", "out"]]:
            assert cause in error_of(*command, f"{name}.h5")


def test_plot_says_what_to_install():
    uflab("run", config(PSO))
    message = error_of("plot", FILE, "-o", "out", status=1, env={"UFLAB_PYTHON": "/bin/false"})
    assert "pip install" in message


def test_a_run_that_serves_not_every_customer_is_a_miss():
    # Each site alone serves one customer, so only opening them all is feasible.
    for name, size in [("small", 3), ("large", 40)]:
        rows = [f"s{k},1" + "," * (k + 1) + "1" + "," * (size - k - 1) for k in range(size)]
        header = "site,fixed cost," + ",".join(f"c{k}" for k in range(size))
        Path(f"{name}.csv").write_text("\n".join([header, *rows]))
    uflab("run", config({"name": "pso"}, {"name": "ga"}, instances=["small.csv", "large.csv"],
                        replications=20, evaluations=3))
    costs = [run["cost"] for key, run in outcomes().items() if key[:2] == ("small", "pso")]
    assert set(costs) == {6, float("inf")}
    small, _, large, _ = summary("results/trial.h5")
    assert (small["runs"], small["missing"], small["hits"]) == (20, 0, costs.count(6))
    assert (large["runs"], large["hits"]) == (20, 0)
    assert "no solution that serves every customer" in uflab("report", "results/trial.h5").stdout
    uflab("verify", "results/trial.h5")
    assert uflab("plot", "results/trial.h5", "-o", "page").stderr == ""
