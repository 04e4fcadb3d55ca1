/* The kernel that sums a modal series, with one point in each lane. Every point goes through the same
 * operations, so its value does not depend on the points beside it. */
#ifndef DBAR_SPECTRAL_KERNEL_MODAL_H
#define DBAR_SPECTRAL_KERNEL_MODAL_H

#include "spectral/kernel.h"
#include "spectral/kernel/elementary.h"

enum { POINTS = MODAL_VECTORS * LANES };

#define EACH_VECTOR UNROLLED for (int v = 0; v < MODAL_VECTORS; v++)

/* Where the compiler has a choice of products to fuse, one copy of the code must serve all vectors. */
#define EACH_VECTOR_ALIKE _Pragma("GCC unroll 1") for (int v = 0; v < MODAL_VECTORS; v++)

typedef real_lanes real_group[MODAL_VECTORS];
typedef lanes group[MODAL_VECTORS];

INLINE void chebyshev_functions(const modal_series *series, const double *abs_k, real_group *functions)
{
    real_group twice;
    EACH_VECTOR
    {
        real_lanes modulus = load(abs_k + v * LANES);
        functions[0][v] = broadcast(1);
        functions[1][v] = ((modulus - series->low) - (series->high - modulus)) / (series->high - series->low);
        twice[v] = 2 * functions[1][v];
    }
    for (int term = 2; term < series->terms; term++)
        EACH_VECTOR functions[term][v] = twice[v] * functions[term - 1][v] - functions[term - 2][v];
}

INLINE void wave_functions(const modal_series *series, const double *abs_k, real_group *functions)
{
    /* Beyond 2^46 half turns a wave is below its phase's rounding error, and half_turns soon fails. */
    double roots[POINTS], half_turns_for_each[POINTS];
    for (int i = 0; i < POINTS; i++) {
        roots[i] = sqrt(series->scale / abs_k[i]);
        half_turns_for_each[i] = MIN(M_1_PI * abs_k[i], 0x1p46);
    }
    for (const wave *one = series->waves; one < series->waves + series->wave_count; one++) {
        group value;
        EACH_VECTOR_ALIKE value[v] = half_turns(one->frequency * load(half_turns_for_each + v * LANES));
        for (int power = 1; power < one->first_power + one->powers; power++) {
            EACH_VECTOR value[v] = scaled(load(roots + v * LANES), value[v]);
            if (power < one->first_power)
                continue;
            EACH_VECTOR
            {
                functions[0][v] = value[v].re;
                functions[1][v] = value[v].im;
            }
            functions += 2;
        }
    }
}

/* Two modes at a time. An odd last one is summed twice. */
INLINE void sum_terms(const modal_series *series, real_group *functions, group *modes)
{
    size_t terms = series->terms;
    for (int mode = 0; mode < series->modes; mode += 2) {
        const double *rows[] = {series->coefficients + 2 * terms * mode,
                                series->coefficients + 2 * terms * MIN(mode + 1, series->modes - 1)};
        group sums[2] = {0};
        for (size_t term = 0; term < terms; term++)
            UNROLLED for (int i = 0; i < 2; i++)
            {
                EACH_VECTOR sums[i][v].re += rows[i][term] * functions[term][v];
                EACH_VECTOR sums[i][v].im += rows[i][terms + term] * functions[term][v];
            }
        UNROLLED for (int i = 0; i < 2; i++) EACH_VECTOR
        {
            modes[mode + i][v].re = sums[i][v].re;
            modes[mode + i][v].im = sums[i][v].im;
        }
    }
}

/* For |turn| = 1. */
INLINE lanes turn_power(lanes turn, int exponent)
{
    lanes power = spread(1);
    turn.im = exponent < 0 ? -turn.im : turn.im;
    for (int rest = exponent < 0 ? -exponent : exponent; rest > 0; rest /= 2, turn = times(turn, turn))
        if (rest % 2)
            power = times(power, turn);
    return power;
}

/* Horner's rule in the angle. One copy serves both sides, so that they round alike. */
__attribute__((noinline)) static void sum_angles(const modal_series *series, group *modes,
                                                 const double *cosine, const double *sine, size_t count,
                                                 double complex *values)
{
    group turn, step, sum;
    double re[POINTS], im[POINTS];
    EACH_VECTOR_ALIKE
    {
        turn[v] = (lanes){load(cosine + v * LANES), load(sine + v * LANES)};
        step[v] = turn_power(turn[v], series->order);
        sum[v] = spread(0);
    }
    for (int mode = series->modes - 1; mode >= 0; mode--)
        EACH_VECTOR
        {
            lanes next = plus_scaled(modes[mode][v], step[v].re, sum[v]);
            sum[v] = (lanes){next.re - step[v].im * sum[v].im, next.im + step[v].im * sum[v].re};
        }
    EACH_VECTOR_ALIKE
    {
        lanes value = times(sum[v], turn_power(turn[v], series->lowest));
        store(re + v * LANES, value.re);
        store(im + v * LANES, value.im);
    }
    for (size_t i = 0; i < count; i++)
        values[i] = CMPLX(re[i], im[i]);
}

static void sum_modes(const modal_series *series, size_t count, const double complex *k, const double *abs_k,
                      double complex *values, double complex *mirrored, double *scratch)
{
    real_group *functions = (real_group *)scratch;
    group *modes = (group *)(functions + series->terms);
    for (size_t first = 0; first < count; first += POINTS) {
        size_t size = MIN((size_t)POINTS, count - first);
        double modulus[POINTS], cosine[POINTS], sine[POINTS];
        for (size_t i = 0; i < POINTS; i++) {
            size_t at = first + MIN(i, size - 1);
            modulus[i] = abs_k[at];
            cosine[i] = creal(k[at]);
            sine[i] = cimag(k[at]);
        }
        for (size_t i = 0; i < POINTS; i++) {
            double origin = modulus[i] == 0, reciprocal = 1 / (modulus[i] + origin);
            cosine[i] = cosine[i] * reciprocal + origin;
            sine[i] *= reciprocal;
        }
        if (series->wave_count > 0)
            wave_functions(series, modulus, functions);
        else
            chebyshev_functions(series, modulus, functions);
        sum_terms(series, functions, modes);
        sum_angles(series, modes, cosine, sine, size, values + first);
        if (!mirrored)
            continue;
        for (size_t i = 0; i < POINTS; i++)
            cosine[i] = -cosine[i];
        sum_angles(series, modes, cosine, sine, size, mirrored + first);
    }
}

#endif
