"""Configuring against other libraries than Debian's: the wrong kind, too old, or MKL."""

import os
import re
from pathlib import Path

import pytest
from install.checkout import run
from support import ROOT


def make_up_package(name, header, text, version="3.18"):
    folder = Path(name).resolve()
    folder.mkdir()
    (folder / header).write_text(text)
    (folder / f"{name}.pc").write_text(f"Name: {name}\nDescription: none\nVersion: {version}\nCflags: -I{folder}\n")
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


def test_an_old_library_is_refused_by_name():
    folder = make_up_package("old", "petscconf.h", "#define PETSC_USE_COMPLEX 1\n", "3.16.6")
    output = run("meson", "setup", "build", ROOT, "-Dpetsc=old", f"-Dpkg_config_path={folder}", status=1)
    assert "PETSc 3.17 or later, and found 3.16.6" in output.split("ERROR")[-1]


def test_the_manual_states_the_versions_that_are_checked():
    checked = re.findall(r"\['(\w+)', '([\d.]+)', ", (ROOT / "src/dependencies/meson.build").read_text())
    manual = (ROOT / "docs/install.md").read_text()
    assert len(checked) >= 5 and [item for item in checked if "| {} | {}".format(*item) not in manual] == []


@pytest.mark.parametrize("message", ["char *message", "const char *message"], ids=["until 1.5.26", "since"])
def test_either_log_callback_of_matio_compiles(message):
    header, count = re.subn(r"(log_level,\s*)(const )?char \*message", rf"\1{message}",
                            Path("/usr/include/matio.h").read_text())
    assert count == 1
    folder = make_up_package("headers", "matio.h", header)
    run("meson", "setup", "build", ROOT, f"-Dc_args=-I{folder}", "-Dwerror=true", "-Dtests=disabled")
    run("ninja", "-C", "build", f"{os.path.relpath(ROOT, 'build')}/src/potential/samples/formats/mat.c^")


def test_fftw_is_linked_before_mkl():
    """Whichever comes first supplies fftw_plan_*, and MKL's cannot plan."""
    mkl = "-L/opt/mkl/lib,-lmkl_gf_lp64,-lmkl_sequential,-lmkl_core"
    run("meson", "setup", "build", ROOT, f"-Dlapack_libs={mkl}", f"-Dscalapack_libs=-lmkl_scalapack_lp64,{mkl}")
    lines = [line for line in Path("build/build.ninja").read_text().splitlines() if "-lmkl" in line and "ARGS" in line]
    assert len(lines) > 2 and all(line.index("libfftw3.so") < line.index("-lmkl") for line in lines)
    assert all("-rpath,/opt/mkl/lib" in line for line in lines)
