"""Timing dbar and the baseline, and printing the results as Markdown.

The two sides of a ratio alternate, and the median of the rounds counts, so that drift in the machine cancels.
"""

from __future__ import annotations

import os
import statistics
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

import h5py
import numpy as np

BUILD = Path(os.environ.get("DBAR_BUILD", Path(__file__).resolve().parent.parent / "build"))
SKEW = "1 + 0.5*z + 0.25*i*conj(z)^2 - 0.5*r^2"
ROUNDS = 3


def skew(z: Any) -> Any:
    return 1 + 0.5 * z + 0.25j * z.conj() ** 2 - 0.5 * abs(z) ** 2


@dataclass
class Run:
    process: float  # seconds, from start to exit
    inside: float  # the same without starting the process and MPI
    solving: float
    megabytes: float  # the largest rank's peak
    values: int
    solves: int
    writing: float  # evaluating the values included
    size: int  # of the file, in bytes

    @property
    def each(self) -> float:
        return self.inside / self.values


def dbar(*words: object, ranks: int = 0, output: str = "out.h5") -> Run:
    launcher = ["mpirun", "-n", str(ranks)] if ranks else []
    Path(output).unlink(missing_ok=True)
    start = time.perf_counter()
    subprocess.run([*launcher, str(BUILD / "dbar"), *map(str, words), "-o", output, "--quiet"], check=True,
                   stdin=subprocess.DEVNULL)
    seconds = time.perf_counter() - start
    with h5py.File(output) as file:
        facts = file.attrs
        return Run(seconds, facts["time_total"], max(facts["time_solving"]), max(facts["peak_memory"]) / 1e6,
                   file["status"].size, sum(facts["solves_by_method"]), max(facts["time_writing"]),
                   os.path.getsize(output))


def circle(size: float, count: int) -> str:
    k = size * np.exp(2j * np.pi * (np.arange(count) + 0.3) / count)
    np.savetxt("k.txt", np.c_[k.real, k.imag])
    return "k.txt"


def on_circle(size: float, count: int) -> Run:
    return dbar("sweep", "--q", SKEW, "--k-file", circle(size, count), "--no-interpolate", "--method", "iterative")


def published(method: Any, size: float, count: int) -> float:
    """The baseline's seconds for each k, without its set-up."""
    start = time.perf_counter()
    for turn in range(count):
        method.reflection(size * np.exp(2j * np.pi * (turn + 0.3) / count))
    return (time.perf_counter() - start) / count


def alternate(first: Callable[[], float], second: Callable[[], float]) -> tuple[float, float, float]:
    """The medians of both and of their ratio."""
    pairs = [(first(), second()) for _ in range(ROUNDS)]
    return (statistics.median(a for a, _ in pairs), statistics.median(b for _, b in pairs),
            statistics.median(a / b for a, b in pairs))


def seconds(value: float) -> str:
    scale, unit = (1, "s") if value >= 1 else (1e3, "ms") if value >= 1e-3 else (1e6, "µs")
    return f"{value * scale:.3g} {unit}"


def header(*titles: str) -> None:
    print()
    row(*titles)
    print("|" + "---|" * len(titles))


def row(*cells: object) -> None:
    print("| " + " | ".join(str(cell).replace("|", r"\|") for cell in cells) + " |", flush=True)
