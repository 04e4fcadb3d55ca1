"""A real Slurm of one node, which listens only on the loopback of its own network namespace."""

import contextlib
import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest

from processes import PATIENCE, namespace, wait_until

# Jobs in `urgent` pre-empt those in `normal` at once, and those in `graceful` after a warning.
CONFIGURATION = """\
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
SlurmdParameters=config_overrides
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
PreemptType=preempt/partition_prio
PreemptMode=REQUEUE
MessageTimeout=60
LaunchParameters=use_interactive_step
NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=normal Nodes={host} Default=YES
PartitionName=graceful Nodes={host} GraceTime=600
PartitionName=urgent Nodes={host} PriorityTier=2
"""

SEARCH_PATH = os.environ["PATH"] + ":/usr/sbin:/sbin"


class Slurm:
    def __init__(self, enter, folder):
        self.enter = enter
        # The tests may themselves be running in somebody's job, or beside a real cluster's settings.
        self.env = {name: value for name, value in os.environ.items()
                    if not name.startswith(("SLURM", "SBATCH", "SQUEUE", "SCANCEL", "DBAR"))}
        self.env.update(PATH=SEARCH_PATH, SLURM_CONF=f"{folder}/slurm.conf", OMPI_MCA_oob_tcp_if_include="lo",
                        OMPI_MCA_hwloc_base_binding_policy="none")

    def run(self, *words, env=None, check=True):
        done = subprocess.run([*self.enter, *map(str, words)], env={**self.env, **(env or {})}, text=True,
                              capture_output=True, timeout=PATIENCE)
        assert done.returncode == 0 or not check, done.stderr
        return done.stdout.strip()

    def submit(self, *words, via="sbatch", **settings):
        """Submits a template; the settings become its DBAR_ variables."""
        options = ["--parsable", "--output=%j.log"]
        line = [*options, *words] if via == "sbatch" else [*words, *options]
        return self.run(via, *line, env={f"DBAR_{name.upper()}": str(value) for name, value in settings.items()})

    def field(self, job, name):
        return self.run("squeue", "--noheader", "--states=all", "--jobs", job, "--Format", name)

    def settle(self, job):
        """Waits until the job no longer runs; returns its state and how often it was requeued."""
        def settled():
            state, restarts = self.field(job, "State,RestartCnt").split()
            resting = state != "PENDING" or int(restarts) > 0
            return state not in ("RUNNING", "COMPLETING") and resting and (state, int(restarts))
        return wait_until(settled, pause=0.05)

    def finish(self, job):
        """Skips the two minutes for which Slurm holds a requeued job, and returns its final state."""
        # The node refuses a job that starts again within the second in which it ended.
        self.run("scontrol", "update", f"JobId={job}", "StartTime=now+1")
        wait_until(lambda: self.field(job, "State") != "PENDING", pause=0.05)
        return self.settle(job)[0]

    def clear(self):
        self.run("scancel", "--user=root")
        wait_until(lambda: not self.run("squeue", "--noheader"), pause=0.05)


@contextlib.contextmanager
def daemon(slurm, folder, *words):
    with open(folder / f"{words[0]}.log", "w") as log, \
            subprocess.Popen([*slurm.enter, *words], env=slurm.env, stdout=log, stderr=log) as process:
        try:
            yield
        finally:
            process.terminate()


@contextlib.contextmanager
def one_node_slurm():
    for program in ("munged", "slurmctld", "slurmd", "sbatch", "ip"):
        if not shutil.which(program, path=SEARCH_PATH):
            pytest.skip(f"{program} is not installed")
    with contextlib.ExitStack() as stack:
        # The second address makes the resolver count IPv4 as configured.
        network = stack.enter_context(
            namespace("net", f"PATH='{SEARCH_PATH}'; ip link set lo up; ip addr add 127.0.0.2/8 dev lo"))
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm-", dir="/tmp")))
        folder.chmod(0o755)  # munged insists that everyone can reach its socket
        host = socket.gethostname().split(".")[0]
        (folder / "slurm.conf").write_text(CONFIGURATION.format(host=host, folder=folder))
        slurm = Slurm(network.enter, folder)
        slurm.run("mungekey", "--create", "--keyfile", folder / "munge.key")
        files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")]
        stack.enter_context(daemon(slurm, folder, "munged", "--foreground", f"--socket={folder}/munge.socket", *files))
        wait_until((folder / "munge.socket").exists)
        stack.enter_context(daemon(slurm, folder, "slurmctld", "-D", "-c"))
        stack.enter_context(daemon(slurm, folder, "slurmd", "-D"))
        wait_until(lambda: slurm.run("sinfo", "--noheader", "--format=%t", check=False) == "idle", pause=0.05)
        yield slurm
