"""An output is either written, or refused before the first solve."""

import os
from pathlib import Path

import pytest

from processes import TCP, Run, namespace
from support import dbar, load
from sweeps import ENDLESS, SWEEP, assert_same, the_error, unbroken

SMALL = (*SWEEP, "--grid", 3, "--kmax", 1, "--method", "iterative")
DEEP = "/".join(["d" * 200] * 19)


@pytest.mark.parametrize("path, io", [
    ("run-12:31.h5", "romio321"), ("nfs:a/b.h5", "romio321"), (f"{DEEP}/{'n' * 200}", "romio321"),
    ("n" * 170, "ompio"), ("n" * 248, "ompio"), (f"{DEEP}/{'n' * 200}", "ompio"), (f"{DEEP}/{'n' * 200}", None)],
    ids=lambda value: value if len(value or "") < 20 else f"{len(value)} bytes")
def test_awkward_names_are_written(path, io):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    dbar(*SMALL, "-o", path, ranks=2 if io else None, env={"OMPI_MCA_io": io or ""})
    assert os.listdir(Path(path).parent) == [Path(path).name]
    os.rename(path, "moved.h5")
    assert_same(load("moved.h5"), unbroken(SMALL))


def refusal(path="out.h5", *more, **options):
    """Of hours of work, so it cannot have come after them."""
    with Run(*ENDLESS, "-o", path, *more, **options) as run:
        return the_error(run.finish(2))


@pytest.mark.parametrize("path", ["n" * 249, f"{DEEP}/{'n' * 240}"], ids=["name", "path"])
def test_a_name_that_leaves_no_room_is_refused(path):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    assert "too long" in refusal(path)


def test_a_folder_that_one_rank_cannot_see_is_refused():
    Path("0").mkdir()
    Path("1/out.h5.resume").mkdir(parents=True)  # the same name is not enough
    error = refusal(ranks=2, prelude='cd "$rank"')
    assert "rank 1" in error and "must be shared" in error
    assert os.listdir("0") == []


def test_a_folder_that_one_rank_cannot_write_is_refused():
    Path("0").mkdir()
    Path("1").mkdir()
    with namespace("mount", "mount --bind -o ro 0 1") as private:
        error = refusal(ranks=2, prelude='cd "$rank"', inside=private)
    assert "rank 1" in error and "Read-only" in error


def test_a_limit_on_the_size_of_files_is_found_first():
    error = refusal(ranks=2, prelude='[ "$rank" != 1 ] || ulimit -f 1000', env=TCP)
    assert "rank 1" in error and "ulimit -f" in error
    assert not list(Path().glob("out.h5*"))


@pytest.mark.parametrize("setup", ["touch out.h5; mount --bind out.h5 out.h5",
                                   "mkdir out.h5.resume; mount -t tmpfs tmpfs out.h5.resume"],
                         ids=["a mounted file", "saved work on another disk"])
def test_a_name_that_the_table_could_not_take_is_refused(setup):
    with namespace("mount", setup) as private:
        assert "cannot write the output" in refusal("out.h5", "--force", inside=private)
