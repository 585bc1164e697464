"""The job scripts and the program must take a flag's spelling the same way."""

import subprocess
from pathlib import Path

import pytest

from command import ROOT, config, uflab


@pytest.mark.parametrize("values", [
    [], [""], ["="], ["=true"], ["=Yes"], ["=ON"], ["=t"], ["=1"], ["=12"], ["=false"], ["=no"],
    ["=0"], ["=-1"], ["", "=off"], ["=off", ""],
])
def test_a_flag_may_have_a_value(values):
    flags = ["--dry-run" + value for value in values]
    uflab("run", config({"name": "exact"}, replications=1), *flags)
    script = 'source "$1/jobs/common.sh" && has_option --dry-run "${@:2}"'
    seen = subprocess.run(["bash", "-c", script, "bash", ROOT, *flags]).returncode == 0
    assert seen != Path("results/trial.h5").exists()
