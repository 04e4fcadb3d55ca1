"""One potential, as other programs save it. It is symmetric in no way, and its grid is wider than the disk."""

import functools
import re
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.io import savemat
from support import POTENTIAL, ROOT, compute, dbar, sweep

SAMPLES = ROOT / "tests/input/samples"
K = "1+0.5i"
YX, WIDE = ["--axes", "yx"], ["--axes", "yx", "--extent", 2]
QUICK = {"OMPI_MCA_ess_singleton_isolated": "1"}


def potential(x, y):
    return 1 + x / 2 + 1j * y**2 / 4


x = np.linspace(-2, 2, 23)
X, Y = np.meshgrid(x, x)
Q = potential(X, Y)
REAL = Q.real + Q.imag
OUTSIDE = np.hypot(X, Y) > 1.2
FFT = np.linspace(-2, 2, 24, endpoint=False)


@functools.cache
def truth(real=False, radius=1):
    return sweep("1 + x/2 + y^2/4" + ("" if real else "*i"), complex(K.replace("i", "j")), "--radius", radius).R


def read(name, *words, env=None, **options):
    return compute("sweep", "--q-file", name, *words, "--k", K, "--tol", 1e-8, env={**QUICK, **(env or {})}, **options)


def assert_read(name, *words, real=False, radius=1, **options):
    table = read(name, *words, "--radius", radius, **options)
    assert np.abs(table.R - truth(real, radius)) < 1e-8
    return table


def refusal(name, *words, env=None):
    return dbar("sweep", "--q-file", name, *words, "--k", K, "-o", "none.h5", status=2,
                env={**QUICK, **(env or {})}).stderr


def digest(table):
    return re.search(r"potential: .*\(digest (\w+)\)", table.attrs["identity"])[1]


def hdf5(arrays, **attributes):
    with h5py.File("q.h5", "w") as file:
        file.update(arrays)
        for name, value in attributes.items():
            file["q"].attrs[name] = value
    return "q.h5"


def mat(arrays):
    savemat("q.mat", arrays)
    return "q.mat"


def npz(arrays):
    np.savez_compressed("q.npz", **arrays)
    return "q.npz"


def labelled(values=REAL):
    return xr.DataArray(values, {"y": x, "x": x}, ("y", "x"), name="q")


@pytest.mark.parametrize("save, arrays, words", [
    (hdf5, {"fields/q": Q, "grid/x": x, "grid/y": x, "coarse/x": x[::2], "coarse/y": x[::2]}, YX),
    (hdf5, {"q": Q[None, :, :, None], "x_grid": X, "y_grid": Y}, []),
    (hdf5, {"q": Q[::-1], "mask": OUTSIDE, "xcoords": x, "ycoords": x[::-1]}, YX),
    (mat, {"q": Q.T, "x1": x, "x2": x, "X1": X.T, "X2": Y.T}, []),
    (mat, {"q": Q, "grid": {"x": x, "y": x}}, YX),
    (mat, {"run": {"q": Q[None], "X": X, "Y": Y}}, []),
    (npz, {"q": Q, "x": x, "y": x, "note": "text", "t": np.linspace(0, 1, 23)}, YX)])
def test_coordinates_are_found(save, arrays, words):
    table = assert_read(save(arrays), *words)
    assert "from -2 to 2, by the coordinates" in table.attrs["potential_notes"]
    assert "from -2 to 2, by the coordinates" in table.stderr


@pytest.mark.parametrize("arrays, suspect", [
    ({"a": x, "b": x}, "/a"), ({"x": x}, "/x"), ({"points": np.c_[x, x]}, "/points"), ({"w": X + 1j * Y}, "/w"),
    ({"edges": np.linspace(-2, 2, 24)}, "/edges"), ({"r": x + 2, "theta": x + 2}, "/theta"), ({"L": 2}, "/L"),
    ({"other/q": Q, "other/x": x, "other/y": x}, "/other/x"),
    ({"m/x": x, "m/y": x, "mm/x": 1e3 * x, "mm/y": 1e3 * x}, "/m/x")])
def test_possible_coordinates_raise_a_question(arrays, suspect):
    assert f"'{suspect}' may say where the samples lie" in refusal(hdf5({"q": Q, **arrays}) + ":q", *YX)


def test_the_question_can_be_answered():
    name = npz({"q": Q, "a": x, "z": X + 1j * Y})
    assert_read(name + ":q,a,a", *YX)
    assert_read(name + ":q")
    assert_read(npz({"q": Q, "a": 1e3 * x}), *WIDE)
    assert "do not form a Cartesian grid" in refusal(npz({"q": Q, "a": x[1:]}) + ":q,a,a", *YX)
    assert "not quite the grid" in refusal(npz({"q": Q, "a": x[::-1]}), *WIDE)


def test_what_changes_no_sample_in_use_changes_no_digest():
    filled = np.where(OUTSIDE, -9999, REAL)
    bare = digest(assert_read(hdf5({"q": filled}), *WIDE, real=True))
    assert digest(read(hdf5({"q": filled, "grid/x": x, "grid/y": x}, _FillValue=-9999.0), *WIDE)) == bare
    assert digest(read(mat({"q": filled, "t": x + 2, "kx": 7 * x, "ky": 7 * x}), *WIDE)) == bare


