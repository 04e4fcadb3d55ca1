/* Short DFTs in registers: x_t becomes sum_j x_j exp(sign 2 pi i j t / radix). Sizes are constants at
 * every call, so the loops and the tables fold away. */
#ifndef DBAR_SPECTRAL_KERNEL_BUTTERFLY_H
#define DBAR_SPECTRAL_KERNEL_BUTTERFLY_H

#include "spectral/kernel/lanes.h"

enum { MAX_RADIX = 12 };

INLINE void dft2(lanes *x)
{
    lanes difference = minus(x[0], x[1]);
    x[0] = plus(x[0], x[1]);
    x[1] = difference;
}

INLINE void dft4(int sign, lanes *x)
{
    lanes a = plus(x[0], x[2]), b = minus(x[0], x[2]), c = plus(x[1], x[3]), d = minus(x[1], x[3]);
    x[0] = plus(a, c);
    x[1] = plus_i(b, sign, d);
    x[2] = minus(a, c);
    x[3] = plus_i(b, -sign, d);
}

INLINE void dft8(int sign, lanes *x)
{
    lanes even[] = {x[0], x[2], x[4], x[6]}, odd[] = {x[1], x[3], x[5], x[7]};
    dft4(sign, even);
    dft4(sign, odd);
    lanes first = plus_i(odd[1], sign, odd[1]), third = plus_i(odd[3], -sign, odd[3]);
    real_lanes root = broadcast(M_SQRT1_2);
    x[0] = plus(even[0], odd[0]);
    x[4] = minus(even[0], odd[0]);
    x[1] = plus_scaled(even[1], root, first);
    x[5] = plus_scaled(even[1], -root, first);
    x[2] = plus_i(even[2], sign, odd[2]);
    x[6] = plus_i(even[2], -sign, odd[2]);
    x[3] = plus_scaled(even[3], -root, third);
    x[7] = plus_scaled(even[3], root, third);
}

/* Radix 3, 5 or 7, from the sums and differences of opposite inputs. */
INLINE void dft_odd(int radix, int sign, lanes *x)
{
    static const double cosine[][4] = {
        {1, -0.5},
        {1, 0.30901699437494742410, -0.80901699437494742410},
        {1, 0.62348980185873353053, -0.22252093395631440429, -0.90096886790241912624}};
    static const double sine[][4] = {
        {0, 0.86602540378443864676},
        {0, 0.95105651629515357212, 0.58778525229247312917},
        {0, 0.78183148246802980871, 0.97492791218182360702, 0.43388373911755812048}};
    int half = radix / 2;
    lanes first = x[0], sum[4], difference[4];
    UNROLLED for (int j = 1; j <= half; j++)
    {
        sum[j] = plus(x[j], x[radix - j]);
        difference[j] = minus(x[j], x[radix - j]);
        x[0] = plus(x[0], sum[j]);
    }
    UNROLLED for (int t = 1; t <= half; t++)
    {
        lanes even = first, odd = scaled(broadcast(sine[half - 1][t]), difference[1]);
        UNROLLED for (int j = 1; j <= half; j++)
        {
            int step = j * t % radix, folded = MIN(step, radix - step);
            even = plus_scaled(even, broadcast(cosine[half - 1][folded]), sum[j]);
            if (j > 1)
                odd = plus_scaled(odd, broadcast((step > half ? -1 : 1) * sine[half - 1][folded]),
                                  difference[j]);
        }
        x[t] = plus_i(even, sign, odd);
        x[radix - t] = plus_i(even, -sign, odd);
    }
}

/* Radix even * odd with coprime factors, where Good's index map needs no twiddles. */
INLINE void dft_coprime(int even, int odd, int sign, lanes *x)
{
    int radix = even * odd;
    lanes rows[4][5];
    UNROLLED for (int a = 0; a < even; a++)
    {
        UNROLLED for (int b = 0; b < odd; b++) rows[a][b] = x[(a * odd + b * even) % radix];
        dft_odd(odd, sign, rows[a]);
    }
    UNROLLED for (int b = 0; b < odd; b++)
    {
        lanes column[4];
        UNROLLED for (int a = 0; a < even; a++) column[a] = rows[a][b];
        if (even == 2)
            dft2(column);
        else
            dft4(sign, column);
        UNROLLED for (int a = 0; a < even; a++) x[b + a * odd] = column[(b + a * odd) % even];
    }
}

INLINE void dft(int radix, int sign, lanes *x)
{
    if (radix == 2)
        dft2(x);
    else if (radix == 4)
        dft4(sign, x);
    else if (radix == 8)
        dft8(sign, x);
    else if (radix % 2)
        dft_odd(radix, sign, x);
    else
        dft_coprime(radix % 4 ? 2 : 4, radix % 4 ? radix / 2 : radix / 4, sign, x);
}

#endif
