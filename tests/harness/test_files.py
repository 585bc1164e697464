"""What jobs and merges do to the files around them, and what they need to do it."""

import os
import resource
import shutil
import stat
import subprocess
import time
from pathlib import Path

import pandas as pd
import pytest

from command import (FAULTY, ROOT, SMALL, UFLAB, config, error_of, outcomes, started, summary,
                     table, uflab, wait_until)
from user_code import write

PSO = {"name": "pso", "iterations": 2}
OUTPUT = Path("results/trial.h5")
PARTS = Path("results/trial.h5.parts")
HOST = os.uname().nodename


def ended_process():
    with subprocess.Popen("true") as process:
        return process.pid


def test_only_the_heartbeat_of_an_ended_job_on_this_very_host_is_removed():
    PARTS.mkdir(parents=True)
    process = ended_process()
    others = {f"1-{host}-{process}-0.running" for host in [f"gpu-{HOST}", f"{HOST}-{process}"]}
    for name in [*others, f"1-{HOST}-{process}-0.running"]:
        (PARTS / name).touch()
    # Looking at this one gives an error.
    (PARTS / "loop.running").symlink_to("loop.running")
    uflab("run", config(PSO))
    assert set(os.listdir(PARTS)) == others | {"loop.running"}


@pytest.mark.parametrize("rival, status", [({}, 0), ({"sleep": 0.001}, 1)])
def test_of_another_jobs_part_only_the_runs_that_conflict_are_set_aside(rival, status):
    write("dice", "#!/bin/sh\necho open $(cat face)\n")
    for face, output in (1, OUTPUT), (2, "other.h5"):
        Path("face").write_text(str(face))
        second = {"name": "faulty", **(rival if face == 2 else {})} if rival else {
            "command": ["./dice"]}
        uflab("run", config(PSO, second, replications=2 * face), "-o", output, program=FAULTY)
    before, other = outcomes(), outcomes("other.h5")
    PARTS.mkdir()
    shutil.move("other.h5", PARTS)
    assert "What was left out is in" in uflab("merge", "-o", OUTPUT, OUTPUT, status=status).stderr
    (conflict,) = PARTS.iterdir()
    left_out = {key: run for key, run in other.items()
                if key[1] != "pso" and (rival or key in before)}
    assert outcomes(conflict) == left_out
    assert outcomes() == {key: other[key] for key in other.keys() - left_out.keys()} | before


def test_pipes_links_and_permissions_stay():
    uflab("run", config(PSO), "-o", "target.h5")
    os.chmod("target.h5", 0o600)
    os.symlink("target.h5", "link.h5")
    os.mkfifo("pipe")
    with open(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)) as reader:
        uflab("run", "trial.toml", "-o", "link.h5", "--replications", 2, "--status-file", "pipe")
        assert "state=done" in reader.read()
    assert "can't write pipe" in uflab(
        "run", "trial.toml", "-o", "link.h5", "--overwrite", "--status-file", "pipe").stderr
    assert "a pipe or a device" in error_of("merge", "-o", "pipe", "link.h5")
    assert Path("pipe").is_fifo() and Path("link.h5").is_symlink()
    assert stat.S_IMODE(os.stat("target.h5").st_mode) == 0o600

    Path("status").touch(0o640)
    os.symlink("status", "to status")
    uflab("run", "trial.toml", "--status-file", "to status")
    assert "done" in Path("status").read_text() and stat.S_IMODE(os.stat("status").st_mode) == 0o640


def test_a_status_on_standard_output_replaces_no_log():
    Path("log").write_text("earlier\n")
    with open("log", "a") as log:
        subprocess.run([UFLAB, "run", config(PSO), "--status-file", "/dev/stdout"], stdout=log)
    assert Path("log").read_text().startswith("earlier\nstate=running")
    assert "state=done" in Path("log").read_text()


@pytest.mark.parametrize("options", [[], ["--overwrite"]])
def test_a_merge_removes_what_a_killed_one_was_writing(options):
    uflab("run", config(PSO), "-o", "a.h5")
    PARTS.mkdir(parents=True)
    (PARTS / f"1-{HOST}-{ended_process()}-0.tmp").write_text("half a file")
    uflab("merge", "-o", OUTPUT, "a.h5", *options)
    assert os.listdir("results") == ["trial.h5"]


