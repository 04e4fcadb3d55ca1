"""SIGKILL at seeded moments, each followed by --resume on another number of ranks."""

import random
import time
from pathlib import Path
from shutil import rmtree

import pytest

from processes import Run
from support import load
from sweeps import INTERPOLATED, POINTWISE, assert_same, resume, saved_solves, unbroken

OUTPUT, FOLDER = Path("out.h5"), Path("out.h5.resume")


def is_writing():
    try:
        return any(FOLDER.glob("draft-*"))
    except FileNotFoundError:
        return False


# What begins each phase, and the timing of the unbroken run that says how long it may last.
PHASES = {"start": ((FOLDER / "lock").exists, "time_total"),
          "saved": (saved_solves, "time_solving"),
          "write": (is_writing, "time_writing")}

MOMENTS = [*[(INTERPOLATED, "start")] * 4, *[(INTERPOLATED, "saved")] * 5, *[(INTERPOLATED, "write")] * 4,
           *[(POINTWISE, "start")] * 3, *[(POINTWISE, "saved")] * 2, *[(POINTWISE, "write")] * 2]


def kill_during(words, ranks, begun, delay):
    """Whether the kill came before the table had its name."""
    with Run(*words, "-o", OUTPUT, ranks=ranks) as run:
        if run.until(begun):
            time.sleep(delay)
    if not OUTPUT.exists():
        return True
    assert_same(load(OUTPUT), unbroken(words))  # whatever has that name must be whole
    OUTPUT.unlink()
    rmtree(FOLDER, ignore_errors=True)
    return False


@pytest.mark.parametrize("seed", range(len(MOMENTS)))
def test_a_killed_run_resumes_to_the_same_table(seed):
    words, phase = MOMENTS[seed]
    begun, timing = PHASES[phase]
    chance = random.Random(seed)
    first, second = chance.sample([None, 2, 3], 2)
    if (words, phase) == (POINTWISE, "saved"):  # it is short, so it saves just before it writes
        timing = "time_writing"
    delay = chance.random() * float(unbroken(words).attrs[timing].max()) / (first or 1)
    assert any(kill_during(words, first, begun, delay / 4**attempt) for attempt in range(30))
    saved = saved_solves()
    assert saved > 0 or phase == "start"
    assert resume(words, ranks=second).attrs["solves_resumed"] == saved
