#include "polar/rim.h"

#include <assert.h>
#include <lapack.h>
#include <stdlib.h>
#include <string.h>

#include "base/blas.h"
#include "base/system.h"

enum { MAX_SIZE = 2 * RIM_MAX_MODES, LEAST_MODES = 6 };

/* These decide the work; whatever they decide, the estimate holds. */
static const double largest_reach = 10, twelve_digits = 1e-12;
static const double last_term_share = 0.01; /* of the tolerance, for the first mode that is left out */
static const double first_gain = 8;         /* of what is left out, until a solve has shown it */
static const double notable_left_out = 0.1; /* of the rounding; more modes cannot help below this */

static const double reach_rounding = 1e-9;

/* The unknowns x are a_n / t_n and then b_n / conj(t_n), and the outward coefficients are scaled by s_m.
 * Then out = S x and x = e + G out, where G is k, or conj k, times Hilbert's matrix. */
struct rim_scratch {
    double small[SMALL_SYSTEM_SCRATCH]; /* first, for its alignment */
    const kernel *loops;
    int modes;
    double hilbert[RIM_MAX_MODES * RIM_MAX_MODES];
    double complex t[RIM_MAX_MODES + 1];
    double complex same[RIM_MAX_MODES * RIM_MAX_MODES],
        other[RIM_MAX_MODES * RIM_MAX_MODES]; /* of S, [m][n] */
    double complex product[2][RIM_MAX_MODES * RIM_MAX_MODES];
    double complex matrix[MAX_SIZE * MAX_SIZE];
    double complex x[MAX_SIZE], y[MAX_SIZE]; /* y is the change of conj R with the right-hand side */
    lapack_int pivots[MAX_SIZE];
};

double rim_reach(double tol)
{
    return fmin(largest_reach,
                fmax(1, rim_reach_at_12_digits + log(tol / twelve_digits) / rim_cancellation_rate));
}

int rim_modes(double reach, double tol)
{
    double term = 1;
    int modes = 1;
    for (; modes < RIM_MAX_MODES && (modes < LEAST_MODES || term * exp(reach) > last_term_share * tol);
         modes++)
        term *= reach / (modes + 1);
    return modes;
}

void rim_finish(rim_data *rim)
{
    int modes = rim->modes;
    double size[RIM_MAX_MODES][RIM_MAX_MODES], largest = 0;
    for (int n = 0; n < modes; n++)
        for (int m = 0; m < modes; m++) {
            size[n][m] = cabs(rim->same[n][m]) + cabs(rim->other[n][m]);
            largest = fmax(largest, size[n][m]);
        }
    for (int bin = 0; bin <= RIM_BINS; bin++) {
        double k = rim->reach * bin / RIM_BINS, t[RIM_MAX_MODES + 1] = {1};
        for (int n = 1; n <= modes; n++)
            t[n] = t[n - 1] * k / n;
        double *left_out = rim->left_out[bin];
        left_out[modes] = largest * t[modes] * exp(k) / fmax(1 / rim_most_terms, 1 - k / modes);
        for (int n = modes - 1; n >= 0; n--) {
            left_out[n] = left_out[n + 1] + t[n] * t[n] * size[n][n];
            for (int m = 0; m < n; m++)
                left_out[n] += t[n] * t[m] * (size[n][m] + size[m][n]);
        }
    }
}

rim_scratch *rim_scratch_create(const kernel *loops)
{
    rim_scratch *work = system_allocate(sizeof *work);
    if (work)
        work->loops = loops;
    for (int n = 0; work && n < RIM_MAX_MODES; n++)
        for (int m = 0; m < RIM_MAX_MODES; m++)
            work->hilbert[n * RIM_MAX_MODES + m] = 1.0 / (n + m + 1);
    return work;
}