def test_a_merge_that_cannot_write_says_so_wherever_it_fails():
    uflab("run", config(PSO, replications=300), "-o", "a.h5")
    size = Path("a.h5").stat().st_size
    for limit in [0, 100, *range(5000, size, size // 7), size - 1]:
        assert "File too large" in error_of(
            "merge", "-o", OUTPUT, "a.h5", status=1,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
        assert not [path for path in Path("results").rglob("*") if path.is_file()]


def test_traces_that_outgrow_the_memory_buffer_come_back_whole():
    config({"name": "pso", "iterations": 4}, replications=20000, instances=SMALL[:1])
    for shard in range(2):
        uflab("run", "trial.toml", "--shard", f"{shard}/2", "-o", f"{shard}.h5")
    uflab("merge", "-o", OUTPUT, "1.h5", "0.h5", env={"TMPDIR": "gone"})
    assert 32 * len(table("traces")["cost"]) > 2**21
    assert outcomes() == outcomes("0.h5") | outcomes("1.h5") and len(outcomes()) == 20000


def test_a_shard_stores_its_own_pairs_and_knows_the_whole_plan(monkeypatch):
    config({**PSO, "c1": [k / 10 for k in range(30)]}, instances=[*SMALL, "gen-m-9x9-1"])
    uflab("run", "trial.toml", "--shard", "3/45", "-o", "shard.h5")
    assert table("summary", "shard.h5")["runs"] == [1] * len(table("plan", "shard.h5")["job"])
    assert sum(row["missing"] for row in summary("shard.h5")) == 90 - len(outcomes("shard.h5"))
    uflab("merge", "-o", "whole.h5", "shard.h5")
    assert len(table("plan", "whole.h5")["job"]) == 90
    monkeypatch.syspath_prepend(ROOT / "python")
    from uflab import load
    pd.testing.assert_frame_equal(load("shard.h5").summary, load("whole.h5").summary)


def test_shards_that_share_a_file_keep_one_anothers_failures():
    config({"command": ["false"]})
    for shard in range(2):
        uflab("run", "trial.toml", "--shard", f"{shard}/2", status=1)
    assert table("summary")["failed"] == [1, 1]


def test_a_shard_without_runs_hides_no_change_of_code():
    config({"name": "faulty"})
    for shard, revision in (0, "one"), (2, "two"), (1, "two"):
        uflab("run", "trial.toml", "--shard", f"{shard}/3", "-o", f"{shard}.h5", program=FAULTY,
              env={"REVISION": revision})
    assert not outcomes("2.h5")
    assert "--accept-changed-code" in error_of("merge", "-o", OUTPUT, "0.h5", "2.h5", "1.h5")


@pytest.fixture
def in_a_control_group():
    """Gives the arguments of `unshare` that show uflab the files of `limit_memory`."""
    if subprocess.run(["unshare", "-m", "true"]).returncode != 0:
        pytest.skip("this user can't make a mount namespace")
    return ["-m", "sh", "-c", 'mount --bind groups /sys/fs/cgroup; exec "$@"', "sh", UFLAB]


def limit_memory(megabytes, shared_megabytes=0):
    """Writes the files of both versions of control groups."""
    for folder, limit, prefix in (".", "max", ""), ("memory", "limit_in_bytes", "total_"):
        write(f"groups/{folder}/memory.{limit}", f"{megabytes}000000")
        write(f"groups/{folder}/memory.stat", f"{prefix}shmem {shared_megabytes}000000")


def test_the_memory_check_counts_python_and_files_in_memory(in_a_control_group):
    write("a.py", "def search(instance, run): run.evaluate([1] * instance.sites)")
    config({"python": "a.py:search"}, instances=["gen-euclidean-1000x1000-1"], replications=4)

    def run(threads, shared_megabytes, status):
        limit_memory(130, shared_megabytes)
        return uflab(*in_a_control_group, "run", "trial.toml", "--overwrite", "--threads", threads,
                     program="unshare", status=status).stderr

    run(1, 0, status=0)
    assert "a Python process for each of 4 threads" in run(4, 0, status=2)
    assert "only 50 MB is at hand" in run(1, 80, status=2)


def test_a_passing_lack_of_memory_costs_no_run(in_a_control_group):
    write("solver", "#!/bin/sh\ntouch begun; until [ -e go ]; do sleep 0.05; done; echo open 1\n")
    config({"command": ["./solver"]}, instances=[f"gen-euclidean-900x900-{k}" for k in (1, 2)])
    limit_memory(500)
    arguments = [*in_a_control_group, "run", "trial.toml", "--threads", 1]
    with started(*arguments, program="unshare") as job:
        wait_until(Path("begun").exists)
        limit_memory(1)
        Path("go").touch()
        time.sleep(0.7)
        limit_memory(500)
        assert job.wait(60) == 0
    assert len(outcomes()) == 2


def test_the_shell_of_a_step_with_many_tasks_runs_one_rank():
    step = {"SLURM_JOB_ID": "1", "SLURM_STEP_ID": "0", "SLURM_STEP_NUM_TASKS": "8",
            "SLURM_NTASKS": "8", "SLURM_PROCID": "0", "SLURM_PTY_PORT": "1", "SLURM_NODELIST": HOST}
    assert "runs as one rank" in uflab("run", config(PSO), env=step).stderr
    assert table("jobs")["ranks"] == [1]


def test_a_job_forgets_the_binding_of_an_outer_one():
    names = ["SLURM_MEM_BIND", "SLURM_MEM_BIND_TYPE", "SLURM_GPU_BIND", "SLURM_TRES_BIND"]
    left = subprocess.check_output(
        ["bash", "-c", 'source "$0"; forget_outer_job; env', ROOT / "jobs/common.sh"], text=True,
        env=dict.fromkeys([*names, "SLURM_JOB_ID"], "1"))
    assert "SLURM_JOB_ID" in left and "BIND" not in left
