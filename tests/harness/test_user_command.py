"""Algorithms as programs: those that print solutions, and those that use the channel."""

import json
import shutil
import sys
from pathlib import Path

from command import config, costs_of, is_alive, outcomes, table, uflab
from user_code import GAPS, ONE, only_outcome, runs_by_label, trial, write


def test_a_program_gets_its_arguments_as_they_are_and_nothing_of_mpi():
    write("study/solver", """
        #!/bin/sh
        cp "$1" copy.txt
        env >environment
        echo "$2" >>seeds
        printf '%s\\n' "$3" "$4" >arguments
        printf 'open 0 1 2 3 4 5 6 7 8 9\\nopen the pod doors\\nopen 3 1'
    """)
    command = ["./solver", "{instance}", "{seed}", "--a={alpha}; $HOME x{1} {{alpha}}", "{seconds}"]
    config({"command": command, "alpha": "*", "seconds": 50}, instances=ONE, replications=6,
           path="study/c.toml")
    uflab("run", "study/c.toml", "--threads", 1, ranks=2)
    seeds = set(map(int, Path("study/seeds").read_text().split()))
    assert len(seeds) == 6 and all(0 < seed < 2**31 for seed in seeds)
    assert Path("study/arguments").read_text() == "--a=*; $HOME x{1} {alpha}\n50\n"
    variables = Path("study/environment").read_text().splitlines()
    assert "OMP_NUM_THREADS=1" in variables
    assert not [line for line in variables if line.startswith(("OMPI_", "PMI"))]
    fixed, service = costs_of(ONE[0])
    assert costs_of("study/copy.txt") == (fixed, service)
    best = min(sum(fixed[k] for k in sites) + sum(map(min, *(service[k] for k in sites)))
               for sites in (range(10), (1, 3)))
    assert {(key[1], run["evaluations"], round(run["cost"] - best, 6))
            for key, run in outcomes().items()} == {("solver", 2, 0)}


def test_a_pair_that_cant_be_used_is_dearer_in_the_file_than_any_solution():
    write("gaps.txt", GAPS)
    trial({"command": ["sh", "-c", "cp {instance} copy.txt; echo open 0"]}, instances=["gaps.txt"])
    service = costs_of("copy.txt")[1]
    assert 1.5 + 2.25 + 4 + 9 + 8 + 3 < service[0][1] < 1e6 and service[2] == [9, 8, 3]
    assert only_outcome()["cost"] == float("inf")


def test_a_program_that_never_flushes_or_ends_is_timed_and_killed():
    # The work is a grandchild's, and the last line is cut off by the kill.
    write("busy.py", """
        import os, time
        print(os.getpid(), file=open("pid", "w"), flush=True)
        while time.process_time() < 0.05:
            pass
        print("open 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19")
        os.write(1, b"open 1")
        time.sleep(1000)
    """)
    trial({"command": ["sh", "-c", f"{sys.executable} -I busy.py; true"], "seconds": 1.5})
    run = runs_by_label()["sh"]
    assert run["evaluations"] == 1 and run["best_seconds"] < 1.5 <= run["seconds"] < 5
    assert 0.05 <= run["best_cpu_seconds"] <= run["cpu_seconds"] < 0.5
    assert not is_alive(int(Path("pid").read_text()))


def test_one_late_answer_counts_and_several_dont():
    late = {"command": ["sh", "-c", "sleep 0.05; echo open 1; {more}"], "seconds": 0.01}
    log = trial({**late, "more": ["true", "echo open 2"]}, status=1)
    assert "all came after its time" in log and list(runs_by_label()) == ["sh[more=true]"]


def test_printed_solutions_are_counted_against_the_budget():
    trial({"command": ["yes", "open 1"], "evaluations": 77})
    assert only_outcome()["evaluations"] == 77


def test_the_protocol():
    write("gaps.txt", GAPS)
    write("client.py", """
        import json, sys, time
        requests, replies = open(sys.argv[1] + "/requests", "w"), open(sys.argv[1] + "/replies")
        answers = []
        time.sleep(0.5)
        for request in ["costs", "start", "evaluate 001", "next", "evaluate 110 101 000", "next",
                        "evaluate 011 111"]:
            print(request, file=requests, flush=True)
            line = replies.readline()
            assert int(line[:12]) == len(line) - 12
            answers.append(line[13:-1])
            open("answers.json", "w").write(json.dumps(answers))
        sys.exit(1)
    """)
    trial({"command": [sys.executable, "client.py", "{channel}"], "label": "c", "evaluations": 5},
          instances=["gaps.txt"])
    costs, start, *rest = json.loads(Path("answers.json").read_text())
    assert costs == "3 3 1.5 2.25 4 1 inf inf 7 2 inf 9 8 3"
    assert start.split()[:2] + start.split()[3:] == ["3", "3", "inf", "5", "inf"]
    assert rest == ["24", "go", "inf 17.5 inf", "go", "stop"]
    assert only_outcome() == {"cost": 17.5, "iterations": 2, "evaluations": 5, "sites": [0, 2],
                              "trace": [(0, 1, 24), (1, 3, 17.5)]}
    assert runs_by_label()["c"]["seconds"] < 0.5


def test_the_revision_covers_what_the_configuration_names_but_no_output():
    write("study/main.sh", '. ./part.sh\ndate +%N | tee model.mod >"$1"\necho open 1')
    write("study/part.sh", "true")
    write("study/tuning.ini", "a = 1")

    def row():
        uflab("run", "study/c.toml", "--overwrite")
        return [table("algorithms")[key][0] for key in ("revision", "name", "parameters")]

    config({"command": ["sh", "main.sh", "log.txt"], "code_files": ["*.ini", "part.sh"]},
           instances=ONE, path="study/c.toml")
    first = row()
    shutil.move("study", "elsewhere")
    Path("study").symlink_to("elsewhere")
    assert row() == first
    revisions = {first[0]}
    for file in "main.sh", "part.sh", "tuning.ini":
        Path("study", file).write_text(Path("study", file).read_text() + "\n")
        revisions.add(row()[0])
    assert len(revisions) == 4
    plan = uflab("run", "study/c.toml", "--dry-run").stdout
    assert "Code of sh: main.sh, part.sh, tuning.ini\n" in plan
    uflab("run", "study/c.toml", "--replications", 3)
