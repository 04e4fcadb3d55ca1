"""The working tree as a user would get it, and builds of it that all tests share."""

import fcntl
import os
import shutil
import subprocess

from support import ROOT

SOURCES = ["meson.build", "meson_options.txt", "pyproject.toml", "bench", "docs", "include", "jobs", "src", "tests"]


def run(*words, status=0, **options):
    """Checks the exit status, and returns all the output."""
    done = subprocess.run(list(map(str, words)), stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                          stdin=subprocess.DEVNULL, timeout=900, **options)
    assert done.returncode == status, done.stdout
    return done.stdout


def commit_working_tree(folder):
    """A fresh repository, since the checkout may have uncommitted changes or no .git."""
    folder.mkdir()
    for name in SOURCES:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(ROOT / name, folder)
    plain = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    plain.update(GIT_CONFIG_GLOBAL=os.devnull, GIT_CONFIG_SYSTEM=os.devnull)
    for words in (["init"], ["add", "."], ["-c", "user.name=test", "-c", "user.email=", "commit", "-m", "Test"]):
        run("git", *words, cwd=folder, env=plain)
    return folder


def made_once(tmp_path_factory, name, make):
    """A folder that make has filled. A session fixture alone would run once in each worker of pytest -n."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / name
    with open(folder.with_suffix(".lock"), "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "done").exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            make(folder)
            (folder / "done").touch()
    return folder
