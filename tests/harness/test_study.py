"""A configuration stands for its study, and the options choose among the runs."""

import csv
import json
import shutil
from pathlib import Path

import pytest
from command import DATA, SMALL, config, error_of, needs_orlib, outcomes, summary, table, uflab
from user_code import write

PSO = {"name": "pso", "iterations": 3}
GA = {"name": "ga", "iterations": 2}
TABU = {"name": "tabu", "iterations": 2}
THIRD = "gen-kg-a-25x25-3"
TIMES = ["best_cpu_seconds", "cpu_seconds", "ert_seconds"]


def figures(*arguments):
    return [{key: row[key] for key in row if key not in TIMES} for row in summary(*arguments)]


def pairs(*arguments):
    return [(row["instance"], row["algorithm"]) for row in summary(*arguments)]


def labels(*arguments):
    return list(dict.fromkeys(label for _, label in pairs(*arguments)))


def test_the_table_is_that_of_a_fresh_run_whatever_the_history():
    uflab("run", config({"name": "exact"}, PSO, TABU, GA, instances=[*SMALL, THIRD],
                        replications=9))
    uflab("run", config(PSO, GA, instances=SMALL, replications=3, seed=2), "-o", "other.h5")
    uflab("merge", "other.h5", "-o", "results/trial.h5")
    study = config({**GA, "label": "GA"}, PSO, instances=[THIRD, SMALL[0]], replications=6)
    uflab("run", study, "-o", "fresh.h5")

    assert figures(study) == figures("fresh.h5") == figures(study, "results/trial.h5")
    marks = ["--control", "GA", "--format", "json"]
    assert uflab("report", study, *marks).stdout == uflab("report", "fresh.h5", *marks).stdout
    assert labels("results/trial.h5") == ["exact", "pso", "tabu", "ga"]

    uflab("merge", study, "-o", "chosen.h5")
    assert outcomes("chosen.h5") == outcomes("fresh.h5")
    uflab("export", study, "--to", "csv", "-o", "export")
    with open("export/runs.csv") as file:
        exported = {(row["instance"], row["algorithm"], int(row["replication"])): float(row["cost"])
                    for row in csv.DictReader(file)}
    assert exported == {key: run["cost"] for key, run in outcomes("fresh.h5").items()}


def test_a_study_is_complete_although_a_removed_instance_is_not():
    write("fails.py", """
        def search(instance, run):
            run.evaluate([1] * instance.sites)
            assert instance.sites == 20 or run.rng.random() < 0.5
        """)
    mine = {"python": "fails.py:search"}
    uflab("run", config(mine, PSO, replications=8), status=1)
    study = config(mine, PSO, instances=SMALL[:1], replications=8)
    assert [(row["runs"], row["missing"]) for row in summary(study)] == [(8, 0), (8, 0)]
    assert "fail" not in uflab("report", study).stdout


def test_shards_that_were_written_under_different_labels_are_one_study():
    uflab("run", config(PSO, GA, replications=4), "--shard", "0/2", "-o", "a.h5")
    study = config({**PSO, "label": "PSO"}, GA, replications=4, output="out/whole.h5")
    uflab("run", study, "--shard", "1/2", "-o", "b.h5")
    uflab("run", study)
    assert figures(study, "a.h5", "b.h5") == figures("out/whole.h5") == figures(study)
    uflab("merge", study, "a.h5", "b.h5", "-o", "merged.h5")
    assert outcomes("merged.h5") == outcomes("out/whole.h5")


def test_what_is_not_stored_is_missing():
    uflab("run", config(PSO, instances=SMALL[:1], replications=2))
    write("new.py", "raise SystemExit('never imported')")
    study = config(PSO, {"python": "new.py:search"}, replications=5)
    assert [(row["runs"], row["missing"]) for row in summary(study)] == [(2, 3), *[(0, 5)] * 3]
    assert "seed is 7 and not 1" in error_of("report", config(PSO, seed=7))
    assert "no results/other.h5 yet" in error_of("report", config(PSO, name="other"))
    assert "before the results" in error_of("report", "results/trial.h5", study)


