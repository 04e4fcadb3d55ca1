#include "potential/rotations.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/numeric.h"
#include "model/errors.h"
#include "potential/series.h"

/* The coefficient that gives the mode exp(-i n theta) of R through J_|n|. */
static double complex term(const series_ring *ring, int n, int degree)
{
    return abs(n) > ring->band ? 0 : (n < 0 && n % 2 ? -1 : 1) * series_mode(ring, n)[degree];
}

/* The symmetry holds if term(n) = phase exp(i n angle) partner(n) for all n. */
static double complex partner(const series_ring *ring, const angular_symmetry *kind, int n, int degree)
{
    double complex value = term(ring, kind->reflects && kind->conjugates ? n : -n, degree);
    return kind->conjugates ? conj(value) : value;
}

/* A bound on mean |mode n - factor * its partner|. */
static double distance(const series *q, const angular_symmetry *kind, int n, double complex factor)
{
    double mean = 0;
    for (const series_ring *ring = q->ring; ring < q->ring + q->count; ring++) {
        double size = 0;
        for (int j = 0; abs(n) <= ring->band && j < ring->degrees; j++)
            size = hypot(size, cabs(term(ring, n, j) - factor * partner(ring, kind, n, j)));
        mean += tail_to_mean * series_ring_area(ring) * size;
    }
    return mean;
}

/* The argument of the factor that brings the partner of mode n nearest to it. */
static double best_argument(const series *q, const angular_symmetry *kind, int n, double size)
{
    double complex product = 0;
    for (const series_ring *ring = q->ring; ring < q->ring + q->count; ring++)
        for (int j = 0; j < ring->degrees; j++)
            product +=
                series_ring_area(ring) * (term(ring, n, j) / size) * conj(partner(ring, kind, n, j) / size);
    return carg(product);
}

/* The two largest modes fix the angle, up to a few choices. sizes points at n = 0. */
static void try_symmetry(const series *q, const double *sizes, int band, const int largest[2],
                         angular_symmetry kind, double accuracy, rotation_structure *found)
{
    int step = largest[0] - largest[1];
    double first = best_argument(q, &kind, largest[0], sizes[largest[0]]);
    double second = best_argument(q, &kind, largest[1], sizes[largest[1]]);
    for (int turns = 0; turns < abs(step) / found->order; turns++) {
        kind.angle = (first - second + 2 * M_PI * turns) / step;
        if (!kind.reflects) /* twice over it is one of the rotations */
            kind.angle = round(kind.angle * found->order / M_PI) * M_PI / found->order;
        kind.phase = cexp(I * (first - largest[0] * kind.angle));
        double defect = 0;
        for (int n = 0; n <= band && defect <= accuracy; n = n > 0 ? -n : 1 - n)
            defect += distance(q, &kind, n, kind.phase * cexp(I * n * kind.angle));
        if (defect <= accuracy) {
            found->symmetry[found->count++] = kind;
            found->defect += defect;
            return;
        }
    }
}

static int common_divisor(int a, int b)
{
    while (b != 0) {
        int rest = a % b;
        a = b;
        b = rest;
    }
    return abs(a);
}

dbar_code series_rotation_structure(const void *function, double accuracy, rotation_structure *found)
{
    static const angular_symmetry kinds[] = {{true, true}, {false, true}, {true, false}};
    const series *q = function;
    int band = 0;
    for (int i = 0; i < q->count; i++)
        band = MAX(band, q->ring[i].band);
    double *room = malloc((2 * (size_t)band + 1) * sizeof *room), *sizes = room + band;
    if (!room)
        return FAIL_MEMORY();
    int largest[2] = {0, 0};
    for (int n = -band; n <= band; n++)
        sizes[n] = distance(q, kinds, n, 0);
    for (int n = -band; n <= band; n++)
        largest[0] = sizes[n] > sizes[largest[0]] ? n : largest[0];
    /* The modes that are left out share a quarter of the accuracy, and each symmetry has another. */
    *found = (rotation_structure){-largest[0], -largest[0]};
    largest[1] = largest[0];
    for (int n = -band; n <= band; n++) {
        if (n != largest[0] && sizes[n] <= accuracy / (8 * band + 4)) {
            found->defect += sizes[n];
        } else if (n != largest[0]) {
            found->lowest = MIN(found->lowest, -n);
            found->highest = MAX(found->highest, -n);
            found->order = common_divisor(found->order, n - largest[0]);
            largest[1] = largest[1] == largest[0] || sizes[n] > sizes[largest[1]] ? n : largest[1];
        }
    }
    for (size_t i = 0; found->order > 0 && i < COUNT_OF(kinds); i++)
        try_symmetry(q, sizes, band, largest, kinds[i], accuracy / 4, found);
    free(room);
    return DBAR_OK;
}
