"""The figures' options. What is drawn is compared with a plain computation from the rows."""

import io
import math
import re
import statistics
import sys
from itertools import product
from math import inf, nan
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.image import imread
from matplotlib.text import Text
from numpy.testing import assert_allclose

import uflab
from uflab.__main__ import main
from uflab._figures.parts import file_names
from uflab._plot import plot

CLOCKS = {"iterations": "iteration", "evaluations": "evaluation", "seconds": "seconds"}
AVERAGES = {"median": statistics.median, "mean": statistics.fmean}

pytestmark = pytest.mark.filterwarnings("ignore:Reading sparse", "ignore:Every algorithm has",
                                        "ignore:For .* no reference value")


@pytest.fixture(scope="module")
def varied_file(make_results, tmp_path_factory):
    """Runs that end at different times, and an instance where most solutions cost infinity."""
    sparse = tmp_path_factory.mktemp("instances") / "sparse.csv"
    rows = [f"s{site},{site + 1}," + ",".join("1" if site == k else "" for k in range(5))
            for site in range(9)]
    sparse.write_text("\n".join(["site,fixed cost,a,b,c,d,e", *rows]))
    algorithms = [{"name": "pso", "iterations": 12, "particles": 6},
                  {"name": "exact"}, {"name": "ga", "evaluations": 700}]
    return make_results(["gen-kg-b-30x30-1", sparse], algorithms, 4)


@pytest.fixture
def results(varied_file):
    return uflab.load(varied_file)


@pytest.fixture
def command(monkeypatch, capsys):
    """Draws into the folder `out`, and returns the status and the errors."""

    def call(file, *options):
        monkeypatch.setattr(sys, "argv", ["-c", str(file), "--output=out", *options])
        return main(), capsys.readouterr().err

    return call


def curves(axes):
    return {line.get_label(): line.get_xydata().T for line in axes.lines}


def words(figure):
    return " ".join(" ".join(text.get_text() for text in figure.findobj(Text)).split())


def written():
    return sorted(path.name for path in Path("out").glob("*.png"))


def plain_convergence(results, instance, label, times, x, column, average):
    runs = results.runs[(results.runs["instance"] == instance)
                        & (results.runs["algorithm"] == label)]
    traces = [results.traces.loc[results.traces["run"] == run, [CLOCKS[x], column]].values.tolist()
              for run in runs.index]
    expected = []
    for earlier, time in zip([-inf, *times], times):
        bests = [min((value for at, value in trace if at <= time), default=inf) for trace in traces]
        is_over = earlier >= runs[x].max()
        expected.append(inf if is_over else AVERAGES[average](bests))
    return [nan if value == inf else value for value in expected]


@pytest.mark.parametrize("x, y, average", [*product(CLOCKS, ["gap", "cost"], AVERAGES)])
@pytest.mark.filterwarnings("ignore:Not drawn against iterations")
def test_linear_curves_are_the_averages_of_the_traces(results, x, y, average):
    figure = plot(results, x=x, y=y, average=average, scale="linear")
    assert [axes.get_title() for axes in figure.axes] == list(results.instances["name"])
    for axes in figure.axes:
        assert {"pso", "ga"} <= set(curves(axes))
        for label, (times, drawn) in curves(axes).items():
            column = {"gap": "gap_percent", "cost": "cost"}[y]
            assert_allclose(drawn, plain_convergence(
                results, axes.get_title(), label, times, x, column, average), atol=1e-9)
            assert times[0] == 0 and np.nanmax([0, *drawn]) <= axes.get_ylim()[1]


@pytest.mark.parametrize("average, place", [("median", 2), ("mean", 3)])
def test_a_linear_curve_has_its_start_and_its_early_descent(results, average, place):
    results.runs["evaluations"] = 10**6
    traces = results.traces
    traces["evaluation"] += 7 * traces["run"]
    axes = plot(results, y="cost", average=average, scale="linear").axes[0]
    times, drawn = curves(axes)["ga"]
    own = traces[(traces["algorithm"] == "ga") & (traces["instance"] == axes.get_title())]
    assert times[np.isfinite(drawn)][0] == sorted(own.groupby("run")["evaluation"].min())[place]
    assert len(set(drawn[np.isfinite(drawn)])) > 5


def test_log_y_draws_the_linear_curves_on_a_logarithmic_vertical_axis(results):
    linear, semi = (plot(results, y="cost", scale=scale).axes[0] for scale in ("linear", "log-y"))
    assert (semi.get_xscale(), semi.get_yscale()) == ("linear", "log")
    assert_allclose(curves(semi)["pso"], curves(linear)["pso"])


