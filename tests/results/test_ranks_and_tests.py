"""Ranks, p-values and effect sizes in `uflab report`, against SciPy on the stored runs."""

import csv
import html
import io
import json
import re
import shutil
import statistics
import subprocess
from itertools import combinations, product
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from command import config, error_of, outcomes, table, uflab

INSTANCES = [f"gen-euclidean-30x30-{seed}" for seed in range(1, 9)]
ITERATIONS = {"a_1 & $x": 2, "control": 8, "close": 10, "strong": 40}
LABELS, CONTROL, RUNS = list(ITERATIONS), "control", 10
SWARMS = [{"name": "pso", "label": label, "iterations": count}
          for label, count in ITERATIONS.items()]


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ranks")
    path = config(*SWARMS, path=folder / "trial.toml", instances=INSTANCES, replications=RUNS)
    uflab("run", path, "--threads", 1, cwd=folder)
    return folder / "results" / "trial.h5"


@pytest.fixture(scope="module")
def costs(file):
    runs = outcomes(file)
    return {(instance, label): [runs[instance, label, k]["cost"] for k in range(RUNS)]
            for instance in INSTANCES for label in LABELS}


@pytest.fixture(scope="module")
def gaps(costs):
    """Each algorithm's mean gaps to the best costs found, in the order of the instances."""
    least = {name: min(min(costs[name, label]) for label in LABELS) for name in INSTANCES}
    return {label: np.array([100 * (statistics.mean(costs[name, label]) / least[name] - 1)
                             for name in INSTANCES]) for label in LABELS}


def report(*arguments):
    return json.loads(uflab("report", *arguments, "--format", "json").stdout)


def markdown_rows(*arguments):
    lines = uflab("report", *arguments, "--format", "markdown").stdout.replace("*", "").splitlines()
    rows = [line[2:-2].split(" | ") for line in lines if line.startswith("| ")]
    return {row[0]: row[1:] for row in rows}


def corrected(test, holm):
    """The p-value of each pair that is tested, with Holm's steps spelled out."""
    raw = {pair: test(*pair) for pair in combinations(LABELS, 2)
           if holm != "control" or CONTROL in pair}
    found, highest = {}, 0
    for step, pair in enumerate(sorted(raw, key=raw.get)):
        highest = max(highest, min(1, raw[pair] * (len(raw) - step)))
        found[frozenset(pair)] = raw[pair] if holm == "none" else highest
    return found


def signed_rank_p_values(gaps, holm):
    return corrected(lambda first, second: stats.wilcoxon(gaps[first], gaps[second]).pvalue, holm)


@pytest.mark.parametrize("holm", ["all", "control", "none"])
def test_columns_are_scipys(file, costs, gaps, holm):
    found = report(file, "--columns", "median,rank,p,a12", "--control", CONTROL, "--holm", holm)
    ranks = stats.rankdata(list(gaps.values()), axis=0)
    for name, entry, own_ranks in zip(INSTANCES, found["instances"], ranks.T):
        p = corrected(
            lambda *pair: stats.mannwhitneyu(*(costs[name, label] for label in pair)).pvalue, holm)
        for label, rank in zip(LABELS, own_ranks):
            expected = {"median": statistics.median(costs[name, label]), "rank": rank}
            if label != CONTROL:
                a12 = statistics.mean((own < other) + (own == other) / 2 for own, other
                                      in product(costs[name, label], costs[name, CONTROL]))
                own_p = p[frozenset([label, CONTROL])]
                mark = "tie" if own_p >= 0.05 else "better" if a12 > 0.5 else "worse"
                expected |= {"p": own_p, "a12": a12, "mark": mark}
            assert entry["figures"][label] == approx(expected, rel=1e-9)
    assert [own["mean_rank"] for own in found["algorithms"]] == approx(ranks.mean(axis=1))


def test_time_is_that_of_whole_runs(file):
    runs = table("runs", file)
    rows = zip(runs["instance"], runs["algorithm"], runs["cpu_seconds"])
    seconds = [spent for instance, algorithm, spent in rows if (instance, algorithm) == (0, 3)]
    figures = report(file, "--columns", "cpu,time")["instances"][0]["figures"][LABELS[3]]
    assert figures["time"] == approx(statistics.mean(seconds)) and figures["cpu"] < figures["time"]


def test_friedmans_table_is_scipys(file, gaps):
    rows = report(file, "--test", "friedman")["friedman"]
    ranks = stats.rankdata(list(gaps.values()), axis=0).mean(axis=1)
    assert [(row["mean_rank"], row["algorithm"]) for row in rows] == sorted(zip(ranks, LABELS))
    assert (rows[0]["friedman_statistic"], rows[0]["friedman_p"]) == approx(
        tuple(stats.friedmanchisquare(*gaps.values())))


