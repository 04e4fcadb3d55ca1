"""The sweeps that these tests break, their unbroken tables, and a look at their saved work."""

import contextlib
import functools
from pathlib import Path

import numpy as np

from support import SKEW, compute, dbar, load

HEADER, ENTRY = 2400, 48  # bytes, in version 1 of the journal

SWEEP = ("sweep", "--q", SKEW)
INTERPOLATED = (*SWEEP, "--grid", 384, "--kmax", 2)
POINTWISE = (*SWEEP, "--grid", 24, "--kmax", 8, "--no-interpolate")
# Hours of work, for tests that must find it running.
ENDLESS = (*SWEEP, "--grid", 1024, "--kmax", 30, "--no-interpolate", "--method", "iterative")


@functools.cache
def unbroken(words):
    return compute(*words)


def assert_same(table, reference):
    """Both are within the tolerance of the truth, but another method may have served a point."""
    assert np.array_equal(table.k, reference.k)
    assert not table.status.any()
    scale = np.maximum(np.abs(reference.R), min(1, reference.attrs["potential_mass"] / np.pi))
    assert np.all(np.abs(table.R - reference.R) <= reference.attrs["tolerance"] * scale)


def journals(output="out.h5"):
    return sorted(Path(f"{output}.resume").glob("solves-*"))


def saved_solves(output="out.h5"):
    with contextlib.suppress(FileNotFoundError):  # a run that finishes takes them away
        return sum(max(0, file.stat().st_size - HEADER) // ENTRY for file in journals(output))
    return 0


def resume(words, **options):
    """Finishes out.h5, checks it against an unbroken run, and returns it."""
    dbar(*words, "-o", "out.h5", "--resume", **options)
    table = load("out.h5")
    assert_same(table, unbroken(words))
    assert not Path("out.h5.resume").exists()
    return table


def solves(table):
    return table.attrs["solves_by_method"].sum()


def the_error(stderr):
    """The one error message that a failed run must print."""
    errors = [line for line in stderr.splitlines() if "dbar: error:" in line]
    assert len(errors) == 1, stderr
    assert "HDF5-DIAG" not in stderr and "Segmentation" not in stderr, stderr
    return errors[0]
