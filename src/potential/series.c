#include "potential/series.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/blas.h"
#include "base/chebyshev.h"
#include "base/error.h"
#include "base/numeric.h"
#include "base/pack.h"

dbar_code series_ring_allocate(series_ring *ring)
{
    ring->c = calloc(series_ring_size(ring), sizeof *ring->c);
    return ring->c ? DBAR_OK : FAIL_MEMORY();
}

dbar_code series_append(series *function, series_ring *ring)
{
    assert(ring->inner < ring->outer);
    series_ring *longer = realloc(function->ring, (function->count + 1) * sizeof *longer);
    if (longer) {
        function->ring = longer;
        longer[function->count++] = *ring;
    } else {
        free(ring->c);
    }
    ring->c = NULL;
    return longer ? DBAR_OK : FAIL_MEMORY();
}

void series_free(series *function)
{
    for (int i = 0; i < function->count; i++)
        free(function->ring[i].c);
    free(function->ring);
    *function = (series){0};
}

size_t series_pack(const series *function, void *bytes)
{
    size_t at = pack_bytes(bytes, 0, &function->count, sizeof function->count);
    for (const series_ring *ring = function->ring; ring < function->ring + function->count; ring++) {
        at = pack_bytes(bytes, at, ring, offsetof(series_ring, c));
        at = pack_bytes(bytes, at, ring->c, series_ring_size(ring) * sizeof *ring->c);
    }
    return at;
}

dbar_code series_unpack(const void *bytes, series *function)
{
    int count;
    size_t at = unpack_bytes(bytes, 0, &count, sizeof count);
    for (int i = 0; i < count; i++) {
        series_ring ring;
        at = unpack_bytes(bytes, at, &ring, offsetof(series_ring, c));
        TRY(series_ring_allocate(&ring));
        at = unpack_bytes(bytes, at, ring.c, series_ring_size(&ring) * sizeof *ring.c);
        TRY(series_append(function, &ring));
    }
    return DBAR_OK;
}

dbar_code series_ring_from_modes(series_ring *ring, double complex *modes, int nr, int nphi)
{
    ring->band = nphi / 2;
    ring->degrees = nr;
    TRY(series_ring_allocate(ring));
    for (int n = -ring->band; n <= ring->band; n++) {
        double share = 2 * abs(n) == nphi ? 0.5 : 1; /* n and -n split the Nyquist mode */
        for (int i = 0; i < nr; i++)
            series_mode(ring, n)[i] = share * modes[(size_t)i * nphi + (n + nphi) % nphi];
    }
    dbar_code code = chebyshev_analyse(ring->c, 2 * ring->band + 1, nr, 1);
    if (code) {
        free(ring->c);
        ring->c = NULL;
    }
    return code;
}

dbar_code series_ring_from_values(series_ring *ring, double complex *values, int nr, int nphi)
{
    TRY(fourier_analyse(values, nr, nphi));
    return series_ring_from_modes(ring, values, nr, nphi);
}

static void accumulate_inwards(double *power, int count, double unit)
{
    double sum = 0;
    for (int i = count - 1; i >= 0; i--) {
        sum += power[i];
        power[i] = sqrt(sum) * unit;
    }
}

void series_ring_tails(const series_ring *ring, double *radial, double *angular)
{
    double unit = DBL_MIN; /* keeps the squares of a very weak function from underflowing */
    for (size_t i = 0; i < series_ring_size(ring); i++)
        unit = MAX(unit, fabs(creal(ring->c[i])) + fabs(cimag(ring->c[i])));
    memset(radial, 0, (ring->degrees + 1) * sizeof *radial);
    memset(angular, 0, (ring->band + 2) * sizeof *angular);
    for (int n = -ring->band; n <= ring->band; n++)
        for (int j = 0; j < ring->degrees; j++) {
            double power = abs_squared(series_mode(ring, n)[j] * (1 / unit)) * (j ? 0.5 : 1);
            radial[j] += power;
            angular[abs(n)] += power;
        }
    accumulate_inwards(radial, ring->degrees, unit);
    accumulate_inwards(angular, ring->band + 1, unit);
}

