"""Cases of run.sbatch, for test_slurm.py."""

import os
import signal
import time
from functools import partial
from pathlib import Path

from command import (FAULTY, config, is_alive, outcomes, rank_of, saved_runs,
                     signal_with_descendants, table, uflab)
from slurm_cluster import MPI_SETTINGS, SPARE_NODES, script, wait_for

CASES = {}
QUICK = {"name": "pso", "iterations": 20}
SLOW = {"name": "faulty", "sleep": 0.25}
ENDLESS = {"name": "faulty", "sleep": 100}


def case(function):
    CASES[function.__name__] = function


def case_for_each_launcher(function):
    for launcher in ["mpirun", "srun"]:
        CASES[f"{function.__name__}-{launcher}"] = partial(function, launcher=launcher)


def assert_complete(path="trial.toml", *options):
    uflab("run", path, *options, "--threads", 32, "-o", "whole.h5", program=FAULTY)
    assert outcomes() == outcomes("whole.h5")
    assert not list(Path().glob(".uflab*"))


def old_results():
    uflab("run", config({"name": "tabu", "iterations": 5}, path="old.toml"))
    return outcomes()


def process_of(user, rank):
    (process,) = [pid for pid in (int(call.split()[0]) for call in user.calls_with("run"))
                  if is_alive(pid) and rank_of(pid) == rank]
    return process


def shape():
    return table("jobs")["ranks"][-1], table("jobs")["threads"][-1]


@case_for_each_launcher
def the_warning_stops_and_requeues_and_overwrite_happens_once(user, launcher):
    if launcher == "mpirun":
        # As Intel's is: a shell script that neither passes signals on nor survives them.
        launcher = script("my bin/mpirun", 'mpirun "$@"\nexit $?')
    job = user.submit(config(SLOW, replications=120), "--overwrite", launcher=launcher,
                      SQUEUE_PARTITION="urgent", SQUEUE_STATES="PD", SLURM_ARRAY_JOB_ID="9999",
                      SLURM_ARRAY_TASK_ID="7")
    wait_for(saved_runs)
    user.call("scancel", "--batch", "--signal=USR1", job)
    user.settled(job)
    assert "stopped early" in user.log(job) and 0 < len(outcomes()) < 240
    user.resume(job)
    user.ends(job)
    assert set(table("runs")["job"]) == {0, 1} and not user.calls_with("--dry-run")
    assert "abort" not in user.log(job).lower() and "non-zero" not in user.log(job)
    assert_complete()


@case_for_each_launcher
def scancel_saves_and_resubmitting_completes(user, launcher):
    path = config(SLOW, path="a $b c.toml", replications=120)
    job = user.submit(path, launcher=launcher)
    wait_for(saved_runs)
    user.call("scancel", job)
    assert user.settled(job)["Restarts"] == "0" and 0 < saved_runs() < 240
    job = user.submit(path, launcher=launcher, options=["--ntasks=2", "--cpus-per-task=8"])
    user.ends(job)
    jobs = table("jobs")
    assert (jobs["ranks"], jobs["threads"], jobs["slurm_job_id"][1]) == ([2, 2], [2, 8], job)
    assert_complete(path)


@case_for_each_launcher
def a_job_that_is_preempted_in_its_first_run_is_requeued(user, launcher):
    node = f"--nodelist={SPARE_NODES[launcher == 'srun']}"
    job = user.submit(config(ENDLESS), launcher=launcher,
                      options=["--partition=spare", node, "--ntasks=2"])
    user.wait_for_log(job, "to do")
    user.call("sbatch", "--partition=urgent", node, "--exclusive", "--wrap=true")
    record = user.settled(job)
    assert (record["JobState"], record["Restarts"]) == ("PENDING", "1")
    assert "preempted; requeueing" in user.log(job) and "once more" not in user.log(job)
    user.call("scancel", job)


@case_for_each_launcher
def a_launch_that_dies_is_repeated_without_overwrite(user, launcher):
    old_results()
    job = user.submit(config(SLOW, replications=60), "--overwrite", "--redo", "faulty",
                      launcher=launcher)
    wait_for(lambda: saved_runs() > 2)
    # Under srun, rank 0 may outlive another rank for long enough to stop, as in the next case.
    os.kill(process_of(user, 0 if launcher == "srun" else 1), signal.SIGKILL)
    user.ends(job)
    assert (len(user.calls_with("run")), len(user.calls_with("--overwrite"))) == (4, 2)
    assert user.calls_with("--redo") == user.calls_with("--overwrite")
    assert set(table("runs")["job"]) == {0, 1}
    assert_complete()


