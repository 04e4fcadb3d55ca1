/* The kernel that works along rays, with one mode in each lane: a cosine transform, the banded solve of
 * panel.h, and the transform back. */
#ifndef DBAR_SPECTRAL_KERNEL_RADIAL_H
#define DBAR_SPECTRAL_KERNEL_RADIAL_H

#include "spectral/kernel.h"
#include "spectral/kernel/fft.h"
#include "spectral/panel.h"

INLINE void transpose_tile(const lanes *in, lanes *out)
{
    real_lanes part[LANES];
    UNROLLED for (int i = 0; i < LANES; i++) part[i] = in[i].re;
    transpose(part);
    UNROLLED for (int i = 0; i < LANES; i++)
    {
        out[i].re = part[i];
        part[i] = in[i].im;
    }
    transpose(part);
    UNROLLED for (int i = 0; i < LANES; i++) out[i].im = part[i];
}

/* c_j g_j from the FFT of g, times nr: conj(w) V_j + w V_(nr-j), with w = half_shift[j] and 0 < j < nr. */
INLINE lanes coefficient(const panel *ring, const lanes *spectrum, int j)
{
    lanes w = spread(TABLE(ring, half_shift)[j]), a = spectrum[j], b = spectrum[ring->nr - j];
    return plus_i(scaled(w.re, plus(a, b)), -1, scaled(w.im, minus(a, b)));
}

/* Both solvers leave nr * u in u, and return the sums of its even and of its odd coefficients. */
INLINE void solve_triangular(const panel *ring, real_lanes n, const real_lanes *pivot, const lanes *spectrum,
                             lanes *u, lanes *sums)
{
    lanes g[] = {spread(0), spread(0)}, next = spread(0), after = spread(0);
    real_lanes middle = broadcast(-2.0 * ring->nr), upper = -(broadcast(ring->nr + 1) + n);
    for (int pair = ring->nr - 2; pair >= 0; pair -= 2) {
        UNROLLED for (int odd = 1; odd >= 0; odd--)
        {
            int j = pair + odd;
            lanes here = j ? coefficient(ring, spectrum, j) : plus(spectrum[0], spectrum[0]);
            lanes rest = scaled(pivot[j], plus_scaled(minus(here, g[odd]), upper, after));
            after = next;
            u[j] = next = plus_scaled(rest, middle * pivot[j], next);
            sums[odd] = plus(sums[odd], next);
            g[odd] = here;
            middle += 2;
            upper += 1;
        }
    }
}

INLINE void solve_tridiagonal(const panel *ring, real_lanes n, const real_lanes *pivot, const lanes *spectrum,
                              lanes *u, lanes *sums)
{
    int nr = ring->nr;
    lanes g = plus(spectrum[0], spectrum[0]), g_next = coefficient(ring, spectrum, 1), last = spread(0);
    real_lanes lower = n;
    u[0] = last;
    for (int j = 0; j < nr - 1; j++) {
        lanes g_after = j + 2 < nr ? coefficient(ring, spectrum, j + 2) : spread(0);
        u[j + 1] = last = plus_scaled(scaled(pivot[j], minus(g, g_after)), lower * pivot[j], last);
        g = g_next;
        g_next = g_after;
        lower -= 1;
    }
    real_lanes upper = -(broadcast(nr - 1) + n);
    sums[1] = last;
    for (int pair = nr - 2; pair > 0; pair -= 2) {
        UNROLLED for (int odd = 0; odd <= 1; odd++)
        {
            int j = pair - odd;
            u[j] = last = plus_scaled(u[j], upper * pivot[j - 1], last);
            sums[odd] = plus(sums[odd], last);
            upper += 1;
        }
    }
}

/* Finishes the coefficients, (u + amount * h) / nr, and turns them into the FFT of the values:
 * V_j = w (U_j - i U_(nr-j)) / 2 and V_(nr-j) = conj(w) (U_j + i U_(nr-j)) / 2. */
