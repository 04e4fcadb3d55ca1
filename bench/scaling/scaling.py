"""Scaling studies of dbar, under mpirun or in a Slurm job. Prints Markdown tables.

  strong      one sweep on 1, 2, 4, ... ranks; also writes scaling.csv and scaling.png
  weak        the same with a grid that grows with the ranks; into the same two files
  farm        requests that rank 0 can serve, and waiting while it is inside a long solve
  saving      the time spent on saving work, over the time spent solving
  opens       the files that a sweep opens, on up to 64 ranks
  projection  the efficiency of an hour on 4096 ranks, projected from parts measured here
"""

from __future__ import annotations

import argparse
import csv
import math
import os
import shutil
import subprocess
import sys
from pathlib import Path

import opens
import projection
from runs import ACTIVITIES, TCP, Runner, Timing, print_table

STUDIES = ("strong", "weak", "farm", "saving", "opens", "projection")
BUILD = Path(__file__).resolve().parents[2] / "build"

PLOT = """
set terminal pngcairo size 1000,420
set output 'scaling.png'
set datafile separator ','
set multiplot layout 1,2
set logscale x 2
set xlabel 'ranks'
set xrange [0.9:{last}*1.1]
set grid
set key bottom right
study(name, field) = strcol('study') eq name ? column(field) : NaN
set ylabel 'efficiency'
set yrange [0:1.15]
plot 1 dashtype 2 linecolor 'gray' title 'ideal', \\
     for [name in '{studies}'] 'scaling.csv' using 'ranks':(study(name, 'efficiency')) with linespoints title name
set ylabel 'seconds'
set yrange [0:*]
plot NaN notitle, \\
     for [name in '{studies}'] 'scaling.csv' using 'ranks':(study(name, 'wall')) with linespoints title name
"""


def rank_counts(most: int) -> list[int]:
    return sorted({most, *(2**power for power in range(most.bit_length()))})


def scaling_rows(runner: Runner, study: str, given: argparse.Namespace) -> list[list[object]]:
    """Point by point, since the solves for patches do not grow with the grid."""
    timings = [runner.sweep(ranks, "--grid", round(given.grid * math.sqrt(ranks if study == "weak" else 1)),
                            "--kmax", given.kmax, "--no-interpolate") for ranks in rank_counts(given.max_ranks)]
    # Solves per core-second, which allows for grids that are not exact multiples.
    rates = [timing.solves / (timing.wall * timing.ranks) for timing in timings]
    return [[study, timing.ranks, timing.solves, timing.wall, rate / rates[0], *timing.seconds.values()]
            for timing, rate in zip(timings, rates)]


