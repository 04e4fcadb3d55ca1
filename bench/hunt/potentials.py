"""Potentials as sums of terms that can be written for dbar, evaluated in NumPy, and bounded.

A term is  amplitude * f(s) * e^(i mode phi) * e^(carrier z - conj(carrier z)),  where z - centre = width s e^(i phi):

    gauss   f = s^power exp(-s^2)               smooth if power = |mode|, else a vortex or a cusp
    cusp    f = s^power exp(-s)
    edge    f = s^|mode| (1 - s^2)^power, s < 1   disks, rings, all polynomials, and power-law edges
    tail    f = s^|mode| (1 + s^2)^-power
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from scipy import special

Array = NDArray[Any]
Shape = Literal["gauss", "cusp", "edge", "tail"]


def number(value: complex) -> str:
    """Text that dbar reads back as exactly this number."""
    real, imag = (repr(part).removesuffix(".0") for part in (complex(value).real, complex(value).imag))
    return real if complex(value).imag == 0 else f"{real}{'' if imag[0] == '-' else '+'}{imag}i"


def wave(k: complex, z: Array | complex) -> Array:
    """e^(conj(kz) - kz)."""
    return np.asarray(np.exp(-2j * np.imag(k * z)))


@dataclass(frozen=True)
class Term:
    shape: Shape
    amplitude: complex
    power: float = 0
    mode: int = 0
    width: float = 1
    centre: complex = 0
    carrier: complex = 0

    @property
    def origin_power(self) -> float:
        return self.power if self.shape in ("gauss", "cusp") else abs(self.mode)

    @property
    def smooth_at_centre(self) -> bool:
        return self.shape != "cusp" and self.origin_power == abs(self.mode)

    @property
    def is_bump(self) -> bool:
        return self.shape == "gauss" and self.smooth_at_centre

    def profile(self, s: Array) -> Array:
        if self.shape == "edge":
            decay = np.where(s < 1, np.abs((1 - s) * (1 + s))**self.power, 0)
        elif self.shape == "tail":
            decay = (1 + s * s)**-self.power
        else:
            decay = np.exp(-s * s if self.shape == "gauss" else -s)
        return np.asarray(s**self.origin_power * decay)

    def without_carrier(self, offset: Array) -> Array:
        """The term at z = centre + offset, less its carrier."""
        values = self.amplitude * self.profile(np.abs(offset) / self.width)
        return np.asarray(values * np.exp(1j * self.mode * np.angle(offset)) if self.mode else values)

    @property
    def peak(self) -> float:
        """max |term|."""
        n, a = self.origin_power, self.power
        if n == 0 or (self.shape == "edge" and a == 0):
            return abs(self.amplitude)
        square = (n / 2 if self.shape == "gauss" else n * n if self.shape == "cusp"
                  else n / (n + 2 * a) if self.shape == "edge" else n / (2 * a - n))
        return abs(self.amplitude) * float(self.profile(np.sqrt(np.array(square))))

    @property
    def mass(self) -> float:
        """The integral of |term|, over pi."""
        half = self.origin_power / 2 + 1
        integral = (math.gamma(half) if self.shape == "gauss" else 2 * math.gamma(2 * half) if self.shape == "cusp"
                    else special.beta(half, self.power + 1 if self.shape == "edge" else self.power - half))
        return abs(self.amplitude) * self.width**2 * float(integral)

    def reach(self, share: float) -> float:
        """The distance from the centre beyond which lies this share of the mass."""
        half = self.origin_power / 2 + 1
        if self.shape == "edge":
            return self.width
        if self.shape == "tail":
            return self.width * math.sqrt(1 / special.betaincinv(self.power - half, half, share) - 1)
        if self.shape == "cusp":
            return self.width * float(special.gammainccinv(2 * half, share))
        return self.width * math.sqrt(special.gammainccinv(half, share))

    def expression(self, radius: float | None) -> str:
        offset = f"(z-({number(self.centre)}))" if self.centre else "z"
        scaled = "" if self.width == 1 else f"/{number(self.width)}"
        s = f"abs{offset}" if self.centre else "r"
        s, a = f"({s}{scaled})" if scaled else s, number(self.power)
        factors = [f"({number(self.amplitude)})"]
        if self.origin_power != abs(self.mode):
            factors += [f"{s}^{a}"] * (self.power != 0)
            factors += [f"exp({self.mode}i*{'arg' + offset if self.centre else 'phi'})"] * (self.mode != 0)
        elif self.mode:
            factors.append(f"{'conj' * (self.mode < 0)}({offset}{scaled})^{abs(self.mode)}")
        if self.shape != "edge" or self.power:
            factors.append({"gauss": f"exp(-{s}^2)", "cusp": f"exp(-{s})", "edge": f"(1-{s}^2)^{a}",
                            "tail": f"(1+{s}^2)^-{a}"}[self.shape])
        if self.carrier:
            factors.append(f"exp(2i*im(({number(self.carrier)})*z))")
        text = "*".join(factors)
        if self.shape == "edge" and (self.centre or self.width != radius):
            return f"({'abs' + offset if self.centre else 'r'}<{number(self.width)} ? {text} : 0)"
        return text


@dataclass(frozen=True)
class Potential:
    """A radius of None is --radius auto. Any other must hold all of every term, to rounding."""

    terms: tuple[Term, ...]
    radius: float | None = None
    sigma: int = 1

    def __call__(self, z: Array) -> Array:
        return self.times_wave(0, 0, z)

    def times_wave(self, k: complex, origin: complex, offset: Array) -> Array:
        """q e^(conj(kz) - kz) at z = origin + offset. Large phases are formed once, so they add no noise."""
        return np.asarray(sum(term.without_carrier(offset + (origin - term.centre)) * wave(k - term.carrier, offset)
                              * wave(k - term.carrier, origin) for term in self.terms))

    @property
    def mass(self) -> float:
        """At least the integral of |q|, over pi."""
        return sum(term.mass for term in self.terms)

    @property
    def peak(self) -> float:
        """At least max |q|."""
        return sum(term.peak for term in self.terms)

    @property
    def carriers(self) -> list[complex]:
        return list(dict.fromkeys(term.carrier for term in self.terms))

    def reach(self, share: float) -> float:
        return max(abs(term.centre) + term.reach(share) for term in self.terms)

    def hot_spots(self) -> list[complex]:
        """Where |R| should be largest: each term's own peak, then the cubic combinations of the carriers."""
        peaks = [term.carrier + math.sqrt(abs(term.mode) / 2) / term.width for term in self.terms]
        mixed = [a - b + c for n, a in enumerate(self.carriers) for c in self.carriers[n:] for b in self.carriers
                 if b not in (a, c)]
        return list(dict.fromkeys(peaks + mixed))

    def expression(self) -> str:
        return " + ".join(term.expression(self.radius) for term in self.terms)
