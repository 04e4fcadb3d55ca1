#include "potential/centre.h"

#include <stdlib.h>

#include "base/chebyshev.h"
#include "base/error.h"
#include "model/errors.h"
#include "potential/extent.h"

enum { ANGLES = 2048, ROUGH_FROM = 64, PLAIN_CIRCLES = 16, POINTS_A_CALL = 2048 };

/* A far q is moved if that shrinks its disk by this factor; a smaller gain costs the solver little. */
static const double least_shrinking = 4;

/* A later candidate, which is the less exact, has to shrink the disk by this much more. */
static const double further_shrinking = 1.1;

/* High modes of this many times the tolerance are sure to break it, however small their place. */
static const double hopeless_roughness = 1e6;

typedef struct shifted {
    const source *function;
    double complex centre;
} shifted;

static int sample_shifted(void *data, size_t count, const double complex *z, double complex *q)
{
    const shifted *self = data;
    double complex moved[POINTS_A_CALL];
    int stop = 0;
    for (size_t first = 0; !stop && first < count; first += POINTS_A_CALL) {
        size_t size = MIN(POINTS_A_CALL, count - first);
        for (size_t i = 0; i < size; i++)
            moved[i] = self->centre + z[first + i];
        stop = self->function->sample(self->function->data, size, moved, q + first);
    }
    return stop;
}

dbar_code source_translate(const source *function, double complex centre, source *moved)
{
    if (function->translate) {
        TRY(function->translate(function->data, centre, moved));
    } else {
        *moved = (source){.sample = sample_shifted, .destroy = free, .data = malloc(sizeof(shifted))};
        if (!moved->data)
            return FAIL_MEMORY();
        *(shifted *)moved->data = (shifted){function, centre};
    }
    moved->origin = function->origin + centre;
    return DBAR_OK;
}

/* The radius that q needs about a centre; infinite if it has none. */
static dbar_code radius_about(const source *function, double complex centre, double tol, double *radius)
{
    source moved;
    support found;
    TRY(source_translate(function, centre, &moved));
    dbar_code code = source_find_support(&moved, tol, INFINITY, &found);
    source_release(&moved);
    *radius = code ? INFINITY : found.radius;
    return code == DBAR_ERROR_INPUT ? DBAR_OK : code;
}

static dbar_code choose_far(const source *function, double tol, const support *here, centre_choice *choice)
{
    double unit = pow(10, floor(log10(here->radius)) - 2), enough = here->radius / least_shrinking, radius;
    double complex centroid = CMPLX(unit * round(creal(here->centroid) / unit) + 0.0,
                                    unit * round(cimag(here->centroid) / unit) + 0.0);
    for (size_t i = 0; i <= function->landmark_count; i++) {
        double complex centre = i < function->landmark_count ? function->landmarks[i] : centroid;
        if (cabs(centre) < 0.5 * here->radius || cabs(centre) > here->radius)
            continue;
        TRY(radius_about(function, centre, tol, &radius));
        if (radius < enough) {
            *choice = (centre_choice){centre, true, true};
            enough = radius / further_shrinking;
        }
    }
    return DBAR_OK;
}

typedef struct circle_tails {
    double peak, high,
        highest; /* max |q|, and the largest norms of the modes from ROUGH_FROM and at the end */
} circle_tails;

/* Raises the tails to those on the circle through a point. */
static dbar_code add_circle(const source *function, double complex point, double complex *z,
                            circle_tails *all)
{
    double complex *q = z + ANGLES;
    for (int i = 0; i < ANGLES; i++)
        z[i] = point * unit_root(i, ANGLES);
    TRY(source_sample_raw(function, ANGLES, z, q));
    for (int i = 0; i < ANGLES; i++) {
        q[i] = is_finite_complex(q[i]) ? q[i] : 0;
        all->peak = fmax(all->peak, cabs(q[i]));
    }
    TRY(fourier_analyse(q, 1, ANGLES));
    double power = 0;
    for (int n = ANGLES / 2; n >= ROUGH_FROM; n--) {
        power += abs_squared(q[n]) + abs_squared(q[ANGLES - n]);
        all->highest = n == 3 * ANGLES / 8 ? fmax(all->highest, sqrt(power)) : all->highest;
    }
    all->high = fmax(all->high, sqrt(power));
    return DBAR_OK;
}

/* The share of q that lies in high modes on circles about its origin, or 0 if they die out. */
static dbar_code roughness_of(const source *function, double radius, double *roughness)
{
    double complex *z = malloc(2 * sizeof *z * ANGLES);
    circle_tails all = {0};
    dbar_code code = z ? DBAR_OK : FAIL_MEMORY();
    for (size_t i = 0; !code && i < function->landmark_count; i++)
        code = add_circle(function, function->landmarks[i], z, &all);
    for (int i = 1; !code && i <= PLAIN_CIRCLES; i++)
        code = add_circle(function, radius * pow(M_SQRT1_2, i - 0.5), z, &all);
    free(z);
    *roughness = all.highest > noise_plateau * all.peak ? all.high / all.peak : 0;
    return code;
}

static dbar_code choose_smooth(const source *function, double tol, const support *here, centre_choice *choice)
{
    double before, after = 1;
    TRY(roughness_of(function, here->radius, &before));
    for (size_t i = 0; before > 0 && after > 0 && i < function->landmark_count; i++) {
        source moved;
        if (cabs(function->landmarks[i]) > here->radius)
            continue;
        TRY(source_translate(function, function->landmarks[i], &moved));
        dbar_code code = roughness_of(&moved, here->radius, &after);
        source_release(&moved);
        TRY(code);
        if (after == 0)
            *choice = (centre_choice){function->landmarks[i], false, before > hopeless_roughness * tol};
    }
    return DBAR_OK;
}

dbar_code centre_choose(const source *function, double tol, const support *here, centre_choice *choice)
{
    *choice = (centre_choice){0};
    TRY(choose_far(function, tol, here, choice));
    return choice->is_far || function->landmark_count == 0 ? DBAR_OK
                                                           : choose_smooth(function, tol, here, choice);
}