def test_wilcoxons_table_is_scipys(file, gaps):
    text = uflab("report", file, "--test", "wilcoxon", "--format", "csv").stdout
    rows = list(csv.DictReader(io.StringIO(text)))
    assert {frozenset([row["first"], row["second"]]): float(row["p_holm"])
            for row in rows} == approx(signed_rank_p_values(gaps, "all"))
    for row in rows:
        first, second = gaps[row["first"]], gaps[row["second"]]
        r_plus = stats.wilcoxon(second, first, alternative="greater").statistic
        assert [float(row[key]) for key in ["wins", "losses", "r_plus", "r_minus"]] == [
            sum(first < second), sum(first > second), r_plus, 36 - r_plus]


def test_the_page_and_its_latex_follow_holm_and_print_the_same_numbers(file, gaps):
    uflab("plot", file, "-o", "page", "--control", CONTROL, "--holm", "control")
    rows = list(csv.DictReader(Path("page/signed-rank-tests.csv").read_text().splitlines()))
    assert {frozenset([row["first"], row["second"]]): float(row["p_holm"])
            for row in rows} == approx(signed_rank_p_values(gaps, "control"))

    page = [list(map(html.unescape, re.findall("<td.*?>(.*?)</td>", row)))
            for row in re.findall("<tr>(.*?)</tr>", Path("page/index.html").read_text())]

    def in_latex(name):
        body = Path(f"page/{name}.tex").read_text().split("\\midrule\n")[1]
        return [[cell.replace("\\", "") for cell in line[:-3].split(" & ")]
                for line in body.splitlines() if line.endswith("\\\\")]

    assert len(in_latex("friedman")) == 4 and all(row in page for row in in_latex("friedman"))
    assert len(in_latex("wilcoxon")) == 3
    for first, second, *counts, _, _, p, p_holm, verdict in in_latex("wilcoxon"):
        assert [first, second, verdict, *counts, p, p_holm] in page
    if shutil.which("pdflatex"):
        for name in ["friedman", "wilcoxon"]:
            done = subprocess.run(["pdflatex", "-halt-on-error", f"page/{name}.tex"],
                                  capture_output=True, stdin=subprocess.DEVNULL)
            assert done.returncode == 0 and b"Overfull" not in done.stdout, done.stdout


def test_digits_change_the_figures_and_not_the_counts(file, gaps):
    rows = markdown_rows(file, "--columns", "gap,hits", "--digits", 5)
    assert rows[INSTANCES[0]][::2] == [f"{gaps[label][0]:.5f}" for label in LABELS]
    assert rows["All"][::2] == [f"{gaps[label].mean():.5f}" for label in LABELS]
    assert re.fullmatch(r"\d+/80", rows["All"][1])
    _, runs, gap, *_ = markdown_rows(file, "--digits", 0)[INSTANCES[0]]
    assert (runs, gap) == ("10", f"{gaps[LABELS[-1]][0]:.0f}")
    small = [file, "--columns", "time,hit_rate,a12", "--control", CONTROL]
    assert markdown_rows(*small, "--digits", 0) == markdown_rows(*small)


def test_totals_and_mean_ranks_are_over_the_instances_that_all_have_run(file, gaps):
    uflab("run", config(SWARMS[0], SWARMS[1], instances=["gen-euclidean-30x30-99"],
                        replications=RUNS), "-o", "more.h5")
    options = ["--columns", "gap,hits,rank", "--control", CONTROL]
    found = report(file, "more.h5", *options)
    extra = found["instances"][-1]["figures"][LABELS[0]]
    assert extra["mark"] == "worse" and extra["gap"] > 0 and extra["rank"] is None
    assert [own["overall"]["gap"] for own in found["algorithms"]] == approx(
        [gaps[label].mean() for label in LABELS])
    assert sum(found["algorithms"][0]["marks"].values()) == len(INSTANCES)
    assert [own["mean_rank"] for own in found["algorithms"]] == approx(
        stats.rankdata(list(gaps.values()), axis=0).mean(axis=1))
    assert sum("8 of 9 instances" in note and "30x30-99" in note for note in found["notes"]) == 2
    assert markdown_rows(file, "more.h5", "--layout=wide")["All"] == markdown_rows(
        file, "--layout=wide")["All"]


