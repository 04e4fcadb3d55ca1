"""The opens of files grow no faster than the ranks."""

import resource
import subprocess
from pathlib import Path

import numpy as np
import pytest

from support import BUILD, DBAR, ROOT, SKEW, command, compute, load
from sweeps import ENTRY, HEADER, assert_same, unbroken
from test_saved_work import SAMPLE, SAVED, restore


def test_the_store_and_the_writer_on_three_ranks():
    done = subprocess.run(command(ranks=3, program=BUILD / "tests/cluster/test_ranks"), capture_output=True, text=True,
                          stdin=subprocess.DEVNULL, timeout=240)
    assert done.returncode == 0 and done.stderr.count("PASSED") == 3, done.stderr


@pytest.mark.parametrize("q, points, ranks", [(SKEW, None, 6), ("1 + 0.5*x", ("--grid", 24, "--kmax", 8), 4)],
                         ids=["interpolated", "points and their twins"])
def test_each_journal_is_opened_once(q, points, ranks, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "bench/scaling")
    import opens
    from runs import Runner
    runner = Runner(str(DBAR), "mpirun --oversubscribe --bind-to none", ["--q", q], Path())
    fresh, resumed = opens.count(runner, ranks, points or opens.SWEEP)
    assert ranks // 2 < fresh.journals == resumed.journals <= ranks
    assert max(fresh.others, resumed.others) <= 8 * ranks + 30


def test_ranks_with_unequal_numbers_of_blocks_prefetch_together():
    words = ("sweep", "--q", SKEW, "--line", f"1e6:2e6:{2 * 2**18 + 1}", "--method", "asymptotic", "--tol", 1e-3)
    assert np.array_equal(compute(*words, ranks=2).R, compute(*words).R)


def test_more_journals_than_descriptors_resume():
    data = restore().read_bytes()
    for i in range(3 * SAVED):
        Path(f"out.h5.resume/solves-1-{i}").write_bytes(data[:HEADER] + data[HEADER + i // 3 * ENTRY:][:ENTRY])
    subprocess.run(command(*SAMPLE, "-o", "out.h5", "--resume"), check=True,
                   preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (64, 64)))
    assert_same(load("out.h5"), unbroken(SAMPLE))
    assert load("out.h5").attrs["solves_resumed"] == SAVED
