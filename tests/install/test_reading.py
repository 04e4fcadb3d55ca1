"""dbar_table.h from a caller's own program, reading.c, against h5py."""

import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from support import BUILD, ROOT, SKEW, dbar, load

SAMPLES = ROOT / "tests/samples"
POINTS, AXIS, VALUES, COEFFICIENTS, ATTRIBUTE = range(5)
TYPES = ["c16", "f8", "u1", "f8", "S1"]
SWEEP = ["sweep", "--q", SKEW, "--tol", 1e-6]
SOLVE = ["solve", "--q", "r < 0.5 ? 2 : 1", "--k", "1+i", "--grid", 3, "--zmax", 1, "--coefficients"]


def reading(*words, status=0):
    done = subprocess.run([BUILD / "tests/install/reading", *words], capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stderr) == (status, ""), done.stdout[-300:]
    return done.stdout


def assert_reads_as_h5py_does(path):
    *lines, last = reading("print", path).splitlines()
    stored, datasets, attributes, roles = load(path), {}, {}, []
    expected = {name: value for name, value in vars(stored).items() if name not in ("attrs", "point")}
    with h5py.File(path) as file:
        for name, role, kind, axes, digits in (line.split(";") for line in lines):
            axes = [axis.split("=") for axis in axes.split()]
            array = np.frombuffer(bytes.fromhex(digits), TYPES[int(kind)]).reshape([int(size) for _, size in axes])
            roles.append(int(role))
            if roles[-1] == ATTRIBUTE:
                attributes[name] = array.tobytes()[:-1].decode() if array.dtype == "S1" else array
            else:
                datasets[name] = array
            if roles[-1] == VALUES:
                assert [f"/{axis}" for axis, _ in axes] == [dimension[0].name for dimension in file[name].dims]
        for ring in file.get("coefficients", {}).values():
            for name, item in [*ring.items(), *ring.attrs.items()]:
                expected[f"{ring.name[1:]}/{name}"] = item[()]
    assert roles == sorted(roles) and roles[0] == POINTS
    for found, wanted in [(datasets, expected), (attributes, stored.attrs)]:
        np.testing.assert_equal(found, wanted)
        assert [np.shape(found[name]) for name in found] == [np.shape(wanted[name]) for name in found]
    main = next(expected[name] for name in ("R", "q", "Phi1") if name in expected)
    np.testing.assert_allclose([float(number) for number in last.split()], [
        main.size, abs(main).max(initial=0), stored.error.max(initial=0), np.max(expected.get("condition", np.nan)),
        *stored.attrs.get("shard", (0, 0))], rtol=1e-15)


def test_known_values_and_bad_arguments():
    assert reading("check", SAMPLES / "grid-v1.h5", SAMPLES / "frames-v1.h5") == ""


@pytest.mark.parametrize("name", ["grid", "list", "solution", "frames"])
def test_files_of_format_1(name):
    assert_reads_as_h5py_does(SAMPLES / f"{name}-v1.h5")


@pytest.mark.parametrize("words", [
    [*SWEEP, "--polar", "3x5", "--kmax", 2, "--sigma", -1], [*SWEEP, "--line", "0:1+i:4"],
    [*SWEEP, "--grid", 4, "--kmax", 2, "--shard", "1/3"], [*SWEEP, "--k", 1, "--shard", "0/3"], SOLVE,
    ["evolve", "--q", "exp(-r^2)", "--radius", "auto", "--time", "0,0.01,0.02", "--grid", 3, "--zmax", 1,
     "--tol", 0.1]],
    ids=["polar", "line", "shard", "empty shard", "coefficients", "frames on a grid"])
def test_new_files(words):
    dbar(*words, "-o", "table.h5")
    assert_reads_as_h5py_does("table.h5")


@pytest.mark.parametrize("sample, name, value", [
    ("grid", "R", None), ("grid", "R", np.zeros((5, 4), complex)), ("grid", "error", np.zeros(25)),
    ("grid", "R", np.zeros((5, 5), [("real", "f8"), ("imag", "f8")])), ("grid", "status", np.full((5, 5), b"0")),
    ("list", "k", None), ("list", "k", np.zeros(3, complex)), ("frames", "t", np.zeros((2, 1))),
    ("solution", "coefficients/ring0/Phi1", np.zeros(4, complex)),
    ("solution", "coefficients/ring0/Phi1", np.zeros((0, 4), complex))])
def test_damaged_dataset_is_named(sample, name, value):
    with h5py.File(shutil.copy(SAMPLES / f"{sample}-v1.h5", "table.h5"), "r+") as file:
        file.pop(name, None)
        if value is not None:
            file[name] = value
    assert reading("print", "table.h5", status=2).startswith(f"table.h5 is damaged or was edited: its '{name}'")


@pytest.mark.parametrize("name, value, message", [
    ("format_version", 99, "upgrade"), ("format_version", "1", "did not write"), ("content", "other", "'content'"),
    ("points", 3, "'points'"), ("points_shape", [1e30, 5], "'points'"), ("points_part", [20, 6], "'points'")])
def test_damaged_attribute_is_named(name, value, message):
    with h5py.File(shutil.copy(SAMPLES / "grid-v1.h5", "table.h5"), "r+") as file:
        file.attrs[name] = value
    assert message in reading("print", "table.h5", status=2)


def test_other_files_are_refused():
    Path("short.h5").write_bytes((SAMPLES / "grid-v1.h5").read_bytes()[:3000])
    for name, message in [("short.h5", "truncated"), (".", "not an HDF5 file"), ("absent.h5", "cannot read")]:
        assert message in reading("print", name, status=2)


def test_summary_hides_neither_an_unknown_code_nor_a_nan():
    with h5py.File(shutil.copy(SAMPLES / "grid-v1.h5", "table.h5"), "r+") as file:
        file["status"][0, 0], file["error"][0, 0] = 200, np.nan
    said = " ".join(dbar("info", "table.h5").stdout.split())
    assert "statuses: 24 ok, 1 unknown" in said and "largest error: nan" in said
