"""A real SLURM cluster, in a network namespace of its own, and a user of it."""

import contextlib
import os
import shlex
import shutil
import socket
import subprocess
from pathlib import Path

from command import FAULTY, ROOT, wait_until

# mpirun takes only its own host's name for the local node.
NODES = [socket.gethostname().split(".")[0] + ending for ending in ["", "x", "y", "z"]]
# A job in the partition "urgent" preempts those in "spare", after a grace time.
SPARE_NODES = NODES[2:]
UNDER_WAY = ["RUNNING", "SIGNALING", "COMPLETING"]
MPI_SETTINGS = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_btl": "self,tcp", "OMPI_MCA_btl_tcp_if_include": "lo",
    "OMPI_MCA_oob_tcp_if_include": "lo", "PRTE_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_pml": "ob1",
}


def settings(folder):
    lines = [
        "ClusterName=uflab", "SlurmctldHost=localhost(127.0.0.1)", "SlurmUser=root",
        "AuthType=auth/none", "CredType=cred/none", "MailProg=/bin/true",
        "ProctrackType=proctrack/linuxproc", "TaskPlugin=task/none",
        "SelectType=select/cons_tres", "SelectTypeParameters=CR_CPU",
        "SlurmdParameters=config_overrides", "ReturnToService=2", "MessageTimeout=30",
        "SchedulerParameters=batch_sched_delay=0,sched_interval=1", "MinJobAge=3600",
        "PreemptType=preempt/partition_prio", "PreemptMode=REQUEUE",
        f"StateSaveLocation={folder}", f"SlurmctldPidFile={folder}/controller.pid",
        f"SlurmdSpoolDir={folder}/%n", f"TmpFS={folder}/%n", f"SlurmdPidFile={folder}/%n.pid",
        *(f"NodeName={node} NodeHostname=localhost NodeAddr=127.0.0.1 Port={7001 + k} CPUs=128 "
          "RealMemory=10000" for k, node in enumerate(NODES)),
        f"PartitionName=all Nodes={','.join(NODES[:2])} Default=YES",
        f"PartitionName=spare Nodes={','.join(SPARE_NODES)} GraceTime=600",
        f"PartitionName=urgent Nodes={','.join(SPARE_NODES)} PriorityTier=10",
    ]
    return "\n".join(lines) + "\n"


def wait_for(condition, seconds=150):
    """Looks seldom, because many cases wait side by side."""
    wait_until(condition, seconds, pause=0.4)


def script(path, body):
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_text(f"#!/bin/bash\n{body}\n")
    Path(path).chmod(0o755)
    return Path(path).absolute()


class Cluster:
    def __init__(self, folder, namespace_holder):
        self.enter = ["nsenter", "--net", f"--target={namespace_holder.pid}"]
        self.variables = {"SLURM_CONF": str(folder / "slurm.conf")}

    def start(self, *words, env=None, **options):
        return subprocess.Popen([*self.enter, *map(str, words)], text=True,
                                env={**os.environ, **self.variables, **(env or {})}, **options)

    def call(self, *words, env=None, status=0):
        with self.start(*words, env=env, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                        stderr=subprocess.PIPE) as process:
            output, self.errors = process.communicate()
        assert process.returncode == status, (words, self.errors)
        return output.strip()

    def job(self, number):
        text = self.call("scontrol", "--oneliner", "show", "job", number)
        return dict(field.split("=", 1) for field in text.split() if "=" in field)


class User:
    """Works in the current folder, with a copy of the job scripts and a program that keeps a log
    of its calls. Their paths have spaces."""

    def __init__(self, cluster):
        self.cluster, self.call, self.job = cluster, cluster.call, cluster.job
        self.jobs = Path(shutil.copytree(ROOT / "jobs", "my jobs")).absolute()
        with open(self.jobs / "site.sh", "a") as site:
            site.writelines(f"export {name}={value}\n" for name, value in MPI_SETTINGS.items())
        self.calls = Path("calls").absolute()
        self.set_program()

    def set_program(self, first=""):
        self.program = script("my bin/uflab", f'echo "$$ $*" >>{shlex.quote(str(self.calls))}\n'
                              f'{first}\nexec {shlex.quote(str(FAULTY))} "$@"')

    def calls_with(self, word):
        lines = self.calls.read_text().splitlines() if self.calls.exists() else []
        return [line for line in lines if word in line.split()]

    def submit(self, *arguments, options=("--nodes=2",), launcher="mpirun", within=(), **env):
        return self.call(*within, "sbatch", "--parsable", *options, self.jobs / "run.sbatch",
                         *arguments,
                         env={"UFLAB": str(self.program), "UFLAB_LAUNCHER": str(launcher), **env})

    def submit_array(self, *arguments, status=0, **env):
        return self.call(self.jobs / "array.sh", *arguments, status=status,
                         env={"UFLAB": str(self.program), **env}).split()

    def log(self, job):
        return "".join(path.read_text() for path in Path().rglob(f"uflab-{job}.out"))

    def wait_for_log(self, job, text):
        wait_for(lambda: text in self.log(job))

    def settled(self, job):
        """Waits until a job has ended or is requeued, and gives its record."""
        def has_settled():
            record = self.job(job)
            if record["JobState"] == "PENDING":
                return record["Restarts"] != "0" and record["Reason"] == "BeginTime"
            return record["JobState"] not in UNDER_WAY

        wait_for(has_settled)
        return self.job(job)

    def ends(self, job, status=0):
        wait_for(lambda: self.job(job)["JobState"] not in ["PENDING", *UNDER_WAY])
        assert self.job(job)["ExitCode"] == f"{status}:0", self.job(job)

    def resume(self, job):
        """Asserts that a job requeues itself, and cuts its two minutes of waiting short."""
        assert self.settled(job)["JobState"] == "PENDING"
        # With no wait at all, the nodes refuse the new launch.
        self.call("scontrol", "update", f"JobId={job}", "StartTime=now+3")


@contextlib.contextmanager
def running_cluster(folder):
    (folder / "slurm.conf").write_text(settings(folder))
    # SLURM can't look up its own address while 127.0.0.1 is the only one.
    network = "ip link set lo up && ip address add 127.0.0.2/8 dev lo && echo up && exec cat"
    with contextlib.ExitStack() as stack:
        holder = stack.enter_context(subprocess.Popen(
            ["unshare", "--net", "sh", "-c", network], stdin=subprocess.PIPE,
            stdout=subprocess.PIPE))
        assert holder.stdout.readline() == b"up\n"
        cluster = Cluster(folder, holder)
        log = stack.enter_context(open(folder / "daemons.log", "w"))
        for node in NODES:
            (folder / node).mkdir()
        for daemon in [["slurmctld", "-c"], *(["slurmd", "-N", node] for node in NODES)]:
            process = stack.enter_context(cluster.start(*daemon, "-D", stdout=log, stderr=log))
            stack.callback(process.terminate)
        wait_for(lambda: set(cluster.call("sinfo", "-hN", "-t", "idle", "-o", "%N").split())
                 == set(NODES), 60)
        try:
            yield cluster
        finally:
            cluster.call("scancel", "--user=root")
            wait_for(lambda: not cluster.call("squeue", "--noheader"))