def test_fft_grids():
    q = potential(FFT, FFT[:, None])
    np.save("q.npy", q)
    assert "without the right ends" in assert_read("q.npy", *WIDE, "--periodic").stderr
    assert_read("q.npy", *YX, "--periodic", radius=2)
    assert "both ends included" in read("q.npy", *WIDE).stderr
    assert_read(npz({"q": q, "x": FFT, "y": FFT}), *YX, radius=2)
    assert_read("q.npz", *WIDE, "--periodic")
    assert "--periodic" in refusal(npz({"q": q, "s": FFT}), *WIDE)


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC", "NETCDF3_64BIT_DATA"])
def test_netcdf(form):
    def save(array, records=(), **encoding):
        array.to_netcdf("q.nc", format=form, engine="netcdf4", unlimited_dims=records, encoding={"q": encoding})
        return "q.nc"

    assert_read(save(labelled().expand_dims(t=[0.0]), ["t"], scale_factor=2.0, add_offset=-1.0), real=True)
    assert_read(save(labelled(np.where(OUTSIDE, np.nan, REAL)).T, ["x"], _FillValue=-9999.0), real=True)
    packed = {"dtype": "i2", "scale_factor": 1e-3, "add_offset": 1.0, "_FillValue": -32768}
    table = read(save(labelled(), **packed), status=3)
    assert np.abs(table.R - truth(real=True)) < table.error < 0.1 and table.status == POTENTIAL
    assert "NaN or missing" in refusal(save(labelled(np.where(np.hypot(X, Y) < 0.1, np.nan, REAL)), **packed))
    Path("q.nc").write_bytes(Path("q.nc").read_bytes()[:-99])
    assert "truncated" in refusal("q.nc")


def test_attributes_in_plain_hdf5():
    holed = np.where(np.hypot(X, Y) < 0.1, 1e20, REAL).astype(np.float32)
    assert "NaN or missing" in refusal(hdf5({"q": holed}, missing_value=1e20), *WIDE)
    assert "scale_factor" in refusal(hdf5({"q": REAL}, scale_factor="2"), *WIDE)
    table = read(hdf5({"q": np.full((9, 9), -128, np.int8)}, scale_factor=2.0**-7, _Unsigned=np.bytes_("true")))
    assert np.abs(table.R - sweep(1, 1 + 0.5j).R) < 1e-8


@pytest.mark.parametrize("name, words", [("ranges.txt", YX), ("ranges.h5:q", ["--axes", "xy"]),
                                         ("structure.mat:run.q", [])])
def test_octave(name, words):
    assert_read(f"{SAMPLES}/{name}", *words)


@pytest.mark.parametrize("write, words", [
    (lambda: np.savetxt("q.txt", Q, header="a title"), WIDE),
    (lambda: np.savetxt("q.txt", np.block([[0, x], [x[:, None], Q]]), delimiter=","), YX),
    (lambda: pd.DataFrame(np.where(OUTSIDE, np.nan, Q)).to_csv("q.txt"), WIDE),
    (lambda: pd.DataFrame(Q).to_csv("q.txt", index=False), WIDE),
    (lambda: pd.DataFrame(Q).to_csv("q.txt", header=False, sep=";"), WIDE),
    (lambda: pd.DataFrame(Q, x, x)[::-1].to_csv("q.txt", sep="\t"), YX)])
def test_matrices_in_text(write, words):
    write()
    assert_read("q.txt", *words)


def test_faults_of_matrices_in_text():
    np.savetxt("q.txt", REAL, "%.4f")
    table = read("q.txt", *WIDE, status=3)
    assert np.abs(table.R - truth(real=True)) < table.error < 1e-2
    Path("q.txt").write_text(Path("q.txt").read_text().replace("1.0909", "1.O909", 1))
    assert "line 1" in refusal("q.txt", *WIDE)
    np.savetxt("q.txt", REAL, "%s", ",")
    Path("q.txt").write_text(Path("q.txt").read_text().removeprefix("1.0"))
    assert "first cell" in refusal("q.txt", *WIDE)
    np.savetxt("q.txt", np.r_[[x], REAL])
    assert "looks like coordinates" in refusal("q.txt", *WIDE)
    np.savetxt("q.txt", np.c_[X.ravel(), Y.ravel(), REAL.reshape(-1, 1) * [1, 0, 0]])
    assert "5 columns" in refusal("q.txt", *WIDE)


def test_formats_out_of_reach_are_named():
    done = dbar("sweep", "--q-file", SAMPLES / "hdf5-2.h5", "--k", 1, "--tol", 1e-8, "-o", "new.h5", status=(0, 2))
    assert done.returncode == 0 or "newer HDF5" in done.stderr
    assert "3 dimensions" in refusal(hdf5({"q": [Q, Q]}), *WIDE)
    assert "more than one" in refusal(hdf5({"q": [Q, Q], "weight": REAL}), *WIDE)
    np.savez("q.npz", q=Q)
    Path("q.npz").write_bytes(Path("q.npz").read_bytes().replace(Q[5].tobytes(), Q[6].tobytes(), 1))
    assert "checksum" in refusal("q.npz", *WIDE)


def test_hdf5_where_locks_are_refused():
    subprocess.run(["cc", "-shared", "-fPIC", "-xc", "-", "-o", "refuse.so"], check=True, text=True,
                   input="#include <errno.h>\nint flock(int file, int how) { errno = ENOLCK; return -1; }")
    assert_read(hdf5({"q": Q}), *WIDE, env={"LD_PRELOAD": str(Path("refuse.so").resolve())})
    with h5py.File("q.h5", "a"):
        assert "open for writing" in refusal("q.h5", *WIDE)