def test_an_optimum_ties_with_its_own_rounding():
    # Each row is an optimum, a quoted mean, and the rank of that mean beside the optimum.
    cases = [("932615.75", "932615.8", 1.5), ("932615.75", "932615.7", 1.5),
             ("1034976.975", "1034976.97", 1.5), ("977799.4", "9.78E+05", 1.5),
             ("977799.4", "977799", 1.5), ("977799.4", "977800", 2),
             ("932615.75", "932615.76", 2), ("932615.75", "932615.74", 1), ("0", "0.0", 1.5),
             ("0", "0.1", 2)]
    for number, (optimum, _, _) in enumerate(cases):
        Path(f"town{number}").write_text(f"FILE: town\n1 1 0\n1 0 {optimum}\n")
    uflab("run", config({"name": "exact"}, instances=["town*"]))
    Path("q.csv").write_text("instance,mean\n" + "".join(
        f"town{number},{quoted}\n" for number, (_, quoted, _) in enumerate(cases)))
    rows = markdown_rows("results/trial.h5", "--against", "q.csv", "--rank-quoted")
    assert rows["Instance"][-1] == "q (quoted): Rank"
    ranks = [rank for *_, rank in cases]
    assert [float(rows[f"town{number}"][-1]) for number in range(len(cases))] == ranks
    assert rows["Mean rank"][-1] == f"{statistics.mean(ranks):.2f}"


def test_a_quoted_gap_ties_with_the_nearest_and_needs_a_known_reference():
    Path("town").write_text("FILE: town\n3 1 0\n1 0 100080\n2 0 100090\n3 0 100000\n")
    Path("town.bub").write_text("2 100000\n")
    Path("village").write_text("FILE: village\n2 1 0\n1 0 7\n2 0 8\n")
    ours = [{"command": ["echo", f"open {site}"], "label": f"a{site}"} for site in (0, 1)]
    uflab("run", config(*ours, instances=["town", "village"]))
    Path("q.csv").write_text("instance,gap\ntown,0.1\nvillage,5\n")
    options = ["results/trial.h5", "--against", "q.csv", "--rank-quoted"]
    found = report(*options, "--test", "friedman")
    assert [row["mean_rank"] for row in found["friedman"]] == [1, 2.5, 2.5]
    assert "only a mean can be ranked: q (quoted) on village." in " ".join(found["notes"])
    tests = report(*options, "--test", "wilcoxon")["wilcoxon"]
    assert [(row["second"], row["wins"], row["ties"]) for row in tests] == [
        ("a1", 1, 0), ("q (quoted)", 0, 1), ("q (quoted)", 0, 1)]
    assert list(tests[0])[:8] == "first second wins ties losses p p_holm verdict".split()
    assert "with a known reference" in error_of("report", *options, "--instances", "village")


def test_quoted_means_join_friedmans_test_where_they_are_given(file, costs):
    means = {label: np.array([statistics.mean(costs[name, label]) for name in INSTANCES])
             for label in LABELS}
    # The first is one of ours with fewer digits, and the last instance has none.
    quoted = [round(means["close"][0]), *(means[CONTROL][1:-1] + 0.01).round(4)]
    Path("q.csv").write_text("instance,mean\n" + "".join(
        f"{name},{mean}\n" for name, mean in zip(INSTANCES, quoted)))
    found = report(file, "--test", "friedman", "--against", "q.csv", "--rank-quoted")
    samples = [*(own[:-1] for own in means.values()), [means["close"][0], *quoted[1:]]]
    assert {row["algorithm"]: row["mean_rank"] for row in found["friedman"]} == approx(
        dict(zip([*LABELS, "q (quoted)"], stats.rankdata(samples, axis=0).mean(axis=1))))
    assert found["friedman"][0]["friedman_p"] == approx(stats.friedmanchisquare(*samples).pvalue)
    assert any("7 of 8 instances" in note for note in found["notes"])


@pytest.mark.parametrize("options, message", [
    ("--columns mean,p", "p compares with a control"),
    ("--holm control", "--holm control needs --control"),
    ("--digits 2 --format csv", "csv has all digits"),
    ("--digits -1", "--digits must be a whole number from 0"),
    ("--rank-quoted", "--rank-quoted needs --against"),
    ("--test friedman --columns gap", "leave out --layout and --columns"),
    ("--test friedman --against best.csv", "only with --rank-quoted"),
    ("--rank-quoted --against best.csv", "no quoted algorithm has a mean"),
    ("--against rank.csv", "rank.csv:1: column 2: rank depends on what is compared"),
    ("--test wilcoxon --algorithms close", "needs two algorithms"),
])
def test_options_that_make_no_sense_are_refused(file, options, message):
    for name in ["best", "rank"]:
        Path(f"{name}.csv").write_text(f"instance,{name}\n{INSTANCES[0]},1\n")
    assert message in error_of("report", file, *options.split())
