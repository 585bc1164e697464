"""What the job scripts learn from the program, and what earlier releases' scripts read."""

import re
import subprocess
from pathlib import Path

import pytest

from command import ROOT, UFLAB, config, uflab


def read_plan(*arguments):
    script = """source "$1/jobs/common.sh" && source "$1/jobs/shards.sh" && UFLAB=$2 &&
        read_plan "${@:3}" && printf '%s\\0' "$dry_run" "$overwrite" "$runs_left" "$output"
    """
    done = subprocess.run(["bash", "-c", script, "bash", ROOT, UFLAB, *arguments],
                          capture_output=True, text=True, check=True)
    return done.stdout.split("\0")[:-1]


@pytest.mark.parametrize("values, meaning", [
    ([], "0"), ([""], "1"), (["=Yes"], "1"), (["=12"], "1"), (["=no"], "0"), (["=-1"], "0"),
    (["", "=off"], "0"), (["=off", ""], "1"),
])
def test_the_program_says_what_a_flag_means(values, meaning):
    path = config({"name": "exact"}, replications=1)
    assert read_plan(path, *("--dry-run" + value for value in values))[:2] == [meaning, "0"]
    assert read_plan(path, *("--overwrite" + value for value in values))[:2] == ["0", meaning]
    assert not Path("results").exists()


def test_the_plan_counts_what_is_left_and_keeps_the_path_as_text():
    output = "a $(touch x) 'b'\t*\nleft=9\noutput=c.h5"
    path = config({"name": "exact"}, replications=3)
    uflab("run", path, "--replications", 1, "-o", output)
    stored = Path(output).read_bytes()
    assert read_plan(path, "-o", output) == ["0", "0", "4", output]
    assert read_plan(path, "-o", output, "--overwrite") == ["0", "1", "6", output]
    assert Path(output).read_bytes() == stored and not Path("x").exists()


def test_the_prose_that_earlier_scripts_parse_stays():
    prose = uflab("run", config({"name": "exact"}, replications=3), "--dry-run").stdout
    found = re.search(r"[0-9]+ done, ([0-9]+) to do\nOutput: (.*)$", prose)
    assert found.groups() == ("6", "results/trial.h5")
