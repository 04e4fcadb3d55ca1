"""One sweep shared out: among ranks that have only TCP between them, and among shards."""

from pathlib import Path

import numpy as np
import pytest

from processes import TCP
from support import compute, dbar, load, planned_ranks_per_k
from sweeps import INTERPOLATED, POINTWISE, SWEEP, assert_same, solves, the_error, unbroken


@pytest.mark.parametrize("words, options", [(INTERPOLATED, ()), (POINTWISE, ()),
                                            ((*SWEEP, "--line", "30:40i:6"), ("--ranks-per-k", 2))])
def test_the_farm_needs_no_shared_memory(words, options):
    table = compute(*words, *options, ranks=4, env={**TCP, "OMPI_MCA_osc": "^sm"})
    assert_same(table, unbroken(words))
    assert not options or planned_ranks_per_k(*words, *options, ranks=4) == 2
    assert solves(table) == solves(unbroken(words))
    assert np.all(table.attrs["time_solving"] > 0)
    for name in ("time_setup", "time_solving", "time_waiting", "time_writing", "time_saving", "peak_memory"):
        assert table.attrs[name].shape == (4,)


def shard(words, index, count, name=None):
    name = name or f"{index}-of-{count}.h5"
    dbar(*words, "--shard", f"{index}/{count}", "-o", name)
    return name


@pytest.mark.parametrize("points, first, ranks", [
    (("--grid", 7, "--kmax", 2), 0, 2),
    (("--polar", "4x5", "--kmax", 2), 1, None),
    (("--line", "-1:2+1i:1000"), 0, None),
    (("--k", "1,2+3i,1,0,-2i"), 1, 2),
    (("--k-file", "two.csv"), 0, None)])  # fewer points than shards
def test_shards_merge_into_the_whole_table(points, first, ranks):
    Path("two.csv").write_text("1,2\n-3,0.5\n")
    words = (*SWEEP, *points)
    shards = [shard(words, first + index, 3) for index in (2, 0, 1)]
    table, whole = compute("merge", *shards, ranks=ranks), unbroken(words)
    assert_same(table, whole)
    assert table.R.shape == whole.R.shape and table.attrs.keys() == whole.attrs.keys()
    assert "already complete" in dbar(*words, "-o", "result.h5", "--resume").stderr


def test_merge_refuses_gaps_repeats_and_mismatches():
    points = ("--line", "0:1:9")
    words = (*SWEEP, *points)
    first, second, third = (shard(words, index, 3) for index in range(3))
    dbar(*words, "-o", "whole.h5")
    Path("cut.h5").write_bytes(Path(third).read_bytes()[:2000])
    for last, parts in [
            ([], ["missing", "2/3"]),
            ([third, shard(words, 3, 3)], ["both shard 0/3"]),
            ([shard(words, 2, 4)], ["one of 4 shards"]),
            ([shard(("sweep", "--q", "1", *points), 2, 3, "q.h5")], ["q.h5", "potential"]),
            ([shard((*SWEEP, "--line", "0:2:9"), 2, 3, "k.h5")], ["k.h5", "points"]),
            ([shard((*words, "--tol", 1e-6), 2, 3, "tol.h5")], ["tol.h5", "tolerance"]),
            (["whole.h5"], ["not a shard"]),
            (["cut.h5"], ["cut.h5"])]:
        error = the_error(dbar("merge", first, second, *last, "-o", "out.h5", status=2).stderr)
        assert all(part in error for part in parts), error
        assert not list(Path().glob("out.h5*"))


def test_shards_solved_point_by_point_are_cut_by_cost():
    words = (*SWEEP, "--line", "0:120:200", "--no-interpolate")
    shards = [shard(words, index, 4) for index in range(4)]
    lengths = [load(name).R.size for name in shards]
    assert sum(lengths) == 200 and lengths[0] > 4 * lengths[3]
    assert_same(compute("merge", *shards), unbroken(words))
    equal = shard(words[:-1], 0, 4, "equal.h5")
    assert "leave out points" in dbar("merge", equal, *shards[1:], "-o", "gap.h5", status=2).stderr