void series_ring_truncate(series_ring *ring, int band, int degrees)
{
    assert(band <= ring->band && degrees <= ring->degrees);
    series_ring kept = *ring;
    kept.band = band;
    kept.degrees = degrees;
    for (int n = -band; n <= band; n++)
        memmove(series_mode(&kept, n), series_mode(ring, n), degrees * sizeof *ring->c);
    double complex *smaller = realloc(kept.c, series_ring_size(&kept) * sizeof *smaller);
    if (smaller)
        kept.c = smaller;
    *ring = kept;
}

static double position(const series_ring *ring, double r)
{
    return ((r - ring->inner) - (ring->outer - r)) / (ring->outer - ring->inner);
}

void series_ring_circle(const series_ring *ring, double r, double *basis, double complex *modes)
{
    chebyshev_basis(position(ring, r), ring->degrees, basis);
    for (int n = -ring->band; n <= ring->band; n++)
        modes[n + ring->band] = chebyshev_sum(series_mode(ring, n), basis, ring->degrees);
}

dbar_code series_ring_restrict(const series_ring *ring, series_ring *part)
{
    part->band = ring->band;
    part->degrees = ring->degrees;
    TRY(series_ring_allocate(part));
    if (part->inner == ring->inner && part->outer == ring->outer) {
        memcpy(part->c, ring->c, series_ring_size(ring) * sizeof *ring->c);
        return DBAR_OK;
    }
    double *basis = malloc(ring->degrees * sizeof *basis);
    double complex *modes = malloc((2 * ring->band + 1) * sizeof *modes);
    dbar_code code = basis && modes ? DBAR_OK : FAIL_MEMORY();
    for (int i = 0; !code && i < ring->degrees; i++) {
        series_ring_circle(ring, gauss_node(i, ring->degrees, part->inner, part->outer), basis, modes);
        for (int n = -ring->band; n <= ring->band; n++)
            series_mode(part, n)[i] = modes[n + ring->band];
    }
    if (!code)
        code = chebyshev_analyse(part->c, 2 * ring->band + 1, ring->degrees, 1);
    free(basis);
    free(modes);
    if (code) {
        free(part->c);
        part->c = NULL;
    }
    return code;
}

double complex series_circle_sum(const double complex *modes, int band, double complex turn)
{
    double complex ahead = 0, behind = 0;
    for (int n = band; n > 0; n--) {
        ahead = (ahead + modes[band + n]) * turn;
        behind = (behind + modes[band - n]) * conj(turn);
    }
    return modes[band] + ahead + behind;
}

/* Points whose radii differ by rounding alone lie on one circle. */
static size_t end_of_circle(const double complex *z, size_t first, size_t count)
{
    double r = cabs(z[first]);
    while (++first < count && fabs(cabs(z[first]) - r) <= DBL_EPSILON * r)
        continue;
    return first;
}

dbar_code series_ring_evaluate(const series_ring *ring, size_t count, const double complex *z,
                               double complex *values)
{
    enum { CIRCLES = 64 };
    int degrees = ring->degrees, width = 2 * ring->band + 1, most = (int)MIN(count, CIRCLES);
    double *basis = malloc(degrees * sizeof *basis);
    double complex *bases = malloc((size_t)(most + 1) * (degrees + width) * sizeof *bases);
    dbar_code code = basis && bases ? DBAR_OK : FAIL_MEMORY();
    for (size_t first = 0; !code && first < count;) {
        double complex *modes = bases + (size_t)most * degrees;
        size_t start[CIRCLES + 1] = {first};
        int circles = 0;
        for (; circles < most && first < count; start[++circles] = first) {
            chebyshev_basis(position(ring, cabs(z[first])), degrees, basis);
            for (int j = 0; j < degrees; j++)
                bases[circles * degrees + j] = basis[j];
            first = end_of_circle(z, first, count);
        }
        blas_complex_product("T", "N", width, circles, degrees, ring->c, degrees, bases, degrees, modes);
        for (int circle = 0; circle < circles; circle++, modes += width)
            for (size_t i = start[circle]; i < start[circle + 1]; i++)
                values[i] =
                    z[i] != 0 ? series_circle_sum(modes, ring->band, z[i] / cabs(z[i])) : modes[ring->band];
    }
    free(basis);
    free(bases);
    return code;
}
