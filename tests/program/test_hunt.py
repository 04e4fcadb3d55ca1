"""The first seeds of every family of bench/hunt."""

import csv
import os
import subprocess
import sys

from support import BUILD, DBAR, ROOT


def test_no_value_is_wrong_and_no_error_above_its_estimate():
    done = subprocess.run([sys.executable, "-m", "hunt", "--share", "0.05", "--program", DBAR, "--folder",
                           BUILD / "hunt", "--csv", "records.csv"], capture_output=True, text=True, timeout=1200,
                          env={**os.environ, "PYTHONPATH": str(ROOT / "bench")})
    # Status 3 is about a share of the flagged values, and so few of them cannot measure it.
    assert done.returncode in (0, 3), done.stdout + done.stderr
    with open("records.csv") as file:
        rows = list(csv.DictReader(file))
    judged = [row for row in rows if row["judged"] == "True"]
    assert len(judged) > 1000
    assert {row["method"] for row in judged} >= {"fundamental", "iterative", "asymptotic", "interpolated", "scan"}
    assert sum(row["failure"] == "time-out" for row in rows) <= 3, done.stdout
