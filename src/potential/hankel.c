#include "potential/hankel.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/blas.h"
#include "base/chebyshev.h"
#include "base/error.h"
#include "base/numeric.h"
#include "model/costs.h"
#include "potential/series.h"

/* A ring is integrated in pieces, over each of which 2 |k| r changes by at most twice this. */
static const double piece_phase = 128;

/* Where J_n oscillates much faster than the ring's polynomial, only the ring's ends contribute. Then the
 * first and the last piece are taken whole, and their neighbours under a taper erfc(steepness (s - 1/2)) / 2,
 * whose spectrum at the frequency of J_n is below 1e-20. That needs the polynomial's frequency one piece from
 * the end, and the band, to stay well below J_n's. */
static const double taper_steepness = 12, squared_degree_for_each_phase = 16, least_tapered_pieces = 8;
enum { TAPER_NODES = 80, WIDEST_TAPERED_BAND = 100, END_PIECES = 4 };

/* values[n] = J_n(x), n <= band. The recurrence is stable upwards while n < x, and downwards beyond. */
static void bessel_orders(double x, int band, double *values)
{
    int upwards = (int)fmin(band, x);
    values[0] = j0(x);
    if (upwards > 0)
        values[1] = j1(x);
    for (int n = 1; n < upwards; n++)
        values[n + 1] = 2 * n / x * values[n] - values[n - 1];
    if (upwards == band)
        return;
    /* J_n / J_(n-1) as a continued fraction, started where J has fallen by 1e-10 from the band. */
    double ratio = 0;
    for (int n = band + 12 + (int)(8 * cbrt(x)); n > upwards; n--) {
        ratio = x / (2 * n - x * ratio);
        if (n <= band)
            values[n] = ratio;
    }
    for (int n = upwards + 1; n <= band; n++)
        values[n] = fabs(values[n - 1]) > 1e-200 ? values[n] * values[n - 1] : 0;
}

typedef struct ring_rule {
    double pieces, taken; /* all of them, or END_PIECES */
    int nodes;
    double *weights, *basis, *bessel; /* [node], [node][degree] and [node][order] */
    double *moments;                  /* [order][degree]: 2 int T_j J_n r dr */
} ring_rule;

static void add_piece(const series_ring *ring, double abs_k, int64_t index, const ring_rule *rule)
{
    bool ends = rule->taken < rule->pieces, outer = ends && 2 * index >= END_PIECES;
    double piece = (double)(outer ? index - END_PIECES / 2 : index);
    int orders = ring->band + 1, degrees = ring->degrees;
    double width = ring->outer - ring->inner;
    for (int i = 0; i < rule->nodes; i++) {
        double within = gauss_node(i, rule->nodes, 0, 1), along = (piece + within) / rule->pieces;
        along = outer ? 1 - along : along;
        double r = ring->inner + width * along;
        double *bessel = rule->bessel + (size_t)i * orders,
               weight = 2 * r * width * rule->weights[i] / rule->pieces;
        weight *= ends && piece > 0 ? 0.5 * erfc(taper_steepness * (within - 0.5)) : 1;
        chebyshev_basis(2 * along - 1, degrees, rule->basis + (size_t)i * degrees);
        bessel_orders(2 * abs_k * r, ring->band, bessel);
        for (int n = 0; n < orders; n++)
            bessel[n] *= weight;
    }
    blas_real_add_outer(degrees, orders, rule->nodes, rule->basis, rule->bessel, rule->moments);
}

static ring_rule rule_for(const series_ring *ring, double abs_k)
{
    double phase = abs_k * (ring->outer - ring->inner);
    ring_rule rule = {.pieces = ceil(phase / piece_phase + 1e-9)};
    bool ends = rule.pieces >= least_tapered_pieces && ring->band <= WIDEST_TAPERED_BAND &&
                squared_degree_for_each_phase * phase >= (double)ring->degrees * ring->degrees;
    rule.taken = ends ? END_PIECES : rule.pieces;
    phase /= rule.pieces;
    /* A polynomial's degree on a piece at the end of the ring falls like the root of the piece's width. */
    double degree = fmin(ring->degrees, 20 + 2 * ring->degrees / sqrt(rule.pieces));
    rule.nodes = 8 * (int)ceil((phase + 10 * cbrt(phase) + degree + 12) / 8) + (ends ? TAPER_NODES : 0);
    return rule;
}

