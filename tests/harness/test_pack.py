"""`uflab pack` and `uflab verify --rerun`, as a reviewer meets them."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import h5py
from command import (DATA, ROOT, SMALL, config, error_of, needs_orlib, outcomes, solve, summary,
                     table, uflab)
from user_code import write

PSO = {"name": "pso", "iterations": 3}
SEARCH = """
    import helper
    open("imported", "w")
    def search(instance, run, size=4):
        run.evaluate(run.rng.random((size, instance.sites)) < helper.RATE)
    """


def unpack(monkeypatch):
    """Unpacks study.zip in a new folder, goes there, and deletes all else. Returns the names."""
    folder = Path.cwd()
    with zipfile.ZipFile("study.zip") as archive:
        for entry in archive.infolist():
            os.chmod(archive.extract(entry, "elsewhere"), entry.external_attr >> 16)
        names = {name for name in archive.namelist() if not name.endswith("/")}
    for path in folder.iterdir():
        if path.name != "elsewhere":
            shutil.rmtree(path) if path.is_dir() and not path.is_symlink() else path.unlink()
    monkeypatch.chdir("elsewhere")
    return names


def own_instance(path, name=SMALL[0]):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    uflab("data", "convert", name, "--to", "orlib", "-o", path)


def test_an_archive_is_a_finished_study_with_the_code_that_ran(monkeypatch):
    write("mine.py", SEARCH)
    write("helper.py", "RATE = 0.5")
    write("pick.sh", "#!/bin/sh\necho open $(($1 % 20))\n")
    own_instance("own/a.txt")
    best = solve("own/a.txt", "--algorithm", "exact")
    Path("own/a.txt.opt").write_text(" ".join(map(str, [*best["assignment"], best["cost"]])))
    tables = [{"python": "mine.py:search"}, {"command": ["./pick.sh", "{seed}"]}, PSO]
    instances = ["own/*.txt", SMALL[1]]
    uflab("run", config(*tables, {"name": "ga", "label": "secret", "iterations": 1},
                        instances=instances, replications=2))
    study = config(*tables, instances=instances, replications=2)
    text, figures = Path(study).read_text(), summary(study)
    write("helper.py", "RATE = 0.9")
    Path("imported").unlink()
    assert "has changed" in uflab("pack", study, "-o", "study.zip").stderr
    assert not Path("imported").exists()

    assert unpack(monkeypatch) == {"README.md", "trial.toml", "mine.py", "helper.py", "pick.sh",
                                   "own/a.txt", "own/a.txt.opt", "results/trial.h5"}
    assert Path(study).read_text() == text and Path("helper.py").read_text() == "RATE = 0.5"
    assert summary(study) == summary("results/trial.h5") == figures
    assert figures[0]["reference_kind"] == "optimal"
    assert "secret" not in table("algorithms")["label"]
    assert "uflab run trial.toml" in Path("README.md").read_text()
    assert "verified 12 runs\n" in uflab("verify", study).stdout
    assert not Path("imported").exists()
    assert "repeated 12 of them" in uflab("verify", study, "--rerun", 99).stdout
    assert "repeated 3 of them" in uflab("verify", "results/trial.h5", "--rerun", 3).stdout
    assert "nothing to do" in uflab("run", study).stderr

    write("helper.py", "RATE = 0.9")
    done = uflab("verify", study, "--rerun", 6, status=1)
    assert "2 of 12 runs wrong" in done.stdout and "search on a, replication" in done.stderr
    Path("helper.py").unlink()
    assert "but 1 couldn't be repeated" in uflab("verify", study, "--rerun", 1, status=1).stdout


def test_files_from_other_folders_come_along(monkeypatch):
    write("lib/mine.py", SEARCH)
    write("lib/helper.py", "RATE = 0.5")
    write("lib/notes.ini", "")
    write("work/pick.py", "print('open 1')")
    write("work/bin/other.sh", "echo open 0")
    own_instance("far/a.txt")
    own_instance("store/named.txt", SMALL[1])
    write("far/depots.csv", "name,x,y,fixed_cost\nA,0,0,5\nB,9,9,5\n")
    write("work/shops.csv", "name,x,y\nP,1,0\nQ,8,9\nR,4,4\n")
    here = Path.cwd()
    Path("work/bin/link.py").symlink_to("../pick.py")
    write("work/trial.toml", f"""
        instances = ["{here}/far/a.txt", "named",
                     {{ sites = "../far/depots.csv", customers = "shops.csv", rate = 2 }}]
        [[algorithm]]
        python = "{here}/lib/mine.py:search"
        code_files = ["{here}/lib/*.ini"]
        label = "M{{size}}"
        size = [2, 3]
        [[algorithm]]
        command = ["{sys.executable}", "bin/link.py"]
        [[algorithm]]
        command = ["sh", "-c", "sh {here}/work/bin/other.sh"]
        """)
    uflab("run", "work/trial.toml", "--data", "store", "-o", "runs.h5")
    before = outcomes("runs.h5")
    packed = uflab("pack", "work/trial.toml", "runs.h5", "--data", "store", "-o", "study.zip")
    assert "needs the program" in packed.stderr
    names = unpack(monkeypatch)
    assert "original/trial.toml" in names and str(here) not in Path("trial.toml").read_text()
    assert "repeated 12 of them" in uflab("verify", "results/trial.h5", "--rerun", 12).stdout
    assert "nothing to do" in uflab("run", "trial.toml").stderr
    uflab("run", "trial.toml", "-o", "again.h5")
    assert outcomes("again.h5") == outcomes() == before


def test_code_files_that_have_been_swapped_are_noticed_and_the_old_ones_packed(monkeypatch):
    write("pick.sh", "#!/bin/sh\necho open $(cat *.site | head -1)\n")
    write("old[1].site", "1")
    uflab("run", config({"command": ["./pick.sh"], "code_files": ["old*"]}))
    write("new.site", "2")
    swapped = {"command": ["./pick.sh"], "code_files": ["new.site"]}
    assert "has no run" in error_of("report", config({**swapped, "label": "other"}))
    assert "has changed" in uflab("pack", config(swapped), "-o", "study.zip").stderr
    assert "new.site" not in unpack(monkeypatch)
    assert "nothing to do" in uflab("run", "trial.toml").stderr


@needs_orlib
def test_public_instances_go_by_name_and_fingerprint(monkeypatch):
    shutil.copy(DATA / "orlib/cap72.txt", "copy.txt")
    study = config(PSO, instances=["cap71", "copy.txt"])
    uflab("run", study, "--data", DATA)
    uflab("pack", study, "--data", DATA, "-o", "study.zip")
    assert not any(name.endswith(".txt") for name in unpack(monkeypatch))
    readme = Path("README.md").read_text()
    assert "uflab data fetch orlib" in readme
    assert f"{table('instances')['fingerprint'][0]}  cap71" in readme
    assert [row["instance"] for row in summary(study)] == ["cap71", "copy"]
    assert "repeated 2" in uflab("verify", study, "--data", DATA, "--rerun", 2).stdout


def test_what_cannot_be_a_finished_study_is_refused():
    write("pick.c", '#include <stdio.h>\nint main(void) { puts("open 1"); }')
    subprocess.run(["cc", "pick.c", "-o", "pick"], check=True)
    uflab("run", config({"command": ["./pick"]}))
    assert "ends in .zip" in error_of("pack", "trial.toml", "-o", "trial.toml")
    assert "configuration first" in error_of("pack", "results/trial.h5", "-o", "a.zip")
    more = config({"command": ["./pick"]}, path="more.toml", replications=2)
    assert "lacks 1 run of pick on" in error_of("pack", more, "-o", "a.zip")
    uflab("pack", "trial.toml", "-o", "whole.zip")
    assert zipfile.ZipFile("whole.zip").read("pick") == Path("pick").read_bytes()
    with open("pick", "ab") as program:
        program.write(b"rebuilt")
    assert "don't hold the old text of" in error_of("pack", "trial.toml", "-o", "a.zip")
    assert not Path("a.zip").exists()


def test_rerun_notices_a_run_that_its_seed_does_not_give():
    uflab("run", config(PSO, {"name": "tabu", "seconds": 0.01}, instances=SMALL[1:]))
    done = uflab("verify", "results/trial.h5", "--rerun", 5)
    assert "repeated 1 of them" in done.stdout and "tabu, because it has a seconds" in done.stderr
    with h5py.File("results/trial.h5", "r+") as file:
        file["runs/seed"][0] = 2
    uflab("verify", "results/trial.h5")
    assert "done again" in error_of("verify", "results/trial.h5", "--rerun", 1, status=1)
    timed = config({"name": "tabu", "seconds": 0.01}, instances=SMALL[1:])
    assert "no run that can be repeated" in error_of("verify", timed, "--rerun", 1)


def test_the_runs_of_an_earlier_release_repeat():
    assert "exactly" in uflab("verify", ROOT / "tests/fixtures/version-1.h5", "--rerun", 20).stdout


def test_a_run_that_is_done_again_has_its_instances_name():
    write("mine.py", "def search(instance, run): run.evaluate([len(instance.name) > 0] * 20)")
    study = config({"python": "mine.py:search"}, instances=SMALL[:1])
    uflab("run", study)
    uflab("verify", study, "--rerun", 1)
    assert " 18 19\n" in uflab("run", study, "--only", f"{SMALL[0]}:search:0").stdout
