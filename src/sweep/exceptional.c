#include "sweep/exceptional.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/system.h"

enum { LEVELS = 3, NEWTON_STEPS = 60, DIRECTIONS = 8, MOST_CELLS = 1 << 22 };

/* On the unit disk: the spacing of the first scan; the step at which Newton's method has settled, and the
 * least over which it takes differences; and the distance within which two points are one. */
static const double first_spacing = 0.25, settled_step = 1e-11, least_difference = 1e-9, same_point = 1e-6;

/* A zero that noise blurs by less than this is simple. Any other is centred on a contour this far above the
 * noise. */
static const double simple_zero_width = 1e-8, centring_level = 1e3;

/* The grids for finding a zero and for checking it, over the predicted one. */
static const double finding_grid = 1.2, checking_grid = 1.7;

typedef struct cell {
    int at[2]; /* its centre is (at + 1/2) * spacing */
    double singular;
} cell;

typedef struct search {
    k_solver *solver;
    double reach, spacing;
    cell *cells;
    size_t count;
} search;

static double complex centre(const search *self, const cell *square)
{
    return self->spacing * CMPLX(square->at[0] + 0.5, square->at[1] + 0.5);
}

static dbar_code observe(run *work, const char *stage, size_t done, size_t count)
{
    run_report(work, &(dbar_stage){stage, (double)done / (double)count, (double)done,
                                   system_seconds() - work->since});
    return work->stopping ? FAIL(DBAR_STOPPED, "stopped on request") : DBAR_OK;
}

/* Each rank looks at its share of the cells and keeps those that could hold a zero. */
static dbar_code scan(search *self)
{
    run *work = self->solver->work;
    dbar_code code = DBAR_OK;
    size_t kept = 0;
    run_switch(work, ACTIVITY_SOLVING);
    for (size_t i = work->ranks.rank; !code && i < self->count; i += work->ranks.size) {
        cell square = self->cells[i];
        double condition = 1;
        if (cabs(centre(self, &square)) <= self->reach + self->spacing)
            code = self->solver->general->condition(self->solver, centre(self, &square), &condition);
        square.singular = 1 / condition;
        if (square.singular < singular_value_slope * M_SQRT1_2 * self->spacing)
            self->cells[kept++] = square;
        code = code ? code : observe(work, "scanning", i, self->count);
    }
    TRY(team_agree(&work->ranks, code));
    cell *mine = self->cells;
    code = team_gather(&work->ranks, mine, kept, sizeof *mine, (void **)&self->cells, &self->count);
    free(mine);
    return code;
}

static dbar_code quarter(search *self)
{
    cell *smaller = malloc((4 * self->count + 1) * sizeof *smaller);
    if (!smaller)
        return FAIL_MEMORY();
    for (size_t i = 0; i < 4 * self->count; i++)
        smaller[i] = (cell){
            {2 * self->cells[i / 4].at[0] + (int)(i % 2), 2 * self->cells[i / 4].at[1] + (int)(i / 2 % 2)}};
    free(self->cells);
    self->cells = smaller;
    self->count *= 4;
    self->spacing /= 2;
    return DBAR_OK;
}

static int by_position(const void *first, const void *second)
{
    const cell *a = first, *b = second;
    return a->at[1] != b->at[1] ? a->at[1] - b->at[1] : a->at[0] - b->at[0];
}

static bool is_dip(const search *self, const cell *square)
{
    for (int side = 0; side < 4; side++) {
        cell key = *square;
        key.at[side / 2] += side % 2 ? 1 : -1;
        const cell *next = bsearch(&key, self->cells, self->count, sizeof key, by_position);
        if (next && next->singular < square->singular)
            return false;
    }
    return true;
}

