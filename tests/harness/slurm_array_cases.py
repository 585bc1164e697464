"""Cases of array.sh and merge.sbatch, for test_slurm.py."""

import os
import re
import shutil
from pathlib import Path

from command import FAULTY, config, outcomes, saved_runs, table, uflab
from slurm_cluster import script, wait_for
from slurm_job_cases import QUICK, SLOW, assert_complete, old_results

CASES = {}


def case(function):
    CASES[function.__name__] = function


def runs_done_by(user, array):
    return sum(map(int, re.findall(r"finished (\d+) run", user.log(f"{array}_*"))))


def set_sbatch(body):
    """A site's wrapper of sbatch, as variables for array.sh."""
    path = script("site/sbatch", f"sbatch={shutil.which('sbatch')}\n{body}")
    return {"PATH": f"{path.parent}:{os.environ['PATH']}"}


@case
def a_growing_array_does_only_the_new_runs(user):
    config(QUICK, {"name": "tabu", "iterations": 20}, replications=32)
    array, merge = user.submit_array("--time=10", "--", 3, "trial.toml")
    user.ends(merge)
    assert "ARPE" in user.log(merge) and len(table("jobs")["id"]) == 3
    # Once before submitting, and once to count what is missing.
    assert runs_done_by(user, array) == 128 and len(user.calls_with("--query")) == 2
    for shards, replications, new in [(3, 40, 32), (2, 41, 4), (2, 41, 0)]:
        array, merge = user.submit_array(shards, "trial.toml", "--replications", replications)
        user.ends(merge)
        assert runs_done_by(user, array) == new and "ARPE" in user.log(merge)
    assert os.listdir("results") == ["trial.h5"]
    assert_complete("trial.toml", "--replications", 41)


@case
def a_task_requeues_alone_and_the_merge_waits_for_it(user):
    array, merge = user.submit_array(2, config(SLOW, replications=100))
    # The last task has the array's own id.
    wait_for(lambda: any(map(saved_runs, (str(parts).removesuffix(".parts")
                                          for parts in Path().glob("results/*/*/1.h5.parts")))))
    user.call("scancel", "--batch", "--signal=USR1", f"{array}_1")
    user.resume(f"{array}_1")
    user.ends(merge)
    assert [user.job(f"{array}_{task}")["Restarts"] for task in [0, 1]] == ["0", "1"]
    assert_complete()


@case
def settings_reach_the_jobs_whatever_is_exported(user):
    Path("my data").mkdir()
    uflab("data", "convert", "gen-m-9x9-1", "--to", "orlib", "-o", "my data/mine.txt")
    Path("else where").mkdir()
    config(QUICK, path="else where/trial.toml", instances=["mine"], replications=6)
    for options, env in [([], {"SBATCH_EXPORT": "NONE"}), (["--export=UNRELATED=1"], {})]:
        array, merge = user.submit_array(
            *options, "--chdir", "else where", "--", 2, "trial.toml", "-o", "my runs.h5",
            "--overwrite", UFLAB_DATA="my data", UFLAB_LAUNCHER="srun", **env)
        user.ends(merge)
        assert runs_done_by(user, array) == len(outcomes("else where/my runs.h5")) == 6


@case
def the_arrays_own_options_dont_reach_the_merging_job(user):
    config(QUICK, replications=3)
    # With several clusters, which need a database, sbatch names the one that it chose.
    site = set_sbatch('echo "$*" >>submitted; echo Welcome\n'
                      'for a; do shift; [[ $a == --clusters=* ]] || set -- "$@" "$a"; done\n'
                      'echo "$($sbatch "$@");west"')
    _, merge = user.submit_array("--array=0-2%1", "--clusters=east,west", "--nodes=2",
                                 "--ntasks-per-node=1", "--wait", "--", 3, "trial.toml",
                                 SBATCH_ARRAY_INX="0-4", **site)
    record = user.job(merge)
    assert record["JobState"] == "COMPLETED" and record["NumCPUs"] == "1"
    assert "ArrayTaskId" not in record and len(user.calls_with("merge")) == 1
    assert re.findall(r"--clusters=(\S+)", Path("submitted").read_text()) == ["east,west", "west"]
    assert table("jobs")["ranks"] == [2, 2, 2]
    assert_complete()


@case
def overwrite_deletes_nothing_before_the_new_runs_are_saved(user):
    before = old_results()
    arguments = [config(QUICK, replications=2), "--overwrite"]
    user.submit_array(2000, *arguments, status=1)
    assert "nothing is submitted" in user.cluster.errors and os.listdir("results") == ["trial.h5"]

    one_job_only = set_sbatch('[[ $* != *merge.sbatch* ]] && $sbatch "$@" | tee submitted')
    user.submit_array("--hold", "--", 2, *arguments, status=1, **one_job_only)
    assert user.job(Path("submitted").read_text().strip())["JobState"] == "CANCELLED"

    array, merge = user.submit_array("--hold", "--", 2, *arguments)
    user.call("scancel", array)
    user.ends(merge, 1)
    assert outcomes() == before

    user.ends(user.submit_array(2, *arguments)[1])
    assert os.listdir("results") == ["trial.h5"]
    assert_complete()


@case
def an_array_redoes_one_algorithm_and_reuses_a_renamed_one(user):
    tabu = {"name": "tabu", "iterations": 20}
    uflab("run", config(QUICK, tabu, replications=4), program=FAULTY)
    path = config({**QUICK, "label": "renamed"}, {**tabu, "iterations": 9}, replications=4)
    array, merge = user.submit_array(2, path, "--redo", "tabu")
    user.ends(merge)
    assert runs_done_by(user, array) == 8 and table("algorithms")["label"] == ["renamed", "tabu"]
    assert_complete()


@case
def failed_and_unmerged_shards_keep_their_runs(user):
    config({"name": "faulty"}, replications=12)
    _, merge = user.submit_array(2, "trial.toml", FAULT="throw")
    user.ends(merge, 75)
    failed = 24 - len(outcomes())
    assert 0 < failed < 24 and f"{failed} runs are missing" in user.log(merge)

    user.set_program('[[ $1 != merge ]] || exit 1')
    array, merge = user.submit_array(2, "trial.toml")
    user.ends(merge, 1)
    assert runs_done_by(user, array) == failed and len(outcomes()) == 24 - failed

    user.set_program()
    array, merge = user.submit_array(3, "trial.toml", SQUEUE_PARTITION="urgent")
    user.ends(merge)
    assert runs_done_by(user, array) == 0 and os.listdir("results") == ["trial.h5"]
    assert_complete()


@case
def shards_that_lie_in_the_shards_folder_itself_count(user):
    uflab("run", config(QUICK, replications=4), "--shard", "0/2", "-o",
          "results/trial.h5.shards/0.h5", program=FAULTY)
    array, merge = user.submit_array(1, "trial.toml")
    user.ends(merge)
    assert runs_done_by(user, array) == 4
    assert_complete()
