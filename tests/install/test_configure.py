"""Configuring against the wrong kind of PETSc or HDF5."""

from pathlib import Path

import pytest
from install.checkout import run
from support import ROOT


def make_up_package(name, header, text):
    folder = Path(name).resolve()
    folder.mkdir()
    (folder / header).write_text(text)
    (folder / f"{name}.pc").write_text(f"Name: {name}\nDescription: made up\nVersion: 3.18\nCflags: -I{folder}\n")
    return folder


@pytest.mark.parametrize("option, header, text, remedy", [
    ("petsc", "petscconf.h", "#define PETSC_USE_REAL_DOUBLE 1\n", "--with-scalar-type=complex"),
    ("hdf5", "H5pubconf.h", "#define H5_HAVE_THREADSAFE 1\n", "--enable-parallel")], ids=["real PETSc", "serial HDF5"])
def test_wrong_build_is_refused_with_a_remedy(option, header, text, remedy):
    folder = make_up_package("wrong", header, text)
    output = run("meson", "setup", "build", ROOT, f"-D{option}=wrong", f"-Dpkg_config_path={folder}", status=1)
    assert "dependency wrong found: YES" in output
    assert remedy in output.split("ERROR")[-1]


def test_complex_petsc_is_found_behind_a_real_one():
    folder = make_up_package("PETSc", "petscconf.h", "#define PETSC_USE_REAL_DOUBLE 1\n")
    run("meson", "setup", "build", ROOT, f"-Dpkg_config_path={folder}", "-Dtests=disabled")
    rules = Path("build/build.ninja").read_text()
    assert "libpetsc_complex" in rules and f"system{folder}" not in rules
