"""`uflab.run` of a dictionary, and what it shows."""

import inspect
import os
import pty
import pydoc
import subprocess
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest

import uflab
from cells import run_cells
from command import ROOT, SMALL, table
from uflab._dictionary import WrittenStudy
from uflab._page.summary import summary_section

SEARCH = """
    SHARE = 0.2

    def flips(instance, run):
        return run.rng.random((5, instance.sites)) < SHARE

    def mine(instance, run):
        while run.next_iteration():
            run.evaluate(run.best_solution ^ flips(instance, run))

    other = lambda instance, run: run.evaluate([1] * instance.sites)
    """


def study(*algorithms, **top):
    return {"instances": SMALL[:1], "evaluations": 50, "algorithm": list(algorithms), **top}


def both(source, label="mine", **options):
    cells = run_cells([source])
    return uflab.run(study({"python": cells["mine"], "label": label}, {"python": cells["other"]}),
                     output="out/study.h5", threads=1, **options)


def files():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def test_the_daily_loop(program):
    first = both(SEARCH, replications=2, seed=7)
    assert list(first.algorithms["label"]) == ["mine", "lambda"]
    assert list(first.runs["seed"]) == [7] * 4
    assert any("< SHARE" in text for text in table("code", "out/study.h5")["text"])

    # The same source in a file gives the same runs.
    Path("plain.py").write_text("if True:" + SEARCH)
    plain = uflab.run(study({"python": "plain.py:mine"}, seed=7, replications=2), threads=1)
    assert list(plain.runs["cost"]) == list(first.runs.query("algorithm == 'mine'")["cost"])
    assert Path("results/study.toml").exists()
    assert "left=0" in program("run", "out/study.toml", "--query")

    before, edited = files(), SEARCH.replace("0.2", "0.3")
    with pytest.raises(uflab.InputError, match="labelled 'mine' has changed.*redo='mine' to"):
        both(edited, replications=2, seed=7)
    assert files() == before

    redone = both(edited, replications=2, seed=7, redo=["mine"]).runs.set_index("algorithm")
    earlier = first.runs.set_index("algorithm")
    assert list(redone["cost"]["mine"]) != list(earlier["cost"]["mine"])
    assert list(redone["seconds"]["lambda"]) == list(earlier["seconds"]["lambda"])

    # Neither a new label nor fewer replications is a reason to run, and only those come back.
    fewer = both(edited, "ours", replications=1, seed=7).runs.set_index("algorithm")
    assert fewer["seconds"].to_dict() == {"ours": redone["seconds"]["mine"].iloc[0],
                                          "lambda": earlier["seconds"]["lambda"].iloc[0]}


def test_a_module_counts_as_code_and_a_traceback_shows_the_cells_line(monkeypatch):
    Path("lib").mkdir()
    Path("lib/sizes.py").write_text("def of(instance): return instance.sites")
    monkeypatch.syspath_prepend("lib")
    mine = run_cells(["import sizes", """
        def mine(instance, run, divisor=1):
            run.evaluate([1 // divisor] * sizes.of(instance))"""])["mine"]
    with pytest.raises(RuntimeError, match=r"in mine\n +run.evaluate\(\[1 // divisor\]"):
        uflab.run(study({"python": mine, "divisor": [0, 1]}), output="a [1]*.h5", threads=1)
    Path("lib/sizes.py").write_text("def of(instance): return 0 + instance.sites")
    with pytest.raises(uflab.InputError, match="code of the algorithm .* has changed"):
        uflab.run(study({"python": mine, "divisor": [0, 1]}), output="a [1]*.h5")
    del sys.modules["sizes"]


def test_values_are_written_as_toml_has_them():
    values = {"n": np.int8(3), "x": np.float32(0.1), "flag": np.True_, "big": 1e300,
              "sweep": range(2), "pair": (np.str_("a"), Path("b/c")), "layers": np.array([[1, 2]]),
              "odd key": {"é\"\\\n\x7f😀": [{}]}}
    written = WrittenStudy(study({"python": "a.py:f", **values}), "deep/er/s.h5")
    with written.on_disk():
        stored = tomllib.loads(Path("deep/er/s.toml").read_text())
    assert stored["folder"] == "../.."
    assert stored["algorithm"] == [{
        "python": "a.py:f", "n": 3, "x": 0.1, "flag": True, "big": 1e300, "sweep": [0, 1],
        "pair": ["a", "b/c"], "layers": [[1, 2]], "odd key": values["odd key"]}]


