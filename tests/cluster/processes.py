"""Runs that a test watches and disturbs, and private namespaces to run them in."""

import contextlib
import os
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

from support import DBAR, command

PATIENCE = 240

# Ranks that share no memory, as on two nodes.
TCP = {"OMPI_MCA_btl": "self,tcp", "OMPI_MCA_btl_tcp_if_include": "lo", "OMPI_MCA_oob_tcp_if_include": "lo"}


def wait_until(condition, pause=0.002):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(pause)
    return value


def send(pids, number):
    for pid in pids:
        with contextlib.suppress(ProcessLookupError):
            os.kill(pid, number)


def process_status(pid):
    return dict(line.split(":\t", 1) for line in Path(f"/proc/{pid}/status").read_text().splitlines())


@contextlib.contextmanager
def frozen(pids):
    """Holds ranks still, so that they cannot finish before the test has had its turn."""
    send(pids, signal.SIGSTOP)
    try:
        wait_until(lambda: all(process_status(pid)["State"].startswith("T") for pid in pids))
        yield
    finally:
        send(pids, signal.SIGCONT)


class Wrapper:
    """A script that stands in for dbar. Each rank notes its process id, runs the prelude, and becomes dbar."""

    def __init__(self, prelude=""):
        self.path = Path(tempfile.mkdtemp(prefix="ranks-", dir=".")).resolve() / "dbar"
        self.path.write_text(f'#!/bin/bash\n: > "${{0%/*}}/pid-$$"\nrank=${{PMIX_RANK:-0}}\n{prelude}\n'
                             f'exec "{DBAR}" "$@"\n')
        self.path.chmod(0o755)

    def pids(self):
        return [int(file.name[4:]) for file in self.path.parent.glob("pid-*")]


class Run:
    """dbar in the background. Leaving the `with` block ends it."""

    def __init__(self, *words, ranks=None, prelude="", env=None, inside=None):
        self.wrapper = Wrapper(prelude)
        # Through a pipe, since a limit on the size of files would cut a log short.
        self.process = subprocess.Popen(
            [*(inside.enter if inside else []), *command(*words, ranks=ranks, program=self.wrapper.path)],
            stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, env={**os.environ, **(env or {})})

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.process.poll() is None:
            self.kill()

    def until(self, condition):
        """Waits for the condition; false if the run ends first."""
        wait_until(lambda: condition() or self.process.poll() is not None, pause=0.0005)
        return self.process.poll() is None

    def kill(self):
        send(self.wrapper.pids(), signal.SIGKILL)
        try:
            self.process.communicate(timeout=10)
        except subprocess.TimeoutExpired:  # mpirun may not get over ranks that die as they start or end
            self.process.kill()
            self.process.wait()

    def finish(self, status):
        """Checks the exit status, and returns what was printed."""
        stderr = self.process.communicate(timeout=PATIENCE)[1]
        assert self.process.returncode == status, stderr
        return stderr


@contextlib.contextmanager
def namespace(kind, setup):
    """New namespaces (such as "net mount"), prepared by shell commands. The holder's .enter runs a command there."""
    if os.geteuid() != 0:
        pytest.skip(f"a {kind} namespace needs root")
    options = [f"--{word}" for word in kind.split()]
    with subprocess.Popen(["unshare", *options, "sh", "-ec", f"{setup}\necho ready\nread -r _"], text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as holder:
        answer = holder.stdout.readline().strip()
        if answer != "ready":
            pytest.skip(f"no {kind} namespace can be set up here: {answer}")
        holder.enter = ["nsenter", f"--target={holder.pid}", *options, *(["--wd"] if "mount" in kind else [])]
        yield holder
