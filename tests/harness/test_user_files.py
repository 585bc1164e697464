"""Which files are an algorithm's code, and what the results keep of them."""

import json
import shutil
import subprocess
from pathlib import Path

import h5py

from command import ROOT, config, error_of, outcomes, table, uflab
from user_code import ONE, trial, write


def test_the_users_own_files_are_stored_with_the_versions_of_the_rest():
    write("lib/part.py", "SHARE = 0.5  # größer")
    write("a.py", """
        import scipy.optimize
        from lib import part

        def search(instance, run):
            run.evaluate([1] * instance.sites)
    """)
    Path("large.txt").write_text("x" * 250_001)
    Path("weights.bin").write_bytes(b"\0\1")
    trial({"python": "a.py:search", "code_files": ["large.txt", "*.bin"]})
    code = table("code")
    assert code["path"] == ["a.py", "large.txt", "lib/part.py", "weights.bin"]
    assert code["text"] == [Path("a.py").read_text(), "", Path("lib/part.py").read_text(), ""]
    assert code["bytes"] == [Path(path).stat().st_size for path in code["path"]]
    assert set(code["revision"]) == set(table("algorithms")["revision"])
    assert ("Code of search: a.py, large.txt (text not stored), lib/part.py"
            in uflab("run", "trial.toml", "--dry-run").stdout)

    python = json.loads(table("algorithms")["source"][0])["interpreter"]
    asked = "import platform, numpy, scipy; print(platform.python_version(), scipy.__version__)"
    packages = json.loads(table("jobs")["packages"][0])
    assert [packages["python"], packages["scipy"]] == subprocess.check_output(
        [python, "-c", asked], text=True).split()

    write("lib/part.py", "SHARE = 0.4")
    uflab("run", "trial.toml", "--replications", 2, "--accept-changed-code")
    uflab("merge", "-o", "copy.h5", "results/trial.h5")
    assert {"SHARE = 0.4", code["text"][2]} < set(table("code", "copy.h5")["text"])


def test_a_file_that_a_script_names_and_writes_is_no_code():
    write("solver", "#!/bin/sh\ndate +%N >model.mod\necho open 1\n")
    trial({"command": ["./solver"]})
    uflab("run", "trial.toml", "--replications", 3)
    assert len(outcomes()) == 3 and table("code")["path"] == ["solver"]


def test_modules_count_beside_what_pip_has_put_in_the_folder():
    write("tool-1.dist-info/RECORD", "tool/__init__.py,,")
    for module in "tool/__init__.py", "helper.py", "seed.py":
        write(module, "")
    write("mine/solve.py", "import helper, tool\nprint('open 1')\ndef search(instance, run): pass")
    plan = uflab("run", config({"command": ["python3", "-m", "mine.solve", "{seed}"]},
                               {"python": "mine/solve.py:search"}), "--dry-run").stdout
    assert plan.count(": helper.py, mine/solve.py\n") == 2


def test_a_module_that_a_command_line_names_counts_with_its_package():
    write("lib/__init__.py", "")
    write("lib/search.py", "")
    plan = uflab("run", config({"command": ["python3", "-c", "from lib.search import main"]},
                               {"command": ["python3", "-m", "lib.search"], "label": "module"}),
                 "--dry-run").stdout
    assert plan.count(": lib/__init__.py, lib/search.py\n") == 2


def test_an_unchanged_study_of_release_2_resumes_although_more_files_were_hashed():
    stored = ROOT / "tests/fixtures/version-2-scripts.h5"
    with h5py.File(stored) as file:
        assert file.attrs["format_version"] == 2 and b"part.sh" in file["algorithms/source"][0]
    Path("trial.toml").write_text(table("jobs", stored)["configuration"][0])
    write("main.sh", ". ./part.sh\n")
    write("part.sh", "echo open 2\n")
    resume = ["run", "trial.toml", "-o", shutil.copy(stored, "old.h5"), "--replications"]
    assert "has changed" in error_of(*resume, 3)

    write("part.sh", "echo open 1\n")
    # If part.sh drops out while another file comes in, that one may have replaced it.
    write("other.sh", "echo open 2\n")
    write("more.toml", Path("trial.toml").read_text() + 'code_files = ["other.sh"]\n')
    assert "has changed" in error_of("run", "more.toml", "-o", "old.h5", "--replications", 3)

    uflab("run", "trial.toml", "--replications", 3, "--skip-done", "old.h5", "-o", "shard.h5")
    assert "part.sh won't be noticed" in uflab(*resume, 4).stderr
    assert "noticed" not in uflab(*resume, 5).stderr
    uflab("merge", "-o", "both.h5", "shard.h5", stored)
    for file, runs in ("old.h5", 5), ("both.h5", 3):
        assert len(outcomes(file)) == runs and "revisions" not in uflab("report", file).stdout
    write("main.sh", "echo open 3\n")
    assert "has changed" in error_of(*resume, 6)


def test_a_python_that_is_killed_and_a_missing_tmpdir_are_named():
    write("a.py", "def search(instance, run): pass")
    write("doomed", "#!/bin/sh\nkill -KILL $$")
    assert "signal 9" in error_of("run", config({"python": "a.py:search"}), status=1,
                                  env={"UFLAB_PYTHON": "./doomed"})
    write("a.py", "import os\nos.kill(os.getpid(), 9)")
    assert "signal 9" in error_of("run", "trial.toml", status=1)
    assert "TMPDIR is gone, which isn't a folder" in error_of(
        "run", config({"command": ["echo"]}, instances=ONE), env={"TMPDIR": "gone"})