@case
def a_job_that_srun_stops_for_a_killed_rank_is_requeued(user):
    """With a timeout below SLURM's KillWait, rank 0 saves and stops before it is killed too."""
    job = user.submit(config(ENDLESS), "--rank-timeout", 8, launcher="srun")
    user.wait_for_log(job, "to do")
    os.kill(process_of(user, 1), signal.SIGKILL)
    record = user.settled(job)
    assert (record["JobState"], record["Restarts"]) == ("PENDING", "1")
    assert "finished 0 runs" in user.log(job)
    user.call("scancel", job)


def hang(user, rank):
    """Stops a rank, as if its node had hung."""
    signal_with_descendants(process_of(user, rank), signal.SIGSTOP)


@case_for_each_launcher
def a_job_with_a_hung_rank_is_requeued_or_finished(user, launcher):
    job = user.submit(config(SLOW, replications=100), "--rank-timeout", 8, launcher=launcher)
    wait_for(saved_runs)
    hang(user, 1)
    user.call("scancel", "--batch", "--signal=USR1", job)
    user.resume(job)
    saved = saved_runs()
    wait_for(lambda: saved_runs() > saved)
    hang(user, 1)
    user.ends(job)
    assert user.log(job).count("warning: rank 1 on") == 2 and "once more" not in user.log(job)
    assert_complete()


@case_for_each_launcher
def a_launch_whose_rank_0_hangs_is_repeated(user, launcher):
    job = user.submit(config(SLOW, replications=40), "--rank-timeout", 8, launcher=launcher)
    wait_for(saved_runs)
    hang(user, 0)
    user.ends(job)
    assert "error: rank 0 on" in user.log(job) and "once more" in user.log(job)
    assert_complete()


@case
def a_job_that_is_suspended_whole_loses_no_rank(user):
    job = user.submit(config(SLOW, replications=60), "--rank-timeout", 8, launcher="srun")
    wait_for(saved_runs)
    user.call("scontrol", "suspend", job)
    time.sleep(15)
    assert saved_runs() < 120
    user.call("scontrol", "resume", job)
    user.ends(job)
    assert "silent" not in user.log(job) and len(table("jobs")["id"]) == 1
    assert_complete()


@case
def no_rank_gets_a_message_before_its_mpi_has_started(user):
    """With SLURM 22.05's own choice of fence, this case nearly always sees a crash."""
    path = config(QUICK)
    for _ in range(6):
        job = user.submit(path, "--dry-run", launcher="srun",
                          options=["--nodes=2", "--ntasks=16", "--distribution=cyclic"])
        user.ends(job)
        assert "srun: error" not in user.log(job) and "once more" not in user.log(job)


@case
def a_launcher_that_never_ends_holds_no_job(user):
    stuck = script("my bin/mpirun", 'mpirun "$@"\nexec sleep 1000')
    job = user.submit(config(QUICK), launcher=stuck)
    user.ends(job)
    assert "the launcher still runs" in user.log(job)


@case
def overwrite_is_kept_until_a_launch_has_begun(user):
    before = old_results()
    user.set_program('[[ -e ready ]] || exec sleep 100')
    # The count is an outer job's.
    job = user.submit(config(QUICK), "--overwrite", options=[], SLURM_RESTART_COUNT="3")
    wait_for(lambda: user.calls_with("run"))
    user.call("scontrol", "requeue", job)
    user.settled(job)
    assert outcomes() == before
    # After the requeue, the first launch dies before it has begun.
    user.set_program('[[ -e died ]] || { touch died; kill -KILL $$; }')
    user.resume(job)
    user.ends(job)
    assert len(user.calls_with("--overwrite")) == 3 and shape() == (1, 2)
    assert_complete()


@case
def errors_are_final_and_there_is_no_third_launch(user):
    def launches(*arguments, status, **env):
        user.calls.unlink(missing_ok=True)
        job = user.submit(*arguments, options=[], **env)
        user.ends(job, status)
        assert user.job(job)["Restarts"] == "0" and not list(Path().glob(".uflab*"))
        return len(user.calls_with("run"))

    config({"name": "faulty"}, replications=10)
    assert launches("absent.toml", status=2) == 1
    assert launches("trial.toml", "--no-such-option", status=2) == 1
    assert launches("trial.toml", "--dry-run", status=0) == 1
    assert launches("trial.toml", status=1, FAULT="throw") == 1
    # As srun does when it can't start MPI.
    user.set_program("exit 0")
    assert launches("trial.toml", status=1) == 2