static dbar_code add_ring(const series_ring *ring, double abs_k, int band, double complex *modes)
{
    int orders = ring->band + 1, degrees = ring->degrees;
    ring_rule rule = rule_for(ring, abs_k);
    size_t each_node = 1 + (size_t)degrees + orders;
    rule.weights = calloc(rule.nodes * each_node + (size_t)orders * degrees, sizeof(double));
    if (!rule.weights)
        return FAIL_MEMORY();
    rule.basis = rule.weights + rule.nodes;
    rule.bessel = rule.basis + (size_t)rule.nodes * degrees;
    rule.moments = rule.bessel + (size_t)rule.nodes * orders;
    dbar_code code = chebyshev_weights(rule.nodes, rule.weights);
    for (int64_t piece = 0; !code && piece < (int64_t)rule.taken; piece++)
        add_piece(ring, abs_k, piece, &rule);
    for (int n = -ring->band; !code && n <= ring->band; n++)
        modes[band - n] +=
            (n < 0 && n % 2 ? -1 : 1) *
            chebyshev_sum(series_mode(ring, n), rule.moments + (size_t)abs(n) * degrees, degrees);
    free(rule.weights);
    return code;
}

/* With x = 2 |k| r, an end of a ring gives +-2 r (f' J_n(x) - 2 |k| f J_n'(x)) / 4|k|^2. bessel is scratch.
 */
static void add_edge(const series_ring *ring, int end, double abs_k, int band, double *bessel,
                     double complex *modes)
{
    double r = end > 0 ? ring->outer : ring->inner, x = 2 * abs_k * r;
    if (x == 0)
        return;
    bessel_orders(x, ring->band + 1, bessel);
    for (int n = -ring->band; n <= ring->band; n++) {
        double complex value = chebyshev_at_end(series_mode(ring, n), ring->degrees, end, 0);
        double complex slope =
            chebyshev_at_end(series_mode(ring, n), ring->degrees, end, 1) * 2 / (ring->outer - ring->inner);
        double derivative = abs(n) / x * bessel[abs(n)] - bessel[abs(n) + 1];
        modes[band - n] += (n < 0 && n % 2 ? -end : end) * r / (2 * abs_k * abs_k) *
                           (slope * bessel[abs(n)] - 2 * abs_k * value * derivative);
    }
}

dbar_code hankel_circle(const void *function, double abs_k, int band, double complex *modes,
                        double complex *edge_modes)
{
    const series *q = function;
    double *bessel = malloc((band + 2) * sizeof *bessel);
    dbar_code code = bessel ? DBAR_OK : FAIL_MEMORY();
    memset(modes, 0, (2 * (size_t)band + 1) * sizeof *modes);
    if (edge_modes)
        memset(edge_modes, 0, (2 * (size_t)band + 1) * sizeof *modes);
    for (const series_ring *ring = q->ring; !code && ring < q->ring + q->count; ring++) {
        assert(ring->band <= band);
        code = add_ring(ring, abs_k, band, modes);
        for (int end = -1; edge_modes && end <= 1; end += 2)
            add_edge(ring, end, abs_k, band, bessel, edge_modes);
    }
    free(bessel);
    return code;
}

/* A polynomial of degree D on a ring of width w oscillates faster than D / w only near the ends, within
 * (D / |k|)^2 / w of them. So short a wave packet has a peak as wide as the reciprocal of that. */
fourier_scales hankel_scales(const void *function, double abs_k)
{
    const series *q = function;
    fourier_scales scales = {INFINITY};
    for (const series_ring *ring = q->ring; ring < q->ring + q->count; ring++) {
        double width = ring->outer - ring->inner, size = 0;
        double frequency = fmax((ring->degrees - 1) / width, 0.5 * ring->band / ring->outer);
        scales.width = fmin(scales.width, fmax(1, pow(abs_k / frequency, 2)) / width);
        for (size_t i = 0; frequency > abs_k && i < series_ring_size(ring); i++)
            size += i % ring->degrees || ring->band ? fabs(creal(ring->c[i])) + fabs(cimag(ring->c[i])) : 0;
        /* |J_n(x)| is at most 1 / sqrt(x) for n = 0, and 1 / cbrt(x) for all n. */
        scales.beyond +=
            size * series_ring_area(ring) / pow(fmax(1, 2 * abs_k * ring->inner), ring->band ? 1.0 / 3 : 0.5);
        ring_rule rule = rule_for(ring, abs_k);
        scales.seconds += hankel_seconds(rule.taken * rule.nodes, ring->degrees, ring->band);
    }
    return scales;
}