def test_the_study_has_the_hard_cases(results):
    traces = results.traces
    assert traces.loc[traces["algorithm"] == "pso", "cost"].max() == inf
    assert traces["iteration"].min() == 0
    assert results.runs.groupby(["instance", "algorithm"])["seconds"].nunique().min() > 1


@pytest.mark.filterwarnings("ignore:Not drawn against iterations")
def test_a_logarithmic_curve_of_costs_starts_at_iteration_1(results):
    axes = plot(results, x="iterations", y="cost").axes[0]
    powers, drawn = curves(axes)["pso"]
    times = (10 ** powers).round()
    assert axes.get_yscale() == "log" and list(times[:12]) == list(range(1, 13))
    assert_allclose(drawn, plain_convergence(
        results, axes.get_title(), "pso", times, "iterations", "cost", "median"))


def test_a_curve_that_is_never_finite_is_named(results):
    results.traces.loc[results.traces["algorithm"] == "ga", "cost"] = inf
    for scale in "linear", "log-y":
        axes = plot(results, y="cost", scale=scale).axes[0]
        (note,) = axes.texts
        assert note.get_text() == "Infinite throughout: ga"
        axes.figure.savefig(io.BytesIO(), format="raw", dpi=axes.figure.dpi)
        _, highest = axes.transData.transform((0, np.nanmax(curves(axes)["pso"][1])))
        assert highest < note.get_window_extent().y0


def test_a_lone_figure_warns_of_the_pages_caveats(results):
    results.summary.loc[0, "missing"] = 2
    results.summary["reference_kind"] = "best-found"
    results._cautions[:] = ["1 run failed."]
    with pytest.warns(UserWarning) as given:
        plot(results, "final-gaps")
    assert re.fullmatch(r"Unfinished: 2 .* 1 run failed. For every .* best found in these runs.",
                        " ".join(str(warning.message) for warning in given))


def test_an_algorithm_without_a_count_is_left_out_and_named(results):
    results.runs.loc[results.runs.index[results.runs["algorithm"] == "ga"][0],
                     "evaluations_known"] = False
    for name, lines in ("convergence", [2, 2]), ("ecdf", [2, 3]):
        with pytest.warns(UserWarning, match="against evaluations.*: ga"):
            figure = plot(results, name, scale="linear")
        assert [len(axes.lines) for axes in figure.axes] == lines
        assert "Not drawn against evaluations, having no stated count: ga." in words(figure)
    assert "ga" in curves(plot(results, x="seconds").axes[0])

    results.runs["evaluations_known"] = False
    with pytest.raises(uflab.InputError, match="would be empty.*pso, exact and ga"):
        plot(results)


def add_logs(results, name, values_of_run):
    """`values_of_run` is given a run's row, and returns its values by evaluation."""
    rows = [(run.Index, name, 0, at, run.seconds * at / run.evaluations, value)
            for run in results.runs.itertuples() for at, value in values_of_run(run).items()]
    results.logs = pd.DataFrame(rows, columns=results.logs.columns)


@pytest.mark.parametrize("average", AVERAGES)
def test_a_log_averages_the_latest_values_once_every_run_has_one(results, average):
    chance = np.random.default_rng(1)
    results.runs["evaluations"] = chance.integers(300, 700, len(results.runs))

    def values(run):
        times = sorted(chance.integers(1, run.evaluations, 12 if run.algorithm == "ga" else 0))
        return {at: chance.choice([nan, *chance.normal(size=4)]) for at in times}

    add_logs(results, "spread", values)
    for axes in plot(results, "log-spread", average=average).axes:
        ((label, (times, drawn)),) = curves(axes).items()
        runs = results.runs.query("algorithm == 'ga' and instance == @axes.get_title()")
        logs = {run: results.logs[results.logs["run"] == run].to_dict("records")
                for run in runs.index}
        expected = []
        for earlier, time in zip([-inf, *times], times):
            latest = [[nan, *(row["value"] for row in logs[run] if row["evaluation"] <= time)][-1]
                      for run in runs.index]
            is_drawn = earlier < runs["evaluations"].max() and all(
                rows[0]["evaluation"] <= time for rows in logs.values())
            present = [value for value in latest if is_drawn and not math.isnan(value)]
            expected.append(AVERAGES[average](present) if present else nan)
        assert label == "ga" and np.isfinite(drawn).sum() > 100
        assert_allclose(drawn, expected)


@pytest.mark.parametrize("x", ["evaluations", "seconds"])
def test_a_closing_value_is_averaged_over_all_runs(results, x):
    results.runs["evaluations"] = 300 + 100 * results.runs["replication"]
    add_logs(results, "restarts", lambda run: {run.evaluations + 1: 10 + run.replication})
    for _, drawn in curves(plot(results, "log", x=x, average="mean").axes[0]).values():
        assert list(drawn[np.isfinite(drawn)]) == [11.5]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("scale", ["linear", "log"])
