"""Speed and memory, as ratios within one run, printed as Markdown. bench/run.sh starts it.

The two sides of a ratio alternate, and the median of the rounds counts, so that drift in the machine cancels.
"""

from __future__ import annotations

import argparse
import csv
import os
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

import baseline
import h5py
import numpy as np

BUILD = Path(__file__).resolve().parent.parent / "build"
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
                   file["status"].size, sum(facts["solves_by_method"]))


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


def per_solve() -> None:
    small, middle, large = (baseline.Fundamental(skew, 32, 64), baseline.FixedPoint(skew, 32, 128),
                            baseline.FixedPoint(skew, 200, 600))
    disk = ["sweep", "--q", SKEW, "--polar", "400x400", "--kmax", 1, "--no-interpolate"]
    cases: list[tuple[str, str, Callable[[], float], Callable[[], float], str]] = [
        ("|k| ≤ 1", "Fundamental 32 × 64", lambda: published(small, 0.7, 2000), lambda: dbar(*disk).each, "15"),
        ("|k| = 10", "FixedPoint 32 × 128", lambda: published(middle, 10, 50), lambda: on_circle(10, 3000).each, "30"),
        ("|k| = 100", "FixedPoint 200 × 600", lambda: published(large, 100, 2), lambda: on_circle(100, 250).each,
         "100"),
        ("|k| = 1000", "the same, at |k| = 100", lambda: published(large, 100, 2), lambda: on_circle(1000, 4).each,
         "0.67"),
    ]
    header("each k", "baseline", "its time", "dbar", "ratio", "target")
    for name, against, theirs, ours, target in cases:
        before, after, ratio = alternate(theirs, ours)
        row(name, against, seconds(before), seconds(after), f"{ratio:.3g}×", f"{target}×")


def tables() -> None:
    middle, words = baseline.FixedPoint(skew, 32, 128), ["sweep", "--q", SKEW, "--kmax", 8, "--tol", 1e-10]
    before, after, ratio = alternate(lambda: published(middle, 10, 50),
                                     lambda: dbar(*words, "--grid", 1024).process / 1024**2)
    every = dbar(*words, "--grid", 96, "--no-interpolate").each
    header("--grid 1024, each point", "time", "gain")
    row("baseline at |k| = 10", seconds(before), "")
    row("dbar solving every point (on --grid 96)", seconds(every), f"{before / every:.3g}× from the solver")
    row("dbar interpolating, whole process", seconds(after),
        f"{every / after:.3g}× more; {ratio:.0f}× in all (target 1500×)")
    header("table", "ranks", "solves", "whole process", "memory a rank")
    for side, ranks in ((1000, 0), (3162, 0), (8192, 2)):
        run = dbar(*words, "--grid", side, ranks=ranks)
        row(f"{side}² = {side**2:.2g} points", max(1, ranks), run.solves, seconds(run.process),
            f"{run.megabytes:.0f} MB")


def growth() -> None:
    header("one k, by iteration", "solve", "memory")
    for size in (100, 300, 1000):
        runs = [on_circle(size, 1) for _ in range(ROUNDS)]
        row(f"|k| = {size}", seconds(statistics.median(run.solving for run in runs)), f"{runs[0].megabytes:.0f} MB")


def two_ranks() -> None:
    header("whole process", "one rank", "two ranks", "ratio", "target", "memory, one rank", "each of two")
    table = ["sweep", "--q", SKEW, "--grid", 220, "--kmax", 12, "--no-interpolate"]
    huge: list[object] = ["sweep", "--q", SKEW, "--k", "1200+1600i", "--method", "iterative"]
    cases: list[tuple[str, list[object], list[str], float]] = [
        ("a sweep", table, [], 1.8), ("|k| = 2000", huge, ["--ranks-per-k", "2"], 1.4)]
    for name, words, shared, target in cases:
        memory = {}

        def timed(ranks: int) -> float:
            run = dbar(*words, *(shared if ranks == 2 else []), ranks=ranks)
            memory[ranks] = run.megabytes
            return run.process

        one, two, ratio = alternate(lambda: timed(1), lambda: timed(2))
        row(name, seconds(one), seconds(two), f"{ratio:.2f}×", f"{target}×", f"{memory[1]:.0f} MB",
            f"{memory[2]:.0f} MB ({memory[2] / memory[1]:.0%})")


