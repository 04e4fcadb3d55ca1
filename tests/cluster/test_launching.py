"""dbar and its Python package, however they are started: by srun, salloc, sbatch and mpirun, and from scripts."""

import os
import pty
import re
import subprocess
import sys
import termios
from pathlib import Path

import pytest

from install.checkout import made_once
from processes import PATIENCE
from python.conftest import install_with_pip
from slurm import one_node_slurm
from support import DBAR, dbar, load
from sweeps import the_error

SWEEP = "dbar sweep --q 1 --k 1,2 --quiet"
R_AT_1 = 0.5965382667152
PMIX, MPIRUN = "srun --mpi=pmix", "mpirun"


@pytest.fixture(scope="module")
def slurm():
    with one_node_slurm() as started:
        started.env["PATH"] = f"{DBAR.parent}:{started.env['PATH']}"
        yield started


def shell(slurm, line, status=0, **options):
    """Returns all that it printed."""
    done = subprocess.run([*slurm.enter, "bash", "-c", line], env=slurm.env, text=True, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, timeout=PATIENCE, **{"stdin": subprocess.DEVNULL, **options})
    assert done.returncode == status and "MPI_Init" not in done.stdout, done.stdout
    return done.stdout


def script(*lines):
    Path("script").write_text("\n".join(["#!/bin/bash -e", "task=${PMIX_RANK:-$SLURM_PROCID}", *lines, ""]))
    Path("script").chmod(0o755)
    return "./script"


def ranks_of(path):
    table = load(path)
    assert abs(table.R[0] - R_AT_1) < 1e-12
    return table.attrs["ranks"]


@pytest.mark.parametrize("launcher", ["srun -n1", "srun -n1 --mpi=pmi2", f"{PMIX} -n1", f"{MPIRUN} -n 1",
                                      "sbatch --wait -n2 -o log", f"salloc -n1 {MPIRUN} -n 1"])
def test_one_task_may_call_as_often_as_it_likes(slurm, launcher):
    calls = script(f"{SWEEP} -o a.h5", f"{SWEEP} -o b.h5 --method fundamental", "dbar export a.h5 > a.csv")
    shell(slurm, f"{launcher} {calls}")
    assert ranks_of("a.h5") == ranks_of("b.h5") == 1 and "0.59653826671" in Path("a.csv").read_text()


@pytest.mark.parametrize("line, ranks", [
    (f"srun -n1 {SWEEP} -o a.h5", 1), (f"srun -n1 bash -c '{SWEEP} -o a.h5'", 1),
    (f"{PMIX} -n2 sh -c '{SWEEP} -o a.h5; exit $?'", 2), (f"{MPIRUN} -n 2 env X=1 {SWEEP} -o a.h5", 2),
    (f"{MPIRUN} -n 2 timeout 200 bash -c 'time {SWEEP} -o a.h5'", 2),
    (f"{PMIX} -n1 -c2 {MPIRUN} --oversubscribe -n 2 {SWEEP} -o a.h5", 2)],
    ids=["srun", "srun bash", "srun sh", "mpirun env", "mpirun time", "mpirun in a step"])
def test_wrappers_give_one_run(slurm, line, ranks):
    shell(slurm, line)
    assert ranks_of("a.h5") == ranks


@pytest.mark.parametrize("opener, parallel", [("salloc -n2", PMIX), ("srun -n2 --pty bash --norc", None),
                                              (f"{PMIX} -n2 --pty bash --norc", None)])
def test_an_interactive_shell(slurm, opener, parallel):
    calls = [f"{SWEEP} -o a.h5", f"{SWEEP} -o b.h5", *([f"{parallel} {SWEEP} -o c.h5"] if parallel else [])]
    keyboard, terminal = pty.openpty()
    os.write(keyboard, f"unset HISTFILE; {' && '.join(calls)}; exit\n".encode())
    termios.tcsetwinsize(terminal, (24, 80))
    shell(slurm, f"SHELL=/bin/bash setsid --wait --ctty {opener} >&0", stdin=terminal)
    os.close(keyboard)
    os.close(terminal)
    assert ranks_of("a.h5") == ranks_of("b.h5") == 1
    assert not parallel or ranks_of("c.h5") == 2