def test_any_values_can_be_logged(results, scale):
    results._cautions.clear()
    for values in [nan], [0], [-3, 5e-324, inf, -inf, sys.float_info.max, 1e299]:
        add_logs(results, "$x_", lambda run: dict(zip(range(1, 70, 10), values)))
        results.runs["evaluations_known"] = values != [0]
        figure = plot(results, "log", scale=scale)
        figure.savefig(io.BytesIO(), format="svg")
        assert figure.axes[0].get_ylabel() == "$x_"
        assert figure.axes[0].get_xlabel() == ("Seconds" if values == [0] else "Evaluations")


def test_the_page_shows_each_logged_name_and_withholds_a_programs_evaluations(
        command, make_results):
    program = {"command": ["sh", "-c", "echo log a/b 2; echo log heat -1; echo open 0"]}
    assert command(make_results(["gen-kg-b-9x9-1"], [program], 2)) == (0, "")
    page = Path("out/index.html").read_text()
    logs = [name for name in written() if name.startswith("log-")]
    assert re.fullmatch(r"log-a-b\+\w+-seconds.png log-heat-seconds.png", " ".join(logs))
    assert all(f'href="{name}"' in page for name in logs)
    assert "convergence-evaluations.png" not in written() and "convergence-seconds.png" in written()
    assert "Not drawn against evaluations, having no stated count: sh." in page


def test_a_heat_map_has_a_cell_for_each_setting_over_common_instances(make_results):
    sweep = {"name": "pso", "evaluations": 60, "random_factors": ["particle", "dimension"],
             "c1": [10, 2, 0.5], "particles": [4, 20, 8, 16]}
    results = uflab.load(make_results([f"gen-kg-b-20x20-{k}" for k in (1, 2, 3)], [sweep], 1))
    first, second = results.algorithms["label"][:2]
    summary = results.summary
    lacking = (summary["algorithm"] == second) & (summary["instance"] == "gen-kg-b-20x20-3")
    summary.loc[(summary["algorithm"] == first) | lacking, "arpe"] = nan
    means = summary[summary["instance"] != "gen-kg-b-20x20-3"].groupby("algorithm")["arpe"].mean()
    expected = {
        (f"random_factors = {given['random_factors']}", given["particles"], given["c1"]):
            means[label]
        for label, given in results.algorithms[["label", "parameters"]].values if label != first}

    bar, *panels = plot(results, "heat-map").axes
    assert "over 2 instances" in bar.get_title()
    shown, brightness = {}, {}
    for axes in panels:
        xs, ys = ([float(text.get_text()) for text in axis.get_ticklabels(which="major")]
                  for axis in (axes.xaxis, panels[0].yaxis))
        assert (xs, ys) == ([4, 8, 16, 20], [0.5, 2, 10])
        for text, cell in zip(axes.texts, axes.patches):
            x, y = text.get_position()
            shown[axes.get_title(), xs[x], ys[y]] = float(text.get_text())
            brightness[float(text.get_text())] = cell.get_facecolor()[1]
    assert shown == pytest.approx(expected, abs=0.006) and len(shown) == 23
    assert (np.diff([brightness[gap] for gap in sorted(brightness)]) <= 0).all()


def test_swept_values_may_be_of_any_type(make_results):
    sweep = {"name": "pso", "evaluations": 9, "c1": [0, 1, 2, 3, 4, 5], "c2": [1, 2]}
    results = uflab.load(make_results(["gen-kg-b-9x9-1"], [sweep], 1))
    values = [{"a": 1}, [1, 10], [1, 2], "$x", 1, True]
    for parameters in results.algorithms["parameters"]:
        parameters["c1"] = values[int(parameters["c1"])]
    for name, panel in ("heat-map", 1), ("sweep", 0):
        shown = [text.get_text() for text in plot(results, name).axes[panel].get_xticklabels()]
        assert shown == ["true", "[1, 2]", "[1, 10]", "1", "$x", '{"a": 1}']


def test_file_names_are_safe_and_never_collide():
    texts = ["cap71", "MO1", "a_b.2", "a b", "a-b", "a--b", "a/b", "../x", "", "é", "è", "Ab", "aB",
             "x" * 300, "x" * 301]
    names = file_names(texts)
    assert [names[text] for text in texts[:3]] == texts[:3]
    assert len({name.lower() for name in names.values()}) == len(texts)
    assert all(re.fullmatch(r"[\w.+-]{1,80}", name, re.ASCII) and "--" not in name
               for name in names.values())


