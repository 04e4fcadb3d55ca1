"""The library inside a caller's own program. The checks are in alone.c and halves.c."""

import subprocess

import pytest
from support import BUILD, ROOT, command


def run_silently(name, *words, ranks=None):
    line = command(ROOT / "tests/reference/values.csv", *words, ranks=ranks, program=BUILD / "tests/install" / name)
    done = subprocess.run(line, capture_output=True, text=True, stdin=subprocess.DEVNULL, timeout=240)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


def test_without_starting_mpi():
    run_silently("alone")


@pytest.mark.parametrize("petsc, ranks", [("none", 4), ("world", 4), ("half", 3)])
def test_on_two_halves_at_once(petsc, ranks, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    run_silently("halves", petsc, ranks=ranks)
