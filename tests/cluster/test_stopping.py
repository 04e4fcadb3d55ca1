"""Runs that end early: on a signal, at --max-time, on a full disk, or because one rank fails."""

import resource
import signal
import subprocess
from pathlib import Path

import pytest

from processes import Run, namespace, send
from support import dbar, load
from sweeps import ENDLESS, ENTRY, HEADER, INTERPOLATED, SWEEP, assert_same, resume, saved_solves, the_error, unbroken


@pytest.mark.parametrize("number, ranks", [(signal.SIGUSR1, 2), (signal.SIGTERM, None), (signal.SIGINT, 2)])
def test_a_signal_stops_the_run_and_resume_finishes_it(number, ranks):
    with Run(*INTERPOLATED, "-o", "out.h5", ranks=ranks) as run:
        assert run.until(saved_solves)
        send(run.wrapper.pids(), number)
        assert run.finish(4).count("--resume") == 1
    assert not Path("out.h5").exists()
    saved = saved_solves()
    assert resume(INTERPOLATED).attrs["solves_resumed"] == saved > 0


@pytest.mark.parametrize("target, options", [("mpirun", ()), ("0", ()), ("2", ()), ("0", ("--ranks-per-k", 3))])
def test_a_signal_to_one_process_stops_all_ranks(target, options):
    with Run(*ENDLESS, *options, "-o", "out.h5", ranks=3, prelude='echo $$ > "rank-$rank"') as run:
        assert run.until(Path("out.h5.resume/lock").exists)
        send([run.process.pid if target == "mpirun" else int(Path(f"rank-{target}").read_text())], signal.SIGUSR1)
        run.finish(4)


def test_every_run_under_max_time_makes_headway():
    counts = [0]
    for ranks in (None, 2):
        dbar(*ENDLESS, "-o", "out.h5", "--resume", "--max-time", 0.01, ranks=ranks, status=4)
        counts.append(saved_solves())
    assert counts[0] < counts[1] < counts[2]


def test_work_is_saved_while_the_ranks_solve():
    with Run(*ENDLESS, "-o", "out.h5", ranks=2) as run:
        assert run.until(lambda: len(list(Path("out.h5.resume").glob("solves-*"))) == 2 and saved_solves())
    assert saved_solves() > 0


def test_rank_0_saves_its_last_solves_while_it_waits_for_a_long_one():
    with Run(*SWEEP, "--k", "100,100i,1500", "--method", "iterative", "-o", "out.h5", ranks=2) as run:
        assert run.until(lambda: saved_solves() >= 2)
    assert saved_solves() == 2


def assert_failed_and_kept(stderr, *parts, output="out.h5"):
    assert all(part in the_error(stderr) for part in (*parts, "--resume")), stderr
    assert not Path(output).exists() and not list(Path(f"{output}.resume").glob("draft-*"))
    assert saved_solves(output) > 0
    return saved_solves(output)


def limit_files(run, kilobytes, rank=None):
    """Only once solves are saved, since a limit that is there from the start is found before them."""
    assert run.until(saved_solves)
    for pid in run.wrapper.pids() if rank is None else [int(Path(f"rank-{rank}").read_text())]:
        resource.prlimit(pid, resource.RLIMIT_FSIZE, (1024 * kilobytes,) * 2)


# The table of the first takes 120 kB and its saved work 200 kB; those of the second, 3.8 MB and 0.1 MB.
STAGES = {"saving": ((*SWEEP, "--grid", 64, "--kmax", 0.5, "--no-interpolate"), "cannot write the saved work"),
          "final write": (INTERPOLATED, "cannot write the table")}


@pytest.mark.parametrize("ranks", [None, 2])
@pytest.mark.parametrize("stage, kilobytes", [("saving", 8), ("final write", 1000)])
def test_a_failed_write_gives_one_error_and_keeps_the_saved_work(stage, kilobytes, ranks):
    with Run(*INTERPOLATED, "-o", "out.h5", ranks=ranks) as run:
        limit_files(run, kilobytes)
        saved = assert_failed_and_kept(run.finish(1), STAGES[stage][1], "File too large")
    assert resume(INTERPOLATED).attrs["solves_resumed"] == saved


@pytest.mark.parametrize("ranks", [None, 2])
@pytest.mark.parametrize("stage, kilobytes", [("saving", 192), ("final write", 3880)])
def test_a_full_disk_gives_one_error_and_keeps_the_saved_work(stage, kilobytes, ranks):
    words, message = STAGES[stage]
    Path("disk").mkdir()
    with namespace("mount", f"mount -t tmpfs -o size={kilobytes}k tmpfs disk") as private:
        output = f"/proc/{private.pid}/cwd/disk/out.h5"
        with Run(*words, "-o", "disk/out.h5", ranks=ranks, inside=private) as run:
            saved = assert_failed_and_kept(run.finish(1), message, "No space left", output=output)
        subprocess.run([*private.enter, "mount", "-o", "remount,size=20m", "disk"], check=True)
        with Run(*words, "-o", "disk/out.h5", "--resume", inside=private) as run:
            run.finish(0)
        table = load(output)
    assert_same(table, unbroken(words))
    assert table.attrs["solves_resumed"] == saved


@pytest.mark.parametrize("culprit", [0, 1])
def test_one_rank_that_cannot_save_ends_the_job(culprit):
    with Run(*ENDLESS, "-o", "out.h5", ranks=2, prelude='echo $$ > "rank-$rank"') as run:
        limit_files(run, 3, culprit)
        saved = assert_failed_and_kept(run.finish(1), "cannot write the saved work", "File too large")
    assert saved > (3 * 1024 - HEADER) // ENTRY  # the other rank's too


def test_one_rank_that_cannot_write_its_rows_ends_the_job():
    with Run(*INTERPOLATED, "-o", "out.h5", ranks=2, prelude='echo $$ > "rank-$rank"') as run:
        limit_files(run, 1000, rank=1)
        assert_failed_and_kept(run.finish(1), "cannot write the table")


def test_one_rank_that_dies_ends_the_job():
    with Run(*ENDLESS, "-o", "out.h5", ranks=2, prelude='echo $$ > "rank-$rank"') as run:
        assert run.until(Path("out.h5.resume/lock").exists)
        send([int(Path("rank-1").read_text())], signal.SIGKILL)
        assert "rank 1" in run.finish(128 + signal.SIGKILL)
