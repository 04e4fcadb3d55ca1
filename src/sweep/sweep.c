#include "sweep/sweep.h"

#include <stdlib.h>

#include "base/error.h"
#include "sweep/keys.h"

enum { CHUNK = 1 << 15 };

dbar_code sweep_start(k_solver *solver, store *saved, int id, const point_set *points, sweep *self)
{
    bool shortcuts = solver->work->options.interpolate && !solver_last_method(solver)->closed_form;
    *self = (sweep){solver, saved, *points, id, shortcuts};
    self->points.origin = solver->potential->facts.table.centre;
    points = &self->points;
    TRY(solver_prepare(solver, points, &(goal){.tol = solver->tol}));
    if (!self->shortcuts)
        return DBAR_OK;
    TRY(team_agree(&solver->work->ranks, patch_tree_start(solver, saved, id, points, &self->patches)));
    team_broadcast(&solver->work->ranks, 0, self->patches.boxes, sizeof *self->patches.boxes);
    return DBAR_OK;
}

void sweep_free(sweep *self)
{
    patch_tree_free(&self->patches);
}

/* Where a point's value comes from: a patch, or else the solve at its twin. */
typedef struct origin {
    int patch;
    bool conjugate;
    uint64_t twin;
    double complex k, place;
} origin;

static origin origin_of(const sweep *self, uint64_t index)
{
    const potential_facts *facts = &self->solver->potential->facts;
    origin from = {-1, false, index};
    if (self->shortcuts && (facts->radial || facts->real))
        from.twin = points_twin(&self->points, index, facts->radial, facts->real, &from.conjugate);
    from.k = points_at(&self->points, from.twin);
    if (self->shortcuts) {
        bool folded;
        from.place = symmetry_fold(&self->patches.map, from.k, &folded);
        from.patch = patch_tree_find(&self->patches, from.place);
        from.conjugate ^= from.patch >= 0 && folded;
    }
    return from;
}

bool sweep_needs_solve(const sweep *self, uint64_t index, double complex *k)
{
    origin from = origin_of(self, index);
    *k = from.k;
    return from.patch < 0 && from.twin == index;
}

static bool point_item(void *data, uint64_t index, uint64_t *key, double complex *k)
{
    const sweep *self = data;
    *key = key_of_point(self->id, index);
    return sweep_needs_solve(self, index, k);
}

dbar_code sweep_solve(sweep *self)
{
    if (self->shortcuts)
        TRY(patch_tree_build(&self->patches));
    return batch_run(self->solver, self->saved,
                     &(batch){"solving", self->points.count, self->solver->tol, point_item, self});
}

dbar_code sweep_prefetch(sweep *self, uint64_t first, size_t count)
{
    if (!store_needs_prefetch(self->saved))
        return DBAR_OK;
    uint64_t *keys = malloc((count + 1) * sizeof *keys);
    dbar_code code = team_agree(&self->solver->work->ranks, keys ? DBAR_OK : FAIL_MEMORY());
    size_t needed = 0;
    for (size_t i = 0; !code && i < count; i++) {
        origin from = origin_of(self, first + i);
        if (from.patch < 0)
            keys[needed++] = key_of_point(self->id, from.twin);
    }
    code = code ? code : store_prefetch(self->saved, keys, needed);
    free(keys);
    return code;
}

typedef struct chunk_scratch {
    int next[CHUNK]; /* the following point on the same patch, or -1 */
    bool conjugate[CHUNK];
    double complex place[CHUNK], gathered[CHUNK];
    outcome interpolated[CHUNK];
    int patches[CHUNK]; /* those that the chunk touches */
    int head[];         /* the first point on each box, or -1 */
} chunk_scratch;

static dbar_value judge(const sweep *self, uint64_t index, outcome *result, bool conjugate)
{
    const potential_facts *facts = &self->solver->potential->facts;
    result->value = conjugate != facts->table.present ? conj(result->value) : result->value;
    if (facts->centre != 0) {
        double complex k = points_at(&self->points, index);
        result->value *= potential_centre_phase(facts, k);
        result->error += phase_roundings * DBL_EPSILON * cabs(k * facts->centre * result->value);
    }
    return outcome_judge(facts, &(goal){.tol = self->solver->tol}, result,
                         sqrt(abs_squared(result->value)) * facts->radius);
}

static dbar_code read_chunk(sweep *self, uint64_t first, int count, chunk_scratch *work, dbar_value *values)
{
    int touched = 0;
    for (int i = count - 1; i >= 0; i--) {
        origin from = origin_of(self, first + i);
        if (from.patch < 0) {
            outcome solved;
            TRY(store_get(self->saved, key_of_point(self->id, from.twin), &solved));
            values[i] = judge(self, first + i, &solved, from.conjugate);
            continue;
        }
        if (work->head[from.patch] < 0)
            work->patches[touched++] = from.patch;
        work->next[i] = work->head[from.patch];
        work->head[from.patch] = i;
        work->place[i] = from.place;
        work->conjugate[i] = from.conjugate;
    }
    for (const int *patch = work->patches; patch < work->patches + touched; work->head[*patch++] = -1) {
        size_t found = 0;
        for (int i = work->head[*patch]; i >= 0; i = work->next[i])
            work->gathered[found++] = work->place[i];
        TRY(patch_tree_evaluate(&self->patches, *patch, found, work->gathered, work->interpolated));
        found = 0;
        for (int i = work->head[*patch]; i >= 0; i = work->next[i])
            values[i] = judge(self, first + i, &work->interpolated[found++], work->conjugate[i]);
    }
    return DBAR_OK;
}

dbar_code sweep_values(sweep *self, uint64_t first, size_t count, dbar_value *values)
{
    chunk_scratch *work = malloc(sizeof *work + self->patches.count * sizeof *work->head);
    dbar_code code = work ? DBAR_OK : FAIL_MEMORY();
    for (int i = 0; !code && i < self->patches.count; i++)
        work->head[i] = -1;
    for (size_t at = 0; !code && at < count; at += CHUNK)
        code = read_chunk(self, first + at, (int)MIN(CHUNK, count - at), work, values + at);
    free(work);
    return code;
}

dbar_code sweep_gather(k_solver *solver, store *saved, int id, const point_set *points, dbar_value *values)
{
    const team *ranks = &solver->work->ranks;
    sweep whole;
    uint64_t first, end;
    team_portion(ranks, points->count, &first, &end);
    dbar_code code = sweep_start(solver, saved, id, points, &whole);
    if (!code)
        code = sweep_solve(&whole);
    if (!code)
        code = team_agree(ranks, sweep_values(&whole, first, end - first, values + first));
    for (team other = {.size = ranks->size}; !code && other.rank < other.size; other.rank++) {
        team_portion(&other, points->count, &first, &end);
        team_broadcast(ranks, other.rank, values + first, (end - first) * sizeof *values);
    }
    sweep_free(&whole);
    return code;
}
