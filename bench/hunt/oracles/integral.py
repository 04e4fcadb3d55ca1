"""The integral equation (1 - sigma T^2) Phi1 = 1, with T f = C(p conj f), on any grid that has a Cauchy transform C."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Callable, Iterable

import numpy as np

from hunt.oracles import EPSILON
from hunt.potentials import Array

Operator = Callable[[Array], Array]

MOST_STEPS = 200


def gmres(apply: Operator, rhs: Array, tol: float) -> tuple[Array, float]:
    """The solution, and its residual relative to rhs."""
    size = float(np.linalg.norm(rhs))
    basis = np.empty((MOST_STEPS + 1, rhs.size), complex)
    hessenberg = np.zeros((MOST_STEPS + 1, MOST_STEPS), complex)
    null = np.ones(MOST_STEPS + 1, complex)  # null @ hessenberg = 0, so the residual is 1 / |null|
    basis[0] = rhs.ravel() / size
    for n in range(1, MOST_STEPS + 1):
        vector = apply(basis[n - 1].reshape(rhs.shape)).ravel()
        for _ in range(2):
            overlap = (basis[:n] @ vector.conj()).conj()
            vector -= overlap @ basis[:n]
            hessenberg[:n, n - 1] += overlap
        hessenberg[n, n - 1] = length = max(float(np.linalg.norm(vector)), 1e-100)
        basis[n] = vector / length
        null[n] = -(null[:n] @ hessenberg[:n, n - 1]) / length
        residual = 1 / float(np.linalg.norm(null[:n + 1]))
        if residual < tol:
            break
    unitary, triangle = np.linalg.qr(hessenberg[:n + 1, :n])
    weights = np.linalg.solve(triangle, size * unitary[0].conj())
    return (weights @ basis[:n]).reshape(rhs.shape), residual


@dataclass(frozen=True)
class Solution:
    """noise bounds what rounding and stopping did to R, and `relative_noise` what they did to the fields."""

    phi1: Array
    reflection: complex
    noise: float
    relative_noise: float


def solve(cauchy: Operator, p: Array, areas: Array, sigma: int, accuracy: float) -> Solution:
    """p = q e^(conj(kz) - kz) / 2 at the nodes, and `areas` their quadrature weights."""
    def apply(f: Array) -> Array:
        return np.asarray(f - sigma * cauchy(p * cauchy(p * f.conj()).conj()))

    phi1, residual = gmres(apply, np.ones_like(p), max(EPSILON, accuracy / 100))
    relative = 4 * (2 * EPSILON + residual) * max(1, float(np.abs(phi1).max()))**2
    weights = 2 / math.pi * areas * p
    return Solution(phi1, sigma * complex(np.sum(weights * phi1.conj())),
                    relative * float(np.abs(weights).sum()), relative)


def converge(solutions: Iterable[Solution], wanted: float) -> tuple[complex, float]:
    """R from ever finer grids, until two agree. Their difference is the error of the coarser, and is charged
    to the finer. With fewer than two grids the uncertainty is infinite."""
    value, uncertainty = complex(math.inf), math.inf
    for solution in solutions:
        change = abs(solution.reflection - value)
        value, uncertainty = solution.reflection, change + solution.noise
        if change < max(wanted, solution.noise):
            break
    return value, uncertainty
