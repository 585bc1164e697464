"""The tutorial's files and commands, as they stand in the docs."""

import os
import re
import subprocess
import zipfile
from pathlib import Path

from command import ROOT, UFLAB, summary


def test_the_tutorial_ends_in_a_table_and_an_archive():
    text = (ROOT / "docs/tutorial.md").read_text()
    for name, content in re.findall(r"This is `(\S+)`\..*?```\w+\n(.*?)```", text, re.S):
        Path(name).write_text(content)
    for commands in re.findall(r"```sh\n(.*?)```", text, re.S):
        if commands == "uflab run study.toml\n":
            tuned = Path("tuned.toml").read_text().split("[[algorithm]]")[1]
            tuned = re.sub(r"label = .*\n", "", tuned)
            with open("study.toml", "a") as study:
                study.write(f'[[algorithm]]\nlabel = "tuned"{tuned}')
        subprocess.run(["bash", "-ec", commands], check=True, timeout=300,
                       env={**os.environ, "PATH": f"{UFLAB.parent}:{os.environ['PATH']}"})
    rows = summary("results/study.h5")
    assert {row["algorithm"] for row in rows} == {"flip", "pso", "exact", "tuned"}
    assert {(row["runs"], row["reference_kind"]) for row in rows} == {(10, "optimal")}
    assert "tuned" in Path("table.tex").read_text() and Path("page/marks.csv").exists()
    assert zipfile.ZipFile("study.zip").read("flip.py") == Path("flip.py").read_bytes()