@pytest.mark.parametrize("given, message", [
    (study({"name": "pso", "c1": None}), r"algorithm\[0\]\['c1'\] is None"),
    (study({"name": "pso", "c1": [1, np.inf]}), r"\['c1'\]\[1\] is inf"),
    (study({"name": "pso", "c1": {1, 2}}), "of the type set"),
    (study({"name": "pso", 3: 4}), "the key 3"),
    (study({"name": "pso"}, seed=2**64), "seed is a whole number"),
    (study({"name": "pso"}, instances=[]), "no instances"),
    (study(), 'needs the key "algorithm"'),
    (study("pso"), r"algorithm\[0\] must be a dictionary"),
    (study({"name": "ga"}, {"name": "pso", "c3": 1}), r"^algorithm\[1\]\['c3'\]: .*did you mean"),
    (study({"name": "pso"}, replicatons=3), '^replicatons: unknown key'),
    (study({"name": "pso"}, instances=["nowhere.txt"]), "^instances: "),
    (study({"label": "x"}), 'just one of "name", "python" and "command"'),
    (study({"name": "ga"}, {"name": "ga"}), r"^algorithm\[1\]: .* taken by algorithm\[0\];"),
    (study({"python": run_cells([SEARCH])["mine"], "sise": 1}),
     r"^algorithm\[0\]: mine has no parameter"),
])
def test_a_bad_study_is_refused_in_its_own_terms_and_leaves_nothing(given, message):
    with pytest.raises(uflab.InputError, match=message):
        uflab.run(given, output="new/study.h5")
    assert files() == {}


@pytest.mark.parametrize("option", [{"dry_run": True}, {"query": True}, {"only": "a"}])
def test_an_option_that_saves_no_results_is_refused(option):
    with pytest.raises(uflab.InputError, match="is for the command alone"):
        uflab.run(study({"name": "pso"}), output="study.h5", **option)
    assert files() == {}


def test_a_file_that_the_user_wrote_or_edited_stays():
    given = study({"python": run_cells([SEARCH])["mine"]})
    with WrittenStudy(given, "study.h5").on_disk():
        (listing,) = Path("study.code").glob("*.py")
    for file in [listing, Path("study.toml")]:
        file.write_text(file.read_text() + "# My note.\n")
        before = files()
        with pytest.raises(uflab.InputError, match=f"{file}.* edited"):
            uflab.run(given, output="study.h5")
        assert files() == before


def test_progress_is_one_line_on_a_terminal_and_nothing_in_a_pipe():
    Path("study.toml").write_text(
        f'instances = ["{SMALL[0]}"]\n[[algorithm]]\npython = "wait.py:wait"')
    # The run lasts until the line has been shown, or would have been.
    Path("wait.py").write_text("""if True:
        import os, time
        def wait(instance, run):
            run.evaluate([1] * instance.sites)
            while not os.path.exists("shown"): time.sleep(0.02)""")
    code = """if True:
        import os, sys, uflab, uflab._progress as progress
        show = progress.ProgressLine._show
        progress.ProgressLine._show = lambda *given: (show(*given), open("shown", "w"))
        uflab.run("study.toml", max_seconds=100)
        os.remove("shown")
        sys.stderr = sys.stdout
        uflab.run("study.toml", max_seconds=100, overwrite=True, output="other.h5")"""
    ours, theirs = pty.openpty()
    done = subprocess.run([sys.executable, "-c", code], stdout=subprocess.PIPE, stderr=theirs,
                          env={**os.environ, "PYTHONPATH": str(ROOT / "python")}, timeout=300)
    os.close(theirs)
    shown = os.read(ours, 10000).decode()
    os.close(ours)
    assert (done.returncode, done.stdout) == (0, b""), shown
    assert shown.startswith("\r\033[K0 of 1 runs") and shown.endswith("\r\033[K")
    assert "\n" not in shown


def test_results_show_the_pages_summary(awkward_file, awkward_labels):
    results = uflab.load(awkward_file)
    text, html = repr(results), results._repr_html_()
    assert all(label in text for label in awkward_labels)
    assert "&lt;b&gt;a_1" in html and "<b>a_1" not in html
    assert "16 runs of 4 algorithms on 2 instances" in text
    assert summary_section(results).partition("<p")[0] in html


def test_many_rows_and_no_runs_can_be_shown(make_results, empty_file):
    file = make_results(SMALL, [{"name": "tabu", "iterations": list(range(1, 41))}], 1)
    results = uflab.load(file)
    assert results._repr_html_().count("<tr>") == 61
    assert "first 60 of the summary's 80 rows" in repr(results)
    assert "best found in these runs" in repr(results)
    assert "0 runs" in repr(uflab.load(empty_file))


def test_the_methods_show_their_keywords_and_loading_leaves_matplotlib_alone(plain_file):
    assert "control" in inspect.signature(uflab.load(plain_file).table).parameters
    assert "average" in pydoc.render_doc(uflab.Results)
    code = "import sys, uflab; repr(uflab.load(sys.argv[1])); sys.exit('matplotlib' in sys.modules)"
    subprocess.run([sys.executable, "-c", code, plain_file], check=True,
                   env={**os.environ, "PYTHONPATH": str(ROOT / "python")})
