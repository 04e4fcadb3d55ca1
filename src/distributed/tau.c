#include "distributed/tau.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/numeric.h"

/* Coefficients below this share of one rounding of the largest are dropped. */
static const double negligible_rounding = 0.25;

static dbar_code append_weighted(const series_ring *q, series *w)
{
    series_ring ring = {q->inner, q->outer, q->band, q->degrees + 1, NULL};
    TRY(series_ring_allocate(&ring));
    double middle = 0.5 * (q->outer + q->inner), quarter = 0.25 * (q->outer - q->inner), largest = 0;
    for (int n = -q->band; n <= q->band; n++) {
        double complex *to = series_mode(&ring, n);
        for (int j = 0; j < q->degrees; j++) {
            double complex c = series_mode(q, n)[j];
            to[j] += middle * c;
            to[j + 1] += quarter * c;
            to[abs(j - 1)] += quarter * c;
            largest = fmax(largest, cabs(c) * q->outer);
        }
        to[0] *= 2;
    }
    /* The threshold is relative: rounding noise in q would otherwise fill the matrix. */
    for (size_t i = 0; i < series_ring_size(&ring); i++)
        if (cabs(ring.c[i]) < negligible_rounding * DBL_EPSILON * largest)
            ring.c[i] = 0;
    return series_append(w, &ring);
}

dbar_code tau_create(const series *q, int sigma, int half, int degrees, tau_operator *tau)
{
    *tau = (tau_operator){sigma, half, degrees, .size = q->count * 4 * half * degrees};
    for (int i = 0; i < q->count; i++) {
        TRY(append_weighted(&q->ring[i], &tau->w));
        int coupled = MIN(2 * half, 2 * q->ring[i].band + 1);
        tau->longest_row = MAX(tau->longest_row, (coupled + 2) * degrees);
    }
    return DBAR_OK;
}

void tau_free(tau_operator *tau)
{
    series_free(&tau->w);
}

/* Adds factor times the value of a mode at one end of a ring. */
static int add_end(const tau_operator *tau, int first, double end, double factor, int *columns,
                   double complex *values)
{
    for (int j = 0; j < tau->degrees; j++, factor *= end) {
        columns[j] = first + j;
        values[j] = factor;
    }
    return tau->degrees;
}

static int boundary_row(const tau_operator *tau, int ring, int which, int n, int *columns,
                        double complex *values)
{
    int side = n >= 0 ? 1 : -1, next = ring + side;
    int count = add_end(tau, tau_index(tau, ring, which, n, 0), side, 1, columns, values);
    if (next < tau->w.count)
        count += add_end(tau, tau_index(tau, next, which, n, 0), -side, -1, columns + count, values + count);
    return count;
}

static double complex entry(const series_ring *w, int s, int degree)
{
    return abs(degree) < w->degrees ? series_mode(w, s)[abs(degree)] : 0;
}

int tau_row(const tau_operator *tau, int row, int *columns, double complex *values)
{
    int degrees = tau->degrees, half = tau->half, j = row % degrees, n = row / degrees % (2 * half) - half;
    int which = row / (2 * half * degrees) % 2, ring = row / (4 * half * degrees), count = 0;
    int first = row - j;
    j -= n >= 0 || ring > 0;
    if (j < 0)
        return boundary_row(tau, ring, which, n, columns, values);
    const series_ring *w = &tau->w.ring[ring];
    double band[] = {(j ? 1 : 2) * (j - n), 2 * panel_centre(w->inner, w->outer) * (j + 1), j + 2 + n};
    double scale = 1 / (fabs(band[0]) + band[1] + fabs(band[2]));
    for (int i = 0; i < 3 && j + i < degrees; i++, count++) {
        columns[count] = first + j + i;
        values[count] = scale * band[i];
    }
    /* c_j times coefficient j of w T_i is (w_(j-i) + w_(j+i)) / 2. */
    for (int m = MAX(-half, -w->band - n - 1); m < half && n + m + 1 <= w->band; m++)
        for (int i = MAX(0, j - w->degrees); i < MIN(degrees, j + 2 + w->degrees); i++) {
            int s = n + m + 1;
            double complex value =
                entry(w, s, j + 2 - i) + entry(w, s, j + 2 + i) - entry(w, s, j - i) - entry(w, s, j + i);
            if (value == 0)
                continue;
            columns[count] = tau_index(tau, ring, !which, m, i);
            values[count++] = 0.5 * scale * (which ? tau->sigma * conj(value) : value);
        }
    return count;
}
