"""The package as pip installs it from a git URL, with the repository then deleted."""

import importlib
import shutil
import sys
import textwrap

import pytest
from install.checkout import commit_working_tree, made_once, run


def install_with_pip(folder):
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", folder / "venv")
    repository = commit_working_tree(folder / "repository")
    run(folder / "venv/bin/python", "-m", "pip", "install", "--no-build-isolation", "--no-index", "--no-cache-dir",
        "--config-settings=setup-args=-Doptimization=g", f"git+{repository.as_uri()}")
    shutil.rmtree(repository)


@pytest.fixture(scope="session")
def venv(tmp_path_factory):
    return made_once(tmp_path_factory, "pip", install_with_pip) / "venv"


@pytest.fixture(scope="session")
def dbar(venv):
    """The package, in this process. Whatever starts MPI or sends signals uses `python` instead."""
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(*venv.glob("lib/python*/site-packages"))
        return importlib.import_module("dbar")


@pytest.fixture
def python(venv):
    """Runs a script in a process of its own, with warnings as errors, and returns its output."""
    def run_script(script, launcher=()):
        return run(*launcher, venv / "bin/python", "-W", "error::UserWarning", "-c", textwrap.dedent(script))
    return run_script