def test_runs_of_other_settings_or_numbers_are_not_the_studys():
    uflab("data", "convert", SMALL[0], "--to", "csv", "-o", "mine.csv")
    uflab("run", config(PSO, GA, instances=["mine.csv", THIRD]))
    study = config({**PSO, "iterations": 4}, GA, instances=["mine.csv", THIRD])
    assert [row["runs"] for row in summary(study)] == [0, 1, 0, 1]
    assert "'pso' have other settings" in uflab("report", study).stderr
    Path("mine.csv").unlink()
    uflab("data", "convert", SMALL[1], "--to", "csv", "-o", "mine.csv")
    assert [row["runs"] for row in summary(study)] == [0, 0, 0, 1]
    assert "numbers of the instance" in uflab("report", study).stderr


def test_reading_results_runs_no_code_and_notices_an_edit():
    source = """
        open("imported", "w")
        def search(instance, run, size=3, **others):
            while run.next_iteration():
                run.evaluate(run.rng.random((size, instance.sites)) < 0.5)
        """
    write("mine.py", source)
    mine = {"python": "mine.py:search"}
    tables = [{**mine, "label": "default"}, {**mine, "label": "short", "iterations": 2, "extra": 1},
              {**mine, "label": "large", "iterations": 2, "size": 1e1}]
    uflab("run", config(*tables, instances=SMALL[:1]))
    Path("imported").unlink()
    assert figures("trial.toml") == figures("results/trial.h5")
    swapped = [{**tables[0], "label": "short"}, {**tables[1], "label": "default"}]
    study = config(*swapped, instances=SMALL[:1])
    assert [row["evaluations"] for row in summary(study)] == [3000, 6]

    study = config(*tables, instances=SMALL[:1])
    write("mine.py", source + "# edited")
    assert "the code of 'short' has changed" in uflab("report", study).stderr
    uflab("export", study, "--to", "csv", "-o", "export")
    assert not Path("imported").exists()


def test_a_proof_that_was_added_to_the_study_stays_its_reference():
    study = config(PSO, instances=SMALL[:1])
    uflab("run", study)
    uflab("prove", SMALL[0], "-o", "results/trial.h5")
    assert figures(study) == figures("results/trial.h5")
    assert [row["reference_kind"] for row in summary(study, "--algorithms", "pso")] == ["optimal"]


@needs_orlib
def test_a_study_is_read_without_its_public_instances():
    study = config(PSO, instances=["cap7*", "cap101"])
    uflab("run", study, "--data", DATA)
    assert figures(study) == figures(study, "--data", DATA) == figures("results/trial.h5")
    chosen = pairs("results/trial.h5", "--instances", "cap10?", "--instances", "orlib")
    assert [name for name, _ in chosen] == ["cap101", "cap71", "cap72", "cap73", "cap74"]


def test_a_choice_is_as_if_nothing_else_had_been_run():
    sweep = {**PSO, "c1": [1, 2]}
    uflab("run", config(sweep, GA, TABU, instances=[*SMALL, THIRD], replications=5))
    shutil.copy("results/trial.h5", "all.h5")
    fresh = config({**TABU, "label": "T=1"}, sweep, instances=[SMALL[1], THIRD], replications=5)
    uflab("run", fresh, "--overwrite")
    choice = ["all.h5", "--instances", "gen-kg-*", "--algorithms", "t*", "--algorithms", "pso",
              "--rename", "tabu=T=1"]
    assert figures(*choice) == figures("results/trial.h5")
    marks = ["--control", "T=1", "--format", "csv"]
    assert uflab("report", *choice, *marks).stdout == uflab("report", fresh, *marks).stdout
    uflab("merge", *choice, "-o", "chosen.h5")
    assert outcomes("chosen.h5") == outcomes()

    assert labels("all.h5", "--algorithms", "pso[c1=2]", "--rename", "pso[c1=2]=PSO") == ["PSO"]
    assert labels("all.h5", "--rename", "ga=tabu", "--rename", "tabu=ga")[2:] == ["tabu", "ga"]


