#include "sweep/demand.h"

#include <stdlib.h>

#include "base/error.h"

enum { SAMPLES = 1 << 15, COST_SAMPLES = 64, DIRECTIONS = 32 };

static int by_modulus(const void *first, const void *second)
{
    double a = ((const demand_point *)first)->abs_k, b = ((const demand_point *)second)->abs_k;
    return (a > b) - (a < b);
}

dbar_code demand_sample(const k_solver *solver, const point_set *points, demand *self)
{
    const potential_facts *facts = &solver->potential->facts;
    const double slack = 1e-12; /* for |k| that is rounded in other ways */
    uint64_t stride = points_stride(points->count, SAMPLES);
    size_t blocks = (points->count + stride - 1) / stride;
    *self = (demand){solver, malloc((blocks + 1) * sizeof *self->points), .weight = (double)stride,
                     .smallest = (1 - slack) * facts->radius * points_smallest(points),
                     .largest = (1 + slack) * facts->radius * points_largest(points, INFINITY)};
    if (!self->points)
        return FAIL_MEMORY();
    for (size_t block = 0; block < blocks; block++) {
        bool conjugate;
        uint64_t index = points_sample(points->count, stride, block);
        double complex k = points_at(points, index);
        if (solver_closed_form(solver, k, NULL))
            self->closed_forms += self->weight;
        else if (points_twin(points, index, facts->radial, facts->real, &conjugate) == index)
            self->points[self->count++] =
                (demand_point){sqrt(abs_squared(k * facts->radius)), k * facts->radius};
    }
    qsort(self->points, self->count, sizeof *self->points, by_modulus);
    return DBAR_OK;
}

/* How many lie below this |k|. */
static size_t count_below(const demand *self, double abs_k)
{
    size_t low = 0, high = self->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (self->points[middle].abs_k < abs_k)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

demand demand_between(const demand *self, double low, double high)
{
    size_t first = count_below(self, low), end = count_below(self, nextafter(high, INFINITY));
    return (demand){self->solver, self->points + first, end > first ? end - first : 0, self->weight};
}

double demand_seconds(const demand *self)
{
    size_t drawn = MIN(self->count, COST_SAMPLES);
    double sum = 0;
    for (size_t i = 0; i < drawn; i++)
        sum += solver_seconds(self->solver, self->points[(2 * i + 1) * self->count / (2 * drawn)].abs_k);
    return drawn ? sum / (double)drawn * (double)self->count * self->weight : 0;
}

double demand_directions(const demand *self)
{
    bool seen[DIRECTIONS] = {false};
    int occupied = 0;
    for (size_t i = 0; i < self->count; i += 1 + self->count / (32 * (size_t)DIRECTIONS)) {
        int direction = (int)(DIRECTIONS * (1 + carg(self->points[i].k) / (2 * M_PI))) % DIRECTIONS;
        occupied += !seen[direction];
        seen[direction] = true;
    }
    return self->count < 2 * (size_t)DIRECTIONS && self->weight > 1 ? 1 : (double)occupied / DIRECTIONS;
}
