"""The example notebook, in a real kernel."""

import json
import os
import shutil
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from command import ROOT, UFLAB, table, uflab


def test_the_example_runs_resumes_and_packs(monkeypatch):
    kernel = Path("jupyter/kernels/python3/kernel.json").absolute()
    kernel.parent.mkdir(parents=True)
    kernel.write_text(json.dumps({
        "argv": [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"],
        "display_name": "Python 3", "language": "python"}))
    for name, value in {"JUPYTER_PATH": kernel.parents[2], "IPYTHONDIR": Path("ipython").absolute(),
                        "PYTHONPATH": ROOT / "python",
                        "PATH": f"{UFLAB.parent}{os.pathsep}{os.environ['PATH']}"}.items():
        monkeypatch.setenv(name, str(value))

    notebook = nbformat.read(ROOT / "examples/study.ipynb", as_version=4)
    nbformat.validate(notebook)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs for cell in cells)
    _, idea, study, frame, figure, *_ = cells
    again = [nbformat.v4.new_code_cell("\n\n" + cell.source) for cell in (idea, study)]
    notebook.cells += again
    NotebookClient(notebook, timeout=300).execute()

    progress, results = study.outputs
    assert progress.data["text/plain"] == "Finished 120 runs"
    assert "adaptive[factor=1.1]" in results.data["text/html"]
    assert "gen-euclidean-60x100-3" in frame.outputs[0].data["text/html"]
    caveat, drawing = figure.outputs
    assert "the best found in these runs" in caveat.text and "catalogue.py" not in caveat.text
    assert "image/png" in drawing.data
    assert len(table("jobs", "study.h5")["ranks"]) == 1
    assert again[1].outputs[-1].data == results.data

    # A reviewer has the archive, and none of the author's files.
    shutil.unpack_archive("study.zip", "elsewhere")
    shutil.rmtree("study.code")
    (config,) = Path("elsewhere").rglob("study.toml")
    (stored,) = Path("elsewhere").rglob("*.h5")
    assert any("def adaptive(" in file.read_text() for file in config.parent.rglob("*.py"))
    assert "left=0" in uflab("run", config, "-o", stored, "--query").stdout
    uflab("verify", config, stored, "--rerun", 4)
