"""R for smooth bumps with any centres and carriers, by FFTs on uniform grids.

Each cluster of bumps has a grid of its own. The Cauchy kernel, cut off at a distance D, has the smooth symbol
2 (1 - J0(|xi| D)) / (i xi), so with a period of 2D the convolution is spectrally accurate. Clusters see each other
through their multipoles.
"""

from __future__ import annotations

import math
from dataclasses import replace
from functools import lru_cache
from typing import Iterator

import numpy as np
from scipy import fft, special

from hunt.oracles import EPSILON, Truth, integral
from hunt.potentials import Array, Potential, Term

MOST_NODES = 100_000


@lru_cache(maxsize=32)
def symbol(cut: float, rows: int, columns: int) -> Array:
    xi = np.pi / cut * (fft.fftfreq(columns, 1 / columns) + 1j * fft.fftfreq(rows, 1 / rows)[:, None])
    xi[0, 0] = 1e-100
    return np.asarray(-2j * (1 - special.j0(np.abs(xi) * cut)) / xi)


def enclose(terms: tuple[Term, ...], share: float) -> tuple[complex, float]:
    centre = sum(term.centre for term in terms) / len(terms)
    return centre, max(abs(term.centre - centre) + term.reach(share) for term in terms)


def apart(first: tuple[Term, ...], second: tuple[Term, ...]) -> bool:
    (a, radius_a), (b, radius_b) = enclose(first, 1e-17), enclose(second, 1e-17)
    return abs(a - b) > 1.3 * (radius_a + radius_b)


def clusters(terms: tuple[Term, ...]) -> list[tuple[Term, ...]]:
    """Groups whose disks are well apart."""
    groups: list[tuple[Term, ...]] = []
    for term in terms:
        group: tuple[Term, ...] = (term,)
        while near := [other for other in groups if not apart(group, other)]:
            groups = [other for other in groups if other not in near]
            group = sum(near, group)
        groups.append(group)
    return groups


class Patch:
    """The grid of one cluster. Its nodes are those within a disk, as offsets z from the centre."""

    def __init__(self, q: Potential, k: complex, share: float, fineness: float) -> None:
        self.q = q
        self.centre, self.radius = enclose(q.terms, share)
        # A source and a target both deep in the tails contribute the product of the two.
        self.cut = 2 * enclose(q.terms, math.sqrt(share) / 10)[1]
        own = max((1.3 * math.sqrt(-math.log(share)) + abs(term.mode) / 2) / term.width for term in q.terms)
        shifts = np.array(q.carriers) - k
        bands = [2 * np.abs(part).max() + np.ptp(part) + own + 2 * q.peak for part in (shifts.real, shifts.imag)]
        self.shape = tuple(fft.next_fast_len(math.ceil(fineness * band * 2 * self.cut / np.pi)) for band in bands)

    def place_nodes(self) -> None:
        y, x = (2 * self.cut / count * np.arange(count) - self.radius for count in self.shape)
        z = x[x < self.radius] + 1j * y[y < self.radius, None]
        self.inside = np.abs(z) < self.radius
        self.z = z[self.inside]
        self.area = 4 * self.cut**2 / math.prod(self.shape)

    def cauchy(self, f: Array) -> Array:
        (rows, columns), box = self.inside.shape, np.zeros(self.inside.shape, complex)
        box[self.inside] = f
        spectrum = fft.fft(fft.fft(box, self.shape[0], axis=0), self.shape[1], overwrite_x=True)
        spectrum *= symbol(self.cut, *self.shape)
        return np.asarray(fft.ifft(fft.ifft(spectrum, overwrite_x=True)[:, :columns], axis=0)[:rows][self.inside])


def solve(patches: list[Patch], k: complex, sigma: int, poles: int, accuracy: float) -> integral.Solution:
    for patch in patches:
        patch.place_nodes()
    ends = np.cumsum([len(patch.z) for patch in patches])[:-1]
    powers = [np.vander(patch.z / patch.radius, poles, True) for patch in patches] if len(patches) > 1 else []
    n = np.arange(poles)
    binomials = special.comb(n[:, None] + n, n)

    def translation(source: Patch, target: Patch) -> Array:
        """1/(z - w) as a double series in the two offsets."""
        gap = target.centre - source.centre
        return np.asarray(binomials * (-target.radius / gap)**n[:, None] * (source.radius / gap)**n
                          * source.area / (np.pi * gap))

    pairs = [(i, j, translation(source, target)) for i, target in enumerate(patches)
             for j, source in enumerate(patches) if i != j]

    def cauchy(f: Array) -> Array:
        parts = np.split(f, ends)
        result = [patch.cauchy(part) for patch, part in zip(patches, parts)]
        for i, j, matrix in pairs:
            result[i] += powers[i] @ (matrix @ (parts[j] @ powers[j]))
        return np.concatenate(result)

    p = np.concatenate([patch.q.times_wave(k, patch.centre, patch.z) / 2 for patch in patches])
    areas = np.concatenate([np.full(len(patch.z), patch.area) for patch in patches])
    return integral.solve(cauchy, p, areas, sigma, accuracy)


def solutions(q: Potential, k: complex, accuracy: float) -> Iterator[integral.Solution]:
    """On ever finer and wider grids, as long as they are cheap."""
    groups = [replace(q, terms=terms) for terms in clusters(q.terms)]
    for level in range(5):
        if max(abs(k - term.carrier) * term.width for term in q.terms) > 1e3:
            return
        patches = [Patch(group, k, accuracy / 4**(level + 1), 1.2**level) for group in groups]
        if sum(math.prod(patch.shape) for patch in patches) > MOST_NODES * (1 if level == 0 else 2):
            return
        yield solve(patches, k, q.sigma, 12 + 4 * level, accuracy)


def applies(q: Potential) -> bool:
    return all(term.is_bump for term in q.terms)


def reflection(q: Potential, k: complex, accuracy: float) -> Truth:
    """Aims at an error of accuracy * mass."""
    value, uncertainty = integral.converge(solutions(q, k, accuracy), accuracy * q.mass)
    phases = sum(term.mass * abs(k - term.carrier) * abs(term.centre) for term in q.terms)
    return Truth(value, uncertainty + 4 * EPSILON * phases, "cartesian FFT")
