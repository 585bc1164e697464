"""External algorithms that are wrong: before any run, and during one."""

import os
import signal
from pathlib import Path

import pytest

from command import config, is_alive, outcomes, started, wait_until
from user_code import ONE, trial, write

CODE = """
    def search(instance, run, size, rate=1):
        run.evaluate([1] * instance.sites)

    def alone(instance):
        pass
"""


@pytest.mark.parametrize("algorithm, message", [
    ({"python": "none.py:search"}, "there is no file"),
    ({"python": "no.module:search"}, "there is no module no.module"),
    ({"python": "a.py:serch"}, "no function serch; it has search, alone"),
    ({"python": "a.py:alone"}, "must start with the arguments (instance, run)"),
    ({"python": "broken.py:search"}, 'broken.py", line 1'),
    ({"python": "a.py:search"}, "needs a value for size"),
    ({"python": "a.py:search", "size": 1, "rat": 2}, "parameter 'rat'; did you mean \"rate\""),
    ({"python": "a.py:search", "size": 1, "iterations": 2}, "never calls run.next_iteration()"),
    ({"command": ["./none"]}, "none doesn't exist"),
    ({"command": ["./a.py"]}, "isn't executable"),
    ({"command": ["sh", "none.sh"]}, "none.sh doesn't exist"),
    ({"command": ["echo", "{instanse}"]}, "{instanse}; did you mean {instance}"),
    ({"command": ["echo", "{seconds}"]}, "`seconds` isn't set"),
    ({"command": ["echo"], "alpha": 1}, "has no {alpha}"),
    ({"command": ["echo"], "iterations": 1}, "`iterations` can't limit"),
    ({"command": ["echo", "{channel}"]}, "needs `evaluations`"),
    ({"command": ["echo"], "code_files": ["*.c"]}, "matches '*.c'"),
])
def test_what_can_be_known_is_refused_before_any_run(algorithm, message):
    write("a.py", CODE)
    write("broken.py", "def search(instance, run:")
    log = trial({"name": "pso"}, algorithm, status=2)
    assert log.count(message) == 1 and "trial.toml:" in log and not Path("results").exists()


def test_a_python_without_numpy_is_reported_once():
    write("a.py", CODE)
    write("bare", '#!/bin/sh\nexec /usr/bin/python3 -I -S "$@"')
    log = trial({"python": "a.py:search", "size": 1}, status=2, ranks=2,
                env={"UFLAB_PYTHON": "./bare"})
    assert log.count("isn't a Python 3.9 or later with NumPy") == 1


def test_a_minimum_above_its_maximum_is_warned_of_once():
    log = trial({"name": "tabu", "min_tenure": [2, 20, 30], "iterations": 5}, ranks=2)
    assert log.count("warning") == log.count("min_tenure = 20, which is above its max_tenure") == 1


def test_a_fault_in_python_costs_that_run_only():
    write("a.py", """
        import ctypes, os, sys, time

        def search(instance, run, fault):
            sites = instance.sites
            if fault == "hang":
                time.sleep(1000)
            run.evaluate([1] * sites)
            if not os.path.exists(fault):
                open(fault, "w").close()
                if fault == "exception":
                    return 1 / 0
                if fault == "crash":
                    ctypes.string_at(0)
                while fault == "printing":
                    print("x" * 99999)
                if fault == "exit":
                    sys.exit("no licence")
                run.evaluate({"size": [1] * (sites + 1), "real": [0.7] * sites}[fault])
    """)
    faults = ["exception", "crash", "printing", "exit", "size", "real"]
    logs = [trial({"python": "a.py:search", "fault": some}, replications=2, status=1)
            + f"{len(outcomes())} saved" for some in (faults[:3], faults[3:])]
    assert all(log.endswith("3 saved") for log in logs)
    for cause in ["ZeroDivisionError", "    return 1 / 0", "signal 11", "printed over 256 MB"]:
        assert logs[0].count(cause) == 1, logs[0]
    for cause in ["no licence\n", "shape is (21,)", "only 0 and 1"]:
        assert cause in logs[1]
    assert "_child.py" not in logs[1]
    assert "no solution in its time" in trial(
        {"python": "a.py:search", "fault": "hang", "seconds": 0.01}, status=1)


@pytest.mark.parametrize("script, cause", [
    ("echo open 1; echo out of licences >&2; exit 3", "status 3. Its output ended with:"),
    ("echo open 1; kill -SEGV $$", "signal 11"),
    ("echo open file failed; exit", "printed no line such as `open 3 7 12`"),
    ("echo open 1 20", "a site outside 0 to 19"),
    ("echo open 1.5", "1.5, which is no site's number"),
    ("yes >&2", "printed over 256 MB"),
    ("echo hello >{channel}/requests; sleep 9", "the request 'hello'"),
    ("printf 'start\\nevaluate 101\\n' >{channel}/requests; sleep 9", "3 digits for 20 sites"),
])
def test_a_fault_in_a_program_costs_that_run_only(script, cause):
    start = "echo start >{channel}/requests; read r <{channel}/replies;" * ("channel" in script)
    command = ["sh", "-c", f"if [ {{replication}} = 0 ]; then {script}; fi; {start} echo open 1"]
    assert cause in trial({"command": command, "evaluations": 9}, replications=2, status=1)
    assert [key[2] for key in outcomes()] == [1]


def test_code_that_is_edited_during_a_job_gives_no_more_runs():
    write("solver", "#!/bin/sh\necho '# more' >>solver\necho open 1\n")
    log = trial({"command": ["./solver"]}, replications=2, status=1)
    assert "its code has changed since the job started" in log and len(outcomes()) == 1


@pytest.mark.parametrize("edited, kept", [("settings.txt", 1), ("a.py", 3)])
def test_an_edit_fails_the_python_runs_that_could_read_it(edited, kept):
    write("settings.txt", "")
    write("a.py", f"""
        import os

        def search(instance, run):
            if os.path.exists("first_done"):
                print("# more", file=open("{edited}", "a"), flush=True)
            open("first_done", "w")
            run.evaluate([1] * instance.sites)
    """)
    trial({"python": "a.py:search", "code_files": ["settings.txt"]}, replications=3,
          status=int(kept < 3))
    assert len(outcomes()) == kept


@pytest.mark.parametrize("algorithm", [
    {"python": "a.py:search"}, {"command": ["./spawn", "{instance}"]}])
def test_nothing_outlives_a_killed_rank(algorithm):
    write("spawn", """
        #!/bin/sh
        (setsid sleep 1000 & echo $! $$ $PPID >pids.new)
        mv pids.new pids
        exec sleep 1000
    """)
    write("a.py", "import subprocess\ndef search(instance, run): subprocess.run('./spawn')")
    os.mkdir("tmp")
    with started("run", config(algorithm, instances=ONE), env={"TMPDIR": "tmp"}) as rank:
        wait_until(Path("pids").exists)
        pids = Path("pids").read_text().split()
        assert all(map(is_alive, pids))
        rank.send_signal(signal.SIGKILL)
        wait_until(lambda: not any(map(is_alive, pids)) and not os.listdir("tmp"))
