"""The linear part of DS II, i q_t + q_xx - q_yy = 0, by quadrature of its Green's function over concentric rings."""

from __future__ import annotations

from typing import Any, Callable, Sequence

import numpy as np


def evolve(initial: Callable[[Any], Any], radii: Sequence[float], z: Any, time: float) -> Any:
    """initial is smooth between the radii, which ascend from 0, and vanishes beyond the last."""
    z = np.asarray(z)
    turns = radii[-1] * (radii[-1] + np.abs(z).max()) / abs(time)
    nodes, weights = np.polynomial.legendre.leggauss(30 + int(turns / 4))
    angles = 60 + int(1.5 * turns)
    total = np.zeros(z.shape, complex)
    for inner, outer in zip(radii, radii[1:]):
        r = inner + (outer - inner) * (nodes + 1) / 2
        w = r[:, None] * np.exp(2j * np.pi * np.arange(angles) / angles)
        weighted = initial(w) * (r * weights * (outer - inner) * np.pi / angles)[:, None]
        total += np.array([np.sum(weighted * np.exp(1j * ((point - w)**2).real / (4 * time))) for point in z])
    return total / (4 * np.pi * abs(time))
