"""Multi-precision R for rings and polynomials, carried to any phase, size, centre and carrier by the identities."""

from __future__ import annotations

import math

import exact
import mpmath

from hunt.oracles import EPSILON, Truth
from hunt.potentials import Potential, wave


def rings(q: Potential, rim: float, k: complex, guard: int) -> complex:
    """Needs real amplitudes, and sigma = 1. The layers are formed without rounding."""
    with mpmath.workprec(300):
        layers = [(mpmath.mpf(edge) / rim,
                   mpmath.fsum(complex(term.amplitude).real for term in q.terms if term.width >= edge) * rim)
                  for edge in sorted({term.width for term in q.terms})]
        texts = [(str(edge), str(value)) for edge, value in layers]
    return complex(exact.rings(texts, abs(k), guard))


def polynomial(q: Potential, rim: float, k: complex, guard: int) -> complex:
    coefficients: dict[tuple[int, int], complex] = {}
    for term in q.terms:
        for n in range(int(term.power) + 1):
            key = n + max(term.mode, 0), n + max(-term.mode, 0)
            coefficient = rim * term.amplitude * (-1)**n * math.comb(int(term.power), n)
            coefficients[key] = coefficients.get(key, 0) + coefficient
    return complex(exact.polynomial(coefficients, [k], q.sigma, guard)[0])


def reflection(q: Potential, k: complex) -> Truth:
    """For edge terms with one centre and one carrier: real constants, or whole powers of one width. Scaling rounds
    q and k unless the width is a power of 2, which matters near an exceptional point."""
    rim, k = max(term.width for term in q.terms), k - q.terms[0].carrier
    layered = q.sigma == 1 and all(term.mode == term.power == complex(term.amplitude).imag == 0 for term in q.terms)
    value = rim * (rings if layered else polynomial)(q, rim, rim * k, int(2 * q.peak * rim) if q.peak * rim > 8 else 0)
    rounding = EPSILON * (abs(value) + min(1, q.mass)) * (2 + 4 * abs(k) * (rim + abs(q.terms[0].centre)))
    return Truth(value * complex(wave(k, q.terms[0].centre)), rounding, "multi-precision")
