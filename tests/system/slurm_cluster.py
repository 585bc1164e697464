"""A real SLURM cluster of two nodes, in a network namespace of its own."""

import contextlib
import os
import socket
import subprocess

from harness import wait_until

# mpirun takes only its own host's name for the local node.
NODES = [socket.gethostname().split(".")[0] + ending for ending in ["", "z"]]


def settings(folder):
    lines = [
        "ClusterName=uflab", "SlurmctldHost=localhost(127.0.0.1)", "SlurmUser=root",
        "AuthType=auth/none", "CredType=cred/none", "MailProg=/bin/true",
        "ProctrackType=proctrack/linuxproc", "TaskPlugin=task/none",
        "SelectType=select/cons_tres", "SelectTypeParameters=CR_CPU",
        "SlurmdParameters=config_overrides", "ReturnToService=2",
        "SchedulerParameters=batch_sched_delay=0,sched_interval=1",
        f"StateSaveLocation={folder}", f"SlurmctldPidFile={folder}/controller.pid",
        f"SlurmdSpoolDir={folder}/%n", f"TmpFS={folder}/%n", f"SlurmdPidFile={folder}/%n.pid",
        *(f"NodeName={node} NodeHostname=localhost NodeAddr=127.0.0.1 Port={7001 + k} CPUs=8"
          for k, node in enumerate(NODES)),
        "PartitionName=all Nodes=ALL Default=YES",
    ]
    return "\n".join(lines) + "\n"


class Cluster:
    def __init__(self, folder, namespace_holder):
        self.enter = ["nsenter", "--net", f"--target={namespace_holder.pid}"]
        self.variables = {
            "SLURM_CONF": str(folder / "slurm.conf"), "OMPI_MCA_btl": "self,tcp",
            "OMPI_MCA_btl_tcp_if_include": "lo", "OMPI_MCA_oob_tcp_if_include": "lo",
        }

    def start(self, *words, env=None, **options):
        return subprocess.Popen([*self.enter, *map(str, words)], text=True,
                                env={**os.environ, **self.variables, **(env or {})}, **options)

    def call(self, *words, env=None):
        with self.start(*words, env=env, stdout=subprocess.PIPE) as process:
            output = process.stdout.read()
        assert process.returncode == 0, words
        return output.strip()

    def job(self, number):
        text = self.call("scontrol", "--oneliner", "show", "job", number)
        return dict(field.split("=", 1) for field in text.split() if "=" in field)

    def wait_for_empty_queue(self):
        wait_until(lambda: not self.call("squeue", "--noheader"), 120)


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
        wait_until(lambda: cluster.call("sinfo", "-h", "-t", "idle", "-o", "%D") == "2")
        try:
            yield cluster
        finally:
            cluster.call("scancel", "--user=root")
            cluster.wait_for_empty_queue()
