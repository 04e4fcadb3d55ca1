#include "polar/trim.h"

#include <stdlib.h>

#include "base/error.h"
#include "model/errors.h"

enum { LEAST_LEVEL = 2, LEAST_CIRCLES = 16 };

/* The least |k| on a core, beyond its band, for which the phase counts as oscillating. */
static const double least_core_k = 16;

/* A walk inwards, which remembers the modes times sqrt(r) on its last circle. */
typedef struct walk {
    int band;
    double complex *last, *modes;
    double *basis;
    outskirts sums;
    double most_mass; /* of faint outskirts */
} walk;

static void walk_across(walk *self, const series_ring *ring, double inner, double outer)
{
    int circles =
        LEAST_CIRCLES + (int)(4 * ring->degrees * sqrt((outer - inner) / (ring->outer - ring->inner)));
    self->sums.band = MAX(self->sums.band, ring->band);
    for (int i = circles; i >= 0 && self->sums.mass <= self->most_mass; i--) {
        double r = inner + (outer - inner) * i / circles, power = 0;
        double area = (i == 0 || i == circles ? 1 : 2) * r * (outer - inner) / circles;
        series_ring_circle(ring, r, self->basis, self->modes);
        for (int n = -self->sums.band; n <= self->sums.band; n++) {
            double complex mode = abs(n) <= ring->band ? self->modes[n + ring->band] : 0;
            power += abs_squared(mode);
            self->sums.variation += sqrt(abs_squared(sqrt(r) * mode - self->last[self->band + n]));
            self->last[self->band + n] = sqrt(r) * mode;
        }
        self->sums.mass += area * sqrt(power);
        self->sums.energy += area * power;
    }
}

/* The outskirts end with a jump to 0. */
static outskirts close_walk(const walk *self)
{
    outskirts closed = self->sums;
    for (int i = 0; i <= 2 * self->band; i++)
        closed.variation += cabs(self->last[i]);
    return closed;
}

dbar_code trim_measure(const dbar_potential *potential, double abs_k, trim_table *table)
{
    const potential_facts *facts = &potential->facts;
    const series *q = potential_rings(potential);
    if (table->levels > 0 || abs_k < least_trimmed_k)
        return DBAR_OK;
    table->levels = 1;
    if (facts->table.present || facts->mass == 0)
        return DBAR_OK;
    size_t width = 2 * (size_t)facts->band + 1, degrees = 1;
    for (int i = 0; i < q->count; i++)
        degrees = MAX(degrees, (size_t)q->ring[i].degrees);
    walk self = {facts->band, calloc(2 * width, sizeof *self.last), .basis = malloc(degrees * sizeof(double)),
                 .most_mass = faint_outskirts * fmin(facts->mass, 1 / facts->radius)};
    dbar_code code = self.last && self.basis ? DBAR_OK : FAIL_MEMORY();
    for (; !code && table->levels < TRIM_LEVELS; table->levels++) {
        double inner = trim_radius(table->levels), outer = trim_radius(table->levels - 1);
        self.modes = self.last + width;
        for (int i = q->count - 1; i >= 0; i--)
            if (q->ring[i].inner < outer && q->ring[i].outer > inner)
                walk_across(&self, &q->ring[i], fmax(inner, q->ring[i].inner), fmin(outer, q->ring[i].outer));
        if (!(self.sums.mass <= self.most_mass))
            break;
        table->beyond[table->levels] = close_walk(&self);
    }
    free(self.last);
    free(self.basis);
    table->levels = code ? 0 : table->levels;
    return code;
}

double trim_effect(const trim_table *table, int level, double abs_k)
{
    assert(level > 0 && level < table->levels);
    const outskirts *beyond = &table->beyond[level];
    double effect = beyond->mass;
    if (abs_k * trim_radius(level) >= beyond->band + least_core_k)
        effect = fmin(effect, beyond->variation / (sqrt(M_PI * abs_k) * abs_k) + beyond->energy / abs_k);
    return outskirts_margin * effect;
}

int trim_choose(const trim_table *table, double abs_k, double effect)
{
    for (int level = table->levels - 1; abs_k >= least_trimmed_k && level >= LEAST_LEVEL; level--)
        if (abs_k * trim_radius(level) >= least_core_k && trim_effect(table, level, abs_k) <= effect)
            return level;
    return 0;
}

/* Q(z) becomes a Q(az), so means grow by 1/a, and integrals over r or of |Q|^2 stay. */
static void shrink_facts(potential_facts *facts, const outskirts *beyond, int level)
{
    double a = trim_radius(level);
    facts->radius *= a;
    facts->mass = (facts->mass - beyond->mass) / a;
    facts->peak *= a;
    facts->error /= a;
    facts->tail_error /= a;
    for (int i = 0; i < ERROR_LEVELS; i++)
        facts->error_cancelled[i] =
            i + 2 * level < ERROR_LEVELS ? facts->error_cancelled[i + 2 * level] / a : 0;
    facts->jump = facts->frequency = facts->band = 0;
}

dbar_code trim_core(const dbar_potential *potential, const trim_table *table, int level,
                    dbar_potential **core)
{
    const series *q = potential_rings(potential);
    double a = trim_radius(level);
    if (!(*core = calloc(1, sizeof **core)) || !((*core)->q = calloc(1, sizeof(series))))
        return FAIL_MEMORY();
    for (const series_ring *ring = q->ring; ring < q->ring + q->count && ring->inner / a < 1; ring++) {
        series_ring part = {ring->inner, fmin(ring->outer, a)};
        TRY(series_ring_restrict(ring, &part));
        for (size_t i = 0; i < series_ring_size(&part); i++)
            part.c[i] *= a;
        part.inner /= a;
        part.outer /= a;
        TRY(series_append((*core)->q, &part));
    }
    (*core)->facts = potential->facts;
    shrink_facts(&(*core)->facts, &table->beyond[level], level);
    return rings_describe((*core)->q, &(*core)->facts);
}
