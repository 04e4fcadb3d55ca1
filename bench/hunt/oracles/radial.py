"""R and the fields for terms about one centre, by an ODE in r for each angular mode.

dbar u = f is u_m' - (m/r) u_m = 2 f_(m+1). Modes m < 0 start from 0 at the centre, and the others from 0 at the
rim, so each decays as it goes. Gauss collocation solves them on panels, which end at the jumps of q and shrink
geometrically towards its cusps and power-law edges.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Iterator

import numpy as np
from numpy.polynomial import legendre
from scipy import fft

from hunt.oracles import EPSILON, Truth, integral
from hunt.potentials import Array, Potential

MOST_NODES = 40_000
GRADING = 4.0


@lru_cache(maxsize=None)
def gauss_rule(order: int) -> tuple[Array, Array, Array, Array]:
    """On [0, 1]: nodes, weights, and the matrices from values to Legendre coefficients and to integrals from 0."""
    x, w = legendre.leggauss(order)  # type: ignore[no-untyped-call]
    series = np.linalg.inv(legendre.legvander(x, order - 1))  # type: ignore[no-untyped-call]
    primitive = legendre.legvander(x, order) @ legendre.legint(series, lbnd=-1)  # type: ignore[no-untyped-call]
    return (x + 1) / 2, w / 2, series, primitive / 2


@lru_cache(maxsize=1024)
def panel_matrices(ratio: float, order: int, angles: int) -> Array:
    """For the panel from ratio to 1 and each mode: [u at the nodes, u at the exit] from [f, u at the entry]."""
    x, w, _, primitive = gauss_rule(order)
    modes = fft.fftfreq(angles, 1 / angles)
    outward = (modes < 0)[:, None, None]
    rule = (1 - ratio) * np.where(outward, np.vstack([primitive, w]), np.vstack([primitive - w, -w]))
    rate = rule * modes[:, None, None] / (ratio + (1 - ratio) * x)
    given = np.concatenate([2 * rule, np.ones((angles, order + 1, 1))], axis=2)
    nodes = np.linalg.inv(np.eye(order) - rate[:, :-1]) @ given[:, :-1]
    return np.concatenate([nodes, given[:, -1:] + rate[:, -1:] @ nodes], axis=1)


class Grid:
    """Arrays on it have the indices [panel, node, angle]."""

    def __init__(self, edges: tuple[float, ...], order: int, angles: int) -> None:
        x, w, self.series, _ = gauss_rule(order)
        self.edges = np.array(edges)
        lengths = np.diff(self.edges)[:, None, None]
        r = self.edges[:-1, None, None] + lengths * x[:, None]
        self.turn = np.exp(2j * np.pi * np.arange(angles) / angles)
        self.z, self.areas = r * self.turn, 2 * np.pi / angles * r * lengths * w[:, None]
        matrices = np.array([panel_matrices(a / b, order, angles) for a, b in zip(edges, edges[1:])])
        self.from_f = matrices[..., :-1] * self.edges[1:, None, None, None]
        self.from_entry = matrices[..., -1].copy()

    def cauchy_modes(self, f: Array) -> tuple[Array, Array]:
        """The modes of u as [panel, mode, node], and those with m < 0 at the rim."""
        modes = np.ascontiguousarray(fft.fft(f / self.turn, norm="forward").transpose(0, 2, 1))
        u = (self.from_f @ modes[..., None].view(float)).view(complex)[..., 0]
        half = len(self.turn) // 2
        for panel in range(1, len(u)):
            u[panel, half:] += self.from_entry[panel, half:] * u[panel - 1, half:, -1:]
            u[-1 - panel, :half] += self.from_entry[-1 - panel, :half] * u[-panel, :half, -1:]
        return u[..., :-1], u[-1, half:, -1]

    def cauchy(self, f: Array) -> Array:
        return np.asarray(fft.ifft(self.cauchy_modes(f)[0].transpose(0, 2, 1), norm="forward"))

    def cauchy_at(self, f: Array, points: Array) -> Array:
        inside, rim = self.cauchy_modes(f)
        modes, values = fft.fftfreq(len(self.turn), 1 / len(self.turn)), []
        for z in points:
            if abs(z) >= self.edges[-1]:
                values.append(rim @ (self.edges[-1] / z)**-modes[len(rim):])
                continue
            panel = int(np.searchsorted(self.edges, abs(z), "right")) - 1
            x = 2 * (abs(z) - self.edges[panel]) / (self.edges[panel + 1] - self.edges[panel]) - 1
            row = legendre.legvander(x, len(self.series) - 1)[0] @ self.series  # type: ignore[no-untyped-call]
            values.append(np.exp(1j * modes * np.angle(z)) @ inside[panel] @ row)
        return np.array(values)


cached_grid = lru_cache(maxsize=8)(Grid)


def panel_edges(q: Potential, rim: float, frequency: float, accuracy: float) -> tuple[float, ...]:
    marks = {0.0, rim}
    for term in q.terms:
        if term.shape == "edge":
            marks.add(term.width)
            depth = math.ceil(math.log(1e-3 / accuracy, GRADING) / (1 + term.power)) if term.power % 1 else 0
            marks.update(term.width * (1 - GRADING**-n) for n in range(1, depth + 1))
        else:
            depth = 0 if term.smooth_at_centre else math.ceil(math.log(1e-2 / accuracy, GRADING) / (2 + term.power))
            marks.update(term.width * GRADING**-n for n in range(depth + 1))
            marks.update(term.width * 2**n for n in range(math.ceil(math.log2(rim / term.width))))
    ordered, edges = sorted(marks), [0.0]
    for a, b in zip(ordered, ordered[1:]):
        pieces = math.ceil(max((b - a) * frequency / 9, math.log(b / a, GRADING) - 0.01 if a else 1))
        edges += [a + (b - a) * n / pieces for n in range(1, pieces)] + [b]
    return tuple(edges)


def grids(q: Potential, k: complex, accuracy: float) -> Iterator[Grid]:
    """Ever finer grids, as long as they are cheap. Each also reaches further into the tail of q."""
    widest, band = max(term.width for term in q.terms), max(abs(term.mode) for term in q.terms)
    distance = max(abs(k - carrier) for carrier in q.carriers)
    frequency = 2**(math.ceil(2 * math.log2(max(2 * distance, 2 / widest))) / 2) if distance else 0
    for level in range(4):
        share = accuracy / 10**(level + 1)
        rim = max(term.reach(share) for term in q.terms)
        turns = frequency * max(term.reach(math.sqrt(share)) for term in q.terms)
        order, angles = 12 + 3 * level, 8 * math.ceil((turns + 2 * turns**(1 / 3) + 6 + 3 * band) * (1 + level / 4) / 4)
        if angles * frequency * rim > MOST_NODES:
            return
        edges = panel_edges(q, rim, frequency + (2 * q.peak if q.terms[0].shape == "edge" else 0), share)
        if len(edges) * order * angles > MOST_NODES * (1 + level / 2):
            return
        yield cached_grid(edges, order, angles)


def applies(q: Potential) -> bool:
    return len({term.centre for term in q.terms}) == 1


def solve(q: Potential, k: complex, grid: Grid, accuracy: float) -> tuple[Array, integral.Solution]:
    p = q.times_wave(k, q.terms[0].centre, grid.z) / 2
    return p, integral.solve(grid.cauchy, p, grid.areas, q.sigma, accuracy)


def reflection(q: Potential, k: complex, accuracy: float) -> Truth:
    """Aims at an error of accuracy * mass."""
    value, uncertainty = integral.converge((solve(q, k, grid, accuracy)[1] for grid in grids(q, k, accuracy)),
                                           accuracy * q.mass)
    phase = max(abs(k - carrier) for carrier in q.carriers) * abs(q.terms[0].centre)
    return Truth(value, uncertainty + 4 * EPSILON * phase * q.mass, "radial ODE")


def fields(q: Potential, k: complex, z: Array) -> tuple[list[Truth], float]:
    """Phi1 at every z, then Phi2; and max |Phi1|. The uncertainty is the largest change between the finest grids."""
    found, offset = [], z - q.terms[0].centre
    for grid in list(grids(q, k, 1e-16))[-2:]:
        p, solution = solve(q, k, grid, 0)
        source = q.sigma * p * solution.phi1.conj()
        found.append(np.concatenate([1 + grid.cauchy_at(p * grid.cauchy(source).conj(), offset),
                                     grid.cauchy_at(source, offset).conj()]))
    uncertainty = float(np.abs(found[1] - found[0]).max()) + 4 * solution.relative_noise
    return ([Truth(complex(value), uncertainty, "radial ODE") for value in found[1]],
            float(np.abs(solution.phi1).max()))
