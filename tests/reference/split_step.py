"""DS II by split-step Fourier, with no scattering theory in it:

    i q_t + q_xx - q_yy + 2 sigma (Phi + |q|^2) q = 0,    Laplace(Phi) + 2 (|q|^2)_xx = 0.
"""

import numpy as np
from scipy import fft
from scipy.special import j1


def evolve(initial, time, sigma, half_width=16.0, points=192, steps=24):
    """Returns the axis and q[iy, ix]. sigma = 0 gives the linear flow."""
    axis = (np.arange(points) - points // 2) * (2 * half_width / points)
    q = initial(axis + 1j * axis[:, None])
    wave = 2 * np.pi * fft.fftfreq(points, axis[1] - axis[0])
    dispersion = wave**2 - wave[:, None]**2
    # Phi decays only like 1/r^2, so its periodic images would spoil it. The symbol of Phi + |q|^2 is -cos(2 theta);
    # with its kernel cut off beyond a radius, it is smooth and the images never meet.
    modulus = np.hypot(wave, wave[:, None])
    modulus[0, 0] = 1
    symbol = -dispersion / modulus**2 * (1 - 2 * j1(modulus * half_width) / (modulus * half_width))

    def strang(q, step):
        half = np.exp(-0.5j * step * dispersion)
        q = fft.ifft2(half * fft.fft2(q))
        q = q * np.exp(2j * sigma * step * fft.ifft2(symbol * fft.fft2(np.abs(q)**2)).real)
        return fft.ifft2(half * fft.fft2(q))

    outer = 1 / (2 - 2 ** (1 / 3))  # Yoshida's fourth-order composition
    for _ in range(steps):
        for weight in (outer, 1 - 2 * outer, outer):
            q = strang(q, weight * time / steps)
    return axis, q