@pytest.mark.parametrize("options, cause", [
    (["--instances", "cap*"], "'cap*' matches nothing"),
    (["--instances", "orlib"], "'orlib' matches nothing"),
    (["--algorithms", "ga", "--algorithms", "psp"], 'did you mean "pso"'),
    (["--rename", "ga"], "must be OLD=NEW"),
    (["--rename", "gs=GA"], 'did you mean "ga"'),
    (["--rename", "ga="], "one line of text"),
    (["--rename", "ga=pso"], "'pso' and 'ga' would both have the label 'pso'"),
    (["--rename", "ga=a", "--rename", "ga=b"], "renamed twice"),
])
def test_a_bad_choice_is_refused_before_anything_is_written(options, cause):
    study = config(PSO, GA)
    uflab("run", study)
    for command in ["merge"], ["plot"], ["export", "--to", "csv"]:
        assert cause in error_of(*command, study, *options, "-o", "new/out")
    assert not Path("new").exists()


def test_a_label_is_a_template_for_its_swept_keys():
    uflab("run", config({**PSO, "label": "P_{{c1}}-{c2}-{iterations}{", "c1": [1, 1.5], "c2": 2,
                         "min_inertia": [0.5]}, instances=SMALL[:1]))
    assert labels("trial.toml") == [f"P_{{{c1}}}-{{c2}}-{{iterations}}{{[min_inertia=0.5]"
                                    for c1 in (1, 1.5)]
    clash = {**PSO, "label": "{c1}{particles}", "c1": [1, 11], "particles": [12, 2]}
    assert "the label '112' is taken" in error_of("run", config(clash))


def test_tables_and_lists_reach_functions_and_programs():
    write("mine.py", """
        import json
        def search(instance, run, options, layers, text):
            json.dump([options, layers, text], open(f"got-{len(layers)}.json", "w"))
            run.evaluate([1] * instance.sites)
        """)
    write("mine.sh", """
        #!/bin/sh
        printf %s "$1" > got.json
        echo open 1
        """)
    source = f"""
        instances = ["{SMALL[0]}"]
        [[algorithm]]
        python = "mine.py:search"
        options = {{ rate = 1.0, size = 3, inner = {{ names = ["a\\"b", ""], on = true }} }}
        layers = [[10, 20], []]
        text = "[1]"
        [[algorithm]]
        command = ["./mine.sh", "{{sizes}}"]
        sizes = [[1, 2.5]]
        """
    write("trial.toml", source)
    uflab("run", "trial.toml")
    options = {"inner": {"names": ['a"b', ""], "on": True}, "rate": 1.0, "size": 3}
    assert Path("got-2.json").read_text() == json.dumps([options, [10, 20], "[1]"])
    assert Path("got.json").read_text() == "[1,2.5]"
    assert labels("trial.toml") == ["search[layers=[10,20]]", "search[layers=[]]",
                                    "mine.sh[sizes=[1,2.5]]"]
    assert json.loads(table("algorithms")["parameters"][0])["options"] == options
    assert "nothing to do" in uflab("run", "trial.toml").stderr
    write("trial.toml", source.replace("size = 3", "size = 4"))
    assert "options was" in error_of("run", "trial.toml")
    write("trial.toml", source.replace("rate = 1.0", "rate = nan"))
    assert "trial.toml:4: options.rate must be a finite" in error_of("run", "trial.toml")


def test_every_pair_has_a_first_replication_before_any_has_a_second():
    uflab("run", config(PSO, GA, instances=[*SMALL, THIRD], replications=4), "--threads", 1)
    runs = table("runs")
    in_order = [replication for _, replication in sorted(zip(runs["start_seconds"],
                                                             runs["replication"]))]
    assert in_order[:6] == [0] * 6 and len(in_order) == 24
