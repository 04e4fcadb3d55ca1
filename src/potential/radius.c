#include "potential/radius.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "model/errors.h"
#include "potential/extent.h"
#include "potential/search.h"

/* The first circles end at r = 1e6, and all of them just short of the largest radius. */
enum { ANGLES = 256, FIRST_CIRCLES = 1400, CIRCLES = 2097 };

/* A wider disk is searched beyond again, since a search may follow only a share of what it finds. */
enum { SEARCHES = 5 };

static const double first_reach = 1e6, largest_radius = 1e12, circle_ratio = 1.02;
static const double break_hair = 1e-12;        /* just inside or outside a break */
static const double largest_rounding_up = 1.1; /* of a radius, to two digits */

typedef struct circle {
    double share, peak;    /* (1/pi) int |q| over the ring that it stands for, and max |q| */
    double complex moment; /* (1/pi) int z |q| */
} circle;

typedef struct scan {
    const source *function;
    double tol, reach;
    int count;
    bool broke_off; /* at a value that is not finite, as 0 * infinity is far out in exp(-r^2) cosh(r) */
    double total;
    double complex turn[ANGLES];
    circle seen[CIRCLES], between[CIRCLES];
} scan;

static double circle_radius(const scan *self, int index)
{
    return fmin(self->reach, first_reach) * pow(circle_ratio, index + 1 - FIRST_CIRCLES);
}

static double negligible(const scan *self)
{
    return tail_share * self->tol * fmin(1, self->total);
}

static void add_point(circle *sums, double complex z, double size, double share)
{
    sums->share += share;
    sums->peak = MAX(sums->peak, size);
    sums->moment += share * z;
}

static dbar_code sample_circle(const scan *self, double r, circle *sums)
{
    double complex z[ANGLES], q[ANGLES];
    for (int i = 0; i < ANGLES; i++)
        z[i] = r * self->turn[i];
    TRY(source_sample_raw(self->function, ANGLES, z, q));
    *sums = (circle){0};
    for (int i = 0; i < ANGLES; i++) {
        double size = cabs(q[i]);
        add_point(sums, z[i], size, size * 2 * r * r * (circle_ratio - 1) / ANGLES);
    }
    return DBAR_OK;
}

static dbar_code scan_up_to(scan *self, int count)
{
    while (self->count < count && !self->broke_off) {
        circle *next = &self->seen[self->count];
        TRY(sample_circle(self, circle_radius(self, self->count), next));
        self->broke_off = !isfinite(next->share);
        self->total += self->broke_off ? 0 : next->share;
        self->count += !self->broke_off;
    }
    return DBAR_OK;
}

/* What lies past the last circle, if the shares go on falling as they do there. */
static double past_the_end(const scan *self)
{
    double last = self->seen[self->count - 1].share, before = self->seen[MAX(0, self->count - 2)].share;
    return last * fmax(circles_past_the_end, last < before ? last / (before - last) : 0);
}

/* A thin ring may lie between two circles, so the disk takes in the outermost break with q just inside. */
static dbar_code include_breaks(const scan *self, double *radius)
{
    double found = *radius;
    for (size_t i = 0; i < self->function->break_count; i++) {
        double r = self->function->breaks[i];
        circle inside, outside;
        if (r * circle_ratio * circle_ratio * largest_rounding_up < found)
            continue;
        TRY(sample_circle(self, r * (1 - break_hair), &inside));
        TRY(sample_circle(self, r * (1 + break_hair), &outside));
        if (inside.share > negligible(self) && (r > *radius || (outside.share == 0 && *radius == found)))
            *radius = r;
    }
    return DBAR_OK;
}

/* Samples may end where q is still above `negligible`, but lost in their noise or within the tolerance. */
static bool has_decayed(const scan *self, double tail)
{
    double noise = self->function->noise * self->reach * self->reach;
    return tail <= negligible(self) ||
           (isfinite(self->reach) && tail <= fmax(noise, self->tol * fmin(1, self->total)));
}

static dbar_code choose_radius(const scan *self, support *found)
{
    int count = self->count;
    double first_guess = circles_past_the_end * self->seen[count - 1].share;
    *found = (support){.tail = first_guess, .tail_peak = self->seen[count - 1].peak};
    if (!has_decayed(self, found->tail))
        return FAIL(DBAR_ERROR_INPUT,
                    "the potential has not decayed below the tolerance by r = %.3g, so no radius can be "
                    "chosen for it; give a radius, or a looser tolerance",
                    circle_radius(self, count - 1));
    while (count > 1 && found->tail + self->seen[count - 2].share <= negligible(self)) {
        const circle *dropped = &self->seen[--count - 1];
        found->tail += dropped->share;
        found->tail_peak = fmax(found->tail_peak, dropped->peak);
    }
    found->tail += past_the_end(self) - first_guess;
    double r = circle_radius(self, count - 1), decimals = pow(10, fmax(0, 1 - floor(log10(r))));
    double plain = fmin(self->reach, self->total > 0 ? ceil(r * decimals) / decimals : 1);
    found->radius = plain;
    TRY(include_breaks(self, &found->radius));
    if (found->tail > 0) /* q does not end at that break */
        found->radius = fmax(found->radius, plain);
    return DBAR_OK;
}