/* A step towards the minimum of f = |eigenvalue|^2, from differences over the distance h. */
static dbar_code newton_step(k_solver *solver, double complex k, double finer, double h, double *modulus,
                             double complex *step)
{
    const double complex stencil[] = {0, 1, -1, I, -I, 1 + I};
    double f[COUNT_OF(stencil)];
    for (size_t i = 0; i < COUNT_OF(stencil); i++) {
        TRY(solver->general->eigenvalue(solver, k + h * stencil[i], finer, &f[i]));
        f[i] *= f[i];
    }
    double gx = 0.5 * (f[1] - f[2]), gy = 0.5 * (f[3] - f[4]), xx = f[1] + f[2] - 2 * f[0],
           yy = f[3] + f[4] - 2 * f[0];
    double xy = f[5] - f[1] - f[3] + f[0], determinant = xx * yy - xy * xy;
    *modulus = sqrt(f[0]);
    if (xx > 0 && determinant > 1e-6 * (xx + yy) * (xx + yy))
        *step = -h * CMPLX(yy * gx - xy * gy, xx * gy - xy * gx) / determinant;
    else /* a valley: go down its side as if to a zero */
        *step = -2 * h * f[0] * CMPLX(gx, gy) / (gx * gx + gy * gy + DBL_MIN);
    return DBAR_OK;
}

/* Moves *k downhill; *moved is the last step, and *modulus the eigenvalue's before it. */
static dbar_code descend(const search *self, double finer, double h, double complex *k, double *moved,
                         double *modulus)
{
    double complex start = *k, step;
    for (int steps = 0; steps < NEWTON_STEPS; steps++) {
        TRY(newton_step(self->solver, *k, finer, h, modulus, &step));
        *moved = cabs(step);
        *k += *moved > self->spacing ? step * (self->spacing / *moved) : step;
        bool settled = *moved < settled_step || *modulus < 1e-14 ||
                       (*modulus > vanishing_eigenvalue && *moved < 1e-4 * *modulus);
        if (settled || !(cabs(*k - start) < 6 * self->spacing))
            break;
        h = fmax(least_difference, fmin(h, 0.3 * *moved));
    }
    return DBAR_OK;
}

/* The distance from k in one direction, from `least` up, at which the eigenvalue rises above level. */
static dbar_code distance_to_level(const search *self, double complex k, int direction, double level,
                                   double least, int halvings, double *distance)
{
    double complex turn = cexp(I * (0.3 + 2 * M_PI * direction / DIRECTIONS));
    double inside = 0, modulus = 0;
    for (*distance = least; *distance < 1; *distance *= 2) {
        TRY(self->solver->general->eigenvalue(self->solver, k + *distance * turn, checking_grid, &modulus));
        if (modulus > level)
            break;
        inside = *distance;
    }
    for (int i = 0; inside > 0 && i < halvings; i++) {
        double middle = 0.5 * (inside + *distance);
        TRY(self->solver->general->eigenvalue(self->solver, k + middle * turn, checking_grid, &modulus));
        *(modulus > level ? distance : &inside) = middle;
    }
    return DBAR_OK;
}

/* The zero may be anywhere that the eigenvalue is lost in its noise. At a multiple zero that is a whole
 * region, on whose edge Newton's method stops. So *k moves to the middle of a higher contour, and *error
 * becomes the distance to the edge. */
static dbar_code enclose(const search *self, double noise, double complex *k, double *error)
{
    for (int pass = 0; pass < 3; pass++) {
        double complex shift = 0;
        double farthest = 0, distance, level = pass == 1 ? centring_level * noise : noise;
        for (int direction = 0; direction < DIRECTIONS; direction++) {
            TRY(distance_to_level(self, *k, direction, level, *error, pass == 1 ? 10 : 0, &distance));
            shift += 2 * distance * cexp(I * (0.3 + 2 * M_PI * direction / DIRECTIONS)) / DIRECTIONS;
            farthest = fmax(farthest, distance);
        }
        if (pass == 1) {
            *k += shift;
        } else if (pass == 2 || farthest < simple_zero_width) {
            *error = farthest;
            break;
        }
    }
    return DBAR_OK;
}

