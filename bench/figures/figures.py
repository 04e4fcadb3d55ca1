#!/usr/bin/python3
"""Reproduces the figures of Klein and Stoilov's paper with dbar. The potential is q = 1 on the unit disk."""

import argparse
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterable

import h5py
import numpy as np
from numpy.typing import NDArray
from scipy.special import eval_chebyt, iv

Array = NDArray[Any]

ROOT = Path(__file__).resolve().parents[2]
NR, NPHI = 32, 64  # the paper's grid for small k; N_r is the highest degree
RADII = np.linspace(0, 1, 101)
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7"]
VIRIDIS = "0 '#440154', 1 '#3b528b', 2 '#21918c', 3 '#5ec962', 4 '#fde725'"
FLOOR = 1e-18  # stands for zero on a logarithmic scale


@dataclass
class Workplace:
    """Where the programs are, and where the tables and the pictures go."""

    build: Path
    scratch: Path
    pictures: Path

    def compute(self, *words: object) -> Path:
        table = self.scratch / "table.h5"
        self.dbar(*words, "--q", 1, "-o", table)
        return table

    def dbar(self, *words: object) -> None:
        subprocess.run([str(self.build / "dbar"), *map(str, words), "--force", "--quiet"], check=True)

    def show(self, name: str, table: Path, view: str) -> None:
        self.dbar("plot", table, "--show", view, "-o", self.pictures / f"{name}.png")

    def draw(self, name: str, *panes: str) -> None:
        script = f"set encoding utf8\nset terminal pngcairo size {640 * len(panes)},540 font 'sans,11'\n"
        script += f"set multiplot layout 1,{len(panes)}\n"
        script += "".join(f"reset\nset tics out nomirror\nset palette defined ({VIRIDIS})\n{pane}" for pane in panes)
        done = subprocess.run(["gnuplot", "--default-settings"], input=f"{script}unset multiplot\n".encode(),
                              stdout=subprocess.PIPE, check=True)
        (self.pictures / f"{name}.png").write_bytes(done.stdout)

    def basis(self, nr: int) -> Array:
        """The Chebyshev coefficients of the fundamental solution, as [n, a or b, mode + NPHI/2, degree]."""
        done = subprocess.run([str(self.build / "bench/figures/basis"), str(nr + 1), str(NPHI)],
                              stdout=subprocess.PIPE, text=True, check=True)
        rows = np.loadtxt(done.stdout.splitlines())
        return np.reshape(rows[:, 3::2] + 1j * rows[:, 4::2], (NPHI // 2, 2, NPHI, nr + 1))


def read(table: Path, *names: str) -> list[Array]:
    with h5py.File(table) as file:
        return [file[name][()] if name in file else file.attrs[name] for name in names]


def block(name: str, *columns: Array) -> str:
    rows = np.column_stack([np.ravel(column) for column in columns])
    return f"${name} << END\n" + "".join(" ".join(f"{x:.12g}" for x in row) + "\n" for row in rows) + "END\n"


def labels(title: str, x_label: str, y_label: str) -> str:
    return f"set title '{title}'\nset xlabel '{x_label}'\nset ylabel '{y_label}'\nset autoscale xfix\n"


def chart(heading: str, curves: Iterable[tuple[str, Array, Array]], log: bool = False) -> str:
    """A pane of curves (name, x, y). Those without a name are a family, coloured in order."""
    script, items, listed = heading + "set grid linetype 1 linecolor '#e4e4e4'\nunset colorbox\n", [], list(curves)
    if log:
        script += "set logscale y\nset format y '10^{%T}'\n"
    for i, (name, x, y) in enumerate(listed):
        script += block(f"curve{i}", x, np.maximum(y, FLOOR) if log else y)
        style = "linespoints pointtype 7" if len(x) < 50 else "lines"
        colour = f"'{COLOURS[i]}'" if name else f"palette fraction {i / len(listed)}"
        items.append(f"$curve{i} title '{name}' with {style} linewidth 1.5 linecolor {colour}")
    return script + f"set cbrange [0:1]\nplot {', '.join(items)}\n"


def image(heading: str, x: Array, y: Array, values: Array) -> str:
    """A pane of |values|[y, x] on a logarithmic colour scale."""
    across, up = np.meshgrid(x, y)
    return (heading + block("image", across, up, np.maximum(np.abs(values), FLOOR))
            + "set autoscale yfix\nset size square\nset rmargin 6\nset logscale cb\nset format cb '10^{%T}'\n"
            + "plot $image notitle with image\n")


def on_radii(coefficients: Array) -> Array:
    """Sums the Chebyshev series along the last axis."""
    return np.asarray(coefficients @ eval_chebyt(np.arange(coefficients.shape[-1])[:, None], 2 * RADII - 1))


def bessel_errors(basis: Array) -> Array:
    """Bounds on |psi - exact| on each circle, as [n, psi1 or psi2, radius]: the sum over all modes.

    Solution n is psi1 = I_n(r)/I_n(1) exp(i n phi) and psi2 = I_(n+1)(r)/I_n(1) exp(i (n+1) phi). The other
    half of the paper's basis is these with psi1 and psi2 swapped and conjugated, which dbar does not solve for.
    """
    values = on_radii(basis)
    for n in range(len(basis)):
        values[n, 0, NPHI // 2 + n] -= iv(n, RADII) / iv(n, 1)
        values[n, 1, NPHI // 2 - n - 1] -= iv(n + 1, RADII) / iv(n, 1)
    return np.asarray(np.abs(values).sum(axis=2))


def bessel(place: Workplace) -> None:
    basis = place.basis(NR)
    errors, orders = bessel_errors(basis), np.arange(len(basis))
    family = [("", RADII, on_radii(basis[n, 0, NPHI // 2 + n]).real) for n in range(16)]
    place.draw("bessel", chart(labels("I_n(r) / I_n(1) as computed, n = 0 to 15", "r", "") + "set autoscale yfix\n",
                               family),
               *(image(labels(f"error of ψ_{i + 1}", "r", "n"), RADII, orders, errors[:, i]) for i in range(2)))
    place.draw("bessel-coefficients",
               *(image(labels(f"|coefficients| of ψ_{i + 1}", "Chebyshev degree", "n"), np.arange(NR + 1), orders,
                       np.abs(basis[:, i]).max(axis=1)) for i in range(2)))
    print(f"largest error against the Bessel functions: {errors.max():.1e}")


def convergence(place: Workplace) -> None:
    sizes = np.arange(8, NR + 5, 2)
    errors, tails = np.transpose([(bessel_errors(basis).max(), np.abs(basis[..., -1]).max())
                                  for basis in map(place.basis, sizes)])
    place.draw("convergence", chart(labels("the fundamental solution", "N_r", ""),
                                    [("largest error", sizes, errors), ("last coefficient", sizes, tails)], log=True))


def solutions(place: Workplace) -> None:
    # The paper's grids. A point costs a sum over all coefficients, so the map at k = 1000 is coarse and aliases
    # the waves of Phi2; the cut across the rim resolves them.
    for k, nr, nphi, points in (1, NR, NPHI, "101x360"), (100, 200, 600, "129x512"), (1000, 1200, 4400, "25x96"):
        problem = ["solve", "--k", k, "--nr", nr, "--nphi", nphi, "--tol", 1e-10]
        table = place.compute(*problem, "--polar", points, "--zmax", 1, "--coefficients", *["--psi"] * (k == 1))
        place.show(f"solution-k{k}", table, "values")
        place.show(f"coefficients-k{k}", table, "coefficients")
        if k == 1:
            place.show("psi-k1", table, "psi")
        else:
            place.show(f"rim-k{k}", place.compute(*problem, "--line", f"{1 - 40 / k}i:{1 + 10 / k}i:401"), "values")


def two_methods(place: Workplace) -> None:
    found = [read(place.compute("solve", "--k", 1, "--method", method, "--nr", NR, "--nphi", NPHI, "--tol", 1e-13,
                                "--polar", "101x128", "--zmax", 1), "Phi1", "Phi2", "r", "phi")
             for method in ("fundamental", "iterative")]
    r, phi = found[0][2:]
    differences = [found[0][i] - found[1][i] for i in range(2)]
    place.draw("two-methods", *(image(labels(f"|ΔΦ_{i + 1}|, fundamental - iterative, k = 1", "φ", "r"), phi, r, change)
                                for i, change in enumerate(differences)))
    print(f"largest difference between the methods at k = 1: {np.abs(differences).max():.1e}")


def histories(place: Workplace) -> None:
    curves = []
    for k in 0.1, 1, 10, 100:
        residuals, = read(place.compute("solve", "--k", k, "--method", "iterative", "--z", 0), "residuals")
        curves.append((f"k = {k}", np.arange(1, len(residuals) + 1), residuals))
    place.draw("iterations", chart(labels("GMRES", "step", "relative residual") + "set xtics 1\n", curves, log=True))


def reflection(place: Workplace) -> None:
    table = place.compute("sweep", "--line", "0:100:2001", "--tol", 1e-10)
    place.show("reflection-two-terms", table, "values")
    k, values = (column.real for column in read(table, "k", "R"))
    place.draw("reflection", chart(labels("", "k", ""), [("R", k, values)]),
               chart(labels("", "k", "") + "set yrange [-0.8:0.8]\n", [("k^{3/2} R", k, k**1.5 * values)]))
    k, values = k[k >= 1], values[k >= 1]
    leading = np.cos(2 * k - 0.75 * np.pi) / np.sqrt(np.pi * k**3)
    near, remainder = k <= 20, k**2.5 * (values - leading)
    place.draw("asymptotics",
               chart(labels("", "k", ""), [("R", k[near], values[near]), ("leading term", k[near], leading[near])]),
               chart(labels("", "k", "") + "set yrange [-0.3:0.3]\n", [("k^{5/2} (R - leading term)", k, remainder)]))
    print(f"largest k^(5/2) |R - leading term| for 50 <= k <= 100: {np.abs(remainder[k >= 50]).max():.4f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="where the pictures go (BUILD/figures)")
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="Meson's build folder (build)")
    options = parser.parse_args()
    build = options.build.resolve()
    folder = (options.folder or build / "figures").resolve()
    subprocess.run(["meson", "compile", "-C", str(build), "./dbar:executable", "basis"], stdout=sys.stderr, check=True)
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        for figure in bessel, convergence, solutions, two_methods, histories, reflection:
            figure(Workplace(build, Path(scratch), folder))
    print(f"the pictures are in {folder}")


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as failure:
        sys.exit(f"figures.py: {failure}")