def report_scaling(runner: Runner, studies: list[str], given: argparse.Namespace) -> None:
    header = ["study", "ranks", "solves", "wall", "efficiency", *ACTIVITIES]
    rows = [row for study in studies for row in scaling_rows(runner, study, given)]
    with open(runner.folder / "scaling.csv", "w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])
    print_table(f"Measured: scaling at --kmax {given.kmax:g}, in seconds after MPI has started", header, rows)
    script = runner.folder / "scaling.gnuplot"
    script.write_text(PLOT.format(studies=" ".join(studies), last=given.max_ranks))
    if shutil.which("gnuplot"):
        subprocess.run(["gnuplot", script.name], cwd=runner.folder, check=True)
    else:
        print(f"There is no gnuplot here; run {script} in its folder for the plot.", file=sys.stderr)


def report_farm(runner: Runner, given: argparse.Namespace) -> dict[str, float]:
    """Returns the figures over TCP."""
    words = [1000 * given.scale, projection.RANKS, projection.SECONDS]
    found = {"shared memory": runner.farm(given.farm_rate, words, {}), "TCP": runner.farm(given.farm_rate, words, TCP)}
    print_table("Measured: rank 0 as the farm's server",
                ["transport", "requests served a second", "its long solve, s", "longest gap in serving, s",
                 "a worker's wait meanwhile, s"],
                [[name, round(figures["requests_per_second"]), figures["long_solve_seconds"],
                  figures["longest_gap_seconds"], figures["waited_seconds"]] for name, figures in found.items()])
    return found["TCP"]


def report_saving(runner: Runner, scale: float) -> Timing:
    """Returns the timing of the cheapest solves."""
    sweeps = {"fundamental, abs(k) ≤ 1": (768, math.sqrt(0.5), "fundamental"),
              "iterative, kmax 8": (128, 8, "iterative")}
    found = [runner.sweep(2, "--grid", round(side * scale), "--kmax", kmax, "--method", method, "--no-interpolate")
             for side, kmax, method in sweeps.values()]
    print_table("Measured: the overhead of saving, on 2 ranks",
                ["solves", "count", "µs each", "solving, s", "saving, s", "overhead"],
                [[name, timing.solves, round(1e6 * timing.per_solve), timing.seconds["solving"],
                  timing.seconds["saving"], f"{timing.saving_share:.2%}"] for name, timing in zip(sweeps, found)])
    return found[0]


def parse_arguments() -> argparse.Namespace:
    in_job = "SLURM_JOB_ID" in os.environ
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("studies", nargs="*", metavar="STUDY", help="any of the above (all)")
    add("--dbar", default=str(BUILD / "dbar"), help="the program")
    add("--farm-rate", type=Path, default=BUILD / "bench/scaling/farm_rate", help="bench/farm_rate.c, built")
    add("--launcher", default="srun --mpi=pmix" if in_job else "mpirun --oversubscribe", help="(%(default)s)")
    add("--max-ranks", type=int, default=int(os.environ.get("SLURM_NTASKS", len(os.sched_getaffinity(0)))))
    add("--counted-ranks", type=int, default=min(64, int(os.environ.get("SLURM_NTASKS", 64))),
        help="the most ranks whose opens are counted; they need no cores of their own (%(default)s)")
    add("--output", type=Path, default=Path("scaling"), help="a folder (%(default)s)")
    add("--q", default="1 + 0.5*z + 0.25*i*conj(z)^2 - 0.5*r^2")
    add("--q-file")
    add("--grid", type=int, default=64, help="of the strong study, and of the weak one on one rank (%(default)s)")
    add("--kmax", type=float, default=16, help="of both (%(default)s)")
    add("--scale", type=float, default=1, help="below 1, shrinks the other studies")
    add("--bandwidth", type=float, default=10, help="GB/s that the projection assumes of the file system (%(default)s)")
    add("--open-rate", type=float, default=5000, help="opens a second that it assumes likewise (%(default)s)")
    given = parser.parse_args()
    if not set(given.studies) <= set(STUDIES) or given.max_ranks < 1:
        parser.error(f"the studies are {', '.join(STUDIES)}, on one rank or more")
    return given


def main() -> None:
    given = parse_arguments()
    studies = set(given.studies or STUDIES)
    given.output.mkdir(parents=True, exist_ok=True)
    potential = ["--q-file", given.q_file] if given.q_file else ["--q", given.q]
    runner = Runner(given.dbar, given.launcher, potential, given.output)
    if scalings := [study for study in ("strong", "weak") if study in studies]:
        report_scaling(runner, scalings, given)
    if "projection" in studies:
        farm = report_farm(runner, given)
        cheapest = report_saving(runner, given.scale)
        parts = projection.measure(runner, given.scale, cheapest, farm, opens.report(runner, given.counted_ranks))
        projection.report(parts, given.bandwidth, given.open_rate)
        return
    if "farm" in studies:
        report_farm(runner, given)
    if "saving" in studies:
        report_saving(runner, given.scale)
    if "opens" in studies:
        opens.report(runner, given.counted_ranks)


if __name__ == "__main__":
    main()