/* S = [same, sigma conj(other); other, conj(same)]. The matrix is (1 - G S) transposed. */
static void assemble(const rim_data *rim, double sigma, double complex k, rim_scratch *work)
{
    int modes = work->modes, size = 2 * modes;
    double complex *t = work->t;
    t[0] = 1;
    for (int n = 1; n <= modes; n++)
        t[n] = t[n - 1] * k * (1.0 / n);
    for (int m = 0; m < modes; m++) {
        double complex s = m % 2 ? -t[m] : t[m];
        for (int n = 0; n < modes; n++) {
            work->same[m * modes + n] = s * t[n] * rim->same[n][m];
            work->other[m * modes + n] = conj(s) * t[n] * rim->other[n][m];
        }
    }
    for (int which = 0; which < 2; which++)
        blas_real_product(size, modes, modes, (const double *)(which ? work->other : work->same), size,
                          work->hilbert, RIM_MAX_MODES, (double *)work->product[which]);
    for (int row = 0; row < modes; row++) {
        double complex *top = work->matrix + row * size, *bottom = top + modes * size;
        for (int n = 0; n < modes; n++) {
            top[n] = (row == n) - k * work->product[0][row * modes + n];
            bottom[n] = -conj(k) * work->product[1][row * modes + n];
            top[modes + n] = sigma * conj(bottom[n]);
            bottom[modes + n] = conj(top[n]);
        }
    }
}

/* y (e + G S x - x), what the solve has left out of conj R. Elimination spreads the rounding of the largest
 * entries over all unknowns, whose sizes differ by many orders; this leaves only that of each term. */
static double complex correction(double sigma, double complex k, const rim_scratch *work)
{
    int modes = work->modes;
    const double complex *x = work->x, *y = work->y;
    double complex out[2][RIM_MAX_MODES], sum = 0;
    for (int m = 0; m < modes; m++) {
        const double complex *same = work->same + m * modes, *other = work->other + m * modes;
        out[0][m] = out[1][m] = 0;
        for (int n = modes - 1; n >= 0; n--) {
            out[0][m] += same[n] * x[n] + sigma * conj(other[n]) * x[modes + n];
            out[1][m] += other[n] * x[n] + conj(same[n]) * x[modes + n];
        }
    }
    for (int n = 0; n < modes; n++) {
        double complex first = 0, second = 0;
        for (int m = modes - 1; m >= 0; m--) {
            first += work->hilbert[n * RIM_MAX_MODES + m] * out[0][m];
            second += work->hilbert[n * RIM_MAX_MODES + m] * out[1][m];
        }
        sum += y[n] * (1 + k * first - x[n]) + y[modes + n] * (conj(k) * second - x[modes + n]);
    }
    return sum;
}

static bool solve_both_ways(rim_scratch *work)
{
    lapack_int size = 2 * work->modes, one = 1, singular = 0;
    if (size <= SMALL_SYSTEM_SIZE)
        return work->loops->solve_small((int)size, work->matrix, work->y, work->x, work->small);
    LAPACK_zgetrf(&size, &size, work->matrix, &size, work->pivots, &singular);
    if (singular)
        return false;
    LAPACK_zgetrs("T", &size, &one, work->matrix, &size, work->pivots, work->x, &size, &singular);
    LAPACK_zgetrs("N", &size, &one, work->matrix, &size, work->pivots, work->y, &size, &singular);
    return true;
}

/* Returns conj R. */
static double complex solve(double sigma, double complex k, rim_scratch *work)
{
    int modes = work->modes, size = 2 * modes;
    double complex weights[MAX_SIZE], value = 0;
    for (int n = 0; n < modes; n++) {
        weights[n] = weights[modes + n] = 0;
        for (int m = modes - 1; m >= 0; m--) {
            weights[n] += 2 * work->other[m * modes + n];
            weights[modes + n] += 2 * conj(work->same[m * modes + n]);
        }
        work->x[n] = 1;
        work->x[modes + n] = 0;
    }
    memcpy(work->y, weights, size * sizeof *weights);
    if (!solve_both_ways(work))
        return NAN;
    for (int n = size - 1; n >= 0; n--)
        value += weights[n] * work->x[n];
    return value + correction(sigma, k, work);
}