/* Adds q on a cell that the circles may have missed, each point to the next circle outwards. */
static dbar_code sample_cell(scan *self, const weighted_cell *part, uint64_t seed, circle *all)
{
    const polar_cell *cell = &part->cell;
    if (interval_width(cell->r) > seen_spacings * (circle_ratio - 1) * cell->r.high &&
        interval_width(cell->phi) > seen_spacings * 2 * M_PI / ANGLES)
        return DBAR_OK;
    double complex z[CELL_POINTS], q[CELL_POINTS];
    double weights[CELL_POINTS];
    cell_points(part, seed, z, weights);
    TRY(source_sample_raw(self->function, CELL_POINTS, z, q));
    for (int i = 0; i < CELL_POINTS; i++) {
        double size = cabs(q[i]), index = ceil(log(cabs(z[i]) / circle_radius(self, 0)) / log(circle_ratio));
        if (!isfinite(size))
            continue;
        add_point(&self->between[(int)fmax(0, fmin(index, CIRCLES - 1))], z[i], size, size * weights[i]);
        add_point(all, z[i], size, size * weights[i]);
    }
    return DBAR_OK;
}

static dbar_code search_beyond(scan *self, double radius, circle *all)
{
    interval radii = {self->total > 0 ? radius * (1 + break_hair) : 0,
                      circle_radius(self, self->broke_off ? self->count : CIRCLES - 1)};
    cell_list cells = {0};
    *all = (circle){0};
    memset(self->between, 0, sizeof self->between);
    dbar_code code = radii.low < radii.high ? search_cells(self->function, radii, 0,
                                                           hidden_cell_share * negligible(self), &cells)
                                            : DBAR_OK;
    for (size_t i = 0; !code && i < cells.count; i++)
        code = sample_cell(self, &cells.cell[i], i, all);
    free(cells.cell);
    return code;
}

/* Each circle takes what was found before it, and leaves two empty ones to end on. */
static void merge_between(scan *self)
{
    for (int i = 0; i < CIRCLES; i++) {
        circle *seen = &self->seen[i], *between = &self->between[i];
        if (i >= self->count)
            *seen = (circle){0};
        if (!(hidden_margin * between->share > seen->share))
            continue;
        self->total += fmax(0, between->share - seen->share);
        *seen = (circle){hidden_margin * between->share, between->peak, hidden_margin * between->moment};
        self->count = MAX(self->count, MIN(CIRCLES, i + 3));
    }
}

static dbar_code find_support(scan *self, support *found)
{
    TRY(scan_up_to(self, FIRST_CIRCLES));
    if (self->count == 0)
        return source_refuse(self->function, "not finite", circle_radius(self, 0));
    if (!isfinite(self->reach) && past_the_end(self) > negligible(self))
        TRY(scan_up_to(self, CIRCLES));
    TRY(choose_radius(self, found));
    circle missed = {0};
    TRY(search_beyond(self, found->radius, &missed));
    for (int round = 1; round < SEARCHES && missed.share > bearable_tail_excess * negligible(self); round++) {
        merge_between(self);
        TRY(choose_radius(self, found));
        TRY(search_beyond(self, found->radius, &missed));
    }
    found->tail = fmax(found->tail, missed.share);
    found->tail_peak = fmax(found->tail_peak, missed.peak);
    found->tail *= tail_margin;
    found->radius = fmin(found->radius, largest_radius);
    double shares = DBL_MIN;
    for (int i = 0; i < self->count; i++) {
        shares += self->seen[i].share;
        found->centroid += self->seen[i].moment;
    }
    found->centroid /= shares;
    return DBAR_OK;
}

dbar_code source_find_support(const source *function, double tol, double reach, support *found)
{
    scan *self = calloc(1, sizeof *self);
    if (!self)
        return FAIL_MEMORY();
    self->function = function;
    self->tol = tol;
    self->reach = reach;
    for (int i = 0; i < ANGLES; i++)
        self->turn[i] = unit_root(2 * i + 1, 2 * ANGLES);
    dbar_code code = find_support(self, found);
    free(self);
    return code;
}
