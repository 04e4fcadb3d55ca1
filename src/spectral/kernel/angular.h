/* The kernels that work along circles, with one radius in each lane. kernel.h says what each does. */
#ifndef DBAR_SPECTRAL_KERNEL_ANGULAR_H
#define DBAR_SPECTRAL_KERNEL_ANGULAR_H

#include <assert.h>
#include <string.h>

#include "spectral/kernel.h"
#include "spectral/kernel/elementary.h"
#include "spectral/kernel/fft.h"
#include "spectral/panel.h"

static void set_weight(const panel *ring, double complex k, bool dual, double *weight, double *scratch)
{
    int nphi = ring->nphi, band = ring->band;
    lanes *q = (lanes *)scratch, *out = (lanes *)weight;
    double kx = -M_2_PI * creal(k), ky = -M_2_PI * cimag(k), sign = dual ? -1 : 1;
    for (int block = 0; block < ring->nr / LANES; block++, out += nphi) {
        const lanes *modes = (const lanes *)ring->q_modes + (size_t)block * (2 * band + 1) + band;
        real_lanes r = ((const real_lanes *)ring->r)[block];
        for (int n = -band; n <= band; n++)
            q[n < 0 ? n + nphi : n] = scaled(r / (double)nphi, modes[n]);
        if (band > 0) {
            memset(q + band + 1, 0, (nphi - 2 * band - 1) * sizeof *q);
            fft_synthesise(&ring->angular, q, q);
        }
        /* Slots half a leaf apart are opposite angles, where the phase is the conjugate. */
        for (int leaf = 0; leaf < nphi; leaf += FFT_LEAF)
            for (int near = leaf, far = leaf + FFT_LEAF / 2; near < leaf + FFT_LEAF / 2; near++, far++) {
                double complex turn = ring->turn[near];
                lanes phase = half_turns(r * (kx * cimag(turn) + ky * creal(turn)));
                lanes here = times(q[band ? near : 0], phase), there = times_conj(q[band ? far : 0], phase);
                out[near] = times_conj((lanes){here.re, sign * here.im}, spread(turn));
                out[far] = times_conj((lanes){there.re, sign * there.im}, spread(-turn));
            }
    }
}

static void multiply(const panel *ring, const double *weight, const double *in, double *out, double *scratch)
{
    for (size_t at = 0; at < panel_doubles(ring); at += 2 * (size_t)LANES * ring->nphi)
        fft_from_stage(&ring->angular, in ? FFT_MULTIPLY : FFT_ANALYSE, 0, ring->nphi,
                       (const lanes *)((in ? in : weight) + at), (const lanes *)(weight + at),
                       (lanes *)scratch, (lanes *)(out + at));
}

static double complex integral_for_r(const panel *ring, const double *weight, const double *field,
                                     double *peak, double *scratch)
{
    lanes *values = (lanes *)scratch, total = spread(0);
    real_lanes largest = broadcast(*peak);
    for (int block = 0; block < ring->nr / LANES; block++) {
        const lanes *weights = (const lanes *)weight + (size_t)block * ring->nphi;
        fft_synthesise(&ring->angular, (const lanes *)field + (size_t)block * ring->nphi, values);
        lanes circle = spread(0);
        for (int slot = 0; slot < ring->nphi; slot++) {
            circle = plus(circle, times(times_conj(weights[slot], values[slot]), spread(ring->turn[slot])));
            largest = larger(power_of(values[slot]), largest);
        }
        total = plus_scaled(total, ((const real_lanes *)ring->length)[block], circle);
    }
    for (int lane = 0; lane < LANES; lane++)
        *peak = fmax(*peak, lane_of(largest, lane));
    return 2 * CMPLX(sum_of(total.re), sum_of(total.im));
}

static double complex pair(const panel *ring, const double *weight, const double *field, const double *dual,
                           double *peak, double *scratch)
{
    lanes *values = (lanes *)scratch, *duals = values + ring->nphi, total = spread(0);
    real_lanes largest = broadcast(0);
    assert(ring->radial.node[0] == 0); /* the first slot is the outermost */
    for (int block = 0; block < ring->nr / LANES; block++) {
        size_t at = (size_t)block * ring->nphi;
        const lanes *weights = (const lanes *)weight + at;
        fft_synthesise(&ring->angular, (const lanes *)field + at, values);
        fft_synthesise(&ring->angular, (const lanes *)dual + at, duals);
        lanes circle = spread(0);
        for (int slot = 0; slot < ring->nphi; slot++) {
            lanes product = times_conj(duals[slot], values[slot]);
            circle = plus(circle, times(times(weights[slot], product), spread(ring->turn[slot])));
            largest = larger(power_of(product), largest);
        }
        total = plus_scaled(total, ((const real_lanes *)ring->length)[block], circle);
        peak[1] = block == 0 ? lane_of(largest, 0) : peak[1];
    }
    for (int lane = 0; lane < LANES; lane++)
        peak[0] = fmax(peak[0], lane_of(largest, lane));
    return 2 * CMPLX(sum_of(total.re), sum_of(total.im));
}

/* circle[stride * i] += (re + i im)[stride * i] * ratio^(first + i), until the powers no longer matter. */
static void add_powers(lanes *circle, const double *re, const double *im, ptrdiff_t stride, int first,
                       int count, real_lanes ratio)
{
    double nearest = 0;
    for (int lane = 0; lane < LANES; lane++)
        nearest = fmax(nearest, lane_of(ratio, lane));
    if (nearest < 1)
        count = (int)fmin(count, 2 + log(1e-18) / log(nearest));
    real_lanes power = first ? ratio : broadcast(1);
    for (ptrdiff_t i = 0; i < count; i++) {
        circle[stride * i] =
            plus_scaled(circle[stride * i], power, spread(CMPLX(re[stride * i], im[stride * i])));
        power = larger(power * ratio, broadcast(1e-60)); /* subnormal numbers are slow */
    }
}

static void add_harmonic(const panel *ring, const double *re, const double *im, double inner, double outer,
                         double *field)
{
    for (int block = 0; block < ring->nr / LANES; block++) {
        lanes *circle = (lanes *)field + (size_t)block * ring->nphi;
        real_lanes r = ((const real_lanes *)ring->r)[block];
        if (outer < 1)
            add_powers(circle, re, im, 1, 0, ring->nphi / 2, r / outer);
        if (inner > 0)
            add_powers(circle + ring->nphi - 1, re - 1, im - 1, -1, 1, ring->nphi / 2, inner / r);
    }
}

static double complex combine(const panel *ring, double keep, double *y, double complex factor,
                              const double *x, const double *other)
{
    lanes total = spread(0), *target = (lanes *)y;
    const lanes *added = (const lanes *)x, *against = (const lanes *)other;
    size_t nphi = ring->nphi;
    for (size_t block = 0; block < (size_t)ring->nr / LANES; block++) {
        lanes circle = spread(0);
        for (size_t at = block * nphi; at < (block + 1) * nphi; at++) {
            if (x)
                target[at] = plus_scaled(times(spread(factor), added[at]), broadcast(keep), target[at]);
            if (other)
                circle = plus(circle, times_conj(target[at], against[at]));
        }
        total = plus_scaled(total, ((const real_lanes *)ring->area)[block], circle);
    }
    return CMPLX(sum_of(total.re), sum_of(total.im));
}

#endif