def transform() -> None:
    output = subprocess.check_output([BUILD / "bench/transform"], text=True)
    grids: dict[str, list[dict[str, str]]] = {}
    for line in csv.DictReader(output.splitlines()):
        grids.setdefault(f"{line['nr']} × {line['nphi']}", []).append(line)
    header("Cauchy transform over two FFTs", "two FFTs in FFTW",
           *(line["kernel"] for line in next(iter(grids.values()))))
    for name, lines in grids.items():
        row(name, seconds(float(lines[0]["ffts"])),
            *(f"{float(line['transform']) / float(line['ffts']):.2f}" for line in lines))


def inverse() -> None:
    gauss, fixed = ["--q", "(1 + 0.2*z) * exp(-r^2)", "--radius", 6], ["--nr", 96, "--nphi", 160, "--tol", 1e-5]
    fixed += ["--no-interpolate", "--method", "iterative"]
    dbar("sweep", *gauss, "--polar", "61x32", "--kmax", 6, "--tol", 1e-9, output="table.h5")
    points = circle(1.5, 1500)
    back, forth, ratio = alternate(lambda: dbar("invert", "table.h5", "--z-file", points, *fixed).each,
                                   lambda: dbar("sweep", *gauss, "--k-file", points, *fixed).each)
    header("each point, on 96 × 160", "inverse", "forward", "ratio", "target")
    row("a Gaussian", seconds(back), seconds(forth), f"{ratio:.2f}", "at most 1.3")


def factorisation() -> None:
    header("fundamental solution on two ranks", "sparse", "dense", "chosen")
    for q in (SKEW, "exp(2*z + conj(z)^2) / (3 + y)"):
        words = ["sweep", "--q", q, "--k", 0.5, "--method", "fundamental", "--tol", 1e-8]
        row(f"`{q}`", *(seconds(dbar(*words, "--factor", kind, ranks=2).inside)
                        for kind in ("sparse", "dense", "auto")))


def dry_run() -> None:
    header("--dry-run over the real run", "solves", "core-hours", "memory")
    for words in (["--grid", "1024", "--kmax", "8"], ["--grid", "100", "--kmax", "20", "--no-interpolate"],
                  ["--line", "200:900i:40"], ["--grid", "400", "--kmax", "1", "--no-interpolate"]):
        command = ["sweep", "--q", SKEW, *words]
        lines = subprocess.check_output([BUILD / "dbar", *command, "--dry-run"], text=True)
        said = {line.split(":")[0]: line.split(":")[1].split() for line in lines.splitlines()}
        run, (memory, unit) = dbar(*command), said["memory per rank"]
        row(f"`{' '.join(words)}`", f"{float(said['solves'][0]) / run.solves:.2f}",
            f"{float(said['core-hours'][0]) * 3600 / run.inside:.2f}",
            f"{float(memory) * (1000 if unit == 'GB' else 1) / run.megabytes:.2f}")


def main() -> None:
    sections = {section.__name__: section
                for section in (per_solve, tables, growth, two_ranks, transform, inverse, factorisation, dry_run)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help="any of " + ", ".join(sections))
    chosen = parser.parse_args().sections or list(sections)
    if not set(chosen) <= set(sections):
        parser.error("the sections are " + ", ".join(sections))
    with tempfile.TemporaryDirectory(dir=BUILD) as folder:
        os.chdir(folder)
        for name in chosen:
            sections[name]()


if __name__ == "__main__":
    main()