/* Leaves point->error infinite unless the dip is a zero. A finer grid shows how well it is placed. */
static dbar_code refine(const search *self, const cell *dip, dbar_value *point)
{
    const potential_facts *facts = &self->solver->potential->facts;
    double complex k = centre(self, dip);
    double moved, modulus;
    *point = (dbar_value){
        .error = INFINITY, .status = DBAR_STATUS_EXCEPTIONAL, .method = self->solver->general->id};
    TRY(descend(self, finding_grid, 0.25 * self->spacing, &k, &moved, &modulus));
    if (modulus > near_miss_eigenvalue)
        return DBAR_OK;
    double complex coarse = k;
    TRY(descend(self, checking_grid, 1e-6, &k, &moved, &modulus));
    double inherited = field_sensitivity * facts->error;
    if (modulus > vanishing_eigenvalue + inherited)
        return DBAR_OK;
    double error = fmin(cabs(k - coarse) + moved, simple_zero_width) + exceptional_point_rounding;
    TRY(enclose(self, eigenvalue_noise(facts->strength, modulus) + inherited, &k, &error));
    if (cabs(k) - fmin(error, self->spacing) <= self->reach) {
        point->value = k / facts->radius;
        point->error = error / facts->radius;
        point->condition = 1 / fmax(modulus, 1e-17);
    }
    return DBAR_OK;
}

static int by_modulus(const void *first, const void *second)
{
    double a = cabs(((const dbar_value *)first)->value), b = cabs(((const dbar_value *)second)->value);
    return (a > b) - (a < b);
}

static size_t drop_repeats(dbar_value *points, size_t count, double radius)
{
    size_t kept = 0;
    qsort(points, count, sizeof *points, by_modulus);
    for (size_t i = 0; i < count; i++) {
        bool repeated = false;
        for (size_t j = 0; j < kept; j++)
            repeated = repeated || cabs(points[i].value - points[j].value) <
                                       same_point / radius + 2 * (points[i].error + points[j].error);
        if (!repeated)
            points[kept++] = points[i];
    }
    return kept;
}

static dbar_code refine_dips(search *self, dbar_value **points, size_t *count)
{
    run *work = self->solver->work;
    dbar_value *mine = malloc((self->count + 1) * sizeof *mine);
    dbar_code code = mine ? DBAR_OK : FAIL_MEMORY();
    size_t found = 0, dips = 0;
    qsort(self->cells, self->count, sizeof *self->cells, by_position);
    for (size_t i = 0; !code && i < self->count; i++)
        if (is_dip(self, &self->cells[i]) && dips++ % work->ranks.size == (size_t)work->ranks.rank) {
            code = refine(self, &self->cells[i], &mine[found]);
            found += isfinite(mine[found].error);
            code = code ? code : observe(work, "refining", i, self->count);
        }
    code = team_agree(&work->ranks, code);
    if (!code)
        code = team_gather(&work->ranks, mine, found, sizeof *mine, (void **)points, count);
    if (!code)
        *count = drop_repeats(*points, *count, self->solver->potential->facts.radius);
    free(mine);
    return code;
}

dbar_code exceptional_search(k_solver *solver, double kmax, dbar_value **points, size_t *count)
{
    const potential_facts *facts = &solver->potential->facts;
    *points = NULL;
    *count = 0;
    if (!(kmax > 0 && isfinite(kmax)))
        return FAIL(DBAR_ERROR_INPUT, "kmax is %g; it must be positive", kmax);
    double reach = fmin(kmax * facts->radius, exceptional_reach(facts->frequency, facts->peak, facts->mass));
    double half = facts->sigma < 0 ? ceil(reach / first_spacing) + 1 : 0;
    if (4 * half * half > MOST_CELLS)
        return FAIL(DBAR_ERROR_INPUT,
                    "the search would cover |k| * radius up to %.3g, and its limit is 255; lower kmax",
                    reach);
    int side = 2 * (int)half;
    search self = {solver, reach, first_spacing, malloc(((size_t)side * side + 1) * sizeof(cell)),
                   (size_t)side * side};
    dbar_code code = team_agree(&solver->work->ranks, self.cells ? DBAR_OK : FAIL_MEMORY());
    for (int i = 0; !code && i < side * side; i++)
        self.cells[i] = (cell){{i % side - side / 2, i / side - side / 2}};
    for (int level = 0; !code && level < LEVELS; level++) {
        code = level ? team_agree(&solver->work->ranks, quarter(&self)) : DBAR_OK;
        code = code ? code : scan(&self);
    }
    if (!code)
        code = refine_dips(&self, points, count);
    free(self.cells);
    return code;
}
