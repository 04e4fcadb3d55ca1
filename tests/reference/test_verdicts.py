"""The hunt in bench/hunt notices faults that are planted in dbar's answers, and counts them honestly."""

import csv
import math
import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import DBAR, ROOT

sys.path.append(str(ROOT / "bench"))
from hunt import report  # noqa: E402
from hunt.families import FAMILIES, make_case  # noqa: E402
from hunt.oracles import Truth  # noqa: E402
from hunt.verdicts import Record  # noqa: E402

CASE = "solve:0"
TAMPERING = f"""
import subprocess, sys, h5py
subprocess.run([{str(DBAR)!r}, *sys.argv[1:]], check=True)
with h5py.File("out.h5", "r+") as file:
"""


def record(error, estimate, uncertainty, status="ok"):
    return Record("a:0", "k = 0", error, estimate, status, "iterative", Truth(0, uncertainty, "a judge"), 1e-6)


@pytest.mark.parametrize("value, counted", [
    (record(1e-8, 1e-7, 1e-12), {"values", "measured"}),
    (record(2e-7, 1e-7, 1e-12), {"values", "measured", "above"}),
    (record(2e-6, 1e-7, 1e-12), {"values", "measured", "above", "wrong"}),
    (record(math.nan, 1e-7, 1e-12), {"values", "measured", "above", "wrong"}),
    (record(2e-6, 1e-7, 1e-5), {"unjudged"}),
    (record(1e-3, 1e-7, 1e-5), {"values", "measured", "above", "wrong"}),
    (record(1e-5, 1e-3, 1e-12, "potential"), {"values", "measured", "flagged", "within"}),
    (record(1e-8, 1e-3, 1e-12, "potential"), {"values", "measured", "flagged", "beyond", "good"}),
    (record(1e-5, 1e-3, 2e-5, "potential"), {"values", "flagged", "unknown"}),
    (record(1e-5, math.inf, 1e-12, "exceptional"), {"values", "flagged", "beyond"}),
])
def test_each_value_is_counted_where_it_belongs(value, counted):
    assert {name for name, figure in report.figures([value]).items() if figure == 1} == counted


def test_a_full_run_has_over_a_thousand_different_potentials():
    cases = [make_case(f"{name}:{seed}") for name, (_, count) in FAMILIES.items() for seed in range(count)]
    assert len({case.q for case in cases}) > 1100
    assert {case.tol for case in cases} == {float(f"1e-{digits}") for digits in range(3, 14)}


def hunt(script, *words):
    """Hunts in a program that is this Python script."""
    Path("program").write_text(f"#!{sys.executable}\n{script}\n")
    Path("program").chmod(0o755)
    done = subprocess.run([sys.executable, "-m", "hunt", CASE, "--program", "program", "--folder", ".", "--csv",
                           "records.csv", *words], env={**os.environ, "PYTHONPATH": str(ROOT / "bench")},
                          capture_output=True, text=True, timeout=240)
    assert done.stderr == ""
    with open("records.csv") as file:
        return done, list(csv.DictReader(file))


def test_a_planted_error_is_found_and_its_command_runs():
    done, rows = hunt(TAMPERING + "    pass")
    assert done.returncode == 0 and [row["judged"] for row in rows] == ["True"] * 24
    done, rows = hunt(TAMPERING + f"    file['Phi2'][3] += {3 * float(rows[0]['allowed'])}")
    assert done.returncode == 1 and [n for n, row in enumerate(rows) if row["wrong"] == "True"] == [15]
    title, _, command = done.stdout.splitlines()[:3]
    assert title == f"FAULT {CASE}: 1 wrong with status 0, 1 above the estimate"
    subprocess.run(command, shell=True, check=True, capture_output=True)


@pytest.mark.parametrize("script, failure", [
    ("raise SystemExit(2)", "refusal"), ("import os; os.kill(os.getpid(), 9)", "crash"), ("pass", "crash"),
    (TAMPERING + "    file['status'][0] = 3", "crash"), ("while True: pass", "time-out")])
def test_runs_without_a_result(script, failure):
    done, rows = hunt(script, "--seconds", "1")
    assert done.returncode == 1 and [row["failure"] for row in rows] == [failure]
