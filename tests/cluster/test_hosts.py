"""The farm across hosts. Each is a set of namespaces with its own address, name, temporary folder and
shared memory. Their bridge is in a namespace too, so nothing here reaches the machine's own network."""

import contextlib
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest

from processes import Run, namespace
from slurm import SEARCH_PATH
from support import load
from sweeps import ENDLESS, INTERPOLATED, POINTWISE, assert_same, journals, saved_solves, solves, the_error, unbroken

NAMES = ["alpha", "beta", "gamma"]
NETWORK = "192.0.2"  # reserved for examples


def address(name):
    return f"{NETWORK}.{NAMES.index(name) + 1}"


def host_setup(name, here):
    """The folder of the test stands for the shared file system."""
    return f"""
        PATH='{SEARCH_PATH}'
        hostname {name}
        ip link set lo up
        mount --bind '{here}/hosts' /etc/hosts
        mount -t tmpfs tmpfs /dev/shm
        mount -t tmpfs tmpfs '{here}/private'"""


@pytest.fixture
def hosts(tmp_path):
    """Gives a function that starts dbar on a list of hosts, from the first of them."""
    if not shutil.which("ip", path=SEARCH_PATH):
        pytest.skip("ip is not installed")
    Path("private").mkdir()
    Path("hosts").write_text("127.0.0.1 localhost\n" + "".join(f"{address(name)} {name}\n" for name in NAMES))
    with contextlib.ExitStack() as stack:
        switch = stack.enter_context(namespace("net", f"""
            PATH='{SEARCH_PATH}'
            ip link add switch type bridge
            ip link set switch up"""))
        made = {name: stack.enter_context(namespace("net uts ipc mount", host_setup(name, tmp_path) + f"""
            ip link add eth0 type veth peer name {name} netns {switch.pid}
            ip address add {address(name)}/24 dev eth0
            ip link set eth0 up
            {shlex.join(switch.enter)} ip link set {name} master switch up""")) for name in NAMES}
        # In place of ssh.
        Path("enter").write_text("#!/bin/sh\nhost=$1\nshift\ncase $host in\n" + "".join(
            f'{name}) exec {shlex.join(host.enter)} sh -c "$*";;\n' for name, host in made.items()) + "esac\nexit 1\n")
        Path("enter").chmod(0o755)

        def start(*words, on):
            Path("hostfile").write_text("".join(f"{name} slots={on.count(name)}\n" for name in dict.fromkeys(on)))
            settings = {"plm_rsh_agent": tmp_path / "enter", "plm_rsh_no_tree_spawn": 1, "plm": "rsh",
                        "orte_default_hostfile": tmp_path / "hostfile", "btl": "self,vader,tcp",
                        "btl_tcp_if_include": "eth0", "oob_tcp_if_include": "eth0"}
            env = {"TMPDIR": str(tmp_path / "private"), **{f"OMPI_MCA_{k}": str(v) for k, v in settings.items()}}
            return Run(*words, ranks=len(on), inside=made[on[0]], env=env, prelude='hostname > "host-$rank"')

        yield start


def placement():
    return [file.read_text().strip() for file in sorted(Path().glob("host-?"))]


def test_a_sweep_crosses_hosts(hosts):
    with hosts(*POINTWISE, "-o", "out.h5", on=NAMES) as run:
        run.finish(0)
    assert placement() == NAMES
    table = load("out.h5")
    assert_same(table, unbroken(POINTWISE))
    assert solves(table) == solves(unbroken(POINTWISE)) and np.all(table.attrs["time_solving"] > 0)


def test_a_killed_sweep_resumes_on_other_hosts(hosts):
    with hosts(*INTERPOLATED, "-o", "out.h5", on=["alpha", "beta"]) as run:
        assert run.until(lambda: len(journals()) == 2 and saved_solves())
    saved = saved_solves()
    assert placement() == ["alpha", "beta"] and not Path("out.h5").exists()
    with hosts(*INTERPOLATED, "-o", "out.h5", "--resume", on=["gamma", "beta", "beta"]) as run:
        run.finish(0)
    assert placement() == ["gamma", "beta", "beta"]
    table = load("out.h5")
    assert_same(table, unbroken(INTERPOLATED))
    assert table.attrs["solves_resumed"] == saved > 0 and solves(table) > 0


def test_an_output_on_one_hosts_own_disk_is_refused(hosts):
    with hosts(*ENDLESS, "-o", "private/out.h5", on=["alpha", "beta"]) as run:
        error = the_error(run.finish(2))
    assert "rank 1 on beta" in error and "must be shared" in error
