#include "potential/rings.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "potential/hankel.h"

static size_t pack(const void *q, void *bytes)
{
    return series_pack(q, bytes);
}

static dbar_code unpack(const void *bytes, void **q)
{
    *q = calloc(1, sizeof(series));
    return *q ? series_unpack(bytes, *q) : FAIL_MEMORY();
}

static void destroy(void *q)
{
    if (q)
        series_free(q);
    free(q);
}

const geometry rings_geometry = {pack,          unpack,        destroy,
                                 hankel_circle, hankel_scales, series_rotation_structure};

/* The largest jump across the outer edge of one ring. */
static dbar_code jump_at(const series *q, int index, double *jump)
{
    enum { ANGLES = 64 };
    double complex z[ANGLES], inside[ANGLES], outside[ANGLES] = {0};
    for (int j = 0; j < ANGLES; j++)
        z[j] = q->ring[index].outer * unit_root(j, ANGLES);
    TRY(series_ring_evaluate(&q->ring[index], ANGLES, z, inside));
    if (index + 1 < q->count)
        TRY(series_ring_evaluate(&q->ring[index + 1], ANGLES, z, outside));
    for (int j = 0; j < ANGLES; j++)
        *jump = fmax(*jump, cabs(inside[j] - outside[j]));
    return DBAR_OK;
}

dbar_code rings_describe(const series *q, potential_facts *facts)
{
    for (int i = 0; i < q->count; i++) {
        const series_ring *ring = &q->ring[i];
        facts->band = MAX(facts->band, ring->band);
        facts->frequency = fmax(facts->frequency, fmax(ring->band / ring->outer,
                                                       (ring->degrees - 1) / (ring->outer - ring->inner)));
        TRY(jump_at(q, i, &facts->jump));
    }
    facts->radial = facts->band == 0;
    return DBAR_OK;
}
