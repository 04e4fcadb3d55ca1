"""A program built against the released headers runs with today's library. The checks are in released.c."""

import re
import subprocess
from pathlib import Path

from install.checkout import run
from support import BUILD, ROOT, dbar

PROGRAM = BUILD / "tests/install/released_caller"


def test_released_caller_gets_true_values():
    dbar("sweep", "--q", "0.5*exp(-r^2)", "--radius", "auto", "--grid", 61, "--kmax", 4.5, "--tol", 1e-7, "-o", "R.h5")
    done = subprocess.run([PROGRAM, ROOT / "tests/reference/values.csv", "R.h5"], capture_output=True, text=True,
                          stdin=subprocess.DEVNULL, timeout=240)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


def test_it_takes_every_released_function_from_the_shared_library():
    text = "".join(header.read_text() for header in (Path(__file__).parent / "released").glob("*.h"))
    declared = set(re.findall(r"^DBAR_API .*?\b(dbar_\w+)\(", text, re.MULTILINE))
    assert "[libdbar.so.1]" in run("readelf", "-d", PROGRAM)
    assert set(re.findall(r"\bdbar_\w+", run("nm", "-D", "--undefined-only", PROGRAM))) == declared