@case_for_each_launcher
def tasks_per_node_and_a_clean_environment(user, launcher):
    Path("else where").mkdir()
    config(QUICK, path="else where/trial.toml")
    export = "--export=NONE" if launcher == "srun" else "--export=UNRELATED=1"
    job = user.submit(f"UFLAB={user.program}", f"UFLAB_LAUNCHER={launcher}", "run", "trial.toml",
                      options=["--nodes=2", "--ntasks-per-node=3", "--chdir=else where", export])
    user.ends(job)
    os.chdir("else where")
    assert shape() == (6, 2)
    assert_complete()


@case_for_each_launcher
def a_job_from_inside_a_step_is_not_misled(user, launcher):
    first_task = script("first", '[[ $SLURM_PROCID != 0 ]] || exec "$@"')
    step = ["srun", "--mpi=pmix", "--ntasks=3", "--ntasks-per-node=3", "--mem=100", first_task]
    job = user.submit(config(QUICK), launcher=launcher, within=step, SQUEUE_PARTITION="urgent",
                      options=["--nodes=2", "--mem-per-cpu=10"])
    user.ends(job)
    assert shape() == (2, 2) and "once more" not in user.log(job)
    assert_complete()


@case
def the_program_is_not_misled_by_a_shell_that_srun_started(user):
    config(QUICK)
    twice = script("twice", f'for k in 1 2; do "{FAULTY}" run trial.toml --overwrite || exit; done')
    user.call("srun", "--mpi=pmix", twice, env=MPI_SETTINGS)
    first_task = script("first", '[[ $SLURM_PROCID != 1 ]] || exec "$@"')
    for plug_in in ["pmix", "none"]:
        job = user.call("srun", f"--mpi={plug_in}", "--ntasks=2", first_task, "sbatch",
                        "--parsable", "--ntasks=1", "--output=uflab-%j.out", twice,
                        env=MPI_SETTINGS)
        user.ends(job)
        assert user.log(job).count("finished 2 runs") == 2 and "alone" not in user.log(job)


@case
def the_shell_of_a_step_is_one_rank_and_a_script_is_many(user):
    config(QUICK)
    run = f'"{FAULTY}" run trial.toml --overwrite'
    # srun gives a task a terminal only if it has one itself.
    for ranks, task in (1, f"--norc -i -c '[[ -t 0 ]] && {run}; true'"), (2, f"-c '{run}; true'"):
        step = f"srun --mpi=pmix --ntasks=2 --pty bash {task}"
        user.call("script", "-qec", step, "/dev/null", env=MPI_SETTINGS)
        assert table("jobs")["ranks"] == [ranks]


@case
def a_launch_that_finishes_no_run_is_not_requeued(user):
    job = user.submit(config(ENDLESS), "--max-seconds", 1, launcher="srun")
    user.ends(job, 75)
    assert "finished no run" in user.log(job)


@case
def a_proof_is_requeued_and_goes_on(user):
    job = user.submit("prove", "gen-kg-a-400x400-1", "-o", "p.h5", "--threads", 1,
                      "--max-seconds", 8, "--set", "local_search=false")
    user.resume(job)
    (nodes,) = table("proofs", "p.h5")["nodes"]
    wait_for(lambda: user.log(job).count("requeueing") == 2)
    user.call("scancel", job)
    assert "resuming the proof" in user.log(job) and table("proofs", "p.h5")["nodes"][0] > nodes > 0


@case
def the_first_argument_chooses_the_command_unless_it_is_a_file(user):
    user.set_program('[[ $1 == run ]] || { echo state=done >"$3"; exit; }')
    for words in [["prove", "cap71", "-o", "p.h5"], ["tune", "t.toml", "--trials", "9"]]:
        user.ends(user.submit(*words, options=[]))
        (call,) = user.calls_with(words[0])
        assert call.split()[1] == words[0] and call.endswith(" ".join(words[1:]))
    user.ends(user.submit(config(QUICK, path="tune"), options=[]))
    assert_complete("tune")