@pytest.mark.parametrize("launcher", ["srun -n2", "srun -n2 --mpi=pmi2"])
def test_tasks_that_cannot_meet_are_refused(slurm, launcher):
    assert "srun --mpi=pmix" in shell(slurm, f"{launcher} {SWEEP} -o a.h5", status=2)
    assert os.listdir() == []


def test_the_launcher_of_another_mpi_is_refused():
    done = dbar(*SWEEP.split()[1:], "-o", "a.h5", status=2, env={"PMI_RANK": "1", "PMI_SIZE": "2"})
    assert "the MPI that dbar was built with" in done.stderr and os.listdir() == []


@pytest.mark.parametrize("launcher", [PMIX, MPIRUN])
def test_a_script_of_several_tasks_has_one_parallel_run(slurm, launcher):
    calls = script(f"DBAR_ALONE=1 {SWEEP} -o before-$task.h5", f"{SWEEP} -o a.h5",
                   f"{SWEEP} -o b.h5 2> refusal-$task || echo status $? >> refusal-$task",
                   "dbar info before-$task.h5 > info-$task")
    shell(slurm, f"{launcher} -n 2 {calls}")
    assert ranks_of("a.h5") == 2 and not list(Path().glob("b.h5*"))
    for task in range(2):
        assert ranks_of(f"before-{task}.h5") == 1 and Path(f"info-{task}").read_text()
        refusal = Path(f"refusal-{task}").read_text()
        assert re.fullmatch(r"dbar: error: .* its own srun or mpirun.*\nstatus 2\n", refusal)


def test_tasks_with_different_commands_are_refused(slurm):
    assert "command lines differ" in shell(slurm, f"{PMIX} -n2 {script(SWEEP + ' -o $task.h5')}", status=2)
    assert os.listdir() == ["script"]


def test_a_task_does_not_wait_for_ever_for_the_others(slurm):
    calls = script(f"[ $task = 1 ] || DBAR_START_SECONDS=2 {SWEEP} -o a.h5")
    output = shell(slurm, f"{PMIX} -n2 {calls}", status=2)
    assert "dbar: waiting" in output and "DBAR_ALONE=1" in the_error(output)


@pytest.mark.parametrize("launcher", [PMIX, MPIRUN])
def test_a_child_of_an_mpi_program_is_refused(slurm, launcher):
    Path("parent.py").write_text("import ctypes, os\nmpi = ctypes.CDLL('libmpi.so', ctypes.RTLD_GLOBAL)\n"
                                 f"mpi.MPI_Init(None, None)\nos.system('{SWEEP} -o a.h5; echo status $?')\n"
                                 "mpi.MPI_Finalize()\n")
    output = shell(slurm, f"{launcher} -n 2 {sys.executable} parent.py")
    assert output.count("status 2") == output.count("already started MPI") == 2


@pytest.mark.parametrize("line, answers", [(f"{MPIRUN} -n 2 dbar --version", 1),
                                           (f"{MPIRUN} -n 2 bash -c 'exec dbar --version'", 2),
                                           ("srun -n2 dbar --version", 2)])
def test_only_mpiruns_own_copies_leave_a_plain_command_to_the_first(slurm, line, answers):
    assert shell(slurm, line).count("dbar 1.") == answers


@pytest.mark.parametrize("launcher", ["srun -n2", f"{PMIX} -n1", f"{PMIX} -n2", f"{MPIRUN} -n 2"])
def test_python_starts_mpi_again_and_again(slurm, launcher, tmp_path_factory):
    python = made_once(tmp_path_factory, "pip", install_with_pip) / "venv/bin/python"
    call = f"""{python} -c 'import dbar; print(dbar.reflection(1, 1, method="fundamental"))' >> R-$task"""
    shell(slurm, f"{launcher} {script(call, f'[ $task = 1 ] || {call}')}")
    values = [complex(word) for file in Path().glob("R-*") for word in file.read_text().split()]
    assert len(values) == 1 + int(launcher[-1]) and all(abs(value - R_AT_1) < 1e-12 for value in values)


def test_petscs_debugging_allocator_finds_nothing():
    """A debug build of PETSc has it on by default."""
    done = dbar(*SWEEP.split()[1:], "--method", "fundamental", "--factor", "sparse", "-o", "a.h5", "--",
                "-malloc_debug")
    assert done.stdout == done.stderr == "" and ranks_of("a.h5") == 1
