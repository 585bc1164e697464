"""A run that a stop signal or a suspension may have cut short is never stored."""

import os
import signal
import sys
import time
from pathlib import Path

import pytest

from command import FAULTY, config, descendants, outcomes, started, table, traced, wait_until
from user_code import ONE, trial, write

POLITE = """
    import os, signal, time

    def wait():
        caught = []
        for number in signal.SIGTERM, signal.SIGUSR1:
            signal.signal(number, lambda *_: caught.append(1))
        os.symlink(str(os.getpid()), "pid")
        while not caught:
            time.sleep(0.001)

    def search(instance, run):
        run.evaluate([1] * instance.sites)
        wait()

    if __name__ == "__main__":
        print("open 1", flush=True)
        wait()
"""
FUNCTION = {"python": "polite.py:search"}
PROGRAM = {"command": [sys.executable, "polite.py"]}


def stop(algorithm, receivers, sent=signal.SIGTERM, pause=0):
    """`receivers` picks from the job's processes, which go from the rank down to the user's."""
    write("polite.py", POLITE)
    with started("run", config(algorithm, instances=ONE)) as job:
        wait_until(Path("pid").is_symlink)
        processes = [job.pid, *descendants(job.pid)]
        assert processes[-1] == int(os.readlink("pid"))
        for process in receivers(processes):
            if Path(f"/proc/{process}").exists():
                os.kill(process, sent)
            time.sleep(pause)
        assert job.wait(30) == 75
    assert not outcomes() and not table("failures")["cause"]


@pytest.mark.parametrize("algorithm", [FUNCTION, PROGRAM])
@pytest.mark.parametrize("sent", [signal.SIGTERM, signal.SIGUSR1])
def test_code_that_returns_at_its_signal_before_the_rank_has_one(algorithm, sent):
    stop(algorithm, lambda processes: [processes[-1], processes[0]], sent, pause=0.03)


@pytest.mark.parametrize("receiver", ["fork server", "worker", "keeper", "interpreter", "run"])
def test_a_signal_to_any_one_process_stops_the_job(receiver):
    place = 1 + ["fork server", "worker", "keeper", "interpreter", "run"].index(receiver)
    stop(FUNCTION, lambda processes: [processes[place]], signal.SIGUSR1)


def test_a_program_that_dies_of_a_stop_signal_alone_is_tried_once_more():
    write("once", "#!/bin/sh\necho open 1; mkdir tried && kill $$; echo open 2\n")
    log = trial({"command": ["./once"]}, {"command": ["sh", "-c", "echo open 1; kill 0"]}, status=1)
    assert "signal 15" in log and [run["evaluations"] for run in outcomes().values()] == [2]


def test_a_function_may_signal_itself_and_its_own_processes():
    write("a.py", """
        import multiprocessing, os, signal, subprocess, time

        def search(instance, run):
            signal.signal(signal.SIGUSR1, lambda *_: run.evaluate([1] * instance.sites))
            os.kill(os.getpid(), signal.SIGUSR1)
            child = multiprocessing.Process(target=time.sleep, args=[100])
            child.start()
            child.terminate()
            child.join()
            subprocess.run("kill -USR1 $PPID; sleep 0.1", shell=True)
            os.killpg(0, signal.SIGUSR1)
    """)
    trial({"python": "a.py:search"}, replications=2)
    assert table("runs")["evaluations"] == [3, 3]


@pytest.mark.parametrize("suspensions, status", [(2, 0), (4, 1)])
def test_a_timed_run_that_was_suspended_is_done_again_and_never_kept(suspensions, status):
    write("solver", "#!/bin/sh\necho >>calls; echo open 1; until rm go; do sleep 0.05; done\n")
    Path("calls").touch()
    with started("run", config({"command": ["./solver"], "seconds": 60}, instances=ONE)) as job:
        for call in range(suspensions + 1 - status):
            wait_until(lambda: len(Path("calls").read_text()) > call)
            for sent in [signal.SIGSTOP, signal.SIGCONT] * (call < suspensions):
                for process in [job.pid, *descendants(job.pid)[:2]]:
                    os.kill(process, sent)
            Path("go").touch()
        assert job.wait(30) == status
    assert len(outcomes()) == 1 - status and len(Path("calls").read_text()) == 3 + status


def test_a_worker_that_cannot_end_costs_only_its_run():
    config({"name": "faulty", "sleep": 100, "label": "hung"}, {"name": "faulty"}, instances=ONE,
           max_run_seconds=2)
    with started("run", "trial.toml", "--threads", 1, program=FAULTY) as job:
        wait_until(lambda: len(descendants(job.pid)) == 2, pause=0.005)
        with traced(descendants(job.pid)[1]):
            assert job.wait(60) == 1 and "hasn't answered" not in job.stderr.read()
    assert [label for _, label, _ in outcomes()] == ["faulty"]


def test_a_fork_server_that_hangs_stops_the_job():
    config({"name": "faulty", "sleep": 100}, replications=30, max_run_seconds=1)
    with started("run", "trial.toml", program=FAULTY) as job:
        wait_until(lambda: len(descendants(job.pid)) == 2)
        os.kill(descendants(job.pid)[0], signal.SIGSTOP)
        assert job.wait(60) == 75 and "hasn't answered for 20 s" in job.stderr.read()


def test_losing_the_fork_server_is_an_error():
    config({"name": "faulty", "sleep": 100}, replications=2)
    with started("run", "trial.toml", "--threads", 2, program=FAULTY) as job:
        wait_until(lambda: len(descendants(job.pid)) == 2)
        os.kill(descendants(job.pid)[0], signal.SIGKILL)
        assert job.wait(30) == 1 and "starts this rank's runs was killed" in job.stderr.read()