def test_chosen_figures_one_instance_to_a_file_in_the_users_style(command, varied_file):
    Path("column.mplstyle").write_text(
        'figure.figsize: 3.2, 2.5  # One column.\nfont.family: serif\nfont.serif: STIXGeneral\n'
        'font.size: 10\nsavefig.dpi: 100\naxes.prop_cycle: cycler(color=["#ff0000"])\n')
    Path("out").mkdir()
    Path("out/index.html").write_text("mine")
    assert command(varied_file, "--figure=convergence", "--figure=convergence-seconds",
                   "--x=seconds", "--separate", "--style=column.mplstyle") == (0, "")
    assert written() == [f"convergence-seconds--{name}.png"
                         for name in ("gen-kg-b-30x30-1", "sparse")]
    assert imread(Path("out", written()[0])).shape[:2] == (250, 320)
    assert b"STIXGeneral" in Path("out/convergence-seconds--sparse.pdf").read_bytes()
    assert Path("out/index.html").read_text() == "mine"

    figure = plot(uflab.load(varied_file), style="column.mplstyle")
    figure.savefig(io.BytesIO())
    axes = figure.axes[0]
    assert (axes.title.get_size(), axes.get_yticklabels()[-1].get_size()) == (10, 8.75)
    assert {line.get_color() for line in figure.legends[0].get_lines()} == {"#ff0000"}
    drawn = figure.get_tightbbox()
    assert 0 <= drawn.x0 < drawn.x1 <= 3.2 and 0 <= drawn.y0 < drawn.y1 <= figure.get_figheight()


@pytest.mark.parametrize("option, style, cause", [
    ("--x=time", "", "x must be iterations, evaluations or seconds, not 'time'"),
    ("--figure=heat-map", "", "needs a sweep of two parameters.*They have final-gaps"),
    ("--holm=control", "", "needs --control"),
    ("--style=none", "", "none: No such file"),
    ("--style=s", "\nfont.sise: 9", "s:2: Matplotlib has no setting 'font.sise'"),
    ("--style=s", "font.size: big", "s:1: .*big"),
    ("--style=s", "font.size 9", "s:1: expected"),
    ("--style=s", "font.family: Nonesuch", "s: .*no font called Nonesuch"),
    ("--style=s", "figure.figsize: 1, 1", "s: .*must be at least"),
    ("--style=s", "image.cmap: nonesuch", "s: .*no colour map"),
    ("--style=s", "axes.prop_cycle: cycler(lw=[1])", "s: .*no colours"),
])
def test_bad_options_are_refused_before_anything_is_written(command, varied_file, option, style,
                                                            cause):
    Path("s").write_text(style)
    status, errors = command(varied_file, option)
    assert status == 2 and re.fullmatch(f"uflab: error: .*{cause}.*\n", errors)
    assert not Path("out").exists()


@pytest.mark.filterwarnings("default:For .* reference")
def test_a_notebooks_figure_is_the_commands_whatever_the_users_settings(command, awkward_file):
    status, errors = command(awkward_file, "--figure=final-gaps")
    assert status == 0 and "uflab: warning: For free, the reference is 0" in errors
    theirs = {"font.size": 20, "font.sans-serif": ["STIXGeneral"], "text.usetex": True}
    with matplotlib.rc_context(theirs):
        before = dict(dict.items(matplotlib.rcParams))
        figure = plot(uflab.load(awkward_file), "final-gaps")
        figure.savefig("own.png")
        figure.savefig("own.pdf")
        assert figure._repr_png_()[0].startswith(b"\x89PNG")
        assert dict(dict.items(matplotlib.rcParams)) == before
    assert Path("own.png").read_bytes() == Path("out/final-gaps.png").read_bytes()
    assert b"/FontFile2" in Path("own.pdf").read_bytes()
    assert figure.canvas.manager is None  # A figure of pyplot's would be shown twice.

    # Text that is encoded for TrueType would be garbled in a file whose fonts are Type 3.
    with PdfPages("pages.pdf") as pages, matplotlib.rc_context({"pdf.compression": 0}):
        pages.savefig(figure)
    assert b"(Gap" in Path("pages.pdf").read_bytes()


def test_a_notebook_chooses_and_renames_as_the_command_does(results):
    figure = plot(results, "convergence", instances=["spar*"], algorithms=["ga", "pso"],
                  rename={"ga": "GA"}, x="iterations", y="cost", scale="linear")
    (axes,) = figure.axes
    assert (axes.get_title(), set(curves(axes))) == ("sparse", {"GA", "pso"})
    with pytest.raises(uflab.InputError, match="nonesuch"):
        plot(results, instances=["nonesuch"])
    with pytest.raises(uflab.InputError, match="no figure 'log', which needs"):
        plot(results, "log")
