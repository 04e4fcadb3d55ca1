"""The skew potential as each kind of file."""

import io

import h5py
import numpy as np
import pytest
from scipy.io import savemat
from support import POTENTIAL, assert_promise, compute, dbar, listed, reference_cases

CASE = reference_cases()["skew"]
AXIS = np.linspace(-1, 1, 65)
PLANE = AXIS + 1j * AXIS[:, None]


def skew(z):
    return np.where(np.abs(z) <= 1, 1 + 0.5 * z + 0.25j * z.conj()**2 - 0.5 * np.abs(z)**2, 0)


def from_file(name, *words, **options):
    return compute("sweep", "--q-file", name, "--k", listed(CASE.k), *words, **options)


def write_csv(z, q):
    np.savetxt("q.csv", np.c_[z.real.ravel(), z.imag.ravel(), q.real.ravel(), q.imag.ravel()], "%.17g", ",",
               header="x,y,re,im", comments="")


def write_all(q):
    np.save("q.npy", q)
    np.save("transposed.npy", q.T)
    savemat("q.mat", {"q": q})
    savemat("meshgrid.mat", {"q": q, "X": PLANE.real, "Y": PLANE.imag})
    write_csv(PLANE, q)
    with h5py.File("q.h5", "w") as file:
        file["data/q"] = q
        file["other"] = q.view([("real", q.real.dtype), ("imag", q.real.dtype)])


@pytest.mark.parametrize("words", [
    ["q.npy", "--axes", "yx"], ["transposed.npy", "--axes", "xy"], ["q.mat", "--axes", "yx"], ["meshgrid.mat:q"],
    ["q.csv"], ["q.h5:/data/q", "--axes", "yx"], ["q.h5:/other", "--axes", "yx"]])
def test_cartesian_samples_meet_the_promise(words):
    write_all(skew(PLANE))
    assert_promise(from_file(*words), CASE.R)


def test_single_precision_is_in_the_estimate():
    np.save("q.npy", skew(PLANE).astype(np.complex64))
    table = from_file("q.npy", "--axes", "yx", status=3)
    assert_promise(table, CASE.R)
    assert np.all(table.status == POTENTIAL) and table.error.max() < 1e-5
    assert_promise(from_file("q.npy", "--axes", "yx", "--tol", 1e-5, ranks=2), CASE.R, 1e-5)


def test_coarse_samples_are_in_the_estimate():
    case, axis = reference_cases()["gauss"], np.linspace(-6.5, 6.5, 49)
    z = axis + 1j * axis[:, None]
    np.save("q.npy", np.exp(-np.abs(z - 0.5)**2) * (1 + 0.5j * z))
    table = compute("sweep", "--q-file", "q.npy", "--axes", "yx", "--radius", 6.5, "--k", listed(case.k), status=3)
    assert_promise(table, case.R)
    assert table.error.max() < 1e-2


def test_polar_nodes_give_spectral_accuracy_on_rings():
    case = reference_cases()["step"]
    z = np.loadtxt(io.StringIO(dbar("nodes", "--nr", 8, "--nphi", 12, "--breaks", 0.5).stdout), delimiter=",",
                   skiprows=1) @ [1, 1j]
    write_csv(z, skew(z))
    assert_promise(from_file("q.csv", "--breaks", 0.5), CASE.R)
    np.save("q.npy", np.where(np.abs(z) < 0.5, 2.0, 1.0).reshape(16, 12))
    assert_promise(compute("sweep", "--q-file", "q.npy", "--axes", "polar", "--breaks", 0.5, "--k", listed(case.k)),
                   case.R)


@pytest.mark.parametrize("words, cause", [(["q.npy"], "--axes"), (["q.mat"], "--axes"), (["q.h5:/nothing"], "data/q"),
                                          (["q.csv", "--radius", 2], "cover"), (["holed.npy", "--axes", "yx"], "NaN"),
                                          (["short.npy", "--axes", "yx"], "truncated"), (["absent.npy"], "absent.npy")])
def test_bad_files_are_refused(words, cause):
    write_all(skew(PLANE))
    np.save("holed.npy", np.where(PLANE == 0, np.nan, skew(PLANE)))
    with open("q.npy", "rb") as whole, open("short.npy", "wb") as short:
        short.write(whole.read(5000))
    assert cause in dbar("sweep", "--q-file", *words, "--k", 1, "-o", "out.h5", status=2).stderr


def test_an_automatic_radius_keeps_all_the_error_of_a_wide_grid():
    axis, k = np.linspace(-60, 60, 385), [0, 3, 4.9]
    np.save("wide.npy", np.exp(-axis**2 - axis[:, None]**2))
    table = compute("sweep", "--q-file", "wide.npy", "--extent", 60, "--radius", "auto", "--k", listed(k), status=3)
    truth = compute("sweep", "--q", "exp(-r^2)", "--radius", 7, "--k", listed(k)).R
    assert np.all(np.abs(table.R - truth) <= table.error) and table.error.max() < 1e-5