INLINE real_lanes prepare_synthesis(const panel *ring, const lanes *u, lanes amount, const real_lanes *h,
                                    lanes *spectrum)
{
    int nr = ring->nr;
    real_lanes tail = broadcast(0), scale = broadcast(0.5 / nr);
    spectrum[0] = scaled(2 * scale, h ? plus_scaled(u[0], h[0], amount) : u[0]);
    for (int j = 1; j <= nr / 2; j++) {
        lanes low = h ? plus_scaled(u[j], h[j], amount) : u[j];
        lanes high = h ? plus_scaled(u[nr - j], h[nr - j], amount) : u[nr - j];
        lanes w = scaled(scale, spread(TABLE(ring, half_shift)[j]));
        if (j <= PANEL_TAIL_DEGREES)
            tail += power_of(high);
        spectrum[j] = times(plus_i(low, -1, high), w);
        spectrum[nr - j] = times_conj(plus_i(low, 1, high), w);
    }
    return tail * (4 * scale * scale);
}

/* Solves for the modes n ... n + LANES - 1, which have the indices from m on. */
static void solve_modes(const panel *ring, int n, int m, lanes *spectrum, lanes *u, const mode_arrays *modes)
{
    const real_lanes *pivot = (const real_lanes *)(TABLE(ring, pivot) + (size_t)m * ring->nr);
    real_lanes tail;
    lanes sums[] = {spread(0), spread(0)}, leaving;
    if (n < 0 && ring->inner == 0) {
        solve_triangular(ring, counting_from(n), pivot, spectrum, u, sums);
        leaving = plus(sums[0], sums[1]);
        tail = prepare_synthesis(ring, u, leaving, NULL, spectrum);
    } else {
        solve_tridiagonal(ring, counting_from(n), pivot, spectrum, u, sums);
        real_lanes side = broadcast(n < 0 ? -1 : 1); /* T_j is side^j where the mode enters */
        lanes amount = minus(scaled(broadcast(ring->nr), (lanes){load(modes->re + n), load(modes->im + n)}),
                             plus_scaled(sums[0], side, sums[1]));
        leaving = plus_scaled(plus_scaled(sums[0], -side, sums[1]),
                              *(real_lanes *)(TABLE(ring, transmission) + m), amount);
        tail = prepare_synthesis(
            ring, u, amount, (const real_lanes *)(TABLE(ring, homogeneous) + (size_t)m * ring->nr), spectrum);
    }
    store(modes->re + n, leaving.re * broadcast(1.0 / ring->nr));
    store(modes->im + n, leaving.im * broadcast(1.0 / ring->nr));
    store(modes->tail + n, tail);
}

static void integrate(const panel *ring, bool negative, double *field, const mode_arrays *modes,
                      double *scratch)
{
    int nr = ring->nr, nphi = ring->nphi, first = negative ? nphi / 2 : 0;
    lanes *ray = (lanes *)scratch, *u = ray + nr + 1;
    for (int m = first; m < first + nphi / 2; m += LANES) {
        int n = negative ? m - nphi : m;
        lanes *tiles = (lanes *)field + m;
        for (int block = 0; block < nr / LANES; block++)
            transpose_tile(tiles + (size_t)block * BLOCK_STEP * nphi, ray + block * LANES);
        fft_analyse(&ring->radial, ray, ray);
        solve_modes(ring, n, m, ray, u, modes);
        fft_synthesise(&ring->radial, ray, ray);
        real_lanes power[] = {broadcast(0), broadcast(0)};
        for (int block = 0; block < nr / LANES; block++) {
            UNROLLED for (int i = 0; i < LANES; i++) power[i % 2] +=
                TABLE(ring, area)[block * LANES + i] * power_of(ray[block * LANES + i]);
            transpose_tile(ray + block * LANES, tiles + (size_t)block * BLOCK_STEP * nphi);
        }
        store(modes->power + n, power[0] + power[1]);
    }
}

#endif
