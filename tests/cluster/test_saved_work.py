"""What --resume makes of saved work: damaged, foreign, absent, or left by an earlier release."""

import shutil
from pathlib import Path

import pytest

from processes import Run, frozen
from support import SKEW, dbar, load
from sweeps import (ENDLESS, ENTRY, HEADER, INTERPOLATED, assert_same, journals, resume, saved_solves, solves,
                    the_error, unbroken)

SAMPLES = Path(__file__).parent / "samples"

# samples/README.md says how these were saved.
SAMPLE = ("sweep", "--q", SKEW, "--grid", 8, "--kmax", 3, "--no-interpolate")
SAMPLE_WITH_PATCHES = ("sweep", "--q", SKEW, "--line", "3:4+1i:500")
SAVED = 44


def restore(name="version-1-points"):
    shutil.copytree(SAMPLES / name, "out.h5.resume")
    return journals()[0]


def test_points_saved_in_version_1_resume():
    restore()
    table = resume(SAMPLE, ranks=2)
    assert (table.attrs["solves_resumed"], solves(table)) == (SAVED, 64 - SAVED)


def test_patches_saved_in_version_1_resume():
    restore("version-1-patches")
    assert resume(SAMPLE_WITH_PATCHES).attrs["solves_resumed"] == SAVED


@pytest.mark.parametrize("length, kept", [(HEADER + SAVED * ENTRY - 1, SAVED - 1), (HEADER + 10 * ENTRY + 17, 10),
                                          (HEADER, 0), (100, 0), (0, 0)])
def test_truncation_costs_only_what_was_cut_off(length, kept):
    journal = restore()
    journal.write_bytes(journal.read_bytes()[:length])
    assert solves(resume(SAMPLE)) == 64 - kept


@pytest.mark.parametrize("place, lost", [
    *[(HEADER + 5 * ENTRY + offset, 1) for offset in (0, 8, 31, 36, 40, 41, 47)],  # key, values, codes, checksum
    *[(offset, 0) for offset in (7, 40, HEADER - 1)]])  # version, identity, checksum
def test_a_flipped_byte_costs_only_its_entry(place, lost):
    journal = restore()
    data = bytearray(journal.read_bytes())
    data[place] ^= 0xff
    journal.write_bytes(data)
    assert solves(resume(SAMPLE)) == 64 - SAVED + lost


def test_solves_that_were_saved_twice_count_once():
    journal = restore()
    journal.with_name("solves-2-5").write_bytes(journal.read_bytes()[:HEADER + 20 * ENTRY])
    assert resume(SAMPLE).attrs["solves_resumed"] == SAVED


def test_another_runs_entries_do_not_pass_under_a_damaged_header():
    journal = restore()
    journal.write_bytes(bytes(HEADER) + journal.read_bytes()[HEADER:])
    assert resume(("sweep", "--q", "1 + z", *SAMPLE[3:])).attrs["solves_resumed"] == 0


def test_resume_starts_from_nothing_and_leaves_a_complete_output_alone():
    assert resume(SAMPLE).attrs["solves_resumed"] == 0
    written = Path("out.h5").read_bytes()
    restore()  # as after a kill between naming the table and clearing up
    assert "already complete" in dbar(*SAMPLE, "-o", "out.h5", "--resume", ranks=2).stderr
    assert Path("out.h5").read_bytes() == written
    assert not Path("out.h5.resume").exists()


def test_an_output_with_missed_values_is_complete_too():
    coarse = (*SAMPLE, "--nr", 6, "--nphi", 8, "-o", "out.h5", "--resume")
    dbar(*coarse, status=3)
    assert "already complete" in dbar(*coarse).stderr
    assert load("out.h5").status.any()


@pytest.mark.parametrize("words, difference", [
    (("sweep", "--q", "1 + z", *SAMPLE[3:]), ("potential", "0.25*i*conj(z)^2", "not 1+z")),
    ((*SAMPLE[:3], "--grid", 9, *SAMPLE[5:]), ("points", "8 x 8", "9 x 9")),
    ((*SAMPLE, "--tol", 1e-9), ("tolerance", "1e-12", "1e-09")),
    ((*SAMPLE, "--radius", 2), ("radius", "has 1, not 2")),
    ((*SAMPLE, "--shard", "1/2"), ("shard", "0/1", "1/2"))])
def test_another_run_is_refused_with_what_differs(words, difference):
    restore()
    refusals = [dbar(*words, "-o", "out.h5", "--resume", status=2, ranks=2 if "--tol" in words else None)]
    assert resume(SAMPLE).attrs["solves_resumed"] == SAVED
    refusals.append(dbar(*words, "-o", "out.h5", "--resume", status=2))
    for refusal, subject in zip(refusals, ["saved work", "existing output"]):
        assert all(part in the_error(refusal.stderr) for part in (subject, *difference)), refusal.stderr


def test_saved_work_goes_only_with_force():
    restore()
    assert "--resume" in the_error(dbar(*SAMPLE, "-o", "out.h5", status=2).stderr)
    assert saved_solves() == SAVED
    dbar(*SAMPLE, "-o", "out.h5", "--force")
    assert solves(load("out.h5")) == 64


def test_a_second_job_cannot_touch_the_output_of_the_first():
    with Run(*INTERPOLATED, "-o", "out.h5", ranks=2) as first:
        assert first.until(saved_solves)
        with frozen(first.wrapper.pids()):
            with Run(*INTERPOLATED, "-o", "out.h5", "--resume") as same, \
                    Run(*ENDLESS, "-o", "out.h5", "--force") as other:
                assert all("another job" in the_error(run.finish(2)) for run in (same, other))
        first.finish(0)
    assert_same(load("out.h5"), unbroken(INTERPOLATED))