/* First-order errors, each weighted by the change of R with what it perturbs. Returns the part from rounding
 * and from the rim data, and sets *gain, by which what is left out counts. */
static double propagate_errors(const rim_data *rim, double complex k, const rim_scratch *work, double *gain)
{
    int modes = work->modes;
    double x[RIM_MAX_MODES], y[RIM_MAX_MODES], data = 0, dual = 0, rounding = 0, most_x = 1, most_z = 4;
    for (int n = 0; n < modes; n++) {
        x[n] = abs_squared(work->x[n]) + abs_squared(work->x[modes + n]);
        y[n] = abs_squared(work->y[n]) + abs_squared(work->y[modes + n]);
        data += x[n] * abs_squared(work->t[n]) * rim->error[n] * rim->error[n];
        most_x = MAX(most_x, x[n]);
        rounding += x[n] * y[n];
    }
    for (int m = 0; m < modes; m++) {
        const double *hilbert = work->hilbert + m * RIM_MAX_MODES;
        double complex first = 0, second = 0;
        double terms = 0, spread = 0;
        for (int n = 0; n < modes; n++) {
            first += hilbert[n] * work->y[n];
            second += hilbert[n] * work->y[modes + n];
            spread += hilbert[n] * hilbert[n] * y[n];
            terms +=
                x[n] * (abs_squared(work->same[m * modes + n]) + abs_squared(work->other[m * modes + n]));
        }
        double z = abs_squared(k * first) + abs_squared(2 + conj(k) * second); /* for out_m */
        most_z = MAX(most_z, z);
        dual += z * abs_squared(work->t[m]);
        rounding += terms * (z * (1 + m) + abs_squared(k) * spread);
    }
    *gain = rim_truncation_margin * sqrt(most_x * most_z);
    return rim_data_margin * sqrt(data * dual) + rim_roundings * DBL_EPSILON * sqrt(rounding);
}

void rim_solve(const rim_data *rim, const potential_facts *facts, double complex k, double accuracy,
               rim_scratch *work, outcome *result, double complex *inward)
{
    assert(rim->modes >= 2 && rim->modes <= RIM_MAX_MODES);
    double abs_k = sqrt(abs_squared(k)), gain = first_gain, rounding = 0, left = 0;
    const double *left_out = rim->left_out[(int)fmin(RIM_BINS, ceil(abs_k / rim->reach * RIM_BINS))];
    double complex value = 0;
    work->modes = inward ? rim->modes - 1 : 1;
    for (bool again = true; again;) {
        do
            work->modes++;
        while (work->modes < rim->modes && gain * left_out[work->modes] > rim_truncation_share * accuracy);
        assemble(rim, facts->sigma, k, work);
        value = solve(facts->sigma, k, work);
        rounding = propagate_errors(rim, k, work, &gain) + rim_roundings * DBL_EPSILON * facts->mass;
        left = gain * left_out[work->modes];
        again = work->modes < rim->modes && rounding + left > accuracy && left > notable_left_out * rounding;
    }
    *result = (outcome){conj(value), rounding + left, .method = DBAR_METHOD_FUNDAMENTAL,
                        .cause = left > rounding ? DBAR_STATUS_UNRESOLVED : DBAR_STATUS_ROUNDING};
    /* A first-order estimate holds only while it is small. */
    if (!(result->error < first_order_limit * facts->mass + DBL_MIN) ||
        abs_k > rim->reach * (1 + reach_rounding))
        result->error = INFINITY;
    for (int n = 0; inward && n < rim->modes; n++) {
        inward[n] = work->t[n] * work->x[n];
        inward[rim->modes + n] = conj(work->t[n]) * work->x[rim->modes + n];
    }
}
